//! `fit`: fits a scenario's keys to a lab's measurements.

use std::path::PathBuf;

use super::lives_args::LivesArgs;
use super::progress::Bar;
use super::scenario_args::ScenarioArgs;
use super::{TraceArgs, print};
use crate::analysis::drop::Sensor;
use crate::formats::output::{json_bytes, write_file};
use crate::formats::rig::tests_file::{ConfigurationEntry, SurveyEntry, TestsFile, TraceEntry, TraceFile};
use crate::formats::rig::{self, Reader};
use crate::formats::trace::{ChannelChoice, TraceOptions, Unit};
use crate::rig::{FreeKey, Problem, Progress};
use crate::scenario::Override;
use crate::{Error, Result, report};

const EXAMPLES: &str = "Examples:
  solderlife fit my-board.json --frequencies 212,340 --free board.stiffness_scale=0.5..2 --save fitted.json
  solderlife fit my-board.json --pulse drop.lvm --channel Table --response drop.lvm --response-channel Board \\
    --free board.stiffness_scale=0.5..2 --free damping.ratio=0.005..0.1 --save fitted.json
  solderlife fit my-board.json --tests my-tests.json --save fitted.json

Ctrl-C stops the fit, and keeps the best values so far.";

/// Fit a scenario's keys to measured frequencies, traces, sine surveys and lives
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// A numeric key to fit, with its bounds, such as damping.ratio=0.005..0.1 (repeatable)
    #[arg(long, value_name = "KEY=LOW..HIGH", required_unless_present = "tests")]
    free: Vec<FreeKey>,
    /// Write the fitted scenario to this file, as well as to the results' folder
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// A JSON file that lists the measurements of several configurations
    #[arg(long, value_name = "FILE", help_heading = "Measurements")]
    tests: Option<PathBuf>,
    #[command(flatten)]
    measured: MeasuredArgs,
    #[command(flatten)]
    trace: TraceArgs,
    #[command(flatten)]
    columns: LivesArgs,
}

/// The measurements of the scenario's own configuration.
#[derive(clap::Args)]
#[command(next_help_heading = "Measurements")]
struct MeasuredArgs {
    /// Natural frequencies from the first mode upward; 0 for a mode that was not measured
    #[arg(long, value_name = "HZ,HZ,...", value_delimiter = ',', value_parser = frequency)]
    frequencies: Vec<f64>,
    /// The record of a sensor on the board (repeatable; each of the next five flags is given once, or once for each)
    #[arg(long, value_name = "FILE")]
    response: Vec<PathBuf>,
    /// The table's record of the same impact [default: the scenario's pulse]
    #[arg(long, value_name = "FILE", requires = "response")]
    pulse: Vec<PathBuf>,
    /// The sensor's channel, by name or column number; --channel is the table's
    #[arg(long, value_name = "CHANNEL", requires = "response")]
    response_channel: Vec<String>,
    /// What the sensor measures [default: acceleration]
    #[arg(long, value_enum, requires = "response")]
    quantity: Vec<Sensor>,
    /// The unit of the sensor's values [default: --unit, for an accelerometer]
    #[arg(long, value_name = "UNIT", requires = "response")]
    response_unit: Vec<Unit>,
    /// The probe at the sensor's place; not needed if the scenario has only one
    #[arg(long, value_name = "NAME")]
    probe: Vec<String>,
    /// The sensitivity of the accelerometer on the board [default: --sensitivity]
    #[arg(long, value_name = "MV_PER_G", requires = "response")]
    response_sensitivity: Option<f64>,
    /// A sine survey: a table of frequency and transmissibility, at the first --probe
    #[arg(long, value_name = "FILE")]
    survey: Option<PathBuf>,
    /// Its column of transmissibility, by heading or number
    #[arg(long, value_name = "COLUMN", requires = "survey")]
    survey_column: Option<String>,
    /// Lives by component, in drops of the scenario's pulse
    #[arg(long, value_name = "FILE")]
    lives: Option<PathBuf>,
}

fn frequency(text: &str) -> std::result::Result<f64, &'static str> {
    text.trim().parse().ok().filter(|hz| (0.0..=1e6).contains(hz)).ok_or("give frequencies in Hz, such as 212,340")
}

impl MeasuredArgs {
    /// A flag's value for one of the responses.
    fn each<T: Clone>(&self, flag: &str, values: &[T], response: usize) -> Result<Option<T>> {
        if values.len() > 1 && values.len() != self.response.len() {
            let problem = format!("there are {} of it and {} of --response", values.len(), self.response.len());
            return Err(Error::input(flag, problem, "give it once for all, or once for each"));
        }
        Ok(values.get(response).or(values.first()).cloned())
    }

    fn trace(&self, index: usize, table: &TraceOptions) -> Result<TraceEntry> {
        let quantity = self.each("--quantity", &self.quantity, index)?.unwrap_or_default();
        let is_alike = quantity == Sensor::Acceleration;
        let options = TraceOptions {
            channel: self.each("--response-channel", &self.response_channel, index)?.map(ChannelChoice::Name),
            unit: self.each("--response-unit", &self.response_unit, index)?.or(table.unit.filter(|_| is_alike)),
            sensitivity_mv_per_g: self.response_sensitivity.or(table.sensitivity_mv_per_g).filter(|_| is_alike),
            ..table.clone()
        };
        Ok(TraceEntry {
            response: TraceFile { file: self.response[index].clone(), options },
            pulse: self.each("--pulse", &self.pulse, index)?.map(|file| TraceFile { file, options: table.clone() }),
            probe: self.each("--probe", &self.probe, index)?,
            quantity,
        })
    }

    /// `None` if no flag gives a measurement.
    fn entry(&self, name: String, table: &TraceOptions) -> Result<Option<ConfigurationEntry>> {
        if table.channel.is_some() && self.pulse.is_empty() {
            let remedy = "add --pulse FILE; the board's sensor is --response-channel";
            return Err(Error::input("--channel", "it names the table's channel, but no pulse is given", remedy));
        }
        let survey =
            |file| SurveyEntry { file, column: self.survey_column.clone(), probe: self.probe.first().cloned() };
        let entry = ConfigurationEntry {
            name,
            set: Default::default(),
            frequencies_hz: self.frequencies.clone(),
            traces: (0..self.response.len()).map(|index| self.trace(index, table)).collect::<Result<_>>()?,
            surveys: self.survey.clone().map(survey).into_iter().collect(),
            lives: self.lives.clone(),
        };
        let count = entry.frequencies_hz.len() + entry.traces.len() + entry.surveys.len() + entry.lives.iter().len();
        Ok((count > 0).then_some(entry))
    }
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let source = self.scenario.source()?;
        let changed = |changes: &[Override]| [self.scenario.overrides(), changes].concat();
        let scenario_with = |changes: &[Override]| source.read(&changed(changes));
        scenario_with(&[])?;
        let mut reader =
            Reader { scenario_with: &scenario_with, lives_options: self.columns.options(), warnings: Vec::new() };
        let mut problem = Problem { scenario_with: &scenario_with, free: Vec::new(), configurations: Vec::new() };
        if let Some(path) = &self.tests {
            let tests = TestsFile::read(path)?;
            problem.free = tests.free_keys().map_err(|error| error.in_file(path.display()))?;
            for entry in &tests.configurations {
                let place = format!("{}: {}", path.display(), entry.name);
                problem.configurations.push(reader.read(entry).map_err(|error| error.in_file(place))?);
            }
        }
        problem.free.retain(|listed| self.free.iter().all(|given| given.key != listed.key));
        problem.free.extend(self.free.iter().cloned());
        if let Some(entry) = self.measured.entry(self.scenario.stem(), &self.trace.options())? {
            problem.configurations.push(reader.read(&entry)?);
        }
        if problem.configurations.is_empty() {
            let remedy = "give --frequencies, --response, --survey, --lives or --tests";
            return Err(Error::input("fit", "there is no measurement to fit", remedy));
        }
        self.save.as_deref().map(rig::check_saving).transpose()?;
        let folder = self.scenario.folder("fit", rig::FILES)?;

        let mut fit = self.scenario.on_threads(|| {
            let bar = Bar::without_estimate();
            problem.solve(&|progress| bar.show(progress.done, 1.0, || describe(progress)))
        })?;
        fit.warnings.splice(..0, reader.warnings);
        let fitted = source.edited(&changed(&fit.changes()))?;
        let saved = self.save.as_deref().map(|path| write_file(path, &json_bytes(&fitted)?));
        print::deliver(rig::write(folder, &fit, &fitted), &fit.warnings, self.scenario.json, &fit, || {
            report::rig::text(&fit)
        })?;
        if let (Some(path), Some(())) = (&self.save, saved.transpose()?) {
            print::note(format_args!("Fitted scenario written to {}", path.display()));
        }
        if fit.finished { Ok(()) } else { Err(Error::Unfinished("the best values so far were written".into())) }
    }
}

fn describe(Progress { stage, solutions, misfit, .. }: Progress) -> String {
    let misfit = misfit.map(|misfit| format!(", misfit {}", report::significant(misfit, 3)));
    format!("{stage}: {solutions} solutions{}", misfit.unwrap_or_default())
}
