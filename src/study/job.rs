//! One case, with all that it needs to run anywhere, and what it gives.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::analysis::drop::PreparedDrop;
use crate::analysis::vibration;
use crate::life::lab::Analysis;
use crate::life::prediction::Run;
use crate::life::thermal::{ThermalCalibration, ThermalRun};
use crate::life::vibration::{VibrationCalibration, VibrationRun};
use crate::life::{Calibration, Revision, VERSION};
use crate::scenario::Scenario;
use crate::{Error, Result};

pub const FORMAT: u64 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub format: u64,
    pub version: String,
    #[serde(default)]
    pub solver_revision: Revision,
    /// It names no file.
    pub scenario: Scenario,
    pub task: Task,
}

/// The analysis, with its constants.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Task {
    Drop(Calibration),
    Vibration(VibrationCalibration),
    Thermal(Option<ThermalCalibration>),
}

/// The content of a finished case's file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Finished {
    pub format: u64,
    #[serde(default)]
    pub solver_revision: Revision,
    pub components: Vec<PartResult>,
    pub warnings: Vec<String>,
    /// Why there are no lives.
    pub failure: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PartResult {
    pub name: String,
    pub rank: usize,
    pub critical_ball: String,
    pub life: Option<f64>,
    /// What the life law took: SEND or another criterion, RMS strain, or work.
    pub load: f64,
}

impl Analysis {
    /// The name of its life in a result, and that life's label.
    pub fn life(self) -> (&'static str, &'static str) {
        [("n63", "N63, drops"), ("life_hours", "Life, hours"), ("life_cycles", "Life, cycles")][self as usize]
    }
}

/// The start of a hash, in hexadecimal.
pub fn fingerprint(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().take(12).map(|byte| format!("{byte:02x}")).collect()
}

impl Finished {
    pub fn failed(error: &Error) -> Self {
        Self { format: FORMAT, failure: Some(error.to_string().replace("\n  help: ", "; ")), ..Self::default() }
    }
}

impl Task {
    /// Of this build's solver for it.
    fn revision(&self) -> Revision {
        Revision::current(match self {
            Self::Drop(_) => Analysis::Drop,
            Self::Vibration(_) => Analysis::Vibration,
            Self::Thermal(_) => Analysis::Thermal,
        })
    }
}

impl Job {
    pub fn new(scenario: Scenario, task: Task) -> Self {
        Self { format: FORMAT, version: VERSION.into(), solver_revision: task.revision(), scenario, task }
    }

    /// Whether this build would have planned it.
    pub fn is_current(&self) -> bool {
        self.version == VERSION && self.solver_revision == self.task.revision()
    }

    /// The same for equal inputs and one version of the program and its solver, wherever their files lie.
    pub fn id(&self) -> String {
        fn without_sources(value: &mut serde_json::Value) {
            if let Some(object) = value.as_object_mut() {
                object.retain(|key, value| key != "source" || !value.is_string());
                object.values_mut().for_each(without_sources);
            }
            value.as_array_mut().into_iter().flatten().for_each(without_sources);
        }
        let mut inputs = serde_json::to_value(self).unwrap_or_default();
        without_sources(&mut inputs);
        inputs["scenario"]
            .as_object_mut()
            .into_iter()
            .for_each(|keys| keys.retain(|key, _| !["name", "notes"].contains(&key.as_str())));
        fingerprint(inputs.to_string().as_bytes())
    }

    /// A failure is a result too.
    pub fn run(&self) -> Finished {
        let solver_revision = self.solver_revision;
        match self.lives() {
            Ok((components, warnings)) => {
                Finished { format: FORMAT, solver_revision, components, warnings, failure: None }
            }
            Err(error) => Finished { solver_revision, ..Finished::failed(&error) },
        }
    }

    fn lives(&self) -> Result<(Vec<PartResult>, Vec<String>)> {
        let scenario = &self.scenario;
        let part = |name: &String, rank, ball: &String, life, load| PartResult {
            name: name.clone(),
            rank,
            critical_ball: ball.clone(),
            life,
            load,
        };
        Ok(match self.task.clone() {
            Task::Drop(calibration) => {
                let pulse =
                    scenario.drop.pulse.pulse().ok_or_else(|| Error::Failed("the case's trace was not read".into()))?;
                let outcome = PreparedDrop::new(scenario)?.run(&pulse, scenario.drop.duration_ms, |_| Ok(()))?;
                let result = Run::new(scenario, &pulse, pulse.figures(), outcome, calibration)?.result;
                let parts = result.components.iter().map(|one| {
                    part(&one.name, one.life.rank, &one.life.critical_ball, one.life.n63, result.load_of(one))
                });
                (parts.collect(), result.warnings)
            }
            Task::Vibration(calibration) => {
                let result = VibrationRun::new(scenario, vibration::solve(scenario)?, calibration, Vec::new())?.result;
                let parts = result.components.iter().map(|one| {
                    part(&one.name, one.rank, &one.critical_ball, one.life.life_hours, one.life.strain.rms_strain)
                });
                (parts.collect(), result.warnings)
            }
            Task::Thermal(calibration) => {
                let result = ThermalRun::solve(scenario, calibration, Vec::new(), &|_, _| Ok(()))?.result;
                (
                    result
                        .components
                        .iter()
                        .map(|one| part(&one.name, one.rank, &one.critical_ball, one.life_cycles, one.work_mpa))
                        .collect(),
                    result.warnings,
                )
            }
        })
    }
}
