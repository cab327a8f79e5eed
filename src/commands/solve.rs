//! `drop`, `vibration` and `thermal`: solve one load, and give each component's life.

use serde::Deserialize;

use super::done::{Destination, Done};
use super::limits::within;
use super::source::ScenarioSource;
use super::task::{Task, strain_limit};
use crate::formats::trace::TraceOptions;
use crate::loads::analysis::Extras;
use crate::loads::drop::solve::INTERVAL;
use crate::measurement::FileOptions;
use crate::scenario::thermal::Method;
use crate::scenario::vibration::Level;
use crate::scenario::{Override, PulseInput, Vibration, limits};
use crate::{Control, Error, Input, Load, Result, Run};

/// For [`drop`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DropOptions {
    /// A measured trace of the table's acceleration, in place of the scenario's pulse.
    pub pulse: Option<Input>,
    /// How to read that trace, or the one that the scenario names.
    pub trace: TraceOptions,
    /// A calibration's file, in place of the shipped one.
    pub calibration: Option<Input>,
    /// The principal strain that the board may have beside a part, in µm/m.
    pub strain_limit: Option<f64>,
    /// Whether the folder gets `drop.gif`, an animation of the board.
    pub gif: bool,
    /// Whether it gets `drop.pvd`, a time series for ParaView.
    pub vtk: bool,
    /// The time between that series' frames in ms; 0.2 if left out.
    pub vtk_interval: Option<f64>,
    /// The folder for the results.
    pub out: Destination,
}

/// For [`vibration`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct VibrationOptions {
    /// A table of frequency and spectral density, in place of the scenario's spectrum.
    pub psd: Option<Input>,
    /// The heading or number of its column of densities.
    pub column: Option<String>,
    /// That column's unit, such as `g2/Hz`.
    pub unit: Option<String>,
    /// The heading or number of its column of frequencies.
    pub frequency_column: Option<String>,
    /// That column's unit, such as `kHz`.
    pub frequency_unit: Option<String>,
    /// How to read the file itself.
    pub file_options: FileOptions,
    /// A calibration's file, in place of the published constants.
    pub calibration: Option<Input>,
    /// The folder for the results.
    pub out: Destination,
}

/// For [`thermal`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ThermalOptions {
    /// In place of the scenario's.
    pub method: Option<Method>,
    /// A chamber's log, in place of the scenario's cycle.
    pub log: Option<Input>,
    /// The heading or number of the log's column of temperatures.
    pub column: Option<String>,
    /// That column's unit: `C`, `F` or `K`.
    pub unit: Option<String>,
    /// The heading or number of its column of times.
    pub time_column: Option<String>,
    /// The unit of those times: `s`, `min`, `h` or `d`.
    pub time_unit: Option<String>,
    /// How to read the file itself.
    pub file_options: FileOptions,
    /// A calibration's file, in place of a published law.
    pub calibration: Option<Input>,
    /// Whether the folder gets the first failure's models for ParaView.
    pub vtk: bool,
    /// The folder for the results.
    pub out: Destination,
}

/// Simulates a drop, and predicts each component's life.
pub fn drop(
    source: &ScenarioSource,
    options: &DropOptions,
    control: &Control,
) -> Result<Done<Run>> {
    let mut scenario = source.read_with(strain_limit(options.strain_limit))?;
    if let Some(trace) = &options.pulse {
        scenario.drop.pulse = PulseInput::File {
            file: trace.path().into(),
            options: TraceOptions::default(),
        };
    }
    if let PulseInput::File {
        options: stored, ..
    } = &mut scenario.drop.pulse
    {
        *stored = options.trace.over(stored);
    } else if options.trace != TraceOptions::default() {
        return Err(nothing_to_read("pulse", "trace"));
    }
    let in_range = |interval| within("vtk_interval", interval, INTERVAL..=limits::DURATION_MS);
    let extras = Extras {
        animation: options.gif,
        vtk: options.vtk,
        vtk_interval_ms: options.vtk_interval.map(in_range).transpose()?,
    };
    let task = Task {
        measured: options.pulse.as_ref(),
        extras,
        ..Task::new(Load::Drop, source, &options.out)
    };
    task.solve(scenario, options.calibration.as_slice(), control)
}

/// Predicts each component's life under random or sine vibration.
pub fn vibration(
    source: &ScenarioSource,
    options: &VibrationOptions,
    control: &Control,
) -> Result<Done<Run>> {
    // Keys set for the section may be all that it has without the file.
    let with_file = options
        .psd
        .as_ref()
        .map(|psd| Override::new("vibration.file", psd.to_string().into()));
    let mut scenario = source.read().or_else(|_| source.read_with(with_file))?;
    if let Some(psd) = &options.psd {
        // The file takes the place of every level, for their whole duration.
        let Vibration { level, levels, .. } = scenario.vibration.get_or_insert_default();
        let duration_min = levels
            .drain(..)
            .map(|level| level.duration_min())
            .reduce(|a, b| a + b)
            .or(level.given_duration_min());
        *level = Level {
            file: Some(psd.path().into()),
            duration_min,
            gain_db: level.gain_db,
            ..Level::default()
        };
    }
    let levels = scenario
        .vibration
        .iter_mut()
        .flat_map(Vibration::sequence_mut);
    let from_files: Vec<_> = levels
        .map(|(_, level)| level)
        .filter(|level| level.file.is_some())
        .collect();
    let given = [
        &options.column,
        &options.unit,
        &options.frequency_column,
        &options.frequency_unit,
    ];
    if from_files.is_empty() && is_any_given(&given, &options.file_options) {
        return Err(nothing_to_read("psd", "spectrum"));
    }
    for level in from_files {
        replace_given(
            &given,
            [
                &mut level.column,
                &mut level.unit,
                &mut level.frequency_column,
                &mut level.frequency_unit,
            ],
        );
        level.file_options = options.file_options.over(&level.file_options);
    }
    let task = Task {
        measured: options.psd.as_ref(),
        ..Task::new(Load::Vibration, source, &options.out)
    };
    task.solve(scenario, options.calibration.as_slice(), control)
}

/// Predicts each component's life in thermal or power cycling.
pub fn thermal(
    source: &ScenarioSource,
    options: &ThermalOptions,
    control: &Control,
) -> Result<Done<Run>> {
    let with_file = options
        .log
        .as_ref()
        .map(|log| Override::new("thermal.file", log.to_string().into()));
    let mut scenario = source.read_with(with_file)?;
    if let Some(thermal) = &mut scenario.thermal {
        thermal.method = options.method.or(thermal.method);
        let given = [
            &options.column,
            &options.unit,
            &options.time_column,
            &options.time_unit,
        ];
        if thermal.file.is_none() && is_any_given(&given, &options.file_options) {
            return Err(nothing_to_read("log", "log"));
        }
        replace_given(
            &given,
            [
                &mut thermal.column,
                &mut thermal.unit,
                &mut thermal.time_column,
                &mut thermal.time_unit,
            ],
        );
        thermal.file_options = options.file_options.over(&thermal.file_options);
    }
    let extras = Extras {
        vtk: options.vtk,
        ..Extras::default()
    };
    let task = Task {
        measured: options.log.as_ref(),
        extras,
        ..Task::new(Load::Thermal, source, &options.out)
    };
    task.solve(scenario, options.calibration.as_slice(), control)
}

fn is_any_given(columns: &[&Option<String>], file_options: &FileOptions) -> bool {
    columns.iter().any(|given| given.is_some()) || *file_options != FileOptions::default()
}

/// Puts each option that is given in the place of the scenario's key.
fn replace_given<const N: usize>(given: &[&Option<String>; N], stored: [&mut Option<String>; N]) {
    for (given, stored) in given.iter().zip(stored) {
        *stored = (*given).clone().or(stored.take());
    }
}

fn nothing_to_read(option: &str, kind: &str) -> Error {
    let problem = format!("options for reading a {kind} were given, but no {kind}");
    Error::input(
        format!("option `{option}`"),
        problem,
        "give its file, or remove them",
    )
}
