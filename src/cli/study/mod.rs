//! `study`: many runs of one scenario, on this machine or on a cluster.

mod local;
mod slurm;

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::Value;

use super::print;
use crate::formats::output::default_folder;
use crate::formats::study::{Planner, Store};
use crate::life::Revision;
use crate::scenario::Override;
use crate::study::design::Variable;
use crate::study::job::{Finished, Job};
use crate::study::summary::{Case, Confirmed, Status, StudyResult};
use crate::{Error, Result, report};
pub use slurm::CaseArgs;
use slurm::{Fate, SlurmArgs};

const EXAMPLES: &str = "Examples:
  solderlife study screws
  solderlife study my-study.json --out my-study
  solderlife study my-study.json --executor slurm --partition short --time-limit 10 --concurrency 50

Give the same command again to resume a study.";

/// Run a scenario many times with keys varied, and find what moves its life
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A study's file, or a shipped study: screws, ball-shape, mould-compound or underfill
    file: PathBuf,
    /// Where the cases run
    #[arg(long, default_value = "local")]
    executor: Executor,
    /// Change a key of the scenario for all cases (repeatable)
    #[arg(long = "set", value_name = "KEY=VALUE")]
    overrides: Vec<Override>,
    /// The folder for the cases and the results [default: solderlife-results/NAME-study]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many cases to run at once on this machine [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
    /// Check every case and report those that are finished, but run none and change no result
    #[arg(long)]
    dry_run: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    slurm: SlurmArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Executor {
    Local,
    Slurm,
}

/// Distinct jobs without a result, each with its id.
type Pending<'a> = Vec<(String, &'a Job)>;

struct Planned {
    values: Vec<Value>,
    /// With its id and the warnings from reading its files.
    job: Result<(String, Job, Vec<String>)>,
}

impl Planned {
    fn new(planner: &Planner, values: Vec<Value>) -> Self {
        Self { job: planner.job(&values).map(|(job, warnings)| (job.id(), job, warnings)), values }
    }
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        if self.slurm.are_given() && self.executor != Executor::Slurm {
            return Err(Error::input(
                "--executor",
                "flags for Slurm were given, but not that executor",
                "add --executor slurm, or remove them",
            ));
        }
        let planner = Planner::read(&self.file, &self.overrides)?;
        let values = planner.study.cases().map_err(|error| error.in_file(self.file.display()))?;
        let mut planned: Vec<_> = values.into_par_iter().map(|values| Planned::new(&planner, values)).collect();
        // What no case can do is a fault of the study.
        let is_fatal = self.dry_run || planned.iter().all(|case| case.job.is_err());
        if let Some(at) = planned.iter().position(|case| case.job.is_err()).filter(|_| is_fatal) {
            let place = format!("{}: case {}", self.file.display(), at + 1);
            return planned.swap_remove(at).job.map(drop).map_err(|error| error.in_file(place));
        }
        let stem = self.file.file_stem().map_or("study".into(), |stem| stem.to_string_lossy());
        let (store, _lock) =
            Store::open(&self.out.clone().unwrap_or_else(|| default_folder(&format!("{stem}-study"))))?;
        let mut unused: HashSet<_> = store.ids().into_iter().collect();
        let (cases, pending) = self.execute(&store, &planner, &planned)?;
        let mut result = StudyResult::new(planner.study.clone(), cases);
        let finished = result.cases.iter().filter_map(|case| case.id.as_ref()).filter(|id| store.has(id));
        let (reused, run): (Vec<_>, Vec<_>) = finished.partition(|id| unused.contains(*id));
        (result.cases_reused, result.cases_run) = (reused.len(), run.len());
        if let Some(optimum) = result.proposed_optimum() {
            let best = |(variable, constant): (&Variable, &Value)| {
                optimum.at.get(variable.name()).map_or(constant.clone(), |number| variable.value_near(*number))
            };
            let any_done = result.cases.iter().find(|case| case.life().is_some()).map_or(&[][..], |case| &case.values);
            let values = result.study.vary.iter().zip(any_done).map(best).collect();
            let check = self.execute(&store, &planner, &[Planned::new(&planner, values)])?.0.remove(0);
            unused.retain(|id| Some(id) != check.id.as_ref());
            result
                .warnings
                .extend(check.reason.iter().map(|reason| format!("the run at the optimum failed: {reason}")));
            result.optimum = Some(Confirmed { optimum, life: check.life(), status: check.status });
        }
        for id in result.cases.iter().filter_map(|case| case.id.as_ref()) {
            unused.remove(id);
        }
        if pending > 0 {
            result.warnings.extend(store.why_unused(unused, Revision::current(planner.study.analysis)));
        }
        self.deliver(&store, &result)
    }

    /// Runs what has no result yet. Returns every case, and the number that had none.
    fn execute(&self, store: &Store, planner: &Planner, planned: &[Planned]) -> Result<(Vec<Case>, usize)> {
        let mut seen = HashSet::new();
        let jobs = planned
            .iter()
            .filter_map(|case| case.job.as_ref().ok())
            .filter(|(id, ..)| seen.insert(id) && store.finished(id).is_none());
        let pending: Pending = jobs.map(|(id, job, _)| (id.clone(), job)).collect();
        let threads = self.threads.map_or_else(rayon::current_num_threads, usize::from);
        let open = match self.executor {
            _ if pending.is_empty() => BTreeMap::new(),
            Executor::Local if self.dry_run => BTreeMap::new(),
            Executor::Slurm if self.dry_run => slurm::fates_in(store)?,
            Executor::Local => local::run(store, &pending, threads).map(|()| BTreeMap::new())?,
            Executor::Slurm => self.slurm.run(store, &pending)?,
        };
        let case = |(index, Planned { values, job }): (usize, &Planned)| {
            let (id, mut warnings, finished) = match job {
                Ok((id, _, warnings)) => (Some(id.clone()), warnings.clone(), store.finished(id)),
                Err(error) => (None, Vec::new(), Some(Finished::failed(error))),
            };
            let fate = id.as_ref().and_then(|id| open.get(id));
            let status = match &finished {
                Some(Finished { failure: Some(_), .. }) => Status::Failed,
                Some(_) => Status::Done,
                None => fate.map_or(Status::Waiting, Fate::status),
            };
            let Finished { components, warnings: own, failure, .. } = finished.unwrap_or_default();
            let part = components
                .into_iter()
                .filter(|part| planner.study.component.as_ref().is_none_or(|name| *name == part.name))
                .min_by_key(|part| part.rank);
            warnings.extend(own);
            let lost = fate
                .filter(|_| status == Status::Lost)
                .map(|fate| format!("its job left no result ({}); see its log in the folder slurm", fate.0));
            Case { number: index + 1, values: values.clone(), status, reason: failure.or(lost), part, warnings, id }
        };
        Ok((planned.par_iter().enumerate().map(case).collect(), pending.len()))
    }

    fn deliver(&self, store: &Store, result: &StudyResult) -> Result<()> {
        if self.dry_run {
            print::warn(&result.warnings);
            return print::emit(self.json, result, || report::study::text(result));
        }
        print::deliver(store.publish(result), &result.warnings, self.json, result, || report::study::text(result))?;
        let count = |wanted: &[Status]| result.cases.iter().filter(|case| wanted.contains(&case.status)).count();
        match (count(&[Status::Cancelled, Status::TimedOut, Status::Lost]), count(&[Status::Done, Status::Waiting])) {
            (0, 0) => Err(Error::Failed("every case failed".into())),
            (0, _) => Ok(()),
            (unfinished, _) => {
                Err(Error::Failed(format!("the study is not complete; cases without a result: {unfinished}")))
            }
        }
    }
}
