//! Fully integrated eight-node solids of any shape, at small strain, for the implicit solver.
//!
//! An elastic one has incompatible modes, so that it bends well however flat it is. A creeping one
//! has one mean dilatation, so that it does not lock when its flow keeps volume. Tensors are in
//! Mandel's form.

use std::f64::consts::FRAC_1_SQRT_2;

use nalgebra::{Matrix3, Matrix6, SMatrix, SVector, Vector3, Vector6};

use super::hexahedron::{CORNERS, natural_gradients};
use crate::material::creep::{Conditions, CreepLaw, Memory};
use crate::material::thermoelastic::Thermoelastic;

/// Column by column, a vector for each corner.
pub type Nodal = SMatrix<f64, 3, 8>;
pub type Stiffness = SMatrix<f64, 24, 24>;

pub struct Shape {
    /// At each Gauss point: the shape functions' gradients, and the volume that it stands for.
    points: [(Nodal, f64); 8],
    /// The gradients of the three incompatible modes at each.
    bubbles: [Matrix3<f64>; 8],
    mean: Nodal,
    pub volume: f64,
}

/// The strain for each component of each of N vectors with these gradients.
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

const UNIT: Vector6<f64> = Vector6::new(1.0, 1.0, 1.0, 0.0, 0.0, 0.0);

impl Shape {
    pub fn new(corners: &[[f64; 3]; 8]) -> Self {
        let positions = Nodal::from_fn(|axis, corner| corners[corner][axis]);
        let mapping = |at: &Vector3<f64>| {
            let jacobian = positions * natural_gradients(at).transpose();
            (
                jacobian.try_inverse().unwrap_or_default().transpose(),
                jacobian.determinant(),
            )
        };
        let (gauss, (at_centre, centre_volume)) = (
            CORNERS.map(|corner| Vector3::from(corner) / 3_f64.sqrt()),
            mapping(&Vector3::zeros()),
        );
        let points = gauss.map(|at| (mapping(&at).0 * natural_gradients(&at), mapping(&at).1));
        // Taylor's form, which passes the patch test.
        let bubbles = gauss.map(|at| {
            at_centre * Matrix3::from_diagonal(&(at * -2.0)) * (centre_volume / mapping(&at).1)
        });
        let volume: f64 = points.iter().map(|point| point.1).sum();
        Self {
            mean: points
                .iter()
                .map(|(gradients, share)| gradients * *share)
                .sum::<Nodal>()
                / volume,
            points,
            bubbles,
            volume,
        }
    }

    pub fn mean_strain(&self, displacements: &Nodal) -> Vector6<f64> {
        strain(displacements, &self.mean)
    }

    /// Of a uniform stress.
    pub fn forces(&self, stress: &Vector6<f64>) -> Nodal {
        forces(&(stress * self.volume), &self.mean)
    }

    pub fn elastic_stiffness(&self, material: &Matrix6<f64>) -> Stiffness {
        let (mut nodal, mut coupling, mut inner) = (
            Stiffness::zeros(),
            SMatrix::<f64, 9, 24>::zeros(),
            SMatrix::<f64, 9, 9>::zeros(),
        );
        for ((gradients, volume), bubbles) in self.points.iter().zip(&self.bubbles) {
            let (by_nodes, by_bubbles) = (
                strain_matrix::<8, 24>(gradients),
                strain_matrix::<3, 9>(bubbles),
            );
            let stresses = material * by_nodes * *volume;
            nodal += by_nodes.transpose() * stresses;
            coupling += by_bubbles.transpose() * stresses;
            inner += by_bubbles.transpose() * material * by_bubbles * *volume;
        }
        inner.cholesky().map_or(nodal, |inner| {
            nodal - coupling.transpose() * inner.solve(&coupling)
        })
    }

    /// `conductivity` is in the plane of x and y, and along z.
    pub fn conductance(&self, [planar, through]: [f64; 2]) -> SMatrix<f64, 8, 8> {
        let conductivity = Matrix3::from_diagonal(&Vector3::new(planar, planar, through));
        self.points
            .iter()
            .map(|(gradients, volume)| gradients.transpose() * conductivity * gradients * *volume)
            .sum()
    }
}

/// One Gauss point of a creeping element.
#[derive(Clone, Copy, Debug)]
struct Point {
    inelastic: Vector6<f64>,
    deviator: Vector6<f64>,
    memory: Memory,
    ratio: f64,
    slope: f64,
}

/// A creeping element's state. Its totals are means over its volume.
#[derive(Clone, Debug)]
pub struct Creeping {
    points: [Point; 8],
    pub pressure_stress: f64,
    /// Stress times inelastic strain, summed by the trapezoidal rule.
    pub work: f64,
    /// The accumulated equivalent inelastic strain.
    pub flow: f64,
}

/// The shear and bulk moduli of an isotropic stiffness.
fn moduli(stiffness: &Matrix6<f64>) -> (f64, f64) {
    (
        stiffness[(3, 3)] / 2.0,
        stiffness[(0, 0)] - 2.0 / 3.0 * stiffness[(3, 3)],
    )
}

impl Creeping {
    pub fn fresh(law: &CreepLaw) -> Self {
        let point = Point {
            inelastic: Vector6::zeros(),
            deviator: Vector6::zeros(),
            memory: law.fresh(),
            ratio: 1.0,
            slope: 1.0,
        };
        Self {
            points: [point; 8],
            pressure_stress: 0.0,
            work: 0.0,
            flow: 0.0,
        }
    }

    /// Becomes the state that `before` reaches with these displacements, and returns the internal
    /// forces.
    pub fn step(
        &mut self,
        before: &Self,
        shape: &Shape,
        displacements: &Nodal,
        (law, material): (&CreepLaw, &Thermoelastic),
        [kelvin, seconds]: [f64; 2],
    ) -> Nodal {
        let (shear_modulus, bulk) = moduli(&material.stiffness);
        self.pressure_stress =
            bulk * (displacements.dot(&shape.mean) - material.free_strain.dot(&UNIT));
        (self.work, self.flow) = (before.work, before.flow);
        let mut internal = shape.mean * (self.pressure_stress * shape.volume);
        for ((point, old), (gradients, volume)) in self
            .points
            .iter_mut()
            .zip(&before.points)
            .zip(&shape.points)
        {
            let total = strain(displacements, gradients) - material.free_strain;
            let trial =
                (total - UNIT * (total.dot(&UNIT) / 3.0) - old.inelastic) * (2.0 * shear_modulus);
            let memory = old.memory.searching_from(point.memory);
            let relaxed = law.relax(
                1.5_f64.sqrt() * trial.norm(),
                memory,
                Conditions {
                    kelvin,
                    seconds,
                    shear_modulus,
                },
            );
            let (deviator, growth) = (
                trial * relaxed.ratio,
                trial * ((1.0 - relaxed.ratio) / (2.0 * shear_modulus)),
            );
            *point = Point {
                inelastic: old.inelastic + growth,
                deviator,
                memory: relaxed.memory,
                ratio: relaxed.ratio,
                slope: relaxed.slope,
            };
            self.work += (old.deviator + deviator).dot(&growth) / 2.0 * volume / shape.volume;
            self.flow += relaxed.flow * volume / shape.volume;
            internal += forces(&(deviator * *volume), gradients);
        }
        internal
    }

    /// The derivative of the last step's forces.
    pub fn tangent(&self, shape: &Shape, material: &Thermoelastic) -> Stiffness {
        let ((shear, bulk), mean) = (
            moduli(&material.stiffness),
            SVector::<f64, 24>::from_column_slice(shape.mean.as_slice()),
        );
        let deviatoric = Matrix6::identity() - UNIT * UNIT.transpose() / 3.0;
        let mut tangent = mean * mean.transpose() * (bulk * shape.volume);
        for (point, (gradients, volume)) in self.points.iter().zip(&shape.points) {
            let (normal, by_nodes) = (
                point.deviator.try_normalize(0.0).unwrap_or_default(),
                strain_matrix::<8, 24>(gradients),
            );
            let modulus = deviatoric * point.ratio
                + normal * normal.transpose() * (point.slope - point.ratio);
            tangent += by_nodes.transpose() * (modulus * (2.0 * shear * volume) * by_nodes);
        }
        tangent
    }

    pub fn mean_deviator(&self, shape: &Shape) -> Vector6<f64> {
        self.points
            .iter()
            .zip(&shape.points)
            .map(|(point, (_, volume))| point.deviator * (volume / shape.volume))
            .sum()
    }

    pub fn mean_stress(&self, shape: &Shape) -> Vector6<f64> {
        self.mean_deviator(shape) + UNIT * self.pressure_stress
    }
}

#[cfg(test)]
mod tests {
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
                let nudge = Nodal::from_fn(|axis, corner| {
                    if 3 * corner + axis == column {
                        1e-7
                    } else {
                        0.0
                    }
                });
                let difference =
                    (step(&before, moved + nudge).0 - step(&before, moved - nudge).0) / 2e-7;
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
