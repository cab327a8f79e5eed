//! Tables that hold each component's computed loads beside its measured N63.

use super::{characteristic_lives, columns, distinct};
use crate::formats::table::{self, Table, bare_key, key};
use crate::life::fit::Specimen;
use crate::life::score::Loads;
use crate::life::{Criterion, MeasuredLives};
use crate::{Error, Input, Result};

/// For a calibration on one criterion. `configuration` names the rows that do not name their own.
pub fn read_loads(
    input: &Input,
    criterion: Criterion,
    configuration: &str,
) -> Result<Vec<Specimen>> {
    table::read(input, columns::is_known, |table| {
        specimens(table, criterion, configuration)
    })
}

/// For a score: every column of numbers besides the lives and weights is a criterion.
pub fn read_scored(input: &Input) -> Result<(Vec<MeasuredLives>, Vec<Loads>)> {
    table::read(input, columns::is_known, scored)
}

pub(super) fn specimens(
    table: &Table,
    criterion: Criterion,
    unnamed: &str,
) -> Result<Vec<Specimen>> {
    // A heading with another unit in it is not taken for this one.
    let headings = [key(criterion.column()), key(criterion.key())];
    let column =
        (0..table.header.len()).find(|column| headings.contains(&key(&table.header[*column])));
    let column = column.ok_or_else(|| {
        table.lacks(
            criterion.column(),
            "add it, or choose another with option `criterion`",
        )
    })?;
    let naming = columns::grouping(table)?;
    let specimen = |(row, lives): (&table::Row, MeasuredLives)| {
        let words: Vec<_> = naming
            .iter()
            .map(|column| row.cells[*column].as_str())
            .collect();
        Ok(Specimen {
            configuration: if words.is_empty() {
                unnamed.to_owned()
            } else {
                words.join(" / ")
            },
            component: lives.name,
            load: table.cell(row, column).not_negative()?,
            evidence: lives.evidence,
        })
    };
    table
        .rows
        .iter()
        .zip(characteristic_lives(table)?)
        .map(specimen)
        .collect()
}

pub(super) fn scored(table: &Table) -> Result<(Vec<MeasuredLives>, Vec<Loads>)> {
    let lives = distinct(characteristic_lives(table)?, table)?;
    let mut criteria: Vec<Loads> = Vec::new();
    for (column, heading) in table.header.iter().enumerate() {
        let is_criterion = Criterion::ALL
            .iter()
            .any(|criterion| key(criterion.column()) == key(heading));
        let loads = || {
            table
                .rows
                .iter()
                .map(|row| table.cell(row, column).number())
        };
        let is_other = heading.is_empty()
            || columns::is_known(&bare_key(heading))
            || loads().all(|load| load.is_err());
        if is_other && !is_criterion {
            continue;
        }
        if criteria.iter().any(|(name, _)| name == heading) {
            return Err(Error::input(
                "header",
                format!("two columns are \"{heading}\""),
                "rename or delete one",
            ));
        }
        criteria.push((heading.clone(), loads().collect::<Result<_>>()?));
    }
    if criteria.is_empty() {
        return Err(table.lacks(
            "of a criterion's values",
            "add one or more, or score a run with option `run` and option `lives`",
        ));
    }
    Ok((lives, criteria))
}
