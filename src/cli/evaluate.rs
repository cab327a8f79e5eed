//! `evaluate`: gives a finished run's lives under another calibration.

use std::path::PathBuf;

use super::print;
use super::scenario_args::destination;
use crate::commands::{self, EvaluateOptions};
use crate::{Input, Result, Run};

const EXAMPLES: &str = "Example:
  solderlife evaluate six-screws --calibration lab.json --out six-screws-lab";

/// Recompute a finished run's lives with another calibration, without solving again
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A run's folder
    run: PathBuf,
    /// A file from `calibrate --out` [default: the shipped calibration, or published constants]
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    /// The folder for the new results, which may be the run's own [default: a new one in
    /// solderlife-results]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let options = EvaluateOptions {
            calibration: self.calibration.map(Input::from),
            out: destination(self.out),
        };
        print::done(
            commands::evaluate(&Run::open(self.run)?, &options)?,
            self.json,
        )
    }
}
