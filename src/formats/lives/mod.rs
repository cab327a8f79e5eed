//! A lab's lives: one for each part, counts at each readout, or an N63 for each component.

mod cell;
mod characteristic;
mod columns;
mod loads;
mod options;
mod parts;
mod readouts;
mod roles;
mod status;
mod tally;
mod tested;
mod unit;
mod unused;

pub use loads::{read_loads, read_scored};
pub use options::{Grouping, LivesOptions};
pub use tested::read_tested;

use super::table::{self, Heading, Table};
use super::vocabulary::Topic;
use crate::life::MeasuredLives;
use crate::measurement::Account;
use crate::{Error, Input, Result};

pub struct Lives {
    pub groups: Vec<MeasuredLives>,
    /// Of the one column of lives.
    pub heading: Option<String>,
    pub account: Account,
}

/// Lives part by part, in the file's own unit.
pub fn read_parts(input: &Input, options: &LivesOptions) -> Result<Lives> {
    let are_fitted = |table: &Table| {
        options.life.is_none() && table.has_heading(|heading| heading.is(Topic::CharacteristicLife))
    };
    let heads_lives =
        |heading: &Heading| columns::names_lives(heading) || heading.mentions(Topic::LastPassed);
    let suits = |table: &Table| match &options.life {
        Some(name) => table.named(name).is_ok(),
        None => !are_fitted(table) && table.has_heading(heads_lives),
    };
    let interpret = |table: &Table, account: &mut Account| {
        if are_fitted(table) {
            let problem = "the file holds N63 values, which are the results of Weibull fits";
            let remedy = "give each part's own life, or name their column with option `life`";
            return Err(Error::input("header", problem, remedy));
        }
        parts::read(table, options, None, account)
    };
    let ((groups, heading), account) = table::read(input, &options.file_options, suits, interpret)?;
    Ok(Lives {
        groups,
        heading,
        account,
    })
}

#[cfg(test)]
mod tests;
