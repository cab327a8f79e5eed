//! What a fitted scenario keeps of its fit.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What `fit` fitted to what. It changes no result.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FitRecord {
    /// Of the program.
    pub version: String,
    /// Of its solver for drops.
    pub solver_revision: u32,
    /// False if the fit was interrupted.
    pub finished: bool,
    /// The keys that were free.
    pub keys: Vec<FittedKey>,
    /// Each measurement, and how well it was met.
    pub measurements: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FittedKey {
    /// Its names, joined by dots.
    pub key: String,
    /// As fitted.
    pub value: f64,
    /// Within which it was free.
    pub bounds: [f64; 2],
    /// The 90 % interval of the value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval: Option<[f64; 2]>,
    /// Whether it ran to one of its bounds.
    pub at_bound: bool,
    /// Whether the measurements leave it almost as open as its bounds do.
    pub undetermined: bool,
    /// The keys that can make up for a change in it, so that the measurements cannot tell them
    /// apart.
    #[serde(default)]
    pub confounded_with: Vec<String>,
}
