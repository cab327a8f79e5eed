//! `study`: many runs of one scenario, on this machine or on a cluster.

use std::num::NonZeroU32;
use std::path::PathBuf;

use super::print;
use super::progress::watched;
use crate::commands::{self, Executor, Override, Slurm, StudyOptions, Worker};
use crate::{Error, Result};

const EXAMPLES: &str = "Examples:
  solderlife study screws
  solderlife study my-study.json --out my-study
  solderlife study my-study.json --executor slurm --partition short --time-limit 10 --concurrency 50

Give the same command again to resume a study.";

/// Run a scenario many times with keys varied, and find what moves its life
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A study's file, or a shipped study: screws, ball-shape, mould-compound or underfill
    file: PathBuf,
    /// Where the cases run
    #[arg(long, default_value = "local")]
    executor: Place,
    /// Change a key of the scenario for all cases (repeatable)
    #[arg(long = "set", value_name = "KEY=VALUE")]
    overrides: Vec<Override>,
    /// The folder for the cases and the results [default: solderlife-results/NAME-study]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many cases to run at once on this machine [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Check every case and report those that are finished, but run none and change no result
    #[arg(long)]
    dry_run: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    slurm: SlurmArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Place {
    Local,
    Slurm,
}

#[derive(Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "With --executor slurm")]
struct SlurmArgs {
    /// The partition to submit to
    #[arg(long, value_name = "NAME")]
    partition: Option<String>,
    /// The account to charge
    #[arg(long, value_name = "NAME")]
    account: Option<String>,
    /// For each case, as Slurm writes it: minutes, or hours:minutes:seconds
    #[arg(long, value_name = "TIME")]
    time_limit: Option<String>,
    /// The most cases to run at once
    #[arg(long, value_name = "N")]
    concurrency: Option<NonZeroU32>,
    /// Submit and return; the same command collects the results later
    #[arg(long)]
    no_wait: bool,
}

impl Args {
    pub(super) fn run(self, worker: Worker) -> Result<()> {
        let SlurmArgs {
            partition,
            account,
            time_limit,
            concurrency,
            no_wait,
        } = self.slurm.clone();
        let executor = match self.executor {
            Place::Slurm => Executor::Slurm(Slurm {
                worker,
                partition,
                account,
                time_limit,
                concurrency,
                no_wait,
            }),
            Place::Local if self.slurm == SlurmArgs::default() => Executor::Local,
            Place::Local => {
                return Err(Error::input(
                    "--executor",
                    "flags for Slurm were given, but not that executor",
                    "add --executor slurm, or remove them",
                ));
            }
        };
        let options = StudyOptions {
            executor,
            set: self.overrides,
            out: self.out,
            dry_run: self.dry_run,
        };
        let study = self.file.into();
        print::done(
            watched(self.threads, |control| {
                commands::study(&study, &options, control)
            })?,
            self.json,
        )
    }
}
