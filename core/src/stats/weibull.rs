//! The distribution of Weibull (1951), and its two-parameter fit by maximum likelihood.
//!
//! With the scale η, the shape β and the threshold t₀, the fraction that has failed by the time t
//! is
//!
//! ```text
//! F = 1 − exp(−((t − t₀) / η)^β),    so    ln(−ln(1 − F)) = β ln(t − t₀) − β ln η
//! ```
//!
//! `likelihood.rs` gives the likelihood and finds its maximum.

use serde::Serialize;

use super::likelihood::{Maximum, Unknowns, maximise};
use super::{Bounds, Observation, log_bounds, normal_factor};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weibull {
    pub scale: f64,
    pub shape: f64,
    /// The life before which nothing fails; zero in the two-parameter form.
    pub threshold: f64,
}

impl Weibull {
    pub fn new(scale: f64, shape: f64) -> Self {
        Self {
            scale,
            shape,
            threshold: 0.0,
        }
    }

    /// The life by which 63.2 % have failed.
    pub fn n63(&self) -> f64 {
        self.threshold + self.scale
    }

    /// The life by which this fraction has failed: B10 for 0.1.
    pub fn life(&self, fraction: f64) -> f64 {
        self.threshold + self.scale * (standardised(fraction) / self.shape).exp()
    }
}

/// ln(−ln(1 − F)), against which ln t is a straight line.
pub(super) fn standardised(fraction: f64) -> f64 {
    (-(-fraction).ln_1p()).ln()
}

/// Two-sided bounds on a fit's figures.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct WeibullBounds {
    pub n63: Bounds,
    pub beta: Bounds,
    pub b10: Bounds,
    pub b1: Bounds,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threshold: Option<Bounds>,
}

impl WeibullBounds {
    /// `life` bounds the life by which a fraction has failed.
    pub(super) fn new(beta: Bounds, life: impl Fn(f64) -> Bounds) -> Self {
        Self {
            n63: life(-(-1f64).exp_m1()),
            beta,
            b10: life(0.1),
            b1: life(0.01),
            threshold: None,
        }
    }
}

/// A fit by maximum likelihood. Its bounds are Wald's, on the logarithmic scale.
#[derive(Clone, Copy, Debug)]
pub struct WeibullFit(pub(super) Maximum);

impl WeibullFit {
    /// `None` if no finite fit exists, as when nothing failed or every failure is at the longest
    /// time.
    pub fn by_likelihood(observations: &[Observation]) -> Option<Self> {
        maximise(&[(0.0, observations)], Unknowns::Shape)
            .map(Self)
            .filter(|fit| fit.weibull().scale.is_normal())
    }

    pub fn weibull(&self) -> Weibull {
        Weibull::new(self.0.ln_time(0.0, 0.0).value.exp(), self.0.shape().value)
    }

    pub fn bounds(&self, confidence: f64) -> WeibullBounds {
        let errors = normal_factor(confidence);
        WeibullBounds::new(self.shape_within(errors), |fraction| {
            self.life_within(fraction, errors)
        })
    }

    /// Bounds at this many standard errors.
    pub(super) fn shape_within(&self, errors: f64) -> Bounds {
        let shape = self.0.shape();
        log_bounds(shape.value, errors * shape.error / shape.value)
    }

    /// The same, on the life by which `fraction` has failed.
    pub fn life_within(&self, fraction: f64, errors: f64) -> Bounds {
        let ln_life = self.0.ln_time(0.0, standardised(fraction));
        log_bounds(ln_life.value.exp(), errors * ln_life.error)
    }
}

#[cfg(test)]
pub(super) mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::SeedableRng;

    use super::*;
    use crate::stats::Lifetime::{self, *};
    use crate::stats::uniform;

    /// Bounds at 90 % must hold the truth in 85 to 95 % of the synthetic tests that give any, which
    /// most must.
    pub fn assert_coverage(
        truth: Weibull,
        parts: usize,
        end: f64,
        fit: fn(&[Observation]) -> Option<WeibullBounds>,
    ) {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        let life = |time: f64| {
            (
                if time > end {
                    Survived(end)
                } else {
                    Failed(time)
                },
                1,
            )
        };
        let mut test = || {
            counted(
                &(0..parts)
                    .map(|_| life(truth.life(uniform(&mut random))))
                    .collect::<Vec<_>>(),
            )
        };
        let found: Vec<_> = (0..1000).filter_map(|_| fit(&test())).collect();
        let share = |bounds: fn(&WeibullBounds) -> Option<Bounds>, value: f64| {
            let holding = found
                .iter()
                .filter_map(bounds)
                .filter(|[low, high]| (*low..=*high).contains(&value));
            holding.count() as f64 / found.len() as f64
        };
        let mut shares = vec![
            share(|bounds| Some(bounds.n63), truth.n63()),
            share(|bounds| Some(bounds.beta), truth.shape),
            share(|bounds| Some(bounds.b10), truth.life(0.1)),
            share(|bounds| Some(bounds.b1), truth.life(0.01)),
        ];
        shares.extend(
            (truth.threshold > 0.0).then(|| share(|bounds| bounds.threshold, truth.threshold)),
        );
        println!("{} fits of {parts} parts cover {shares:.3?}", found.len());
        assert!(
            found.len() > 900 && shares.iter().all(|share| (0.85..=0.95).contains(share)),
            "{shares:?}"
        );
    }

    pub fn counted(lives: &[(Lifetime, u64)]) -> Vec<Observation> {
        lives
            .iter()
            .map(|&(life, count)| Observation { life, count })
            .collect()
    }

    pub fn failures(times: &[f64]) -> Vec<Observation> {
        times
            .iter()
            .map(|&time| Observation {
                life: Failed(time),
                count: 1,
            })
            .collect()
    }

    /// NIST/SEMATECH e-Handbook of Statistical Methods, section 8.4.1.3.
    pub fn handbook() -> Vec<Observation> {
        let times = [
            54.0, 187.0, 216.0, 240.0, 244.0, 335.0, 361.0, 373.0, 375.0, 386.0,
        ];
        [failures(&times), counted(&[(Survived(500.0), 10)])].concat()
    }

    pub fn assert_near(weibull: Weibull, scale: f64, shape: f64) {
        assert!(
            (weibull.scale / scale - 1.0).abs() < 1e-5
                && (weibull.shape / shape - 1.0).abs() < 1e-5,
            "{weibull:?}"
        );
    }

    #[test]
    fn the_handbooks_censored_test_gives_its_published_fit() {
        assert_near(
            WeibullFit::by_likelihood(&handbook()).unwrap().weibull(),
            606.528,
            1.72080,
        );
    }

    /// The expected values are SciPy's.
    #[test]
    fn a_few_failures_among_many_survivors_still_converge() {
        let observations = [
            failures(&[1.0, 2.0, 3.0, 4.0, 5.0]),
            counted(&[(Survived(6.0), 100)]),
        ]
        .concat();
        assert_near(
            WeibullFit::by_likelihood(&observations).unwrap().weibull(),
            71.8322,
            1.21554,
        );
    }

    #[test]
    fn two_inspections_are_fitted_exactly() {
        let lives = [
            (Between(0.0, 20.0), 2),
            (Between(20.0, 50.0), 5),
            (Survived(50.0), 3),
        ];
        let weibull = WeibullFit::by_likelihood(&counted(&lives))
            .unwrap()
            .weibull();
        assert!((weibull.life(0.2) - 20.0).abs() < 1e-7 && (weibull.life(0.7) - 50.0).abs() < 1e-7);
    }

    #[test]
    fn data_that_fix_no_shape_have_no_fit() {
        for lives in [
            &[(Survived(5.0), 3)][..],
            &[(Failed(9.0), 1)],
            &[(Failed(9.0), 4), (Survived(5.0), 3), (Survived(9.0), 1)],
            &[(Between(10.0, 20.0), 6)],
            &[(Between(10.0, 20.0), 6), (Between(20.0, 30.0), 2)],
            &[(Between(0.0, 50.0), 3), (Survived(50.0), 7)],
            &[(Between(0.0, 50.0), 3)],
        ] {
            assert!(
                WeibullFit::by_likelihood(&counted(lives)).is_none(),
                "{lives:?}"
            );
        }
    }
}
