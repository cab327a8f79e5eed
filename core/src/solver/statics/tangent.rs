//! The stiffness of the bent model with elastic joints, K = Gᵀ k G. Each element's block of k comes
//! from central differences of its loads.

use std::ops::Range;

use nalgebra::{Matrix5, Vector5};
use rayon::prelude::*;

use super::elements::{BRICK, CONTACT, Elements, LINK, Link, Ranges, SHELL};
use crate::mesh::Model;
use crate::solver::cholesky::{Cholesky, Elimination};
use crate::solver::memory::OutOfMemory;
use crate::solver::sparse::Sparse;

/// The step of the differences, in mm or radians.
const PERTURBATION: f64 = 1e-6;

/// What stays the same from one stiffness to the next.
pub struct Tangent {
    /// The upper triangle, with the values of the part that never changes.
    constant: Sparse,
    elimination: Elimination,
    /// For each measure, those of its element.
    fellows: Vec<Range<usize>>,
}

impl Tangent {
    /// `constant` is the upper triangle of the stiffness that the elements leave out.
    pub fn new(elements: &Elements, constant: &Sparse) -> Result<Self, OutOfMemory> {
        let Ranges {
            shells,
            bricks,
            contacts,
            links,
        } = elements.ranges();
        let kinds = [
            (shells, SHELL),
            (bricks, BRICK),
            (contacts, CONTACT),
            (links, LINK),
        ];
        let mut fellows = Vec::new();
        for (range, size) in kinds {
            for first in range.step_by(size) {
                fellows.extend(std::iter::repeat_n(first..first + size, size));
            }
        }
        let count = constant.rows();
        let rows = |unknowns: Range<usize>| {
            let mut rows = Sparse::default();
            let (mut last_seen, mut values) = (vec![usize::MAX; count], vec![0.0; count]);
            for unknown in unknowns {
                let mut blocks: Vec<_> = (elements.by_unknown.row(unknown))
                    .map(|(measure, _)| fellows[measure].clone())
                    .collect();
                blocks.dedup();
                let measures = blocks.into_iter().flatten();
                let mut columns: Vec<usize> = measures
                    .flat_map(|measure| elements.measures.row(measure))
                    .chain(constant.row(unknown))
                    .map(|(other, _)| other)
                    .filter(|&other| {
                        other >= unknown
                            && std::mem::replace(&mut last_seen[other], unknown) != unknown
                    })
                    .collect();
                columns.sort_unstable();
                (constant.row(unknown)).for_each(|(other, value)| values[other] = value);
                let entry = |other: usize| (other, std::mem::take(&mut values[other]));
                rows.push_sorted_row(columns.into_iter().map(entry));
            }
            rows
        };
        let constant = Sparse::in_stretches(count, rows);
        Ok(Self {
            elimination: Elimination::new(constant.transposed().symbolic())?,
            constant,
            fellows,
        })
    }

    /// How many numbers a factor holds.
    pub fn factor_entries(&self) -> usize {
        self.elimination.entries()
    }

    /// At these values of the measures. `joints` has the elastic stiffness of each kind of joint.
    /// `None` if the model is not stable there.
    pub fn factor(
        &self,
        (model, elements): (&Model, &Elements),
        measures: &[f64],
        joints: &[Matrix5<f64>],
    ) -> Result<Option<Cholesky>, OutOfMemory> {
        let ranges = elements.ranges();
        let (links, _) = measures[ranges.links.clone()].as_chunks();
        let pad_motion = |link: &Link| Vector5::from(link.pad_motion());
        let unmoved: Vec<_> = (model.joints.iter().zip(links))
            .map(|(joint, measures)| pad_motion(&Link::new(&joint.offset, measures)))
            .collect();
        let link_loads = |at: usize, moved: &[f64; LINK]| {
            let joint = &model.joints[at];
            let link = Link::new(&joint.offset, moved);
            link.loads(&(joints[joint.kind] * (pad_motion(&link) - unmoved[at])).into())
        };
        let shells = blocks(&measures[ranges.shells], |at, own| {
            elements.shell_loads(at, own)
        });
        let bricks = blocks(&measures[ranges.bricks], |at, own| {
            elements.brick_loads(at, own)
        });
        let contacts = blocks(&measures[ranges.contacts], |at, own| {
            elements.contact_loads(at, own)
        });
        let links = blocks(&measures[ranges.links], link_loads);
        let rows: Vec<&[f64]> = (rows_of(&shells).chain(rows_of(&bricks)))
            .chain(rows_of(&contacts).chain(rows_of(&links)))
            .collect();
        let stiffness = self.assemble(elements, &rows);
        self.elimination.factorise(stiffness.transposed())
    }

    /// `rows` are those of the elements' blocks, one for each measure.
    fn assemble(&self, elements: &Elements, rows: &[&[f64]]) -> Sparse {
        let count = self.constant.rows();
        Sparse::in_stretches(count, |unknowns| {
            let (mut stiffness, mut sums) = (Sparse::default(), vec![0.0; count]);
            for unknown in unknowns {
                for (measure, factor) in elements.by_unknown.row(unknown) {
                    for (fellow, entry) in self.fellows[measure].clone().zip(rows[measure]) {
                        for (other, weight) in elements.measures.row(fellow) {
                            // Those before the diagonal are never read again.
                            sums[other] += factor * entry * weight;
                        }
                    }
                }
                let entry =
                    |(other, own): (usize, f64)| (other, own + std::mem::take(&mut sums[other]));
                stiffness.push_sorted_row(self.constant.row(unknown).map(entry));
            }
            stiffness
        })
    }
}

fn blocks<const N: usize>(
    measures: &[f64],
    loads: impl Fn(usize, &[f64; N]) -> [f64; N] + Sync,
) -> Vec<[[f64; N]; N]> {
    let block = |(element, measures): (usize, &[f64; N])| {
        std::array::from_fn(|moved| {
            let [ahead, behind] = [PERTURBATION, -PERTURBATION].map(|step| {
                let mut measures = *measures;
                measures[moved] += step;
                loads(element, &measures)
            });
            std::array::from_fn(|at| (ahead[at] - behind[at]) / (2.0 * PERTURBATION))
        })
    };
    let (elements, _) = measures.as_chunks();
    elements.par_iter().enumerate().map(block).collect()
}

fn rows_of<const N: usize>(blocks: &[[[f64; N]; N]]) -> impl Iterator<Item = &[f64]> {
    blocks.as_flattened().iter().map(|row| &row[..])
}
