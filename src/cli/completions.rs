//! `completions`: prints a script that completes commands and flags.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{CommandLine, print};
use crate::Result;

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(solderlife completions bash)")]
pub(super) struct Args {
    /// The shell that will run the script
    shell: Shell,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        print::text(&script(self.shell))
    }
}

fn script(shell: Shell) -> String {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(
        shell,
        &mut CommandLine::command(),
        env!("CARGO_PKG_NAME"),
        &mut script,
    );
    String::from_utf8_lossy(&script).into_owned()
}

/// The script for the shell of this name, if it is a known one.
pub fn completion_script(shell: &str) -> Option<String> {
    shell.parse().ok().map(script)
}
