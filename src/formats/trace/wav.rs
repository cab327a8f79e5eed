//! WAV files, which have a rate but no unit.
//!
//! The `hound` crate is not used: it refuses floats of 64 bits, which SciPy and MATLAB write.

use super::recording::{Channel, Recording};
use crate::formats::binary::{Endian, Number, check_size, damaged, take};
use crate::{Error, Result};

/// Tags of the format.
const WHOLE: usize = 1;
const FLOAT: usize = 3;
const EXTENSIBLE: usize = 0xfffe;

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"WAVE")
}

struct Format {
    number: Number,
    channels: usize,
    rate_hz: f64,
}

/// Whole numbers become fractions of the full scale.
pub fn read(bytes: &[u8], is_scale_given: bool) -> Result<Recording> {
    let Format {
        number,
        channels,
        rate_hz,
    } = Format::parse(chunk(bytes, b"fmt ")?.0)?;
    let ((data, is_cut_short), size) = (chunk(bytes, b"data")?, number.size());
    check_size(channels, data.len() / size)?;
    let full_scale = 2_f64.powi(8 * size as i32 - 1);
    let (zero, full_scale) = match number {
        Number::Unsigned(_) => (full_scale, full_scale),
        Number::Signed(_) => (0.0, full_scale),
        _ => (0.0, 1.0),
    };
    let mut recording = Recording::default();
    for index in 0..channels {
        let value = |frame: &[u8]| {
            (number.decode(Endian::Little, &frame[index * size..]) - zero) / full_scale
        };
        let mut channel = Channel::named(index + 1, "");
        channel.values = data.chunks_exact(channels * size).map(value).collect();
        channel.clock.interval_ms = Some(1e3 / rate_hz);
        recording.channels.push(channel);
    }
    let warnings = &mut recording.account.warnings;
    if full_scale > 1.0 && !is_scale_given {
        let warning = "the samples are whole numbers, and full scale is taken for one unit; option \
                       `scale` says what it stands for";
        warnings.push(warning.into());
    }
    if is_cut_short {
        warnings.push("the file is cut short; its end is missing".into());
    }
    Ok(recording)
}

/// What the file has of it, and whether that is less than it claims.
fn chunk<'a>(bytes: &'a [u8], name: &[u8; 4]) -> Result<(&'a [u8], bool)> {
    let mut rest = &bytes[12..];
    loop {
        let header = take(&mut rest, 8)?;
        let length = Endian::Little.bits(&header[4..]);
        if header.starts_with(name) {
            let present = rest.len().min(length as usize);
            return Ok((&rest[..present], present < length as usize));
        }
        take(&mut rest, length.next_multiple_of(2))?;
    }
}

impl Format {
    fn parse(chunk: &[u8]) -> Result<Self> {
        let field = |at: usize, size: usize| {
            let bytes = chunk
                .get(at..at + size)
                .ok_or_else(|| damaged("the format is incomplete"))?;
            Ok::<_, Error>(Endian::Little.bits(bytes) as usize)
        };
        let tag = if field(0, 2)? == EXTENSIBLE {
            field(24, 2)?
        } else {
            field(0, 2)?
        };
        let (channels, frame_bytes) = (field(2, 2)?, field(12, 2)?);
        let number = match (tag, frame_bytes.checked_div(channels)) {
            (WHOLE, Some(1)) => Number::Unsigned(1),
            (WHOLE, Some(size @ 2..=8)) => Number::Signed(size),
            (FLOAT, Some(size @ (4 | 8))) => Number::Float(size),
            _ => {
                return Err(Error::input(
                    "",
                    "the WAV file is compressed",
                    "save it as PCM or as floats",
                ));
            }
        };
        Ok(Self {
            number,
            channels,
            rate_hz: field(4, 4)? as f64,
        })
    }
}
