//! The time and memory that a run will take.

use serde::Serialize;

/// What any run takes beside its solver: to start, and to draw and write its results.
const OTHER_SECONDS: f64 = 0.15;
const OTHER_BYTES: usize = 40_000_000;

/// The cost of one load's run, on the threads and the machine that found it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Forecast {
    /// From the start to the written results. `None` if the run does not fit in memory here.
    pub seconds: Option<f64>,
    /// At the most.
    pub megabytes: f64,
}

impl Forecast {
    /// Of this run and another, one after the other.
    pub(crate) fn then(self, next: Self) -> Self {
        Self {
            seconds: self.seconds.zip(next.seconds).map(|(own, next)| own + next),
            megabytes: self.megabytes.max(next.megabytes),
        }
    }

    pub(crate) fn of_solver(seconds: Option<f64>, bytes: usize) -> Self {
        Self {
            seconds: seconds.map(|seconds| seconds + OTHER_SECONDS),
            megabytes: (bytes + OTHER_BYTES) as f64 / 1e6,
        }
    }
}
