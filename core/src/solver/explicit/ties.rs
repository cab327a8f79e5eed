//! Reads a joint's two ends from the nodes that it is tied to, and shares its load back out to
//! them.

use super::nodal::NodalArrays;
use super::partition::PartLayout;
use crate::element::offset::{Ends, Frame, Offset, PadMotion};
use crate::lanes::{Lanes, MOST_LANES, Row, RowIndices, Vec3};
use crate::mesh::Model;
use crate::mesh::tie::Weights;

/// Each lane has four rows: two from the plate, and the body's two nearest planes.
const LANE_ROWS: RowIndices = [0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 60];

/// The ties of one joint to a lane.
pub struct Ties<V: Lanes> {
    /// The first of two rows, and its weight: for each lane, the plate's and then the body's.
    weights: Vec<(u32, V::Scalar)>,
    /// How many weights each tie has.
    counts: Vec<usize>,
    offset: Offset<V>,
    inverse_layer: V,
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
            inverse_layer: lanes.pack(&joints, |joint| 1.0 / model.layer_at(joint)),
            ends: Ends::zero(lanes),
        }
    }

    /// Takes in the step's increments.
    #[inline(always)]
    pub fn pad_motion(&mut self, lanes: V, nodal: &NodalArrays<V>) -> PadMotion<V> {
        let mut read = [[Row::<V>::default(); 2]; 2 * MOST_LANES];
        let (motion, mut left) = (&*nodal.motion, self.weights.as_slice());
        for (pair, &count) in read.iter_mut().zip(&self.counts) {
            let weights;
            (weights, left) = left.split_at(count);
            *pair = lanes.weigh_pairs(motion, weights);
        }
        let mut at_ends = [Vec3::zero(lanes); 4];
        for (at, end) in at_ends.iter_mut().enumerate() {
            *end = Vec3::from_row(lanes.gather(read.as_flattened(), &LANE_ROWS, at));
        }
        let [board, board_tilt, near, far] = at_ends;
        self.ends.separation += near - board;
        self.ends.board_tilt = board_tilt;
        self.ends.package_tilt = (far - near).mul_add(self.inverse_layer, self.ends.package_tilt);
        Frame::new(&self.offset, &self.ends).pad_motion()
    }

    #[inline(always)]
    pub fn add_forces(&self, lanes: V, load: &PadMotion<V>, nodal: &mut NodalArrays<V>) {
        let on = Frame::new(&self.offset, &self.ends).end_loads(load);
        let on_far = on.package_tilt * self.inverse_layer;
        let mut loads = [[Row::<V>::default(); 2]; 2 * MOST_LANES];
        for (at, on_end) in [
            -on.separation,
            on.board_tilt,
            on.separation - on_far,
            on_far,
        ]
        .iter()
        .enumerate()
        {
            V::scatter(on_end.to_row(), loads.as_flattened_mut(), &LANE_ROWS, at);
        }
        let (force, mut left) = (&mut *nodal.force, self.weights.as_slice());
        for (pair, &count) in loads.iter().zip(&self.counts) {
            let weights;
            (weights, left) = left.split_at(count);
            lanes.spread_pair(pair, weights, force);
        }
    }
}
