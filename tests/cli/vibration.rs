//! `vibration`, on synthetic boards and on the shipped test vehicle.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use crate::lives::saved;
use crate::support::{assert_close, json, number, refusal, with_changes};

pub const SMALL: &str = "fixtures/small-board.json";
const FLAT: &str = "vibration.psd_g2_hz=[[20, 0.04], [2000, 0.04]]";
pub const COARSE: &str = "vibration.ball_refinement=1";

fn shake(scenario: &str, changes: &[&str]) -> Value {
    with_changes("vibration", scenario, changes)
}

fn strain(result: &Value, component: usize) -> f64 {
    number(&result["components"][component]["rms_strain"])
}

/// Steel with no Poisson's effect, clamped at both ends with 80 mm between the clamps: a beam.
pub const BEAM: [&str; 6] = [
    r#"materials={"plain": {"e_mpa": 200000, "nu": 0, "density_kg_m3": 8000}}"#,
    r#"board={"length_mm": 85.4, "width_mm": 12, "plies": [{"material": "plain", "thickness_mm": 0.5}]}"#,
    r#"fixture={"edges": ["left", "right"], "edge_width_mm": 2.7}"#,
    "components=[]",
    r#"probes=[{"name": "centre", "x_mm": 42.7, "y_mm": 6}]"#,
    "mesh.board_mm=1",
];
/// √(E t² / 12 ρ) / L², in 1/s.
pub const BEAM_RATE: f64 = 5e6 * 0.5 / 3.464_101_615 / 6400.0;

#[test]
fn a_clamped_beam_has_its_textbook_frequency_effective_mass_and_miles_response() {
    let result = shake(
        SMALL,
        &[
            &BEAM[..],
            &[
                "vibration.psd_g2_hz=[[20, 0.04], [900, 0.04]]",
                "damping.ratio=0.005",
            ],
        ]
        .concat(),
    );
    let hz = 22.373 * BEAM_RATE / TAU;
    assert_close(&result["modes"][0]["frequency_hz"], hz, 0.005);
    assert_close(
        &result["modes"][0]["effective_mass_grams"],
        0.6903 * 80.0 * 12.0 * 0.5 * 8e-3,
        0.005,
    );
    // The first mode's participation at the middle is 1.3196.
    assert_close(
        &result["probes"][0]["rms_acceleration_g"],
        1.3196 * (PI / 2.0 * hz * 100.0 * 0.04).sqrt(),
        0.02,
    );
    assert_close(&result["probes"][0]["peak_transmissibility"], 131.96, 0.01);
}

#[test]
fn far_below_resonance_the_modes_left_out_complete_the_static_deflection() {
    let changes = [&BEAM[..], &["vibration.psd_g2_hz=[[1, 0.25], [5, 0.25]]"]].concat();
    let across = shake(SMALL, &changes);
    assert_close(
        &across["probes"][0]["rms_deflection_mm"],
        9806.65 / 384.0 / BEAM_RATE.powi(2),
        0.003,
    );
    // No mode that is found moves along the beam, where the deflection is ρ g L² / 8 E.
    let along = shake(SMALL, &[&changes[..], &["vibration.axis=x"]].concat());
    assert_close(
        &along["probes"][0]["rms_deflection_mm"],
        9806.65 * 6400.0 / 8.0 / 25e12,
        0.003,
    );
    assert_close(&along["probes"][0]["rms_acceleration_g"], 1.0, 1e-3);
}

#[test]
fn the_strain_converges_as_the_ball_is_refined() {
    let [usual, finest] = [3, 5].map(|level| {
        strain(
            &shake(
                SMALL,
                &[FLAT, &format!("vibration.ball_refinement={level}")],
            ),
            1,
        )
    });
    assert_close(&usual.into(), finest, 0.05);
}

#[test]
fn levels_add_their_damage_and_a_run_repeats_without_its_file() {
    let lab = tempfile::tempdir().unwrap();
    let file = saved(
        &lab,
        "shaker.csv",
        "Frequency (Hz);Control (g²/Hz)\n20;0,04\n2000;0,04\n",
    );
    let levels = json!([{"file": file, "duration_min": 30}, {"file": file, "gain_db": 6, "duration_min": 15}]);
    let one = shake(SMALL, &[FLAT, COARSE]);
    let out = lab.path().join("run").display().to_string();
    let two = json(&[
        "vibration",
        SMALL,
        "--set",
        COARSE,
        "--set",
        &format!("vibration.levels={levels}"),
        "--out",
        &out,
    ]);
    let gain = 10_f64.powf(0.3 / 0.5128);
    assert_close(
        &two["components"][1]["cdi"],
        number(&one["components"][1]["cdi"]) * (0.5 + 0.25 * gain),
        1e-6,
    );
    assert_close(
        &two["input_grms"],
        (0.04 * 1980.0 * 10_f64.powf(0.6)).sqrt(),
        1e-9,
    );
    assert!(
        two["warnings"]
            .to_string()
            .contains("tin-lead, not for sac105")
    );
    std::fs::remove_file(file).unwrap();
    assert_close(
        &shake(&out, &[])["components"][1]["cdi"],
        number(&two["components"][1]["cdi"]),
        1e-6,
    );
}

#[test]
fn corner_balls_are_critical_and_life_rises_with_the_underfills_modulus() {
    let bare = shake(SMALL, &[FLAT, COARSE]);
    assert!(
        ["A1", "A4", "D1", "D4"]
            .contains(&bare["components"][1]["critical_ball"].as_str().unwrap())
    );
    let filled = ["soft", "reworkable", "stiff"].map(|kind| {
        shake(
            SMALL,
            &[
                FLAT,
                COARSE,
                &format!("packages.csp-16.underfill=underfill-{kind}"),
            ],
        )
    });
    let lives: Vec<_> = [bare]
        .iter()
        .chain(&filled)
        .map(|result| number(&result["components"][1]["life_hours"]))
        .collect();
    assert!(lives.is_sorted() && lives[3] > 2.0 * lives[0], "{lives:?}");
}

#[test]
fn layers_of_one_material_act_as_the_simple_body() {
    let layers = r#"packages.csp-16.layers=[{"material": "mould-compound", "thickness_mm": 0.2},
        {"material": "mould-compound", "thickness_mm": 0.5, "size_mm": [2, 2]}]"#;
    let [simple, layered] =
        [&[FLAT, COARSE][..], &[FLAT, COARSE, layers]].map(|changes| shake(SMALL, changes));
    assert_close(
        &layered["modes"][0]["frequency_hz"],
        number(&simple["modes"][0]["frequency_hz"]),
        0.002,
    );
    assert_close(&strain(&layered, 1).into(), strain(&simple, 1), 0.1);
}

#[test]
fn a_copper_lid_strains_the_balls_more_than_one_of_plastic() {
    let lid = |material: &str| {
        let layers = json!([{"material": "bt-core", "thickness_mm": 0.2}, {"material": material, "thickness_mm": 0.5}]);
        strain(
            &shake(
                SMALL,
                &[
                    FLAT,
                    COARSE,
                    "board.plies.0.thickness_mm=1",
                    &format!("packages.csp-16.layers={layers}"),
                ],
            ),
            1,
        )
    };
    assert!(lid("copper") > 1.2 * lid("mould-compound"));
}

#[test]
fn on_the_test_vehicle_heat_spreaders_fail_before_plastic_packages_and_at_a_corner() {
    let result = shake("tv2-vibration", &[COARSE]);
    let parts = result["components"].as_array().unwrap();
    assert!(
        parts[..2]
            .iter()
            .all(|spreader| number(&spreader["rank"]) <= 2.0),
        "{parts:?}"
    );
    assert!(["A1", "A26", "AF1", "AF26"].contains(&parts[0]["critical_ball"].as_str().unwrap()));
    assert!(["A1", "A35", "AR1", "AR35"].contains(&parts[1]["critical_ball"].as_str().unwrap()));
}

#[test]
fn synthetic_times_to_failure_give_their_constants_back() {
    let lab = tempfile::tempdir().unwrap();
    let place = |name: &str| lab.path().join(name).display().to_string();
    let truth = saved(
        &lab,
        "truth.json",
        r#"{"format": 1, "analysis": "vibration", "c": 0.3, "a_d_mm2": 4000}"#,
    );
    let levels = r#"vibration.levels=[{"profile": "mil-std-810", "duration_min": 600}, {"profile": "gevs-qualification"}]"#;
    let run = |calibration: &str| {
        json(&[
            "vibration",
            SMALL,
            "--set",
            COARSE,
            "--set",
            levels,
            "--set",
            "components.U1.x_mm=14",
            "--calibration",
            calibration,
            "--out",
            &place("run"),
        ])
    };
    let expected = run(&truth);
    let row = |part: &Value| {
        format!(
            "{},{:e}\n",
            part["name"].as_str().unwrap(),
            60.0 * number(&part["life_hours"])
        )
    };
    let rows: String = expected["components"]
        .as_array()
        .unwrap()
        .iter()
        .map(row)
        .collect();
    let lives = saved(&lab, "lives.csv", format!("component,N63 (min)\n{rows}"));
    let fit = json(&[
        "calibrate",
        "--run",
        &place("run"),
        "--lives",
        &lives,
        "--out",
        &place("lab.json"),
    ]);
    assert_close(&fit["c"], 0.3, 1e-5);
    assert_close(&fit["a_d_mm2"], 4000.0, 1e-3);
    let points = fit["points"].as_array().unwrap().iter();
    let product: f64 = points.map(|point| number(&point["n63"])).product();
    assert_close(&fit["constant"]["n63"], product.cbrt(), 1e-9);
    let again = run(&place("lab.json"));
    assert_close(
        &again["components"][0]["life_hours"],
        number(&expected["components"][0]["life_hours"]),
        1e-5,
    );
    assert!(!again["warnings"].to_string().contains("tin-lead"));
    assert!(refusal(&["drop", SMALL, "--calibration", &truth]).contains("belongs to `vibration`"));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (change, message) in [
        ("vibration.psd_g2_hz=[[200, 1], [20, 1]]", "not sorted"),
        ("vibration.psd_g2_hz=[[20, -1], [200, 1]]", "negative"),
        ("damping.ratio=0", "zero damping"),
        (
            "vibration.modal_damping=[0.02, 0]",
            "vibration.modal_damping.1",
        ),
        ("vibration.axis=[0, 0, 0]", "no length"),
        (
            r#"packages.csp-16.balls={"columns": 1, "rows": 1, "pitch_mm": 0.8}"#,
            "move freely",
        ),
        ("vibration=null", "no such section"),
        (
            r#"vibration.levels=[{"profile": "mil-std-810", "duration": 5}]"#,
            "duration_min",
        ),
        (
            r#"board.backing={"material": "aluminium", "thickness_mm": 2, "adhesive": "solder-mask", "adhesive_thickness_mm": 0.1}"#,
            "backing plate covers",
        ),
    ] {
        let error = refusal(&["vibration", SMALL, "--set", FLAT, "--set", change]);
        assert!(error.contains(message), "{error}");
    }
    assert!(
        refusal(&[
            "vibration",
            SMALL,
            "--psd",
            "fixtures/spectra/controller.csv",
            "--unit",
            "V2/Hz"
        ])
        .contains("\"V2/Hz\" is unknown")
    );
}
