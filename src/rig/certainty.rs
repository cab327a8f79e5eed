//! How well the measurements fix each value.
//!
//! With the residuals' slopes J and H = JᵀJ, the covariance is H⁻¹ (Σ s² JᵀJ) H⁻¹, summed over the
//! blocks of measurements, each with the variance s² that its own residuals show. The bounds count
//! as one more weak measurement.

use nalgebra::DMatrix;
use solderlife_core::stats::normal_factor;

use super::free::FreeKey;
use super::misfit::{Block, Kind};
use crate::scenario::FittedKey;

pub const CONFIDENCE: f64 = 0.9;
/// These two are shares of the way between a key's bounds.
const AT_BOUND: f64 = 0.002;
const UNDETERMINED_DEVIATION: f64 = 0.3;
/// Two values whose errors are correlated more than this cannot be told apart.
const CONFOUNDED: f64 = 0.95;

/// How many neighbouring residuals amount to one independent one: 1 + 2 Σ ρ², over the correlations
/// at short lags.
fn correlation_length(residuals: &[f64]) -> f64 {
    let at_lag = |lag: usize| {
        residuals
            .iter()
            .zip(&residuals[lag..])
            .map(|(a, b)| a * b)
            .sum::<f64>()
    };
    let total = at_lag(0).max(f64::MIN_POSITIVE);
    1.0 + 2.0
        * (1..residuals.len() / 10)
            .map(|lag| (at_lag(lag) / total).powi(2))
            .sum::<f64>()
}

/// `fitted` is how many of the block's degrees of freedom the fit has used.
fn variance(Block { kind, residuals }: &Block, fitted: f64) -> f64 {
    let law = if *kind == Kind::Lives { 2.0 } else { 0.0 };
    let shown = residuals
        .iter()
        .map(|residual| residual * residual)
        .sum::<f64>()
        / (residuals.len() as f64 - fitted - law).max(1.0);
    // A few numbers can agree by luck, so they are never taken to be better than their weight
    // assumes.
    if *kind == Kind::Curve {
        shown * correlation_length(residuals)
    } else {
        shown.max(1.0)
    }
}

/// Of the shares between the bounds.
pub fn covariance(jacobian: &DMatrix<f64>, blocks: &[Block]) -> Option<DMatrix<f64>> {
    let count = jacobian.ncols();
    let weighed = |variances: &dyn Fn(&Block, &DMatrix<f64>) -> f64| {
        let (mut sum, mut first) = (DMatrix::identity(count, count), 0);
        for block in blocks {
            let rows = jacobian.rows(first, block.residuals.len());
            let normal = rows.tr_mul(&rows);
            sum += &normal * variances(block, &normal);
            first += block.residuals.len();
        }
        sum
    };
    let inverse = weighed(&|_, _| 1.0).cholesky()?.inverse();
    Some(
        &inverse
            * weighed(&|block, normal| variance(block, (&inverse * normal).trace()))
            * &inverse,
    )
}

/// `shares` tell where each value lies between its bounds.
pub fn judge(
    free: &[FreeKey],
    shares: &[f64],
    covariance: Option<&DMatrix<f64>>,
) -> Vec<FittedKey> {
    let judged = |(index, key): (usize, &FreeKey)| {
        let share = shares[index];
        let deviation = covariance.map(|covariance| covariance[(index, index)].sqrt());
        let is_confounded = |other: &usize| {
            let squared = |matrix: &DMatrix<f64>| {
                matrix[(index, *other)].powi(2)
                    / (matrix[(index, index)] * matrix[(*other, *other)])
            };
            *other != index && covariance.is_some_and(|matrix| squared(matrix) > CONFOUNDED.powi(2))
        };
        let ends = |deviation: f64| {
            [-1.0, 1.0]
                .map(|side| key.value_at(share + side * normal_factor(CONFIDENCE) * deviation))
        };
        FittedKey {
            key: key.key.clone(),
            value: key.value_at(share),
            bounds: key.bounds,
            interval: deviation.map(ends),
            at_bound: share.min(1.0 - share) < AT_BOUND,
            undetermined: deviation.is_some_and(|deviation| deviation > UNDETERMINED_DEVIATION),
            confounded_with: (0..free.len())
                .filter(is_confounded)
                .map(|other| free[other].key.clone())
                .collect(),
        }
    };
    free.iter().enumerate().map(judged).collect()
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::SeedableRng;
    use solderlife_core::stats::uniform;

    use super::*;

    #[test]
    fn the_mean_of_white_noise_has_about_its_textbook_variance() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let residuals: Vec<f64> = (0..2000).map(|_| uniform(&mut random) - 0.5).collect();
        let found = covariance(
            &DMatrix::repeat(2000, 1, 1.0),
            &[Block {
                kind: Kind::Curve,
                residuals,
            }],
        )
        .unwrap()[0];
        // Chance correlations add a fifth.
        assert!((1.0..1.35).contains(&(found * 12.0 * 2000.0)), "{found}");
    }

    #[test]
    fn keys_that_act_alike_are_confounded_and_an_idle_one_is_undetermined() {
        let jacobian = DMatrix::from_row_slice(2, 4, &[50.0, 30.0, 0.0, 0.0, 0.0, 0.0, 40.0, 0.0]);
        let covariance = covariance(
            &jacobian,
            &[Block {
                kind: Kind::Frequencies,
                residuals: vec![0.0; 2],
            }],
        );
        let free = ["a", "b", "c", "d"].map(|key| FreeKey {
            key: key.into(),
            bounds: [0.0, 1.0],
        });
        let [a, _, c, d] = &judge(&free, &[0.5, 0.5, 1.0, 0.5], covariance.as_ref())[..] else {
            panic!()
        };
        assert_eq!(
            (&a.confounded_with[..], c.confounded_with.len()),
            (&["b".to_owned()][..], 0)
        );
        assert!(c.at_bound && !c.undetermined && d.undetermined && !d.at_bound);
        assert!((c.interval.unwrap()[0] - (1.0 - 1.645 / 40.0)).abs() < 1e-4);
    }
}
