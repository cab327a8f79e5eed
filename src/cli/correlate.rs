//! `correlate`: a measured board response against a probe of a finished run.

use std::path::PathBuf;

use super::file_args::FileArgs;
use super::print;
use super::trace_args::TraceArgs;
use crate::commands::{self, CorrelateOptions, Sensor};
use crate::{Result, Run};

const EXAMPLES: &str = "Examples:
  solderlife correlate board.lvm --run results --channel Board --plot overlay.png
  solderlife correlate gauge.csv --run results --probe centre --quantity strain-x";

/// Compare a measured board accelerometer or strain gauge with a probe of a finished drop
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The sensor's trace, in any format that `pulse` reads
    file: PathBuf,
    /// The folder that `drop` wrote
    #[arg(long, value_name = "DIR")]
    run: PathBuf,
    /// The probe at the sensor's place; not needed if the run has only one
    #[arg(long, value_name = "NAME")]
    probe: Option<String>,
    /// What the sensor measures
    #[arg(long, value_enum, default_value_t = Sensor::Acceleration)]
    quantity: Sensor,
    /// When the run starts, counted from the record's first sample [default: the best fit]
    #[arg(long, value_name = "MS", allow_negative_numbers = true)]
    start_ms: Option<f64>,
    /// Draw both responses in this PNG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    reading: FileArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let options = CorrelateOptions {
            probe: self.probe,
            quantity: self.quantity,
            start_ms: self.start_ms,
            trace: self.trace.options(&self.reading),
            plot: self.plot,
        };
        print::findings(
            &commands::correlate(&self.file.into(), &Run::open(self.run)?, &options)?,
            self.json,
        )
    }
}
