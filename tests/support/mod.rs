//! Runs the program as a user would.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use serde_json::Value;

/// The program, started in the project's root.
pub fn solderlife() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_solderlife"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// The `--json` result of a command that must succeed.
#[track_caller]
pub fn json(arguments: &[&str]) -> Value {
    let run = solderlife()
        .args(arguments)
        .arg("--json")
        .assert()
        .success();
    serde_json::from_slice(&run.get_output().stdout).expect("standard output holds JSON alone")
}

/// The same for a command that writes a folder, which is thrown away.
#[track_caller]
pub fn json_only(arguments: &[&str]) -> Value {
    let folder = tempfile::tempdir().unwrap();
    json(&[arguments, &["--out", folder.path().to_str().unwrap()]].concat())
}

/// The result of a command on a scenario with these `--set` values.
#[track_caller]
pub fn with_changes(command: &str, scenario: &str, changes: &[&str]) -> Value {
    let changes = changes.iter().flat_map(|change| ["--set", change]);
    json_only(
        &[command, scenario]
            .into_iter()
            .chain(changes)
            .collect::<Vec<_>>(),
    )
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is not a number"))
}

/// The message of a command that must refuse its input with status 2.
#[track_caller]
pub fn refusal(arguments: &[&str]) -> String {
    let run = solderlife().args(arguments).assert().code(2).stdout("");
    String::from_utf8_lossy(&run.get_output().stderr).into_owned()
}

/// `tolerance` is a fraction of `expected`.
#[track_caller]
pub fn assert_close(actual: &Value, expected: f64, tolerance: f64) {
    let actual = number(actual);
    assert!(
        (actual - expected).abs() <= tolerance * expected.abs(),
        "{actual} is not {expected} within {tolerance}"
    );
}

/// A column of a run's `history.csv`.
#[track_caller]
pub fn history(run: &Path, column: &str) -> Vec<f64> {
    let mut table = csv::Reader::from_path(run.join("history.csv")).unwrap();
    let index = table
        .headers()
        .unwrap()
        .iter()
        .position(|name| name == column)
        .expect("the history has the column");
    table
        .records()
        .map(|record| record.unwrap()[index].parse().unwrap())
        .collect()
}

#[allow(dead_code, reason = "only one of the test programs copies")]
pub fn copy_folder(from: &Path, to: &Path) {
    copy_if(from, to, &|_| true);
}

/// Copies a file, or a folder with those of its files that are wanted.
pub fn copy_if(from: &Path, to: &Path, is_wanted: &dyn Fn(&Path) -> bool) {
    if from.is_dir() {
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            copy_if(&entry.path(), &to.join(entry.file_name()), is_wanted);
        }
    } else if is_wanted(from) {
        fs::create_dir_all(to.parent().unwrap()).unwrap();
        fs::copy(from, to).unwrap();
    }
}
