//! `drop`: simulates one drop and predicts each component's life.

use std::path::PathBuf;

use super::file_args::FileArgs;
use super::print;
use super::progress::watched;
use super::scenario_args::ScenarioArgs;
use super::trace_args::TraceArgs;
use crate::commands::{self, DropOptions};
use crate::{Input, Result};

const EXAMPLES: &str = "Examples:
  solderlife drop vfbga90-6screw
  solderlife drop vfbga90-4screw --gif --vtk
  solderlife drop my-board.json --pulse sled.lvm --channel Acceleration_0 --out run-1
  solderlife drop my-board.json --set fixture.preset=4-screw --calibration lab.json";

/// Simulate a drop, and predict each component's life
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// A measured trace of the table's acceleration, in place of the scenario's pulse
    #[arg(long, value_name = "FILE")]
    pulse: Option<PathBuf>,
    /// A file from `calibrate --out` [default: the shipped calibration]
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    /// The principal strain that the board may have beside a part, in µm/m
    #[arg(long, value_name = "MICROSTRAIN")]
    strain_limit: Option<f64>,
    /// Also write drop.gif, an animation of the board
    #[arg(long)]
    gif: bool,
    /// Also write drop.pvd, a time series of displacement, stress and plastic strain for ParaView
    #[arg(long)]
    vtk: bool,
    /// The time between its frames, which doubles whenever there would be more than 200
    #[arg(long, value_name = "MS", default_value = "0.2", requires = "vtk")]
    vtk_interval: f64,
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    reading: FileArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let options = DropOptions {
            pulse: self.pulse.map(Input::from),
            trace: self.trace.options(&self.reading),
            calibration: self.calibration.map(Input::from),
            strain_limit: self.strain_limit,
            gif: self.gif,
            vtk: self.vtk,
            vtk_interval: Some(self.vtk_interval),
            out: self.scenario.destination(),
        };
        let source = self.scenario.source();
        let done = watched(self.scenario.threads, |control| {
            commands::drop(&source, &options, control)
        })?;
        print::done(done, self.scenario.json)
    }
}
