//! `life`: the share of boards that fail in a product's service.

use std::num::ParseFloatError;
use std::path::PathBuf;

use super::print;
use super::progress::watched;
use super::scenario_args::ScenarioArgs;
use crate::commands::{self, LifeOptions};
use crate::{Input, Result};

const EXAMPLES: &str = "Examples:
  solderlife life handheld
  solderlife life my-board.json --calibration drop.json --calibration thermal.json
  solderlife life my-board.json --set service.years=10 --require 1%";

/// Add up every load of a product's service, and predict the share of boards that fail
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// A file from `calibrate --out`, for one of the loads (repeatable) [default: the published laws]
    #[arg(long, value_name = "FILE")]
    calibration: Vec<PathBuf>,
    /// Exit with status 3 if the probability of failure is greater than this, such as 0.01 or 1%
    #[arg(long, value_name = "PROBABILITY", value_parser = fraction)]
    require: Option<f64>,
}

fn fraction(text: &str) -> std::result::Result<f64, ParseFloatError> {
    match text.strip_suffix('%') {
        Some(percent) => Ok(percent.trim().parse::<f64>()? / 100.0),
        None => text.parse(),
    }
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let options = LifeOptions {
            calibration: self.calibration.into_iter().map(Input::from).collect(),
            require: self.require,
            out: self.scenario.destination(),
        };
        let source = self.scenario.source();
        let done = watched(self.scenario.threads, |control| {
            commands::life(&source, &options, control)
        })?;
        print::done(done, self.scenario.json)
    }
}
