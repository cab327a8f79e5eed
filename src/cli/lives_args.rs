//! What the commands that read a lab's lives have in common.

use std::path::PathBuf;

use crate::commands::{Grouping, LivesOptions, Measured};
use crate::{Error, Result, Run};

#[derive(clap::Args)]
#[command(next_help_heading = "Where the headings do not say")]
pub(super) struct LivesArgs {
    /// The column of lives, by heading or number
    #[arg(long, value_name = "COLUMN")]
    life: Option<String>,
    /// The column that tells failures from survivors
    #[arg(long, value_name = "COLUMN")]
    status: Option<String>,
    /// The status that means failure; any other means survival
    #[arg(long, value_name = "VALUE")]
    failed: Option<String>,
    /// The columns that name a part's group or component
    #[arg(long, value_name = "COLUMN", value_delimiter = ',')]
    by: Vec<String>,
}

impl LivesArgs {
    pub fn options(&self) -> LivesOptions {
        let grouping = if self.by.is_empty() {
            Grouping::Automatic
        } else {
            Grouping::Columns(self.by.clone())
        };
        LivesOptions {
            life: self.life.clone(),
            status: self.status.clone(),
            failed: self.failed.clone(),
            grouping,
        }
    }
}

/// A table, or else each `--run` with its `--lives`.
pub(super) fn measured(
    table: Option<PathBuf>,
    runs: &[PathBuf],
    lives: &[PathBuf],
) -> Result<Measured> {
    if let Some(table) = table {
        return Ok(Measured::Table(table.into()));
    }
    if runs.len() != lives.len() {
        let problem = format!(
            "there are {} of --run and {} of --lives",
            runs.len(),
            lives.len()
        );
        return Err(Error::input(
            "--lives",
            problem,
            "follow each --run with its --lives",
        ));
    }
    let pairs = runs
        .iter()
        .zip(lives)
        .map(|(run, lives)| Ok((Run::open(run)?, lives.into())));
    pairs.collect::<Result<_>>().map(Measured::Runs)
}
