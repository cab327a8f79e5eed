//! The outcome here is synthetic: no solver made it.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use solderlife_core::solver::criteria::Criteria;

use super::model::Model;
use super::*;
use crate::assembly::{Frame, Grid};
use crate::loads::drop::solve::outcome::{
    BallHistory, BallLoad, BallSample, ComponentLoads, History, Motion, Outcome, ProbeHistory,
};
use crate::run::Run;
use crate::scenario::{Component, Joints};

const ODD_NAMES: [&str; 3] = ["=1+1", "</script><script>\"'", "芯片, 2"];

/// Three components: the first never yields, and in the others SEND and force peak at opposite
/// ends.
fn scenario_and_outcome() -> (Scenario, Outcome) {
    let mut scenario = crate::formats::scenario::Source::find("vfbga60-6screw".as_ref())
        .unwrap()
        .read(&[])
        .unwrap();
    scenario.components.truncate(3);
    scenario.name = ODD_NAMES[1].into();
    for (component, name) in scenario.components.iter_mut().zip(ODD_NAMES) {
        component.name = name.into();
    }
    let loads = |(level, component): (u8, &Component)| {
        let balls = (1..=60)
            .zip(scenario.package_of(component).sites())
            .map(|(number, ball)| {
                let send = f64::from(level) * f64::from(number) / 3.0;
                let criteria = Criteria {
                    send,
                    peak_force_n: 8.0 / f64::from(number),
                    ..Criteria::default()
                };
                BallLoad {
                    position_mm: component.place(ball.local_mm),
                    name: ball.name,
                    criteria,
                    peel_direction_deg: Some(45.0),
                }
            });
        ComponentLoads {
            name: component.name.clone(),
            balls: balls.collect(),
        }
    };
    let ramp = || vec![0.0, 0.1, 1.0 / 3.0];
    let probe = ProbeHistory {
        name: ODD_NAMES[0].into(),
        deflection_mm: ramp(),
        acceleration_g: ramp(),
        microstrain: [ramp(), ramp(), ramp()],
    };
    let history = History {
        time_ms: ramp(),
        table_acceleration_g: ramp(),
        probes: vec![probe],
        external_work_mj: ramp(),
        kinetic_energy_mj: ramp(),
        internal_energy_mj: ramp(),
        damping_loss_mj: ramp(),
    };
    let samples: Vec<_> = ramp()
        .into_iter()
        .map(|time_ms| BallSample {
            time_ms,
            send: time_ms,
            ..Default::default()
        })
        .collect();
    let frames = ramp()
        .into_iter()
        .map(|time_ms| Frame {
            time_ms,
            deflection_mm: vec![0.0, time_ms, 0.0, -time_ms],
        })
        .collect();
    let outcome = Outcome {
        ball_histories: ODD_NAMES
            .map(|name| BallHistory {
                component: name.into(),
                ball: "A1".into(),
                samples: samples.clone(),
            })
            .into(),
        motion: Motion {
            strain: None,
            format: 1,
            grid: Grid {
                x_mm: vec![0.0, 132.0],
                y_mm: vec![0.0, 77.0],
            },
            frames,
        },
        components: (0..).zip(&scenario.components).map(loads).collect(),
        history,
        duration_ms: 1.0 / 3.0,
        energy_error: 0.0,
        hourglass: Default::default(),
        solver: Default::default(),
        warnings: vec!["from the solver".into()],
    };
    (scenario, outcome)
}

/// N63 = 1000 / SEND, for a SEND from 10 to 30.
fn calibration(scenario: &Scenario) -> DropCalibration {
    let model = Some(Model::of(scenario));
    DropCalibration {
        c1: 1000.0,
        c2: 1.0,
        beta: Some(2.0),
        range: Some([10.0, 30.0]),
        model,
        ..DropCalibration::shipped()
    }
}

fn run_of(scenario: &Scenario, outcome: Outcome) -> Result<DropSolution> {
    let pulse = scenario.drop.pulse.pulse().unwrap();
    DropSolution::new(
        scenario,
        &pulse,
        pulse.figures(),
        outcome,
        calibration(scenario),
    )
}

static RUN: LazyLock<DropSolution> = LazyLock::new(|| {
    let (scenario, outcome) = scenario_and_outcome();
    run_of(&scenario, outcome).unwrap()
});

fn written(run: &Run) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    run.save(folder.path()).unwrap();
    folder
}

#[test]
fn a_components_life_is_that_of_its_most_loaded_ball() {
    let lives: Vec<_> = RUN.result.components.iter().map(|one| &one.life).collect();
    let summary: Vec<_> = lives
        .iter()
        .map(|life| (life.rank, life.n63, life.extrapolated))
        .collect();
    assert_eq!(
        summary,
        [
            (3, None, false),
            (2, Some(50.0), false),
            (1, Some(25.0), true)
        ]
    );
    assert_eq!(lives[2].critical_ball, RUN.loads[2].balls[59].name);
    assert!((lives[1].b10.unwrap() - 50.0 * (-(0.9f64.ln())).sqrt()).abs() < 1e-12);
}

#[test]
fn another_criterion_moves_the_critical_ball() {
    let by_force = DropCalibration {
        criterion: Criterion::PeakForce,
        ..RUN.result.calibration.clone()
    };
    let life = RUN
        .clone()
        .calibrated(by_force)
        .result
        .components
        .remove(2)
        .life;
    assert_eq!(
        (life.n63, &life.critical_ball),
        (Some(125.0), &RUN.loads[2].balls[0].name)
    );
}

#[test]
fn a_calibration_warns_outside_its_range_mesh_joints_and_solder() {
    assert_eq!(RUN.result.warnings.len(), 2);
    assert!(RUN.result.warnings[1].contains("extrapolated for 芯片, 2:"));

    let (mut scenario, _) = scenario_and_outcome();
    (scenario.drop.joints, scenario.mesh.ball_refinement) = (Joints::Fast, 2);
    let solder = scenario.package_of(&scenario.components[0]).solder.clone();
    scenario.materials.insert(
        solder,
        serde_json::from_str(r#"{"e_mpa": 1, "nu": 0.3, "density_kg_m3": 1}"#).unwrap(),
    );
    let warnings = RUN
        .clone()
        .calibrated(calibration(&scenario))
        .result
        .warnings;
    let expected = [
        "from the solver",
        "the joints",
        "ball_refinement 1 against 2",
        "the solder",
        "extrapolated",
    ];
    assert_eq!(warnings.len(), expected.len());
    assert!(
        warnings
            .iter()
            .zip(expected)
            .all(|(warning, expected)| warning.contains(expected)),
        "{warnings:?}"
    );
}

#[test]
fn a_load_that_is_not_a_number_gives_no_life() {
    let (scenario, mut outcome) = scenario_and_outcome();
    outcome.components[1].balls[7].criteria.send = f64::NAN;
    assert_eq!(run_of(&scenario, outcome).unwrap_err().exit_status(), 1);
}

#[test]
fn a_run_read_back_writes_the_same_files_and_names_stay_text() {
    let first = written(&Run::of(Box::new(RUN.clone()), "").unwrap());
    let second = written(&Run::open(first.path()).unwrap());
    let content =
        |folder: &tempfile::TempDir, file: &str| std::fs::read(folder.path().join(file)).unwrap();
    let names: Vec<_> = std::fs::read_dir(first.path())
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    assert!(names.len() > files::TABLES.len() + files::OTHERS.len());
    for file in &names {
        assert!(content(&first, file) == content(&second, file), "{file}");
    }
    let text = |file| String::from_utf8(content(&first, file)).unwrap();
    assert!(
        text("balls.csv").contains("\n'=1+1,A1,")
            && text("history.csv").starts_with("time_ms,'=1+1_deflection_mm,")
    );
    assert!(
        !text("report.html").contains("</script><script>\"")
            && text("report.html").contains("&lt;/script&gt;")
    );
}

#[test]
fn balls_that_were_cut_short_or_edited_are_refused() {
    let balls = String::from_utf8(tables::balls(&RUN).to_csv()).unwrap();
    let without_last_row = balls.trim_end().rsplit_once('\n').unwrap().0;
    for text in [without_last_row, &balls.replace(",40,", ",41,")] {
        assert!(
            tables::read_balls(text, &RUN.result)
                .unwrap_err()
                .to_string()
                .contains("do not match")
        );
    }
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn cut_and_altered_files_are_read_or_refused(
        edits in prop::collection::vec((any::<prop::sample::Index>(), "[-0-9,.e\n\"{}]?"), 0..3),
        end in prop::option::weighted(0.2, any::<prop::sample::Index>()),
    ) {
        let altered = |bytes: Vec<u8>| {
            let mut bytes = bytes;
            for (place, replacement) in &edits {
                let at = place.index(bytes.len());
                bytes.splice(at..=at, replacement.bytes());
            }
            bytes.truncate(end.map_or(usize::MAX, |end| end.index(bytes.len())));
            String::from_utf8_lossy(&bytes).into_owned()
        };
        let result = files::parse_result(&altered(serde_json::to_vec(&RUN.result).unwrap()));
        let outcomes = [
            result.map(|result| drop(report::record(&result))),
            tables::read_balls(&altered(tables::balls(&RUN).to_csv()), &RUN.result).map(drop),
            tables::read_history(&altered(tables::history(&RUN.history).to_csv())).map(drop),
            tables::read_ball_histories(&altered(tables::ball_histories(&RUN.ball_histories).to_csv())).map(drop),
            files::parse_motion(&altered(serde_json::to_vec(&RUN.motion).unwrap())).map(drop),
            tables::read_pulse(&altered(tables::pulse(&RUN.pulse).to_csv())).map(drop),
        ];
        prop_assert!(outcomes.iter().filter_map(|outcome| outcome.as_ref().err()).all(|error| error.exit_status() == 2));
    }
}
