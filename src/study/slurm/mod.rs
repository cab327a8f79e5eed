//! Runs cases as Slurm job arrays. The folder and the worker must lie on a file system that the
//! nodes share.
//!
//! A batch's file is written before it is submitted, and its jobs are found by their name. So
//! whenever the submitting command ends, the next one knows what is still running.

mod batch;
mod queue;
mod worker;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::num::NonZeroU32;
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use batch::{Batch, batch_file, batches_in, job_file};
pub use queue::{JobState, states_in};
use queue::{cluster_array_limit, output, states_of};
pub use worker::Worker;

use super::job::{FORMAT, Pending};
use super::local::report_cases;
use super::store::{Store, write_json};
use crate::formats::output::write_file;
use crate::formats::stored::fingerprint;
use crate::{Control, Error, Result};

/// It holds no name or path: they arrive as its arguments, which no shell reads.
const SCRIPT: &str = r#"#!/bin/sh
folder=$1 batch=$2 index=$SLURM_ARRAY_TASK_ID
shift 2
exec "$@" "$folder" "$batch" "$index" >>"$folder/slurm/$batch-$index.log" 2>&1
"#;
/// Polling slows from the first to the second, to spare the controller.
const POLL_SECONDS: [f64; 2] = [0.5, 30.0];
/// For how long `squeue` may keep failing, or a shared file system hide a finished job's file.
const PATIENCE: Duration = Duration::from_secs(120);

/// How a study is submitted to a Slurm cluster.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Slurm {
    /// What the nodes run.
    pub worker: Worker,
    /// The partition to submit to.
    pub partition: Option<String>,
    /// The account to charge.
    pub account: Option<String>,
    /// For each case, as Slurm writes it: minutes, or hours:minutes:seconds.
    pub time_limit: Option<String>,
    /// The most cases to run at once.
    pub concurrency: Option<NonZeroU32>,
    /// Whether to submit and return. The same call collects the results later.
    pub no_wait: bool,
}

/// Sends Slurm's own messages to each task's log. A backslash turns its patterns off, so such a
/// folder gets none.
fn log_pattern(folder: &Path) -> String {
    let folder = folder.to_str().filter(|folder| !folder.contains('\\'));
    folder.map_or("/dev/null".into(), |folder| {
        format!("{}/slurm/%x-%a.log", folder.replace('%', "%%"))
    })
}

/// Wakes often enough to notice that the work is cancelled.
fn sleep(duration: Duration, control: &Control) -> Result<()> {
    let start = Instant::now();
    while let Some(left) = duration.checked_sub(start.elapsed()) {
        std::thread::sleep(left.min(Duration::from_millis(100)));
        control.stop_if_cancelled()?;
    }
    Ok(())
}

impl Slurm {
    /// With the cluster's own defaults.
    pub fn new(worker: Worker) -> Self {
        Self {
            worker,
            partition: None,
            account: None,
            time_limit: None,
            concurrency: None,
            no_wait: false,
        }
    }

    /// Submits what is not already queued, and waits. Returns what became of the cases that have no
    /// result.
    pub(super) fn run(
        &self,
        store: &Store,
        pending: &Pending,
        control: &Control,
    ) -> Result<BTreeMap<String, JobState>> {
        if std::env::var_os("SBATCH_CLUSTERS").is_some() {
            return Err(Error::input(
                "SBATCH_CLUSTERS",
                "squeue would not find the jobs",
                "set SLURM_CLUSTERS instead",
            ));
        }
        let mut batches = batches_in(store)?;
        let mut missing = Vec::new();
        let known = states_of(store, &batches)?;
        let is_live = |id: &String| known.get(id).is_some_and(JobState::is_live);
        for (id, job) in pending
            .iter()
            .filter(|(id, _)| !is_live(id) && store.finished(id).is_none())
        {
            write_json(&job_file(store, id), job)?;
            missing.push(id.clone());
        }
        let again: Vec<_> = missing.iter().filter_map(|id| known.get(id)).collect();
        if let Some(JobState(state)) = again.first() {
            control.notify(format_args!(
                "Submitting again {} that left no result (the first: {state})",
                again.len()
            ));
        }
        let mut live: Vec<_> = batches
            .iter()
            .filter(|batch| batch.ids.iter().any(is_live))
            .filter_map(|batch| batch.job.clone())
            .collect();
        live.iter()
            .for_each(|number| control.notify(format_args!("Job {number} is still in the queue")));
        let limit = if missing.is_empty() {
            1
        } else {
            cluster_array_limit()?
        };
        let mut states = BTreeMap::new();
        for ids in missing.chunks(limit) {
            // A cluster limits how many jobs may wait, so a refusal may pass once the earlier ones
            // have ended.
            let batch = match self.submit(store, ids, batches.len(), &live, control) {
                Err(error) if !live.is_empty() && !self.no_wait && !control.is_cancelled() => {
                    control.notify(format_args!(
                        "Waiting for the queue to drain, since {error}"
                    ));
                    self.wait(store, pending, &batches, &mut states, control)?;
                    live.clear();
                    self.submit(store, ids, batches.len(), &live, control)?
                }
                batch => batch?,
            };
            states.retain(|id, _| !ids.contains(id));
            live.extend(batch.job.clone());
            batches.push(batch);
        }
        self.wait(store, pending, &batches, &mut states, control)?;
        Ok(states)
    }

    /// `live` are the numbers of this study's jobs in the queue.
    fn submit(
        &self,
        store: &Store,
        ids: &[String],
        serial: usize,
        live: &[String],
        control: &Control,
    ) -> Result<Batch> {
        control.stop_if_cancelled()?;
        let unique = fingerprint(format!("{:?}{:?}", store.folder, SystemTime::now()).as_bytes());
        let mut batch = Batch {
            format: FORMAT,
            name: format!("solderlife-{serial:05}-{}", &unique[..10]),
            ids: ids.into(),
            job: None,
        };
        let script = store.folder.join("slurm/task.sh");
        let file = batch_file(store, &batch.name);
        write_file(&script, SCRIPT.as_bytes())?;
        write_json(&file, &batch)?;
        // The limit on concurrency holds for one array, so each waits for those before.
        let after = self
            .concurrency
            .filter(|_| !live.is_empty())
            .map(|_| format!("afterany:{}", live.join(":")));
        let throttle = self
            .concurrency
            .map(|most| format!("%{most}"))
            .unwrap_or_default();
        let options = [
            ("job-name", &Some(batch.name.clone())),
            ("array", &Some(format!("0-{}{throttle}", ids.len() - 1))),
            ("partition", &self.partition),
            ("account", &self.account),
            ("time", &self.time_limit),
            ("dependency", &after),
            ("output", &Some(log_pattern(&store.folder))),
        ];
        let options = options
            .into_iter()
            .filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
        let flags = [
            "--parsable",
            "--ntasks=1",
            "--cpus-per-task=1",
            "--open-mode=append",
        ]
        .map(String::from)
        .into_iter()
        .chain(options);
        let places = [
            script.as_os_str(),
            store.folder.as_os_str(),
            batch.name.as_ref(),
        ];
        let command = self
            .worker
            .command
            .iter()
            .cloned()
            .chain([worker::TASK.into()]);
        let arguments = places.map(OsString::from).into_iter().chain(command);
        let answer = output("sbatch", flags.map(OsString::from).chain(arguments))
            .inspect_err(|_| drop(std::fs::remove_file(&file)))?;
        let number = answer.trim().split(';').next().unwrap_or_default();
        control.notify(format_args!(
            "Submitted job {number}, an array of {}",
            ids.len()
        ));
        batch.job = Some(number.into());
        write_json(&file, &batch).map(|()| batch)
    }

    /// Until no job is live. Slurm soon forgets a job, so `seen` keeps the way in which each one
    /// ended.
    fn wait(
        &self,
        store: &Store,
        pending: &Pending,
        batches: &[Batch],
        seen: &mut BTreeMap<String, JobState>,
        control: &Control,
    ) -> Result<()> {
        let mut seconds = POLL_SECONDS[0];
        let mut last_sign = Instant::now();
        loop {
            match states_of(store, batches) {
                Ok(mut now) => {
                    let open = pending
                        .iter()
                        .filter(|(id, _)| seen.get(id).is_none_or(JobState::is_live));
                    let news: Vec<_> = open.filter_map(|(id, _)| now.remove_entry(id)).collect();
                    last_sign = if news.is_empty() {
                        last_sign
                    } else {
                        Instant::now()
                    };
                    seen.extend(news);
                    let live = seen.values().filter(|state| state.is_live()).count();
                    let is_late = |(id, state): (&String, &JobState)| {
                        state.0 == "COMPLETED" && !store.has(id)
                    };
                    if self.no_wait
                        || (live == 0
                            && (last_sign.elapsed() > PATIENCE || !seen.iter().any(is_late)))
                    {
                        return Ok(());
                    }
                    report_cases(seen.len() - live, pending.len(), control)?;
                }
                Err(error) if last_sign.elapsed() > PATIENCE => return Err(error),
                Err(_) => {}
            }
            sleep(Duration::from_secs_f64(seconds), control)?;
            seconds = (1.15 * seconds).min(POLL_SECONDS[1]);
        }
    }
}
