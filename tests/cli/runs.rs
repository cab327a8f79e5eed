//! What is done with finished runs: calibrating, scoring, evaluating again and comparing; and
//! faults in writing them.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::lives::saved;
use crate::support::{assert_close, json, refusal, solderlife};

const BOARD: &str = "fixtures/small-board.json";

struct Run {
    folder: String,
    result: Value,
}

impl Run {
    fn of(lab: &TempDir, name: &str, flags: &[&str]) -> Self {
        let folder = lab.path().join(name).display().to_string();
        let result = json(&[&["drop", BOARD, "--out", &folder], flags].concat());
        Self { folder, result }
    }

    fn gentler(lab: &TempDir) -> Self {
        Self::of(lab, "gentler", &["--set", "drop.pulse.condition=G"])
    }

    fn loads(&self, criterion: &str) -> Vec<f64> {
        let components = self.result["components"].as_array().unwrap();
        components
            .iter()
            .map(|component| component["criteria"][criterion].as_f64().unwrap())
            .collect()
    }

    /// A file of synthetic lives that follow N63 = 500 / load^1.5 exactly.
    fn lives_on_the_law(&self, criterion: &str) -> String {
        let rows = (1..)
            .zip(self.loads(criterion))
            .map(|(number, load)| format!("u{number},{:e}\n", 500.0 / load.powf(1.5)));
        let file = format!("{}-{criterion}.csv", self.folder);
        fs::write(
            &file,
            format!("component,n63\n{}", rows.collect::<String>()),
        )
        .unwrap();
        file
    }
}

/// Every entry of a folder, hidden ones too.
fn contents(folder: &str) -> BTreeMap<String, Vec<u8>> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .map(|path| {
            (
                path.display().to_string(),
                fs::read(&path).unwrap_or_default(),
            )
        })
        .collect()
}

#[test]
fn lives_made_from_a_law_give_it_back_on_any_criterion() {
    let lab = tempfile::tempdir().unwrap();
    // Moving one component leaves no two with the same load.
    let hard = Run::of(&lab, "hard", &["--set", "components.0.x_mm=14"]);
    let soft = Run::gentler(&lab);
    for criterion in ["send", "plastic_strain"] {
        let first = hard.lives_on_the_law(criterion);
        let second = soft.lives_on_the_law(criterion);
        let pairs = [
            "--run",
            &hard.folder,
            "--lives",
            &first,
            "--run",
            &soft.folder,
            "--lives",
            &second,
        ];
        let fit = json(&[&["calibrate", "--criterion", criterion][..], &pairs].concat());
        assert_close(&fit["c1"], 500.0, 1e-9);
        assert_close(&fit["c2"], 1.5, 1e-9);
        assert_eq!(
            json(&["score", "--run", &hard.folder, "--lives", &first])["err"][criterion],
            0.0
        );
    }
}

#[test]
fn evaluating_a_run_again_equals_solving_it_with_that_calibration() {
    let lab = tempfile::tempdir().unwrap();
    let first = Run::of(&lab, "first", &[]);
    let file = lab.path().join("lab.json").display().to_string();
    let fit = json(&[
        "calibrate",
        "--run",
        &first.folder,
        "--lives",
        "fixtures/lives/small-board.csv",
        "--out",
        &file,
    ]);
    assert_eq!(fit["method"], "likelihood");

    let solved = Run::of(&lab, "solved", &["--calibration", &file]).result;
    let evaluated = json(&[
        "evaluate",
        &first.folder,
        "--calibration",
        &file,
        "--out",
        &first.folder,
    ]);
    for field in ["components", "warnings", "calibration"] {
        assert_eq!(evaluated[field], solved[field]);
    }
    let (life, beta) = (&evaluated["components"][1], fit["beta"].as_f64().unwrap());
    assert_close(
        &life["n63"],
        fit["points"][1]["predicted_n63"].as_f64().unwrap(),
        1e-12,
    );
    assert_close(
        &life["b1"],
        life["n63"].as_f64().unwrap() * (-0.99_f64.ln()).powf(beta.recip()),
        1e-12,
    );
    assert_eq!(evaluated["warnings"], evaluated["solver_warnings"]);

    let elsewhere = Run::of(
        &lab,
        "elsewhere",
        &[
            "--calibration",
            &file,
            "--set",
            "packages.csp-16.solder=sac305",
        ],
    );
    assert!(
        elsewhere.result["warnings"]
            .to_string()
            .contains("the solder (sac305 against sac105)")
    );
}

#[test]
fn compared_lives_are_in_the_inverse_ratio_of_the_loads() {
    let lab = tempfile::tempdir().unwrap();
    let law = saved(&lab, "law.json", r#"{"format": 1, "c1": 100, "c2": 1}"#);
    let hard = Run::of(&lab, "hard", &["--calibration", &law]);
    let soft = Run::gentler(&lab);
    assert!(
        json(&["compare", &hard.folder, &soft.folder])["warnings"]
            .to_string()
            .contains("different calibrations")
    );

    let plot = lab.path().join("boards.png");
    let result = json(&[
        "compare",
        &hard.folder,
        &soft.folder,
        "--calibration",
        &law,
        "--plot",
        plot.to_str().unwrap(),
    ]);
    assert!(
        !result["warnings"]
            .to_string()
            .contains("different calibrations")
            && plot.exists()
    );
    let centre = result["components"]
        .as_array()
        .unwrap()
        .iter()
        .find(|one| one["name"] == "U2")
        .unwrap();
    assert_close(
        &centre["ratio"][1],
        hard.loads("send")[1] / soft.loads("send")[1],
        1e-12,
    );
    assert_eq!(
        [&result["runs"][0]["ratio"], &result["runs"][1]["label"]],
        [&json!(1.0), &json!("gentler")]
    );
}

#[test]
fn runs_and_lives_that_do_not_belong_together_are_refused() {
    let lab = tempfile::tempdir().unwrap();
    let run = Run::of(&lab, "run", &[]).folder;
    let other_board = "fixtures/kraemer-2009/vfbga60-6screw.csv";
    assert!(
        refusal(&["calibrate", "--run", &run, "--lives", other_board])
            .contains("no component \"U7\"")
    );
    assert!(refusal(&["calibrate", "--run", &run]).contains("follow each --run with its --lives"));
    assert!(refusal(&["compare", &run, "fixtures"]).contains("no result.json"));
    saved(&lab, "result.json", r#"{"format": 2}"#);
    assert!(refusal(&["evaluate", lab.path().to_str().unwrap()]).contains("update solderlife"));
}

#[test]
fn extras_outlive_a_new_evaluation_but_not_a_new_run() {
    let lab = tempfile::tempdir().unwrap();
    let run = Run::of(&lab, "run", &["--gif", "--vtk"]).folder;
    let extras = || ["drop.gif", "drop.pvd", "vtk"].map(|name| Path::new(&run).join(name).exists());
    json(&["evaluate", &run, "--out", &run]);
    assert_eq!(extras(), [true; 3]);
    Run::of(&lab, "run", &[]);
    assert_eq!(extras(), [false; 3]);
}

#[test]
fn runs_without_out_never_replace_each_other() {
    let lab = tempfile::tempdir().unwrap();
    let board = Path::new(env!("CARGO_MANIFEST_DIR")).join(BOARD);
    for folder in ["small-board", "small-board-2"] {
        solderlife()
            .current_dir(&lab)
            .arg("drop")
            .arg(&board)
            .assert()
            .success();
        assert!(
            lab.path()
                .join("solderlife-results")
                .join(folder)
                .join("report.html")
                .exists()
        );
    }
}

#[cfg(unix)]
mod faults {
    use std::process::{Command, Stdio};

    use super::*;

    const PROGRAM: &str = env!("CARGO_BIN_EXE_solderlife");

    /// A limit on the size of files stops the program part of the way through writing: by an
    /// error as on a full disk or, unless it sees the limit or ignores the signal, by killing it.
    fn evaluate_with_small_files(run: &str, out: &str, trap: &str) -> std::process::Output {
        let script = format!("{trap} ulimit -c 0; ulimit -f 40; exec \"$@\"");
        Command::new("sh")
            .args(["-c", &script, "sh", PROGRAM, "evaluate", run, "--out", out])
            .output()
            .unwrap()
    }

    #[test]
    fn a_full_disk_keeps_the_earlier_run_and_still_prints_the_lives() {
        let lab = tempfile::tempdir().unwrap();
        let run = Run::of(&lab, "run", &[]).folder;
        let before = contents(&run);
        let output = evaluate_with_small_files(&run, &run, "trap '' XFSZ;");
        assert_eq!(output.status.code(), Some(1));
        assert!(
            String::from_utf8_lossy(&output.stdout).contains("fails first")
                && contents(&run) == before
        );
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_limit_on_file_size_is_named_and_leaves_no_unfinished_folder() {
        let lab = tempfile::tempdir().unwrap();
        let run = Run::of(&lab, "run", &[]).folder;
        let entries = || std::fs::read_dir(lab.path()).unwrap().count();
        let before = entries();
        let output = evaluate_with_small_files(&run, &format!("{run}-again"), "");
        assert!(String::from_utf8_lossy(&output.stderr).contains("limit on file size"));
        assert_eq!((output.status.code(), entries()), (Some(1), before));
    }

    #[test]
    fn a_run_killed_while_writing_leaves_nothing_that_passes_for_a_result() {
        let lab = tempfile::tempdir().unwrap();
        let run = Run::of(&lab, "run", &[]).folder;
        let fresh = lab.path().join("fresh");
        let before = contents(&run);
        for out in [&run, fresh.to_str().unwrap()] {
            assert!(!evaluate_with_small_files(&run, out, "").status.success());
        }
        let after = contents(&run);
        assert!(before.iter().all(|(path, bytes)| after[path] == *bytes) && !fresh.exists());
    }

    #[test]
    fn an_interrupted_run_ends_with_130_and_changes_nothing() {
        let lab = tempfile::tempdir().unwrap();
        let run = Run::of(&lab, "run", &[]).folder;
        let before = contents(&run);
        let mut command = Command::new(PROGRAM);
        let mut child = command
            .args(["drop", "vfbga90-6screw", "--out", &run])
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        // Long enough for the program to start, and far shorter than this solve.
        std::thread::sleep(std::time::Duration::from_secs(1));
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert!(contents(&run) == before);
    }

    #[test]
    fn an_interrupted_fit_keeps_its_best_values_so_far() {
        let lab = tempfile::tempdir().unwrap();
        let [out, fitted] =
            ["fit", "fitted.json"].map(|name| lab.path().join(name).display().to_string());
        let mut command = Command::new(PROGRAM);
        command.args([
            "fit",
            "vfbga90-6screw",
            "--lives",
            "fixtures/kraemer-2009/vfbga90-6screw.csv",
        ]);
        command.args([
            "--free",
            "damping.ratio=0.005..0.1",
            "--out",
            &out,
            "--save",
            &fitted,
        ]);
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        // The linear model has answered by then, and no drop has ended.
        std::thread::sleep(std::time::Duration::from_secs(2));
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(130));
        let scenario: Value = serde_json::from_slice(&fs::read(&fitted).unwrap()).unwrap();
        assert_eq!(scenario["fit"]["finished"], false);
        assert_eq!(
            scenario["fit"]["keys"][0]["value"],
            scenario["damping"]["ratio"]
        );
    }
}
