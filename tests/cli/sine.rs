//! `vibration` with dwells and sweeps.

use std::f64::consts::{LN_2, PI, SQRT_2, TAU};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::lives::saved;
use crate::support::{assert_close, json, number, refusal, with_changes};
use crate::vibration::{BEAM, BEAM_RATE, COARSE, SMALL};

const G_MM_S2: f64 = 9806.65;
/// Of Wong and Yu's law.
const EXPONENT: f64 = 1.0 / 0.5128;
const LAB_LAW: &str = r#"{"format": 1, "analysis": "vibration", "c": 0.3, "a_d_mm2": 4000}"#;

fn shake(section: &Value, changes: &[&str]) -> Value {
    let section = format!("vibration={section}");
    with_changes("vibration", SMALL, &[&[&section, COARSE], changes].concat())
}

/// Solves into a folder, and gives its path and the result.
fn stored(lab: &TempDir, name: &str, section: &Value, flags: &[&str]) -> (String, Value) {
    let out = lab.path().join(name).display().to_string();
    let section = format!("vibration={section}");
    let command = ["vibration", SMALL, "--set", &section, "--set", COARSE];
    let result = json(&[&command[..], &["--out", &out], flags].concat());
    (out, result)
}

fn sweep(peak_g: f64) -> Value {
    json!({"sweep_hz": [20, 2000], "octaves_per_min": 1, "peak_g": peak_g, "sweeps": 4})
}

fn warns(result: &Value, text: &str) -> bool {
    result["warnings"].to_string().contains(text)
}

#[test]
fn a_clamped_beam_on_its_resonance_moves_as_its_first_mode_says() {
    let result = shake(
        &json!({"sine": {"mode": 1, "peak_g": 2}, "modal_damping": [0.005]}),
        &BEAM,
    );
    // Its participation at the middle is 1.3196, and Q is 100.
    let (omega, peak_g) = (22.373 * BEAM_RATE, 2.0 * 1.3196 * 100.0);
    let (centre, sine) = (&result["probes"][0], &result["levels"][0]["sine"]);
    let peak_mm = peak_g * G_MM_S2 / omega.powi(2);
    println!(
        "beam over theory: acceleration {:.4}, deflection {:.4}",
        number(&centre["peak_acceleration_g"]) / peak_g,
        number(&centre["peak_deflection_mm"]) / peak_mm
    );
    assert_close(&sine["curve_peak_g"][0][0], omega / TAU, 0.005);
    assert_close(&centre["peak_acceleration_g"], peak_g, 0.01);
    assert_close(&centre["rms_acceleration_g"], peak_g / SQRT_2, 0.01);
    assert_close(&centre["peak_deflection_mm"], peak_mm, 0.01);
    assert_close(&centre["rms_deflection_mm"], peak_mm / SQRT_2, 0.01);
    assert_close(&result["input_grms"], SQRT_2, 1e-12);
    // That is 0.4 mm, on a beam of 0.5 mm.
    assert!(warns(&result, "the peak deflection is 0.4"));
}

#[test]
fn a_dwell_gives_one_cycle_in_each_period_to_the_strain_law_and_to_steinbergs_rule() {
    let sine = json!({"frequency_hz": 50, "displacement_peak_to_peak_mm": 3});
    let result = shake(
        &json!({"sine": sine, "duration_min": 30, "gain_db": 20}),
        &[],
    );
    let input_g = 10.0 * 1.5 * (TAU * 50.0).powi(2) / G_MM_S2;
    assert_close(&result["input_grms"], input_g / SQRT_2, 1e-12);
    // Far below resonance all is in phase.
    let part = &result["components"][1];
    let amplitude = number(&part["sine_strain"]["peak"]);
    assert_close(&part["rms_strain"], amplitude / SQRT_2, 1e-4);
    let cycles = PI / 4.0 * 0.35 * 0.35 / (0.2555 * amplitude.powf(EXPONENT));
    assert_close(&part["cdi"], 50.0 * 1800.0 / cycles, 1e-9);
    assert_close(&part["life_hours"], 0.5 * cycles / 50.0 / 3600.0, 1e-9);
    // The probe lies under this part, and the board's short edge sets the limit. In inches:
    let limit = 0.00022 * 30.0 / (1.75 * 0.5 * (4.0_f64 / 25.4).sqrt());
    let peak = number(&result["probes"][0]["peak_deflection_mm"]) / 25.4;
    let hours = 1e7 * (limit / peak).powf(6.4) / 50.0 / 3600.0;
    assert_close(&part["steinberg_life_hours"], hours, 0.01);
}

#[test]
fn a_sweep_below_resonance_does_the_damage_of_its_integral_across_the_crossover() {
    // The two sizes meet at 4 Hz.
    let sizes = |mut sine: Value| {
        sine["peak_g"] = 1.into();
        sine["displacement_peak_mm"] = (G_MM_S2 / (TAU * 4.0).powi(2)).into();
        sine
    };
    let levels = json!([
        {"sine": sizes(json!({"frequency_hz": 5})), "duration_min": 1},
        {"sine": sizes(json!({"sweep_hz": [2, 8], "octaves_per_min": 0.5, "sweeps": 3}))},
        {"sine": {"sweep_hz": [8, 2], "hz_per_s": 0.1, "curve_peak_g": [[1, 0.25], [16, 4]]},
         "duration_min": 1.5},
    ]);
    let result = shake(&json!({"levels": levels}), &[]);
    assert_close(&result["levels"][1]["duration_min"], 12.0, 1e-12);
    // The strain follows the acceleration. So count cycles of 1 g, by ∫ (f / 4)ⁿ df.
    let integral = |n: f64, [from, to]: [f64; 2]| {
        4.0 * ((to / 4.0).powf(n + 1.0) - (from / 4.0).powf(n + 1.0)) / (n + 1.0)
    };
    let logarithmic = 3.0 * (integral(2.0 * EXPONENT, [2.0, 4.0]) + 4.0) * 60.0 / (0.5 * LN_2);
    let linear = [[2.0, 8.0], [2.0, 5.0]].map(|span| 4.0 * integral(EXPONENT + 1.0, span) / 0.1);
    let part = &result["components"][1];
    let at_1_g = number(&part["levels"][0]["sine_strain"]["peak"]);
    let per_cycle = at_1_g.powf(EXPONENT) * 0.2555 / number(&part["pad_area_mm2"]);
    let cycles = 300.0 + logarithmic + linear[0] + linear[1];
    assert_close(&part["cdi"], cycles * per_cycle, 1e-3);
}

#[test]
fn sine_and_random_levels_add_and_a_stored_run_takes_another_exponent() {
    let lab = tempfile::tempdir().unwrap();
    let law = saved(&lab, "law.json", LAB_LAW);
    let levels = [
        json!({"profile": "mil-std-810"}),
        json!({"sine": sweep(10.0)}),
    ];
    let (run, _) = stored(&lab, "mixed", &json!({"levels": levels}), &[]);
    let again = lab.path().join("again").display().to_string();
    let mixed = json(&["evaluate", &run, "--calibration", &law, "--out", &again]);
    let [random, sine] = levels.map(|level| {
        let (_, alone) = stored(&lab, "alone", &level, &["--calibration", &law]);
        number(&alone["components"][1]["cdi"])
    });
    assert!(random > 0.01 * sine && sine > 0.01 * random);
    assert_close(&mixed["components"][1]["cdi"], random + sine, 1e-6);
}

#[test]
fn times_to_failure_in_a_dwell_a_sweep_and_random_vibration_give_their_constants_back() {
    let lab = tempfile::tempdir().unwrap();
    let law = saved(&lab, "law.json", LAB_LAW);
    let mut command = vec!["calibrate".to_owned()];
    for (name, level) in [
        ("dwell", json!({"sine": {"mode": 1, "peak_g": 2}})),
        ("sweep", json!({"sine": sweep(5.0)})),
        ("random", json!({"profile": "mil-std-810"})),
    ] {
        let (run, result) = stored(&lab, name, &level, &["--calibration", &law]);
        let hours = number(&result["components"][1]["life_hours"]);
        let table = format!("component,N63\nU2,{hours:e}\n");
        let lives = saved(&lab, &format!("{name}.csv"), table);
        command.extend(["--run".into(), run, "--lives".into(), lives]);
    }
    let fit = json(&command.iter().map(String::as_str).collect::<Vec<_>>());
    assert_close(&fit["c"], 0.3, 1e-5);
    assert_close(&fit["a_d_mm2"], 4000.0, 1e-3);
}

#[test]
fn setting_a_key_of_a_sine_replaces_what_it_stands_in_for() {
    let before = json!({"profile": "mil-std-810", "duration_min": 5});
    let changes = [
        "vibration.sine.mode=1",
        "vibration.sine.displacement_peak_mm=1",
        "vibration.sine.sweep_hz=[10, 40]",
        "vibration.sine.hz_per_s=1",
        "vibration.sine.octaves_per_min=2",
        "vibration.sine.displacement_peak_to_peak_mm=1",
        "vibration.sine.sweeps=3",
    ];
    let result = shake(&before, &changes);
    assert_close(&result["levels"][0]["duration_min"], 3.0, 1e-12);
    let peak_g = 0.5 * (TAU * 40.0).powi(2) / G_MM_S2;
    assert_close(&result["levels"][0]["sine"]["input_peak_g"], peak_g, 1e-12);
}

#[test]
fn a_run_warns_of_a_hasty_sweep_a_short_one_and_a_dwell_on_an_idle_mode() {
    // The beam's first mode has 402 Hz and a Q of 100, so it follows up to 16 Hz/s.
    let on_beam = |section: Value| shake(&section, &[&BEAM[..], &["damping.ratio=0.005"]].concat());
    let swept = |rate: f64, minutes: f64| {
        let sine = json!({"sweep_hz": [300, 500], "hz_per_s": rate, "peak_g": 0.1});
        on_beam(json!({"sine": sine, "duration_min": minutes}))
    };
    let steady = swept(15.0, 1.0);
    assert_eq!(steady["solver_warnings"], json!([]));
    assert!(warns(
        &swept(18.0, 1.0),
        "too fast for the resonance of mode 1"
    ));
    assert!(warns(&swept(1.0, 1.0), "stops at 360 Hz"));
    let antisymmetric = on_beam(json!({"sine": {"mode": 2, "peak_g": 1}}));
    assert!(warns(
        &antisymmetric,
        "mode 2, which the table hardly drives"
    ));
}

#[test]
fn the_board_strikes_and_breaks_by_the_peak_of_a_sweep() {
    // On resonance the beam swings 0.203 mm for each g. Its clamped ends then have the curvature
    // 28.2 w / L², and so a strain of 0.0224 % for each g.
    let swept = |peak_g: f64| {
        let sine = json!({"sweep_hz": [20, 500], "octaves_per_min": 1, "peak_g": peak_g});
        let changes = ["damping.ratio=0.005", "fixture.leg.height_mm=12"];
        shake(&json!({"sine": sine}), &[&BEAM[..], &changes].concat())
    };
    let [within, beyond] = [55.0, 80.0].map(swept);
    for text in ["would strike the table", "would break"] {
        assert!(!warns(&within, text) && warns(&beyond, text), "{text}");
    }
}

#[test]
fn a_bad_sine_is_refused_with_its_place_and_remedy() {
    let curve = json!([[20, 1], [200, 2]]);
    for (sine, message) in [
        (json!({"peak_g": 1}), "one of `frequency_hz`, `mode` and"),
        (
            json!({"mode": 1, "frequency_hz": 9, "peak_g": 1}),
            "exactly one",
        ),
        (json!({"mode": 0, "peak_g": 1}), "vibration.sine.mode"),
        (json!({"mode": 1}), "give `peak_g`"),
        (json!({"mode": 1, "peak_g": -1}), "vibration.sine.peak_g"),
        (
            json!({"mode": 1, "peak_g": 1, "sweeps": 2}),
            "this is a dwell",
        ),
        (
            json!({"mode": 1, "displacement_mm": 1}),
            "displacement_peak",
        ),
        (
            json!({"mode": 1, "curve_peak_g": curve}),
            "extend the curve",
        ),
        (
            json!({"mode": 1, "curve_peak_g": [[9, 1], [5, 1]]}),
            "curve_peak_g.1",
        ),
        (json!({"sweep_hz": [5, 50], "peak_g": 1}), "needs one rate"),
        (
            json!({"sweep_hz": [0, 50], "hz_per_s": 1, "peak_g": 1}),
            "sweep_hz.0",
        ),
        (
            json!({"sweep_hz": [5, 5], "hz_per_s": 1, "peak_g": 1}),
            "where it starts",
        ),
        (sweep(1.0), "keep one of `duration_min`"),
    ] {
        let section = format!("vibration={}", json!({"sine": sine, "duration_min": 9}));
        let error = refusal(&["vibration", SMALL, "--set", &section, "--set", COARSE]);
        assert!(error.contains(message), "{error}");
    }
}
