//! Holds the shipped scenarios to the figures of `docs/validation.md`, against Krämer, Rzepka and
//! Lienig (2009).
//!
//! The limits are what was reached, and not the targets. Tighten them when the model improves.

use serde_json::Value;

use crate::support::{assert_close, json, json_only, number};

const SIX_SCREWS: [&str; 3] = ["vfbga90-6screw", "vfbga60-6screw", "tfbga60-6screw"];
const FOUR_SCREWS: &str = "vfbga90-4screw";

/// Each is a fraction.
struct Reached {
    worst_error: f64,
    package_left_out: f64,
    on_four_screws: f64,
}

fn component<'a>(run: &'a Value, name: &str) -> &'a Value {
    run["components"]
        .as_array()
        .unwrap()
        .iter()
        .find(|component| component["name"] == name)
        .unwrap()
}

fn holds(joints: &str, reached: Reached) {
    let folder = tempfile::tempdir().unwrap();
    let joints = format!("drop.joints={joints}");
    let out = |scenario: &str| folder.path().join(scenario).display().to_string();
    let drop =
        |scenario: &str| json(&["drop", scenario, "--set", &joints, "--out", &out(scenario)]);
    let runs = SIX_SCREWS.map(drop);
    assert!(runs.iter().all(|run| component(run, "U8")["rank"] == 1));

    let lives = |scenario| format!("fixtures/kraemer-2009/{scenario}.csv");
    let pairs = SIX_SCREWS.map(|scenario| {
        [
            "--run".into(),
            out(scenario),
            "--lives".into(),
            lives(scenario),
        ]
    });
    let pairs: Vec<&str> = pairs.iter().flatten().map(String::as_str).collect();
    let law = json(&[&["calibrate"], &pairs[..]].concat());
    assert!(number(&law["r_squared"]) >= 0.85);
    assert!(number(&law["max_error"]) <= reached.worst_error);
    assert!(number(&law["max_leave_configuration_out_error"]) <= reached.package_left_out);
    assert!(number(&json(&[&["score"], &pairs[..4]].concat())["err"]["send"]) <= 8.0);

    let shipped = runs[0]["calibration"]["points"].as_array().unwrap();
    assert_eq!(shipped.len(), 12);
    for (shipped, now) in shipped.iter().zip(law["points"].as_array().unwrap()) {
        let drift = number(&now["load"]) / number(&shipped["load"]) - 1.0;
        assert!(
            drift.abs() < 0.005,
            "SEND has moved by {drift}; run `cargo bench --bench validation -- refit`"
        );
    }

    let four = drop(FOUR_SCREWS);
    assert!(
        ["U2", "U4", "U12", "U14"]
            .iter()
            .all(|name| number(&component(&four, name)["rank"]) <= 6.0)
    );
    let first = four["components"]
        .as_array()
        .unwrap()
        .iter()
        .find(|component| component["rank"] == 1)
        .unwrap();
    assert_close(&first["n63"], 126.0, reached.on_four_screws);
}

#[test]
#[ignore = "takes up to minutes; `.ci/run` runs it"]
fn fast_joints_keep_their_errors_and_their_calibration() {
    holds(
        "fast",
        Reached {
            worst_error: 0.25,
            package_left_out: 0.38,
            on_four_screws: 0.6,
        },
    );
}

#[test]
#[ignore = "takes up to a quarter of an hour"]
fn slow_solid_joints_keep_their_errors_and_their_calibration() {
    holds(
        "solid",
        Reached {
            worst_error: 0.27,
            package_left_out: 0.33,
            on_four_screws: 0.32,
        },
    );
}

/// The shipped calibration holds the twelve loads, and so their errors. This checks that the solver
/// still gives half of them.
#[test]
#[ignore = "takes a minute or two"]
fn solid_joints_keep_the_loads_of_their_calibration() {
    let run = json_only(&["drop", SIX_SCREWS[0]]);
    let calibration = &run["calibration"];
    let points = calibration["points"].as_array().unwrap();
    for point in points {
        let fitted =
            number(&calibration["c1"]) / number(&point["load"]).powf(number(&calibration["c2"]));
        assert_close(&fitted.into(), number(&point["n63"]), 0.27);
    }
    let own: Vec<_> = points
        .iter()
        .filter(|point| point["configuration"] == SIX_SCREWS[0])
        .collect();
    assert_eq!((points.len(), own.len()), (12, 6));
    for point in own {
        let now = component(&run, point["component"].as_str().unwrap());
        assert_close(&now["send_mj_mm3"], number(&point["load"]), 0.005);
    }
}

#[test]
fn every_shipped_drop_has_the_values_that_fit_found() {
    let fitted: Value =
        serde_json::from_str(include_str!("../../fixtures/kraemer-2009/fitted.json")).unwrap();
    for scenario in SIX_SCREWS.into_iter().chain([FOUR_SCREWS]) {
        let file = format!("{}/scenarios/{scenario}.json", env!("CARGO_MANIFEST_DIR"));
        let shipped: Value = serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
        for key in fitted["fit"]["keys"].as_array().unwrap() {
            let pointer = format!("/{}", key["key"].as_str().unwrap().replace('.', "/"));
            assert_close(
                shipped.pointer(&pointer).unwrap(),
                number(&key["value"]),
                1e-3,
            );
        }
    }
}
