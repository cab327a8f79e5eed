//! A rectangular eight-node elastic solid of any number of layers, exact in pure bending and under
//! rotations of any size.
//!
//! Let e be Green's strain in the plane at the centre, and e + ζ k that at the height ζ, from −1 to
//! 1. Let ε be the strain through the thickness and γ the transverse shear. With the means of
//! [`StackModuli`], twice the energy density is
//!
//! ```text
//! e·Q₀ e + 2 e·Q₁ k + k·Q₂ k  +  C (ε + t₀ tr e + t₁ tr k)²  +  G γ·γ
//! ```
//!
//! plus the strains that vary along the plane, each under uniaxial stress. The shear that a
//! trilinear field shows in bending is left out, so one brick bends like a laminated plate and no
//! hourglass control is needed.

use super::stack::{PlaneModuli, StackModuli};
use crate::lanes::{Lanes, Vec3, dot};

/// Sums and differences of the eight corner values. Bit 0, 1 or 2 of an index stands for the far
/// side (of a corner) or a difference (of a coefficient) along the brick's first, second or third
/// axis.
pub type Coefficients<V> = [Vec3<V>; 8];

#[inline(always)]
fn butterfly<V: Lanes, const AXIS: usize>(values: &mut Coefficients<V>) {
    for near in 0..8 {
        if near & AXIS == 0 {
            (values[near], values[near | AXIS]) = (
                values[near | AXIS] + values[near],
                values[near | AXIS] - values[near],
            );
        }
    }
}

#[inline(always)]
fn transposed_butterfly<V: Lanes, const AXIS: usize>(values: &mut Coefficients<V>) {
    for sum in 0..8 {
        if sum & AXIS == 0 {
            (values[sum], values[sum | AXIS]) = (
                values[sum] - values[sum | AXIS],
                values[sum] + values[sum | AXIS],
            );
        }
    }
}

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
    /// From x to the first axis, in radians.
    pub angle: f64,
    pub moduli: StackModuli,
}

/// One brick to a lane.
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

/// The deformed axes, and the forces conjugate to them and to the coefficients.
struct Work<V> {
    axes: [Vec3<V>; 3],
    on_axes: [Vec3<V>; 3],
    forces: Coefficients<V>,
    twice_energy: V,
}

/// How the strains in the plane of the axes `I` and `J` change from the centre to the face across
/// `K`.
struct Gradient<V, const I: usize, const J: usize, const K: usize> {
    slopes: [Vec3<V>; 2],
    /// Along `I`, along `J`, and in engineering shear.
    strain: [V; 3],
}

impl<V: Lanes> PlaneModuli<V> {
    #[inline(always)]
    fn add_stress(&self, strain: &[V; 3], stress: &mut [V; 3]) {
        let (mean, twice_shear) = (self.lame * (strain[0] + strain[1]), self.shear + self.shear);
        stress[0] = strain[0].mul_add(twice_shear, stress[0] + mean);
        stress[1] = strain[1].mul_add(twice_shear, stress[1] + mean);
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

    #[inline(always)]
    pub fn respond(&self, u: &Coefficients<V>) -> Response<V> {
        let (cos, sin, zero) = (self.cos, self.sin, self.cos.zero());
        let (half, third) = (cos.constant(0.5), cos.constant(1.0 / 3.0));
        // The displacement's gradient along each axis, and the deformed axes.
        let g = [
            u[1] * self.per_length[0],
            u[2] * self.per_length[1],
            u[4] * self.per_length[2],
        ];
        let a = [
            g[0].plus_planar([cos, sin]),
            g[1].plus_planar([-sin, cos]),
            g[2].plus_unit_z(),
        ];
        let stretch = [
            g[0].dot(g[0])
                .mul_add(half, g[0].x.mul_add(cos, g[0].y * sin)),
            g[1].dot(g[1])
                .mul_add(half, g[1].y.mul_add(cos, -g[1].x * sin)),
            a[0].dot(g[1]) + g[0].y.mul_add(cos, -g[0].x * sin),
        ];
        let thickening = g[2].dot(g[2]).mul_add(half, g[2].z);
        let slip = [a[0].dot(g[2]) + g[0].z, a[1].dot(g[2]) + g[1].z];
        let bending = self.gradient::<0, 1, 2>(u, &a);

        let spread = [
            stretch[0] + stretch[1],
            bending.strain[0] + bending.strain[1],
        ];
        let squeeze = self.constrained * (thickening + dot(&self.thinning, &spread));
        let (on_stretch, on_bending) = (squeeze * self.thinning[0], squeeze * self.thinning[1]);
        let (mut force, mut moment) = (
            [on_stretch, on_stretch, zero],
            [on_bending, on_bending, zero],
        );
        self.planar[0].add_stress(&stretch, &mut force);
        self.planar[1].add_stress(&bending.strain, &mut force);
        self.planar[1].add_stress(&stretch, &mut moment);
        self.planar[2].add_stress(&bending.strain, &mut moment);
        let shear = [
            slip[0] * self.transverse_shear,
            slip[1] * self.transverse_shear,
        ];

        let mut work = Work {
            axes: a,
            on_axes: [
                a[0].mul_add(force[0], a[1].mul_add(force[2], a[2] * shear[0])),
                a[1].mul_add(force[1], a[0].mul_add(force[2], a[2] * shear[1])),
                a[2].mul_add(squeeze, a[0].mul_add(shear[0], a[1] * shear[1])),
            ],
            forces: [Vec3::zero(cos); 8],
            twice_energy: squeeze.mul_add(thickening, dot(&force, &stretch) + dot(&shear, &slip)),
        };
        self.resist(&bending, moment, &mut work);
        self.vary_along_plane::<0, 1>(u, &mut work);
        self.vary_along_plane::<1, 0>(u, &mut work);
        let warping = self.trilinear::<2>(u, &a);
        self.resist_trilinear::<2>(
            u,
            warping,
            warping * self.through * third * third,
            &mut work,
        );

        let mut forces = work.forces;
        for axis in 0..3 {
            forces[1 << axis] = work.on_axes[axis] * self.per_length[axis];
        }
        transposed_butterfly::<V, 4>(&mut forces);
        transposed_butterfly::<V, 2>(&mut forces);
        transposed_butterfly::<V, 1>(&mut forces);
        Response {
            forces,
            strain_energy: work.twice_energy * half,
        }
    }

    #[inline(always)]
    fn gradient<const I: usize, const J: usize, const K: usize>(
        &self,
        u: &Coefficients<V>,
        a: &[Vec3<V>; 3],
    ) -> Gradient<V, I, J, K> {
        let slopes = [
            u[1 << I | 1 << K] * self.per_length[I],
            u[1 << J | 1 << K] * self.per_length[J],
        ];
        let strain = [
            a[I].dot(slopes[0]),
            a[J].dot(slopes[1]),
            a[I].dot(slopes[1]) + a[J].dot(slopes[0]),
        ];
        Gradient { slopes, strain }
    }

    /// Adds the forces of the stress that is conjugate to a gradient.
    #[inline(always)]
    fn resist<const I: usize, const J: usize, const K: usize>(
        &self,
        Gradient { slopes, strain }: &Gradient<V, I, J, K>,
        stress: [V; 3],
        work: &mut Work<V>,
    ) {
        let (a, ik, jk) = (work.axes, 1 << I | 1 << K, 1 << J | 1 << K);
        work.on_axes[I] =
            slopes[0].mul_add(stress[0], slopes[1].mul_add(stress[2], work.on_axes[I]));
        work.on_axes[J] =
            slopes[1].mul_add(stress[1], slopes[0].mul_add(stress[2], work.on_axes[J]));
        work.forces[ik] = a[I]
            .mul_add(stress[0], a[J] * stress[2])
            .mul_add(self.per_length[I], work.forces[ik]);
        work.forces[jk] = a[J]
            .mul_add(stress[1], a[I] * stress[2])
            .mul_add(self.per_length[J], work.forces[jk]);
        work.twice_energy += dot(&stress, strain);
    }

    /// Adds the strains in the upright plane of the axis `I` that vary along the other axis in the
    /// plane, `K`.
    #[inline(always)]
    fn vary_along_plane<const I: usize, const K: usize>(
        &self,
        u: &Coefficients<V>,
        work: &mut Work<V>,
    ) {
        let (gradient, third) = (
            self.gradient::<I, 2, K>(u, &work.axes),
            self.cos.constant(1.0 / 3.0),
        );
        let [along, across, slip] = gradient.strain;
        // At the height ζ, the strain along `I` is `along` + ζ `bending`.
        let bending = self.trilinear::<I>(u, &work.axes);
        let force = along.mul_add(self.young[0], bending * self.young[1]) * third;
        let moment = along.mul_add(self.young[1], bending * self.young[2]) * third;
        self.resist(
            &gradient,
            [
                force,
                across * self.through * third,
                slip * self.transverse_shear * third,
            ],
            work,
        );
        self.resist_trilinear::<I>(u, bending, moment, work);
    }

    /// The strain along `K` that varies with the product of the other two coordinates.
    #[inline(always)]
    fn trilinear<const K: usize>(&self, u: &Coefficients<V>, a: &[Vec3<V>; 3]) -> V {
        a[K].dot(u[7]) * self.per_length[K]
    }

    #[inline(always)]
    fn resist_trilinear<const K: usize>(
        &self,
        u: &Coefficients<V>,
        strain: V,
        stress: V,
        work: &mut Work<V>,
    ) {
        work.on_axes[K] = u[7].mul_add(stress * self.per_length[K], work.on_axes[K]);
        work.forces[7] = work.axes[K].mul_add(stress * self.per_length[K], work.forces[7]);
        work.twice_energy = stress.mul_add(strain, work.twice_energy);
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
