//! Von Mises plasticity with linear kinematic hardening, at small strain.

use nalgebra::Matrix3;

use super::Solid;
use crate::lanes::Lanes;

/// Tensor components xx, yy, zz, xy, yz, zx.
pub type Symmetric<V> = [V; 6];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plasticity {
    pub yield_stress: f64,
    /// Slope of the uniaxial curve beyond yield.
    pub tangent: f64,
    pub rate: Option<CowperSymonds>,
}

/// The yield stress grows by the factor `1 + (rate / reference_rate)^(1 / exponent)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CowperSymonds {
    /// In 1/ms.
    pub reference_rate: f64,
    pub exponent: f64,
}

impl Plasticity {
    /// The slope of stress against plastic strain.
    pub fn plastic_modulus(&self, young: f64) -> f64 {
        young * self.tangent / (young - self.tangent)
    }

    /// The yield stress at a plastic strain rate in 1/ms.
    pub fn yield_stress_at(&self, rate: f64) -> f64 {
        let gain = self.rate.map_or(0.0, |law| {
            (rate / law.reference_rate).powf(1.0 / law.exponent)
        });
        self.yield_stress * (1.0 + gain)
    }
}

/// A solid's constants, ready for a kernel.
#[derive(Clone, Copy)]
pub struct VonMises<V> {
    bulk: V,
    twice_shear: V,
    /// Back stress per unit plastic strain: two thirds of the plastic modulus H.
    back_modulus: V,
    /// 1 / (3 G + H).
    flow_compliance: V,
}

/// What a material point does in one step.
pub struct Response<V> {
    pub stress: Symmetric<V>,
    /// Growth of the equivalent plastic strain.
    pub flow: V,
    /// Von Mises norm of the trial stress less the back stress.
    pub trial_norm: V,
}

/// `a : a`.
#[inline(always)]
fn squared_norm<V: Lanes>(a: &Symmetric<V>) -> V {
    let normal = a[0].mul_add(a[0], a[1].mul_add(a[1], a[2] * a[2]));
    let shear = a[3].mul_add(a[3], a[4].mul_add(a[4], a[5] * a[5]));
    shear.mul_add(shear.constant(2.0), normal)
}

/// A third of the trace, and the deviator.
#[inline(always)]
fn split<V: Lanes>(a: &Symmetric<V>) -> (V, Symmetric<V>) {
    let mean = (a[0] + a[1] + a[2]) * a[0].constant(1.0 / 3.0);
    (
        mean,
        [a[0] - mean, a[1] - mean, a[2] - mean, a[3], a[4], a[5]],
    )
}

/// Of a stress. Two thirds of it is the equivalent of a strain.
pub fn von_mises(tensor: &Symmetric<f64>) -> f64 {
    (1.5 * squared_norm(&split(tensor).1)).sqrt()
}

pub fn to_matrix(&[xx, yy, zz, xy, yz, zx]: &Symmetric<f64>) -> Matrix3<f64> {
    Matrix3::new(xx, xy, zx, xy, yy, yz, zx, yz, zz)
}

pub fn from_matrix(matrix: &Matrix3<f64>) -> Symmetric<f64> {
    [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0)].map(|place| matrix[place])
}

impl<V: Lanes> VonMises<V> {
    pub fn new(lanes: V, solid: &Solid) -> Self {
        let (young, shear) = (solid.elastic.young, solid.elastic.shear());
        let hardening = solid
            .plasticity
            .map_or(0.0, |plastic| plastic.plastic_modulus(young));
        Self {
            bulk: lanes.constant(solid.elastic.bulk()),
            twice_shear: lanes.constant(2.0 * shear),
            back_modulus: lanes.constant(2.0 / 3.0 * hardening),
            flow_compliance: lanes.constant(1.0 / (3.0 * shear + hardening)),
        }
    }

    /// The stress if nothing flows in this step.
    #[inline(always)]
    pub fn elastic_stress(
        &self,
        strain: &Symmetric<V>,
        plastic_strain: &Symmetric<V>,
    ) -> Symmetric<V> {
        let (mean, mut stress) = split(strain);
        let mean_stress = mean * (self.bulk * mean.constant(3.0));
        for i in 0..6 {
            stress[i] = self.twice_shear * (stress[i] - plastic_strain[i]);
        }
        for normal in &mut stress[..3] {
            *normal += mean_stress;
        }
        stress
    }

    /// Radial return from the total strain. The plastic strain is the only state, as the back
    /// stress follows it.
    #[inline(always)]
    pub fn respond(
        &self,
        strain: &Symmetric<V>,
        plastic_strain: &mut Symmetric<V>,
        yield_stress: V,
    ) -> Response<V> {
        let (_, mut relative) = split(strain);
        let relaxation = -(self.twice_shear + self.back_modulus);
        for i in 0..6 {
            relative[i] = plastic_strain[i].mul_add(relaxation, self.twice_shear * relative[i]);
        }
        let three_halves = yield_stress.constant(1.5);
        let trial_norm = (three_halves * squared_norm(&relative)).sqrt();
        let limited = trial_norm.max(yield_stress);
        let flow = (limited - yield_stress) * self.flow_compliance;
        let along_normal = three_halves * flow / limited;
        for i in 0..6 {
            plastic_strain[i] = relative[i].mul_add(along_normal, plastic_strain[i]);
        }
        Response {
            stress: self.elastic_stress(strain, plastic_strain),
            flow,
            trial_norm,
        }
    }

    /// Recoverable energy per unit volume at this stress.
    #[inline(always)]
    pub fn elastic_energy(&self, stress: &Symmetric<V>) -> V {
        let (mean, deviator) = split(stress);
        (mean * mean / self.bulk + squared_norm(&deviator) / self.twice_shear) * mean.constant(0.5)
    }

    /// Plastic work per unit volume that is held in the back stress. The rest is the yield stress
    /// times the flow.
    #[inline(always)]
    pub fn hardening_energy(&self, plastic_strain: &Symmetric<V>) -> V {
        self.back_modulus * squared_norm(plastic_strain) * self.bulk.constant(0.5)
    }
}

/// The largest eigenvalue, within 0.02 % of the von Mises stress.
#[inline(always)]
pub fn first_principal<V: Lanes>(stress: &Symmetric<V>) -> V {
    let (mean, [xx, yy, zz, xy, yz, zx]) = split(stress);
    let one = mean.constant(1.0);
    let radius = (squared_norm(&[xx, yy, zz, xy, yz, zx]) * one.constant(1.0 / 6.0))
        .sqrt()
        .max(one.constant(1e-6));
    let determinant =
        xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * zx) + zx * (xy * yz - yy * zx);
    // The root is 2 radius cos(θ/3), where cos θ = determinant / (2 radius³). In s = cos(θ/2) it is
    // smooth enough for a quartic: Taylor's first three terms, and two more that make it exact
    // at s = ½ and 1.
    let cosine = determinant / (radius * radius * radius * one.constant(2.0));
    let s = ((one + cosine) * one.constant(0.5))
        .max(one.zero())
        .min(one)
        .sqrt();
    let mut root = one.constant(-0.029_60);
    for coefficient in [0.097_12, -0.222_22, 1.154_70, 1.0] {
        root = root.mul_add(s, one.constant(coefficient));
    }
    root.mul_add(radius, mean)
}

#[cfg(test)]
mod tests {
    use nalgebra::Matrix3;
    use proptest::prelude::*;

    use super::*;
    use crate::material::Isotropic;

    const SOLDER: Solid = Solid {
        elastic: Isotropic {
            young: 45e3,
            poisson: 0.35,
        },
        density: 7.3e-3,
        plasticity: Some(Plasticity {
            yield_stress: 60.0,
            tangent: 2e3,
            rate: None,
        }),
    };

    /// One material point in uniaxial stress.
    #[derive(Default)]
    struct Bar {
        plastic_strain: Symmetric<f64>,
        flow: f64,
    }

    impl Bar {
        fn stress_at(&mut self, axial: f64) -> f64 {
            let law = VonMises::new(0.0, &SOLDER);
            let respond = |lateral: f64, state: &mut _| {
                law.respond(&[axial, lateral, lateral, 0., 0., 0.], state, 60.)
            };
            let (mut low, mut high) = (-1.0, 1.0);
            for _ in 0..60 {
                let middle = (low + high) / 2.0;
                let pulled = respond(middle, &mut self.plastic_strain.clone()).stress[1] > 0.0;
                *(if pulled { &mut high } else { &mut low }) = middle;
            }
            let response = respond(low, &mut self.plastic_strain);
            self.flow += response.flow;
            response.stress[0]
        }
    }

    #[test]
    fn tension_follows_the_bilinear_curve() {
        let mut bar = Bar::default();
        assert!((bar.stress_at(1e-3) - 45.0).abs() < 1e-8);
        let stress = bar.stress_at(0.02);
        assert!((stress - (60.0 + 2e3 * (0.02 - 60.0 / 45e3))).abs() < 1e-8);
        assert!((bar.flow - (0.02 - stress / 45e3)).abs() < 1e-12);
    }

    #[test]
    fn reversed_load_yields_again_after_twice_the_yield_stress_and_the_loop_closes() {
        let mut bar = Bar::default();
        let peak = bar.stress_at(0.02);
        let flow = bar.flow;
        assert!((bar.stress_at(0.02 - 119.9 / 45e3) - (peak - 119.9)).abs() < 1e-8);
        assert_eq!(bar.flow, flow);
        bar.stress_at(0.02 - 120.1 / 45e3);
        assert!(bar.flow > flow);
        assert!((bar.stress_at(-0.02) + peak).abs() < 1e-8);
        assert!((bar.stress_at(0.02) - peak).abs() < 1e-8);
    }

    #[test]
    fn yield_stress_doubles_at_the_reference_rate() {
        let rate = Some(CowperSymonds {
            reference_rate: 0.2,
            exponent: 3.0,
        });
        let plasticity = Plasticity {
            yield_stress: 38.0,
            tangent: 0.0,
            rate,
        };
        assert_eq!(plasticity.yield_stress_at(0.0), 38.0);
        assert!((plasticity.yield_stress_at(0.2) - 76.0).abs() < 1e-12);
        assert!((plasticity.yield_stress_at(0.025) - 57.0).abs() < 1e-12);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn first_principal_stress_is_the_largest_eigenvalue(s in prop::array::uniform6(-100.0..100.0_f64)) {
            let exact = Matrix3::new(s[0], s[3], s[5], s[3], s[1], s[4], s[5], s[4], s[2]).symmetric_eigenvalues().max();
            let von_mises = (1.5 * squared_norm(&split(&s).1)).sqrt();
            prop_assert!((first_principal(&s) - exact).abs() <= 2e-4 * von_mises);
        }
    }
}
