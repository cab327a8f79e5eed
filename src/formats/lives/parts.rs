//! Lives part by part, in any of the forms that [`Roles`] tells apart.

use std::collections::HashMap;

use solderlife_core::stats::{Lifetime, Observation};

use super::options::{Grouping, LivesOptions};
use super::readouts::count_in;
use super::roles::{Form, Roles};
use super::status::Verdict;
use super::{cell, unit, unused};
use crate::formats::table::{Row, Table};
use crate::formats::vocabulary::{Topic, is_blank};
use crate::life::{Evidence, LifeUnit, MeasuredLives};
use crate::measurement::Account;
use crate::{Error, Result};

/// Each failure is a point of the probability plot.
const MOST_FAILURES: u64 = 200_000;
const MOST_GROUPS: usize = 2000;
/// So many failures at the longest life suggest that the test ended there.
const SUSPECT_TIES: u64 = 3;

/// One life in the table.
struct Entry {
    row: usize,
    group: String,
    life: Lifetime,
}

/// The groups, and the heading of their lives if they have one column.
pub fn read(
    table: &Table,
    options: &LivesOptions,
    wanted: Option<LifeUnit>,
    account: &mut Account,
) -> Result<(Vec<MeasuredLives>, Option<String>)> {
    let roles = Roles::find(table, options, wanted, account)?;
    unused::check(table, &roles, options, account)?;
    let entries = entries(table, &roles, options, wanted, account)?;
    let heading = table.heading(roles.lives[0]);
    let mut groups = Groups::default();
    if let Some(readouts) = &roles.readouts {
        let are_inspections = heading.mentions(Topic::Inspection);
        for group in entries.chunk_by(|a, b| a.group == b.group) {
            let rows: Vec<_> = group
                .iter()
                .map(|entry| (&table.rows[entry.row], entry.life))
                .collect();
            for observation in readouts.observations(table, &rows, are_inspections, account)? {
                groups.add(&group[0].group, observation)?;
            }
        }
    } else {
        add_parts(table, &roles, entries, &mut groups, account)?;
    }
    let is_named = roles.form == Form::Long && !heading.text.is_empty();
    Ok((groups.finish()?, is_named.then(|| heading.text.clone())))
}

/// Each entry with its row's status and count.
fn add_parts(
    table: &Table,
    roles: &Roles,
    entries: Vec<Entry>,
    groups: &mut Groups,
    account: &mut Account,
) -> Result<()> {
    let longest = entries
        .iter()
        .map(|entry| cell::end_of(entry.life))
        .fold(0.0, f64::max);
    let (mut ties, mut has_survivors) = (0, false);
    for Entry { row, group, life } in entries {
        let life = match &roles.status {
            Some(status) => status.applied(table, row, life, longest)?,
            None => life,
        };
        let count = match roles.count {
            Some(column) => count_in(table.cell(&table.rows[row], column))?,
            None => 1,
        };
        ties += if life == Lifetime::Failed(longest) {
            count
        } else {
            0
        };
        has_survivors |= !life.is_failure();
        groups.add(&group, Observation { life, count })?;
    }
    if ties >= SUSPECT_TIES && roles.status.is_none() && !has_survivors {
        account.warnings.push(format!(
            "{ties} parts fail at {longest}, the longest life; if the test ended there, write \
             them as >{longest}"
        ));
    }
    Ok(())
}

fn entries(
    table: &Table,
    roles: &Roles,
    options: &LivesOptions,
    wanted: Option<LifeUnit>,
    account: &mut Account,
) -> Result<Vec<Entry>> {
    let scales = unit::scales(table, &roles.lives, options, wanted, account)?;
    let (mut entries, mut blanks) = (Vec::new(), 0);
    let mut names = vec![""; roles.grouping.len()];
    for (index, row) in table.rows.iter().enumerate() {
        name_group(table, row, &roles.grouping, &mut names)?;
        let cells: Vec<_> = roles
            .lives
            .iter()
            .map(|column| table.cell(row, *column))
            .zip(scales.iter().copied())
            .collect();
        let mut add = |last: Option<&str>, life| {
            let group = names
                .iter()
                .copied()
                .chain(last)
                .collect::<Vec<_>>()
                .join(" / ");
            entries.push(Entry {
                row: index,
                group,
                life,
            });
        };
        // The readout before the test says nothing of the lives.
        let is_start = roles.readouts.as_ref().is_some_and(|readouts| {
            row.cells[readouts.failed].split('/').next() == Some("0")
                && cells.iter().all(|(cell, _)| cell.text == "0")
        });
        match (roles.form, &cells[..]) {
            _ if is_start => account.leaves_out(row.line),
            (Form::Long, [(cell, scale)]) => add(None, scale.life(*cell)?),
            (Form::Intervals, [passed, failed]) => add(None, cell::interval(*passed, *failed)?),
            (Form::ColumnForEachOutcome, _) => {
                for ((cell, scale), verdict) in
                    cells.iter().zip([Verdict::Failed, Verdict::Survived])
                {
                    if !is_blank(cell.text) {
                        add(None, verdict.applied(scale.life(*cell)?, *cell)?);
                    }
                }
            }
            (form, _) => {
                for (cell, scale) in cells.iter().filter(|(cell, _)| !is_blank(cell.text)) {
                    let heading = &cell.column.heading;
                    let name = if wanted.is_some() && heading.has_unit(&unit::KINDS) {
                        &heading.name
                    } else {
                        &heading.text
                    };
                    let is_group =
                        form == Form::ColumnForEachGroup && options.grouping == Grouping::Automatic;
                    add(is_group.then_some(name), scale.life(*cell)?);
                }
                blanks += cells.iter().filter(|(cell, _)| is_blank(cell.text)).count();
            }
        }
    }
    account.warnings.extend((blanks > 0).then(|| {
        format!("{blanks} empty cells count as untested; write a survivor of 200 drops as >200")
    }));
    if roles.readouts.is_some() {
        let first_rows: HashMap<_, _> = entries
            .iter()
            .rev()
            .map(|entry| (entry.group.clone(), entry.row))
            .collect();
        entries.sort_by_key(|entry| first_rows[&entry.group]);
    }
    Ok(entries)
}

/// Updates the `names` from the row above. An empty cell was merged with the one over it.
pub fn name_group<'a>(
    table: &'a Table,
    row: &'a Row,
    columns: &[usize],
    names: &mut [&'a str],
) -> Result<()> {
    for (name, column) in names.iter_mut().zip(columns) {
        match table.cell(row, *column) {
            cell if !cell.text.is_empty() => *name = cell.text,
            cell if name.is_empty() => {
                return Err(cell.error(
                    "the cell is empty",
                    "name the group, at least in its first row",
                ));
            }
            _ => {}
        }
    }
    Ok(())
}

/// In order of first appearance; names that differ in case alone are one group.
#[derive(Default)]
struct Groups {
    groups: Vec<(String, Vec<Observation>)>,
    places: HashMap<String, usize>,
    failures: u64,
}

impl Groups {
    fn add(&mut self, name: &str, observation: Observation) -> Result<()> {
        if observation.count == 0 {
            return Ok(());
        }
        let name = if name.is_empty() { "all" } else { name };
        let place = *self
            .places
            .entry(name.to_lowercase())
            .or_insert(self.groups.len());
        if place == self.groups.len() {
            self.groups.push((name.into(), Vec::new()));
        }

        self.groups[place].1.push(observation);
        self.failures += observation.failed();
        if self.failures > MOST_FAILURES || self.groups.len() > MOST_GROUPS {
            let problem = format!(
                "the file is past the limit of {MOST_FAILURES} failures or {MOST_GROUPS} groups"
            );
            return Err(Error::input(
                "",
                problem,
                "check the columns of counts and of groups",
            ));
        }
        Ok(())
    }

    fn finish(self) -> Result<Vec<MeasuredLives>> {
        if self.groups.is_empty() {
            return Err(Error::input(
                "",
                "every count is zero",
                "give the number of parts in each row",
            ));
        }
        let measured = |(name, parts)| MeasuredLives {
            name,
            evidence: Evidence::Parts(parts),
            weight: None,
        };
        Ok(self.groups.into_iter().map(measured).collect())
    }
}
