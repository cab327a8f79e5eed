//! A lab's own constants for vibration or thermal cycling, and the limits within which they hold.

use serde::{Deserialize, Serialize};
use solderlife_core::stats::Bounds;

use super::analysis::Tests;
use crate::formats::stored::{self, Document};
use crate::life::fit::Fit;
use crate::life::{Load, Revision, TestedLife, VERSION};
use crate::{Error, Result};

/// The constants of a life law that a lab can fit.
pub trait LabLaw: Serialize + for<'de> Deserialize<'de> {
    const LOAD: Load;

    /// Those that must be positive.
    fn constants(&self) -> Vec<f64>;
}

/// The content of a calibration file. Only `format`, `analysis` and the law's constants are
/// required.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LabCalibration<Law> {
    pub format: u64,
    pub analysis: Load,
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

const FORMAT: u64 = 1;

impl<Law: LabLaw> LabCalibration<Law> {
    pub fn new(law: Law, source: &str, description: &str) -> Self {
        Self {
            format: FORMAT,
            analysis: Law::LOAD,
            version: Some(VERSION.into()),
            solver_revision: Revision::current(Law::LOAD),
            source: source.into(),
            description: description.into(),
            law,
            beta: None,
            range: None,
            solders: Vec::new(),
            points: Vec::new(),
        }
    }

    /// `solders` are those of the tested runs.
    pub fn fitted(
        law: Law,
        tests: &Tests,
        fit: &Fit,
        description: &str,
        mut solders: Vec<String>,
    ) -> Self {
        solders.sort();
        solders.dedup();
        Self {
            solver_revision: tests
                .runs
                .first()
                .map(|run| run.solver_revision)
                .unwrap_or_default(),
            beta: fit.beta,
            range: fit.range(),
            solders,
            points: fit.tested(),
            ..Self::new(law, "", description)
        }
    }

    /// Checks the text of a file.
    pub fn read(text: &str, source: &str) -> Result<Document> {
        let remedy = format!(
            "use a file that `calibrate` wrote for runs of `{}`",
            Law::LOAD
        );
        let calibration: Self = stored::parse(text, Law::LOAD, "a calibration", FORMAT, &remedy)?;
        calibration.check(&remedy)?;
        Document::of(&Self {
            source: source.into(),
            ..calibration
        })
    }

    pub fn check(&self, remedy: &str) -> Result<()> {
        let mut constants = self.law.constants().into_iter().chain(self.beta);
        match constants.find(|constant| *constant <= 0.0) {
            Some(constant) => Err(Error::input(
                "",
                format!("the constant {constant} is not positive"),
                remedy,
            )),
            None => Ok(()),
        }
    }

    /// For a run of this revision and with these solders, whose first failure has this load.
    pub fn warnings(
        &self,
        revision: Revision,
        solders: &[String],
        load: Option<f64>,
    ) -> Vec<String> {
        let untested = solders
            .iter()
            .filter(|solder| !self.solders.is_empty() && !self.solders.contains(solder));
        let mut warnings: Vec<_> = untested
            .map(|solder| {
                format!(
                    "the calibration was fitted to {}, not to {solder}",
                    self.solders.join(" and ")
                )
            })
            .collect();
        if !self.points.is_empty() {
            warnings.extend(self.solver_revision.stale_calibration(revision));
        }
        if let Some(([least, greatest], load)) = self.range.zip(load)
            && !(least / 1.02..=greatest * 1.02).contains(&load)
        {
            warnings.push(format!(
                "the first life is extrapolated: its load of {load:.2e} lies outside the \
                 calibrated {least:.2e} to {greatest:.2e}"
            ));
        }
        warnings
    }
}
