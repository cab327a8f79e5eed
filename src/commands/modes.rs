//! `modes`: the assembly's natural frequencies and mode shapes.

use serde::{Deserialize, Serialize};

use super::done::{Destination, Done};
use super::limits::{MODES, within};
use super::source::ScenarioSource;
use crate::assembly::Assembly;
use crate::formats::output::{json_bytes, json_text};
use crate::life::VERSION;
use crate::modes::{ModeShape, mode_shapes};
use crate::scenario::Scenario;
use crate::{Control, Findings, Result, report};

const RESULT: &str = "modes.json";
const PICTURE: &str = "modes.png";
const USUAL_COUNT: usize = 10;

/// For [`modes`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ModesOptions {
    /// How many of the lowest modes to find; 10 if left out.
    pub count: Option<usize>,
    /// The folder for the results.
    pub out: Destination,
}

/// The lowest natural modes of a board in its fixture.
#[derive(Clone, Debug, Serialize)]
pub struct Modes {
    format: u64,
    version: &'static str,
    /// In ascending order.
    pub frequencies_hz: Vec<f64>,
    warnings: Vec<String>,
    scenario: Scenario,
    #[serde(skip)]
    shapes: Vec<ModeShape>,
}

/// Finds the natural frequencies, and draws their shapes in the folder.
pub fn modes(
    source: &ScenarioSource,
    options: &ModesOptions,
    control: &Control,
) -> Result<Done<Modes>> {
    let count = within("count", options.count.unwrap_or(USUAL_COUNT), MODES)?;
    let scenario = source.read()?;
    let folder = options
        .out
        .check(&source.folder_name("modes"), &[RESULT, PICTURE])?;
    let assembly = Assembly::new(&scenario);
    let shapes = control.on_threads(|| mode_shapes(&assembly, count, control))?;
    let frequencies_hz = shapes.iter().map(|shape| shape.frequency_hz).collect();
    let modes = Modes {
        format: 1,
        version: VERSION,
        frequencies_hz,
        warnings: Vec::new(),
        scenario,
        shapes,
    };
    Ok(Done::in_folder(modes, folder, |folder, modes| {
        let picture =
            report::modes::picture(&modes.scenario, &assembly.surface.grid, &modes.shapes)?;
        folder.publish(&[(RESULT, json_bytes(modes)?), (PICTURE, picture)])
    }))
}

impl Findings for Modes {
    fn to_json(&self) -> Result<String> {
        json_text(self)
    }

    fn text(&self) -> String {
        report::modes::table(&self.shapes).to_string()
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
