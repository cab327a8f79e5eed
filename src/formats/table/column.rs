//! A column's heading, and the typed values of its cells.

use std::fmt::Display;

use super::cells::Row;
use super::figure::{RANGE_MARKS, is_figure};
use super::heading::Heading;
use super::number::{Fault, Marks, shown_mark, split_off_unit};
use crate::formats::vocabulary::Topic;
use crate::measurement::physical_unit::{Kind, PhysicalUnit, StatedUnit};
use crate::measurement::{DecimalMark, Separator};
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub struct Column {
    /// Counted from 1.
    pub number: usize,
    pub heading: Heading,
    pub marks: Marks,
    /// Then each cell may have its own, as in "20 Hz" above "2 kHz".
    is_unit_from_cells: bool,
}

impl Column {
    /// One for each heading. The rows are as wide as the headings.
    pub fn all(
        headings: Vec<Heading>,
        rows: &[Row],
        separator: Separator,
        decimal: Option<DecimalMark>,
    ) -> Vec<Self> {
        let figures: Vec<_> = (0..headings.len())
            .map(|index| Figures::in_column(rows, index))
            .collect();
        let elsewhere = mark_of_table(&figures);
        let is_any_shown = figures.iter().any(|figures| figures.shown_mark().is_some());
        let mut columns = Vec::new();
        for (mut heading, figures) in headings.into_iter().zip(figures) {
            let in_cells = figures.unit().filter(|unit| is_overruled(&heading, unit));
            let is_unit_from_cells = in_cells.is_some();
            if let Some(unit) = in_cells {
                heading.state_unit(unit);
            }
            let marks = match decimal.or(figures.shown_mark()).or(elsewhere) {
                Some(mark) => Marks::Decimal(mark),
                None => Marks::inferred(&figures.numbers, counts_whole(&heading), separator),
            };
            columns.push(Self {
                number: columns.len() + 1,
                heading,
                marks,
                is_unit_from_cells,
            });
        }
        // What one column suggests holds for the others.
        let mut marks = columns.iter().map(|column| column.marks);
        if let Some(inferred) = marks
            .find(|marks| matches!(marks, Marks::Decimal(_)))
            .filter(|_| !is_any_shown)
        {
            for column in columns
                .iter_mut()
                .filter(|column| !matches!(column.marks, Marks::Decimal(_)))
            {
                column.marks = inferred;
            }
        }
        columns
    }

    /// Of bare numbers.
    pub fn plain(number: usize) -> Self {
        Self {
            number,
            heading: Heading::default(),
            marks: Marks::Either,
            is_unit_from_cells: false,
        }
    }

    /// In the heading's unit.
    pub fn value(&self, text: &str) -> std::result::Result<f64, Fault> {
        let bare = self.marks.parse(text);
        let Some((number, spelling)) = bare.is_err().then(|| split_off_unit(text)).flatten() else {
            return bare;
        };
        let number = self.marks.parse(number)?;
        let own = self.heading.unit.as_ref().ok_or(Fault::NotANumber)?;
        if own.spelling == spelling {
            return Ok(number);
        }
        let (unit, own) = PhysicalUnit::parse(spelling)
            .zip(own.unit)
            .ok_or(Fault::NotANumber)?;
        let agrees = unit == own || (self.is_unit_from_cells && unit.is_like(own));
        agrees
            .then(|| unit.convert(number, own))
            .ok_or(Fault::OtherUnit)
    }

    /// How messages name it.
    pub fn label(&self) -> String {
        match self.heading.text.as_str() {
            "" => self.number.to_string(),
            heading => heading.chars().take(70).collect(),
        }
    }
}

/// A column's figures, each parted into its number and its unit, which may be empty.
struct Figures<'a> {
    numbers: Vec<&'a str>,
    units: Vec<&'a str>,
}

impl<'a> Figures<'a> {
    fn in_column(rows: &'a [Row], column: usize) -> Self {
        let cells = rows.iter().map(|row| row.cells[column].as_str());
        let (numbers, units) = cells
            .filter(|cell| is_figure(cell))
            .map(|cell| cell.trim_matches(['>', '<', '=', '≥', '≤', '+', ' ']))
            .map(|cell| split_off_unit(cell).unwrap_or((cell, "")))
            .unzip();
        Self { numbers, units }
    }

    fn shown_mark(&self) -> Option<DecimalMark> {
        self.numbers.iter().find_map(|number| shown_mark(number))
    }

    /// That of the first, if each has one.
    fn unit(&self) -> Option<StatedUnit> {
        let first = StatedUnit::new(self.units.first()?);
        (first.unit.is_some() && !self.units.contains(&"")).then_some(first)
    }
}

/// Names such as 4.10 look like decimal points, so only a 0.1 shows one for other columns.
fn mark_of_table(columns: &[Figures]) -> Option<DecimalMark> {
    let shows_comma = |figures: &Figures| figures.shown_mark() == Some(DecimalMark::Comma);
    let mut numbers = columns.iter().flat_map(|figures| &figures.numbers);
    if columns.iter().any(shows_comma) {
        Some(DecimalMark::Comma)
    } else {
        numbers
            .any(|number| number.starts_with("0."))
            .then_some(DecimalMark::Point)
    }
}

/// A unit in the cells replaces one that only ends the heading's name.
fn is_overruled(heading: &Heading, in_cells: &StatedUnit) -> bool {
    let own = heading.unit.as_ref().and_then(|unit| unit.unit);
    own.is_none() || (!heading.is_unit_explicit && own != in_cells.unit)
}

/// Whether the column counts single drops, cycles or parts. An N63 is fitted, and has decimals.
fn counts_whole(heading: &Heading) -> bool {
    let is_single = |unit: &StatedUnit| {
        [Kind::Cycles, Kind::Drops]
            .iter()
            .any(|kind| unit.size_as(*kind) == Some(1.0))
    };
    let counts = heading.any_unit().is_some_and(|unit| is_single(&unit));
    (counts || heading.is(Topic::Count) && !heading.is(Topic::Frequency))
        && !heading.mentions(Topic::CharacteristicLife)
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub text: &'a str,
    pub line: usize,
    pub column: &'a Column,
}

impl Cell<'_> {
    pub fn number(&self) -> Result<f64> {
        self.number_in(self.text)
    }

    /// A part of the cell, such as what follows a `>`.
    pub fn number_in(&self, part: &str) -> Result<f64> {
        self.column.value(part.trim()).map_err(|fault| {
            let text = self.excerpt();
            match fault {
                _ if text.is_empty() => self.error(
                    "the cell is empty",
                    "fill it or delete the row; option `first_line` and option `last_line` choose \
                     among several tables",
                ),
                Fault::NotANumber => self.error(
                    format!("\"{text}\" is not a number"),
                    "correct the cell, or end the table above it with option `last_line`",
                ),
                Fault::OtherUnit => self.error(
                    format!("\"{text}\" is in another unit than its column"),
                    "correct the cell or the heading",
                ),
                Fault::Ambiguous => self.error(
                    format!(
                        "the mark in \"{text}\" may be a decimal mark or may separate thousands"
                    ),
                    "give option `decimal` point or comma",
                ),
            }
        })
    }

    /// The ends of `40-50`, `40..50` or `40 to 50`, if it is such a range.
    pub fn range(&self) -> Option<Result<[f64; 2]>> {
        let is_range = |(first, _): &(&str, &str)| first.trim_end().ends_with(char::is_numeric);
        let (first, last) = RANGE_MARKS
            .iter()
            .find_map(|mark| self.text.split_once(mark).filter(is_range))?;
        Some(
            self.number_in(first)
                .and_then(|first| Ok([first, self.number_in(last)?])),
        )
    }

    pub fn not_negative(&self) -> Result<f64> {
        let value = self.number()?;
        if value < 0.0 {
            Err(self.error(format!("{value} is negative"), "correct the cell"))
        } else {
            Ok(value + 0.0)
        }
    }

    pub fn excerpt(&self) -> String {
        self.text.chars().take(40).collect()
    }

    pub fn error(&self, problem: impl Display, remedy: impl Display) -> Error {
        Error::input(
            format!("line {}, column {}", self.line, self.column.label()),
            problem,
            remedy,
        )
    }
}
