//! The legs: elastic pillars whose heads move with plate nodes.

use super::energy::Energies;
use super::meshed::{EnergySums, MeshedKernel, MeshedState};
use super::nodal::NodalArrays;
use super::nodes::CentralDifference;
use super::partition::PartLayout;
use super::structure::rows_of;
use super::{Settings, StepInput};
use crate::lanes::{Lanes, RowIndices, Vec3};
use crate::mesh;
use crate::solver::template::Template;

struct LegBatch<V> {
    heads: RowIndices,
    tilting: RowIndices,
    /// One in the lanes that have a leg.
    present: V,
    head_displacement: Vec3<V>,
    state: MeshedState<V>,
    forces: Vec<Vec3<V>>,
}

pub struct Legs<V: Lanes> {
    kernel: MeshedKernel<V>,
    head_height: V,
    /// Zero where the heads are themselves the tilting nodes.
    hinge_stiffness: V,
    batches: Vec<LegBatch<V>>,
}

impl<V: Lanes> Legs<V> {
    pub fn new(
        lanes: V,
        legs: &mesh::Legs,
        template: &Template,
        settings: &Settings,
        layout: &PartLayout,
    ) -> Self {
        let damping = CentralDifference {
            rate: settings.damping.rate,
            step: settings.step,
        };
        let kernel = MeshedKernel::new(lanes, template, &template.masses, damping);
        let batch = |(heads, tilting): (&[usize], &[usize])| LegBatch {
            tilting: rows_of(tilting, |node| layout.plate_row(node)),
            heads: rows_of(heads, |head| layout.plate_row(head)),
            present: lanes.pack(heads, |_| 1.0),
            head_displacement: Vec3::zero(lanes),
            state: kernel.at_rest(lanes),
            forces: kernel.scratch(lanes),
        };
        let batches = legs
            .heads
            .chunks(V::WIDTH)
            .zip(legs.tilting_nodes().chunks(V::WIDTH))
            .map(batch)
            .collect();
        let hinge_stiffness =
            lanes.constant(legs.hinges.as_ref().map_or(0.0, |hinges| hinges.stiffness));
        Self {
            kernel,
            hinge_stiffness,
            head_height: lanes.constant(legs.head_height),
            batches,
        }
    }

    #[inline(always)]
    pub fn add_forces(
        &mut self,
        lanes: V,
        nodal: &mut NodalArrays<V>,
        input: StepInput,
        energies: &mut Energies,
    ) {
        let (mut sums, height, zero) = (EnergySums::zero(lanes), self.head_height, lanes.zero());
        for batch in &mut self.batches {
            let acceleration = batch.present * lanes.constant(input.acceleration);
            self.kernel.advance(
                &mut batch.state,
                &batch.forces,
                acceleration,
                input.measure,
                &mut sums,
            );
            batch.head_displacement +=
                Vec3::from_row(lanes.gather(&nodal.motion, &batch.heads, 0)) * batch.present;
            let (head, tilt) = (
                batch.head_displacement,
                Vec3::from_row(lanes.gather(&nodal.motion, &batch.tilting, 1)) * batch.present,
            );
            let pad = [
                tilt.x.mul_add(height, head.x),
                tilt.y.mul_add(height, head.y),
                head.z,
                tilt.x,
                tilt.y,
            ];
            let measured = input.measure.then_some(&mut sums);
            let [x, y, z, on_x, on_y] = self
                .kernel
                .respond(&mut batch.state, &pad, None, &mut batch.forces, measured)
                .load;
            V::scatter_add([x, y, z, zero], &mut nodal.force, &batch.heads, 0);
            let opening =
                Vec3::from_row(lanes.gather(&nodal.motion, &batch.heads, 1)) * batch.present - tilt;
            let in_hinge = Vec3::new(opening.x, opening.y, zero) * self.hinge_stiffness;
            let in_leg = Vec3::new(x.mul_add(height, on_x), y.mul_add(height, on_y), zero);
            V::scatter_add(in_hinge.to_row(), &mut nodal.force, &batch.heads, 1);
            V::scatter_add(
                (in_leg - in_hinge).to_row(),
                &mut nodal.force,
                &batch.tilting,
                1,
            );
            if input.measure {
                energies.structure.elastic += in_hinge.dot(opening).sum() / 2.0;
            }
        }
        // The hourglass modes of a leg have their exact stiffness, and stand for real bending.
        energies.structure.elastic += self.kernel.book(&sums, input, energies).total();
    }
}
