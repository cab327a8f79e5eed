//! Where a response to vibration leaves what the linear model can describe.

use solderlife_core::solver::layer_strain::LayerStrain;

use super::outcome::{BallStrain, LevelResponse, Outcome};
use crate::loads::board_limits::{FaceStrain, strike};
use crate::scenario::{Component, Scenario};

/// A random response's peaks are taken as this multiple of its RMS value.
const PEAK: f64 = 3.0;
/// Beyond this share of the board's thickness, a deflection stretches the board noticeably.
const LINEAR_DEFLECTION: f64 = 0.5;

/// The greatest that a quantity gets, and how that was found.
#[derive(Clone, Copy)]
enum Peak {
    Random(f64),
    Sine(f64),
}

impl Peak {
    fn of(rms: f64, under_sine: Option<f64>) -> Self {
        under_sine.map_or(Self::Random(PEAK * rms), Self::Sine)
    }

    fn value(self) -> f64 {
        let (Self::Random(value) | Self::Sine(value)) = self;
        value
    }

    fn greatest(peaks: impl Iterator<Item = Self>) -> Option<Self> {
        peaks.max_by(|a, b| a.value().total_cmp(&b.value()))
    }

    /// `whose` is a word such as "its".
    fn in_words(self, whose: &str) -> String {
        match self {
            Self::Random(_) => format!("three times {whose} RMS"),
            Self::Sine(_) => format!("{whose} peak"),
        }
    }
}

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
    let peak = |level: &LevelResponse| match level.sine() {
        Some(sine) => sine.peak_face_strain,
        None => FaceStrain {
            strain: PEAK * level.face_strain.strain,
            ..level.face_strain
        },
    };
    let peaks = outcome.levels.iter().map(peak);
    peaks.reduce(FaceStrain::greater)?.breakage()
}

fn contact(scenario: &Scenario, outcome: &Outcome) -> Option<String> {
    let peak_at = |point: usize| {
        let in_level = |level: &LevelResponse| {
            let under_sine = level.sine().map(|sine| sine.peak_deflections_mm[point]);
            Some(Peak::of(*level.rms_deflections_mm.get(point)?, under_sine))
        };
        Peak::greatest(outcome.levels.iter().filter_map(in_level)).map_or(0.0, Peak::value)
    };
    let points = outcome.grid.x_mm.len() * outcome.grid.y_mm.len();
    strike(
        scenario,
        &outcome.grid,
        &(0..points).map(peak_at).collect::<Vec<_>>(),
    )
}

fn stretching(scenario: &Scenario, outcome: &Outcome) -> Option<String> {
    let peak = Peak::greatest(outcome.levels.iter().map(|level| {
        let under_sine = level.sine().map(|sine| sine.largest_deflection_mm());
        Peak::of(level.largest_deflection.rms(), under_sine)
    }))?;
    (peak.value() > LINEAR_DEFLECTION * scenario.board.thickness_mm()).then(|| {
        format!(
            "{} deflection is {:.2} mm, over half the board's thickness; the linear model leaves \
             out the stretching that this causes",
            peak.in_words("the"),
            peak.value()
        )
    })
}

/// Names the component in which a ball passes its yield strain by most.
fn yielding(scenario: &Scenario, outcome: &Outcome) -> Option<String> {
    let excess = |(component, balls): (&Component, &Vec<BallStrain>)| {
        let solder = scenario.solid(&scenario.package_of(component).solder);
        let yield_strain = solder.plasticity?.yield_stress / solder.elastic.young;
        let layers = balls.iter().flat_map(|ball| ball.layers.as_flattened());
        let peak = Peak::greatest(layers.map(|layer: &LayerStrain| {
            Peak::of(layer.rms, layer.sine.as_ref().map(|cycles| cycles.peak))
        }))?;
        Some((component.name.clone(), peak.value() / yield_strain, peak))
    };
    let excesses = scenario
        .components
        .iter()
        .zip(&outcome.balls)
        .filter_map(excess);
    let (name, excess, peak) = excesses.max_by(|a, b| a.1.total_cmp(&b.1))?;
    (excess > 1.0).then(|| {
        format!(
            "the solder of {name} would yield, since {} strain is {excess:.1} times its yield \
             strain; the model stays elastic, so its life may be far off",
            peak.in_words("its")
        )
    })
}
