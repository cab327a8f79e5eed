//! What a user says about a measured record: its sensor, its units and how to read it.

mod sensor;
pub mod trace_options;
pub mod units;

pub use sensor::Sensor;
