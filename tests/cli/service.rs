//! `life`: a whole service, against sums that are made here from each load's own run.

use std::collections::BTreeMap;
use std::f64::consts::{LN_2, TAU};
use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use solderlife::commands::{self, Destination, LifeOptions, ScenarioSource};
use solderlife::{Control, Error};
use tempfile::TempDir;

use crate::support::{assert_close, json as result_of, number, refusal, solderlife};

const YEARS: f64 = 5.0;

/// A folder with the small board, which has a section for every load and these phases.
struct Product(TempDir);

impl Product {
    fn new(phases: Value) -> Self {
        let text = fs::read_to_string("fixtures/small-board.json").unwrap();
        let mut scenario: Value = serde_json::from_str(&text).unwrap();
        scenario["packages"]["csp-16"]["body_material"] = "alumina".into();
        scenario["vibration"] = json!({"profile": "gevs-qualification", "ball_refinement": 1});
        scenario["thermal"] = json!({"condition": "J", "method": "analytic"});
        scenario["bend"] = json!({"push_mm": [15, 8], "travel_mm": 0.5});
        scenario["service"] = json!({"years": YEARS, "phases": phases});
        let product = Self(tempfile::tempdir().unwrap());
        fs::write(product.path("product.json"), scenario.to_string()).unwrap();
        product
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    /// The result goes into the folder `out`.
    fn run(&self, command: &str, out: &str, more: &[&str]) -> Value {
        result_of(
            &[
                &[
                    command,
                    &self.path("product.json"),
                    "--out",
                    &self.path(out),
                ],
                more,
            ]
            .concat(),
        )
    }

    fn refusal(&self) -> String {
        refusal(&[
            "life",
            &self.path("product.json"),
            "--out",
            &self.path("refused"),
        ])
    }

    /// A column of a run's `balls.csv`, by component and ball. An empty cell is infinite.
    fn balls(&self, run: &str, column: &str) -> BTreeMap<(String, String), f64> {
        let mut table = csv::Reader::from_path(self.path(run) + "/balls.csv").unwrap();
        let rows = table
            .deserialize::<BTreeMap<String, String>>()
            .map(Result::unwrap);
        let entry = |row: BTreeMap<String, String>| {
            let value = row[column].parse().unwrap_or(f64::INFINITY);
            ((row["component"].clone(), row["ball"].clone()), value)
        };
        rows.map(entry).collect()
    }

    /// Synthetic: a reading every ten minutes for so many days.
    fn write_log(&self, days: u32, celsius: impl Fn(f64) -> f64) {
        let row = |step: u32| format!("{},{:.3}\n", 10 * step, celsius(f64::from(step) / 144.0));
        let rows: String = (0..144 * days).map(row).collect();
        fs::write(
            self.path("log.csv"),
            format!("time_min,temperature_c\n{rows}"),
        )
        .unwrap();
    }
}

#[test]
fn damage_adds_in_each_joint_and_the_board_fails_with_its_first_part() {
    let product = Product::new(json!([
        {"name": "falls", "load": "drop", "per_year": 0.2},
        {"name": "knocks", "load": "drop", "per_year": 0.1},
        {"name": "rides", "load": "vibration", "per_year": 0.5},
        {"name": "keys", "load": "bend", "per_year": 300},
    ]));
    let life = product.run("life", "life", &[]);
    assert_eq!(life["runs"], 3);

    // Every shape is the assumed 3. The vibration's law gives a median, and the bend's a mean.
    let loads = [
        ("drop", "n63", 0.3),
        ("vibration", "life_hours", 0.5 * LN_2.cbrt()),
        ("bend", "life_cycles", 300.0 * 0.892_979_5),
    ];
    let (mut joints, mut worst_of_each) = (BTreeMap::<_, f64>::new(), 0.0);
    for (load, column, exposure) in loads {
        product.run(load, load, &[]);
        let lives = product.balls(load, column);
        let of_first = lives.iter().filter(|(joint, _)| joint.0 == "U1");
        worst_of_each += of_first
            .map(|(_, life)| exposure / life)
            .fold(0.0, f64::max);
        lives
            .into_iter()
            .for_each(|(joint, life)| *joints.entry(joint).or_default() += exposure / life);
    }
    let mut survival = 1.0;
    for part in life["components"].as_array().unwrap() {
        let own = joints.iter().filter(|(joint, _)| part["name"] == joint.0);
        let per_year = own.map(|(_, wear)| *wear).fold(0.0, f64::max);
        let failed = 1.0 - (-(YEARS * per_year).powi(3)).exp();
        assert_close(&part["n63_years"], per_year.recip(), 1e-4);
        assert_close(&part["failure_probability"], failed, 1e-3);
        survival *= 1.0 - failed;
    }
    assert_close(&life["board"]["failure_probability"], 1.0 - survival, 1e-3);
    assert!((1e-4..0.9).contains(&(1.0 - survival)), "{survival}");
    assert!(number(&life["components"][0]["n63_years"]) * worst_of_each > 1.01);
}

#[test]
fn one_thermal_phase_has_that_loads_own_distribution() {
    let product = Product::new(json!([{"name": "days", "load": "thermal", "per_year": 365}]));
    let (life, cycled) = (
        product.run("life", "life", &[]),
        product.run("thermal", "thermal", &[]),
    );
    let n63 = number(&cycled["components"][0]["n63_cycles"]) / 365.0;
    assert_close(&life["components"][0]["n63_years"], n63, 1e-9);
    assert_close(&life["components"][0]["weibull_shape"], 11.0, 1e-9);
    // Three like parts in series.
    assert_close(
        &life["board"]["n63_years"],
        n63 * 3_f64.powf(-1.0 / 11.0),
        1e-6,
    );
}

#[test]
fn a_log_of_like_days_wears_as_their_cycle_does_however_it_is_counted() {
    let log = json!({"thermal.file": "log.csv"});
    let cycle = json!({"thermal.low_c": 10, "thermal.high_c": 70, "thermal.ramp_up_min": 120,
        "thermal.dwell_high_min": 360, "thermal.ramp_down_min": 240, "thermal.dwell_low_min": 720});
    let product = Product::new(json!([
        {"name": "typed", "load": "thermal", "per_year": 365.25, "set": cycle},
        {"name": "filling", "load": "thermal", "set": log},
        {"name": "passes", "load": "thermal", "per_year": 36.525, "set": log},
        {"name": "cycles", "load": "thermal", "per_year": 365.25, "set": log},
    ]));
    let share = |hour: f64| (hour / 2.0).min((12.0 - hour) / 4.0).clamp(0.0, 1.0);
    product.write_log(10, |day| 10.0 + 60.0 * share(24.0 * day.fract()));
    let life = product.run("life", "life", &[]);
    assert_eq!(life["runs"], 1);
    for phase in life["phases"].as_array().unwrap() {
        assert_close(&phase["share_of_failures"], 0.25, 1e-6);
    }
    // The result holds the counted log, and so repeats without the file.
    fs::remove_file(product.path("log.csv")).unwrap();
    let again = result_of(&[
        "life",
        &product.path("life"),
        "--out",
        &product.path("again"),
    ]);
    assert_eq!(again["board"], life["board"]);
}

#[test]
fn four_cycles_stand_for_a_year_of_seasons_as_well_as_many_do() {
    let product = Product::new(
        json!([{"name": "year", "load": "thermal", "set": {"thermal.file": "log.csv"}}]),
    );
    product.write_log(365, |day| {
        let weather = 1.0 + 0.6 * (TAU * day / 9.7).sin();
        let sun = (12.0 + 6.0 * (TAU * day / 365.0).sin()) * weather * (TAU * day).sin();
        25.0 + 20.0 * (TAU * day / 365.0).sin() + sun
    });
    let few = product.run("life", "few", &[]);
    let many = product.run(
        "life",
        "many",
        &["--set", "service.phases.year.representative_cycles=50"],
    );
    println!("{} cycles against {}", few["runs"], many["runs"]);
    assert!(few["runs"] == 4 && number(&many["runs"]) > 10.0);
    assert_close(&few["phases"][0]["per_year"], 365.0, 0.01);
    let [few, many] = [few, many].map(|life| number(&life["components"][0]["n63_years"]));
    println!(
        "four cycles against many: {:+.1} %",
        100.0 * (few / many - 1.0)
    );
    assert!((few / many - 1.0).abs() < 0.1);
}

#[test]
fn an_interrupted_service_keeps_its_finished_phases() {
    let product = Product::new(json!([
        {"name": "days", "load": "thermal", "per_year": 365},
        {"name": "falls", "load": "drop", "per_year": 1},
    ]));
    let control = Control::default();
    let handle = control.clone();
    let control = control.on_progress(move |now| {
        if now.message.starts_with("falls") {
            handle.cancel();
        }
    });
    let mut options = LifeOptions::default();
    options.out = Destination::Folder(product.path("life").into());
    let source = ScenarioSource::new(Path::new(&product.path("product.json")));
    let stopped = commands::life(&source, &options, &control).unwrap_err();
    assert!(matches!(stopped, Error::Unfinished(_)), "{stopped}");

    let (resumed, fresh) = (
        product.run("life", "life", &[]),
        product.run("life", "fresh", &[]),
    );
    assert_eq!([&resumed["runs_reused"], &fresh["runs_reused"]], [1, 0]);
    assert_eq!(resumed["components"], fresh["components"]);
    let harder = product.run(
        "life",
        "life",
        &["--set", "service.phases.falls.set.drop.pulse.condition=G"],
    );
    assert_eq!(harder["runs_reused"], 1);
}

#[test]
fn a_requirement_sets_the_status_and_the_report_names_each_laws_source() {
    let product = Product::new(json!([
        {"name": "days", "load": "thermal", "per_year": 30},
        {"name": "falls", "load": "drop", "per_year": 0.1},
    ]));
    let law = product.path("law.json");
    fs::write(
        &law,
        r#"{"format": 1, "analysis": "thermal", "c1": 400, "c2": 1.2, "beta": 4}"#,
    )
    .unwrap();
    let life = product.run("life", "life", &["--calibration", &law]);
    let failed = number(&life["board"]["failure_probability"]);
    for (allowed, status) in [(failed * 1.01, 0), (failed * 0.99, 3)] {
        let arguments = [
            "--calibration",
            &law,
            "--require",
            &allowed.to_string(),
            "--out",
            &product.path("life"),
        ];
        let run = solderlife()
            .arg("life")
            .arg(product.path("product.json"))
            .args(arguments)
            .assert()
            .code(status);
        let text = String::from_utf8_lossy(&run.get_output().stdout).into_owned();
        assert!(
            text.contains("Calibrated by you: thermal. Only published: drop"),
            "{text}"
        );
        assert!(text.contains("assumed to add linearly"));
    }
    assert_eq!(life["phases"][0]["weibull_shape"], 4.0);
}

#[test]
fn services_can_be_compared_and_studied_and_a_vast_life_gets_no_digits() {
    let product = Product::new(json!([{"name": "days", "load": "thermal", "per_year": 300}]));
    let often = product.run("life", "often", &[]);
    product.run(
        "life",
        "half",
        &["--set", "service.phases.days.per_year=150"],
    );
    let never = product.run(
        "life",
        "never",
        &["--set", "service.phases.days.per_year=0.001"],
    );
    assert!(number(&never["components"][0]["n63_years"]) > 1e5);
    let report = fs::read_to_string(product.path("never/report.html")).unwrap();
    assert!(report.contains("<td>no wear-out expected</td>"));

    let compared = result_of(&[
        "compare",
        &product.path("often"),
        &product.path("half"),
        &product.path("never"),
    ]);
    assert_close(&compared["runs"][1]["ratio"], 2.0, 1e-9);
    assert_eq!(
        compared["runs"][0]["failure_probability"],
        often["board"]["failure_probability"]
    );
    assert_eq!(compared["runs"][2]["never_fails"], true);

    let study = json!({"format": 1, "scenario": "product.json", "analysis": "life",
        "vary": [{"key": "service.phases.days.per_year", "values": [300, 150]}]});
    fs::write(product.path("study.json"), study.to_string()).unwrap();
    let cases = &result_of(&[
        "study",
        &product.path("study.json"),
        "--out",
        &product.path("study"),
    ])["cases"];
    assert_eq!(
        cases[0]["failure_probability"],
        often["board"]["failure_probability"]
    );
    assert_close(&cases[1]["life"], 2.0 * number(&cases[0]["life"]), 1e-9);
}

#[test]
fn a_finished_service_serves_as_a_scenario_whose_keys_still_reach_a_phase_with_a_file() {
    let files = std::path::absolute("fixtures").unwrap();
    let (psd, log) = (
        files.join("spectra/controller.csv"),
        files.join("logs/chamber.csv"),
    );
    let product = Product::new(json!([
        {"name": "ride", "load": "vibration", "per_year": 10, "set": {"vibration.file": psd}},
        {"name": "shift", "load": "thermal", "per_year": 300, "set": {"thermal.file": log}},
    ]));
    let first = product.run("life", "first", &[]);
    let louder = ["--set", "vibration.gain_db=6"];
    let direct = product.run("life", "direct", &louder);
    let (from, to) = (product.path("first"), product.path("second"));
    let second = result_of(&[&["life", &from, "--out", &to][..], &louder].concat());
    assert_eq!(second["runs_reused"], 1);
    let n63 = |run: &Value| number(&run["board"]["n63_years"]);
    assert!(n63(&second) < n63(&first));
    assert_close(&second["board"]["n63_years"], n63(&direct), 1e-9);
}

#[test]
fn a_board_with_no_counted_part_meets_no_requirement() {
    let product = Product::new(json!([{"name": "flex", "load": "bend", "per_year": 1}]));
    let (scenario, out) = (product.path("product.json"), product.path("out"));
    let arguments = ["life", &scenario, "--out", &out, "--require", "1%"];
    let bare = ["--set", "components=[]"];
    solderlife().args(arguments).args(bare).assert().code(3);
}

#[test]
fn a_phase_that_cannot_be_solved_is_refused_before_any_is() {
    let not_a_log = tempfile::NamedTempFile::with_suffix(".csv").unwrap();
    fs::write(&not_a_log, "time_h,temperature_c\n0,\n1,\n2,\n3,\n").unwrap();
    let not_a_log = not_a_log.path();
    for (phase, words) in [
        (json!({"name": "x", "per_year": 1}), "load"),
        (
            json!({"name": "x", "load": "life", "per_year": 1}),
            "a phase is one load",
        ),
        (
            json!({"name": "x", "load": "bend", "per_year": 1, "set": {"bend": null}}),
            "this phase has no load",
        ),
        (
            json!({"name": "x", "load": "drop"}),
            "service.phases.x.per_year",
        ),
        (
            json!({"name": "x", "load": "vibration", "per_year": 9000}),
            "more than a year has",
        ),
        (
            json!({"name": "x", "load": "drop", "per_year": 1, "set": {"thermal.low_c": 0}}),
            "has no effect",
        ),
        (
            json!({"name": "x", "load": "drop", "per_year": 1, "set": {"drop.puls": 0}}),
            "service.phases.x.set",
        ),
        (
            json!({"name": "x", "load": "drop", "per_year": 1, "set": {"components": []}}),
            "which parts or joints",
        ),
        (
            json!({"name": "x", "load": "thermal", "set": {"thermal.file": "none.csv"}}),
            "none.csv",
        ),
        (
            json!({"name": "x", "load": "thermal", "set": {"thermal.file": not_a_log}}),
            "name it with the key `column`",
        ),
        (
            json!({"name": "x", "load": "drop", "per_year": 1, "counting": "rainflow"}),
            "the phase names none",
        ),
        (
            json!({"name": "falls", "load": "drop", "per_year": 1}),
            "used twice",
        ),
    ] {
        let product =
            Product::new(json!([{"name": "falls", "load": "drop", "per_year": 1}, phase]));
        let message = product.refusal();
        assert!(message.contains(words), "{message}");
        assert!(!Path::new(&product.path("refused")).exists());
    }
}
