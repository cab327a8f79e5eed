//! Von Mises plasticity with linear kinematic hardening, at small strain.
//!
//! The back stress follows the plastic strain (Prager's rule), so the plastic strain is the only
//! state of a material point. Each step is a radial return (Wilkins 1964; Krieg and Key 1976),
//! which needs no iteration for this law:
//!
//! ```text
//! η  = 2G dev ε − (2G + ⅔H) εp       trial deviator less the back stress    relative
//! q  = √(3/2 η:η)                    its von Mises norm                     trial_norm
//! Δp = max(q − σy, 0) / (3G + H)     growth of equivalent plastic strain    plastic_increment
//! εp ← εp + 3/2 Δp η / q             plastic strain                         plastic_strain
//! σ  = K tr ε I + 2G (dev ε − εp)    stress                                 stress
//! ```
//!
//! Here ε is the total strain, and G and K are the shear and bulk moduli. The plastic modulus is H
//! = E Et / (E − Et), where E is Young's modulus and Et is the slope of the uniaxial curve beyond
//! yield.
//!
//! The yield stress σy may rise with the plastic strain rate ṗ, by the law of Cowper and Symonds
//! (1957). The caller supplies the rate, and σy stays constant during the return.
//!
//! ```text
//! σy = σ₀ (1 + (ṗ / C)^(1/P))        σ₀ yield_stress, C reference_rate, P exponent
//! ```

use super::Solid;
use super::tensor::{Symmetric, mean_and_deviator, squared_norm};
use crate::lanes::Lanes;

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
    inverse_return_modulus: V,
}

/// What a material point does in one step.
pub struct Response<V> {
    pub stress: Symmetric<V>,
    /// Growth of the equivalent plastic strain.
    pub plastic_increment: V,
    /// Von Mises norm of the trial stress less the back stress.
    pub trial_norm: V,
}

impl<V: Lanes> VonMises<V> {
    pub fn new(lanes: V, solid: &Solid) -> Self {
        let young = solid.elastic.young;
        let shear = solid.elastic.shear();
        let hardening = solid
            .plasticity
            .map_or(0.0, |plastic| plastic.plastic_modulus(young));
        Self {
            bulk: lanes.constant(solid.elastic.bulk()),
            twice_shear: lanes.constant(2.0 * shear),
            back_modulus: lanes.constant(2.0 / 3.0 * hardening),
            inverse_return_modulus: lanes.constant(1.0 / (3.0 * shear + hardening)),
        }
    }

    /// The stress for a given total strain and plastic strain.
    #[inline(always)]
    pub fn elastic_stress(
        &self,
        strain: &Symmetric<V>,
        plastic_strain: &Symmetric<V>,
    ) -> Symmetric<V> {
        let (mean, mut stress) = mean_and_deviator(strain);
        let mean_stress = mean * (self.bulk * mean.constant(3.0));
        for i in 0..6 {
            stress[i] = self.twice_shear * (stress[i] - plastic_strain[i]);
        }
        for normal in &mut stress[..3] {
            *normal += mean_stress;
        }
        stress
    }

    /// Takes one step by radial return from the total strain, and updates the plastic strain.
    #[inline(always)]
    pub fn respond(
        &self,
        strain: &Symmetric<V>,
        plastic_strain: &mut Symmetric<V>,
        yield_stress: V,
    ) -> Response<V> {
        let (_, deviator) = mean_and_deviator(strain);
        let per_plastic_strain = -(self.twice_shear + self.back_modulus);
        let mut relative = deviator;
        for i in 0..6 {
            relative[i] =
                plastic_strain[i].mul_add(per_plastic_strain, self.twice_shear * deviator[i]);
        }
        let three_halves = yield_stress.constant(1.5);
        let trial_norm = (three_halves * squared_norm(&relative)).sqrt();

        // An elastic lane gets an increment of zero, with no branch and no division by zero.
        let at_least_yield = trial_norm.max(yield_stress);
        let plastic_increment = (at_least_yield - yield_stress) * self.inverse_return_modulus;
        let along_relative = three_halves * plastic_increment / at_least_yield;
        for i in 0..6 {
            plastic_strain[i] = relative[i].mul_add(along_relative, plastic_strain[i]);
        }
        Response {
            stress: self.elastic_stress(strain, plastic_strain),
            plastic_increment,
            trial_norm,
        }
    }

    /// Recoverable energy per unit volume at this stress.
    #[inline(always)]
    pub fn elastic_energy(&self, stress: &Symmetric<V>) -> V {
        let (mean, deviator) = mean_and_deviator(stress);
        let volumetric = mean * mean / self.bulk;
        let deviatoric = squared_norm(&deviator) / self.twice_shear;
        (volumetric + deviatoric) * mean.constant(0.5)
    }

    /// The plastic work per unit volume that is held in the back stress, ⅓ H εp:εp. The remainder,
    /// σy Δp in each step, is dissipated.
    #[inline(always)]
    pub fn hardening_energy(&self, plastic_strain: &Symmetric<V>) -> V {
        self.back_modulus * squared_norm(plastic_strain) * self.bulk.constant(0.5)
    }
}

#[cfg(test)]
mod tests {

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
        accumulated: f64,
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
            self.accumulated += response.plastic_increment;
            response.stress[0]
        }
    }

    #[test]
    fn tension_follows_the_bilinear_curve() {
        let mut bar = Bar::default();
        assert!((bar.stress_at(1e-3) - 45.0).abs() < 1e-8);
        let stress = bar.stress_at(0.02);
        assert!((stress - (60.0 + 2e3 * (0.02 - 60.0 / 45e3))).abs() < 1e-8);
        assert!((bar.accumulated - (0.02 - stress / 45e3)).abs() < 1e-12);
    }

    #[test]
    fn reversed_load_yields_again_after_twice_the_yield_stress_and_the_loop_closes() {
        let mut bar = Bar::default();
        let peak = bar.stress_at(0.02);
        let accumulated = bar.accumulated;
        assert!((bar.stress_at(0.02 - 119.9 / 45e3) - (peak - 119.9)).abs() < 1e-8);
        assert_eq!(bar.accumulated, accumulated);
        bar.stress_at(0.02 - 120.1 / 45e3);
        assert!(bar.accumulated > accumulated);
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
}
