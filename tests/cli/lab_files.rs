//! Files as labs keep them, each with its right result in `fixtures/lab-files/cases.json`.

use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use crate::support::{copy_folder, json, refusal, solderlife};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/lab-files");

#[derive(Deserialize)]
struct Case {
    args: Vec<String>,
    #[serde(flatten)]
    expected: Expected,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Expected {
    Value {
        field: String,
        value: f64,
        /// As a fraction of the value.
        tolerance: f64,
    },
    Refusal {
        refused_with: String,
    },
}

impl Case {
    /// What is wrong with its outcome, if anything.
    fn fault(&self, folder: &Path) -> Option<String> {
        let output = solderlife()
            .current_dir(folder)
            .args(&self.args)
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        let result: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        let (is_right, found) = match &self.expected {
            Expected::Value {
                field,
                value,
                tolerance,
            } => {
                let found = result.pointer(&format!("/{}", field.replace('.', "/")));
                let found = found.and_then(Value::as_f64);
                let is_close = found.is_some_and(|found| (found / value - 1.0).abs() <= *tolerance);
                (
                    is_close && result["read"][0]["columns"][0].is_object(),
                    found,
                )
            }
            Expected::Refusal { refused_with } => {
                // The word may be part of a file's name too.
                let files = self.args.iter().filter(|argument| argument.contains('.'));
                let cause = files.fold(message.to_string(), |text, file| text.replace(file, ""));
                (
                    output.status.code() == Some(2) && cause.contains(refused_with),
                    None,
                )
            }
        };
        (!is_right).then(|| format!("{}: {found:?} {message}", self.args.join(" ")))
    }
}

#[test]
fn each_file_gives_its_right_result_and_says_how_it_was_read() {
    let folder = tempfile::tempdir().unwrap();
    copy_folder(Path::new(FOLDER), folder.path());
    let cases = std::fs::read(folder.path().join("cases.json")).unwrap();
    let cases: Vec<Case> = serde_json::from_slice(&cases).unwrap();
    let faults: Vec<_> = cases
        .iter()
        .filter_map(|case| case.fault(folder.path()))
        .collect();
    assert!(cases.len() == 71 && faults.is_empty(), "{faults:#?}");
}

/// A result without the account of how its files were read.
pub fn without_account(mut result: serde_json::Value) -> serde_json::Value {
    assert!(result["read"].take().is_array());
    result
}

fn file(name: &str) -> String {
    format!("{FOLDER}/{name}")
}

#[test]
fn the_text_opens_with_the_sheet_the_columns_and_what_was_left_out() {
    let printed = |name: &str| {
        let run = solderlife()
            .args(["weibull", &file(name)])
            .assert()
            .success();
        let text = String::from_utf8_lossy(&run.get_output().stdout);
        text.lines().next().unwrap().to_owned()
    };
    let line = printed("lives-second-sheet.xlsx");
    assert!(
        line.contains(", sheet ") && line.contains("life from \""),
        "{line}"
    );
    let line = printed("footnote.csv");
    assert!(line.contains("lines left out: 15"), "{line}");
}

#[test]
fn a_flag_overrules_each_guess() {
    let gbk = file("lives-gbk.csv");
    assert_eq!(json(&["weibull", &gbk])["read"][0]["encoding"], "GBK");
    let message = refusal(&[
        "weibull",
        &gbk,
        "--life",
        "跌落次数",
        "--encoding",
        "windows-1252",
    ]);
    assert!(message.contains("there is no column"), "{message}");

    let message = refusal(&["weibull", &file("lives-second-sheet.xlsx"), "--sheet", "9"]);
    assert!(message.contains("--sheet one of"), "{message}");

    let rows =
        |flags: &[&str]| json(&[&["weibull", &gbk], flags].concat())["read"][0]["rows"].clone();
    assert_eq!(rows(&["--last-line", "7"]), 6);
}

#[test]
fn what_is_lost_from_a_record_earns_a_warning() {
    for (name, flags, words) in [
        (
            "scope-over-range.csv",
            &["--sensitivity", "1"][..],
            "clipping",
        ),
        ("cut-short.tdms", &[], "cut short"),
    ] {
        let result = json(&[&["pulse", &file(name)], flags].concat());
        assert!(
            result["warnings"].to_string().contains(words),
            "{}",
            result["warnings"]
        );
    }
}
