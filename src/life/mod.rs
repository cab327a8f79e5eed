//! What a life is under any load, and how laws of life are fitted and scored against tests.

mod criterion;
mod distribution;
pub mod fit;
mod group;
mod joint;
mod law;
mod layout;
mod measured;
pub mod miner;
mod revision;
pub mod score;
pub mod weibull;

pub use criterion::Criterion;
pub use distribution::{Life, Statistic};
pub use group::{Group, UNCALIBRATED, members, ranks_apart, uncalibrated_warning};
pub use joint::{JointBuild, untested_joints};
pub use law::{Measure, PowerLaw, TestedLife};
pub use layout::{HeldStretch, Layout, Outline, Pad, Placement, recorded, solders};
pub use measured::{Evidence, MeasuredLives};
pub use revision::Revision;

pub use crate::load::{LifeUnit, Load};

/// The program's version, which stored files record.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
