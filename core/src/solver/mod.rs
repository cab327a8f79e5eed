//! Solvers. They see a mesh, and nothing of packages or files.

pub mod conduction;
pub mod criteria;
pub mod damping;
pub mod explicit;
pub mod implicit;
pub mod linear;
pub mod modal;
pub mod random;
pub mod snapshot;
pub mod sparse;
pub mod stable_step;
pub mod template;

#[cfg(test)]
mod plate_tests;
