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
