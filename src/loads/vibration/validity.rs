//! Where a response to vibration leaves what the linear model can describe.

use super::solve::{BallStrain, Outcome};
use crate::loads::board_limits::{FaceStrain, strike};
use crate::scenario::{Component, Scenario};

/// A random response's peaks are taken as this multiple of its RMS value.
const PEAK: f64 = 3.0;
/// Beyond this share of the board's thickness, a deflection stretches the board noticeably.
const LINEAR_DEFLECTION: f64 = 0.5;

/// They hold under any law of life.
pub fn warnings(scenario: &Scenario, outcome: &Outcome) -> Vec<String> {
    [
        breakage(outcome),
        contact(scenario, outcome),
        stretching(scenario, outcome),
        yielding(scenario, outcome),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn breakage(outcome: &Outcome) -> Option<String> {
    let rms = outcome
        .levels
        .iter()
        .map(|level| level.face_strain)
        .reduce(FaceStrain::greater)?;
    FaceStrain {
        strain: PEAK * rms.strain,
        ..rms
    }
    .breakage()
}

fn contact(scenario: &Scenario, outcome: &Outcome) -> Option<String> {
    let peak_at = |point: usize| {
        let levels = outcome
            .levels
            .iter()
            .filter_map(|level| level.rms_deflections_mm.get(point));
        PEAK * levels.copied().fold(0.0, f64::max)
    };
    let points = outcome.grid.x_mm.len() * outcome.grid.y_mm.len();
    strike(
        scenario,
        &outcome.grid,
        &(0..points).map(peak_at).collect::<Vec<_>>(),
    )
}

fn stretching(scenario: &Scenario, outcome: &Outcome) -> Option<String> {
    let levels = outcome
        .levels
        .iter()
        .map(|level| level.largest_deflection.rms());
    let deflection = PEAK * levels.fold(0.0, f64::max);
    (deflection > LINEAR_DEFLECTION * scenario.board.thickness_mm()).then(|| {
        format!(
            "three times the RMS deflection is {deflection:.2} mm, over half the board's \
             thickness; the linear model leaves out the stretching that this causes"
        )
    })
}

/// Names the component in which a ball passes its yield strain by most.
fn yielding(scenario: &Scenario, outcome: &Outcome) -> Option<String> {
    let excess = |(component, balls): (&Component, &Vec<BallStrain>)| {
        let solder = scenario.solid(&scenario.package_of(component).solder);
        let yield_strain = solder.plasticity?.yield_stress / solder.elastic.young;
        let layers = balls.iter().flat_map(|ball| ball.layers.as_flattened());
        let rms = layers.map(|layer| layer.rms).fold(0.0, f64::max);
        Some((component.name.clone(), PEAK * rms / yield_strain))
    };
    let excesses = scenario
        .components
        .iter()
        .zip(&outcome.balls)
        .filter_map(excess);
    let (name, excess) = excesses.max_by(|a, b| a.1.total_cmp(&b.1))?;
    (excess > 1.0).then(|| {
        format!(
            "the solder of {name} would yield, since three times its RMS strain is {excess:.1} \
             times its yield strain; the model stays elastic, so its life may be far off"
        )
    })
}
