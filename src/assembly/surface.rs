//! Reads the whole board's deflection on a coarse grid, for pictures.

use serde::{Deserialize, Serialize};
use solderlife_core::mesh::plate::PlateMesh;
use solderlife_core::mesh::tie::Weights;

/// Along the board's longer side.
const CELLS: f64 = 40.0;

/// Its points are counted row by row, from the lower left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grid {
    pub x_mm: Vec<f64>,
    pub y_mm: Vec<f64>,
}

impl Grid {
    /// Over a box, with so many cells along its longer side.
    pub(super) fn over([low, high]: [[f64; 2]; 2], cells: f64) -> Self {
        let longer_side = f64::max(high[0] - low[0], high[1] - low[1]);
        let [x_mm, y_mm] = [0, 1].map(|axis| {
            let side = high[axis] - low[axis];
            // An even number, so that a line passes through the centre.
            let cells = 2.0 * (cells / 2.0 * side / longer_side - 1e-9).ceil();
            let line = |at: usize| low[axis] + side * at as f64 / cells;
            (0..=cells as usize).map(line).collect()
        });
        Self { x_mm, y_mm }
    }

    pub fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        let row = |&y: &f64| self.x_mm.iter().map(move |&x| [x, y]);
        self.y_mm.iter().flat_map(row)
    }

    /// Whether a stored one is sound, and has so many points.
    pub fn holds(&self, count: usize) -> bool {
        let is_sound = |lines: &[f64]| lines.len() > 1 && lines.is_sorted_by(|a, b| a < b);
        is_sound(&self.x_mm) && is_sound(&self.y_mm) && count == self.x_mm.len() * self.y_mm.len()
    }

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
}

pub struct SurfaceReader {
    /// It spans the box around the board. A point that is off the board reads the nearest edge.
    pub grid: Grid,
    points: Vec<Weights>,
}

impl SurfaceReader {
    pub(super) fn new(plate: &PlateMesh, bounds: [[f64; 2]; 2]) -> Self {
        let grid = Grid::over(bounds, CELLS);
        Self {
            points: grid.points().map(|at| plate.shell_weights(at)).collect(),
            grid,
        }
    }

    /// Toward the floor, given each plate node's displacement.
    pub fn deflections(&self, displacement: impl Fn(usize) -> [f64; 3]) -> Vec<f64> {
        let at = |weights: &Weights| {
            let terms = weights
                .iter()
                .map(|&(node, weight)| weight * displacement(node)[2]);
            -terms.sum::<f64>()
        };
        self.points.iter().map(at).collect()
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
    fn an_uneven_grid_gives_a_planes_values() {
        let grid = Grid {
            x_mm: vec![0.0, 1.0, 4.0],
            y_mm: vec![0.0, 2.0],
        };
        let x_plus_y = [0.0, 1.0, 4.0, 2.0, 3.0, 6.0];
        assert_eq!(grid.value_at(&x_plus_y, [2.5, 0.5]), 3.0);
    }
}
