//! `predict`: applies a saved regression to new designs.

use serde::{Deserialize, Serialize};

use super::limits::confidence;
use crate::formats::output::json_text;
use crate::measurement::spelling::key;
use crate::measurement::{Account, FileOptions, described};
use crate::regression::files::{DataFile, read_model};
use crate::regression::form::KEYS;
use crate::regression::terms::{Column, Dataset};
use crate::regression::{Prediction, SavedModel};
use crate::report::{TextTable, significant};
use crate::wording::suggestion;
use crate::{Error, Findings, Input, Result};

/// What a model is applied to.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Designs {
    /// A row for each design, with the model's columns.
    Table(Input),
    /// One design, as its columns with their values.
    At(Vec<(String, String)>),
}

/// For [`predict`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PredictOptions {
    /// Of the two-sided intervals; 0.95 if left out.
    pub confidence: Option<f64>,
    /// How to read a table of designs.
    pub file_options: FileOptions,
}

/// A model's predictions.
#[derive(Clone, Debug, Serialize)]
pub struct Predictions {
    response: String,
    confidence: f64,
    /// For each design.
    pub predictions: Vec<Prediction>,
    warnings: Vec<String>,
    read: Vec<Account>,
}

/// Predicts from a model that [`regress`](super::regress) saved, with intervals.
pub fn predict(model: &Input, designs: &Designs, options: &PredictOptions) -> Result<Predictions> {
    let confidence = confidence(options.confidence, 0.95)?;
    let model = read_model(model)?;
    let mut read = Vec::new();
    let (place, data) = match designs {
        Designs::Table(table) => {
            let expected = model.ranges.keys().next().map_or("", String::as_str);
            let file = DataFile::read(table, &options.file_options, expected)?;
            (
                table.to_string(),
                rows_of(&file, &model).inspect(|data| read.push(file.account(data, ""))),
            )
        }
        Designs::At(values) => ("option `at`".into(), single_row(values, &model)),
    };
    let predicted = data.and_then(|mut data| {
        model
            .form
            .iter()
            .try_for_each(|form| form.derive(&mut data))?;
        model.predict(&data, confidence)
    });
    let (predictions, mut warnings) = predicted.map_err(|error| error.in_file(place))?;
    warnings.extend(read.iter().flat_map(Account::named_warnings));
    Ok(Predictions {
        response: model.response.column,
        confidence,
        predictions,
        warnings,
        read,
    })
}

fn single_row(values: &[(String, String)], model: &SavedModel) -> Result<Dataset> {
    let of_law = KEYS.into_iter().filter(|_| model.form.is_some());
    let known: Vec<_> = model
        .ranges
        .keys()
        .chain(model.levels.keys())
        .map(String::as_str)
        .chain(of_law)
        .collect();
    let mut row = Dataset::default();
    for (given, value) in values {
        let found = known.iter().find(|name| key(name) == key(given));
        let name = found.ok_or_else(|| {
            Error::input(
                given,
                "the model has no such column",
                suggestion(given, known.iter().copied()),
            )
        })?;
        if row.column(name).is_ok() {
            return Err(Error::input(given, "it is given twice", "remove one"));
        }
        let number = value
            .trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite() && !model.levels.contains_key(*name));
        let column = number.map_or_else(
            || Column::Labels(vec![value.trim().into()]),
            |number| Column::Numbers(vec![number]),
        );
        row.0.push((name.to_string(), column));
    }
    Ok(row)
}

fn rows_of(file: &DataFile, model: &SavedModel) -> Result<Dataset> {
    let labelled: Vec<_> = model.levels.keys().cloned().collect();
    let of_law = KEYS
        .into_iter()
        .filter(|_| model.form.is_some())
        .map(String::from);
    let numbers: Vec<_> = model
        .ranges
        .keys()
        .cloned()
        .chain(of_law)
        .filter(|name| model.form.is_none() || file.heading(name).is_ok())
        .collect();
    file.dataset(numbers.iter().chain(&labelled), &labelled)
}

impl Findings for Predictions {
    fn to_json(&self) -> Result<String> {
        json_text(self)
    }

    fn text(&self) -> String {
        let percent = 100.0 * self.confidence;
        let mut table = TextTable::new([
            "Row",
            self.response.as_str(),
            &format!("{percent} % confidence"),
            &format!("{percent} % prediction"),
            "",
        ]);
        for (row, prediction) in (1..).zip(&self.predictions) {
            let [of_mean, of_one_test] = [
                prediction.confidence_interval,
                prediction.prediction_interval,
            ]
            .map(|ends| ends.map(|end| significant(end, 4)).join(" to "));
            table.row([
                format!("{row}"),
                significant(prediction.value, 4),
                of_mean,
                of_one_test,
                if prediction.extrapolated {
                    "extrapolated"
                } else {
                    ""
                }
                .into(),
            ]);
        }
        described(&self.read) + &table.without_empty_columns().to_string()
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
