//! `score`: judges criteria by the order of failure that they predict.

use std::path::PathBuf;

use super::file_args::FileArgs;
use super::lives_args::{LivesArgs, measured};
use super::print;
use super::values::named_number;
use crate::Result;
use crate::commands::{self, ScoreOptions};

const EXAMPLES: &str = "Examples:
  solderlife score table.csv
  solderlife score --run six-screws --lives drops.csv
  solderlife score --run four-screws --lives drops.csv --equal-weights --weight U2=3";

/// Score each criterion's order of failure against the measured one (ERR)
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Columns component, n63 and weight, and then one for each criterion
    #[arg(required_unless_present = "run", conflicts_with_all = ["run", "lives", "life", "by", "count", "last_passed"])]
    table: Option<PathBuf>,
    /// A run's folder, whose criteria are scored instead
    #[arg(long, value_name = "DIR", requires = "lives")]
    run: Option<PathBuf>,
    /// The lives measured for that run: an N63 for each component, or each part's own
    #[arg(long, value_name = "FILE", requires = "run")]
    lives: Option<PathBuf>,
    /// A component's weight, in place of the file's or the paper's (3 for U8, 2 for U9 and U10,
    /// else 1)
    #[arg(long, value_name = "COMPONENT=WEIGHT", value_parser = named_number)]
    weight: Vec<(String, f64)>,
    /// Weigh every other component by 1
    #[arg(long)]
    equal_weights: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    columns: LivesArgs,
    #[command(flatten)]
    reading: FileArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let measured = measured(self.table, self.run.as_slice(), self.lives.as_slice())?;
        let options = ScoreOptions {
            weight: self.weight,
            equal_weights: self.equal_weights,
            columns: self.columns.options(&self.reading),
        };
        print::findings(&commands::score(&measured, &options)?, self.json)
    }
}
