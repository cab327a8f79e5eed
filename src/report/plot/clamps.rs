//! The places where a board is held, as shapes to draw.

use super::geometry::Shape;
use crate::life::Layout;

pub fn clamps(layout: &Layout) -> Vec<Shape> {
    let screw = |&centre: &[f64; 2]| Shape::Disc {
        centre: centre.into(),
        radius: layout.clamp_diameter_mm / 2.0,
    };
    let size = [layout.length_mm, layout.width_mm];
    let band = |(axis, end): (usize, usize)| {
        // An edge that is held along a line is drawn just outside the board.
        let width = layout.held_widths_mm[axis][end]?;
        let across = [-0.01 * size[axis], width].map(|inward| {
            if end == 0 {
                inward
            } else {
                size[axis] - inward
            }
        });
        let corner = |(at, along): (usize, f64)| {
            if axis == 0 {
                (across[at], along * size[1])
            } else {
                (along * size[0], across[at])
            }
        };
        Some(Shape::Polygon(
            [(0, 0.0), (1, 0.0), (1, 1.0), (0, 1.0)].map(corner).into(),
        ))
    };
    layout
        .screws_mm
        .iter()
        .map(screw)
        .chain(
            [(0, 0), (0, 1), (1, 0), (1, 1)]
                .into_iter()
                .filter_map(band),
        )
        .collect()
}
