//! The forces in the whole model, and its response to them.
//!
//! The unknowns are those of the [`LinearModel`], then the ram's travel, and then the inner ones of
//! each joint that can yield. All but the last are *outer*.

use nalgebra::{Matrix5, Vector5};
use rayon::prelude::*;

use super::elements::{Elements, LINK, Link};
use super::joint::{JointReading, JointState, YieldingKind};
use super::press::{Drive, Press};
use super::tangent::Tangent;
use crate::mesh::Model;
use crate::solver::cholesky::Cholesky;
use crate::solver::linear::LinearModel;
use crate::solver::memory::OutOfMemory;
use crate::solver::sparse::Sparse;
use crate::solver::template::{JointTemplate, Templates};

/// The stiffness that holds a ram whose travel is prescribed.
const HELD: f64 = 1e40;

pub struct Structure<'a> {
    pub model: &'a Model,
    pub supports: LinearModel,
    pub elements: Elements,
    pub tangent: Tangent,
    /// The number of the ram's travel among the unknowns.
    pub ram: usize,
    /// For each kind of joint.
    stiffnesses: Vec<Matrix5<f64>>,
    kinds: Vec<Option<YieldingKind<'a>>>,
    /// For each joint, where its inner unknowns start among all, and then where the last one's end.
    inner_starts: Vec<usize>,
}

impl<'a> Structure<'a> {
    pub fn new(
        model: &'a Model,
        templates: &'a Templates,
        press: &Press,
    ) -> Result<Self, OutOfMemory> {
        let supports = LinearModel::of_supports(model, templates);
        let ram = supports.mass.len();
        let elements = Elements::new(model, &supports.unknowns, press, ram);
        let mut constant: Sparse = supports.assemble(0.0);
        let hold = (press.drive == Drive::Travel).then_some((ram, HELD));
        constant.push_sorted_row(hold.into_iter());
        let kinds: Vec<_> = templates.joints.par_iter().map(YieldingKind::new).collect();
        let mut inner_starts = vec![ram + 1];
        for joint in &model.joints {
            let count = kinds[joint.kind]
                .as_ref()
                .map_or(0, YieldingKind::inner_count);
            inner_starts.push(inner_starts[inner_starts.len() - 1] + count);
        }
        Ok(Self {
            model,
            tangent: Tangent::new(&elements, &constant)?,
            supports,
            elements,
            ram,
            stiffnesses: templates
                .joints
                .iter()
                .map(JointTemplate::stiffness)
                .collect(),
            kinds,
            inner_starts,
        })
    }

    pub fn unknown_count(&self) -> usize {
        self.inner_starts[self.model.joints.len()]
    }

    /// The least energy that makes all of a joint yield.
    pub fn yield_energy(&self) -> f64 {
        let energies = self.kinds.iter().flatten().map(YieldingKind::yield_energy);
        energies.fold(f64::INFINITY, f64::min)
    }

    /// Of the elastic stiffness of the outer unknowns. `None` if the model is not stable there.
    pub fn factor(&self, unknowns: &[f64]) -> Result<Option<Cholesky>, OutOfMemory> {
        let measures = self.elements.measured(unknowns);
        (self.tangent).factor((self.model, &self.elements), &measures, &self.stiffnesses)
    }

    /// The internal forces, on the way from the joints' last `states` of rest.
    pub fn forces(&self, unknowns: &[f64], states: &[JointState]) -> Vec<f64> {
        let measures = self.elements.measured(unknowns);
        let mut loads = vec![0.0; measures.len()];
        self.elements.find_loads(&measures, &mut loads);

        let mut forces = vec![0.0; unknowns.len()];
        let (outer, inner) = self.split(&mut forces);
        let (link_loads, _) = loads[self.elements.ranges().links].as_chunks_mut::<LINK>();
        let joints = link_loads.par_iter_mut().zip(inner).enumerate();
        joints.for_each(|(at, (link_loads, inner_forces))| {
            let (link, kind) = (self.link(at, &measures), self.model.joints[at].kind);
            let (ends, inner) = (Vector5::from(link.pad_motion()), self.inner(at, unknowns));
            let load = match &self.kinds[kind] {
                Some(kind) if !kind.is_elastic(&states[at], &ends, inner) => {
                    kind.respond(&states[at], &ends, inner, inner_forces)
                }
                _ => self.stiffnesses[kind] * ends,
            };
            *link_loads = link.loads(&load.into());
        });

        outer[..self.ram].copy_from_slice(&self.supports.forces(&unknowns[..self.ram]));
        outer
            .par_iter_mut()
            .enumerate()
            .for_each(|(unknown, force)| {
                *force += self.elements.by_unknown.row_times(unknown, &loads);
            });
        forces
    }

    /// Replaces forces by the elastic response to them.
    pub fn solve(&self, factor: &Cholesky, forces: &mut [f64]) {
        /// So many joints of one kind are solved at once.
        const BATCH: usize = 45;
        let (outer, inner) = self.split(forces);
        let kinds = self.model.joints.iter().map(|joint| joint.kind);
        let mut joints: Vec<_> = kinds.zip(inner).collect();
        let within_joints = || {
            let alike = joints.par_chunk_by_mut(|a, b| a.0 == b.0);
            alike
                .flat_map(|alike| alike.par_chunks_mut(BATCH))
                .for_each(|batch| {
                    if let Some(kind) = &self.kinds[batch[0].0] {
                        kind.solve(batch.iter_mut().map(|(_, forces)| &mut **forces));
                    }
                });
        };
        rayon::join(|| factor.solve(outer), within_joints);
    }

    /// Takes the unknowns as a state of rest. A joint that is no solder reads as unloaded.
    pub fn settle(&self, unknowns: &[f64], states: &mut [JointState]) -> Vec<JointReading> {
        let measures = self.elements.measured(unknowns);
        let settle = |(at, state): (usize, &mut JointState)| {
            let kind = self.kinds[self.model.joints[at].kind].as_ref();
            let ends = self.link(at, &measures).pad_motion().into();
            kind.map(|kind| kind.settle(state, &ends, self.inner(at, unknowns)))
                .unwrap_or_default()
        };
        states.par_iter_mut().enumerate().map(settle).collect()
    }

    fn link(&self, joint: usize, measures: &[f64]) -> Link {
        let (links, _) = measures[self.elements.ranges().links].as_chunks();
        Link::new(&self.model.joints[joint].offset, &links[joint])
    }

    fn inner<'v>(&self, joint: usize, unknowns: &'v [f64]) -> &'v [f64] {
        &unknowns[self.inner_starts[joint]..self.inner_starts[joint + 1]]
    }

    /// The outer part of a vector, and each joint's.
    fn split<'v>(&self, vector: &'v mut [f64]) -> (&'v mut [f64], Vec<&'v mut [f64]>) {
        let (outer, mut rest) = vector.split_at_mut(self.ram + 1);
        let next = |ends: &[usize]| rest.split_off_mut(..ends[1] - ends[0]).unwrap_or_default();
        (outer, self.inner_starts.windows(2).map(next).collect())
    }
}
