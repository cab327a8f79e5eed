//! A four-node shell, flat when unloaded, that is exact under rotations of any size.
//!
//! Each node has a displacement u and a *tilt*, which is its unit director d less the z axis.
//! Membrane and bending strains are Green's, at the centre. Transverse shear is sampled at the
//! edges' midpoints, as in the MITC4 element of Dvorkin and Bathe (1984), so the element does not
//! lock and its deflection has no hourglass mode. The other hourglass modes are controlled as by
//! Flanagan and Belytschko (1981). The closed form in which the shear is integrated is the
//! project's own.
//!
//! # Fields
//!
//! Every field f is bilinear in the natural coordinates ξ and η. Its three coefficients that vary
//! are a [`Variation`]. X is the unloaded position, x = X + u is the deformed one, and A is the
//! area.
//!
//! ```text
//! f  = (f₀ + f_ξ ξ + f_η η + f_ξη ξη) / 4
//! ∇f = f_ξ g_ξ + f_η g_η   at the centre,    g_ξ = ∇ξ / 4,  g_η = ∇η / 4    grad_xi, grad_eta
//! ```
//!
//! # Membrane and bending
//!
//! With the tangents a_x = ∂x/∂X and a_y = ∂x/∂Y, and the derivatives d_x and d_y of the director,
//!
//! ```text
//! e = (½(a_x·a_x − 1), ½(a_y·a_y − 1), a_x·a_y)                             strains[0..3]
//! κ = (a_x·d_x, a_y·d_y, a_x·d_y + a_y·d_x)                                 strains[3..6]
//! ```
//!
//! # Transverse shear
//!
//! The shear along an edge is its tangent times the director at its midpoint. Each pair of opposite
//! edges gives a mean m and a change c. Here d is the director at the centre.
//!
//! ```text
//! m_ξ = x_ξ·d + x_ξη·d_η / 4        m_η = x_η·d + x_ξη·d_ξ / 4              mean_xi, mean_eta
//! γ   = m_ξ g_ξ + m_η g_η                                                   strain
//! w   = x_ξη·d − X_ξη·γ                                                     warp
//! c_ξ = x_ξ·d_η / 4 + w             c_η = x_η·d_ξ / 4 + w                   change
//! ```
//!
//! The term X_ξη·γ removes the change that a uniform shear shows in a tapered element.
//!
//! # Hourglass modes
//!
//! A field's hourglass amplitude is the part of f_ξη that no linear field explains:
//!
//! ```text
//! h(f) = f_ξη − (X_ξη·g_ξ) f_ξ − (X_ξη·g_η) f_η                             u_mode, d_mode
//! ```
//!
//! # Energy
//!
//! With the laminate's matrix ABD and its shear stiffness S,
//!
//! ```text
//! 2 U  = A [(e, κ)·ABD (e, κ) + γ·S γ + ⅓ c_ξ² g_ξ·S g_ξ + ⅓ c_η² g_η·S g_η]
//! 2 Uh = (A / 6) (|g_ξ|² + |g_η|²) (km |h(u)|² + kb |h(d)|²)
//! ```
//!
//! Only the x and y components of h count. km and kb are a share of the mean membrane and bending
//! stiffnesses. The forces are the derivatives of U + Uh.

mod faces;
mod rectangle;
mod section;
mod variation;

pub use faces::FaceExtremes;
pub use rectangle::Rectangle;
pub use section::Section;
pub use variation::Variation;

use crate::lanes::{Lanes, Vec3, dot};

/// The unloaded shape of one shell in each lane.
#[derive(Clone, Copy)]
pub struct Shell<V> {
    /// The coefficients X_ξ, X_η and X_ξη of the unloaded position. The last is zero for a
    /// parallelogram.
    edge_xi: [V; 2],
    edge_eta: [V; 2],
    taper: [V; 2],
    /// 1 / 4A.
    inverse_jacobian: V,
    area: V,
}

/// What the kernel returns. Forces are internal: they oppose the motion.
pub struct Response<V> {
    pub on_displacements: [Vec3<V>; 4],
    pub on_tilts: [Vec3<V>; 4],
    /// Membrane strains and curvatures, in the order of [`abd`](crate::laminate::Laminate::abd).
    pub strains: [V; 6],
    pub strain_energy: V,
    pub hourglass_energy: V,
}

/// The fields of one step, from which all the strains follow.
struct Fields<V> {
    grad_xi: [V; 2],
    grad_eta: [V; 2],
    /// The displacement, the deformed position and the director.
    u: Variation<V>,
    x: Variation<V>,
    d: Variation<V>,
    /// The director at the centre.
    director: Vec3<V>,
}

impl<V: Lanes> Fields<V> {
    /// A field's derivatives along x and y, at the centre.
    #[inline(always)]
    fn gradient(&self, field: &Variation<V>) -> [Vec3<V>; 2] {
        let Self {
            grad_xi, grad_eta, ..
        } = *self;
        [
            field.xi.mul_add(grad_xi[0], field.eta * grad_eta[0]),
            field.xi.mul_add(grad_xi[1], field.eta * grad_eta[1]),
        ]
    }
}

/// Membrane and bending strains, and their forces on the gradients of displacement and director.
struct InPlane<V> {
    strains: [V; 6],
    on_u_x: Vec3<V>,
    on_u_y: Vec3<V>,
    on_d_x: Vec3<V>,
    on_d_y: Vec3<V>,
    twice_energy: V,
}

/// The forces on the measures of transverse shear.
struct Shear<V> {
    on_mean_xi: V,
    on_mean_eta: V,
    on_change: [V; 2],
    on_warp: V,
    twice_mean_energy: V,
    twice_change_energy: V,
}

/// The forces on the hourglass amplitudes.
struct Hourglass<V> {
    /// The derivatives of h(f) by f_ξ and f_η, which are zero for a parallelogram.
    taper_xi: V,
    taper_eta: V,
    on_u_mode: Vec3<V>,
    on_d_mode: Vec3<V>,
    twice_energy: V,
}

pub fn area(corners: &[[f64; 2]; 4]) -> f64 {
    let diagonal = |from: usize, axis: usize| corners[from + 2][axis] - corners[from][axis];
    (diagonal(0, 0) * diagonal(1, 1) - diagonal(0, 1) * diagonal(1, 0)) / 2.0
}

impl<V: Lanes> Shell<V> {
    pub fn new(lanes: V, shells: &[[[f64; 2]; 4]]) -> Self {
        let signed_sum = |signs: [f64; 4]| {
            [0, 1].map(|axis| {
                lanes.pack(shells, |corners| {
                    (0..4).map(|i| signs[i] * corners[i][axis]).sum()
                })
            })
        };
        Self {
            edge_xi: signed_sum([-1.0, 1.0, 1.0, -1.0]),
            edge_eta: signed_sum([-1.0, -1.0, 1.0, 1.0]),
            taper: signed_sum([1.0, -1.0, 1.0, -1.0]),
            inverse_jacobian: lanes.pack(shells, |corners| 0.25 / area(corners)),
            area: lanes.pack(shells, area),
        }
    }

    /// The forces, strains and energies for the displacement `u` and the corners' tilts.
    #[inline(always)]
    pub fn respond(
        &self,
        section: &Section<V>,
        u: &Variation<V>,
        tilts: &[Vec3<V>; 4],
    ) -> Response<V> {
        let half = self.area.constant(0.5);
        let quarter = self.area.constant(0.25);
        let fields = self.fields(u, tilts);
        let in_plane = self.membrane_and_bending(section, &fields);
        let shear = self.transverse_shear(section, &fields);
        let hourglass = self.hourglass(section, &fields);

        let Fields {
            grad_xi,
            grad_eta,
            d,
            director,
            x,
            ..
        } = fields;
        let InPlane {
            on_u_x,
            on_u_y,
            on_d_x,
            on_d_y,
            ..
        } = in_plane;
        let Shear {
            on_mean_xi,
            on_mean_eta,
            on_change,
            on_warp,
            ..
        } = shear;
        let Hourglass {
            taper_xi,
            taper_eta,
            on_u_mode,
            on_d_mode,
            ..
        } = hourglass;

        // The director's coefficients enter the shear divided by four, and so do these forces.
        let by_change = [on_change[0] * quarter, on_change[1] * quarter];
        let by_mean = [on_mean_xi * quarter, on_mean_eta * quarter];

        // The forces of the shear and the hourglass modes on each coefficient.
        let on_u_xi = d.eta.mul_add(by_change[0], on_u_mode * taper_xi);
        let on_u_xi = director.mul_add(on_mean_xi, on_u_xi);
        let on_u_eta = d.xi.mul_add(by_change[1], on_u_mode * taper_eta);
        let on_u_eta = director.mul_add(on_mean_eta, on_u_eta);
        let on_u_twist = d.xi.mul_add(by_mean[1], on_u_mode);
        let on_u_twist = d.eta.mul_add(by_mean[0], on_u_twist);
        let on_u_twist = director.mul_add(on_warp, on_u_twist);
        let on_d_xi = x.eta.mul_add(by_change[1], on_d_mode * taper_xi);
        let on_d_xi = x.twist.mul_add(by_mean[1], on_d_xi);
        let on_d_eta = x.xi.mul_add(by_change[0], on_d_mode * taper_eta);
        let on_d_eta = x.twist.mul_add(by_mean[0], on_d_eta);
        let on_tilt_sum = x.eta.mul_add(by_mean[1], x.twist * (on_warp * quarter));
        let on_tilt_sum = x.xi.mul_add(by_mean[0], on_tilt_sum);

        // Membrane and bending add theirs through the gradients.
        let on_u = Variation {
            xi: on_u_x.mul_add(grad_xi[0], on_u_y.mul_add(grad_xi[1], on_u_xi)),
            eta: on_u_x.mul_add(grad_eta[0], on_u_y.mul_add(grad_eta[1], on_u_eta)),
            twist: on_u_twist,
        };
        let on_d = Variation {
            xi: on_d_x.mul_add(grad_xi[0], on_d_y.mul_add(grad_xi[1], on_d_xi)),
            eta: on_d_x.mul_add(grad_eta[0], on_d_y.mul_add(grad_eta[1], on_d_eta)),
            twist: on_d_mode,
        };
        let twice_energy =
            in_plane.twice_energy + shear.twice_mean_energy + shear.twice_change_energy;
        Response {
            on_displacements: on_u.to_corners_without_sum(),
            on_tilts: on_d.to_corners(on_tilt_sum),
            strains: in_plane.strains,
            strain_energy: half * twice_energy,
            hourglass_energy: half * hourglass.twice_energy,
        }
    }

    #[inline(always)]
    fn fields(&self, u: &Variation<V>, tilts: &[Vec3<V>; 4]) -> Fields<V> {
        let scale = self.inverse_jacobian;
        let (tilt_sum, d) = Variation::of(tilts);
        Fields {
            grad_xi: [self.edge_eta[1] * scale, -self.edge_eta[0] * scale],
            grad_eta: [-self.edge_xi[1] * scale, self.edge_xi[0] * scale],
            u: *u,
            x: Variation {
                xi: u.xi.plus_planar(self.edge_xi),
                eta: u.eta.plus_planar(self.edge_eta),
                twist: u.twist.plus_planar(self.taper),
            },
            d,
            director: (tilt_sum * scale.constant(0.25)).plus_unit_z(),
        }
    }

    #[inline(always)]
    fn membrane_and_bending(&self, section: &Section<V>, fields: &Fields<V>) -> InPlane<V> {
        let one = self.area.constant(1.0);
        let half = self.area.constant(0.5);
        let [u_x, u_y] = fields.gradient(&fields.u);
        let [d_x, d_y] = fields.gradient(&fields.d);
        let a_x = Vec3::new(u_x.x + one, u_x.y, u_x.z);
        let a_y = Vec3::new(u_y.x, u_y.y + one, u_y.z);
        // The membrane strains are formed from u, so that a small one is not lost against 1.
        let strains = [
            u_x.dot(u_x).mul_add(half, u_x.x),
            u_y.dot(u_y).mul_add(half, u_y.y),
            u_x.dot(u_y) + (u_x.y + u_y.x),
            a_x.dot(d_x),
            a_y.dot(d_y),
            a_x.dot(d_y) + a_y.dot(d_x),
        ];
        let resultants = section.resultants(&strains, self.area);
        let [n_xx, n_yy, n_xy, m_xx, m_yy, m_xy] = resultants;
        InPlane {
            strains,
            on_u_x: a_x.mul_add(n_xx, a_y.mul_add(n_xy, d_x.mul_add(m_xx, d_y * m_xy))),
            on_u_y: a_y.mul_add(n_yy, a_x.mul_add(n_xy, d_y.mul_add(m_yy, d_x * m_xy))),
            on_d_x: a_x.mul_add(m_xx, a_y * m_xy),
            on_d_y: a_y.mul_add(m_yy, a_x * m_xy),
            twice_energy: dot(&resultants, &strains),
        }
    }

    #[inline(always)]
    fn transverse_shear(&self, section: &Section<V>, fields: &Fields<V>) -> Shear<V> {
        let Self { area, taper, .. } = *self;
        let Fields {
            grad_xi,
            grad_eta,
            x,
            d,
            director,
            ..
        } = *fields;
        let quarter = area.constant(0.25);
        let mean_xi = x.twist.dot(d.eta).mul_add(quarter, x.xi.dot(director));
        let mean_eta = x.twist.dot(d.xi).mul_add(quarter, x.eta.dot(director));
        let strain = [
            dot(&[grad_xi[0], grad_eta[0]], &[mean_xi, mean_eta]),
            dot(&[grad_xi[1], grad_eta[1]], &[mean_xi, mean_eta]),
        ];
        let warp = x.twist.dot(director) - dot(&taper, &strain);
        let change = [
            x.xi.dot(d.eta).mul_add(quarter, warp),
            x.eta.dot(d.xi).mul_add(quarter, warp),
        ];

        let third_area = area * area.constant(1.0 / 3.0);
        let on_change = [
            third_area * change[0] * dot(&grad_xi, &section.shear_force(&grad_xi)),
            third_area * change[1] * dot(&grad_eta, &section.shear_force(&grad_eta)),
        ];
        let on_warp = on_change[0] + on_change[1];
        let force = section.shear_force(&strain);
        let on_strain = [
            force[0].mul_add(area, -taper[0] * on_warp),
            force[1].mul_add(area, -taper[1] * on_warp),
        ];
        Shear {
            on_mean_xi: dot(&grad_xi, &on_strain),
            on_mean_eta: dot(&grad_eta, &on_strain),
            on_change,
            on_warp,
            twice_mean_energy: dot(&force, &strain) * area,
            twice_change_energy: dot(&on_change, &change),
        }
    }

    #[inline(always)]
    fn hourglass(&self, section: &Section<V>, fields: &Fields<V>) -> Hourglass<V> {
        let Self { area, taper, .. } = *self;
        let Fields {
            grad_xi,
            grad_eta,
            u,
            d,
            ..
        } = *fields;
        let taper_xi = -dot(&taper, &grad_xi);
        let taper_eta = -dot(&taper, &grad_eta);
        let u_mode = u.xi.mul_add(taper_xi, u.eta.mul_add(taper_eta, u.twist));
        let d_mode = d.xi.mul_add(taper_xi, d.eta.mul_add(taper_eta, d.twist));

        let sixth_area = area * area.constant(1.0 / 3.0) * area.constant(0.5);
        let shape_factor = sixth_area * (dot(&grad_xi, &grad_xi) + dot(&grad_eta, &grad_eta));
        let membrane_stiffness = shape_factor * area.splat(section.membrane_hourglass);
        let bending_stiffness = shape_factor * area.splat(section.bending_hourglass);
        let on_u_mode = Vec3::new(u_mode.x, u_mode.y, area.zero()) * membrane_stiffness;
        let on_d_mode = Vec3::new(d_mode.x, d_mode.y, area.zero()) * bending_stiffness;
        Hourglass {
            taper_xi,
            taper_eta,
            on_u_mode,
            on_d_mode,
            twice_energy: on_u_mode.dot(u_mode) + on_d_mode.dot(d_mode),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::laminate::Laminate;
    use nalgebra::{Vector3, Vector6};

    use super::*;
    use crate::element::testing::{assert_conservative, irregular, large_rotation};
    use crate::laminate::Ply;
    use crate::material::Orthotropic;

    const CORNERS: [[f64; 2]; 4] = [[0.1, -0.2], [1.3, 0.1], [0.9, 1.2], [-0.2, 0.7]];

    fn laminate() -> Laminate {
        let elastic = Orthotropic {
            e1: 19e3,
            e2: 9e3,
            nu12: 0.15,
            g12: 3500.0,
            g13: 2400.0,
            g23: 1500.0,
        };
        Laminate::new(&[0.3, 1.2].map(|angle| Ply {
            elastic,
            density: 2e-3,
            thickness: 0.4,
            angle,
        }))
    }

    fn respond(displacements: [[f64; 3]; 4], tilts: [[f64; 3]; 4]) -> Response<f64> {
        let (_, u) = Variation::of(&displacements.map(Vec3::from));
        Shell::new(0.0, &[CORNERS]).respond(
            &Section::new(&laminate(), 0.1),
            &u,
            &tilts.map(Vec3::from),
        )
    }

    #[test]
    fn a_large_rigid_rotation_is_free_of_stress() {
        let moved = |point: Vector3<f64>| (large_rotation() * point - point).into();
        let response = respond(
            CORNERS.map(|[x, y]| moved(Vector3::new(x, y, 0.0))),
            [moved(Vector3::z()); 4],
        );
        assert!(response.strain_energy + response.hourglass_energy < 1e-24);
    }

    #[test]
    fn a_distorted_element_holds_constant_strain_and_curvature_exactly() {
        let e: [f64; 6] = irregular(1e-8);
        let deflection = |x: f64, y: f64| -(e[3] * x * x + e[4] * y * y + e[5] * x * y) / 2.0;
        let response = respond(
            CORNERS.map(|[x, y]| [e[0] * x + e[2] * y, e[1] * y, deflection(x, y)]),
            CORNERS.map(|[x, y]| [e[3] * x + e[5] * y / 2.0, e[4] * y + e[5] * x / 2.0, 0.0]),
        );
        let exact =
            (laminate().abd * Vector6::from(e)).dot(&Vector6::from(e)) * area(&CORNERS) / 2.0;
        assert!((response.strain_energy / exact - 1.0).abs() < 1e-6);
        assert!(response.hourglass_energy < 1e-12 * exact);
    }

    #[test]
    fn the_kernel_for_rectangles_gives_what_the_general_one_does() {
        let state: [f64; 24] = irregular(0.1);
        let corners =
            |first: usize| [0, 1, 2, 3].map(|at| state.as_chunks::<3>().0[first + at].into());
        let ((_, u), tilts) = (Variation::of(&corners(0)), corners(4));
        let section = Section::new(&laminate(), 0.1);
        let numbers = |response: Response<f64>| {
            let forces = [response.on_displacements, response.on_tilts].concat();
            let energies = [response.strain_energy, response.hourglass_energy];
            let forces = forces.into_iter().flat_map(<[f64; 3]>::from);
            forces.chain(response.strains).chain(energies)
        };
        let general = Shell::new(0.0, &[[[0.0, 0.0], [1.3, 0.0], [1.3, 0.7], [0.0, 0.7]]]);
        let rectangle = Rectangle::new(0.0, &[[1.3, 0.7]]);
        let expected = numbers(general.respond(&section, &u, &tilts));
        for (found, expected) in numbers(rectangle.respond(&section, &u, &tilts)).zip(expected) {
            assert!(
                (found / expected - 1.0).abs() < 1e-10,
                "{found} against {expected}"
            );
        }
    }

    #[test]
    fn forces_are_the_gradient_of_the_energy() {
        assert_conservative(irregular::<24>(0.1), |state| {
            let field = |first: usize| {
                std::array::from_fn(|node| std::array::from_fn(|i| state[first + 3 * node + i]))
            };
            let response = respond(field(0), field(12));
            let forces = [response.on_displacements, response.on_tilts]
                .map(|field| field.map(<[f64; 3]>::from));
            let forces = forces.as_flattened().as_flattened().try_into().unwrap();
            (response.strain_energy + response.hourglass_energy, forces)
        });
    }
}
