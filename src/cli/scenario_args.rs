//! The arguments of every command that takes a scenario.

use std::path::PathBuf;

use crate::formats::output::OutputFolder;
use crate::formats::scenario::Source;
use crate::scenario::{Override, Scenario};
use crate::{Error, Result};

#[derive(clap::Args, Clone, Debug)]
pub(super) struct ScenarioArgs {
    /// A scenario's file, a run's folder or result.json, or a shipped scenario such as vfbga90-6screw
    pub scenario: PathBuf,
    /// Change a key of the scenario, such as damping.ratio=0.03; VALUE is JSON, or else plain text (repeatable)
    #[arg(long = "set", value_name = "KEY=VALUE")]
    overrides: Vec<Override>,
    /// The folder for the results [default: a new one in solderlife-results]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

impl ScenarioArgs {
    pub(super) fn load(&self) -> Result<Scenario> {
        self.load_with([])
    }

    /// With further changes after those of `--set`.
    pub(super) fn load_with(&self, further: impl IntoIterator<Item = Override>) -> Result<Scenario> {
        Source::find(&self.scenario)?.read(&self.overrides.iter().cloned().chain(further).collect::<Vec<_>>())
    }

    /// Read once, for many scenarios.
    pub(super) fn source(&self) -> Result<Source> {
        Source::find(&self.scenario)?.loaded()
    }

    /// Those of `--set`.
    pub(super) fn overrides(&self) -> &[Override] {
        &self.overrides
    }

    /// Names the scenario in an error about one of its keys.
    pub(super) fn blame(&self, error: Error) -> Error {
        error.in_file(self.scenario.display())
    }

    /// The folder for a command's results, which without `--out` is named after the scenario and `command`.
    pub(super) fn folder(&self, command: &str, files: &[&str]) -> Result<OutputFolder> {
        OutputFolder::check(self.out.as_deref(), &format!("{}-{command}", self.stem()), files)
    }

    /// Does `work` in a pool of as many threads as were asked for.
    pub(super) fn on_threads<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from)).build();
        pool.map_err(|error| Error::Failed(format!("cannot start the threads: {error}")))?.install(work)
    }

    /// The scenario's file name without its extension, for naming the results.
    pub(super) fn stem(&self) -> String {
        self.scenario.file_stem().unwrap_or("scenario".as_ref()).to_string_lossy().into_owned()
    }
}
