//! Runs the program, and reads what it writes.

use std::collections::BTreeMap;
use std::process::Command;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use tempfile::TempDir;

pub const REFERENCE: &str = "vfbga90-6screw";

pub fn solderlife<T: DeserializeOwned>(arguments: &[&str], changes: &[&str]) -> T {
    let mut program = Command::new(env!("CARGO_BIN_EXE_solderlife"));
    program
        .args(arguments)
        .arg("--json")
        .args(changes.iter().flat_map(|change| ["--set", change]));
    let output = program.output().unwrap();
    assert!(
        output.status.success(),
        "{program:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The result of a command whose files are thrown away.
pub fn solved<T: DeserializeOwned>(command: &str, scenario: &str, changes: &[&str]) -> T {
    solderlife(
        &[
            command,
            scenario,
            "--out",
            tempfile::tempdir().unwrap().path().to_str().unwrap(),
        ],
        changes,
    )
}

#[derive(Deserialize)]
pub struct Component {
    pub name: String,
    pub rank: usize,
    pub criteria: BTreeMap<String, f64>,
}

#[derive(Deserialize)]
struct DropResult {
    components: Vec<Component>,
    duration_ms: f64,
    solver: Solver,
}

#[derive(Deserialize)]
struct Solver {
    time_step_ns: f64,
}

#[derive(Deserialize)]
struct Ball {
    component: String,
    send_mj_mm3: f64,
}

pub struct Run {
    pub scenario: &'static str,
    /// In the order of failure.
    pub components: Vec<Component>,
    pub duration_ms: f64,
    pub time_step_ns: f64,
    parent: TempDir,
}

impl Run {
    pub fn new(scenario: &'static str, changes: &[&str]) -> Self {
        let parent = tempfile::tempdir().unwrap();
        let folder = parent.path().join(scenario).display().to_string();
        let DropResult {
            mut components,
            duration_ms,
            solver,
        } = solderlife(&["drop", scenario, "--out", &folder], changes);
        components.sort_by_key(|component| component.rank);
        Self {
            scenario,
            components,
            duration_ms,
            time_step_ns: solver.time_step_ns,
            parent,
        }
    }

    /// Named after the scenario, since a calibration records that name.
    pub fn folder(&self) -> String {
        self.parent.path().join(self.scenario).display().to_string()
    }

    pub fn load(&self, component: &str, criterion: &str) -> f64 {
        self.components
            .iter()
            .find(|found| found.name == component)
            .unwrap()
            .criteria[criterion]
    }

    pub fn order(&self, count: usize) -> String {
        self.components[..count]
            .iter()
            .map(|component| component.name.as_str())
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub fn ball_sends(&self, component: &str) -> Vec<f64> {
        let mut table = csv::Reader::from_path(self.folder() + "/balls.csv").unwrap();
        let balls = table.deserialize::<Ball>().map(Result::unwrap);
        balls
            .filter(|ball| ball.component == component)
            .map(|ball| ball.send_mj_mm3)
            .collect()
    }

    /// The largest size of a column of the history.
    pub fn peak(&self, column: &str) -> f64 {
        let mut table = csv::Reader::from_path(self.folder() + "/history.csv").unwrap();
        table
            .deserialize::<BTreeMap<String, f64>>()
            .map(|row| row.unwrap()[column].abs())
            .fold(0.0, f64::max)
    }
}

/// Prints a row of a Markdown table.
pub fn row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}

pub fn header(cells: &[&str]) {
    println!(
        "\n| {} |\n|{}",
        cells.join(" | "),
        "---|".repeat(cells.len())
    );
}

pub fn change(value: f64, from: f64) -> String {
    format!("{:+.1} %", 100.0 * (value / from - 1.0))
}
