//! Tables with an N63 for each component, which a lab has already fitted.

use std::collections::HashSet;

use super::options::LivesOptions;
use super::status::{Status, describes_failures};
use super::{columns, unit};
use crate::formats::table::{Row, Table};
use crate::formats::vocabulary::Topic;
use crate::life::{Evidence, LifeUnit, MeasuredLives};
use crate::measurement::Account;
use crate::{Error, Result};

/// One entry for each row; a row without a component is named by its line.
pub fn read(
    table: &Table,
    options: &LivesOptions,
    wanted: Option<LifeUnit>,
    account: &mut Account,
) -> Result<Vec<MeasuredLives>> {
    let n63 = table
        .find(Topic::CharacteristicLife)?
        .ok_or_else(|| table.lacks("n63", "add the measured lives under that heading"))?;
    let scale = unit::scales(table, &[n63], options, wanted, account)?[0];
    let name = columns::component(table)?;
    let weight = table
        .find(Topic::Weight)?
        .filter(|column| table.heading(*column).is(Topic::Weight));
    let mut free = columns::not_ignored(table, options)?;
    free.retain(|column| {
        ![Some(n63), name, weight].contains(&Some(*column)) && !describes_failures(table, *column)
    });
    let status = Status::find(table, options, &free)?;
    for (role, column) in [
        ("component", name),
        ("weight", weight),
        ("status", status.as_ref().map(|status| status.column)),
    ] {
        column
            .into_iter()
            .for_each(|column| table.note(account, role, column, None));
    }
    let entry = |(index, row): (usize, &Row)| {
        let life = scale.life(table.cell(row, n63))?;
        Ok(MeasuredLives {
            name: name.map_or_else(
                || format!("line {}", row.line),
                |column| row.cells[column].clone(),
            ),
            evidence: Evidence::N63(status.as_ref().map_or(Ok(life), |status| {
                status.applied(table, index, life, f64::INFINITY)
            })?),
            weight: weight
                .map(|column| table.cell(row, column).not_negative())
                .transpose()?,
        })
    };
    table.rows.iter().enumerate().map(entry).collect()
}

pub fn distinct(lives: Vec<MeasuredLives>, table: &Table) -> Result<Vec<MeasuredLives>> {
    let mut seen = HashSet::new();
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
