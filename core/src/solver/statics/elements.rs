//! The shells, bricks, joints and contacts as functions of their own *measures*.
//!
//! Each measure is a sum of unknowns, m = G x, with supports, followers and ties built in. An
//! element turns its measures into the loads on them, F(m), and the model's forces are Gᵀ F. The
//! shells, bricks and ties are the kernels that the explicit solver runs.

use std::ops::Range;

use rayon::prelude::*;

use super::press::{self, Contact, Place, Press, contact_loads, on_tilt, tilt};
use crate::element::brick::{self, Brick};
use crate::element::offset::{Ends, Frame, Offset, PadMotion};
use crate::element::shell::{self, Section, Shell, Variation};
use crate::lanes::Vec3;
use crate::mesh::tie::Weights;
use crate::mesh::{BodyNode, Joint, Model};
use crate::solver::linear::{Combination, Unknowns, scaled};
use crate::solver::sparse::Sparse;

/// How many measures each kind of element has.
pub const SHELL: usize = 20;
pub const BRICK: usize = 24;
pub const LINK: usize = 8;
pub const CONTACT: usize = press::MEASURES;

/// A contact's stiffness over the plate's in transverse shear. An anvil has dozens of contacts,
/// and a tip has one.
const ANVIL_HARDNESS: f64 = 10.0;
const TIP_HARDNESS: f64 = 1000.0;

pub struct Elements {
    /// The matrix G, and its transpose.
    pub measures: Sparse,
    pub by_unknown: Sparse,
    section: Section<f64>,
    pub shells: Vec<Shell<f64>>,
    pub bricks: Vec<Brick<f64>>,
    /// The stiffness of each contact.
    pub contacts: Vec<f64>,
    joint_count: usize,
}

/// The measures of each kind of element, which follow each other in this order.
pub struct Ranges {
    pub shells: Range<usize>,
    pub bricks: Range<usize>,
    pub contacts: Range<usize>,
    pub links: Range<usize>,
}

impl Elements {
    /// `ram` is the last unknown: the ram's travel.
    pub fn new(model: &Model, unknowns: &Unknowns, press: &Press, ram: usize) -> Self {
        let reader = Reader { model, unknowns };
        let mut measures = Sparse::default();
        let of_shells =
            model.shells.iter().flatten().flat_map(|&node| {
                (0..5).map(move |motion| unknowns.plate_motion(model, node, motion))
            });
        let corners = model.bricks.iter().flat_map(|cell| cell.corners);
        let of_bricks = corners.flat_map(|BodyNode { column, plane }| {
            (0..3).map(move |axis| vec![(unknowns.column(column, plane, axis), 1.0)])
        });
        let of_contacts = (press.contacts.iter())
            .flat_map(|contact| reader.contact(contact, (ram, press.direction)));
        let of_links = model.joints.iter().flat_map(|joint| reader.link(joint));
        let all = of_shells
            .chain(of_bricks)
            .chain(of_contacts)
            .chain(of_links);
        all.for_each(|measure| measures.push_row(measure));

        let shear_stiffness = model.laminate.shear.determinant().sqrt();
        let hardness = |contact: &Contact| match contact.slides {
            true => ANVIL_HARDNESS * shear_stiffness,
            false => TIP_HARDNESS * shear_stiffness,
        };
        let shell = |shell| Shell::new(0.0, &[model.shell_corners(shell)]);
        Self {
            by_unknown: measures.by_columns(ram + 1),
            measures,
            section: Section::new(&model.laminate, model.shell_hourglass),
            shells: (0..model.shells.len()).map(shell).collect(),
            bricks: (model.bricks.iter())
                .map(|cell| Brick::new(0.0, &[cell.shape]))
                .collect(),
            contacts: press.contacts.iter().map(hardness).collect(),
            joint_count: model.joints.len(),
        }
    }

    pub fn ranges(&self) -> Ranges {
        let bricks = SHELL * self.shells.len();
        let contacts = bricks + BRICK * self.bricks.len();
        let links = contacts + CONTACT * self.contacts.len();
        Ranges {
            shells: 0..bricks,
            bricks: bricks..contacts,
            contacts: contacts..links,
            links: links..links + LINK * self.joint_count,
        }
    }

    pub fn measured(&self, unknowns: &[f64]) -> Vec<f64> {
        let rows = (0..self.measures.rows()).into_par_iter();
        rows.map(|row| self.measures.row_times(row, unknowns))
            .collect()
    }

    /// Fills in the loads on all measures but the links'.
    pub fn find_loads(&self, measures: &[f64], loads: &mut [f64]) {
        let Ranges {
            shells,
            bricks,
            contacts,
            ..
        } = self.ranges();
        each(&measures[shells.clone()], &mut loads[shells], |at, own| {
            self.shell_loads(at, own)
        });
        each(&measures[bricks.clone()], &mut loads[bricks], |at, own| {
            self.brick_loads(at, own)
        });
        let own = &measures[contacts.clone()];
        each(own, &mut loads[contacts], |at, own| {
            self.contact_loads(at, own)
        });
    }

    fn shell_response(
        &self,
        shell: usize,
        measures: &[f64; SHELL],
    ) -> (shell::Response<f64>, [Vec3<f64>; 4]) {
        let nodes: [[f64; 5]; 4] = std::array::from_fn(|node| measures.as_chunks().0[node]);
        let (_, displacement) = Variation::of(&nodes.map(|[u, v, w, ..]| Vec3::new(u, v, w)));
        let tilts = nodes.map(|[.., x, y]| tilt(x, y));
        let response = self.shells[shell].respond(&self.section, &displacement, &tilts);
        (response, tilts)
    }

    /// Its membrane strains and curvatures.
    pub fn shell_strains(&self, shell: usize, measures: &[f64; SHELL]) -> [f64; 6] {
        self.shell_response(shell, measures).0.strains
    }

    pub fn shell_loads(&self, shell: usize, measures: &[f64; SHELL]) -> [f64; SHELL] {
        let (response, tilts) = self.shell_response(shell, measures);
        let mut loads = [0.0; SHELL];
        for (node, loads) in loads.as_chunks_mut().0.iter_mut().enumerate() {
            let force = response.on_displacements[node];
            let [on_x, on_y] = on_tilt(tilts[node], response.on_tilts[node]);
            *loads = [force.x, force.y, force.z, on_x, on_y];
        }
        loads
    }

    pub fn brick_loads(&self, brick: usize, measures: &[f64; BRICK]) -> [f64; BRICK] {
        let corners = std::array::from_fn(|corner| Vec3::from(measures.as_chunks::<3>().0[corner]));
        let response = self.bricks[brick].respond(&brick::coefficients(corners));
        let forces = response.forces.map(<[f64; 3]>::from);
        std::array::from_fn(|at| forces[at / 3][at % 3])
    }

    pub fn contact_loads(&self, contact: usize, measures: &[f64; CONTACT]) -> [f64; CONTACT] {
        contact_loads(self.contacts[contact], measures)
    }
}

fn each<const N: usize>(
    measures: &[f64],
    loads: &mut [f64],
    respond: impl Fn(usize, &[f64; N]) -> [f64; N] + Sync,
) {
    let elements = loads
        .as_chunks_mut()
        .0
        .par_iter_mut()
        .zip(measures.as_chunks().0);
    elements
        .enumerate()
        .for_each(|(at, (loads, measures))| *loads = respond(at, measures));
}

/// A joint's two ends at one instant. Its measures are their separation, the board's two tilts, and
/// the package's tilt.
pub struct Link {
    frame: Frame<f64>,
    board_tilt: Vec3<f64>,
}

impl Link {
    pub fn new(offset: &Offset<f64>, measures: &[f64; LINK]) -> Self {
        let [u, v, w, board_x, board_y, x, y, z] = *measures;
        let ends = Ends {
            separation: Vec3::new(u, v, w),
            board_tilt: tilt(board_x, board_y),
            package_tilt: Vec3::new(x, y, z),
        };
        Self {
            frame: Frame::new(offset, &ends),
            board_tilt: ends.board_tilt,
        }
    }

    pub fn pad_motion(&self) -> PadMotion<f64> {
        self.frame.pad_motion()
    }

    /// The loads on its measures, from the load on its pad.
    pub fn loads(&self, load: &PadMotion<f64>) -> [f64; LINK] {
        let Ends {
            separation: force,
            board_tilt,
            package_tilt: moment,
        } = self.frame.end_loads(load);
        let [on_x, on_y] = on_tilt(self.board_tilt, board_tilt);
        [
            force.x, force.y, force.z, on_x, on_y, moment.x, moment.y, moment.z,
        ]
    }
}

/// Writes tied places' motions in terms of the unknowns.
struct Reader<'a> {
    model: &'a Model,
    unknowns: &'a Unknowns,
}

impl Reader<'_> {
    fn on_plate(&self, weights: &Weights, motion: usize) -> Combination {
        let of_node = |&(node, weight): &(usize, f64)| {
            scaled(self.unknowns.plate_motion(self.model, node, motion), weight)
        };
        weights.iter().flat_map(of_node).collect()
    }

    fn on_body(&self, weights: &Weights, plane: usize, axis: usize) -> Combination {
        let of_column = |&(column, weight)| (self.unknowns.column(column, plane, axis), weight);
        weights.iter().map(of_column).collect()
    }

    fn link(&self, joint: &Joint) -> [Combination; LINK] {
        let near = |axis| self.on_body(&joint.body, 0, axis);
        let less = |mut from: Combination, taken| {
            from.extend(scaled(taken, -1.0));
            from
        };
        std::array::from_fn(|at| match at {
            0..3 => less(near(at), self.on_plate(&joint.plate, at)),
            3..5 => self.on_plate(&joint.plate, at),
            _ => {
                let across = less(self.on_body(&joint.body, 1, at - 5), near(at - 5));
                scaled(across, self.model.layer_at(joint).recip()).collect()
            }
        })
    }

    /// `ram` is the z of the ram's motion.
    fn contact(&self, contact: &Contact, ram: (usize, f64)) -> [Combination; CONTACT] {
        std::array::from_fn(|at| match (at, &contact.place) {
            (5, _) => contact.is_on_ram.then_some(ram).into_iter().collect(),
            (2, Place::Body(weights)) => self.on_body(weights, self.model.planes - 1, at),
            (_, Place::Plate(weights)) if at == 2 || contact.slides => self.on_plate(weights, at),
            _ => Vec::new(),
        })
    }
}
