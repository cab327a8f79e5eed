//! `study` on this machine. The analytic thermal method keeps its cases short.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::lives::saved;
use crate::support::{assert_close, json, json_only, number, refusal, with_changes};

const SMALL: &str = "fixtures/thermal-package.json";
pub const THICKNESS: &str = "board.plies.0.thickness_mm";

pub struct Lab(pub TempDir);

impl Lab {
    /// A study of the small package, with these keys added.
    pub fn new(keys: Value) -> Self {
        let lab = Self(tempfile::tempdir().unwrap());
        fs::copy(SMALL, lab.path("board.json")).unwrap();
        let mut study = json!({"format": 1, "scenario": "board.json", "analysis": "thermal", "set": {"thermal.method": "analytic"}});
        study
            .as_object_mut()
            .unwrap()
            .extend(keys.as_object().unwrap().clone());
        saved(&lab.0, "study.json", study.to_string());
        lab
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    fn run(&self, flags: &[&str]) -> Value {
        json(
            &[
                &[
                    "study",
                    &self.path("study.json"),
                    "--out",
                    &self.path("out"),
                ],
                flags,
            ]
            .concat(),
        )
    }

    pub fn stored_cases(&self) -> usize {
        let files = fs::read_dir(self.path("out/cases"))
            .into_iter()
            .flatten()
            .flatten();
        files
            .filter(|file| file.path().extension().is_some_and(|kind| kind == "json"))
            .count()
    }
}

#[test]
fn each_case_is_the_single_run_and_the_optimum_is_confirmed() {
    let lab = Lab::new(json!({"vary": [
        {"key": THICKNESS, "label": "board", "from": 0.8, "to": 1.6},
        {"key": "packages.csp-16.ball_volume_mm3", "label": "volume", "from": 0.045, "to": 0.055}
    ]}));
    let result = lab.run(&[]);
    let single = with_changes(
        "thermal",
        SMALL,
        &["thermal.method=analytic", &format!("{THICKNESS}=1.2")],
    );
    assert_eq!(
        result["cases"][4]["life"],
        single["components"][0]["life_cycles"]
    );
    let best = &result["optimum"];
    assert_eq!(best["at"], json!({"board": 0.8, "volume": 0.055}));
    assert_eq!(best["life"], result["spread"]["greatest"]);
    assert_close(&best["predicted"], number(&best["life"]), 0.02);
    assert!(number(&result["surface"]["cross_validated_error"]) < 0.02);

    let fit = json(&[
        "regress",
        &lab.path("out"),
        "--response",
        "life_cycles",
        "--log",
        "all",
    ]);
    let volume = result["sensitivities"]
        .as_array()
        .unwrap()
        .iter()
        .find(|effect| effect["name"] == "volume")
        .unwrap();
    assert_close(
        &volume["elasticity"],
        number(&fit["coefficients"]["volume"]),
        0.02,
    );
}

#[test]
fn counts_are_rounded_an_idle_key_is_told_of_and_a_dry_run_changes_nothing() {
    let lab = Lab::new(json!({"vary": [
        {"key": "packages.csp-16.balls.columns", "from": 2, "to": 4, "levels": 4, "whole": true},
        {"key": "drop.duration_ms", "values": [1, 2]},
        {"key": THICKNESS, "values": [1.2]}
    ]}));
    let result = lab.run(&["--set", "thermal.condition=J"]);
    assert_eq!(
        [0, 2, 4, 6].map(|case| &result["cases"][case]["values"][0]),
        [2, 3, 3, 4]
    );
    assert_eq!(result["study"]["set"]["thermal.condition"], "J");
    assert!(
        result["warnings"]
            .to_string()
            .contains("drop.duration_ms has no effect"),
        "{}",
        result["warnings"]
    );
    assert_eq!(result["optimum"]["status"], "done");
    let table = fs::read(lab.path("out/cases.csv")).unwrap();
    assert_eq!(lab.run(&["--dry-run"])["cases"][0]["status"], "waiting");
    assert_eq!(fs::read(lab.path("out/cases.csv")).unwrap(), table);
}

#[test]
fn a_killed_study_resumes_without_repeating_or_losing_a_case() {
    let keys = json!({"design": "monte-carlo", "samples": 16, "vary": [{"key": THICKNESS, "tolerance": 0.1}]});
    let whole = Lab::new(keys.clone());
    let lab = Lab::new(keys);
    let mut program = Command::new(env!("CARGO_BIN_EXE_solderlife"));
    program.args([
        "study",
        &lab.path("study.json"),
        "--threads",
        "1",
        "--out",
        &lab.path("out"),
    ]);
    let mut child = program.stdout(Stdio::null()).spawn().unwrap();
    while lab.stored_cases() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let kept = lab.stored_cases();
    let resumed = lab.run(&[]);
    assert!(kept >= 2);
    assert_eq!(
        [&resumed["cases_reused"], &resumed["cases_run"]],
        [kept, 16 - kept]
    );
    whole.run(&[]);
    assert_eq!(
        fs::read(lab.path("out/cases.csv")).unwrap(),
        fs::read(whole.path("out/cases.csv")).unwrap()
    );
}

#[test]
fn a_changed_input_is_noticed_and_a_failed_case_stops_no_other() {
    let lab = Lab::new(json!({"vary": [{"key": "thermal", "values": [
        {"low_c": 0, "high_c": 100, "method": "analytic"}, {"low_c": 0, "high_c": 200}, {"low_c": 0, "high_c": -5}
    ]}]}));
    let before = lab.run(&[]);
    assert_eq!(
        [0, 1, 2].map(|case| before["cases"][case]["status"].as_str().unwrap()),
        ["done", "failed", "failed"]
    );
    assert!(
        fs::read_to_string(lab.path("out/cases.csv"))
            .unwrap()
            .contains("melting point")
    );
    saved(
        &lab.0,
        "board.json",
        fs::read_to_string(SMALL)
            .unwrap()
            .replace("[3, 3] }", "[2, 2] }"),
    );
    let after = lab.run(&[]);
    assert!(
        after["warnings"]
            .to_string()
            .contains("the inputs have changed")
    );
    assert!(number(&after["cases"][0]["life"]) > number(&before["cases"][0]["life"]));
}

#[test]
fn a_folder_of_traces_is_a_study() {
    let lab = Lab::new(json!({
        "analysis": "drop",
        "scenario": std::path::absolute("fixtures/small-board.json").unwrap(),
        "set": {"drop.joints": "fast"},
        "vary": [{"key": "drop.pulse.file", "folder": "traces"}]
    }));
    fs::create_dir(lab.path("traces")).unwrap();
    fs::copy("fixtures/traces/sled.csv", lab.path("traces/a sled.csv")).unwrap();
    saved(&lab.0, "traces/notes.txt", "no trace");
    let cases = lab.run(&[])["cases"].take();
    let single = [
        "drop.joints=fast",
        "drop.pulse.file=fixtures/traces/sled.csv",
    ];
    let parts = with_changes("drop", "fixtures/small-board.json", &single)["components"].take();
    assert_eq!(
        cases[0]["life"],
        parts
            .as_array()
            .unwrap()
            .iter()
            .find(|part| part["rank"] == 1)
            .unwrap()["n63"]
    );
    assert_eq!(cases[1]["status"], "failed");
}

#[cfg(target_os = "linux")]
#[test]
fn a_folders_files_are_opened_even_if_their_names_are_not_utf_8() {
    use std::os::unix::ffi::OsStrExt;

    let lab = Lab::new(
        json!({"vary": [{"key": "thermal", "values": [{"method": "analytic"}]}, {"key": "thermal.file", "folder": "logs"}]}),
    );
    fs::create_dir(lab.path("logs")).unwrap();
    for name in [b"pr\xFCfung.csv", b"pr\xF6fung.csv"] {
        let file = lab
            .0
            .path()
            .join("logs")
            .join(std::ffi::OsStr::from_bytes(name));
        fs::copy("fixtures/logs/chamber.csv", file).unwrap();
    }
    let cases = lab.run(&[])["cases"].take();
    assert_eq!([0, 1].map(|case| &cases[case]["status"]), ["done"; 2]);
    assert_eq!(cases[1]["values"][1], "logs/pr%FCfung.csv");
}

#[test]
fn cases_that_never_fail_are_the_longest_lived_and_leave_no_optimum() {
    let lab = Lab::new(json!({
        "analysis": "drop",
        "scenario": std::path::absolute("fixtures/small-board.json").unwrap(),
        "set": {"drop.joints": "fast", "drop.duration_ms": 0.4},
        "vary": [{"key": THICKNESS, "label": "t", "values": [0.6, 0.7, 0.8, 0.9, 1.0, 2.8, 3.2]}]
    }));
    let result = lab.run(&[]);
    assert_eq!(result["never_failing"], json!([6, 7]));
    assert!(result["surface"].is_object() && result["optimum"].is_null());
    let median = number(&result["spread"]["median"]);
    let is_shorter = |case: &usize| number(&result["cases"][case]["life"]) < median;
    assert_eq!((0..5).filter(is_shorter).count(), 3);
    assert!(result["spread"]["greatest"].is_null());
    assert!(result["warnings"].to_string().contains("the 5 of 7 cases"));
    let page = fs::read_to_string(lab.path("out/report.html")).unwrap();
    assert!(page.contains("Life is longest with t = 2.8; t = 3.2, where no failure is predicted"));
    let fit = json(&["regress", &lab.path("out"), "--response", "n63"]);
    assert!(fit["warnings"].to_string().contains("2 that never fail"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_lack_of_memory_is_named_and_not_stored() {
    let large = json!({
        "packages.csp-16.body_mm": [20, 20],
        "packages.csp-16.balls.columns": 24,
        "packages.csp-16.balls.rows": 24
    });
    let lab =
        Lab::new(json!({"set": large, "vary": [{"key": "thermal.condition", "values": ["J"]}]}));
    // One thread and one heap, so that the room left does not depend on the machine's cores.
    let script = "ulimit -v 400000; RAYON_NUM_THREADS=1 MALLOC_ARENA_MAX=1 exec \"$@\"";
    let output = Command::new("sh")
        .args([
            "-c",
            script,
            "sh",
            env!("CARGO_BIN_EXE_solderlife"),
            "study",
        ])
        .args([&lab.path("study.json"), "--out", &lab.path("out")])
        .output()
        .unwrap();
    let notes = String::from_utf8_lossy(&output.stderr);
    assert!(
        notes.contains("out of memory") && notes.contains("raise the limit"),
        "{notes}"
    );
    assert_eq!((output.status.code(), lab.stored_cases()), (Some(1), 0));
}

#[test]
fn a_failure_that_an_earlier_release_stored_is_tried_again() {
    let lab = Lab::new(json!({"vary": [{"key": THICKNESS, "values": [1]}]}));
    let id = lab.run(&[])["cases"][0]["id"].take();
    let old = json!({"format": 1, "components": [], "warnings": [], "failure": "no equilibrium"});
    saved(
        &lab.0,
        &format!("out/cases/{}.json", id.as_str().unwrap()),
        old.to_string(),
    );
    let again = lab.run(&[]);
    assert!(again["cases"][0]["status"] == "done" && again["cases_run"] == 1);
}

#[test]
fn a_dry_run_writes_nothing() {
    let lab = Lab::new(json!({"vary": [{"key": THICKNESS, "values": [1]}]}));
    lab.run(&["--dry-run"]);
    assert!(!fs::exists(lab.path("out")).unwrap());
    lab.run(&[]);
    fs::remove_file(lab.path("out/cases/.lock")).unwrap();
    let changed = || {
        ["out", "out/cases"].map(|name| fs::metadata(lab.path(name)).unwrap().modified().unwrap())
    };
    let before = changed();
    assert_eq!(lab.run(&["--dry-run"])["cases_reused"], 1);
    assert_eq!(changed(), before);
}

#[test]
fn every_case_of_the_shipped_studies_can_be_planned() {
    for (name, count) in [
        ("screws", 10),
        ("ball-shape", 9),
        ("mould-compound", 9),
        ("underfill", 7),
    ] {
        let cases = json_only(&["study", name, "--dry-run"])["cases"].take();
        let waiting = cases
            .as_array()
            .unwrap()
            .iter()
            .filter(|case| case["status"] == "waiting");
        let distinct: std::collections::HashSet<_> = waiting.map(|case| &case["id"]).collect();
        assert_eq!(distinct.len(), count, "{name}");
    }
}

#[test]
fn a_bad_study_is_refused_before_any_case_runs() {
    let range =
        |key: &str, levels: usize| json!({"key": key, "from": 1, "to": 2, "levels": levels});
    for (keys, message) in [
        (
            json!({"vary": [range("board.plies.0.thicknes_mm", 2)]}),
            "thickness_mm",
        ),
        (
            json!({"vary": [range(THICKNESS, 200), range("board.stiffness_scale", 200)]}),
            "past the limit",
        ),
        (
            json!({"vary": [range(THICKNESS, 2), range(THICKNESS, 2)]}),
            "varied twice",
        ),
        (
            json!({"vary": [range(THICKNESS, 2)], "design": "monte-carlo"}),
            "samples",
        ),
        (
            json!({"vary": [range(THICKNESS, 2)], "component": "U9"}),
            "U1",
        ),
        (
            json!({"vary": [{"key": THICKNESS, "label": "Case", "values": [1]}]}),
            "cannot head a column",
        ),
        (
            json!({"vary": [{"key": THICKNESS}]}),
            "one kind of variation",
        ),
        (
            json!({"vary": [range(THICKNESS, 2)], "format": 2}),
            "format",
        ),
    ] {
        let lab = Lab::new(keys);
        let error = refusal(&["study", &lab.path("study.json"), "--out", &lab.path("out")]);
        assert!(
            error.contains(message) && error.contains("study.json"),
            "{error}"
        );
        assert_eq!(lab.stored_cases(), 0);
    }
}
