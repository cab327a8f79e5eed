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
    batches.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(batches)
}
