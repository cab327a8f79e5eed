//! Lives in cyclic bending against those that Syed (2001) measured.

use serde::Deserialize;

use crate::runs::{header, row, solved};

const SCENARIO: &str = "fixtures/syed-2001.json";
/// The board's strain in µm/m, and the least and the greatest life, as read from his chart.
const TESTS: [(f64, [f64; 2]); 6] = [
    (1310.0, [1190.0, 1440.0]),
    (1020.0, [1810.0, 5180.0]),
    (980.0, [9470.0, 10100.0]),
    (920.0, [4490.0, 5340.0]),
    (770.0, [13700.0, 26300.0]),
    (510.0, [69300.0, 97100.0]),
];

/// The probe's strain, and the life.
fn bent(travel_mm: f64, change: &str) -> (f64, f64) {
    #[derive(Deserialize)]
    struct Bent {
        probes: [Probe; 1],
        components: [Part; 1],
    }
    #[derive(Deserialize)]
    struct Probe {
        strain_x_microstrain: f64,
    }
    #[derive(Deserialize)]
    struct Part {
        life_cycles: f64,
    }
    let Bent {
        probes: [probe],
        components: [part],
    } = solved(
        "bend",
        SCENARIO,
        &[&format!("bend.travel_mm={travel_mm}"), change],
    );
    (probe.strain_x_microstrain, part.life_cycles)
}

/// The probe's strain and the life, at about each test's strain.
fn series(change: &str) -> [(f64, f64); 6] {
    let (per_two_mm, _) = bent(2.0, change);
    TESTS.map(|(strain, _)| bent(2.0 * strain / per_two_mm, change))
}

fn mean(values: [f64; 6]) -> f64 {
    values.iter().sum::<f64>() / 6.0
}

/// Of ln life against ln strain, by least squares.
fn slope(points: [(f64, f64); 6]) -> f64 {
    let centre = mean(points.map(|(strain, _)| strain.ln()));
    let spread = mean(points.map(|(strain, _)| (strain.ln() - centre).powi(2)));
    mean(points.map(|(strain, life)| (strain.ln() - centre) * life.ln())) / spread
}

fn rms_factor(predicted: [f64; 6], measured: [f64; 6]) -> f64 {
    mean(std::array::from_fn(|at| {
        (predicted[at] / measured[at]).ln().powi(2)
    }))
    .sqrt()
    .exp()
}

pub fn table() {
    let measured = TESTS.map(|(_, [least, greatest])| (least * greatest).sqrt());
    let as_assumed = "bend.frequency_hz=1";
    header(&["Board strain", "Measured", "Predicted", "Ratio"]);
    for ((strain, life), measured) in series(as_assumed).into_iter().zip(measured) {
        let figures = [strain, measured, life].map(|figure| format!("{figure:.0}"));
        row(&[&figures[..], &[format!("{:.1}", life / measured)]].concat());
    }
    let constant = [mean(measured.map(f64::ln)).exp(); 6];
    println!(
        "\nThese six measured lives have the slope {:.1}. One constant life has an RMS factor of {:.1}.",
        slope(std::array::from_fn(|at| (TESTS[at].0, measured[at]))),
        rms_factor(constant, measured)
    );
    header(&[
        "Change",
        "Slope",
        "RMS factor",
        "The same with the level fitted",
    ]);
    for change in [
        as_assumed,
        "bend.yield_mpa=25",
        "bend.ball_refinement=1",
        "bend.ball_refinement=3",
        "bend.support_span_mm=70",
        "packages.tape.die_mm=[9.5,9.5,0.3]",
    ] {
        let points = series(change);
        let lives = points.map(|(_, life)| life);
        let level = mean(std::array::from_fn(|at| (lives[at] / measured[at]).ln())).exp();
        let factors =
            [lives, lives.map(|life| life / level)].map(|lives| rms_factor(lives, measured));
        let figures = [slope(points), factors[0], factors[1]].map(|figure| format!("{figure:.1}"));
        row(&[&[change.to_owned()], &figures[..]].concat());
    }
}
