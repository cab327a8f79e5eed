//! `check`: validates a scenario, draws it, and gives its size and the time that a drop will take.

use super::print;
use super::progress::watched;
use super::scenario_args::ScenarioArgs;
use crate::Result;
use crate::commands::{self, CheckOptions};

const EXAMPLES: &str = "Example:
  solderlife check my-board.json --set mesh.board_mm=0.5";

/// Validate a scenario, draw its board, and give its size and the time that a drop will take
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let options = CheckOptions {
            out: self.scenario.destination(),
        };
        let source = self.scenario.source();
        let done = watched(self.scenario.threads, |control| {
            commands::check(&source, &options, control)
        })?;
        print::done(done, self.scenario.json)
    }
}
