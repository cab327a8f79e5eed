//! The model's stiffness and mass for small motions about its unloaded state.
//!
//! The stiffness K is kept as a product, and is assembled only when it must be factorised:
//!
//! ```text
//! K = Gᵀ k G
//! ```
//!
//! G (`measures`) gives each element's own motions from the unknowns, with supports, followers and
//! ties built in. k is block diagonal, with one block for each shell, brick, joint, leg or spring,
//! and like elements share one block. The blocks come from the kernels that the explicit solver
//! runs, so both see the same model. The mass is lumped.

mod tangent;
mod unknowns;

use std::collections::HashMap;
use std::ops::Range;

use nalgebra::Matrix5;
use tangent::{brick_stiffness, shell_stiffness};
pub use unknowns::Unknowns;
pub(super) use unknowns::{Combination, scaled};

use super::sparse::{Sparse, Sums};
use super::template::Templates;
use crate::element::brick::BrickShape;
use crate::element::offset::PadMotion;
use crate::element::shell::Section;
use crate::mesh::{BodyNode, Model};

pub struct LinearModel {
    pub unknowns: Unknowns,
    /// Each unknown's lumped mass or rotary inertia, without any scaling.
    pub mass: Vec<f64>,
    /// The matrix G.
    measures: Sparse,
    /// Each block's first measure and its index in `stiffnesses`.
    blocks: Vec<(usize, usize)>,
    stiffnesses: Vec<Sparse>,
    first_joint_block: usize,
}

impl LinearModel {
    pub fn new(model: &Model, templates: &Templates) -> Self {
        let mut linear = Self::without_elements(model);
        linear.add_shells(model);
        linear.add_bricks(model);
        linear.first_joint_block = linear.blocks.len();
        linear.add_joints(model, templates);
        linear.add_legs(model, templates);
        linear.add_springs(model);
        linear
    }

    /// The same unknowns, with the stiffness of the legs and the springs alone.
    pub(super) fn of_supports(model: &Model, templates: &Templates) -> Self {
        let mut linear = Self::without_elements(model);
        linear.add_legs(model, templates);
        linear.add_springs(model);
        linear
    }

    fn without_elements(model: &Model) -> Self {
        let (unknowns, mass) = Unknowns::with_masses(model);
        Self {
            unknowns,
            mass,
            measures: Sparse::default(),
            blocks: Vec::new(),
            stiffnesses: Vec::new(),
            first_joint_block: 0,
        }
    }

    fn add_stiffness(&mut self, stiffness: Sparse) -> usize {
        self.stiffnesses.push(stiffness);
        self.stiffnesses.len() - 1
    }

    fn add_block(&mut self, stiffness: usize, measures: Vec<Combination>) {
        self.blocks.push((self.measures.rows(), stiffness));
        measures
            .into_iter()
            .for_each(|measure| self.measures.push_row(measure));
    }

    fn add_shells(&mut self, model: &Model) {
        let section = Section::new(&model.laminate, model.shell_hourglass);
        let mut by_shape = HashMap::new();
        for (shell, nodes) in model.shells.iter().enumerate() {
            let corners = model.shell_corners(shell);
            let shape = corners.map(|corner| {
                [0, 1].map(|axis| ((corner[axis] - corners[0][axis]) * 1e9).round() as i64)
            });
            let stiffness = *by_shape
                .entry(shape)
                .or_insert_with(|| self.add_stiffness(shell_stiffness(&section, corners)));
            let motion = |at: usize| self.unknowns.plate_motion(model, nodes[at / 5], at % 5);
            self.add_block(stiffness, (0..20).map(motion).collect());
        }
    }

    fn add_bricks(&mut self, model: &Model) {
        let mut known: Vec<(BrickShape, usize)> = Vec::new();
        for cell in &model.bricks {
            let stiffness = known
                .iter()
                .rev()
                .find(|(shape, _)| *shape == cell.shape)
                .map(|&(_, stiffness)| stiffness);
            let stiffness = stiffness.unwrap_or_else(|| {
                known.push((cell.shape, self.add_stiffness(brick_stiffness(cell.shape))));
                self.stiffnesses.len() - 1
            });
            let unknown = |at: usize| {
                let BodyNode { column, plane } = cell.corners[at / 3];
                vec![(self.unknowns.column(column, plane, at % 3), 1.0)]
            };
            self.add_block(stiffness, (0..24).map(unknown).collect());
        }
    }

    fn add_joints(&mut self, model: &Model, templates: &Templates) {
        let sparse = |matrix: Matrix5<f64>| {
            Sparse::from_entries(5, (0..25).map(|at| (at % 5, at / 5, matrix[at])))
        };
        let kinds: Vec<usize> = templates
            .joints
            .iter()
            .map(|kind| self.add_stiffness(sparse(kind.stiffness())))
            .collect();
        for joint in &model.joints {
            let pad_motion = |motion| self.unknowns.pad_motion(model, joint, motion);
            self.add_block(kinds[joint.kind], (0..5).map(pad_motion).collect());
        }
    }

    fn add_springs(&mut self, model: &Model) {
        for (index, node) in model.nodes.iter().enumerate() {
            if node.springs == [0.0; 5] {
                continue;
            }
            let diagonal = (0..5).map(|at| (at, at, node.springs[at]));
            let stiffness = self.add_stiffness(Sparse::from_entries(5, diagonal));
            let plate_motion = |motion| self.unknowns.plate_motion(model, index, motion);
            self.add_block(stiffness, (0..5).map(plate_motion).collect());
        }
    }

    fn add_legs(&mut self, model: &Model, templates: &Templates) {
        let (Some(legs), Some(template)) = (&model.legs, &templates.legs) else {
            return;
        };
        let stiffness = self.add_stiffness(template.stiffness.clone());
        let spring =
            |stiffness: f64| Sparse::from_entries(2, [(0, 0, stiffness), (1, 1, stiffness)]);
        let hinge = legs
            .hinges
            .as_ref()
            .map(|hinges| self.add_stiffness(spring(hinges.stiffness)));
        for (&head, &tilting) in legs.heads.iter().zip(legs.tilting_nodes()) {
            if let Some(hinge) = hinge {
                let tilt = |node, axis: usize| self.unknowns.plate_motion(model, node, 3 + axis);
                let opening = |axis| {
                    scaled(tilt(tilting, axis), -1.0)
                        .chain(tilt(head, axis))
                        .collect()
                };
                self.add_block(hinge, vec![opening(0), opening(1)]);
            }
            let first = self.mass.len();
            self.mass
                .extend(template.masses.iter().flat_map(|&mass| [mass; 3]));
            // The leg's top moves with its head, tilts with its tilting node, and lies off the
            // plate's middle surface.
            let pad_motion = |motion| {
                let node = if motion < 3 { head } else { tilting };
                self.unknowns.plate_motion(model, node, motion)
            };
            let mut pad: Vec<_> = (0..5).map(pad_motion).collect();
            for axis in 0..2 {
                let tilt = pad[3 + axis].clone();
                pad[axis].extend(scaled(tilt, legs.head_height));
            }
            let inner = (first..self.mass.len()).map(|unknown| vec![(unknown, 1.0)]);
            self.add_block(stiffness, inner.chain(pad).collect());
        }
    }

    /// What it takes in memory.
    pub fn bytes(&self) -> usize {
        self.measures.bytes() + self.stiffnesses.iter().map(Sparse::bytes).sum::<usize>()
    }

    /// The value of every unknown when the whole model moves rigidly by `shift`.
    pub fn translation(&self, shift: [f64; 3]) -> Vec<f64> {
        let mut values = vec![0.0; self.unknowns.first_column];
        for motions in &self.unknowns.plate {
            for (unknown, component) in motions.iter().zip(shift) {
                if let Some(at) = unknown {
                    values[*at as usize] = component;
                }
            }
        }
        // All later unknowns are displacements, three to a node.
        let remaining = self.mass.len() - values.len();
        values.extend(shift.into_iter().cycle().take(remaining));
        values
    }

    /// The motion of a joint's pad, given the value of every unknown.
    pub fn pad_motion(&self, joint: usize, displacements: &[f64]) -> PadMotion<f64> {
        let (first, _) = self.blocks[self.first_joint_block + joint];
        std::array::from_fn(|motion| self.measures.row_times(first + motion, displacements))
    }

    /// The internal forces of these displacements.
    pub fn forces(&self, displacements: &[f64]) -> Vec<f64> {
        let measures: Vec<f64> = (0..self.measures.rows())
            .map(|row| self.measures.row_times(row, displacements))
            .collect();
        let mut forces = vec![0.0; displacements.len()];
        for &(first, stiffness) in &self.blocks {
            let stiffness = &self.stiffnesses[stiffness];
            for row in 0..stiffness.rows() {
                let load = stiffness.row_times(row, &measures[first..]);
                self.measures
                    .row(first + row)
                    .for_each(|(unknown, factor)| forces[unknown] += factor * load);
            }
        }
        forces
    }

    /// The upper triangle of the stiffness plus `shift` times the mass.
    pub fn assemble(&self, shift: f64) -> Sparse {
        let count = self.mass.len();
        let by_unknown = self.measures.by_columns(count);
        // The loads on a block's measures when one of them has the value `factor`.
        let loads_of = |(measure, factor): (usize, f64)| {
            let block = self.blocks.partition_point(|block| block.0 <= measure) - 1;
            let (first, stiffness) = self.blocks[block];
            let row = self.stiffnesses[stiffness].row(measure - first);
            row.map(move |(other, value)| (first + other, value * factor))
        };

        let rows = |unknowns: Range<usize>| {
            let mut rows = Sparse::default();
            let (mut loads, mut row) = (Sums::new(self.measures.rows()), Sums::new(count));
            for unknown in unknowns {
                // k G times a unit value of this unknown.
                by_unknown
                    .row(unknown)
                    .flat_map(loads_of)
                    .for_each(|(measure, load)| loads.add(measure, load));
                for (measure, load) in loads.drain() {
                    let upper = self
                        .measures
                        .row(measure)
                        .filter(|&(other, _)| other >= unknown);
                    upper.for_each(|(other, factor)| row.add(other, factor * load));
                }
                row.add(unknown, shift * self.mass[unknown]);
                rows.push_row(row.drain().collect());
            }
            rows
        };
        Sparse::in_stretches(count, rows)
    }
}
