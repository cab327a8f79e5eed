//! The stiffness of a stack of isotropic layers, as one brick takes it.
//!
//! The layers share their strain in the plane, which varies linearly through the stack, and their
//! stress through the thickness. So they act side by side in stretching and bending, and in series
//! when they are squeezed or sheared.
//!
//! Let ζ run from −1 to 1 through the stack, and let ⟨f⟩ = ½ ∫ f dζ be a mean over it. Each layer
//! has Young's modulus E, Poisson's ratio ν, and Lamé's constants λ and μ. The
//! [brick](super::brick) uses
//!
//! ```text
//! Qₙ = ⟨ζⁿ Q⟩             Q is the stiffness in plane stress    planar[n]
//! Eₙ = ⟨ζⁿ E⟩                                                   young[n]
//! tₙ = ⟨ζⁿ ν / (1 − ν)⟩                                         thinning[n]
//! C  = 1 / ⟨1 / (λ + 2μ)⟩                                       constrained
//! Ez = 1 / ⟨1 / E⟩                                              through
//! G  = 1 / ⟨1 / μ⟩        or the laminate's, for a whole plate  transverse_shear
//! ```

use crate::laminate::{Laminate, Ply};
use crate::material::{Isotropic, Solid};

/// An outermost layer with less than this share of the stiffest one's modulus carries nothing, like
/// air.
const VOID: f64 = 1e-4;

/// One layer of a stack.
#[derive(Clone, Copy, Debug)]
pub struct Stratum {
    pub solid: Solid,
    pub thickness: f64,
}

/// Lamé's constants in plane stress.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PlaneModuli<T> {
    pub lame: T,
    pub shear: T,
}

/// Means through the thickness, over which ζ runs from −1 at the first layer to 1 at the last.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StackModuli {
    /// The moduli in the plane, times 1, ζ and ζ².
    pub planar: [PlaneModuli<f64>; 3],
    /// Young's modulus, times 1, ζ and ζ².
    pub young: [f64; 3],
    /// ν / (1 − ν), times 1 and ζ. It tells how much the stack thins as it stretches.
    pub thinning: [f64; 2],
    /// The modulus through the thickness while the layers cannot spread sideways.
    pub constrained: f64,
    /// The modulus through the thickness while they can.
    pub through: f64,
    pub transverse_shear: f64,
}

impl PlaneModuli<f64> {
    fn of(elastic: &Isotropic) -> Self {
        Self {
            lame: elastic.young * elastic.poisson / (1.0 - elastic.poisson.powi(2)),
            shear: elastic.shear(),
        }
    }

    /// The modulus for a strain along one axis, with none along the other.
    pub fn constrained(&self) -> f64 {
        self.lame + 2.0 * self.shear
    }
}

pub fn thickness(strata: &[Stratum]) -> f64 {
    strata.iter().map(|stratum| stratum.thickness).sum()
}

/// The mean of a property times ζ to the power `order`.
pub fn moment(strata: &[Stratum], order: i32, property: impl Fn(&Solid) -> f64) -> f64 {
    let total = thickness(strata);
    let mut from = -1.0_f64;
    let mut sum = 0.0;
    for stratum in strata {
        let to = from + 2.0 * stratum.thickness / total;
        sum += property(&stratum.solid) * (to.powi(order + 1) - from.powi(order + 1))
            / f64::from(2 * (order + 1));
        from = to;
    }
    sum
}

impl StackModuli {
    /// For a brick that spans a whole plate, whose shear stress falls to zero at both faces.
    pub fn of_plate(strata: &[Stratum]) -> Self {
        let ply = |&Stratum { solid, thickness }: &Stratum| Ply {
            elastic: solid.elastic.into(),
            density: 0.0,
            thickness,
            angle: 0.0,
        };
        let plate = Laminate::new(&strata.iter().map(ply).collect::<Vec<_>>());
        Self {
            transverse_shear: plate.shear[(0, 0)] / plate.thickness,
            ..Self::of_slice(strata)
        }
    }

    /// For a brick that is one of several through a plate, so that its shear stress is uniform.
    pub fn of_slice(strata: &[Stratum]) -> Self {
        let stiffest = strata
            .iter()
            .map(|stratum| stratum.solid.elastic.young)
            .fold(0.0, f64::max);
        let voids = strata
            .iter()
            .rev()
            .take_while(|stratum| stratum.solid.elastic.young < VOID * stiffest)
            .count();
        let bearing = &strata[..strata.len() - voids];
        let in_series = |modulus: fn(&Isotropic) -> f64| {
            let compliance: f64 = bearing
                .iter()
                .map(|stratum| stratum.thickness / modulus(&stratum.solid.elastic))
                .sum();
            thickness(strata) / compliance
        };
        let planar = |order| PlaneModuli {
            lame: moment(strata, order, |solid| PlaneModuli::of(&solid.elastic).lame),
            shear: moment(strata, order, |solid| solid.elastic.shear()),
        };
        let thinning = |order| {
            moment(strata, order, |solid| {
                solid.elastic.poisson / (1.0 - solid.elastic.poisson)
            })
        };
        Self {
            planar: [0, 1, 2].map(planar),
            young: [0, 1, 2].map(|order| moment(strata, order, |solid| solid.elastic.young)),
            thinning: [0, 1].map(thinning),
            constrained: in_series(|elastic| elastic.lame() + 2.0 * elastic.shear()),
            through: in_series(|elastic| elastic.young),
            transverse_shear: in_series(Isotropic::shear),
        }
    }
}
