//! Several groups of Weibull lives that share one shape.

use statrs::distribution::{ChiSquared, ContinuousCDF};

pub use super::likelihood::Estimate;
use super::likelihood::{Maximum, Unknowns, maximise};
use super::{Observation, Spread, maximum_between};

/// The shapes searched; real lives lie far inside.
const SHAPES: [f64; 2] = [0.1, 100.0];

/// The logarithm of each group's scale is a straight line in the group's covariate.
#[derive(Clone, Copy, Debug)]
pub struct WeibullRegression(Maximum);

impl WeibullRegression {
    /// `None` if no finite fit exists.
    pub fn fit(groups: &[(f64, &[Observation])]) -> Option<Self> {
        Spread::of(groups.iter().map(|group| group.0))?;
        maximise(groups, Unknowns::ShapeAndSlope).map(Self)
    }

    pub fn shape(&self) -> Estimate {
        self.0.shape()
    }

    pub fn slope(&self) -> Estimate {
        self.0.slope()
    }

    /// The logarithm of the scale where the covariate is zero.
    pub fn intercept(&self) -> Estimate {
        self.0.ln_time(0.0, 0.0)
    }

    /// The chance that groups which follow the line would stray as far from it as these: a
    /// likelihood-ratio test against free scales. `None` with too few groups to tell.
    pub fn chance_of_misfit(&self, free: &FreeScales) -> Option<f64> {
        let freedom = free.scales.len().checked_sub(2)?;
        let statistic = 2.0 * (free.ln_likelihood - self.0.ln_likelihood).max(0.0);
        Some(ChiSquared::new(freedom as f64).ok()?.sf(statistic))
    }
}

/// A scale for each group. Sharing the shape gives one even to a group with a single failure.
#[derive(Clone, Debug)]
pub struct FreeScales {
    /// `None` for a group that bounds its scale on one side only, as when nothing failed.
    pub scales: Vec<Option<f64>>,
    ln_likelihood: f64,
}

impl FreeScales {
    pub fn fit(groups: &[&[Observation]]) -> Self {
        let ln_shape = maximum_between(SHAPES[0].ln(), SHAPES[1].ln(), |ln_shape| {
            Self::at_shape(groups, ln_shape.exp())
                .map_or(f64::NEG_INFINITY, |fit| fit.ln_likelihood)
        });
        let nothing = || Self {
            scales: vec![None; groups.len()],
            ln_likelihood: 0.0,
        };
        Self::at_shape(groups, ln_shape.exp()).unwrap_or_else(nothing)
    }

    /// `None` if rounding defeats a group's fit at this shape.
    fn at_shape(groups: &[&[Observation]], shape: f64) -> Option<Self> {
        let mut fit = Self {
            scales: Vec::new(),
            ln_likelihood: 0.0,
        };
        for group in groups {
            // The likelihood of a group that is bounded on one side tends to one.
            let is_bounded = group.iter().any(|one| one.failed() > 0)
                && group.iter().any(|one| one.life.outlived() > 0.0);
            let maximum = if is_bounded {
                Some(maximise(&[(0.0, group)], Unknowns::ScaleAtShape(shape))?)
            } else {
                None
            };
            fit.scales
                .push(maximum.map(|maximum| maximum.ln_time(0.0, 0.0).value.exp()));
            fit.ln_likelihood += maximum.map_or(0.0, |maximum| maximum.ln_likelihood);
        }
        Some(fit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::Lifetime;
    use crate::stats::weibull::tests::{counted, handbook};

    #[test]
    fn a_copy_at_three_times_the_life_has_the_same_shape_and_three_times_the_scale() {
        let tripled = handbook().into_iter().map(|Observation { life, count }| {
            let kind = if life.is_failure() {
                Lifetime::Failed
            } else {
                Lifetime::Survived
            };
            Observation {
                life: kind(3.0 * life.time()),
                count,
            }
        });
        let (first, second) = (handbook(), tripled.collect::<Vec<_>>());
        let line = WeibullRegression::fit(&[(1.0, &first), (3.0, &second)]).unwrap();
        assert!(
            (line.shape().value - 1.72080).abs() < 1e-5
                && (line.slope().value - 3f64.ln() / 2.0).abs() < 1e-9
        );

        let free =
            FreeScales::fit(&[&first, &second, &counted(&[(Lifetime::Survived(9.0), 5)])]).scales;
        assert!(
            (free[0].unwrap() - 606.528).abs() < 1e-2
                && (free[1].unwrap() - 3.0 * 606.528).abs() < 1e-2
        );
        assert_eq!(free[2], None);
    }
}
