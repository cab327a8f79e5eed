//! The arguments of every command that takes a scenario.

use std::path::PathBuf;

use crate::commands::{Destination, Override, ScenarioSource};

#[derive(clap::Args, Clone, Debug)]
pub(super) struct ScenarioArgs {
    /// A scenario's file, a run's folder or result.json, or a shipped scenario such as
    /// vfbga90-6screw
    scenario: PathBuf,
    /// Change a key of the scenario, such as damping.ratio=0.03; VALUE is JSON, or else plain text
    /// (repeatable)
    #[arg(long = "set", value_name = "KEY=VALUE")]
    overrides: Vec<Override>,
    /// The folder for the results [default: a new one in solderlife-results]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

impl ScenarioArgs {
    pub(super) fn source(&self) -> ScenarioSource {
        ScenarioSource {
            scenario: self.scenario.clone().into(),
            set: self.overrides.clone(),
        }
    }

    pub(super) fn destination(&self) -> Destination {
        destination(self.out.clone())
    }
}

/// The command line always writes a folder.
pub(super) fn destination(out: Option<PathBuf>) -> Destination {
    out.map_or(Destination::NewFolder, Destination::Folder)
}
