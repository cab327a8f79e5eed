//! Fitting a set of effects, choosing among them, and finding their exponents.

use serde::Serialize;
use solderlife_core::stats::least_squares::{Degeneracy, LeastSquares};

use super::terms::{Dataset, Effect, Factor, Term, Transform};
use crate::{Error, Result};

const MOST_TERMS: usize = 200;
/// The chances below which an effect enters, and above which it leaves.
const ENTER: f64 = 0.05;
const LEAVE: f64 = 0.10;

pub fn terms_of(effects: &[Effect]) -> Vec<Term> {
    effects
        .iter()
        .flat_map(|effect| effect.terms.clone())
        .collect()
}

pub fn fit(
    data: &Dataset,
    response: &[f64],
    terms: &[Term],
    components: Option<usize>,
) -> Result<LeastSquares> {
    if terms.len() > MOST_TERMS {
        return Err(Error::input(
            "",
            format!("{} terms are past the limit of {MOST_TERMS}", terms.len()),
            "name fewer with option `predictors`",
        ));
    }
    let columns = terms
        .iter()
        .map(|term| term.values(data))
        .collect::<Result<Vec<_>>>()?;
    LeastSquares::fit(&columns, response, components).map_err(|degeneracy| match degeneracy {
        Degeneracy::TooFewRows => {
            let count = 1 + components.unwrap_or(terms.len());
            let problem = format!(
                "there are more terms than rows allow: {count} coefficients need {} rows, and \
                 there are {}",
                count + 1,
                response.len()
            );
            Error::input(
                "",
                problem,
                "add rows, or name fewer predictors with option `predictors`",
            )
        }
        Degeneracy::Constant(at) => Error::input(
            terms[at].formula(),
            "it is constant",
            "leave it out, with option `predictors`",
        ),
        Degeneracy::Collinear(at) => {
            let remedy =
                "leave one of them out with option `predictors`, or lower option `components`";
            Error::input(
                terms[at].formula(),
                "it is collinear: the terms before it determine it exactly",
                remedy,
            )
        }
    })
}

/// What one effect explains beyond all the others.
#[derive(Clone, Debug, Serialize)]
pub struct Share {
    pub name: String,
    pub freedom: usize,
    pub sum_of_squares: f64,
    pub f: f64,
    pub p_value: f64,
}

/// `whole` is the fit of all the effects.
pub fn share(
    data: &Dataset,
    response: &[f64],
    effects: &[Effect],
    whole: &LeastSquares,
    index: usize,
) -> Result<Share> {
    let others = terms_of(&[&effects[..index], &effects[index + 1..]].concat());
    let sum_of_squares =
        fit(data, response, &others, None)?.residual_squares() - whole.residual_squares();
    let freedom = effects[index].terms.len();
    let (f, p_value) = whole.f_test(sum_of_squares, freedom);
    Ok(Share {
        name: effects[index].name.clone(),
        freedom,
        sum_of_squares,
        f,
        p_value,
    })
}

#[derive(Clone, Debug, Serialize)]
pub struct Step {
    pub effect: String,
    pub entered: bool,
    pub p_value: f64,
}

/// Efroymson's stepwise selection, from no effect. One that cannot be fitted beside the chosen ones
/// never enters.
pub fn stepwise(
    data: &Dataset,
    response: &[f64],
    candidates: &[Effect],
) -> Result<(Vec<Effect>, Vec<Step>)> {
    let mut chosen = Vec::<Effect>::new();
    let mut steps = Vec::new();
    while steps.len() < 4 * candidates.len() {
        let whole = fit(data, response, &terms_of(&chosen), None)?;
        let shares = (0..chosen.len())
            .map(|at| share(data, response, &chosen, &whole, at))
            .collect::<Result<Vec<_>>>()?;
        let weakest = shares
            .iter()
            .enumerate()
            .max_by(|a, b| a.1.p_value.total_cmp(&b.1.p_value));
        if let Some((at, share)) = weakest.filter(|(_, share)| share.p_value > LEAVE) {
            steps.push(Step {
                effect: chosen.remove(at).name,
                entered: false,
                p_value: share.p_value,
            });
            continue;
        }
        let trials = candidates
            .iter()
            .filter(|candidate| !chosen.contains(candidate))
            .filter_map(|candidate| {
                let larger = fit(
                    data,
                    response,
                    &[terms_of(&chosen), candidate.terms.clone()].concat(),
                    None,
                )
                .ok()?;
                Some((
                    candidate,
                    larger.f_test(
                        whole.residual_squares() - larger.residual_squares(),
                        candidate.terms.len(),
                    ),
                ))
            });
        let best = trials.min_by(|(_, a), (_, b)| a.1.total_cmp(&b.1).then(b.0.total_cmp(&a.0)));
        let Some((best, (_, p_value))) = best.filter(|(_, (_, chance))| *chance < ENTER) else {
            break;
        };
        steps.push(Step {
            effect: best.name.clone(),
            entered: true,
            p_value,
        });
        chosen.push(best.clone());
    }
    Ok((
        candidates
            .iter()
            .filter(|effect| chosen.contains(effect))
            .cloned()
            .collect(),
        steps,
    ))
}

/// Box and Tidwell's exponents for these columns, whose effects must be main ones. Each round
/// regresses on x^a ln x too, whose coefficient over that of x^a is the step of a; a step that fits
/// worse is halved.
pub fn box_tidwell(
    data: &Dataset,
    response: &[f64],
    effects: &[Effect],
    columns: &[String],
) -> Result<Vec<f64>> {
    let fixed: Vec<_> = terms_of(effects)
        .into_iter()
        .filter(|term| !columns.contains(&term.0[0].column))
        .collect();
    let powers = |exponents: &[f64]| -> Vec<_> {
        columns
            .iter()
            .zip(exponents)
            .map(|(column, &exponent)| {
                Term(vec![Factor {
                    column: column.clone(),
                    transform: Transform::Power(exponent),
                }])
            })
            .collect()
    };
    let with = |terms: &[Term]| fit(data, response, &[terms, &fixed].concat(), None);
    let mut exponents = vec![1.0; columns.len()];
    for _ in 0..200 {
        let terms = powers(&exponents);
        let count = columns.len();
        let times_log = |term: &Term| {
            Term(vec![
                term.0[0].clone(),
                Factor {
                    transform: Transform::Log,
                    ..term.0[0].clone()
                },
            ])
        };
        let plain = with(&terms)?;
        let extended = with(
            &terms
                .iter()
                .map(times_log)
                .chain(terms.clone())
                .collect::<Vec<_>>(),
        )?;
        let steps: Vec<f64> = (0..count)
            .map(|at| (extended.plane.slopes[at] / plain.plane.slopes[at]).clamp(-2.0, 2.0))
            .collect();
        let mut trials = (0..30).map(|halvings| {
            exponents
                .iter()
                .zip(&steps)
                .map(|(exponent, step)| exponent + step / 2_f64.powi(halvings))
                .collect::<Vec<_>>()
        });
        match trials.find(|trial| {
            with(&powers(trial)).is_ok_and(|fit| fit.residual_squares() < plain.residual_squares())
        }) {
            Some(better) if steps.iter().any(|step| step.abs() > 1e-8) => exponents = better,
            _ => return Ok(exponents),
        }
    }
    Err(Error::Failed(
        "the Box-Tidwell exponents do not settle; try fewer columns at once, or option `log`"
            .into(),
    ))
}
