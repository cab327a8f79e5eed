//! A fit's values, and each measurement beside its fitted counterpart.

use serde::Serialize;
use serde_json::{Map, Value};
use solderlife_core::signal::rms;

use super::certainty::{self, CONFIDENCE};
use super::evaluator::{Evaluator, Solved};
use super::measured::Configuration;
use super::predict::{Fidelity, Prediction};
use super::search::Found;
use crate::life::Load;
use crate::life::fit::{Fit, Specimen};
use crate::life::{Criterion, Revision, VERSION};
use crate::measurement::Account;
use crate::measurement::Sensor;
use crate::scenario::{FitRecord, FittedKey, Override};

/// A trace that is missed by more than this share is not explained by the model.
const POOR_TRACE: f64 = 0.6;
const POOR_FREQUENCY: f64 = 0.05;

/// The content of `fit.json`.
#[derive(Clone, Debug, Serialize)]
pub struct RigFit {
    pub format: u64,
    pub version: &'static str,
    pub solver_revision: Revision,
    /// False if it was interrupted.
    pub finished: bool,
    /// The model that the figures below are from.
    pub model: Fidelity,
    /// From each free key to its value.
    pub values: Map<String, Value>,
    pub keys: Vec<FittedKey>,
    pub frequencies: Vec<FittedFrequency>,
    pub traces: Vec<FittedTrace>,
    pub surveys: Vec<FittedSurvey>,
    /// The life law through the fitted loads.
    pub lives: Option<Fit>,
    /// How often the configurations were solved, by any model.
    pub solutions: usize,
    pub seconds: f64,
    pub warnings: Vec<String>,
    /// How each file was read.
    pub read: Vec<Account>,
}

#[derive(Clone, Debug, Serialize)]
pub struct FittedFrequency {
    pub configuration: String,
    /// Counted from 1.
    pub mode: usize,
    pub measured_hz: f64,
    pub fitted_hz: f64,
}

#[derive(Clone, Debug, Serialize)]
pub struct FittedTrace {
    pub configuration: String,
    pub source: String,
    pub quantity: Sensor,
    pub sign_reversed: bool,
    /// Over the measurement's RMS about its mean, so that a constant scores 1.
    pub relative_rms_difference: f64,
    /// Measured and fitted, at the history's interval.
    #[serde(skip)]
    pub curves: [Vec<f64>; 2],
}

#[derive(Clone, Debug, Serialize)]
pub struct FittedSurvey {
    pub configuration: String,
    pub source: String,
    pub rms_difference_db: f64,
    /// What the best constant transmissibility would score.
    pub constant_rms_difference_db: f64,
    #[serde(skip)]
    pub frequencies_hz: Vec<f64>,
    /// Measured and fitted.
    #[serde(skip)]
    pub curves: [Vec<f64>; 2],
}

impl FittedFrequency {
    pub fn error(&self) -> f64 {
        self.fitted_hz / self.measured_hz - 1.0
    }
}

fn frequencies(measured: &Configuration, predicted: &Prediction) -> Vec<FittedFrequency> {
    let pair = |(mode, (hz, found)): (usize, (&Option<f64>, &f64))| {
        Some(FittedFrequency {
            configuration: measured.name.clone(),
            mode,
            measured_hz: (*hz)?,
            fitted_hz: found.exp(),
        })
    };
    (1..)
        .zip(measured.frequencies_hz.iter().zip(&predicted.frequencies))
        .filter_map(pair)
        .collect()
}

fn surveys(measured: &Configuration, predicted: &Prediction) -> Vec<FittedSurvey> {
    let rms_db = |logarithms: Vec<f64>| 20.0 / 10_f64.ln() * rms(&logarithms);
    let mut surveys = Vec::new();
    for (survey, found) in measured.surveys.iter().zip(&predicted.surveys) {
        let logarithms = || survey.transmissibilities.iter().map(|ratio| ratio.ln());
        let mean = logarithms().sum::<f64>() / found.len() as f64;
        surveys.push(FittedSurvey {
            configuration: measured.name.clone(),
            source: survey.source.clone(),
            rms_difference_db: rms_db(
                logarithms()
                    .zip(found)
                    .map(|(measured, found)| found - measured)
                    .collect(),
            ),
            constant_rms_difference_db: rms_db(
                logarithms().map(|measured| measured - mean).collect(),
            ),
            frequencies_hz: survey.frequencies_hz.clone(),
            curves: [
                survey.transmissibilities.clone(),
                found.iter().map(|logarithm| logarithm.exp()).collect(),
            ],
        });
    }
    surveys
}

impl RigFit {
    pub(super) fn new(
        evaluator: &Evaluator,
        Found { solved, jacobian }: Found,
        finished: bool,
        seconds: f64,
    ) -> Self {
        let Solved {
            point,
            level,
            predictions,
            ..
        } = solved;
        let problem = evaluator.problem;
        let covariance = jacobian
            .and_then(|slopes| certainty::covariance(&slopes, &evaluator.blocks(&predictions)));
        let keys = certainty::judge(&problem.free, point.as_slice(), covariance.as_ref());
        let mut fit = Self {
            format: 1,
            version: VERSION,
            solver_revision: Revision::current(Load::Drop),
            finished,
            model: level.fidelity,
            values: keys
                .iter()
                .map(|key| (key.key.clone(), key.value.into()))
                .collect(),
            keys,
            frequencies: Vec::new(),
            traces: Vec::new(),
            surveys: Vec::new(),
            lives: None,
            solutions: evaluator.solutions(),
            seconds,
            warnings: Vec::new(),
            read: Vec::new(),
        };
        let mut specimens = Vec::new();
        for ((measured, targets), predicted) in problem
            .configurations
            .iter()
            .zip(&evaluator.targets)
            .zip(predictions.iter())
        {
            fit.frequencies.extend(frequencies(measured, predicted));
            fit.surveys.extend(surveys(measured, predicted));
            for ((trace, target), simulated) in
                measured.traces.iter().zip(targets).zip(&predicted.traces)
            {
                let aligned = target.align(simulated);
                fit.traces.push(FittedTrace {
                    configuration: measured.name.clone(),
                    source: trace.source.clone(),
                    quantity: trace.sensor,
                    sign_reversed: aligned.sign_reversed,
                    relative_rms_difference: aligned.relative_rms_difference(),
                    curves: [aligned.measured, aligned.simulated],
                });
            }
            specimens.extend(
                measured
                    .lives
                    .iter()
                    .zip(&predicted.loads)
                    .map(|(life, load)| Specimen {
                        configuration: measured.name.clone(),
                        component: life.measured.name.clone(),
                        load: load.exp(),
                        evidence: life.measured.evidence.clone(),
                    }),
            );
            if level.fidelity == Fidelity::Full {
                fit.warnings.extend(
                    predicted
                        .warnings
                        .iter()
                        .map(|warning| format!("{}: {warning}", measured.name)),
                );
            }
        }
        if !specimens.is_empty() {
            fit.add_law(&specimens);
        }
        fit.warnings.extend(fit.caveats());
        fit
    }

    fn add_law(&mut self, specimens: &[Specimen]) {
        match Fit::new(specimens, Criterion::Send.measure(), CONFIDENCE) {
            Ok(law) => {
                self.warnings.extend(law.warnings.iter().cloned());
                self.lives = Some(law);
            }
            Err(_) => self
                .warnings
                .push("the fitted loads give no law by which life falls with SEND".into()),
        }
    }

    fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        for FittedKey {
            key,
            value,
            at_bound,
            undetermined,
            confounded_with,
            ..
        } in &self.keys
        {
            if *at_bound {
                caveats.push(format!(
                    "{key} has run to its bound, {value:.4}; widen it, or look for what the model \
                     lacks"
                ));
            }
            if *undetermined && confounded_with.is_empty() {
                caveats.push(format!(
                    "the measurements hardly fix {key}; set it from what else is known"
                ));
            }
            let later = confounded_with.iter().filter(|other| *other > key);
            caveats.extend(later.map(|other| {
                format!(
                    "the measurements cannot tell {key} from {other}: a change in one makes up \
                     for the other"
                )
            }));
        }
        let missed_traces = self
            .traces
            .iter()
            .filter(|trace| trace.relative_rms_difference > POOR_TRACE);
        let missed_modes = self
            .frequencies
            .iter()
            .filter(|mode| mode.error().abs() > POOR_FREQUENCY);
        let missed = missed_traces.map(|trace| trace.source.clone());
        let missed =
            missed.chain(missed_modes.map(|mode| format!("the frequency {} Hz", mode.measured_hz)));
        caveats.extend(missed.map(|what| {
            format!("{what} is fitted poorly; free other keys, or check the scenario")
        }));
        caveats
    }

    fn record(&self) -> FitRecord {
        let frequencies = self.frequencies.iter().map(|mode| {
            format!(
                "{}, mode {}: {} Hz, fitted {:.1}",
                mode.configuration, mode.mode, mode.measured_hz, mode.fitted_hz
            )
        });
        let traces = self.traces.iter().map(|trace| {
            format!(
                "{}, {}: RMS difference {:.1} %",
                trace.configuration,
                trace.source,
                100.0 * trace.relative_rms_difference
            )
        });
        let surveys = self.surveys.iter().map(|survey| {
            format!(
                "{}, {}: RMS difference {:.2} dB",
                survey.configuration, survey.source, survey.rms_difference_db
            )
        });
        let lives = self.lives.iter().flat_map(|law| &law.points).map(|point| {
            let tested = &point.tested;
            format!(
                "{}, {}: N63 {:.1}, fitted {:.1}",
                tested.configuration, tested.component, tested.n63, point.predicted_n63
            )
        });
        FitRecord {
            version: self.version.into(),
            solver_revision: self.solver_revision.0,
            finished: self.finished,
            keys: self.keys.clone(),
            measurements: frequencies
                .chain(traces)
                .chain(surveys)
                .chain(lives)
                .collect(),
        }
    }

    /// What turns the scenario into the fitted one, with its record.
    pub fn changes(&self) -> Vec<Override> {
        let record = Override::new(
            "fit",
            serde_json::to_value(self.record()).unwrap_or_default(),
        );
        self.values
            .iter()
            .map(|(key, value)| Override::new(key, value.clone()))
            .chain([record])
            .collect()
    }
}
