//! Weights that read a field at a point from the nodes around it. The same weights spread a force
//! at that point over the nodes.
//!
//! They come from a quadratic B-spline of fixed width, so a tie's stiffness depends neither on
//! where the point falls within an element nor, as a point load's would, on how fine the mesh is.
//! For a node with the area A at the offset (x, y) from the point, and the widths a and b,
//!
//! ```text
//! B(t) = max(3/2 − |t|, 0)² − 3 max(1/2 − |t|, 0)²    twice the B-spline    b_spline()
//! w    = A B(x / a) B(y / b)                                                window()
//! ```
//!
//! [`shares`] only scales these to add up to one. [`interpolation`] corrects them by moving least
//! squares (Lancaster and Salkauskas 1981), so that they read any linear field exactly. With the
//! basis p = (1, x, y),
//!
//! ```text
//! M = Σ w p pᵀ,    weight = w p·M⁻¹ (1, 0, 0)
//! ```

use nalgebra::{Matrix3, Vector3};

/// Nodes and their shares, which add up to one.
pub type Weights = Vec<(usize, f64)>;

/// A node that may take part in a tie.
pub struct Candidate {
    pub node: usize,
    /// From the tied point.
    pub offset: [f64; 2],
    pub area: f64,
}

/// The weights vanish this many widths from the point.
pub const REACH: f64 = 1.5;

fn b_spline(distance: f64) -> f64 {
    let square = |reach: f64| (reach - distance.abs()).max(0.0).powi(2);
    square(1.5) - 3.0 * square(0.5)
}

/// The candidates within reach, each with its w.
fn window(candidates: &[Candidate], widths: [f64; 2]) -> impl Iterator<Item = (&Candidate, f64)> {
    candidates.iter().filter_map(move |candidate| {
        let [x, y] = candidate.offset;
        let height = b_spline(x / widths[0]) * b_spline(y / widths[1]);
        (height > 1e-6).then_some((candidate, height * candidate.area))
    })
}

/// Positive weights, for sharing out a mass.
pub fn shares(candidates: &[Candidate], widths: [f64; 2]) -> Weights {
    let total: f64 = window(candidates, widths).map(|(_, weight)| weight).sum();
    window(candidates, widths)
        .map(|(candidate, weight)| (candidate.node, weight / total))
        .collect()
}

/// Weights that read any linear field exactly, also near an edge. Where too few nodes are in reach
/// for that, they are the plain [`shares`].
pub fn interpolation(candidates: &[Candidate], widths: [f64; 2]) -> Weights {
    let basis = |candidate: &Candidate| Vector3::new(1.0, candidate.offset[0], candidate.offset[1]);
    let moments: Matrix3<f64> = window(candidates, widths)
        .map(|(candidate, weight)| basis(candidate) * basis(candidate).transpose() * weight)
        .sum();
    let Some(factor) = moments.cholesky() else {
        return shares(candidates, widths);
    };
    let correction = factor.solve(&Vector3::x());
    window(candidates, widths)
        .map(|(candidate, weight)| (candidate.node, weight * basis(candidate).dot(&correction)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid_around(point: [f64; 2]) -> Vec<Candidate> {
        let offset = |node: usize| [(node % 8) as f64 - point[0], (node / 8) as f64 - point[1]];
        (0..64)
            .map(|node| Candidate {
                node,
                offset: offset(node),
                area: 1.0,
            })
            .collect()
    }

    fn read(point: [f64; 2], field: impl Fn([f64; 2]) -> f64) -> f64 {
        let grid = grid_around(point);
        interpolation(&grid, [1.0; 2])
            .iter()
            .map(|&(node, weight)| weight * field(grid[node].offset))
            .sum()
    }

    #[test]
    fn a_linear_field_is_read_exactly_even_at_a_corner() {
        for point in [[3.3, 4.6], [0.1, 0.0]] {
            assert!((read(point, |[x, y]| 2.0 + 3.0 * x - y) - 2.0).abs() < 1e-12);
        }
    }

    #[test]
    fn the_spread_is_a_b_splines_wherever_the_point_falls() {
        for x in [3.0, 3.2, 3.5] {
            assert!((read([x, 3.4], |[x, _]| x * x) - 0.25).abs() < 1e-5);
        }
    }
}
