//! From the strains under vibration to lives.

use std::f64::consts::FRAC_PI_4;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use solderlife_core::signal::sine::Sine;

use super::caveats::{self, FirstFailure};
use super::law::{Damage, FAILURE, Steinberg, StrainLaw, VibrationCalibration};
use super::outcome::{BallStrain, LevelResponse, ModeFigures, Outcome};
use super::strain::Strain;
use super::{pace, validity};
use crate::Result;
use crate::life::{
    Group, Layout, Load, Pad, Placement, Revision, VERSION, ranks_apart, recorded, solders,
    uncalibrated_warning,
};
use crate::loads::stored_outcome::Solved;
use crate::measurement::Account;
use crate::scenario::{Component, Package, Scenario, Site};

pub struct VibrationSolution {
    pub result: VibrationResult,
    pub solved: Arc<Solved<Outcome>>,
    /// For each component, in the order of the outcome's balls.
    pub balls: Vec<Vec<BallLife>>,
}

/// The content of `result.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VibrationResult {
    pub format: u64,
    pub analysis: Load,
    pub version: String,
    #[serde(default)]
    pub solver_revision: Revision,
    pub name: String,
    /// These two are of the strongest level.
    pub input_grms: f64,
    pub probes: Vec<ProbeFigures>,
    pub components: Vec<ComponentFatigue>,
    pub warnings: Vec<String>,
    /// How each file was read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub read: Vec<Account>,
    /// Those of `warnings` that say where the response leaves what the model can describe.
    #[serde(default)]
    pub solver_warnings: Vec<String>,
    pub axis: [f64; 3],
    pub levels: Vec<LevelFigures>,
    pub modes: Vec<ModeFigures>,
    pub calibration: VibrationCalibration,
    pub solders: Vec<String>,
    pub layout: Layout,
    pub scenario: serde_json::Value,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LevelFigures {
    pub input_grms: f64,
    pub duration_min: f64,
    /// Where on the board it is greatest.
    pub largest_rms_deflection_mm: f64,
    pub probes: Vec<ProbeFigures>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sine: Option<SineFigures>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SineFigures {
    /// With its gain, and the frequency of any mode that it dwells on.
    #[serde(flatten)]
    pub input: Sine,
    pub input_peak_g: f64,
    pub largest_peak_deflection_mm: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProbeFigures {
    pub name: String,
    pub rms_acceleration_g: f64,
    pub rms_deflection_mm: f64,
    pub peak_transmissibility: f64,
    pub peak_frequency_hz: f64,
    /// These two are the greatest under a sine.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peak_acceleration_g: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peak_deflection_mm: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ComponentFatigue {
    pub name: String,
    pub rank: usize,
    /// Whether the law was fitted to another kind of joint.
    #[serde(default)]
    pub uncalibrated: bool,
    pub critical_ball: String,
    /// That ball's.
    #[serde(flatten)]
    pub life: BallLife,
    pub steinberg_life_hours: Option<f64>,
    #[serde(flatten)]
    pub placement: Placement,
}

/// At the pad that takes more damage.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BallLife {
    pub cdi: f64,
    /// `None` if nothing strains it.
    pub life_hours: Option<f64>,
    pub critical_pad: Pad,
    pub pad_area_mm2: f64,
    /// Under the level that does most damage in an hour.
    #[serde(flatten)]
    pub strain: Strain,
    pub dirlik_cdi: f64,
    pub dirlik_life_hours: Option<f64>,
    pub levels: Vec<Strain>,
}

pub fn published() -> VibrationCalibration {
    let description = "The constants that Wong and Yu (2005) fitted to tin-lead ball grid arrays, \
                       with their own mesh.";
    VibrationCalibration::new(StrainLaw::PUBLISHED, "Wong and Yu (2005)", description)
}

fn damage(levels: &[LevelResponse], rate: impl Fn(usize) -> f64) -> Damage {
    Damage(
        levels
            .iter()
            .enumerate()
            .map(|(index, level)| (level.duration_min / 60.0, rate(index)))
            .collect(),
    )
}

/// Of a joint's contact with the board, and then with the package.
fn contact_areas_mm2(package: &Package, site: &Site) -> [f64; 2] {
    if package.kind().is_ball() {
        package
            .pad_diameters_mm()
            .map(|diameter| FRAC_PI_4 * diameter.powi(2))
    } else {
        [site.size_mm[0] * site.size_mm[1]; 2]
    }
}

impl BallLife {
    fn new(
        ball: &BallStrain,
        areas_mm2: [f64; 2],
        levels: &[LevelResponse],
        law: StrainLaw,
    ) -> Self {
        let [board, package] = [Pad::Board, Pad::Package].map(|pad| {
            let area = areas_mm2[pad as usize];
            let layer = |level: usize| &ball.layers[level][pad as usize];
            let strain = |level| Strain::of(layer(level));
            let bands = damage(levels, |level| strain(level).rate(law, area));
            let dirlik = damage(levels, |level| match &layer(level).sine {
                Some(cycles) => law.sine_rate(cycles, area),
                None => law.dirlik_rate(layer(level).rms, layer(level).moments, area),
            });
            Self {
                cdi: bands.total(),
                life_hours: bands.hours_to(FAILURE),
                critical_pad: pad,
                pad_area_mm2: area,
                strain: (0..levels.len())
                    .max_by(|&a, &b| bands.0[a].1.total_cmp(&bands.0[b].1))
                    .map(strain)
                    .unwrap_or_default(),
                dirlik_cdi: dirlik.total(),
                dirlik_life_hours: dirlik.hours_to(FAILURE),
                levels: (0..levels.len()).map(strain).collect(),
            }
        });
        if package.severity() > board.severity() {
            package
        } else {
            board
        }
    }

    /// The greatest amplitude under any sine.
    pub fn sine_peak_strain(&self) -> Option<f64> {
        let sines = self.levels.iter().flat_map(|level| &level.sine_strain);
        sines.map(|cycles| cycles.peak).reduce(f64::max)
    }

    /// The greater, the sooner it fails.
    fn severity(&self) -> f64 {
        self.life_hours.map_or(0.0, f64::recip)
    }
}

/// His factor of position is the part's share of the board's greatest deflection. He takes it from
/// the half sines of a board on four supported edges; here it comes from the board's own modes.
fn steinberg_life(scenario: &Scenario, index: usize, outcome: &Outcome) -> Option<f64> {
    let component = &scenario.components[index];
    let (board, package) = (&scenario.board, scenario.package_of(component));
    let (size_mm, body) = (board.size_mm(), package.body_mm);
    let rate = |level: &LevelResponse, axis: usize| {
        let [x, y] = component.axes()[axis];
        let edge = size_mm[usize::from(x.abs() <= y.abs())];
        let thickness = board.thickness_mm();
        let rule = |position| Steinberg::new(package.kind(), edge, thickness, body[axis], position);
        if let Some(sine) = level.sine() {
            // The deflection at the part holds its position already, at each frequency.
            return rule(1.0).sine_rate(&sine.under_components_mm[index]);
        }
        if level.rms_deflections_mm.is_empty() {
            return 0.0;
        }
        let centre = [component.x_mm, component.y_mm];
        let own_mm = outcome.grid.value_at(&level.rms_deflections_mm, centre);
        rule(own_mm / level.largest_deflection.rms()).rate(level.largest_deflection)
    };
    let worse = |level: &LevelResponse| rate(level, 0).max(rate(level, 1));
    damage(&outcome.levels, |level| worse(&outcome.levels[level])).hours_to(1.0)
}

impl VibrationSolution {
    pub fn new(solved: Arc<Solved<Outcome>>, calibration: VibrationCalibration) -> Result<Self> {
        let Solved {
            scenario, outcome, ..
        } = &*solved;
        let lives = |(component, balls): (&Component, &Vec<BallStrain>)| {
            let package = scenario.package_of(component);
            let life = |(ball, site): (&BallStrain, Site)| {
                let areas_mm2 = contact_areas_mm2(package, &site);
                BallLife::new(ball, areas_mm2, &outcome.levels, calibration.law)
            };
            balls.iter().zip(package.sites()).map(life).collect()
        };
        let balls: Vec<Vec<BallLife>> = scenario
            .components
            .iter()
            .zip(&outcome.balls)
            .map(lives)
            .collect();
        let worst = |balls: &Vec<BallLife>| {
            (0..balls.len())
                .rev()
                .max_by(|&a, &b| balls[a].severity().total_cmp(&balls[b].severity()))
                .unwrap_or(0)
        };
        let critical: Vec<_> = balls.iter().map(worst).collect();
        let standing = |(index, component): (usize, &Component)| {
            let kind = scenario.package_of(component).kind();
            let group = Group::of(kind, kind != calibration.joint_kind);
            (group, balls[index][critical[index]].severity())
        };
        let standings: Vec<_> = scenario
            .components
            .iter()
            .enumerate()
            .map(standing)
            .collect();
        let ranks = ranks_apart(&standings);
        let component = |(index, component): (usize, &Component)| ComponentFatigue {
            name: component.name.clone(),
            rank: ranks[index],
            uncalibrated: standings[index].0.is_uncalibrated(),
            critical_ball: outcome.balls[index][critical[index]].name.clone(),
            life: balls[index][critical[index]].clone(),
            steinberg_life_hours: steinberg_life(scenario, index, outcome),
            placement: Placement::of(scenario, component),
        };
        let levels: Vec<_> = outcome
            .levels
            .iter()
            .map(|level| LevelFigures::new(scenario, outcome, level))
            .collect();
        let strongest = &levels[outcome.strongest(|_| true).unwrap_or(0)];
        let mut result = VibrationResult {
            format: VibrationResult::FORMAT,
            analysis: Load::Vibration,
            version: VERSION.into(),
            solver_revision: solved.solver_revision,
            name: scenario.name.clone(),
            input_grms: strongest.input_grms,
            probes: strongest.probes.clone(),
            components: scenario
                .components
                .iter()
                .enumerate()
                .map(component)
                .collect(),
            warnings: solved.first_warnings(Load::Vibration),
            read: solved.accounts.clone(),
            solver_warnings: Vec::new(),
            axis: scenario.vibration.clone().unwrap_or_default().direction(),
            levels,
            modes: outcome.modes.clone(),
            calibration,
            solders: solders(scenario),
            layout: Layout::of(scenario),
            scenario: recorded(scenario)?,
        };
        result.solver_warnings = validity::warnings(scenario, outcome);
        result
            .solver_warnings
            .extend(pace::warnings(scenario, outcome));
        result.warnings.extend(result.solver_warnings.clone());
        let first = result.first_failure();
        let caveats =
            caveats::warnings(&result.calibration, result.solver_revision, scenario, first);
        result.warnings.extend(caveats);
        let coarse =
            first.and_then(|first| pace::within_few_sweeps(&outcome.levels, first.life_hours?));
        result.warnings.extend(coarse);
        let groups = standings.iter().map(|(group, _)| *group);
        result.warnings.extend(uncalibrated_warning(groups));
        Ok(Self {
            result,
            solved,
            balls,
        })
    }
}

impl LevelFigures {
    fn new(scenario: &Scenario, outcome: &Outcome, level: &LevelResponse) -> Self {
        let probes = scenario
            .probes
            .iter()
            .zip(&level.probes)
            .zip(&outcome.transmissibilities)
            .enumerate()
            .map(|(index, ((probe, rms), survey))| {
                let peak = survey
                    .iter()
                    .zip(&outcome.survey_hz)
                    .max_by(|a, b| a.0.total_cmp(b.0));
                let (&peak_transmissibility, &peak_frequency_hz) = peak.unwrap_or((&1.0, &0.0));
                let [rms_acceleration_g, rms_deflection_mm] = *rms;
                ProbeFigures {
                    name: probe.name.clone(),
                    rms_acceleration_g,
                    rms_deflection_mm,
                    peak_transmissibility,
                    peak_frequency_hz,
                    peak_acceleration_g: level.sine().map(|sine| sine.probes[index][0]),
                    peak_deflection_mm: level.sine().map(|sine| sine.probes[index][1]),
                }
            });
        let input_grms = level.input_grms();
        let largest_rms_deflection_mm = level.largest_deflection.rms();
        Self {
            input_grms,
            duration_min: level.duration_min,
            largest_rms_deflection_mm,
            probes: probes.collect(),
            sine: level.sine().map(|sine| SineFigures {
                input: sine.input.clone(),
                input_peak_g: sine.input_peak_g,
                largest_peak_deflection_mm: sine.largest_deflection_mm(),
            }),
        }
    }
}

impl VibrationResult {
    pub const FORMAT: u64 = 1;

    /// From the first to fail to the last.
    pub fn by_rank(&self) -> Vec<&ComponentFatigue> {
        let mut components: Vec<_> = self.components.iter().collect();
        components.sort_by_key(|component| component.rank);
        components
    }

    pub fn has_sine(&self) -> bool {
        self.levels.iter().any(|level| level.sine.is_some())
    }

    pub fn has_random(&self) -> bool {
        self.levels.iter().any(|level| level.sine.is_none())
    }

    fn first_failure(&self) -> Option<FirstFailure> {
        let first = self.by_rank().into_iter().find(|one| !one.uncalibrated)?;
        Some(FirstFailure {
            rms_strain: first.life.strain.as_random(self.calibration.law).rms_strain,
            life_hours: first.life.life_hours,
            steinberg_life_hours: first.steinberg_life_hours,
        })
    }
}
