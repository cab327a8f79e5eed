//! The units that a user can give for a trace.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::physical_unit::{PhysicalUnit, StatedUnit};

/// The unit of a channel's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is the name of its unit")]
pub enum Unit {
    #[serde(rename = "g", alias = "G")]
    G,
    /// 1000 g.
    #[serde(rename = "kg")]
    KiloG,
    #[serde(rename = "m/s2", alias = "m/s^2", alias = "m/s²")]
    MetresPerSecondSquared,
    #[serde(rename = "V", alias = "v")]
    Volt,
    #[serde(rename = "mV", alias = "mv")]
    Millivolt,
    #[serde(rename = "microstrain")]
    Microstrain,
    #[serde(rename = "strain")]
    Strain,
    #[serde(rename = "mg")]
    MilliG,
    #[serde(rename = "mm/s2")]
    MillimetresPerSecondSquared,
    #[serde(rename = "in/s2")]
    InchesPerSecondSquared,
    #[serde(rename = "ft/s2")]
    FeetPerSecondSquared,
}

/// The unit of a time column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is the name of its unit")]
pub enum TimeUnit {
    #[serde(rename = "s")]
    Second,
    #[serde(rename = "ms")]
    Millisecond,
    #[serde(rename = "us", alias = "µs")]
    Microsecond,
    #[serde(rename = "ns")]
    Nanosecond,
}

impl Unit {
    const ALL: [Self; 11] = [
        Self::G,
        Self::KiloG,
        Self::MetresPerSecondSquared,
        Self::Volt,
        Self::Millivolt,
        Self::Microstrain,
        Self::Strain,
        Self::MilliG,
        Self::MillimetresPerSecondSquared,
        Self::InchesPerSecondSquared,
        Self::FeetPerSecondSquared,
    ];

    pub(crate) fn stated(self) -> StatedUnit {
        StatedUnit::new(&self.to_string())
    }
}

impl TimeUnit {
    pub(crate) const ALL: [Self; 4] = [
        Self::Second,
        Self::Millisecond,
        Self::Microsecond,
        Self::Nanosecond,
    ];

    pub(crate) fn in_ms(self) -> f64 {
        match self {
            Self::Second => 1e3,
            Self::Millisecond => 1.0,
            Self::Microsecond => 1e-3,
            Self::Nanosecond => 1e-6,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}

impl fmt::Display for TimeUnit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// The choice that is the same unit as the text, however that is spelled.
fn same_as<T: fmt::Display + Copy>(text: &str, choices: &[T]) -> Option<T> {
    let given = PhysicalUnit::parse(text)?;
    let size_in = |choice: &T| given.size_in(PhysicalUnit::parse(&choice.to_string())?);
    choices
        .iter()
        .copied()
        .find(|choice| size_in(choice).is_some_and(|size| (size - 1.0).abs() < 1e-9))
}

impl FromStr for Unit {
    type Err = &'static str;

    fn from_str(spelling: &str) -> Result<Self, Self::Err> {
        same_as(spelling, &Self::ALL)
            .ok_or("use g, mg, kg, m/s2, mm/s2, in/s2, ft/s2, V, mV, microstrain or strain")
    }
}

impl FromStr for TimeUnit {
    type Err = &'static str;

    fn from_str(spelling: &str) -> Result<Self, Self::Err> {
        same_as(spelling, &Self::ALL).ok_or("use s, ms, us or ns")
    }
}
