//! The flags that say how to read a measured trace.

use super::file_args::FileArgs;
use crate::commands::{ChannelChoice, TimeUnit, TraceOptions, Unit};

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Reading a trace")]
pub(super) struct TraceArgs {
    /// The channel's name, or its column counted from 1 (`pulse FILE --list` shows both)
    #[arg(long, value_name = "NAME_OR_COLUMN_NUMBER")]
    channel: Option<String>,
    /// The unit of the values: g, mg, kg (1000 g), m/s2, mm/s2, in/s2, ft/s2, V or mV; for a strain
    /// gauge, microstrain or strain
    #[arg(long)]
    unit: Option<Unit>,
    /// The unit of the time column: s, ms, us or ns
    #[arg(long)]
    time_unit: Option<TimeUnit>,
    /// The accelerometer's sensitivity, for a trace in volts or millivolts
    #[arg(long, value_name = "MV_PER_G")]
    sensitivity: Option<f64>,
    /// Samples per second, for a file that gives no times
    #[arg(long, value_name = "HZ")]
    sample_rate: Option<f64>,
    /// Which record to read, counted from 1, in a file that holds several
    #[arg(long, value_name = "N")]
    record: Option<usize>,
    /// Which impact to take, counted from 1 in order of time [default: the strongest]
    #[arg(long, value_name = "N")]
    impact: Option<usize>,
    /// Low-pass filter without phase shift, 3 dB down at this frequency
    #[arg(long, value_name = "HZ", conflicts_with = "cfc")]
    cutoff: Option<f64>,
    /// Low-pass filter by SAE J211 channel frequency class, such as 1000
    #[arg(long, value_name = "CLASS")]
    cfc: Option<f64>,
    /// Multiply the values, such as by what a WAV file's full scale stands for
    #[arg(long, value_name = "FACTOR")]
    scale: Option<f64>,
}

impl TraceArgs {
    pub(super) fn options(&self, file: &FileArgs) -> TraceOptions {
        TraceOptions {
            channel: self.channel.clone().map(ChannelChoice::Name),
            unit: self.unit,
            time_unit: self.time_unit,
            sensitivity_mv_per_g: self.sensitivity,
            sample_rate_hz: self.sample_rate,
            record: self.record,
            impact: self.impact,
            cutoff_hz: self.cutoff,
            cfc: self.cfc,
            scale: self.scale,
            file_options: file.options(),
        }
    }
}
