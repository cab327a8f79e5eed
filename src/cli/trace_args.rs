//! The flags that say how to read a measured trace.

use clap::builder::PossibleValue;

use crate::analysis::drop::Sensor;
use crate::formats::trace::{ChannelChoice, TimeUnit, TraceOptions, Unit};

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Reading a trace")]
pub(super) struct TraceArgs {
    /// The channel's name, or its column counted from 1 (`pulse FILE --list` shows both)
    #[arg(long, value_name = "NAME_OR_COLUMN_NUMBER")]
    channel: Option<String>,
    /// The unit of the values: g, kg (1000 g), m/s2, V or mV; for a strain gauge, microstrain or strain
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
}

impl TraceArgs {
    pub(super) fn options(&self) -> TraceOptions {
        self.over(TraceOptions::default())
    }

    /// The flags given, and a scenario's `stored` options for the rest.
    pub(super) fn over(&self, stored: TraceOptions) -> TraceOptions {
        let filter_given = self.cutoff.is_some() || self.cfc.is_some();
        TraceOptions {
            channel: self.channel.clone().map(ChannelChoice::Name).or(stored.channel),
            unit: self.unit.or(stored.unit),
            time_unit: self.time_unit.or(stored.time_unit),
            sensitivity_mv_per_g: self.sensitivity.or(stored.sensitivity_mv_per_g),
            sample_rate_hz: self.sample_rate.or(stored.sample_rate_hz),
            record: self.record.or(stored.record),
            impact: self.impact.or(stored.impact),
            cutoff_hz: if filter_given { self.cutoff } else { stored.cutoff_hz },
            cfc: if filter_given { self.cfc } else { stored.cfc },
        }
    }
}

impl clap::ValueEnum for Sensor {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Acceleration, Self::StrainX, Self::StrainY]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Acceleration => PossibleValue::new("acceleration").help("Normal to the board"),
            Self::StrainX => PossibleValue::new("strain-x").help("Along the board's length"),
            Self::StrainY => PossibleValue::new("strain-y").help("Along its width"),
        })
    }
}
