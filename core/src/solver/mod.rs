//! Solvers. They see a mesh, and nothing of packages or files.
//!
//! - A drop is integrated by [`explicit`], with the step from [`stable_step`] and the damping from
//!   [`damping`]. It gives [`criteria`] for each ball, and a [`snapshot`] on request.
//! - Vibration uses the stiffness from [`linear`], the modes from [`modal`], and their response
//!   from [`random`] and [`sine`].
//! - Bending uses [`statics`].
//! - Thermal cycling uses [`implicit`], with the temperatures from [`conduction`].
//!
//! [`template`] sets up the equations of balls and legs for the first three.

mod basis;
mod cholesky;
pub mod conduction;
pub mod criteria;
pub mod damping;
pub mod explicit;
pub mod implicit;
pub mod layer_strain;
pub mod linear;
pub mod memory;
pub mod modal;
pub mod random;
pub mod scaling;
pub mod sine;
pub mod snapshot;
pub mod sparse;
pub mod stable_step;
pub mod statics;
pub mod template;

#[cfg(test)]
mod calculix_tests;
#[cfg(test)]
mod flat_joint_tests;
#[cfg(test)]
mod plate_tests;
#[cfg(test)]
mod sine_tests;
