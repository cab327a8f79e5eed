//! `vibration`: each component's life on the shaker.

use std::path::PathBuf;

use super::file_args::FileArgs;
use super::print;
use super::progress::watched;
use super::scenario_args::ScenarioArgs;
use crate::commands::{self, VibrationOptions};
use crate::{Input, Result};

const EXAMPLES: &str = "Examples:
  solderlife vibration tv2-vibration
  solderlife vibration my-board.json --psd shaker.csv --set vibration.duration_min=120
  solderlife vibration my-board.json --set vibration.profile=gevs-qualification --set vibration.axis=x
  solderlife vibration my-board.json --set vibration.sine.mode=1 --set vibration.sine.peak_g=2";

/// Predict each component's life under random or sine vibration
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// A table of frequency and spectral density, or a UFF file, in place of the scenario's spectrum
    #[arg(long, value_name = "FILE")]
    psd: Option<PathBuf>,
    /// The heading or number of the file's column of densities
    #[arg(long, value_name = "COLUMN", alias = "channel")]
    column: Option<String>,
    /// That column's unit, such as g2/Hz or (m/s2)2/Hz
    #[arg(long)]
    unit: Option<String>,
    /// The heading or number of the file's column of frequencies
    #[arg(long, value_name = "COLUMN")]
    frequency_column: Option<String>,
    /// That column's unit, such as kHz
    #[arg(long, value_name = "UNIT")]
    frequency_unit: Option<String>,
    /// A file from `calibrate --out` [default: Wong and Yu's constants for tin-lead]
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    #[command(flatten)]
    reading: FileArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let options = VibrationOptions {
            psd: self.psd.map(Input::from),
            column: self.column,
            unit: self.unit,
            frequency_column: self.frequency_column,
            frequency_unit: self.frequency_unit,
            file_options: self.reading.options(),
            calibration: self.calibration.map(Input::from),
            out: self.scenario.destination(),
        };
        let source = self.scenario.source();
        let done = watched(self.scenario.threads, |control| {
            commands::vibration(&source, &options, control)
        })?;
        print::done(done, self.scenario.json)
    }
}
