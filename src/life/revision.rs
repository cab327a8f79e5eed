//! The solvers' revisions, by which a stored load is known to be stale.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::lab::Analysis;

/// Counts the changes to one analysis's solver that move its results for the same scenario.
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
    /// This build's. Raise it with any change that moves the analysis's loads.
    pub fn current(analysis: Analysis) -> Self {
        match analysis {
            Analysis::Drop | Analysis::Vibration => Self(2),
            Analysis::Thermal => Self(1),
        }
    }

    /// A warning, unless a stored run of this revision is what this build would give.
    pub fn stale_run(self, analysis: Analysis) -> Option<String> {
        let current = Self::current(analysis);
        (self != current).then(|| {
            format!(
                "these loads are from revision {self} of the solver, and this program has revision {current}, \
                 which gives other loads; solve the scenario again"
            )
        })
    }

    /// A warning, unless a calibration fitted to loads of this revision suits a run of the revision `run`.
    pub fn stale_calibration(self, run: Self) -> Option<String> {
        (self != run).then(|| {
            format!(
                "the calibration was fitted to revision {self} of the solver, and this run is from revision {run}, \
                 so its lives may be far off; solve the tested scenarios with one revision, and calibrate again"
            )
        })
    }
}
