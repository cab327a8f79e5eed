//! `predict`: applies a saved regression to new designs.

use std::path::PathBuf;

use super::file_args::FileArgs;
use super::print;
use super::values::{confidence, named_text};
use crate::Result;
use crate::commands::{self, Designs, PredictOptions};

const EXAMPLES: &str = "Examples:
  solderlife predict model.json designs.csv
  solderlife predict model.json --at die_mm=8,range_k=140,finish=osp";

/// Predict from a model that `regress` saved, with intervals
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A file from `regress --save`
    model: PathBuf,
    /// A row for each design, with the model's columns
    #[arg(required_unless_present = "at", conflicts_with = "at")]
    table: Option<PathBuf>,
    /// One design
    #[arg(long, value_name = "COLUMN=VALUE", value_delimiter = ',', value_parser = named_text)]
    at: Vec<(String, String)>,
    /// Of the two-sided intervals
    #[arg(long, value_name = "LEVEL", default_value = "0.95", value_parser = confidence)]
    confidence: f64,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: FileArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let designs = self
            .table
            .map_or(Designs::At(self.at), |table| Designs::Table(table.into()));
        let options = PredictOptions {
            confidence: Some(self.confidence),
            file_options: self.reading.options(),
        };
        print::findings(
            &commands::predict(&self.model.into(), &designs, &options)?,
            self.json,
        )
    }
}
