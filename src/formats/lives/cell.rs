//! The ways in which one cell gives a life or a status.

use solderlife_core::stats::Lifetime;

use crate::Result;
use crate::formats::table::{Cell, key};

const LONGEST: f64 = 1e15;
const SHORTEST: f64 = 1e-9;

/// `57` failed; `>200` or `200+` survived; `40-50` failed between two inspections, and `<10` before
/// the first.
pub fn life(cell: Cell) -> Result<Lifetime> {
    let text = cell.text;
    let after = |marks: [&str; 3]| marks.iter().find_map(|mark| text.strip_prefix(mark));
    let is_range =
        |(first, _): &(&str, &str)| first.trim_end().ends_with(|c: char| c.is_ascii_digit());
    let range = ["..", "–", " to ", "-"]
        .iter()
        .find_map(|mark| text.split_once(mark).filter(is_range));
    let life = if let Some(time) = after([">=", ">", "≥"]).or(text.strip_suffix('+')) {
        Lifetime::Survived(cell.number_in(time)?)
    } else if let Some(time) = after(["<=", "<", "≤"]) {
        Lifetime::Between(0.0, cell.number_in(time)?)
    } else if let Some((passed, failed)) = range {
        Lifetime::Between(cell.number_in(passed)?, cell.number_in(failed)?)
    } else {
        Lifetime::Failed(cell.number()?)
    };
    checked(life, cell)
}

/// From two columns; an empty second cell is a survivor, and an empty first one failed before any
/// inspection.
pub fn interval(passed: Cell, failed: Cell) -> Result<Lifetime> {
    let life = match (
        is_blank(passed.text),
        is_blank(failed.text) || key(failed.text).starts_with("inf"),
    ) {
        (_, true) => Lifetime::Survived(passed.number()?),
        (true, false) => Lifetime::Between(0.0, failed.number()?),
        (false, false) => Lifetime::Between(passed.number()?, failed.number()?),
    };
    checked(life, passed)
}

pub fn is_blank(text: &str) -> bool {
    ["", "-", "–", "*", "na", "n/a", "#n/a", "nan"]
        .iter()
        .any(|blank| blank.eq_ignore_ascii_case(text))
}

fn checked(life: Lifetime, cell: Cell) -> Result<Lifetime> {
    match life {
        Lifetime::Between(passed, failed) if passed == failed => {
            checked(Lifetime::Failed(failed), cell)
        }
        Lifetime::Between(passed, failed) if passed < 0.0 || passed > failed => Err(cell.error(
            format!("{passed} to {failed} is not an interval of time"),
            "give the last inspection that the part passed, and then the first that it failed",
        )),
        _ if (SHORTEST..=LONGEST).contains(&life.time()) => Ok(life),
        _ => Err(cell.error(
            format!(
                "a life must lie between {SHORTEST:e} and {LONGEST:e}, not at \"{}\"",
                cell.excerpt()
            ),
            "leave out a part that was dead before the test; write <10 for one that failed before \
             an inspection at 10",
        )),
    }
}

/// Whether a word that needs no heading to explain it means failure.
pub fn says_failed(text: &str) -> Option<bool> {
    match key(text).as_str() {
        "f" | "fail" | "failed" | "failure" | "broken" | "dead" | "event" | "exact" => Some(true),
        "s" | "c" | "survived" | "survivor" | "suspended" | "suspension" | "censored"
        | "rightcensored" | "right" | "pass" | "passed" | "ok" | "alive" | "running" | "runout"
        | "nofailure" | "notfailed" => Some(false),
        _ => None,
    }
}

pub fn says_yes(text: &str) -> Option<bool> {
    let word = text.to_lowercase();
    match (word.as_str(), word.replace(',', ".").parse::<f64>()) {
        ("yes" | "y" | "true" | "t" | "x", _) | (_, Ok(1.0)) => Some(true),
        ("no" | "n" | "false", _) | (_, Ok(0.0)) => Some(false),
        _ => None,
    }
}
