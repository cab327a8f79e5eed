//! Shapes and text in pixels, measured from the top left corner.

use super::colour::Colour;
use super::lettering::Lettering;

pub type Point = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn around((x, y): Point, width: f64, height: f64) -> Self {
        Self {
            left: x - width / 2.0,
            top: y - height / 2.0,
            right: x + width / 2.0,
            bottom: y + height / 2.0,
        }
    }

    pub fn covering(points: impl IntoIterator<Item = Point>) -> Self {
        let grow = |area: Self, point: Self| Self {
            left: area.left.min(point.left),
            top: area.top.min(point.top),
            right: area.right.max(point.right),
            bottom: area.bottom.max(point.bottom),
        };
        let points = points
            .into_iter()
            .map(|point| Self::around(point, 0.0, 0.0));
        points
            .reduce(grow)
            .unwrap_or(Self::around((0.0, 0.0), 0.0, 0.0))
    }

    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(&self) -> Point {
        (
            (self.left + self.right) / 2.0,
            (self.top + self.bottom) / 2.0,
        )
    }

    pub fn corners(&self) -> [Point; 4] {
        [
            (self.left, self.top),
            (self.right, self.top),
            (self.right, self.bottom),
            (self.left, self.bottom),
        ]
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    pub fn contains(&self, other: &Self) -> bool {
        self.left <= other.left
            && other.right <= self.right
            && self.top <= other.top
            && other.bottom <= self.bottom
    }
}

/// The same drawing goes to a picture's file or into a page.
pub trait Canvas {
    fn fill(&mut self, outline: &[Point], colour: Colour);
    fn line(&mut self, points: &[Point], width: f64, colour: Colour);
    fn text(&mut self, text: &str, at: Point, lettering: Lettering);

    fn outline(&mut self, corners: &[Point], width: f64, colour: Colour) {
        let closed: Vec<_> = corners.iter().chain(corners.first()).copied().collect();
        self.line(&closed, width, colour);
    }

    /// Filled, with an edge of some width and colour.
    fn shape(&mut self, shape: &Shape, colour: Colour, (width, edge): (f64, Colour)) {
        let corners = shape.corners();
        self.fill(&corners, colour);
        self.outline(&corners, width, edge);
    }
}

#[derive(Clone, Debug)]
pub enum Shape {
    Polygon(Vec<Point>),
    Disc { centre: Point, radius: f64 },
}

impl Shape {
    pub fn corners(&self) -> Vec<Point> {
        match *self {
            Self::Polygon(ref corners) => corners.clone(),
            Self::Disc { centre, radius } => regular_polygon(centre, radius, 40),
        }
    }

    pub fn bounds(&self) -> Area {
        Area::covering(self.corners())
    }
}

/// From a point to the segment between two others.
pub fn squared_distance((x, y): Point, from: Point, to: Point) -> f64 {
    let (x, y, dx, dy) = (x - from.0, y - from.1, to.0 - from.0, to.1 - from.1);
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (x - along * dx).powi(2) + (y - along * dy).powi(2)
}

/// A polygon of `sides` sides with a corner at the top.
pub fn regular_polygon((x, y): Point, radius: f64, sides: usize) -> Vec<Point> {
    let angles = (0..sides).map(|corner| std::f64::consts::TAU * corner as f64 / sides as f64);
    angles
        .map(|angle| (x + radius * angle.sin(), y - radius * angle.cos()))
        .collect()
}
