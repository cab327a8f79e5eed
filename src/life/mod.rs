//! Life models, their calibration and their scoring against tests.

pub mod acceleration;
mod calibration;
pub mod comparison;
mod criterion;
pub mod fit;
pub mod lab;
mod law;
mod measured;
pub mod model;
pub mod prediction;
mod revision;
pub mod score;
mod setup;
pub mod thermal;
pub mod vibration;
pub mod weibull;

pub use calibration::{Calibration, TestedLife};
pub use criterion::{Criterion, Measure};
pub use law::PowerLaw;
pub use measured::{Evidence, MeasuredLives};
pub use revision::Revision;
pub use setup::{Layout, Model, Outline, Pad, Placement, recorded, solders};

/// The program's version, which stored files record.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
