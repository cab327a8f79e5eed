//! The energy balance of a run. The table's work should equal the sum of all the other terms.

use std::ops::AddAssign;

/// Energies at one instant, in mJ.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Energies {
    /// The work that the table has done since the start.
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
