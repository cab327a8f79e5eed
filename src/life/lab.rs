//! A lab's own constants for vibration or thermal cycling, and the limits within which they hold.

use serde::{Deserialize, Serialize};

use super::fit::Fit;
use super::{Revision, TestedLife, VERSION};
use solderlife_core::stats::Bounds;

/// The kind of test that a stored run or calibration belongs to. A file that names none is a drop's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Analysis {
    #[default]
    Drop,
    Vibration,
    Thermal,
}

impl Analysis {
    /// Which is also its command's.
    pub fn name(self) -> &'static str {
        ["drop", "vibration", "thermal"][self as usize]
    }
}

/// The constants of a life law that a lab can fit.
pub trait LabLaw: Serialize + for<'de> Deserialize<'de> {
    const ANALYSIS: Analysis;

    /// Those that must be positive.
    fn constants(&self) -> Vec<f64>;
}

/// The content of a calibration file. Only `format`, `analysis` and the law's constants are required.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LabCalibration<Law> {
    pub format: u64,
    pub analysis: Analysis,
    pub version: Option<String>,
    /// Of the solver that gave the loads of its `points`.
    #[serde(default)]
    pub solver_revision: Revision,
    /// The file that it was read from, or the authors of published constants.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub source: String,
    #[serde(default)]
    pub description: String,
    #[serde(flatten)]
    pub law: Law,
    pub beta: Option<f64>,
    /// The least and greatest load at which failures were seen.
    pub range: Option<Bounds>,
    /// The names of the solders that were tested.
    #[serde(default)]
    pub solders: Vec<String>,
    #[serde(default)]
    pub points: Vec<TestedLife>,
}

pub const FORMAT: u64 = 1;

impl<Law: LabLaw> LabCalibration<Law> {
    pub fn new(law: Law, source: &str, description: &str) -> Self {
        Self {
            format: FORMAT,
            analysis: Law::ANALYSIS,
            version: Some(VERSION.into()),
            solver_revision: Revision::current(Law::ANALYSIS),
            source: source.into(),
            description: description.into(),
            law,
            beta: None,
            range: None,
            solders: Vec::new(),
            points: Vec::new(),
        }
    }

    pub fn fitted(law: Law, fit: &Fit, description: &str, solders: Vec<String>, solver_revision: Revision) -> Self {
        Self {
            solver_revision,
            beta: fit.beta,
            range: fit.range(),
            solders,
            points: fit.tested(),
            ..Self::new(law, "", description)
        }
    }

    /// For a run with these solders, whose first failure has this load.
    pub fn warnings(&self, solders: &[String], load: Option<f64>) -> Vec<String> {
        let untested = solders.iter().filter(|solder| !self.solders.is_empty() && !self.solders.contains(solder));
        let mut warnings: Vec<_> = untested
            .map(|solder| format!("the calibration was fitted to {}, not to {solder}", self.solders.join(" and ")))
            .collect();
        if !self.points.is_empty() {
            warnings.extend(self.solver_revision.stale_calibration(Revision::current(Law::ANALYSIS)));
        }
        if let Some(([least, greatest], load)) = self.range.zip(load)
            && !(least / 1.02..=greatest * 1.02).contains(&load)
        {
            warnings.push(format!("the first life is extrapolated: its load of {load:.2e} lies outside the calibrated {least:.2e} to {greatest:.2e}"));
        }
        warnings
    }
}
