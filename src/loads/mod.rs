//! The loads, one to a folder.
//!
//! A load's folder holds its solver, its law of life, its files and its part of a report. It offers
//! them through the two traits in [`analysis`]. Everything else that is done with a run is written
//! once, over those traits.

pub mod analysis;
pub mod bend;
mod board_limits;
mod board_strain;
pub mod drop;
pub mod forecast;
mod lab;
mod lab_model;
pub mod record;
pub mod service;
mod stored_outcome;
pub mod thermal;
pub mod vibration;

use analysis::Analysis;
use std::path::Path;

use crate::life::Load;

pub fn analysis_of(load: Load) -> &'static dyn Analysis {
    match load {
        Load::Drop => &drop::DropAnalysis,
        Load::Vibration => &vibration::VibrationAnalysis,
        Load::Thermal => &thermal::ThermalAnalysis,
        Load::Bend => &bend::BendAnalysis,
        Load::Service => &service::ServiceAnalysis,
    }
}

/// Whether a run's folder lacks the file in which its load keeps the solver's outcome.
pub fn lacks_outcome(load: Load, folder: &Path) -> bool {
    analysis_of(load)
        .file_names()
        .contains(&stored_outcome::FILE)
        && !folder.join(stored_outcome::FILE).exists()
}
