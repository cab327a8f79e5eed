//! A thermal chamber's log, as its controller or a spreadsheet saves it.

mod time;

use std::collections::HashSet;

use solderlife_core::signal::cycle::{TypicalCycle, typical_cycle};
use time::{Times, is_time};

use super::table::{self, Room, Row, Table, is_figure};
use super::vocabulary::Topic;
use crate::measurement::Account;
use crate::measurement::physical_unit::{Kind, PhysicalUnit, StatedUnit};
use crate::scenario::thermal::{PROFILE_POINTS, TEMPERATURES_C};
use crate::scenario::{Scenario, Thermal};
use crate::{Error, Input, Result};

/// The profile strays from the log by no more than this, in kelvin, unless it would be too long.
const TOLERANCE_K: f64 = 1.5;
/// Of the readings, this share may be an open thermocouple's.
const MOST_LOST: f64 = 0.1;
/// Without a unit, a cycle that goes higher is more likely in °F or K. Tin-lead melts at 183 °C.
const HIGHEST_UNSTATED: f64 = 180.0;
const UNITS: &str = "give option `unit` C, F or K";

/// Replaces a log in the scenario's `thermal` by one of its cycles, so that a result can be
/// repeated on its own. If `given`, that is read in its place.
pub fn read_into(scenario: &mut Scenario, given: Option<&Input>) -> Result<Option<Account>> {
    let thermal = scenario.thermal.as_mut();
    let Some((file, thermal)) = thermal.and_then(|thermal| Some((thermal.file.clone()?, thermal)))
    else {
        return Ok(None);
    };
    let file = given.cloned().unwrap_or(file.into());
    let (log, account) = read(&file, thermal)?;
    *thermal = Thermal {
        profile: log.profile,
        source: Some(format!("{file}, {}", log.source)),
        ..thermal.without_file()
    };
    Ok(Some(account))
}

/// One cycle, as minutes and °C.
#[derive(Debug)]
pub(super) struct Log {
    pub profile: Vec<[f64; 2]>,
    source: String,
}

pub(super) fn read(file: &Input, options: &Thermal) -> Result<(Log, Account)> {
    table::read_within(
        Room::LONG_LOG,
        file,
        &options.file_options,
        is_log,
        |table, account| one_cycle(Temperatures::of(table, options, account)?, account),
    )
}

/// Every reading of a log, as minutes and °C.
pub fn read_record(file: &Input, options: &Thermal) -> Result<(Vec<[f64; 2]>, Account)> {
    table::read_within(
        Room::LONG_LOG,
        file,
        &options.file_options,
        is_log,
        |table, account| {
            let column = Temperatures::of(table, options, account)?;
            column.check_unit(&column.record, account)?;
            Ok(column.record)
        },
    )
}

fn is_log(table: &Table) -> bool {
    table.rows.len() > 5 && temperatures(table).next().is_some()
}

fn is_measured(table: &Table, column: usize) -> bool {
    let heading = table.heading(column);
    !is_time(heading) && !heading.mentions(Topic::Setting) && table.holds_numbers(column)
}

/// The columns that are plainly measured temperatures.
fn temperatures(table: &Table) -> impl Iterator<Item = usize> {
    let named = table.headed(|heading| {
        heading.mentions(Topic::Temperature) || heading.has_unit(&[Kind::Temperature])
    });
    named
        .into_iter()
        .filter(|column| is_measured(table, *column))
}

fn temperature_column(table: &Table, time: usize, account: &mut Account) -> Result<usize> {
    let is_other = |column: usize| {
        column == time
            || table.heading(column).is(Topic::Identity)
                && !table.heading(column).is(Topic::Measured)
    };
    let candidates: Vec<_> = table
        .indices()
        .filter(|column| !is_other(*column) && is_measured(table, *column))
        .collect();
    let named: Vec<_> = temperatures(table)
        .filter(|column| *column != time)
        .collect();
    if let ([only], _) | (_, [only]) = (&candidates[..], &named[..]) {
        return Ok(*only);
    }
    let ranked = named.iter().filter_map(|column| {
        Some((
            table.heading(*column).phrase.rank(Topic::Measured)?,
            *column,
        ))
    });
    let (_, column) = ranked.min().ok_or_else(|| {
        table.lacks(
            "that is plainly the temperature",
            "name it with option `column`",
        )
    })?;
    account.warnings.push(format!(
        "of several temperatures, \"{}\" was taken; option `column` names another",
        table.label(column)
    ));
    Ok(column)
}

/// Minutes and °C, without events and lost readings.
fn readings(
    table: &Table,
    times: &Times,
    column: usize,
    unit: PhysicalUnit,
    account: &mut Account,
) -> Result<Vec<[f64; 2]>> {
    let is_reading =
        |row: &&Row| is_figure(&row.cells[times.column]) && !row.cells[column].is_empty();
    let (timed, events): (Vec<&Row>, Vec<&Row>) = table.rows.iter().partition(is_reading);
    events.iter().for_each(|row| account.leaves_out(row.line));
    let timed = times.in_order(timed.into_iter())?;
    refuse_mixed_sensors(table, &timed, column)?;
    let (mut record, mut lost) = (Vec::<[f64; 2]>::new(), Vec::new());
    let degree = PhysicalUnit::of("°C");
    for (row, minutes) in timed {
        let cell = table.cell(row, column);
        let celsius = if is_figure(cell.text) {
            unit.convert(cell.number()?, degree)
        } else {
            f64::NAN
        };
        // A clock without seconds repeats itself.
        let is_later = record.last().is_none_or(|last| minutes > last[0]);
        if !TEMPERATURES_C.contains(&celsius) {
            account.leaves_out(row.line);
            lost.push(cell);
        } else if is_later {
            record.push([minutes, celsius]);
        }
    }
    if let Some(first) = lost.first() {
        let (line, count) = (first.line, lost.len());
        let problem = format!("{} is no chamber's temperature", first.excerpt());
        if count as f64 > MOST_LOST * table.rows.len() as f64 {
            return Err(first.error(
                problem,
                "check option `column`, and option `unit`, which is 0.1C for tenths of a degree",
            ));
        }
        account.warnings.push(format!(
            "line {line}: {problem}; {count} such readings are left out"
        ));
    }
    Ok(record)
}

/// In such a log, rows share their time and another column takes turns among a few names.
fn refuse_mixed_sensors(table: &Table, timed: &[(&Row, f64)], temperature: usize) -> Result<()> {
    const MOST_SENSORS: usize = 32;
    let shared: Vec<_> = timed
        .windows(2)
        .filter(|pair| pair[0].1 == pair[1].1)
        .collect();
    let names_sensors = |column: &usize| {
        shared
            .iter()
            .all(|pair| pair[0].0.cells[*column] != pair[1].0.cells[*column])
            && table.filled(*column).collect::<HashSet<_>>().len() <= MOST_SENSORS
    };
    let mut others = table
        .indices()
        .filter(|column| *column != temperature && 3 * shared.len() > timed.len());
    others.find(names_sensors).map_or(Ok(()), |column| {
        let remedy = "keep the rows of one, or give each a column of its own";
        Err(Error::input(
            format!("column {}", table.label(column)),
            "the rows are of several sensors",
            remedy,
        ))
    })
}

/// A log's column of temperatures.
struct Temperatures {
    /// Minutes and °C.
    record: Vec<[f64; 2]>,
    place: String,
    heading: String,
    states_unit: bool,
}

impl Temperatures {
    fn of(table: &Table, options: &Thermal, account: &mut Account) -> Result<Self> {
        let times = Times::of(table, options, account)?;
        let column = table
            .named_if(&options.column)?
            .map_or_else(|| temperature_column(table, times.column, account), Ok)?;
        let stated = table.unit(column, options.unit.as_deref(), &[Kind::Temperature], UNITS)?;
        let unit = stated.clone().unwrap_or_else(|| StatedUnit::new("°C"));
        table.note(account, "temperature", column, Some(&unit.spelling));
        let unit = unit.unit.unwrap_or(PhysicalUnit::ONE);
        Ok(Self {
            record: readings(table, &times, column, unit, account)?,
            place: format!("column {}", column + 1),
            heading: table.label(column).to_string(),
            states_unit: stated.is_some(),
        })
    }

    /// Without a stated unit, the points that are `used` must be likely in °C.
    fn check_unit(&self, used: &[[f64; 2]], account: &mut Account) -> Result<()> {
        let heading = &self.heading;
        if self.states_unit {
            return Ok(());
        }
        if used.iter().any(|[_, celsius]| *celsius > HIGHEST_UNSTATED) {
            let problem = format!("\"{heading}\" states no unit, and is too hot for °C");
            return Err(Error::input(&self.place, problem, UNITS));
        }
        account.warnings.push(format!(
            "\"{heading}\" states no unit, so °C is assumed; give option `unit` to say so or to \
             change it"
        ));
        Ok(())
    }
}

fn one_cycle(column: Temperatures, account: &mut Account) -> Result<Log> {
    let Temperatures { place, heading, .. } = &column;
    let remedy = "give a log of at least one, or check option `column` and option `time_column`";
    let TypicalCycle {
        points: profile,
        count,
        irregular,
    } = typical_cycle(&column.record, TOLERANCE_K, PROFILE_POINTS / 5).ok_or_else(|| {
        Error::input(place, format!("\"{heading}\" holds no whole cycle"), remedy)
    })?;
    column.check_unit(&profile, account)?;
    if irregular > 0 {
        account.warnings.push(format!(
            "{irregular} of its {count} cycles differ from the one taken by over 5 % in period or \
             range"
        ));
    }
    Ok(Log {
        profile,
        source: format!("{place}, a typical one of {count} whole cycles"),
    })
}

#[cfg(test)]
mod tests;
