//! From the wear on every joint to the probability that a part, and the board, has failed.
//!
//! A part fails with its worst joint, as under each load alone. The parts fail independently, so
//! the board's cumulative hazard is the sum of theirs.

use super::solve::PhaseWear;
use crate::life::miner::{Wear, log_hazard};

/// One joint's wear in each phase.
pub fn wears_of(phases: &[PhaseWear], component: usize, joint: usize) -> Vec<Wear> {
    let wear = |phase: &PhaseWear| Wear {
        per_year: phase.per_year[component][joint],
        shape: phase.weibull_shape,
    };
    phases.iter().map(wear).collect()
}

pub fn per_year(wears: &[Wear]) -> f64 {
    wears.iter().map(|wear| wear.per_year).sum()
}

/// One component's joints.
pub struct PartRisk {
    /// The one that is likeliest to have failed at the end of service.
    pub critical: usize,
    pub wears: Vec<Wear>,
    /// Those that may be the worst at some time: that one, the one that is most worn in all, and the
    /// one that is most worn in each phase.
    rivals: Vec<Vec<Wear>>,
}

impl PartRisk {
    pub fn new(phases: &[PhaseWear], component: usize, years: f64) -> Self {
        let count = phases[0].per_year[component].len();
        let joints: Vec<_> = (0..count)
            .map(|joint| wears_of(phases, component, joint))
            .collect();
        let worst = |severity: &dyn Fn(&[Wear]) -> f64| {
            let severities = joints.iter().map(|wears| severity(wears)).enumerate().rev();
            severities
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(0, |(joint, _)| joint)
        };
        let critical = worst(&|wears| log_hazard(wears, years));
        let mut rivals = vec![critical, worst(&per_year)];
        rivals.extend((0..phases.len()).map(|phase| worst(&|wears| wears[phase].per_year)));
        rivals.sort_unstable();
        rivals.dedup();
        Self {
            critical,
            wears: joints[critical].clone(),
            rivals: rivals
                .into_iter()
                .map(|joint| joints[joint].clone())
                .collect(),
        }
    }

    /// The share of N63 that a year uses in its most worn joint.
    pub fn per_year(&self) -> f64 {
        self.rivals
            .iter()
            .map(|wears| per_year(wears))
            .fold(0.0, f64::max)
    }

    pub fn hazard(&self, years: f64) -> f64 {
        let hazards = self
            .rivals
            .iter()
            .map(|wears| log_hazard(wears, years).exp());
        hazards.fold(0.0, f64::max)
    }

    /// The same if a phase never occurred.
    pub fn hazard_without(&self, phase: usize, years: f64) -> f64 {
        let without = |wears: &Vec<Wear>| {
            let others = [&wears[..phase], &wears[phase + 1..]].concat();
            log_hazard(&others, years).exp()
        };
        self.rivals.iter().map(without).fold(0.0, f64::max)
    }

    /// Of the Weibull distribution that has its N63, and its hazard after so many years.
    pub fn shape(&self, years: f64) -> Option<f64> {
        // At N63 itself every shape has the same hazard, so the slope is taken just before it.
        let at_n63 = (self.per_year() * years - 1.0).abs() < 1e-6;
        let years = if at_n63 { 0.999 * years } else { years };
        let shape = self.hazard(years).ln() / (self.per_year() * years).ln();
        Some(shape).filter(|shape| shape.is_finite())
    }
}

/// Some of a board's parts together.
pub struct BoardRisk<'a>(pub Vec<&'a PartRisk>);

impl BoardRisk<'_> {
    pub fn hazard(&self, years: f64) -> f64 {
        self.0.iter().map(|part| part.hazard(years)).sum()
    }

    /// By which this fraction of boards has failed, up to 63 %. `None` if nothing wears them.
    pub fn life(&self, fraction: f64) -> Option<f64> {
        const HALVINGS: usize = 50;
        /// The search spans this many powers of e below the first part's N63.
        const REACH: f64 = 40.0;
        let fastest = self
            .0
            .iter()
            .map(|part| part.per_year())
            .fold(0.0, f64::max);
        let wanted = -(-fraction).ln_1p();
        let mut logs = [-fastest.ln() - REACH, -fastest.ln()];
        for _ in 0..HALVINGS {
            let middle = logs[0].midpoint(logs[1]);
            logs[usize::from(self.hazard(middle.exp()) > wanted)] = middle;
        }
        (fastest > 0.0).then(|| logs[1].exp())
    }
}
