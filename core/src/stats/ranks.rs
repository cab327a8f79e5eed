//! Plotting positions, and the Weibull fit by regression on them.
//!
//! Of N parts, let n be still working just before a failure. Its rank follows from the last
//! failure's by Johnson's (1964) adjustment for survivors, and gives the fraction F by Benard's
//! approximation (Benard and Bos-Levenbach 1953):
//!
//! ```text
//! rank ← rank + (N + 1 − rank) / (n + 1),    F = (rank − 0.3) / (N + 0.4)
//! ```
//!
//! A straight line through these points then gives the scale η and the shape β:
//!
//! ```text
//! ln(t − t₀) = ln η + ln(−ln(1 − F)) / β
//! ```

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;

use super::weibull::standardised;
use super::{Bounds, Line, Observation, Weibull, WeibullBounds, uniform};

/// Simulated tests behind the bounds.
const TRIALS: usize = 2000;
/// A bound with fewer trials beyond it would be noise.
const FEWEST_BEYOND: usize = 10;
/// With more, simulating takes seconds.
const MOST_FAILURES: usize = 10_000;

struct Ranked {
    time: f64,
    fraction: f64,
    /// The parts still working just before it.
    at_risk: f64,
}

/// Each failure's time and the fraction failed by then, from Johnson's adjusted ranks and Benard's
/// approximation. A failure precedes a survivor of the same time, and an interval counts at its
/// middle.
pub fn plotting_positions(observations: &[Observation]) -> Vec<(f64, f64)> {
    ranked(observations)
        .iter()
        .map(|failure| (failure.time, failure.fraction))
        .collect()
}

fn ranked(observations: &[Observation]) -> Vec<Ranked> {
    let mut sorted = observations.to_vec();
    sorted.sort_by(|a, b| {
        a.life
            .time()
            .total_cmp(&b.life.time())
            .then(b.life.is_failure().cmp(&a.life.is_failure()))
    });
    let total = sorted
        .iter()
        .map(|observation| observation.count)
        .sum::<u64>() as f64;
    let mut remaining = total;
    let mut rank = 0.0;
    let mut positions = Vec::new();
    for observation in sorted {
        for _ in 0..observation.failed() {
            rank += (total + 1.0 - rank) / (remaining + 1.0);
            positions.push(Ranked {
                time: observation.life.time(),
                fraction: (rank - 0.3) / (total + 0.4),
                at_risk: remaining,
            });
            remaining -= 1.0;
        }
        remaining -= observation.survived() as f64;
    }
    positions
}

#[derive(Clone, Copy, Debug)]
pub struct RankFit {
    pub weibull: Weibull,
    pub r_squared: f64,
}

impl RankFit {
    /// Regresses log time, counted from `threshold`, on the standardised rank. Needs failures at
    /// two different times.
    pub fn through(positions: &[(f64, f64)], threshold: f64) -> Option<Self> {
        let points: Vec<_> = positions
            .iter()
            .map(|(time, fraction)| (standardised(*fraction), (time - threshold).ln()))
            .collect();
        let line = Line::fit(&points)
            .filter(|line| line.slope > 1e-9 && line.intercept.exp().is_normal())?;
        let weibull = Weibull {
            scale: line.intercept.exp(),
            shape: line.slope.recip(),
            threshold,
        };
        Some(Self {
            weibull,
            r_squared: line.r_squared(&points),
        })
    }
}

/// Bounds on the two-parameter fit to these observations. The line's errors, measured in its own
/// slope, do not depend on the true distribution, so tests of the standard one show them. Survivors
/// leave those tests at the same places in the order of failures.
pub fn bounds(
    fit: Weibull,
    observations: &[Observation],
    confidence: f64,
) -> Option<WeibullBounds> {
    let failures = ranked(observations);
    let beyond = (TRIALS as f64 * (1.0 - confidence) / 2.0).round() as usize;
    if failures.len() > MOST_FAILURES || beyond < FEWEST_BEYOND {
        return None;
    }
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut points: Vec<_> = failures
        .iter()
        .map(|failure| (standardised(failure.fraction), 0.0))
        .collect();
    let trial = |_| {
        let mut time = 0.0;
        for (point, failure) in points.iter_mut().zip(&failures) {
            // With n parts at risk, the wait for the next failure is exponential with the mean 1 /
            // n.
            time -= uniform(&mut random).ln() / failure.at_risk;
            point.1 = time.ln();
        }
        Line::fit(&points)
    };
    let lines: Vec<_> = (0..TRIALS).map(trial).collect::<Option<_>>()?;
    let central = |figure: &dyn Fn(&Line) -> f64| -> Bounds {
        let mut values: Vec<_> = lines.iter().map(figure).collect();
        values.sort_by(f64::total_cmp);
        [values[beyond - 1], values[TRIALS - beyond].min(f64::MAX)]
    };
    let life = |fraction: f64| {
        central(&|line| {
            fit.scale * ((standardised(fraction) - line.intercept) / (line.slope * fit.shape)).exp()
        })
    };
    Some(WeibullBounds::new(
        central(&|line| fit.shape * line.slope),
        life,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::Lifetime::{Failed, Survived};
    use crate::stats::weibull::tests::{assert_coverage, assert_near, counted, handbook};

    #[test]
    fn a_survivor_widens_the_later_steps_in_rank() {
        let lives = [
            (Survived(10.0), 1),
            (Failed(10.0), 1),
            (Failed(30.0), 1),
            (Failed(20.0), 1),
        ];
        let ranks = plotting_positions(&counted(&lives))
            .into_iter()
            .map(|(_, fraction)| fraction * 4.4 + 0.3);
        assert!(
            ranks
                .zip([1.0, 7.0 / 3.0, 11.0 / 3.0])
                .all(|(rank, expected)| (rank - expected).abs() < 1e-12)
        );
    }

    #[test]
    fn the_bounds_hold_the_truth_as_often_as_they_say() {
        let fit = |parts: &[Observation]| {
            bounds(
                RankFit::through(&plotting_positions(parts), 0.0)?.weibull,
                parts,
                0.9,
            )
        };
        assert_coverage(Weibull::new(100.0, 3.0), 6, f64::INFINITY, fit);
        assert_coverage(Weibull::new(100.0, 3.0), 20, 100.0, fit);
    }

    /// The expected values are NumPy's.
    #[test]
    fn the_handbooks_censored_test_by_rank_regression() {
        assert_near(
            RankFit::through(&plotting_positions(&handbook()), 0.0)
                .unwrap()
                .weibull,
            601.960,
            1.62596,
        );
    }
}
