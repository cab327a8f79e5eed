//! Lives part by part: long, with a row for each part, or wide, with a column for each component.

use std::collections::HashMap;

use solderlife_core::stats::{Lifetime, Observation};

use super::{Grouping, Lives, LivesOptions, cell, columns};
use crate::formats::table::{Row, Table, bare_key};
use crate::life::{Evidence, MeasuredLives};
use crate::{Error, Result};

/// Each failure is a point of the probability plot.
const MOST_FAILURES: u64 = 200_000;
const MOST_GROUPS: usize = 2000;
const LARGEST_COUNT: f64 = 1e9;

/// Where the lives stand.
enum Form {
    Long(usize),
    Intervals([usize; 2]),
    Wide(Vec<usize>),
}

pub fn read(table: &Table, options: &LivesOptions) -> Result<Lives> {
    let status = Status::find(table, options)?;
    let count = table.find(columns::COUNT)?;
    let grouping = match &options.grouping {
        Grouping::Automatic => columns::grouping(table)?
            .into_iter()
            .chain(table.find(columns::COMPONENT)?)
            .collect(),
        Grouping::Columns(names) => names
            .iter()
            .map(|name| table.named(name))
            .collect::<Result<_>>()?,
        Grouping::Pooled => Vec::new(),
    };
    let mut used: Vec<_> = grouping
        .iter()
        .copied()
        .chain(count)
        .chain(status.as_ref().map(|one| one.column))
        .collect();
    let form = form_of(table, options, &used, status.is_some())?;
    let (mut groups, mut blanks) = (Groups::default(), 0);
    for row in &table.rows {
        let count = count.map_or(Ok(1), |column| count_in(table, row, column))?;
        let name = group_name(table, row, &grouping)?;
        let mut add = |name: &[&str], life| {
            groups.add(name, Status::applied(&status, table, row, life)?, count)
        };
        match &form {
            Form::Long(column) => add(&name, cell::life(table.cell(row, *column))?)?,
            Form::Intervals([passed, failed]) => add(
                &name,
                cell::interval(table.cell(row, *passed), table.cell(row, *failed))?,
            )?,
            Form::Wide(columns) => {
                for &column in columns {
                    let heading = (options.grouping == Grouping::Automatic)
                        .then_some(table.header[column].as_str());
                    let name: Vec<_> = name.iter().copied().chain(heading).collect();
                    match table.cell(row, column) {
                        blank if cell::is_blank(blank.text) => blanks += 1,
                        filled => add(&name, cell::life(filled)?)?,
                    }
                }
            }
        }
    }
    used.extend(match &form {
        Form::Long(column) => std::slice::from_ref(column),
        Form::Intervals(columns) => columns,
        Form::Wide(columns) => columns,
    });
    let mut warnings = unused_columns(table, &used);
    if blanks > 0 {
        warnings.push(format!(
            "{blanks} empty cells count as untested; write a survivor of 200 drops as >200"
        ));
    }
    let heading = if let Form::Long(column) = form {
        Some(table.header[column].clone())
    } else {
        None
    };
    Ok(Lives {
        groups: groups.finish()?,
        heading: heading.filter(|heading| !heading.is_empty()),
        warnings,
    })
}

fn form_of(
    table: &Table,
    options: &LivesOptions,
    used: &[usize],
    has_status: bool,
) -> Result<Form> {
    if let Some(name) = &options.life {
        return table.named(name).map(Form::Long);
    }
    if let (Some(passed), Some(failed)) = (
        table.find(columns::LAST_PASSED)?,
        table.find(columns::FIRST_FAILED)?,
    ) {
        return Ok(Form::Intervals([passed, failed]));
    }
    if let Some(column) = table.find(columns::LIFE)? {
        return Ok(Form::Long(column));
    }
    let holds_lives = |column: &usize| {
        let is_life = |row: &Row| cell::life(table.cell(row, *column)).is_ok();
        !used.contains(column) && !is_bookkeeping(table, *column) && table.rows.iter().any(is_life)
    };
    let candidates: Vec<_> = (0..table.header.len()).filter(holds_lives).collect();
    let has_component_column = table.find(columns::COMPONENT)?.is_some();
    let are_named = candidates
        .iter()
        .all(|column| !table.header[*column].is_empty());
    match candidates[..] {
        [column] if has_status || has_component_column || !are_named => Ok(Form::Long(column)),
        [_, ..] if !has_status && !has_component_column && are_named => Ok(Form::Wide(candidates)),
        _ => Err(table.lacks(
            "of lives",
            "head it \"drops\", or name it with option `life`",
        )),
    }
}

/// Whether a column has a heading with another meaning, or only numbers the rows.
fn is_bookkeeping(table: &Table, column: usize) -> bool {
    let heading = bare_key(&table.header[column]);
    let counts_from = |first: usize| {
        (first..)
            .zip(&table.rows)
            .all(|(number, row)| row.cells[column] == number.to_string())
    };
    let names_a_part = |word: &&str| {
        heading
            .strip_prefix(*word)
            .is_some_and(|rest| ["id", "no", "nr", "number", "name"].contains(&rest))
    };
    columns::is_known(&heading)
        || columns::IDENTITY.iter().any(names_a_part)
        || (column == 0 && table.header.len() > 1 && (counts_from(0) || counts_from(1)))
}

/// A column that may mark survivors would change the result, so it is not passed over in silence.
fn unused_columns(table: &Table, used: &[usize]) -> Vec<String> {
    let is_flag = |column: &usize| {
        let mut cells = table.filled(*column);
        cells
            .clone()
            .any(|text| cell::says_failed(text) == Some(false) && text.len() > 1)
            || (cells.clone().next().is_some() && cells.all(|text| cell::says_yes(text).is_some()))
    };
    let has_status = used.iter().any(is_flag);
    let unused = (0..table.header.len()).filter(|column| !has_status && !used.contains(column));
    let flags = unused
        .filter(is_flag)
        .filter(|column| !columns::is_known(&bare_key(&table.header[*column])));
    let warning = |column: usize| {
        format!(
            "column {} \"{}\" is not used; if it marks survivors, name it with option `status`",
            column + 1,
            table.header[column]
        )
    };
    flags.map(warning).collect()
}

fn count_in(table: &Table, row: &Row, column: usize) -> Result<u64> {
    let cell = table.cell(row, column);
    match cell.not_negative()? {
        count if count.fract() == 0.0 && count <= LARGEST_COUNT => Ok(count as u64),
        count => Err(cell.error(
            format!("{count} is not a whole number up to {LARGEST_COUNT:e}"),
            "give a count of parts",
        )),
    }
}

fn group_name<'a>(table: &'a Table, row: &'a Row, columns: &[usize]) -> Result<Vec<&'a str>> {
    let word = |column: &usize| match table.cell(row, *column) {
        cell if cell.text.is_empty() => {
            Err(cell.error("the cell is empty", "name the group in every row"))
        }
        cell => Ok(cell.text),
    };
    columns.iter().map(word).collect()
}

/// The column that tells failures from survivors.
pub struct Status {
    column: usize,
    /// What 1 or yes means, where the heading says.
    yes_is_failed: Option<bool>,
    /// In a column of T and F.
    f_is_false: bool,
    failed: Option<String>,
}

impl Status {
    pub fn find(table: &Table, options: &LivesOptions) -> Result<Option<Self>> {
        // Single letters alone could as well be the names of groups.
        let speaks = |column: &usize| {
            let mut cells = table.filled(*column);
            cells
                .clone()
                .any(|text| text.len() > 1 || text.eq_ignore_ascii_case("f"))
                && cells.all(|text| cell::says_failed(text).is_some())
                && !columns::is_known(&bare_key(&table.header[*column]))
        };
        let column = match &options.status {
            Some(name) => Some(table.named(name)?),
            None => (table
                .find(&[columns::SURVIVED, columns::FAILED, columns::STATUS].concat())?)
            .or_else(|| (0..table.header.len()).find(speaks)),
        };
        let Some(column) = column else {
            let lacking = || {
                Err(table.lacks(
                    "for option `failed` to apply to",
                    "name it with option `status`",
                ))
            };
            return if options.failed.is_some() {
                lacking()
            } else {
                Ok(None)
            };
        };
        let heading = bare_key(&table.header[column]);
        let senses = [(columns::FAILED, true), (columns::SURVIVED, false)];
        let yes_is_failed = senses
            .iter()
            .find(|(list, _)| list.contains(&heading.as_str()))
            .map(|sense| sense.1);
        let f_is_false = table
            .filled(column)
            .any(|text| text.eq_ignore_ascii_case("t"));
        Ok(Some(Self {
            column,
            yes_is_failed,
            f_is_false,
            failed: options.failed.clone(),
        }))
    }

    /// The life in a row, once its status is heard.
    pub fn applied(
        status: &Option<Self>,
        table: &Table,
        row: &Row,
        life: Lifetime,
    ) -> Result<Lifetime> {
        let Some(status) = status else {
            return Ok(life);
        };
        let cell = table.cell(row, status.column);
        let failed = match (
            &status.failed,
            cell::says_yes(cell.text),
            status.yes_is_failed,
        ) {
            _ if cell.text.is_empty() && !matches!(life, Lifetime::Failed(_)) => return Ok(life),
            (Some(failed), yes, _) => Some(
                failed.eq_ignore_ascii_case(cell.text)
                    || (yes.is_some() && yes == cell::says_yes(failed)),
            ),
            (None, Some(yes), Some(yes_is_failed)) => Some(yes == yes_is_failed),
            (None, None, Some(yes_is_failed))
                if status.f_is_false && cell.text.eq_ignore_ascii_case("f") =>
            {
                Some(!yes_is_failed)
            }
            _ => cell::says_failed(cell.text),
        };
        match (failed, life) {
            (None, _) => Err(cell.error(
                format!(
                    "\"{}\" does not say whether the part failed or survived",
                    cell.excerpt()
                ),
                "write failed or survived, or give the value that means failure, as in option \
                 `failed` 1",
            )),
            (Some(false), Lifetime::Failed(time) | Lifetime::Survived(time)) => {
                Ok(Lifetime::Survived(time))
            }
            (Some(true), Lifetime::Failed(_) | Lifetime::Between(..)) => Ok(life),
            _ => Err(cell.error(
                "the status contradicts the life in this row",
                "correct one of them",
            )),
        }
    }
}

/// In order of first appearance; names that differ in case alone are one group.
#[derive(Default)]
struct Groups {
    groups: Vec<(String, Vec<Observation>)>,
    places: HashMap<String, usize>,
    failures: u64,
}

impl Groups {
    fn add(&mut self, name: &[&str], life: Lifetime, count: u64) -> Result<()> {
        if count == 0 {
            return Ok(());
        }
        let name = if name.is_empty() {
            "all".to_owned()
        } else {
            name.join(" / ")
        };
        let place = *self
            .places
            .entry(name.to_lowercase())
            .or_insert(self.groups.len());
        if place == self.groups.len() {
            self.groups.push((name, Vec::new()));
        }
        let observation = Observation { life, count };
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
