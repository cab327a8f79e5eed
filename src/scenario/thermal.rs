//! The section for thermal cycling.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::measurement::FileOptions;
use crate::wording::within;
use crate::{Error, Result};

/// The ways to give the chamber's temperature, each named by its first key.
pub(super) const FORMS: [&[&str]; 4] = [
    &[
        "condition",
        "ramp_up_min",
        "ramp_down_min",
        "dwell_low_min",
        "dwell_high_min",
    ],
    &[
        "low_c",
        "high_c",
        "ramp_up_min",
        "ramp_down_min",
        "dwell_low_min",
        "dwell_high_min",
    ],
    &["profile", "source"],
    &["file", "column", "unit", "time_column", "time_unit"],
];
/// Likewise for the dies' heat.
pub(super) const POWER_FORMS: [&[&str]; 2] = [&["watts"], &["die_high_c", "die_low_c"]];
const USUAL_MIN: f64 = 15.0;
const ROOM_C: f64 = 25.0;
pub const TEMPERATURES_C: std::ops::RangeInclusive<f64> = -200.0..=400.0;
pub const PROFILE_POINTS: usize = 200;

/// A repeated cycle of the chamber's temperature, of the die's power, or of both.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct Thermal {
    /// A JESD22-A104 condition, which gives both extremes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub condition: Option<Condition>,
    /// The cold extreme.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -200, max = 400))]
    pub low_c: Option<f64>,
    /// The hot extreme.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -200, max = 400))]
    pub high_c: Option<f64>,
    /// The time from cold to hot; 15 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.001, max = 1e6))]
    pub ramp_up_min: Option<f64>,
    /// The time from hot to cold; 15 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.001, max = 1e6))]
    pub ramp_down_min: Option<f64>,
    /// The time spent cold, or with the power off; 15 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1e6))]
    pub dwell_low_min: Option<f64>,
    /// The time spent hot, or with the power on; 15 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 1e6))]
    pub dwell_high_min: Option<f64>,
    /// One whole cycle as points [minutes, °C], ending at the temperature that it starts with.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = PROFILE_POINTS))]
    pub profile: Vec<[f64; 2]>,
    /// Where they come from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// A chamber's log, relative to the scenario. A typical cycle of it is taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<PathBuf>,
    /// The heading or number of its column of temperatures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
    /// That column's unit, C, F or K, in place of what the file says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The heading or number of its column of times.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_column: Option<String>,
    /// The unit of its times, s, min or h, in place of what the file says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<String>,
    /// How to read the file itself.
    #[serde(flatten)]
    pub file_options: FileOptions,
    /// The temperature at which nothing is stressed; 25 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -200, max = 400))]
    pub stress_free_c: Option<f64>,
    /// Heat from each die, which rises and falls with the cycle.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power: Option<Power>,
    /// How the solder's load is found; `submodel` if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
    /// What drives the submodel; `creeping` if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub boundary: Option<Boundary>,
    /// The life law; chosen from the solder and the method if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub law: Option<Law>,
    /// The constants of the law `strain-life`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strain_life: Option<StrainLife>,
    /// Whether the board is held in its fixture as it is cycled; true if left out. The fixture is
    /// never modelled, and false ends the warnings of that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mounted: Option<bool>,
    /// The thickness of the critical layer at each pad; 0.0254 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.005, max = 0.1))]
    pub layer_mm: Option<f64>,
    /// The number of elements through that layer in a fine model, which sets its whole fineness; 2
    /// if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 3))]
    pub ball_refinement: Option<usize>,
    /// Multiplies the changes of temperature and stress that one time step may make; 1 if left
    /// out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.05, max = 4))]
    pub step_scale: Option<f64>,
    /// Whether the coarse model of a large grid lumps the balls that are far from any edge; true if
    /// left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lumping: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Power {
    /// Of each component at the top of the cycle.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.001, max = 1000))]
    pub watts: Option<f64>,
    /// In place of that, each die's temperature at the top of the cycle.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -200, max = 400))]
    pub die_high_c: Option<f64>,
    /// Its temperature at the bottom; the air's if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -200, max = 400))]
    pub die_low_c: Option<f64>,
    /// The loss from the package's top and the board's faces; 10, for still air, if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.1, max = 1e5))]
    pub convection_w_m2_k: Option<f64>,
    /// The air's temperature when the chamber does not cycle; 25 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -200, max = 400))]
    pub ambient_c: Option<f64>,
}

/// Manson's curve: the strain's amplitude is A N^−c + B N^−m for a life of N cycles.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StrainLife {
    /// The coefficient A of the elastic strain.
    #[schemars(range(min = 0, max = 10))]
    pub a: f64,
    /// Its exponent.
    #[schemars(range(min = 0.01, max = 3))]
    pub c: f64,
    /// The coefficient B of the inelastic strain.
    #[schemars(range(min = 1e-4, max = 1000))]
    pub b: f64,
    /// Its exponent.
    #[schemars(range(min = 0.1, max = 3))]
    pub m: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Condition {
    A,
    B,
    C,
    G,
    H,
    I,
    J,
    K,
    L,
    M,
    N,
}

/// How the solder's load in a thermal cycle is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Shear-lag equations, in under a second
    Analytic,
    /// A strip along the package's diagonal
    Slice,
    /// A coarse model of the package that drives a fine one of its critical ball
    #[default]
    Submodel,
    /// Every ball as fine as the submodel's; slow, for checking
    Full,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Boundary {
    /// A coarse model whose balls creep too.
    #[default]
    Creeping,
    /// Yenilmez's procedure: an elastic model's response to one kelvin, scaled.
    Linear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Law {
    Darveaux,
    SyedEnergy,
    SyedStrain,
    CoffinManson,
    Engelmaier,
    StrainLife,
}

impl Power {
    fn check(&self) -> Result<()> {
        let (key, problem, remedy) = match (self.watts, self.die_high_c, self.die_low_c) {
            (None, None, _) | (Some(_), Some(_), _) => (
                "power",
                "it needs one measure of the heat",
                "give either `watts` or `die_high_c`",
            ),
            (Some(_), _, Some(_)) => (
                "power.die_low_c",
                "it goes with `die_high_c`, not with `watts`",
                "remove it",
            ),
            (_, Some(high), Some(low)) if high <= low => (
                "power.die_high_c",
                "it is not above `die_low_c`",
                "give the die's hot extreme here",
            ),
            _ => return Ok(()),
        };
        Err(Error::input(format!("thermal.{key}"), problem, remedy))
    }
}

impl Method {
    pub(crate) fn name(self) -> &'static str {
        ["analytic", "slice", "submodel", "full"][self as usize]
    }
}

impl Condition {
    fn extremes_c(self) -> [f64; 2] {
        let extremes = [
            [-55, 85],
            [-55, 125],
            [-65, 150],
            [-40, 125],
            [-55, 150],
            [-40, 115],
            [0, 100],
            [0, 125],
            [-55, 110],
            [-40, 150],
            [-40, 85],
        ];
        extremes[self as usize].map(f64::from)
    }
}

impl Thermal {
    fn extremes_c(&self) -> Option<[f64; 2]> {
        self.condition
            .map(Condition::extremes_c)
            .or(self.low_c.zip(self.high_c).map(Into::into))
    }

    /// One cycle as [minutes, °C, the share of the full power]. Any file must have been read into
    /// `profile`.
    pub fn points(&self) -> Vec<[f64; 3]> {
        if !self.profile.is_empty() {
            let (low, high) = self
                .profile
                .iter()
                .fold((f64::MAX, f64::MIN), |(low, high), point| {
                    (low.min(point[1]), high.max(point[1]))
                });
            return self
                .profile
                .iter()
                .map(|&[minutes, celsius]| [minutes, celsius, (celsius - low) / (high - low)])
                .collect();
        }
        let [low, high] = self.extremes_c().unwrap_or(
            [self.power
                .and_then(|power| power.ambient_c)
                .unwrap_or(ROOM_C); 2],
        );
        let legs = [
            (self.ramp_down_min, low, 0.0),
            (self.dwell_low_min, low, 0.0),
            (self.ramp_up_min, high, 1.0),
            (self.dwell_high_min, high, 1.0),
        ];
        let mut points = vec![[0.0, high, 1.0]];
        for (minutes, celsius, power) in legs.into_iter().filter(|leg| leg.0 != Some(0.0)) {
            points.push([
                points[points.len() - 1][0] + minutes.unwrap_or(USUAL_MIN),
                celsius,
                power,
            ]);
        }
        points
    }

    /// The same without its log, and without the keys that say how to read that.
    pub fn without_file(&self) -> Self {
        Self {
            file: None,
            column: None,
            unit: None,
            time_column: None,
            time_unit: None,
            file_options: FileOptions::default(),
            ..self.clone()
        }
    }

    pub fn stress_free_c(&self) -> f64 {
        self.stress_free_c.unwrap_or(ROOM_C)
    }

    pub fn layer_mm(&self) -> f64 {
        self.layer_mm.unwrap_or(0.0254)
    }

    /// The one that the section asks for, by its name or by its constants.
    pub fn chosen_law(&self) -> Option<Law> {
        self.law.or(self.strain_life.map(|_| Law::StrainLife))
    }

    pub(super) fn check(&self) -> Result<()> {
        self.power.iter().try_for_each(Power::check)?;
        let refuse = |key: &str, problem: &str, remedy: &str| {
            Err(Error::input(within("thermal", key), problem, remedy))
        };
        let forms = [
            self.condition.is_some(),
            self.low_c.or(self.high_c).is_some(),
            !self.profile.is_empty(),
            self.file.is_some(),
        ];
        let count = forms.iter().filter(|given| **given).count();
        let has_times = self
            .ramp_up_min
            .or(self.ramp_down_min)
            .or(self.dwell_low_min)
            .or(self.dwell_high_min)
            .is_some();
        let one_of = "give one of `condition`, `low_c` with `high_c`, `profile` and `file`; or \
                      `power` alone";
        match (self.low_c, self.high_c) {
            _ if count > 1 || (count == 0 && self.power.is_none()) => Err(Error::input(
                "thermal",
                "the section needs one cycle",
                one_of,
            )),
            _ if self.law == Some(Law::StrainLife) && self.strain_life.is_none() => refuse(
                "strain_life",
                "this key is missing",
                "give the law's constants `a`, `c`, `b` and `m`",
            ),
            (Some(_), None) => refuse("high_c", "this key is missing", "give the hot extreme too"),
            (None, Some(_)) => refuse("low_c", "this key is missing", "give the cold extreme too"),
            (Some(low), Some(high)) if high <= low => refuse(
                "high_c",
                &format!("{high} °C is not above `low_c`, {low} °C"),
                "give the hot extreme here and the cold one as `low_c`",
            ),
            _ if has_times && (forms[2] || forms[3]) => Err(Error::input(
                "thermal",
                "a profile or a log has its own ramps and dwells",
                "remove those keys",
            )),
            _ if count > 0 && self.power.is_some_and(|power| power.ambient_c.is_some()) => refuse(
                "power.ambient_c",
                "the chamber sets the air's temperature",
                "remove this key",
            ),
            _ if forms[2] && !is_cycle(&self.profile) => refuse(
                "profile",
                "this is not one whole cycle",
                "give rising times, and temperatures from −200 to 400 °C that change and end as \
                 they start",
            ),
            _ => Ok(()),
        }
    }
}

fn is_cycle(points: &[[f64; 2]]) -> bool {
    let (first, last) = (points[0], points[points.len() - 1]);
    let is_sound = points.windows(2).all(|pair| {
        (1e-4..1e7).contains(&(pair[1][0] - pair[0][0])) && TEMPERATURES_C.contains(&pair[1][1])
    });
    is_sound && first[1] == last[1] && points.iter().any(|point| point[1] != first[1])
}
