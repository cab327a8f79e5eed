//! The unit in which a table gives its lives, and the one in which they are wanted.

use super::cell::Scale;
use super::options::LivesOptions;
use crate::formats::table::clock::{Clock, Reading};
use crate::formats::table::{Heading, Table};
use crate::formats::vocabulary::{Phrase, Topic, is_blank};
use crate::life::LifeUnit;
use crate::measurement::Account;
use crate::measurement::physical_unit::{Kind, PhysicalUnit, StatedUnit};
use crate::{Error, Result};

pub const KINDS: [Kind; 4] = [Kind::Time, Kind::Cycles, Kind::Drops, Kind::Ratio];
const REMEDY: &str =
    "correct the heading, or give option `life_unit`, such as min, h, cycles or kcycles";

/// The factor to the wanted unit. Labs also call a drop a cycle.
fn factor(unit: &StatedUnit, wanted: LifeUnit) -> Option<f64> {
    let like = match wanted {
        LifeUnit::Hours => unit.unit?.size_in(PhysicalUnit::of("h")),
        LifeUnit::Years => None,
        LifeUnit::Cycles => unit.size_as(Kind::Cycles),
        LifeUnit::Drops => unit.size_as(Kind::Drops).or(unit.size_as(Kind::Cycles)),
    };
    like.or(unit.size_as(Kind::Ratio))
}

/// Whether a column's heading does not rule out lives in this unit.
pub fn suits(heading: &Heading, wanted: Option<LifeUnit>) -> bool {
    of_heading(heading)
        .zip(wanted)
        .is_none_or(|(unit, wanted)| factor(&unit, wanted).is_some())
}

/// "Cycles (x1000)" has its unit in two places, and the brackets of "Drops (first)" hold a remark.
fn of_heading(heading: &Heading) -> Option<StatedUnit> {
    if let Some(rest) = without_thousands(&heading.text) {
        let thousand = StatedUnit::new("x1000");
        let unit = of_heading(&Heading::new(rest));
        return Some(unit.map_or(thousand.clone(), |unit| scaled(&unit, &thousand)));
    }
    let says_none = |unit: &StatedUnit| {
        let spelling = unit.spelling.as_str();
        is_blank(spelling)
            || ["#", "1"].contains(&spelling)
            || Phrase::new(spelling).is(Topic::NumberOf)
    };
    let stated = heading
        .unit_if(&KINDS)
        .filter(|unit| !says_none(unit))
        .cloned();
    match (stated, heading.unit_in_words()) {
        (Some(factor), Some(named)) if factor.is(&[Kind::Ratio]) => Some(scaled(&named, &factor)),
        (Some(remark), Some(named)) if remark.unit.is_none() => Some(named),
        (stated, named) => stated.or(named),
    }
}

/// The start of "Cycles / 1000", "Cycles (1000s)" or "N63 [k]". As units, these would mean
/// something else.
fn without_thousands(text: &str) -> Option<&str> {
    let text = text.trim_end_matches([')', ']']);
    let start = [
        "1000", "1,000", "1000s", "1000's", "1,000s", "000s", "k", "K",
    ]
    .iter()
    .find_map(|end| text.strip_suffix(end))?;
    let start = start.trim_end().trim_end_matches("in").trim_end();
    start.strip_suffix(['/', '(', '[']).map(str::trim_end)
}

fn scaled(unit: &StatedUnit, factor: &StatedUnit) -> StatedUnit {
    StatedUnit {
        spelling: format!("{} {}", unit.spelling, factor.spelling),
        unit: unit
            .unit
            .zip(factor.unit)
            .map(|(unit, factor)| unit.times(factor)),
    }
}

/// The user's unit, or else the heading's, or the titles'.
fn stated(table: &Table, column: usize, options: &LivesOptions) -> Result<Option<StatedUnit>> {
    let (heading, given) = (table.heading(column), options.life_unit.as_deref());
    match of_heading(heading) {
        own if given.is_none() && heading.is_unit_explicit => Ok(own),
        Some(named) if given.is_none() => Ok(Some(as_titled(named, &table.titles.units(&KINDS)))),
        _ => table.unit(column, given, &KINDS, REMEDY),
    }
}

/// A title such as "Lives in thousands" also holds under a heading "Cycles".
fn as_titled(named: StatedUnit, titled: &[StatedUnit]) -> StatedUnit {
    let multiplies = |unit: &&StatedUnit| unit.size_as(Kind::Ratio).is_some_and(|size| size > 1.0);
    let counts_alike = |unit: &&StatedUnit| !unit.is(&[Kind::Time]) && unit.kind() == named.kind();
    match titled.iter().find(multiplies) {
        Some(factor) => scaled(&named, factor),
        None => titled.iter().find(counts_alike).unwrap_or(&named).clone(),
    }
}

/// A scale for each of the `columns`. Without a `wanted` unit, lives stay in the first that is
/// stated, and durations such as 1:30:00 count in hours.
pub fn scales(
    table: &Table,
    columns: &[usize],
    options: &LivesOptions,
    wanted: Option<LifeUnit>,
    account: &mut Account,
) -> Result<Vec<Scale>> {
    let mut units = Vec::new();
    for &column in columns {
        units.push(match stated(table, column, options) {
            Err(_) if wanted.is_none() => None,
            unit => unit?,
        });
    }
    let first = units.iter().flatten().next();
    let mut scales = Vec::new();
    for (&column, unit) in columns.iter().zip(&units) {
        let unit = unit.as_ref().or(first);
        let in_column = |error: Error| error.in_file(format!("column {}", table.label(column)));
        let clock = clock(table, column, options).map_err(in_column)?;
        let (factor, spelling) = match (clock, unit, wanted) {
            (Some(clock), ..) => (
                converted(&StatedUnit::new("s"), wanted.unwrap_or(LifeUnit::Hours)),
                Some(format!("{}, as hours", clock.name())),
            ),
            (None, Some(unit), Some(wanted)) => {
                (converted(unit, wanted), Some(unit.spelling.clone()))
            }
            (None, Some(unit), None) => {
                let in_first = first.and_then(|first| unit.unit?.size_in(first.unit?));
                (Ok(in_first.unwrap_or(1.0)), Some(unit.spelling.clone()))
            }
            (None, None, _) => (
                Ok(1.0),
                wanted.map(|unit| format!("{} (assumed)", unit.name())),
            ),
        };
        table.note(account, "life", column, spelling.as_deref());
        scales.push(Scale {
            clock,
            factor: factor.map_err(in_column)?,
        });
    }
    Ok(scales)
}

fn converted(unit: &StatedUnit, wanted: LifeUnit) -> Result<f64> {
    factor(unit, wanted).ok_or_else(|| {
        let (found, wanted) = (&unit.spelling, wanted.name());
        let problem = format!("these lives are in \"{found}\", but this load's are in {wanted}");
        Error::input("", problem, REMEDY)
    })
}

/// Of a column of durations.
fn clock(table: &Table, column: usize, options: &LivesOptions) -> Result<Option<Clock>> {
    let readings: Vec<_> = table
        .filled(column)
        .filter(|cell| cell.contains(':'))
        .filter_map(Reading::of)
        .collect();
    if 2 * readings.len() <= table.filled(column).count() {
        return Ok(None);
    }
    let given = options
        .life_unit
        .as_deref()
        .and_then(|unit| StatedUnit::new(unit).size_as(Kind::Time))
        .map(|first| Clock { first });
    let clock = given.or_else(|| Clock::of(table.heading(column), &readings, false));
    clock.map(Some).ok_or_else(|| {
        Error::input(
            "",
            "the durations may be hours and minutes, or minutes and seconds",
            "give option `life_unit` h or min",
        )
    })
}
