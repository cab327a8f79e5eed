//! The first rows of a text, and which of them look like data, headings or units.

use std::collections::BTreeMap;
use std::ops::Range;

use super::cells::{Row, remark};
use super::figure::is_figure;
use super::heading::Heading;
use super::margins::is_summary_label;
use super::separator::PLAIN;
use super::titles::is_unit_label;
use crate::formats::vocabulary::{Phrase, Topic, is_blank};
use crate::measurement::Separator;
use crate::measurement::physical_unit::StatedUnit;

pub struct Page<'a> {
    /// The line of each row.
    pub texts: Vec<&'a str>,
    pub rows: Vec<Row>,
    pub separator: Separator,
    /// For each row, the columns that hold figures.
    figures: Vec<Vec<usize>>,
}

impl<'a> Page<'a> {
    pub fn new(texts: Vec<&'a str>, rows: Vec<Row>, separator: Separator) -> Self {
        let figures = rows.iter().map(columns_with_figures).collect();
        Self {
            texts,
            rows,
            separator,
            figures,
        }
    }

    pub fn figures_in(&self, rows: Range<usize>) -> usize {
        self.figures[rows].iter().map(Vec::len).sum()
    }

    /// The next rows that all have figures.
    pub fn next_run(&self, from: usize) -> Option<Range<usize>> {
        let start = (from..self.rows.len()).find(|row| !self.figures[*row].is_empty())?;
        let run = self.figures[start..]
            .iter()
            .take_while(|columns| !columns.is_empty());
        Some(start..start + run.count())
    }

    /// The usual columns of figures in these rows, and the first row that is no setting.
    pub fn data(&self, rows: Range<usize>) -> (Vec<usize>, usize) {
        let mut counts = BTreeMap::new();
        for columns in &self.figures[rows.clone()] {
            *counts.entry(columns).or_insert(0) += columns.len();
        }
        let usual = counts.into_iter().max_by_key(|(_, count)| *count);
        let usual = usual
            .map(|(columns, _)| columns.clone())
            .unwrap_or_default();
        // A setting's label stands where data has a figure, or just before it where data has nothing.
        let indented = self.rows[rows.clone()]
            .iter()
            .filter(|row| row.cells[0].is_empty());
        let label_column = match usual.first().copied().unwrap_or(0) {
            1 if 2 * indented.count() > rows.len() => 0,
            first => first,
        };
        let is_data = |row: &usize| {
            let label = self.rows[*row].cells.get(label_column);
            !self.figures[*row].is_empty()
                && label.is_none_or(|cell| is_blank(cell) || is_figure(cell))
        };
        (usual, rows.clone().find(is_data).unwrap_or(rows.start))
    }

    /// The first of these rows as headings, with the second if it holds their units or completes them.
    /// Also returns the rows that were used.
    pub fn header(
        &self,
        rows: Range<usize>,
        numeric: &[usize],
    ) -> Option<(Range<usize>, Vec<Heading>)> {
        let mut headings = as_headings(&self.over_columns(rows.start, numeric)?, numeric)?;
        let below = (rows.len() > 1).then(|| self.over_columns(rows.start + 1, numeric));
        let below = below.flatten().unwrap_or_default();
        if let Some(units) = as_units(&below, numeric) {
            for (heading, unit) in headings.iter_mut().zip(units) {
                unit.into_iter().for_each(|unit| heading.state_unit(unit));
            }
        } else if below.len() > headings.len() && below[0].is_empty() {
            headings = under_merged(&headings, &below);
        } else {
            return Some((rows.start..rows.start + 1, headings));
        }
        Some((rows.start..rows.start + 2, headings))
    }

    /// A row's cells over the columns, unless it is data or a setting.
    fn over_columns(&self, row: usize, numeric: &[usize]) -> Option<Vec<String>> {
        let cells = &self.rows[row].cells;
        let is_data = self.figures[row]
            .iter()
            .any(|column| numeric.contains(column));
        let first_usual = (row..self.rows.len()).find(|below| self.figures[*below] == numeric);
        let width = first_usual.map_or(0, |data| self.rows[data].cells.len());
        match self.separator {
            _ if lists_units(cells) => None,
            Separator::Space => self.parted_anew(row, width),
            _ if is_data => None,
            _ if cells.len() == 1 && width > 1 => {
                self.parted_anew(row, width).or(Some(cells.clone()))
            }
            _ => Some(cells.clone()),
        }
    }

    /// Into `width` cells of words. A header is not always parted as its table is.
    fn parted_anew(&self, row: usize, width: usize) -> Option<Vec<String>> {
        let text = remark(self.texts[row]).unwrap_or(self.texts[row]);
        let by = |separator: Separator| separator.cells(text).map(String::from).collect();
        let mut ways: Vec<Vec<String>> = PLAIN
            .into_iter()
            .chain([Separator::Comma])
            .map(by)
            .collect();
        ways.push(text.split("  ").map(String::from).collect());
        if self.separator == Separator::Space || text.contains(['(', '[']) {
            ways.push(words_with_their_units(text));
        }
        let tidied = |cells: Vec<String>| -> Vec<String> {
            let trimmed = cells
                .iter()
                .map(|cell| cell.trim().trim_end_matches([',', ';']));
            trimmed
                .filter(|cell| !cell.is_empty())
                .map(String::from)
                .collect()
        };
        let fits =
            |cells: &Vec<String>| cells.len() == width && !cells.iter().any(|cell| is_figure(cell));
        ways.into_iter().map(tidied).find(fits)
    }
}

/// Those of a summary to the right of the data do not count.
fn columns_with_figures(
    Row {
        cells, is_remark, ..
    }: &Row,
) -> Vec<usize> {
    if *is_remark || is_numbered(cells) {
        return Vec::new();
    }
    let starts_summary =
        |column: &usize| cells[column - 1].is_empty() && is_summary_label(&cells[*column]);
    let end = (2..cells.len()).find(starts_summary).unwrap_or(cells.len());
    (0..end)
        .filter(|column| is_figure(&cells[*column]))
        .collect()
}

/// As in `x-axis,1,2`, where numbers name the channels.
pub fn is_numbered(cells: &[String]) -> bool {
    let counts = (1..)
        .zip(cells.iter().skip(1))
        .all(|(number, cell)| *cell == number.to_string());
    cells.len() > 2 && counts && !cells[0].contains(char::is_numeric)
}

/// As in `Vertical units,V,V`. "Unit" alone may head the names of parts, and "Number of units"
/// their count.
fn lists_units(cells: &[String]) -> bool {
    let label = Phrase::new(&cells[0]);
    let is_unit = |cell: &String| {
        cell.is_empty() || cell.contains(':') || StatedUnit::new(cell).unit.is_some()
    };
    is_unit_label(&cells[0])
        && !label.is(Topic::Unit)
        && !label.mentions(Topic::NumberOf)
        && cells[1..].iter().all(is_unit)
}

fn as_headings(cells: &[String], numeric: &[usize]) -> Option<Vec<Heading>> {
    // A title fills one cell, however many separators a spreadsheet puts after it.
    let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
    let covers = filled > 1 || cells.len() > *numeric.last()?;
    // A first heading may carry the mark of a remark.
    let unmarked = |cell: &String| {
        let rest = cell
            .strip_prefix(['#', '%'])
            .filter(|rest| !rest.is_empty());
        Heading::new(rest.unwrap_or(cell))
    };
    // A row of data may have lost all its numbers.
    let is_lost = |column: &usize| {
        cells
            .get(*column)
            .is_some_and(|cell| !cell.is_empty() && is_blank(cell))
    };
    (covers && !numeric.iter().all(is_lost)).then(|| cells.iter().map(unmarked).collect())
}

/// A heading such as "Life (min)" spans several below it, and gives them its unit.
fn under_merged(above: &[Heading], below: &[String]) -> Vec<Heading> {
    let heading = |(column, cell): (usize, &String)| {
        if cell.is_empty() {
            return above.get(column).cloned().unwrap_or_default();
        }
        let mut heading = Heading::new(cell);
        let spanning = above
            .iter()
            .take(column + 1)
            .rfind(|above| !above.text.is_empty());
        let unit = spanning.and_then(Heading::any_unit);
        if let Some(unit) = unit.filter(|_| !heading.is_unit_explicit) {
            heading.state_unit(unit);
        }
        heading
    };
    below.iter().enumerate().map(heading).collect()
}

/// `None` unless a numeric column has a unit here, and no column has a heading.
fn as_units(cells: &[String], numeric: &[usize]) -> Option<Vec<Option<StatedUnit>>> {
    let cells: Vec<_> = cells.iter().map(|cell| Heading::new(cell)).collect();
    let is_bare_unit = |cell: &Heading| cell.unit.is_some() && cell.name == cell.text;
    let says_none = |cell: &Heading| {
        is_blank(cell.text.trim_matches(['(', ')', '[', ']']))
            || cell.phrase.is(Topic::NoUnit)
            || cell.text == "[1]"
    };
    let is_heading = |cell: &Heading| {
        let is_name = cell.unit.is_none() && (cell.is_known() || cell.mentions(Topic::Identity));
        !is_bare_unit(cell) && !says_none(cell) && (cell.is_unit_explicit || is_name)
    };
    let is_plain_unit = |cell: &Heading| {
        is_bare_unit(cell) && (cell.is_unit_explicit || cell.is_known() || cell.text.len() == 1)
    };
    let has_unit = numeric
        .iter()
        .filter_map(|column| cells.get(*column))
        .any(is_plain_unit);
    let unit = |cell: &Heading| {
        let stated = cell
            .unit
            .clone()
            .unwrap_or_else(|| StatedUnit::new(&cell.text));
        (!says_none(cell)).then_some(stated)
    };
    (has_unit && !cells.iter().any(is_heading)).then(|| cells.iter().map(unit).collect())
}

/// `Time (s) Table (g)` is two headings, and so is `(s) (g)`.
fn words_with_their_units(line: &str) -> Vec<String> {
    let is_bracketed = |word: &str| word.starts_with(['(', '[']);
    let mut headings: Vec<String> = Vec::new();
    for word in Separator::Space.cells(line) {
        match headings.last_mut() {
            Some(last) if is_bracketed(&word) && !is_bracketed(last) => {
                *last += &format!(" {word}")
            }
            _ => headings.push(word.into()),
        }
    }
    headings
}
