//! Applies [`ModalDamping`] to a part's nodes, as one small change of velocity between runs of
//! steps. Its equation is in [`crate::solver::damping`].
//!
//! The equation is linear, so it is applied to the increments in place of the velocities. Such a
//! change only ever takes energy out, so it cannot make a run unstable.

use nalgebra::DVector;

use super::nodal::NodalArrays;
use super::partition::{Owners, PartLayout};
use crate::lanes::Lanes;
use crate::mesh::{Model, Support};
use crate::solver::damping::ModalDamping;

/// A node that can move along z.
struct DampedNode {
    /// Its row of motion in the part.
    row: usize,
    /// Its row of the damping's weights.
    weights: usize,
    /// Its mass if this part counts its energy, and otherwise zero.
    mass: f64,
}

/// The nodes of a part on which the modal damping acts.
pub struct DampedNodes(Vec<DampedNode>);

impl DampedNodes {
    pub fn new(model: &Model, layout: &PartLayout, part: usize, owners: &Owners) -> Self {
        let counted =
            |owner: Option<usize>, mass: f64| if owner == Some(part) { mass } else { 0.0 };
        let is_free =
            |node: &&usize| matches!(model.nodes[**node].support, Support::Held(held) if !held[2]);
        let on_plate = layout
            .moving
            .iter()
            .filter(is_free)
            .map(|&node| DampedNode {
                row: layout.plate_row(node),
                weights: node,
                mass: counted(owners.plate[node], model.nodes[node].mass),
            });
        let in_column = |&column: &usize| {
            model.columns[column]
                .masses
                .iter()
                .enumerate()
                .map(move |(plane, &mass)| DampedNode {
                    row: layout.column_row(column) + plane,
                    weights: model.nodes.len() + column,
                    mass: counted(owners.columns[column], mass),
                })
        };
        Self(
            on_plate
                .chain(layout.columns.iter().flat_map(in_column))
                .collect(),
        )
    }

    /// Adds mass times increment to the coarse plate's nodes.
    pub fn add_momenta<V: Lanes>(
        &self,
        damping: &ModalDamping,
        nodal: &NodalArrays<V>,
        momenta: &mut DVector<f64>,
    ) {
        let motion = &*nodal.motion;
        let momenta = momenta.as_mut_slice();
        for node in &self.0 {
            let momentum = node.mass * V::widen(motion[node.row][2]);
            damping
                .weights
                .row(node.weights)
                .for_each(|(point, weight)| momenta[point] += weight * momentum);
        }
    }

    /// Changes the increments. Returns the fall in Σ mass × increment².
    pub fn apply<V: Lanes>(
        &self,
        damping: &ModalDamping,
        changes: &DVector<f64>,
        nodal: &mut NodalArrays<V>,
    ) -> f64 {
        let motion = &mut *nodal.motion;
        let mut fall = 0.0;
        for node in &self.0 {
            let old = V::widen(motion[node.row][2]);
            let new = old + damping.weights.row_times(node.weights, changes.as_slice());
            motion[node.row][2] = V::narrow(new);
            fall += node.mass * (old * old - new * new);
        }
        fall
    }
}
