//! What the commands that read a lab's lives have in common.

use std::path::PathBuf;

use super::file_args::FileArgs;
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
    /// The unit of the lives, such as min or kcycles; or that of the first field of 20:30
    #[arg(long, value_name = "UNIT")]
    life_unit: Option<String>,
    /// The column of each part's last inspection before it failed
    #[arg(long, value_name = "COLUMN")]
    last_passed: Option<String>,
    /// The column that says for how many parts a row stands
    #[arg(long, value_name = "COLUMN")]
    count: Option<String>,
    /// Columns that have no bearing on the lives
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    ignore: Vec<String>,
}

impl LivesArgs {
    pub fn options(&self, file: &FileArgs) -> LivesOptions {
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
            life_unit: self.life_unit.clone(),
            last_passed: self.last_passed.clone(),
            count: self.count.clone(),
            ignore: self.ignore.clone(),
            file_options: file.options(),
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
