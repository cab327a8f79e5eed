//! `weibull`: fits a lab's lives.

use std::path::PathBuf;

use super::file_args::FileArgs;
use super::lives_args::LivesArgs;
use super::print;
use super::values::confidence;
use crate::Result;
use crate::commands::{self, Grouping, WeibullOptions};

const EXAMPLES: &str = "Examples:
  solderlife weibull drops.csv --plot weibull.png --report report.html
  solderlife weibull drops.csv --by fixture --confidence 0.95
  solderlife weibull log.csv --life Stürze --status Befund --failed Ausfall";

/// Fit Weibull distributions to measured lives
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A row for each part, or a column for each component; write a survivor as >200 or give a
    /// status column
    file: PathBuf,
    /// Fit all parts as one group
    #[arg(long, conflicts_with = "by")]
    pool: bool,
    /// Also fit a life before which nothing fails
    #[arg(long)]
    three_parameter: bool,
    /// Of the two-sided bounds
    #[arg(long, value_name = "LEVEL", default_value = "0.9", value_parser = confidence)]
    confidence: f64,
    /// Draw the probability plot in this PNG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write a report in this HTML file
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    columns: LivesArgs,
    #[command(flatten)]
    reading: FileArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let mut columns = self.columns.options(&self.reading);
        if self.pool {
            columns.grouping = Grouping::Pooled;
        }
        let options = WeibullOptions {
            columns,
            three_parameter: self.three_parameter,
            confidence: Some(self.confidence),
            plot: self.plot,
            report: self.report,
        };
        print::done(commands::weibull(&self.file.into(), &options)?, self.json)
    }
}
