//! The section for a product's whole service.

use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::limits;
use crate::load::Load;

/// What a product goes through in its life.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Service {
    /// How long it has to last.
    #[schemars(range(min = 0.001, max = 1000))]
    pub years: f64,
    /// The loads that it meets, all spread evenly over those years.
    #[schemars(length(min = 1, max = limits::PHASES))]
    pub phases: Vec<Phase>,
    /// Whether the board's probability of failure leaves out the parts whose law was fitted to
    /// another kind of joint.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub calibrated_only: bool,
}

/// One load, and how often it occurs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Phase {
    /// Its name in the results.
    #[schemars(length(min = 1, max = limits::NAME_CHARACTERS))]
    pub name: String,
    /// drop, vibration, thermal or bend. That section of the scenario describes it.
    pub load: Load,
    /// Drops, hours or cycles. For a log that is counted by rainflow it is the passes through the
    /// log, which fill the year if it is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1e12))]
    pub per_year: Option<f64>,
    /// The dotted keys of the scenario that differ in this phase, with their values.
    #[serde(default, skip_serializing_if = "Map::is_empty")]
    pub set: Map<String, Value>,
    /// The scatter of its lives, in place of its law's; 3 if neither gives one.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.5, max = 50))]
    pub weibull_shape: Option<f64>,
    /// How a log of temperatures is read. If left out, it is `rainflow` for a log of a week or more
    /// or without `per_year`, and else `typical`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counting: Option<Counting>,
    /// The most cycles that may stand for a counted log; 4 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = limits::LOG_CYCLES))]
    pub representative_cycles: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log: Option<CountedLog>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Counting {
    /// Every cycle in it counts.
    Rainflow,
    /// One typical cycle is taken, as from a chamber's log.
    Typical,
}

/// A log of temperatures as a result records it, once it has been counted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CountedLog {
    /// Where it comes from.
    pub source: String,
    /// How long it lasts.
    #[schemars(range(min = 1e-9))]
    pub days: f64,
    /// How many cycles it holds.
    #[schemars(range(min = 0.5))]
    pub count: f64,
    /// Those that stand for them.
    #[schemars(length(min = 1, max = limits::LOG_CYCLES))]
    pub cycles: Vec<LoggedCycle>,
}

/// A cycle that stands for some of a log's.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LoggedCycle {
    /// The cold extreme.
    pub low_c: f64,
    /// The hot extreme.
    pub high_c: f64,
    /// The time from cold to hot.
    pub ramp_up_min: f64,
    /// The time spent hot.
    pub dwell_high_min: f64,
    /// The time from hot to cold.
    pub ramp_down_min: f64,
    /// The time spent cold.
    pub dwell_low_min: f64,
    /// How many of it do the harm of those that it stands for, in one pass through the log.
    #[schemars(range(min = 0))]
    pub count: f64,
}

impl Phase {
    /// Makes each path in `set` absolute, where it is relative to `folder`.
    pub(super) fn anchor_files(&mut self, folder: &Path) {
        fn anchor(key: &str, value: &mut Value, folder: &Path) {
            match value {
                Value::String(file) if key.rsplit('.').next() == Some("file") => {
                    let found = folder.join(&file);
                    *file = std::path::absolute(&found)
                        .unwrap_or(found)
                        .to_string_lossy()
                        .into();
                }
                Value::Object(keys) => keys
                    .iter_mut()
                    .for_each(|(key, value)| anchor(key, value, folder)),
                Value::Array(items) => items.iter_mut().for_each(|item| anchor("", item, folder)),
                _ => {}
            }
        }
        (self.set.iter_mut()).for_each(|(key, value)| anchor(key, value, folder));
    }
}
