//! The folder in which a service keeps each of its runs as it finishes.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::folder::{self, Files};
use crate::Result;
use crate::loads::analysis::{Shelf, Solution};
use crate::loads::analysis_of;

pub struct KeptRuns {
    pub folder: PathBuf,
    /// That of the service from which this one was made. What is found there is copied.
    earlier: Option<PathBuf>,
    /// How many have been found or put there.
    count: AtomicUsize,
}

impl KeptRuns {
    pub fn new(folder: PathBuf, earlier: Option<PathBuf>) -> Self {
        Self {
            folder,
            earlier,
            count: AtomicUsize::new(0),
        }
    }

    pub fn count(&self) -> usize {
        self.count.load(Ordering::Relaxed)
    }
}

fn read(run: &Path) -> Option<Box<dyn Solution>> {
    let (record, folder) = folder::read_record(run).ok()?;
    let solution = analysis_of(record.load).read_solution(&folder, &record);
    solution.ok()
}

impl Shelf for KeptRuns {
    fn find(&self, id: &str) -> Option<Box<dyn Solution>> {
        if let Some(solution) = read(&self.folder.join(id)) {
            self.count.fetch_add(1, Ordering::Relaxed);
            return Some(solution);
        }
        let solution = read(&self.earlier.as_ref()?.join(id))?;
        self.keep(id, &*solution).ok()?;
        Some(solution)
    }

    fn keep(&self, id: &str, solution: &dyn Solution) -> Result<()> {
        let record = solution.record()?;
        let place = Files::of(record.load).check(Some(&self.folder.join(id)), "")?;
        folder::write(place, &record, solution)?;
        self.count.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }
}
