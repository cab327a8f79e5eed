//! The parts of the drop model against theory and against finer meshes. Add `--nocapture` to see
//! the figures.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::lives::saved;
use crate::support::{assert_close, history, json, number, with_changes};

const SMALL: &str = "fixtures/small-board.json";
const SPAN_MM: f64 = 120.0;
/// Of the beam below, for each mm of its width: in N mm, and in g/mm².
const RIGIDITY: f64 = 20_000.0 * 0.8 * 0.8 * 0.8 / 12.0;
const MASS_PER_AREA: f64 = 2e-3 * 0.8;

/// A strip that is clamped at both ends. Without Poisson's effect it is a beam.
fn beam(folder: &TempDir) -> String {
    let scenario = json!({
        "format": 1,
        "materials": {"plain": {"e_mpa": 20_000, "nu": 0, "density_kg_m3": 2000}},
        "board": {"length_mm": SPAN_MM, "width_mm": 8, "plies": [{"material": "plain", "thickness_mm": 0.8}]},
        "fixture": {"edges": ["left", "right"]},
        "probes": [{"name": "centre", "x_mm": 60, "y_mm": 4}],
        "mesh": {"board_mm": 1},
        "drop": {"pulse": {"shape": "half-sine", "peak_g": 20, "duration_ms": 0.15}, "duration_ms": 33},
    });
    saved(folder, "beam.json", scenario.to_string())
}

/// For the root β L of a beam's frequency equation.
fn beam_hz(root: f64) -> f64 {
    1e3 * (root / SPAN_MM).powi(2) * (RIGIDITY / MASS_PER_AREA).sqrt() / TAU
}

/// The root of a function that changes its sign once between the bounds.
fn root_of(function: impl Fn(f64) -> f64, [mut low, mut high]: [f64; 2]) -> f64 {
    for _ in 0..50 {
        let middle = low.midpoint(high);
        *(if function(middle) * function(low) > 0.0 {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    low
}

fn first_hz(scenario: &str, changes: &[&str]) -> Value {
    with_changes("modes", scenario, changes)["frequencies_hz"][0].clone()
}

#[test]
fn an_edge_that_gives_has_the_frequency_of_a_beam_on_rotational_springs() {
    let folder = tempfile::tempdir().unwrap();
    for stiffness in [1.0, 30.0, 300.0] {
        // The symmetric mode cos(β x) + c cosh(β x) has no deflection at the ends, and the springs'
        // moment there.
        let equation = |root: f64| {
            let half = root / 2.0;
            2.0 * root * RIGIDITY / SPAN_MM * half.cos()
                + stiffness * (half.sin() + half.cos() * half.tanh())
        };
        let found = first_hz(
            &beam(&folder),
            &[&format!("fixture.edge_stiffness_n_mm_per_mm={stiffness}")],
        );
        assert_close(&found, beam_hz(root_of(equation, [PI, 4.74])), 0.005);
    }
}

#[test]
fn a_mass_at_the_middle_lowers_the_frequency_as_beam_theory_says() {
    let folder = tempfile::tempdir().unwrap();
    let share = 1.0 / (MASS_PER_AREA * SPAN_MM * 8.0);
    let equation = |root: f64| {
        let half = root / 2.0;
        half.sin() * half.cosh()
            + half.cos() * half.sinh()
            + share * half * (half.cos() * half.cosh() - 1.0)
    };
    let mass =
        r#"masses=[{"name": "sensor", "x_mm": 60, "y_mm": 4, "mass_grams": 1, "size_mm": [2, 8]}]"#;
    assert_close(
        &first_hz(&beam(&folder), &[mass]),
        beam_hz(root_of(equation, [2.0, 4.74])),
        0.005,
    );
}

/// The share of critical damping at a frequency, from its amplitudes in two successive Hann
/// windows.
fn decay_at(frequency_hz: f64, samples: &[f64]) -> f64 {
    let (per_sample, start) = (TAU * frequency_hz * 1e-5, 30);
    let length = ((3.0 * TAU / per_sample) as usize).max(400);
    let amplitude = |from: usize| {
        let weighed =
            |at: usize| samples[from + at] * (PI * at as f64 / length as f64).sin().powi(2);
        let part = |wave: fn(f64) -> f64| {
            (0..length)
                .map(|at| weighed(at) * wave(per_sample * at as f64))
                .sum::<f64>()
        };
        part(f64::sin).hypot(part(f64::cos))
    };
    (amplitude(start) / amplitude(start + length * 3 / 4)).ln()
        / (per_sample * (length * 3 / 4) as f64)
}

#[test]
fn damping_keeps_its_ratio_up_to_5_khz_at_the_step_of_the_kind_that_falls_with_frequency() {
    let folder = tempfile::tempdir().unwrap();
    let scenario = beam(&folder);
    let run = folder.path().join("run");
    // The symmetric modes of a clamped beam, from 183 to 4530 Hz.
    let modes_hz = [4.730, 10.996, 17.279, 23.562].map(beam_hz);
    let ring = |kind: &str| {
        let kind = format!("damping.kind={kind}");
        let result = json(&[
            "drop",
            &scenario,
            "--set",
            &kind,
            "--set",
            "damping.ratio=0.01",
            "--out",
            run.to_str().unwrap(),
        ]);
        let ratios = modes_hz.map(|hz| decay_at(hz, &history(&run, "centre_acceleration_g")));
        println!("{kind}: {ratios:.5?} at {modes_hz:.0?} Hz");
        (ratios, result["solver"]["time_step_ns"].clone())
    };
    let (constant, step) = ring("constant");
    let (falling, former_step) = ring("mass-proportional");
    assert_eq!(step, former_step);
    constant
        .iter()
        .for_each(|&ratio| assert_close(&ratio.into(), 0.01, 0.25));
    (0..2).for_each(|mode| {
        assert_close(
            &falling[mode].into(),
            0.01 * modes_hz[0] / modes_hz[mode],
            0.1,
        )
    });
}

/// The SEND of one package in the middle of the small board, and the time step.
fn drop_with(package: &Value, changes: &[&str]) -> (f64, f64) {
    let (package, alone) = (
        format!("packages.own={package}"),
        r#"components={"layout": "centre", "package": "own"}"#,
    );
    let result = with_changes(
        "drop",
        SMALL,
        &[&[&package, alone, "drop.duration_ms=1"], changes].concat(),
    );
    (
        number(&result["components"][0]["send_mj_mm3"]),
        number(&result["solver"]["time_step_ns"]),
    )
}

const DIE: [&str; 2] = [
    "packages.csp-16.construction=laminate",
    "packages.csp-16.die_mm=[3, 3, 0.2]",
];
const RESOLVED: &str = "mesh.body_refinement=3";

#[test]
#[ignore = "takes up to minutes; `.ci/run` runs it"]
fn a_body_with_a_die_loads_its_balls_like_a_resolved_one_at_the_step_of_a_plain_one() {
    let (plain, plain_step) = drop_with(
        &json!({"preset": "tfbga-60", "body_material": "mould-compound"}),
        &[],
    );
    let [(layered, step), (resolved, _)] =
        [&[][..], &[RESOLVED]].map(|set| drop_with(&json!({"preset": "tfbga-60"}), set));
    assert_close(&layered.into(), resolved, 0.1);
    assert!(
        layered > plain && step >= plain_step,
        "{layered} at {step} ns; {plain} at {plain_step}"
    );
}

#[test]
#[ignore = "takes up to minutes; `.ci/run` runs it"]
fn a_soft_layer_under_a_heat_sink_relieves_the_balls_as_in_a_resolved_body() {
    let layers = [
        ("mould-compound", 0.45),
        ("heat-sink-adhesive", 0.15),
        ("aluminium", 1.8),
    ];
    let package = json!({
        "body_mm": [8, 8],
        "balls": {"columns": 9, "rows": 9, "pitch_mm": 0.8, "perimeter_rows": 1},
        "layers": layers.map(|(material, thickness_mm)| json!({"material": material, "thickness_mm": thickness_mm})),
        "ball_diameter_mm": 0.45, "standoff_mm": 0.3, "pad_diameter_mm": 0.35, "solder": "sac105",
    });
    let soft = drop_with(&package, &[]).0;
    assert_close(&soft.into(), drop_with(&package, &[RESOLVED]).0, 0.1);
    assert!(soft < 0.8 * drop_with(&package, &["materials.heat-sink-adhesive.e_mpa=3000"]).0);
}

#[test]
fn a_body_without_a_die_gets_a_note() {
    let notes = |changes: &[&str]| with_changes("check", SMALL, changes)["warnings"].to_string();
    assert!(notes(&[]).contains("die_mm"));
    assert!(!notes(&DIE).contains("die_mm"));
}

/// A board that curves away from a stiff body opens like a wedge toward the body's rim.
#[test]
fn a_corner_pad_is_peeled_along_the_line_from_the_bodys_centre_however_the_package_lies() {
    let along_radius = |angle_deg: u32, side: &str| {
        let folder = tempfile::tempdir().unwrap();
        let placed = json!([{"name": "U1", "package": "csp-16", "x_mm": 20, "y_mm": 15, "angle_deg": angle_deg, "side": side}]);
        json(&[
            "drop",
            SMALL,
            "--set",
            &format!("components={placed}"),
            "--out",
            folder.path().to_str().unwrap(),
        ]);
        let mut table = csv::Reader::from_path(folder.path().join("balls.csv")).unwrap();
        let rows = table
            .deserialize::<std::collections::HashMap<String, String>>()
            .map(Result::unwrap);
        let corners = rows.filter(|row| ["A1", "A4", "D1", "D4"].contains(&row["ball"].as_str()));
        let cosine = |row: std::collections::HashMap<String, String>| {
            let [x, y, peel] = ["x_mm", "y_mm", "peel_direction_deg"]
                .map(|name| row[name].parse::<f64>().unwrap());
            (peel.to_radians() - f64::atan2(y - 15.0, x - 20.0)).cos()
        };
        corners.map(cosine).collect::<Vec<_>>()
    };
    for (angle_deg, side) in [(0, "bottom"), (120, "bottom"), (90, "top")] {
        let cosines = along_radius(angle_deg, side);
        assert!(
            cosines.len() == 4 && cosines.iter().all(|cosine| *cosine > 0.7),
            "{side} at {angle_deg}°: {cosines:?}"
        );
    }
}
