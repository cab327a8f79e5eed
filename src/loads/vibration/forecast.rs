//! The time and memory that a run of vibration will take.
//!
//! The model is built and factorised, and one solution is timed. The constants are fitted to runs,
//! and the benchmark's section `forecast` checks them.

use std::time::Instant;

use solderlife_core::solver::linear::LinearModel;
use solderlife_core::solver::modal::{NoModes, Stiffness};
use solderlife_core::solver::template::Templates;

use super::reach::likely_modes;
use super::solve::{assembly, section};
use crate::Result;
use crate::loads::forecast::Forecast;
use crate::scenario::Scenario;

/// What it takes to read one mode's strains, as a share of the time to build the model.
const READING_A_MODE: f64 = 0.1;
/// The mesh, and what assembling leaves on the heap, in sizes of the linear model.
const COPIES_OF_MODEL: usize = 6;

pub fn forecast(scenario: &Scenario) -> Result<Forecast> {
    let modes = likely_modes(scenario, section(scenario)?);
    let clock = Instant::now();
    let model = assembly(scenario, false).model;
    let linear = LinearModel::new(&model, &Templates::new(&model));
    let building = clock.elapsed().as_secs_f64();
    let stiffness = Stiffness::new(&linear)?;
    let before_factor = clock.elapsed().as_secs_f64();
    let bytes = COPIES_OF_MODEL * linear.bytes() + stiffness.bytes(modes);
    let seconds = match stiffness.seconds(modes) {
        Err(NoModes::OutOfMemory) => None,
        found => Some(before_factor + found? + READING_A_MODE * building * modes as f64),
    };
    Ok(Forecast::of_solver(seconds, bytes))
}
