//! What Slurm's own commands say about the cluster and about a study's jobs.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use super::batch::Batch;
use super::state::{FORGOTTEN, JobState};
use crate::study::store::Store;
use crate::{Error, Result};

/// What Slurm, this program and Rust's allocator write to a log when memory runs out.
const OUT_OF_MEMORY: [&str; 5] = [
    "oom-kill",
    "oom_kill",
    "memory limit",
    "out of memory",
    "memory allocation of",
];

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

/// A line for each task: its name, its state and the reason for that.
fn listing(batches: &[Batch]) -> Result<String> {
    let names: Vec<_> = batches.iter().map(|batch| batch.name.as_str()).collect();
    let names = format!("--name={}", names.join(","));
    let squeue = |clusters: Option<String>| {
        let flags = [
            "--noheader",
            "--all",
            "--array",
            "--states=all",
            "--format=%j-%K %T %r",
            &names,
        ];
        output(
            "squeue",
            flags
                .map(OsString::from)
                .into_iter()
                .chain(clusters.map(OsString::from)),
        )
    };
    let clusters: BTreeSet<_> = batches
        .iter()
        .filter_map(|batch| batch.cluster.as_deref())
        .collect();
    if clusters.is_empty() {
        return squeue(None);
    }
    // Only a site with a database of accounts can be asked about a cluster by name.
    squeue(Some(format!(
        "--clusters={}",
        Vec::from_iter(clusters).join(",")
    )))
    .or_else(|_| squeue(None))
}

/// Of each case, in the last batch that holds it.
pub fn states_of(store: &Store, batches: &[Batch]) -> Result<BTreeMap<String, JobState>> {
    if batches.is_empty() {
        return Ok(BTreeMap::new());
    }
    let listing = listing(batches)?;
    let listed: BTreeMap<_, _> = listing
        .lines()
        .filter_map(|line| line.trim().split_once(' '))
        .map(|(task, rest)| (task, rest.split_once(' ').unwrap_or((rest, ""))))
        .collect();
    let mut states = BTreeMap::new();
    for batch in batches {
        for (index, id) in batch.ids.iter().enumerate() {
            let task = format!("{}-{index}", batch.name);
            let logged = || logged_state(&store.folder.join(format!("slurm/{task}.log")));
            let (state, reason) = match listed.get(task.as_str()) {
                Some(("FAILED", _)) if logged() == "OUT_OF_MEMORY" => ("OUT_OF_MEMORY", ""),
                Some(&listed) => listed,
                None if store.has(id) => (FORGOTTEN, ""),
                None => (logged(), ""),
            };
            states.insert(id.clone(), JobState::new(state, reason));
        }
    }
    Ok(states)
}

/// Of a task that has ended. One that is cancelled while it waits leaves no log.
fn logged_state(log: &Path) -> &'static str {
    match std::fs::read(log).as_deref().map(String::from_utf8_lossy) {
        Ok(text) if OUT_OF_MEMORY.iter().any(|sign| text.contains(sign)) => "OUT_OF_MEMORY",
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
