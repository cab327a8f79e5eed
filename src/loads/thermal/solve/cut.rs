//! The cut boundary: a submodel's given displacements, interpolated from the coarse model.

use solderlife_core::mesh::solid::Constraint;

use crate::assembly::thermal::PackageModel;

const NEAR: f64 = 1e-7;

pub struct Cut {
    /// Each given component, as a weighted sum of the coarse model's components.
    given: Vec<(usize, Vec<(usize, f64)>)>,
}

impl Cut {
    /// A cell's side lies on a side of the coarse cell, which has three nodes across and some of
    /// the same planes. Interpolation is quadratic across, so that bending is kept, and linear
    /// between planes.
    pub fn new(coarse: &PackageModel, fine: &PackageModel) -> Self {
        let bounds = [0, 1].map(|axis| {
            let all = || fine.mesh.nodes.iter().map(|node| node[axis]);
            [
                all().fold(f64::MAX, f64::min),
                all().fold(f64::MIN, f64::max),
            ]
        });
        // With their mirror images, each as its place, its node, and the signs of its components.
        let mirrors = |axis: usize| {
            [1.0, -1.0]
                .into_iter()
                .take(1 + usize::from(coarse.is_halved[axis]))
        };
        let mut images = Vec::new();
        for signs in mirrors(0).flat_map(|x| mirrors(1).map(move |y| [x, y, 1.0])) {
            let mirrored = coarse.mesh.nodes.iter().enumerate().map(|(node, place)| {
                ([0, 1, 2].map(|axis| signs[axis] * place[axis]), node, signs)
            });
            let is_new =
                |place: &[f64; 3]| (0..2).all(|axis| signs[axis] > 0.0 || place[axis] < -NEAR);
            let is_within = |place: &[f64; 3]| {
                (0..2).all(|axis| {
                    place[axis] > bounds[axis][0] - NEAR && place[axis] < bounds[axis][1] + NEAR
                })
            };
            images.extend(mirrored.filter(|(place, ..)| is_new(place) && is_within(place)));
        }
        let mut given = Vec::new();
        for (node, point) in fine
            .mesh
            .nodes
            .iter()
            .enumerate()
            .filter(|(node, _)| fine.constraints[*node][0] == Constraint::Given)
        {
            let normal = usize::from(bounds[0].iter().all(|side| (point[0] - side).abs() > NEAR));
            let on_side: Vec<_> = images
                .iter()
                .filter(|(place, ..)| (place[normal] - point[normal]).abs() < NEAR)
                .collect();
            let heights = || on_side.iter().map(|(place, ..)| place[2]);
            let below = heights()
                .filter(|z| *z < point[2] + NEAR)
                .fold(f64::MIN, f64::max);
            let above = heights()
                .filter(|z| *z > point[2] - NEAR)
                .fold(f64::MAX, f64::min);
            let upper_share = if above > below {
                (point[2] - below) / (above - below)
            } else {
                0.0
            };
            let mut weights = Vec::new();
            for (z, share) in [(below, 1.0 - upper_share), (above, upper_share)] {
                let row: Vec<_> = on_side.iter().filter(|(place, ..)| place[2] == z).collect();
                for (place, coarse_node, signs) in &row {
                    let others = row
                        .iter()
                        .map(|(other, ..)| other[1 - normal])
                        .filter(|other| *other != place[1 - normal]);
                    let lagrange: f64 = others
                        .map(|other| (point[1 - normal] - other) / (place[1 - normal] - other))
                        .product();
                    weights.push((*coarse_node, signs.map(|sign| sign * share * lagrange)));
                }
            }
            given.extend((0..3).map(|axis| {
                (
                    3 * node + axis,
                    weights
                        .iter()
                        .map(|(at, weight)| (3 * at + axis, weight[axis]))
                        .collect(),
                )
            }));
        }
        Self { given }
    }

    /// `coarse` gives a component of the coarse model's displacements.
    pub fn impose(&self, displacements: &mut [f64], coarse: impl Fn(usize) -> f64) {
        for (at, weights) in &self.given {
            displacements[*at] = weights
                .iter()
                .map(|&(from, weight)| weight * coarse(from))
                .sum();
        }
    }
}
