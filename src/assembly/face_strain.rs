//! Reads the board's greatest principal strains, for a map and for gauges beside the parts.

use serde::{Deserialize, Serialize};
use solderlife_core::element::shell::{self, FaceExtremes};
use solderlife_core::geometry::Point;
use solderlife_core::mesh::tie::Weights;

use super::{Assembly, Grid};
use crate::scenario::{Scenario, Side};

/// Of the map, along the board's longer side.
const CELLS: f64 = 120.0;

/// Over a whole bend or drop, in µm/m.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StrainMap {
    pub grid: Grid,
    /// At each point: the greatest size of a principal strain on either face.
    pub microstrain: Vec<u32>,
    /// For each component, beside its four corners.
    pub gauges: Vec<[Gauge; 4]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Gauge {
    pub position_mm: Point,
    /// The principal strain of the greatest size on the part's face. Stretching is positive.
    pub microstrain: f64,
}

impl StrainMap {
    /// `shells` has the extremes of each of the model's.
    pub fn new(scenario: &Scenario, assembly: &Assembly, shells: &[FaceExtremes<f64>]) -> Self {
        let nodes = at_nodes(assembly, shells);
        let read = |point: Point, side: Side| {
            let weights: Weights = assembly.plate.shell_weights(point);
            let [greatest, least] = [0, 1].map(|extreme| {
                let terms = weights.iter();
                let term =
                    |&(node, weight): &(usize, f64)| weight * nodes[node][side as usize][extreme];
                1e6 * terms.map(term).sum::<f64>()
            });
            if greatest >= -least { greatest } else { least }
        };
        let region = scenario.board.region();
        let grid = Grid::over(region.bounds(), CELLS);
        let size = |point| {
            let sizes = [Side::Bottom, Side::Top].map(|side| read(point, side).abs());
            sizes[0].max(sizes[1]).round() as u32
        };
        let offset_mm = scenario.gauges.unwrap_or_default().offset_mm();
        let gauges = scenario.components.iter().map(|component| {
            let reach_mm = scenario.package_of(component).body_mm;
            let corners = component.outline(reach_mm.map(|size| size + 2.0 * offset_mm));
            corners
                .map(|corner| region.nearest(corner))
                .map(|position_mm| Gauge {
                    position_mm,
                    microstrain: read(position_mm, component.side),
                })
        });
        Self {
            microstrain: grid.points().map(size).collect(),
            gauges: gauges.collect(),
            grid,
        }
    }

    pub fn is_whole(&self) -> bool {
        self.grid.holds(self.microstrain.len())
    }
}

/// For each plate node and face, the greatest strain and the least: means over the shells that have
/// the node, each weighted by its nearness.
fn at_nodes(assembly: &Assembly, shells: &[FaceExtremes<f64>]) -> Vec<[[f64; 2]; 2]> {
    let model = &assembly.model;
    let mut sums = vec![([[0.0; 2]; 2], 0.0); model.nodes.len()];
    for (shell, (nodes, extremes)) in model.shells.iter().zip(shells).enumerate() {
        let nearness = shell::area(&model.shell_corners(shell)).powf(-0.5);
        for &node in nodes {
            let (faces, total) = &mut sums[node];
            for (face, [greatest, least]) in faces.iter_mut().enumerate() {
                *greatest += nearness * extremes.greatest[face];
                *least += nearness * extremes.least[face];
            }
            *total += nearness;
        }
    }
    let mean = |(faces, total): ([[f64; 2]; 2], f64)| faces.map(|face| face.map(|sum| sum / total));
    sums.into_iter().map(mean).collect()
}
