//! The places where a board is held, as shapes to draw.

use solderlife_core::geometry::{self, box_corners, difference, distance};

use super::geometry::Shape;
use crate::life::{HeldStretch, Layout};

/// A held edge is drawn this share of the board's size beyond it, so that a mere line shows too.
const OVERHANG: f64 = 0.01;

pub fn clamps(layout: &Layout) -> Vec<Shape> {
    let screws = layout.screws_mm.iter().map(|&centre| Shape::Disc {
        centre: centre.into(),
        radius: layout.clamp_diameter_mm / 2.0,
    });
    let ends = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter();
    let edges = ends.filter_map(|(axis, end)| edge(layout, axis, end));
    let overhang = OVERHANG * layout.length_mm.max(layout.width_mm);
    let stretches = layout.stretches.iter().map(|held| stretch(held, overhang));
    let tools = layout
        .tools
        .iter()
        .map(|&tool| Shape::polygon(box_corners(tool)));
    screws.chain(edges).chain(stretches).chain(tools).collect()
}

/// The low or the high `end` of the board along an axis, if it is held.
fn edge(layout: &Layout, axis: usize, end: usize) -> Option<Shape> {
    let width = layout.held_widths_mm[axis][end]?;
    let mut bounds = layout.bounds();
    let (at, size) = (bounds[end][axis], bounds[1][axis] - bounds[0][axis]);
    let inward = if end == 0 { 1.0 } else { -1.0 };
    bounds[end][axis] = at - inward * OVERHANG * size;
    bounds[1 - end][axis] = at + inward * width;
    Some(Shape::polygon(box_corners(bounds)))
}

fn stretch(held: &HeldStretch, overhang: f64) -> Shape {
    let path = &held.path_mm;
    let beside = |at: usize, inward: f64| {
        let normal = inward_at(path, at);
        [0, 1].map(|axis| path[at][axis] + inward * normal[axis])
    };
    let outer = (0..path.len()).map(|at| beside(at, -overhang));
    let inner = (0..path.len()).rev().map(|at| beside(at, held.width_mm));
    Shape::polygon(outer.chain(inner))
}

/// The step from a corner of a path that leads one millimetre to the left of both its sides. It is
/// shortened at a sharp corner.
fn inward_at(path: &[geometry::Point], at: usize) -> geometry::Point {
    let normal = |side: &[geometry::Point]| {
        let [x, y] = difference(side[1], side[0]);
        let length = distance(side[0], side[1]).max(f64::MIN_POSITIVE);
        [-y / length, x / length]
    };
    let around = &path[at.saturating_sub(1)..path.len().min(at + 2)];
    let mut normals = around.windows(2).map(normal);
    let before = normals.next().unwrap_or_default();
    let after = normals.next().unwrap_or(before);
    let mitre = (1.0 + geometry::dot(before, after)).max(0.5);
    [0, 1].map(|axis| (before[axis] + after[axis]) / mitre)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_keeps_its_width_round_a_corner() {
        let held = HeldStretch {
            path_mm: vec![[0.0, 5.0], [0.0, 0.0], [8.0, 0.0]],
            width_mm: 2.0,
        };
        let outer = [(-1.0, 5.0), (-1.0, -1.0), (8.0, -1.0)];
        let inner = [(8.0, 2.0), (2.0, 2.0), (2.0, 5.0)];
        assert_eq!(stretch(&held, 1.0).corners(), [outer, inner].concat());
    }
}
