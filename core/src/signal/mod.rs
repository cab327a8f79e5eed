//! Acceleration pulses and the processing of sampled records.

mod condition;
pub mod cycle;
mod figures;
mod filter;
mod impact;
mod overlay;
mod pulse;
pub mod random;
mod ringing;
mod scan;
mod spectrum;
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
pub use scan::{ImpactScan, farthest_from, median};
pub use spectrum::{ShockResponse, shock_spectrum};
pub use verdict::{Verdict, tolerance_band};

/// One g, in m/s².
pub const STANDARD_GRAVITY: f64 = 9.80665;
