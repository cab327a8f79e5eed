//! Finds a table and its first row of data, among titles, settings and remarks.
//!
//! Rows with figures come in runs, between rows of words. Each run has its header among the rows
//! just above it, or else continues the table before it. The table is the one with the most data.

use std::ops::Range;

use super::heading::Heading;
use super::page::{Page, is_numbered};

/// A header is sought this many rows above its data.
const REACH: usize = 60;
/// A table whose headings are understood counts as this many times its size.
const WEIGHT_OF_KNOWN: usize = 10;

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
    /// Whether the heading of a numeric column is understood.
    is_known: bool,
}

impl Layout {
    /// `None` if the page holds no figures.
    pub fn find(page: &Page) -> Option<Self> {
        let tables = Self::all(page);
        let size = |table: &Self| {
            let weight = if table.is_known { WEIGHT_OF_KNOWN } else { 1 };
            weight * page.figures_in(table.first_data..table.end)
        };
        // A summary below the data may be as large, but seldom twice as large.
        let outweighs = |table: &Self, above: &Self| {
            size(table) > 2 * size(above) || (!above.is_known && size(table) >= size(above))
        };
        let mut best = 0;
        for (index, table) in tables.iter().enumerate() {
            if outweighs(table, &tables[best]) {
                best = index;
            }
        }
        // A cell that is not understood may have been taken for the header of the rest.
        let chosen = tables.get(best)?;
        let is_cut_off = |table: &Self| {
            !chosen.is_known
                && !table.headings.is_empty()
                && table.end == chosen.header.start
                && table.numeric == chosen.numeric
        };
        let is_rival = |table: &&Self| {
            (table.is_known && table.end - table.first_data > 2) || is_cut_off(table)
        };
        let rival = tables[..best]
            .iter()
            .find(is_rival)
            .map(|table| table.header.start);
        let mut table = tables.into_iter().nth(best)?;
        (table.numeric, table.first_data) = page.data(table.header.end..table.end);
        if table.headings.is_empty() {
            table.header = table.first_data..table.first_data;
        }
        Some(Self { rival, ..table })
    }

    fn all(page: &Page) -> Vec<Self> {
        let (mut tables, mut top) = (Vec::<Self>::new(), 0);
        while let Some(run) = page.next_run(top) {
            match (Self::of_run(page, top, run.clone()), tables.last_mut()) {
                (table, Some(last)) if table.continues(last) => last.end = run.end,
                (table, _) => tables.push(table),
            }
            top = run.end;
        }
        tables
    }

    /// With the nearest of the most plausible headers from row `top` on.
    fn of_run(page: &Page, top: usize, run: Range<usize>) -> Self {
        let (numeric, first_data) = page.data(run.clone());
        let headed = |header: Range<usize>, headings: Vec<Heading>| {
            let names_numbers = is_numbered(&page.rows[header.start].cells).then_some(&0);
            let mut telling = numeric.iter().chain(names_numbers);
            Self {
                is_known: telling
                    .any(|column| headings.get(*column).is_some_and(Heading::is_known)),
                numeric: numeric.clone(),
                rival: None,
                end: run.end,
                headings,
                header,
                first_data,
            }
        };
        let mut candidates = Vec::new();
        let mut row = top.max(first_data.saturating_sub(REACH));
        while row < first_data {
            let header = page.header(row..first_data, &numeric);
            row = header.as_ref().map_or(row + 1, |(rows, _)| rows.end);
            candidates.extend(header.map(|(rows, headings)| headed(rows, headings)));
        }
        let merit = |table: &Self| {
            let row = &page.rows[table.header.start];
            (table.is_known, !is_numbered(&row.cells), !row.is_remark)
        };
        let best = candidates.into_iter().max_by_key(merit);
        best.unwrap_or_else(|| headed(run.start..run.start, Vec::new()))
    }

    fn continues(&self, above: &Self) -> bool {
        let [texts, texts_above] =
            [self, above].map(|table| table.headings.iter().map(|heading| &heading.text));
        self.headings.is_empty()
            || texts.eq(texts_above)
            || (above.is_known && !self.is_known && self.numeric == above.numeric)
    }
}
