//! The reference cases, and a drop on a real record.

use crate::shared;
use crate::support::{assert_close, history, json, json_only};

#[test]
#[ignore = "needs the shared folder"]
fn the_bare_board_has_the_frequencies_that_calculix_gives() {
    let result = json_only(&["modes", &shared("cases/bare-board.json"), "--count", "5"]);
    for (mode, expected) in [204.5, 322.1, 473.6, 524.6, 667.6].into_iter().enumerate() {
        assert_close(&result["frequencies_hz"][mode], expected, 0.03);
    }
}

#[test]
#[ignore = "needs the shared folder"]
fn the_bare_board_deflects_as_in_calculix() {
    let run = tempfile::tempdir().unwrap();
    json(&[
        "drop",
        &shared("cases/bare-board.json"),
        "--out",
        run.path().to_str().unwrap(),
    ]);
    let deflections = history(run.path(), "centre_deflection_mm");
    let mut reference = csv::Reader::from_path(shared("cases/bare-board-deflection.csv")).unwrap();
    let squared_errors: Vec<f64> = reference
        .deserialize::<(f64, f64)>()
        .map(|row| {
            row.map(|(time_ms, expected)| {
                (deflections[(100.0 * time_ms).round() as usize] - expected).powi(2)
            })
            .unwrap()
        })
        .collect();
    assert_close(
        &deflections.iter().copied().fold(0.0, f64::max).into(),
        3.274,
        0.03,
    );
    assert!(
        (squared_errors.iter().sum::<f64>() / squared_errors.len() as f64).sqrt() < 0.08 * 3.274
    );
}

#[test]
#[ignore = "needs the shared folder"]
fn a_users_own_package_fails_at_a_corner() {
    let run = tempfile::tempdir().unwrap();
    let result = json(&[
        "drop",
        &shared("cases/own-package.json"),
        "--out",
        run.path().to_str().unwrap(),
    ]);
    assert_eq!(result["solver"]["balls"], 96);
    assert!(
        ["A1", "A10", "K1", "K10"]
            .contains(&result["components"][0]["critical_ball"].as_str().unwrap())
    );
}

#[test]
#[ignore = "needs the shared folder"]
fn a_drop_towers_record_drives_the_reference_board() {
    let run = tempfile::tempdir().unwrap();
    let trace = shared("lab-files/traces/usc_table_pcb_comma.lvm");
    let out = run.path().to_str().unwrap();
    let result = json(&[
        "drop",
        "scenarios/vfbga90-6screw.json",
        "--pulse",
        &trace,
        "--channel",
        "Acceleration_0",
        "--set",
        "drop.duration_ms=8",
        "--out",
        out,
    ]);
    assert_eq!(result["components"].as_array().unwrap().len(), 15);
    assert!(result["components"][7]["n63"].as_f64().unwrap() > 0.0);
    assert!(result["energy_error"].as_f64().unwrap() < 0.01);
}
