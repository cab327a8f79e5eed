//! What a life is under any load, and how laws of life are fitted and scored against tests.

mod criterion;
mod distribution;
pub mod fit;
mod law;
mod load;
mod measured;
mod revision;
pub mod score;
mod setup;
pub mod weibull;

pub use criterion::Criterion;
pub use distribution::{Life, LifeUnit, Statistic};
pub use law::{Measure, PowerLaw, TestedLife};
pub use load::Load;
pub use measured::{Evidence, MeasuredLives};
pub use revision::Revision;
pub use setup::{Layout, Outline, Pad, Placement, recorded, solders};

/// The program's version, which stored files record.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
