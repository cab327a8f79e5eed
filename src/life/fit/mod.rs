//! Fitting C1 and C2 to measured lives.

mod constant;

pub use constant::ConstantLife;
use serde::{Serialize, Serializer};
use solderlife_core::stats::regression::{Estimate, FreeScales, WeibullRegression};
use solderlife_core::stats::{
    Bounds, Lifetime, Line, Spread, log_bounds, normal_factor, student_factor,
};

use super::{Evidence, Measure, PowerLaw, TestedLife};
use crate::measurement::Account;
use crate::{Error, Result};

/// Leaving each out in turn takes time in proportion to the square of their number.
const MOST_COMPONENTS: usize = 1000;
const LEAST_R_SQUARED: f64 = 0.5;
/// A misfit less likely than this to be chance is reported.
const MISFIT_CHANCE: f64 = 0.01;

/// One component of one tested configuration.
#[derive(Clone, Debug)]
pub struct Specimen {
    pub configuration: String,
    pub component: String,
    pub load: f64,
    pub evidence: Evidence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Least squares of ln N63 on ln load.
    LogLog,
    /// The Weibull likelihood of every part's life, survivors included.
    Likelihood,
}

#[derive(Clone, Debug, Serialize)]
pub struct Fit {
    pub criterion: Measure,
    pub method: Method,
    pub c1: f64,
    pub c2: f64,
    /// The same law in the terms of its authors, where those are not C1 and C2.
    #[serde(flatten, serialize_with = "by_key")]
    pub own_constants: Vec<Constant>,
    pub beta: Option<f64>,
    pub confidence: f64,
    pub bounds: FitBounds,
    /// Of ln N63.
    pub r_squared: f64,
    /// Errors are predicted over measured life, less one; these three are the largest in size.
    pub max_error: f64,
    pub max_leave_one_out_error: Option<f64>,
    pub max_leave_configuration_out_error: Option<f64>,
    pub constant: ConstantLife,
    pub points: Vec<FitPoint>,
    pub warnings: Vec<String>,
    /// How each file was read.
    pub read: Vec<Account>,
}

#[derive(Clone, Copy, Debug)]
pub struct Constant {
    /// In JSON.
    pub key: &'static str,
    pub symbol: &'static str,
    pub unit: &'static str,
    pub value: f64,
}

fn by_key<S: Serializer>(
    constants: &[Constant],
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_map(
        constants
            .iter()
            .map(|constant| (constant.key, constant.value)),
    )
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct FitBounds {
    pub c1: Option<Bounds>,
    pub c2: Option<Bounds>,
    pub beta: Option<Bounds>,
}

#[derive(Clone, Debug, Serialize)]
pub struct FitPoint {
    #[serde(flatten)]
    pub tested: TestedLife,
    pub predicted_n63: f64,
    pub error: f64,
    /// By a law fitted without this component.
    pub leave_one_out_error: Option<f64>,
    /// By a law fitted without any component of its configuration.
    pub leave_configuration_out_error: Option<f64>,
}

/// A specimen that bears on the fit.
#[derive(Clone, Copy)]
struct Case<'a> {
    specimen: &'a Specimen,
    n63: Option<f64>,
}

impl Fit {
    /// By likelihood if every specimen has its parts' own lives, and otherwise in log-log.
    pub fn new(specimens: &[Specimen], criterion: Measure, confidence: f64) -> Result<Self> {
        if specimens.len() > MOST_COMPONENTS {
            let problem = format!(
                "{} components are more than the limit of {MOST_COMPONENTS}",
                specimens.len()
            );
            return Err(Error::input("", problem, "calibrate on fewer"));
        }
        let by_parts = specimens
            .iter()
            .filter(|specimen| specimen.evidence.parts().is_some())
            .count();
        let method = if by_parts == specimens.len() {
            Method::Likelihood
        } else {
            Method::LogLog
        };
        let (cases, mut warnings) = usable_cases(specimens, method, criterion);
        if method == Method::LogLog && by_parts > 0 {
            warnings.push(
                "some lives are N63 values, so the others were reduced to N63 for a log-log fit"
                    .into(),
            );
        }
        let logs = logarithms(&cases);
        let law = law_through(&cases, method)
            .filter(|_| Line::fit(&logs).is_some())
            .ok_or_else(|| {
                let problem = format!("these lives fix no law of {}", criterion.name);
                Error::input(
                    "",
                    problem,
                    "give lives that end in failure for two or more components with different \
                     loads",
                )
            })?;
        if law.c2 <= 0.0 {
            let problem = format!(
                "life does not fall as {} rises: C2 would be {:.3}",
                criterion.name, law.c2
            );
            return Err(Error::input(
                "",
                problem,
                "check which life belongs to which load, or try another criterion, with option \
                 `criterion`",
            ));
        }
        let (beta, bounds) = match regression(&cases).filter(|_| method == Method::Likelihood) {
            Some(regression) => {
                warnings.extend(misfit_warning(&regression, &cases));
                (
                    Some(regression.shape().value),
                    wald_bounds(&regression, confidence),
                )
            }
            None => (
                None,
                student_bounds(law, &logs, confidence).unwrap_or_default(),
            ),
        };
        if logs.len() == 2 {
            warnings.push(
                "any law passes through two components, so nothing shows how good this one is"
                    .into(),
            );
        }
        let points = checked_points(&cases, law, method);
        let largest = |error: fn(&FitPoint) -> Option<f64>| {
            points
                .iter()
                .filter_map(error)
                .map(f64::abs)
                .reduce(f64::max)
        };
        let mut fit = Self {
            criterion,
            method,
            c1: law.c1,
            c2: law.c2,
            own_constants: Vec::new(),
            beta,
            confidence,
            bounds,
            r_squared: law.line().r_squared(&logs),
            max_error: largest(|point| Some(point.error)).unwrap_or_default(),
            max_leave_one_out_error: largest(|point| point.leave_one_out_error),
            max_leave_configuration_out_error: largest(|point| point.leave_configuration_out_error),
            constant: ConstantLife::of(
                &points.iter().map(|point| &point.tested).collect::<Vec<_>>(),
            ),
            points,
            warnings,
            read: Vec::new(),
        };
        fit.warnings.extend(fit.weakness());
        Ok(fit)
    }

    /// A warning if the law explains under half of the lives' scatter, or a constant predicts as
    /// well.
    fn weakness(&self) -> Option<String> {
        let tests = [
            ("", Some(self.max_error), Some(self.constant.max_error)),
            (
                " with a component left out",
                self.max_leave_one_out_error,
                self.constant.max_leave_one_out_error,
            ),
            (
                " with a configuration left out",
                self.max_leave_configuration_out_error,
                self.constant.max_leave_configuration_out_error,
            ),
        ];
        let mut errors = tests
            .into_iter()
            .filter_map(|(test, law, constant)| Some((test, law?, constant?)));
        let (verdict, (test, law, constant)) =
            match errors.find(|(_, law, constant)| law >= constant) {
                Some(lost) => ("no better than", lost),
                None if self.r_squared < LEAST_R_SQUARED => (
                    "hardly better than",
                    ("", self.max_error, self.constant.max_error),
                ),
                None => return None,
            };
        Some(format!(
            "the law is {verdict} one constant life: R² is {:.2}, and its worst error{test} is \
             {:.0} % against the constant's {:.0} %",
            self.r_squared,
            100.0 * law,
            100.0 * constant
        ))
    }

    pub fn law(&self) -> PowerLaw {
        PowerLaw {
            c1: self.c1,
            c2: self.c2,
        }
    }

    /// Of the tested loads.
    pub fn range(&self) -> Option<Bounds> {
        let loads = || self.points.iter().map(|point| point.tested.load);
        loads()
            .reduce(f64::min)
            .zip(loads().reduce(f64::max))
            .map(Bounds::from)
    }

    pub fn tested(&self) -> Vec<TestedLife> {
        self.points
            .iter()
            .map(|point| point.tested.clone())
            .collect()
    }
}

/// With a warning for each specimen that is left out.
fn usable_cases(
    specimens: &[Specimen],
    method: Method,
    criterion: Measure,
) -> (Vec<Case<'_>>, Vec<String>) {
    let lives = Evidence::characteristic_lives(
        &specimens
            .iter()
            .map(|one| &one.evidence)
            .collect::<Vec<_>>(),
    );
    let (mut cases, mut warnings) = (Vec::new(), Vec::new());
    for (specimen, life) in specimens.iter().zip(lives) {
        let n63 = if let Lifetime::Failed(n63) = life {
            Some(n63)
        } else {
            None
        };
        let left_out = |reason: &str| {
            format!(
                "{} of {} is left out: {reason}",
                specimen.component, specimen.configuration
            )
        };
        if specimen.load <= 0.0 {
            warnings.push(left_out(&format!(
                "its {} is zero, for which the law gives no life",
                criterion.name
            )));
        } else if n63.is_none() && method == Method::LogLog {
            warnings.push(left_out("only a bound on its N63 is known"));
        } else {
            cases.push(Case { specimen, n63 });
        }
    }
    (cases, warnings)
}

fn logarithms(cases: &[Case]) -> Vec<(f64, f64)> {
    cases
        .iter()
        .filter_map(|case| Some((case.specimen.load.ln(), case.n63?.ln())))
        .collect()
}

fn regression(cases: &[Case]) -> Option<WeibullRegression> {
    let groups = cases
        .iter()
        .map(|case| Some((case.specimen.load.ln(), case.specimen.evidence.parts()?)));
    WeibullRegression::fit(&groups.collect::<Option<Vec<_>>>()?)
}

fn law_through(cases: &[Case], method: Method) -> Option<PowerLaw> {
    let line = match method {
        Method::LogLog => Line::fit(&logarithms(cases))?,
        Method::Likelihood => regression(cases).map(|fit| Line {
            intercept: fit.intercept().value,
            slope: fit.slope().value,
        })?,
    };
    Some(PowerLaw::from_line(line)).filter(|law| {
        cases
            .iter()
            .all(|case| law.n63(case.specimen.load).is_some())
    })
}

fn checked_points(cases: &[Case], law: PowerLaw, method: Method) -> Vec<FitPoint> {
    let law_without = |is_left_out: &dyn Fn(&Specimen) -> bool| {
        law_through(
            &cases
                .iter()
                .filter(|case| !is_left_out(case.specimen))
                .copied()
                .collect::<Vec<_>>(),
            method,
        )
    };
    let point = |&Case { specimen, n63 }: &Case| {
        let Specimen {
            configuration,
            component,
            load,
            ..
        } = specimen.clone();
        let n63 = n63?;
        let error = |law: Option<PowerLaw>| Some(law?.n63(load)? / n63 - 1.0);
        Some(FitPoint {
            predicted_n63: law.n63(load)?,
            error: error(Some(law))?,
            leave_one_out_error: error(law_without(&|other| std::ptr::eq(other, specimen))),
            leave_configuration_out_error: error(law_without(&|other| {
                other.configuration == configuration
            })),
            tested: TestedLife {
                configuration,
                component,
                load,
                n63,
            },
        })
    };
    cases.iter().filter_map(point).collect()
}

fn student_bounds(law: PowerLaw, logs: &[(f64, f64)], confidence: f64) -> Option<FitBounds> {
    let freedom = logs.len().checked_sub(2)?;
    let reach = student_factor(confidence, freedom)?
        * (law.line().residual_sum_of_squares(logs) / freedom as f64).sqrt();
    let spread = Spread::of(logs.iter().map(|point| point.0))?;
    let c2_reach = reach / spread.sum_of_squares.sqrt();
    Some(FitBounds {
        c1: Some(log_bounds(law.c1, reach * spread.leverage(0.0).sqrt())),
        c2: Some([law.c2 - c2_reach, law.c2 + c2_reach]),
        beta: None,
    })
}

fn wald_bounds(regression: &WeibullRegression, confidence: f64) -> FitBounds {
    let reach = |estimate: Estimate| normal_factor(confidence) * estimate.error;
    let intercept = regression.intercept();
    let slope = regression.slope();
    let shape = regression.shape();
    FitBounds {
        c1: Some(log_bounds(intercept.value.exp(), reach(intercept))),
        c2: Some([-slope.value - reach(slope), -slope.value + reach(slope)]),
        beta: Some(log_bounds(shape.value, reach(shape) / shape.value)),
    }
}

fn misfit_warning(regression: &WeibullRegression, cases: &[Case]) -> Option<String> {
    let groups: Vec<_> = cases
        .iter()
        .filter_map(|case| case.specimen.evidence.parts())
        .collect();
    (regression.chance_of_misfit(&FreeScales::fit(&groups))? < MISFIT_CHANCE).then(|| {
        "the components stray from the law by more than their own scatter explains, so the bounds \
         on C1 and C2 are too narrow and the shape is too low; judge the law by its leave-one-out \
         errors"
            .into()
    })
}

#[cfg(test)]
mod tests;
