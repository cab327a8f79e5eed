//! The commands, as the Python side asks for them.

use std::num::NonZeroU32;
use std::path::PathBuf;

use serde::Deserialize;
use serde_path_to_error::Segment;
use solderlife::commands::{
    self, AccelerationLaw, BendOptions, CalibrateOptions, CheckOptions, CompareOptions,
    CorrelateOptions, Designs, DropOptions, EstimateOptions, EvaluateOptions, Executor,
    ExportOptions, FitOptions, ImportOptions, InitOptions, LifeOptions, Measured, ModesOptions,
    PredictOptions, PulseOptions, RegressOptions, ScenarioSource, ScoreOptions, Slurm,
    StudyOptions, ThermalOptions, TraceOptions, VibrationOptions, WeibullOptions, Worker,
};
use solderlife::{Control, Error, Input, Result, Run};

use crate::outcome::Outcome;

/// Each holds the arguments of the library's function of its name. Runs are not JSON, and are
/// passed beside it.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Request {
    Drop(ScenarioSource, DropOptions),
    Vibration(ScenarioSource, VibrationOptions),
    Thermal(ScenarioSource, ThermalOptions),
    /// With the drop that it is to match, if there is one.
    Bend(ScenarioSource, BendOptions),
    Life(ScenarioSource, LifeOptions),
    Check(ScenarioSource, CheckOptions),
    Modes(ScenarioSource, ModesOptions),
    Export(ScenarioSource, ExportOptions),
    Fit(ScenarioSource, Box<FitOptions>),
    Import(Input, Box<ImportOptions>),
    Init(ScenarioSource, InitOptions),
    Study(Input, StudyOptions, Option<Cluster>),
    OpenRun(PathBuf),
    Evaluate(EvaluateOptions),
    Compare(CompareOptions),
    /// With a table alone, or with the lives of each run.
    Score(Vec<Input>, ScoreOptions),
    Calibrate(Vec<Input>, CalibrateOptions),
    Weibull(Input, WeibullOptions),
    Pulse(Input, PulseOptions),
    Channels(Input, TraceOptions),
    Correlate(Input, CorrelateOptions),
    Regress(Input, String, RegressOptions),
    Predict(Input, Designs, PredictOptions),
    Estimate(AccelerationLaw, EstimateOptions),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cluster {
    worker: Vec<String>,
    partition: Option<String>,
    account: Option<String>,
    time_limit: Option<String>,
    concurrency: Option<NonZeroU32>,
    no_wait: bool,
}

impl From<Cluster> for Executor {
    fn from(cluster: Cluster) -> Self {
        let mut slurm = Slurm::new(Worker::command(cluster.worker));
        slurm.partition = cluster.partition;
        slurm.account = cluster.account;
        slurm.time_limit = cluster.time_limit;
        slurm.concurrency = cluster.concurrency;
        slurm.no_wait = cluster.no_wait;
        Self::Slurm(slurm)
    }
}

impl Request {
    pub fn parse(json: &str) -> Result<Self> {
        serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(json)).map_err(
            |error| {
                let option = error.path().iter().rev().find_map(|segment| match segment {
                    Segment::Map { key } => Some(format!("option `{key}`")),
                    _ => None,
                });
                // The caller never saw the JSON, so a position in it would say nothing.
                let problem = error.inner().to_string();
                Error::Input {
                    place: option.unwrap_or("the arguments".into()),
                    problem: problem.split(" at line ").next().unwrap_or_default().into(),
                    remedy: "correct it; `help` on the function says what it takes".into(),
                }
            },
        )
    }

    pub fn carry_out(self, runs: Vec<Run>, control: &Control) -> Result<Outcome> {
        let sole_run = || {
            runs.first()
                .ok_or_else(|| Error::Failed("no run was passed".into()))
        };
        Ok(match self {
            Self::Drop(source, options) => {
                Outcome::of_solved(commands::drop(&source, &options, control)?)
            }
            Self::Vibration(source, options) => {
                Outcome::of_solved(commands::vibration(&source, &options, control)?)
            }
            Self::Thermal(source, options) => {
                Outcome::of_solved(commands::thermal(&source, &options, control)?)
            }
            Self::Bend(source, mut options) => {
                options.like_drop = runs.first().cloned();
                Outcome::of_solved(commands::bend(&source, &options, control)?)
            }
            Self::Life(source, options) => {
                Outcome::of_solved(commands::life(&source, &options, control)?)
            }
            Self::Check(source, options) => {
                Outcome::of_done(commands::check(&source, &options, control)?)
            }
            Self::Modes(source, options) => {
                Outcome::of_done(commands::modes(&source, &options, control)?)
            }
            Self::Export(source, options) => {
                Outcome::of(commands::export(&source, &options, control)?)
            }
            Self::Fit(source, options) => {
                let done = commands::fit(&source, &options, control)?;
                let scenario = done.result.scenario.clone();
                Outcome::of_done(done).with_product(scenario)
            }
            Self::Import(file, options) => {
                let done = commands::import(&file, &options)?;
                let scenario = done.result.scenario.clone();
                Outcome::of_done(done).with_product(scenario)
            }
            Self::Init(source, options) => {
                let started = commands::init(&source, &options)?;
                Outcome::of(started.clone()).with_product(started.scenario)
            }
            Self::Study(study, mut options, cluster) => {
                options.executor = cluster.map(Executor::from).unwrap_or_default();
                Outcome::of_done(commands::study(&study, &options, control)?)
            }
            Self::OpenRun(folder) => Outcome::of_run(Run::open(folder)?),
            Self::Evaluate(options) => {
                Outcome::of_solved(commands::evaluate(sole_run()?, &options)?)
            }
            Self::Compare(options) => Outcome::of_done(commands::compare(&runs, &options)?),
            Self::Score(files, options) => {
                Outcome::of(commands::score(&measured(runs, files), &options)?)
            }
            Self::Calibrate(files, options) => {
                let done = commands::calibrate(&measured(runs, files), &options)?;
                let calibration = done.result.calibration.to_json()?;
                Outcome::of_done(done).with_product(calibration)
            }
            Self::Weibull(lives, options) => Outcome::of_done(commands::weibull(&lives, &options)?),
            Self::Pulse(trace, options) => Outcome::of(commands::pulse(&trace, &options)?),
            Self::Channels(trace, options) => Outcome::of(commands::channels(&trace, &options)?),
            Self::Correlate(trace, options) => {
                Outcome::of(commands::correlate(&trace, sole_run()?, &options)?)
            }
            Self::Regress(table, response, options) => {
                let done = commands::regress(&table, &response, &options)?;
                let model = done.result.model_json()?;
                Outcome::of_done(done).with_product(model)
            }
            Self::Predict(model, designs, options) => {
                Outcome::of(commands::predict(&model, &designs, &options)?)
            }
            Self::Estimate(law, options) => Outcome::of(commands::estimate(law, &options)?),
        })
    }
}

fn measured(runs: Vec<Run>, files: Vec<Input>) -> Measured {
    match files.first() {
        Some(table) if runs.is_empty() => Measured::Table(table.clone()),
        _ => Measured::Runs(runs.into_iter().zip(files).collect()),
    }
}
