//! The shipped scenarios against the tests of Krämer, Rzepka and Lienig (2009).

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::runs::{REFERENCE, Run, header, row, solderlife, solved};

const TESTED: [&str; 3] = [REFERENCE, "vfbga60-6screw", "tfbga60-6screw"];
const FOUR_SCREWS: &str = "vfbga90-4screw";
const FIRST_FAILURE_ON_FOUR_SCREWS: f64 = 126.0;
/// Of the sum over a component's balls, when it is taken as a chain.
const CHAIN_POWER: f64 = 10.0;
const DESCRIPTION: &str = "This program's SEND for the shipped 6-screw scenarios, fitted to the \
                           twelve lives measured by Krämer, Rzepka and Lienig (2009), in which \
                           pads lifted from the board.";

#[derive(Deserialize)]
struct Fit {
    c1: f64,
    c2: f64,
    r_squared: f64,
    max_error: f64,
    max_leave_configuration_out_error: Option<f64>,
    constant: Constant,
    points: Vec<Point>,
}

/// One life for all components.
#[derive(Deserialize)]
struct Constant {
    n63: f64,
    max_error: f64,
    max_leave_configuration_out_error: Option<f64>,
}

#[derive(Deserialize)]
struct Point {
    configuration: String,
    component: String,
    load: f64,
    n63: f64,
    predicted_n63: f64,
    error: f64,
}

#[derive(Deserialize)]
struct Score {
    err: BTreeMap<String, f64>,
}

#[derive(Deserialize)]
struct Modes {
    frequencies_hz: Vec<f64>,
}

fn lives(run: &Run) -> String {
    format!("fixtures/kraemer-2009/{}.csv", run.scenario)
}

/// `None` if life does not fall with the load.
fn calibrated(arguments: impl IntoIterator<Item = String>, flags: &[&str]) -> Option<Fit> {
    let mut program = std::process::Command::new(env!("CARGO_BIN_EXE_solderlife"));
    let output = program
        .args(["calibrate", "--json"])
        .args(arguments)
        .args(flags)
        .output()
        .unwrap();
    serde_json::from_slice(&output.stdout).ok()
}

fn try_fit(runs: &[Run], flags: &[&str]) -> Option<Fit> {
    calibrated(
        runs.iter()
            .flat_map(|run| ["--run".into(), run.folder(), "--lives".into(), lives(run)]),
        flags,
    )
}

fn fit(runs: &[Run], flags: &[&str]) -> Fit {
    try_fit(runs, flags).expect("life falls as SEND rises")
}

fn score(run: &Run) -> Score {
    solderlife(
        &["score", "--run", &run.folder(), "--lives", &lives(run)],
        &[],
    )
}

fn percent(fraction: f64) -> String {
    format!("{:.0} %", 100.0 * fraction)
}

impl Fit {
    fn summary(&self) -> [String; 4] {
        let left_out = self
            .max_leave_configuration_out_error
            .map_or("-".into(), percent);
        [
            format!("{:.2}", self.c2),
            format!("{:.2}", self.r_squared),
            percent(self.max_error),
            left_out,
        ]
    }
}

pub fn compare(joints: &str) {
    let run = |scenario| Run::new(scenario, &[&format!("drop.joints={joints}")]);
    let runs = TESTED.map(run);
    let four = run(FOUR_SCREWS);
    let law = fit(&runs, &[]);
    print_lives(&law);
    for run in runs.iter().chain([&four]) {
        println!(
            "{}: {} ms, order {}",
            run.scenario,
            run.duration_ms,
            run.order(15)
        );
    }
    print_criteria(&runs, &four, &law);
}

fn print_lives(law: &Fit) {
    println!("C1 {:.0}, C2 {:.3}", law.c1, law.c2);
    header(&[
        "Scenario",
        "Component",
        "SEND",
        "Measured N63",
        "Fitted",
        "Error",
        "A constant's",
    ]);
    for Point {
        configuration,
        component,
        load,
        n63,
        predicted_n63,
        error,
    } in &law.points
    {
        let figures = [
            format!("{load:.2}"),
            n63.to_string(),
            format!("{predicted_n63:.0}"),
        ];
        let errors = [*error, law.constant.n63 / n63 - 1.0].map(percent);
        row(&[
            [configuration.clone(), component.clone()].as_slice(),
            &figures,
            &errors,
        ]
        .concat());
    }
    println!();
}

/// The law and the life on 4 screws, if a component's load were a sum over all its balls.
fn as_chains(runs: &[Run], four: &Run, points: &[Point]) -> (Fit, f64) {
    let chain = |run: &Run, component: &str| {
        run.ball_sends(component)
            .iter()
            .map(|send| send.powf(CHAIN_POWER))
            .sum::<f64>()
            .powf(CHAIN_POWER.recip())
    };
    let line = |Point {
                    configuration,
                    component,
                    n63,
                    ..
                }: &Point| {
        let run = runs
            .iter()
            .find(|run| run.scenario == configuration)
            .unwrap();
        format!(
            "{configuration},{component},{},{n63}\n",
            chain(run, component)
        )
    };
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("chains.csv");
    let rows: String = points.iter().map(line).collect();
    std::fs::write(
        &table,
        format!("configuration,component,send_mj_mm3,n63\n{rows}"),
    )
    .unwrap();
    let law = calibrated([table.display().to_string()], &[]).expect("life falls as SEND rises");
    (
        law,
        four.components
            .iter()
            .map(|component| chain(four, &component.name))
            .fold(0.0, f64::max),
    )
}

fn on_four_screws(life: f64) -> String {
    format!(
        "{life:.0} ({})",
        percent(life / FIRST_FAILURE_ON_FOUR_SCREWS - 1.0)
    )
}

fn print_criteria(runs: &[Run], four: &Run, send: &Fit) {
    let print = |label: String, err: String, law: &Fit, load: f64| {
        row(&[
            [label, err].as_slice(),
            &law.summary(),
            &[on_four_screws(law.c1 / load.powf(law.c2))],
        ]
        .concat())
    };
    header(&[
        "Criterion",
        "ERR",
        "C2",
        "R²",
        "Worst error",
        "Package left out",
        "First failure on 4 screws",
    ]);
    for (criterion, err) in score(&runs[0]).err {
        let Some(fit) = try_fit(runs, &["--criterion", &criterion]) else {
            row(&[
                format!("`{criterion}`"),
                err.to_string(),
                "life does not fall with it".into(),
            ]);
            continue;
        };
        let worst = four
            .components
            .iter()
            .map(|component| component.criteria[&criterion])
            .fold(0.0, f64::max);
        print(format!("`{criterion}`"), err.to_string(), &fit, worst);
    }
    let (chains, worst) = as_chains(runs, four, &send.points);
    print(
        "SEND of a chain of balls".into(),
        String::new(),
        &chains,
        worst,
    );
    let Constant {
        n63,
        max_error,
        max_leave_configuration_out_error: left_out,
    } = send.constant;
    let errors = [
        percent(max_error),
        left_out.map_or("-".into(), percent),
        on_four_screws(n63),
    ];
    row(&[
        ["One constant life", "", "0", "0"]
            .map(String::from)
            .as_slice(),
        &errors,
    ]
    .concat());
}

pub fn legs_against_rigid_clamps() {
    header(&[
        "Support",
        "First frequency on 4 screws, Hz",
        "On 6",
        "Peak acceleration at the centre on 4 screws, g",
        "On 6",
    ]);
    let supports: [(&str, &[&str]); 4] = [
        ("Legs, as shipped", &[]),
        (
            "Legs with rigid screw joints",
            &["fixture.leg.joint_stiffness_n_mm=null"],
        ),
        ("Rigid clamps", &["fixture.support=rigid"]),
        (
            "The plain presets: rigid joints, stiffness scale 1",
            &[
                "fixture.leg.joint_stiffness_n_mm=null",
                "board.stiffness_scale=1",
            ],
        ),
    ];
    for (label, changes) in supports {
        let frequency = |scenario| solved::<Modes>("modes", scenario, changes).frequencies_hz[0];
        let peak = |scenario| {
            Run::new(scenario, &[changes, &["drop.duration_ms=4"]].concat())
                .peak("centre_acceleration_g")
        };
        let figures = [
            frequency(FOUR_SCREWS),
            frequency(REFERENCE),
            peak(FOUR_SCREWS),
            peak(REFERENCE),
        ];
        row(&[
            [label.to_owned()].as_slice(),
            &figures.map(|figure| format!("{figure:.0}")),
        ]
        .concat());
    }
}

pub fn refit() {
    let solid = [
        "--out",
        "src/loads/drop/shipped-calibration.json",
        "--plot",
        "plots/calibration.png",
    ];
    for (joints, files) in [
        ("solid", &solid[..]),
        (
            "fast",
            &["--out", "src/loads/drop/shipped-calibration-fast.json"],
        ),
    ] {
        let runs = TESTED.map(|scenario| Run::new(scenario, &[&format!("drop.joints={joints}")]));
        let fit = fit(&runs, &[&["--description", DESCRIPTION], files].concat());
        println!(
            "With {joints} joints: C1 {:.0}, C2 {:.3}; the next build has them",
            fit.c1, fit.c2
        );
    }
}

pub fn redraw_plots() {
    let draw = |words: &[&str], files: &[(&str, &str)]| {
        let folder = tempfile::tempdir().unwrap();
        solderlife::<serde::de::IgnoredAny>(
            &[words, &["--out", folder.path().to_str().unwrap()]].concat(),
            &[],
        );
        for (file, plot) in files {
            std::fs::copy(folder.path().join(file), format!("plots/{plot}")).unwrap();
        }
    };
    draw(
        &["drop", REFERENCE, "--gif"],
        &["board.png", "balls.png", "drop.gif"].map(|file| (file, file)),
    );
    draw(
        &["thermal", "pbga64-thermal"],
        &[("section.png", "section.png")],
    );
    draw(
        &["import", "fixtures/boards/sensor.kicad_pcb"],
        &[("import.png", "import.png")],
    );
    draw(&["bend", REFERENCE], &[("strain.png", "strain.png")]);
    draw(&["life", "handheld"], &[("failures.png", "failures.png")]);
    draw(&["study", "underfill"], &[("effects.png", "underfill.png")]);
}
