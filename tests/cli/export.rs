//! `export`. Solving the decks is left to the opt-in tests.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use serde_json::Value;

use crate::support::{json, refusal};

const STRIP: &str = "fixtures/calculix/one-package.json";
const POPULATED: &str = "fixtures/calculix/populated.json";

/// The result, the CalculiX deck and the LS-DYNA deck.
fn export(arguments: &[&str]) -> (Value, String, String) {
    let folder = tempfile::tempdir().unwrap();
    let result = json(
        &[
            &["export", "--out", folder.path().to_str().unwrap()],
            arguments,
        ]
        .concat(),
    );
    let [inp, k] = ["calculix", "ls_dyna"]
        .map(|key| fs::read_to_string(result[key].as_str().unwrap()).unwrap());
    (result, inp, k)
}

/// The data lines of each keyword that starts with `keyword`.
fn blocks<'a>(deck: &'a str, keyword: &str) -> Vec<Vec<&'a str>> {
    let named = deck.split("\n*").filter(|block| block.starts_with(keyword));
    named
        .map(|block| {
            block
                .lines()
                .skip(1)
                .filter(|line| !line.starts_with('$'))
                .collect()
        })
        .collect()
}

fn listed(line: &str) -> Vec<f64> {
    line.split(',')
        .map(|number| number.trim().parse().unwrap())
        .collect()
}

fn in_columns(line: &str, width: usize) -> Vec<f64> {
    line.as_bytes()
        .chunks(width)
        .map(|field| str::from_utf8(field).unwrap().trim().parse().unwrap())
        .collect()
}

fn same(a: &[f64], b: &[f64]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-6)
}

/// Each equation's nodes, axes and coefficients, one after another.
fn equations(inp: &str) -> Vec<Vec<f64>> {
    let mut equations: Vec<Vec<f64>> = Vec::new();
    for numbers in blocks(inp, "EQUATION").concat().into_iter().map(listed) {
        if numbers.len() == 1 {
            equations.push(Vec::new())
        } else {
            equations.last_mut().unwrap().extend(numbers)
        }
    }
    equations
}

#[test]
fn both_decks_hold_the_same_nodes_bricks_and_equations() {
    let (result, inp, k) = export(&[POPULATED]);
    assert_eq!(result["balls"], 210);
    assert!(inp.lines().all(|line| line.len() <= 132) && k.lines().all(|line| line.len() <= 80));

    let [nodes, their_nodes] =
        [blocks(&inp, "NODE,"), blocks(&k, "NODE")].map(|blocks| blocks.concat());
    assert!(result["nodes"] == nodes.len() && nodes.len() == their_nodes.len());
    assert!(
        nodes
            .iter()
            .zip(their_nodes)
            .all(|(a, b)| same(&listed(a)[1..], &in_columns(&b[8..], 16)))
    );

    let [bricks, solids] = [
        blocks(&inp, "ELEMENT, TYPE=C3D8"),
        blocks(&k, "ELEMENT_SOLID"),
    ]
    .map(|all| all.concat());
    assert!(result["solids"] == bricks.len() && bricks.len() == solids.len());
    assert!(
        bricks
            .iter()
            .zip(solids)
            .all(|(a, b)| listed(a)[1..] == in_columns(b, 8)[2..])
    );

    let equations = equations(&inp);
    let constraints = blocks(&k, "CONSTRAINED_LINEAR_GLOBAL");
    assert_eq!(equations.len(), constraints.len());
    for (equation, cards) in equations.iter().zip(constraints) {
        assert!(
            same(equation, &in_columns(&cards[1..].concat(), 10)),
            "{cards:?}"
        );
    }
}

#[test]
fn no_dependent_displacement_is_held_or_appears_in_another_equation() {
    for support in ["fixture.support=legs", "fixture.support=rigid"] {
        // A package and a probe whose ties reach into a clamp.
        let near = ["components.0.x_mm=7.2", "probes.0.x_mm=3", support];
        let (_, inp, _) = export(&[STRIP, "--set", near[0], "--set", near[1], "--set", near[2]]);
        let held: BTreeSet<_> = blocks(&inp, "BOUNDARY")
            .concat()
            .into_iter()
            .map(|line| listed(line)[0] as usize)
            .collect();
        let equations = equations(&inp);
        let mut uses = BTreeMap::new();
        for term in equations.iter().flat_map(|equation| equation.chunks(3)) {
            *uses
                .entry((term[0] as usize, term[1] as usize))
                .or_insert(0) += 1;
        }
        assert!(
            equations
                .iter()
                .all(|terms| uses[&(terms[0] as usize, terms[1] as usize)] == 1)
        );
        assert!(uses.keys().all(|(node, _)| !held.contains(node)));
    }
}

#[test]
fn a_drop_carries_its_pulse_cable_and_named_sets() {
    let (result, inp, k) = export(&[STRIP]);
    assert_eq!(result["duration_ms"], 0.8);
    let amplitude: Vec<f64> = blocks(&inp, "AMPLITUDE")
        .concat()
        .into_iter()
        .flat_map(listed)
        .collect();
    assert!(same(
        &amplitude,
        &in_columns(&blocks(&k, "DEFINE_CURVE")[0][1..].concat(), 20)
    ));
    assert!(amplitude.chunks(2).any(|point| point == [0.2, 5000.0]));
    let dashpots: f64 = blocks(&inp, "DASHPOT")
        .iter()
        .zip(blocks(&inp, "ELEMENT, TYPE=DASHPOTA"))
        .map(|(card, elements)| listed(card[1])[0] * elements.len() as f64)
        .sum();
    assert!((dashpots - 0.1).abs() < 1e-6, "{dashpots}");
    for name in ["PROBE_CENTRE", "BODY_U1", "BALLS_U1", "BALL_U1_C3", "PADS"] {
        assert!(inp.contains(name) && k.contains(name), "{name}");
    }
}

/// The rules of Abaqus's input syntax, and CalculiX's shorter line.
#[track_caller]
fn assert_follows_the_rules(deck: &str) {
    let lines: Vec<_> = deck
        .lines()
        .filter(|line| !line.starts_with("**"))
        .collect();
    assert!(deck.is_ascii() && deck.ends_with('\n'));
    assert!(lines.iter().all(|line| line.len() <= 132));
    let mut keyword = "";
    for (line, next) in lines.iter().zip(&lines[1..]) {
        let items: Vec<_> = line.split(',').map(str::trim).collect();
        if line.starts_with('*') {
            keyword = items[0];
            let mut labels = items
                .iter()
                .filter_map(|item| Some(item.split_once('=')?.1));
            assert!(labels.all(|label| label.len() <= 80), "{line}");
            let needs_data = ["*ELEMENT", "*NSET", "*ELSET", "*BOUNDARY"].contains(&keyword);
            assert!(!(needs_data && next.starts_with('*')), "{line}");
            let procedures = ["*DYNAMIC", "*FREQUENCY", "*STATIC"];
            assert!(keyword != "*STEP" || procedures.contains(next), "{next}");
        } else if keyword != "*HEADING" {
            let most = match keyword {
                "*AMPLITUDE" => 2,
                "*EQUATION" => 12,
                "*ELEMENT" | "*NSET" | "*ELSET" => 16,
                _ => 8,
            };
            assert!(items.len() <= most, "{keyword}: {line}");
            let is_too_long = |item: &&str| item.len() > 20 && item.parse::<f64>().is_ok();
            assert!(!items.iter().any(is_too_long), "{line}");
        }
    }
}

#[test]
fn every_deck_follows_abaquss_rules_of_input() {
    let long_name = format!("components.0.name={}", "芯".repeat(64));
    assert_follows_the_rules(&export(&[POPULATED, "--set", &long_name]).1);
    assert_follows_the_rules(&export(&[STRIP, "--modes", "3"]).1);
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().to_str().unwrap();
    json(&[
        "export",
        "fixtures/thermal-package.json",
        "--thermal",
        "--out",
        out,
    ]);
    assert_follows_the_rules(&fs::read_to_string(folder.path().join("thermal.inp")).unwrap());
}

#[test]
fn modes_replace_the_drop_and_fast_joints_are_exported_solid() {
    let (result, inp, k) = export(&[STRIP, "--modes", "7", "--set", "drop.joints=fast"]);
    assert!(result["duration_ms"].is_null());
    assert_eq!(blocks(&inp, "FREQUENCY"), [["7"]]);
    assert_eq!(blocks(&k, "CONTROL_IMPLICIT_EIGENVALUE"), [["         7"]]);
    assert!(!inp.contains("*DYNAMIC") && !k.contains("*LOAD_BODY"));
    assert!(inp == export(&[STRIP, "--modes", "7"]).1);
}

#[test]
fn a_users_deck_is_never_replaced() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("model.k"), "mine").unwrap();
    assert!(
        refusal(&["export", STRIP, "--out", folder.path().to_str().unwrap()]).contains("model.k")
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("model.k")).unwrap(),
        "mine"
    );
    assert!(!folder.path().join("model.inp").exists());
}
