//! The times of a log's rows: elapsed, counted from an epoch, or read from a clock.

use crate::formats::table::clock::{Clock, DAY, HOUR, MINUTE, Reading, epoch_unit};
use crate::formats::table::{Heading, Row, Table};
use crate::formats::vocabulary::Topic;
use crate::measurement::Account;
use crate::measurement::physical_unit::{Kind, PhysicalUnit};
use crate::scenario::Thermal;
use crate::{Error, Result};

/// The seconds after midnight to which clocks are put back when summer time ends.
const CLOCK_CHANGE: std::ops::Range<f64> = HOUR..4.0 * HOUR;
const ROWS_JUDGED: usize = 200;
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

/// A clock that ticks; or else numbers headed as a time; or else the first column.
fn time_column(table: &Table) -> usize {
    let columns = table
        .headed(|heading| !heading.mentions(Topic::OtherTime))
        .into_iter();
    // A date such as 12.03.24 looks like a clock, but one that stands still.
    let ticks = |column: &usize| {
        let rows = table.rows.iter().take(ROWS_JUDGED);
        let mut shown: Vec<_> = rows
            .filter_map(|row| Some(reading(row, *column)?.fields))
            .collect();
        shown.dedup();
        shown.len()
    };
    let ticking = columns
        .clone()
        .rev()
        .max_by_key(ticks)
        .filter(|column| ticks(column) > 2);
    let doubts = |column: &usize| {
        let heading = table.heading(*column);
        (
            !heading.has_unit(&[Kind::Time]),
            !heading.mentions(Topic::Time),
        )
    };
    let headed =
        columns.filter(|column| is_time(table.heading(*column)) && table.holds_numbers(*column));
    ticking.or(headed.min_by_key(doubts)).unwrap_or(0)
}

enum Count {
    /// The seconds in one unit.
    Numbers(f64),
    Readings(Clock),
}

impl Count {
    fn name(&self) -> String {
        match *self {
            Self::Readings(clock) => clock.name().into(),
            Self::Numbers(seconds) => ["ms", "s", "min", "h", "days"]
                .into_iter()
                .find(|unit| PhysicalUnit::of(unit).size_as(Kind::Time) == Some(seconds))
                .map_or(format!("units of {seconds} s"), String::from),
        }
    }
}

/// The time that a row shows.
struct Shown<'r> {
    row: &'r Row,
    seconds: f64,
    /// As it is written; empty without one.
    date: String,
}

pub struct Times<'a> {
    table: &'a Table,
    pub column: usize,
    count: Count,
}

impl<'a> Times<'a> {
    pub fn of(table: &'a Table, options: &Thermal, account: &mut Account) -> Result<Self> {
        let column = table
            .named_if(&options.time_column)?
            .unwrap_or_else(|| time_column(table));
        let count = Self::count(table, column, options.time_unit.as_deref())?.ok_or_else(|| {
            let problem = format!(
                "the unit of the times in column {} is not stated, and could be one of several",
                table.label(column)
            );
            Error::input("header", problem, REMEDY)
        })?;
        table.note(account, "time", column, Some(&count.name()));
        Ok(Self {
            table,
            column,
            count,
        })
    }

    /// `None` if neither the file nor the `given` unit tells.
    fn count(table: &Table, column: usize, given: Option<&str>) -> Result<Option<Count>> {
        let heading = table.heading(column);
        let seconds = || -> Result<Option<f64>> {
            let unit = table.unit(column, given, &[Kind::Time], REMEDY)?;
            Ok(unit.and_then(|unit| unit.size_as(Kind::Time)))
        };
        let readings: Vec<_> = table
            .rows
            .iter()
            .filter_map(|row| reading(row, column))
            .collect();
        if 2 * readings.len() > table.filled(column).count() {
            let clock = match given {
                Some(_) => seconds()?.map(|first| Clock { first }),
                None => Clock::of(heading, &readings, !heading.mentions(Topic::Elapsed))
                    .or(Self::dated_clock(table, column)),
            };
            return Ok(clock.map(Count::Readings));
        }
        let is_index = !is_time(heading)
            && table
                .cells(column)
                .take(3)
                .map(|cell| cell.text)
                .eq(["1", "2", "3"]);
        if let Some(interval_ms) = table.titles.interval_ms().filter(|_| is_index) {
            return Ok(Some(Count::Numbers(interval_ms / 1e3)));
        }
        let mut numbers = table.cells(column).filter_map(|cell| cell.number().ok());
        if let (None, Some(first), Some(second)) = (given, numbers.next(), numbers.next())
            && !heading.has_unit(&[Kind::Time])
            && let Some(seconds) = epoch_unit(first, second)
        {
            return Ok(Some(Count::Numbers(seconds)));
        }
        Ok(seconds()?.map(Count::Numbers))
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

    fn shown<'r>(&self, row: &'r Row, dates: Option<usize>) -> Result<Shown<'r>> {
        let cell = self.table.cell(row, self.column);
        let (seconds, date) = match self.count {
            Count::Numbers(seconds) => (seconds * cell.number()?, String::new()),
            Count::Readings(clock) => {
                let unreadable = || {
                    cell.error(
                        format!("\"{}\" is not a time", cell.excerpt()),
                        "correct the cell",
                    )
                };
                let shown = reading(row, self.column).ok_or_else(unreadable)?;
                let beside = dates.filter(|_| !cell.column.heading.mentions(Topic::Elapsed));
                (
                    clock.seconds(&shown),
                    beside.map_or(shown.date, |column| row.cells[column].clone()),
                )
            }
        };
        Ok(Shown { row, seconds, date })
    }

    /// The seconds that the clock has lost between two rows; `None` if time runs backward. A new date
    /// counts as the next day, since only a stop of the test could make it a later one.
    fn turned_back(&self, before: &Shown, now: &Shown) -> Option<f64> {
        let back = before.seconds - now.seconds;
        let Count::Readings(clock) = self.count else {
            return (back <= 0.0).then_some(0.0);
        };
        let period = clock.period();
        let is_new_date =
            !now.date.is_empty() && !before.date.is_empty() && now.date != before.date;
        let ends_summer =
            (HOUR / 2.0..=HOUR).contains(&back) && CLOCK_CHANGE.contains(&now.seconds);
        match period {
            DAY if is_new_date => Some(DAY),
            DAY if ends_summer => Some(HOUR),
            _ if (period / 2.0..period).contains(&back) => Some(period),
            _ => (back <= 0.0).then_some(0.0),
        }
    }

    /// The rows from the earliest, each with its minutes.
    pub fn in_order<'r>(&self, rows: impl Iterator<Item = &'r Row>) -> Result<Vec<(&'r Row, f64)>> {
        let dates = Self::date_column(self.table, self.column);
        let mut shown = rows
            .map(|row| self.shown(row, dates))
            .collect::<Result<Vec<_>>>()?;
        let steps = || {
            shown
                .windows(2)
                .map(|pair| pair[1].seconds - pair[0].seconds)
        };
        if steps().filter(|step| *step < 0.0).count()
            > 2 * steps().filter(|step| *step > 0.0).count()
        {
            shown.reverse();
        }
        let mut offset = -shown.first().map_or(0.0, |first| first.seconds);
        let mut timed = Vec::new();
        for (index, now) in shown.iter().enumerate() {
            offset += self
                .turned_back(&shown[index.saturating_sub(1)], now)
                .ok_or_else(|| {
                    let remedy = "keep one test in the file, in order of time";
                    self.table
                        .cell(now.row, self.column)
                        .error("the time runs backward", remedy)
                })?;
            timed.push((now.row, (now.seconds + offset) / MINUTE));
        }
        Ok(timed)
    }
}
