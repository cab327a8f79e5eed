//! Vibration, thermal cycling and studies, against the reference drop and against CalculiX.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::json;

use crate::calculix;
use crate::program::{self, Measured, REFERENCE, TEN_MS, run_in};

#[derive(Deserialize)]
struct Timed {
    solve_seconds: f64,
}

pub fn vibration_and_thermal() {
    let drop = program::drop(REFERENCE, 2, &[TEN_MS]).seconds;
    let show = |command: &str, scenario: &str, change: &str| {
        let Measured::<IgnoredAny> {
            seconds, megabytes, ..
        } = program::run(command, scenario, 2, &[change]);
        println!(
            "{command} {scenario} {change}: {seconds:.1} s, {:.2} of the drop; {megabytes:.0} MB",
            seconds / drop
        );
    };
    show("vibration", REFERENCE, "vibration.profile=mil-std-810");
    for method in ["analytic", "slice", "submodel"] {
        show(
            "thermal",
            "pbga64-thermal",
            &format!("thermal.method={method}"),
        );
    }
    show("thermal", "pbga96-thermal", "thermal.method=submodel");

    let folder = tempfile::tempdir().unwrap();
    let against = |name: &str, ours: f64, deck: &str| {
        let theirs = calculix::run(folder.path(), deck, 2).1;
        println!(
            "{name}, two threads: {ours:.2} s, {:.2} of CalculiX's {theirs:.1} s",
            ours / theirs
        );
    };
    let linear = run_in::<Timed>(
        folder.path(),
        &["export", "pbga64-thermal", "--thermal"],
        2,
        &[],
    );
    against(
        "the linear thermal model",
        linear.result.solve_seconds,
        "thermal",
    );
    run_in::<IgnoredAny>(
        folder.path(),
        &["export", REFERENCE, "--modes", "10"],
        2,
        &[],
    );
    against(
        "ten modes",
        program::run::<IgnoredAny>("modes", REFERENCE, 2, &[]).seconds,
        "model",
    );
}

#[derive(Deserialize)]
struct Studied {
    cases: Vec<Case>,
    cases_reused: usize,
}

#[derive(Deserialize)]
struct Case {
    id: String,
}

pub fn study() {
    let lab = tempfile::tempdir().unwrap();
    let run = |samples: usize, folder: &str, threads: usize, flags: &[&str]| {
        let study = json!({"format": 1, "scenario": REFERENCE, "analysis": "drop", "set": {"drop.joints": "fast"},
            "design": "monte-carlo", "samples": samples, "vary": [{"key": "board.stiffness_scale", "tolerance": 0.1}]});
        let file = lab.path().join("study.json");
        let folder = lab.path().join(folder);
        std::fs::write(&file, study.to_string()).unwrap();
        std::fs::create_dir_all(&folder).unwrap();
        run_in::<Studied>(
            &folder,
            &[&["study", file.to_str().unwrap()], flags].concat(),
            threads,
            &[],
        )
    };
    let [one, two] =
        [("one", 1), ("two", 2)].map(|(folder, threads)| run(20, folder, threads, &[]));
    println!(
        "20 drops with fast joints: {:.0} s on two cores, {:.2} times one core's rate",
        two.seconds,
        one.seconds / two.seconds
    );

    // Copies of the twenty results stand for the cases that are not solved.
    let planned = run(10_000, "many", 2, &["--dry-run"]);
    let file =
        |folder: &str, case: &Case| lab.path().join(format!("{folder}/cases/{}.json", case.id));
    for (case, solved) in planned
        .result
        .cases
        .iter()
        .zip(two.result.cases.iter().cycle())
    {
        std::fs::copy(file("two", solved), file("many", case)).unwrap();
    }
    let Measured {
        result,
        seconds,
        megabytes,
        ..
    } = run(10_000, "many", 2, &[]);
    println!("10,000 cases: planned in {:.1} s", planned.seconds);
    println!(
        "{} planned again and collected in {seconds:.1} s; {megabytes:.0} MB",
        result.cases_reused
    );
}
