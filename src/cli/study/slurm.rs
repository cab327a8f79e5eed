//! Runs cases as Slurm job arrays. The folder and this program must lie on a file system that the nodes share.
//!
//! A batch's file is written before it is submitted, and its jobs are found by their name. So whenever the submitting
//! command ends, the next one knows what is still running.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant, SystemTime};

use serde::{Deserialize, Serialize};

use super::{Pending, local};
use crate::cli::print;
use crate::cli::progress::Bar;
use crate::formats::output::write_file;
use crate::formats::study::{Store, read_json, write_json};
use crate::study::job::{FORMAT, Job, fingerprint};
use crate::study::summary::Status;
use crate::{Error, Result};

/// It holds no name or path: they arrive as its arguments, which no shell reads.
const SCRIPT: &str = "#!/bin/sh\nexec \"$1\" study-case \"$2\" \"$3\" \"$SLURM_ARRAY_TASK_ID\" >>\"$2/slurm/$3-$SLURM_ARRAY_TASK_ID.log\" 2>&1\n";
/// Our word for a job that started, and that Slurm has since forgotten.
const FORGOTTEN: &str = "FORGOTTEN";
/// The states in which a job will run no more.
const ENDED: [&str; 11] = [
    FORGOTTEN,
    "COMPLETED",
    "CANCELLED",
    "TIMEOUT",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "BOOT_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
];
/// Polling slows from the first to the second, to spare the controller.
const POLL_SECONDS: [f64; 2] = [0.5, 30.0];
/// For how long `squeue` may keep failing, or a shared file system hide a finished job's file.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(clap::Args)]
#[command(next_help_heading = "With --executor slurm")]
pub struct SlurmArgs {
    /// The partition to submit to
    #[arg(long, value_name = "NAME")]
    partition: Option<String>,
    /// The account to charge
    #[arg(long, value_name = "NAME")]
    account: Option<String>,
    /// For each case, as Slurm writes it: minutes, or hours:minutes:seconds
    #[arg(long, value_name = "TIME")]
    time_limit: Option<String>,
    /// The most cases to run at once
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    concurrency: Option<u32>,
    /// Submit and return; the same command collects the results later
    #[arg(long)]
    no_wait: bool,
}

/// One job array.
#[derive(Serialize, Deserialize)]
struct Batch {
    format: u64,
    name: String,
    /// By array index.
    ids: Vec<String>,
    /// Slurm's, once it is submitted.
    job: Option<String>,
}

/// The state of a case's job, in Slurm's word.
#[derive(Clone, PartialEq)]
pub struct Fate(pub String);

impl Fate {
    /// For a case that has no result.
    pub fn status(&self) -> Status {
        match self.0.as_str() {
            "CANCELLED" => Status::Cancelled,
            "TIMEOUT" | "DEADLINE" => Status::TimedOut,
            state if ENDED.contains(&state) => Status::Lost,
            _ => Status::Waiting,
        }
    }

    fn is_live(&self) -> bool {
        self.status() == Status::Waiting
    }
}

/// One task of a batch.
#[derive(clap::Args)]
#[command(hide = true)]
pub struct CaseArgs {
    folder: PathBuf,
    batch: String,
    index: usize,
}

impl CaseArgs {
    pub fn run(self) -> Result<()> {
        let store = Store { folder: self.folder };
        let batch: Batch = read_json(&store.folder.join(format!("slurm/{}.batch", self.batch)))?;
        let id = batch
            .ids
            .get(self.index)
            .ok_or_else(|| Error::input("the array's index", "the batch has no such task", "resume the study"))?;
        let job: Job = read_json(&job_file(&store, id))?;
        if !job.is_current() {
            let planner = format!("version {} with revision {} of the solver", job.version, job.solver_revision);
            return Err(Error::Failed(format!("the case was planned by {planner}; resume the study")));
        }
        if store.finished(id).is_some() { Ok(()) } else { local::run_and_keep(&store, id, &job) }
    }
}

fn job_file(store: &Store, id: &str) -> PathBuf {
    store.folder.join(format!("slurm/{id}.job"))
}

fn output(program: &str, arguments: impl IntoIterator<Item = OsString>) -> Result<String> {
    // These would change what squeue lists, and how.
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_")) {
        command.env_remove(name);
    }
    let not_found = |error: std::io::Error| {
        Error::input(
            "--executor slurm",
            format!("cannot run {program}: {}", error.kind()),
            "use a cluster's login node, or --executor local",
        )
    };
    let done = command.args(arguments).output().map_err(not_found)?;
    if !done.status.success() {
        return Err(Error::Failed(format!(
            "{program} failed: {}; finished cases are kept",
            String::from_utf8_lossy(&done.stderr).trim()
        )));
    }
    Ok(String::from_utf8_lossy(&done.stdout).into_owned())
}

/// The most tasks in one array, from the output of `scontrol show config`.
fn array_limit(configuration: &str) -> Option<usize> {
    let after = |key: &str| {
        let value = configuration.split_once(key)?.1.trim_start_matches([' ', '=']);
        value[..value.find(|c: char| !c.is_ascii_digit()).unwrap_or(value.len())].parse::<usize>().ok()
    };
    Some(after("MaxArraySize")?.min(after("max_array_tasks").unwrap_or(usize::MAX))).filter(|limit| *limit > 0)
}

fn batches_in(store: &Store) -> Result<Vec<Batch>> {
    let files = std::fs::read_dir(store.folder.join("slurm")).into_iter().flatten().flatten().map(|entry| entry.path());
    let files = files.filter(|file| file.extension().is_some_and(|kind| kind == "batch"));
    let mut batches = files.map(|file| read_json(&file)).collect::<Result<Vec<Batch>>>()?;
    batches.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(batches)
}

/// Of every case that was ever submitted.
pub fn fates_in(store: &Store) -> Result<BTreeMap<String, Fate>> {
    fates(store, &batches_in(store)?)
}

/// Of each case, in the last batch that holds it.
fn fates(store: &Store, batches: &[Batch]) -> Result<BTreeMap<String, Fate>> {
    if batches.is_empty() {
        return Ok(BTreeMap::new());
    }
    let names = format!("--name={}", batches.iter().map(|batch| batch.name.as_str()).collect::<Vec<_>>().join(","));
    let listing = output(
        "squeue",
        ["--noheader", "--all", "--array", "--states=all", "--format=%j-%K %T", &names].map(OsString::from),
    )?;
    let states: BTreeMap<_, _> = listing.lines().filter_map(|line| line.trim().split_once(' ')).collect();
    let mut fates = BTreeMap::new();
    for batch in batches {
        for (index, id) in batch.ids.iter().enumerate() {
            let task = format!("{}-{index}", batch.name);
            let state = match states.get(task.as_str()) {
                Some(&state) => state,
                None if store.has(id) => FORGOTTEN,
                None => logged_state(&store.folder.join(format!("slurm/{task}.log"))),
            };
            fates.insert(id.clone(), Fate(state.into()));
        }
    }
    Ok(fates)
}

/// Of a task that Slurm does not list. One that is cancelled while it waits leaves no log.
fn logged_state(log: &Path) -> &'static str {
    match std::fs::read(log).as_deref().map(String::from_utf8_lossy) {
        Ok(text) if text.contains("DUE TO TIME LIMIT") => "TIMEOUT",
        Ok(text) if text.contains("DUE TO") || !text.contains("CANCELLED AT") => FORGOTTEN,
        _ => "CANCELLED",
    }
}

/// Sends Slurm's own messages to each task's log. A backslash turns its patterns off, so such a folder gets none.
fn log_pattern(folder: &Path) -> String {
    let folder = folder.to_str().filter(|folder| !folder.contains('\\'));
    folder.map_or("/dev/null".into(), |folder| format!("{}/slurm/%x-%a.log", folder.replace('%', "%%")))
}

impl SlurmArgs {
    pub fn are_given(&self) -> bool {
        self.partition.is_some()
            || self.account.is_some()
            || self.time_limit.is_some()
            || self.concurrency.is_some()
            || self.no_wait
    }

    /// Submits what is not already queued, and waits. Returns what became of the cases that have no result.
    pub fn run(&self, store: &Store, pending: &Pending) -> Result<BTreeMap<String, Fate>> {
        if std::env::var_os("SBATCH_CLUSTERS").is_some() {
            return Err(Error::input(
                "SBATCH_CLUSTERS",
                "squeue would not find the jobs",
                "set SLURM_CLUSTERS instead",
            ));
        }
        let (mut batches, mut missing) = (batches_in(store)?, Vec::new());
        let known = fates(store, &batches)?;
        let is_live = |id: &String| known.get(id).is_some_and(Fate::is_live);
        for (id, job) in pending.iter().filter(|(id, _)| !is_live(id) && store.finished(id).is_none()) {
            write_json(&job_file(store, id), job)?;
            missing.push(id.clone());
        }
        let again: Vec<_> = missing.iter().filter_map(|id| known.get(id)).collect();
        if let Some(Fate(state)) = again.first() {
            print::note(format_args!("Submitting again {} that left no result (the first: {state})", again.len()));
        }
        let mut live: Vec<_> = batches
            .iter()
            .filter(|batch| batch.ids.iter().any(is_live))
            .filter_map(|batch| batch.job.clone())
            .collect();
        live.iter().for_each(|number| print::note(format_args!("Job {number} is still in the queue")));
        let limit = if missing.is_empty() { 1 } else { cluster_array_limit()? };
        let mut fates = BTreeMap::new();
        for ids in missing.chunks(limit) {
            // A cluster limits how many jobs may wait, so a refusal may pass once the earlier ones have ended.
            let batch = match self.submit(store, ids, batches.len(), &live) {
                Err(error) if !live.is_empty() && !self.no_wait => {
                    print::note(format_args!("Waiting for the queue to drain, since {error}"));
                    self.wait(store, pending, &batches, &mut fates)?;
                    live.clear();
                    self.submit(store, ids, batches.len(), &live)?
                }
                batch => batch?,
            };
            fates.retain(|id, _| !ids.contains(id));
            live.extend(batch.job.clone());
            batches.push(batch);
        }
        self.wait(store, pending, &batches, &mut fates)?;
        Ok(fates)
    }

    /// `live` are the numbers of this study's jobs in the queue.
    fn submit(&self, store: &Store, ids: &[String], serial: usize, live: &[String]) -> Result<Batch> {
        let program = std::env::current_exe()
            .map_err(|error| Error::Failed(format!("cannot find this program's own file: {error}")))?;
        let unique = fingerprint(format!("{:?}{:?}", store.folder, SystemTime::now()).as_bytes());
        let mut batch = Batch {
            format: FORMAT,
            name: format!("solderlife-{serial:05}-{}", &unique[..10]),
            ids: ids.into(),
            job: None,
        };
        let [script, file] =
            ["case.sh".into(), format!("{}.batch", batch.name)].map(|name| store.folder.join("slurm").join(name));
        write_file(&script, SCRIPT.as_bytes())?;
        write_json(&file, &batch)?;
        // The limit on concurrency holds for one array, so each waits for those before.
        let after = self.concurrency.filter(|_| !live.is_empty()).map(|_| format!("afterany:{}", live.join(":")));
        let throttle = self.concurrency.map(|most| format!("%{most}")).unwrap_or_default();
        let options = [
            ("job-name", &Some(batch.name.clone())),
            ("array", &Some(format!("0-{}{throttle}", ids.len() - 1))),
            ("partition", &self.partition),
            ("account", &self.account),
            ("time", &self.time_limit),
            ("dependency", &after),
            ("output", &Some(log_pattern(&store.folder))),
        ];
        let options = options.into_iter().filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
        let flags = ["--parsable", "--ntasks=1", "--cpus-per-task=1", "--open-mode=append"]
            .map(String::from)
            .into_iter()
            .chain(options);
        let arguments = [script.as_os_str(), program.as_os_str(), store.folder.as_os_str(), batch.name.as_ref()]
            .map(OsString::from);
        let answer = output("sbatch", flags.map(OsString::from).chain(arguments))
            .inspect_err(|_| drop(std::fs::remove_file(&file)))?;
        let number = answer.trim().split(';').next().unwrap_or_default();
        print::note(format_args!("Submitted job {number}, an array of {}", ids.len()));
        batch.job = Some(number.into());
        write_json(&file, &batch).map(|()| batch)
    }

    /// Until no job is live. Slurm soon forgets a job, so `seen` keeps the way in which each one ended.
    fn wait(
        &self,
        store: &Store,
        pending: &Pending,
        batches: &[Batch],
        seen: &mut BTreeMap<String, Fate>,
    ) -> Result<()> {
        let (bar, mut seconds, mut last_sign) = (Bar::interruptible_at_once(), POLL_SECONDS[0], Instant::now());
        loop {
            match fates(store, batches) {
                Ok(mut now) => {
                    let open = pending.iter().filter(|(id, _)| seen.get(id).is_none_or(Fate::is_live));
                    let news: Vec<_> = open.filter_map(|(id, _)| now.remove_entry(id)).collect();
                    last_sign = if news.is_empty() { last_sign } else { Instant::now() };
                    seen.extend(news);
                    let live = seen.values().filter(|fate| fate.is_live()).count();
                    let is_late = |(id, fate): (&String, &Fate)| fate.0 == "COMPLETED" && !store.has(id);
                    if self.no_wait || (live == 0 && (last_sign.elapsed() > PATIENCE || !seen.iter().any(is_late))) {
                        return Ok(());
                    }
                    let done = seen.len() - live;
                    bar.show(done as f64, pending.len() as f64, || format!("{done} of {} cases", pending.len()))?;
                }
                Err(error) if last_sign.elapsed() > PATIENCE => return Err(error),
                Err(_) => {}
            }
            std::thread::sleep(Duration::from_secs_f64(seconds));
            seconds = (1.15 * seconds).min(POLL_SECONDS[1]);
        }
    }
}

fn cluster_array_limit() -> Result<usize> {
    array_limit(&output("scontrol", ["show", "config"].map(OsString::from))?).ok_or_else(|| {
        Error::input("--executor slurm", "this cluster allows no job arrays", "use --executor local within one job")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_array_limit_is_the_lower_of_the_two_settings() {
        assert_eq!(array_limit("MaxArraySize            = 1001\nMaxJobCount = 5\n"), Some(1001));
        assert_eq!(
            array_limit("MaxArraySize = 100001\nSchedulerParameters = bf_continue,max_array_tasks=1000,defer\n"),
            Some(1000)
        );
        assert_eq!(array_limit("MaxArraySize = 0\n"), None);
    }
}
