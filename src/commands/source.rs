//! The subjects that several commands take.

use crate::formats::lives::{Grouping, LivesOptions};
use std::fmt::Display;

use serde::Deserialize;

use crate::formats::scenario::Source;
use crate::scenario::{self, Override};
use crate::{Error, Input, Result, Run, Scenario};

/// A scenario as it is written, with changes that are made before it is checked.
///
/// Unlike a [`Scenario`], it need not be complete: a command's options may supply the rest.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ScenarioSource {
    /// A scenario's file or text, a run's folder, or the name of a shipped scenario.
    pub scenario: Input,
    /// Applied in order.
    #[serde(default)]
    pub set: Vec<Override>,
}

impl ScenarioSource {
    /// Without changes.
    pub fn new(scenario: impl Into<Input>) -> Self {
        Self {
            scenario: scenario.into(),
            set: Vec::new(),
        }
    }

    /// Of a scenario that is already loaded.
    pub fn of(scenario: &Scenario) -> Result<Self> {
        Ok(Self::new(Input::contents("scenario", scenario.to_json()?)))
    }

    /// With one more dotted key changed. The value is JSON, or else plain text.
    pub fn with(mut self, key: &str, value: impl Display) -> Result<Self> {
        self.set.push(Override::written(key, value)?);
        Ok(self)
    }

    pub(super) fn read(&self) -> Result<scenario::Scenario> {
        self.read_with(None)
    }

    pub(super) fn read_with(
        &self,
        further: impl IntoIterator<Item = Override>,
    ) -> Result<scenario::Scenario> {
        let changes: Vec<_> = self.set.iter().cloned().chain(further).collect();
        Source::of(&self.scenario)?.read(&changes)
    }

    /// Names the scenario in an error about one of its keys.
    pub(super) fn blame(&self, error: Error) -> Error {
        error.in_file(&self.scenario)
    }

    /// Of a new folder for a command's results.
    pub(super) fn folder_name(&self, command: &str) -> String {
        format!("{}-{command}", self.scenario.stem())
    }
}

/// Measured lives, with the loads that they are judged against.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Measured {
    /// One table that holds both, with a row for each component.
    Table(Input),
    /// A run for each tested configuration, with the lives that were measured for it.
    Runs(Vec<(Run, Input)>),
}

impl Measured {
    /// Refuses options for reading parts' lives beside a table, which holds N63 values.
    pub(super) fn check(&self, columns: &LivesOptions) -> Result<()> {
        let names_columns = [&columns.life, &columns.last_passed, &columns.count]
            .iter()
            .any(|name| name.is_some());
        if matches!(self, Self::Table(_))
            && (names_columns || columns.grouping != Grouping::Automatic)
        {
            let problem = "options for reading a run's lives were given with a table";
            return Err(Error::input(
                "option `lives`",
                problem,
                "leave them out, or give a run with its lives",
            ));
        }
        Ok(())
    }
}
