//! A rectangle of quadrilaterals whose edges follow the circles of its clamps.
//!
//! A grid that is finer near small clamps is bent: the staircase around each clamp's cells is
//! pulled on to the circle, and the nodes nearby follow. A plate with mirror symmetry gets a mesh
//! with the same symmetry.

mod clamps;
mod layout;

pub use layout::PlateLayout;
use layout::nearest_line;

use super::tie::{Candidate, REACH};
use super::{PlateNode, Support};
use crate::element::shell;
use crate::laminate::Laminate;

#[derive(Clone, Debug)]
pub struct PlateMesh {
    /// The grid before bending, along x and along y.
    lines: [Vec<f64>; 2],
    /// The nodes, row by row.
    pub positions: Vec<[f64; 2]>,
    /// Each node's share of the plate's area.
    pub areas: Vec<f64>,
    /// The clamp that holds each node.
    pub clamps: Vec<Option<usize>>,
    /// Whether each node lies in a band along an edge.
    pub held: Vec<bool>,
    /// The cells that are not within a clamp.
    pub shells: Vec<[usize; 4]>,
}

pub fn centre(corners: &[[f64; 2]; 4]) -> [f64; 2] {
    [0, 1].map(|axis| corners.iter().map(|corner| corner[axis]).sum::<f64>() / 4.0)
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
        let longer_side = length(0).max(length(1));
        let chosen = [0, 1].map(|axis| {
            let cells_along = (cells as f64 * length(axis) / longer_side).ceil();
            let nearest = |cell: usize| {
                nearest_line(&self.lines[axis], length(axis) * cell as f64 / cells_along)
            };
            let mut chosen: Vec<usize> = (0..=cells_along as usize).map(nearest).collect();
            chosen.dedup();
            chosen
        });
        let lines = [0, 1].map(|axis| {
            chosen[axis]
                .iter()
                .map(|&at| self.lines[axis][at])
                .collect()
        });
        let across = self.lines[0].len();
        let [columns, rows] = &chosen;
        let nodes_in_row = |row: usize| columns.iter().map(move |column| row * across + column);
        (lines, rows.iter().copied().flat_map(nodes_in_row).collect())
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
    use std::f64::consts::PI;

    use proptest::prelude::*;

    use super::clamps::width;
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
