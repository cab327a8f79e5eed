//! What every picture is drawn on, and the shapes that plotters has no element for.

use plotters::coord::Shift;
use plotters::element::ComposedElement;
use plotters::prelude::*;

use super::geometry::{Dot, Size, nearest_dot, regular_polygon};
use crate::Error;

/// A picture or a part of one.
pub type Canvas<B> = DrawingArea<B, Shift>;

pub fn not_drawn(error: impl ToString) -> Error {
    Error::Failed(format!("cannot draw a picture: {}", error.to_string()))
}

impl<E: std::error::Error + Send + Sync> From<DrawingAreaErrorKind<E>> for Error {
    fn from(error: DrawingAreaErrorKind<E>) -> Self {
        not_drawn(error)
    }
}

pub fn dimensions(canvas: &Canvas<impl DrawingBackend>) -> Size {
    let (width, height) = canvas.dim_in_pixel();
    (width as i32, height as i32)
}

/// A closed line.
pub fn outline<C: Copy>(corners: &[C], style: ShapeStyle) -> PathElement<C> {
    let closed: Vec<C> = corners.iter().chain(corners.first()).copied().collect();
    PathElement::new(closed, style)
}

/// The colour within a shape, and the line around it.
pub type Paint = (RGBAColor, ShapeStyle);

pub fn paint(fill: impl Color, edge: impl Color, edge_width: u32) -> Paint {
    (fill.to_rgba(), edge.stroke_width(edge_width))
}

/// A shape that has the same size whatever the scale of the axes.
#[derive(Clone)]
pub struct Marker {
    /// From its centre.
    pub corners: Vec<Dot>,
    pub paint: Paint,
}

type Placed<C, B> = ComposedElement<C, B, Polygon<Dot>, PathElement<Dot>>;

impl Marker {
    /// As many sides as look round.
    pub const ROUND: u8 = 16;

    pub fn regular(sides: u8, radius: f64, paint: Paint) -> Self {
        let corners = regular_polygon((0.0, 0.0), radius, sides);
        let corners = corners.map(nearest_dot).collect();
        Self { corners, paint }
    }

    pub fn oblong(width: i32, height: i32, paint: Paint) -> Self {
        let (x, y) = (width / 2, height / 2);
        let corners = vec![(-x, -y), (x, -y), (x, y), (-x, y)];
        Self { corners, paint }
    }

    pub fn at<C, B: DrawingBackend>(&self, centre: C) -> Placed<C, B> {
        let (fill, edge) = self.paint;
        let inside = Polygon::new(self.corners.clone(), fill);
        EmptyElement::at(centre) + inside + outline(&self.corners, edge)
    }
}
