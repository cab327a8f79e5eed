//! A part's bricks, in batches. Each brick adds up its own displacement from the nodes' increments.

use super::energy::InternalEnergy;
use super::nodal::{NodalArrays, rows_of};
use super::partition::PartLayout;
use crate::element::brick::{self, Brick, Coefficients};
use crate::lanes::{Lanes, RowIndices, Vec3};
use crate::mesh::{BodyNode, Model};

struct BrickBatch<V> {
    corners: [RowIndices; 8],
    shape: Brick<V>,
    displacement: Coefficients<V>,
}

pub struct Bricks<V> {
    batches: Vec<BrickBatch<V>>,
}

impl<V: Lanes> Bricks<V> {
    pub fn new(lanes: V, model: &Model, layout: &PartLayout) -> Self {
        let row = |brick: usize, corner: usize| {
            let BodyNode { column, plane } = model.bricks[brick].corners[corner];
            layout.column_row(column) + plane
        };
        let batch = |bricks: &[usize]| {
            let shapes: Vec<_> = bricks
                .iter()
                .map(|&brick| model.bricks[brick].shape)
                .collect();
            BrickBatch {
                corners: std::array::from_fn(|corner| rows_of(bricks, |brick| row(brick, corner))),
                shape: Brick::new(lanes, &shapes),
                displacement: [Vec3::zero(lanes); 8],
            }
        };
        Self {
            batches: layout.bricks.chunks(V::WIDTH).map(batch).collect(),
        }
    }

    #[inline(always)]
    pub fn add_forces(
        &mut self,
        lanes: V,
        nodal: &mut NodalArrays<V>,
        measure: bool,
        energy: &mut InternalEnergy,
    ) {
        let (motion, force) = nodal.slices();
        for batch in &mut self.batches {
            let mut increments = [Vec3::zero(lanes); 8];
            for (at, increment) in increments.iter_mut().enumerate() {
                *increment = Vec3::from_row(lanes.gather(motion, &batch.corners[at], 0));
            }
            // The first coefficient is a rigid translation, which the brick does not need.
            let coefficients = brick::coefficients(increments);
            for (total, increment) in batch.displacement.iter_mut().zip(coefficients).skip(1) {
                *total += increment;
            }
            let response = batch.shape.respond(&batch.displacement);
            for (at, on_corner) in response.forces.iter().enumerate() {
                V::scatter_add(on_corner.to_row(), force, &batch.corners[at], 0);
            }
            if measure {
                energy.elastic += response.strain_energy.sum();
            }
        }
    }
}
