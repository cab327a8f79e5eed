//! Takes a study from its file to its result, and runs only the cases that its folder lacks.

use std::collections::{BTreeMap, HashSet};
use std::fs::File;
use std::path::Path;

use rayon::prelude::*;
use serde_json::Value;

use super::design::Variable;
use super::job::{Finished, Job, Pending};
use super::local;
use super::plan::Planner;
use super::slurm::{self, JobState, Slurm};
use super::store::Store;
use super::summary::{Case, Confirmed, Status, StudyResult};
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
    _lock: File,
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

struct PlannedJob {
    id: String,
    job: Job,
    /// From reading its files.
    warnings: Vec<String>,
}

impl PlannedCase {
    fn new(planner: &Planner, values: Vec<Value>) -> Self {
        let job = planner.job(&values).map(|(job, warnings)| PlannedJob {
            id: job.id(),
            job,
            warnings,
        });
        Self { values, job }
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
        let values = planner
            .study
            .cases()
            .map_err(|error| error.in_file(study))?;
        let mut cases: Vec<_> = values
            .into_par_iter()
            .map(|values| PlannedCase::new(&planner, values))
            .collect();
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
        let (store, lock) = Store::open(folder)?;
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
        let any_was_pending = !self.pending(&self.cases).is_empty();
        let mut result = StudyResult::new(self.planner.study.clone(), self.execute(&self.cases)?);

        let ids: Vec<_> = result
            .cases
            .iter()
            .filter_map(|case| case.id.clone())
            .collect();
        let finished = ids.iter().filter(|id| self.store.has(id));
        let (reused, run): (Vec<_>, Vec<_>) = finished.partition(|id| unused.contains(*id));
        result.cases_reused = reused.len();
        result.cases_run = run.len();

        let optimum_id = self.confirm_optimum(&mut result)?;
        for id in ids.iter().chain(&optimum_id) {
            unused.remove(id);
        }
        if any_was_pending {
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
                .map(|reason| format!("the run at the optimum failed: {reason}")),
        );
        result.optimum = Some(Confirmed {
            optimum,
            life: check.life(),
            status: check.status,
        });
        Ok(check.id)
    }

    fn pending<'c>(&self, cases: &'c [PlannedCase]) -> Pending<'c> {
        let mut seen = HashSet::new();
        let jobs = cases.iter().filter_map(|case| case.job.as_ref().ok());
        let open = jobs.filter(|planned| {
            seen.insert(&planned.id) && self.store.finished(&planned.id).is_none()
        });
        open.map(|planned| (planned.id.clone(), &planned.job))
            .collect()
    }

    /// Runs those that have no result yet, and gives all of them.
    fn execute(&self, cases: &[PlannedCase]) -> Result<Vec<Case>> {
        let Settings {
            executor,
            is_dry_run,
            control,
        } = self.settings;
        let pending = self.pending(cases);
        let states = match executor {
            _ if pending.is_empty() => BTreeMap::new(),
            Executor::Local if is_dry_run => BTreeMap::new(),
            Executor::Slurm(_) if is_dry_run => slurm::states_in(&self.store)?,
            Executor::Local => {
                local::run(&self.store, &pending, control).map(|()| BTreeMap::new())?
            }
            Executor::Slurm(cluster) => cluster.run(&self.store, &pending, control)?,
        };
        Ok(cases
            .par_iter()
            .enumerate()
            .map(|(index, case)| self.outcome_of(index + 1, case, &states))
            .collect())
    }

    /// `states` tell what became of the cases that Slurm was given.
    fn outcome_of(
        &self,
        number: usize,
        case: &PlannedCase,
        states: &BTreeMap<String, JobState>,
    ) -> Case {
        let (id, mut warnings, finished) = match &case.job {
            Ok(PlannedJob { id, warnings, .. }) => {
                (Some(id.clone()), warnings.clone(), self.store.finished(id))
            }
            Err(error) => (None, Vec::new(), Some(Finished::failed(error))),
        };
        let state = id.as_ref().and_then(|id| states.get(id));
        let status = match &finished {
            Some(Finished {
                failure: Some(_), ..
            }) => Status::Failed,
            Some(_) => Status::Done,
            None => state.map_or(Status::Waiting, JobState::status),
        };
        let finished = finished.unwrap_or_default();
        let studied = self.planner.study.component.as_ref();
        let candidates = finished
            .components
            .into_iter()
            .filter(|part| studied.is_none_or(|name| *name == part.name));
        let part = candidates.min_by_key(|part| part.rank);
        warnings.extend(finished.warnings);
        let lost = state.filter(|_| status == Status::Lost).map(|state| {
            format!(
                "its job left no result ({}); see its log in the folder slurm",
                state.0
            )
        });
        Case {
            number,
            values: case.values.clone(),
            status,
            reason: finished.failure.or(lost),
            part,
            warnings,
            id,
        }
    }
}
