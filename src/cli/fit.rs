//! `fit`: fits a scenario's keys to a lab's measurements.

use std::path::PathBuf;

use super::file_args::FileArgs;
use super::lives_args::LivesArgs;
use super::print;
use super::progress::watched;
use super::scenario_args::ScenarioArgs;
use super::trace_args::TraceArgs;
use super::values::number;
use crate::commands::{self, ChannelChoice, FitOptions, FreeKey, Sensor, Unit};
use crate::{Input, Result};

const EXAMPLES: &str = "Examples:
  solderlife fit my-board.json --frequencies 212,340 --free board.stiffness_scale=0.5..2 --save fitted.json
  solderlife fit my-board.json --pulse drop.lvm --channel Table --response drop.lvm --response-channel Board \\
    --free board.stiffness_scale=0.5..2 --free damping.ratio=0.005..0.1 --save fitted.json
  solderlife fit my-board.json --tests my-tests.json --save fitted.json

Ctrl-C stops the fit, and keeps the best values so far.";

/// Fit a scenario's keys to measured frequencies, traces, sine surveys and lives
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// A numeric key to fit, with its bounds, such as damping.ratio=0.005..0.1 (repeatable)
    #[arg(long, value_name = "KEY=LOW..HIGH", required_unless_present = "tests")]
    free: Vec<FreeKey>,
    /// Write the fitted scenario to this file, as well as to the results' folder
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// A JSON file that lists the measurements of several configurations
    #[arg(long, value_name = "FILE", help_heading = "Measurements")]
    tests: Option<PathBuf>,
    #[command(flatten)]
    measured: MeasuredArgs,
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    columns: LivesArgs,
    #[command(flatten)]
    reading: FileArgs,
}

/// The measurements of the scenario's own configuration.
#[derive(clap::Args)]
#[command(next_help_heading = "Measurements")]
struct MeasuredArgs {
    /// Natural frequencies from the first mode upward; 0 for a mode that was not measured
    #[arg(long, value_name = "HZ,HZ,...", value_delimiter = ',', value_parser = number)]
    frequencies: Vec<f64>,
    /// The record of a sensor on the board (repeatable; each of the next five flags is given once,
    /// or once for each)
    #[arg(long, value_name = "FILE")]
    response: Vec<PathBuf>,
    /// The table's record of the same impact [default: the scenario's pulse]
    #[arg(long, value_name = "FILE", requires = "response")]
    pulse: Vec<PathBuf>,
    /// The sensor's channel, by name or column number; --channel is the table's
    #[arg(long, value_name = "CHANNEL", requires = "response")]
    response_channel: Vec<String>,
    /// What the sensor measures [default: acceleration]
    #[arg(long, value_enum, requires = "response")]
    quantity: Vec<Sensor>,
    /// The unit of the sensor's values [default: --unit, for an accelerometer]
    #[arg(long, value_name = "UNIT", requires = "response")]
    response_unit: Vec<Unit>,
    /// The probe at the sensor's place; not needed if the scenario has only one
    #[arg(long, value_name = "NAME")]
    probe: Vec<String>,
    /// The sensitivity of the accelerometer on the board [default: --sensitivity]
    #[arg(long, value_name = "MV_PER_G", requires = "response")]
    response_sensitivity: Option<f64>,
    /// A sine survey: a table of frequency and transmissibility, at the first --probe
    #[arg(long, value_name = "FILE")]
    survey: Option<PathBuf>,
    /// Its column of transmissibility, by heading or number
    #[arg(long, value_name = "COLUMN", requires = "survey")]
    survey_column: Option<String>,
    /// Lives by component, in drops of the scenario's pulse
    #[arg(long, value_name = "FILE")]
    lives: Option<PathBuf>,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let measured = self.measured;
        let options = FitOptions {
            free: self.free,
            tests: self.tests.map(Input::from),
            frequencies: measured.frequencies,
            response: measured.response.iter().map(Input::from).collect(),
            pulse: measured.pulse.iter().map(Input::from).collect(),
            response_channel: measured
                .response_channel
                .into_iter()
                .map(ChannelChoice::Name)
                .collect(),
            quantity: measured.quantity,
            response_unit: measured.response_unit,
            probe: measured.probe,
            response_sensitivity: measured.response_sensitivity,
            trace: self.trace.options(&self.reading),
            survey: measured.survey.map(Input::from),
            survey_column: measured.survey_column,
            lives: measured.lives.map(Input::from),
            columns: self.columns.options(&self.reading),
            save: self.save,
            out: self.scenario.destination(),
        };
        let source = self.scenario.source();
        let done = watched(self.scenario.threads, |control| {
            commands::fit(&source, &options, control)
        })?;
        print::done(done, self.scenario.json)
    }
}
