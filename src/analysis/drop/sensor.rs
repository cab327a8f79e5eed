//! What a sensor on the board measures.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::outcome::ProbeHistory;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Sensor {
    #[default]
    Acceleration,
    StrainX,
    StrainY,
}

impl Sensor {
    pub fn values(self, probe: &ProbeHistory) -> &[f64] {
        match self {
            Self::Acceleration => &probe.acceleration_g,
            Self::StrainX => &probe.microstrain[0],
            Self::StrainY => &probe.microstrain[1],
        }
    }

    /// With its unit, for an axis.
    pub fn label(self) -> &'static str {
        if self == Self::Acceleration { "Acceleration, g" } else { "Strain, µm/m" }
    }
}
