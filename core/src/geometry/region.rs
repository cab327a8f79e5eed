//! A connected part of the plane: an outline less its holes.

use super::{
    Point, Segment, bounds, distance, distance_to, encloses, meeting, nearest_on, share_along,
    sides, signed_area,
};

/// In mm. Points that are nearer than this are one.
const COINCIDENT: f64 = 1e-6;

/// The region lies to the left of every side.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    /// The outline, anticlockwise, and then the holes, clockwise.
    pub loops: Vec<Vec<Point>>,
}

/// A place where two loops meet, or one meets itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crossing {
    /// Indices into [`Region::loops`]; the lower comes first.
    pub loops: [usize; 2],
    pub point: Point,
}

impl Region {
    /// From the outline and then the holes, each in either sense. Repeated points are dropped.
    pub fn new(mut loops: Vec<Vec<Point>>) -> Self {
        for (index, points) in loops.iter_mut().enumerate() {
            points.dedup_by(|a, b| distance(*a, *b) < COINCIDENT);
            while points.len() > 1 && distance(points[0], points[points.len() - 1]) < COINCIDENT {
                points.pop();
            }
            if (signed_area(points) > 0.0) != (index == 0) {
                points.reverse();
            }
        }
        Self { loops }
    }

    pub fn sides(&self) -> impl Iterator<Item = Segment> + Clone {
        self.loops.iter().flat_map(|points| sides(points))
    }

    pub fn area(&self) -> f64 {
        self.loops.iter().map(|points| signed_area(points)).sum()
    }

    /// The lower-left and upper-right corners of the box around it.
    pub fn bounds(&self) -> [Point; 2] {
        bounds(self.loops[0].iter().copied())
    }

    /// Of that box.
    pub fn size(&self) -> [f64; 2] {
        let [low, high] = self.bounds();
        [high[0] - low[0], high[1] - low[1]]
    }

    /// The least distance between two parallel lines that hold it, at any whole number of degrees.
    pub fn width(&self) -> f64 {
        let across = |degrees: u32| {
            let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
            let along = self.loops.iter().flatten().map(|[x, y]| x * cos + y * sin);
            along.clone().fold(f64::MIN, f64::max) - along.fold(f64::MAX, f64::min)
        };
        let [length, width] = self.size();
        let upright = length.min(width);
        // Rounding must not make an upright region narrower than its box.
        (1..180)
            .map(across)
            .filter(|turned| *turned < upright - 1e-9)
            .fold(upright, f64::min)
    }

    pub fn distance_to_edge(&self, point: Point) -> f64 {
        let distances = self.sides().map(|side| distance_to(side, point));
        distances.fold(f64::MAX, f64::min)
    }

    /// The point itself if the region has it, and else the nearest one on its edge.
    pub fn nearest(&self, point: Point) -> Point {
        let on_edge = self.sides().map(|side| nearest_on(side, point));
        let nearest = on_edge.min_by(|a, b| distance(*a, point).total_cmp(&distance(*b, point)));
        nearest.filter(|_| !self.contains(point)).unwrap_or(point)
    }

    /// Its edge counts as part of it.
    pub fn contains(&self, point: Point) -> bool {
        let around = self.loops.iter().filter(|points| encloses(points, point));
        around.count() % 2 == 1 || self.distance_to_edge(point) < COINCIDENT
    }

    /// Whether a convex polygon lies wholly in it. The polygon may touch the edge.
    pub fn contains_polygon(&self, polygon: &[Point]) -> bool {
        let count = polygon.len() as f64;
        let centre = [0, 1].map(|axis| polygon.iter().map(|at| at[axis]).sum::<f64>() / count);
        let inward = |&corner: &Point| {
            let share = (10.0 * COINCIDENT / distance(corner, centre)).min(1.0);
            super::along([corner, centre], share)
        };
        let inner: Vec<Point> = polygon.iter().map(inward).collect();
        let is_in_the_way = |edge: Segment| {
            encloses(&inner, edge[0])
                || sides(&inner).any(|side| meeting(side, edge, 0.0).is_some())
        };
        let is_a_point = distance(polygon[0], centre) < COINCIDENT;
        self.contains(centre) && (is_a_point || !self.sides().any(is_in_the_way))
    }

    /// The first place where its loops cross or touch, if there is one.
    pub fn crossing(&self) -> Option<Crossing> {
        // Sides are swept from left to right, so that only those that overlap in x are compared.
        let mut all: Vec<(usize, usize, Segment)> = Vec::new();
        for (index, points) in self.loops.iter().enumerate() {
            all.extend(
                sides(points)
                    .enumerate()
                    .map(|(at, side)| (index, at, side)),
            );
        }
        let left = |side: &Segment| side[0][0].min(side[1][0]);
        all.sort_by(|a, b| left(&a.2).total_cmp(&left(&b.2)));
        for (order, &(own_loop, at, side)) in all.iter().enumerate() {
            let right = side[0][0].max(side[1][0]) + COINCIDENT;
            let count = self.loops[own_loop].len();
            let overlapping = all[order + 1..].iter();
            for &(other_loop, other_at, other) in overlapping.take_while(|it| left(&it.2) <= right)
            {
                let is_neighbour =
                    own_loop == other_loop && [1, count - 1].contains(&at.abs_diff(other_at));
                if let Some(point) = meeting(side, other, COINCIDENT).filter(|_| !is_neighbour) {
                    let loops = [own_loop.min(other_loop), own_loop.max(other_loop)];
                    return Some(Crossing { loops, point });
                }
            }
        }
        None
    }

    /// The shorter way along the edge, between the places nearest to two points. Both are taken on
    /// the loop that is nearest to the first.
    pub fn path_between(&self, from: Point, to: Point) -> Vec<Point> {
        let gap = |points: &Vec<Point>| distance(nearest_place(points, from).1, from);
        let nearest = self.loops.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let points = nearest.expect("a region has an outline");
        let [start, end] = [from, to].map(|point| nearest_place(points, point));
        let forward = |(start, first): (f64, Point), (end, last): (f64, Point)| {
            let end = if end < start {
                end + points.len() as f64
            } else {
                end
            };
            let between = (start as usize + 1..=end as usize).map(|at| points[at % points.len()]);
            let mut path: Vec<Point> = [first].into_iter().chain(between).chain([last]).collect();
            path.dedup_by(|a, b| distance(*a, *b) < COINCIDENT);
            path
        };
        let length = |path: &[Point]| -> f64 {
            path.windows(2).map(|ends| distance(ends[0], ends[1])).sum()
        };
        let (one_way, other_way) = (forward(start, end), forward(end, start));
        if length(&one_way) <= length(&other_way) + COINCIDENT {
            one_way
        } else {
            other_way
        }
    }
}

/// The place on a loop that is nearest to a point: in sides from the first corner, and as a point.
fn nearest_place(points: &[Point], point: Point) -> (f64, Point) {
    let place = |(at, side): (usize, Segment)| {
        let share = share_along(side, point).clamp(0.0, 1.0);
        (at as f64 + share, nearest_on(side, point))
    };
    let places = sides(points).enumerate().map(place);
    let nearest = places.min_by(|a, b| distance(a.1, point).total_cmp(&distance(b.1, point)));
    nearest.expect("a loop has a side")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::box_corners;

    fn frame() -> Region {
        let boxes = [[[0.0, 0.0], [10.0, 6.0]], [[4.0, 2.0], [6.0, 4.0]]];
        Region::new(boxes.map(|corners| box_corners(corners).into()).into())
    }

    #[test]
    fn a_hole_is_no_part_of_a_region_but_its_edge_is() {
        let frame = frame();
        assert_eq!(frame.area(), 56.0);
        assert!(frame.contains([4.0, 3.0]) && !frame.contains([5.0, 3.0]));
        assert!(frame.contains_polygon(&box_corners([[0.0, 0.0], [4.0, 6.0]])));
        assert!(!frame.contains_polygon(&box_corners([[1.0, 1.0], [6.5, 5.0]])));
        assert!(!frame.contains_polygon(&box_corners([[0.0, 2.5], [7.0, 3.5]])));
    }

    #[test]
    fn a_bow_tie_crosses_itself_in_the_middle() {
        let bow_tie = Region::new(vec![vec![[0.0, 0.0], [4.0, 2.0], [4.0, 0.0], [0.0, 2.0]]]);
        assert_eq!(bow_tie.crossing().map(|at| at.point), Some([2.0, 1.0]));
        assert_eq!(frame().crossing(), None);
    }

    #[test]
    fn a_path_takes_the_shorter_way_round_a_corner() {
        let expected = [[0.0, 2.0], [0.0, 0.0], [3.0, 0.0]];
        assert_eq!(frame().path_between([3.0, -0.1], [0.0, 2.0]), expected);
        assert_eq!(frame().path_between([0.0, 2.0], [3.0, 0.0]), expected);
    }
}
