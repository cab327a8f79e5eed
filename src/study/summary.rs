//! What a study's cases show together: the spread of life, what moves it, and where it is greatest.

use std::collections::HashSet;

use serde::Serialize;
use serde_json::Value;

use super::case::{self, Case, Status};
use super::design::{Design, Study};
use crate::Result;
use crate::life::{Revision, VERSION};
use crate::regression::select::{fit, share, terms_of};
use crate::regression::terms::{Column, Dataset, Effect, Factor, Transform};
use crate::regression::{Optimum, SavedModel, root_mean_square};

/// What a study's cases show together. Its table `cases` has a row for each.
#[derive(Clone, Debug, Serialize)]
pub struct StudyResult {
    pub(crate) format: u64,
    pub(crate) version: &'static str,
    pub(crate) solver_revision: Revision,
    pub(crate) name: String,
    /// The columns of the table that are varied.
    pub variables: Vec<String>,
    /// The numbers of the cases in which no failure is predicted. They outlast all the others.
    pub never_failing: Vec<usize>,
    pub(crate) spread: Option<Spread>,
    pub(crate) sensitivities: Vec<Sensitivity>,
    pub(crate) surface: Option<Surface>,
    pub(crate) optimum: Option<Confirmed>,
    pub(crate) warnings: Vec<String>,
    /// How many cases this call ran.
    pub cases_run: usize,
    /// How many it found finished.
    pub cases_reused: usize,
    pub(crate) cases: Vec<Case>,
    pub(crate) study: Study,
}

/// A case that never fails counts as the longest lived. A figure is `None` if it depends on how
/// long such a case lasts.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Spread {
    /// Of the cases with a life.
    pub count: usize,
    pub least: f64,
    pub p5: Option<f64>,
    pub median: Option<f64>,
    pub p95: Option<f64>,
    pub greatest: Option<f64>,
    pub mean: Option<f64>,
    pub sd: Option<f64>,
    /// Of the cases with a life.
    #[serde(skip)]
    pub longest_life: f64,
}

/// From a regression of ln(life) on every variable.
#[derive(Clone, Debug, Serialize)]
pub struct Sensitivity {
    pub name: String,
    /// Fitted life at its greatest value over that at its least; for labels, the best over the
    /// worst.
    pub ratio: f64,
    /// The per cent that life changes for one per cent of the variable, at its mean.
    pub elasticity: Option<f64>,
    /// Of the variance of ln(life).
    pub share: f64,
}

#[derive(Clone, Debug, Serialize)]
pub struct Surface {
    /// Life, or its logarithm if that predicts better.
    pub response: String,
    pub coefficients: serde_json::Map<String, Value>,
    pub r_squared: f64,
    /// The RMS of predicted over actual life less one, with each case left out in turn.
    pub cross_validated_error: f64,
    #[serde(skip)]
    pub model: SavedModel,
    /// For each case with a life: that life, and its prediction without it.
    #[serde(skip)]
    pub checks: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Confirmed {
    #[serde(flatten)]
    pub optimum: Optimum,
    /// Of a real run there.
    pub life: Option<f64>,
    pub status: Status,
}

/// As tables show it.
pub fn written(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

impl Spread {
    fn of(mut lives: Vec<f64>, never_failing: usize) -> Option<Self> {
        lives.sort_by(f64::total_cmp);
        let count = lives.len();
        let least = *lives.first()?;
        let quantile = |share: f64| {
            let place = share * (count + never_failing - 1) as f64;
            let (below, above) = (
                lives.get(place as usize)?,
                lives.get(place.ceil() as usize)?,
            );
            Some(below + place.fract() * (above - below))
        };
        let mean = (never_failing == 0).then(|| lives.iter().sum::<f64>() / count as f64);
        let sd = mean.filter(|_| count > 1).map(|mean| {
            (lives.iter().map(|life| (life - mean).powi(2)).sum::<f64>() / (count - 1) as f64)
                .sqrt()
        });
        Some(Self {
            count,
            least,
            p5: quantile(0.05),
            median: quantile(0.5),
            p95: quantile(0.95),
            greatest: quantile(1.0),
            mean,
            sd,
            longest_life: lives[count - 1],
        })
    }
}

/// The cases that have a life, as a table.
struct Evidence {
    data: Dataset,
    lives: Vec<f64>,
    effects: Vec<Effect>,
    /// The variables that cannot show a curvature.
    two_valued: Vec<String>,
}

impl Evidence {
    fn new(study: &Study, cases: &[Case]) -> Result<Self> {
        let cases: Vec<_> = cases.iter().filter(|case| case.life().is_some()).collect();
        let column = |index: usize| {
            let numbers: Option<_> = cases
                .iter()
                .map(|case| case.values[index].as_f64())
                .collect();
            numbers.map_or_else(
                || {
                    Column::Labels(
                        cases
                            .iter()
                            .map(|case| written(&case.values[index]))
                            .collect(),
                    )
                },
                Column::Numbers,
            )
        };
        let data = Dataset(
            study
                .vary
                .iter()
                .enumerate()
                .map(|(index, variable)| (variable.name().into(), column(index)))
                .collect(),
        );
        let count = |index: usize| {
            cases
                .iter()
                .map(|case| written(&case.values[index]))
                .collect::<HashSet<_>>()
                .len()
        };
        let varied: Vec<_> = study
            .vary
            .iter()
            .enumerate()
            .filter(|(index, _)| count(*index) > 1)
            .collect();
        let effects = varied.iter().map(|(_, variable)| {
            Effect::of(
                &data,
                variable.name(),
                if variable.log {
                    Transform::Log
                } else {
                    Transform::Plain
                },
            )
        });
        Ok(Self {
            effects: effects.collect::<Result<_>>()?,
            lives: cases.iter().filter_map(|case| case.life()).collect(),
            two_valued: varied
                .iter()
                .filter(|(index, _)| count(*index) == 2)
                .map(|(_, variable)| variable.name().into())
                .collect(),
            data,
        })
    }

    fn logarithms(&self) -> Vec<f64> {
        self.lives.iter().map(|life| life.ln()).collect()
    }

    fn sensitivities(&self) -> Result<Vec<Sensitivity>> {
        let (response, mut first) = (self.logarithms(), 0);
        let whole = fit(&self.data, &response, &terms_of(&self.effects), None)?;
        let mut found = Vec::new();
        for (index, effect) in self.effects.iter().enumerate() {
            let slopes = &whole.plane.slopes[first..][..effect.terms.len()];
            let width = |values: &[f64]| {
                values.iter().copied().fold(f64::MIN, f64::max)
                    - values.iter().copied().fold(f64::MAX, f64::min)
            };
            let change = if effect.is_numeric() {
                slopes[0] * width(&effect.terms[0].values(&self.data)?)
            } else {
                width(&[slopes, &[0.0]].concat())
            };
            let per_share = if effect.terms[0].0[0].transform == Transform::Log {
                1.0
            } else {
                whole.plane.means[first]
            };
            let share = share(&self.data, &response, &self.effects, &whole, index)?
                .sum_of_squares
                .max(0.0)
                / whole.total_squares.max(f64::MIN_POSITIVE);
            found.push(Sensitivity {
                name: effect.name.clone(),
                ratio: change.exp(),
                elasticity: effect.is_numeric().then(|| slopes[0] * per_share),
                share,
            });
            first += effect.terms.len();
        }
        found.sort_by(|a, b| b.share.total_cmp(&a.share));
        Ok(found)
    }

    fn surface(&self, study: &Study) -> Option<Surface> {
        let life = study.analysis.life_field();
        let mut terms =
            terms_of(&[self.effects.clone(), Effect::second_order(&self.effects)].concat());
        terms.retain(
            |term| !matches!(&term.0[..], [a, b] if a == b && self.two_valued.contains(&a.column)),
        );
        let candidate = |(transform, response): (Transform, Vec<f64>)| {
            let whole = fit(&self.data, &response, &terms, None).ok()?;
            let mut model = SavedModel::new(
                &self.data,
                Factor {
                    column: life.into(),
                    transform,
                },
                terms.clone(),
                &whole,
            )
            .ok()?;
            for variable in study
                .vary
                .iter()
                .filter(|_| study.design == Design::LatinHypercube)
            {
                model
                    .ranges
                    .get_mut(variable.name())
                    .into_iter()
                    .zip(variable.bounds())
                    .for_each(|(range, given)| *range = given);
            }
            let left_out = response
                .iter()
                .zip(whole.left_out_residuals()?)
                .map(|(value, residual)| model.untransformed(value - residual));
            let checks: Vec<_> = self.lives.iter().copied().zip(left_out).collect();
            let slopes = terms
                .iter()
                .zip(&whole.plane.slopes)
                .map(|(term, &slope)| (term.formula(), slope.into()));
            Some(Surface {
                response: model.response.formula(),
                coefficients: [("intercept".into(), whole.plane.intercept.into())]
                    .into_iter()
                    .chain(slopes)
                    .collect(),
                r_squared: whole.r_squared(),
                cross_validated_error: root_mean_square(
                    &checks
                        .iter()
                        .map(|(actual, predicted)| predicted / actual - 1.0)
                        .collect::<Vec<_>>(),
                ),
                model,
                checks,
            })
        };
        let candidates = [
            (Transform::Plain, self.lives.clone()),
            (Transform::Log, self.logarithms()),
        ]
        .into_iter()
        .filter_map(candidate);
        candidates.min_by(|a, b| a.cross_validated_error.total_cmp(&b.cross_validated_error))
    }
}

impl StudyResult {
    /// Without the optimum, which needs one more run.
    pub(crate) fn new(study: Study, cases: Vec<Case>) -> Self {
        let evidence = Evidence::new(&study, &cases).ok();
        let mut warnings = case::warnings(&cases);
        let lasting = cases.iter().filter(|case| case.never_fails());
        let never_failing: Vec<_> = lasting.map(|case| case.number).collect();
        let sensitivities = evidence
            .as_ref()
            .and_then(|evidence| evidence.sensitivities().ok())
            .unwrap_or_default();
        let differs = evidence
            .as_ref()
            .is_some_and(|evidence| evidence.lives.iter().any(|life| *life != evidence.lives[0]));
        let sensitivities = if differs { sensitivities } else { Vec::new() };
        let lives: Vec<_> = cases.iter().filter_map(Case::life).collect();
        if !sensitivities.is_empty() {
            warnings.extend(gaps_in(&sensitivities, &study, &cases));
        }
        // A key that leaves the other lives alone may still decide which cases never fail.
        if never_failing.is_empty() {
            let idle = sensitivities
                .iter()
                .filter(|effect| effect.share < 1e-12 && (effect.ratio - 1.0).abs() < 1e-9);
            warnings.extend(
                idle.map(|effect| format!("{} has no effect on this analysis", effect.name)),
            );
            if !differs && lives.len() > 1 {
                warnings.push(
                    "every case has the same life; check that the varied keys belong to this \
                     analysis"
                        .into(),
                );
            }
        }
        let numeric =
            evidence.filter(|evidence| differs && evidence.effects.iter().all(Effect::is_numeric));
        let surface = numeric
            .as_ref()
            .and_then(|evidence| evidence.surface(&study));
        if numeric.is_some() && surface.is_none() && study.design != Design::List {
            warnings.push(
                "the cases with a life are too few for a quadratic surface that can be checked; \
                 give more levels or samples"
                    .into(),
            );
        }
        Self {
            format: super::design::FORMAT,
            version: VERSION,
            solver_revision: Revision::current(study.analysis),
            name: study.name.clone(),
            variables: study
                .vary
                .iter()
                .map(|variable| variable.name().into())
                .collect(),
            spread: Spread::of(lives, never_failing.len()),
            never_failing,
            sensitivities,
            surface,
            optimum: None,
            warnings,
            cases_run: 0,
            cases_reused: 0,
            cases,
            study,
        }
    }

    /// Scatter within tolerances is no choice of design, so it has none. Nor is there one if a case
    /// never fails, since no place on the surface can be better than that.
    pub(crate) fn proposed_optimum(&self) -> Option<Optimum> {
        let is_complete = self
            .cases
            .iter()
            .all(|case| matches!(case.status, Status::Done | Status::Failed));
        self.surface
            .as_ref()
            .filter(|_| {
                is_complete
                    && self.never_failing.is_empty()
                    && self.study.design != Design::MonteCarlo
            })?
            .model
            .optimum()
    }
}

/// Says what the regressions could not see, because they take only the cases with a life.
fn gaps_in(sensitivities: &[Sensitivity], study: &Study, cases: &[Case]) -> Vec<String> {
    let fitted = cases.iter().filter_map(Case::life).count();
    if fitted == cases.len() {
        return Vec::new();
    }
    let mut warnings = vec![format!(
        "the sensitivities and any surface rest on the {fitted} of {} cases that have a life, and \
         hold only among those",
        cases.len()
    )];
    for (index, variable) in study.vary.iter().enumerate() {
        let varies = cases
            .iter()
            .any(|case| case.values[index] != cases[0].values[index]);
        if varies
            && sensitivities
                .iter()
                .all(|effect| effect.name != variable.name())
        {
            warnings.push(format!(
                "{} has no sensitivity, since only one of its values gives a life; it may matter \
                 most of all",
                variable.name()
            ));
        }
    }
    warnings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cases_that_never_fail_count_as_the_longest_lives() {
        let spread = Spread::of(vec![30.0, 10.0, 20.0], 2).unwrap();
        assert_eq!((spread.least, spread.p5), (10.0, Some(12.0)));
        assert_eq!(spread.median, Some(30.0));
        assert_eq!(
            [spread.p95, spread.greatest, spread.mean, spread.sd],
            [None; 4]
        );
        assert_eq!(Spread::of(vec![10.0, 20.0], 2).unwrap().median, None);
    }
}
