//! `study`: many runs of one scenario, on this machine or on a cluster.

use std::path::PathBuf;

use serde::Deserialize;

use super::done::Done;
use crate::findings::no_table;
use crate::formats::output::{default_folder, json_text};
use crate::scenario::Override;
use crate::study::case::Status;
use crate::study::engine::{Engine, Executor, Settings};
use crate::study::summary::StudyResult;
use crate::study::{report, store};
use crate::{Control, DataTable, Error, Findings, Input, Result};

/// For [`study`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct StudyOptions {
    /// Where the cases run.
    #[serde(skip)]
    pub executor: Executor,
    /// Changes to the scenario for all cases.
    pub set: Vec<Override>,
    /// The folder for the cases and the results; `solderlife-results/NAME-study` if left out.
    pub out: Option<PathBuf>,
    /// Whether to check every case and report those that are finished, but run none.
    pub dry_run: bool,
}

/// Runs a scenario many times with keys varied, and finds what moves its life.
///
/// `study` is a study's file or the name of a shipped one. Each case is kept as it finishes, so the
/// same call resumes a study that was stopped.
pub fn study(
    study: &Input,
    options: &StudyOptions,
    control: &Control,
) -> Result<Done<StudyResult>> {
    let folder = options
        .out
        .clone()
        .unwrap_or_else(|| default_folder(&format!("{}-study", study.stem())));
    let settings = Settings {
        executor: &options.executor,
        is_dry_run: options.dry_run,
        control,
    };
    let engine = Engine::plan(study, &options.set, &folder, settings)?;
    let result = engine.run().map_err(|error| match error {
        Error::Interrupted => {
            Error::Unfinished("finished cases are kept, and the study can be resumed".into())
        }
        other => other,
    })?;
    if options.dry_run {
        return Ok(Done::new(result));
    }
    let written = engine.store.publish(&result);
    let shortfall = shortfall(&result);
    Ok(Done::new(result)
        .having_written("Results", Some(written))
        .failing(shortfall))
}

fn shortfall(result: &StudyResult) -> Option<Error> {
    let mut statuses = result.cases.iter().map(|case| case.status);
    let at_optimum = result.optimum.iter().map(|best| best.status);
    let thwarted: Vec<_> = statuses
        .clone()
        .chain(at_optimum)
        .filter(|status| status.is_thwarted())
        .collect();
    if let Some(first) = thwarted.first() {
        return Some(Error::Failed(format!(
            "the study is not complete; cases without a result: {} (the first: {})",
            thwarted.len(),
            first.name()
        )));
    }
    statuses
        .all(|status| status == Status::Failed)
        .then(|| Error::Failed("every case failed".into()))
}

impl Findings for StudyResult {
    fn to_json(&self) -> Result<String> {
        json_text(self)
    }

    fn text(&self) -> String {
        report::text(self)
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn summary_html(&self) -> String {
        report::page(self).into_summary()
    }

    fn table_names(&self) -> &'static [&'static str] {
        &["cases"]
    }

    fn table(&self, name: &str) -> Result<DataTable> {
        if name == "cases" {
            Ok(store::table(self))
        } else {
            Err(no_table(name, self.table_names()))
        }
    }
}
