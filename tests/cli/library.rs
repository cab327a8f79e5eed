//! The library, as another Rust program uses it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use serde_json::Value;
use solderlife::commands::{
    self, CalibrateOptions, Measured, PulseOptions, ScenarioSource, StudyOptions,
};
use solderlife::{
    Calibration, Control, DataColumn, Error, Findings, Input, LifeUnit, Load, Run, Scenario,
    Statistic,
};

use crate::lab_files::without_account;
use crate::support::json_only;

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn board() -> Scenario {
    let sections = [
        ("vibration.profile", "gevs-qualification"),
        ("thermal", r#"{"condition": "G", "method": "analytic"}"#),
    ];
    let board = Scenario::load(project("fixtures/small-board.json")).unwrap();
    sections
        .iter()
        .fold(board, |board, (key, value)| board.with(key, value).unwrap())
}

fn parsed(findings: &impl Findings) -> Value {
    serde_json::from_str(&findings.to_json().unwrap()).unwrap()
}

#[test]
fn every_load_gives_a_run_that_is_the_same_after_saving_and_opening() {
    for (load, unit) in [
        (Load::Drop, LifeUnit::Drops),
        (Load::Vibration, LifeUnit::Hours),
        (Load::Thermal, LifeUnit::Cycles),
    ] {
        let run = board().run(load, &Control::default()).unwrap();
        let lives: Vec<_> = run
            .components()
            .iter()
            .map(|component| component.life)
            .collect();
        assert!(
            lives
                .iter()
                .all(|life| life.unit == unit && life.value.is_some()),
            "{lives:?}"
        );
        assert!(lives.is_sorted_by_key(|life| life.value));

        let folder = tempfile::tempdir().unwrap();
        let opened = Run::open(run.save(folder.path()).unwrap()).unwrap();
        assert_eq!(
            (opened.load(), opened.components()),
            (load, run.components())
        );
        assert_eq!((parsed(&opened), opened.text()), (parsed(&run), run.text()));
        assert!(opened.report_html().unwrap() == run.report_html().unwrap());
        for name in run.table_names() {
            let stored = std::fs::read(folder.path().join(format!("{name}.csv"))).unwrap();
            assert!(
                opened.table(name).unwrap().to_csv() == stored,
                "{load}: {name}"
            );
        }
    }
}

#[test]
fn the_library_and_the_command_line_agree() {
    let run = board()
        .run(Load::Drop, &Control::default().with_threads(1))
        .unwrap();
    assert_eq!(
        parsed(&run)["components"],
        json_only(&["drop", "fixtures/small-board.json"])["components"]
    );
    let Some(DataColumn::Numbers(times)) = run.table("history").unwrap().column("time_ms") else {
        panic!("the history has no times")
    };
    assert_eq!(times.last(), Some(&1.5));
}

#[test]
fn the_first_releases_items_still_work() {
    let run = board().drop_test(&Calibration::shipped()).unwrap();
    let solderlife::DropLife {
        name,
        rank,
        critical_ball,
        send_mj_mm3,
        n63,
        ..
    } = run.lives().remove(0);
    let result: Value = serde_json::from_str(&run.to_json().unwrap()).unwrap();
    let first = result["components"]
        .as_array()
        .unwrap()
        .iter()
        .find(|one| one["name"] == name)
        .unwrap();
    assert_eq!(
        serde_json::json!([rank, critical_ball, send_mj_mm3, n63]),
        serde_json::json!([
            1,
            first["critical_ball"],
            first["send_mj_mm3"],
            first["n63"]
        ])
    );
    assert_eq!(result["warnings"], serde_json::json!(run.warnings()));
    let folder = tempfile::tempdir().unwrap();
    assert!(
        run.save(folder.path())
            .unwrap()
            .join("report.html")
            .exists()
    );
}

#[test]
fn a_calibration_gives_its_own_statistic_and_serves_no_other_load() {
    let run = board().run(Load::Vibration, &Control::default()).unwrap();
    assert_eq!(run.components()[0].life.statistic, Statistic::Median);
    let lives = Input::contents("lives", "component,n63\nU1,30\nU2,10\nU3,30\n");
    let mut options = CalibrateOptions::default();
    options.beta = Some(2.0);
    let fitted = commands::calibrate(&Measured::Runs(vec![(run.clone(), lives)]), &options)
        .unwrap()
        .into_result()
        .unwrap();

    // The law passes through two distinct loads.
    let life = run
        .evaluated(&fitted.calibration)
        .unwrap()
        .component("U2")
        .unwrap()
        .life;
    assert_eq!(
        (life.statistic, life.weibull_shape),
        (Statistic::N63, Some(2.0))
    );
    assert!((life.failure_probability(10.0).unwrap() - (1.0 - (-1_f64).exp())).abs() < 1e-3);
    let refused = board().run_with(Load::Drop, &fitted.calibration, &Control::default());
    assert!(
        matches!(refused, Err(Error::Input { problem, .. }) if problem.contains("`vibration`"))
    );
}

#[test]
fn progress_rises_to_the_end() {
    let fractions = Arc::new(Mutex::new(Vec::new()));
    let seen = fractions.clone();
    let control = Control::default()
        .on_progress(move |progress| seen.lock().unwrap().push(progress.fraction));
    board().run(Load::Drop, &control).unwrap();
    let fractions = fractions.lock().unwrap();
    assert!(fractions.is_sorted() && fractions.len() > 10 && fractions.last() == Some(&1.0));
}

#[test]
fn every_solver_stops_when_it_is_cancelled() {
    let control = Control::default();
    control.cancel();
    let board = board().with("thermal.method", "slice").unwrap();
    for load in [Load::Drop, Load::Vibration, Load::Thermal] {
        assert!(
            matches!(board.run(load, &control), Err(Error::Interrupted)),
            "{load}"
        );
    }
    let source = ScenarioSource::of(&board).unwrap();
    assert!(matches!(
        commands::modes(&source, &Default::default(), &control),
        Err(Error::Interrupted)
    ));
}

#[test]
fn a_cancelled_study_keeps_its_finished_cases() {
    let folder = tempfile::tempdir().unwrap();
    let mut options = StudyOptions::default();
    options.out = Some(folder.path().into());
    let study = Input::from(project("fixtures/study.json"));
    let handle = Control::default().with_threads(1);
    let control = handle.clone().on_progress(move |progress| {
        if progress.message.starts_with("2 of") {
            handle.cancel();
        }
    });
    assert!(matches!(
        commands::study(&study, &options, &control),
        Err(Error::Unfinished(_))
    ));
    let resumed = commands::study(&study, &options, &Control::default())
        .unwrap()
        .into_result()
        .unwrap();
    assert_eq!(resumed.cases_reused, 2);
}

#[test]
fn contents_in_memory_are_read_as_their_file_is_and_errors_name_options() {
    let file = project("fixtures/traces/sled.csv");
    let in_memory = Input::contents("sled", std::fs::read(&file).unwrap());
    let [from_file, from_memory] = [file.into(), in_memory]
        .map(|trace| commands::pulse(&trace, &PulseOptions::default()).unwrap());
    assert_eq!(
        without_account(parsed(&from_file)),
        without_account(parsed(&from_memory))
    );

    let error = commands::pulse(
        &project("fixtures/traces/scope.csv").into(),
        &PulseOptions::default(),
    )
    .unwrap_err();
    assert!(
        matches!(&error, Error::Input { remedy, .. } if remedy.contains("option `") && !remedy.contains("--")),
        "{error}"
    );
}

#[test]
fn a_run_without_its_solution_still_has_its_tables() {
    let folder = tempfile::tempdir().unwrap();
    let run = board().run(Load::Thermal, &Control::default()).unwrap();
    run.save(folder.path()).unwrap();
    std::fs::remove_file(folder.path().join("solution.json")).unwrap();
    assert_eq!(
        Run::open(folder.path()).unwrap().table("balls").unwrap(),
        run.table("balls").unwrap()
    );
}

#[test]
fn a_released_run_opens_and_what_it_lacks_is_said() {
    for load in ["vibration", "thermal"] {
        let run = Run::open(project("tests/released/0be9132/stored").join(load)).unwrap();
        assert_eq!((run.load().name(), run.components().len()), (load, 3));
        let refused = run.evaluated(&Calibration::usual(run.load())).unwrap_err();
        assert!(refused.to_string().contains("solve it again"), "{refused}");
    }
}
