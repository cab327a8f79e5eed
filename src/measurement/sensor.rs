//! What a sensor on the board measures.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What a sensor on the board measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Sensor {
    /// Normal to the board.
    #[default]
    Acceleration,
    /// On the surface, along the board's length.
    StrainX,
    /// On the surface, along its width.
    StrainY,
}

impl Sensor {
    /// With its unit, for an axis.
    pub(crate) fn label(self) -> &'static str {
        if self == Self::Acceleration {
            "Acceleration, g"
        } else {
            "Strain, µm/m"
        }
    }
}
