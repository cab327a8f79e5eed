//! A table's columns and rows, and how its readers look them up.

use std::fmt::Display;
use std::ops::Range;

use super::cells::Row;
use super::column::{Cell, Column};
use super::figure::is_figure;
use super::heading::Heading;
use super::titles::Titles;
use crate::formats::vocabulary::Topic;
use crate::measurement::physical_unit::{Kind, StatedUnit};
use crate::measurement::{Account, Separator};
use crate::{Error, Result};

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

impl Table {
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

    pub fn has_heading(&self, test: impl Fn(&Heading) -> bool) -> bool {
        self.columns.iter().any(|column| test(&column.heading))
    }

    /// The column whose heading is a word of this topic, or else the only one that mentions it.
    pub fn find(&self, topic: Topic) -> Result<Option<usize>> {
        let mut exact = self.headed(|heading| heading.is(topic));
        let preferred = exact
            .iter()
            .map(|column| self.heading(*column))
            .min_by_key(|heading| heading.phrase.rank(topic));
        exact.retain(|column| {
            preferred.is_some_and(|best| self.heading(*column).answers_to(&best.name))
        });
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
        let mut columns = self.headed(|heading| heading.text == name);
        if columns.is_empty() {
            columns = self.headed(|heading| heading.answers_to(name));
        }
        let found = self.only(&columns)?;
        let numbered = self.indices().find(|column| name.parse() == Ok(column + 1));
        found
            .or(numbered)
            .ok_or_else(|| self.lacks(name, "name one of the columns that it has"))
    }

    /// The same for an option that may be left out.
    pub fn named_if(&self, name: &Option<String>) -> Result<Option<usize>> {
        name.as_deref().map(|name| self.named(name)).transpose()
    }

    pub fn all_named(&self, names: &[String]) -> Result<Vec<usize>> {
        names.iter().map(|name| self.named(name)).collect()
    }

    pub fn lacks(&self, column: &str, remedy: impl Display) -> Error {
        let headed = self.headed(|heading| !heading.text.is_empty());
        let headings: Vec<_> = headed
            .iter()
            .take(20)
            .map(|column| self.label(*column))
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

    /// How messages name a column.
    pub fn label(&self, column: usize) -> String {
        self.columns[column].label()
    }

    /// All cells of a column.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        self.rows.iter().map(move |row| self.cell(row, column))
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

    pub fn is_noted(&self, account: &Account, column: usize) -> bool {
        let number = self.columns[column].number;
        account.columns.iter().any(|used| used.column == number)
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
                format!("column {}", self.label(column)),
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
