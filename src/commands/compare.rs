//! `compare`: sets finished runs side by side.

use std::path::PathBuf;

use serde::Deserialize;

use super::done::{Done, write_page, write_plot};
use crate::comparison::{Comparison, common_load, report};
use crate::formats::output::json_text;
use crate::run::distinct_labels;
use crate::{Calibration, Error, Findings, Input, Result, Run};

const MOST_RUNS: usize = 20;

/// For [`compare`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CompareOptions {
    /// Compare under this calibration's file, instead of each run's own.
    pub calibration: Option<Input>,
    /// Draw the boards on one colour scale in this PNG file.
    pub plot: Option<PathBuf>,
    /// Write a report in this HTML file.
    pub report: Option<PathBuf>,
}

/// Compares the lives in 2 to 20 runs of one load. Ratios are to the first.
pub fn compare(runs: &[Run], options: &CompareOptions) -> Result<Done<Comparison>> {
    if !(2..=MOST_RUNS).contains(&runs.len()) {
        return Err(Error::input(
            "the runs",
            format!("there are {}", runs.len()),
            format!("give from 2 to {MOST_RUNS}"),
        ));
    }
    let load = common_load(runs)?;
    let common = options
        .calibration
        .as_ref()
        .map(|file| Calibration::read(file, Some(load)))
        .transpose()?;
    let under_common = |(run, label): (&Run, String)| match &common {
        Some(calibration) => Ok(run.evaluated(calibration)?.labelled(&label)),
        None => Ok(run.clone()),
    };
    let runs = runs
        .iter()
        .zip(distinct_labels(runs))
        .map(under_common)
        .collect::<Result<Vec<_>>>()?;
    let comparison = Comparison::new(&runs)?;
    write_plot(options.plot.as_deref(), || {
        report::picture(&comparison, &runs)
    })?;
    write_page(options.report.as_deref(), || {
        report::page(&comparison, &runs)
    })?;
    Ok(Done::new(comparison))
}

impl Findings for Comparison {
    fn to_json(&self) -> Result<String> {
        json_text(self)
    }

    fn text(&self) -> String {
        report::text(self)
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn summary_html(&self) -> String {
        report::opening(self).into_summary()
    }
}
