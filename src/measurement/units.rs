//! Units, in the many spellings that instruments use.

use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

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
    pub(crate) fn is_strain(self) -> bool {
        matches!(self, Self::Microstrain | Self::Strain)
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

/// Whether this is a unit of time or of a channel that can be used.
pub fn is_unit(spelling: &str) -> bool {
    spelling.parse::<Unit>().is_ok() || spelling.parse::<TimeUnit>().is_ok()
}

/// For formats that keep units apart from names, where brackets in a name may hold anything.
pub fn unit_in_name(name: &str) -> Option<&str> {
    split_heading(name).1.filter(|unit| is_unit(unit))
}

/// Parts a heading such as `Table (g)`, `time_ms` or `t/s` into its name and its unit.
pub fn split_heading(heading: &str) -> (&str, Option<&str>) {
    if let Some((name, unit)) = heading
        .strip_suffix([')', ']', '）'])
        .and_then(|open| open.rsplit_once(['(', '[', '（']))
    {
        let name = name.trim_end();
        let unit = unit.trim();
        return (if name.is_empty() { heading } else { name }, Some(unit));
    }
    // From the left, so that `m/s/s` is not taken for seconds.
    let cuts = heading
        .rmatch_indices([' ', '_', '/', ','])
        .take(4)
        .map(|(at, _)| at)
        .collect::<Vec<_>>();
    match cuts
        .into_iter()
        .rev()
        .find(|at| is_unit(&heading[at + 1..]))
    {
        // In `Speed m/s` the last letter is no unit of its own.
        Some(at) if heading[..=at].ends_with("m/") => (heading, None),
        Some(at) => (
            heading[..at].trim_end_matches(" in").trim_end(),
            Some(heading[at + 1..].trim()),
        ),
        None => (heading, is_unit(heading).then_some(heading)),
    }
}

/// Lower case, without brackets, spaces or powers' marks, and with `u` for micro.
fn plain(spelling: &str) -> String {
    let letters = spelling.to_lowercase();
    let letters = letters
        .chars()
        .filter(|letter| !letter.is_whitespace() && !"()[]{}^*'’.·_".contains(*letter));
    letters
        .map(|letter| match letter {
            'µ' | 'μ' => 'u',
            '²' => '2',
            '⁻' => '-',
            'ε' => 'e',
            other => other,
        })
        .collect()
}

impl FromStr for Unit {
    type Err = &'static str;

    fn from_str(spelling: &str) -> Result<Self, Self::Err> {
        match plain(spelling).as_str() {
            "g" | "gs" | "gn" | "gpk" | "gpeak" => Ok(Self::G),
            "kg" | "kgn" => Ok(Self::KiloG),
            "m/s2" | "m/s/s" | "ms-2" | "m/sec2" | "mps2" | "ms2" => {
                Ok(Self::MetresPerSecondSquared)
            }
            "v" | "volt" | "volts" => Ok(Self::Volt),
            "mv" | "millivolt" | "millivolts" => Ok(Self::Millivolt),
            "microstrain" | "ustrain" | "ue" | "um/m" | "ustr" => Ok(Self::Microstrain),
            "strain" | "m/m" | "mm/mm" => Ok(Self::Strain),
            _ => Err("use g, kg, m/s2, V, mV, microstrain or strain"),
        }
    }
}

impl FromStr for TimeUnit {
    type Err = &'static str;

    fn from_str(spelling: &str) -> Result<Self, Self::Err> {
        match plain(spelling).as_str() {
            "s" | "sec" | "secs" | "second" | "seconds" => Ok(Self::Second),
            "ms" | "msec" | "millisecond" | "milliseconds" => Ok(Self::Millisecond),
            "us" | "usec" | "microsecond" | "microseconds" => Ok(Self::Microsecond),
            "ns" | "nsec" | "nanosecond" | "nanoseconds" => Ok(Self::Nanosecond),
            _ => Err("use s, ms, us or ns"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_is_parted_into_name_and_unit() {
        for (heading, name, unit) in [
            ("Table (g)", "Table", Some("g")),
            ("Force [N]", "Force", Some("N")),
            ("time_ms", "time", Some("ms")),
            ("t / µs", "t", Some("µs")),
            ("Time in s", "Time", Some("s")),
            ("sled_accel_m_s2", "sled_accel", Some("m_s2")),
            ("Sled m/s/s", "Sled", Some("m/s/s")),
            ("Speed m/s", "Speed m/s", None),
            ("Acceleration_0", "Acceleration_0", None),
        ] {
            assert_eq!(split_heading(heading), (name, unit));
        }
    }
}
