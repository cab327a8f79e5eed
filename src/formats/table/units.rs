//! Units that stand elsewhere than in a heading: in a title, or after each number.

use super::{Row, key};

const LABELS: [&str; 4] = ["unit", "units", "einheit", "einheiten"];

/// What follows each label such as `Y units:` in a title.
pub(super) fn in_title(title: &Row) -> Vec<String> {
    let text = title.cells.join(" ").replace([':', '='], " ");
    let words: Vec<_> = text.split_whitespace().collect();
    words
        .split(|word| is_label(word))
        .skip(1)
        .map(|unit| unit.join(" "))
        .collect()
}

pub(super) fn is_label(word: &str) -> bool {
    word.rsplit([' ', '_', '-'])
        .next()
        .is_some_and(|last| LABELS.contains(&key(last).as_str()))
}

/// If every number in the column is followed by the same unit, takes it off them and returns it.
pub(super) fn take_from_cells(rows: &mut [Row], column: usize) -> Option<String> {
    let mut units = rows
        .iter()
        .filter_map(|row| number_and_rest(&row.cells[column]))
        .map(|(_, unit)| unit);
    let is_unit = |text: &&str| {
        text.starts_with(|c: char| c.is_alphabetic() || "°(".contains(c)) && !text.contains(':')
    };
    let unit = units
        .next()
        .filter(is_unit)
        .filter(|first| units.all(|other| other == *first))?
        .to_owned();
    for row in rows {
        if let Some((number, _)) = number_and_rest(&row.cells[column]) {
            row.cells[column] = number.to_owned();
        }
    }
    Some(unit)
}

fn number_and_rest(cell: &str) -> Option<(&str, &str)> {
    let is_numeric = |c: char| c.is_ascii_digit() || c.is_whitespace() || "+-−.,eE".contains(c);
    let number = cell
        .split(|c| !is_numeric(c))
        .next()?
        .trim_end_matches(|c: char| !c.is_ascii_digit());
    (!number.is_empty()).then(|| (number, cell[number.len()..].trim_start()))
}
