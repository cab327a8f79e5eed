//! The frequencies that a test reaches, and the modes that its response needs.

use solderlife_core::solver::linear::LinearModel;
use solderlife_core::solver::modal::{Mode, lowest_modes, modes_with_residual};

use crate::scenario::vibration::{Drive, Level};
use crate::scenario::{Scenario, Vibration};
use crate::{Control, Error, Result};

/// Modes are found up to this multiple of the survey's highest frequency. The rest act as if
/// statically.
const MODES_BEYOND: f64 = 1.5;
const MOST_MODES: usize = 200;
/// A mode below this is a mechanism.
const LOOSE_HZ: f64 = 0.1;
/// Where the sine survey starts, unless the test starts lower.
const SURVEY_FROM_HZ: f64 = 10.0;
/// The survey goes this factor past a dwell on either side, to show the resonance that it is near.
const AROUND_DWELL: f64 = 1.25;

/// What moves the table in each level. A dwell on a mode needs that mode to be found first.
pub fn drives(section: &Vibration, linear: &LinearModel, control: &Control) -> Result<Vec<Drive>> {
    let modes = match highest_dwelt_on(section) {
        0 => Vec::new(),
        count => held(lowest_modes(linear, count, &|| control.is_cancelled())?)?,
    };
    let natural_hz: Vec<_> = modes.iter().map(|mode| mode.frequency_hz).collect();
    section.drives(&natural_hz)
}

/// The number of a mode, or 0.
fn highest_dwelt_on(section: &Vibration) -> usize {
    let levels = section.sequence().iter();
    levels.filter_map(Level::mode).max().unwrap_or(0)
}

/// The ends of the sine survey, for levels that have these ranges.
pub fn survey_hz(ranges_hz: impl Iterator<Item = [f64; 2]>) -> [f64; 2] {
    ranges_hz.fold([SURVEY_FROM_HZ, 0.0], |[lowest, highest], [from, to]| {
        let margin = if from == to { AROUND_DWELL } else { 1.0 };
        [lowest.min(from / margin), highest.max(to * margin)]
    })
}

/// A guess at how many modes are needed. A plate of the area A has about A ω √(m / D) / 4π below
/// the angular frequency ω (Weyl's law).
pub fn likely_modes(scenario: &Scenario, section: &Vibration) -> usize {
    let laminate = scenario.laminate();
    let slowness = (laminate.mass_per_area / laminate.mean_rigidity()).sqrt();
    let [_, highest_hz] = survey_hz(section.sequence().iter().filter_map(Level::range_hz));
    let kilohertz = MODES_BEYOND * highest_hz / 1e3;
    let below = scenario.board.region().area() * kilohertz * slowness / 2.0;
    let for_dwells = MODES_BEYOND * AROUND_DWELL * highest_dwelt_on(section) as f64;
    (below.max(for_dwells) as usize + 2).min(MOST_MODES)
}

/// Those for a survey up to `highest_hz`. The last is the static shape that stands for the rest.
pub fn modes(
    scenario: &Scenario,
    section: &Vibration,
    linear: &LinearModel,
    highest_hz: f64,
    control: &Control,
) -> Result<Vec<Mode>> {
    let up_to_hz = MODES_BEYOND * highest_hz;
    let modes = modes_with_residual(
        linear,
        up_to_hz,
        [likely_modes(scenario, section), MOST_MODES],
        section.direction(),
        &|| control.is_cancelled(),
    )?;
    held(modes.ok_or_else(|| {
        Error::input(
            "vibration",
            format!("more modes than the limit of {MOST_MODES} lie below {up_to_hz:.0} Hz"),
            "end the spectrum or the sine at a lower frequency, or hold the board at more places",
        )
    })?)
}

/// Refuses a mechanism.
fn held(modes: Vec<Mode>) -> Result<Vec<Mode>> {
    if modes.iter().all(|mode| mode.frequency_hz > LOOSE_HZ) {
        return Ok(modes);
    }
    Err(Error::input(
        "components",
        "a part can move freely, as a package on a single ball can spin",
        "give each package at least two joints",
    ))
}
