//! What each column of a table of lives is for.

use super::columns::{self, counts_parts, holds_lives, is_bookkeeping, names_lives, sums_up};
use super::options::{Grouping, LivesOptions};
use super::readouts::Readouts;
use super::status::{Status, Verdict};
use super::unit;
use crate::Result;
use crate::formats::table::{Heading, Table};
use crate::formats::vocabulary::{Topic, is_blank};
use crate::life::LifeUnit;
use crate::measurement::Account;
use crate::measurement::spelling::stem;

/// Where the lives stand.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Form {
    /// In one column.
    #[default]
    Long,
    /// Between the times in two.
    Intervals,
    /// Failures in the first column, and survivors in the second.
    ColumnForEachOutcome,
    /// In a column for each group.
    ColumnForEachGroup,
    /// In a row for each group, with a column for each board.
    RowForEachGroup,
}

#[derive(Default)]
pub struct Roles {
    pub form: Form,
    pub lives: Vec<usize>,
    pub grouping: Vec<usize>,
    pub status: Option<Status>,
    pub count: Option<usize>,
    pub readouts: Option<Readouts>,
    /// The columns that have no role, and that the user has not set aside.
    pub free: Vec<usize>,
}

impl Roles {
    /// The user's choices come first, then the headings', and last what only the cells suggest.
    pub fn find(
        table: &Table,
        options: &LivesOptions,
        wanted: Option<LifeUnit>,
        account: &mut Account,
    ) -> Result<Self> {
        let mut roles = Self::of_options(table, options)?;
        if let Some(outcomes) = by_outcome(table, &roles.free).filter(|_| options.life.is_none()) {
            (roles.form, roles.lives) = (Form::ColumnForEachOutcome, outcomes.into());
            roles.free.retain(|column| !outcomes.contains(column));
        } else {
            roles.take_named_lives(table, options, wanted, account)?;
        }
        if options.status.is_none() && !roles.lives.is_empty() {
            roles.readouts = Readouts::find(table, &mut roles.free);
        }
        if roles.readouts.is_none() {
            roles.status = Status::find(table, options, &roles.free)?;
            let status = roles.status.as_ref().map(|status| status.column);
            roles.free.retain(|column| Some(*column) != status);
            let mut counts = roles
                .free
                .extract_if(.., |column| counts_parts(table, *column));
            roles.count = roles.count.or_else(|| counts.next());
        }
        if roles.lives.is_empty() {
            roles.take_unnamed_lives(table)?;
        }
        if options.grouping == Grouping::Pooled {
            roles.grouping.clear();
        }
        roles.note(table, account);
        Ok(roles)
    }

    fn of_options(table: &Table, options: &LivesOptions) -> Result<Self> {
        let mut free = columns::not_ignored(table, options)?;
        let grouping = if let Grouping::Columns(names) = &options.grouping {
            table.all_named(names)?
        } else {
            let named = columns::configurations(table)
                .into_iter()
                .chain(columns::component(table)?);
            named.filter(|column| free.contains(column)).collect()
        };
        let (count, status) = (
            table.named_if(&options.count)?,
            table.named_if(&options.status)?,
        );
        free.retain(|column| {
            !grouping.contains(column) && ![count, status].contains(&Some(*column))
        });
        Ok(Self {
            grouping,
            count,
            free,
            ..Self::default()
        })
    }

    /// The column of lives, or the two of an interval, where a heading or the user says which.
    fn take_named_lives(
        &mut self,
        table: &Table,
        options: &LivesOptions,
        wanted: Option<LifeUnit>,
        account: &mut Account,
    ) -> Result<()> {
        let bounding = |topic| {
            self.free.iter().copied().find(|column| {
                let may_hold_lives =
                    holds_lives(table, *column) || table.filled(*column).all(is_blank);
                // As in "Cycles from".
                let words = &table.heading(*column).phrase;
                (words.mentions(topic) || words.without(&[Topic::Life]).is(topic)) && may_hold_lives
            })
        };
        let given = table.named_if(&options.life)?;
        let passed = table
            .named_if(&options.last_passed)?
            .or(bounding(Topic::LastPassed));
        let passed = passed.filter(|passed| Some(*passed) != given);
        let failed = bounding(Topic::FirstFailed)
            .filter(|failed| passed.is_some_and(|passed| passed != *failed));
        let others = self
            .free
            .iter()
            .copied()
            .filter(|column| Some(*column) != passed);
        if let Some(life) = given
            .or(failed)
            .or_else(|| best_named(table, others, wanted, account))
        {
            self.lives = passed.into_iter().chain([life]).collect();
            self.form = passed.map_or(Form::Long, |_| Form::Intervals);
            self.free.retain(|column| !self.lives.contains(column));
        }
        Ok(())
    }

    /// Lives under headings that do not say so, such as "U8" or "Board 3".
    fn take_unnamed_lives(&mut self, table: &Table) -> Result<()> {
        let may_be_lives = |column: &mut usize| {
            holds_lives(table, *column)
                && !is_bookkeeping(table, *column)
                && !sums_up(table.heading(*column))
        };
        self.lives = self.free.extract_if(.., may_be_lives).collect();
        let headings: Vec<_> = self
            .lives
            .iter()
            .map(|column| table.heading(*column))
            .collect();
        let all = |test: &dyn Fn(&Heading) -> bool| headings.iter().all(|heading| test(heading));

        let are_named = all(&|heading| !heading.text.is_empty());
        let are_boards =
            all(&|heading| heading.mentions(Topic::Identity) || stem(&heading.name).is_empty());
        let are_series = all(&|heading| {
            stem(&heading.name) == stem(&headings[0].name) || heading.name.len() == 1
        });
        let has_component = self
            .grouping
            .iter()
            .any(|column| table.heading(*column).mentions(Topic::Component));
        if are_boards && are_named && headings.len() > 1 && self.grouping.is_empty() {
            let names_rows = |column: &mut usize| {
                *column < self.lives[0]
                    && !table.holds_numbers(*column)
                    && table.filled(*column).next().is_some()
            };
            self.grouping = self.free.extract_if(.., names_rows).collect();
        }
        let are_rows_groups =
            (are_boards && !self.grouping.is_empty()) || (has_component && are_series);
        let is_wide = are_named && self.status.is_none();
        self.form = match headings.len() {
            1 if !is_wide || has_component => Form::Long,
            1.. if is_wide && are_rows_groups => Form::RowForEachGroup,
            1.. if is_wide && !has_component => Form::ColumnForEachGroup,
            _ => {
                return Err(table.lacks(
                    "of lives",
                    "head it \"drops\", or name it with option `life`",
                ));
            }
        };
        Ok(())
    }

    fn note(&self, table: &Table, account: &mut Account) {
        let mut used = Vec::new();
        used.extend(self.status.iter().map(|status| ("status", status.column)));
        used.extend(self.count.map(|column| ("count", column)));
        used.extend(self.readouts.iter().flat_map(Readouts::roles));
        used.extend(self.grouping.iter().map(|column| ("group", *column)));
        for (role, column) in used {
            table.note(account, role, column, None);
        }
    }
}

/// The only two columns of numbers, under headings such as "Failed at" and "Removed at". Where each
/// survival lies before a failure in its row, they are an interval's ends instead.
fn by_outcome(table: &Table, free: &[usize]) -> Option<[usize; 2]> {
    let mut numeric = free.to_vec();
    numeric.retain(|column| holds_lives(table, *column) && !is_bookkeeping(table, *column));
    let headed = |verdict, counts| {
        numeric.iter().copied().find(|column| {
            let heading = table.heading(*column);
            (Verdict::of(&heading.name) == Some(verdict) && heading.name.len() > 1
                || heading.is(counts))
                && !heading.mentions(Topic::LastPassed)
        })
    };
    let failed = headed(Verdict::Failed, Topic::FailedCount)?;
    let survived = headed(Verdict::Survived, Topic::SurvivedCount)?;
    let numbers = |column| table.cells(column).map(|cell| cell.number().ok());
    let mut pairs = numbers(survived)
        .zip(numbers(failed))
        .filter_map(|(a, b)| a.zip(b))
        .peekable();
    let are_intervals = pairs.peek().is_some() && pairs.all(|(survived, failed)| survived < failed);
    (numeric.len() == 2 && failed != survived && !are_intervals).then_some([failed, survived])
}

/// The column whose heading names lives most plainly. Of two equals, neither is taken.
fn best_named(
    table: &Table,
    columns: impl Iterator<Item = usize>,
    wanted: Option<LifeUnit>,
    account: &mut Account,
) -> Option<usize> {
    let doubts = |column: usize| {
        let heading = table.heading(column);
        (
            !unit::suits(heading, wanted),
            heading.phrase.rank(Topic::Life),
            !heading.is(Topic::Life),
        )
    };
    let is_named = |column: &usize| {
        let heading = table.heading(*column);
        names_lives(heading) && (heading.is(Topic::Life) || holds_lives(table, *column))
    };
    let mut named: Vec<_> = columns.filter(is_named).collect();
    named.sort_by_key(|column| (!holds_lives(table, *column), doubts(*column)));
    let (&best, others) = named.split_first()?;
    match others.first() {
        Some(next) if doubts(*next) == doubts(best) => return None,
        Some(next) if holds_lives(table, *next) => account.warnings.push(format!(
            "of several columns of lives, {} was taken; option `life` names another",
            table.label(best)
        )),
        _ => {}
    }
    Some(best)
}
