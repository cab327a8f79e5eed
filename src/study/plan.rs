//! Reads a study and everything that it names, and turns its cases into jobs.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::formats::scenario::Source;
use crate::formats::text::read_text;
use crate::loads::analysis_of;
use crate::run::Calibration;
use crate::scenario::{Override, Scenario, conformed, limits};
use crate::study::design::{FORMAT, Study};
use crate::study::inputs::InputCache;
use crate::study::job::{Job, PlannedJob};
use crate::study::listing::{as_text, files_in};
use crate::wording::{quoted, suggestion};
use crate::{Error, Input, Result};

const SHIPPED: [(&str, &str); 4] = [
    (
        "screws",
        include_str!("../../scenarios/studies/screws.json"),
    ),
    (
        "ball-shape",
        include_str!("../../scenarios/studies/ball-shape.json"),
    ),
    (
        "mould-compound",
        include_str!("../../scenarios/studies/mould-compound.json"),
    ),
    (
        "underfill",
        include_str!("../../scenarios/studies/underfill.json"),
    ),
];

pub struct Planner {
    pub study: Study,
    /// What the study's paths are relative to.
    folder: PathBuf,
    source: Source,
    common: Vec<Override>,
    calibration: Calibration,
    /// The files that were found in folders, by the values that stand for them.
    listed: HashMap<String, PathBuf>,
    inputs: InputCache,
}

impl Planner {
    /// `input` is a file or a shipped study. `changes` apply to its scenario, after its own `set`.
    pub fn read(input: &Input, changes: &[Override]) -> Result<Self> {
        let name = input.path();
        let stem = name.to_string_lossy();
        let stem = stem
            .trim_start_matches("scenarios/studies/")
            .trim_end_matches(".json");
        let text = match SHIPPED.iter().find(|shipped| shipped.0 == stem) {
            _ if input.is_readable() => read_text(input, limits::FILE_BYTES)?,
            Some(shipped) => shipped.1.into(),
            None => {
                let remedy = format!(
                    "check the path; for a shipped study, {}",
                    suggestion(stem, SHIPPED.map(|shipped| shipped.0))
                );
                return Err(Error::input(
                    name.display(),
                    "there is no such file or shipped study",
                    remedy,
                ));
            }
        };
        Self::new(&text, name.parent().unwrap_or(Path::new("")), changes)
            .map_err(|error| error.in_file(name.display()))
    }

    fn new(text: &str, folder: &Path, changes: &[Override]) -> Result<Self> {
        let study: Study = conformed(text, FORMAT)?;
        let beside = folder.join(&study.scenario);
        let source = Source::find(if beside.is_file() {
            &beside
        } else {
            &study.scenario
        })
        .or_else(|_| Source::find(&beside))?;
        let files = study.calibration.iter().chain(&study.calibrations);
        let files: Vec<_> = files.map(|file| folder.join(file).into()).collect();
        let calibration = Calibration::read_all(&files, study.analysis)?;
        let mut planner = Self {
            folder: folder.into(),
            source: source.loaded()?,
            common: Vec::new(),
            calibration,
            listed: HashMap::new(),
            inputs: InputCache::default(),
            study,
        };
        planner.common = planner
            .study
            .set
            .iter()
            .map(|(key, value)| planner.change(key, value))
            .collect::<Result<_>>()?;
        planner.common.extend_from_slice(changes);
        for (key, value) in changes.iter().cloned().map(Override::into_parts) {
            if planner
                .study
                .vary
                .iter()
                .any(|variable| variable.key == key)
            {
                return Err(Error::input(
                    format!("option `set` {key}"),
                    "the study varies this key",
                    "remove one of the two",
                ));
            }
            planner.study.set.insert(key, value);
        }
        planner.complete_variables()?;
        Ok(planner)
    }

    /// Lists folders, and looks up nominal values.
    fn complete_variables(&mut self) -> Result<()> {
        let is_lacking = |variable: &crate::study::design::Variable| {
            variable.nominal.is_none() && variable.tolerance.or(variable.sd).is_some()
        };
        let base = self
            .study
            .vary
            .iter()
            .any(is_lacking)
            .then(|| crate::life::recorded(&self.source.read(&self.common)?))
            .transpose()?;
        for variable in &mut self.study.vary {
            if let Some(base) = base.as_ref().filter(|_| is_lacking(variable)) {
                variable.nominal = Override::new(&variable.key, Value::Null)
                    .value_in(base)
                    .and_then(|value| value.as_f64());
            }
            let Some(folder) = variable.folder.take() else {
                continue;
            };
            for name in files_in(&self.folder.join(&folder))? {
                let file = folder.join(name);
                variable.values.push(as_text(&file).into());
                self.listed.insert(as_text(&file), file);
            }
        }
        Ok(())
    }

    /// The file that a key's value names, if it names one. Its path is relative to the study.
    fn file_at(&self, key: &str, value: &Value) -> Option<PathBuf> {
        let text = value.as_str().filter(|_| key.ends_with(".file"))?;
        Some(
            self.folder.join(
                self.listed
                    .get(text)
                    .map_or(Path::new(text), PathBuf::as_path),
            ),
        )
    }

    /// A change holds only text, so this puts back each path that is not UTF-8.
    fn restore_paths(&self, scenario: &mut Scenario, values: &[Value]) {
        let varied = self
            .study
            .vary
            .iter()
            .map(|variable| &variable.key)
            .zip(values);
        let files = varied
            .chain(&self.study.set)
            .filter_map(|(key, value)| self.file_at(key, value));
        for real in files.filter(|file| file.to_str().is_none()) {
            let written = std::path::absolute(as_text(&real)).unwrap_or_default();
            for (_, file) in scenario
                .files()
                .into_iter()
                .filter(|(_, file)| **file == written)
            {
                file.clone_from(&real);
            }
        }
    }

    fn change(&self, key: &str, value: &Value) -> Result<Override> {
        let value = self
            .file_at(key, value)
            .map_or(value.clone(), |file| as_text(&file).into());
        Override::checked(key, value)
            .map_err(|remedy| Error::input(quoted(key), "this is not a key", remedy))
    }

    pub fn job(&self, values: &[Value]) -> Result<PlannedJob> {
        let own = self
            .study
            .vary
            .iter()
            .zip(values)
            .map(|(variable, value)| self.change(&variable.key, value));
        let mut scenario: Scenario = self.source.read(
            &self
                .common
                .iter()
                .cloned()
                .map(Ok)
                .chain(own)
                .collect::<Result<Vec<_>>>()?,
        )?;
        let load = self.study.analysis;
        analysis_of(load).check(&scenario)?;
        self.restore_paths(&mut scenario, values);
        let inputs = self.inputs.take_from(&mut scenario, load)?;
        let names = || {
            scenario
                .components
                .iter()
                .map(|component| component.name.as_str())
        };
        match &self.study.component {
            Some(name) if names().all(|known| known != name) => Err(Error::input(
                "component",
                format!("the scenario has no {}", quoted(name)),
                suggestion(name, names()),
            )),
            None if scenario.components.is_empty() => Err(Error::input(
                "components",
                "the scenario has none, so it has no life to study",
                "add one",
            )),
            _ => {
                let law = self.calibration.law_for(load)?.clone();
                Ok(PlannedJob::new(Job::new(scenario, load, law), inputs))
            }
        }
    }
}
