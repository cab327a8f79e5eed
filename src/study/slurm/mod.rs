//! Runs cases as Slurm job arrays. The folder and the worker must lie on a file system that the
//! nodes share.
//!
//! A batch's file is written before it is submitted, and its jobs are found by their name. So
//! whenever the submitting command ends, the next one knows what is still running.

mod batch;
mod queue;
mod state;
mod watch;
mod worker;

use std::ffi::OsString;
use std::num::NonZeroU32;
use std::path::Path;
use std::time::SystemTime;

use batch::{Batch, batch_file, batches_in, job_file};
use queue::{cluster_array_limit, output, states_of};
use state::JobState;
use watch::Watch;
pub use worker::Worker;

use super::case::Setbacks;
use super::job::{FORMAT, PlannedJob};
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

/// Of every case that was ever submitted, in case it has no result.
pub fn setbacks_in(store: &Store) -> Result<Setbacks> {
    let states = states_of(store, &batches_in(store)?)?;
    Ok(states
        .into_iter()
        .map(|(id, job)| (id, job.setback()))
        .collect())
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
        pending: &[&PlannedJob],
        control: &Control,
    ) -> Result<Setbacks> {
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
        for planned in pending {
            if !is_live(&planned.id) && store.finished(&planned.id).is_none() {
                write_json(&job_file(store, &planned.id), &planned.job())?;
                missing.push(planned.id.clone());
            }
        }
        let again: Vec<_> = missing.iter().filter_map(|id| known.get(id)).collect();
        if let Some(state) = again.first() {
            control.notify(format_args!(
                "Submitting again {} that left no result (the first: {state})",
                again.len()
            ));
        }
        // The indices of the batches that are in the queue.
        let mut live: Vec<_> = (0..batches.len())
            .filter(|&at| batches[at].ids.iter().any(is_live))
            .collect();
        for &at in &live {
            control.notify(format_args!(
                "Job {} is still in the queue",
                batches[at].label()
            ));
        }

        let mut watch = Watch::new(store, pending, control);
        let mut unsent = &missing[..];
        let largest = if missing.is_empty() {
            1
        } else {
            cluster_array_limit()?
        };
        let mut size = largest;
        while !unsent.is_empty() {
            let (ids, later) = unsent.split_at(size.min(unsent.len()));
            let queued: Vec<_> = live
                .iter()
                .filter_map(|&at| batches[at].job.clone())
                .collect();
            // Each task counts against a limit on a user's jobs, which no command tells reliably.
            // So a refusal may pass once the earlier arrays have ended, or with a smaller array.
            match self.submit(store, ids, batches.len(), &queued, control)? {
                Ok(batch) => {
                    watch.forget(ids);
                    live.push(batches.len());
                    batches.push(batch);
                    unsent = later;
                }
                Err(_) if live.is_empty() && ids.len() > 1 => size = ids.len().div_ceil(2),
                Err(refusal) if live.is_empty() => {
                    return Err(Error::Failed(with_remedy(&refusal)));
                }
                Err(refusal) if self.no_wait => {
                    control.notify(format_args!(
                        "{} cases are left for the same command to submit later, since {refusal}",
                        unsent.len()
                    ));
                    break;
                }
                Err(refusal) => {
                    control.notify(format_args!(
                        "Waiting for the queue to drain, since {refusal}"
                    ));
                    watch.wait(&batches)?;
                    if watch.any_is_live() {
                        watch.forget(unsent);
                        return Ok(watch.setbacks());
                    }
                    live.clear();
                    // The user's other jobs may have ended too.
                    size = largest.min(2 * size);
                }
            }
        }
        if self.no_wait {
            watch.look(&batches)?;
        } else {
            watch.wait(&batches)?;
        }
        watch.forget(unsent);
        Ok(watch.setbacks())
    }

    /// `live` are the numbers of this study's jobs in the queue. Gives the batch, or what `sbatch`
    /// said in refusing it.
    fn submit(
        &self,
        store: &Store,
        ids: &[String],
        serial: usize,
        live: &[String],
        control: &Control,
    ) -> Result<std::result::Result<Batch, String>> {
        control.stop_if_cancelled()?;
        let unique = fingerprint(format!("{:?}{:?}", store.folder, SystemTime::now()).as_bytes());
        let mut batch = Batch {
            format: FORMAT,
            name: format!("solderlife-{serial:05}-{}", &unique[..10]),
            ids: ids.into(),
            job: None,
            cluster: None,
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
            .inspect_err(|_| drop(std::fs::remove_file(&file)));
        match answer {
            Err(Error::Failed(refusal)) => return Ok(Err(refusal)),
            answer => batch.note_submission(&answer?),
        }
        control.notify(format_args!(
            "Submitted job {}, an array of {}",
            batch.label(),
            ids.len()
        ));
        write_json(&file, &batch)?;
        Ok(Ok(batch))
    }
}

/// For the refusal of a single task while the study has none in the queue.
fn with_remedy(refusal: &str) -> String {
    // As in `AssocMaxSubmitJobLimit` and `QOSGrpSubmitJobsLimit`.
    let help = if refusal.contains("SubmitJob") {
        "\n  help: other jobs fill the limit; give the same command again once some have ended"
    } else {
        ""
    };
    format!("{refusal}{help}")
}
