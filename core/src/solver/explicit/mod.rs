//! Central-difference integration of a [`Model`](crate::mesh::Model), in the frame of the table
//! that carries it.
//!
//! With the lumped mass M, the damping C, the internal forces f and the table's acceleration a(t) along
//! the unit vector n, the displacements u relative to the table obey
//!
//! ```text
//! M ü + C u̇ + f(u) = −M n a(t)
//! ```
//!
//! # One step
//!
//! The model is cut into *parts* (`bisection`, `partition`), which threads share out (`schedule`). In every step
//! each part does the following (`part`):
//!
//! 1. It adds up the last step's forces on the nodes that it shares with other parts (`exchange`).
//! 2. It moves its nodes (`nodes`, `central_difference`).
//! 3. It finds the forces of its `shells`, `bricks` and `legs`.
//! 4. It reads the motion of each joint's pad from the nodes (`ties`), finds the joint's load
//!    (`joints`, with `meshed_joints` or `reduced`), and spreads that load over the nodes.
//! 5. It adds the step to each ball's `criteria`.
//!
//! The step is set by elastic vibration, and solder flows a hundred times more slowly. So the balls
//! are *subcycled*: their elements and criteria are computed in each *flow step*, and in the few
//! steps between, their loads change elastically. A joint's inner nodes are driven by its plastic
//! strain alone, so they need no other steps, and the stable step stays as it is. For flat joints,
//! every step is a flow step.
//!
//! A *run* is the steps of one call to [`Simulation::advance`]. Before each run, `modal_damping`
//! acts once. The last step of a run is a flow step, and is *measured*: it also finds the energies and
//! strains, and brings the criteria up to date. The other steps leave that work out.

mod bisection;
mod bricks;
mod central_difference;
mod criteria;
mod elastic_shortcut;
mod energy;
mod exchange;
mod joints;
mod lead;
mod legs;
mod meshed;
mod meshed_joints;
mod modal_damping;
mod nodal;
mod nodes;
mod pad;
mod part;
mod partition;
mod pool;
mod quartet;
mod reduced;
mod running;
mod schedule;
mod series_spring;
mod shells;
pub mod standalone;
mod ties;
mod timing;

pub use energy::Energies;
pub use running::start;
pub use timing::{Phase, PhaseTimes};

use super::criteria::Criteria;
use super::damping::DampingLaw;
use super::scaling::Scaling;
use super::snapshot::Snapshot;
use crate::element::offset::PadMotion;
use crate::element::shell::FaceExtremes;
use crate::lanes::{Lanes, Vec3};

/// More would gain little, since the solder then takes a seventh of a drop's time.
const STEPS_PER_FLOW: usize = 3;

#[derive(Clone, Debug)]
pub struct Settings {
    /// The time step.
    pub step: f64,
    /// The unit vector along which the table accelerates.
    pub direction: [f64; 3],
    pub damping: DampingLaw,
    pub scaling: Scaling,
    /// Whether to use plain scalar double precision with no short cut, in place of the tuned path.
    pub reference: bool,
}

impl Settings {
    /// From one flow step to the next. It takes scaled inner nodes to bear the longer step.
    pub fn steps_per_flow(&self) -> usize {
        if self.reference || self.scaling == Scaling::None {
            1
        } else {
            STEPS_PER_FLOW
        }
    }
}

/// What is the same for all parts in one step.
#[derive(Clone, Copy)]
struct StepInput {
    /// The table's acceleration, in mm/ms².
    acceleration: [f64; 3],
    /// Whether to bring energies, strains and criteria up to date.
    measure: bool,
    /// In a flow step, the time since the last one.
    flow_time: Option<f64>,
}

impl StepInput {
    /// For the step of this index in a run, which has a step for each of the table's accelerations.
    fn new(settings: &Settings, accelerations: &[f64], index: usize) -> Self {
        let stride = settings.steps_per_flow();
        let steps_left = accelerations.len() - 1 - index;
        Self {
            acceleration: settings.direction.map(|part| accelerations[index] * part),
            measure: steps_left == 0,
            flow_time: steps_left
                .is_multiple_of(stride)
                .then(|| settings.step * stride.min(index + 1) as f64),
        }
    }

    #[inline(always)]
    fn acceleration_in<V: Lanes>(&self, lanes: V) -> Vec3<V> {
        let [x, y, z] = self.acceleration;
        Vec3::new(lanes.constant(x), lanes.constant(y), lanes.constant(z))
    }
}

/// The place and time at which a run lost its stability, or tilted more than its scaling allows.
#[derive(Clone, Copy, Debug)]
pub struct Instability {
    pub time: f64,
    pub position: [f64; 2],
}

/// A model in motion. What it reports holds at the end of the last [`Self::advance`].
pub trait Simulation {
    /// Takes one step for each of the table's accelerations, on the threads of the current pool.
    fn advance(&mut self, accelerations: &[f64]) -> Result<(), Instability>;
    fn energies(&self) -> Energies;
    /// The displacement of a plate node, relative to the table.
    fn displacement(&self, node: usize) -> [f64; 3];
    /// The same for all of them at once.
    fn displacements(&self) -> Vec<[f64; 3]>;
    /// Membrane strains and curvatures at a shell's centre.
    fn shell_strains(&self, shell: usize) -> [f64; 6];
    /// Takes this instant's strains into [`Self::face_extremes`].
    fn note_face_extremes(&mut self);
    /// For each shell, over the instants that were noted.
    fn face_extremes(&self) -> Vec<FaceExtremes<f64>>;
    /// The criteria of each joint of the model.
    fn criteria(&self) -> Vec<Criteria>;
    /// The load on the pad of each joint of the model.
    fn pad_loads(&self) -> Vec<PadMotion<f64>>;
    /// For each joint of the model, the angle in radians from x to the edge of its pad that was
    /// peeled hardest.
    fn peel_directions(&self) -> Vec<f64>;
    fn snapshot(&self) -> Snapshot;
    /// The time that each part has taken so far.
    fn phase_times(&self) -> Vec<PhaseTimes>;
    fn instruction_set(&self) -> &'static str;
    fn threads(&self) -> usize;
}
