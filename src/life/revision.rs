//! The solvers' revisions, by which a stored load is known to be stale.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::load::Load;

/// Counts the changes to one load's solver that move its results for the same scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Revision(pub u32);

/// A file that records none is from the first.
impl Default for Revision {
    fn default() -> Self {
        Self(1)
    }
}

impl fmt::Display for Revision {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Revision {
    /// This build's.
    pub fn current(load: Load) -> Self {
        Self(load.revision())
    }

    /// A warning, unless a stored run of this revision is what this build would give.
    pub fn stale_run(self, load: Load) -> Option<String> {
        let current = Self::current(load);
        (self != current).then(|| {
            format!(
                "these loads are from revision {self} of the solver, and this program has \
                 revision {current}, which gives other loads; solve the scenario again"
            )
        })
    }

    /// Puts [`Self::stale_run`]'s warning first, unless it is there already.
    pub fn warn_if_stale(self, load: Load, warnings: &mut Vec<String>) {
        if let Some(warning) = self
            .stale_run(load)
            .filter(|warning| !warnings.contains(warning))
        {
            warnings.insert(0, warning);
        }
    }

    /// A warning, unless a calibration fitted to loads of this revision suits a run of the revision
    /// `run`.
    pub fn stale_calibration(self, run: Self) -> Option<String> {
        (self != run).then(|| {
            format!(
                "the calibration was fitted to revision {self} of the solver, and this run is \
                 from revision {run}, so its lives may be far off; solve the tested scenarios \
                 with one revision, and calibrate again"
            )
        })
    }
}
