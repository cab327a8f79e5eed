//! The times of a log's rows: elapsed, counted from an epoch, or read from a clock.

use std::collections::HashSet;

use crate::formats::table::clock::{Clock, DAY, HOUR, MINUTE, Reading, epoch_unit};
use crate::formats::table::{Heading, Row, Table};
use crate::formats::vocabulary::Topic;
use crate::measurement::Account;
use crate::measurement::physical_unit::{Kind, PhysicalUnit};
use crate::scenario::Thermal;
use crate::{Error, Result};

/// The seconds after midnight to which clocks are put back when summer time ends.
const CLOCK_CHANGE: std::ops::Range<f64> = HOUR..4.0 * HOUR;
const REMEDY: &str =
    "give option `time_unit` s, min, h or d, or name another column with option `time_column`";

pub fn is_time(heading: &Heading) -> bool {
    let is_named = heading.mentions(Topic::Time) || heading.mentions(Topic::Date);
    !heading.has_unit(&[Kind::Temperature])
        && (is_named || heading.has_unit(&[Kind::Time]) && !heading.mentions(Topic::Temperature))
}

/// With the next cell, which may say AM or PM.
fn reading(row: &Row, column: usize) -> Option<Reading> {
    let half = row
        .cells
        .get(column + 1)
        .filter(|cell| cell.len() <= 6 && cell.chars().all(char::is_alphabetic));
    Reading::of(&half.map_or(row.cells[column].clone(), |half| {
        format!("{} {half}", row.cells[column])
    }))
}

enum Count {
    /// The seconds in one unit.
    Numbers(f64),
    Readings(Clock),
}

pub struct Times<'a> {
    table: &'a Table,
    pub column: usize,
    count: Count,
}

impl<'a> Times<'a> {
    pub fn of(table: &'a Table, options: &Thermal, account: &mut Account) -> Result<Self> {
        let readings = |column: usize| {
            table
                .rows
                .iter()
                .filter_map(move |row| reading(row, column))
        };
        let columns = table.headed(|heading| !heading.mentions(Topic::OtherTime));
        // A date such as 12.03.24 looks like a clock, but one that stands still.
        let ticks = |column: usize| {
            table
                .rows
                .iter()
                .take(200)
                .filter_map(|row| reading(row, column))
                .map(|reading| format!("{:?}", reading.fields))
                .collect::<HashSet<_>>()
                .len()
        };
        let ticking = columns
            .iter()
            .copied()
            .rev()
            .max_by_key(|column| ticks(*column))
            .filter(|column| ticks(*column) > 2);
        let headed = columns
            .iter()
            .copied()
            .filter(|column| is_time(table.heading(*column)) && table.holds_numbers(*column));
        let headed = headed.min_by_key(|column| {
            (
                !table.heading(*column).has_unit(&[Kind::Time]),
                !table.heading(*column).mentions(Topic::Time),
            )
        });
        let column = table
            .named_if(&options.time_column)?
            .or(ticking)
            .or(headed)
            .unwrap_or(0);
        let (heading, given) = (table.heading(column), options.time_unit.as_deref());
        let readings: Vec<_> = readings(column).collect();
        let mut numbers = table
            .rows
            .iter()
            .filter_map(|row| table.cell(row, column).number().ok());
        let epoch = numbers
            .next()
            .zip(numbers.next())
            .and_then(|(first, second)| epoch_unit(first, second));
        let epoch = epoch.filter(|_| given.is_none() && !heading.has_unit(&[Kind::Time]));
        let unit = || {
            table
                .unit(column, given, &[Kind::Time], REMEDY)
                .map(|unit| unit?.size_as(Kind::Time))
        };
        let count = match (2 * readings.len() > table.filled(column).count(), given) {
            (false, _) if epoch.is_some() => epoch.map(Count::Numbers),
            (false, _) => unit()?.map(Count::Numbers),
            (true, Some(_)) => unit()?.map(|first| Count::Readings(Clock { first })),
            (true, None) => Clock::of(heading, &readings, !heading.mentions(Topic::Elapsed))
                .or(Self::dated_clock(table, column))
                .map(Count::Readings),
        };
        let count = count.ok_or_else(|| {
            let problem = format!(
                "the unit of the times in column {} is not stated, and could be one of several",
                table.columns[column].label()
            );
            Error::input("header", problem, REMEDY)
        })?;
        let unit = match count {
            Count::Readings(clock) => clock.name().to_owned(),
            Count::Numbers(seconds) => ["ms", "s", "min", "h", "days"]
                .into_iter()
                .find(|unit| PhysicalUnit::of(unit).size_as(Kind::Time) == Some(seconds))
                .map_or(format!("units of {seconds} s"), String::from),
        };
        table.note(account, "time", column, Some(&unit));
        Ok(Self {
            table,
            column,
            count,
        })
    }

    fn date_column(table: &Table, clock: usize) -> Option<usize> {
        table
            .headed(|heading| heading.is(Topic::Date))
            .into_iter()
            .find(|column| *column != clock)
    }

    /// Beside a date, `0:30` is a time of day.
    fn dated_clock(table: &Table, column: usize) -> Option<Clock> {
        let is_of_day =
            table.heading(column).is(Topic::Time) && !table.heading(column).is(Topic::Elapsed);
        Self::date_column(table, column)
            .filter(|_| is_of_day)
            .map(|_| Clock { first: HOUR })
    }

    /// The seconds that a row shows, and its date as it is written; empty without one.
    fn shown(&self, row: &Row, dates: Option<usize>) -> Result<(f64, String)> {
        let cell = self.table.cell(row, self.column);
        let clock = match self.count {
            Count::Numbers(seconds) => return Ok((seconds * cell.number()?, String::new())),
            Count::Readings(clock) => clock,
        };
        let shown = reading(row, self.column).ok_or_else(|| {
            cell.error(
                format!("\"{}\" is not a time", cell.excerpt()),
                "correct the cell",
            )
        })?;
        let beside = dates.filter(|_| !cell.column.heading.mentions(Topic::Elapsed));
        Ok((
            clock.seconds(&shown),
            beside.map_or(shown.date, |column| row.cells[column].clone()),
        ))
    }

    /// The rows from the earliest, each with its minutes. A new date counts as the next day, since
    /// only a stop of the test could make it a later one.
    pub fn in_order<'r>(&self, rows: impl Iterator<Item = &'r Row>) -> Result<Vec<(&'r Row, f64)>> {
        let dates = Self::date_column(self.table, self.column);
        let mut shown = rows
            .map(|row| Ok((row, self.shown(row, dates)?)))
            .collect::<Result<Vec<_>>>()?;
        let steps = |sign: f64| {
            shown
                .windows(2)
                .filter(|pair| sign * (pair[1].1.0 - pair[0].1.0) > 0.0)
                .count()
        };
        if steps(-1.0) > 2 * steps(1.0) {
            shown.reverse();
        }
        let period = if let Count::Readings(clock) = self.count {
            clock.period()
        } else {
            0.0
        };
        let mut offset = -shown.first().map_or(0.0, |(_, (seconds, _))| *seconds);
        let mut timed = Vec::new();
        for (index, (row, (seconds, date))) in shown.iter().enumerate() {
            let (before, date_before) = &shown[index.saturating_sub(1)].1;
            let is_new_day =
                period == DAY && !date.is_empty() && !date_before.is_empty() && date != date_before;
            offset += match before - seconds {
                _ if is_new_day => DAY,
                back if back <= 0.0 => 0.0,
                back if (period / 2.0..period).contains(&back) => period,
                back if period == DAY
                    && (HOUR / 2.0..=HOUR).contains(&back)
                    && CLOCK_CHANGE.contains(seconds) =>
                {
                    HOUR
                }
                _ => {
                    return Err(self.table.cell(row, self.column).error(
                        "the time runs backward",
                        "keep one test in the file, in order of time",
                    ));
                }
            };
            timed.push((*row, (seconds + offset) / MINUTE));
        }
        Ok(timed)
    }
}
