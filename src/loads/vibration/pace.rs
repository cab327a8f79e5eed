//! Where a sine's frequency, rate or duration does not do what the test or the method assumes.

use solderlife_core::signal::sine::{Rate, Sweep};
use solderlife_core::solver::sine::{STEADY_HASTE, haste};

use super::outcome::{LevelResponse, ModeFigures, Outcome};
use crate::number::{percent, significant};
use crate::scenario::Scenario;

/// They hold under any law of life.
pub fn warnings(scenario: &Scenario, outcome: &Outcome) -> Vec<String> {
    let given = (scenario.vibration.iter()).flat_map(|section| section.sequence());
    let mut warnings = Vec::new();
    for (index, (given, level)) in given.zip(&outcome.levels).enumerate() {
        let name = |what: &str| match outcome.levels.len() {
            1 => format!("the {what}"),
            _ => format!("the {what} of level {}", index + 1),
        };
        if let Some(sweep) = sweep_of(level) {
            warnings.extend(too_fast(&name("sweep"), sweep, &outcome.modes));
            warnings.extend(cut_short(&name("sweep"), sweep));
        }
        let dwelt_on = given.mode();
        warnings.extend(dwelt_on.and_then(|mode| idle(&name("dwell"), mode, &outcome.modes)));
    }
    warnings
}

fn sweep_of(level: &LevelResponse) -> Option<Sweep> {
    level.sine()?.input.sweep
}

/// Whether its resonance moves the board more than the table does, in the mean square by mass.
fn is_driven(mode: &ModeFigures) -> bool {
    mode.effective_mass_fraction > (2.0 * mode.damping_ratio).powi(2)
}

pub fn rate_in_words(rate: Rate) -> String {
    match rate {
        Rate::OctavesPerMin(rate) => format!("{} oct/min", significant(rate, 3)),
        Rate::HzPerS(rate) => format!("{} Hz/s", significant(rate, 3)),
    }
}

/// Names the mode that has least time to build up.
fn too_fast(name: &str, sweep: Sweep, modes: &[ModeFigures]) -> Option<String> {
    let excess = |mode: &ModeFigures| {
        let hz = mode.frequency_hz;
        haste(sweep.rate.hz_per_s(hz), hz, mode.damping_ratio) / STEADY_HASTE
    };
    let (number, mode) = (1..)
        .zip(modes)
        .filter(|(_, mode)| is_driven(mode) && sweep.passes(mode.frequency_hz) > 0.0)
        .max_by(|a, b| excess(a.1).total_cmp(&excess(b.1)))?;
    let steady = match sweep.rate {
        Rate::OctavesPerMin(rate) => Rate::OctavesPerMin(rate / excess(mode)),
        Rate::HzPerS(rate) => Rate::HzPerS(rate / excess(mode)),
    };
    (excess(mode) > 1.0).then(|| {
        format!(
            "{name} is too fast for the resonance of mode {number} at {} Hz to build up; the \
             model takes the steady response, so its peaks are too high. It holds below {}",
            significant(mode.frequency_hz, 4),
            rate_in_words(steady)
        )
    })
}

fn cut_short(name: &str, sweep: Sweep) -> Option<String> {
    // A duration that was rounded on paper still makes a whole sweep.
    (sweep.sweeps < 0.99).then(|| {
        format!(
            "{name} stops at {} Hz, since it needs {} min to reach {} Hz; give a longer \
             `duration_min`, or `sweeps`",
            significant(sweep.remainder_hz()[1], 3),
            significant(sweep.minutes_each(), 3),
            sweep.to_hz
        )
    })
}

fn idle(name: &str, number: usize, modes: &[ModeFigures]) -> Option<String> {
    let mode = modes.get(number - 1).filter(|mode| !is_driven(mode))?;
    Some(format!(
        "{name} is on mode {number}, which the table hardly drives: it has {} of the mass along \
         this axis. Choose a mode with more effective mass",
        percent(mode.effective_mass_fraction)
    ))
}

/// A sweep's damage is spread evenly over its time, though most comes at the resonances. That
/// matters to a life of less than two sweeps.
pub fn within_few_sweeps(levels: &[LevelResponse], life_hours: f64) -> Option<String> {
    let life_min = 60.0 * life_hours;
    let mut end_min = 0.0;
    let failing = levels.iter().find(|level| {
        end_min += level.duration_min;
        end_min >= life_min
    });
    let sweep_min = sweep_of(failing.or(levels.last())?)?.minutes_each();
    (life_min < 2.0 * sweep_min).then(|| {
        format!(
            "the first life is under two sweeps of {} min each; damage is averaged over the \
             sweeps, so a life is known only to within one",
            significant(sweep_min, 3)
        )
    })
}
