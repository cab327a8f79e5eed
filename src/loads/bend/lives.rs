//! From the strains in a bending cycle to lives.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::law::{self, BendCalibration, RangeLaw};
use super::like_drop::Match;
use super::solve::{CurvePoint, JointCycle, LayerCycle, Outcome, ProbeFigures, SolverFigures};
use super::tool;
use crate::Result;
use crate::life::{
    Group, Layout, Load, Pad, Placement, Revision, Statistic, VERSION, ranks_apart, recorded,
    solders, uncalibrated_warning,
};
use crate::loads::board_strain::BoardStrain;
use crate::loads::stored_outcome::Solved;
use crate::scenario::{Alloy, JointKind, Scenario};

/// In cycles. The published law gives about this for the mildest of the tests behind it.
const LONGEST_TESTED: f64 = 1e6;

pub struct BendSolution {
    pub result: BendResult,
    pub solved: Arc<Solved<Outcome>>,
    /// For each component, in the order of the outcome's joints.
    pub joints: Vec<Vec<JointLife>>,
}

/// The content of `result.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BendResult {
    pub format: u64,
    pub analysis: Load,
    pub version: String,
    pub solver_revision: Revision,
    pub name: String,
    /// These two are at the end of the first stroke.
    pub travel_mm: f64,
    pub force_n: f64,
    pub frequency_hz: f64,
    pub probes: Vec<ProbeFigures>,
    pub components: Vec<BentComponent>,
    /// Which figure of the parts' scatter each life is.
    pub statistic: Statistic,
    pub board_strain: BoardStrain,
    /// The first stroke.
    pub curve: Vec<CurvePoint>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub like_drop: Option<Match>,
    pub warnings: Vec<String>,
    /// Those of `warnings` that another calibration would not change.
    pub solver_warnings: Vec<String>,
    /// The anvils or the push, in words.
    pub tool: String,
    /// Of each solder, at the bend's frequency.
    pub yield_mpa: BTreeMap<String, f64>,
    pub solver: SolverFigures,
    /// `None` under the published law.
    pub calibration: Option<BendCalibration>,
    pub layout: Layout,
    pub scenario: serde_json::Value,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BentComponent {
    pub name: String,
    pub rank: usize,
    /// Whether the law was fitted to another kind of joint.
    pub uncalibrated: bool,
    pub critical_ball: String,
    /// That joint's.
    #[serde(flatten)]
    pub life: JointLife,
    #[serde(flatten)]
    pub placement: Placement,
}

/// At the pad that fails first.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct JointLife {
    /// `None` if the law predicts no failure.
    pub life_cycles: Option<f64>,
    pub critical_pad: Pad,
    #[serde(flatten)]
    pub cycle: LayerCycle,
    /// On the pad, at full travel.
    pub force_n: f64,
}

impl JointLife {
    fn new(joint: &JointCycle, own: Option<RangeLaw>) -> Self {
        let [board, package] = [Pad::Board, Pad::Package].map(|pad| Self {
            life_cycles: law::cycles(joint.layers[pad as usize], own),
            critical_pad: pad,
            cycle: joint.layers[pad as usize],
            force_n: joint.force_n,
        });
        if package.severity() > board.severity() {
            package
        } else {
            board
        }
    }

    /// The greater, the sooner it fails. Joints without a life come after the others, by their
    /// strain.
    fn severity(&self) -> f64 {
        self.life_cycles
            .map_or(-self.cycle.strain_range.recip(), f64::recip)
    }
}

impl BendSolution {
    pub fn new(solved: Arc<Solved<Outcome>>, calibration: Option<BendCalibration>) -> Result<Self> {
        let Solved {
            scenario, outcome, ..
        } = &*solved;
        let section = tool::section(scenario)?;
        let own = calibration.as_ref().map(|file| file.law);
        let joints: Vec<Vec<_>> = (outcome.joints.iter())
            .map(|joints| {
                joints
                    .iter()
                    .map(|joint| JointLife::new(joint, own))
                    .collect()
            })
            .collect();
        let fitted_to = (calibration.as_ref()).map_or(JointKind::Ball, |file| file.joint_kind);
        let peak = outcome.curve[outcome.peak];
        let mut result = BendResult {
            format: BendResult::FORMAT,
            analysis: Load::Bend,
            version: VERSION.into(),
            solver_revision: solved.solver_revision,
            name: scenario.name.clone(),
            travel_mm: peak.travel_mm,
            force_n: peak.force_n,
            frequency_hz: section.frequency_hz(),
            probes: outcome.probes.clone(),
            components: components(scenario, outcome, &joints, fitted_to),
            statistic: if own.is_some() {
                Statistic::N63
            } else {
                Statistic::Mean
            },
            board_strain: BoardStrain::new(scenario, &outcome.strain),
            curve: outcome.curve[..=outcome.peak].to_vec(),
            like_drop: outcome.like_drop.clone(),
            warnings: Vec::new(),
            solver_warnings: [solved.first_warnings(Load::Bend), outcome.warnings.clone()].concat(),
            tool: tool::describe(section),
            yield_mpa: outcome.yield_mpa.clone(),
            solver: outcome.solver,
            calibration,
            layout: tool::layout(scenario, section),
            scenario: recorded(scenario)?,
        };
        result.warnings = result.all_warnings(scenario);
        Ok(Self {
            result,
            solved,
            joints,
        })
    }
}

fn components(
    scenario: &Scenario,
    outcome: &Outcome,
    lives: &[Vec<JointLife>],
    fitted_to: JointKind,
) -> Vec<BentComponent> {
    let mut components = Vec::new();
    for ((component, joints), lives) in scenario.components.iter().zip(&outcome.joints).zip(lives) {
        let worst = (joints.iter().zip(lives).rev())
            .max_by(|a, b| a.1.severity().total_cmp(&b.1.severity()));
        components.extend(worst.map(|(joint, &life)| BentComponent {
            name: component.name.clone(),
            rank: 0,
            uncalibrated: scenario.package_of(component).kind() != fitted_to,
            critical_ball: joint.name.clone(),
            life,
            placement: Placement::of(scenario, component),
        }));
    }
    let standings: Vec<_> = (components.iter())
        .map(|component| (component.group(), component.life.severity()))
        .collect();
    for (component, rank) in components.iter_mut().zip(ranks_apart(&standings)) {
        component.rank = rank;
    }
    components
}

impl BentComponent {
    fn group(&self) -> Group {
        Group::of(self.placement.joint_kind, self.uncalibrated)
    }
}

impl BendResult {
    pub const FORMAT: u64 = 1;

    /// From the first to fail to the last.
    pub fn by_rank(&self) -> Vec<&BentComponent> {
        let mut components: Vec<_> = self.components.iter().collect();
        components.sort_by_key(|component| component.rank);
        components
    }

    fn all_warnings(&self, scenario: &Scenario) -> Vec<String> {
        let mut warnings = self.solver_warnings.clone();
        warnings.extend(self.board_strain.warning());
        let first = self.by_rank().into_iter().find(|one| !one.uncalibrated);
        match &self.calibration {
            Some(file) => {
                let load = first.map(|first| first.life.cycle.strain_range);
                warnings.extend(file.warnings(self.solver_revision, scenario, load));
            }
            None => warnings.extend(
                first
                    .into_iter()
                    .flat_map(|first| published_warnings(scenario, first)),
            ),
        }
        warnings.extend(scenario.notes_on_dies());
        warnings.extend(uncalibrated_warning(
            self.components.iter().map(BentComponent::group),
        ));
        warnings
    }
}

fn published_warnings(scenario: &Scenario, first: &BentComponent) -> Vec<String> {
    let is_other = |solder: &String| scenario.materials[solder].alloy() != Some(Alloy::TinLead);
    let others: Vec<_> = solders(scenario).into_iter().filter(is_other).collect();
    let of_others =
        (!others.is_empty()).then(|| format!(", and is for tin-lead, not {}", others.join(" or ")));
    let mut warnings = vec![format!(
        "the published law of bending gave lives up to six times too long in the one test that it \
         was compared with{}; trust the order of failure, or calibrate it",
        of_others.unwrap_or_default()
    )];
    if first
        .life
        .life_cycles
        .is_none_or(|cycles| cycles > LONGEST_TESTED)
    {
        warnings.push(
            "the solder hardly yields in this bend, and the published law counts only plastic \
             strain, so it misses any fatigue over very many cycles"
                .into(),
        );
    }
    warnings
}
