//! Finding and reading scenarios, `init`, `schema` and `completions`.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tempfile::tempdir;

use crate::support::{json, refusal, solderlife};

const SMALL: &str = include_str!("../../fixtures/small-board.json");

fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}

/// The scenario as the program understands it.
#[track_caller]
fn resolved(source: &str) -> Value {
    json(&["init", "-", "--full", "--from", source])
}

#[test]
fn init_writes_the_reference_scenario_in_an_empty_folder_and_never_over_a_file() {
    let folder = tempdir().unwrap();
    let file = folder.path().join("scenario.json");
    solderlife()
        .current_dir(&folder)
        .arg("init")
        .assert()
        .success();
    assert_eq!(
        resolved(text(&file)),
        resolved("scenarios/vfbga90-6screw.json")
    );

    fs::write(&file, "mine").unwrap();
    assert!(refusal(&["init", text(&file)]).contains("this file exists"));
    assert_eq!(fs::read_to_string(&file).unwrap(), "mine");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn init_applies_changes_and_writes_nothing_if_one_is_wrong() {
    let folder = tempdir().unwrap();
    let file = folder.path().join("mine.json");
    let message = refusal(&["init", text(&file), "--set", "damping.ration=0.1"]);
    assert!(
        message.contains("damping.ration (changed by --set): unknown key"),
        "{message}"
    );
    assert!(refusal(&["init", text(&file), "--set", "damping.ratio"]).contains("KEY=VALUE"));
    assert!(refusal(&["init", text(&file.join("deeper.json"))]).contains("cannot write"));
    assert!(!file.exists());

    assert_eq!(
        json(&["init", text(&file), "--set", "damping.ratio=0.1"])["file"],
        text(&file)
    );
    assert_eq!(resolved(text(&file))["damping"]["ratio"], 0.1);
}

#[test]
fn every_file_in_scenarios_is_built_in() {
    let elsewhere = tempdir().unwrap();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scenarios")).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            continue;
        }
        let stem = path.file_stem().unwrap().to_str().unwrap();
        for name in [stem.to_owned(), format!("scenarios/{stem}.json")] {
            let run = solderlife()
                .current_dir(&elsewhere)
                .args(["init", "-", "--from", &name])
                .assert();
            run.success().stdout(fs::read_to_string(&path).unwrap());
        }
    }
}

#[test]
fn a_scenario_saved_another_way_is_the_same() {
    let folder = tempdir().unwrap();
    let plain = SMALL.replace("Small synthetic board", "Prüfling für 25 °C");
    let marked = format!("\u{feff}{plain}");
    let variants: [Vec<u8>; 8] = [
        plain.clone().into(),
        marked.clone().into(),
        plain.replace('\n', "\r\n").into(),
        plain.replace('\n', "\r").replace("  ", "\t").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        plain.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        // Windows-1252, which for these letters is their code point.
        plain.chars().map(|letter| letter as u8).collect(),
    ];
    let mut expected = resolved("fixtures/small-board.json");
    expected["name"] = "Prüfling für 25 °C".into();
    for (index, bytes) in variants.iter().enumerate() {
        let file = folder.path().join(format!("variant {index}.JSON"));
        fs::write(&file, bytes).unwrap();
        assert_eq!(resolved(text(&file)), expected, "variant {index}");
    }
}

#[test]
fn a_runs_folder_stands_for_its_scenario() {
    let folder = tempdir().unwrap();
    assert!(
        refusal(&["init", "-", "--from", text(folder.path())]).contains("holds no result.json")
    );
    fs::write(
        folder.path().join("result.json"),
        format!(r#"{{"format": 1, "scenario": {SMALL}}}"#),
    )
    .unwrap();
    assert_eq!(
        resolved(text(folder.path())),
        resolved("fixtures/small-board.json")
    );
}

#[test]
fn a_refusal_names_the_file_the_place_and_the_remedy() {
    let folder = tempdir().unwrap();
    let file = folder.path().join("bad.json");
    let cases = [
        (
            SMALL.replace("pitch_mm", "pitch"),
            "packages.csp-16.balls.pitch: unknown key",
        ),
        (
            SMALL.replace("\"x_mm\": 29", "\"x_mm\": 39"),
            "components.U3: the body at",
        ),
        (SMALL.replace("1.5", "1,5"), "line 24, column"),
        (
            "PK\u{3}\u{4}\0\0 an archive".into(),
            "this is not a text file",
        ),
    ];
    for (contents, place) in cases {
        fs::write(&file, contents).unwrap();
        let message = refusal(&["init", "-", "--from", text(&file)]);
        assert!(
            message.contains(&format!("bad.json: {place}")) && message.contains("help: "),
            "{message}"
        );
    }
    fs::File::create(&file)
        .unwrap()
        .set_len(32_000_001)
        .unwrap();
    assert!(refusal(&["init", "-", "--from", text(&file)]).contains("limit of 32 MB"));
    assert!(
        refusal(&["init", "-", "--from", "vfbga-90-6screw"])
            .contains("did you mean `vfbga90-6screw`?")
    );
}

#[test]
fn the_manual_names_every_key_and_choice_of_the_schema() {
    fn names(schema: &Value) -> Vec<String> {
        let inner: Vec<_> = match schema {
            Value::Object(keywords) => keywords.values().collect(),
            Value::Array(items) => items.iter().collect(),
            _ => return Vec::new(),
        };
        let keys = schema["properties"]
            .as_object()
            .into_iter()
            .flat_map(|keys| keys.keys().cloned());
        let choices = schema["enum"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str)
            .map(String::from);
        keys.chain(choices)
            .chain(inner.into_iter().flat_map(names))
            .collect()
    }
    let manual = include_str!("../../docs/scenario.md");
    let mut names = names(&json(&["schema"]));
    assert!(
        names.iter().any(|name| name == "pitch_mm") && names.iter().any(|name| name == "sac305")
    );
    let quoted: Vec<_> = manual.split(['`', '.']).collect();
    names.retain(|name| !quoted.contains(&name.as_str()));
    assert_eq!(names, [""; 0]);
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let run = solderlife().args(["completions", shell]).assert().success();
        let script = String::from_utf8_lossy(&run.get_output().stdout).into_owned();
        assert!(
            script.contains("schema") && script.contains("full"),
            "{shell}"
        );
    }
}
