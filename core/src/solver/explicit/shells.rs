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

/// The larger principal strain of the face that is stretched more, by Mohr's circle. `strains` are
/// a shell's membrane strains and curvatures, with engineering shear.
pub fn face_strain(strains: [f64; 6], half_thickness: f64) -> f64 {
    let on_face = |z: f64| {
        let [x, y, shear] = [0, 1, 2].map(|at| strains[at] + z * strains[at + 3]);
        (x + y + ((x - y).powi(2) + shear.powi(2)).sqrt()) / 2.0
    };
    on_face(half_thickness).max(on_face(-half_thickness))
}

#[cfg(test)]
mod tests {
    use super::face_strain;

    #[test]
    fn bending_adds_to_stretching_and_pure_shear_stretches_by_half_of_itself() {
        assert_eq!(face_strain([1.0, 0.0, 0.0, -4.0, 0.0, 0.0], 0.5), 3.0);
        assert_eq!(face_strain([0.0, 0.0, 0.0, 0.0, 0.0, 4.0], 0.5), 1.0);
    }
}
