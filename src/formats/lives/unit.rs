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
    let is_none = |unit: &&StatedUnit| {
        is_blank(&unit.spelling)
            || ["#", "1"].contains(&unit.spelling.as_str())
            || Phrase::new(&unit.spelling).is(Topic::NumberOf)
    };
    let stated = heading
        .unit_if(&KINDS)
        .filter(|unit| !is_none(unit))
        .cloned();
    let stated = stated.map(|unit| {
        if unit.spelling.eq_ignore_ascii_case("k") {
            StatedUnit::new("x1000")
        } else {
            unit
        }
    });
    match (stated, heading.unit_in_words()) {
        (Some(factor), Some(named)) if factor.is(&[Kind::Ratio]) => Some(scaled(&named, &factor)),
        (Some(remark), Some(named)) if remark.unit.is_none() => Some(named),
        (stated, named) => stated.or(named),
    }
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
    let heading = table.heading(column);
    let titled = table.titles.units(&KINDS);
    let multiplies = |unit: &&StatedUnit| unit.size_as(Kind::Ratio).is_some_and(|size| size > 1.0);
    match (
        options.life_unit.as_deref(),
        of_heading(heading),
        titled.iter().find(multiplies),
    ) {
        (Some(given), ..) => table.unit(column, Some(given), &KINDS, REMEDY),
        (None, Some(unit), Some(factor)) if !heading.is_unit_explicit => {
            Ok(Some(scaled(&unit, factor)))
        }
        (None, Some(unit), _) => Ok(Some(
            titled
                .into_iter()
                .find(|titled| {
                    !heading.is_unit_explicit
                        && !titled.is(&[Kind::Time])
                        && titled.kind() == unit.kind()
                })
                .unwrap_or(unit),
        )),
        (None, None, _) if heading.is_unit_explicit => Ok(None),
        (None, None, _) => table.unit(column, None, &KINDS, REMEDY),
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
    let units = columns.iter().map(|column| stated(table, *column, options));
    let units = units
        .map(|unit| {
            if wanted.is_some() {
                unit
            } else {
                unit.or(Ok(None))
            }
        })
        .collect::<Result<Vec<_>>>()?;
    let first = units.iter().flatten().next().cloned();
    let scale = |(&column, unit): (&usize, Option<StatedUnit>)| {
        let place = format!("column {}", table.columns[column].label());
        let unit = unit.or(first.clone());
        let clock = clock(table, column, options).map_err(|error| error.in_file(&place))?;
        let read_in = clock.map_or(unit.clone(), |_| Some(StatedUnit::new("s")));
        let factor = match (&read_in, wanted) {
            (None, _) => 1.0,
            (Some(unit), Some(wanted)) => factor(unit, wanted).ok_or_else(|| {
                let problem = format!(
                    "these lives are in \"{}\", but this load's are in {}",
                    unit.spelling,
                    wanted.name()
                );
                Error::input(&place, problem, REMEDY)
            })?,
            (Some(unit), None) if clock.is_some() => factor(unit, LifeUnit::Hours).unwrap_or(1.0),
            (Some(unit), None) => first
                .as_ref()
                .and_then(|first| unit.unit?.size_in(first.unit?))
                .unwrap_or(1.0),
        };
        let assumed = wanted.map(|wanted| format!("{} (assumed)", wanted.name()));
        let spelling = clock
            .map(|clock| format!("{}, as hours", clock.name()))
            .or(unit.map(|unit| unit.spelling))
            .or(assumed);
        table.note(account, "life", column, spelling.as_deref());
        Ok(Scale { clock, factor })
    };
    columns.iter().zip(units).map(scale).collect()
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
