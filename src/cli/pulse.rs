//! `pulse`: measures the impact in a trace.

use std::path::PathBuf;

use super::file_args::FileArgs;
use super::print;
use super::trace_args::TraceArgs;
use crate::Result;
use crate::commands::{self, Condition, PulseOptions};

const EXAMPLES: &str = "Examples:
  solderlife pulse sled.lvm --list
  solderlife pulse sled.lvm --channel Table --condition B --plot pulse.png
  solderlife pulse scope.csv --channel CH1 --sensitivity 0.98 --cutoff 10000";

/// Measure the impact in a table accelerometer's trace
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Delimited text, LabVIEW .lvm, TDMS, Universal File Format 58, WAV, MATLAB 5 or a workbook
    file: PathBuf,
    /// List the file's channels instead
    #[arg(long, conflicts_with_all = ["condition", "plot", "spectrum"])]
    list: bool,
    /// Judge the pulse by the tolerances of a service condition, A to H
    #[arg(long, value_name = "LETTER")]
    condition: Option<Condition>,
    /// Print the shock response spectrum too (--json always has it)
    #[arg(long)]
    spectrum: bool,
    /// Draw the pulse, the condition's tolerance band and the spectrum in this PNG file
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
        let file = self.file.into();
        let trace = self.trace.options(&self.reading);
        if self.list {
            return print::findings(&commands::channels(&file, &trace)?, self.json);
        }
        let options = PulseOptions {
            trace,
            condition: self.condition,
            spectrum: self.spectrum,
            plot: self.plot,
        };
        print::findings(&commands::pulse(&file, &options)?, self.json)
    }
}
