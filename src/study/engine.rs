//! Takes a study from its file to its result, and runs only the cases that its folder lacks.

use std::collections::HashSet;
use std::fs::File;
use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;

use super::case::{Case, Setback, Setbacks, Status, kind_of};
use super::design::Variable;
use super::job::{Finished, PlannedJob};
use super::local;
use super::plan::Planner;
use super::slurm::{self, Slurm};
use super::store::Store;
use super::summary::{Confirmed, StudyResult};
use crate::life::Revision;
use crate::scenario::Override;
use crate::{Control, Input, Result};

/// Where a study's cases run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Executor {
    /// On this machine, one case to a core.
    #[default]
    Local,
    /// As job arrays on a Slurm cluster.
    Slurm(Slurm),
}

/// A study whose cases are planned, and whose folder is locked.
pub struct Engine<'a> {
    pub store: Store,
    /// A dry run writes nothing, and takes none.
    _lock: Option<File>,
    planner: Planner,
    cases: Vec<PlannedCase>,
    settings: Settings<'a>,
}

pub struct Settings<'a> {
    pub executor: &'a Executor,
    /// Whether to check every case, but run none.
    pub is_dry_run: bool,
    pub control: &'a Control,
}

struct PlannedCase {
    values: Vec<Value>,
    job: Result<PlannedJob>,
}

impl PlannedCase {
    fn new(planner: &Planner, values: Vec<Value>) -> Self {
        Self {
            job: planner.job(&values),
            values,
        }
    }
}

impl<'a> Engine<'a> {
    pub fn plan(
        study: &Input,
        changes: &[Override],
        folder: &Path,
        settings: Settings<'a>,
    ) -> Result<Self> {
        settings.control.threads()?;
        let planner = Planner::read(study, changes)?;
        let mut values = planner
            .study
            .cases()
            .map_err(|error| error.in_file(study))?
            .into_iter();
        let plan = |values| PlannedCase::new(&planner, values);
        // The first goes alone, so that the others find its files already read.
        let mut cases: Vec<_> = values.next().map(plan).into_iter().collect();
        cases.par_extend(values.collect::<Vec<_>>().into_par_iter().map(plan));
        // What no case can do is a fault of the study.
        let is_fatal = settings.is_dry_run || cases.iter().all(|case| case.job.is_err());
        if let Some(index) = cases
            .iter()
            .position(|case| case.job.is_err())
            .filter(|_| is_fatal)
        {
            let place = format!("{study}: case {}", index + 1);
            cases
                .swap_remove(index)
                .job
                .map_err(|error| error.in_file(place))?;
        }
        settings.control.stop_if_cancelled()?;
        let (store, lock) = if settings.is_dry_run {
            (Store::for_reading(folder), None)
        } else {
            Store::open(folder).map(|(store, lock)| (store, Some(lock)))?
        };
        Ok(Self {
            store,
            _lock: lock,
            planner,
            cases,
            settings,
        })
    }

    pub fn run(&self) -> Result<StudyResult> {
        let mut unused: HashSet<_> = self.store.ids().into_iter().collect();
        let pending = self.pending(&self.cases);
        let was_pending: HashSet<_> = pending.iter().map(|planned| &planned.id).collect();
        let mut result = StudyResult::new(self.planner.study.clone(), self.execute(&self.cases)?);

        let ids: Vec<_> = result
            .cases
            .iter()
            .filter_map(|case| case.id.clone())
            .collect();
        let finished = result
            .cases
            .iter()
            .filter(|case| matches!(case.status, Status::Done | Status::Failed));
        let (run, reused): (Vec<_>, Vec<_>) = finished
            .filter_map(|case| case.id.as_ref())
            .partition(|id| was_pending.contains(id));
        result.cases_reused = reused.len();
        result.cases_run = run.len();

        let optimum_id = self.confirm_optimum(&mut result)?;
        for id in ids.iter().chain(&optimum_id) {
            unused.remove(id);
        }
        if !pending.is_empty() {
            let revision = Revision::current(self.planner.study.analysis);
            result
                .warnings
                .extend(self.store.why_unused(unused, revision));
        }
        Ok(result)
    }

    /// Runs one more case where the fitted surface is highest. Returns that case's id.
    fn confirm_optimum(&self, result: &mut StudyResult) -> Result<Option<String>> {
        let Some(optimum) = result.proposed_optimum() else {
            return Ok(None);
        };
        let best = |(variable, constant): (&Variable, &Value)| {
            optimum
                .at
                .get(variable.name())
                .map_or(constant.clone(), |number| variable.value_near(*number))
        };
        let any_done = result
            .cases
            .iter()
            .find(|case| case.life().is_some())
            .map_or(&[][..], |case| &case.values);
        let values = result.study.vary.iter().zip(any_done).map(best).collect();
        let check = self
            .execute(&[PlannedCase::new(&self.planner, values)])?
            .remove(0);
        result.warnings.extend(
            check
                .reason
                .iter()
                .map(|reason| format!("the run at the optimum gave no life: {reason}")),
        );
        let told: HashSet<_> = result
            .cases
            .iter()
            .flat_map(|case| &case.warnings)
            .map(|warning| kind_of(warning))
            .collect();
        let news = check
            .warnings
            .iter()
            .filter(|warning| !told.contains(&kind_of(warning)));
        result
            .warnings
            .extend(news.map(|warning| format!("the run at the optimum: {warning}")));
        result.optimum = Some(Confirmed {
            optimum,
            life: check.life(),
            status: check.status,
        });
        Ok(check.id)
    }

    /// The distinct jobs without a result.
    fn pending<'c>(&self, cases: &'c [PlannedCase]) -> Vec<&'c PlannedJob> {
        let mut seen = HashSet::new();
        let jobs = cases.iter().filter_map(|case| case.job.as_ref().ok());
        let open = jobs.filter(|planned| {
            seen.insert(&planned.id) && self.store.finished(&planned.id).is_none()
        });
        open.collect()
    }

    /// Runs those that have no result yet, and gives all of them.
    fn execute(&self, cases: &[PlannedCase]) -> Result<Vec<Case>> {
        let Settings {
            executor,
            is_dry_run,
            control,
        } = self.settings;
        let pending = self.pending(cases);
        let setbacks = match executor {
            _ if pending.is_empty() => Setbacks::new(),
            Executor::Local if is_dry_run => Setbacks::new(),
            Executor::Slurm(_) if is_dry_run => slurm::setbacks_in(&self.store)?,
            Executor::Local => local::run(&self.store, &pending, control)?,
            Executor::Slurm(cluster) => cluster.run(&self.store, &pending, control)?,
        };
        Ok(cases
            .par_iter()
            .enumerate()
            .map(|(index, case)| self.outcome_of(index + 1, case, &setbacks))
            .collect())
    }

    fn outcome_of(&self, number: usize, case: &PlannedCase, setbacks: &Setbacks) -> Case {
        let (id, mut warnings, finished) = match &case.job {
            Ok(PlannedJob { id, inputs, .. }) => (
                Some(id.clone()),
                inputs.warnings.clone(),
                self.store.finished(id),
            ),
            Err(error) => (None, Vec::new(), Some(Finished::failed(error))),
        };
        let setback = id.as_ref().and_then(|id| setbacks.get(id));
        let (status, reason) = match (&finished, setback) {
            (Some(Finished { failure: None, .. }), _) => (Status::Done, None),
            (Some(Finished { failure, .. }), _) => (Status::Failed, failure.clone()),
            (None, Some(Setback { status, reason })) => (*status, reason.clone()),
            (None, None) => (Status::Waiting, None),
        };
        let finished = finished.unwrap_or_default();
        let studied = self.planner.study.component.as_ref();
        let candidates = finished
            .components
            .into_iter()
            .filter(|part| studied.is_none_or(|name| *name == part.name));
        let part = candidates.min_by_key(|part| part.rank);
        warnings.extend(finished.warnings);
        Case {
            number,
            values: case.values.clone(),
            status,
            reason,
            part,
            failure_probability: finished.failure_probability,
            warnings,
            id,
        }
    }
}
