//! What each column of a table of lives is for. One that could matter and has no role is refused.

use std::collections::HashSet;

use super::cell::Scale;
use super::options::{Grouping, LivesOptions};
use super::readouts::Readouts;
use super::status::{Status, Verdict};
use super::unit;
use crate::formats::table::{Heading, Table, is_figure};
use crate::formats::vocabulary::{Topic, is_blank};
use crate::life::LifeUnit;
use crate::measurement::Account;
use crate::measurement::physical_unit::Kind;
use crate::measurement::spelling::key;
use crate::{Error, Result};

/// Where the lives stand.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// In one column.
    Long,
    /// Between the times in two.
    Intervals,
    /// In a column for each group.
    ColumnForEachGroup,
    /// In a row for each group, with a column for each board.
    RowForEachGroup,
}

pub struct Roles {
    pub form: Form,
    pub lives: Vec<usize>,
    pub grouping: Vec<usize>,
    pub status: Option<Status>,
    pub count: Option<usize>,
    pub readouts: Option<Readouts>,
}

/// The columns that name a configuration, in the file's order.
pub fn configurations(table: &Table) -> Vec<usize> {
    table.headed(|heading| heading.is(Topic::Configuration))
}

pub fn component(table: &Table) -> Result<Option<usize>> {
    Ok(table.find(Topic::Component)?.filter(|column| {
        table.heading(*column).is(Topic::Component)
            || table
                .heading(*column)
                .phrase
                .without(&[Topic::Identity])
                .is(Topic::Component)
    }))
}

/// The columns that the user has not set aside.
pub fn not_ignored(table: &Table, options: &LivesOptions) -> Result<Vec<usize>> {
    let ignored = options
        .ignore
        .iter()
        .map(|name| table.named(name))
        .collect::<Result<Vec<_>>>()?;
    Ok(table
        .indices()
        .filter(|column| !ignored.contains(column))
        .collect())
}

pub fn names_lives(heading: &Heading) -> bool {
    let has_other_unit = heading.is_unit_explicit
        && heading
            .unit
            .as_ref()
            .is_some_and(|unit| unit.kind().is_some() && unit.spelling.len() > 1)
        && !heading.has_unit(&unit::KINDS);
    let is_other = [Topic::Factor, Topic::Date, Topic::LastPassed]
        .iter()
        .any(|topic| heading.mentions(*topic));
    heading.mentions(Topic::Life) && !has_other_unit && (heading.is(Topic::Life) || !is_other)
}

fn holds_lives(table: &Table, column: usize) -> bool {
    let is_life = |row| Scale::PLAIN.life(table.cell(row, column)).is_ok();
    table.rows.iter().any(is_life)
        || table.holds_numbers(column)
            && table.filled(column).any(|cell| !cell.contains(['/', '-']))
}

impl Roles {
    pub fn find(
        table: &Table,
        options: &LivesOptions,
        wanted: Option<LifeUnit>,
        account: &mut Account,
    ) -> Result<Self> {
        let mut free = not_ignored(table, options)?;
        let mut grouping: Vec<usize> = match &options.grouping {
            Grouping::Columns(names) => names
                .iter()
                .map(|name| table.named(name))
                .collect::<Result<_>>()?,
            _ => configurations(table)
                .into_iter()
                .chain(component(table)?)
                .filter(|column| free.contains(column))
                .collect(),
        };
        let mut count = table.named_if(&options.count)?;
        let status = table.named_if(&options.status)?;
        free.retain(|column| {
            !grouping.contains(column) && ![count, status].contains(&Some(*column))
        });
        let mut lives = named_lives(table, options, wanted, &free, account)?;
        free.retain(|column| !lives.contains(column));
        let readouts = (status.is_none() && !lives.is_empty())
            .then(|| Readouts::find(table, &mut free))
            .flatten();
        let status = if readouts.is_some() {
            None
        } else {
            Status::find(table, options, &free)?
        };
        free.retain(|column| {
            status
                .as_ref()
                .is_none_or(|status| status.column != *column)
        });
        if count.is_none() && readouts.is_none() {
            count = free
                .iter()
                .position(|column| counts_parts(table, *column))
                .map(|place| free.remove(place));
        }
        let mut form = if lives.len() == 2 {
            Form::Intervals
        } else {
            Form::Long
        };
        if lives.is_empty() {
            lives = free
                .extract_if(.., |column| {
                    holds_lives(table, *column) && !is_bookkeeping(table, *column)
                })
                .collect();
            form = form_of(
                table,
                &lives,
                status.is_some() || readouts.is_some(),
                &mut grouping,
                &mut free,
            )?;
        }
        if options.grouping == Grouping::Pooled {
            grouping.clear();
        }
        let roles = Self {
            form,
            lives,
            grouping,
            status,
            count,
            readouts,
        };
        free.iter()
            .try_for_each(|column| roles.pass_over(table, *column, options, account))?;
        let singles = [
            ("status", roles.status.as_ref().map(|status| status.column)),
            ("count", count),
        ];
        let used = singles
            .into_iter()
            .filter_map(|(role, column)| Some((role, column?)));
        let used = used
            .chain(roles.readouts.iter().flat_map(Readouts::roles))
            .chain(roles.grouping.iter().map(|column| ("group", *column)));
        used.for_each(|(role, column)| table.note(account, role, column, None));
        Ok(roles)
    }

    /// Refuses to leave out a column that could mark survivors, count parts or bound an interval.
    fn pass_over(
        &self,
        table: &Table,
        column: usize,
        options: &LivesOptions,
        account: &mut Account,
    ) -> Result<()> {
        let (heading, label) = (table.heading(column), table.columns[column].label());
        let refuse = |could: &str, option: &str| {
            let remedy = format!("name it with option `{option}`, option `by` or option `ignore`");
            Err(Error::input(
                format!("column {label}"),
                format!("it is not understood, and could {could}"),
                remedy,
            ))
        };
        let values: HashSet<_> = table
            .rows
            .iter()
            .map(|row| key(&row.cells[column]))
            .collect();
        let sorts = (2..=3).contains(&values.len()) && values.len() < table.rows.len();
        let is_condition = heading.mentions(Topic::Factor) || heading.is(Topic::Configuration);
        let is_understood = is_condition
            || is_bookkeeping(table, column)
            || [Topic::FailureMode, Topic::Remark, Topic::Component]
                .iter()
                .any(|topic| heading.mentions(*topic));
        let is_marked =
            self.status.is_some() || self.readouts.is_some() || self.form == Form::Intervals;
        let says_survived = |cell: &str| {
            cell.len() > 1 && !is_figure(cell) && Verdict::of(cell) == Some(Verdict::Survived)
        };
        let numbers: Option<Vec<f64>> = table
            .rows
            .iter()
            .filter(|row| !is_blank(&row.cells[column]))
            .map(|row| table.cell(row, column).number().ok())
            .collect();
        let numbers = numbers
            .filter(|numbers| !numbers.is_empty() && !is_understood && !names_lives(heading));
        let has_bounds = table
            .filled(self.lives[0])
            .any(|cell| cell.starts_with('>') || cell.ends_with('+'));
        let is_flag = numbers
            .as_ref()
            .is_some_and(|numbers| numbers.iter().all(|number| [0.0, 1.0].contains(number)));
        let is_unclear =
            sorts && !is_understood && !has_bounds && (is_flag || !table.holds_numbers(column));
        if !is_marked
            && (is_unclear
                || !has_bounds && !is_condition && table.filled(column).any(says_survived))
        {
            return refuse("mark survivors", "status");
        }
        if let Some(numbers) =
            numbers.filter(|_| !heading.is_unit_explicit || heading.has_unit(&unit::KINDS))
        {
            let lives: Vec<f64> = table
                .rows
                .iter()
                .filter_map(|row| table.cell(row, self.lives[0]).number().ok())
                .collect();
            let are_earlier = lives.len() == numbers.len()
                && lives
                    .iter()
                    .zip(&numbers)
                    .all(|(life, number)| number <= life);
            if are_earlier
                && self.form == Form::Long
                && numbers
                    .iter()
                    .filter(|number| lives.contains(number))
                    .count()
                    > lives.len() / 2
                && numbers != lives
            {
                return refuse("hold the inspection before each failure", "last_passed");
            }
            let are_counts = numbers
                .iter()
                .all(|number| number.fract() == 0.0 && *number >= 0.0)
                && numbers.iter().any(|number| *number <= 10.0);
            if are_counts
                && self.count.is_none()
                && !(options.life.is_some()
                    && numbers.len() < 2 * values.len()
                    && numbers.iter().all(|number| *number > 1.0))
            {
                return refuse("count parts", "count");
            }
        }
        let is_pooled = options.grouping == Grouping::Automatic
            && !is_bookkeeping(table, column)
            && (is_condition || !is_understood);
        account.warnings.extend((sorts && is_pooled).then(|| format!("parts that differ in column {label} are fitted together; option `by` sets them apart")));
        Ok(())
    }
}

/// The column of lives, or the two of an interval, where a heading or the user says which.
fn named_lives(
    table: &Table,
    options: &LivesOptions,
    wanted: Option<LifeUnit>,
    free: &[usize],
    account: &mut Account,
) -> Result<Vec<usize>> {
    let first = |topic| {
        free.iter().copied().find(|column| {
            table.heading(*column).mentions(topic)
                && (holds_lives(table, *column) || table.filled(*column).all(is_blank))
        })
    };
    let given = table.named_if(&options.life)?;
    let passed = table
        .named_if(&options.last_passed)?
        .or(first(Topic::LastPassed))
        .filter(|passed| Some(*passed) != given);
    let failed =
        first(Topic::FirstFailed).filter(|failed| passed.is_some_and(|passed| passed != *failed));
    let merit = |column: &usize| {
        let heading = table.heading(*column);
        (
            !unit::suits(heading, wanted),
            heading.phrase.rank(Topic::Life),
            !heading.is(Topic::Life),
        )
    };
    let mut named: Vec<_> = free
        .iter()
        .copied()
        .filter(|column| {
            Some(*column) != passed
                && names_lives(table.heading(*column))
                && (table.heading(*column).is(Topic::Life) || holds_lives(table, *column))
        })
        .collect();
    named.sort_by_key(|column| (!holds_lives(table, *column), merit(column)));
    let best = match named[..] {
        _ if given.or(failed).is_some() => given.or(failed),
        [best, next, ..] if merit(&best) == merit(&next) => None,
        [best, ..] => {
            let others = named[1..].iter().any(|column| holds_lives(table, *column));
            account.warnings.extend(others.then(|| {
                format!(
                    "of several columns of lives, {} was taken; option `life` names another",
                    table.columns[best].label()
                )
            }));
            Some(best)
        }
        [] => None,
    };
    Ok(best
        .map(|best| passed.into_iter().chain([best]).collect())
        .unwrap_or_default())
}

/// Of lives under headings that do not say so. The names of the rows may become the `grouping`.
fn form_of(
    table: &Table,
    lives: &[usize],
    has_status: bool,
    grouping: &mut Vec<usize>,
    free: &mut Vec<usize>,
) -> Result<Form> {
    let headings = || lives.iter().map(|column| table.heading(*column));
    let stem = |heading: &Heading| key(&heading.name).replace(char::is_numeric, "");
    let are_named = headings().all(|heading| !heading.text.is_empty());
    let are_boards =
        headings().all(|heading| heading.mentions(Topic::Identity) || stem(heading).is_empty());
    let are_series = headings()
        .all(|heading| stem(heading) == stem(table.heading(lives[0])) || heading.name.len() == 1);
    let has_component = grouping
        .iter()
        .any(|column| table.heading(*column).mentions(Topic::Component));
    if are_boards && are_named && lives.len() > 1 && grouping.is_empty() {
        grouping.extend(free.extract_if(.., |column| {
            *column < lives[0]
                && !table.holds_numbers(*column)
                && table.filled(*column).next().is_some()
        }));
    }
    match lives {
        [_] if has_status || has_component || !are_named => Ok(Form::Long),
        [_, ..] if has_status || !are_named => Err(no_lives(table)),
        [_, ..] if (are_boards && !grouping.is_empty()) || (has_component && are_series) => {
            Ok(Form::RowForEachGroup)
        }
        [_, ..] if !has_component => Ok(Form::ColumnForEachGroup),
        _ => Err(no_lives(table)),
    }
}

fn no_lives(table: &Table) -> Error {
    table.lacks(
        "of lives",
        "head it \"drops\", or name it with option `life`",
    )
}

fn counts_parts(table: &Table, column: usize) -> bool {
    let heading = table.heading(column);
    let is_number_of = heading.phrase.words().len() > 1
        && heading.mentions(Topic::NumberOf)
        && heading
            .phrase
            .without(&[Topic::NumberOf, Topic::Parts])
            .words()
            .is_empty();
    let is_count = heading.is(Topic::Count)
        || heading.phrase.without(&[Topic::Parts]).is(Topic::Count)
        || is_number_of;
    is_count && !heading.has_unit(&[Kind::Frequency]) && table.holds_numbers(column)
}

/// Whether a column only names or numbers the rows, or has a heading with another meaning.
fn is_bookkeeping(table: &Table, column: usize) -> bool {
    let heading = table.heading(column);
    let counts_from = |first: usize| {
        (first..)
            .zip(&table.rows)
            .all(|(number, row)| row.cells[column] == number.to_string())
    };
    let names_parts = heading.mentions(Topic::Identity)
        && heading
            .phrase
            .without(&[Topic::Identity, Topic::NumberOf])
            .words()
            .is_empty();
    names_parts
        || [
            Topic::Identity,
            Topic::Weight,
            Topic::Remark,
            Topic::Component,
        ]
        .iter()
        .any(|topic| heading.is(*topic))
        || heading.mentions(Topic::Date)
        || (table.columns.len() > 1
            && (column == 0 || table.rows.len() > 3)
            && (counts_from(0) || counts_from(1)))
}
