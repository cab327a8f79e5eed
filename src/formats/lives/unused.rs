//! Refuses to leave out a column that could mark survivors, count parts or bound an interval.

use std::collections::HashSet;

use super::columns::{is_bookkeeping, is_doubtful_bookkeeping, names_lives, sums_up};
use super::options::{Grouping, LivesOptions};
use super::readouts::as_fraction;
use super::roles::{Form, Roles};
use super::status::Verdict;
use super::unit;
use crate::formats::table::{Table, is_figure};
use crate::formats::vocabulary::{Topic, is_blank};
use crate::measurement::Account;
use crate::measurement::spelling::key;
use crate::{Error, Result};

/// A column of counts has at least one that is no larger.
const SMALL_COUNT: f64 = 10.0;

/// Also warns of a column that sorts the parts into kinds.
pub fn check(
    table: &Table,
    roles: &Roles,
    options: &LivesOptions,
    account: &mut Account,
) -> Result<()> {
    for &index in &roles.free {
        let column = Unused::new(table, roles, index);
        let doubts = [
            (column.could_mark_survivors(), "mark survivors", "status"),
            (
                column.could_precede_lives(),
                "hold the inspection before each failure",
                "last_passed",
            ),
            (
                column.could_count(options.life.is_some()),
                "count parts",
                "count",
            ),
        ];
        if let Some((_, could, option)) = doubts.into_iter().find(|(holds, ..)| *holds) {
            return Err(Error::input(
                format!("column {}", table.label(index)),
                format!("it is not understood, and could {could}"),
                format!("name it with option `{option}`, option `by` or option `ignore`"),
            ));
        }
        if column.sorts_parts()
            && column.meaning != Meaning::Other
            && options.grouping == Grouping::Automatic
        {
            account.warnings.push(format!(
                "parts that differ in column {} are fitted together; option `by` sets them apart",
                table.label(index)
            ));
        }
    }
    Ok(())
}

/// What a column's heading says.
#[derive(PartialEq)]
enum Meaning {
    /// Of the test, such as a drop's height.
    Condition,
    Other,
    Unknown,
}

struct Unused<'a> {
    table: &'a Table,
    roles: &'a Roles,
    index: usize,
    meaning: Meaning,
    /// How many of its cells differ.
    distinct: usize,
    /// Empty unless it holds only numbers, under a heading that does not explain them.
    numbers: Vec<f64>,
}

impl<'a> Unused<'a> {
    fn new(table: &'a Table, roles: &'a Roles, index: usize) -> Self {
        let heading = table.heading(index);
        let is_wide = matches!(roles.form, Form::RowForEachGroup | Form::ColumnForEachGroup);
        let meaning = if is_doubtful_bookkeeping(table, index) {
            Meaning::Unknown
        } else if (is_bookkeeping(table, index) && !heading.mentions(Topic::Factor))
            || (is_wide && sums_up(heading))
        {
            Meaning::Other
        } else if heading.mentions(Topic::Factor) || heading.is(Topic::Configuration) {
            Meaning::Condition
        } else if heading.phrase.mentions_any(&[
            Topic::FailureMode,
            Topic::Remark,
            Topic::Component,
        ]) {
            Meaning::Other
        } else {
            Meaning::Unknown
        };
        let has_other_unit = heading.is_unit_explicit
            && !heading.has_unit(&unit::KINDS)
            && heading
                .unit
                .as_ref()
                .is_some_and(|unit| unit.unit.is_some());
        let is_unexplained =
            meaning == Meaning::Unknown && !names_lives(heading) && !has_other_unit;
        let filled = table
            .cells(index)
            .filter(|cell| is_unexplained && !is_blank(cell.text));
        let distinct: HashSet<_> = table.cells(index).map(|cell| key(cell.text)).collect();
        Self {
            numbers: filled
                .map(|cell| cell.number())
                .collect::<Result<_>>()
                .unwrap_or_default(),
            distinct: distinct.len(),
            table,
            roles,
            index,
            meaning,
        }
    }

    fn sorts_parts(&self) -> bool {
        (2..=3).contains(&self.distinct) && self.distinct < self.table.rows.len()
    }

    fn could_mark_survivors(&self) -> bool {
        let Roles {
            status,
            readouts,
            form,
            lives,
            ..
        } = self.roles;
        let is_bound = |cell: &str| cell.starts_with('>') || cell.ends_with('+');
        let are_marked = status.is_some()
            || readouts.is_some()
            || matches!(form, Form::Intervals | Form::ColumnForEachOutcome)
            || self.table.filled(lives[0]).any(is_bound);
        let is_flag = !self.numbers.is_empty()
            && self
                .numbers
                .iter()
                .all(|number| [0.0, 1.0].contains(number));
        let says_survived = |cell: &str| {
            cell.len() > 1 && !is_figure(cell) && Verdict::of(cell) == Some(Verdict::Survived)
        };
        match self.meaning {
            _ if are_marked => false,
            _ if self.sets_longest_apart() => true,
            Meaning::Condition => false,
            Meaning::Unknown
                if self.sorts_parts() && (is_flag || !self.table.holds_numbers(self.index)) =>
            {
                true
            }
            _ => self.table.filled(self.index).any(says_survived),
        }
    }

    /// Several parts share the longest life, and only their cells are empty, or are numbers.
    fn sets_longest_apart(&self) -> bool {
        let lives: Vec<_> = self
            .table
            .cells(self.roles.lives[0])
            .map(|cell| cell.number().ok())
            .collect();
        let longest = lives.iter().flatten().copied().reduce(f64::max);
        let kinds = |are_longest: bool| -> Vec<_> {
            let cells = self.table.cells(self.index).zip(&lives);
            let cells = cells.filter(|(_, life)| (**life == longest) == are_longest);
            cells
                .map(|(cell, _)| (is_blank(cell.text), is_figure(cell.text)))
                .collect()
        };
        let (ties, others) = (kinds(true), kinds(false));
        ties.len() > 1
            && others.len() > 1
            && ties.iter().all(|kind| *kind == ties[0])
            && !others.contains(&ties[0])
    }

    /// Its numbers lie before the lives, and most are lives in other rows.
    fn could_precede_lives(&self) -> bool {
        let cells = self.table.cells(self.roles.lives[0]);
        let lives: Vec<f64> = cells.filter_map(|cell| cell.number().ok()).collect();
        let known: HashSet<u64> = lives.iter().map(|life| life.to_bits()).collect();
        let shared = self
            .numbers
            .iter()
            .filter(|number| known.contains(&number.to_bits()));
        self.roles.form == Form::Long
            && self.numbers.len() == lives.len()
            && self.numbers != lives
            && self
                .numbers
                .iter()
                .zip(&lives)
                .all(|(number, life)| number <= life)
            && shared.count() > lives.len() / 2
    }

    /// Beside a column that the user has named, varied numbers are another component's lives.
    fn could_count(&self, is_life_named: bool) -> bool {
        let all = |test: fn(&f64) -> bool| self.numbers.iter().all(test);
        let are_varied = self.numbers.len() < 2 * self.distinct && all(|number| *number > 1.0);
        let are_counts = all(|number| number.fract() == 0.0 && *number >= 0.0)
            && self.numbers.iter().any(|number| *number <= SMALL_COUNT)
            && !(is_life_named && are_varied);
        let are_fractions = self.meaning == Meaning::Unknown
            && self
                .table
                .cells(self.index)
                .all(|cell| as_fraction(cell).is_some());
        self.roles.count.is_none() && (are_counts || are_fractions)
    }
}
