//! `bend`: the board's strain and each component's life in bending.

use std::path::PathBuf;

use super::print;
use super::progress::watched;
use super::scenario_args::ScenarioArgs;
use crate::commands::{self, BendOptions};
use crate::{Input, Result, Run};

const EXAMPLES: &str = "Examples:
  solderlife bend vfbga90-6screw
  solderlife bend my-board.json --set bend.preset=jesd22-b113 --set bend.travel_mm=3
  solderlife bend my-board.json --set bend.push_mm=[40,20] --set bend.force_n=30 --strain-limit 500
  solderlife bend vfbga90-6screw --like-drop run-1";

/// Bend or push the board, and predict its strain and each component's life
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// A file from `calibrate --out` [default: the published law]
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    /// The principal strain that the board may have beside a part, in µm/m
    #[arg(long, value_name = "MICROSTRAIN")]
    strain_limit: Option<f64>,
    /// Find the travel that loads the critical joint as this run of `drop` did
    #[arg(long, value_name = "DIR")]
    like_drop: Option<PathBuf>,
    /// Match this component's load in that drop [default: the first to fail]
    #[arg(long, value_name = "NAME", requires = "like_drop")]
    component: Option<String>,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let options = BendOptions {
            calibration: self.calibration.map(Input::from),
            strain_limit: self.strain_limit,
            like_drop: self.like_drop.map(Run::open).transpose()?,
            component: self.component,
            out: self.scenario.destination(),
        };
        let source = self.scenario.source();
        let done = watched(self.scenario.threads, |control| {
            commands::bend(&source, &options, control)
        })?;
        print::done(done, self.scenario.json)
    }
}
