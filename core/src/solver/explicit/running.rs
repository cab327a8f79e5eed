//! A [`Simulation`] with one type of lanes. It sets up the parts, steps them, and collects their
//! results.

use std::sync::{Mutex, MutexGuard, PoisonError};

use nalgebra::DVector;
use rayon::prelude::*;

use super::bricks::Bricks;
use super::energy::Energies;
use super::exchange::Exchange;
use super::joints::{Joints, Kind};
use super::legs::Legs;
use super::modal_damping::DampedNodes;
use super::nodal::NodalArrays;
use super::nodes::Nodes;
use super::part::Part;
use super::partition::{Owners, PartLayout, partition};
use super::shells::Shells;
use super::timing::PhaseTimes;
use super::{Instability, Settings, Simulation, StepInput, schedule};
use crate::element::offset::{Offset, PadMotion};
use crate::element::shell::FaceExtremes;
use crate::lanes::{Lanes, WithLanes, with_fastest_lanes};
use crate::mesh::{Model, Support};
use crate::solver::criteria::Criteria;
use crate::solver::snapshot::{JointState, Snapshot};
use crate::solver::template::Templates;

/// Sets up a simulation of the model, which starts unloaded and still.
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

/// What [`start`] was given, held until the type of the lanes is chosen.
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
        let layouts = partition(model);
        let owners = Owners::new(model, &layouts);
        let kinds: Vec<_> = model
            .joint_kinds
            .iter()
            .zip(&templates.joints)
            .map(|(kind, template)| Kind::new(kind, template, settings))
            .collect();
        let inertias = settings.scaling.inertias(model);
        let part = |(index, layout): (usize, &PartLayout)| {
            let joints = |(index, kind)| Joints::new(lanes, model, layout, index, kind);
            let legs = model
                .legs
                .as_ref()
                .zip(templates.legs.as_ref())
                .filter(|_| layout.has_legs);
            Part {
                index,
                nodal: NodalArrays::zeros(layout.row_count()),
                nodes: Nodes::new(lanes, model, settings, &inertias, layout, index, &owners),
                damped_nodes: DampedNodes::new(
                    model,
                    &settings.damping.modal,
                    layout,
                    index,
                    &owners,
                ),
                shells: Shells::new(lanes, model, layout),
                bricks: Bricks::new(lanes, model, layout),
                joints: kinds.iter().enumerate().filter_map(joints).collect(),
                legs: legs.map(|(legs, template)| {
                    Legs::new(lanes, legs, template, settings, inertias.legs, layout)
                }),
                energies: Energies::default(),
                times: PhaseTimes::default(),
            }
        };
        let parts: Vec<_> = layouts.par_iter().enumerate().map(part).collect();
        let mut node_slots = vec![None; model.nodes.len()];
        let mut shell_slots = vec![Slot::default(); model.shells.len()];
        for (part, layout) in layouts.iter().enumerate() {
            for (index, &node) in layout.moving.iter().enumerate() {
                node_slots[node] = Some(Slot { part, index });
            }
            for (shell, index) in parts[part].shells.slots() {
                shell_slots[shell] = Slot { part, index };
            }
        }
        let exchange = Exchange::new(model, &layouts);
        Box::new(Running {
            lanes,
            instruction_set,
            model,
            settings,
            layouts,
            node_slots,
            shell_slots,
            parts: parts.into_iter().map(Mutex::new).collect(),
            exchange,
            steps: 0,
        })
    }
}

/// A part that has a node or a shell, and its index there.
#[derive(Clone, Copy, Default)]
struct Slot {
    part: usize,
    index: usize,
}

struct Running<'a, V: Lanes> {
    lanes: V,
    instruction_set: &'static str,
    model: &'a Model,
    settings: &'a Settings,
    layouts: Vec<PartLayout>,
    /// For each plate node that moves, and for each shell.
    node_slots: Vec<Option<Slot>>,
    shell_slots: Vec<Slot>,
    parts: Vec<Mutex<Part<V>>>,
    exchange: Exchange<V>,
    /// The number of steps taken so far.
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

    /// What the damping of the lowest modes changes in a run of so many steps.
    fn modal_changes(&self, steps: usize) -> DVector<f64> {
        let damping = &self.settings.damping.modal;
        let mut momenta = DVector::zeros(damping.points());
        if momenta.is_empty() {
            return momenta;
        }
        self.parts()
            .for_each(|part| momenta += &part.damped_nodes.momenta);
        damping.change_in(steps as f64 * self.settings.step, &momenta)
    }

    /// The displacement and tilt of a plate node.
    fn motion(&self, node: usize) -> ([f64; 3], [f64; 2]) {
        if let Support::Follows(leader) = self.model.nodes[node].support {
            let ([u, v, w], tilt) = self.motion(leader);
            let arm = self.model.arm(node, leader);
            return ([u, v, w - tilt[0] * arm[0] - tilt[1] * arm[1]], tilt);
        }
        let Some(Slot { part, index }) = self.node_slots[node] else {
            return Default::default();
        };
        let part = self.part(part);
        let tilt = part.nodal.motion[2 * index + 1];
        let displacement = part.nodes.plate.displacement(index);
        (displacement, [V::widen(tilt[0]), V::widen(tilt[1])])
    }
}

impl<V: Lanes> Simulation for Running<'_, V> {
    fn advance(&mut self, accelerations: &[f64]) -> Result<(), Instability> {
        let (damping, changes) = (
            &self.settings.damping.modal,
            self.modal_changes(accelerations.len()),
        );
        let steps = self.steps..self.steps + accelerations.len() as u64;
        let first_runaway = Mutex::new(None);
        schedule::run_steps(
            self.threads(),
            self.parts.len(),
            steps.clone(),
            |index, step| {
                let in_run = (step - steps.start) as usize;
                let input = StepInput::new(self.settings, accelerations, in_run);
                let mut part = self.part(index);
                if step == steps.start {
                    part.damp_modes(damping, &changes, self.settings.step);
                }
                part.step(self.lanes, &self.exchange, step, input);
                if input.measure {
                    part.measure_momenta(damping);
                }
                if let Some(node) = part.nodes.plate.runaway {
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
        self.motion(node).0
    }

    fn displacements(&self) -> Vec<[f64; 3]> {
        let mut all = vec![[0.0; 3]; self.model.nodes.len()];
        for (part, layout) in self.parts().zip(&self.layouts) {
            for (index, &node) in layout.moving.iter().enumerate() {
                all[node] = part.nodes.plate.displacement(index);
            }
        }
        for &node in self.layouts.iter().flat_map(|layout| &layout.passive) {
            all[node] = self.displacement(node);
        }
        all
    }

    fn shell_strains(&self, shell: usize) -> [f64; 6] {
        let Slot { part, index } = self.shell_slots[shell];
        self.part(part).shells.strains(index)
    }

    fn note_face_extremes(&mut self) {
        let half_thickness = self.model.laminate.thickness / 2.0;
        for mut part in self.parts() {
            self.lanes.vectorize(
                #[inline(always)]
                || part.shells.note_extremes(half_thickness),
            );
        }
    }

    fn face_extremes(&self) -> Vec<FaceExtremes<f64>> {
        let of_shell = |slot: &Slot| self.part(slot.part).shells.extremes(slot.index);
        self.shell_slots.iter().map(of_shell).collect()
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
        let (displacements, tilts) = (0..model.nodes.len()).map(|node| self.motion(node)).unzip();
        let mut snapshot = Snapshot {
            displacements,
            tilts,
            shell_strains: (0..model.shells.len())
                .map(|shell| self.shell_strains(shell))
                .collect(),
            columns: vec![Vec::new(); model.columns.len()],
            joints: vec![JointState::default(); model.joints.len()],
            criteria: self.criteria(),
        };
        for (part, layout) in self.parts().zip(&self.layouts) {
            for (at, &column) in layout.columns.iter().enumerate() {
                snapshot.columns[column] = part.nodes.columns.displacements(at).collect();
            }
            part.joints
                .iter()
                .flat_map(Joints::states)
                .for_each(|(joint, state)| snapshot.joints[joint] = state);
        }
        snapshot
    }

    fn phase_times(&self) -> Vec<PhaseTimes> {
        self.parts().map(|part| part.times).collect()
    }

    fn instruction_set(&self) -> &'static str {
        self.instruction_set
    }

    fn threads(&self) -> usize {
        rayon::current_num_threads().min(self.parts.len())
    }
}
