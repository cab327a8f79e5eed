//! Bends the straight grid so that the edge of each clamp's cells lies on that clamp's circle.

use std::f64::consts::{FRAC_PI_4, PI};

use super::{PlateLayout, PlateMesh};
use crate::element::shell;

/// Bending may narrow a cell to this share of its width, and no further, because the narrowest sets
/// the time step.
const NARROWEST: f64 = 0.7;
const SMOOTHING_PASSES: usize = 8;
/// A clamp whose area misses its circle's by more than this share is drawn again, wider or
/// narrower.
const AREA_TOLERANCE: f64 = 0.04;
const REDRAWINGS: usize = 4;

/// The area over the longer of the two lines that join opposite edges' midpoints.
pub(super) fn width(corners: &[[f64; 2]; 4]) -> f64 {
    let median = |[a, b, c, d]: [usize; 4]| {
        let [x, y] = [0, 1]
            .map(|axis| corners[a][axis] + corners[b][axis] - corners[c][axis] - corners[d][axis]);
        x.hypot(y) / 2.0
    };
    shell::area(corners) / median([1, 2, 0, 3]).max(median([2, 3, 0, 1]))
}

impl PlateLayout {
    /// The move that takes a point to a clamp's rim. A point on the plate's edge slides along it.
    fn move_to_rim(
        &self,
        point: [f64; 2],
        clamp: usize,
        scale: f64,
        on_edge: [bool; 2],
    ) -> [f64; 2] {
        // The rim is a polygon with the circle's area; a staircase has 8 steps for each cell of
        // radius.
        let sector = (FRAC_PI_4 * self.clamp_spacing / self.clamp_radius).min(1.0);
        let radius = scale * self.clamp_radius * (sector / sector.sin()).sqrt();
        let from_centre = [0, 1].map(|axis| point[axis] - self.clamp_centres[clamp][axis]);
        let slide = |along: usize| {
            let half_chord = (radius.powi(2) - from_centre[1 - along].powi(2))
                .max(0.0)
                .sqrt();
            if from_centre[along].abs() < 1e-9 {
                0.0
            } else {
                half_chord.copysign(from_centre[along]) - from_centre[along]
            }
        };
        match on_edge {
            [false, false] => {
                let distance = from_centre[0].hypot(from_centre[1]).max(1e-9);
                from_centre.map(|part| part * (radius / distance - 1.0))
            }
            [false, true] => [slide(0), 0.0],
            [true, false] => [0.0, slide(1)],
            [true, true] => [0.0; 2],
        }
    }
}

impl PlateMesh {
    /// Whether a node lies on an edge across x, and on one across y.
    fn on_edge(&self, node: usize) -> [bool; 2] {
        let place = [node % self.lines[0].len(), node / self.lines[0].len()];
        [0, 1].map(|axis| place[axis] == 0 || place[axis] + 1 == self.lines[axis].len())
    }

    /// Bends the grid, and corrects each clamp's radius until its area is right. `rigid` are the
    /// cells within clamps.
    pub(super) fn fit_to_clamps(&mut self, layout: &PlateLayout, rigid: &[[usize; 4]]) {
        let grid = self.positions.clone();
        let radius = layout.clamp_radius;
        let mut scales = vec![1.0; layout.clamp_centres.len()];
        for _ in 0..=REDRAWINGS {
            self.positions.clone_from(&grid);
            self.bend_to_clamps(layout, &scales);
            let before = scales.clone();
            for (clamp, centre) in layout.clamp_centres.iter().enumerate() {
                let own = rigid
                    .iter()
                    .filter(|cell| self.clamps[cell[0]] == Some(clamp));
                let area: f64 = own
                    .map(|cell| shell::area(&cell.map(|node| self.positions[node])))
                    .sum();
                let share = area / (PI * radius * radius);
                let reach = radius + layout.clamp_spacing;
                let is_clear =
                    (0..2).all(|axis| (reach..layout.size[axis] - reach).contains(&centre[axis]));
                if is_clear && (AREA_TOLERANCE..0.2).contains(&(share - 1.0).abs()) {
                    scales[clamp] /= share.sqrt();
                }
            }
            if scales == before {
                return;
            }
        }
    }

    /// Moves the nodes at each clamp's rim on to its circle, and smooths that move into the plate.
    /// `scales` multiply the clamps' radii.
    fn bend_to_clamps(&mut self, layout: &PlateLayout, scales: &[f64]) {
        let mut rim_moves = vec![None; self.positions.len()];
        for &node in self.shells.iter().flatten() {
            let to_rim = |clamp| {
                layout.move_to_rim(
                    self.positions[node],
                    clamp,
                    scales[clamp],
                    self.on_edge(node),
                )
            };
            rim_moves[node] = self.clamps[node]
                .map(to_rim)
                .or(self.held[node].then_some([0.0; 2]));
        }
        let mut moves: Vec<[f64; 2]> = rim_moves
            .iter()
            .map(|to_rim| to_rim.unwrap_or_default())
            .collect();
        for _ in 0..SMOOTHING_PASSES {
            moves = (0..moves.len())
                .map(|node| rim_moves[node].unwrap_or_else(|| self.smoothed(&moves, node)))
                .collect();
        }
        // Where a clamp leaves only a sliver of plate, the rim gives way.
        loop {
            let moved =
                |node: usize| [0, 1].map(|axis| self.positions[node][axis] + moves[node][axis]);
            let mut eased = vec![false; moves.len()];
            for shell in &self.shells {
                let unbent = width(&shell.map(|node| self.positions[node]));
                if width(&shell.map(moved)) < NARROWEST * unbent {
                    shell.iter().for_each(|&node| eased[node] = true);
                }
            }
            if !eased.contains(&true) {
                self.positions = (0..moves.len()).map(moved).collect();
                return;
            }
            for (shift, _) in moves.iter_mut().zip(eased).filter(|&(_, eased)| eased) {
                *shift = shift.map(|part| 0.95 * part);
            }
        }
    }

    /// The mean move of a node and its four neighbours, kept on the plate's edge. A neighbour
    /// beyond the edge is replaced by the opposite one.
    fn smoothed(&self, moves: &[[f64; 2]], node: usize) -> [f64; 2] {
        let across = self.lines[0].len();
        let column = node % across;
        let left = if column > 0 { node - 1 } else { node + 1 };
        let right = if column + 1 < across {
            node + 1
        } else {
            node - 1
        };
        let below = if node >= across {
            node - across
        } else {
            node + across
        };
        let above = if node + across < moves.len() {
            node + across
        } else {
            node - across
        };
        let around = [node, left, right, below, above];
        let on_edge = self.on_edge(node);
        [0, 1].map(|axis| {
            if on_edge[axis] {
                0.0
            } else {
                around.iter().map(|&other| moves[other][axis]).sum::<f64>() / 5.0
            }
        })
    }
}
