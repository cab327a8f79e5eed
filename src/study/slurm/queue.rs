//! What Slurm's own commands say about the cluster and about a study's jobs.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use super::batch::{Batch, batches_in};
use crate::study::store::Store;
use crate::study::summary::Status;
use crate::{Error, Result};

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

/// The state of a case's job, in Slurm's word.
#[derive(Clone, PartialEq)]
pub struct JobState(pub String);

impl JobState {
    /// For a case that has no result.
    pub fn status(&self) -> Status {
        match self.0.as_str() {
            "CANCELLED" => Status::Cancelled,
            "TIMEOUT" | "DEADLINE" => Status::TimedOut,
            state if ENDED.contains(&state) => Status::Lost,
            _ => Status::Waiting,
        }
    }

    pub fn is_live(&self) -> bool {
        self.status() == Status::Waiting
    }
}

pub fn output(program: &str, arguments: impl IntoIterator<Item = OsString>) -> Result<String> {
    // These would change what squeue lists, and how.
    let mut command = Command::new(program);
    for (name, _) in
        std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_"))
    {
        command.env_remove(name);
    }
    let not_found = |error: std::io::Error| {
        Error::input(
            "option `executor`",
            format!("cannot run {program}: {}", error.kind()),
            "use a cluster's login node, or the executor `local`",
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
        let value = configuration
            .split_once(key)?
            .1
            .trim_start_matches([' ', '=']);
        value[..value
            .find(|c: char| !c.is_ascii_digit())
            .unwrap_or(value.len())]
            .parse::<usize>()
            .ok()
    };
    Some(after("MaxArraySize")?.min(after("max_array_tasks").unwrap_or(usize::MAX)))
        .filter(|limit| *limit > 0)
}

/// Of every case that was ever submitted.
pub fn states_in(store: &Store) -> Result<BTreeMap<String, JobState>> {
    states_of(store, &batches_in(store)?)
}

/// Of each case, in the last batch that holds it.
pub fn states_of(store: &Store, batches: &[Batch]) -> Result<BTreeMap<String, JobState>> {
    if batches.is_empty() {
        return Ok(BTreeMap::new());
    }
    let names = format!(
        "--name={}",
        batches
            .iter()
            .map(|batch| batch.name.as_str())
            .collect::<Vec<_>>()
            .join(",")
    );
    let listing = output(
        "squeue",
        [
            "--noheader",
            "--all",
            "--array",
            "--states=all",
            "--format=%j-%K %T",
            &names,
        ]
        .map(OsString::from),
    )?;
    let listed: BTreeMap<_, _> = listing
        .lines()
        .filter_map(|line| line.trim().split_once(' '))
        .collect();
    let mut states = BTreeMap::new();
    for batch in batches {
        for (index, id) in batch.ids.iter().enumerate() {
            let task = format!("{}-{index}", batch.name);
            let state = match listed.get(task.as_str()) {
                Some(&state) => state,
                None if store.has(id) => FORGOTTEN,
                None => logged_state(&store.folder.join(format!("slurm/{task}.log"))),
            };
            states.insert(id.clone(), JobState(state.into()));
        }
    }
    Ok(states)
}

/// Of a task that Slurm does not list. One that is cancelled while it waits leaves no log.
fn logged_state(log: &Path) -> &'static str {
    match std::fs::read(log).as_deref().map(String::from_utf8_lossy) {
        Ok(text) if text.contains("DUE TO TIME LIMIT") => "TIMEOUT",
        Ok(text) if text.contains("DUE TO") || !text.contains("CANCELLED AT") => FORGOTTEN,
        _ => "CANCELLED",
    }
}

pub fn cluster_array_limit() -> Result<usize> {
    array_limit(&output("scontrol", ["show", "config"].map(OsString::from))?).ok_or_else(|| {
        Error::input(
            "option `executor`",
            "this cluster allows no job arrays",
            "use the executor `local` within one job",
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_array_limit_is_the_lower_of_the_two_settings() {
        assert_eq!(
            array_limit("MaxArraySize            = 1001\nMaxJobCount = 5\n"),
            Some(1001)
        );
        assert_eq!(
            array_limit(
                "MaxArraySize = 100001\nSchedulerParameters = \
                 bf_continue,max_array_tasks=1000,defer\n"
            ),
            Some(1000)
        );
        assert_eq!(array_limit("MaxArraySize = 0\n"), None);
    }
}
