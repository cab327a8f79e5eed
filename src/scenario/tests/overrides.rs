use solderlife_core::signal::{Condition, Pulse, Shape};

use super::*;
use crate::scenario::PulseInput;

#[test]
fn a_value_is_json_or_else_plain_text_and_the_last_one_wins() {
    let scenario = load(
        SMALL,
        &[
            "name=a=b",
            "mesh.hourglass=0.2",
            "mesh.hourglass=0.05",
            "solver.mass_scaling=false",
        ],
    );
    assert_eq!(
        (
            scenario.name.as_str(),
            scenario.mesh.hourglass,
            scenario.solver.mass_scaling
        ),
        ("a=b", 0.05, false)
    );
}

#[test]
fn null_removes_a_key() {
    assert_eq!(
        load(SMALL, &["drop.duration_ms=null"]).drop.duration_ms,
        None
    );
}

#[test]
fn an_item_is_picked_by_index_or_by_name() {
    for key in [
        "components.2.y_mm",
        "components[2].y_mm",
        "components.U3.y_mm",
    ] {
        let ys: Vec<_> = load(SMALL, &[&format!("{key}=9")])
            .components
            .iter()
            .map(|part| part.y_mm)
            .collect();
        assert_eq!(ys, [15.0, 15.0, 9.0]);
    }
}

#[test]
fn one_key_of_a_built_in_definition_changes_alone() {
    let scenario = load(
        REFERENCE,
        &[
            "materials.sac105.yield_mpa=40",
            "packages.vfbga-90.underfill=underfill-stiff",
        ],
    );
    let solder = scenario.solid("sac105");
    assert_eq!(
        (
            solder.elastic.young,
            solder.plasticity.unwrap().yield_stress
        ),
        (45e3, 40.0)
    );
    assert_eq!(
        scenario.packages["vfbga-90"].underfill.as_deref(),
        Some("underfill-stiff")
    );
    assert_eq!(scenario.solid("underfill-stiff").elastic.young, 5500.0);
}

#[test]
fn a_change_means_the_same_on_presets_as_on_their_spelled_out_form() {
    let spelled_out = saved(&load(REFERENCE, &[]));
    for change in [
        "board.plies.4.thickness_mm=0.2",
        "fixture.screws_mm.1.0=60",
        "fixture.preset=4-screw",
    ] {
        let [short, long] = [REFERENCE, &spelled_out].map(|text| load(text, &[change]));
        assert_eq!(
            (&short.board.plies, &short.fixture),
            (&long.board.plies, &long.fixture),
            "{change}"
        );
        assert_ne!(long, load(&spelled_out, &[]), "{change}");
    }
}

#[test]
fn another_form_of_pulse_replaces_the_one_in_the_file() {
    let triangle = [
        "drop.pulse.peak_g=900",
        "drop.pulse.shape=triangle",
        "drop.pulse.duration_ms=0.7",
    ];
    let shaped = load(SMALL, &triangle);
    assert_eq!(
        shaped.drop.pulse.pulse(),
        Some(Pulse::shaped(Shape::Triangle, 900.0, 0.7))
    );
    let condition = load(&saved(&shaped), &["drop.pulse.condition=A"])
        .drop
        .pulse;
    assert_eq!(
        condition,
        PulseInput::Condition {
            condition: Condition::A
        }
    );
}

#[test]
fn a_trace_is_found_from_the_scenario_unless_the_command_line_names_it() {
    let trace = |scenario: &Scenario| match &scenario.drop.pulse {
        PulseInput::File { file, options } => (file.clone(), options.sensitivity_mv_per_g),
        other => panic!("{other:?}"),
    };
    let here = std::env::current_dir().unwrap();
    let text = SMALL.replace(
        r#""condition": "H""#,
        r#""file": "a.csv", "sensitivity_mv_per_g": 2, "channel": 3"#,
    );
    let scenario = load(&text, &[]);
    assert_eq!(trace(&scenario), (here.join("boards/a.csv"), Some(2.0)));
    assert_eq!(
        trace(&load(&text, &["drop.pulse.file=b.csv"])),
        (here.join("b.csv"), Some(2.0))
    );
    assert_eq!(load(&saved(&scenario), &[]), scenario);
}

#[test]
fn a_change_needs_a_key_and_a_value() {
    for text in [
        "damping.ratio",
        "=1",
        "damping..ratio=1",
        &format!("{}a=1", "a.".repeat(100)),
    ] {
        assert!(text.parse::<Override>().is_err(), "{text}");
    }
}
