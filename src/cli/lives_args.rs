//! What the commands that read a lab's lives have in common.

use std::path::{Path, PathBuf};

use crate::Result;
use crate::formats::lives::{self, Grouping, LivesOptions, Tested};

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
        let grouping = if self.by.is_empty() { Grouping::Automatic } else { Grouping::Columns(self.by.clone()) };
        LivesOptions { life: self.life.clone(), status: self.status.clone(), failed: self.failed.clone(), grouping }
    }

    pub fn matched_to(&self, names: &[&str], file: &Path) -> Result<Tested> {
        lives::read_tested(file, &self.options(), names)
    }
}

/// Reads a level of confidence, as a fraction or in per cent.
pub(super) fn confidence(text: &str) -> std::result::Result<f64, String> {
    let level = text.trim_end_matches('%').parse().map(|level: f64| if level > 1.0 { level / 100.0 } else { level });
    level
        .ok()
        .filter(|level| (0.5..=0.9999).contains(level))
        .ok_or("give a level from 0.5 to 0.9999, such as 0.9".into())
}

/// A short name for each run: its folder's own, or the whole path if two share one.
pub(super) fn run_labels(runs: &[PathBuf]) -> Vec<String> {
    let short = |run: &PathBuf| run.file_name().unwrap_or(run.as_os_str()).to_string_lossy().into_owned();
    let is_shared = |run: &PathBuf| runs.iter().filter(|other| short(other) == short(run)).count() > 1;
    runs.iter().map(|run| if is_shared(run) { run.display().to_string() } else { short(run) }).collect()
}
