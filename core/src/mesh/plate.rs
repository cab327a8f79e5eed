//! A rectangle of quadrilaterals whose edges follow the circles of its clamps.
//!
//! A grid that is finer near small clamps is bent: the staircase around each clamp's cells is
//! pulled on to the circle, and the nodes nearby follow. A plate with mirror symmetry gets a mesh
//! with the same symmetry.

use std::f64::consts::{FRAC_PI_4, PI};

use super::tie::{Candidate, REACH};
use super::{PlateNode, Support};
use crate::element::shell;
use crate::laminate::Laminate;

/// Cells grow by this share of the distance from a clamp.
const GRADING: f64 = 0.25;
/// Bending may narrow a cell to this share of its width, and no further, because the narrowest sets
/// the time step.
const NARROWEST: f64 = 0.7;
const SMOOTHING_PASSES: usize = 8;
/// A clamp whose area misses its circle's by more than this share is drawn again, wider or
/// narrower.
const AREA_TOLERANCE: f64 = 0.04;
const REDRAWINGS: usize = 4;

#[derive(Clone, Debug)]
pub struct PlateLayout {
    pub size: [f64; 2],
    /// The longest side of a cell.
    pub spacing: f64,
    pub clamp_centres: Vec<[f64; 2]>,
    pub clamp_radius: f64,
    /// The side of a cell at a clamp.
    pub clamp_spacing: f64,
    /// For x and for y, the width of the band that is held at the low end and at the high end.
    pub held_widths: [[Option<f64>; 2]; 2],
}

#[derive(Clone, Debug)]
pub struct PlateMesh {
    /// The grid before bending, along x and along y.
    lines: [Vec<f64>; 2],
    /// Row by row.
    pub positions: Vec<[f64; 2]>,
    pub areas: Vec<f64>,
    /// The clamp that holds each node.
    pub clamps: Vec<Option<usize>>,
    /// Whether each node lies in a band along an edge.
    pub held: Vec<bool>,
    /// The cells that are not within a clamp.
    pub shells: Vec<[usize; 4]>,
}

impl PlateLayout {
    /// Lines that divide the integral of 1 / spacing equally.
    fn grid_lines(&self, axis: usize) -> Vec<f64> {
        let length = self.size[axis];
        let slices = (16.0 * length / self.clamp_spacing.min(self.spacing)).ceil() as usize;
        let slice = length / slices as f64;
        let spacing_at = |position: f64| {
            let gaps = self
                .clamp_centres
                .iter()
                .map(|centre| (position - centre[axis]).abs() - self.clamp_radius);
            gaps.fold(self.spacing, |spacing, gap| {
                spacing.min(self.clamp_spacing + GRADING * gap.max(0.0))
            })
        };
        let mut cells_up_to = vec![0.0];
        for at in 0..slices {
            cells_up_to.push(cells_up_to[at] + slice / spacing_at((at as f64 + 0.5) * slice));
        }
        let total = cells_up_to[slices];
        let cells = (total - 1e-6).ceil().max(2.0);
        let line = |index: usize| {
            let wanted = total * index as f64 / cells;
            let at = cells_up_to
                .partition_point(|&count| count < wanted)
                .clamp(1, slices)
                - 1;
            slice
                * (at as f64 + (wanted - cells_up_to[at]) / (cells_up_to[at + 1] - cells_up_to[at]))
        };
        self.fitted_to_bands(axis, (0..=cells as usize).map(line).collect())
    }

    /// Stretches the lines so that one lies on the inner edge of each held band. A band within half
    /// a cell is a line.
    fn fitted_to_bands(&self, axis: usize, mut lines: Vec<f64>) -> Vec<f64> {
        let (length, last) = (self.size[axis], lines.len() - 1);
        let [low, high] = self.held_widths[axis].map(|width| width.unwrap_or(0.0));
        let nearest = |at: f64| {
            (1..=last)
                .take_while(|&line| lines[line - 1] + lines[line] < 2.0 * at)
                .count()
        };
        let inner = [low, length - high]
            .map(|at| (nearest(at), at))
            .into_iter()
            .filter(|(line, _)| (1..last).contains(line));
        let mut anchors: Vec<_> = [(0, 0.0)]
            .into_iter()
            .chain(inner)
            .chain([(last, length)])
            .collect();
        anchors.dedup_by_key(|anchor| anchor.0);
        let before = lines.clone();
        for pair in anchors.windows(2).filter(|_| anchors.len() > 2) {
            let ((first, from), (end, to)) = (pair[0], pair[1]);
            (first..=end).for_each(|at| {
                lines[at] = from
                    + (to - from) * (before[at] - before[first]) / (before[end] - before[first])
            });
        }
        lines
    }

    /// Whether a point of the grid lies in a band along an edge.
    fn is_held(&self, point: [f64; 2]) -> bool {
        let gaps = |axis: usize| {
            [point[axis], self.size[axis] - point[axis]]
                .into_iter()
                .zip(self.held_widths[axis])
        };
        (0..2)
            .flat_map(gaps)
            .any(|(gap, width)| width.is_some_and(|width| gap < width + 1e-6))
    }

    fn clamp_at(&self, [x, y]: [f64; 2]) -> Option<usize> {
        self.clamp_centres
            .iter()
            .position(|centre| (x - centre[0]).hypot(y - centre[1]) < self.clamp_radius + 1e-7)
    }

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
            [false, false] => from_centre
                .map(|part| part * (radius / from_centre[0].hypot(from_centre[1]).max(1e-9) - 1.0)),
            [false, true] => [slide(0), 0.0],
            [true, false] => [0.0, slide(1)],
            [true, true] => [0.0; 2],
        }
    }
}

pub fn centre(corners: &[[f64; 2]; 4]) -> [f64; 2] {
    [0, 1].map(|axis| corners.iter().map(|corner| corner[axis]).sum::<f64>() / 4.0)
}

/// The area over the longer of the two lines that join opposite edges' midpoints.
fn width(corners: &[[f64; 2]; 4]) -> f64 {
    let median = |[a, b, c, d]: [usize; 4]| {
        let [x, y] = [0, 1]
            .map(|axis| corners[a][axis] + corners[b][axis] - corners[c][axis] - corners[d][axis]);
        x.hypot(y) / 2.0
    };
    shell::area(corners) / median([1, 2, 0, 3]).max(median([2, 3, 0, 1]))
}

impl PlateMesh {
    pub fn new(layout: &PlateLayout) -> Self {
        let lines = [layout.grid_lines(0), layout.grid_lines(1)];
        let across = lines[0].len();
        let positions: Vec<_> = lines[1]
            .iter()
            .flat_map(|&y| lines[0].iter().map(move |&x| [x, y]))
            .collect();
        let cells: Vec<[usize; 4]> = (0..positions.len() - across)
            .filter(|first| (first + 1) % across != 0)
            .map(|first| [first, first + 1, first + across + 1, first + across])
            .collect();
        let mut clamps = vec![None; positions.len()];
        for cell in &cells {
            if let Some(clamp) = layout.clamp_at(centre(&cell.map(|node| positions[node]))) {
                cell.iter().for_each(|&node| clamps[node] = Some(clamp));
            }
        }
        let is_rigid = |cell: &[usize; 4]| {
            cell.iter()
                .all(|&node| clamps[node].is_some() && clamps[node] == clamps[cell[0]])
        };
        let (rigid, shells): (Vec<_>, Vec<_>) = cells.iter().copied().partition(is_rigid);

        let held = positions
            .iter()
            .map(|&point| layout.is_held(point))
            .collect();
        let mut mesh = Self {
            held,
            lines,
            areas: vec![0.0; positions.len()],
            positions,
            clamps,
            shells,
        };
        mesh.fit_to_clamps(layout, &rigid);
        for cell in cells {
            let share = shell::area(&cell.map(|node| mesh.positions[node])) / 4.0;
            cell.iter().for_each(|&node| mesh.areas[node] += share);
        }
        mesh
    }

    /// The grid lines nearest to an even division of the longer side, and the nodes where they
    /// cross, row by row.
    pub fn coarse_grid(&self, cells: usize) -> ([Vec<f64>; 2], Vec<usize>) {
        let length = |axis: usize| self.lines[axis][self.lines[axis].len() - 1];
        let chosen = [0, 1].map(|axis| {
            let (lines, cells) = (
                &self.lines[axis],
                (cells as f64 * length(axis) / length(0).max(length(1))).ceil(),
            );
            let nearest = |cell: usize| {
                let wanted = length(axis) * cell as f64 / cells;
                (1..lines.len())
                    .take_while(|&at| lines[at - 1] + lines[at] < 2.0 * wanted)
                    .count()
            };
            let mut chosen: Vec<usize> = (0..=cells as usize).map(nearest).collect();
            chosen.dedup();
            chosen
        });
        let nodes = chosen[1].iter().flat_map(|row| {
            chosen[0]
                .iter()
                .map(move |at| row * self.lines[0].len() + at)
        });
        (
            [0, 1].map(|axis| {
                chosen[axis]
                    .iter()
                    .map(|&at| self.lines[axis][at])
                    .collect()
            }),
            nodes.collect(),
        )
    }

    fn on_edge(&self, node: usize) -> [bool; 2] {
        let place = [node % self.lines[0].len(), node / self.lines[0].len()];
        [0, 1].map(|axis| place[axis] == 0 || place[axis] + 1 == self.lines[axis].len())
    }

    /// `rigid` are the cells within clamps.
    fn fit_to_clamps(&mut self, layout: &PlateLayout, rigid: &[[usize; 4]]) {
        let (grid, radius) = (self.positions.clone(), layout.clamp_radius);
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
                let (share, reach) = (area / (PI * radius * radius), radius + layout.clamp_spacing);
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

    /// `scales` multiply each clamp's radius.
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
                if width(&shell.map(moved))
                    < NARROWEST * width(&shell.map(|node| self.positions[node]))
                {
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

    /// The mean move of a node and its neighbours, kept on the plate's edge.
    fn smoothed(&self, moves: &[[f64; 2]], node: usize) -> [f64; 2] {
        let (across, on_edge) = (self.lines[0].len(), self.on_edge(node));
        let (column, row) = (node % across, node / across);
        let around = [
            node,
            if column > 0 { node - 1 } else { node + 1 },
            if column + 1 < across {
                node + 1
            } else {
                node - 1
            },
            if row > 0 {
                node - across
            } else {
                node + across
            },
            if node + across < moves.len() {
                node + across
            } else {
                node - across
            },
        ];
        [0, 1].map(|axis| {
            if on_edge[axis] {
                0.0
            } else {
                around.iter().map(|&other| moves[other][axis]).sum::<f64>() / 5.0
            }
        })
    }

    /// The nodes that a tie of this width at `point` may reach.
    pub fn candidates(&self, point: [f64; 2], tie_width: f64) -> Vec<Candidate> {
        let [columns, rows] = [0, 1].map(|axis| {
            let line = |reach: f64| {
                self.lines[axis].partition_point(|&line| line < point[axis] + reach * tie_width)
            };
            line(-REACH).saturating_sub(1)..(line(REACH) + 1).min(self.lines[axis].len())
        });
        let nodes = rows.flat_map(|row| {
            columns
                .clone()
                .map(move |column| row * self.lines[0].len() + column)
        });
        let offset = |node: usize| [0, 1].map(|axis| self.positions[node][axis] - point[axis]);
        nodes
            .map(|node| Candidate {
                node,
                offset: offset(node),
                area: self.areas[node].max(0.0),
            })
            .collect()
    }

    /// Free nodes with the plate's own inertia.
    pub fn nodes(&self, laminate: &Laminate) -> Vec<PlateNode> {
        let node = |(&position, &area): (&[f64; 2], &f64)| PlateNode {
            position,
            area,
            mass: area * laminate.mass_per_area,
            rotary_inertia: area * laminate.rotary_inertia_per_area,
            damping: 0.0,
            springs: [0.0; 5],
            support: Support::FREE,
        };
        self.positions.iter().zip(&self.areas).map(node).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn layout(clamp_centres: Vec<[f64; 2]>, clamp_radius: f64) -> PlateLayout {
        let clamp_spacing = f64::min(1.0, clamp_radius / 1.75);
        PlateLayout {
            size: [40.0, 25.0],
            spacing: 1.0,
            clamp_centres,
            clamp_radius,
            clamp_spacing,
            held_widths: [[None; 2]; 2],
        }
    }

    fn shell_corners(mesh: &PlateMesh) -> impl Iterator<Item = [[f64; 2]; 4]> {
        mesh.shells
            .iter()
            .map(|shell| shell.map(|node| mesh.positions[node]))
    }

    #[test]
    fn mirrored_clamps_give_a_mirrored_mesh() {
        let mesh = PlateMesh::new(&layout(vec![[6.3, 3.0], [33.7, 22.0]], 1.2));
        for (node, opposite) in mesh.positions.iter().zip(mesh.positions.iter().rev()) {
            assert!(
                (node[0] + opposite[0] - 40.0).abs() + (node[1] + opposite[1] - 25.0).abs() < 1e-9
            );
        }
    }

    /// The coarsest clamps, at every offset from the grid.
    #[test]
    fn a_clamp_takes_its_circles_area() {
        for (step, radius) in
            (0..400).flat_map(|step| [0.5, 1.2, 1.8, 2.5, 7.0].map(|radius| (step, radius)))
        {
            let centre = [
                15.0 + 0.025 * f64::from(step % 40),
                11.0 + 0.1 * f64::from(step / 40),
            ];
            let mesh = PlateMesh::new(&layout(vec![centre], radius));
            let held = 1000.0
                - shell_corners(&mesh)
                    .map(|corners| shell::area(&corners))
                    .sum::<f64>();
            assert!(
                (held / (PI * radius * radius) - 1.0).abs() < 0.05,
                "{held} at {centre:?}"
            );
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_clamp_at_or_over_the_edge_leaves_no_sliver(x in 0.0..8.0, y in 0.0..8.0, radius in 1.75..7.0) {
            let mesh = PlateMesh::new(&layout(vec![[x, y]], radius));
            prop_assert!(shell_corners(&mesh).all(|corners| width(&corners) > 0.6));
            prop_assert!((mesh.areas.iter().sum::<f64>() - 1000.0).abs() < 1e-8);
        }
    }
}
