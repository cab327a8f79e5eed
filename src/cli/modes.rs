//! `modes`: the assembly's natural frequencies and mode shapes.

use super::print;
use super::progress::watched;
use super::scenario_args::ScenarioArgs;
use crate::Result;
use crate::commands::{self, ModesOptions};

const EXAMPLES: &str = "Examples:
  solderlife modes vfbga90-6screw
  solderlife modes my-board.json --count 3 --set fixture.support=rigid";

/// Find the natural frequencies of a board in its fixture, and draw their shapes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// How many of the lowest modes to find
    #[arg(long, value_name = "N", default_value_t = 10)]
    count: usize,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let options = ModesOptions {
            count: Some(self.count),
            out: self.scenario.destination(),
        };
        let source = self.scenario.source();
        let done = watched(self.scenario.threads, |control| {
            commands::modes(&source, &options, control)
        })?;
        print::done(done, self.scenario.json)
    }
}
