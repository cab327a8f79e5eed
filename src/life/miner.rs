//! Adds the wear from several loads on one joint.
//!
//! Each load alone gives a Weibull distribution of lives, with its own shape β. If it uses the share
//! d of its N63, the cumulative hazard is H = d^β, and the share 1 − exp(−H) of joints has failed.
//! A joint that is weak under one load is taken to be as weak under the others. So Miner's rule
//! holds at each quantile, and the hazard under all the loads solves
//!
//! ```text
//! Σ d / H^(1/β) = 1
//! ```
//!
//! It is 1 when Σ d = 1, whatever the shapes. With one shape it is that of a Weibull distribution.

/// What one load does to a joint.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wear {
    /// The share of its N63 that a year uses.
    pub per_year: f64,
    pub shape: f64,
}

impl Wear {
    /// Its term of the sum, for ln H.
    fn share(self, years: f64, log_hazard: f64) -> f64 {
        ((self.per_year * years).ln() - log_hazard / self.shape).exp()
    }
}

/// ln H, by Newton's method. The sum's logarithm is convex and falls, so from the greatest single
/// hazard the steps rise to the root.
pub fn log_hazard(wears: &[Wear], years: f64) -> f64 {
    const MOST_STEPS: usize = 50;
    let alone = |wear: &Wear| wear.shape * (wear.per_year * years).ln();
    let mut log_hazard = wears.iter().map(alone).fold(f64::NEG_INFINITY, f64::max);
    for _ in (0..MOST_STEPS).filter(|_| wears.iter().any(|wear| wear.per_year * years > 0.0)) {
        let (mut sum, mut slope) = (0.0, 0.0);
        for wear in wears {
            let share = wear.share(years, log_hazard);
            (sum, slope) = (sum + share, slope + share / wear.shape);
        }
        log_hazard += sum.ln() * sum / slope;
        if sum.ln() < 1e-12 {
            break;
        }
    }
    log_hazard
}

/// Each load's share in the failures by then. They add up to one, unless nothing wears the joint.
pub fn shares(wears: &[Wear], years: f64) -> Vec<f64> {
    let log_hazard = log_hazard(wears, years);
    // `max` turns the share of no wear in none into zero.
    wears
        .iter()
        .map(|wear| wear.share(years, log_hazard).max(0.0))
        .collect()
}

/// The share that has failed at a cumulative hazard.
pub fn probability(hazard: f64) -> f64 {
    -(-hazard).exp_m1()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hazard(wears: &[(f64, f64)], years: f64) -> f64 {
        let wear = |&(per_year, shape)| Wear { per_year, shape };
        log_hazard(&wears.iter().map(wear).collect::<Vec<_>>(), years).exp()
    }

    #[test]
    fn loads_of_one_shape_add_to_a_weibull_distribution() {
        let wears = [(0.02, 3.0), (0.0, 7.0), (0.06, 3.0)];
        assert!((hazard(&wears, 5.0) / 0.4_f64.powi(3) - 1.0).abs() < 1e-10);
        assert_eq!(hazard(&[(0.0, 3.0)], 5.0), 0.0);
    }

    #[test]
    fn shapes_of_one_and_two_give_the_root_of_a_quadratic() {
        // a / H + b / √H = 1.
        let (a, b): (f64, f64) = (0.03, 0.2);
        let root = (b + (b * b + 4.0 * a).sqrt()) / 2.0;
        assert!((hazard(&[(a, 1.0), (b, 2.0)], 1.0) / (root * root) - 1.0).abs() < 1e-10);
        assert!((hazard(&[(0.3, 11.0), (0.7, 2.0)], 1.0) - 1.0).abs() < 1e-10);
    }
}
