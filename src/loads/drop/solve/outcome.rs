//! What a simulated drop gives, before any life law is applied.

use serde::{Deserialize, Serialize};
use solderlife_core::solver::criteria::Criteria;
use solderlife_core::solver::explicit::{Phase, PhaseTimes};
use solderlife_core::solver::stable_step::Limit;

use crate::assembly::{Frame, Grid, StrainMap};
use crate::life::Criterion;
use crate::measurement::Sensor;

#[derive(Clone, Debug)]
pub struct Outcome {
    /// In the order of the scenario's components.
    pub components: Vec<ComponentLoads>,
    pub history: History,
    pub motion: Motion,
    /// For each component.
    pub ball_histories: Vec<BallHistory>,
    /// The simulated time.
    pub duration_ms: f64,
    /// The largest gap between the work put in and the energy accounted for, over the largest work
    /// put in.
    pub energy_error: f64,
    pub hourglass: HourglassShare,
    pub solver: SolverFigures,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct ComponentLoads {
    pub name: String,
    pub balls: Vec<BallLoad>,
}

impl ComponentLoads {
    /// Each criterion's largest value among the balls.
    pub fn largest_criteria(&self) -> Criteria {
        let mut largest = Criteria::default();
        for criterion in Criterion::ALL {
            let loads = self.balls.iter().map(|ball| criterion.of(ball.criteria));
            *criterion.within(&mut largest) = loads.fold(0.0, f64::max);
        }
        largest
    }

    /// The index of the most loaded ball. Among equals, as when none yields, the one with the
    /// greatest force.
    pub fn most_loaded(&self, load: impl Fn(Criteria) -> f64) -> Option<usize> {
        (0..self.balls.len()).rev().max_by(|&a, &b| {
            let (a, b) = (self.balls[a].criteria, self.balls[b].criteria);
            load(a)
                .total_cmp(&load(b))
                .then(a.peak_force_n.total_cmp(&b.peak_force_n))
        })
    }
}

#[derive(Clone, Debug)]
pub struct BallLoad {
    pub name: String,
    /// On the board.
    pub position_mm: [f64; 2],
    pub criteria: Criteria,
    /// From x to the edge of its board pad that is peeled hardest, anticlockwise from the top.
    /// Older runs lack it.
    pub peel_direction_deg: Option<f64>,
}

/// Samples at equal intervals, from time zero.
#[derive(Clone, Debug, Default)]
pub struct History {
    pub time_ms: Vec<f64>,
    pub table_acceleration_g: Vec<f64>,
    pub probes: Vec<ProbeHistory>,
    pub external_work_mj: Vec<f64>,
    pub kinetic_energy_mj: Vec<f64>,
    /// Elastic and hourglass energy, and plastic work.
    pub internal_energy_mj: Vec<f64>,
    pub damping_loss_mj: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct ProbeHistory {
    pub name: String,
    /// Relative to the table, positive toward the floor.
    pub deflection_mm: Vec<f64>,
    /// Absolute, positive upward like the table's pulse.
    pub acceleration_g: Vec<f64>,
    /// On the probe's side of the board: along x, along y, and engineering shear, in millionths.
    pub microstrain: [Vec<f64>; 3],
}

impl ProbeHistory {
    /// What a sensor at the probe would record.
    pub fn seen_by(&self, sensor: Sensor) -> &[f64] {
        match sensor {
            Sensor::Acceleration => &self.acceleration_g,
            Sensor::StrainX => &self.microstrain[0],
            Sensor::StrainY => &self.microstrain[1],
        }
    }
}

/// Of a component's ball with the greatest SEND.
#[derive(Clone, Debug, Default)]
pub struct BallHistory {
    pub component: String,
    pub ball: String,
    pub samples: Vec<BallSample>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct BallSample {
    pub time_ms: f64,
    /// On the board pad; tension is positive.
    pub axial_force_n: f64,
    pub shear_force_n: f64,
    pub plastic_strain: f64,
    pub send: f64,
}

/// The whole board's deflection through the drop, coarse enough to store and to play.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Motion {
    pub format: u64,
    pub grid: Grid,
    pub frames: Vec<Frame>,
    /// Older runs lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub strain: Option<StrainMap>,
}

impl Motion {
    pub const FORMAT: u64 = 1;
}

/// The largest hourglass energy over the largest internal energy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct HourglassShare {
    pub model: f64,
    pub solder: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SolverFigures {
    pub simd: String,
    pub threads: usize,
    pub time_step_ns: f64,
    pub step_limited_by: Limit,
    pub steps: u64,
    pub solids: usize,
    pub shells: usize,
    pub balls: usize,
    pub setup_seconds: f64,
    pub solve_seconds: f64,
    pub phase_seconds: PhaseSeconds,
    /// The time of each part of the model, which threads share out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub part_seconds: Vec<f64>,
}

/// The time loop's seconds, summed over the threads.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PhaseSeconds {
    pub solder: f64,
    pub other_solids: f64,
    pub shells: f64,
    pub ties: f64,
    pub update: f64,
    pub criteria: f64,
    /// For other threads, and for the sampling of the history.
    pub waiting: f64,
}

impl PhaseSeconds {
    /// All but the waiting.
    pub(super) fn busy(&self) -> f64 {
        self.solder + self.other_solids + self.shells + self.ties + self.update + self.criteria
    }

    pub(super) fn new(parts: &[PhaseTimes], thread_seconds: f64) -> Self {
        let mut times = PhaseTimes::default();
        parts.iter().for_each(|&part| times += part);
        Self {
            solder: times.seconds(Phase::Solder),
            other_solids: times.seconds(Phase::OtherSolids),
            shells: times.seconds(Phase::Shells),
            ties: times.seconds(Phase::Ties),
            update: times.seconds(Phase::Update),
            criteria: times.seconds(Phase::Criteria),
            waiting: thread_seconds - times.total_seconds(),
        }
    }
}
