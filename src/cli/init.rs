//! `init`: writes a scenario to start from.

use std::path::{Path, PathBuf};

use super::print;
use crate::Result;
use crate::commands::{self, InitOptions, Override, ScenarioSource};

const EXAMPLES: &str = "Examples:
  solderlife init my-board.json
  solderlife init my-board.json --from tfbga60-6screw --set drop.pulse.condition=H";

/// Write a scenario to start from
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The new file, which must not exist; - for standard output
    #[arg(default_value = "scenario.json")]
    file: PathBuf,
    /// The scenario to copy: a shipped one, a file, or a run's folder
    #[arg(long, value_name = "SCENARIO", default_value = "vfbga90-6screw")]
    from: PathBuf,
    /// Change a key of the copy, such as damping.ratio=0.03 (repeatable; implies --full)
    #[arg(long = "set", value_name = "KEY=VALUE")]
    overrides: Vec<Override>,
    /// Spell out every preset and default, as is always done for a copy of a file or a run
    #[arg(long)]
    full: bool,
    /// Print the new file's name as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let from = ScenarioSource {
            scenario: self.from.into(),
            set: self.overrides,
        };
        let options = InitOptions {
            file: Some(self.file).filter(|file| file != Path::new("-")),
            full: self.full,
        };
        print::findings(
            &commands::init(&from, &options)?,
            self.json && options.file.is_some(),
        )
    }
}
