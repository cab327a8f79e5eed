//! The likelihood of censored Weibull lives whose scale may follow a covariate x, and its maximum.
//!
//! With the shape β and two further parameters a and b, a part survives to the time t with the
//! chance exp(−H), where H is the cumulative hazard:
//!
//! ```text
//! H(t) = exp(z),    z = β ln t − a − b x,    ln scale = (a + b x) / β
//! ```
//!
//! Each part adds one term to the log-likelihood (Lawless 1982):
//!
//! ```text
//! survived to t                  −H(t)
//! failed at t                    z − H(t) + ln(β / t)
//! failed between t₁ and t₂       −H(t₁) + ln(1 − exp(H(t₁) − H(t₂)))
//! ```
//!
//! Every term is concave in (β, a, b), so Newton's method with step halving finds the maximum
//! whenever there is one. The covariance C of the parameters is the inverse of minus the Hessian
//! there. A figure with the gradient g then has the standard error √(g·C g), by the delta method.

use nalgebra::{Matrix3, Vector3};

use super::{Lifetime, Observation};

const ITERATIONS: usize = 200;
const HALVINGS: usize = 60;
/// A direction whose curvature is less than this share of the greatest is one that the data do not
/// fix.
const FLATTEST: f64 = 1e-11;
/// Keeps eᶻ finite in a trial step.
const LARGEST_Z: f64 = 300.0;

/// Observations that share a value of the covariate.
pub(super) type Group<'a> = (f64, &'a [Observation]);

/// Which parameters are fitted, besides a.
#[derive(Clone, Copy)]
pub(super) enum Unknowns {
    ScaleAtShape(f64),
    Shape,
    ShapeAndSlope,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Maximum {
    /// (β, a, b), with ln t and x measured from `origin`.
    parameters: Vector3<f64>,
    covariance: Matrix3<f64>,
    origin: Origin,
    pub ln_likelihood: f64,
}

/// A value with its standard error, from the observed information.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub value: f64,
    pub error: f64,
}

impl Maximum {
    pub fn shape(&self) -> Estimate {
        self.estimate(self.parameters[0], Vector3::x())
    }

    /// The slope of the logarithm of the scale against the covariate.
    pub fn slope(&self) -> Estimate {
        let shape = self.parameters[0];
        let b = self.parameters[2];
        self.estimate(b / shape, Vector3::new(-b / shape, 0.0, 1.0) / shape)
    }

    /// The logarithm of the time at which the standardised variable reaches `z`; zero gives the
    /// scale.
    pub fn ln_time(&self, covariate: f64, z: f64) -> Estimate {
        let shape = self.parameters[0];
        let x = covariate - self.origin.covariate;
        let ln_time = (z + self.parameters[1] + self.parameters[2] * x) / shape;
        self.estimate(
            self.origin.ln_time + ln_time,
            Vector3::new(-ln_time, 1.0, x) / shape,
        )
    }

    fn estimate(&self, value: f64, gradient: Vector3<f64>) -> Estimate {
        Estimate {
            value,
            error: gradient.dot(&(self.covariance * gradient)).sqrt(),
        }
    }
}

/// Measuring from within the data keeps the Hessian well conditioned.
#[derive(Clone, Copy, Debug)]
struct Origin {
    ln_time: f64,
    covariate: f64,
}

/// The cumulative hazard H at one time.
struct Hazard {
    value: f64,
    /// The gradient of z by (β, a, b).
    z_gradient: Vector3<f64>,
}

impl Hazard {
    fn at(time: f64, covariate: f64, parameters: &Vector3<f64>, origin: Origin) -> Self {
        if time > 0.0 {
            let z_gradient = Vector3::new(
                time.ln() - origin.ln_time,
                -1.0,
                origin.covariate - covariate,
            );
            Self {
                value: z_gradient.dot(parameters).min(LARGEST_Z).exp(),
                z_gradient,
            }
        } else {
            Self {
                value: 0.0,
                z_gradient: Vector3::zeros(),
            }
        }
    }
}

/// The log-likelihood and its derivatives at one point.
#[derive(Default)]
struct Expansion {
    value: f64,
    gradient: Vector3<f64>,
    hessian: Matrix3<f64>,
}

impl Expansion {
    fn at(parameters: Vector3<f64>, groups: &[Group], origin: Origin) -> Self {
        let mut sum = Self::default();
        for (covariate, observations) in groups {
            let hazard = |time: f64| Hazard::at(time, *covariate, &parameters, origin);
            for observation in *observations {
                let count = observation.count as f64;
                match observation.life {
                    Lifetime::Survived(time) => sum.add_survivors(count, hazard(time)),
                    Lifetime::Failed(time) => {
                        sum.add_failures(count, time, hazard(time), &parameters)
                    }
                    Lifetime::Between(passed, failed) => {
                        sum.add_interval(count, hazard(passed), hazard(failed))
                    }
                }
            }
        }
        sum
    }

    fn add_survivors(&mut self, count: f64, hazard: Hazard) {
        // −exp(z) is its own first and second derivative.
        let term = -count * hazard.value;
        self.add(term, term, term, hazard.z_gradient);
    }

    fn add_failures(&mut self, count: f64, time: f64, hazard: Hazard, parameters: &Vector3<f64>) {
        let z = hazard.z_gradient.dot(parameters);
        let shape = parameters[0];
        self.add(
            count * (z - hazard.value),
            count * (1.0 - hazard.value),
            -count * hazard.value,
            hazard.z_gradient,
        );
        self.add(
            count * (shape / time).ln(),
            count / shape,
            -count / (shape * shape),
            Vector3::x(),
        );
    }

    fn add_interval(&mut self, count: f64, early: Hazard, late: Hazard) {
        let ln_survives = early.value - late.value;
        let fails_within = -ln_survives.exp_m1();
        let value = count * (fails_within.ln() - early.value);
        // The derivatives of one part's term by z at each end of the interval.
        let by_early = -early.value / fails_within;
        let by_late = late.value * ln_survives.exp() / fails_within;
        let early_curvature = count * by_early * (1.0 - early.value - by_early);
        let late_curvature = count * by_late * (1.0 - late.value - by_late);
        self.add(value, count * by_early, early_curvature, early.z_gradient);
        self.add(0.0, count * by_late, late_curvature, late.z_gradient);
        let mixed = early.z_gradient * late.z_gradient.transpose()
            + late.z_gradient * early.z_gradient.transpose();
        self.hessian -= count * by_early * by_late * mixed;
    }

    /// Adds a term that depends on the parameters through one linear function of them.
    fn add(&mut self, value: f64, slope: f64, curvature: f64, row: Vector3<f64>) {
        self.value += value;
        self.gradient += slope * row;
        self.hessian += curvature * row * row.transpose();
    }
}

/// `None` if the likelihood has no single finite maximum.
pub(super) fn maximise(groups: &[Group], unknowns: Unknowns) -> Option<Maximum> {
    let observations = || groups.iter().flat_map(|(_, observations)| *observations);
    let failed: u64 = observations().map(Observation::failed).sum();
    if failed == 0 {
        return None;
    }
    let longest = observations()
        .map(|observation| observation.life.time())
        .fold(0.0, f64::max);
    let covariate = groups.iter().map(|group| group.0).sum::<f64>() / groups.len() as f64;
    let origin = Origin {
        ln_time: longest.ln(),
        covariate,
    };
    let (shape, free) = match unknowns {
        Unknowns::ScaleAtShape(shape) => (shape, Vector3::new(0.0, 1.0, 0.0)),
        Unknowns::Shape => (1.0, Vector3::new(1.0, 1.0, 0.0)),
        Unknowns::ShapeAndSlope => (1.0, Vector3::new(1.0, 1.0, 1.0)),
    };
    // The starting value of a is exact for this shape when no failure is an interval.
    let exposure: f64 = observations()
        .map(|one| one.count as f64 * (one.life.time() / longest).powf(shape))
        .sum();
    let mut parameters = Vector3::new(shape, (exposure / failed as f64).ln(), 0.0);
    let mut here = Expansion::at(parameters, groups, origin);
    // A parameter that is held gets a unit row in the information, and so takes no step.
    let keep = Matrix3::from_diagonal(&free);
    let hold = Matrix3::from_diagonal(&free.map(|free| 1.0 - free));
    for _ in 0..ITERATIONS {
        let information = hold - keep * here.hessian * keep;
        let covariance = keep * information.cholesky()?.inverse() * keep;
        let step = covariance * here.gradient;
        if step.norm() < 1e-9 * parameters.norm() {
            let curvatures = information.symmetric_eigenvalues();
            let maximum = Maximum {
                parameters: parameters + step,
                covariance,
                origin,
                ln_likelihood: here.value,
            };
            return (curvatures.min() > FLATTEST * curvatures.max().max(1.0)).then_some(maximum);
        }
        let trials = (0..HALVINGS).map(|halving| parameters + step * 0.5f64.powi(halving as i32));
        let rounding = 1e-12 * (1.0 + here.value.abs());
        (parameters, here) = trials
            .filter(|trial| trial[0] > 0.0)
            .map(|trial| (trial, Expansion::at(trial, groups, origin)))
            .find(|(_, there)| there.value >= here.value - rounding)?;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_derivatives_match_finite_differences() {
        let lives = [
            Lifetime::Failed(3.0),
            Lifetime::Survived(7.0),
            Lifetime::Between(2.0, 5.0),
            Lifetime::Between(0.0, 4.0),
        ];
        let observations = lives.map(|life| Observation { life, count: 2 });
        let groups = [(0.4, &observations[..]), (-1.1, &observations[1..])];
        let at = |parameters| {
            Expansion::at(
                parameters,
                &groups,
                Origin {
                    ln_time: 1.0,
                    covariate: 0.1,
                },
            )
        };
        let parameters = Vector3::new(1.7, 0.6, -0.4);
        for i in 0..3 {
            let (above, below) = (
                at(parameters + Vector3::ith(i, 1e-6)),
                at(parameters - Vector3::ith(i, 1e-6)),
            );
            assert!(((above.value - below.value) / 2e-6 - at(parameters).gradient[i]).abs() < 1e-6);
            assert!(
                ((above.gradient - below.gradient) / 2e-6 - at(parameters).hessian.column(i))
                    .norm()
                    < 1e-6
            );
        }
    }
}
