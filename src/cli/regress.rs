//! `regress`: a statistical life model from a table.

use std::path::PathBuf;

use super::file_args::FileArgs;
use super::print;
use super::values::confidence;
use crate::Result;
use crate::commands::{self, Form, RegressOptions};

const EXAMPLES: &str = "Examples:
  solderlife regress tests.csv --response n63 --log all --stepwise --save model.json
  solderlife regress tests.csv --response n63 --components 3 --report report.html
  solderlife regress cycles.csv --response n63 --form norris-landzberg --save constants.json";

/// Fit a life model to a table of tests, or to a study
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A row for each test, or a study's folder
    table: PathBuf,
    /// The column to explain
    #[arg(long, value_name = "COLUMN")]
    response: String,
    /// The columns that explain it [default: all others; for a study, its varied keys]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    predictors: Vec<String>,
    /// Columns to take the logarithm of, or `all`
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    log: Vec<String>,
    /// Columns of numbers that are labels; text always is
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    categorical: Vec<String>,
    /// Predictors whose exponents are to be found
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    box_tidwell: Vec<String>,
    /// Add the product of two columns (repeatable)
    #[arg(long, value_name = "A:B")]
    interaction: Vec<String>,
    /// Add every square and product, and find the optimum
    #[arg(long)]
    quadratic: bool,
    /// Keep only the terms that earn their place
    #[arg(long)]
    stepwise: bool,
    /// Regress on this many principal components
    #[arg(long, value_name = "K")]
    components: Option<usize>,
    /// Fit the constants of this law
    #[arg(long, conflicts_with_all = ["box_tidwell", "quadratic", "interaction"])]
    form: Option<Form>,
    /// Of the two-sided bounds
    #[arg(long, value_name = "LEVEL", default_value = "0.95", value_parser = confidence)]
    confidence: f64,
    /// Write the model to this file, for `predict` and `estimate`
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Draw the residuals in this PNG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write a report in this HTML file
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: FileArgs,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let options = RegressOptions {
            predictors: self.predictors,
            log: self.log,
            categorical: self.categorical,
            box_tidwell: self.box_tidwell,
            interaction: self.interaction,
            quadratic: self.quadratic,
            stepwise: self.stepwise,
            components: self.components,
            form: self.form,
            confidence: Some(self.confidence),
            save: self.save,
            plot: self.plot,
            report: self.report,
            file_options: self.reading.options(),
        };
        print::done(
            commands::regress(&self.table.into(), &self.response, &options)?,
            self.json,
        )
    }
}
