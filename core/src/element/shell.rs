//! A four-node shell, flat when unloaded, that is exact under rotations of any size.
//!
//! Each node has a displacement and a *tilt*: its unit director less the z axis. Membrane and
//! bending strains are Green's, at the centre. Transverse shear is sampled at the edges' midpoints
//! (Dvorkin and Bathe's MITC4), so the element does not lock and its deflection has no hourglass
//! mode.

use crate::laminate::Laminate;
use crate::lanes::{Lanes, Vec3, dot, weighted_sum};

/// Coefficients of ξ, η and ξη in a bilinear field, times four. Corners run anticlockwise from (−1,
/// −1).
#[derive(Clone, Copy)]
pub struct Variation<V> {
    xi: Vec3<V>,
    eta: Vec3<V>,
    twist: Vec3<V>,
}

impl<V: Lanes> Variation<V> {
    pub fn zero(lanes: V) -> Self {
        Self {
            xi: Vec3::zero(lanes),
            eta: Vec3::zero(lanes),
            twist: Vec3::zero(lanes),
        }
    }

    /// The sum of the corner values, and their variation.
    #[inline(always)]
    pub fn of(corners: &[Vec3<V>; 4]) -> (Vec3<V>, Self) {
        let (rising, falling) = (corners[2] - corners[0], corners[3] - corners[1]);
        let (even, odd) = (corners[0] + corners[2], corners[1] + corners[3]);
        (
            even + odd,
            Self {
                xi: rising - falling,
                eta: rising + falling,
                twist: even - odd,
            },
        )
    }

    #[inline(always)]
    pub fn accumulate(&mut self, other: &Self) {
        self.xi += other.xi;
        self.eta += other.eta;
        self.twist += other.twist;
    }

    /// The transpose of [`Self::of`]: corner forces from the forces on the sum and on the
    /// variation.
    #[inline(always)]
    fn to_corners(self, on_sum: Vec3<V>) -> [Vec3<V>; 4] {
        let (rising, falling) = (self.xi + self.eta, self.eta - self.xi);
        let (even, odd) = (on_sum + self.twist, on_sum - self.twist);
        [even - rising, odd - falling, even + rising, odd + falling]
    }
}

/// The laminate's stiffness, ready for a kernel.
pub struct Section<V: Lanes> {
    abd: [[V::Scalar; 6]; 6],
    shear: [[V::Scalar; 2]; 2],
    membrane_hourglass: V::Scalar,
    bending_hourglass: V::Scalar,
}

impl<V: Lanes> Section<V> {
    /// `hourglass` is the share of a square element's exact stiffness that its hourglass modes get.
    pub fn new(laminate: &Laminate, hourglass: f64) -> Self {
        let mean_diagonal = |first: usize| {
            (laminate.abd[(first, first)] + laminate.abd[(first + 1, first + 1)]) / 2.0
        };
        Self {
            abd: std::array::from_fn(|i| std::array::from_fn(|j| V::narrow(laminate.abd[(i, j)]))),
            shear: std::array::from_fn(|i| {
                std::array::from_fn(|j| V::narrow(laminate.shear[(i, j)]))
            }),
            membrane_hourglass: V::narrow(hourglass * mean_diagonal(0)),
            bending_hourglass: V::narrow(hourglass * mean_diagonal(3)),
        }
    }
}

/// The unloaded shape of one shell to a lane.
#[derive(Clone, Copy)]
pub struct Shell<V> {
    /// The corners' positions as a [`Variation`]: along ξ, along η, and the twist that makes a
    /// trapezium.
    edge_xi: [V; 2],
    edge_eta: [V; 2],
    taper: [V; 2],
    inverse_jacobian: V,
    area: V,
}

/// What the kernel returns. Forces are internal: they oppose the motion.
pub struct Response<V> {
    pub on_displacements: [Vec3<V>; 4],
    pub on_tilts: [Vec3<V>; 4],
    /// Membrane strains and curvatures, in the order of [`Laminate::abd`].
    pub strains: [V; 6],
    pub strain_energy: V,
    pub hourglass_energy: V,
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

    #[inline(always)]
    pub fn respond(
        &self,
        section: &Section<V>,
        u: &Variation<V>,
        tilts: &[Vec3<V>; 4],
    ) -> Response<V> {
        let (area, taper) = (self.area, self.taper);
        let [zero, one, half, quarter] = [
            area.zero(),
            area.constant(1.0),
            area.constant(0.5),
            area.constant(0.25),
        ];
        let grad_xi = [
            self.edge_eta[1] * self.inverse_jacobian,
            -self.edge_eta[0] * self.inverse_jacobian,
        ];
        let grad_eta = [
            -self.edge_xi[1] * self.inverse_jacobian,
            self.edge_xi[0] * self.inverse_jacobian,
        ];
        let (tilt_sum, d) = Variation::of(tilts);
        let director = (tilt_sum * quarter).plus_unit_z();

        let (u_x, u_y) = (
            u.xi.mul_add(grad_xi[0], u.eta * grad_eta[0]),
            u.xi.mul_add(grad_xi[1], u.eta * grad_eta[1]),
        );
        let (d_x, d_y) = (
            d.xi.mul_add(grad_xi[0], d.eta * grad_eta[0]),
            d.xi.mul_add(grad_xi[1], d.eta * grad_eta[1]),
        );
        let (a_x, a_y) = (
            Vec3::new(u_x.x + one, u_x.y, u_x.z),
            Vec3::new(u_y.x, u_y.y + one, u_y.z),
        );
        let strains = [
            u_x.dot(u_x).mul_add(half, u_x.x),
            u_y.dot(u_y).mul_add(half, u_y.y),
            u_x.dot(u_y) + (u_x.y + u_y.x),
            a_x.dot(d_x),
            a_y.dot(d_y),
            a_x.dot(d_y) + a_y.dot(d_x),
        ];
        let mut n = strains;
        for (resultant, row) in n.iter_mut().zip(&section.abd) {
            *resultant = weighted_sum(row, &strains) * area;
        }

        // Shear along each pair of opposite edges: its mean, and its change from one edge to the
        // other.
        let (x_xi, x_eta) = (
            u.xi.plus_planar(self.edge_xi),
            u.eta.plus_planar(self.edge_eta),
        );
        let x_twist = u.twist.plus_planar(taper);
        let mean_xi = x_twist.dot(d.eta).mul_add(quarter, x_xi.dot(director));
        let mean_eta = x_twist.dot(d.xi).mul_add(quarter, x_eta.dot(director));
        let shear = [
            dot(&[grad_xi[0], grad_eta[0]], &[mean_xi, mean_eta]),
            dot(&[grad_xi[1], grad_eta[1]], &[mean_xi, mean_eta]),
        ];
        let warp = x_twist.dot(director) - dot(&taper, &shear);
        let change = [
            x_xi.dot(d.eta).mul_add(quarter, warp),
            x_eta.dot(d.xi).mul_add(quarter, warp),
        ];
        let third_area = area * area.constant(1.0 / 3.0);
        let on_change = [
            third_area * change[0] * dot(&grad_xi, &section.shear_force(&grad_xi)),
            third_area * change[1] * dot(&grad_eta, &section.shear_force(&grad_eta)),
        ];
        let on_warp = on_change[0] + on_change[1];
        let q = section.shear_force(&shear);
        let on_shear = [
            q[0].mul_add(area, -taper[0] * on_warp),
            q[1].mul_add(area, -taper[1] * on_warp),
        ];
        let (on_mean_xi, on_mean_eta) = (dot(&grad_xi, &on_shear), dot(&grad_eta, &on_shear));

        // Hourglass modes: the twist that a linear field does not explain.
        let (taper_xi, taper_eta) = (-dot(&taper, &grad_xi), -dot(&taper, &grad_eta));
        let u_mode = u.xi.mul_add(taper_xi, u.eta.mul_add(taper_eta, u.twist));
        let d_mode = d.xi.mul_add(taper_xi, d.eta.mul_add(taper_eta, d.twist));
        let metric = third_area * half * (dot(&grad_xi, &grad_xi) + dot(&grad_eta, &grad_eta));
        let on_u_mode =
            Vec3::new(u_mode.x, u_mode.y, zero) * (metric * area.splat(section.membrane_hourglass));
        let on_d_mode =
            Vec3::new(d_mode.x, d_mode.y, zero) * (metric * area.splat(section.bending_hourglass));

        let on_u_x = a_x.mul_add(n[0], a_y.mul_add(n[2], d_x.mul_add(n[3], d_y * n[5])));
        let on_u_y = a_y.mul_add(n[1], a_x.mul_add(n[2], d_y.mul_add(n[4], d_x * n[5])));
        let (on_d_x, on_d_y) = (a_x.mul_add(n[3], a_y * n[5]), a_y.mul_add(n[4], a_x * n[5]));
        let (change_xi, change_eta) = (on_change[0] * quarter, on_change[1] * quarter);
        let (twist_xi, twist_eta) = (on_mean_xi * quarter, on_mean_eta * quarter);
        let u_xi = director.mul_add(on_mean_xi, d.eta.mul_add(change_xi, on_u_mode * taper_xi));
        let u_eta = director.mul_add(on_mean_eta, d.xi.mul_add(change_eta, on_u_mode * taper_eta));
        let d_xi = x_twist.mul_add(twist_eta, x_eta.mul_add(change_eta, on_d_mode * taper_xi));
        let d_eta = x_twist.mul_add(twist_xi, x_xi.mul_add(change_xi, on_d_mode * taper_eta));
        let on_u = Variation {
            xi: on_u_x.mul_add(grad_xi[0], on_u_y.mul_add(grad_xi[1], u_xi)),
            eta: on_u_x.mul_add(grad_eta[0], on_u_y.mul_add(grad_eta[1], u_eta)),
            twist: director.mul_add(
                on_warp,
                d.eta.mul_add(twist_xi, d.xi.mul_add(twist_eta, on_u_mode)),
            ),
        };
        let on_d = Variation {
            xi: on_d_x.mul_add(grad_xi[0], on_d_y.mul_add(grad_xi[1], d_xi)),
            eta: on_d_x.mul_add(grad_eta[0], on_d_y.mul_add(grad_eta[1], d_eta)),
            twist: on_d_mode,
        };
        let on_tilt_sum = x_xi.mul_add(
            twist_xi,
            x_eta.mul_add(twist_eta, x_twist * (on_warp * quarter)),
        );
        Response {
            on_displacements: on_u.to_corners(Vec3::zero(area)),
            on_tilts: on_d.to_corners(on_tilt_sum),
            strains,
            strain_energy: half
                * (dot(&n, &strains) + dot(&q, &shear) * area + dot(&on_change, &change)),
            hourglass_energy: half * (on_u_mode.dot(u_mode) + on_d_mode.dot(d_mode)),
        }
    }
}

impl<V: Lanes> Section<V> {
    #[inline(always)]
    fn shear_force(&self, shear: &[V; 2]) -> [V; 2] {
        [
            weighted_sum(&self.shear[0], shear),
            weighted_sum(&self.shear[1], shear),
        ]
    }
}

#[cfg(test)]
mod tests {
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
