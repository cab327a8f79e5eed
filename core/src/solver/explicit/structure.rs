//! A part's shells and bricks, in batches.

use super::energy::InternalEnergy;
use super::nodal::NodalArrays;
use super::partition::PartLayout;
use crate::element::brick::{self, Brick, Coefficients};
use crate::element::shell::{Section, Shell, Variation};
use crate::lanes::{Lanes, RowIndices, Vec3};
use crate::mesh::{BodyNode, Model};

/// Spare lanes read row zero, and add nothing to it.
pub fn rows_of(items: &[usize], row: impl Fn(usize) -> usize) -> RowIndices {
    std::array::from_fn(|lane| items.get(lane).map_or(0, |&item| row(item) as u32))
}

struct ShellBatch<V> {
    corners: [RowIndices; 4],
    shape: Shell<V>,
    displacement: Variation<V>,
}

pub struct Shells<V: Lanes> {
    section: Section<V>,
    batches: Vec<ShellBatch<V>>,
    /// For each batch, as last measured.
    strains: Vec<[V; 6]>,
}

impl<V: Lanes> Shells<V> {
    pub fn new(lanes: V, model: &Model, layout: &PartLayout) -> Self {
        let batch = |shells: &[usize]| ShellBatch {
            corners: std::array::from_fn(|corner| {
                rows_of(shells, |shell| {
                    layout.plate_row(model.shells[shell][corner])
                })
            }),
            shape: Shell::new(
                lanes,
                &shells
                    .iter()
                    .map(|&shell| model.shell_corners(shell))
                    .collect::<Vec<_>>(),
            ),
            displacement: Variation::zero(lanes),
        };
        let batches: Vec<_> = layout.shells.chunks(V::WIDTH).map(batch).collect();
        let strains = vec![[lanes.zero(); 6]; batches.len()];
        Self {
            section: Section::new(&model.laminate, model.shell_hourglass),
            batches,
            strains,
        }
    }

    /// Of a shell, counted in this part.
    pub fn strains(&self, shell: usize) -> [f64; 6] {
        self.strains[shell / V::WIDTH].map(|strain| strain.lane(shell % V::WIDTH))
    }

    #[inline(always)]
    pub fn add_forces<const MEASURE: bool>(
        &mut self,
        lanes: V,
        nodal: &mut NodalArrays<V>,
        energy: &mut InternalEnergy,
    ) {
        let (motion, force) = nodal.slices();
        for (batch, strains) in self.batches.iter_mut().zip(&mut self.strains) {
            let (mut increments, mut tilts) = ([Vec3::zero(lanes); 4], [Vec3::zero(lanes); 4]);
            for (at, corner) in batch.corners.iter().enumerate() {
                increments[at] = Vec3::from_row(lanes.gather(motion, corner, 0));
                tilts[at] = Vec3::from_row(lanes.gather(motion, corner, 1));
            }
            batch.displacement.accumulate(&Variation::of(&increments).1);
            let response = batch
                .shape
                .respond(&self.section, &batch.displacement, &tilts);
            for (at, corner) in batch.corners.iter().enumerate() {
                V::scatter_add(response.on_displacements[at].to_row(), force, corner, 0);
                V::scatter_add(response.on_tilts[at].to_row(), force, corner, 1);
            }
            if MEASURE {
                *strains = response.strains;
                energy.elastic += response.strain_energy.sum();
                energy.hourglass += response.hourglass_energy.sum();
            }
        }
    }
}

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
        let batch = |bricks: &[usize]| BrickBatch {
            corners: std::array::from_fn(|corner| rows_of(bricks, |brick| row(brick, corner))),
            shape: Brick::new(
                lanes,
                &bricks
                    .iter()
                    .map(|&brick| model.bricks[brick].shape)
                    .collect::<Vec<_>>(),
            ),
            displacement: [Vec3::zero(lanes); 8],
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
            for (total, increment) in batch
                .displacement
                .iter_mut()
                .zip(brick::coefficients(increments))
                .skip(1)
            {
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
