//! A study file, and the cases that it stands for.

use std::path::PathBuf;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use solderlife_core::stats::uniform;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::life::Load;
use crate::wording::quoted;
use crate::{Error, Result};

pub const FORMAT: u64 = 1;
pub const MOST_CASES: usize = 20_000;
const USUAL_LEVELS: usize = 3;
/// The columns of a study's table that follow its variables and its life.
pub const OUTCOMES: [&str; 6] = [
    "component",
    "critical_ball",
    "load",
    "status",
    "reason",
    "id",
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Study {
    /// The version of the file format, which is 1.
    #[schemars(range(min = 1, max = FORMAT))]
    pub format: u64,
    #[serde(default)]
    pub name: String,
    pub notes: Option<String>,
    /// A scenario's file, relative to the study, or a shipped scenario's name.
    pub scenario: PathBuf,
    /// What each case runs: drop, vibration, thermal, bend or life.
    pub analysis: Load,
    /// Keys of the scenario that change for all cases.
    #[serde(default)]
    pub set: Map<String, Value>,
    /// A calibration's file, relative to the study.
    pub calibration: Option<PathBuf>,
    /// For `life`, one such file for each load that has one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub calibrations: Vec<PathBuf>,
    /// The component whose life is studied; whichever fails first if left out.
    pub component: Option<String>,
    #[serde(default)]
    pub design: Design,
    /// The number of cases of a random design.
    #[schemars(range(min = 2, max = MOST_CASES))]
    pub samples: Option<usize>,
    /// Of a random design; 1 if left out.
    #[schemars(range(max = 1e15))]
    pub seed: Option<u64>,
    /// The keys of the scenario that differ between cases.
    #[schemars(length(min = 1, max = 16))]
    pub vary: Vec<Variable>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Design {
    #[default]
    Factorial,
    List,
    LatinHypercube,
    MonteCarlo,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct Variable {
    /// A dotted key of the scenario.
    pub key: String,
    /// Its name in tables and plots; the key if left out.
    pub label: Option<String>,
    /// Give one of `values`, `from` with `to`, `tolerance`, `sd` and `folder`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = MOST_CASES))]
    pub values: Vec<Value>,
    pub from: Option<f64>,
    pub to: Option<f64>,
    /// How many values a factorial design or a list takes from a range; 3 if left out.
    #[schemars(range(min = 2, max = MOST_CASES))]
    pub levels: Option<usize>,
    /// Whether it is spaced, fitted and drawn by its logarithm.
    #[serde(default)]
    pub log: bool,
    /// Whether its values are rounded to whole numbers, as for a count of balls.
    #[serde(default)]
    pub whole: bool,
    /// The middle of a tolerance; the scenario's own value if left out.
    pub nominal: Option<f64>,
    /// Plus or minus, with every value equally likely.
    #[schemars(range(min = 0))]
    pub tolerance: Option<f64>,
    /// The standard deviation of a normal distribution.
    #[schemars(range(min = 0))]
    pub sd: Option<f64>,
    /// Every file in it is a value; relative to the study.
    pub folder: Option<PathBuf>,
}

/// Hides the last digit of binary arithmetic.
fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse().unwrap_or(value)
}

impl Variable {
    pub fn name(&self) -> &str {
        self.label.as_ref().unwrap_or(&self.key)
    }

    fn check(&self, place: &str, life: &str) -> Result<()> {
        let is_taken = OUTCOMES
            .iter()
            .chain(&["case", life])
            .any(|taken| taken.eq_ignore_ascii_case(self.name()));
        let forms = [
            !self.values.is_empty(),
            self.from.or(self.to).is_some(),
            self.tolerance.is_some(),
            self.sd.is_some(),
        ];
        let (problem, remedy) = match (self.from, self.to) {
            _ if forms.iter().filter(|given| **given).count() != 1 => (
                "it needs one kind of variation",
                "give one of `values`, `from` with `to`, `tolerance`, `sd` and `folder`",
            ),
            (from, to) if forms[1] && !from.zip(to).is_some_and(|(from, to)| from < to) => {
                ("its range is empty", "give `from`, and a greater `to`")
            }
            _ if self.log
                && !(self.from.is_some_and(|from| from > 0.0)
                    || (forms[0]
                        && self.values.iter().all(|value| value.as_f64() > Some(0.0)))) =>
            {
                (
                    "it has no logarithm",
                    "give a positive range or positive values, or remove `log`",
                )
            }
            _ if (forms[2] || forms[3]) && self.nominal.is_none() => (
                "the scenario has no number at this key",
                "correct the key, or give `nominal`",
            ),
            _ if !self.name().starts_with(char::is_alphabetic) || is_taken => (
                "its label cannot head a column",
                "begin it with a letter, and avoid the table's own headings",
            ),
            _ => return Ok(()),
        };
        Err(Error::input(
            place,
            format!("{}: {problem}", quoted(&self.key)),
            remedy,
        ))
    }

    /// The value below which this share of its distribution lies.
    fn quantile(&self, share: f64) -> Value {
        let nominal = self.nominal.unwrap_or_default();
        let number = match (self.from.zip(self.to), self.tolerance, self.sd) {
            (Some((from, to)), ..) if self.log => from * (to / from).powf(share),
            (Some((from, to)), ..) => from + share * (to - from),
            (_, Some(tolerance), _) => nominal + tolerance * (2.0 * share - 1.0),
            (.., Some(sd)) => nominal + sd * Normal::standard().inverse_cdf(share),
            _ => {
                return self.values
                    [((share * self.values.len() as f64) as usize).min(self.values.len() - 1)]
                .clone();
            }
        };
        self.value_near(number)
    }

    pub fn value_near(&self, number: f64) -> Value {
        if self.whole {
            (number.round() as i64).into()
        } else {
            tidy(number).into()
        }
    }

    /// Those that the study sets for it, if it is a range or a tolerance.
    pub fn bounds(&self) -> Option<[f64; 2]> {
        let about = self
            .nominal
            .zip(self.tolerance)
            .map(|(nominal, tolerance)| [nominal - tolerance, nominal + tolerance]);
        self.from.zip(self.to).map(Into::into).or(about)
    }

    /// For a design that is not random. A normal distribution gives the middles of equally likely
    /// slices.
    fn levels(&self) -> Vec<Value> {
        let count = self.levels.unwrap_or(USUAL_LEVELS);
        let share = |level: usize| {
            if self.sd.is_some() {
                (level as f64 + 0.5) / count as f64
            } else {
                level as f64 / (count - 1) as f64
            }
        };
        if self.values.is_empty() {
            (0..count)
                .map(|level| self.quantile(share(level)))
                .collect()
        } else {
            self.values.clone()
        }
    }
}

impl Study {
    /// For each case, a value for each variable. Folders must have become values, and nominal
    /// values be known.
    pub fn cases(&self) -> Result<Vec<Vec<Value>>> {
        for (index, variable) in self.vary.iter().enumerate() {
            variable.check(&format!("vary.{index}"), self.analysis.life_field())?;
            // A later value would replace an earlier one.
            let replaces = |other: &Variable| {
                format!("{}.", other.key).starts_with(&format!("{}.", variable.key))
            };
            if self.vary[..index]
                .iter()
                .any(|other| replaces(other) || other.name() == variable.name())
            {
                return Err(Error::input(
                    format!("vary.{index}"),
                    format!("{} is varied twice", quoted(variable.name())),
                    "remove one",
                ));
            }
        }
        let levels: Vec<_> = self.vary.iter().map(Variable::levels).collect();
        match (self.design, self.samples) {
            (Design::Factorial, None) => factorial(&levels),
            (Design::List, None) if levels.iter().all(|values| values.len() == levels[0].len()) => {
                Ok(transposed(&levels))
            }
            (Design::List, None) => Err(Error::input(
                "vary",
                "a list takes the keys' values side by side, and their counts differ",
                "give each as many",
            )),
            (Design::LatinHypercube | Design::MonteCarlo, Some(samples)) => {
                Ok(self.sampled(samples))
            }
            _ => Err(Error::input(
                "samples",
                "a random design needs it, and no other takes it",
                "give `samples` with `latin-hypercube` or `monte-carlo`",
            )),
        }
    }

    /// Each variable has a stream of its own, so that more samples of Monte Carlo keep the earlier
    /// ones.
    fn sampled(&self, samples: usize) -> Vec<Vec<Value>> {
        let column = |(stream, variable): (u64, &Variable)| {
            let mut random = ChaCha8Rng::seed_from_u64(self.seed.unwrap_or(1));
            random.set_stream(stream);
            let mut shares: Vec<f64> = (0..samples).map(|_| uniform(&mut random)).collect();
            if self.design == Design::LatinHypercube {
                let mut slices: Vec<_> = (0..samples)
                    .map(|slice| (random.next_u64(), slice))
                    .collect();
                slices.sort_unstable();
                shares
                    .iter_mut()
                    .zip(slices)
                    .for_each(|(share, (_, slice))| {
                        *share = (slice as f64 + *share) / samples as f64
                    });
            }
            shares
                .into_iter()
                .map(|share| variable.quantile(share))
                .collect()
        };
        transposed(&(0..).zip(&self.vary).map(column).collect::<Vec<_>>())
    }
}

fn transposed(columns: &[Vec<Value>]) -> Vec<Vec<Value>> {
    (0..columns[0].len())
        .map(|row| columns.iter().map(|column| column[row].clone()).collect())
        .collect()
}

/// The last variable changes fastest.
fn factorial(levels: &[Vec<Value>]) -> Result<Vec<Vec<Value>>> {
    let count: f64 = levels.iter().map(|values| values.len() as f64).product();
    if count > MOST_CASES as f64 {
        return Err(Error::input(
            "vary",
            format!("{count} cases are past the limit of {MOST_CASES}"),
            "take fewer levels, or a `latin-hypercube`",
        ));
    }
    let extended = |cases: Vec<Vec<Value>>, values: &Vec<Value>| {
        cases
            .iter()
            .flat_map(|case| {
                values
                    .iter()
                    .map(|value| [&case[..], std::slice::from_ref(value)].concat())
            })
            .collect()
    };
    Ok(levels.iter().fold(vec![Vec::new()], extended))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn cases(design: &str, samples: Option<usize>, vary: Value) -> Vec<Vec<Value>> {
        let study = json!({"format": 1, "scenario": "", "analysis": "drop", "design": design, "samples": samples, "vary": vary});
        serde_json::from_value::<Study>(study)
            .unwrap()
            .cases()
            .unwrap()
    }

    #[test]
    fn a_factorial_design_has_every_combination_and_a_list_has_pairs() {
        let vary = json!([{"key": "a", "values": ["x", "y"]}, {"key": "b", "from": 1, "to": 100, "levels": 2, "log": true}]);
        assert_eq!(
            json!(cases("factorial", None, vary.clone())),
            json!([["x", 1.0], ["x", 100.0], ["y", 1.0], ["y", 100.0]])
        );
        assert_eq!(
            json!(cases("list", None, vary)),
            json!([["x", 1.0], ["y", 100.0]])
        );
    }

    #[test]
    fn a_latin_hypercube_has_one_case_in_each_slice_of_each_key() {
        let all = cases(
            "latin-hypercube",
            Some(10),
            json!([{"key": "a", "from": 0, "to": 10}, {"key": "b", "nominal": 5, "tolerance": 5}]),
        );
        let slices = |key: usize| {
            all.iter()
                .map(|case| case[key].as_f64().unwrap() as usize)
                .collect::<Vec<_>>()
        };
        assert_ne!(slices(0), slices(1));
        for mut slices in [slices(0), slices(1)] {
            slices.sort_unstable();
            assert_eq!(slices, Vec::from_iter(0..10));
        }
    }

    #[test]
    fn monte_carlo_has_its_mean_and_deviation_and_keeps_its_first_cases() {
        let sample = |count| {
            cases(
                "monte-carlo",
                Some(count),
                json!([{"key": "a", "nominal": 7, "sd": 2}]),
            )
        };
        let all = sample(10_000);
        let mean = |power: i32| {
            sample(10_000)
                .iter()
                .map(|case| (case[0].as_f64().unwrap() - 7.0).powi(power))
                .sum::<f64>()
                / 1e4
        };
        // Three standard errors.
        assert!(mean(1).abs() < 0.06 && (mean(2) - 4.0).abs() < 0.17);
        assert_eq!(sample(5), all[..5]);
    }
}
