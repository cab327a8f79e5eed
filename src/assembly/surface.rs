//! Reads the whole board's deflection on a coarse grid, for pictures.

use serde::{Deserialize, Serialize};
use solderlife_core::mesh::plate::PlateMesh;

/// Along the board's longer side.
const CELLS: usize = 40;

/// Its points are counted row by row, from the lower left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    pub x_mm: Vec<f64>,
    pub y_mm: Vec<f64>,
}

impl Grid {
    /// Interpolates linearly along x and y between `values`, one for each point.
    pub fn value_at(&self, values: &[f64], [x, y]: [f64; 2]) -> f64 {
        // The two lines around a coordinate, each with its weight.
        let around = |lines: &[f64], at: f64| {
            let next = lines
                .partition_point(|line| *line < at)
                .clamp(1, lines.len() - 1);
            let share = ((at - lines[next - 1]) / (lines[next] - lines[next - 1])).clamp(0.0, 1.0);
            [(next - 1, 1.0 - share), (next, share)]
        };
        let mut value = 0.0;
        for (row, along_y) in around(&self.y_mm, y) {
            for (column, along_x) in around(&self.x_mm, x) {
                value += along_x * along_y * values[row * self.x_mm.len() + column];
            }
        }
        value
    }

    /// A stencil along x and one along y at each point that has neighbours both ways.
    pub fn curvature_stencils(&self) -> Vec<Stencil> {
        let width = self.x_mm.len();
        let mut stencils = Vec::new();
        for (row, &y) in self.y_mm.iter().enumerate() {
            for (column, &x) in self.x_mm.iter().enumerate() {
                let point = row * width + column;
                for (lines, at, stride) in [(&self.x_mm, column, 1), (&self.y_mm, row, width)] {
                    if at == 0 || at + 1 == lines.len() {
                        continue;
                    }
                    let (before, after) = (lines[at] - lines[at - 1], lines[at + 1] - lines[at]);
                    stencils.push(Stencil {
                        position_mm: [x, y],
                        terms: [
                            (point - stride, 2.0 / (before * (before + after))),
                            (point, -2.0 / (before * after)),
                            (point + stride, 2.0 / (after * (before + after))),
                        ],
                    });
                }
            }
        }
        stencils
    }
}

/// The second difference of three points in a line.
pub struct Stencil {
    pub position_mm: [f64; 2],
    /// Each point with its weight.
    terms: [(usize, f64); 3],
}

impl Stencil {
    /// In 1/mm, given the deflection at each point of the grid.
    pub fn curvature(&self, deflections_mm: &[f64]) -> f64 {
        self.terms
            .iter()
            .map(|&(point, weight)| weight * deflections_mm[point])
            .sum()
    }
}

pub struct SurfaceReader {
    pub grid: Grid,
    nodes: Vec<usize>,
}

impl SurfaceReader {
    pub(super) fn new(plate: &PlateMesh) -> Self {
        let ([x_mm, y_mm], nodes) = plate.coarse_grid(CELLS);
        Self {
            grid: Grid { x_mm, y_mm },
            nodes,
        }
    }

    /// Toward the floor, given each plate node's displacement.
    pub fn deflections(&self, displacement: impl Fn(usize) -> [f64; 3]) -> Vec<f64> {
        self.nodes
            .iter()
            .map(|&node| -displacement(node)[2])
            .collect()
    }
}

/// The board at one moment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    pub time_ms: f64,
    /// For each point of the grid, toward the floor.
    pub deflection_mm: Vec<f64>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_uneven_grid_gives_a_parabolas_curvature_and_a_planes_values() {
        let grid = Grid {
            x_mm: vec![0.0, 1.0, 4.0],
            y_mm: vec![0.0, 2.0],
        };
        let parabola = [0.0, 1.0, 16.0, 0.0, 1.0, 16.0];
        let stencils = grid.curvature_stencils();
        assert_eq!(stencils.len(), 2);
        assert!(
            stencils
                .iter()
                .all(|stencil| (stencil.curvature(&parabola) - 2.0).abs() < 1e-12)
        );
        let x_plus_y = [0.0, 1.0, 4.0, 2.0, 3.0, 6.0];
        assert_eq!(grid.value_at(&x_plus_y, [2.5, 0.5]), 3.0);
    }
}
