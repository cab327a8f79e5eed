//! A small table as a person or a spreadsheet saves it: any separator, decimal commas, a title,
//! empty rows.

mod grid;
mod number;
mod units;

use std::fmt::Display;

use number::Marks;

use super::text::{decode, read_bytes};
use super::workbook;
use crate::{Error, Input, Result};

const MAX_BYTES: u64 = 10_000_000;
/// First cells of the rows that people add below their data.
const SUMMARIES: [&str; 8] = [
    "total", "totals", "sum", "mean", "average", "median", "stdev", "stddev",
];

#[derive(Clone, Debug)]
pub struct Table {
    /// Empty strings if the file has no header.
    pub header: Vec<String>,
    units: Vec<String>,
    /// What the titles give after labels such as `Y units:`. They do not say of which column.
    pub title_units: Vec<String>,
    separator: Option<char>,
    /// As wide as the header.
    pub rows: Vec<Row>,
    /// For each column.
    marks: Vec<Marks>,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
}

/// Reads text or a workbook and interprets it. `is_known` recognises the [`key`] of a column that
/// the caller expects, which tells the header from a title.
pub fn read<T>(
    input: &Input,
    is_known: fn(&str) -> bool,
    interpret: impl FnOnce(&Table) -> Result<T>,
) -> Result<T> {
    let bytes = read_bytes(input, MAX_BYTES)?;
    let table = text_of(bytes).and_then(|text| Table::parse(&text, is_known));
    table
        .and_then(|table| interpret(&table))
        .map_err(|error| error.in_file(input))
}

fn text_of(bytes: Vec<u8>) -> Result<String> {
    if !workbook::recognises(&bytes) {
        return decode(bytes);
    }
    match <[_; 1]>::try_from(workbook::read_sheets(&bytes)?) {
        Ok([sheet]) => Ok(sheet.text),
        Err(sheets) => {
            let problem = format!(
                "the workbook has {} sheets with content, not one",
                sheets.len()
            );
            Err(Error::input(
                "",
                problem,
                "save the sheet with the table by itself, or as CSV",
            ))
        }
    }
}

/// A heading without case, spaces or punctuation: "SEND [mJ/mm³]" and "send_mj_mm3" are the same.
pub fn key(heading: &str) -> String {
    heading
        .replace('³', "3")
        .chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The [`key`] of a heading without the unit or remark that follows it in brackets.
pub fn bare_key(heading: &str) -> String {
    key(heading.split(['(', '[']).next().unwrap_or_default())
}

impl Table {
    pub fn parse(text: &str, is_known: fn(&str) -> bool) -> Result<Self> {
        let grid::Grid {
            separator,
            titles,
            header,
            units,
            rows,
        } = grid::split(text, is_known)?;
        let marks = Marks::of_columns(&rows, header.len(), separator);
        let title_units = titles.iter().flat_map(units::in_title).collect();
        let table = Self {
            header,
            units,
            title_units,
            separator,
            rows,
            marks,
        };
        for row in &table.rows {
            if let Some(first) = row.cells.iter().find(|cell| !cell.is_empty())
                && SUMMARIES.contains(&key(first).as_str())
            {
                let problem =
                    format!("the row \"{first}\" sums up the others, and would be read as data");
                return Err(Error::input(
                    format!("line {}", row.line),
                    problem,
                    "delete the row",
                ));
            }
        }
        Ok(table)
    }

    /// Treats a unit that follows every number of a column, as in `25 °C`, as if a row of units
    /// gave it.
    pub fn with_bare_numbers(&self) -> Self {
        let mut table = self.clone();
        let columns = self.header.len();
        table.units.resize(columns, String::new());
        for column in 0..columns {
            if let Some(unit) = units::take_from_cells(&mut table.rows, column) {
                table.units[column] = unit;
            }
        }
        Self {
            marks: Marks::of_columns(&table.rows, columns, self.separator),
            ..table
        }
    }

    /// The column that has one of these keys; the earliest in the list if there are several.
    pub fn find(&self, keys: &[&str]) -> Result<Option<usize>> {
        for wanted in keys {
            let is_wanted = |column: &usize| {
                [key, bare_key]
                    .iter()
                    .any(|key| key(&self.header[*column]) == *wanted)
            };
            match (0..self.header.len()).filter(is_wanted).collect::<Vec<_>>()[..] {
                [] => {}
                [column] => return Ok(Some(column)),
                [first, second, ..] => {
                    let problem = format!(
                        "columns {} and {} are both \"{}\"",
                        first + 1,
                        second + 1,
                        self.header[first]
                    );
                    return Err(Error::input("header", problem, "rename or delete one"));
                }
            }
        }
        Ok(None)
    }

    /// With whatever a row of units says of the column, in brackets.
    pub fn heading_with_unit(&self, column: usize) -> String {
        let is_repeated = |unit: &str| self.header[column].ends_with(&format!("({unit})"));
        match self
            .units
            .get(column)
            .filter(|unit| !key(unit).is_empty() && !is_repeated(unit))
        {
            Some(unit) => format!("{} ({unit})", self.header[column]),
            None => self.header[column].clone(),
        }
    }

    /// The column that a user names, by its heading or its number from 1.
    pub fn named(&self, name: &str) -> Result<usize> {
        let by_number = name
            .parse()
            .ok()
            .filter(|number| (1..=self.header.len()).contains(number));
        let found = match self.header.iter().position(|heading| heading == name) {
            None => self
                .find(&[&key(name)])?
                .or(by_number.map(|number: usize| number - 1)),
            exact => exact,
        };
        found.ok_or_else(|| self.lacks(name, "name one of the columns that it has"))
    }

    pub fn lacks(&self, column: &str, remedy: impl Display) -> Error {
        let mut headings: Vec<_> = self
            .header
            .iter()
            .filter(|heading| !heading.is_empty())
            .cloned()
            .collect();
        headings.truncate(20);
        let found = if headings.is_empty() {
            "no header".into()
        } else {
            headings.join(", ")
        };
        Error::input(
            "header",
            format!("there is no column {column}; the file has {found}"),
            remedy,
        )
    }

    /// The cells of a column that are not empty.
    pub fn filled(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows
            .iter()
            .map(move |row| row.cells[column].as_str())
            .filter(|cell| !cell.is_empty())
    }

    /// Whether most of a column's filled cells look like numbers.
    pub fn holds_numbers(&self, column: usize) -> bool {
        2 * self
            .filled(column)
            .filter(|cell| grid::is_figure(cell))
            .count()
            > self.filled(column).count()
    }

    pub fn cell<'a>(&'a self, row: &'a Row, column: usize) -> Cell<'a> {
        Cell {
            text: &row.cells[column],
            line: row.line,
            column,
            table: self,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub text: &'a str,
    line: u64,
    column: usize,
    table: &'a Table,
}

impl Cell<'_> {
    pub fn number(&self) -> Result<f64> {
        self.number_in(self.text)
    }

    /// A part of the cell, such as what follows a `>`.
    pub fn number_in(&self, part: &str) -> Result<f64> {
        self.table.marks[self.column]
            .parse(part)
            .map_err(|fault| match fault {
                number::Fault::NotANumber if self.text.is_empty() => {
                    self.error("the cell is empty", "fill it or delete the row")
                }
                number::Fault::NotANumber => self.error(
                    format!("\"{}\" is not a number", self.excerpt()),
                    "correct the cell",
                ),
                number::Fault::Ambiguous => self.error(
                    format!(
                        "the mark in \"{}\" may be a decimal mark or may separate thousands",
                        self.excerpt()
                    ),
                    "save the numbers without thousands separators, or with another number of \
                     decimals",
                ),
            })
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
        let column = match self.table.header[self.column].as_str() {
            "" => (self.column + 1).to_string(),
            heading => heading.to_owned(),
        };
        Error::input(
            format!("line {}, column {column}", self.line),
            problem,
            remedy,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Table> {
        Table::parse(text, |key| key == "n63")
    }

    fn lives(text: &str) -> Result<Vec<f64>> {
        let table = parse(text)?;
        let column = table.named("n63")?;
        table
            .rows
            .iter()
            .map(|row| table.cell(row, column).number())
            .collect()
    }

    #[test]
    fn a_table_reads_the_same_however_it_is_laid_out() {
        for text in [
            "part,n63\nU8,43.1\nU9,1058\n",
            "Drop test, June, lab 2\nby hand, unchecked, final\n\nPart;N63 \
             (drops)\n;\nU8;43,1\nU9;1.058\n;\n",
            "sep=;\nlab;date;remark\npart;N_63\n[-];[drops]\nU8;43.1\npart;N_63\nU9;1 058",
            "# a remark, with commas\n\tpart\tn63\t\n\tU8\t 43,1 \t\n\tU9\t1058\t\n",
            "part , n63\n\"U8, left\", \"43.1\"\nU9,\"1,058\"\n",
            "```\npart,n63\n,drops\nU8,43.1\nU9,1058\n```\n",
            "part   n63\nU8    43.1\nU9  1.058e3\n",
            "| part | n63 |\n|---|---|\n| U8 | 43.1 |\n| U9 | 1058 |\n",
            "Lives\nn63\n43,1\n1058\n",
        ] {
            assert_eq!(lives(text).unwrap(), [43.1, 1058.0], "{text}");
        }
    }

    #[test]
    fn what_could_be_misread_is_refused_with_its_place() {
        for (text, message) in [
            (
                "part;n63\nU8;1.058\nU9;900\n",
                "line 2, column n63: the mark",
            ),
            ("part,n63\n\nU8,\"1,058\"\n", "line 3, column n63: the mark"),
            (
                "part,n63\nU8,43,1\nU9,58\n",
                "line 2: the row has more cells",
            ),
            ("part,n63\nU8,43\nMean,43\n", "line 3: the row \"Mean\""),
            (
                "part,n63\nU8,43\nU9,inf\n",
                "line 3, column n63: \"inf\" is not",
            ),
            ("N63,n_63,x\n1,2,3\n", "header: columns 1 and 2"),
            ("part,n63\n\"U8,43\nU9,58\n", "line 2: a quotation mark"),
            (
                "part,n63\nU8,43\nEND\n",
                "line 3, column n63: the cell is empty",
            ),
            ("part,n63\n", "no rows"),
        ] {
            let error = lives(text).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
