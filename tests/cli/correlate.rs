//! `correlate`, with the history of one run standing in for a measurement.

use std::path::Path;

use crate::support::{assert_close, json, refusal};

fn drop_with_damping(ratio: &str, folder: &Path) -> String {
    let out = folder.join(ratio).display().to_string();
    let damping = format!("damping.ratio={ratio}");
    json(&[
        "drop",
        "fixtures/small-board.json",
        "--set",
        &damping,
        "--set",
        "drop.duration_ms=6",
        "--out",
        &out,
    ]);
    out
}

/// A column of a run's history as a sensor would give it: 2 ms late, upside down and on an offset.
fn as_measured(run: &str, column: &str, unit: &str) -> String {
    let mut history = csv::Reader::from_path(format!("{run}/history.csv")).unwrap();
    let place = history
        .headers()
        .unwrap()
        .iter()
        .position(|heading| heading.ends_with(column))
        .unwrap();
    let rows: Vec<Vec<f64>> = history.deserialize().map(Result::unwrap).collect();
    let interval_ms = rows[1][0];
    let values = std::iter::repeat_n(0.0, (2.0 / interval_ms).round() as usize)
        .chain(rows.iter().map(|row| row[place]));
    let lines: String = values.map(|value| format!("{}\n", 70.0 - value)).collect();
    let path = format!("{run}/{column}.txt");
    std::fs::write(
        &path,
        format!("Sample interval: {interval_ms} ms\nBoard ({unit})\n{lines}"),
    )
    .unwrap();
    path
}

#[test]
#[ignore = "takes up to minutes; `.ci/run` runs it"]
fn a_run_matches_itself_and_reveals_the_damping_of_another() {
    let folder = tempfile::tempdir().unwrap();
    let [light, heavy] = ["0.02", "0.05"].map(|ratio| drop_with_damping(ratio, folder.path()));
    for (quantity, column, unit) in [
        ("acceleration", "acceleration_g", "g"),
        ("strain-x", "microstrain_x", "µm/m"),
    ] {
        let trace = as_measured(&heavy, column, unit);
        let against =
            |run: &str| json(&["correlate", &trace, "--run", run, "--quantity", quantity]);
        let itself = against(&heavy);
        assert_eq!(itself["sign_reversed"], true);
        assert_close(&itself["start_ms"], 2.0, 0.01);
        assert!(itself["relative_rms_difference"].as_f64().unwrap() < 1e-6);
        let other = against(&light);
        assert_eq!(other["sign_reversed"], true);
        assert_close(&other["start_ms"], 2.0, 0.01);
        assert!(other["relative_rms_difference"].as_f64().unwrap() > 0.1);
        // This board deflects by more than its thickness, so its decay is not linear in the ratio
        // and takes two rounds.
        let second = against(&drop_with_damping(
            &other["suggested_damping_ratio"].to_string(),
            folder.path(),
        ));
        assert_close(&second["suggested_damping_ratio"], 0.05, 0.05);
    }

    let gauge = as_measured(&heavy, "microstrain_x", "microstrain");
    let refused =
        |flags: &[&str]| refusal(&[&["correlate", &gauge, "--run", &light], flags].concat());
    assert!(refused(&[]).contains("not an acceleration"));
    assert!(refused(&["--probe", "corner"]).contains("choose among"));
    assert!(refused(&["--quantity", "strain-x", "--start-ms", "500"]).contains("do not overlap"));
}
