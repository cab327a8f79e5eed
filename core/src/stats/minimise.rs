//! Nonlinear least squares within the unit box, for models that are dear to evaluate.
//!
//! It is the method of Levenberg (1944) and Marquardt (1963), in its trust-region form. With the
//! residuals r and their Jacobian J, the step d solves
//!
//! ```text
//! (Jᵀ J + λ I) d = −Jᵀ r        λ is the ridge
//! ```
//!
//! λ is the first of a rising series for which d is no longer than the trust radius. It is never
//! zero, so a direction that the residuals do not feel is left alone. A step that raises the sum of
//! squares is tried again with a smaller radius. The radius may grow after a step that gains over
//! half of what the linear model promised, and otherwise it shrinks.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

const FIRST_RADIUS: f64 = 0.25;
const MOST_TRIALS: usize = 4;
/// The least λ, in units of the sum of squares. It keeps a step from crossing the box for a gain
/// smaller than this.
const LEAST_RIDGE: f64 = 0.05;

/// The residuals at a point; `None` where the model cannot be evaluated.
pub type Residuals<'a, Error> =
    &'a (dyn Fn(&DVector<f64>) -> Result<Option<DVector<f64>>, Error> + Sync);

#[derive(Clone, Copy)]
pub struct Effort {
    /// The step of the finite differences.
    pub difference_step: f64,
    pub most_iterations: usize,
    /// It stops once an iteration gains less than this share of the sum of squares.
    pub tolerance: f64,
}

#[derive(Clone, Debug)]
pub struct Minimum {
    pub point: DVector<f64>,
    /// The sum of squares; infinite if the start cannot be evaluated.
    pub cost: f64,
    /// The Jacobian at the start of the last iteration.
    pub jacobian: Option<DMatrix<f64>>,
}

/// The Jacobian by one-sided differences toward the middle of the box, or else the other way.
fn jacobian<Error: Send>(
    residuals: Residuals<Error>,
    point: &DVector<f64>,
    here: &DVector<f64>,
    difference_step: f64,
) -> Result<DMatrix<f64>, Error> {
    let column = |axis: usize| {
        let inward = difference_step.copysign(0.5 - point[axis]);
        for step in [inward, -inward] {
            let mut moved = point.clone();
            moved[axis] += step;
            if (0.0..=1.0).contains(&moved[axis])
                && let Some(there) = residuals(&moved)?
            {
                return Ok((there - here) / step);
            }
        }
        Ok(DVector::zeros(here.len()))
    };
    let columns: Result<Vec<_>, Error> = (0..point.len()).into_par_iter().map(column).collect();
    Ok(DMatrix::from_columns(&columns?))
}

/// The best step of the linear model that stays in the box. The coordinates that no bound holds
/// move by no more than `radius`.
fn bounded_step(
    jacobian: &DMatrix<f64>,
    here: &DVector<f64>,
    point: &DVector<f64>,
    radius: f64,
) -> DVector<f64> {
    // The Jacobian without the coordinates that are held at a bound, and the moves of those.
    let mut free = jacobian.clone();
    let mut pinned = DVector::zeros(point.len());
    loop {
        let normal = free.tr_mul(&free);
        let descent = -free.tr_mul(&(here + jacobian * &pinned));
        let with_ridge = |ridge: f64| {
            let damped = &normal + DMatrix::from_diagonal_element(point.len(), point.len(), ridge);
            damped.cholesky().map(|factor| factor.solve(&descent))
        };
        let ridges = (0..200).map(|power| LEAST_RIDGE * 1.3_f64.powi(power));
        let step = ridges
            .filter_map(with_ridge)
            .find(|step| step.norm() <= radius);
        let step = step.unwrap_or_else(|| DVector::zeros(point.len())) + &pinned;
        // The coordinate that overshoots most is held at its bound, and the others are solved
        // again.
        let overshoot = |axis: usize| (point[axis] + step[axis] - 0.5).abs() - 0.5;
        let worst = (0..point.len()).max_by(|&a, &b| overshoot(a).total_cmp(&overshoot(b)));
        let Some(axis) = worst.filter(|&axis| overshoot(axis) > 1e-12) else {
            return step;
        };
        pinned[axis] = (point[axis] + step[axis]).clamp(0.0, 1.0) - point[axis];
        free.column_mut(axis).fill(0.0);
    }
}

/// Seeks the least sum of squares, going downhill from `start`.
pub fn minimise<Error: Send>(
    residuals: Residuals<Error>,
    start: DVector<f64>,
    effort: Effort,
) -> Result<Minimum, Error> {
    let mut best = Minimum {
        point: start,
        cost: f64::INFINITY,
        jacobian: None,
    };
    let Some(mut here) = residuals(&best.point)? else {
        return Ok(best);
    };
    best.cost = here.norm_squared();
    let mut radius = FIRST_RADIUS;
    for _ in 0..effort.most_iterations {
        let before = best.cost;
        let slopes = jacobian(residuals, &best.point, &here, effort.difference_step)?;
        for _ in 0..MOST_TRIALS {
            let step = bounded_step(&slopes, &here, &best.point, radius);
            let promised = before - (&here + &slopes * &step).norm_squared();
            if promised <= 0.1 * effort.tolerance * before {
                break;
            }
            let point = (&best.point + &step).map(|coordinate| coordinate.clamp(0.0, 1.0));
            let Some(there) = residuals(&point)?.filter(|there| there.norm_squared() < before)
            else {
                radius = step.norm() / 3.0;
                continue;
            };
            best.point = point;
            best.cost = there.norm_squared();
            here = there;
            radius = if before - best.cost > promised / 2.0 {
                radius.max(2.0 * step.norm())
            } else {
                0.7 * step.norm()
            };
            break;
        }
        best.jacobian = Some(slopes);
        if before - best.cost <= effort.tolerance * before {
            break;
        }
    }
    Ok(best)
}

/// The point `index` of Roberts's additive sequence, which fills a box of any dimension evenly.
pub fn spread_point(index: usize, dimensions: usize) -> DVector<f64> {
    // The positive root of x^(d + 1) = x + 1.
    let root = (0..40).fold(2.0_f64, |x, _| {
        (1.0 + x).powf(1.0 / (dimensions + 1) as f64)
    });
    DVector::from_fn(dimensions, |axis, _| {
        (0.5 + index as f64 / root.powi(axis as i32 + 1)).fract()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const THOROUGH: Effort = Effort {
        difference_step: 1e-7,
        most_iterations: 100,
        tolerance: 1e-9,
    };

    fn minimum(start: &[f64], residuals: impl Fn(&[f64]) -> Vec<f64> + Sync) -> DVector<f64> {
        let residuals = |point: &DVector<f64>| Ok(Some(DVector::from(residuals(point.as_slice()))));
        minimise::<()>(&residuals, DVector::from_column_slice(start), THOROUGH)
            .unwrap()
            .point
    }

    #[test]
    fn rosenbrocks_valley_is_followed_to_its_end() {
        let from_box = |coordinate: f64| 4.0 * coordinate - 2.0;
        let valley = |point: &[f64]| {
            vec![
                10.0 * (from_box(point[1]) - from_box(point[0]).powi(2)),
                1.0 - from_box(point[0]),
            ]
        };
        assert!(
            minimum(&[0.2, 0.75], valley)
                .iter()
                .all(|found| (from_box(*found) - 1.0).abs() < 1e-4)
        );
    }

    #[test]
    fn a_bound_holds_one_coordinate_while_another_makes_up_for_it_and_an_idle_one_stays() {
        let found = minimum(&[0.5, 0.5, 0.3], |point| {
            vec![10.0 * (point[0] - 1.4), 10.0 * (point[0] + point[1] - 1.2)]
        });
        assert!((found - DVector::from(vec![1.0, 0.2, 0.3])).norm() < 1e-4);
    }
}
