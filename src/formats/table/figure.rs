//! Tells the cells of data from those of words.

use super::clock;
use super::number::split_off_unit;
use crate::measurement::physical_unit::PhysicalUnit;

/// What may stand between the ends of a range.
pub const RANGE_MARKS: [&str; 9] = ["..", "–", "~", "～", " to ", " bis ", " à ", " a ", "-"];

/// A number, with or without a unit; a range or a bound; or a date or a clock's reading.
pub fn is_figure(cell: &str) -> bool {
    let is_letter = |sign: char| sign.is_alphabetic() && !"eE".contains(sign);
    let starts_with_letter = cell.starts_with(char::is_alphabetic);
    if !cell.contains(char::is_numeric) || cell.starts_with('#') {
        return false;
    }
    if !cell.contains(is_letter) {
        return !starts_with_letter;
    }
    let has_unit = || {
        split_off_unit(cell.trim_start_matches(['>', '<', '=', '≥', '≤']))
            .is_some_and(|(_, unit)| PhysicalUnit::parse(unit).is_some())
    };
    let is_clock = || {
        (!starts_with_letter || !cell.is_ascii())
            && !cell.contains('=')
            && clock::Reading::of(cell).is_some()
    };
    let is_range = || {
        RANGE_MARKS
            .iter()
            .filter_map(|mark| cell.split_once(mark))
            .any(|(first, last)| first.parse::<f64>().is_ok() && last.starts_with(char::is_numeric))
    };
    has_unit() || is_clock() || is_range()
}
