//! The numerical core of `solderlife`: materials, elements, solvers, signals and statistics.
//!
//! It knows nothing of files, packages or test standards. It is a crate of its own so that it can
//! be compiled for speed while the rest is compiled quickly. Use it through `solderlife`: nothing
//! here is promised to stay the same between releases.

pub mod element;
pub mod laminate;
pub mod lanes;
pub mod material;
pub mod mesh;
pub mod signal;
pub mod solver;
pub mod stats;
