//! The legs: elastic pillars whose heads move with plate nodes.

use super::ledger::Energies;
use super::nodes::Damping;
use super::partition::Share;
use super::pillar::{PillarKernel, PillarState, Tally};
use super::rows::Rows;
use super::structure::rows_of;
use super::{Settings, Tick};
use crate::lanes::{Lanes, RowIndices, Vec3};
use crate::mesh;
use crate::solver::template::Template;

struct LegBatch<V> {
    heads: RowIndices,
    tilting: RowIndices,
    /// One in the lanes that have a leg.
    present: V,
    head_displacement: Vec3<V>,
    state: PillarState<V>,
    forces: Vec<Vec3<V>>,
}

pub struct Legs<V: Lanes> {
    kernel: PillarKernel<V>,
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
        share: &Share,
    ) -> Self {
        let damping = Damping {
            rate: settings.damping.rate,
            step: settings.step,
        };
        let kernel = PillarKernel::new(lanes, template, &template.masses, damping);
        let batch = |(heads, tilting): (&[usize], &[usize])| LegBatch {
            tilting: rows_of(tilting, |node| share.plate_row(node)),
            heads: rows_of(heads, |head| share.plate_row(head)),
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
        rows: &mut Rows<V>,
        tick: Tick,
        energies: &mut Energies,
    ) {
        let (mut tally, height, zero) = (Tally::zero(lanes), self.head_height, lanes.zero());
        for batch in &mut self.batches {
            let acceleration = batch.present * lanes.constant(tick.acceleration);
            self.kernel.advance(
                &mut batch.state,
                &batch.forces,
                acceleration,
                tick.measure,
                &mut tally,
            );
            batch.head_displacement +=
                Vec3::from_row(lanes.gather(&rows.motion, &batch.heads, 0)) * batch.present;
            let (head, tilt) = (
                batch.head_displacement,
                Vec3::from_row(lanes.gather(&rows.motion, &batch.tilting, 1)) * batch.present,
            );
            let pad = [
                tilt.x.mul_add(height, head.x),
                tilt.y.mul_add(height, head.y),
                head.z,
                tilt.x,
                tilt.y,
            ];
            let measured = tick.measure.then_some(&mut tally);
            let [x, y, z, on_x, on_y] = self
                .kernel
                .respond(&mut batch.state, &pad, None, &mut batch.forces, measured)
                .load;
            V::scatter_add([x, y, z, zero], &mut rows.force, &batch.heads, 0);
            let opening =
                Vec3::from_row(lanes.gather(&rows.motion, &batch.heads, 1)) * batch.present - tilt;
            let in_hinge = Vec3::new(opening.x, opening.y, zero) * self.hinge_stiffness;
            let in_leg = Vec3::new(x.mul_add(height, on_x), y.mul_add(height, on_y), zero);
            V::scatter_add(in_hinge.to_row(), &mut rows.force, &batch.heads, 1);
            V::scatter_add(
                (in_leg - in_hinge).to_row(),
                &mut rows.force,
                &batch.tilting,
                1,
            );
            if tick.measure {
                energies.structure.elastic += in_hinge.dot(opening).sum() / 2.0;
            }
        }
        // The hourglass modes of a leg have their exact stiffness, and stand for real bending.
        energies.structure.elastic += self.kernel.book(&tally, tick, energies).total();
    }
}
