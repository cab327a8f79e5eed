//! Central-difference integration of a [`Model`], in the frame of the table that carries it.

mod modal_damping;

mod criteria;
mod elastic_shortcut;
mod energy;
mod exchange;
mod joints;
mod legs;
mod meshed;
mod nodal;
mod nodes;
mod part;
mod partition;
mod reduced;
mod schedule;
mod series_spring;
pub mod standalone;
mod structure;
mod ties;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use energy::{Energies, Phase, PhaseTimes};
use exchange::Exchange;
use joints::{Joints, Kind};
use nalgebra::DVector;
use part::Part;
use partition::{Owners, PartLayout};

use super::criteria::Criteria;
use super::damping::DampingLaw;
use super::snapshot::{JointState, Snapshot};
use super::stable_step::Scaling;
use super::template::Templates;
use crate::element::offset::{Offset, PadMotion};
use crate::lanes::{Lanes, WithLanes, with_fastest_lanes};
use crate::mesh::{Model, Support};

#[derive(Clone, Debug)]
pub struct Settings {
    pub step: f64,
    pub damping: DampingLaw,
    pub scaling: Scaling,
    /// Plain scalar double precision with no short cut, in place of the tuned path.
    pub reference: bool,
}

/// What is the same for all parts in one step.
#[derive(Clone, Copy)]
struct StepInput {
    /// Of the table, upward, in mm/ms².
    acceleration: f64,
    /// Whether to bring energies, strains and criteria up to date.
    measure: bool,
}

/// The place and time at which a run lost its stability.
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
    /// Of a plate node, relative to the table.
    fn displacement(&self, node: usize) -> [f64; 3];
    /// Membrane strains and curvatures at a shell's centre.
    fn shell_strains(&self, shell: usize) -> [f64; 6];
    /// For each joint of the model.
    fn criteria(&self) -> Vec<Criteria>;
    /// For each joint of the model.
    fn pad_loads(&self) -> Vec<PadMotion<f64>>;
    /// For each joint of the model: from x to the edge of its pad that was peeled hardest, in
    /// radians.
    fn peel_directions(&self) -> Vec<f64>;
    fn snapshot(&self) -> Snapshot;
    /// Summed over the threads.
    fn phase_times(&self) -> PhaseTimes;
    fn instruction_set(&self) -> &'static str;
    fn threads(&self) -> usize;
}

/// The model at rest.
pub fn start<'a>(
    model: &'a Model,
    templates: &Templates,
    settings: &'a Settings,
) -> Box<dyn Simulation + 'a> {
    let start = Start {
        model,
        templates,
        settings,
    };
    if settings.reference {
        start.run(0.0_f64, "scalar")
    } else {
        with_fastest_lanes(start)
    }
}

struct Start<'a, 'b> {
    model: &'a Model,
    templates: &'b Templates,
    settings: &'a Settings,
}

impl<'a> WithLanes for Start<'a, '_> {
    type Output = Box<dyn Simulation + 'a>;

    fn run<V: Lanes>(self, lanes: V, instruction_set: &'static str) -> Self::Output {
        let Self {
            model,
            templates,
            settings,
        } = self;
        let layouts = partition::partition(model);
        let owners = Owners::new(model, &layouts);
        let kinds = model.joint_kinds.iter().zip(&templates.joints);
        let kinds: Vec<_> = kinds
            .map(|(kind, template)| Kind::new(kind, template, settings))
            .collect();
        let part = |(index, layout): (usize, &PartLayout)| {
            let joints = |(index, kind)| Joints::new(lanes, model, layout, index, kind);
            let legs = model
                .legs
                .as_ref()
                .zip(templates.legs.as_ref())
                .filter(|_| layout.has_legs);
            Mutex::new(Part {
                index,
                nodal: nodal::NodalArrays::at_rest(layout.row_count()),
                nodes: nodes::Nodes::new(lanes, model, settings, layout, index, &owners),
                brake: modal_damping::DampedNodes::new(model, layout, index, &owners),
                shells: structure::Shells::new(lanes, model, layout),
                bricks: structure::Bricks::new(lanes, model, layout),
                joints: kinds.iter().enumerate().filter_map(joints).collect(),
                legs: legs.map(|(legs, template)| {
                    legs::Legs::new(lanes, legs, template, settings, layout)
                }),
                energies: Energies::default(),
                times: PhaseTimes::default(),
            })
        };
        let (parts, exchange) = (
            layouts.iter().enumerate().map(part).collect(),
            Exchange::new(model, &layouts),
        );
        Box::new(Running {
            lanes,
            instruction_set,
            model,
            settings,
            layouts,
            owners,
            parts,
            exchange,
            steps: 0,
        })
    }
}

struct Running<'a, V: Lanes> {
    lanes: V,
    instruction_set: &'static str,
    model: &'a Model,
    settings: &'a Settings,
    layouts: Vec<PartLayout>,
    owners: Owners,
    parts: Vec<Mutex<Part<V>>>,
    exchange: Exchange<V>,
    steps: u64,
}

impl<V: Lanes> Running<'_, V> {
    fn part(&self, index: usize) -> MutexGuard<'_, Part<V>> {
        self.parts[index]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn parts(&self) -> impl Iterator<Item = MutexGuard<'_, Part<V>>> {
        (0..self.parts.len()).map(|index| self.part(index))
    }

    /// Takes out what the damping of the modes takes in so many steps.
    fn brake(&self, steps: usize) {
        let Settings {
            damping: DampingLaw { modal: damping, .. },
            step,
            ..
        } = self.settings;
        if damping.points() == 0 {
            return;
        }
        let mut momenta = DVector::zeros(damping.points());
        self.parts()
            .for_each(|part| part.brake.add_momenta(damping, &part.nodal, &mut momenta));
        let changes = damping.change_in(steps as f64 * step, &momenta);
        for mut part in self.parts() {
            let Part {
                brake,
                nodal,
                energies,
                ..
            } = &mut *part;
            energies.damping_loss += brake.apply(damping, &changes, nodal) / (2.0 * step * step);
        }
    }

    /// The displacement and tilt of a node that follows no other.
    fn own_motion(&self, node: usize) -> ([f64; 3], [f64; 2]) {
        let Some(owner) = self.owners.plate[node] else {
            return Default::default();
        };
        let (part, row) = (self.part(owner), self.layouts[owner].plate_row(node));
        (
            part.nodes.displacement(row / 2),
            [0, 1].map(|axis| V::widen(part.nodal.motion[row + 1][axis])),
        )
    }
}

impl<V: Lanes> Simulation for Running<'_, V> {
    fn advance(&mut self, accelerations: &[f64]) -> Result<(), Instability> {
        self.brake(accelerations.len());
        let steps = self.steps..self.steps + accelerations.len() as u64;
        let first_runaway = Mutex::new(None);
        schedule::run_steps(
            self.threads(),
            self.parts.len(),
            steps.clone(),
            |index, step| {
                let input = StepInput {
                    acceleration: accelerations[(step - steps.start) as usize],
                    measure: step + 1 == steps.end,
                };
                let mut part = self.part(index);
                part.step(self.lanes, &self.exchange, step, input);
                if let Some(node) = part.nodes.runaway {
                    let position = self.model.nodes[self.layouts[index].moving[node]].position;
                    let mut first = first_runaway.lock().unwrap_or_else(PoisonError::into_inner);
                    first.get_or_insert(Instability {
                        time: step as f64 * self.settings.step,
                        position,
                    });
                }
            },
        );
        self.steps = steps.end;
        first_runaway
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
            .map_or(Ok(()), Err)
    }

    fn energies(&self) -> Energies {
        let mut total = Energies::default();
        self.parts().for_each(|part| total += part.energies);
        total
    }

    fn displacement(&self, node: usize) -> [f64; 3] {
        let Support::Follows(leader) = self.model.nodes[node].support else {
            return self.own_motion(node).0;
        };
        let (([u, v, w], tilt), arm) = (self.own_motion(leader), self.model.arm(node, leader));
        [u, v, w - tilt[0] * arm[0] - tilt[1] * arm[1]]
    }

    fn shell_strains(&self, shell: usize) -> [f64; 6] {
        let place = |(index, layout): (usize, &PartLayout)| {
            Some((index, layout.shells.binary_search(&shell).ok()?))
        };
        self.layouts
            .iter()
            .enumerate()
            .find_map(place)
            .map_or([0.0; 6], |(index, at)| self.part(index).shells.strains(at))
    }

    fn criteria(&self) -> Vec<Criteria> {
        let mut all = vec![Criteria::default(); self.model.joints.len()];
        for part in self.parts() {
            part.joints
                .iter()
                .flat_map(Joints::criteria)
                .for_each(|(joint, criteria)| all[joint] = *criteria);
        }
        all
    }

    fn pad_loads(&self) -> Vec<PadMotion<f64>> {
        let mut all = vec![[0.0; 5]; self.model.joints.len()];
        for part in self.parts() {
            part.joints
                .iter()
                .flat_map(Joints::loads)
                .for_each(|(joint, load)| all[joint] = load);
        }
        all
    }

    fn peel_directions(&self) -> Vec<f64> {
        let mut all = vec![0.0; self.model.joints.len()];
        for part in self.parts() {
            for (joint, [along, across]) in part.joints.iter().flat_map(Joints::peeled_edges) {
                let Offset { cos, sin, .. } = self.model.joints[joint].offset;
                all[joint] = f64::atan2(sin * along + cos * across, cos * along - sin * across);
            }
        }
        all
    }

    fn snapshot(&self) -> Snapshot {
        let model = self.model;
        let tilt = |node: usize| match model.nodes[node].support {
            Support::Follows(leader) => self.own_motion(leader).1,
            Support::Held(_) => self.own_motion(node).1,
        };
        let mut snapshot = Snapshot {
            displacements: (0..model.nodes.len())
                .map(|node| self.displacement(node))
                .collect(),
            tilts: (0..model.nodes.len()).map(tilt).collect(),
            shell_strains: (0..model.shells.len())
                .map(|shell| self.shell_strains(shell))
                .collect(),
            columns: vec![Vec::new(); model.columns.len()],
            joints: vec![JointState::default(); model.joints.len()],
            criteria: self.criteria(),
        };
        for (part, layout) in self.parts().zip(&self.layouts) {
            for (at, &column) in layout.columns.iter().enumerate() {
                snapshot.columns[column] = part.nodes.column_displacements(at).collect();
            }
            part.joints
                .iter()
                .flat_map(Joints::states)
                .for_each(|(joint, state)| snapshot.joints[joint] = state);
        }
        snapshot
    }

    fn phase_times(&self) -> PhaseTimes {
        let mut total = PhaseTimes::default();
        self.parts().for_each(|part| total += part.times);
        total
    }

    fn instruction_set(&self) -> &'static str {
        self.instruction_set
    }

    fn threads(&self) -> usize {
        rayon::current_num_threads().min(self.parts.len())
    }
}
