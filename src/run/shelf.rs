//! The folder in which a service keeps each of its runs as it finishes.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::folder::{self, Files};
use crate::Result;
use crate::loads::analysis::{Shelf, Solution};
use crate::loads::analysis_of;

pub struct KeptRuns {
    pub folder: PathBuf,
    /// How many have been found or put there.
    count: AtomicUsize,
}

impl KeptRuns {
    pub fn new(folder: PathBuf) -> Self {
        Self {
            folder,
            count: AtomicUsize::new(0),
        }
    }

    pub fn count(&self) -> usize {
        self.count.load(Ordering::Relaxed)
    }
}

impl Shelf for KeptRuns {
    fn find(&self, id: &str) -> Option<Box<dyn Solution>> {
        let (record, folder) = folder::read_record(&self.folder.join(id)).ok()?;
        let solution = analysis_of(record.load)
            .read_solution(&folder, &record)
            .ok()?;
        self.count.fetch_add(1, Ordering::Relaxed);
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
