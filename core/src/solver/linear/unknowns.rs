//! Numbers the unknowns, and writes the motion of every node and pad in terms of them.

use crate::element::offset::{Ends, Frame};
use crate::element::shell::{Section, Shell, Variation};
use crate::lanes::Vec3;
use crate::mesh::{Joint, Model, Support};

/// A sum of unknowns with their coefficients.
pub(in crate::solver) type Combination = Vec<(usize, f64)>;

/// The numbering: the plate's free motions, the columns' nodes, then the legs' inner nodes.
pub struct Unknowns {
    /// The unknown of each of a plate node's five motions, unless that motion is held or the node
    /// is a follower.
    pub plate: Vec<[Option<u32>; 5]>,
    pub(super) first_column: usize,
    planes: usize,
}

impl Unknowns {
    /// Numbers the unknowns of the plate and the columns, and lists their masses.
    pub(super) fn with_masses(model: &Model) -> (Self, Vec<f64>) {
        let mut masses = Vec::new();
        let mut plate = Vec::new();
        for node in &model.nodes {
            plate.push(std::array::from_fn(|motion| {
                let is_free = matches!(node.support, Support::Held(held) if !held[motion]);
                is_free.then(|| {
                    masses.push(if motion < 3 {
                        node.mass
                    } else {
                        node.rotary_inertia
                    });
                    masses.len() as u32 - 1
                })
            }));
        }
        let first_column = masses.len();
        for &mass in model.columns.iter().flat_map(|column| &column.masses) {
            masses.extend([mass; 3]);
        }
        (
            Self {
                plate,
                first_column,
                planes: model.planes,
            },
            masses,
        )
    }
    /// The unknown of one component of a body node's displacement.
    pub fn column(&self, column: usize, plane: usize, axis: usize) -> usize {
        self.first_column + 3 * (column * self.planes + plane) + axis
    }

    /// One of a plate node's five motions. A follower has its leader's, except that the leader's
    /// tilt lowers it by tilt · arm.
    pub fn plate_motion(&self, model: &Model, node: usize, motion: usize) -> Combination {
        let Support::Follows(leader) = model.nodes[node].support else {
            return self.plate[node][motion]
                .map(|unknown| (unknown as usize, 1.0))
                .into_iter()
                .collect();
        };
        let mut combination = self.plate_motion(model, leader, motion);
        if motion == 2 {
            for (tilt, arm) in [3, 4].into_iter().zip(model.arm(node, leader)) {
                combination.extend(scaled(self.plate_motion(model, leader, tilt), -arm));
            }
        }
        combination
    }

    /// A plate node's displacement, given the value of every unknown.
    pub fn displacement(&self, model: &Model, node: usize, values: &[f64]) -> [f64; 3] {
        [0, 1, 2].map(|axis| {
            self.plate_motion(model, node, axis)
                .iter()
                .map(|&(at, factor)| factor * values[at])
                .sum()
        })
    }

    /// A shell's membrane strains and curvatures, given the value of every unknown.
    pub fn shell_strains(&self, model: &Model, shell: usize, values: &[f64]) -> [f64; 6] {
        // So small a motion leaves only the linear part of the kernel's strains.
        const SMALL: f64 = 1e-9;
        let motion = |node: usize, motion: usize| -> f64 {
            self.plate_motion(model, node, motion)
                .iter()
                .map(|&(at, factor)| SMALL * factor * values[at])
                .sum()
        };
        let nodes = model.shells[shell];
        let (_, displacement) =
            Variation::of(&nodes.map(|node| Vec3::from([0, 1, 2].map(|axis| motion(node, axis)))));
        let tilts = nodes.map(|node| Vec3::new(motion(node, 3), motion(node, 4), 0.0));
        let element = Shell::new(0.0, &[model.shell_corners(shell)]);
        element
            .respond(&Section::new(&model.laminate, 0.0), &displacement, &tilts)
            .strains
            .map(|strain| strain / SMALL)
    }

    /// One of the five motions of a joint's pad.
    pub(super) fn pad_motion(&self, model: &Model, joint: &Joint, motion: usize) -> Combination {
        // By virtual work, the loads on the ends from a unit load on the pad are also the
        // coefficients of the ends' motions in the pad's.
        let frame = Frame::new(&joint.offset, &Ends::zero(0.0));
        let unit_load = std::array::from_fn(|at| f64::from(at == motion));
        let ends = frame.end_loads(&unit_load);
        let [separation, board_tilt, package_tilt] =
            [ends.separation, ends.board_tilt, ends.package_tilt].map(<[f64; 3]>::from);
        let by_plate = [
            -separation[0],
            -separation[1],
            -separation[2],
            board_tilt[0],
            board_tilt[1],
        ];
        let mut combination = Vec::new();
        for &(node, weight) in &joint.plate {
            for (at, factor) in by_plate.into_iter().enumerate() {
                combination.extend(scaled(self.plate_motion(model, node, at), weight * factor));
            }
        }
        for &(column, weight) in &joint.body {
            for axis in 0..3 {
                // The package's tilt is the difference between its two nearest planes, over their
                // distance.
                let slope = package_tilt[axis] / model.layer_at(joint);
                combination.push((
                    self.column(column, 0, axis),
                    weight * (separation[axis] - slope),
                ));
                combination.push((self.column(column, 1, axis), weight * slope));
            }
        }
        combination
    }
}

pub(in crate::solver) fn scaled(
    combination: Combination,
    factor: f64,
) -> impl Iterator<Item = (usize, f64)> {
    combination
        .into_iter()
        .map(move |(unknown, coefficient)| (unknown, coefficient * factor))
}
