use serde_json::json;

use super::*;
use crate::Error;
use crate::scenario::limits;

/// `words` must stand in the problem or the remedy.
#[track_caller]
fn assert_refused(text: &str, changes: &[&str], at: &str, words: &str) {
    let Err(Error::Input {
        place,
        problem,
        remedy,
    }) = parse(text, changes)
    else {
        panic!("{changes:?} passed")
    };
    let message = format!("{problem}; {remedy}");
    assert_eq!(
        place.trim_end_matches(" (changed by option `set`)"),
        at,
        "{message}"
    );
    assert!(message.contains(words), "{place}: {message}");
}

/// Each change to the small board is refused at its own key.
#[track_caller]
fn assert_keys_refused(cases: &[(&str, &str)]) {
    for (change, words) in cases {
        assert_refused(SMALL, &[change], change.split_once('=').unwrap().0, words);
    }
}

#[test]
fn broken_json_is_refused_with_its_line() {
    assert_refused(" \n", &[], "", "empty");
    assert_refused("[1]", &[], "", "expected a scenario, found a list");
    assert_refused(
        "{\n\"format\": 1,\n}",
        &[],
        "line 3, column 1",
        "not after the last",
    );
    assert_refused("{} {}", &[], "line 1, column 4", "trailing characters");
    assert_refused(
        "{\"board\": {\n\"nu\": 1, \"nu\": 2}}",
        &[],
        "line 2, column 13",
        "`nu` is given twice",
    );
}

#[test]
fn a_newer_format_is_refused_before_its_keys_are() {
    assert_refused(
        r#"{"new_key": 1, "format": 2}"#,
        &[],
        "format",
        "install a newer version",
    );
    assert_refused(
        &format!(r#"{{"format": 2, "scenario": {SMALL}}}"#),
        &[],
        "format",
        "has format 2",
    );
    assert_keys_refused(&[("format=null", "missing"), ("format=0", "out of range")]);
}

#[test]
fn an_unknown_key_or_name_gets_a_suggestion() {
    assert_keys_refused(&[
        ("dampng={}", "did you mean `damping`?"),
        ("board.lenght_mm=40", "did you mean `length_mm`?"),
        ("board.presets=jesd22-b111", "did you mean `preset`?"),
        ("board.preset=b111", "`jesd22-b111`, `jesd22-b111a`"),
        ("fixture.preset=4screw", "did you mean `4-screw`?"),
        ("fixture.support=leg", "did you mean `legs`?"),
        ("materials.sac105.e_gpa=45", "did you mean `e_mpa`?"),
        ("materials.fr4.g12=45", "did you mean `g12_mpa`?"),
        ("components.0.package=csp16", "did you mean `csp-16`?"),
        ("packages.csp-16.solder=sac-305", "did you mean `sac305`?"),
        (
            "board.plies.0.filler=vacuum",
            "neither built in nor defined",
        ),
        ("drop.pulse.condition=Z", "use one of `A`, `B`"),
    ]);
    assert_refused(
        SMALL,
        &["drop.pulse.file=a.csv", "drop.pulse.chanel=2"],
        "drop.pulse.chanel",
        "`channel`?",
    );
    assert_refused(
        SMALL,
        &[r#"drop.pulse={"fle": "a.csv"}"#],
        "drop.pulse.fle",
        "`file`?",
    );
    assert_refused(
        SMALL,
        &["materials.SAC105.preset=sac305"],
        "packages.csp-16.solder",
        "`SAC105`?",
    );
}

#[test]
fn a_value_of_the_wrong_kind_or_size_is_refused() {
    assert_keys_refused(&[
        ("board.length_mm=\"40\"", "without quotes"),
        ("board.length_mm=601", "from 5 to 600"),
        ("board.width_mm=null", "or name a `preset`"),
        ("board.plies=[]", "at least 1"),
        ("board.plies.0.thickness_mm=35", "35 µm is 0.035"),
        ("components=7", "a list in [ ] or an object in { }"),
        ("damping.ratio=2", "2 % is 0.02"),
        ("drop.duration_ms=101", "to 100"),
        ("drop.pulse=B", "a `condition`"),
        ("fixture.screws_mm.0=[1,2,3]", "exactly 2"),
        ("mesh.ball_refinement=1.5", "whole number"),
        ("packages.csp-16.body_mm.1=-4", "out of range"),
        ("solver.mass_scaling=yes", "true or false"),
    ]);
    assert_refused(
        SMALL,
        &["components.3.x_mm=1"],
        "option `set` components.3.x_mm",
        "`U1`, `U2`, `U3`",
    );
    assert_refused(SMALL, &["name.x=1"], "option `set` name.x", "has no keys");
}

#[test]
fn an_impossible_material_is_refused() {
    assert_keys_refused(&[
        ("materials.sac105.nu=0.5", "out of range"),
        ("materials.sac105.e_mpa=-1", "out of range"),
        ("materials.sac105.density_kg_m3=7.3", "water has 1000"),
        (
            "materials.sac105.tangent_mpa=45000",
            "not below Young's modulus",
        ),
        ("materials.sac105.yield_mpa=null", "need a yield stress"),
        ("materials.fr4.nu12=1", "no stable material"),
        (
            "materials.fr4.e_mpa=17000",
            "cannot be combined with `e1_mpa`",
        ),
        ("packages.csp-16.body_material=fr4", "orthotropic"),
    ]);
    assert_refused(
        SMALL,
        &["materials.sac105.e_mpa=45"],
        "materials.sac105.yield_mpa",
        "1 GPa is 1000",
    );
}

#[test]
fn an_impossible_package_is_refused() {
    assert_keys_refused(&[
        ("packages.csp-16.ball_diameter_mm=0.8", "overlap"),
        ("packages.csp-16.pad_diameter_mm=0.5", "wider than its ball"),
        (
            "packages.csp-16.package_pad_diameter_mm=0.5",
            "wider than its ball",
        ),
        ("packages.csp-16.height_mm=0.3", "no room for a body"),
        (
            "packages.csp-16.body_mm=[4,2.7]",
            "the pads span 2.75 × 2.75 mm",
        ),
        (
            r#"packages.csp-16.balls.missing=["A1","E1"]"#,
            "no ball `E1`; its rows are A to D",
        ),
        (r#"packages.csp-16.balls.missing_rows=["I"]"#, "no row `I`"),
        ("packages.csp-16.balls.missing_columns=[0]", "no column 0"),
    ]);
    let none = "packages.csp-16.balls.missing_columns=[1,2,3,4]";
    assert_refused(
        SMALL,
        &[none],
        "packages.csp-16.balls",
        "every ball is missing",
    );
}

#[test]
fn what_is_off_the_board_is_refused() {
    assert_refused(
        SMALL,
        &["components.U3.x_mm=38.1"],
        "components.U3",
        "not wholly on the board of 40 × 30 mm",
    );
    assert_refused(
        SMALL,
        &["components.U3.x_mm=38", "components.U3.angle_deg=45"],
        "components.U3",
        "on the board",
    );
    assert_refused(
        SMALL,
        &["probes.0.y_mm=-0.1"],
        "probes.centre",
        "on the board",
    );
    assert_refused(
        REFERENCE,
        &["damping.cables.0.x_mm=4"],
        "damping.cables.0",
        "on the board",
    );
    assert_refused(
        SMALL,
        &["fixture.screws_mm.0=[-1, 3]"],
        "fixture.screws_mm.0",
        "on the board",
    );
    assert_refused(
        REFERENCE,
        &["board.preset=jesd22-b111a"],
        "fixture.screws_mm.0",
        "give `screws_mm`",
    );
    load(SMALL, &["components.U3.x_mm=38", "probes.0.y_mm=0"]);
}

#[test]
fn parts_may_touch_or_face_each_other_but_not_overlap() {
    assert_refused(
        SMALL,
        &["components.U1.x_mm=16.1"],
        "components.U2",
        "overlaps that of `U1`",
    );
    assert_refused(
        SMALL,
        &["components.U1.x_mm=15.3", "components.U1.angle_deg=45"],
        "components.U2",
        "overlaps",
    );
    load(SMALL, &["components.U1.x_mm=16"]);
    load(SMALL, &["components.U1.x_mm=20", "components.U1.side=top"]);
    // Their bounding boxes overlap, but the turned body's edge clears the other's corner.
    load(
        SMALL,
        &[
            "components.U1.x_mm=16.5",
            "components.U1.y_mm=11.5",
            "components.U1.angle_deg=45",
        ],
    );
}

#[test]
fn clamps_keep_clear_of_parts_and_of_each_other() {
    assert_refused(
        SMALL,
        &["fixture.screws_mm.0=[11,11.6]"],
        "components.U1",
        "overlaps the clamp",
    );
    load(SMALL, &["fixture.screws_mm.0=[7.9,11.9]"]);
    assert_refused(
        SMALL,
        &["fixture.screws_mm.1=[6,3]"],
        "fixture.screws_mm.1",
        "the clamp at (6, 3) meets",
    );
    assert_refused(
        REFERENCE,
        &["fixture.screws_mm.1=[25,3]"],
        "fixture.screws_mm.1",
        "the leg at (25, 3) meets",
    );
    assert_refused(
        REFERENCE,
        &["fixture.leg.diameter_mm=3"],
        "fixture.clamp_diameter_mm",
        "wider than its leg",
    );
}

#[test]
fn names_are_visible_and_distinct() {
    assert_keys_refused(&[
        ("components.2.name=u1", "used twice"),
        ("components.0.name= ", "blank"),
        ("probes.0.name=\"a\\nb\"", "control character"),
        ("name=\"a\\u001b\"", "control character"),
    ]);
    load(
        SMALL,
        &[
            "components.0.name==1+1",
            "components.1.name=</script>",
            "components.2.name=芯片",
        ],
    );
}

#[test]
fn an_impossible_load_is_refused() {
    let refused = |change: &str, at, words| assert_refused(SMALL, &[change], at, words);
    refused(
        r#"drop.pulse={"condition":"B","file":"a"}"#,
        "drop.pulse.file",
        "cannot be combined with `condition`",
    );
    refused(
        r#"drop.pulse={"shape":"triangle","peak_g":9}"#,
        "drop.pulse.duration_ms",
        "missing",
    );
    refused(
        r#"drop.pulse={"interval_ms":60,"samples_g":[0,1,0]}"#,
        "drop.pulse",
        "limit of 100 ms",
    );
    refused(
        r#"drop.pulse={"interval_ms":1,"samples_g":[0,0]}"#,
        "drop.pulse.samples_g",
        "zero",
    );
    refused("drop.pulse.file=", "drop.pulse.file", "empty");
    refused(
        r#"vibration={"psd_g2_hz":[[50,1],[20,1]],"duration_min":1}"#,
        "vibration.psd_g2_hz.1",
        "not sorted",
    );
    let cycle = json!({"low_c": 9, "high_c": 0, "ramp_up_min": 1, "ramp_down_min": 1, "dwell_low_min": 0,
        "dwell_high_min": 0});
    refused(
        &format!("thermal={cycle}"),
        "thermal.high_c",
        "not above `low_c`",
    );
}

#[test]
fn a_document_past_a_limit_is_refused() {
    assert_refused(
        &"[".repeat(100_000),
        &[],
        "line 1, column 17",
        "limit of 16 levels",
    );
    let error = parse(&format!("[{}0]", "0,".repeat(limits::VALUES)), &[]).unwrap_err();
    assert!(error.to_string().contains("limit of 1000000 values"));
    let entries: Vec<_> = (0..=limits::DEFINITIONS)
        .map(|index| format!(r#""m{index}":{{"preset":"fr4"}}"#))
        .collect();
    assert_keys_refused(&[(
        &format!("materials={{{}}}", entries.join(",")),
        "limit of 200",
    )]);
}

#[test]
fn a_model_past_a_limit_is_refused() {
    let dense = r#"packages.vfbga-90={"preset": "vfbga-90", "ball_diameter_mm": 0.08, "pad_diameter_mm": 0.06,
        "balls": {"columns": 90, "rows": 100, "pitch_mm": 0.1}}"#;
    assert_refused(
        REFERENCE,
        &[dense],
        "components",
        "130500 balls are past the limit",
    );
    let full = "packages.vfbga-90.balls.missing_columns=[]";
    assert_refused(
        REFERENCE,
        &[full, "mesh.ball_refinement=4"],
        "mesh.ball_refinement",
        "count as 129600",
    );
    assert_refused(
        REFERENCE,
        &["mesh.board_mm=0.1"],
        "mesh.board_mm",
        "at least 0.15 mm",
    );
    assert_refused(
        SMALL,
        &["board.plies.0.thickness_mm=0.01"],
        "board.plies",
        "add up to 0.010 mm",
    );
}
