//! The times of a log's rows: elapsed, or read from a clock.

use super::words;
use crate::formats::table::{Row, Table, bare_key, key};
use crate::scenario::Thermal;
use crate::{Error, Result};

const DAY: f64 = 1440.0;
/// Times that do not count from the start of the test.
const OTHER_TIMES: [&str; 5] = ["left", "remain", "step", "segment", "dwell"];
/// The minutes after midnight to which clocks are put back when summer time ends.
const CLOCK_CHANGE: std::ops::Range<f64> = 60.0..240.0;
const DATE_HEADINGS: [&str; 2] = ["date", "datum"];
/// A spreadsheet's count of days, for the years 1982 to 2091.
const SERIAL_DATES: std::ops::Range<f64> = 30_000.0..70_000.0;

pub fn is_time(key: &str) -> bool {
    [
        "time", "elapsed", "zeit", "date", "datum", "min", "sec", "hour",
    ]
    .iter()
    .any(|word| key.starts_with(word))
        || key.ends_with("time")
        || key == "t"
}

fn in_minutes(text: &str) -> Option<f64> {
    match words(text).last()?.as_str() {
        "ms" | "msec" => Some(1e-3 / 60.0),
        "s" | "sec" | "secs" | "seconds" => Some(1.0 / 60.0),
        "min" | "mins" | "minutes" => Some(1.0),
        "h" | "hr" | "hrs" | "hours" => Some(60.0),
        "d" | "days" => Some(DAY),
        _ => None,
    }
}

/// What stands before a clock's reading, and that reading's fields.
fn split(text: &str) -> Option<(&str, Vec<f64>)> {
    let date = text
        .split_once(':')?
        .0
        .trim_end_matches(|c: char| c.is_ascii_digit());
    let reading = text[date.len()..]
        .split(|c: char| !c.is_ascii_digit() && !":.,".contains(c))
        .next()?;
    let field = |field: &str| {
        field
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|number| *number < 1e9)
    };
    Some((
        date.trim(),
        reading.split(':').map(field).collect::<Option<_>>()?,
    ))
}

/// In minutes, of a column of plain numbers.
fn unit_of_numbers(table: &Table, column: usize) -> Option<f64> {
    let heading = table.heading_with_unit(column);
    let is_dated = DATE_HEADINGS
        .iter()
        .any(|word| key(&heading).starts_with(word));
    let first = table
        .rows
        .iter()
        .find_map(|row| table.cell(row, column).number().ok());
    let is_serial = is_dated && first.is_some_and(|days| SERIAL_DATES.contains(&days));
    // "Unit: D" may name the chamber.
    let mut titled = table
        .title_units
        .iter()
        .filter(|unit| words(unit).len() == 1 && (unit.len() > 1 || *unit == "s"));
    in_minutes(&heading)
        .or(is_serial.then_some(DAY))
        .or_else(|| titled.find_map(|unit| in_minutes(unit)))
}

pub struct Clock<'a> {
    table: &'a Table,
    pub column: usize,
    /// In minutes: of a plain number, or of each field of a clock's reading.
    units: Vec<f64>,
}

impl<'a> Clock<'a> {
    pub fn of(table: &'a Table, options: &Thermal) -> Result<Self> {
        let reading = |column: usize| {
            table
                .filled(column)
                .find_map(split)
                .map(|(_, fields)| fields)
        };
        let ticks = |column: &usize| {
            let first = reading(*column);
            table
                .filled(*column)
                .filter_map(split)
                .any(|(_, fields)| Some(fields) != first)
        };
        let is_other = |column: &usize| {
            OTHER_TIMES
                .iter()
                .any(|word| key(&table.header[*column]).contains(word))
        };
        let columns = (0..table.header.len()).filter(|column| !is_other(column));
        let by_heading = |column: &usize| {
            is_time(&bare_key(&table.header[*column])) && table.holds_numbers(*column)
        };
        let lacks_unit = |column: &usize| in_minutes(&table.heading_with_unit(*column)).is_none();
        let column = match &options.time_column {
            Some(name) => table.named(name)?,
            None => columns
                .clone()
                .find(ticks)
                .or_else(|| columns.filter(by_heading).min_by_key(lacks_unit))
                .unwrap_or(0),
        };
        let heading = table.heading_with_unit(column);
        let first_unit = match (&options.time_unit, reading(column), key(&heading)) {
            (Some(given), ..) => in_minutes(given),
            (None, None, _) => unit_of_numbers(table, column),
            (None, Some(_), _) if heading.to_lowercase().contains("d:h") => Some(DAY),
            (None, Some(fields), form) if form.contains("mmss") && !form.contains("hmmss") => {
                // A spreadsheet may have taken the minutes for hours.
                let has_extra_field = form.ends_with("mmss") && fields.len() > 2;
                (!has_extra_field).then_some(1.0)
            }
            (None, Some(_), _) => Some(60.0),
        };
        let first_unit = first_unit.ok_or_else(|| {
            let problem = format!(
                "the unit of the times in column {}, \"{heading}\", is not stated or is unknown",
                column + 1
            );
            Error::input(
                "header",
                problem,
                "give option `time_unit` s, min, h or d, or name another with option `time_column`",
            )
        })?;
        let later = [60.0, 1.0, 1.0 / 60.0, 1e-3 / 60.0]
            .into_iter()
            .filter(|unit| *unit < first_unit);
        let units = [first_unit]
            .into_iter()
            .chain(later.filter(|_| reading(column).is_some()))
            .collect();
        Ok(Self {
            table,
            column,
            units,
        })
    }

    /// The minutes that a row shows, and its date as it is written; empty without one.
    fn shown<'r>(&self, row: &'r Row) -> Result<(f64, &'r str)> {
        let cell = self.table.cell(row, self.column);
        if let [unit] = self.units[..] {
            return Ok((unit * cell.number()?, ""));
        }
        let (date, mut fields) = split(&row.cells[self.column]).ok_or_else(|| {
            cell.error(
                format!("\"{}\" is not a time", cell.excerpt()),
                "correct the cell",
            )
        })?;
        let around = words(
            &row.cells[self.column..]
                .iter()
                .take(2)
                .cloned()
                .collect::<Vec<_>>()
                .join(" "),
        );
        let says = |half| {
            around
                .iter()
                .any(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()) == half)
        };
        if says("am") || says("pm") {
            fields[0] = fields[0] % 12.0 + 12.0 * f64::from(says("pm"));
        }
        let beside = self
            .table
            .header
            .iter()
            .position(|heading| DATE_HEADINGS.contains(&bare_key(heading).as_str()));
        let date = beside
            .filter(|&column| column != self.column)
            .map_or(date, |column| &row.cells[column]);
        Ok((
            fields
                .iter()
                .zip(&self.units)
                .map(|(field, unit)| field * unit)
                .sum(),
            date,
        ))
    }

    /// The rows from the earliest, each with its minutes. A new date counts as the next day, since
    /// only a stop of the test could make it a later one.
    pub fn in_order<'r>(&self, rows: impl Iterator<Item = &'r Row>) -> Result<Vec<(&'r Row, f64)>> {
        let mut shown = rows
            .map(|row| Ok((row, self.shown(row)?)))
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
        let is_of_day = self.units.len() > 1 && self.units[0] == 60.0;
        let mut offset = 0.0;
        let mut timed = Vec::new();
        for (index, &(row, (minutes, date))) in shown.iter().enumerate() {
            let (before, date_before) = shown[index.saturating_sub(1)].1;
            let is_dated = !date.is_empty() && !date_before.is_empty();
            offset += match before - minutes {
                _ if is_of_day && is_dated && date != date_before => DAY,
                back if back <= 0.0 => 0.0,
                back if is_of_day && (DAY / 2.0..DAY).contains(&back) => DAY,
                back if is_of_day
                    && (30.0..=60.0).contains(&back)
                    && CLOCK_CHANGE.contains(&minutes) =>
                {
                    60.0
                }
                _ => {
                    let cell = self.table.cell(row, self.column);
                    return Err(cell.error(
                        "the time runs backward",
                        "keep one test in the file, in order of time",
                    ));
                }
            };
            timed.push((row, minutes + offset));
        }
        Ok(timed)
    }
}
