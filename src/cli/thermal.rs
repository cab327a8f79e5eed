//! `thermal`: each component's life in thermal or power cycling.

use std::path::PathBuf;

use super::file_args::FileArgs;
use super::print;
use super::progress::watched;
use super::scenario_args::ScenarioArgs;
use crate::commands::{self, Method, ThermalOptions};
use crate::{Input, Result};

const EXAMPLES: &str = "Examples:
  solderlife thermal pbga64-thermal
  solderlife thermal my-board.json --method analytic --set thermal.condition=G
  solderlife thermal my-board.json --log chamber.csv --vtk";

/// Predict each component's life in thermal or power cycling
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// How the solder's load is found [default: the scenario's, or submodel]
    #[arg(long)]
    method: Option<Method>,
    /// A file from `calibrate --out` [default: a published law for the solder]
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    /// Also write the first failure's models for ParaView
    #[arg(long)]
    vtk: bool,
    /// A chamber's log, in place of the scenario's cycle
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// The heading or number of the log's column of temperatures
    #[arg(long, value_name = "COLUMN", alias = "channel")]
    column: Option<String>,
    /// That column's unit: C, F or K
    #[arg(long)]
    unit: Option<String>,
    /// The heading or number of the log's column of times
    #[arg(long, value_name = "COLUMN")]
    time_column: Option<String>,
    /// The unit of those times, or of a clock's first field: s, min, h or d
    #[arg(long)]
    time_unit: Option<String>,
    #[command(flatten)]
    reading: FileArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let options = ThermalOptions {
            method: self.method,
            log: self.log.map(Input::from),
            column: self.column,
            unit: self.unit,
            time_column: self.time_column,
            time_unit: self.time_unit,
            file_options: self.reading.options(),
            calibration: self.calibration.map(Input::from),
            vtk: self.vtk,
            out: self.scenario.destination(),
        };
        let source = self.scenario.source();
        let done = watched(self.scenario.threads, |control| {
            commands::thermal(&source, &options, control)
        })?;
        print::done(done, self.scenario.json)
    }
}
