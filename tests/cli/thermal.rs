//! `thermal`, on synthetic packages and on the published ones.

use serde_json::Value;

use crate::lives::saved;
use crate::support::{assert_close, json, number, refusal, with_changes};

const SMALL: &str = "fixtures/thermal-package.json";
const ANALYTIC: &str = "thermal.method=analytic";
const SLICE: &str = "thermal.method=slice";
const COARSE: &str = "thermal.ball_refinement=1";

fn first(scenario: &str, changes: &[&str]) -> Value {
    with_changes("thermal", scenario, changes)["components"][0].take()
}

fn work(changes: &[&str]) -> f64 {
    number(&first(SMALL, changes)["work_mpa"])
}

#[test]
fn the_thesis_package_fails_at_the_dies_corner_within_30_percent() {
    let part = first("pbga64-thermal", &[]);
    assert_close(&part["life_cycles"], 1039.0, 0.3);
    assert!(
        ["C3", "C6", "F3", "F6"].contains(&part["critical_ball"].as_str().unwrap()),
        "{part}"
    );
    assert_eq!(
        (part["law"].as_str(), part["statistic"].as_str()),
        (Some("darveaux"), Some("n63"))
    );
}

#[test]
fn the_submodel_takes_the_work_of_a_wholly_fine_model() {
    let four = [
        r#"packages.csp-16.balls={"columns": 2, "rows": 2, "pitch_mm": 0.8}"#,
        "packages.csp-16.body_mm=[2, 2]",
        "packages.csp-16.layers.die.size_mm=[1.6, 1.6]",
    ];
    assert_close(
        &work(&four).into(),
        work(&[&four[..], &["thermal.method=full"]].concat()),
        0.2,
    );
}

#[test]
fn one_expansion_coefficient_for_all_does_no_work() {
    let names = [
        "fr4",
        "bt-core",
        "silicon",
        "mould-compound",
        "sn63pb37",
        "copper",
    ];
    let own = names.map(|name| {
        let flow = if name == "sn63pb37" { r#", "alloy": "tin-lead", "creep": "darveaux-tin-lead""# } else { "" };
        format!(r#"materials.{name}={{"e_mpa": 20000, "nu": 0.3, "density_kg_m3": 2000, "cte_ppm_k": 20{flow}}}"#)
    });
    for method in [ANALYTIC, SLICE] {
        let changes: Vec<_> = own
            .iter()
            .map(String::as_str)
            .chain([method, COARSE])
            .collect();
        assert!(work(&changes) < 1e-9 * work(&[method, COARSE]), "{method}");
    }
}

#[test]
fn a_package_that_lacks_a_corner_is_solved_without_symmetry_and_agrees() {
    let lopsided = work(&[COARSE, r#"packages.csp-16.balls.missing=["B2"]"#]);
    assert_close(&lopsided.into(), work(&[COARSE]), 0.15);
}

#[test]
fn like_packages_are_solved_once_and_a_body_without_a_die_is_told_of() {
    let result = with_changes(
        "thermal",
        "fixtures/small-board.json",
        &[r#"thermal={"condition": "J"}"#, ANALYTIC],
    );
    assert_eq!(
        (
            result["components"].as_array().unwrap().len(),
            number(&result["models_solved"])
        ),
        (3, 1.0)
    );
    let warnings = result["warnings"].to_string();
    assert!(
        warnings.contains("has no die") && warnings.contains("another solder than sac105"),
        "{warnings}"
    );
}

#[test]
fn a_log_gives_the_life_of_its_cycle_and_the_run_repeats_without_it() {
    let lab = tempfile::tempdir().unwrap();
    let out = lab.path().display().to_string();
    let logged = json(&[
        "thermal",
        SMALL,
        "--method",
        "analytic",
        "--log",
        "fixtures/logs/chamber.csv",
        "--out",
        &out,
    ]);
    assert_close(&logged["cycle"]["period_min"], 60.0, 0.02);
    assert_close(&logged["components"][0]["work_mpa"], work(&[ANALYTIC]), 0.1);
    assert!(logged["scenario"]["thermal"]["file"].is_null());
    assert_eq!(
        first(&out, &[])["life_cycles"],
        logged["components"][0]["life_cycles"]
    );
}

#[test]
fn power_warms_in_proportion_and_adds_to_the_chambers_damage() {
    let alone = |watts: f64| {
        first(
            SMALL,
            &[
                &format!(r#"thermal={{"power": {{"watts": {watts}}}}}"#),
                SLICE,
                COARSE,
            ],
        )
    };
    let [weak, strong] = [0.05, 0.1].map(alone);
    assert_close(&strong["heating_k"], 2.0 * number(&weak["heating_k"]), 1e-6);
    // A board at one temperature sheds its heat from both faces with this rise.
    assert!(number(&weak["heating_k"]) > 0.05 / (10e-6 * 2.0 * 40.0 * 30.0));
    assert!(number(&strong["work_mpa"]) > 2.0 * number(&weak["work_mpa"]));
    let chamber = ["thermal.condition=J", SLICE, COARSE];
    assert!(work(&[&chamber[..], &["thermal.power.watts=0.05"]].concat()) > work(&chamber));
}

#[test]
fn underfill_spares_the_balls_of_a_ceramic_package() {
    let ceramic = ["components.U1.package=ceramic", SLICE, COARSE];
    let [bare, filled] = [&[][..], &["packages.ceramic.underfill=underfill-stiff"]].map(|more| {
        number(&first("fixtures/syed-2004.json", &[&ceramic[..], more].concat())["life_cycles"])
    });
    assert!(filled > 1.5 * bare, "{filled} against {bare}");
}

#[test]
fn synthetic_lives_give_their_constants_back() {
    let lab = tempfile::tempdir().unwrap();
    let place = |name: &str| lab.path().join(name).display().to_string();
    let mut arguments = ["calibrate".into(), "--out".into(), place("lab.json")].to_vec();
    for condition in ["J", "G", "C"] {
        let change = format!("thermal.condition={condition}");
        let run = place(condition);
        let result = json(&[
            "thermal", SMALL, "--set", ANALYTIC, "--set", &change, "--out", &run,
        ]);
        let life = 300.0 / number(&result["components"][0]["work_mpa"]).powf(1.2);
        let lives = saved(
            &lab,
            &format!("{condition}.csv"),
            format!("component,N63\nU1,{life:e}\n"),
        );
        arguments.extend(["--run".into(), run, "--lives".into(), lives]);
    }
    let fit = json(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
    assert_close(&fit["c1"], 300.0, 1e-6);
    assert_close(&fit["c2"], 1.2, 1e-6);
    let run = |method| {
        let flags = [
            "--method",
            method,
            "--calibration",
            &place("lab.json"),
            "--out",
            &place("again"),
        ];
        json(&[&["thermal", SMALL, "--set", COARSE], &flags[..]].concat())
    };
    let part = &run("analytic")["components"][0];
    assert_close(
        &part["life_cycles"],
        300.0 / number(&part["work_mpa"]).powf(1.2),
        1e-6,
    );
    assert!(
        run("slice")["warnings"]
            .to_string()
            .contains("another method")
    );
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (change, message) in [
        (r#"thermal={"low_c": 0, "high_c": 190}"#, "melting point"),
        ("thermal.power.watts=20", "melting point"),
        (
            r#"materials.silicon={"e_mpa": 160000, "nu": 0.28, "density_kg_m3": 2330}"#,
            "cte_ppm_k",
        ),
        (r#"thermal={"low_c": 100, "high_c": 0}"#, "thermal.high_c"),
        (
            r#"thermal={"profile": [[0, 20], [10, 100]]}"#,
            "not one whole cycle",
        ),
        ("materials.sn63pb37.alloy=null", "no melting point"),
        ("thermal=null", "no such section"),
        ("packages.csp-16.ball_volume_mm3=0.5", "packages.csp-16"),
    ] {
        let error = refusal(&["thermal", SMALL, "--set", change]);
        assert!(error.contains(message), "{error}");
    }
}
