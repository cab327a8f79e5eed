//! `fit`: fits a scenario's keys to a lab's measurements.

use std::path::PathBuf;

use serde::Deserialize;

use super::done::{Destination, Done};
use super::limits::within;
use super::source::ScenarioSource;
use crate::formats::lives::LivesOptions;
use crate::formats::output::{json_bytes, json_text, write_file};
use crate::formats::scenario::Source;
use crate::formats::trace::{ChannelChoice, TraceOptions, Unit};
use crate::measurement::{Sensor, described};
use crate::report::significant;
use crate::rig::files::tests_file::{
    ConfigurationEntry, SurveyEntry, TestsFile, TraceEntry, TraceFile,
};
use crate::rig::files::{self, Reader};
use crate::rig::{FreeKey, Problem, Progress, RigFit, report};
use crate::scenario::Override;
use crate::{Control, Error, Findings, Input, Result};

/// For [`fit`].
///
/// The lists from `pulse` to `probe` each hold one item for all responses, or one for each.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FitOptions {
    /// The keys to fit, besides those that `tests` lists.
    pub free: Vec<FreeKey>,
    /// A JSON file that lists the measurements of several configurations.
    pub tests: Option<Input>,
    /// Natural frequencies in Hz from the first mode upward; 0 for a mode that was not measured.
    pub frequencies: Vec<f64>,
    /// The records of sensors on the board.
    pub response: Vec<Input>,
    /// The table's record of the same impact; the scenario's pulse if left out.
    pub pulse: Vec<Input>,
    /// The sensor's channel.
    pub response_channel: Vec<ChannelChoice>,
    /// What the sensor measures; acceleration if left out.
    pub quantity: Vec<Sensor>,
    /// The unit of the sensor's values. An accelerometer has the table's if it is left out.
    pub response_unit: Vec<Unit>,
    /// The probe at the sensor's place. It is not needed if the scenario has only one.
    pub probe: Vec<String>,
    /// Of the accelerometer on the board, in mV/g; the table's if left out.
    pub response_sensitivity: Option<f64>,
    /// How to read the table's record. All but its channel hold for the responses too, and its
    /// `file_options` for a survey.
    pub trace: TraceOptions,
    /// A sine survey: a table of frequency and transmissibility, at the first probe.
    pub survey: Option<Input>,
    /// Its column of transmissibility, by heading or number.
    pub survey_column: Option<String>,
    /// Lives by component, in drops of the scenario's pulse.
    pub lives: Option<Input>,
    /// How to read any lives.
    pub columns: LivesOptions,
    /// Write the fitted scenario to this file.
    pub save: Option<PathBuf>,
    /// The folder for the results.
    pub out: Destination,
}

/// A scenario that is fitted to measurements.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fitted {
    /// Each free key with its value.
    pub values: Vec<(String, f64)>,
    /// The text of the fitted scenario's file.
    pub scenario: String,
    fit: RigFit,
}

/// Fits a scenario's keys to measured frequencies, traces, sine surveys and lives.
///
/// If it is cancelled, the result holds the best values so far, and the failure is
/// [`Error::Unfinished`].
pub fn fit(
    source: &ScenarioSource,
    options: &FitOptions,
    control: &Control,
) -> Result<Done<Fitted>> {
    let text = Source::of(&source.scenario)?;
    let changed = |changes: &[Override]| [&source.set, changes].concat();
    let scenario_with = |changes: &[Override]| text.read(&changed(changes));
    scenario_with(&[])?;
    let mut reader = Reader {
        scenario_with: &scenario_with,
        lives_options: options.columns.clone(),
        warnings: Vec::new(),
        accounts: Vec::new(),
    };
    let problem = read_problem(&mut reader, options, source.scenario.stem())?;
    options
        .save
        .as_deref()
        .map(files::check_saving)
        .transpose()?;
    let folder = options
        .out
        .check(&source.folder_name("fit"), files::FILES)?;

    let watch = |progress: Progress| control.report_roughly(progress.done, || describe(progress));
    let mut fit = control.on_threads(|| problem.solve(&watch))?;
    fit.warnings.splice(..0, reader.warnings);
    fit.read = reader.accounts;

    let scenario = text.edited(&changed(&fit.changes()))?;
    let save = |path: &PathBuf| write_file(path, &json_bytes(&scenario)?).map(|()| path.clone());
    let saved = options.save.as_ref().map(save);
    let unfinished =
        (!fit.finished).then(|| Error::Unfinished("the best values so far were kept".into()));
    let values = fit
        .keys
        .iter()
        .map(|key| (key.key.clone(), key.value))
        .collect();
    let fitted = Fitted {
        values,
        scenario: json_text(&scenario)?,
        fit,
    };
    let done = Done::in_folder(fitted, folder, |folder, fitted| {
        files::write(folder, &fitted.fit, &scenario)
    });
    Ok(done
        .having_written("Fitted scenario", saved)
        .failing(unfinished))
}

/// `name` is that of the scenario's own configuration.
fn read_problem<'a>(
    reader: &mut Reader<'a>,
    options: &FitOptions,
    name: String,
) -> Result<Problem<'a>> {
    let mut problem = Problem {
        scenario_with: reader.scenario_with,
        free: Vec::new(),
        configurations: Vec::new(),
    };
    if let Some(file) = &options.tests {
        let tests = TestsFile::read(file)?;
        problem.free = tests.free_keys().map_err(|error| error.in_file(file))?;
        for entry in &tests.configurations {
            let place = format!("{file}: {}", entry.name);
            problem
                .configurations
                .push(reader.read(entry).map_err(|error| error.in_file(place))?);
        }
    }
    problem
        .free
        .retain(|listed| options.free.iter().all(|given| given.key != listed.key));
    problem.free.extend(options.free.iter().cloned());
    if let Some(entry) = options.own_configuration(name)? {
        problem.configurations.push(reader.read(&entry)?);
    }
    if problem.configurations.is_empty() {
        let remedy = "give option `frequencies`, option `response`, option `survey`, option \
                      `lives` or option `tests`";
        return Err(Error::input(
            "fit",
            "there is no measurement to fit",
            remedy,
        ));
    }
    Ok(problem)
}

impl FitOptions {
    /// `None` if no option gives a measurement.
    fn own_configuration(&self, name: String) -> Result<Option<ConfigurationEntry>> {
        if self.trace.channel.is_some() && self.pulse.is_empty() {
            let remedy =
                "add option `pulse`; the board's sensor is chosen by option `response_channel`";
            return Err(Error::input(
                "option `channel`",
                "it names the table's channel, but no pulse is given",
                remedy,
            ));
        }
        self.refuse_strays()?;
        let survey = |file| SurveyEntry {
            file,
            column: self.survey_column.clone(),
            file_options: self.trace.file_options.clone(),
            probe: self.probe.first().cloned(),
        };
        let entry = ConfigurationEntry {
            name,
            set: Default::default(),
            frequencies_hz: self
                .frequencies
                .iter()
                .map(|hz| within("frequencies", *hz, 0.0..=1e6))
                .collect::<Result<_>>()?,
            traces: (0..self.response.len())
                .map(|index| self.trace_entry(index))
                .collect::<Result<_>>()?,
            surveys: self.survey.clone().map(survey).into_iter().collect(),
            lives: self.lives.clone(),
            sheet: None,
        };
        let count = entry.frequencies_hz.len()
            + entry.traces.len()
            + entry.surveys.len()
            + entry.lives.iter().len();
        Ok((count > 0).then_some(entry))
    }

    /// Refuses an option that describes a measurement which is not given.
    fn refuse_strays(&self) -> Result<()> {
        let of_response = [
            ("pulse", !self.pulse.is_empty()),
            ("response_channel", !self.response_channel.is_empty()),
            ("quantity", !self.quantity.is_empty()),
            ("response_unit", !self.response_unit.is_empty()),
            ("response_sensitivity", self.response_sensitivity.is_some()),
        ];
        let stray = match of_response.into_iter().find(|(_, is_given)| *is_given) {
            Some((option, _)) if self.response.is_empty() => Some((option, "response")),
            _ if self.survey_column.is_some() && self.survey.is_none() => {
                Some(("survey_column", "survey"))
            }
            _ => None,
        };
        stray.map_or(Ok(()), |(option, needed)| {
            Err(Error::input(
                format!("option `{option}`"),
                format!("it belongs to a {needed}, and none is given"),
                format!("add option `{needed}`, or leave it out"),
            ))
        })
    }

    fn trace_entry(&self, index: usize) -> Result<TraceEntry> {
        let table = &self.trace;
        let quantity = self
            .each("quantity", &self.quantity, index)?
            .unwrap_or_default();
        let is_like_the_tables = quantity == Sensor::Acceleration;
        let options = TraceOptions {
            channel: self.each("response_channel", &self.response_channel, index)?,
            unit: self
                .each("response_unit", &self.response_unit, index)?
                .or(table.unit.filter(|_| is_like_the_tables)),
            sensitivity_mv_per_g: self
                .response_sensitivity
                .or(table.sensitivity_mv_per_g)
                .filter(|_| is_like_the_tables),
            ..table.clone()
        };
        Ok(TraceEntry {
            response: TraceFile {
                file: self.response[index].clone(),
                options,
            },
            pulse: self
                .each("pulse", &self.pulse, index)?
                .map(|file| TraceFile {
                    file,
                    options: table.clone(),
                }),
            probe: self.each("probe", &self.probe, index)?,
            quantity,
        })
    }

    /// An option's value for one of the responses.
    fn each<T: Clone>(&self, option: &str, values: &[T], response: usize) -> Result<Option<T>> {
        if values.len() > 1 && values.len() != self.response.len() {
            let problem = format!(
                "there are {} of it and {} of option `response`",
                values.len(),
                self.response.len()
            );
            return Err(Error::input(
                format!("option `{option}`"),
                problem,
                "give it once for all, or once for each",
            ));
        }
        Ok(values.get(response).or(values.first()).cloned())
    }
}

fn describe(
    Progress {
        stage,
        solutions,
        misfit,
        ..
    }: Progress,
) -> String {
    let misfit = misfit.map(|misfit| format!(", misfit {}", significant(misfit, 3)));
    format!(
        "{stage}: {solutions} solutions{}",
        misfit.unwrap_or_default()
    )
}

impl Findings for Fitted {
    fn to_json(&self) -> Result<String> {
        json_text(&self.fit)
    }

    fn text(&self) -> String {
        described(&self.fit.read) + &report::text(&self.fit)
    }

    fn warnings(&self) -> &[String] {
        &self.fit.warnings
    }

    fn summary_html(&self) -> String {
        report::page(&self.fit).into_summary()
    }
}
