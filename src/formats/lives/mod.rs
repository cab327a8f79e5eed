//! A lab's lives: one for each part, in long or wide columns, or an N63 for each component.

mod cell;
mod columns;
mod loads;
mod parts;
mod tested;

pub use loads::{read_loads, read_scored};
use serde::Deserialize;
pub use tested::read_tested;

use super::table::{self, Table};
use crate::life::{Evidence, MeasuredLives};
use crate::{Error, Input, Result};

/// How to read a table of lives, where its headings do not say.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LivesOptions {
    /// The column of lives, by heading or number.
    pub life: Option<String>,
    /// The column that tells failures from survivors.
    pub status: Option<String>,
    /// The status that means failure; any other means survival.
    pub failed: Option<String>,
    /// Which rows belong together.
    pub grouping: Grouping,
}

/// How the parts in a table of lives are sorted into groups.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Grouping {
    /// By every column that names a group, a component, a package or a fixture.
    #[default]
    Automatic,
    /// By these columns.
    Columns(Vec<String>),
    /// All parts are one group.
    Pooled,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lives {
    pub groups: Vec<MeasuredLives>,
    /// Of the one column of lives, which tells their unit.
    pub heading: Option<String>,
    pub warnings: Vec<String>,
}

/// Lives part by part.
pub fn read_parts(input: &Input, options: &LivesOptions) -> Result<Lives> {
    table::read(input, columns::is_known, |table| {
        if options.life.is_none() && table.find(columns::N63)?.is_some() {
            let problem = "the file holds N63 values, which are the results of Weibull fits";
            return Err(Error::input(
                "header",
                problem,
                "give each part's own life, or name their column with option `life`",
            ));
        }
        parts::read(table, options)
    })
}

/// The lives of the components of one tested configuration, in either form.
pub fn read_components(input: &Input, options: &LivesOptions) -> Result<Lives> {
    table::read(input, columns::is_known, |table| components(table, options))
}

fn components(table: &Table, options: &LivesOptions) -> Result<Lives> {
    if let (None, Some(n63)) = (&options.life, table.find(columns::N63)?) {
        return Ok(Lives {
            groups: distinct(characteristic_lives(table)?, table)?,
            heading: Some(table.heading_with_unit(n63)),
            warnings: Vec::new(),
        });
    }
    let mut options = options.clone();
    if let (Grouping::Automatic, Some(column)) =
        (&options.grouping, table.find(columns::COMPONENT)?)
    {
        refuse_mixed_configurations(table, column)?;
        options.grouping = Grouping::Columns(vec![table.header[column].clone()]);
    }
    parts::read(table, &options)
}

/// One entry for each row; a row without a component is named by its line.
fn characteristic_lives(table: &Table) -> Result<Vec<MeasuredLives>> {
    let n63 = table
        .find(columns::N63)?
        .ok_or_else(|| table.lacks("n63", "add the measured lives under that heading"))?;
    let name = table.find(columns::COMPONENT)?;
    let weight = table.find(columns::WEIGHT)?;
    let status = parts::Status::find(table, &LivesOptions::default())?;
    let entry = |row: &table::Row| {
        Ok(MeasuredLives {
            name: name.map_or_else(
                || format!("line {}", row.line),
                |column| row.cells[column].clone(),
            ),
            evidence: Evidence::N63(parts::Status::applied(
                &status,
                table,
                row,
                cell::life(table.cell(row, n63))?,
            )?),
            weight: weight
                .map(|column| table.cell(row, column).not_negative())
                .transpose()?,
        })
    };
    table.rows.iter().map(entry).collect()
}

fn distinct(lives: Vec<MeasuredLives>, table: &Table) -> Result<Vec<MeasuredLives>> {
    let mut seen = std::collections::HashSet::new();
    match lives
        .iter()
        .zip(&table.rows)
        .find(|(one, _)| !seen.insert(one.name.to_lowercase()))
    {
        Some((one, row)) => {
            let problem = format!("component {} has a second N63", one.name);
            Err(Error::input(
                format!("line {}", row.line),
                problem,
                "keep each tested configuration in its own file",
            ))
        }
        None => Ok(lives),
    }
}

/// Pooling a position's lives over two fixtures would give a life that belongs to neither.
fn refuse_mixed_configurations(table: &Table, component: usize) -> Result<()> {
    for column in columns::grouping(table)? {
        let mut seen = std::collections::HashMap::new();
        for row in &table.rows {
            let (name, value) = (&row.cells[component], &row.cells[column]);
            let first = *seen.entry(name).or_insert(value);
            if !first.eq_ignore_ascii_case(value) {
                let problem = format!("{name} is listed under both {first} and {value}");
                return Err(table
                    .cell(row, column)
                    .error(problem, "keep each tested configuration in its own file"));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests;
