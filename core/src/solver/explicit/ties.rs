//! Reads a joint's two ends from the nodes that it is tied to, and spreads its load back over them.
//!
//! The joint's weights give four means: the board's increment and tilt, and the increments of the
//! body's two planes that are nearest to the board. With the distance h between those planes,
//!
//! ```text
//! separation   += near − board
//! board_tilt    = the board's tilt
//! package_tilt += (far − near) / h
//! ```
//!
//! [`Frame`] turns these into the motion of the pad. The forces go back by the transpose of each
//! step, so the ties do no work of their own.

use super::nodal::NodalArrays;
use super::partition::PartLayout;
use crate::element::offset::{Ends, Frame, Offset, PadMotion};
use crate::lanes::{Lanes, MOST_LANES, Row, RowIndices, Vec3};
use crate::mesh::Model;
use crate::mesh::tie::Weights;

/// Each lane has four rows: two from the plate, and the body's two nearest planes.
const LANE_ROWS: RowIndices = [0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 60];

/// The ties of one joint in each lane.
pub struct Ties<V: Lanes> {
    /// Each entry is the first of a node's two rows, and its weight. For each lane in turn come
    /// the plate's entries and then the body's.
    weights: Vec<(u32, V::Scalar)>,
    /// How many weights each tie has.
    counts: Vec<usize>,
    offset: Offset<V>,
    inverse_plane_distance: V,
    ends: Ends<V>,
}

impl<V: Lanes> Ties<V> {
    pub fn new(lanes: V, model: &Model, layout: &PartLayout, joints: &[usize]) -> Self {
        let joints: Vec<_> = joints.iter().map(|&joint| &model.joints[joint]).collect();
        let in_rows = |weights: &Weights, row: fn(&PartLayout, usize) -> usize| {
            weights
                .iter()
                .map(|&(node, weight)| (row(layout, node) as u32, V::narrow(weight)))
                .collect()
        };
        let weights = joints.iter().flat_map(|joint| {
            [
                in_rows(&joint.plate, PartLayout::plate_row),
                in_rows(&joint.body, PartLayout::column_row),
            ]
        });
        let weights: Vec<Vec<_>> = weights.collect();
        Self {
            counts: weights.iter().map(Vec::len).collect(),
            weights: weights.concat(),
            offset: Offset {
                reach: lanes.pack(&joints, |joint| joint.offset.reach),
                side: lanes.pack(&joints, |joint| joint.offset.side),
                cos: lanes.pack(&joints, |joint| joint.offset.cos),
                sin: lanes.pack(&joints, |joint| joint.offset.sin),
            },
            inverse_plane_distance: lanes.pack(&joints, |joint| 1.0 / model.layer_at(joint)),
            ends: Ends::zero(lanes),
        }
    }

    /// Adds the step's increments to the ends, and returns the pad's motion.
    #[inline(always)]
    pub fn pad_motion(&mut self, lanes: V, nodal: &NodalArrays<V>) -> PadMotion<V> {
        let mut means = [[Row::<V>::default(); 2]; 2 * MOST_LANES];
        let motion = &*nodal.motion;
        let mut remaining = self.weights.as_slice();
        for (pair, &count) in means.iter_mut().zip(&self.counts) {
            let weights;
            (weights, remaining) = remaining.split_at(count);
            *pair = lanes.weigh_pairs(motion, weights);
        }
        let mut at_ends = [Vec3::zero(lanes); 4];
        for (at, end) in at_ends.iter_mut().enumerate() {
            *end = Vec3::from_row(lanes.gather(means.as_flattened(), &LANE_ROWS, at));
        }
        let [board, board_tilt, near, far] = at_ends;
        self.ends.separation += near - board;
        self.ends.board_tilt = board_tilt;
        self.ends.package_tilt =
            (far - near).mul_add(self.inverse_plane_distance, self.ends.package_tilt);
        Frame::new(&self.offset, &self.ends).pad_motion()
    }

    #[inline(always)]
    pub fn add_forces(&self, lanes: V, load: &PadMotion<V>, nodal: &mut NodalArrays<V>) {
        let on_ends = Frame::new(&self.offset, &self.ends).end_loads(load);
        let on_far = on_ends.package_tilt * self.inverse_plane_distance;
        let on_near = on_ends.separation - on_far;
        let on_means = [-on_ends.separation, on_ends.board_tilt, on_near, on_far];
        let mut loads = [[Row::<V>::default(); 2]; 2 * MOST_LANES];
        for (at, on_end) in on_means.iter().enumerate() {
            V::scatter(on_end.to_row(), loads.as_flattened_mut(), &LANE_ROWS, at);
        }
        let force = &mut *nodal.force;
        let mut remaining = self.weights.as_slice();
        for (pair, &count) in loads.iter().zip(&self.counts) {
            let weights;
            (weights, remaining) = remaining.split_at(count);
            lanes.spread_pair(pair, weights, force);
        }
    }
}
