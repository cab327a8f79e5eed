//! What a user can say about a trace file, as options or as keys of a scenario's `drop.pulse`.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use solderlife_core::signal::LowPass;

use super::FileOptions;
use super::units::{TimeUnit, Unit};
use crate::{Error, Result};

/// How to read a trace. Whatever is left out is taken from the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct TraceOptions {
    /// The channel's name, or its column counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channel: Option<ChannelChoice>,
    /// The unit of the values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<Unit>,
    /// The unit of the time column.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<TimeUnit>,
    /// The accelerometer's sensitivity, for a trace in volts or millivolts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sensitivity_mv_per_g: Option<f64>,
    /// Samples per second, for a file that gives no times.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sample_rate_hz: Option<f64>,
    /// Which record to read, counted from 1, in a file that holds several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub record: Option<usize>,
    /// Which impact to take, counted from 1 in order of time; the strongest if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub impact: Option<usize>,
    /// Low-pass filter without phase shift, 3 dB down at this frequency.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cutoff_hz: Option<f64>,
    /// Low-pass filter by SAE J211 channel frequency class.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cfc: Option<f64>,
    /// Multiplies the values, such as by what a WAV file's full scale stands for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<f64>,
    /// How to read the file itself.
    #[serde(flatten)]
    pub file_options: FileOptions,
}

impl TraceOptions {
    pub(crate) fn check(&self) -> Result<()> {
        let numbers = [
            ("option `sensitivity`", self.sensitivity_mv_per_g),
            ("option `sample_rate`", self.sample_rate_hz),
            ("option `cutoff`", self.cutoff_hz),
            ("option `cfc`", self.cfc),
            ("option `scale`", self.scale),
            ("option `record`", self.record.map(|number| number as f64)),
            ("option `impact`", self.impact.map(|number| number as f64)),
        ];
        for (flag, number) in numbers {
            if let Some(number) = number.filter(|number| !(1e-9..1e15).contains(number)) {
                return Err(Error::input(
                    flag,
                    format!("{number} is out of range"),
                    "give a positive number",
                ));
            }
        }
        if self.cutoff_hz.is_some() && self.cfc.is_some() {
            return Err(Error::input(
                "option `cutoff`",
                "option `cfc` sets the filter too",
                "give only one of them",
            ));
        }
        Ok(())
    }

    /// These options, with the `stored` ones for whatever they leave out.
    pub(crate) fn over(&self, stored: &Self) -> Self {
        let filter = if self.filter().is_some() {
            self
        } else {
            stored
        };
        Self {
            channel: self.channel.clone().or(stored.channel.clone()),
            unit: self.unit.or(stored.unit),
            time_unit: self.time_unit.or(stored.time_unit),
            sensitivity_mv_per_g: self.sensitivity_mv_per_g.or(stored.sensitivity_mv_per_g),
            sample_rate_hz: self.sample_rate_hz.or(stored.sample_rate_hz),
            record: self.record.or(stored.record),
            impact: self.impact.or(stored.impact),
            cutoff_hz: filter.cutoff_hz,
            cfc: filter.cfc,
            scale: self.scale.or(stored.scale),
            file_options: self.file_options.over(&stored.file_options),
        }
    }

    pub(crate) fn filter(&self) -> Option<LowPass> {
        self.cutoff_hz
            .map(LowPass::Cutoff)
            .or(self.cfc.map(LowPass::Class))
    }
}

/// A channel of a trace file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a channel's name or its column number")]
pub enum ChannelChoice {
    /// Counted from 1, the time column included.
    Column(usize),
    /// If no channel has this name and it is a number, it counts as a column.
    Name(String),
}

impl fmt::Display for ChannelChoice {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Column(column) => write!(formatter, "in column {column}"),
            Self::Name(name) => write!(formatter, "`{name}`"),
        }
    }
}
