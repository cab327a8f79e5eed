//! Where a vibration run uses its law of life otherwise than the law was fitted.

use super::law::VibrationCalibration;
use crate::life::{Revision, solders};
use crate::loads::lab::LabLaw;
use crate::scenario::{Alloy, Scenario};

/// Of the packages on Wong and Yu's test vehicle.
const FINEST_PUBLISHED_PITCH_MM: f64 = 1.0;
/// Steinberg's life over the strain law's, beyond which a run warns.
const DISPUTED: f64 = 1000.0;

/// The first calibrated component to fail.
#[derive(Clone, Copy)]
pub struct FirstFailure {
    /// Of the random strain that does the same damage.
    pub rms_strain: f64,
    pub life_hours: Option<f64>,
    pub steinberg_life_hours: Option<f64>,
}

pub fn warnings(
    calibration: &VibrationCalibration,
    revision: Revision,
    scenario: &Scenario,
    first: Option<FirstFailure>,
) -> Vec<String> {
    let load = first.map(|first| first.rms_strain);
    let mut warnings = calibration.warnings(revision, scenario, load);
    warnings.extend(scenario.notes_on_dies());
    if calibration.law.is_published() {
        warnings.extend(other_solders(scenario));
        warnings.extend(fine_pitch(scenario));
        warnings.extend(first.and_then(dispute));
    }
    warnings
}

fn other_solders(scenario: &Scenario) -> Vec<String> {
    let is_other = |solder: &&String| scenario.materials[*solder].alloy() != Some(Alloy::TinLead);
    let warning = |solder| {
        format!(
            "the life law's constants are for tin-lead, not for {solder}; trust the order of \
             failure, or calibrate them"
        )
    };
    solders(scenario)
        .iter()
        .filter(is_other)
        .map(warning)
        .collect()
}

fn fine_pitch(scenario: &Scenario) -> Option<String> {
    let packages = scenario
        .components
        .iter()
        .map(|one| scenario.package_of(one));
    let of_balls = packages.filter(|package| package.kind().is_ball());
    let finest_mm = of_balls
        .map(|package| package.pitch_mm())
        .reduce(f64::min)?;
    (finest_mm < FINEST_PUBLISHED_PITCH_MM).then(|| {
        format!(
            "the life law's constants are for the balls and pads of a pitch of \
             {FINEST_PUBLISHED_PITCH_MM} mm or more, not of {} mm; trust the order of failure, \
             or calibrate them",
            (finest_mm * 1e3).round() / 1e3
        )
    })
}

fn dispute(first: FirstFailure) -> Option<String> {
    (first.steinberg_life_hours? > DISPUTED * first.life_hours?).then(|| {
        "Steinberg's rule gives a far longer life; the strain law has no endurance limit, and may \
         be too severe at so small a deflection"
            .into()
    })
}
