//! Where a bend's anvils or its push touch the model.

use solderlife_core::geometry::{self, Point, Region};
use solderlife_core::mesh::Support;
use solderlife_core::mesh::tie::{self, Candidate};
use solderlife_core::solver::statics::{Contact, Place};

use super::Assembly;

/// The step in which a line is followed across a gap in the board, in mm.
const ACROSS_GAP_MM: f64 = 0.25;

impl Assembly {
    /// Along a line across the board, about one for each shell.
    pub fn anvil(&self, region: &Region, x_mm: f64, is_on_ram: bool) -> Vec<Contact> {
        let [[_, mut y_mm], [_, end_mm]] = region.bounds();
        let mut contacts = Vec::new();
        while y_mm < end_mm {
            if !region.contains([x_mm, y_mm + ACROSS_GAP_MM]) {
                y_mm += ACROSS_GAP_MM;
                continue;
            }
            let cell = self.plate.cell_size([x_mm, y_mm + ACROSS_GAP_MM]);
            contacts.push(Contact {
                place: Place::Plate(self.weights_at([x_mm, y_mm + cell / 2.0])),
                is_on_ram,
                slides: true,
            });
            y_mm += cell;
        }
        contacts
    }

    /// Keeps a board that lies on anvils from drifting or spinning in its plane. The three holds
    /// are just enough for that, so they do not strain it.
    pub fn steady(&mut self, [x_mm, y_mm]: Point) {
        let nodes = &mut self.model.nodes;
        let mut nearest = |point: Point, held: [bool; 5]| {
            let away = |at: &usize| geometry::distance(nodes[*at].position, point);
            let free = (0..nodes.len()).filter(|&at| nodes[at].support == Support::FREE);
            if let Some(node) = free.min_by(|a, b| away(a).total_cmp(&away(b))) {
                nodes[node].support = Support::Held(held);
            }
        };
        nearest([x_mm, y_mm], [true, true, false, false, false]);
        nearest([x_mm + 1e4, y_mm], [false, true, false, false, false]);
    }

    /// On the board, or on the outer face of one of the model's bodies.
    pub fn push(&self, point: Point, diameter_mm: f64, body: Option<usize>) -> Contact {
        // A tie of this width spreads as far as an even pressure on the spot does.
        let width = (diameter_mm / 2.0).max(self.plate.cell_size(point));
        let place = match body {
            None => {
                let candidates = self.plate.candidates(point, width);
                Place::Plate(tie::interpolation(&candidates, [width; 2]))
            }
            Some(body) => {
                let candidate = |column: usize| Candidate {
                    node: column,
                    offset: geometry::difference(self.model.columns[column].position, point),
                    area: 1.0,
                };
                let candidates: Vec<_> = self.model.bodies[body]
                    .columns
                    .clone()
                    .map(candidate)
                    .collect();
                let bricks = &self.model.bricks[self.model.bodies[body].bricks.clone()];
                let sides = bricks.iter().flat_map(|brick| &brick.shape.size[..2]);
                let width = sides.fold(width, |widest, side| side.max(widest));
                Place::Body(tie::interpolation(&candidates, [width; 2]))
            }
        };
        Contact {
            place,
            is_on_ram: true,
            slides: false,
        }
    }
}
