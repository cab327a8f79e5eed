//! The files by which a study and its job arrays know of each other.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::study::store::{Store, read_json};

/// One job array.
#[derive(Serialize, Deserialize)]
pub struct Batch {
    pub format: u64,
    pub name: String,
    /// Of its cases, by array index.
    pub ids: Vec<String>,
    /// Slurm's number for it, once it is submitted.
    pub job: Option<String>,
    /// The cluster that took it, if `sbatch` named one.
    #[serde(default)]
    pub cluster: Option<String>,
}

impl Batch {
    /// Finds the job in the output of `sbatch`, which a site may surround with text of its own.
    pub fn note_submission(&mut self, output: &str) {
        let found = output.lines().rev().find_map(job_in);
        self.job = found.map(|(number, _)| number.into());
        self.cluster = found.and_then(|(_, cluster)| cluster).map(String::from);
    }

    /// What `squeue` and `scancel` know it by.
    pub fn label(&self) -> &str {
        self.job.as_ref().unwrap_or(&self.name)
    }
}

/// The number and the cluster in "12;name", or in "Submitted batch job 12 on cluster name". Either
/// may lack the cluster.
fn job_in(line: &str) -> Option<(&str, Option<&str>)> {
    let line = line.trim();
    let line = line.strip_prefix("Submitted batch job ").unwrap_or(line);
    let parts = line.split_once(';').or(line.split_once(" on cluster "));
    let (number, cluster) = parts.map_or((line, None), |(number, name)| (number, Some(name)));
    let is_job = number.parse::<u64>().is_ok() && cluster.is_none_or(|name| !name.contains(' '));
    is_job.then_some((number, cluster))
}

pub fn batch_file(store: &Store, name: &str) -> PathBuf {
    store.folder.join(format!("slurm/{name}.batch"))
}

pub fn job_file(store: &Store, id: &str) -> PathBuf {
    store.folder.join(format!("slurm/{id}.job"))
}

pub fn batches_in(store: &Store) -> Result<Vec<Batch>> {
    let files = std::fs::read_dir(store.folder.join("slurm"))
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let files = files.filter(|file| file.extension().is_some_and(|kind| kind == "batch"));
    let mut batches = files
        .map(|file| read_json(&file))
        .collect::<Result<Vec<Batch>>>()?;
    // An earlier release kept any banner with the number.
    for batch in &mut batches {
        if let Some(output) = batch.job.clone().filter(|job| job.parse::<u64>().is_err()) {
            batch.note_submission(&output);
        }
    }
    batches.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(batches)
}

#[cfg(test)]
mod tests {
    use super::job_in;

    #[test]
    fn a_job_is_told_from_a_banner() {
        assert_eq!(job_in("12"), Some(("12", None)));
        assert_eq!(job_in("12;west\r"), Some(("12", Some("west"))));
        assert_eq!(
            job_in("Submitted batch job 12 on cluster west"),
            Some(("12", Some("west")))
        );
        for banner in [
            "",
            "Hours left: 12",
            "12 nodes are down",
            "2026; a year of upgrades",
        ] {
            assert_eq!(job_in(banner), None);
        }
    }
}
