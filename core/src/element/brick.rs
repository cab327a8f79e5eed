//! A rectangular eight-node elastic solid of any number of layers, exact in pure bending and under
//! rotations of any size.
//!
//! This assumed-strain formulation is the project's own. It expands Green's strain about the
//! centre, and leaves out the shear that a trilinear field falsely shows in bending. So one brick
//! bends like a laminated plate, and it needs no hourglass control.
//!
//! # Strains
//!
//! The natural coordinates ξ₁, ξ₂ and ξ₃ = ζ run from −1 to 1 along the unit axes nᵢ, whose edges
//! have the lengths Lᵢ. The [`Coefficients`] uᵢ, uᵢⱼ and u₁₂₃ are the sums of the corners'
//! displacements, weighted by their ξᵢ, ξᵢξⱼ and ξ₁ξ₂ξ₃. The code counts the axes from zero.
//!
//! ```text
//! gᵢ  = uᵢ / 4Lᵢ        displacement gradient at the centre    gradients
//! aᵢ  = nᵢ + gᵢ         deformed axis                          axes
//! sᵢₖ = uᵢₖ / 4Lᵢ       change of gᵢ along ξₖ                  slopes
//!
//! e   = (½(a₁·a₁ − 1), ½(a₂·a₂ − 1), a₁·a₂)      strain in the plane     membrane
//! ε   = ½(a₃·a₃ − 1)                             through the thickness   thickening
//! γ   = (a₁·a₃, a₂·a₃)                           transverse shear        shear_strain
//! ```
//!
//! The strains in the plane of the axes i and j change along the third axis k by Δ(i, j), which is
//! a `StrainSlope`. The strain along the axis i also has a part bᵢ that goes with the product of
//! the other two coordinates.
//!
//! ```text
//! Δ(i, j) = (aᵢ·sᵢₖ, aⱼ·sⱼₖ, aᵢ·sⱼₖ + aⱼ·sᵢₖ)        bᵢ = aᵢ·u₁₂₃ / 4Lᵢ
//! κ = Δ(1, 2), the bending strain                    (pᵢ, qᵢ, rᵢ) = Δ(i, 3)
//! ```
//!
//! # Energy
//!
//! With the moduli of [`StackModuli`], twice the energy per unit volume is
//!
//! ```text
//! e·Q₀ e + 2 e·Q₁ κ + κ·Q₂ κ  +  C (ε + t₀ tr e + t₁ tr κ)²  +  G γ·γ
//!   + ⅓ Σ (E₀ pᵢ² + 2 E₁ pᵢ bᵢ + E₂ bᵢ² + Ez qᵢ² + G rᵢ²)   for i = 1 and 2
//!   + Ez b₃² / 9
//! ```
//!
//! The first line is a laminated plate that can change its thickness. The others are the strains
//! that vary along the plane, each under uniaxial stress. The forces are the derivatives of this
//! energy.

use super::stack::{PlaneModuli, StackModuli};
use crate::lanes::{Lanes, Vec3, dot};

/// Sums and differences of the eight corner values. Bit 0, 1 or 2 of an index stands for the far
/// side (of a corner) or a difference (of a coefficient) along the brick's first, second or third
/// axis.
pub type Coefficients<V> = [Vec3<V>; 8];

/// Replaces each pair of values across one axis by their sum and their difference. `AXIS` is that
/// axis's bit.
#[inline(always)]
fn butterfly<V: Lanes, const AXIS: usize>(values: &mut Coefficients<V>) {
    for near in 0..8 {
        if near & AXIS == 0 {
            let sum = values[near | AXIS] + values[near];
            let difference = values[near | AXIS] - values[near];
            values[near] = sum;
            values[near | AXIS] = difference;
        }
    }
}

/// Turns the forces on those sums and differences into forces on the pairs.
#[inline(always)]
fn transposed_butterfly<V: Lanes, const AXIS: usize>(values: &mut Coefficients<V>) {
    for sum in 0..8 {
        if sum & AXIS == 0 {
            let on_near = values[sum] - values[sum | AXIS];
            let on_far = values[sum] + values[sum | AXIS];
            values[sum] = on_near;
            values[sum | AXIS] = on_far;
        }
    }
}

/// The coefficients of the trilinear field with these corner values, times eight.
#[inline(always)]
pub fn coefficients<V: Lanes>(mut corners: [Vec3<V>; 8]) -> Coefficients<V> {
    butterfly::<V, 1>(&mut corners);
    butterfly::<V, 2>(&mut corners);
    butterfly::<V, 4>(&mut corners);
    corners
}

/// A box whose third axis is along z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BrickShape {
    /// Edge lengths. The third is negative where the corners are numbered downwards.
    pub size: [f64; 3],
    /// The angle from x to the first axis, in radians.
    pub angle: f64,
    pub moduli: StackModuli,
}

/// The constants of one brick in each lane.
#[derive(Clone, Copy)]
pub struct Brick<V> {
    cos: V,
    sin: V,
    /// 1 / (4 × edge): turns a coefficient into a derivative.
    per_length: [V; 3],
    thinning: [V; 2],
    // These moduli are multiplied by the volume.
    planar: [PlaneModuli<V>; 3],
    constrained: V,
    transverse_shear: V,
    /// For a strain in the plane that varies along it, times 1, ζ and ζ².
    young: [V; 3],
    through: V,
}

pub struct Response<V> {
    /// Internal forces on the corners.
    pub forces: [Vec3<V>; 8],
    pub strain_energy: V,
}

/// The energy and its derivatives, to which each strain adds its part. `on_axes` is conjugate to
/// the deformed axes, and `forces` to the coefficients.
struct Derivatives<V> {
    axes: [Vec3<V>; 3],
    on_axes: [Vec3<V>; 3],
    forces: Coefficients<V>,
    twice_energy: V,
}

/// Green's strains at the centre, with engineering shear.
struct CentreStrains<V> {
    membrane: [V; 3],
    thickening: V,
    shear_strain: [V; 2],
}

/// How the strains in the plane of the axes `I` and `J` change from the centre to the face across
/// `K`.
struct StrainSlope<V, const I: usize, const J: usize, const K: usize> {
    slopes: [Vec3<V>; 2],
    /// Along `I`, along `J`, and in engineering shear.
    strain: [V; 3],
}

impl<V: Lanes> PlaneModuli<V> {
    #[inline(always)]
    fn add_stress(&self, strain: &[V; 3], stress: &mut [V; 3]) {
        let from_trace = self.lame * (strain[0] + strain[1]);
        let twice_shear = self.shear + self.shear;
        stress[0] = strain[0].mul_add(twice_shear, stress[0] + from_trace);
        stress[1] = strain[1].mul_add(twice_shear, stress[1] + from_trace);
        stress[2] = strain[2].mul_add(self.shear, stress[2]);
    }
}

impl<V: Lanes> Brick<V> {
    pub fn new(lanes: V, shapes: &[BrickShape]) -> Self {
        let modulus = |of: &dyn Fn(&StackModuli) -> f64| {
            lanes.pack(shapes, |shape| {
                of(&shape.moduli) * shape.size.iter().product::<f64>().abs()
            })
        };
        Self {
            cos: lanes.pack(shapes, |shape| shape.angle.cos()),
            sin: lanes.pack(shapes, |shape| shape.angle.sin()),
            per_length: [0, 1, 2].map(|axis| lanes.pack(shapes, |shape| 0.25 / shape.size[axis])),
            thinning: [0, 1].map(|order| lanes.pack(shapes, |shape| shape.moduli.thinning[order])),
            planar: [0, 1, 2].map(|order| PlaneModuli {
                lame: modulus(&|moduli| moduli.planar[order].lame),
                shear: modulus(&|moduli| moduli.planar[order].shear),
            }),
            constrained: modulus(&|moduli| moduli.constrained),
            transverse_shear: modulus(&|moduli| moduli.transverse_shear),
            young: [0, 1, 2].map(|order| modulus(&|moduli| moduli.young[order])),
            through: modulus(&|moduli| moduli.through),
        }
    }

    /// The forces and the energy for the displacement with the coefficients `u`.
    #[inline(always)]
    pub fn respond(&self, u: &Coefficients<V>) -> Response<V> {
        let Self { cos, sin, .. } = *self;
        let zero = cos.zero();
        let half = cos.constant(0.5);
        let third = cos.constant(1.0 / 3.0);

        let gradients = [
            u[1] * self.per_length[0],
            u[2] * self.per_length[1],
            u[4] * self.per_length[2],
        ];
        let axes = [
            gradients[0].plus_planar([cos, sin]),
            gradients[1].plus_planar([-sin, cos]),
            gradients[2].plus_unit_z(),
        ];
        let CentreStrains {
            membrane,
            thickening,
            shear_strain,
        } = self.centre_strains(&gradients, &axes);
        let bending = self.strain_slope::<0, 1, 2>(u, &axes);

        // The stresses of the laminated plate, each multiplied by the volume.
        let traces = [
            membrane[0] + membrane[1],
            bending.strain[0] + bending.strain[1],
        ];
        let normal_stress = self.constrained * (thickening + dot(&self.thinning, &traces));
        let on_membrane_trace = normal_stress * self.thinning[0];
        let on_bending_trace = normal_stress * self.thinning[1];
        let mut force = [on_membrane_trace, on_membrane_trace, zero];
        let mut moment = [on_bending_trace, on_bending_trace, zero];
        self.planar[0].add_stress(&membrane, &mut force);
        self.planar[1].add_stress(&bending.strain, &mut force);
        self.planar[1].add_stress(&membrane, &mut moment);
        self.planar[2].add_stress(&bending.strain, &mut moment);
        let shear = [
            shear_strain[0] * self.transverse_shear,
            shear_strain[1] * self.transverse_shear,
        ];

        let [a1, a2, a3] = axes;
        let membrane_and_shear_work = dot(&force, &membrane) + dot(&shear, &shear_strain);
        let mut derivatives = Derivatives {
            axes,
            on_axes: [
                a1.mul_add(force[0], a2.mul_add(force[2], a3 * shear[0])),
                a2.mul_add(force[1], a1.mul_add(force[2], a3 * shear[1])),
                a3.mul_add(normal_stress, a1.mul_add(shear[0], a2 * shear[1])),
            ],
            forces: [Vec3::zero(cos); 8],
            twice_energy: normal_stress.mul_add(thickening, membrane_and_shear_work),
        };
        self.add_slope_forces(&bending, moment, &mut derivatives);

        // The strains that vary along the plane.
        self.add_variation_along_plane::<0, 1>(u, &mut derivatives);
        self.add_variation_along_plane::<1, 0>(u, &mut derivatives);
        let warping = self.bilinear_strain::<2>(u, &axes);
        let on_warping = warping * self.through * third * third;
        self.add_bilinear_forces::<2>(u, warping, on_warping, &mut derivatives);

        // Back from the axes to the coefficients, and from those to the corners.
        let mut forces = derivatives.forces;
        for axis in 0..3 {
            forces[1 << axis] = derivatives.on_axes[axis] * self.per_length[axis];
        }
        transposed_butterfly::<V, 4>(&mut forces);
        transposed_butterfly::<V, 2>(&mut forces);
        transposed_butterfly::<V, 1>(&mut forces);
        Response {
            forces,
            strain_energy: derivatives.twice_energy * half,
        }
    }

    /// The strains are formed from the gradients, so that a small one is not lost against the unit
    /// length of an axis.
    #[inline(always)]
    fn centre_strains(&self, gradients: &[Vec3<V>; 3], axes: &[Vec3<V>; 3]) -> CentreStrains<V> {
        let Self { cos, sin, .. } = *self;
        let half = cos.constant(0.5);
        let [g1, g2, g3] = *gradients;
        let g1_along_first = g1.x.mul_add(cos, g1.y * sin);
        let g1_along_second = g1.y.mul_add(cos, -g1.x * sin);
        let g2_along_second = g2.y.mul_add(cos, -g2.x * sin);
        CentreStrains {
            membrane: [
                g1.dot(g1).mul_add(half, g1_along_first),
                g2.dot(g2).mul_add(half, g2_along_second),
                axes[0].dot(g2) + g1_along_second,
            ],
            thickening: g3.dot(g3).mul_add(half, g3.z),
            shear_strain: [axes[0].dot(g3) + g1.z, axes[1].dot(g3) + g2.z],
        }
    }

    #[inline(always)]
    fn strain_slope<const I: usize, const J: usize, const K: usize>(
        &self,
        u: &Coefficients<V>,
        axes: &[Vec3<V>; 3],
    ) -> StrainSlope<V, I, J, K> {
        let slopes = [
            u[1 << I | 1 << K] * self.per_length[I],
            u[1 << J | 1 << K] * self.per_length[J],
        ];
        let strain = [
            axes[I].dot(slopes[0]),
            axes[J].dot(slopes[1]),
            axes[I].dot(slopes[1]) + axes[J].dot(slopes[0]),
        ];
        StrainSlope { slopes, strain }
    }

    /// Adds the forces of the stress that is conjugate to a [`StrainSlope`].
    #[inline(always)]
    fn add_slope_forces<const I: usize, const J: usize, const K: usize>(
        &self,
        StrainSlope { slopes, strain }: &StrainSlope<V, I, J, K>,
        stress: [V; 3],
        derivatives: &mut Derivatives<V>,
    ) {
        let Derivatives {
            axes,
            on_axes,
            forces,
            twice_energy,
        } = derivatives;
        let [along_i, along_j, shear] = stress;
        on_axes[I] = slopes[0].mul_add(along_i, slopes[1].mul_add(shear, on_axes[I]));
        on_axes[J] = slopes[1].mul_add(along_j, slopes[0].mul_add(shear, on_axes[J]));

        let on_slope_i = axes[I].mul_add(along_i, axes[J] * shear);
        let on_slope_j = axes[J].mul_add(along_j, axes[I] * shear);
        let [ik, jk] = [1 << I | 1 << K, 1 << J | 1 << K];
        forces[ik] = on_slope_i.mul_add(self.per_length[I], forces[ik]);
        forces[jk] = on_slope_j.mul_add(self.per_length[J], forces[jk]);
        *twice_energy += dot(&stress, strain);
    }

    /// Adds the strains in the upright plane of the axis `I` that vary along the other axis in the
    /// plane, `K`.
    #[inline(always)]
    fn add_variation_along_plane<const I: usize, const K: usize>(
        &self,
        u: &Coefficients<V>,
        derivatives: &mut Derivatives<V>,
    ) {
        // The mean of the square of a natural coordinate.
        let third = self.cos.constant(1.0 / 3.0);
        let slope = self.strain_slope::<I, 2, K>(u, &derivatives.axes);
        let [along, across, shear] = slope.strain;
        // At the height ζ, the strain along `I` is `along` + ζ `bending`.
        let bending = self.bilinear_strain::<I>(u, &derivatives.axes);
        let force = along.mul_add(self.young[0], bending * self.young[1]) * third;
        let moment = along.mul_add(self.young[1], bending * self.young[2]) * third;
        let stress = [
            force,
            across * self.through * third,
            shear * self.transverse_shear * third,
        ];
        self.add_slope_forces(&slope, stress, derivatives);
        self.add_bilinear_forces::<I>(u, bending, moment, derivatives);
    }

    /// The strain along `K` that varies with the product of the other two coordinates.
    #[inline(always)]
    fn bilinear_strain<const K: usize>(&self, u: &Coefficients<V>, axes: &[Vec3<V>; 3]) -> V {
        axes[K].dot(u[7]) * self.per_length[K]
    }

    /// Adds the forces of the stress that is conjugate to a [`Self::bilinear_strain`].
    #[inline(always)]
    fn add_bilinear_forces<const K: usize>(
        &self,
        u: &Coefficients<V>,
        strain: V,
        stress: V,
        derivatives: &mut Derivatives<V>,
    ) {
        let scaled = stress * self.per_length[K];
        derivatives.on_axes[K] = u[7].mul_add(scaled, derivatives.on_axes[K]);
        derivatives.forces[7] = derivatives.axes[K].mul_add(scaled, derivatives.forces[7]);
        derivatives.twice_energy = stress.mul_add(strain, derivatives.twice_energy);
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{Matrix3, Rotation3, Vector3};

    use super::*;
    use crate::element::stack::Stratum;
    use crate::element::testing::{assert_conservative, irregular, large_rotation};
    use crate::material::{Isotropic, Solid};

    const SIZE: [f64; 3] = [0.9, 0.7, -0.4];
    const ANGLE: f64 = 0.5;
    const MOULD: Isotropic = Isotropic {
        young: 15e3,
        poisson: 0.25,
    };
    const VOLUME: f64 = 0.9 * 0.7 * 0.4;

    /// Each layer comes with its thickness.
    fn brick(layers: &[(Isotropic, f64)]) -> Brick<f64> {
        let stratum = |&(elastic, thickness)| Stratum {
            solid: Solid {
                elastic,
                density: 0.0,
                plasticity: None,
            },
            thickness,
        };
        let moduli = StackModuli::of_slice(&layers.iter().map(stratum).collect::<Vec<_>>());
        Brick::new(
            0.0,
            &[BrickShape {
                size: SIZE,
                angle: ANGLE,
                moduli,
            }],
        )
    }

    fn bimetal(poisson: f64) -> Brick<f64> {
        brick(&[
            (
                Isotropic {
                    young: 2e4,
                    poisson,
                },
                0.1,
            ),
            (
                Isotropic {
                    young: 16e4,
                    poisson,
                },
                0.3,
            ),
        ])
    }

    /// The energy of a displacement field that is given in the brick's own axes.
    fn energy_in(brick: Brick<f64>, field: impl Fn(Vector3<f64>) -> Vector3<f64>) -> f64 {
        let corners = std::array::from_fn(|corner| {
            let position =
                Vector3::from_fn(|axis, _| SIZE[axis] * ((corner >> axis & 1) as f64 - 0.5));
            <[f64; 3]>::from(Rotation3::new(Vector3::z() * ANGLE) * field(position)).into()
        });
        brick.respond(&coefficients(corners)).strain_energy
    }

    fn energy(field: impl Fn(Vector3<f64>) -> Vector3<f64>) -> f64 {
        energy_in(brick(&[(MOULD, 0.4)]), field)
    }

    #[test]
    fn two_layers_bend_about_their_neutral_surface_with_the_rigidity_of_a_composite_beam() {
        // The first layer lies on top, since the corners are numbered downwards.
        let layers = [(2e4 * 0.1, 0.15, 0.1), (16e4 * 0.3, -0.05, 0.3_f64)];
        let neutral = layers.iter().map(|(ea, z, _)| ea * z).sum::<f64>() / (2e3 + 48e3);
        let rigidity: f64 = layers
            .iter()
            .map(|(ea, z, t)| ea * (t * t / 12.0 + (z - neutral).powi(2)))
            .sum();
        let bent =
            |p: Vector3<f64>| Vector3::new(-(p.z - neutral) * p.x, 0.0, p.x * p.x / 2.0) * 1e-8;
        assert!(
            (energy_in(bimetal(0.0), bent) / (0.9 * 0.7 * rigidity * 1e-16 / 2.0) - 1.0).abs()
                < 1e-6
        );
    }

    #[test]
    fn layers_act_in_series_when_they_are_sheared_or_squeezed() {
        let young = 0.4 / (0.1 / 2e4 + 0.3 / 16e4);
        let sheared = energy_in(bimetal(0.0), |p| Vector3::x() * p.z * 1e-8);
        let squeezed = energy_in(bimetal(0.0), |p| Vector3::z() * p.z * 1e-8);
        assert!((sheared / (VOLUME * young / 4.0 * 1e-16) - 1.0).abs() < 1e-6);
        assert!((squeezed / (VOLUME * young / 2.0 * 1e-16) - 1.0).abs() < 1e-6);
    }

    #[test]
    fn a_large_rigid_rotation_is_free_of_stress() {
        assert!(energy_in(bimetal(0.3), |point| large_rotation() * point - point) < 1e-24);
    }

    #[test]
    fn constant_strain_has_its_exact_energy() {
        let gradient = Matrix3::from_row_slice(&irregular::<9>(1e-8));
        let strain = gradient.symmetric_part();
        let exact =
            VOLUME * (MOULD.lame() / 2.0 * strain.trace().powi(2) + 6e3 * strain.norm_squared());
        assert!((energy(|point| gradient * point) / exact - 1.0).abs() < 1e-6);
    }

    #[test]
    fn one_layer_bends_and_twists_like_a_thin_plate() {
        let [xx, yy, xy] = irregular(1e-8);
        let bent = |p: Vector3<f64>| {
            let deflection = (xx * p.x * p.x + yy * p.y * p.y) / 2.0 + xy * p.x * p.y;
            Vector3::new(
                -p.z * (xx * p.x + xy * p.y),
                -p.z * (yy * p.y + xy * p.x),
                deflection,
            )
        };
        let rigidity = 15e3 * 0.4 * 0.4 / (12.0 * (1.0 - 0.0625));
        let exact = VOLUME * rigidity / 2.0 * (xx * xx + yy * yy + 0.5 * xx * yy + 1.5 * xy * xy);
        assert!((energy(bent) / exact - 1.0).abs() < 1e-6);
    }

    #[test]
    fn forces_are_the_gradient_of_the_energy() {
        assert_conservative(irregular::<24>(0.05), |state| {
            let corners =
                std::array::from_fn(|corner| Vec3::from(state.as_chunks::<3>().0[corner]));
            let response = bimetal(0.3).respond(&coefficients(corners));
            (
                response.strain_energy,
                response
                    .forces
                    .map(<[f64; 3]>::from)
                    .as_flattened()
                    .try_into()
                    .unwrap(),
            )
        });
    }
}
