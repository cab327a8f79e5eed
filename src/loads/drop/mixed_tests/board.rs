//! An odd board with parts of every kind, and loads for it that no solver made.

use std::path::Path;

use serde_json::{Value, json};
use solderlife_core::solver::criteria::Criteria;

use crate::assembly::{Frame, Grid};
use crate::loads::drop::calibration::DropCalibration;
use crate::loads::drop::lives::DropSolution;
use crate::loads::drop::solve::outcome::{BallLoad, ComponentLoads, History, Motion, Outcome};
use crate::scenario::{Component, Scenario};
use crate::{JointKind, Run};

/// The kinds repeat in this order: each with the letter of its parts' names.
const KINDS: [(&str, &str); 4] = [("U", "bga"), ("Q", "qfn"), ("S", "soic"), ("R", "chip")];
/// Of each kind, so that the board has 48 packages.
const VARIANTS: usize = 12;
/// Parts stand in rows of this many, on alternate sides.
const IN_A_ROW: usize = 25;

fn package(kind: &str, variant: usize) -> Value {
    let more = variant as f64 / 100.0;
    let mut package = match kind {
        "bga" => json!({
            "body_mm": [7, 7], "balls": { "columns": 8, "rows": 8, "pitch_mm": 0.8 },
            "ball_diameter_mm": 0.45 + more / 2.0, "standoff_mm": 0.3, "pad_diameter_mm": 0.35,
        }),
        "qfn" => json!({
            "body_mm": [5, 5], "exposed_pads": [{ "size_mm": [3, 3] }],
            "lands": { "size_mm": [0.4 + more, 0.25], "per_side": [8, 8], "pitch_mm": 0.5 },
            "bonding": { "pattern": "corner", "material": "underfill-reworkable" },
            "heat_sink": { "size_mm": [6, 6], "thickness_mm": 1 },
        }),
        "soic" => json!({
            "body_mm": [3.9, 4.9],
            "leads": { "size_mm": [0.6 + more, 0.4], "per_side": [4, 0], "pitch_mm": 1.27 },
        }),
        _ => json!({ "body_mm": [1.6, 0.8], "terminations": { "length_mm": 0.3 + more } }),
    };
    package["height_mm"] = json!(if kind == "chip" { 0.5 } else { 1.0 });
    package["solder"] = json!("sac105");
    package
}

fn component(index: usize) -> Value {
    let (letter, kind) = KINDS[index % KINDS.len()];
    let (number, row) = (index / KINDS.len(), index / IN_A_ROW);
    json!({
        "name": format!("{letter}{}", number + 1),
        "package": format!("{kind}-{}", number % VARIANTS),
        "x_mm": 35 + 10 * (index % IN_A_ROW),
        "y_mm": -15.0 + 10.0 * (row / 2) as f64,
        "angle_deg": if kind == "bga" { 0 } else { 30 * (number % 4) },
        "side": if row % 2 == 0 { "bottom" } else { "top" },
    })
}

/// It has `count` components and as many masses, an arc, a notch, a round cut-out and a held
/// stretch. Its outline starts away from the origin.
pub fn scenario(count: usize) -> Scenario {
    let variants = KINDS.iter().flat_map(|(_, kind)| {
        (0..VARIANTS).map(move |variant| (format!("{kind}-{variant}"), package(kind, variant)))
    });
    let mass = |index: usize| {
        let (x_mm, y_mm) = (35 + index % 100, 90 + 2 * (index / 100));
        json!({ "name": format!("C{index}"), "x_mm": x_mm, "y_mm": y_mm, "mass_grams": 0.01 })
    };
    let written = json!({
        "format": 1,
        "name": "Synthetic board",
        "board": {
            "outline_mm": [
                [20, -30], [290, -30], [290, 90], [200, 90], [200, 130], [50, 130, 90], [20, 100]
            ],
            "cutouts_mm": [[[150, 107, 180], [180, 107, 180]]],
            "plies": [{ "material": "fr4", "thickness_mm": 1.6 }],
        },
        "fixture": {
            "screws_mm": [[25, -25], [285, -25], [285, 85]],
            "stretches": [{ "from_mm": [20, 85], "to_mm": [100, 130], "width_mm": 3 }],
            "support": "rigid",
        },
        "packages": Value::Object(variants.collect()),
        "components": (0..count).map(component).collect::<Vec<_>>(),
        "masses": (0..count).map(mass).collect::<Vec<_>>(),
        "drop": { "pulse": { "condition": "B" }, "axis": "x" },
    });
    Scenario::parse(&written.to_string(), &[], Path::new("")).unwrap()
}

/// SEND grows with a part's place in the list, and with a joint's place in its part. Balls have the
/// least, so the kinds would come in the opposite order if they competed.
fn loads(scenario: &Scenario, index: usize, component: &Component) -> ComponentLoads {
    let package = scenario.package_of(component);
    let level = if package.kind() == JointKind::Ball {
        1.0
    } else {
        10.0
    };
    let greatest = level * (2.0 + (index as f64).sqrt());
    let sites = package.sites();
    let count = sites.len() as f64;
    let balls = (1..).zip(sites).map(|(number, site)| BallLoad {
        position_mm: component.place(site.local_mm),
        name: site.name,
        criteria: Criteria {
            send: greatest * f64::from(number) / count,
            ..Criteria::default()
        },
        peel_direction_deg: Some(45.0),
    });
    ComponentLoads {
        name: component.name.clone(),
        balls: balls.collect(),
    }
}

fn motion(scenario: &Scenario) -> Motion {
    let [low, high] = scenario.board.region().bounds();
    let [x_mm, y_mm]: [Vec<f64>; 2] = [(0, 40), (1, 24)].map(|(axis, cells)| {
        let step = (high[axis] - low[axis]) / f64::from(cells);
        (0..=cells)
            .map(|line| low[axis] + step * f64::from(line))
            .collect()
    });
    let frame = |number: u8| {
        let time_ms = f64::from(number) / 20.0;
        let points = y_mm.iter().flat_map(|y| x_mm.iter().map(move |x| (x, y)));
        let bowl = |(x, y): (&f64, &f64)| time_ms.sin() * (x / 95.0).sin() * (y / 90.0).cos();
        Frame {
            time_ms,
            deflection_mm: points.map(bowl).collect(),
        }
    };
    Motion {
        strain: None,
        format: Motion::FORMAT,
        frames: (0..100).map(frame).collect(),
        grid: Grid { x_mm, y_mm },
    }
}

pub fn run_of(scenario: &Scenario, label: &str) -> Run {
    let components = scenario.components.iter().enumerate();
    let outcome = Outcome {
        components: components
            .map(|(index, one)| loads(scenario, index, one))
            .collect(),
        history: History::default(),
        motion: motion(scenario),
        ball_histories: Vec::new(),
        duration_ms: 5.0,
        energy_error: 0.0,
        hourglass: Default::default(),
        solver: Default::default(),
        warnings: scenario.notes_on_dies(),
    };
    let pulse = scenario.drop.pulse.pulse().unwrap();
    let calibration = DropCalibration::shipped();
    let solution = DropSolution::new(scenario, &pulse, pulse.figures(), outcome, calibration);
    Run::of(Box::new(solution.unwrap()), label).unwrap()
}
