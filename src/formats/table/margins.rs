//! Clears away what people write below and beside their data: remarks, notes and summaries.

use std::collections::HashMap;

use super::figure::is_figure;
use super::heading::Heading;
use super::layout::Row;
use crate::formats::vocabulary::{Phrase, Topic};
use crate::measurement::Account;
use crate::{Error, Result};

fn label(row: &Row) -> &str {
    row.cells
        .iter()
        .find(|cell| !cell.is_empty())
        .map_or("", String::as_str)
}

/// Keeps the rows of data. With `is_end_given`, the user has said that all are data.
pub fn trim_rows(
    rows: &mut Vec<Row>,
    width: usize,
    is_end_given: bool,
    account: &mut Account,
) -> Result<()> {
    let mut uses: HashMap<&str, usize> = HashMap::new();
    rows.iter()
        .for_each(|row| *uses.entry(label(row)).or_default() += 1);
    let sums_up = |row: &Row| {
        let words = Some(label(row))
            .filter(|label| !is_end_given && !is_figure(label))
            .map(Phrase::new);
        words.is_some_and(|words| {
            let is_short = words.words().len() == 1 && label(row).len() == 1;
            words.mentions(Topic::Summary)
                || (words.mentions(Topic::Statistic) && uses[label(row)] == 1 && !is_short)
        })
    };
    let mut is_margin: Vec<bool> = rows
        .iter()
        .map(|row| row.is_remark || sums_up(row))
        .collect();
    for last in (1..rows.len()).rev() {
        is_margin[last] |= is_note(&rows[last], width);
        if !is_margin[last] {
            break;
        }
    }
    // The last stretch, after a gap or from a summary on, may hold results under labels of its own.
    let starts_stretch = |row: &usize| {
        rows[*row].line > rows[row - 1].line + 1
            || (is_margin[*row]
                && !is_margin[row - 1]
                && !rows[*row].is_remark
                && row + 1 < rows.len()
                && !is_margin[rows.len() - 1])
    };
    if let Some(start) = (1..rows.len())
        .rfind(starts_stretch)
        .filter(|_| !is_end_given)
    {
        let (above, stretch) = (&rows[..start], &mut is_margin[start..]);
        let doubtful = stretch
            .iter()
            .position(|is_margin| !is_margin)
            .map(|row| &rows[start + row]);
        let is_numbered = |row: &Row| label(row).contains(char::is_numeric);
        let is_unlike = |row: &Row| {
            !is_numbered(row)
                && above.len() > 2
                && above
                    .iter()
                    .all(|row| is_numbered(row) && !is_figure(label(row)))
        };
        let summaries = rows[start..].iter().filter(|row| sums_up(row)).count();
        match doubtful {
            Some(row) if 2 * summaries >= stretch.len() => {
                account.warnings.push(format!("line {} is left out with the summary around it; option `last_line` says where the data end", row.line));
                stretch.fill(true);
            }
            Some(row) if is_unlike(row) => {
                let problem = format!(
                    "the row \"{}\" stands apart, and may be no data",
                    label(row)
                );
                return Err(Error::input(
                    format!("line {}", row.line),
                    problem,
                    "say where the data end, with option `last_line`",
                ));
            }
            _ => {}
        }
    }
    let mut is_margin = is_margin.into_iter();
    rows.extract_if(.., |_| is_margin.next() == Some(true))
        .for_each(|row| account.leaves_out(row.line));
    Ok(())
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
    let cells = |column: usize| {
        let heading = headings.get(column).map(|heading| heading.text.as_str());
        heading
            .into_iter()
            .chain(
                rows.iter()
                    .filter_map(move |row| Some(row.cells.get(column)?.as_str())),
            )
            .filter(|cell| !cell.is_empty())
    };
    let is_label = |cell: &str| {
        !is_figure(cell)
            && [Topic::Summary, Topic::Statistic]
                .iter()
                .any(|topic| Phrase::new(cell).mentions(*topic))
    };
    let width = rows
        .iter()
        .map(|row| row.cells.len())
        .fold(headings.len(), usize::max);
    let is_empty = |column: usize| cells(column).next().is_none();
    let beside = (2..width).find(|&column| {
        is_empty(column - 1)
            && (0..column).any(|before| !is_empty(before))
            && cells(column).take(20).any(is_label)
    });
    if let Some(column) = beside {
        account.notes.push(format!(
            "a summary from column {} on is left out",
            column + 1
        ));
        headings.truncate(column - 1);
        rows.iter_mut()
            .for_each(|row| row.cells.truncate(column - 1));
        rows.retain(|row| !label(row).is_empty());
    }
}
