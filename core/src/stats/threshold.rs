//! Three-parameter Weibull fits: the two-parameter fits, searched over a failure-free life.

use super::ranks::RankFit;
use super::{
    Bounds, Lifetime, Observation, Weibull, WeibullBounds, WeibullFit, maximum_between,
    student_factor,
};

/// Trial thresholds. Their distances from the first failure shrink evenly in ratio, down to
/// `CLOSEST` of it.
const TRIALS: usize = 60;
const CLOSEST: f64 = 1e-5;
const FEWEST_FAILURE_TIMES: usize = 3;
const BISECTIONS: usize = 20;
/// Steps across the likely thresholds, for the bounds on the other figures.
const STEPS: usize = 40;

/// The local maximum of the likelihood. `None` if it only grows as the threshold nears the first
/// failure, where it is unbounded (Smith 1985, "Maximum likelihood estimation in a class of
/// nonregular cases").
pub fn by_likelihood(observations: &[Observation]) -> Option<Weibull> {
    let threshold = best_threshold(failed_by(observations).collect(), |at| {
        Some(fit_from(at, observations)?.0.ln_likelihood)
    })?;
    Some(Weibull {
        threshold,
        ..fit_from(threshold, observations)?.weibull()
    })
}

/// Bounds on that maximum. The threshold's bounds are by the ratio of likelihoods. With r failures,
/// and Student's factor t for r − 3 degrees of freedom, a threshold is likely if
///
/// ```text
/// 2 (ln L at the maximum − ln L at that threshold) ≤ r ln(1 + t² / (r − 3))
/// ```
///
/// At each likely threshold, the root of what is left of that allowance is the number of standard
/// errors for Wald's bounds on the other figures. The widest of those bounds count.
pub fn bounds(
    best: Weibull,
    observations: &[Observation],
    confidence: f64,
) -> Option<WeibullBounds> {
    let highest = fit_from(best.threshold, observations)?.0.ln_likelihood;
    let failed: u64 = observations.iter().map(Observation::failed).sum();
    // The limit that is exact for three coefficients under normal errors; χ² is too tight for a
    // lab's sample sizes.
    let freedom = failed.checked_sub(3)? as usize;
    let allowed =
        failed as f64 * (student_factor(confidence, freedom)?.powi(2) / freedom as f64).ln_1p();
    // A likely threshold, with its fit and the number of standard errors that are left.
    let likely = |threshold: f64| {
        let fit = fit_from(threshold, observations)?;
        let left = allowed - 2.0 * (highest - fit.0.ln_likelihood).max(0.0);
        (left >= 0.0).then(|| (threshold, fit, left.sqrt()))
    };
    let first_failure = failed_by(observations).fold(f64::INFINITY, f64::min);
    let trials = (0..=TRIALS).map(|index| trial_threshold(first_failure, index));
    let is_likely = |threshold| likely(threshold).is_some();
    let low = last_inside(
        best.threshold,
        trials.clone().rev().filter(|at| *at < best.threshold),
        is_likely,
    );
    let high = last_inside(
        best.threshold,
        trials.filter(|at| *at > best.threshold),
        is_likely,
    );
    let across = (0..=STEPS).map(|step| low + (high - low) * step as f64 / STEPS as f64);
    let fits: Vec<_> = across.chain([best.threshold]).filter_map(likely).collect();
    let life = |fraction| {
        widest(fits.iter().map(|(threshold, fit, errors)| {
            fit.life_within(fraction, *errors)
                .map(|life| threshold + life)
        }))
    };
    let beta = widest(
        fits.iter()
            .map(|(_, fit, errors)| fit.shape_within(*errors)),
    );
    Some(WeibullBounds {
        threshold: Some([low, high]),
        ..WeibullBounds::new(beta, life)
    })
}

/// Follows the trials from `inside` to the first that is not, and closes in on the edge between
/// them.
fn last_inside(
    mut inside: f64,
    trials: impl Iterator<Item = f64>,
    is_inside: impl Fn(f64) -> bool,
) -> f64 {
    for mut trial in trials {
        if !is_inside(trial) {
            for _ in 0..BISECTIONS {
                let middle = (inside + trial) / 2.0;
                if is_inside(middle) {
                    inside = middle;
                } else {
                    trial = middle;
                }
            }
            break;
        }
        inside = trial;
    }
    inside
}

fn widest(all: impl Iterator<Item = Bounds>) -> Bounds {
    all.fold([f64::MAX, 0.0], |[low, high], bounds| {
        [low.min(bounds[0]), high.max(bounds[1])]
    })
}

fn failed_by(observations: &[Observation]) -> impl Iterator<Item = f64> {
    observations
        .iter()
        .filter_map(|observation| match observation.life {
            Lifetime::Failed(time) | Lifetime::Between(_, time) => Some(time),
            Lifetime::Survived(_) => None,
        })
}

fn trial_threshold(first_failure: f64, index: usize) -> f64 {
    first_failure * (1.0 - CLOSEST.powf(index as f64 / TRIALS as f64))
}

/// The threshold that makes the probability plot straightest.
pub fn by_ranks(positions: &[(f64, f64)]) -> Option<RankFit> {
    let times = positions.iter().map(|position| position.0).collect();
    let threshold = best_threshold(times, |threshold| {
        Some(RankFit::through(positions, threshold)?.r_squared)
    })?;
    RankFit::through(positions, threshold)
}

/// The two-parameter fit to the lives counted from a threshold.
fn fit_from(threshold: f64, observations: &[Observation]) -> Option<WeibullFit> {
    let shift = |life| match life {
        Lifetime::Failed(time) => Lifetime::Failed(time - threshold),
        Lifetime::Survived(time) => Lifetime::Survived((time - threshold).max(0.0)),
        Lifetime::Between(passed, failed) => {
            Lifetime::Between((passed - threshold).max(0.0), failed - threshold)
        }
    };
    let shifted = observations
        .iter()
        .map(|&Observation { life, count }| Observation {
            life: shift(life),
            count,
        });
    WeibullFit::by_likelihood(&shifted.collect::<Vec<_>>())
}

/// The highest local maximum of `merit` from zero up to, but not at, the first failure.
fn best_threshold(mut failure_times: Vec<f64>, merit: impl Fn(f64) -> Option<f64>) -> Option<f64> {
    failure_times.sort_by(f64::total_cmp);
    failure_times.dedup();
    if failure_times.len() < FEWEST_FAILURE_TIMES {
        return None;
    }
    let trial = |index: usize| trial_threshold(failure_times[0], index);
    let merit = |threshold| merit(threshold).unwrap_or(f64::NAN);
    let merits: Vec<_> = (0..=TRIALS).map(|index| merit(trial(index))).collect();
    let is_peak = |&index: &usize| {
        merits[index] >= merits[index.saturating_sub(1)] && merits[index] > merits[index + 1]
    };
    let peak = (0..TRIALS)
        .filter(is_peak)
        .max_by(|a, b| merits[*a].total_cmp(&merits[*b]))?;
    let refined = maximum_between(trial(peak.saturating_sub(1)), trial(peak + 1), merit);
    Some(if merit(refined) > merits[peak] {
        refined
    } else {
        trial(peak)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::weibull::tests::{assert_coverage, failures};

    #[test]
    fn points_on_a_shifted_line_give_back_its_threshold() {
        let truth = Weibull {
            scale: 40.0,
            shape: 1.8,
            threshold: 25.0,
        };
        let fit =
            by_ranks(&[0.1, 0.3, 0.5, 0.7, 0.9].map(|fraction| (truth.life(fraction), fraction)))
                .unwrap()
                .weibull;
        assert!(
            (fit.threshold - 25.0).abs() < 1e-4 && (fit.shape - 1.8).abs() < 1e-5,
            "{fit:?}"
        );
    }

    /// The expected values are from SciPy's `weibull_min.fit`.
    #[test]
    fn the_likelihoods_local_maximum_is_found() {
        let times = [
            33.0, 38.0, 41.0, 44.0, 47.0, 49.0, 52.0, 55.0, 58.0, 61.0, 65.0, 70.0, 76.0, 88.0,
        ];
        let fit = by_likelihood(&failures(&times)).unwrap();
        let ratios = [
            fit.shape / 1.676267,
            fit.threshold / 30.70257,
            fit.scale / 27.68729,
        ];
        assert!(
            ratios.iter().all(|ratio| (ratio - 1.0).abs() < 1e-5),
            "{fit:?}"
        );
    }

    #[test]
    fn the_bounds_hold_the_truth_as_often_as_they_say() {
        let truth = Weibull {
            scale: 40.0,
            shape: 2.5,
            threshold: 25.0,
        };
        let fit = |parts: &[Observation]| bounds(by_likelihood(parts)?, parts, 0.9);
        assert_coverage(truth, 60, 75.0, fit);
        assert_coverage(truth, 20, f64::INFINITY, fit);
    }

    #[test]
    fn an_unbounded_likelihood_gives_no_fit() {
        assert!(by_likelihood(&failures(&[100.0, 100.1, 101.0, 105.0, 130.0, 300.0])).is_none());
    }
}
