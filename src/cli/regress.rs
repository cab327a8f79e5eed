//! `regress`: a statistical life model from a table.

use std::path::PathBuf;

use super::lives_args::confidence;
use super::print;
use crate::formats::dataset::{DataFile, write_model};
use crate::formats::output::{write_picture, write_report};
use crate::formats::study;
use crate::life::acceleration::{Form, KEYS};
use crate::life::model::{Regression, Specification};
use crate::report::plot::stacked;
use crate::{Error, Result, report};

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
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..))]
    components: Option<u16>,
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
}

impl Args {
    pub fn run(self) -> Result<()> {
        let (path, varied, staleness) = if self.table.is_dir() {
            let table = study::table_in(&self.table)?;
            (table.path, Some(table.variables), table.staleness)
        } else {
            (self.table.clone(), None, None)
        };
        let mut fit = self.fit(DataFile::read(&path)?, varied).map_err(|error| error.in_file(path.display()))?;
        fit.warnings.extend(staleness);
        print::warn(&fit.warnings);
        if let Some(path) = &self.plot {
            write_picture(path, &stacked(&report::regression::charts(&fit))?)?;
        }
        if let Some(path) = &self.report {
            write_report(path, &report::regression::page(&fit))?;
        }
        if let Some(path) = &self.save {
            write_model(path, &fit.model)?;
            print::note(format_args!("Model written to {}", path.display()));
        }
        print::emit(self.json, &fit, || report::regression::text(&fit))
    }

    /// `varied` are a study's keys.
    fn fit(&self, mut file: DataFile, varied: Option<Vec<String>>) -> Result<Regression> {
        let response = file.heading(&self.response)?;
        if varied.is_some() {
            file.keep_filled(&response)?;
        }
        let headings = |names: &[String]| names.iter().map(|name| file.heading(name)).collect::<Result<Vec<_>>>();
        let (identities, others): (Vec<_>, Vec<_>) =
            file.headings().filter(|name| **name != response).cloned().partition(|name| file.is_identity(name));
        let is_chosen = !self.predictors.is_empty() || self.form.is_some();
        let predictors = if is_chosen { headings(&self.predictors)? } else { varied.clone().unwrap_or(others) };
        if predictors.contains(&response) || (predictors.is_empty() && self.form.is_none()) {
            return Err(Error::input(
                "--predictors",
                "the response needs other columns to explain it",
                "name one or more that are not the response",
            ));
        }
        let pair = |text: &String| {
            let (first, second) = text
                .split_once([':', '*'])
                .ok_or_else(|| Error::input("--interaction", "it needs two columns", "write them as A:B"))?;
            Ok([file.heading(first)?, file.heading(second)?])
        };
        let is_all = self.log.iter().any(|name| name == "all" && file.heading(name).is_err());
        let asked = Specification {
            logarithmic: if is_all {
                predictors.iter().chain([&response]).cloned().collect()
            } else {
                headings(&self.log)?
            },
            box_tidwell: headings(&self.box_tidwell)?,
            interactions: self.interaction.iter().map(pair).collect::<Result<_>>()?,
            quadratic: self.quadratic,
            stepwise: self.stepwise,
            components: self.components.map(usize::from),
            confidence: self.confidence,
            response,
            predictors,
        };
        if let Some(stray) = asked.box_tidwell.iter().find(|name| !asked.predictors.contains(name)) {
            return Err(Error::input("--box-tidwell", format!("{stray} is not a predictor"), "add it to --predictors"));
        }
        let of_law: Vec<String> =
            KEYS.into_iter().filter(|key| self.form.is_some() && file.heading(key).is_ok()).map(String::from).collect();
        let names =
            asked.predictors.iter().chain([&asked.response]).chain(asked.interactions.as_flattened()).chain(&of_law);
        // A study's labels are as its author wrote them.
        let of_study = varied.iter().flatten().filter(|name| file.holds_text(name)).cloned();
        let data =
            file.dataset(names, &headings(&self.categorical)?.into_iter().chain(of_study).collect::<Vec<_>>())?;
        if let Some(stray) = asked.logarithmic.iter().find(|name| !is_all && data.numbers(name).is_err()) {
            return Err(Error::input("--log", format!("{stray} is no column of numbers in this model"), "remove it"));
        }
        let mut fit = match self.form {
            Some(form) => form.fit(data, asked),
            None => Regression::new(&data, &asked),
        }?;
        let ignored = identities.iter().filter(|_| !is_chosen && varied.is_none());
        fit.warnings.extend(ignored.map(|name| format!("the column {name} is left out, since it only names the rows")));
        Ok(fit)
    }
}
