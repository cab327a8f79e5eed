//! Keeps a solver's outcome in a run's folder, so that another law can be applied to it later.

use std::path::Path;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::analysis::{File, Reading};
use super::record::Record;
use crate::formats::stored::{self, Document, fingerprint};
use crate::formats::text::read_text;
use crate::life::{Load, Revision, recorded};
use crate::measurement::Account;
use crate::scenario::Scenario;
use crate::{Error, Result};

pub const FILE: &str = "solution.json";
const FORMAT: u64 = 1;
const MAX_BYTES: u64 = 500_000_000;
const REMEDY: &str = "solve it again: the run's folder serves as the scenario";

/// Everything about a run that does not depend on the law of life.
pub struct Solved<Outcome> {
    pub scenario: Scenario,
    pub solver_revision: Revision,
    /// From reading the load's files.
    pub warnings: Vec<String>,
    pub accounts: Vec<Account>,
    pub outcome: Outcome,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    format: u64,
    analysis: Load,
    /// Of the scenario and the outcome. Lists in the outcome are indexed by the scenario's, so
    /// neither may have been edited.
    fingerprint: String,
    warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    read: Vec<Account>,
    outcome: Document,
}

fn fingerprint_of(scenario: &Value, outcome: &Document) -> String {
    fingerprint(&serde_json::to_vec(&(scenario, outcome)).unwrap_or_default())
}

impl<Outcome: Serialize + DeserializeOwned> Solved<Outcome> {
    pub fn new(load: Load, scenario: &Scenario, reading: Reading, outcome: Outcome) -> Arc<Self> {
        Arc::new(Self {
            scenario: scenario.clone(),
            solver_revision: Revision::current(load),
            warnings: reading.warnings,
            accounts: reading.accounts,
            outcome,
        })
    }

    /// Those that a result starts with.
    pub fn first_warnings(&self, load: Load) -> Vec<String> {
        self.solver_revision
            .stale_run(load)
            .into_iter()
            .chain(self.warnings.iter().cloned())
            .collect()
    }

    pub fn file(&self, load: Load) -> Result<File> {
        let outcome = Document::of(&self.outcome)?;
        let fingerprint = fingerprint_of(&recorded(&self.scenario)?, &outcome);
        let stored = Stored {
            format: FORMAT,
            analysis: load,
            fingerprint,
            warnings: self.warnings.clone(),
            read: self.accounts.clone(),
            outcome,
        };
        let bytes = serde_json::to_vec(&stored)
            .map_err(|error| Error::Failed(format!("cannot record the solution: {error}")))?;
        Ok((FILE.into(), bytes))
    }

    pub fn read(folder: &Path, record: &Record) -> Result<Arc<Self>> {
        let path = folder.join(FILE);
        if !path.exists() {
            let problem = format!("this run has no {FILE}, which holds the load on every joint");
            return Err(Error::input(folder.display(), problem, REMEDY));
        }
        let text = read_text(&path.as_path().into(), MAX_BYTES)?;
        let parsed = stored::parse(&text, record.load, "a run's solution", FORMAT, REMEDY);
        let stored: Stored = parsed.map_err(|error| error.in_file(path.display()))?;
        if stored.fingerprint != fingerprint_of(&record.scenario, &stored.outcome) {
            return Err(Error::input(
                path.display(),
                "it does not match result.json",
                REMEDY,
            ));
        }
        Ok(Arc::new(Self {
            scenario: Scenario::parse(&record.scenario.to_string(), &[], Path::new(""))?,
            solver_revision: record.solver_revision,
            warnings: stored.warnings,
            accounts: stored.read,
            outcome: stored.outcome.typed()?,
        }))
    }
}
