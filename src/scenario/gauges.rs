//! The section on the board's strain beside its parts.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Leaves room for a small rosette between its centre and the body.
const USUAL_OFFSET_MM: f64 = 2.0;

/// Where a bend or a drop reads the board's strain beside each part's corners, and its limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Gauges {
    /// The principal strain that no gauge may pass, in stretching or in compression.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 100_000))]
    pub limit_microstrain: Option<f64>,
    /// From a body's corner to its gauge, along each of the body's sides; 2 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 50))]
    pub offset_mm: Option<f64>,
}

impl Gauges {
    pub fn offset_mm(self) -> f64 {
        self.offset_mm.unwrap_or(USUAL_OFFSET_MM)
    }
}
