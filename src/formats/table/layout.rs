//! Finds a table's header and its first row of data, among titles, settings and remarks.
//!
//! Rows with figures come in runs, between rows of words. Each run has its header among the rows
//! just above it, or else continues the table before it. The table is the one with the most data.

use std::collections::BTreeMap;
use std::ops::Range;

use super::cells::remark;
use super::figure::is_figure;
use super::heading::Heading;
use super::separator::PLAIN;
use super::titles::is_unit_label;
use crate::formats::vocabulary::{Phrase, Topic, is_blank};
use crate::measurement::Separator;
use crate::measurement::physical_unit::StatedUnit;

/// A header is sought this many rows above its data.
const REACH: usize = 60;

#[derive(Clone, Debug)]
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
    pub is_remark: bool,
}

pub struct Layout {
    /// Empty if the table has no header.
    pub headings: Vec<Heading>,
    /// The rows of names and of units.
    pub header: Range<usize>,
    /// The first row of data. Those between it and the header hold words.
    pub first_data: usize,
    /// The columns in which most rows have figures.
    pub numeric: Vec<usize>,
    /// The header of a smaller table above this one.
    pub rival: Option<usize>,
    end: usize,
    is_known: bool,
}

struct Page<'a> {
    texts: &'a [&'a str],
    rows: &'a [Row],
    /// For each row, the columns that hold figures.
    figures: Vec<Vec<usize>>,
    separator: Separator,
}

impl Layout {
    /// `texts` are the lines of the `rows`. `None` if they hold no figures.
    pub fn find(texts: &[&str], rows: &[Row], separator: Separator) -> Option<Self> {
        let figures = |row: &Row| {
            let is_data = !row.is_remark && !is_numbered(&row.cells);
            (0..row.cells.len())
                .filter(|column| is_data && is_figure(&row.cells[*column]))
                .collect()
        };
        let page = Page {
            texts,
            rows,
            figures: rows.iter().map(figures).collect(),
            separator,
        };
        let mut tables: Vec<Self> = Vec::new();
        let next = |from: usize, has_figures: bool| {
            (from..rows.len()).find(|row| page.figures[*row].is_empty() != has_figures)
        };
        let mut top = 0;
        while let Some(start) = next(top, true) {
            let end = next(start, false).unwrap_or(rows.len());
            match (page.table(top, start..end), tables.last_mut()) {
                (table, Some(last)) if table.continues(last) => last.end = end,
                (table, _) => tables.push(table),
            }
            top = end;
        }
        let size = |table: &Self| {
            page.figures[table.first_data..table.end]
                .iter()
                .map(Vec::len)
                .sum::<usize>()
                * if table.is_known { 10 } else { 1 }
        };
        // A summary below the data may be as large, but seldom twice as large.
        let best = (1..tables.len()).fold(0, |best, table| {
            if size(&tables[table]) > 2 * size(&tables[best])
                || !tables[best].is_known && size(&tables[table]) >= size(&tables[best])
            {
                table
            } else {
                best
            }
        });
        let rival = tables
            .iter()
            .take(best)
            .find(|table| table.is_known && table.end - table.first_data > 2)
            .map(|table| table.header.start);
        let table = tables.into_iter().nth(best)?;
        let (numeric, first_data) = page.data(table.header.end..table.end);
        let header = if table.headings.is_empty() {
            first_data..first_data
        } else {
            table.header.clone()
        };
        Some(Self {
            numeric,
            first_data,
            rival,
            header,
            ..table
        })
    }

    fn continues(&self, above: &Self) -> bool {
        let texts = |table: &Self| {
            table
                .headings
                .iter()
                .map(|heading| heading.text.clone())
                .collect::<Vec<_>>()
        };
        self.headings.is_empty()
            || texts(self) == texts(above)
            || (above.is_known && !self.is_known && self.numeric == above.numeric)
    }
}

/// As in `x-axis,1,2`, where numbers name the channels.
fn is_numbered(cells: &[String]) -> bool {
    let counts = (1..)
        .zip(cells.iter().skip(1))
        .all(|(number, cell)| *cell == number.to_string());
    cells.len() > 2 && counts && !cells[0].contains(char::is_numeric)
}

impl Page<'_> {
    /// The usual columns of figures in these rows, and the first row that is no setting.
    fn data(&self, rows: Range<usize>) -> (Vec<usize>, usize) {
        let mut counts = BTreeMap::new();
        for columns in &self.figures[rows.clone()] {
            *counts.entry(columns).or_insert(0) += columns.len();
        }
        let usual = counts
            .into_iter()
            .max_by_key(|(_, count)| *count)
            .map(|(columns, _)| columns.clone())
            .unwrap_or_default();
        let first = usual.first().copied().unwrap_or(0);
        // A setting's label stands where data has a figure, or just before it where data has nothing.
        let starts_blank = first == 1
            && 2 * self.rows[rows.clone()]
                .iter()
                .filter(|row| row.cells[0].is_empty())
                .count()
                > rows.len();
        let is_label = |cell: &String| !is_blank(cell) && !is_figure(cell);
        let is_data = |row: &usize| {
            !self.figures[*row].is_empty()
                && !self.rows[*row]
                    .cells
                    .get(if starts_blank { 0 } else { first })
                    .is_some_and(is_label)
        };
        let first_data = rows.clone().find(is_data).unwrap_or(rows.start);
        (usual, first_data)
    }

    /// Of a `run` of data, with the nearest plausible header from `top` on.
    fn table(&self, top: usize, run: Range<usize>) -> Layout {
        let (numeric, first_data) = self.data(run.clone());
        let headed = |header: Range<usize>, headings: Vec<Heading>| Layout {
            is_known: numeric
                .iter()
                .chain(is_numbered(&self.rows[header.start].cells).then_some(&0))
                .any(|column| headings.get(*column).is_some_and(Heading::is_known)),
            numeric: numeric.clone(),
            rival: None,
            end: run.end,
            headings,
            header,
            first_data,
        };
        let mut candidates: Vec<Layout> = Vec::new();
        for row in top.max(first_data.saturating_sub(REACH))..first_data {
            let is_taken = candidates
                .last()
                .is_some_and(|above| above.header.end > row);
            let Some(mut headings) = self.headings(row, &numeric).filter(|_| !is_taken) else {
                continue;
            };
            let units = self
                .units(row + 1, &numeric)
                .filter(|_| row + 1 < first_data);
            let header = row..row + 1 + usize::from(units.is_some());
            for (heading, unit) in headings.iter_mut().zip(units.unwrap_or_default()) {
                unit.into_iter().for_each(|unit| heading.state_unit(unit));
            }
            candidates.push(headed(header, headings));
        }
        let merit = |table: &Layout| {
            let row = &self.rows[table.header.start];
            (table.is_known, !is_numbered(&row.cells), !row.is_remark)
        };
        candidates
            .into_iter()
            .max_by_key(merit)
            .unwrap_or_else(|| headed(run.start..run.start, Vec::new()))
    }

    /// A row's cells over the columns, unless it is data or a setting. A header is not always
    /// parted as its table is.
    fn over_columns(&self, row: usize, numeric: &[usize]) -> Option<Vec<String>> {
        let Row { cells, .. } = self.rows.get(row)?;
        // "Unit" alone may head the names of parts, and "Number of units" their count.
        let label = Phrase::new(&cells[0]);
        let is_setting = is_unit_label(&cells[0])
            && !label.is(Topic::Unit)
            && !label.mentions(Topic::NumberOf)
            && cells[1..].iter().all(|cell| {
                StatedUnit::new(cell).unit.is_some() || cell.contains(':') || cell.is_empty()
            });
        if is_setting
            || self.figures[row]
                .iter()
                .any(|column| numeric.contains(column))
                && self.separator != Separator::Space
        {
            return None;
        }
        let width = self.rows[row..]
            .iter()
            .zip(&self.figures[row..])
            .find(|(_, figures)| *figures == numeric)
            .map_or(0, |(data, _)| data.cells.len());
        let text = remark(self.texts[row]).unwrap_or(self.texts[row]);
        let is_spaced = self.separator == Separator::Space;
        let by = |separator: Separator| separator.cells(text).map(String::from).collect::<Vec<_>>();
        let by_words =
            (is_spaced || text.contains(['(', '['])).then(|| words_with_their_units(text));
        let others = PLAIN
            .into_iter()
            .chain([Separator::Comma])
            .map(by)
            .chain([text.split("  ").map(String::from).collect()])
            .chain(by_words);
        let tidied = |cells: Vec<String>| {
            cells
                .iter()
                .map(|cell| cell.trim().trim_end_matches([',', ';']).to_owned())
                .filter(|cell| !cell.is_empty())
                .collect::<Vec<_>>()
        };
        let refitted = || {
            others
                .map(tidied)
                .find(|cells| cells.len() == width && !cells.iter().any(|cell| is_figure(cell)))
        };
        if is_spaced {
            refitted()
        } else if cells.len() == 1 && width > 1 {
            refitted().or(Some(cells.clone()))
        } else {
            Some(cells.clone())
        }
    }

    fn headings(&self, row: usize, numeric: &[usize]) -> Option<Vec<Heading>> {
        let cells = self.over_columns(row, numeric)?;
        // A title fills one cell, however many separators a spreadsheet puts after it.
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        let covers = filled > 1 || cells.len() > *numeric.last()?;
        // A first heading may carry the mark of a remark.
        let unmarked = |cell: &String| {
            Heading::new(
                cell.strip_prefix(['#', '%'])
                    .filter(|rest| !rest.is_empty())
                    .unwrap_or(cell),
            )
        };
        covers.then(|| cells.iter().map(unmarked).collect())
    }

    /// The row as units, if it holds one and no heading.
    fn units(&self, row: usize, numeric: &[usize]) -> Option<Vec<Option<StatedUnit>>> {
        let cells: Vec<_> = self
            .over_columns(row, numeric)?
            .iter()
            .map(|cell| Heading::new(cell))
            .collect();
        let is_bare = |cell: &Heading| cell.unit.is_some() && cell.name == cell.text;
        let is_none = |cell: &Heading| {
            is_blank(cell.text.trim_matches(['(', ')', '[', ']']))
                || cell.phrase.is(Topic::NoUnit)
                || cell.text == "[1]"
        };
        let is_heading = |cell: &Heading| {
            !is_bare(cell)
                && !is_none(cell)
                && (cell.is_unit_explicit
                    || cell.unit.is_none() && (cell.is_known() || cell.mentions(Topic::Identity)))
        };
        let has_unit = numeric.iter().any(|column| {
            cells.get(*column).is_some_and(|cell| {
                is_bare(cell) && (cell.is_unit_explicit || cell.is_known() || cell.text.len() == 1)
            })
        });
        let unit = |cell: &Heading| {
            (!is_none(cell)).then(|| {
                cell.unit
                    .clone()
                    .unwrap_or_else(|| StatedUnit::new(&cell.text))
            })
        };
        (has_unit && !cells.iter().any(is_heading)).then(|| cells.iter().map(unit).collect())
    }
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
