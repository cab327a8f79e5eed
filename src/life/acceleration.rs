//! Ratios of thermal-cycling life between two conditions or designs, by laws that are linear in ln(life).

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_4;

use serde::{Deserialize, Serialize};

use super::model::terms::{Column, Dataset, Term};
use super::model::{Regression, SavedModel, Specification};
use crate::scenario::wording::{quoted, suggestion};
use crate::{Error, Result};
use solderlife_core::solver::implicit::ZERO_CELSIUS;
use solderlife_core::stats::Bounds;

/// What a condition or a design may state.
pub const KEYS: [&str; 14] = [
    "low_c",
    "high_c",
    "range_k",
    "period_min",
    "cycles_per_day",
    "dwell_min",
    "cte_mismatch_ppm_k",
    "dnp_mm",
    "standoff_mm",
    "pad_diameter_mm",
    "ball_volume_mm3",
    "die_mm",
    "body_mm",
    "balls",
];
/// It alone enters a law as it is, and not by its logarithm.
const INVERSE_PEAK: &str = "inverse_peak_k";
/// What Shirgaokar's data on plastic ball grid arrays cover: his Tables 3.1 and 3.2.
const HIS_RANGES: [(&str, Bounds); 6] = [
    ("range_k", [80.0, 180.0]),
    ("die_mm", [4.0, 24.0]),
    ("body_mm", [7.0, 31.0]),
    ("die_to_body", [1.0 / 3.94, 1.0]),
    ("balls", [49.0, 900.0]),
    ("high_c", [60.0, 125.0]),
];
/// He states no range for these, so two designs may differ in them by no more than the ratio.
const HIS_OTHER_KEYS: ([&str; 5], f64) =
    (["pad_diameter_mm", "ball_volume_mm3", "standoff_mm", "dnp_mm", "cte_mismatch_ppm_k"], 1.25);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    /// From the cycle's range, frequency and peak temperature
    NorrisLandzberg,
    /// From the cycle's range, the mismatch in expansion and the joint's shape
    Goldmann,
}

/// Values by their keys.
pub type Condition = BTreeMap<String, f64>;

/// A stated key, or what follows from several.
fn quantity(name: &str, given: &dyn Fn(&str) -> Option<f64>) -> Option<f64> {
    given(name).or_else(|| match name {
        "range_k" => Some(given("high_c")? - given("low_c")?),
        "cycles_per_day" => Some(1440.0 / given("period_min")?),
        INVERSE_PEAK => Some(1.0 / (given("high_c")? + ZERO_CELSIUS)),
        "shape_factor" => {
            Some(FRAC_PI_4 * given("pad_diameter_mm")?.powi(2) * given("standoff_mm")? / given("ball_volume_mm3")?)
        }
        "die_to_body" => Some(given("die_mm")? / given("body_mm")?),
        _ => None,
    })
}

/// The keys from which a quantity follows.
fn sources(name: &str) -> Vec<&str> {
    match name {
        "range_k" => vec!["low_c", "high_c"],
        "cycles_per_day" => vec!["period_min"],
        INVERSE_PEAK => vec!["high_c"],
        "shape_factor" => vec!["pad_diameter_mm", "standoff_mm", "ball_volume_mm3"],
        "die_to_body" => vec!["die_mm", "body_mm"],
        _ => vec![name],
    }
}

impl Form {
    /// Each with the name of its constant, and that constant's sign against the coefficient.
    fn quantities(self) -> &'static [(&'static str, &'static str, f64)] {
        match self {
            Self::NorrisLandzberg => &[
                ("range_k", "range_exponent", -1.0),
                ("cycles_per_day", "frequency_exponent", 1.0),
                (INVERSE_PEAK, "activation_k", 1.0),
            ],
            Self::Goldmann => &[
                ("cte_mismatch_ppm_k", "mismatch_exponent", 1.0),
                ("dnp_mm", "dnp_exponent", 1.0),
                ("range_k", "range_exponent", 1.0),
                ("shape_factor", "shape_exponent", 1.0),
                ("standoff_mm", "standoff_exponent", 1.0),
            ],
        }
    }

    /// Adds a column for each of its quantities.
    pub fn derive(self, data: &mut Dataset) -> Result<()> {
        for &(name, ..) in self.quantities() {
            let values: Option<Vec<f64>> =
                (0..data.rows()).map(|row| quantity(name, &|key| Some(data.numbers(key).ok()?[row]))).collect();
            let lacking = || {
                Error::input(
                    "header",
                    format!("this law needs {name}"),
                    format!("add the columns {}", sources(name).join(", ")),
                )
            };
            let column = Column::Numbers(values.ok_or_else(lacking)?);
            data.0.retain(|(known, _)| known != name);
            data.0.push((name.into(), column));
        }
        Ok(())
    }

    /// The specification's own predictors, such as the package, stand beside the law's.
    pub fn fit(self, mut data: Dataset, mut asked: Specification) -> Result<Regression> {
        self.derive(&mut data)?;
        let names = || self.quantities().iter().map(|quantity| quantity.0.to_owned());
        asked.predictors.splice(..0, names());
        asked.logarithmic.extend(names().filter(|name| name != INVERSE_PEAK).chain([asked.response.clone()]));
        let mut regression = Regression::new(&data, &asked)?;
        let constant = |&(name, constant, sign): &(_, _, f64)| {
            Some((constant, sign * regression.terms.iter().find(|term| term.name == name)?.coefficient))
        };
        regression.constants = self.quantities().iter().filter_map(constant).collect();
        regression.model.form = Some(self);
        Ok(regression)
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Law {
    pub source: String,
    /// Of ln(life), by quantity.
    pub coefficients: BTreeMap<String, f64>,
    /// Those that its data cover.
    #[serde(skip)]
    ranges: BTreeMap<String, Bounds>,
    #[serde(skip)]
    is_shirgaokars: bool,
}

/// A name, the law's form if it has one, the source, and the coefficients.
type Published = (&'static str, Option<Form>, &'static str, &'static [(&'static str, f64)]);

const fn goldmann([mismatch, dnp, range, shape, standoff]: [f64; 5]) -> [(&'static str, f64); 5] {
    [
        ("cte_mismatch_ppm_k", mismatch),
        ("dnp_mm", dnp),
        ("range_k", range),
        ("shape_factor", shape),
        ("standoff_mm", standoff),
    ]
}

const PUBLISHED: [Published; 7] = [
    (
        "tin-lead",
        Some(Form::NorrisLandzberg),
        "Norris and Landzberg, for tin-lead",
        &[("range_k", -1.9), ("cycles_per_day", 1.0 / 3.0), (INVERSE_PEAK, 1414.0)],
    ),
    (
        "sac-pan",
        Some(Form::NorrisLandzberg),
        "Pan, for SAC",
        &[("range_k", -2.65), ("dwell_min", -0.136), (INVERSE_PEAK, 2185.0)],
    ),
    (
        "sac305",
        Some(Form::NorrisLandzberg),
        "Shirgaokar (2009), equation 8.6",
        &[("range_k", -2.31), ("cycles_per_day", 0.3), (INVERSE_PEAK, 4562.0)],
    ),
    ("tin-lead", Some(Form::Goldmann), "Goldmann, for 5Sn95Pb", &goldmann([-1.9, -1.9, -1.9, 3.275, 1.9])),
    (
        "copper-core",
        Some(Form::Goldmann),
        "Shirgaokar (2009), Table 9.3",
        &goldmann([-1.3721, -0.3705, -1.56, 0.0495, 0.4121]),
    ),
    (
        "no-core",
        Some(Form::Goldmann),
        "Shirgaokar (2009), Table 9.6",
        &goldmann([-1.2825, -1.2119, -1.5592, -0.3733, 0.3109]),
    ),
    (
        "log-linear",
        None,
        "Shirgaokar (2009), Table 6.3",
        // His term in the die's area is twice as much in its side.
        &[
            ("die_mm", -2.46),
            ("die_to_body", 0.038),
            ("balls", 0.095),
            ("pad_diameter_mm", 6.54),
            ("range_k", -1.79),
            ("ball_volume_mm3", -0.38),
        ],
    ),
];

#[derive(Clone, Debug, Serialize)]
pub struct Estimate {
    pub format: u64,
    /// The second life over the first.
    pub acceleration_factor: f64,
    /// What each quantity contributes; their product is the whole.
    pub factors: BTreeMap<String, f64>,
    pub field_life_cycles: Option<f64>,
    pub field_life_years: Option<f64>,
    pub law: Law,
    pub warnings: Vec<String>,
}

impl Law {
    /// Without a form, the choice is among Shirgaokar's regressions on design. Without a name, it is the usual one.
    pub fn published(form: Option<Form>, name: Option<&str>) -> Result<Self> {
        let is_his = |entry: &Published| entry.2.starts_with("Shirgaokar");
        let is_offered = |entry: &&Published| {
            if form.is_some() { entry.1 == form } else { is_his(entry) && entry.1 != Some(Form::NorrisLandzberg) }
        };
        let (offered, name) = (
            PUBLISHED.iter().filter(is_offered),
            name.unwrap_or(if form.is_some() { "tin-lead" } else { "log-linear" }),
        );
        let entry = offered.clone().find(|entry| entry.0.eq_ignore_ascii_case(name)).ok_or_else(|| {
            Error::input(
                "--constants",
                format!("{} is neither a file nor a published set", quoted(name)),
                suggestion(name, offered.map(|entry| entry.0)),
            )
        })?;
        let ranges =
            HIS_RANGES.into_iter().filter(|_| is_his(entry)).map(|(name, range)| (name.into(), range)).collect();
        Ok(Self {
            source: entry.2.into(),
            coefficients: entry.3.iter().map(|&(name, value)| (name.into(), value)).collect(),
            ranges,
            is_shirgaokars: is_his(entry),
        })
    }

    pub fn fitted(model: &SavedModel, form: Form, source: String) -> Result<Self> {
        let is_own = |name: &String| form.quantities().iter().any(|quantity| quantity.0 == name);
        // A label's term cancels between two conditions of one design.
        let is_foreign =
            |term: &Term| term.0.len() > 1 || !(is_own(&term.name()) || model.levels.contains_key(&term.0[0].column));
        if model.form != Some(form) || model.terms.iter().any(is_foreign) {
            return Err(Error::input(
                source,
                "this model is not of that law",
                "fit one with `regress --form` and no further numbers as predictors, or use `predict`",
            ));
        }
        let coefficients = model
            .terms
            .iter()
            .map(|term| term.name())
            .zip(model.plane.slopes.iter().copied())
            .filter(|(name, _)| is_own(name));
        Ok(Self { source, coefficients: coefficients.collect(), ranges: model.ranges.clone(), is_shirgaokars: false })
    }

    pub fn uses(&self, key: &str) -> bool {
        ["period_min", "cycles_per_day"].contains(&key)
            || self.coefficients.keys().any(|name| name == key || sources(name).contains(&key))
    }

    /// Where either condition lies outside the law's data.
    pub fn departures(&self, conditions: [&Condition; 2]) -> Vec<String> {
        let outside = |(name, &[low, high]): (&String, &Bounds)| {
            let mut values =
                conditions.iter().filter_map(|condition| quantity(name, &|key| condition.get(key).copied()));
            let value = values.find(|value| !(low..=high).contains(value))?;
            let (name, figures) = match name.as_str() {
                INVERSE_PEAK => ("high_c", [value, high, low].map(|inverse| 1.0 / inverse - ZERO_CELSIUS)),
                name => (name, [value, low, high]),
            };
            let [value, low, high] = figures.map(|figure| (1e3 * figure).round() / 1e3);
            Some(format!("{name} is {value}, outside the {low} to {high} of the data behind these constants"))
        };
        let (keys, most) = HIS_OTHER_KEYS;
        let far_apart = |key: &&str| {
            let ratio = conditions[1].get(*key)? / conditions[0].get(*key)?;
            (self.is_shirgaokars && self.uses(key) && ratio.max(1.0 / ratio) > most + 1e-9)
                .then(|| format!("{key} changes by more than a factor of {most}, and the data behind these constants have no stated range for it"))
        };
        self.ranges.iter().filter_map(outside).chain(keys.iter().filter_map(far_apart)).collect()
    }

    /// A quantity of the design that neither condition mentions counts as unchanged.
    pub fn estimate(self, conditions: [&Condition; 2], test_life: Option<f64>) -> Result<Estimate> {
        let mut factors = BTreeMap::new();
        for (name, coefficient) in &self.coefficients {
            let [from, to] = conditions.map(|condition| quantity(name, &|key| condition.get(key).copied()));
            let differs = |key: &&str| conditions[0].get(*key) != conditions[1].get(*key);
            let factor = match (from, to) {
                (Some(from), Some(to)) if from <= 0.0 || to <= 0.0 => {
                    return Err(Error::input(
                        name,
                        "it is not positive",
                        "check the values, and that `high_c` is above `low_c`",
                    ));
                }
                (Some(from), Some(to)) => {
                    if name == INVERSE_PEAK {
                        (coefficient * (to - from)).exp()
                    } else {
                        (to / from).powf(*coefficient)
                    }
                }
                (None, None) if !self.coefficients.contains_key(INVERSE_PEAK) && !sources(name).iter().any(differs) => {
                    continue;
                }
                _ => {
                    return Err(Error::input(
                        name,
                        "the law needs it for both conditions",
                        format!("give {} in each", sources(name).join(" and ")),
                    ));
                }
            };
            factors.insert(name.clone(), factor);
        }
        let acceleration_factor: f64 = factors.values().product();
        let (field_life_cycles, per_day) = (
            test_life.map(|life| life * acceleration_factor),
            quantity("cycles_per_day", &|key| conditions[1].get(key).copied()),
        );
        let field_life_years = field_life_cycles.zip(per_day).map(|(cycles, per_day)| cycles / per_day / 365.25);
        Ok(Estimate {
            format: 1,
            acceleration_factor,
            factors,
            field_life_cycles,
            field_life_years,
            warnings: self.departures(conditions),
            law: self,
        })
    }
}
