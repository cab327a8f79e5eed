//! Tables that hold each component's computed loads beside its measured N63.

use super::options::LivesOptions;
use super::{characteristic, columns, parts};
use crate::formats::table::{self, Heading, Table};
use crate::formats::vocabulary::Topic;
use crate::life::fit::Specimen;
use crate::life::score::Loads;
use crate::life::{Criterion, LifeUnit, MeasuredLives};
use crate::measurement::Account;
use crate::measurement::physical_unit::PhysicalUnit;
use crate::measurement::spelling::key;
use crate::{Error, Input, Result};

/// The lives, and the loads by each criterion.
type Scored = (Vec<MeasuredLives>, Vec<Loads>);

fn has_n63(table: &Table) -> bool {
    table.has_heading(|heading| heading.mentions(Topic::CharacteristicLife))
}

/// For a calibration on one criterion. Rows that name no configuration are named after the file.
pub fn read_loads(
    input: &Input,
    criterion: Criterion,
    options: &LivesOptions,
) -> Result<(Vec<Specimen>, Account)> {
    table::read(input, &options.file_options, has_n63, |table, account| {
        specimens(table, criterion, &input.stem(), options, account)
    })
}

/// For a score: every column of numbers besides the lives and weights is a criterion.
pub fn read_scored(input: &Input, options: &LivesOptions) -> Result<(Scored, Account)> {
    table::read(input, &options.file_options, has_n63, |table, account| {
        scored(table, options, account)
    })
}

pub(super) fn specimens(
    table: &Table,
    criterion: Criterion,
    unnamed: &str,
    options: &LivesOptions,
    account: &mut Account,
) -> Result<Vec<Specimen>> {
    let (column, factor) = load_column(table, criterion, account)?;
    let naming = columns::configurations(table);
    naming
        .iter()
        .for_each(|column| table.note(account, "configuration", *column, None));
    let lives = characteristic::read(table, options, Some(LifeUnit::Drops), account)?;
    let mut names = vec![""; naming.len()];
    let mut specimens = Vec::new();
    for (row, lives) in table.rows.iter().zip(lives) {
        parts::name_group(table, row, &naming, &mut names)?;
        specimens.push(Specimen {
            configuration: if names.is_empty() {
                unnamed.to_owned()
            } else {
                names.join(" / ")
            },
            component: lives.name,
            load: factor * table.cell(row, column).not_negative()?,
            evidence: lives.evidence,
        });
    }
    Ok(specimens)
}

/// With the factor to the criterion's own unit.
fn load_column(table: &Table, criterion: Criterion, account: &mut Account) -> Result<(usize, f64)> {
    let own = criterion.measure().unit;
    let name = Heading::new(criterion.column()).name;
    let is_plain = |heading: &Heading| key(&heading.text) == key(criterion.column());
    let columns = [
        table.headed(is_plain),
        table.headed(|heading| heading.answers_to(&name) || heading.answers_to(criterion.key())),
    ]
    .concat();
    let column = *columns.first().ok_or_else(|| {
        table.lacks(
            criterion.column(),
            "add it, or choose another with option `criterion`",
        )
    })?;
    let heading = table.heading(column);
    let stated = heading.unit.as_ref().filter(|_| {
        !is_plain(heading)
            && (heading.is_unit_explicit || key(&heading.text) != key(criterion.key()))
    });
    let factor = stated.map_or(Some(1.0), |stated| {
        stated
            .unit?
            .size_in(PhysicalUnit::parse(own).unwrap_or(PhysicalUnit::ONE))
    });
    let unit = stated.map_or(own, |unit| &unit.spelling);
    let factor = factor.ok_or_else(|| {
        Error::input(
            "header",
            format!(
                "the unit \"{unit}\" of {} is unknown, or is of another quantity",
                heading.text
            ),
            format!("head the column {}", criterion.column()),
        )
    })?;
    table.note(
        account,
        "load",
        column,
        Some(unit).filter(|unit| !unit.is_empty()),
    );
    Ok((column, factor))
}

pub(super) fn scored(
    table: &Table,
    options: &LivesOptions,
    account: &mut Account,
) -> Result<Scored> {
    const OTHERS: [Topic; 7] = [
        Topic::Life,
        Topic::Count,
        Topic::FailedCount,
        Topic::SurvivedCount,
        Topic::Configuration,
        Topic::Identity,
        Topic::Date,
    ];
    let lives =
        characteristic::distinct(characteristic::read(table, options, None, account)?, table)?;
    let mut criteria: Vec<Loads> = Vec::new();
    for column in columns::not_ignored(table, options)? {
        let heading = table.heading(column);
        let is_criterion = Criterion::ALL
            .iter()
            .any(|criterion| key(criterion.column()) == key(&heading.text));
        let loads = || {
            table
                .rows
                .iter()
                .map(|row| table.cell(row, column).number())
        };
        let is_other = heading.text.is_empty()
            || table.is_noted(account, column)
            || OTHERS.iter().any(|topic| heading.is(*topic))
            || loads().all(|load| load.is_err());
        if is_other && !is_criterion {
            continue;
        }
        table.note(account, "criterion", table.named(&heading.text)?, None);
        criteria.push((heading.text.clone(), loads().collect::<Result<_>>()?));
    }
    if criteria.is_empty() {
        return Err(table.lacks(
            "of a criterion's values",
            "add one or more, or score a run with option `run` and option `lives`",
        ));
    }
    Ok((lives, criteria))
}
