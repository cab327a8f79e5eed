//! Symmetric tensors of stress and strain, and their invariants.
//!
//! Two forms are used, and neither has engineering shear strains. [`Symmetric`] holds the plain
//! components. Mandel's form multiplies the three shear components by √2, so that the dot product
//! of two such vectors is the double contraction of their tensors.

use std::f64::consts::SQRT_2;

use nalgebra::{Matrix3, Vector6};

use crate::lanes::Lanes;

/// Tensor components xx, yy, zz, xy, yz, zx.
pub type Symmetric<V> = [V; 6];

/// `a : a`.
#[inline(always)]
pub(super) fn squared_norm<V: Lanes>(a: &Symmetric<V>) -> V {
    let normal = a[0].mul_add(a[0], a[1].mul_add(a[1], a[2] * a[2]));
    let shear = a[3].mul_add(a[3], a[4].mul_add(a[4], a[5] * a[5]));
    shear.mul_add(shear.constant(2.0), normal)
}

/// A third of the trace, and the deviator.
#[inline(always)]
pub(super) fn mean_and_deviator<V: Lanes>(a: &Symmetric<V>) -> (V, Symmetric<V>) {
    let mean = (a[0] + a[1] + a[2]) * a[0].constant(1.0 / 3.0);
    (
        mean,
        [a[0] - mean, a[1] - mean, a[2] - mean, a[3], a[4], a[5]],
    )
}

/// The von Mises norm of a stress. For a strain, the equivalent strain is two thirds of this.
pub fn von_mises(tensor: &Symmetric<f64>) -> f64 {
    (1.5 * squared_norm(&mean_and_deviator(tensor).1)).sqrt()
}

pub fn to_matrix(&[xx, yy, zz, xy, yz, zx]: &Symmetric<f64>) -> Matrix3<f64> {
    Matrix3::new(xx, xy, zx, xy, yy, yz, zx, yz, zz)
}

pub fn from_matrix(matrix: &Matrix3<f64>) -> Symmetric<f64> {
    [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0)].map(|place| matrix[place])
}

pub fn to_mandel(tensor: Symmetric<f64>) -> Vector6<f64> {
    Vector6::from_fn(|at, _| tensor[at] * if at < 3 { 1.0 } else { SQRT_2 })
}

pub fn from_mandel(tensor: &Vector6<f64>) -> Symmetric<f64> {
    std::array::from_fn(|at| tensor[at] / if at < 3 { 1.0 } else { SQRT_2 })
}

/// The largest eigenvalue, within 0.02 % of the von Mises stress.
///
/// It is the trigonometric root of the characteristic cubic. With the deviator s,
///
/// ```text
/// σ₁ = mean + 2 r cos(θ/3),    r = √(s:s / 6),    cos θ = det s / (2 r³)
/// ```
///
/// Lanes have no trigonometric functions, so this project approximates 2 cos(θ/3) by a quartic in
/// cos(θ/2), in which it is smooth. The quartic has the first three terms of Taylor's series, and
/// two more that make it exact where cos(θ/2) is ½ and 1.
#[inline(always)]
pub fn first_principal<V: Lanes>(stress: &Symmetric<V>) -> V {
    let (mean, deviator) = mean_and_deviator(stress);
    let [xx, yy, zz, xy, yz, zx] = deviator;
    let one = mean.constant(1.0);
    let squared_radius = squared_norm(&deviator) * one.constant(1.0 / 6.0);
    let radius = squared_radius.sqrt().max(one.constant(1e-6));
    let determinant =
        xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * zx) + zx * (xy * yz - yy * zx);
    let cosine = determinant / (radius * radius * radius * one.constant(2.0));
    let squared_half_cosine = (one + cosine) * one.constant(0.5);
    let half_cosine = squared_half_cosine.max(one.zero()).min(one).sqrt();
    let mut root = one.constant(-0.029_60);
    for coefficient in [0.097_12, -0.222_22, 1.154_70, 1.0] {
        root = root.mul_add(half_cosine, one.constant(coefficient));
    }
    root.mul_add(radius, mean)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn first_principal_stress_is_the_largest_eigenvalue(s in prop::array::uniform6(-100.0..100.0_f64)) {
            let exact = Matrix3::new(s[0], s[3], s[5], s[3], s[1], s[4], s[5], s[4], s[2]).symmetric_eigenvalues().max();
            let von_mises = (1.5 * squared_norm(&mean_and_deviator(&s).1)).sqrt();
            prop_assert!((first_principal(&s) - exact).abs() <= 2e-4 * von_mises);
        }
    }
}
