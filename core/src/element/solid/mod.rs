//! Fully integrated eight-node solids of any shape, at small strain, for the implicit solver.
//!
//! Integrals are sums over 2 × 2 × 2 Gauss points, and tensors are in Mandel's form. B is the
//! matrix that gives the strain from the corners' displacements.
//!
//! An elastic element has the incompatible modes 1 − ξ², 1 − η² and 1 − ζ² (Wilson, Taylor, Doherty
//! and Ghaboussi 1973), so that it bends well however flat it is. Their strain matrix G uses the
//! Jacobian at the centre, and is scaled by det J₀ / det J, so that the element passes the patch
//! test (Taylor, Beresford and Wilson 1976). The modes are condensed out:
//!
//! ```text
//! Kuu = ∫ Bᵀ C B dV    nodal
//! Kau = ∫ Gᵀ C B dV    coupling        K = Kuu − Kauᵀ Kaa⁻¹ Kau
//! Kaa = ∫ Gᵀ C G dV    inner
//! ```
//!
//! An element of solder is a [`Creeping`] one instead.

mod creeping;

use std::f64::consts::FRAC_1_SQRT_2;

pub use creeping::Creeping;
use nalgebra::{Matrix3, Matrix6, SMatrix, Vector3, Vector6};

use super::hexahedron::{CORNERS, natural_gradients};

/// One column for each corner, such as its displacement or its force.
pub type Nodal = SMatrix<f64, 3, 8>;
pub type Stiffness = SMatrix<f64, 24, 24>;

/// The constant geometry of one element.
pub struct Shape {
    /// At each Gauss point: the shape functions' gradients, and the volume that it stands for.
    points: [(Nodal, f64); 8],
    /// The gradients of the three incompatible modes at each.
    incompatible: [Matrix3<f64>; 8],
    /// The shape functions' gradients, averaged over the volume.
    mean: Nodal,
    pub volume: f64,
}

/// The matrix B for N shape functions with these gradients. It has 3 N columns.
fn strain_matrix<const N: usize, const COLUMNS: usize>(
    gradients: &SMatrix<f64, 3, N>,
) -> SMatrix<f64, 6, COLUMNS> {
    let mut matrix = SMatrix::zeros();
    for (node, axis) in (0..N).flat_map(|node| (0..3).map(move |axis| (node, axis))) {
        let next = (axis + 1) % 3;
        matrix[(axis, 3 * node + axis)] = gradients[(axis, node)];
        matrix[(3 + axis, 3 * node + axis)] = gradients[(next, node)] * FRAC_1_SQRT_2;
        matrix[(3 + axis, 3 * node + next)] = gradients[(axis, node)] * FRAC_1_SQRT_2;
    }
    matrix
}

fn strain(displacements: &Nodal, gradients: &Nodal) -> Vector6<f64> {
    let slope = displacements * gradients.transpose();
    let shear = |i: usize, j: usize| (slope[(i, j)] + slope[(j, i)]) * FRAC_1_SQRT_2;
    Vector6::new(
        slope[(0, 0)],
        slope[(1, 1)],
        slope[(2, 2)],
        shear(0, 1),
        shear(1, 2),
        shear(2, 0),
    )
}

fn forces(stress: &Vector6<f64>, gradients: &Nodal) -> Nodal {
    let [xy, yz, zx] = [3, 4, 5].map(|at| stress[at] * FRAC_1_SQRT_2);
    Matrix3::new(stress[0], xy, zx, xy, stress[1], yz, zx, yz, stress[2]) * gradients
}

impl Shape {
    pub fn new(corners: &[[f64; 3]; 8]) -> Self {
        let positions = Nodal::from_fn(|axis, corner| corners[corner][axis]);
        // J⁻ᵀ, which turns natural gradients into spatial ones, and det J.
        let mapping = |at: &Vector3<f64>| {
            let jacobian = positions * natural_gradients(at).transpose();
            let inverse = jacobian.try_inverse().unwrap_or_default();
            (inverse.transpose(), jacobian.determinant())
        };
        let gauss_points = CORNERS.map(|corner| Vector3::from(corner) / 3_f64.sqrt());
        let points = gauss_points.map(|at| {
            let (to_spatial, determinant) = mapping(&at);
            (to_spatial * natural_gradients(&at), determinant)
        });
        let (centre_to_spatial, centre_determinant) = mapping(&Vector3::zeros());
        let incompatible = gauss_points.map(|at| {
            let (_, determinant) = mapping(&at);
            let natural = Matrix3::from_diagonal(&(at * -2.0));
            centre_to_spatial * natural * (centre_determinant / determinant)
        });
        let volume: f64 = points.iter().map(|(_, share)| *share).sum();
        let integral: Nodal = points
            .iter()
            .map(|(gradients, share)| gradients * *share)
            .sum();
        Self {
            points,
            incompatible,
            mean: integral / volume,
            volume,
        }
    }

    pub fn mean_strain(&self, displacements: &Nodal) -> Vector6<f64> {
        strain(displacements, &self.mean)
    }

    /// The internal forces of a uniform stress.
    pub fn forces(&self, stress: &Vector6<f64>) -> Nodal {
        forces(&(stress * self.volume), &self.mean)
    }

    pub fn elastic_stiffness(&self, material: &Matrix6<f64>) -> Stiffness {
        let mut nodal = Stiffness::zeros();
        let mut coupling = SMatrix::<f64, 9, 24>::zeros();
        let mut inner = SMatrix::<f64, 9, 9>::zeros();
        for ((gradients, volume), incompatible) in self.points.iter().zip(&self.incompatible) {
            let by_nodes = strain_matrix::<8, 24>(gradients);
            let by_modes = strain_matrix::<3, 9>(incompatible);
            let stresses = material * by_nodes * *volume;
            nodal += by_nodes.transpose() * stresses;
            coupling += by_modes.transpose() * stresses;
            inner += by_modes.transpose() * material * by_modes * *volume;
        }
        inner.cholesky().map_or(nodal, |inner| {
            nodal - coupling.transpose() * inner.solve(&coupling)
        })
    }

    /// The matrix ∫ ∇Nᵀ k ∇N dV, for a conductivity k that is `planar` along x and y, and `through`
    /// along z.
    pub fn conductance(&self, [planar, through]: [f64; 2]) -> SMatrix<f64, 8, 8> {
        let conductivity = Matrix3::from_diagonal(&Vector3::new(planar, planar, through));
        self.points
            .iter()
            .map(|(gradients, volume)| gradients.transpose() * conductivity * gradients * *volume)
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::SVector;

    use super::*;
    use crate::element::testing::irregular;
    use crate::material::creep::tests::EVERY_LAW;
    use crate::material::thermoelastic::Medium;
    use crate::material::thermoelastic::tests::plain;

    fn distorted() -> [[f64; 3]; 8] {
        let noise: [f64; 24] = irregular(0.25);
        std::array::from_fn(|corner| {
            std::array::from_fn(|axis| CORNERS[corner][axis] + noise[3 * corner + axis])
        })
    }

    #[test]
    fn every_laws_tangent_agrees_with_finite_differences() {
        let (shape, material) = (
            Shape::new(&distorted()),
            Medium::Pure(plain(30e3, 0.35, 2e-5).into()).at(60.0, 25.0),
        );
        let moved = Nodal::from_column_slice(&irregular::<24>(3e-3));
        for law in &EVERY_LAW {
            let step = |before: &Creeping, displacements: Nodal| {
                let mut state = before.clone();
                (
                    state.step(
                        before,
                        &shape,
                        &displacements,
                        (law, &material),
                        [333.0, 30.0],
                    ),
                    state,
                )
            };
            let (_, before) = step(
                &Creeping::fresh(law),
                moved.map_with_location(|axis, corner, _| moved[(2 - axis, corner)]),
            );
            let tangent = step(&before, moved).1.tangent(&shape, &material);
            assert!(before.flow > 1e-4);
            for column in 0..24 {
                let perturbation = Nodal::from_fn(|axis, corner| {
                    if 3 * corner + axis == column {
                        1e-7
                    } else {
                        0.0
                    }
                });
                let difference = (step(&before, moved + perturbation).0
                    - step(&before, moved - perturbation).0)
                    / 2e-7;
                let error = SVector::<f64, 24>::from_column_slice(difference.as_slice())
                    - tangent.column(column);
                assert!(
                    error.norm() < 1e-4 * tangent.column(column).norm(),
                    "{law:?}"
                );
            }
        }
    }

    #[test]
    fn a_distorted_elastic_element_passes_the_patch_test() {
        let (corners, material) = (distorted(), plain(1e3, 0.3, 0.0).stiffness);
        let (shape, slope) = (
            Shape::new(&corners),
            Matrix3::from_column_slice(&irregular::<9>(1.0)),
        );
        let moved = slope * Nodal::from_fn(|axis, corner| corners[corner][axis]);
        let found = shape.elastic_stiffness(&material)
            * SVector::<f64, 24>::from_column_slice(moved.as_slice());
        let exact = shape.forces(&(material * shape.mean_strain(&moved)));
        assert!(
            (found - SVector::<f64, 24>::from_column_slice(exact.as_slice())).norm()
                < 1e-9 * exact.norm()
        );
    }

    #[test]
    fn a_flowing_element_resists_only_a_change_of_its_whole_volume() {
        let (shape, law) = (Shape::new(&distorted()), &EVERY_LAW[0]);
        let material = Medium::Pure(plain(30e3, 0.35, 0.0).into()).at(25.0, 25.0);
        let mut state = Creeping::fresh(law);
        state.step(
            &state.clone(),
            &shape,
            &Nodal::from_column_slice(&irregular::<24>(0.5)),
            (law, &material),
            [400.0, 1e5],
        );
        let stiff = state
            .tangent(&shape, &material)
            .symmetric_eigenvalues()
            .iter()
            .filter(|value| **value > 300.0)
            .count();
        assert_eq!(stiff, 1);
    }
}
