//! `weibull`: fits a lab's lives.

use std::path::PathBuf;

use serde::Deserialize;

use super::done::{Done, write_page, write_plot};
use super::limits::confidence;
use crate::formats::lives::{LivesOptions, read_parts};
use crate::formats::output::json_text;
use crate::life::weibull::WeibullResult;
use crate::measurement::described;
use crate::{Findings, Input, Result, report};

/// For [`weibull`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct WeibullOptions {
    /// How to read the lives, and how to group them.
    pub columns: LivesOptions,
    /// Whether to also fit a life before which nothing fails.
    pub three_parameter: bool,
    /// Of the two-sided bounds; 0.9 if left out.
    pub confidence: Option<f64>,
    /// Draw the probability plot in this PNG file.
    pub plot: Option<PathBuf>,
    /// Write a report in this HTML file.
    pub report: Option<PathBuf>,
}

/// Fits Weibull distributions to a table with a row for each part, or a column for each component.
pub fn weibull(lives: &Input, options: &WeibullOptions) -> Result<Done<WeibullResult>> {
    let confidence = confidence(options.confidence, 0.9)?;
    let lives = read_parts(lives, &options.columns)?;
    let groups = lives
        .groups
        .iter()
        .filter_map(|group| Some((group.name.as_str(), group.evidence.parts()?)));
    let mut result = WeibullResult::new(
        &groups.collect::<Vec<_>>(),
        confidence,
        options.three_parameter,
    );
    result.warnings.splice(..0, lives.account.warnings.clone());
    result.read = vec![lives.account];
    let label = lives
        .heading
        .map_or("Life".into(), |heading| format!("Life ({heading})"));
    write_plot(options.plot.as_deref(), || {
        report::weibull::chart(&result, &label).png()
    })?;
    write_page(options.report.as_deref(), || {
        report::weibull::page(&result, &label)
    })?;
    Ok(Done::new(result))
}

impl Findings for WeibullResult {
    fn to_json(&self) -> Result<String> {
        json_text(self)
    }

    fn text(&self) -> String {
        described(&self.read) + &report::weibull::table(self).to_string()
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn summary_html(&self) -> String {
        report::weibull::page(self, "Life").into_summary()
    }
}
