//! What a run of `life` records.

use serde::{Deserialize, Serialize};

use crate::life::{Group, Layout, Load, Placement, Revision};
use crate::measurement::Account;

/// The content of `result.json`. Each probability is at the end of service.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ServiceResult {
    pub format: u64,
    pub analysis: Load,
    pub version: String,
    pub solver_revision: Revision,
    pub name: String,
    pub years: f64,
    pub board: BoardFigures,
    pub components: Vec<ServedComponent>,
    pub phases: Vec<PhaseFigures>,
    pub assumptions: Vec<String>,
    pub warnings: Vec<String>,
    /// How each file was read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub read: Vec<Account>,
    /// How many distinct runs the phases have, and how many of those were found finished.
    pub runs: usize,
    pub runs_reused: usize,
    /// Of all the phases, with all their digits.
    pub laws_fingerprint: String,
    pub layout: Layout,
    pub scenario: serde_json::Value,
}

/// A board fails with its first part.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BoardFigures {
    /// How many components count toward it.
    pub counted_parts: usize,
    pub failure_probability: f64,
    /// These two are given if some parts are uncalibrated: without them, and with them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub calibrated_failure_probability: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub whole_failure_probability: Option<f64>,
    /// By which 1 %, 10 % and 63.2 % of boards have failed; `None` if nothing wears them.
    pub b1_years: Option<f64>,
    pub b10_years: Option<f64>,
    pub n63_years: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ServedComponent {
    pub name: String,
    /// By N63.
    pub rank: usize,
    /// Whether a law that wears it was fitted to another kind of joint.
    pub uncalibrated: bool,
    /// The joint that is likeliest to have failed.
    pub critical_ball: String,
    /// These two are `None` if nothing wears it.
    pub n63_years: Option<f64>,
    pub weibull_shape: Option<f64>,
    pub failure_probability: f64,
    /// Miner's sum over the service for its most worn joint, which is 1 at N63.
    pub damage: f64,
    /// Of the board's cumulative hazard.
    pub share_of_failures: f64,
    /// For each phase, its share in the critical joint's failures.
    pub phase_shares: Vec<f64>,
    /// The load whose phases have the greatest share together, and the one of them that has most.
    pub main_phase: Option<String>,
    pub main_load: Option<Load>,
    #[serde(flatten)]
    pub placement: Placement,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PhaseFigures {
    pub name: String,
    pub load: Load,
    /// Drops, hours or cycles.
    pub per_year: f64,
    /// Of the board's cumulative hazard.
    pub share_of_failures: f64,
    /// The board's, if this phase never occurred.
    pub failure_probability_without: f64,
    /// Else the law is only published.
    pub calibrated_by_user: bool,
    pub weibull_shape: f64,
    pub shape_is_assumed: bool,
    pub runs: Vec<PhaseRun>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PhaseRun {
    /// The name of its folder among the kept phases.
    pub id: String,
    pub per_year: f64,
}

impl ServedComponent {
    pub fn group(&self) -> Group {
        Group::of(self.placement.joint_kind, self.uncalibrated)
    }
}

impl ServiceResult {
    pub const FORMAT: u64 = 1;

    pub fn by_rank(&self) -> Vec<&ServedComponent> {
        let mut components: Vec<_> = self.components.iter().collect();
        components.sort_by_key(|component| component.rank);
        components
    }

    /// Those that cause any of the board's failures, from the most to the fewest.
    pub fn causes(&self) -> Vec<&ServedComponent> {
        let mut components = self.by_rank();
        components.retain(|component| component.share_of_failures > 0.0);
        components.sort_by(|a, b| b.share_of_failures.total_cmp(&a.share_of_failures));
        components
    }
}
