//! Ties a file of lives to the components of a scenario.

use super::{LivesOptions, read_components};
use crate::life::MeasuredLives;
use crate::{Error, Input, Result};

/// The components that a lab tested, each with its index in the scenario.
pub struct Tested {
    pub components: Vec<(MeasuredLives, usize)>,
    /// Of the column of lives.
    pub heading: Option<String>,
    pub warnings: Vec<String>,
}

/// `names` are a scenario's components. A file may give them in any letter case.
pub fn read_tested(file: &Input, options: &LivesOptions, names: &[&str]) -> Result<Tested> {
    let lives = read_components(file, options)?;
    let sole = (lives.groups.len() == 1 && names.len() == 1).then_some(0);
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
    let warnings = lives
        .warnings
        .iter()
        .map(|warning| format!("{file}: {warning}"))
        .collect();
    Ok(Tested {
        components: lives.groups.into_iter().map(pair).collect::<Result<_>>()?,
        heading: lives.heading,
        warnings,
    })
}
