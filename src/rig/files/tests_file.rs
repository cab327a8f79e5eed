//! The file that lists a lab's measurements, and the same list as the options of `fit` give it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::formats::text::read_text;
use crate::formats::trace::TraceOptions;
use crate::measurement::{FileOptions, Sensor};
use crate::rig::FreeKey;
use crate::scenario::{conformed, limits};
use crate::wording::within;
use crate::{Error, Input, Result};

const FORMAT: u64 = 1;

/// A lab's measurements on one rig.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TestsFile {
    /// The version of the file format, which is 1.
    #[schemars(range(min = 1, max = FORMAT))]
    #[serde(rename = "format")]
    _format: u64,
    /// Free text.
    #[serde(rename = "notes")]
    _notes: Option<String>,
    /// The keys to fit, each with its bounds as [low, high].
    #[serde(default)]
    free: BTreeMap<String, [f64; 2]>,
    /// Each board in each fixture.
    #[schemars(length(min = 1, max = 100))]
    pub configurations: Vec<ConfigurationEntry>,
}

/// One board in one fixture, with what was measured on it.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ConfigurationEntry {
    /// Its name in the results.
    #[schemars(length(min = 1, max = limits::NAME_CHARACTERS))]
    pub name: String,
    /// The dotted keys in which it differs from the scenario.
    #[serde(default)]
    pub set: Map<String, Value>,
    /// From the first mode upward; 0 for a mode that was not measured.
    #[serde(default)]
    #[schemars(length(max = 100), inner(range(min = 0, max = 1e6)))]
    pub frequencies_hz: Vec<f64>,
    /// Records of sensors on the board.
    #[serde(default)]
    #[schemars(length(max = 100))]
    pub traces: Vec<TraceEntry>,
    /// Sine sweeps on a shaker.
    #[serde(default)]
    #[schemars(length(max = 100))]
    pub surveys: Vec<SurveyEntry>,
    /// A file of lives by component, in drops of the scenario's pulse.
    #[schemars(with = "Option<PathBuf>")]
    pub lives: Option<Input>,
    /// Its sheet, if it is a workbook with several.
    pub sheet: Option<String>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TraceEntry {
    /// The sensor's record.
    pub response: TraceFile,
    /// The table's record of the same impact; the scenario's pulse if left out.
    pub pulse: Option<TraceFile>,
    /// The probe at the sensor's place; not needed if there is only one.
    pub probe: Option<String>,
    /// What the sensor measures.
    #[serde(default)]
    pub quantity: Sensor,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct TraceFile {
    /// Its path, relative to the list of tests.
    #[schemars(with = "PathBuf")]
    pub file: Input,
    #[serde(flatten)]
    pub options: TraceOptions,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct SurveyEntry {
    /// A table of frequency and transmissibility.
    #[schemars(with = "PathBuf")]
    pub file: Input,
    /// The column of the transmissibility, by heading or number.
    pub column: Option<String>,
    #[serde(flatten)]
    pub file_options: FileOptions,
    /// The probe at the sensor's place; not needed if there is only one.
    pub probe: Option<String>,
}

impl TestsFile {
    /// Its paths come back relative to the working folder.
    pub fn read(input: &Input) -> Result<Self> {
        let parsed = conformed(&read_text(input, limits::FILE_BYTES)?, FORMAT);
        let mut tests: Self = parsed.map_err(|error| error.in_file(input))?;
        let folder = input.path().parent().unwrap_or(Path::new(""));
        for entry in &mut tests.configurations {
            let traces = entry
                .traces
                .iter_mut()
                .flat_map(|trace| [&mut trace.response].into_iter().chain(&mut trace.pulse));
            let surveys = entry.surveys.iter_mut().map(|survey| &mut survey.file);
            for file in traces
                .map(|trace| &mut trace.file)
                .chain(surveys)
                .chain(&mut entry.lives)
            {
                *file = folder.join(file.path()).into();
            }
            for (_, value) in entry
                .set
                .iter_mut()
                .filter(|(key, _)| key.ends_with(".file"))
            {
                *value = value.as_str().map_or(value.clone(), |file| {
                    folder.join(file).to_string_lossy().into()
                });
            }
        }
        Ok(tests)
    }

    pub fn free_keys(&self) -> Result<Vec<FreeKey>> {
        let key = |(key, bounds): (&String, &[f64; 2])| {
            FreeKey::new(key, *bounds).map_err(|remedy| {
                Error::input(within("free", key), "this cannot be fitted", remedy)
            })
        };
        self.free.iter().map(key).collect()
    }
}
