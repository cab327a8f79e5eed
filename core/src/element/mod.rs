//! Element kernels. Each turns measures of deformation into the forces conjugate to them, and knows
//! no mesh.
//!
//! - [`shell`] is the board.
//! - [`brick`] is a package's elastic body, whose layers [`stack`] averages.
//! - [`hexahedron`] is the one-point solid of the balls and the legs.
//! - [`offset`] links a ball's two pads to the board and the body.
//! - [`solid`] is the fully integrated solid of the thermal analysis.
//!
//! All forces are internal: for an elastic element they are the derivatives of its energy. A
//! variable named `on_x` is the force that is conjugate to `x`, that is, the derivative of the
//! energy by `x`. A kernel first computes its strains, and then goes back through the same steps by
//! the chain rule.

pub mod brick;
pub mod hexahedron;
pub mod offset;
pub mod shell;
pub mod solid;
pub mod stack;

#[cfg(test)]
pub mod testing {
    use nalgebra::{Rotation3, Vector3};

    /// A turn of 0.6 radians about a skew axis.
    pub fn large_rotation() -> Rotation3<f64> {
        Rotation3::new(Vector3::new(0.3, -0.4, 0.33))
    }

    /// Irregular numbers between ±`size`.
    pub fn irregular<const N: usize>(size: f64) -> [f64; N] {
        std::array::from_fn(|i| size * (1.7 * (i * i) as f64 + 0.3).sin())
    }

    /// Checks by central differences that the forces are the gradient of the energy.
    pub fn assert_conservative<const N: usize>(
        at: [f64; N],
        respond: impl Fn(&[f64; N]) -> (f64, [f64; N]),
    ) {
        let forces = respond(&at).1;
        let largest = forces
            .iter()
            .fold(0.0, |largest, force| force.abs().max(largest));
        for (i, force) in forces.into_iter().enumerate() {
            let energy = |shift: f64| {
                respond(&std::array::from_fn(|j| {
                    at[j] + if i == j { shift } else { 0.0 }
                }))
                .0
            };
            let slope = (energy(1e-6) - energy(-1e-6)) / 2e-6;
            assert!(
                (slope - force).abs() < 1e-7 * largest,
                "force {i} is {force}, the energy's slope {slope}"
            );
        }
    }
}
