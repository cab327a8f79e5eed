//! The files of a drop's folder that other loads do not have.

use std::path::Path;

use super::lives::{DropResult, DropSolution};
use super::solve::outcome::Motion;
use super::tables::REMEDY;
use super::{report, tables};
use crate::assembly::{Frame, StrainMap};
use crate::formats::text::read_text;
use crate::formats::{stored, vtk};
use crate::life::Load;
use crate::loads::analysis::File;
use crate::loads::board_strain;
use crate::{Error, Result};

pub const TABLES: [&str; 4] = ["balls", "history", "ball-history", "pulse"];
pub const OTHERS: [&str; 7] = [
    MOTION,
    board_strain::PICTURE,
    "life.png",
    "pulse.png",
    "probes.png",
    "ball-history.png",
    "energy.png",
];
pub const ANIMATION: &str = "drop.gif";
const MOTION: &str = "motion.json";
const MAX_BYTES: u64 = 500_000_000;

/// Those that are no tables.
pub fn others(solution: &DropSolution) -> Result<Vec<File>> {
    let motion = serde_json::to_vec(&solution.motion)
        .map_err(|error| Error::Failed(format!("cannot record the motion: {error}")))?;
    let mut files = report::pictures(solution)?;
    files.push((MOTION.into(), motion));
    if solution.is_animated {
        files.push((ANIMATION.into(), report::animation(solution)?));
    }
    files.extend(vtk::series_names().zip(vtk::series(solution.vtk_frames.clone())));
    Ok(files)
}

pub fn read(folder: &Path, result: DropResult) -> Result<DropSolution> {
    let [balls, history, ball_history, pulse] =
        TABLES.map(|name| folder.join(format!("{name}.csv")));
    Ok(DropSolution {
        loads: read_with(&balls, |text| tables::read_balls(text, &result))?,
        history: read_with(&history, tables::read_history)?,
        ball_histories: read_with(&ball_history, tables::read_ball_histories)?,
        motion: read_with(&folder.join(MOTION), parse_motion)?,
        pulse: read_with(&pulse, tables::read_pulse)?,
        result,
        is_animated: false,
        vtk_frames: Vec::new(),
    })
}

pub fn parse_result(text: &str) -> Result<DropResult> {
    let mut result: DropResult = stored::parse(
        text,
        Load::Drop,
        "the result of a drop",
        DropResult::FORMAT,
        REMEDY,
    )?;
    result.calibration.check()?;
    result
        .solver_revision
        .warn_if_stale(Load::Drop, &mut result.warnings);
    result
        .solver_revision
        .warn_if_stale(Load::Drop, &mut result.solver_warnings);
    Ok(result)
}

pub fn parse_motion(text: &str) -> Result<Motion> {
    let motion: Motion =
        stored::parse(text, Load::Drop, "a drop's motion", Motion::FORMAT, REMEDY)?;
    let fits = |frame: &Frame| motion.grid.holds(frame.deflection_mm.len());
    let is_filled = !motion.frames.is_empty() && motion.frames.iter().all(fits);
    if is_filled && motion.strain.iter().all(StrainMap::is_whole) {
        Ok(motion)
    } else {
        Err(Error::input("frames", "they do not fit the grid", REMEDY))
    }
}

fn read_with<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    parse(&read_text(&path.into(), MAX_BYTES)?).map_err(|error| error.in_file(path.display()))
}
