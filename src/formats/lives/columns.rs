//! What a column of a table of lives says about itself, by its heading and its cells.

use super::cell::Scale;
use super::options::LivesOptions;
use super::unit;
use crate::Result;
use crate::formats::table::{Heading, Table};
use crate::formats::vocabulary::Topic;
use crate::measurement::physical_unit::{Kind, StatedUnit};

/// The columns that name a configuration, in the file's order.
pub fn configurations(table: &Table) -> Vec<usize> {
    table.headed(|heading| heading.is(Topic::Configuration))
}

/// Headed "Component" or "Component ID", but not "Component height".
pub fn component(table: &Table) -> Result<Option<usize>> {
    Ok(table.find(Topic::Component)?.filter(|column| {
        let heading = table.heading(*column);
        heading.is(Topic::Component)
            || heading
                .phrase
                .without(&[Topic::Identity])
                .is(Topic::Component)
    }))
}

/// The columns that the user has not set aside.
pub fn not_ignored(table: &Table, options: &LivesOptions) -> Result<Vec<usize>> {
    let ignored = table.all_named(&options.ignore)?;
    Ok(table
        .indices()
        .filter(|column| !ignored.contains(column))
        .collect())
}

/// "Drop height (mm)" and "Cycle time" name none.
pub fn names_lives(heading: &Heading) -> bool {
    let is_other_unit = |unit: &StatedUnit| {
        unit.kind().is_some() && unit.spelling.len() > 1 && !unit.is(&unit::KINDS)
    };
    let has_other_unit =
        heading.is_unit_explicit && heading.unit.as_ref().is_some_and(is_other_unit);
    let is_other = heading
        .phrase
        .mentions_any(&[Topic::Factor, Topic::Date, Topic::LastPassed]);
    heading.mentions(Topic::Life) && !has_other_unit && (heading.is(Topic::Life) || !is_other)
}

/// Any life, or figures that are no dates.
pub fn holds_lives(table: &Table, column: usize) -> bool {
    let is_undated = |cell: &str| !cell.contains(['/', '-']);
    table
        .cells(column)
        .any(|cell| Scale::PLAIN.life(cell).is_ok())
        || (table.holds_numbers(column) && table.filled(column).any(is_undated))
}

pub fn counts_parts(table: &Table, column: usize) -> bool {
    let heading = table.heading(column);
    let words = &heading.phrase;
    let is_number_of = words.words().len() > 1
        && words.mentions(Topic::NumberOf)
        && words.has_only(&[Topic::NumberOf, Topic::Parts]);
    let is_count = heading.is(Topic::Count) || words.without(&[Topic::Parts]).is(Topic::Count);
    // "N" may head the rows' numbers too.
    let is_index = heading.name.len() == 1 && numbers_rows(table, column);
    (is_count || is_number_of)
        && !is_index
        && !heading.has_unit(&[Kind::Frequency])
        && table.holds_numbers(column)
}

/// Whether a column only names or numbers the rows, or has a heading with another meaning.
pub fn is_bookkeeping(table: &Table, column: usize) -> bool {
    const TOPICS: [Topic; 4] = [
        Topic::Identity,
        Topic::Weight,
        Topic::Remark,
        Topic::Component,
    ];
    let heading = table.heading(column);
    let names_parts = heading.mentions(Topic::Identity)
        && heading.phrase.has_only(&[Topic::Identity, Topic::NumberOf]);
    names_parts
        || TOPICS.iter().any(|topic| heading.is(*topic))
        || heading.mentions(Topic::Date)
        || numbers_rows(table, column)
}

/// As "Mean" does, beside a column for each board.
pub fn sums_up(heading: &Heading) -> bool {
    heading.is(Topic::Summary)
        || (heading.is(Topic::Statistic)
            && !heading.name.contains(char::is_numeric)
            && heading.name.len() > 1
            && !heading.is(Topic::FailedCount))
}

/// "Weight" may head counts, and so may a "No." whose numbers are in no order.
pub fn is_doubtful_bookkeeping(table: &Table, column: usize) -> bool {
    let heading = table.heading(column);
    let numbers: Vec<f64> = table
        .cells(column)
        .filter_map(|cell| cell.number().ok())
        .collect();
    let mut sorted = numbers.clone();
    sorted.sort_by(f64::total_cmp);
    let is_shuffled = sorted.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    let are_serial = numbers.is_sorted_by(|a, b| a < b) || is_shuffled;
    heading.is(Topic::Weight) || (heading.is(Topic::NumberOf) && !are_serial)
}

fn numbers_rows(table: &Table, column: usize) -> bool {
    let counts_from = |first: usize| {
        (first..)
            .zip(table.cells(column))
            .all(|(number, cell)| cell.text == number.to_string())
    };
    table.columns.len() > 1
        && (column == 0 || table.rows.len() > 3)
        && (counts_from(0) || counts_from(1))
}
