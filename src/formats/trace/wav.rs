//! WAV files, which have a rate but no unit.

use hound::{SampleFormat, WavReader};

use super::recording::{Channel, Recording};
use crate::formats::binary::check_size;
use crate::{Error, Result};

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"WAVE")
}

/// Whole numbers become fractions of the full scale.
pub fn read(bytes: &[u8], is_scale_given: bool) -> Result<Recording> {
    let unreadable = |error| {
        Error::input(
            "",
            format!("cannot read the WAV file: {error}"),
            "save it as PCM, or as floats of 32 bits",
        )
    };
    let mut reader = WavReader::new(bytes).map_err(unreadable)?;
    let (spec, declared) = (reader.spec(), reader.len() as usize);
    check_size(spec.channels.into(), declared.min(bytes.len()))?;
    let mut recording = Recording::default();
    // The samples end where the file does, even if its header claims more.
    let samples: Vec<f64> = if spec.sample_format == SampleFormat::Float {
        reader
            .samples::<f32>()
            .map_while(|sample| Some(sample.ok()?.into()))
            .collect()
    } else {
        if !is_scale_given {
            let warning = "the samples are whole numbers, and full scale is taken for one unit; \
                           option `scale` says what it stands for";
            recording.account.warnings.push(warning.into());
        }
        let full_scale = 2_f64.powi(i32::from(spec.bits_per_sample) - 1);
        reader
            .samples::<i32>()
            .map_while(|sample| Some(f64::from(sample.ok()?) / full_scale))
            .collect()
    };
    if samples.is_empty() {
        return Err(unreadable(hound::Error::Unsupported));
    }
    recording.account.warnings.extend(
        (samples.len() < declared).then(|| "the file is cut short; its end is missing".into()),
    );
    for index in 0..usize::from(spec.channels) {
        let mut channel = Channel::named(index + 1, "");
        channel.values = samples
            .iter()
            .skip(index)
            .step_by(spec.channels.into())
            .copied()
            .collect();
        channel.clock.interval_ms = Some(1e3 / f64::from(spec.sample_rate));
        recording.channels.push(channel);
    }
    Ok(recording)
}
