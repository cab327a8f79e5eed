//! Clears away what people write below and beside their data: remarks, notes and summaries.

use std::collections::{HashMap, HashSet};

use super::cells::Row;
use super::figure::is_figure;
use super::heading::Heading;
use crate::formats::vocabulary::{Phrase, Topic};
use crate::measurement::Account;
use crate::measurement::spelling::stem;
use crate::{Error, Result};

/// A summary beside the data has a label within this many cells of the top.
const LABELS_JUDGED: usize = 20;

/// As B1, B10 and B50.
const MOST_LIKE_STATISTICS: usize = 3;

pub fn is_summary_label(cell: &str) -> bool {
    let words = Phrase::new(cell);
    !is_figure(cell) && (words.mentions(Topic::Summary) || words.mentions(Topic::Statistic))
}

/// Keeps the rows of data, and returns the others. With `is_end_given`, the user has said that no
/// summary is among them.
pub fn trim_rows(
    rows: &mut Vec<Row>,
    width: usize,
    is_end_given: bool,
    account: &mut Account,
) -> Result<Vec<Row>> {
    let is_summary = if is_end_given {
        vec![false; rows.len()]
    } else {
        summaries(rows)
    };
    let mut is_margin: Vec<bool> = rows
        .iter()
        .zip(&is_summary)
        .map(|(row, is_summary)| row.is_remark || *is_summary)
        .collect();
    for last in (1..rows.len()).rev() {
        is_margin[last] |= is_note(&rows[last], width);
        if !is_margin[last] {
            break;
        }
    }
    // The last stretch may hold results under labels of its own.
    if let Some(start) = last_stretch(rows, &is_margin).filter(|_| !is_end_given)
        && let Some(doubtful) = (start..rows.len()).find(|row| !is_margin[*row])
    {
        let row = &rows[doubtful];
        let summaries = is_summary[start..].iter().filter(|is| **is).count();
        if 2 * summaries >= rows.len() - start {
            account.warnings.push(format!(
                "line {} is left out with the summary around it; option `last_line` says where \
                 the data end",
                row.line
            ));
            is_margin[start..].fill(true);
        }
    }
    let mut is_margin = is_margin.into_iter();
    let margins: Vec<_> = rows
        .extract_if(.., |_| is_margin.next() == Some(true))
        .collect();
    margins.iter().for_each(|row| account.leaves_out(row.line));
    if let Some(row) = stranger(rows).filter(|_| !is_end_given) {
        let problem = format!(
            "the row \"{}\" stands apart, and may be no data",
            row.label()
        );
        let remedy = "say where the data end, with option `last_line`";
        return Err(Error::input(format!("line {}", row.line), problem, remedy));
    }
    Ok(margins)
}

/// For each row, whether it sums up the others. "B10" does not, below "B9".
fn summaries(rows: &[Row]) -> Vec<bool> {
    let mut uses: HashMap<String, usize> = HashMap::new();
    for row in rows {
        *uses.entry(stem(row.label())).or_default() += 1;
    }
    let is_statistic = |label: &str| {
        label.len() > 1
            && uses[&stem(label)] <= MOST_LIKE_STATISTICS
            && Phrase::new(label).mentions(Topic::Statistic)
    };
    let statistics: Vec<_> = rows
        .iter()
        .map(Row::label)
        .filter(|label| is_statistic(label))
        .collect();
    let sums_up = |label: &str| {
        let alike = statistics.iter().filter(|other| stem(other) == stem(label));
        let is_own_kind = || alike.collect::<HashSet<_>>().len() == uses[&stem(label)];
        Phrase::new(label).mentions(Topic::Summary) || (is_statistic(label) && is_own_kind())
    };
    rows.iter()
        .map(|row| !is_figure(row.label()) && sums_up(row.label()))
        .collect()
}

/// Its first row follows an empty line, or is a summary with rows of unknown purpose after it.
fn last_stretch(rows: &[Row], is_margin: &[bool]) -> Option<usize> {
    let ends_in_margin = *is_margin.last()?;
    (1..rows.len()).rfind(|&row| {
        let starts_summary = is_margin[row] && !is_margin[row - 1] && !rows[row].is_remark;
        rows[row].line > rows[row - 1].line + 1 || (starts_summary && !ends_in_margin)
    })
}

/// The first of a few last rows that have no number in their names, as all above them have: "Goal"
/// below "U7", "U8" and "U9", or below 1, 2 and 3.
fn stranger(rows: &[Row]) -> Option<&Row> {
    let is_numbered = |(row, place): (&Row, usize)| {
        let name = &row.cells[0];
        name.parse() == Ok(place) || (name.contains(char::is_numeric) && !is_figure(name))
    };
    let numbered = rows
        .iter()
        .zip(1..)
        .take_while(|row| is_numbered(*row))
        .count();
    let (first, rest) = rows[numbered..].split_first()?;
    let is_apart = numbered > 0 && first.line > rows[numbered - 1].line + 1;
    // A name is left empty under a merged cell, but not after an empty line.
    let is_named = !first.cells[0].is_empty() || is_apart;
    let is_unnumbered = |row: &Row| !row.cells[0].contains(char::is_numeric);
    let are_strange =
        is_unnumbered(first) && rest.iter().all(is_unnumbered) && 2 * rest.len() < numbered;
    (numbered > 2 && is_named && are_strange && first.cells.len() > 1).then_some(first)
}

/// A line of prose, or a setting such as "Operator: Ann". A survivor's mark is none.
fn is_note(row: &Row, width: usize) -> bool {
    let (first, words) = (&row.cells[0], Phrase::new(&row.cells[0]));
    let is_alone = width > 1 && row.cells.len() == 1 && !words.is(Topic::Survived);
    !is_figure(first)
        && (is_alone
            || words.mentions(Topic::Remark)
            || words.is(Topic::Date)
            || first.ends_with(':')
            || first.starts_with("* "))
}

/// Drops a summary that stands to the right of the data, beyond an empty column.
pub fn trim_columns(headings: &mut Vec<Heading>, rows: &mut Vec<Row>, account: &mut Account) {
    let filled = |column: usize| {
        let heading = headings.get(column).map(|heading| &heading.text);
        let cells = rows.iter().filter_map(move |row| row.cells.get(column));
        heading
            .into_iter()
            .chain(cells)
            .filter(|cell| !cell.is_empty())
    };
    let is_empty = |column: usize| filled(column).next().is_none();
    let width = rows
        .iter()
        .map(|row| row.cells.len())
        .fold(headings.len(), usize::max);
    let first = (0..width)
        .find(|column| !is_empty(*column))
        .unwrap_or(width);
    let beside = (first + 2..width).find(|&column| {
        is_empty(column - 1)
            && filled(column)
                .take(LABELS_JUDGED)
                .any(|cell| is_summary_label(cell))
    });
    if let Some(column) = beside {
        account.notes.push(format!(
            "a summary from column {} on is left out",
            column + 1
        ));
        headings.truncate(column - 1);
        rows.iter_mut()
            .for_each(|row| row.cells.truncate(column - 1));
        rows.retain(|row| !row.label().is_empty());
    }
}
