//! Holds this build to what each release offered: its flags, its result fields, and the files that
//! it stored.
//!
//! `tests/released/README.md` says how a release is frozen.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tempfile::TempDir;

use crate::support::{assert_close, copy_folder, number};

const PROGRAM: &str = env!("CARGO_BIN_EXE_solderlife");
/// Objects whose keys are a user's names, or a scenario's keys, and no fields of a result.
const NAMED_BY_THE_USER: [&str; 3] = ["scenario", "solders", "set"];

/// What scripts can depend on.
#[derive(Serialize, Deserialize)]
struct Interface {
    /// For each command.
    flags: BTreeMap<String, BTreeSet<String>>,
    /// For each line of `commands.txt`: the dotted paths in its JSON.
    fields: BTreeMap<String, BTreeSet<String>>,
    /// For each table that those commands write.
    columns: BTreeMap<String, BTreeSet<String>>,
}

/// A scratch folder with a copy of the inputs, in which one build of the program runs.
struct Bench {
    program: PathBuf,
    folder: TempDir,
}

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn releases() -> Vec<PathBuf> {
    let entries = fs::read_dir(project("tests/released"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let releases: Vec<_> = entries.filter(|path| path.is_dir()).collect();
    assert!(!releases.is_empty());
    releases
}

fn read<T: serde::de::DeserializeOwned>(file: &Path) -> T {
    serde_json::from_slice(&fs::read(file).unwrap()).unwrap()
}

impl Bench {
    fn new(program: impl Into<PathBuf>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for inputs in ["fixtures", "tests/released"] {
            copy_folder(&project(inputs), &folder.path().join(inputs));
        }
        Self {
            program: program.into(),
            folder,
        }
    }

    /// This build, with a release's stored files in the folder `old`.
    fn with_files_of(release: &Path) -> Self {
        let bench = Self::new(PROGRAM);
        copy_folder(&release.join("stored"), &bench.folder.path().join("old"));
        bench
    }

    #[track_caller]
    fn output(&self, line: &str) -> String {
        let run = Command::new(&self.program)
            .current_dir(&self.folder)
            .args(line.split_whitespace())
            .assert();
        String::from_utf8_lossy(
            &run.append_context("line", line.to_owned())
                .success()
                .get_output()
                .stdout,
        )
        .into_owned()
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.output(&format!("{line} --json"))).unwrap()
    }

    fn stored(&self, file: &str) -> Value {
        read(&self.folder.path().join("old").join(file))
    }

    fn interface(&self, release: &Path) -> Interface {
        let overview = self.output("--help");
        let listed = overview
            .lines()
            .skip_while(|line| *line != "Commands:")
            .skip(1);
        let commands = listed
            .map_while(|line| line.split_whitespace().next())
            .filter(|name| *name != "help");
        let flags = commands
            .map(|name| {
                (
                    name.to_owned(),
                    flags_in(&self.output(&format!("{name} --help"))),
                )
            })
            .collect();
        let lines = fs::read_to_string(release.join("commands.txt")).unwrap();
        let fields = lines
            .lines()
            .map(|line| (line.to_owned(), fields_in(&self.json(line), "")))
            .collect();
        Interface {
            flags,
            fields,
            columns: self.columns(),
        }
    }

    fn columns(&self) -> BTreeMap<String, BTreeSet<String>> {
        let mut columns = BTreeMap::new();
        for run in ["drop", "vibration", "thermal", "study"] {
            for entry in fs::read_dir(self.folder.path().join(run))
                .unwrap()
                .map(Result::unwrap)
            {
                if entry
                    .path()
                    .extension()
                    .is_some_and(|extension| extension == "csv")
                {
                    let mut table = csv::Reader::from_path(entry.path()).unwrap();
                    let headings = table.headers().unwrap().iter().map(String::from).collect();
                    columns.insert(format!("{run}/{}", entry.file_name().display()), headings);
                }
            }
        }
        columns
    }
}

fn flags_in(help: &str) -> BTreeSet<String> {
    let flag = |line: &str| {
        let first = line
            .trim_start()
            .trim_start_matches("-h, ")
            .split_whitespace()
            .next()?;
        first.starts_with("--").then(|| first.to_owned())
    };
    help.lines()
        .take_while(|line| !line.starts_with("Example"))
        .filter_map(flag)
        .collect()
}

fn fields_in(value: &Value, path: &str) -> BTreeSet<String> {
    let field = |(key, value): (&String, &Value)| {
        let path = format!("{path}.{key}");
        let within = if NAMED_BY_THE_USER.contains(&key.as_str()) {
            BTreeSet::new()
        } else {
            fields_in(value, &path)
        };
        within.into_iter().chain([path])
    };
    match value {
        Value::Object(object) => object.iter().flat_map(field).collect(),
        Value::Array(items) => items
            .iter()
            .flat_map(|item| fields_in(item, &format!("{path}[]")))
            .collect(),
        _ => BTreeSet::new(),
    }
}

/// Asserts that everything in `old` is in `new`, with the same value.
#[track_caller]
fn assert_holds(new: &Value, old: &Value, path: &str) {
    match (new, old) {
        (_, Value::Object(object)) => {
            object
                .iter()
                .for_each(|(key, old)| assert_holds(&new[key], old, &format!("{path}.{key}")));
        }
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter()
                .zip(old)
                .for_each(|(new, old)| assert_holds(new, old, path));
        }
        _ => assert_eq!(new, old, "at {path}"),
    }
}

#[test]
fn every_released_flag_field_and_column_is_still_there() {
    for release in releases() {
        let (old, new): (Interface, _) = (
            read(&release.join("interface.json")),
            Bench::new(PROGRAM).interface(&release),
        );
        for (old, new) in [
            (old.flags, new.flags),
            (old.fields, new.fields),
            (old.columns, new.columns),
        ] {
            for (owner, names) in old {
                let kept = new
                    .get(&owner)
                    .unwrap_or_else(|| panic!("`{owner}` is gone"));
                let lost: Vec<_> = names.difference(kept).collect();
                assert!(lost.is_empty(), "`{owner}` has lost {lost:?}");
            }
        }
    }
}

#[test]
fn stored_scenarios_open_whole_also_from_within_runs() {
    for bench in releases()
        .iter()
        .map(|release| Bench::with_files_of(release))
    {
        let reopened = |name: &str| {
            serde_json::from_str(&bench.output(&format!("init - --from old/{name}"))).unwrap()
        };
        assert_holds(
            &reopened("scenario.json"),
            &bench.stored("scenario.json"),
            "scenario",
        );
        for run in ["drop", "vibration", "thermal"] {
            assert_holds(
                &reopened(run),
                &bench.stored(&format!("{run}/result.json"))["scenario"],
                run,
            );
        }
    }
}

#[test]
fn stored_runs_give_the_lives_and_calibrations_that_they_gave() {
    for bench in releases()
        .iter()
        .map(|release| Bench::with_files_of(release))
    {
        let lives = "--lives tests/released/lives.csv";
        let evaluated =
            bench.json("evaluate old/drop --calibration old/drop-calibration.json --out again");
        for field in ["components", "pulse", "solver", "layout", "scenario"] {
            assert_holds(
                &evaluated[field],
                &bench.stored("evaluated/result.json")[field],
                field,
            );
        }
        let second_test = "--run old/thermal-mild --lives tests/released/long-lives.csv";
        for (run, more) in [("drop", ""), ("vibration", ""), ("thermal", second_test)] {
            bench.json(&format!(
                "calibrate --run old/{run} {lives} {more} --out {run}.json"
            ));
            let refitted: Value = read(&bench.folder.path().join(format!("{run}.json")));
            assert_holds(
                &refitted["points"],
                &bench.stored(&format!("{run}-calibration.json"))["points"],
                run,
            );
        }
    }
}

#[test]
fn stored_calibrations_apply_to_new_runs() {
    for bench in releases()
        .iter()
        .map(|release| Bench::with_files_of(release))
    {
        for (command, file) in [
            ("drop", "table"),
            ("drop", "drop"),
            ("vibration", "vibration"),
            ("thermal", "thermal"),
        ] {
            let file = format!("{file}-calibration.json");
            let result = bench.json(&format!(
                "{command} old/{command} --calibration old/{file} --out new-{command}"
            ));
            assert_holds(&result["calibration"], &bench.stored(&file), &file);
        }
    }
}

#[test]
fn a_stored_study_can_be_regressed_and_resumed() {
    for bench in releases()
        .iter()
        .map(|release| Bench::with_files_of(release))
    {
        let regressed = bench.json("regress old/study --response n63");
        assert!(
            number(&regressed["coefficients"]["damping.ratio"]) > 0.0,
            "damping lengthens life"
        );
        let resumed = bench.json("study tests/released/study.json --out old/study");
        assert!(
            resumed["cases"]
                .as_array()
                .unwrap()
                .iter()
                .all(|case| case["status"] == "done")
        );
    }
}

#[test]
fn stored_regression_models_predict_what_new_ones_do() {
    for bench in releases()
        .iter()
        .map(|release| Bench::with_files_of(release))
    {
        bench.json(
            "regress fixtures/regression/packages.csv --response n63 --log all --stepwise --save \
             model.json",
        );
        let predict = |model| {
            bench.json(&format!(
                "predict {model} --at die_mm=8,pad_mm=0.4,range_k=140,finish=osp"
            ))
        };
        assert_holds(
            &predict("model.json")["predictions"][0],
            &predict("old/model.json")["predictions"][0],
            "model",
        );

        bench.json(
            "regress fixtures/regression/cycles.csv --response n63 --form norris-landzberg --save \
             constants.json",
        );
        let cycles =
            "--test low_c=-40,high_c=125,period_min=60 --field low_c=20,high_c=80,period_min=120";
        let estimate = |constants| {
            bench.json(&format!(
                "estimate norris-landzberg --constants {constants} {cycles}"
            ))
        };
        assert_close(
            &estimate("old/constants.json")["acceleration_factor"],
            number(&estimate("constants.json")["acceleration_factor"]),
            1e-9,
        );
    }
}

#[test]
fn what_the_first_revision_of_the_solver_gave_is_never_used_in_silence() {
    let bench = Bench::with_files_of(&project("tests/released/0be9132"));
    let lives = "--lives tests/released/lives.csv";
    for line in [
        "drop old/drop --calibration old/drop-calibration.json --out new",
        "vibration old/vibration --calibration old/vibration-calibration.json --out shaken",
        "evaluate old/drop --calibration old/drop-calibration.json --out again",
        "compare new old/drop",
        &format!("score --run old/drop {lives}"),
        &format!("calibrate --run old/drop {lives} --out refitted.json"),
        "drop old/drop --calibration refitted.json --out new",
        &format!("calibrate --run old/vibration {lives}"),
        "regress old/study --response n63",
    ] {
        assert!(
            bench.json(line)["warnings"]
                .to_string()
                .contains("revision 1 of the solver"),
            "{line}"
        );
    }
    let resumed = bench.json("study tests/released/study.json --out old/study");
    assert_eq!(
        (&resumed["cases_run"], &resumed["cases_reused"]),
        (&3.into(), &0.into())
    );
    assert!(
        resumed["warnings"]
            .to_string()
            .contains("the solver has changed: 3 stored cases")
    );

    let mixed = format!("calibrate --run new {lives} --run old/drop {lives}");
    Command::new(PROGRAM)
        .current_dir(&bench.folder)
        .args(mixed.split(' '))
        .assert()
        .code(2);
}

#[test]
#[ignore = "writes a release's frozen files"]
fn freeze() {
    let variable = |name: &str| std::env::var(name).unwrap_or_else(|_| panic!("set {name}"));
    let bench = Bench::new(variable("RELEASED_PROGRAM"));
    let release = project("tests/released").join(variable("RELEASE"));
    fs::write(
        release.join("interface.json"),
        serde_json::to_string_pretty(&bench.interface(&release)).unwrap(),
    )
    .unwrap();
    let is_kept = |file: &Path| {
        file.extension()
            .is_none_or(|extension| extension != "png" && extension != "html")
    };
    for name in fs::read_to_string(release.join("stored.txt"))
        .unwrap()
        .lines()
    {
        crate::support::copy_if(
            &bench.folder.path().join(name),
            &release.join("stored").join(name),
            &is_kept,
        );
    }
}
