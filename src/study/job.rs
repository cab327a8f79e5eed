//! One case, with all that it needs to run anywhere, and what it gives.

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::inputs::Inputs;
use crate::formats::stored::{Document, fingerprint};
use crate::life::{Load, Revision, VERSION};
use crate::loads::analysis::{Extras, Reading, Request};
use crate::loads::analysis_of;
use crate::scenario::{JointKind, Scenario};
use crate::{Control, Error, Result};

pub const FORMAT: u64 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub format: u64,
    pub version: String,
    #[serde(default)]
    pub solver_revision: Revision,
    /// It names no file.
    #[serde(deserialize_with = "recorded_scenario")]
    pub scenario: Scenario,
    pub task: Task,
}

/// The load with its law of life. In a file, the load's name is the key of the law.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "HashMap<Load, Document>", try_from = "HashMap<Load, Document>")]
pub struct Task {
    pub load: Load,
    pub law: Document,
}

impl From<Task> for HashMap<Load, Document> {
    fn from(task: Task) -> Self {
        [(task.load, task.law)].into()
    }
}

impl TryFrom<HashMap<Load, Document>> for Task {
    type Error = &'static str;

    fn try_from(laws: HashMap<Load, Document>) -> std::result::Result<Self, Self::Error> {
        let (load, law) = laws.into_iter().next().ok_or("it names no load")?;
        Ok(Self { load, law })
    }
}

fn recorded_scenario<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> std::result::Result<Scenario, D::Error> {
    Scenario::from_recorded(Value::deserialize(deserializer)?).map_err(serde::de::Error::custom)
}

/// A job that shares its inputs with others until it is run.
pub struct PlannedJob {
    pub id: String,
    pub inputs: Arc<Inputs>,
    without_inputs: Job,
}

impl PlannedJob {
    pub fn new(without_inputs: Job, inputs: Arc<Inputs>) -> Self {
        let mut planned = Self {
            id: String::new(),
            inputs,
            without_inputs,
        };
        planned.id = planned.job().id();
        planned
    }

    pub fn job(&self) -> Job {
        let mut job = self.without_inputs.clone();
        self.inputs.put_into(&mut job.scenario);
        job
    }
}

/// The content of a finished case's file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Finished {
    pub format: u64,
    #[serde(default)]
    pub solver_revision: Revision,
    pub components: Vec<PartResult>,
    /// Of the board, at the end of a service.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure_probability: Option<f64>,
    pub warnings: Vec<String>,
    /// Why there are no lives.
    pub failure: Option<String>,
    /// Whether that failure is known to come from the inputs. An earlier release stored a lack of
    /// memory in the same way.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_fault_of_inputs: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PartResult {
    pub name: String,
    pub rank: usize,
    #[serde(default)]
    pub joint_kind: JointKind,
    /// Whether the law was fitted to another kind of joint.
    #[serde(default)]
    pub uncalibrated: bool,
    pub critical_ball: String,
    pub life: Option<f64>,
    /// What the life law took: SEND or another criterion, RMS strain, or work.
    pub load: f64,
}

impl Finished {
    pub fn failed(error: &Error) -> Self {
        Self {
            format: FORMAT,
            failure: Some(error.in_one_line()),
            is_fault_of_inputs: true,
            ..Self::default()
        }
    }

    /// Whether running the case again would give the same.
    pub fn is_final(&self) -> bool {
        self.failure.is_none() || self.is_fault_of_inputs
    }
}

impl Job {
    pub fn new(scenario: Scenario, load: Load, law: Document) -> Self {
        Self {
            format: FORMAT,
            version: VERSION.into(),
            solver_revision: Revision::current(load),
            scenario,
            task: Task { load, law },
        }
    }

    /// Whether this build would have planned it.
    pub fn is_current(&self) -> bool {
        self.version == VERSION && self.solver_revision == Revision::current(self.task.load)
    }

    /// The same for equal inputs and one version of the program and its solver, wherever their
    /// files lie.
    pub fn id(&self) -> String {
        fn without_sources(value: &mut Value) {
            if let Some(object) = value.as_object_mut() {
                object.retain(|key, value| key != "source" || !value.is_string());
                object.values_mut().for_each(without_sources);
            }
            value
                .as_array_mut()
                .into_iter()
                .flatten()
                .for_each(without_sources);
        }
        let mut inputs = serde_json::to_value(self).unwrap_or_default();
        without_sources(&mut inputs);
        inputs["scenario"]
            .as_object_mut()
            .into_iter()
            .for_each(|keys| keys.retain(|key, _| !["name", "notes"].contains(&key.as_str())));
        fingerprint(inputs.to_string().as_bytes())
    }

    /// A failure is a result too, unless it says nothing about the case.
    pub fn run(&self, control: &Control) -> Result<Finished> {
        let finished = match self.solve(control) {
            Err(error) if error.is_circumstantial() => return Err(error),
            other => other.unwrap_or_else(|error| Finished::failed(&error)),
        };
        Ok(Finished {
            solver_revision: self.solver_revision,
            ..finished
        })
    }

    fn solve(&self, control: &Control) -> Result<Finished> {
        let request = Request {
            scenario: &self.scenario,
            reading: Reading::default(),
            law: &self.task.law,
            extras: Extras::default(),
            shelf: None,
        };
        let record = analysis_of(self.task.load)
            .solve(request, control)?
            .record()?;
        let components = record.components.into_iter().map(|component| PartResult {
            joint_kind: component.joint_kind(),
            uncalibrated: component.uncalibrated,
            name: component.name,
            rank: component.rank,
            critical_ball: component.critical_joint,
            life: component.life.value,
            load: component.load,
        });
        Ok(Finished {
            format: FORMAT,
            components: components.collect(),
            failure_probability: record.board.map(|board| board.failure_probability),
            warnings: record.warnings,
            ..Finished::default()
        })
    }
}
