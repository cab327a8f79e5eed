//! A part's shells, in batches. Each shell adds up its own displacement from the nodes' increments,
//! and reads their tilts afresh in every step.

use super::energy::InternalEnergy;
use super::nodal::{NodalArrays, rows_of};
use super::partition::PartLayout;
use crate::element::shell::{Section, Shell, Variation};
use crate::lanes::{Lanes, RowIndices, Vec3};
use crate::mesh::Model;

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
        let batch = |shells: &[usize]| {
            let corner_rows = |corner: usize| {
                rows_of(shells, |shell| {
                    layout.plate_row(model.shells[shell][corner])
                })
            };
            let positions: Vec<_> = shells
                .iter()
                .map(|&shell| model.shell_corners(shell))
                .collect();
            ShellBatch {
                corners: std::array::from_fn(corner_rows),
                shape: Shell::new(lanes, &positions),
                displacement: Variation::zero(lanes),
            }
        };
        let batches: Vec<_> = layout.shells.chunks(V::WIDTH).map(batch).collect();
        let strains = vec![[lanes.zero(); 6]; batches.len()];
        Self {
            section: Section::new(&model.laminate, model.shell_hourglass),
            batches,
            strains,
        }
    }

    /// The strains of a shell, by its index among this part's shells.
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
            let mut increments = [Vec3::zero(lanes); 4];
            let mut tilts = [Vec3::zero(lanes); 4];
            for (at, corner) in batch.corners.iter().enumerate() {
                increments[at] = Vec3::from_row(lanes.gather(motion, corner, 0));
                tilts[at] = Vec3::from_row(lanes.gather(motion, corner, 1));
            }
            let (_, increment) = Variation::of(&increments);
            batch.displacement.accumulate(&increment);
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
