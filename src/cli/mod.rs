//! The command line: one file for each command, which parses its flags, calls the function of its
//! name in [`crate::commands`] and prints.

mod bend;
mod calibrate;
mod check;
mod compare;
mod completions;
mod correlate;
mod drop;
mod estimate;
mod evaluate;
mod export;
mod file_args;
mod fit;
mod import;
mod init;
mod interrupt;
mod life;
mod lives_args;
mod modes;
mod predict;
mod print;
mod progress;
mod pulse;
mod regress;
mod scenario_args;
mod schema;
mod score;
mod study;
mod thermal;
mod trace_args;
mod values;
mod vibration;
mod weibull;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
pub use completions::completion_script;

use crate::Result;
use crate::commands::Worker;

const EXAMPLES: &str = "Examples:
  solderlife drop vfbga90-6screw
  solderlife import my-board.kicad_pcb --save my-board.json
  solderlife init my-board.json
  solderlife help drop";

/// Predicts when solder joints fail: in drops, vibration, thermal cycling and bending, and in a whole service.
#[derive(Parser)]
#[command(name = "solderlife", version, arg_required_else_help = true, after_help = EXAMPLES)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Drop(drop::Args),
    Vibration(vibration::Args),
    Thermal(thermal::Args),
    Bend(bend::Args),
    Life(life::Args),
    Import(Box<import::Args>),
    Check(check::Args),
    Modes(modes::Args),
    Fit(Box<fit::Args>),
    Weibull(weibull::Args),
    Calibrate(calibrate::Args),
    Evaluate(evaluate::Args),
    Score(score::Args),
    Compare(compare::Args),
    Study(study::Args),

    Regress(regress::Args),
    Predict(predict::Args),
    Estimate(estimate::Args),
    Export(export::Args),
    Init(init::Args),
    Schema(schema::Args),
    Completions(completions::Args),
    Pulse(pulse::Args),
    Correlate(correlate::Args),
}

impl Command {
    fn run(self, worker: Worker) -> Result<()> {
        match self {
            Self::Drop(args) => args.run(),
            Self::Vibration(args) => args.run(),
            Self::Thermal(args) => args.run(),
            Self::Bend(args) => args.run(),
            Self::Life(args) => args.run(),
            Self::Import(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Modes(args) => args.run(),
            Self::Fit(args) => args.run(),
            Self::Weibull(args) => args.run(),
            Self::Calibrate(args) => args.run(),
            Self::Evaluate(args) => args.run(),
            Self::Score(args) => args.run(),
            Self::Compare(args) => args.run(),
            Self::Study(args) => args.run(worker),

            Self::Regress(args) => args.run(),
            Self::Predict(args) => args.run(),
            Self::Estimate(args) => args.run(),
            Self::Export(args) => args.run(),
            Self::Init(args) => args.run(),
            Self::Schema(args) => args.run(),
            Self::Completions(args) => args.run(),
            Self::Pulse(args) => args.run(),
            Self::Correlate(args) => args.run(),
        }
    }
}

/// Parses the process's arguments, runs the command and reports any error.
pub fn main() -> ExitCode {
    let program = std::env::current_exe().unwrap_or_else(|_| env!("CARGO_PKG_NAME").into());
    main_with(
        std::env::args_os().skip(1).collect(),
        Worker::command([program]),
    )
    .into()
}

/// As [`main`], within another program. `worker` starts this command line on a cluster's nodes.
/// Returns the exit status.
pub fn main_with(arguments: Vec<OsString>, worker: Worker) -> u8 {
    interrupt::watch();
    let run = || {
        if Worker::run_case_if_asked(&arguments)? {
            return Ok(());
        }
        let program = OsString::from(env!("CARGO_PKG_NAME"));
        CommandLine::parse_from([&program].into_iter().chain(&arguments))
            .command
            .run(worker)
    };
    match run() {
        Ok(()) => 0,
        Err(error) => {
            print::note(format_args!("error: {error}"));
            error.exit_status()
        }
    }
}
