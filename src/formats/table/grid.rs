//! From text to cells: finding the separator and the header.

use super::{Row, bare_key, key, units};
use crate::{Error, Result};

const MAX_COLUMNS: usize = 2000;
const MAX_ROWS: usize = 200_000;
const MAX_CELLS: usize = 2_000_000;
/// The separator and the header are sought in this many lines.
const OPENING_LINES: usize = 200;
/// In order of preference: a comma may be a decimal mark, and a space part of a name.
const SEPARATORS: [char; 5] = ['\t', ';', '|', ',', ' '];

pub(super) struct Grid {
    /// `None` for a single column.
    pub separator: Option<char>,
    /// The rows above the header.
    pub titles: Vec<Row>,
    pub header: Vec<String>,
    /// The cells of a row of units, if there is one.
    pub units: Vec<String>,
    pub rows: Vec<Row>,
}

pub(super) fn split(text: &str, is_known: fn(&str) -> bool) -> Result<Grid> {
    let separator = separator_of(text, is_known);
    let mut rows = rows_of(text, separator)?;
    let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let mut titles: Vec<_> = rows
        .drain(..header_among(&rows, is_known).map_or(0, |index| index + 1))
        .collect();
    let mut header = titles
        .pop()
        .map_or_else(|| vec![String::new(); widest], |row| row.cells);
    // A first heading may carry the mark of a remark.
    if let Some(first) = header.first_mut().filter(|first| !key(first).is_empty()) {
        *first = first.trim_start_matches(['#', ' ']).to_owned();
    }
    let units = rows
        .iter()
        .find(|row| row.cells != header && gives_units(row, &header))
        .map(|row| row.cells.clone())
        .unwrap_or_default();
    rows.retain(|row| {
        row.cells != header && !is_remark(&row.cells[0]) && !gives_units(row, &header)
    });
    if rows.is_empty() {
        return Err(Error::input(
            "",
            "the file has no rows of data",
            "give a header, and below it a row for each entry",
        ));
    }
    if rows.len() * header.len() > MAX_CELLS {
        return Err(too_large());
    }
    for row in &mut rows {
        if row.cells.len() > header.len() {
            let remedy = "give every column a heading; with decimal commas, separate the cells by \
                          semicolons";
            return Err(Error::input(
                format!("line {}", row.line),
                "the row has more cells than the header",
                remedy,
            ));
        }
        row.cells.resize(header.len(), String::new());
    }
    Ok(Grid {
        separator,
        titles,
        header,
        units,
        rows,
    })
}

/// `# a remark`, or the fence around pasted text. `#3` names a board, and `#N/A` is a spreadsheet's
/// error.
fn is_remark(text: &str) -> bool {
    text.starts_with("```")
        || text
            .strip_prefix('#')
            .is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '#']))
}

/// Whether each cell is in brackets, a unit of life, or the unit that ends its heading; or else
/// whether the row holds a unit of frequency or temperature, and no number.
fn gives_units(row: &Row, header: &[String]) -> bool {
    let is_unit = |(cell, heading): (&String, &String)| {
        let unit = key(cell);
        let is_word = ["", "drops", "cycles", "h", "hours", "1s"].contains(&unit.as_str())
            || key(heading).ends_with(&unit);
        cell.starts_with(['[', '(']) || (is_word && !is_figure(cell))
    };
    let has_physical_units = row.cells.iter().any(|cell| is_physical(cell))
        && !row.cells.iter().any(|cell| is_figure(cell));
    row.cells.len() <= header.len()
        && (has_physical_units || row.cells.iter().zip(header).all(is_unit))
}

fn is_physical(cell: &str) -> bool {
    ["hz", "khz", "°c", "degc", "°f", "degf"].contains(&cell.to_lowercase().as_str())
}

/// A number, a range of them or a bound.
pub(super) fn is_figure(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
        && !cell.contains(|c: char| c.is_alphabetic() && !"eE".contains(c))
        && !cell.starts_with(char::is_alphabetic)
}

fn separator_of(text: &str, is_known: fn(&str) -> bool) -> Option<char> {
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    let lines: Vec<_> = lines
        .filter(|line| !is_remark(line))
        .take(OPENING_LINES)
        .collect();
    if let Some(declared) = lines
        .first()
        .and_then(|line| line.strip_prefix("sep=")?.chars().next())
    {
        return Some(declared).filter(char::is_ascii);
    }
    // Below a lone heading, commas and spaces belong to the numbers.
    let opening = lines.iter().take_while(|line| !is_figure(line)).count();
    let is_lone = |line: &str| {
        !line.contains(&SEPARATORS[..4]) && (is_known(&bare_key(line)) || !line.contains(' '))
    };
    let is_one_column = |line: &&str| is_figure(line) && !line.contains(&SEPARATORS[..3]);
    if (1..lines.len()).contains(&opening)
        && is_lone(lines[opening - 1].trim())
        && lines[opening..].iter().all(is_one_column)
    {
        return None;
    }
    let holds = |line: &str, separator: char| {
        let line = if separator == ' ' {
            line.trim_matches([' ', '>', '<', '+'])
        } else {
            line
        };
        line.split('"')
            .step_by(2)
            .any(|unquoted| unquoted.contains(separator))
    };
    let count = |separator: char| lines.iter().filter(|line| holds(line, separator)).count();
    let most = SEPARATORS.map(count).into_iter().max().unwrap_or(0);
    SEPARATORS
        .into_iter()
        .find(|separator| 2 * count(*separator) > most && most >= lines.len().min(2))
}

/// The rows that hold anything, without the empty cells at their ends.
fn rows_of(text: &str, separator: Option<char>) -> Result<Vec<Row>> {
    let (mut rows, mut cell_count) = (Vec::new(), 0);
    let mut lines = (1..).zip(text.lines());
    while let Some((line, start)) = lines.next() {
        let mut cells = Cells {
            separator,
            ..Cells::default()
        };
        cells.read(start)?;
        while cells.is_quoted && !is_remark(start) {
            let unclosed = || {
                Error::input(
                    format!("line {line}"),
                    "a quotation mark is never closed",
                    "close or remove it",
                )
            };
            cells.current.push(' ');
            cells.read(lines.next().ok_or_else(unclosed)?.1)?;
        }
        let cells = cells.finish();
        cell_count += cells.len();
        if rows.len() > MAX_ROWS || cell_count > MAX_CELLS {
            return Err(too_large());
        }
        let is_rule = |cell: &String| cell.chars().all(|c| "-=:".contains(c));
        if !cells.iter().all(is_rule) {
            rows.push(Row { line, cells });
        }
    }
    Ok(rows)
}

/// Splits one row. Unlike a strict CSV reader it allows spaces before a quotation mark, and runs of
/// spaces as one separator, because people type these files.
#[derive(Default)]
struct Cells {
    separator: Option<char>,
    done: Vec<String>,
    current: String,
    has_content: bool,
    is_quoted: bool,
}

impl Cells {
    fn read(&mut self, line: &str) -> Result<()> {
        let mut characters = line.chars().peekable();
        while let Some(character) = characters.next() {
            match character {
                '"' if self.is_quoted && characters.next_if_eq(&'"').is_some() => {
                    self.current.push('"')
                }
                '"' if self.is_quoted || !self.has_content => {
                    (self.is_quoted, self.has_content) = (!self.is_quoted, true)
                }
                ' ' if !self.has_content => {}
                _ if !self.is_quoted && Some(character) == self.separator => self.end_cell(),
                '\u{200b}' | '\u{feff}' => {}
                _ => {
                    self.current.push(character);
                    self.has_content = true;
                }
            }
            if self.done.len() > MAX_COLUMNS {
                return Err(too_large());
            }
        }
        Ok(())
    }

    fn end_cell(&mut self) {
        self.done
            .push(self.current.trim().replace(char::is_control, " "));
        self.current.clear();
        self.has_content = false;
    }

    fn finish(mut self) -> Vec<String> {
        self.end_cell();
        while self.done.pop_if(|cell| cell.is_empty()).is_some() {}
        self.done
    }
}

/// The row of words with the most known headings, and then the most cells. A single column takes
/// the last title.
fn header_among(rows: &[Row], is_known: fn(&str) -> bool) -> Option<usize> {
    let known = |row: &Row| {
        row.cells
            .iter()
            .filter(|cell| is_known(&bare_key(cell)))
            .count()
    };
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let has_figure = |row: &Row| row.cells.iter().any(|cell| is_figure(cell));
    let first_figure = rows.iter().position(has_figure).unwrap_or(rows.len());
    let is_setting = |row: &Row| matches!(&row.cells[..], [label, unit] if units::is_label(label) && is_physical(unit));
    let candidates = rows
        .iter()
        .enumerate()
        .take(OPENING_LINES)
        .filter(|(_, row)| !has_figure(row) && !is_setting(row));
    // Below data, only a row that names a known column or is wider than all above it can be the
    // header.
    let is_widest = |index: usize| {
        rows[..index]
            .iter()
            .all(|above| filled(above) < filled(&rows[index]))
    };
    let candidates = candidates
        .filter(|(index, row)| *index < first_figure || known(row) > 0 || is_widest(*index));
    let merit = |(index, row): &(usize, &Row)| {
        let place = if filled(row) == 1 && *index < first_figure {
            *index as isize
        } else {
            -(*index as isize)
        };
        (filled(row) > 1, known(row), filled(row), place)
    };
    candidates.max_by_key(merit).map(|(index, _)| index)
}

fn too_large() -> Error {
    let problem = format!(
        "the table is past the limit of {MAX_ROWS} rows, {MAX_COLUMNS} columns or {MAX_CELLS} \
         cells"
    );
    Error::input(
        "",
        problem,
        "check that it is the right file; a count column can stand for many like rows",
    )
}
