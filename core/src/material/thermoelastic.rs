//! Elastic solids whose stiffness and expansion depend on temperature, alone or blended.
//!
//! Tensors are in Mandel's form: xx, yy, zz, and √2 times xy, yz and zx. Temperatures are in °C.

use std::f64::consts::SQRT_2;

use nalgebra::{Matrix3, Matrix6, Rotation3, Vector3, Vector6};

use super::Orthotropic;
use super::plasticity::{Symmetric, from_matrix, to_matrix};

/// Orders the components as those in a layer's plane, and then those across it.
const BY_PLANE: [usize; 6] = [0, 1, 3, 2, 4, 5];

pub fn to_mandel(tensor: Symmetric<f64>) -> Vector6<f64> {
    Vector6::from_fn(|at, _| tensor[at] * if at < 3 { 1.0 } else { SQRT_2 })
}

pub fn from_mandel(tensor: &Vector6<f64>) -> Symmetric<f64> {
    std::array::from_fn(|at| tensor[at] / if at < 3 { 1.0 } else { SQRT_2 })
}

/// From the constants in a ply's plane, the modulus through it, and the contraction through it per
/// stretch in it.
pub fn compliance(ply: &Orthotropic, e3: f64, nu13: f64) -> Matrix6<f64> {
    let mut compliance = Matrix6::from_diagonal(
        &[
            ply.e1,
            ply.e2,
            e3,
            2.0 * ply.g12,
            2.0 * ply.g23,
            2.0 * ply.g13,
        ]
        .map(f64::recip)
        .into(),
    );
    for (i, j, value) in [
        (0, 1, ply.nu12 / ply.e1),
        (0, 2, nu13 / ply.e1),
        (1, 2, nu13 / ply.e2),
    ] {
        (compliance[(i, j)], compliance[(j, i)]) = (-value, -value);
    }
    compliance
}

#[derive(Clone, Debug, PartialEq)]
pub struct Substance {
    pub stiffness: Matrix6<f64>,
    /// Per kelvin, along each axis.
    pub expansion: [f64; 3],
    /// In W/(mm K).
    pub conductivity: f64,
    /// By rising temperature: °C, the factor on the stiffness and that on the expansion. The ends'
    /// values hold beyond.
    pub factors: Vec<[f64; 3]>,
}

impl Substance {
    fn factor(&self, column: usize, celsius: f64) -> f64 {
        let above = self.factors.partition_point(|row| row[0] < celsius);
        match (self.factors[..above].last(), self.factors.get(above)) {
            (Some(low), Some(high)) => {
                low[column] + (high[column] - low[column]) * (celsius - low[0]) / (high[0] - low[0])
            }
            (end, None) | (None, end) => end.map_or(1.0, |row| row[column]),
        }
    }

    /// The integral of the expansion's factor.
    fn warming(&self, from: f64, to: f64) -> f64 {
        let (low, high) = (from.min(to), from.max(to));
        let inner = self
            .factors
            .iter()
            .map(|row| row[0])
            .filter(|at| low < *at && *at < high);
        let stops: Vec<f64> = [low].into_iter().chain(inner).chain([high]).collect();
        let integral: f64 = stops
            .windows(2)
            .map(|span| (span[1] - span[0]) * self.factor(2, (span[0] + span[1]) / 2.0))
            .sum();
        integral.copysign(to - from)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Medium {
    Pure(Box<Substance>),
    /// Parts that share one strain, each with its weight.
    SideBySide(Vec<(f64, Medium)>),
    /// Layers across z, each with its share of the thickness.
    Stacked(Vec<(f64, Medium)>),
    /// About z, anticlockwise, in radians.
    Turned(f64, Box<Medium>),
}

/// A medium at one temperature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Thermoelastic {
    pub stiffness: Matrix6<f64>,
    /// The strain at which it is free of stress.
    pub free_strain: Vector6<f64>,
}

impl Medium {
    pub fn at(&self, celsius: f64, stress_free: f64) -> Thermoelastic {
        let each = |parts: &[(f64, Self)]| -> Vec<_> {
            parts
                .iter()
                .map(|(share, part)| (*share, part.at(celsius, stress_free)))
                .collect()
        };
        match self {
            Self::Pure(substance) => {
                let [x, y, z] = substance
                    .expansion
                    .map(|rate| rate * substance.warming(stress_free, celsius));
                Thermoelastic {
                    stiffness: substance.stiffness * substance.factor(1, celsius),
                    free_strain: [x, y, z, 0.0, 0.0, 0.0].into(),
                }
            }
            Self::SideBySide(parts) => {
                let parts = each(parts);
                let stiffness: Matrix6<f64> = parts
                    .iter()
                    .map(|(weight, part)| part.stiffness * *weight)
                    .sum();
                let stress: Vector6<f64> = parts
                    .iter()
                    .map(|(weight, part)| part.stiffness * part.free_strain * *weight)
                    .sum();
                Thermoelastic {
                    stiffness,
                    free_strain: stiffness.try_inverse().unwrap_or_default() * stress,
                }
            }
            Self::Stacked(parts) => stacked(&each(parts)),
            Self::Turned(angle, medium) => {
                let (own, rotation) = (
                    medium.at(celsius, stress_free),
                    Rotation3::new(Vector3::z() * *angle),
                );
                let turned = |at| {
                    to_mandel(from_matrix(
                        &(rotation
                            * to_matrix(&from_mandel(&Vector6::ith(at, 1.0)))
                            * rotation.transpose()),
                    ))
                };
                let turn = Matrix6::from_columns(&[0, 1, 2, 3, 4, 5].map(turned));
                Thermoelastic {
                    stiffness: turn * own.stiffness * turn.transpose(),
                    free_strain: turn * own.free_strain,
                }
            }
        }
    }

    /// In the plane and across it.
    pub fn conductivity(&self) -> [f64; 2] {
        let mean = |parts: &[(f64, Self)], of: fn([f64; 2]) -> f64| {
            parts
                .iter()
                .map(|(share, part)| share * of(part.conductivity()))
                .sum::<f64>()
        };
        match self {
            Self::Pure(substance) => [substance.conductivity; 2],
            Self::SideBySide(parts) => [mean(parts, |both| both[0]), mean(parts, |both| both[1])],
            Self::Stacked(parts) => [
                mean(parts, |both| both[0]),
                mean(parts, |both| both[1].recip()).recip(),
            ],
            Self::Turned(_, medium) => medium.conductivity(),
        }
    }
}

impl Thermoelastic {
    /// In the plane, with no stress across it: the stiffness and the free strain, each ordered xx,
    /// yy, xy.
    pub fn in_plane(&self) -> (Matrix3<f64>, Vector3<f64>) {
        let (mixed, offset) = exchanged(self.stiffness, -self.stiffness * self.free_strain, |at| {
            BY_PLANE[at]
        });
        let stiffness: Matrix3<f64> = mixed.fixed_view::<3, 3>(0, 0).into();
        (
            stiffness,
            -stiffness.try_inverse().unwrap_or_default() * offset.fixed_rows::<3>(0),
        )
    }
}

/// Of a linear map with an offset, reordered: the map in which its last three inputs and outputs
/// have changed places.
fn exchanged(
    map: Matrix6<f64>,
    offset: Vector6<f64>,
    order: impl Fn(usize) -> usize,
) -> (Matrix6<f64>, Vector6<f64>) {
    let (mut map, mut offset) = (
        Matrix6::from_fn(|i, j| map[(order(i), order(j))]),
        Vector6::from_fn(|i, _| offset[order(i)]),
    );
    for pivot in 3..6 {
        let (column, row, inverse) = (
            map.column(pivot).into_owned(),
            map.row(pivot).into_owned(),
            map[(pivot, pivot)].recip(),
        );
        let solved = -offset[pivot] * inverse;
        (map, offset) = (map - column * row * inverse, offset + column * solved);
        map.set_column(pivot, &(column * inverse));
        map.set_row(pivot, &(row * -inverse));
        (map[(pivot, pivot)], offset[pivot]) = (inverse, solved);
    }
    (map, offset)
}

/// Layers share their strain in the plane and their stress across it, so the map from those two is
/// averaged (Backus).
fn stacked(layers: &[(f64, Thermoelastic)]) -> Thermoelastic {
    let (mut map, mut offset) = (Matrix6::zeros(), Vector6::zeros());
    for (share, layer) in layers {
        let own = exchanged(
            layer.stiffness,
            -layer.stiffness * layer.free_strain,
            |at| BY_PLANE[at],
        );
        (map, offset) = (map + own.0 * *share, offset + own.1 * *share);
    }
    let (map, offset) = exchanged(map, offset, |at| at);
    // The order is its own inverse.
    let stiffness = Matrix6::from_fn(|i, j| map[(BY_PLANE[i], BY_PLANE[j])]);
    let stress = Vector6::from_fn(|i, _| -offset[BY_PLANE[i]]);
    Thermoelastic {
        stiffness,
        free_strain: stiffness.try_inverse().unwrap_or_default() * stress,
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::material::Isotropic;

    pub fn plain(young: f64, poisson: f64, expansion: f64) -> Substance {
        let stiffness = compliance(&Isotropic { young, poisson }.into(), young, poisson)
            .try_inverse()
            .unwrap();
        Substance {
            stiffness,
            expansion: [expansion; 3],
            conductivity: young * 1e-6,
            factors: Vec::new(),
        }
    }

    #[test]
    fn layers_act_in_parallel_along_their_plane_and_in_series_across_it() {
        let layer = |young, expansion| (0.5, Medium::Pure(plain(young, 0.0, expansion).into()));
        let stack = Medium::Stacked(vec![layer(1e3, 5e-5), layer(3e3, 1e-5)]).at(10.0, 0.0);
        let expected = [2e3, 1.5e3, 2e-4, 3e-4];
        let found = [
            stack.stiffness[(0, 0)],
            stack.stiffness[(2, 2)],
            stack.free_strain[0],
            stack.free_strain[2],
        ];
        assert!(
            found
                .iter()
                .zip(expected)
                .all(|(found, expected)| (found / expected - 1.0).abs() < 1e-12),
            "{found:?}"
        );
    }

    #[test]
    fn expansion_is_integrated_over_temperature_and_a_quarter_turn_exchanges_the_axes() {
        let substance = Substance {
            expansion: [1e-5, 0.0, 0.0],
            factors: vec![[0.0, 1.0, 1.0], [100.0, 0.5, 3.0]],
            ..plain(1e3, 0.0, 0.0)
        };
        let hot = Medium::Turned(
            std::f64::consts::FRAC_PI_2,
            Medium::Pure(substance.into()).into(),
        )
        .at(110.0, -10.0);
        assert!((hot.free_strain - Vector6::ith(1, 1e-5 * (10.0 + 200.0 + 30.0))).norm() < 1e-15);
        assert!((hot.stiffness[(0, 0)] - 500.0).abs() < 1e-9);
    }
}
