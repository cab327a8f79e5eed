//! The folder of a drop run.

mod tables;

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use super::output::{OutputFolder, json_bytes};
use super::text::read_text;
use super::{calibration, stored, vtk};
use crate::analysis::drop::outcome::Motion;
use crate::life::lab::Analysis;
use crate::life::prediction::{DropResult, Run};
use crate::{Error, Result, report};

const RESULT: &str = "result.json";
const BALLS: &str = "balls.csv";
const HISTORY: &str = "history.csv";
const PULSE: &str = "pulse.csv";
const BALL_HISTORY: &str = "ball-history.csv";
const MOTION: &str = "motion.json";
const REPORT: &str = "report.html";
const ANIMATION: &str = "drop.gif";
/// What every run writes, or leaves out if it has nothing to show.
const FILES: &[&str] = &[
    RESULT,
    BALLS,
    HISTORY,
    BALL_HISTORY,
    PULSE,
    MOTION,
    REPORT,
    "board.png",
    "balls.png",
    "life.png",
    "pulse.png",
    "probes.png",
    "ball-history.png",
    "energy.png",
];
const MAX_BYTES: u64 = 500_000_000;
const REMEDY: &str = "give a folder that `solderlife drop` wrote, with its files unchanged";

/// What is written on request.
#[derive(Default)]
pub struct Extras {
    pub animation: bool,
    /// Each with its time in ms.
    pub vtk_frames: Vec<(f64, Vec<u8>)>,
}

/// Call before the solve, so that a folder that cannot be written costs no time.
pub fn check_folder(out: Option<&Path>, default_name: &str) -> Result<OutputFolder> {
    let names = FILES.iter().chain([&ANIMATION]).map(|name| (*name).to_owned());
    OutputFolder::check(out, default_name, &names.chain(vtk::series_names()).collect::<Vec<_>>())
}

/// For writing a run over itself, which keeps the extras that it has.
pub fn check_own_folder(folder: &Path) -> Result<OutputFolder> {
    OutputFolder::check(Some(folder), "", FILES)
}

pub fn write(folder: OutputFolder, run: &Run, extras: Extras) -> Result<PathBuf> {
    let (pictures, page) = rayon::join(|| report::run::pictures(run), || report::run::page(run));
    let motion =
        serde_json::to_vec(&run.motion).map_err(|error| Error::Failed(format!("cannot record the motion: {error}")))?;
    let mut files = vec![
        (RESULT, json_bytes(&run.result)?),
        (BALLS, tables::write_balls(run)),
        (HISTORY, tables::write_history(&run.history)),
        (BALL_HISTORY, tables::write_ball_histories(&run.ball_histories)),
        (PULSE, tables::write_pulse(&run.pulse)),
        (MOTION, motion),
        (REPORT, page.into_bytes()),
    ];
    files.extend(pictures?);
    if extras.animation {
        files.push((ANIMATION, report::run::animation(run)?));
    }
    let names: Vec<_> = vtk::series_names().collect();
    files.extend(names.iter().map(String::as_str).zip(vtk::series(extras.vtk_frames)));
    folder.publish(&files)
}

/// Interprets the result in a run's folder, or in its `result.json`.
fn read_stored<T>(run: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let path = if run.is_file() { run.to_owned() } else { run.join(RESULT) };
    if !path.exists() {
        return Err(Error::input(run.display(), format!("there is no {RESULT} here"), REMEDY));
    }
    read_table(&path, parse)
}

pub fn analysis_of(run: &Path) -> Result<Analysis> {
    read_stored(run, |text| Ok(stored::analysis_in(text).unwrap_or_default()))
}

pub fn read_result(run: &Path) -> Result<DropResult> {
    read_stored(run, parse_result)
}

/// Of another analysis than the drop, whose newest format is given.
pub fn read_result_of<T: DeserializeOwned>(run: &Path, analysis: Analysis, newest: u64) -> Result<T> {
    let remedy = format!("give a folder that `solderlife {}` wrote, with its files unchanged", analysis.name());
    read_stored(run, |text| stored::parse(text, analysis, "a run's result", newest, &remedy))
}

pub fn read(run: &Path) -> Result<Run> {
    let result = read_result(run)?;
    let folder = if run.is_file() { run.parent().unwrap_or(run) } else { run };
    Ok(Run {
        loads: read_table(&folder.join(BALLS), |text| tables::read_balls(text, &result))?,
        history: read_table(&folder.join(HISTORY), tables::read_history)?,
        ball_histories: read_table(&folder.join(BALL_HISTORY), tables::read_ball_histories)?,
        motion: read_table(&folder.join(MOTION), parse_motion)?,
        pulse: read_table(&folder.join(PULSE), tables::read_pulse)?,
        result,
    })
}

fn parse_result(text: &str) -> Result<DropResult> {
    let mut result: DropResult =
        stored::parse(text, Analysis::Drop, "the result of a drop", DropResult::FORMAT, REMEDY)?;
    calibration::check(&result.calibration)?;
    result.warn_if_stale();
    Ok(result)
}

fn parse_motion(text: &str) -> Result<Motion> {
    let motion: Motion = stored::parse(text, Analysis::Drop, "a drop's motion", Motion::FORMAT, REMEDY)?;
    let (x, y) = (&motion.grid.x_mm, &motion.grid.y_mm);
    let is_grid = [x, y].iter().all(|lines| lines.len() > 1 && lines.is_sorted_by(|a, b| a < b));
    let is_filled =
        !motion.frames.is_empty() && motion.frames.iter().all(|frame| frame.deflection_mm.len() == x.len() * y.len());
    if is_grid && is_filled { Ok(motion) } else { Err(Error::input("frames", "they do not fit the grid", REMEDY)) }
}

fn read_table<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    parse(&read_text(path, MAX_BYTES)?).map_err(|error| error.in_file(path.display()))
}

#[cfg(test)]
mod tests;
