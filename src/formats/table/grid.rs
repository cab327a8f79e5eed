//! A table's cells and columns, as they stand in a text.

use std::fmt::Display;
use std::ops::Range;

use super::cells::{is_open, lines, remark};
use super::column::{Cell, Column};
use super::figure::is_figure;
use super::heading::Heading;
use super::layout::{Layout, Row};
use super::titles::Titles;
use super::{margins, separator};
use crate::formats::vocabulary::Topic;
use crate::measurement::physical_unit::{Kind, StatedUnit};
use crate::measurement::{Account, FileOptions, Separator};
use crate::{Error, Result};

const MAX_COLUMNS: usize = 2000;
const MAX_ROWS: usize = 200_000;
const MAX_CELLS: usize = 2_000_000;
/// The table must begin well within these lines and bytes.
const OPENING_LINES: usize = 2000;
pub const OPENING_BYTES: usize = 1_000_000;
/// Settings beside a trace stand in its first rows.
const ROWS_BESIDE: usize = 40;

#[derive(Clone, Debug)]
pub struct Table {
    pub columns: Vec<Column>,
    /// As wide as the columns.
    pub rows: Vec<Row>,
    pub titles: Titles,
    pub separator: Separator,
    /// What has been left out so far.
    pub account: Account,
}

/// The start of a text, and where the table lies in it.
pub struct Opening<'a> {
    pub texts: Vec<&'a str>,
    pub rows: Vec<Row>,
    pub layout: Layout,
    separator: Separator,
}

/// The numbered lines that the options include, without those that only rule off others.
fn content<'a>(text: &'a str, options: &FileOptions) -> impl Iterator<Item = (usize, &'a str)> {
    let is_rule =
        |line: &str| line.len() > 2 && line.chars().all(|sign| "-=:|+_ \t,;".contains(sign));
    lines(text).filter(move |(number, line)| options.includes(*number) && !is_rule(line))
}

fn split((line, text): (usize, &str), separator: Separator) -> Row {
    let cells = separator
        .cells(remark(text).unwrap_or(text))
        .take(MAX_COLUMNS + 1);
    let mut cells: Vec<_> = cells
        .map(|cell| cell.replace(char::is_control, " "))
        .collect();
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0) + 1);
    Row {
        line,
        cells,
        is_remark: remark(text).is_some(),
    }
}

impl<'a> Opening<'a> {
    pub fn of(text: &'a str, options: &FileOptions) -> Result<Self> {
        let mut bytes = 0;
        let fits = |(_, line): &(usize, &str)| {
            bytes += line.len();
            bytes <= OPENING_BYTES
        };
        let numbered: Vec<_> = content(text, options)
            .take(OPENING_LINES)
            .take_while(fits)
            .collect();
        let texts: Vec<_> = numbered.iter().map(|(_, line)| *line).collect();
        let separator = options
            .separator
            .unwrap_or_else(|| separator::detect(&texts));
        let rows: Vec<_> = numbered
            .into_iter()
            .map(|line| split(line, separator))
            .collect();
        check_size(
            rows.len(),
            rows.iter().map(|row| row.cells.len()).max().unwrap_or(0),
            0,
        )?;
        let layout = Layout::find(&texts, &rows, separator).ok_or_else(|| {
            let remedy = "give a table with a row for each entry, or name what parts its cells with option `separator`";
            Error::input("", "no columns of numbers, and so no rows of data, are near the top of the file", remedy)
        })?;
        Ok(Self {
            texts,
            rows,
            layout,
            separator,
        })
    }

    /// The first rows of a trace, which is too long to be held as text.
    pub fn table(&self, options: &FileOptions) -> Table {
        let first = self.layout.first_data;
        let beside = (first..self.rows.len()).take(ROWS_BESIDE);
        self.with_rows(
            self.layout.headings.clone(),
            self.rows[first..].to_vec(),
            (0..first).chain(beside),
            options,
            Account::default(),
        )
    }

    fn with_rows(
        &self,
        mut headings: Vec<Heading>,
        mut rows: Vec<Row>,
        titles: impl Iterator<Item = usize>,
        options: &FileOptions,
        mut account: Account,
    ) -> Table {
        let width = rows
            .iter()
            .map(|row| row.cells.len())
            .fold(headings.len(), usize::max);
        headings.resize(width, Heading::default());
        rows.iter_mut()
            .for_each(|row| row.cells.resize(width, String::new()));
        account.warnings.extend(self.layout.rival.map(|row| format!("a smaller table from line {} on is not read; option `first_line` and option `last_line` choose one", self.rows[row].line)));
        Table {
            columns: Column::all(headings, &rows, self.separator, options.decimal),
            titles: Titles::new(titles.map(|row| self.texts[row]), self.separator),
            separator: self.separator,
            rows,
            account,
        }
    }
}

fn check_size(rows: usize, columns: usize, cells: usize) -> Result<()> {
    if rows <= MAX_ROWS && columns <= MAX_COLUMNS && cells <= MAX_CELLS {
        return Ok(());
    }
    let problem = format!(
        "the table is past the limit of {MAX_ROWS} rows, {MAX_COLUMNS} columns or {MAX_CELLS} cells"
    );
    Err(Error::input(
        "",
        problem,
        "check that it is the right file; a count column can stand for many like rows",
    ))
}

/// Gives each number the unit that a column "Unit" has for it.
fn join_units(headings: &[Heading], rows: &mut [Row]) {
    let cell = |row: &Row, column: usize| row.cells.get(column).cloned().unwrap_or_default();
    let holds_units = |column: &usize| {
        headings[*column].is(Topic::Unit)
            && rows
                .iter()
                .all(|row| StatedUnit::new(&cell(row, *column)).kind().is_some())
    };
    let Some(units) = (0..headings.len()).find(holds_units) else {
        return;
    };
    let numeric = (0..units)
        .rev()
        .chain(units..headings.len())
        .filter(|column| rows.iter().any(|row| is_figure(&cell(row, *column))));
    if let Some(values) = numeric.min_by_key(|column| {
        ![Topic::CharacteristicLife, Topic::Life, Topic::Temperature]
            .iter()
            .any(|topic| {
                headings[*column].mentions(*topic) && !headings[*column].mentions(Topic::Date)
            })
    }) {
        for row in rows.iter_mut().filter(|row| row.cells.len() > values) {
            let unit = std::mem::take(&mut row.cells[units]);
            row.cells[values] += &format!(" {unit}");
        }
    }
}

impl Table {
    /// All rows of a text, without its titles, notes and summaries.
    pub fn parse(text: &str, options: &FileOptions) -> Result<Self> {
        let opening = Opening::of(text, options)?;
        let Layout {
            header, headings, ..
        } = &opening.layout;
        let is_repeated = |row: &Row| {
            opening.rows[header.clone()]
                .iter()
                .any(|above| above.cells == row.cells)
        };
        let (mut rows, mut width, mut headings) = (Vec::new(), 0, headings.clone());
        for (line, text) in content(text, options).skip(header.end) {
            if is_open(text) {
                return Err(Error::input(
                    format!("line {line}"),
                    "a quotation mark is never closed",
                    "close or remove it",
                ));
            }
            let row = split((line, text), opening.separator);
            width = row.cells.len().max(width).max(headings.len());
            rows.extend((!is_repeated(&row)).then_some(row));
            check_size(rows.len(), width, rows.len() * width)?;
        }
        let mut account = Account::default();
        margins::trim_columns(&mut headings, &mut rows, &mut account);
        margins::trim_rows(&mut rows, width, options.last_line.is_some(), &mut account)?;
        if rows.is_empty() {
            return Err(Error::input(
                "",
                "the file has no rows of data",
                "give a header, and below it a row for each entry",
            ));
        }
        if let Some(row) = rows
            .iter()
            .find(|row| !headings.is_empty() && row.cells.len() > headings.len())
        {
            let remedy = "give every column a heading; with decimal commas, separate the cells by semicolons";
            return Err(Error::input(
                format!("line {}", row.line),
                "the row has more cells than the header",
                remedy,
            ));
        }
        join_units(&headings, &mut rows);
        Ok(opening.with_rows(headings, rows, 0..header.start, options, account))
    }

    pub fn indices(&self) -> Range<usize> {
        0..self.columns.len()
    }

    pub fn heading(&self, column: usize) -> &Heading {
        &self.columns[column].heading
    }

    /// The columns whose headings pass a test.
    pub fn headed(&self, test: impl Fn(&Heading) -> bool) -> Vec<usize> {
        self.indices()
            .filter(|column| test(self.heading(*column)))
            .collect()
    }

    /// The column whose heading is a word of this topic, or else the only one that mentions it.
    pub fn find(&self, topic: Topic) -> Result<Option<usize>> {
        let mut exact = self.headed(|heading| heading.is(topic));
        exact.sort_by_key(|column| self.heading(*column).phrase.rank(topic));
        exact.truncate(
            exact
                .iter()
                .take_while(|column| {
                    self.heading(**column)
                        .answers_to(&self.heading(exact[0]).name)
                })
                .count(),
        );
        let mentioning = self.headed(|heading| heading.mentions(topic));
        Ok(self
            .only(&exact)?
            .or((mentioning.len() == 1).then(|| mentioning[0])))
    }

    fn only(&self, columns: &[usize]) -> Result<Option<usize>> {
        let [first, second, ..] = columns else {
            return Ok(columns.first().copied());
        };
        let problem = format!(
            "columns {} and {} are both \"{}\"",
            first + 1,
            second + 1,
            self.heading(*first).name
        );
        Err(Error::input("header", problem, "rename or delete one"))
    }

    /// The column that a user names, by its heading or its number from 1.
    pub fn named(&self, name: &str) -> Result<usize> {
        let exact = self.headed(|heading| heading.text == name);
        let found = self.only(&if exact.is_empty() {
            self.headed(|heading| heading.answers_to(name))
        } else {
            exact
        })?;
        let numbered = self.indices().find(|column| name.parse() == Ok(column + 1));
        found
            .or(numbered)
            .ok_or_else(|| self.lacks(name, "name one of the columns that it has"))
    }

    /// The same for an option that may be left out.
    pub fn named_if(&self, name: &Option<String>) -> Result<Option<usize>> {
        name.as_deref().map(|name| self.named(name)).transpose()
    }

    pub fn lacks(&self, column: &str, remedy: impl Display) -> Error {
        let headed = self.headed(|heading| !heading.text.is_empty());
        let headings: Vec<_> = headed
            .iter()
            .take(20)
            .map(|column| self.columns[*column].label())
            .collect();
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
        2 * self.filled(column).filter(|cell| is_figure(cell)).count() > self.filled(column).count()
    }

    pub fn cell<'a>(&'a self, row: &'a Row, column: usize) -> Cell<'a> {
        Cell {
            text: &row.cells[column],
            line: row.line,
            column: &self.columns[column],
        }
    }

    /// Notes what a column was taken for, and in which unit.
    pub fn note(&self, account: &mut Account, role: &str, column: usize, unit: Option<&str>) {
        account.uses(role, column + 1, &self.heading(column).text, unit);
    }

    /// The unit that the user gives; or else the heading's, or the titles'. It is of one of the
    /// `kinds`, and `None` if nothing states one. The `remedy` names the user's option.
    pub fn unit(
        &self,
        column: usize,
        given: Option<&str>,
        kinds: &[Kind],
        remedy: &str,
    ) -> Result<Option<StatedUnit>> {
        let refuse = |problem: String| {
            Err(Error::input(
                format!("column {}", self.columns[column].label()),
                problem,
                remedy,
            ))
        };
        let stated = given
            .map(StatedUnit::new)
            .or(self.heading(column).unit_if(kinds).cloned());
        match (stated, &self.titles.units(kinds)[..]) {
            (Some(unit), _) if !unit.is(kinds) => refuse(format!(
                "the unit \"{}\" is unknown, or is of another quantity",
                unit.spelling
            )),
            (None, [first, second, ..]) => refuse(format!(
                "the titles give both {} and {}, which does not settle its unit",
                first.spelling, second.spelling
            )),
            (stated, titled) => Ok(stated.or(titled.first().cloned())),
        }
    }
}
