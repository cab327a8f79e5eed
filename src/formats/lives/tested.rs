//! Ties a file of lives to the components of a scenario.

use std::collections::HashMap;

use super::options::{Grouping, LivesOptions};
use super::{characteristic, columns, parts};
use crate::formats::table::{self, Table};
use crate::formats::vocabulary::Topic;
use crate::life::{LifeUnit, MeasuredLives};
use crate::measurement::Account;
use crate::{Error, Input, Result};

/// The components that a lab tested, each with its index in the scenario.
pub struct Tested {
    pub components: Vec<(MeasuredLives, usize)>,
    pub account: Account,
}

/// `names` are a scenario's components. A file may give them in any letter case. The lives come in
/// the `wanted` unit, or without one in the file's own.
pub fn read_tested(
    file: &Input,
    options: &LivesOptions,
    names: &[&str],
    wanted: Option<LifeUnit>,
) -> Result<Tested> {
    let suits = |table: &Table| {
        table.has_heading(|heading| {
            columns::names_lives(heading)
                || heading.mentions(Topic::CharacteristicLife)
                || names.iter().any(|name| heading.answers_to(name))
        })
    };
    let (groups, account) = table::read(file, &options.file_options, suits, |table, account| {
        components(table, options, wanted, account)
    })?;
    let sole = (groups.len() == 1 && names.len() == 1).then_some(0);
    let pair = |measured: MeasuredLives| {
        let exact = names.iter().position(|name| *name == measured.name);
        let index = exact
            .or_else(|| {
                names
                    .iter()
                    .position(|name| name.eq_ignore_ascii_case(&measured.name))
            })
            .or(sole);
        let index = index.ok_or_else(|| {
            let problem = format!(
                "the scenario has no component \"{}\"; it has [{}]",
                measured.name,
                names[..names.len().min(20)].join(", ")
            );
            Error::input(
                file,
                problem,
                "name the components as the scenario does, in a column \"component\"",
            )
        })?;
        Ok((
            MeasuredLives {
                name: names[index].into(),
                ..measured
            },
            index,
        ))
    };

    Ok(Tested {
        components: groups.into_iter().map(pair).collect::<Result<_>>()?,
        account,
    })
}

/// The lives of the components of one tested configuration, in either form.
pub(super) fn components(
    table: &Table,
    options: &LivesOptions,
    wanted: Option<LifeUnit>,
    account: &mut Account,
) -> Result<Vec<MeasuredLives>> {
    if options.life.is_none() && table.find(Topic::CharacteristicLife)?.is_some() {
        return characteristic::distinct(
            characteristic::read(table, options, wanted, account)?,
            table,
        );
    }
    let mut options = options.clone();
    if let (Grouping::Automatic, Some(column)) = (&options.grouping, columns::component(table)?) {
        refuse_mixed_configurations(table, column)?;
        options.grouping = Grouping::Columns(vec![table.heading(column).text.clone()]);
    }
    Ok(parts::read(table, &options, wanted, account)?.0)
}

/// Pooling a position's lives over two fixtures would give a life that belongs to neither.
fn refuse_mixed_configurations(table: &Table, component: usize) -> Result<()> {
    for column in columns::configurations(table) {
        let (mut seen, mut names) = (HashMap::new(), [""; 2]);
        for row in &table.rows {
            parts::name_group(table, row, &[component, column], &mut names)?;
            let [name, value] = names;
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
