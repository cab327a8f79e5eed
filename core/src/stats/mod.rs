//! Statistics of lives: regression, and Weibull distributions fitted to censored tests.
//!
//! [`WeibullFit`], [`threshold`] and [`regression`] fit by maximum likelihood, and [`ranks`] fits a
//! probability plot. [`Line`] and [`least_squares`] are linear regressions, whose residuals
//! [`normality`] can test. [`minimise`] fits a nonlinear model.

pub mod least_squares;
mod lifetime;
mod likelihood;
mod line;
pub mod minimise;
pub mod normality;
pub mod ranks;
pub mod regression;
pub mod threshold;
mod weibull;

pub use lifetime::{Lifetime, Observation};
pub use line::{Line, Spread};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::Rng;
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};
pub use weibull::{Weibull, WeibullBounds, WeibullFit};

/// A lower and an upper bound.
pub type Bounds = [f64; 2];

/// The half-width, in standard deviations, of a two-sided normal interval.
pub fn normal_factor(confidence: f64) -> f64 {
    Normal::standard().inverse_cdf((1.0 + confidence) / 2.0)
}

/// The same when the deviation is itself estimated; `None` with no degree of freedom.
pub fn student_factor(confidence: f64, freedom: usize) -> Option<f64> {
    Some(
        StudentsT::new(0.0, 1.0, freedom as f64)
            .ok()?
            .inverse_cdf((1.0 + confidence) / 2.0),
    )
}

/// Bounds that are symmetric on the logarithmic scale.
pub fn log_bounds(value: f64, ln_half_width: f64) -> Bounds {
    [
        value * (-ln_half_width).exp(),
        (value * ln_half_width.exp()).min(f64::MAX),
    ]
}

/// Evenly between zero and one, and never either.
pub fn uniform(random: &mut ChaCha8Rng) -> f64 {
    (f64::from(random.next_u32()) + 0.5) / 2f64.powi(32)
}

/// Where a function with one hump is greatest, by golden section.
fn maximum_between(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    let ratio = (5f64.sqrt() - 1.0) / 2.0;
    let at = |x: f64| (x, function(x));
    // The two inner points, each with the function's value there.
    let mut left = at(high - ratio * (high - low));
    let mut right = at(low + ratio * (high - low));
    for _ in 0..45 {
        if left.1 >= right.1 {
            high = right.0;
            right = left;
            left = at(high - ratio * (high - low));
        } else {
            low = left.0;
            left = right;
            right = at(low + ratio * (high - low));
        }
    }
    (low + high) / 2.0
}
