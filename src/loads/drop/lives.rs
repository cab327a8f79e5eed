//! From a simulated drop to lives.

use serde::{Deserialize, Serialize};
use solderlife_core::signal::{Pulse, PulseFigures};
use solderlife_core::solver::criteria::Criteria;
use solderlife_core::stats::{Bounds, Weibull};

use super::calibration::DropCalibration;
use super::model::Model;
use crate::life::{
    Criterion, Group, Layout, Load, Placement, Revision, VERSION, ranks_apart, recorded,
    uncalibrated_warning, untested_joints,
};
use crate::loads::board_strain::BoardStrain;
use crate::loads::drop::solve::outcome::{
    BallHistory, BallLoad, ComponentLoads, History, HourglassShare, Motion, Outcome, SolverFigures,
};
use crate::measurement::Account;
use crate::scenario::Scenario;
use crate::wording::some_of;
use crate::{Error, Result};

/// Of every prediction interval.
pub const CONFIDENCE: f64 = 0.9;

/// Everything that a run's folder holds.
#[derive(Clone, Debug)]
pub struct DropSolution {
    pub result: DropResult,
    /// In the order of the result's components.
    pub loads: Vec<ComponentLoads>,
    pub history: History,
    pub ball_histories: Vec<BallHistory>,
    pub motion: Motion,
    /// Points (ms, g) of the table's pulse.
    pub pulse: Vec<(f64, f64)>,
    /// Whether its files include an animation.
    pub is_animated: bool,
    /// The files for ParaView, each with its time in ms.
    pub vtk_frames: Vec<(f64, Vec<u8>)>,
}

/// The content of `result.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DropResult {
    pub format: u64,
    pub version: String,
    #[serde(default)]
    pub solver_revision: Revision,
    pub name: String,
    /// In the scenario's order.
    pub components: Vec<DroppedComponent>,
    /// The solver's, and then the calibration's.
    pub warnings: Vec<String>,
    /// How each file was read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub read: Vec<Account>,
    /// Those of `warnings` that another calibration would not change.
    pub solver_warnings: Vec<String>,
    pub pulse: PulseFigures,
    /// The pulse's direction, as a unit vector.
    #[serde(default = "upward")]
    pub axis: [f64; 3],
    pub duration_ms: f64,
    pub energy_error: f64,
    pub hourglass: HourglassShare,
    pub solver: SolverFigures,
    /// Older results lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub board_strain: Option<BoardStrain>,
    pub calibration: DropCalibration,
    pub model: Model,
    pub layout: Layout,
    /// Kept as written, so that a finished run can be read whatever becomes of the files that it
    /// names.
    pub scenario: serde_json::Value,
}

pub fn upward() -> [f64; 3] {
    [0.0, 0.0, 1.0]
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DroppedComponent {
    pub name: String,
    #[serde(flatten)]
    pub life: PredictedLife,
    pub send_mj_mm3: f64,
    /// Each is the largest among the component's balls.
    pub criteria: Criteria,
    #[serde(flatten)]
    pub placement: Placement,
}

/// The part of a component's result that depends on the calibration.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PredictedLife {
    /// 1 fails first. Uncalibrated kinds are ranked apart, after the others.
    pub rank: usize,
    /// Whether the law was fitted to another kind of joint.
    #[serde(default)]
    pub uncalibrated: bool,
    pub critical_ball: String,
    pub n63: Option<f64>,
    pub n63_interval: Option<Bounds>,
    pub b10: Option<f64>,
    pub b1: Option<f64>,
    /// Whether the load lies outside the calibration's range.
    pub extrapolated: bool,
}

impl DropSolution {
    /// `figures` are those of the record that the pulse was cut from, or else the pulse's own.
    pub fn new(
        scenario: &Scenario,
        pulse: &Pulse,
        figures: PulseFigures,
        outcome: Outcome,
        calibration: DropCalibration,
    ) -> Result<Self> {
        let components =
            scenario
                .components
                .iter()
                .zip(&outcome.components)
                .map(|(placed, loads)| {
                    refuse_non_numbers(loads)?;
                    let criteria = loads.largest_criteria();
                    Ok(DroppedComponent {
                        name: loads.name.clone(),
                        life: PredictedLife::default(),
                        send_mj_mm3: criteria.send,
                        criteria,
                        placement: Placement::of(scenario, placed),
                    })
                });
        let strain = outcome.motion.strain.as_ref();
        let result = DropResult {
            format: DropResult::FORMAT,
            version: VERSION.into(),
            solver_revision: Revision::current(Load::Drop),
            name: scenario.name.clone(),
            components: components.collect::<Result<_>>()?,
            warnings: Vec::new(),
            solver_warnings: outcome.warnings,
            read: Vec::new(),
            pulse: figures,
            axis: scenario.drop.direction(),
            duration_ms: outcome.duration_ms,
            energy_error: outcome.energy_error,
            hourglass: outcome.hourglass,
            solver: outcome.solver,
            board_strain: strain.map(|map| BoardStrain::new(scenario, map)),
            calibration: calibration.clone(),
            model: Model::of(scenario),
            layout: Layout::of(scenario),
            scenario: recorded(scenario)?,
        };
        let Outcome {
            components: loads,
            history,
            ball_histories,
            motion,
            ..
        } = outcome;
        let run = Self {
            result,
            loads,
            history,
            ball_histories,
            motion,
            pulse: pulse.samples(),
            is_animated: false,
            vtk_frames: Vec::new(),
        };
        Ok(run.calibrated(calibration))
    }

    /// The same loads under another life law.
    pub fn calibrated(mut self, calibration: DropCalibration) -> Self {
        let calibration = calibration.suited_to(self.result.model.joints);
        let (criterion, result) = (calibration.criterion, &mut self.result);
        let standing = |component: &DroppedComponent| {
            let kind = component.placement.joint_kind;
            let group = Group::of(kind, kind != calibration.joint_kind);
            (group, criterion.of(component.criteria))
        };
        let loads: Vec<_> = result.components.iter().map(standing).collect();
        for (index, rank) in ranks_apart(&loads).into_iter().enumerate() {
            let ((group, load), balls) = (loads[index], &self.loads[index]);
            let uncalibrated = group.is_uncalibrated();
            let critical = balls.most_loaded(|criteria| criterion.of(criteria));
            let n63 = calibration.law().n63(load);
            let weibull = n63
                .zip(calibration.beta)
                .map(|(n63, beta)| Weibull::new(n63, beta));
            result.components[index].life = PredictedLife {
                rank,
                uncalibrated,
                critical_ball: critical
                    .map(|ball| balls.balls[ball].name.clone())
                    .unwrap_or_default(),
                n63,
                n63_interval: calibration
                    .prediction_interval(load, CONFIDENCE)
                    .filter(|_| !uncalibrated),
                b10: weibull.map(|weibull| weibull.life(0.1)),
                b1: weibull.map(|weibull| weibull.life(0.01)),
                extrapolated: n63.is_some() && !uncalibrated && !calibration.covers(load),
            };
        }
        result.calibration = calibration;
        result.warnings = [
            result.solver_warnings.clone(),
            Vec::from_iter(result.board_strain.as_ref().and_then(BoardStrain::warning)),
            result.calibration_warnings(),
        ]
        .concat();
        self
    }
}

impl DroppedComponent {
    pub fn group(&self) -> Group {
        Group::of(self.placement.joint_kind, self.life.uncalibrated)
    }
}

impl DropResult {
    pub const FORMAT: u64 = 1;

    /// From the first to fail to the last.
    pub fn by_rank(&self) -> Vec<&DroppedComponent> {
        let mut components: Vec<_> = self.components.iter().collect();
        components.sort_by_key(|component| component.life.rank);
        components
    }

    /// The same for the calibrated components, or for the first kind if none is calibrated.
    pub fn first_group(&self) -> Vec<&DroppedComponent> {
        let mut components = self.by_rank();
        let group = components.first().map(|first| first.group());
        components.retain(|component| Some(component.group()) == group);
        components
    }

    /// A component's load by the calibration's criterion.
    pub fn load_of(&self, component: &DroppedComponent) -> f64 {
        self.calibration.criterion.of(component.criteria)
    }

    fn joint_warnings(&self) -> Vec<String> {
        match Scenario::of_result(&self.scenario) {
            Ok(scenario) => untested_joints(&scenario, &self.calibration.tested_joints),
            Err(error) => vec![format!(
                "the joints cannot be compared with the calibration's: {}",
                error.in_one_line()
            )],
        }
    }

    fn calibration_warnings(&self) -> Vec<String> {
        if self.components.is_empty() {
            return Vec::new();
        }
        let mut warnings = match &self.calibration.model {
            Some(model) => (model.departures_of(&self.model).into_iter())
                .map(|departure| {
                    format!(
                        "this run differs from the calibration's in {departure}; its lives may be \
                         off"
                    )
                })
                .chain(self.joint_warnings())
                .chain(
                    self.calibration
                        .solver_revision
                        .stale_calibration(self.solver_revision),
                )
                .collect(),
            None => vec![
                "the calibration was not fitted to runs, so its joints, mesh and solder are unknown; \
                 trust the order of failure more than the lives"
                    .to_owned(),
            ],
        };
        let groups = self.components.iter().map(DroppedComponent::group);
        warnings.extend(uncalibrated_warning(groups));
        let outside: Vec<_> = self
            .by_rank()
            .into_iter()
            .filter(|one| one.life.extrapolated)
            .collect();
        if let Some([least, greatest]) = self.calibration.range.filter(|_| !outside.is_empty()) {
            let names = some_of(outside.iter().map(|one| one.name.as_str()));
            let decimals = (2.0 - least.log10().floor()).clamp(0.0, 9.0) as usize;
            let criterion = self.calibration.criterion.name();
            warnings.push(format!(
                "lives are extrapolated for {names}: {criterion} lies outside the calibrated \
                 range, {least:.decimals$} to {greatest:.decimals$}"
            ));
        }
        warnings
    }
}

fn refuse_non_numbers(component: &ComponentLoads) -> Result<()> {
    let is_sound = |ball: &&BallLoad| {
        Criterion::ALL
            .iter()
            .all(|criterion| criterion.of(ball.criteria).is_finite())
    };
    component
        .balls
        .iter()
        .find(|ball| !is_sound(ball))
        .map_or(Ok(()), |ball| {
            Err(Error::Failed(format!(
                "the load on joint {} of {} is not a number",
                ball.name, component.name
            )))
        })
}
