//! The ways in which one cell gives a life.

use solderlife_core::stats::Lifetime;

use super::status::Verdict;
use crate::Result;
use crate::formats::table::clock::{Clock, DAY, Reading};
use crate::formats::table::{Cell, split_off_unit};
use crate::formats::vocabulary::{Phrase, Topic, is_blank};

const LONGEST: f64 = 1e15;
const SHORTEST: f64 = 1e-9;

/// How the cells of one column become lives in the wanted unit.
#[derive(Clone, Copy)]
pub struct Scale {
    /// If the cells are durations such as `150:00:00`, which then count in seconds.
    pub clock: Option<Clock>,
    pub factor: f64,
}

impl Scale {
    pub const PLAIN: Self = Self {
        clock: None,
        factor: 1.0,
    };

    fn time(self, cell: Cell, part: &str) -> Result<f64> {
        let Some(clock) = self.clock else {
            return Ok(self.factor * cell.number_in(part)?);
        };
        // "2 days, 6:00:00"; a date is no life.
        let seconds = |reading: Reading| {
            let days: u16 = if reading.date.is_empty() {
                0
            } else {
                reading.date.parse().ok()?
            };
            Some(clock.seconds(&reading) + DAY * f64::from(days))
        };
        let seconds = Reading::of(part).and_then(seconds).ok_or_else(|| {
            cell.error(
                format!("\"{}\" is not a duration", cell.excerpt()),
                "give the time from the start of the test, as in 150:00:00",
            )
        })?;
        Ok(self.factor * seconds)
    }

    /// `57` failed; `>200`, `200+` or `200 (no failure)` survived; `40-50` failed between two
    /// inspections, and `<10` before the first.
    pub fn life(self, cell: Cell) -> Result<Lifetime> {
        let text = cell.text;
        let after = |marks: [&str; 4]| marks.iter().find_map(|mark| text.strip_prefix(mark));
        let marked = split_off_unit(text)
            .filter(|_| cell.number().is_err())
            .and_then(|(time, word)| Some((time, Verdict::of(word)?)));
        let life = if let Some(time) = after([">=", ">", "≥", "＞"]).or(text.strip_suffix('+')) {
            Lifetime::Survived(self.time(cell, time)?)
        } else if let Some(time) = after(["<=", "<", "≤", "＜"]) {
            Lifetime::Between(0.0, self.time(cell, time)?)
        } else if let Some((time, verdict)) = marked {
            verdict.applied(Lifetime::Failed(self.time(cell, time)?), cell)?
        } else if let Some(range) = cell.range().filter(|_| self.clock.is_none()) {
            let [passed, failed] = range?.map(|time| self.factor * time);
            Lifetime::Between(passed, failed)
        } else {
            Lifetime::Failed(self.time(cell, text)?)
        };
        checked(life, cell)
    }
}

/// From two columns; an empty second cell is a survivor, and an empty first one failed before any
/// inspection.
pub fn interval(passed: (Cell, Scale), failed: (Cell, Scale)) -> Result<Lifetime> {
    let time = |(cell, scale): (Cell, Scale)| scale.time(cell, cell.text);
    let life = if is_blank(failed.0.text) || Phrase::new(failed.0.text).is(Topic::Overload) {
        Lifetime::Survived(time(passed)?)
    } else if is_blank(passed.0.text) {
        Lifetime::Between(0.0, time(failed)?)
    } else {
        Lifetime::Between(time(passed)?, time(failed)?)
    };
    checked(life, passed.0)
}

/// The last time at which a part was looked at.
pub fn end_of(life: Lifetime) -> f64 {
    match life {
        Lifetime::Between(_, end) | Lifetime::Failed(end) | Lifetime::Survived(end) => end,
    }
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
