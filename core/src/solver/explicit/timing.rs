//! The processor's time that each phase of a step has taken.

use std::ops::AddAssign;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug)]
pub enum Phase {
    Solder,
    OtherSolids,
    Shells,
    Ties,
    /// Moving the nodes, and passing forces between parts.
    Update,
    Criteria,
}

/// Time spent in each [`Phase`].
#[derive(Clone, Copy, Debug, Default)]
pub struct PhaseTimes([Duration; 6]);

impl PhaseTimes {
    /// Charges the time since `clock` to a phase, and restarts the clock.
    pub(super) fn charge(&mut self, phase: Phase, clock: &mut Instant) {
        let now = Instant::now();
        self.0[phase as usize] += now - std::mem::replace(clock, now);
    }

    pub fn seconds(&self, phase: Phase) -> f64 {
        self.0[phase as usize].as_secs_f64()
    }

    pub fn total_seconds(&self) -> f64 {
        self.0.iter().sum::<Duration>().as_secs_f64()
    }
}

impl AddAssign for PhaseTimes {
    fn add_assign(&mut self, other: Self) {
        self.0
            .iter_mut()
            .zip(other.0)
            .for_each(|(sum, time)| *sum += time);
    }
}
