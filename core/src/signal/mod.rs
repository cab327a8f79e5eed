//! Acceleration pulses and the processing of sampled records.
//!
//! A measured drop goes through three stages. [`ImpactScan`] finds the impacts in the record,
//! [`Impact`] cuts one out as a [`Pulse`], and [`Verdict`] compares its [`PulseFigures`] with a
//! service [`Condition`]. [`Overlay`] and [`Ringing`] compare a measured response with a simulated
//! one. [`random`] describes vibration by its spectrum, and [`sine`] a dwell or a sweep. [`cycle`]
//! reads a thermal chamber's log. [`swings`] reduces a long log to a few cycles, which
//! [`rainflow`] counts.

mod condition;
pub mod cycle;
mod figures;
mod filter;
mod impact;
mod overlay;
mod pulse;
pub mod rainflow;
pub mod random;
mod ringing;
pub mod sampling;
mod scan;
pub mod sine;
pub mod sine_cycles;
mod spectrum;
mod statistics;
pub mod swings;
#[cfg(test)]
mod synthetic;
mod verdict;

pub use condition::Condition;
pub use figures::PulseFigures;
pub use filter::LowPass;
pub use impact::{Impact, clipping_level};
pub use overlay::{Overlay, Response, peak, rms};
pub use pulse::{Pulse, Shape, interpolate};
pub use ringing::Ringing;
pub use scan::ImpactScan;
pub use spectrum::{ShockResponse, shock_spectrum};
pub use statistics::{farthest_from, median};
pub use verdict::{Verdict, tolerance_band};

/// One g, in m/s².
pub const STANDARD_GRAVITY: f64 = 9.80665;
