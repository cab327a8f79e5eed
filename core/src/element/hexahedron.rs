//! The one-point hexahedron of Flanagan and Belytschko (1981), of any shape, at small strain.
//!
//! The element has one strain, which is the mean over its volume V. With the shape function Nₙ and
//! the displacement uₙ of each corner n,
//!
//! ```text
//! bₙ = (1/V) ∫ ∇Nₙ dV        mean gradient, exact with 2 × 2 × 2 points    gradients
//! ε  = sym Σ uₙ bₙᵀ          strain                                        strain()
//! fₙ = V σ bₙ                internal force                                add_forces()
//! ```
//!
//! That strain misses four hourglass modes in each direction. Their patterns h are the values of
//! ξη, ηζ, ζξ and ξηζ at the corners. Each is made orthogonal to all linear fields, and is then
//! given a stiffness. With the corners' positions xₙ,
//!
//! ```text
//! γₙ = hₙ − bₙ · Σ hₘ xₘ                              mode
//! H  = V (Σ |bₙ|²) / 72 × Σ γ γᵀ over the modes       hourglass
//! fₙ = κ E Σ Hₙₘ uₘ                                   hourglass force
//! ```
//!
//! The factor 1/72 makes E H the exact bending stiffness of a cube with Young's modulus E. The
//! caller chooses the share κ of it.

use nalgebra::{Matrix3, SMatrix, SVector, Vector3};

use crate::lanes::{Lanes, Vec3};
use crate::material::tensor::Symmetric;

/// Natural coordinates of the corners: the lower face anticlockwise, then the upper.
pub const CORNERS: [[f64; 3]; 8] = [
    [-1.0, -1.0, -1.0],
    [1.0, -1.0, -1.0],
    [1.0, 1.0, -1.0],
    [-1.0, 1.0, -1.0],
    [-1.0, -1.0, 1.0],
    [1.0, -1.0, 1.0],
    [1.0, 1.0, 1.0],
    [-1.0, 1.0, 1.0],
];

/// Column `n`: the gradient of corner `n`'s shape function in natural coordinates.
pub fn natural_gradients(at: &Vector3<f64>) -> SMatrix<f64, 3, 8> {
    SMatrix::from_fn(|axis, corner| {
        let factor = |other: usize| 1.0 + CORNERS[corner][other % 3] * at[other % 3];
        CORNERS[corner][axis] * factor(axis + 1) * factor(axis + 2) / 8.0
    })
}

/// The constant geometry of one element.
#[derive(Clone, Debug)]
pub struct Hexahedron {
    pub volume: f64,
    /// Column `n`: the gradient of corner `n`'s shape function, averaged over the volume.
    pub gradients: SMatrix<f64, 3, 8>,
    /// Stiffness of the hourglass modes per unit modulus, the same for each component of
    /// displacement. With Young's modulus it is a cube's exact stiffness in bending.
    pub hourglass: SMatrix<f64, 8, 8>,
}

impl Hexahedron {
    pub fn new(corners: &[[f64; 3]; 8]) -> Self {
        let positions = SMatrix::<f64, 3, 8>::from_fn(|axis, corner| corners[corner][axis]);
        let mut volume = 0.0;
        let mut gradients = SMatrix::<f64, 3, 8>::zeros();
        for gauss_point in CORNERS.map(|corner| Vector3::from(corner) / 3_f64.sqrt()) {
            let natural = natural_gradients(&gauss_point);
            let jacobian = positions * natural.transpose();
            let cofactor = |axis: usize| {
                jacobian
                    .column((axis + 1) % 3)
                    .cross(&jacobian.column((axis + 2) % 3))
            };
            // The cofactors are det J times J⁻ᵀ.
            let cofactors = Matrix3::from_columns(&[cofactor(0), cofactor(1), cofactor(2)]);
            gradients += cofactors * natural;
            volume += jacobian.determinant();
        }
        gradients /= volume;

        let stiffness = volume * gradients.norm_squared() / 72.0;
        let mut hourglass = SMatrix::<f64, 8, 8>::zeros();
        for axes in [&[0, 1][..], &[1, 2], &[2, 0], &[0, 1, 2]] {
            let pattern = SVector::<f64, 8>::from_fn(|corner, _| {
                axes.iter().map(|&axis| CORNERS[corner][axis]).product()
            });
            let mode = pattern - gradients.transpose() * (positions * pattern);
            hourglass += mode * mode.transpose() * stiffness;
        }
        Self {
            volume,
            gradients,
            hourglass,
        }
    }
}

/// One corner of an element: its node, and the mean gradient of its shape function.
#[derive(Clone, Copy)]
pub struct Corner<S> {
    pub node: u32,
    pub gradient: [S; 3],
}

/// The mean strain. Corners that cannot move may be left out.
#[inline(always)]
pub fn strain<V: Lanes>(
    lanes: V,
    corners: &[Corner<V::Scalar>],
    displacements: &[Vec3<V>],
) -> Symmetric<V> {
    // The derivatives of the displacement by x, y and z.
    let [mut by_x, mut by_y, mut by_z] = [Vec3::zero(lanes); 3];
    for corner in corners {
        let displacement = displacements[corner.node as usize];
        by_x = displacement.mul_add(lanes.splat(corner.gradient[0]), by_x);
        by_y = displacement.mul_add(lanes.splat(corner.gradient[1]), by_y);
        by_z = displacement.mul_add(lanes.splat(corner.gradient[2]), by_z);
    }
    let half = lanes.constant(0.5);
    [
        by_x.x,
        by_y.y,
        by_z.z,
        (by_x.y + by_y.x) * half,
        (by_y.z + by_z.y) * half,
        (by_z.x + by_x.z) * half,
    ]
}

/// Adds the internal forces of a stress, which has been multiplied by the volume.
#[inline(always)]
pub fn add_forces<V: Lanes>(
    corners: &[Corner<V::Scalar>],
    stress: &Symmetric<V>,
    forces: &mut [Vec3<V>],
) {
    let [xx, yy, zz, xy, yz, zx] = *stress;
    for corner in corners {
        let force = &mut forces[corner.node as usize];
        let with_x = Vec3::new(xx, xy, zx).mul_add(xx.splat(corner.gradient[0]), *force);
        let with_x_and_y = Vec3::new(xy, yy, yz).mul_add(xx.splat(corner.gradient[1]), with_x);
        *force = Vec3::new(zx, yz, zz).mul_add(xx.splat(corner.gradient[2]), with_x_and_y);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::testing::irregular;

    #[test]
    fn a_distorted_element_holds_a_linear_field_exactly_without_hourglassing() {
        let noise: [f64; 24] = irregular(0.3);
        let corners = std::array::from_fn(|n| {
            std::array::from_fn(|axis| CORNERS[n][axis] + noise[3 * n + axis])
        });
        let element = Hexahedron::new(&corners);
        let slope = Vector3::new(0.2, -0.7, 0.4);
        let field = SVector::<f64, 8>::from_fn(|n, _| 3.0 + slope.dot(&Vector3::from(corners[n])));
        assert!((element.gradients * field - slope).norm() < 1e-14);
        assert!((element.hourglass * field).norm() < 1e-14);
    }

    #[test]
    fn a_frustum_has_its_exact_volume() {
        let corners = CORNERS.map(|[x, y, z]| [x * (1.5 + z / 2.0), y * (1.5 + z / 2.0), z]);
        assert!((Hexahedron::new(&corners).volume - 2.0 / 3.0 * (4.0 + 8.0 + 16.0)).abs() < 1e-12);
    }

    #[test]
    fn a_cubes_hourglass_stiffness_is_its_bending_stiffness() {
        let field = SVector::<f64, 8>::from_fn(|n, _| CORNERS[n][0] * CORNERS[n][1]);
        let integral_of_strain_squared = 8.0 / 3.0;
        assert!(
            (field.dot(&(Hexahedron::new(&CORNERS).hourglass * field))
                - integral_of_strain_squared)
                .abs()
                < 1e-12
        );
    }
}
