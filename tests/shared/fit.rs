//! `fit` on a real strip's accelerometer. Add `--nocapture` to see the figures.

use crate::shared;
use crate::support::{json, json_only, number};

const UNITS: [&str; 4] = ["--unit", "g", "--time-unit", "s"];
const FREE: [&str; 5] = [
    "board.stiffness_scale=0.5..2",
    "damping.ratio=0.002..0.1",
    "fixture.edge_stiffness_n_mm_per_mm=100..1e6",
    "masses.sensor.mass_grams=0..5",
    "damping.cables.0.coefficient_n_s_m=0..2",
];

#[test]
#[ignore = "needs the shared folder"]
fn a_coarse_strip_fitted_to_one_impact_predicts_another() {
    fit_and_predict("drop.joints=fast");
}

#[test]
#[ignore = "needs the shared folder, and takes over a minute"]
fn slow_a_strip_fitted_to_one_impact_predicts_another() {
    fit_and_predict("drop.joints=solid");
}

fn fit_and_predict(model: &str) {
    let folder = tempfile::tempdir().unwrap();
    let [fitted, run] =
        ["fitted.json", "run"].map(|name| folder.path().join(name).display().to_string());
    let [first, later] = ["03", "20"].map(|impact| {
        shared(&format!(
            "lab-files/responses/usc_strip_impact_{impact}.lvm"
        ))
    });
    let files = [
        "--pulse",
        &first,
        "--channel",
        "2",
        "--response",
        &first,
        "--response-channel",
        "3",
    ];
    let free = FREE.map(|key| ["--free", key]).concat();
    let fit = json_only(
        &[
            &[
                "fit",
                "fixtures/strip.json",
                "--set",
                model,
                "--save",
                &fitted,
            ][..],
            &files,
            &UNITS,
            &free,
        ]
        .concat(),
    );

    json(
        &[
            &[
                "drop",
                &fitted,
                "--pulse",
                &later,
                "--channel",
                "2",
                "--out",
                &run,
            ][..],
            &UNITS,
        ]
        .concat(),
    );
    let predicted = json(
        &[
            &["correlate", &later, "--run", &run, "--channel", "3"][..],
            &UNITS,
        ]
        .concat(),
    );
    let [fitted, predicted] =
        [&fit["traces"][0], &predicted].map(|trace| number(&trace["relative_rms_difference"]));
    println!(
        "{:#}\nRMS difference: fitted {fitted:.3}, predicted {predicted:.3}; {} s",
        fit["values"], fit["seconds"]
    );
    assert!(predicted <= 0.45);
}
