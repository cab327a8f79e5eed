//! The model's stiffness and mass for small motions about its unloaded state.
//!
//! The stiffness is kept as `Gᵀ k G`: `G` gives each element's own measures from the unknowns, with
//! supports and ties built in, and `k` is block diagonal. The blocks come from the kernels that the
//! explicit solver runs.

use std::collections::HashMap;

use nalgebra::Matrix5;

use super::sparse::Sparse;
use super::template::Templates;
use crate::element::brick::{self, Brick, BrickShape};
use crate::element::offset::{Ends, Frame, PadMotion};
use crate::element::shell::{Section, Shell, Variation};
use crate::lanes::Vec3;
use crate::mesh::{BodyNode, Joint, Model, PlateNode, Support};

/// A sum of unknowns with their coefficients.
type Combination = Vec<(usize, f64)>;

pub struct LinearModel {
    pub unknowns: Unknowns,
    /// Physical and lumped, for each unknown.
    pub mass: Vec<f64>,
    measures: Sparse,
    /// Each block's first measure and its index in `stiffnesses`.
    blocks: Vec<(usize, usize)>,
    stiffnesses: Vec<Sparse>,
    first_joint_block: usize,
}

/// The numbering: the plate's free motions, the columns' nodes, then the legs' inner nodes.
pub struct Unknowns {
    pub plate: Vec<[Option<u32>; 5]>,
    first_column: usize,
    planes: usize,
}

impl Unknowns {
    pub fn column(&self, column: usize, plane: usize, axis: usize) -> usize {
        self.first_column + 3 * (column * self.planes + plane) + axis
    }

    /// One of a plate node's five motions.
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
    fn pad_motion(&self, model: &Model, joint: &Joint, motion: usize) -> Combination {
        let rest = Vec3::zero(0.0);
        let frame = Frame::new(
            &joint.offset,
            &Ends {
                separation: rest,
                board_tilt: rest,
                package_tilt: rest,
            },
        );
        let by = frame.end_loads(&std::array::from_fn(|at| f64::from(at == motion)));
        let [separation, board_tilt, package_tilt] =
            [by.separation, by.board_tilt, by.package_tilt].map(<[f64; 3]>::from);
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

fn scaled(combination: Combination, factor: f64) -> impl Iterator<Item = (usize, f64)> {
    combination
        .into_iter()
        .map(move |(unknown, coefficient)| (unknown, coefficient * factor))
}

/// The derivative of a kernel's forces at rest, by central differences.
fn tangent<const N: usize>(forces: impl Fn([f64; N]) -> [f64; N]) -> Sparse {
    const NUDGE: f64 = 1e-9;
    let mut stiffness = Sparse::default();
    for moved in 0..N {
        let [ahead, behind] = [NUDGE, -NUDGE]
            .map(|by| forces(std::array::from_fn(|at| if at == moved { by } else { 0.0 })));
        stiffness.push_row(
            (0..N)
                .map(|at| (at, (ahead[at] - behind[at]) / (2.0 * NUDGE)))
                .collect(),
        );
    }
    stiffness
}

fn shell_stiffness(section: &Section<f64>, corners: [[f64; 2]; 4]) -> Sparse {
    let shell = Shell::new(0.0, &[corners]);
    tangent(|motions: [f64; 20]| {
        let nodes: [[f64; 5]; 4] = std::array::from_fn(|node| motions.as_chunks().0[node]);
        let (_, displacement) =
            Variation::of(&nodes.map(|node| Vec3::new(node[0], node[1], node[2])));
        let response = shell.respond(
            section,
            &displacement,
            &nodes.map(|node| Vec3::new(node[3], node[4], 0.0)),
        );
        std::array::from_fn(|at| {
            let (force, moment) = (response.on_displacements[at / 5], response.on_tilts[at / 5]);
            [force.x, force.y, force.z, moment.x, moment.y][at % 5]
        })
    })
}

fn brick_stiffness(shape: BrickShape) -> Sparse {
    let element = Brick::new(0.0, &[shape]);
    tangent(|motions: [f64; 24]| {
        let corners = std::array::from_fn(|corner| Vec3::from(motions.as_chunks::<3>().0[corner]));
        let forces = element
            .respond(&brick::coefficients(corners))
            .forces
            .map(<[f64; 3]>::from);
        std::array::from_fn(|at| forces[at / 3][at % 3])
    })
}

impl LinearModel {
    pub fn new(model: &Model, templates: &Templates) -> Self {
        let (mut mass, mut plate) = (Vec::new(), Vec::new());
        for node in &model.nodes {
            plate.push(std::array::from_fn(|motion| {
                matches!(node.support, Support::Held(held) if !held[motion]).then(|| {
                    mass.push(if motion < 3 {
                        node.mass
                    } else {
                        node.rotary_inertia
                    });
                    mass.len() as u32 - 1
                })
            }));
        }
        let unknowns = Unknowns {
            plate,
            first_column: mass.len(),
            planes: model.planes,
        };
        mass.extend(
            model
                .columns
                .iter()
                .flat_map(|column| &column.masses)
                .flat_map(|&mass| [mass; 3]),
        );
        let mut linear = Self {
            unknowns,
            mass,
            measures: Sparse::default(),
            blocks: Vec::new(),
            stiffnesses: Vec::new(),
            first_joint_block: 0,
        };
        linear.add_shells(model);
        linear.add_bricks(model);
        linear.first_joint_block = linear.blocks.len();
        linear.add_joints(model, templates);
        linear.add_legs(model, templates);
        linear.add_springs(model);
        linear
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
        let (section, mut by_shape) = (
            Section::new(&model.laminate, model.shell_hourglass),
            HashMap::new(),
        );
        for (shell, nodes) in model.shells.iter().enumerate() {
            let corners = model.shell_corners(shell);
            let shape = corners.map(|corner| {
                [0, 1].map(|axis| ((corner[axis] - corners[0][axis]) * 1e9).round() as i64)
            });
            let stiffness = *by_shape
                .entry(shape)
                .or_insert_with(|| self.add_stiffness(shell_stiffness(&section, corners)));
            self.add_block(
                stiffness,
                (0..20)
                    .map(|at| self.unknowns.plate_motion(model, nodes[at / 5], at % 5))
                    .collect(),
            );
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
            self.add_block(
                kinds[joint.kind],
                (0..5)
                    .map(|motion| self.unknowns.pad_motion(model, joint, motion))
                    .collect(),
            );
        }
    }

    fn add_springs(&mut self, model: &Model) {
        for (node, PlateNode { springs, .. }) in model
            .nodes
            .iter()
            .enumerate()
            .filter(|(_, node)| node.springs != [0.0; 5])
        {
            let stiffness = self.add_stiffness(Sparse::from_entries(
                5,
                (0..5).map(|at| (at, at, springs[at])),
            ));
            self.add_block(
                stiffness,
                (0..5)
                    .map(|motion| self.unknowns.plate_motion(model, node, motion))
                    .collect(),
            );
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
            let mut pad: Vec<_> = (0..5)
                .map(|motion| {
                    self.unknowns.plate_motion(
                        model,
                        if motion < 3 { head } else { tilting },
                        motion,
                    )
                })
                .collect();
            for axis in 0..2 {
                let tilt = pad[3 + axis].clone();
                pad[axis].extend(scaled(tilt, legs.head_height));
            }
            self.add_block(
                stiffness,
                (first..self.mass.len())
                    .map(|inner| vec![(inner, 1.0)])
                    .chain(pad)
                    .collect(),
            );
        }
    }

    /// The value of every unknown when the whole model moves rigidly by `shift`.
    pub fn translation(&self, shift: [f64; 3]) -> Vec<f64> {
        let mut values = vec![0.0; self.unknowns.first_column];
        for (unknown, by) in self
            .unknowns
            .plate
            .iter()
            .flat_map(|node| node.iter().zip(shift))
        {
            unknown.iter().for_each(|&at| values[at as usize] = by);
        }
        values.extend(
            shift
                .into_iter()
                .cycle()
                .take(self.mass.len() - values.len()),
        );
        values
    }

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
        let by_unknown = Sparse::from_entries(
            count,
            self.measures
                .entries()
                .map(|(row, column, g)| (column, row, g)),
        );
        let (mut matrix, mut sums, mut touched) =
            (Sparse::default(), vec![None::<f64>; count], Vec::new());
        for unknown in 0..count {
            let mut loads = Sparse::default();
            let loads_of = |(measure, factor): (usize, f64)| {
                let (first, stiffness) =
                    self.blocks[self.blocks.partition_point(|block| block.0 <= measure) - 1];
                self.stiffnesses[stiffness]
                    .row(measure - first)
                    .map(move |(other, k)| (first + other, k * factor))
            };
            loads.push_row(by_unknown.row(unknown).flat_map(loads_of).collect());
            for (measure, load) in loads.row(0) {
                for (other, factor) in self
                    .measures
                    .row(measure)
                    .filter(|&(other, _)| other >= unknown)
                {
                    *sums[other].get_or_insert_with(|| {
                        touched.push(other);
                        0.0
                    }) += factor * load;
                }
            }
            let row = touched
                .drain(..)
                .map(|other| (other, sums[other].take().unwrap_or_default()));
            matrix.push_row(row.chain([(unknown, shift * self.mass[unknown])]).collect());
        }
        matrix
    }
}
