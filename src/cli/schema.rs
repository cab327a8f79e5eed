//! `schema`: prints the scenario's JSON Schema.

use super::print;
use crate::{Result, commands};

const EXAMPLE: &str = "Example:
  solderlife schema > solderlife.schema.json
Then add \"$schema\": \"./solderlife.schema.json\" to a scenario, and an editor completes and checks its keys.";

/// Print the JSON Schema of a scenario, for editors
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub(super) struct Args {
    /// Accepted for uniformity; the schema is always JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        print::text(&commands::schema()?)
    }
}
