//! A lab's lives: one for each part, counts at each readout, or an N63 for each component.

mod cell;
mod characteristic;
mod loads;
mod options;
mod parts;
mod readouts;
mod roles;
mod status;
mod tested;
mod unit;

pub use loads::{read_loads, read_scored};
pub use options::{Grouping, LivesOptions};
pub use tested::read_tested;

use super::table::{self, Table};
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
        options.life.is_none()
            && !table
                .headed(|heading| heading.is(Topic::CharacteristicLife))
                .is_empty()
    };
    let suits = |table: &Table| match &options.life {
        Some(name) => table.named(name).is_ok(),
        None => {
            !are_fitted(table)
                && !table
                    .headed(|heading| {
                        roles::names_lives(heading) || heading.mentions(Topic::LastPassed)
                    })
                    .is_empty()
        }
    };
    let ((groups, heading), account) =
        table::read(input, &options.file_options, suits, |table, account| {
            if are_fitted(table) {
                let problem = "the file holds N63 values, which are the results of Weibull fits";
                return Err(Error::input(
                    "header",
                    problem,
                    "give each part's own life, or name their column with option `life`",
                ));
            }
            parts::read(table, options, None, account)
        })?;
    Ok(Lives {
        groups,
        heading,
        account,
    })
}

#[cfg(test)]
mod tests;
