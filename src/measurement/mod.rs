//! What a user says about a measured record, and what is said in return of how it was read.

mod account;
mod file_options;
pub mod physical_unit;
mod sensor;
pub mod spelling;
pub mod trace_options;
pub mod units;

pub use account::{Account, described};
pub use file_options::{DecimalMark, FileOptions, Separator};
pub use sensor::Sensor;
