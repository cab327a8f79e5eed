//! Tells the cells of data from those of words.

use super::clock;
use super::number::split_off_unit;
use crate::formats::vocabulary::{Phrase, Topic};
use crate::measurement::physical_unit::PhysicalUnit;

/// What may stand between the ends of a range.
pub const RANGE_MARKS: [&str; 9] = ["..", "–", "~", "～", " to ", " bis ", " à ", " a ", "-"];

/// A number, alone or with its unit or outcome; a range or a bound; or a date or a clock's reading.
pub fn is_figure(cell: &str) -> bool {
    let is_letter = |sign: char| sign.is_alphabetic() && !"eE".contains(sign);
    if !cell.contains(char::is_numeric) || cell.starts_with('#') {
        false
    } else if !cell.contains(is_letter) {
        !cell.starts_with(char::is_alphabetic)
    } else {
        is_clock(cell) || is_qualified(cell) || is_range(cell)
    }
}

/// As "25 °C" and "200 (no failure)" are.
fn is_qualified(cell: &str) -> bool {
    let is_outcome = |text: &str| {
        let words = Phrase::new(text).without(&[Topic::Negation]);
        words.is(Topic::Survived) || words.is(Topic::Failed)
    };
    split_off_unit(cell.trim_start_matches(['>', '<', '=', '≥', '≤'])).is_some_and(|(_, rest)| {
        PhysicalUnit::parse(rest).is_some()
            || (!rest.contains(char::is_numeric) && is_outcome(rest))
    })
}

/// "Start 10:15:00" is a setting.
fn is_clock(cell: &str) -> bool {
    let first_word = cell
        .split(|sign: char| !sign.is_alphabetic())
        .next()
        .unwrap_or(cell);
    let starts_rightly =
        first_word.is_empty() || !cell.is_ascii() || Phrase::new(first_word).is(Topic::DayOrMonth);
    starts_rightly && !cell.contains('=') && clock::Reading::of(cell).is_some()
}

fn is_range(cell: &str) -> bool {
    let mut ends = RANGE_MARKS.iter().filter_map(|mark| cell.split_once(mark));
    ends.any(|(first, last)| first.parse::<f64>().is_ok() && last.starts_with(char::is_numeric))
}
