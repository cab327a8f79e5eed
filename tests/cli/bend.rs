//! `bend`, against beams and plates with exact solutions, and as a lab uses it.

use std::collections::HashMap;
use std::fs;

use serde_json::Value;

use crate::support::{assert_close, json, number, refusal, solderlife, with_changes};

const BOARD: &str = "fixtures/small-board.json";
const FOUR_POINTS: &str = r#"bend={"support_span_mm": 34, "load_span_mm": 18, "travel_mm": 0.8}"#;
const YOUNG: f64 = 20_000.0;

/// The changes that make a bare isotropic plate, with a probe at its centre.
fn to_plate([length, width, thickness]: [f64; 3], poisson: f64, bend: &str) -> [String; 6] {
    let (x, y) = (length / 2.0, width / 2.0);
    [
        format!(r#"materials.plain={{"e_mpa": {YOUNG}, "nu": {poisson}, "density_kg_m3": 2000}}"#),
        format!(
            r#"board={{"length_mm": {length}, "width_mm": {width}, "plies": [{{"material": "plain", "thickness_mm": {thickness}}}]}}"#
        ),
        r#"fixture={"edges": ["left", "right", "front", "back"]}"#.into(),
        format!(r#"probes=[{{"name": "centre", "x_mm": {x}, "y_mm": {y}}}]"#),
        "components=[]".into(),
        format!("bend={bend}"),
    ]
}

fn plate(size: [f64; 3], poisson: f64, bend: &str, more: &[&str]) -> Value {
    let changes = to_plate(size, poisson, bend);
    let changes: Vec<_> = changes
        .iter()
        .map(String::as_str)
        .chain(more.iter().copied())
        .collect();
    with_changes("bend", BOARD, &changes)
}

/// The message of a bare plate's bend that must fail.
fn failure(size: [f64; 3], bend: &str) -> String {
    let changes = to_plate(size, 0.0, bend);
    let run = solderlife()
        .args(["bend", BOARD, "--set", "mesh.largest_board_mm=4"])
        .args(changes.iter().flat_map(|change| ["--set", change]))
        .assert()
        .code(1);
    String::from_utf8_lossy(&run.get_output().stderr).into_owned()
}

fn printed(quantity: &str, found: &Value, exact: f64, tolerance: f64) {
    println!(
        "{quantity}: {:+.2} %",
        100.0 * (number(found) / exact - 1.0)
    );
    assert_close(found, exact, tolerance);
}

#[test]
fn a_bare_beam_on_four_points_has_the_strain_and_the_force_of_its_formula() {
    let (support, load, travel) = (110.0, 75.0, 2.0);
    let strain = 6.0 * travel / ((support - load) * (support + 2.0 * load));
    let beam = plate(
        [132.0, 20.0, 1.0],
        0.15,
        r#"{"preset": "jesd22-b113"}"#,
        &[],
    );
    printed(
        "strain",
        &beam["probes"][0]["strain_x_microstrain"],
        1e6 * strain,
        0.02,
    );
    // The formula is linear, and at 2 mm the anvils already push aslant by 7°.
    let slight = r#"{"preset": "jesd22-b113", "travel_mm": 0.2}"#;
    let beam = plate([132.0, 20.0, 1.0], 0.15, slight, &[]);
    let moment = YOUNG * strain / 10.0 * 20.0 / 6.0;
    printed(
        "force",
        &beam["force_n"],
        4.0 * moment / (support - load),
        0.02,
    );

    let from_below = ["bend.side=bottom", "gauges.limit_microstrain=1000"];
    let wide = plate(
        [132.0, 77.0, 1.0],
        0.0,
        r#"{"preset": "jesd22-b113"}"#,
        &from_below,
    );
    printed(
        "wide",
        &wide["probes"][0]["strain_x_microstrain"],
        -1e6 * strain,
        0.02,
    );
    assert_close(
        &wide["board_strain"]["greatest_microstrain"],
        1e6 * strain,
        0.02,
    );
    assert_eq!(wide["board_strain"]["within_limit"], false);
}

#[test]
fn a_beam_that_slides_on_its_supports_bears_the_greatest_force_of_the_elastica() {
    // Conway (1947): on three points without friction, P L² / E I peaks at 6.67, when the travel is
    // 0.238 L. The linear formula gives 11.4 there.
    let bend = r#"{"support_span_mm": 100, "travel_mm": 23.8, "steps": 10}"#;
    let beam = plate([130.0, 20.0, 0.5], 0.0, bend, &["mesh.largest_board_mm=2"]);
    let rigidity = YOUNG * 20.0 * 0.5_f64.powi(3) / 12.0;
    printed("elastica", &beam["force_n"], 6.67 * rigidity / 1e4, 0.02);
}

#[test]
fn a_force_far_beyond_that_greatest_one_fails_and_names_the_travel_that_was_reached() {
    let bend = r#"{"support_span_mm": 100, "force_n": 20}"#;
    let message = failure([130.0, 20.0, 0.5], bend);
    let (_, rest) = message.split_once("beyond a travel of ").unwrap();
    let travel: f64 = rest.split(' ').next().unwrap().parse().unwrap();
    assert!((12.0..23.8).contains(&travel), "{message}");
}

#[test]
fn a_board_that_is_drawn_off_its_supports_fails() {
    // At 6 mm of travel, its arc between them is 41 mm long.
    let bend = r#"{"support_span_mm": 39, "travel_mm": 6}"#;
    let message = failure([40.0, 10.0, 0.2], bend);
    assert!(message.contains("drawn off its supports"), "{message}");
}

#[test]
fn a_gauge_beyond_the_boards_edge_lies_on_it() {
    let bent = with_changes("bend", BOARD, &[FOUR_POINTS, "components.U2.y_mm=2.5"]);
    let mut parts = bent["board_strain"]["components"]
        .as_array()
        .unwrap()
        .iter();
    let corners = &parts.find(|part| part["name"] == "U2").unwrap()["corners"];
    let mut ys = [0, 1, 2, 3].map(|corner| number(&corners[corner]["position_mm"][1]));
    ys.sort_by(f64::total_cmp);
    assert_eq!(ys, [0.0, 0.0, 6.5, 6.5]);
}

#[test]
fn a_push_on_a_clamped_square_has_its_exact_stiffness_and_then_stiffens() {
    // Timoshenko and Woinowsky-Krieger: w = 0.0056 P a² / D.
    let rigidity = YOUNG * 0.5_f64.powi(3) / (12.0 * (1.0 - 0.3 * 0.3));
    let per_newton = 0.0056 * 100.0 * 100.0 / rigidity;
    let pushed = |stroke: &str| {
        plate(
            [100.0, 100.0, 0.5],
            0.3,
            &format!(r#"{{"push_mm": [50, 50], {stroke}}}"#),
            &[],
        )
    };
    printed(
        "push",
        &pushed(r#""force_n": 0.1"#)["travel_mm"],
        0.1 * per_newton,
        0.02,
    );
    let far = pushed(r#""travel_mm": 1"#);
    assert!(
        number(&far["force_n"]) > 1.5 / per_newton,
        "{}",
        far["force_n"]
    );
    let same = pushed(&format!(r#""force_n": {}"#, far["force_n"]));
    assert_close(&same["travel_mm"], 1.0, 0.002);
}

#[test]
fn life_follows_syeds_law_is_alike_in_mirrored_parts_and_hardly_moves_with_more_steps() {
    let bent =
        |change: &str| with_changes("bend", BOARD, &[FOUR_POINTS, change])["components"][1].clone();
    let parts = with_changes("bend", BOARD, &[FOUR_POINTS])["components"].take();
    let usual = &parts[1];
    let plastic = number(&usual["plastic_strain"]);
    assert!(plastic > 1e-3 && plastic < 2.0 * number(&usual["strain_range"]));
    assert_close(&usual["life_cycles"], 42.66 * plastic.powf(-1.09), 1e-9);
    printed(
        "steps",
        &usual["life_cycles"],
        number(&bent("bend.steps=16")["life_cycles"]),
        0.02,
    );
    assert_close(
        &parts[0]["life_cycles"],
        number(&parts[2]["life_cycles"]),
        1e-3,
    );
    assert!(number(&bent("bend.frequency_hz=200")["life_cycles"]) > number(&usual["life_cycles"]));
    assert!(bent("bend.travel_mm=0.02")["life_cycles"].is_null());
}

#[test]
fn a_lab_recovers_its_own_law_from_bends_at_two_travels() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let life = |part: &Value| 0.05 * number(&part["strain_range"]).powf(-2.5);
    let mut arguments = vec!["calibrate".to_owned(), "--out".into(), path("lab.json")];
    let mut last = Value::Null;
    for travel in ["0.2", "0.5"] {
        let set = format!("bend.travel_mm={travel}");
        last = json(&[
            "bend",
            BOARD,
            "--set",
            FOUR_POINTS,
            "--set",
            &set,
            "--out",
            &path(travel),
        ]);
        // Synthetic lives.
        let rows = last["components"].as_array().unwrap().iter();
        let rows: String = rows
            .map(|part| format!("{},{}\n", part["name"].as_str().unwrap(), life(part)))
            .collect();
        let lives = path(&format!("{travel}.csv"));
        fs::write(&lives, format!("component,n63\n{rows}")).unwrap();
        arguments.extend(["--run".into(), path(travel), "--lives".into(), lives]);
    }
    let fit = json(&arguments.iter().map(String::as_str).collect::<Vec<_>>());
    assert_close(&fit["c2"], 2.5, 1e-6);
    let again = json(&[
        "evaluate",
        &path("0.5"),
        "--calibration",
        &path("lab.json"),
        "--out",
        &path("again"),
    ]);
    assert_close(
        &again["components"][1]["life_cycles"],
        life(&last["components"][1]),
        1e-6,
    );
}

#[test]
#[ignore = "simulates 40 ms; `.ci/run` runs it"]
fn a_slow_drop_and_a_fast_bend_of_one_board_agree_on_its_strain_and_its_joints_force() {
    // A heavy mass on a light board, under a pulse that is ten times as long as their period,
    // pushes almost statically with its weight.
    let (grams, peak_g) = (20.0, 150.0);
    let weight = format!("bend.force_n={}", grams * peak_g * 9.80665e-3);
    let folder = tempfile::tempdir().unwrap();
    let run = folder.path().display().to_string();
    let mass =
        format!(r#"masses=[{{"name": "weight", "x_mm": 20, "y_mm": 8, "mass_grams": {grams}}}]"#);
    let pulse = format!(
        r#"drop={{"pulse": {{"shape": "half-sine", "peak_g": {peak_g}, "duration_ms": 40}}, "duration_ms": 40}}"#
    );
    let drop = json(&[
        "drop",
        BOARD,
        "--set",
        &mass,
        "--set",
        &pulse,
        "--strain-limit",
        "100",
        "--out",
        &run,
    ]);
    assert_eq!(drop["board_strain"]["within_limit"], false);
    assert!(folder.path().join("strain.png").exists());

    let push = with_changes(
        "bend",
        BOARD,
        &["bend.push_mm=[20,8]", &weight, "bend.yield_mpa=56"],
    );
    let worst = |run: &Value| run["board_strain"]["components"][0].clone();
    assert_eq!(worst(&push)["name"], worst(&drop)["name"]);
    printed(
        "gauge",
        &worst(&push)["microstrain"],
        number(&worst(&drop)["microstrain"]),
        0.1,
    );

    let out = folder.path().join("bend").display().to_string();
    let like = json(&[
        "bend",
        BOARD,
        "--set",
        "bend.push_mm=[20,8]",
        "--like-drop",
        &run,
        "--out",
        &out,
    ]);
    printed(
        "matched travel",
        &like["travel_mm"],
        number(&push["travel_mm"]),
        0.1,
    );
    let critical = drop["components"][1]["critical_ball"].as_str().unwrap();
    assert_eq!(like["like_drop"]["ball"], critical);
    let mut table = csv::Reader::from_path(folder.path().join("balls.csv")).unwrap();
    let mut rows = table
        .deserialize::<HashMap<String, String>>()
        .map(Result::unwrap);
    let row = rows.find(|row| row["component"] == "U2" && row["ball"] == critical);
    let force = row.unwrap()["peak_force_n"].parse().unwrap();
    assert_close(&like["like_drop"]["force_n"], force, 0.01);
}

#[test]
fn a_push_on_a_part_is_carried_by_its_balls() {
    let folder = tempfile::tempdir().unwrap();
    let bend = r#"bend={"push_mm": [20, 15], "side": "bottom", "force_n": 1.6}"#;
    let stiff = "board.plies.0.thickness_mm=5";
    json(&[
        "bend",
        BOARD,
        "--set",
        bend,
        "--set",
        stiff,
        "--out",
        folder.path().to_str().unwrap(),
    ]);
    let mut table = csv::Reader::from_path(folder.path().join("balls.csv")).unwrap();
    let rows = table
        .records()
        .map(Result::unwrap)
        .filter(|row| &row[0] == "U2");
    let carried: f64 = rows.map(|row| row[8].parse::<f64>().unwrap()).sum();
    assert!((1.6..2.0).contains(&carried), "{carried}");
}

#[test]
fn a_tool_that_does_not_fit_the_board_is_refused_with_its_place() {
    for (change, words) in [
        (
            "bend.support_span_mm=45",
            "bend.support_span_mm: the span of 45 mm does not fit the board",
        ),
        (
            "bend.support_span_mm=20",
            "support anvil at x = 10.0 mm would rest on U1",
        ),
        (
            "bend.side=bottom",
            "load anvil at x = 11.0 mm would rest on U1",
        ),
        ("bend.load_span_mm=34", "not within the support span"),
        ("bend.push_mm=[50,5]", "is off the board"),
        ("bend.push_mm=[3,3]", "where the fixture holds"),
        (
            r#"bend={"push_mm": [20, 8], "push_diameter_mm": 31, "force_n": 1}"#,
            "wider than the board",
        ),
        ("bend.travel_mm=null", "how far it goes"),
        ("bend=null", "no such section"),
    ] {
        let message = refusal(&["bend", BOARD, "--set", FOUR_POINTS, "--set", change]);
        assert!(message.contains(words), "{message}");
    }
}
