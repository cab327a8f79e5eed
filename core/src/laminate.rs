//! A plate's stiffness from its plies, by classical laminate theory with first-order shear.
//!
//! The strain at the height z above the middle surface is e + z κ. With each ply's plane-stress
//! stiffness Q̄ in the plate's axes, the forces N and moments M per unit width are (Jones 1975)
//!
//! ```text
//! N = A e + B κ        A = ∫ Q̄ dz,    B = ∫ Q̄ z dz,    D = ∫ Q̄ z² dz
//! M = B e + D κ        Q̄ = Tᵀ Q T
//! ```
//!
//! Q is the stiffness along and across the fibres, and T turns strains into those axes. The mass
//! and rotary inertia per unit area are ∫ ρ dz and ∫ ρ z² dz. The transverse shear stiffness comes
//! from equilibrium, so it needs no correction factor; see `shear_stiffness`.

use nalgebra::{Matrix2, Matrix3, Matrix6, Vector2};

use crate::material::{Orthotropic, Solid};

#[derive(Clone, Copy, Debug)]
pub struct Ply {
    pub elastic: Orthotropic,
    pub density: f64,
    pub thickness: f64,
    /// From x to the fibres, anticlockwise, in radians.
    pub angle: f64,
}

/// Stiffness and mass of a stack of plies, about its middle surface.
#[derive(Clone, Debug)]
pub struct Laminate {
    pub thickness: f64,
    /// `[A B; B D]`: forces and moments from strains and curvatures, each ordered xx, yy, xy
    /// (engineering shear).
    pub abd: Matrix6<f64>,
    /// Shear forces from the transverse shear strains xz and yz.
    pub shear: Matrix2<f64>,
    pub mass_per_area: f64,
    pub rotary_inertia_per_area: f64,
}

/// A plate that is glued to one face of a laminate.
pub struct Backing {
    pub plate: Ply,
    pub adhesive: Solid,
    pub adhesive_thickness: f64,
    /// +1 on top, −1 below.
    pub side: f64,
    /// The half-wavelengths along x and y of the bending that matters most.
    pub spans: [f64; 2],
}

fn from_rows(rows: [[f64; 3]; 3]) -> Matrix3<f64> {
    Matrix3::from_row_slice(rows.as_flattened())
}

impl Ply {
    /// RegressionPlane-stress stiffness in the plate's axes.
    fn stiffness(&self) -> Matrix3<f64> {
        let Orthotropic {
            e1, e2, nu12, g12, ..
        } = self.elastic;
        let scale = 1.0 / (1.0 - nu12 * nu12 * e2 / e1);
        let [q11, q12, q22] = [e1 * scale, nu12 * e2 * scale, e2 * scale];
        let along_fibres = from_rows([[q11, q12, 0.0], [q12, q22, 0.0], [0.0, 0.0, g12]]);
        let (sin, cos) = self.angle.sin_cos();
        let to_fibres = from_rows([
            [cos * cos, sin * sin, sin * cos],
            [sin * sin, cos * cos, -sin * cos],
            [-2.0 * sin * cos, 2.0 * sin * cos, cos * cos - sin * sin],
        ]);
        to_fibres.transpose() * along_fibres * to_fibres
    }

    /// The compliance in transverse shear, in the plate's axes.
    fn shear_compliance(&self) -> Matrix2<f64> {
        let (sin, cos) = self.angle.sin_cos();
        let to_fibres = Matrix2::new(cos, sin, -sin, cos);
        let along_fibres = Matrix2::from_diagonal(&Vector2::new(
            1.0 / self.elastic.g13,
            1.0 / self.elastic.g23,
        ));
        to_fibres.transpose() * along_fibres * to_fibres
    }
}

impl Laminate {
    /// The `plies` run from the bottom up.
    pub fn new(plies: &[Ply]) -> Self {
        let thickness: f64 = plies.iter().map(|ply| ply.thickness).sum();
        let mut abd = Matrix6::zeros();
        let mut mass_per_area = 0.0;
        let mut rotary_inertia_per_area = 0.0;
        let mut bottom = -thickness / 2.0;
        for ply in plies {
            let top = bottom + ply.thickness;
            // The integral of z to this power through the ply.
            let moment = |order: usize| {
                (top.powi(order as i32 + 1) - bottom.powi(order as i32 + 1)) / (order + 1) as f64
            };
            for (row, column) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let mut block = abd.fixed_view_mut::<3, 3>(3 * row, 3 * column);
                block += ply.stiffness() * moment(row + column);
            }
            mass_per_area += ply.density * moment(0);
            rotary_inertia_per_area += ply.density * moment(2);
            bottom = top;
        }
        let shear = shear_stiffness(plies, thickness, &abd);
        Self {
            thickness,
            abd,
            shear,
            mass_per_area,
            rotary_inertia_per_area,
        }
    }

    /// The mean of the bending rigidities along x and along y.
    pub fn mean_rigidity(&self) -> f64 {
        self.abd[(3, 3)].midpoint(self.abd[(4, 4)])
    }

    /// Adds a backing plate. It bends with the laminate, but a soft adhesive lets it slip, so that
    /// only the share γ of its stiffness in stretching acts (the γ method for built-up beams,
    /// Möhler 1956).
    ///
    /// ```text
    /// γ = 1 / (1 + k² Ā t / G),    k² = (π / Lx)² + (π / Ly)²
    /// A += γ A′,    B += γ h A′,    D += γ h² A′ + D′
    /// ```
    ///
    /// A′ and D′ are the plate's own matrices, and Ā is the mean of A′₁₁ and A′₂₂. The adhesive has
    /// the thickness t and the shear modulus G. Lx and Ly are the `spans`, and h (`lever`) is
    /// the z of the plate's middle. The reference surface and the thickness stay the laminate's
    /// own.
    pub fn backed(mut self, backing: &Backing) -> Self {
        let Backing {
            plate,
            adhesive,
            adhesive_thickness,
            side,
            spans,
        } = backing;
        let own = Self::new(&[*plate]);
        let squared_wavenumber: f64 = spans
            .iter()
            .map(|span| (std::f64::consts::PI / span).powi(2))
            .sum();
        let stretching = (own.abd[(0, 0)] + own.abd[(1, 1)]) / 2.0;
        let slip = squared_wavenumber * stretching * adhesive_thickness / adhesive.elastic.shear();
        let share = 1.0 / (1.0 + slip);
        let lever = side * (self.thickness / 2.0 + adhesive_thickness + plate.thickness / 2.0);
        for (row, column) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let mut block = self.abd.fixed_view_mut::<3, 3>(3 * row, 3 * column);
            block += own.abd.fixed_view::<3, 3>(0, 0) * (share * lever.powi((row + column) as i32));
            block += own.abd.fixed_view::<3, 3>(3, 3) * (row * column) as f64;
        }
        self.shear += own.shear;
        self.mass_per_area += own.mass_per_area + adhesive.density * adhesive_thickness;
        self.rotary_inertia_per_area += own.rotary_inertia_per_area;
        self
    }
}

/// The transverse shear stiffness S whose energy is that of the shear stress which equilibrium
/// demands in cylindrical bending. For bending along each axis i in turn,
///
/// ```text
/// zᵢ    = Bᵢᵢ / Aᵢᵢ                                height of the neutral surface    neutral
/// Rᵢ    = Dᵢᵢ − Bᵢᵢ zᵢ                             rigidity about it                rigidity
/// τᵢ(z) = −∫ Q̄ᵢᵢ (z′ − zᵢ) dz′ / Rᵢ, from below    stress for a unit shear force
/// S⁻¹   = ∫ diag(τ) G⁻¹ diag(τ) dz                 G is a ply's shear stiffness
/// ```
///
/// Three Gauss points in each ply make the last integral exact. The result has the factor 5/6 for
/// one ply, and lets a soft ply act in series with the stiff ones.
fn shear_stiffness(plies: &[Ply], thickness: f64, abd: &Matrix6<f64>) -> Matrix2<f64> {
    let gauss = [
        (0.5 - 0.15_f64.sqrt(), 5.0 / 18.0),
        (0.5, 8.0 / 18.0),
        (0.5 + 0.15_f64.sqrt(), 5.0 / 18.0),
    ];
    let neutral = Vector2::from_fn(|i, _| abd[(i, i + 3)] / abd[(i, i)]);
    let rigidity = Vector2::from_fn(|i, _| abd[(i + 3, i + 3)] - abd[(i, i + 3)] * neutral[i]);
    let mut compliance = Matrix2::zeros();
    let mut stress_below = Vector2::zeros();
    let mut bottom = -thickness / 2.0;
    for ply in plies {
        let stiffness = ply.stiffness();
        let stress_per_force = |z: f64| {
            let first_moment =
                |i: usize| ((bottom - neutral[i]).powi(2) - (z - neutral[i]).powi(2)) / 2.0;
            stress_below
                + Vector2::from_fn(|i, _| stiffness[(i, i)] * first_moment(i) / rigidity[i])
        };
        for (position, weight) in gauss {
            let stress =
                Matrix2::from_diagonal(&stress_per_force(bottom + position * ply.thickness));
            compliance += stress * ply.shear_compliance() * stress * weight * ply.thickness;
        }
        stress_below = stress_per_force(bottom + ply.thickness);
        bottom += ply.thickness;
    }
    let [xx, xy, yy] = [compliance[(0, 0)], compliance[(0, 1)], compliance[(1, 1)]];
    Matrix2::new(yy, -xy, -xy, xx) / (xx * yy - xy * xy)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_backing_lies_between_one_thick_plate_and_two_loose_ones() {
        let elastic = |young| crate::material::Isotropic {
            young,
            poisson: 0.0,
        };
        let plate = Ply {
            elastic: elastic(12e3).into(),
            density: 2e-3,
            thickness: 1.0,
            angle: 0.0,
        };
        let rigidity = |young: f64| {
            let adhesive = Solid {
                elastic: elastic(young),
                density: 1e-3,
                plasticity: None,
            };
            let backing = Backing {
                plate,
                adhesive,
                adhesive_thickness: 1e-9,
                side: -1.0,
                spans: [100.0; 2],
            };
            let abd = Laminate::new(&[plate]).backed(&backing).abd;
            abd[(3, 3)] - abd[(0, 3)].powi(2) / abd[(0, 0)]
        };
        // E t³ / 12 of one plate is 1000.
        assert!((rigidity(1.0) - 8000.0).abs() < 0.01 && (rigidity(1e-18) - 2000.0).abs() < 0.01);
    }
    use crate::material::Isotropic;

    const CARBON: Orthotropic = Orthotropic {
        e1: 181e3,
        e2: 10.3e3,
        nu12: 0.28,
        g12: 7170.0,
        g13: 7170.0,
        g23: 3e3,
    };

    fn stack(angles_deg: &[f64]) -> Laminate {
        let ply = |angle: &f64| Ply {
            elastic: CARBON,
            density: 1.6e-3,
            thickness: 0.5,
            angle: angle.to_radians(),
        };
        Laminate::new(&angles_deg.iter().map(ply).collect::<Vec<_>>())
    }

    fn assert_close(value: f64, expected: f64) {
        assert!(
            (value - expected).abs() <= 1e-9 * expected.abs().max(1.0),
            "{value} is not {expected}"
        );
    }

    /// Q11, Q22, Q12 and Q66.
    fn reduced_stiffness() -> [f64; 4] {
        let scale = 1.0 / (1.0 - 0.28 * 0.28 * 10.3 / 181.0);
        [181e3 * scale, 10.3e3 * scale, 0.28 * 10.3e3 * scale, 7170.0]
    }

    #[test]
    fn a_split_isotropic_plate_has_the_textbook_rigidity_and_five_sixths_of_its_shear() {
        let elastic = Isotropic {
            young: 2e4,
            poisson: 0.25,
        }
        .into();
        let plate = Laminate::new(&[0.3, 1.2, 0.5].map(|thickness| Ply {
            elastic,
            density: 2e-3,
            thickness,
            angle: 1.,
        }));
        assert_close(plate.abd[(3, 3)], 2e4 * 8.0 / (12.0 * (1.0 - 0.0625)));
        assert_close(plate.abd[(0, 3)], 0.0);
        assert_close(plate.shear[(0, 0)], 5.0 / 6.0 * 8e3 * 2.0);
        assert_close(plate.rotary_inertia_per_area, 2e-3 * 8.0 / 12.0);
    }

    #[test]
    fn a_cross_ply_pair_couples_stretching_to_bending() {
        let ([q11, q22, q12, _], pair) = (reduced_stiffness(), stack(&[0.0, 90.0]));
        assert_close(pair.abd[(0, 0)], (q11 + q22) / 2.0);
        assert_close(pair.abd[(0, 1)], q12);
        assert_close(pair.abd[(0, 3)], (q22 - q11) / 8.0);
        assert_close(pair.abd[(1, 4)], (q11 - q22) / 8.0);
        assert_close(pair.abd[(3, 3)], (q11 + q22) / 24.0);
    }

    #[test]
    fn a_ply_at_45_degrees_couples_stretching_to_shear() {
        let ([q11, q22, q12, q66], ply) = (reduced_stiffness(), stack(&[45.0, 45.0]));
        assert_close(ply.abd[(0, 0)], (q11 + q22 + 2.0 * q12) / 4.0 + q66);
        assert_close(ply.abd[(0, 2)], (q11 - q22) / 4.0);
        assert_close(ply.abd[(2, 2)], (q11 + q22 - 2.0 * q12) / 4.0);
        assert_close(ply.shear[(0, 1)], 5.0 / 6.0 * (7170.0 - 3e3) / 2.0);
    }
}
