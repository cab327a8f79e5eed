//! Tests of loading as a whole.

mod overrides;
mod presets;
mod properties;
mod refusals;

use std::path::Path;

use super::{Override, Scenario, shipped};
use crate::Result;

const SMALL: &str = include_str!("../../../fixtures/small-board.json");
const REFERENCE: &str = shipped::ALL[0].text;

fn parse(text: &str, changes: &[&str]) -> Result<Scenario> {
    let overrides: Vec<Override> = changes
        .iter()
        .map(|change| change.parse().unwrap())
        .collect();
    Scenario::parse(text, &overrides, Path::new("boards"))
}

#[track_caller]
fn load(text: &str, changes: &[&str]) -> Scenario {
    parse(text, changes).unwrap_or_else(|error| panic!("{error}"))
}

fn saved(scenario: &Scenario) -> String {
    serde_json::to_string(scenario).unwrap()
}
