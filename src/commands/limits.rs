//! The ranges of options that are numbers.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::{Error, Result};

/// Of the natural modes that can be asked for.
pub const MODES: RangeInclusive<usize> = 1..=100;

/// Refuses an option's value outside its range.
pub fn within<T: PartialOrd + Display>(
    option: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    let remedy = format!("give a number from {} to {}", range.start(), range.end());
    Err(Error::input(
        format!("option `{option}`"),
        format!("{value} is out of range"),
        remedy,
    ))
}

/// A level of confidence as a fraction. It may be given in per cent.
pub fn confidence(given: Option<f64>, usual: f64) -> Result<f64> {
    let level = given.map_or(
        usual,
        |level| if level > 1.0 { level / 100.0 } else { level },
    );
    within("confidence", level, 0.5..=0.9999)
}
