//! `compare`: sets finished runs side by side.

use std::path::PathBuf;

use super::print;
use crate::commands::{self, CompareOptions};
use crate::{Input, Result, Run};

const EXAMPLES: &str = "Examples:
  solderlife compare four-screws six-screws --report report.html
  solderlife compare old-sled new-sled --calibration lab.json";

/// Compare the lives in two or more finished runs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The folders of 2 to 20 runs of one load; ratios are to the first
    #[arg(value_name = "RUN", required = true, num_args = 2..=20)]
    runs: Vec<PathBuf>,
    /// Compare under this calibration instead of each run's own
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    /// Draw the boards on one colour scale in this PNG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write a report in this HTML file
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let runs = self
            .runs
            .iter()
            .map(Run::open)
            .collect::<Result<Vec<_>>>()?;
        let options = CompareOptions {
            calibration: self.calibration.map(Input::from),
            plot: self.plot,
            report: self.report,
        };
        print::done(commands::compare(&runs, &options)?, self.json)
    }
}
