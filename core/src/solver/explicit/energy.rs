//! Where the energy and the processor's time have gone.

use std::ops::AddAssign;
use std::time::{Duration, Instant};

/// Energies at one instant, in mJ.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Energies {
    /// Done by the table since the start.
    pub external_work: f64,
    pub damping_loss: f64,
    pub kinetic: f64,
    pub structure: InternalEnergy,
    pub solder: InternalEnergy,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct InternalEnergy {
    pub elastic: f64,
    pub hourglass: f64,
    pub plastic_work: f64,
}

impl InternalEnergy {
    pub fn total(&self) -> f64 {
        self.elastic + self.hourglass + self.plastic_work
    }
}

impl Energies {
    pub fn internal(&self) -> f64 {
        self.structure.total() + self.solder.total()
    }

    /// The energy accounted for, less the work put in.
    pub fn imbalance(&self) -> f64 {
        self.kinetic + self.internal() + self.damping_loss - self.external_work
    }

    /// Keeps the sums over time, and clears what is measured afresh.
    pub(super) fn begin_measuring(&mut self) {
        *self = Self {
            external_work: self.external_work,
            damping_loss: self.damping_loss,
            ..Self::default()
        };
    }
}

impl AddAssign for InternalEnergy {
    fn add_assign(&mut self, other: Self) {
        self.elastic += other.elastic;
        self.hourglass += other.hourglass;
        self.plastic_work += other.plastic_work;
    }
}

impl AddAssign for Energies {
    fn add_assign(&mut self, other: Self) {
        self.external_work += other.external_work;
        self.damping_loss += other.damping_loss;
        self.kinetic += other.kinetic;
        self.structure += other.structure;
        self.solder += other.solder;
    }
}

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
