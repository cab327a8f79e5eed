//! Works out what stands between a text's cells.

use super::cells::remark;
use super::figure::is_figure;
use super::heading::Heading;
use super::number::Marks;
use crate::measurement::Separator::{self, Bar, Comma, Semicolon, Space, Tab};

/// In order of preference. Unlike a comma or a space, none of these is part of a number.
pub const PLAIN: [Separator; 3] = [Tab, Semicolon, Bar];
/// A comma and a space are judged by the last of the lines, which are data.
const LINES_JUDGED: usize = 200;

pub fn detect(lines: &[&str]) -> Separator {
    let declared = lines
        .first()
        .and_then(|line| line.strip_prefix("sep=")?.bytes().next());
    let lines: Vec<&str> = lines
        .iter()
        .copied()
        .filter(|line| remark(line).is_none())
        .collect();
    let has_digit = |line: &&str| line.contains(char::is_numeric);
    let data: Vec<&str> = lines
        .iter()
        .copied()
        .rev()
        .filter(has_digit)
        .take(LINES_JUDGED)
        .collect();
    // A tab after a comma only lines up the columns.
    let count = |separator: Separator| {
        let parts = |line: &&&str| {
            separator.cells(line).nth(1).is_some()
                && !(separator == Tab && (line.contains(",\t") || line.contains(";\t")))
        };
        data.iter().filter(parts).count()
    };
    let most = [Tab, Semicolon, Bar, Comma]
        .map(count)
        .into_iter()
        .max()
        .unwrap_or(0);
    let is_usual =
        |separator: &Separator| 2 * count(*separator) > most && most >= data.len().min(2);
    let is_declared = |separator: &Separator| Some(separator.byte()) == declared;
    (PLAIN.into_iter().chain([Comma]).find(is_declared))
        .or_else(|| PLAIN.into_iter().find(is_usual))
        .unwrap_or_else(|| comma_space_or_none(&lines, &data))
}

/// Each is judged by how many lines it parts cleanly.
fn comma_space_or_none(lines: &[&str], data: &[&str]) -> Separator {
    let clean = |separator| {
        data.iter()
            .filter(|line| parts_cleanly(separator, line))
            .count()
    };
    let [comma, space, none] = [Comma, Space, Separator::None].map(clean);
    let heading = lines
        .iter()
        .rev()
        .skip_while(|line| !is_figure(line))
        .find(|line| !is_figure(line));
    let has_commas = comma > 0 && comma >= space && 2 * comma > none;
    if has_commas && (comma > none || !has_decimal_commas(heading, data)) {
        return Comma;
    }
    // "57 120" is two numbers under "U8 U9", and one under "Cycles to failure".
    let is_one_heading = heading
        .is_some_and(|heading| !heading.trim().contains(' ') || Heading::new(heading).is_known());
    if space > none || (space > 0 && space == none && !is_one_heading) {
        Space
    } else {
        Separator::None
    }
}

/// Into cells with a figure among them, of which none looks like several.
fn parts_cleanly(separator: Separator, line: &str) -> bool {
    let is_number = |cell: &str| Marks::Either.parse(cell).is_ok();
    let is_unparted = |cell: &str| {
        let are_numbers = cell.contains(' ') && cell.split_whitespace().all(is_number);
        !is_number(cell) && (are_numbers || (separator != Comma && cell.contains(',')))
    };
    let cells: Vec<_> = separator.cells(line).collect();
    (cells.len() > 1 || separator == Separator::None)
        && cells.iter().any(|cell| is_figure(cell))
        && !cells.iter().any(|cell| is_unparted(cell))
}

/// One column with decimal commas looks like two of whole numbers. `data` runs upward.
fn has_decimal_commas(heading: Option<&&str>, data: &[&str]) -> bool {
    let parts: Vec<_> = data
        .iter()
        .filter_map(|line| line.trim().split_once(','))
        .collect();
    let has_fractions = parts
        .iter()
        .any(|(_, rest)| rest.len() > 1 && rest.starts_with('0'));
    let counts_up =
        parts.len() > 20 && parts.is_sorted_by(|a, b| a.0.parse::<i64>().ok() > b.0.parse().ok());
    heading.map_or(has_fractions, |heading| {
        !heading.contains(',') && !counts_up
    })
}
