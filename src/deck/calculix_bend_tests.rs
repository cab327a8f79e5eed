//! Bends a populated board through a cycle here and in CalculiX. It prints the figures.

use serde_json::Value;
use solderlife_core::solver::statics::Drive;

use super::calculix_tests::ccx::{Solution, agrees};
use super::mesh::Mesh;
use super::{Deck, Step, calculix};
use crate::formats::scenario::Source;
use crate::loads::bend::tool;
use crate::{Control, Findings, Load, Scenario};

const TRAVEL_MM: f64 = 0.6;
/// Of the supports, and of the load anvils.
const ANVILS_MM: [[f64; 2]; 2] = [[3.0, 37.0], [11.0, 29.0]];
/// So low that the joints flow well beyond their elastic range, where a small error in the stress
/// is no longer a great one in the plastic strain.
const YIELD_MPA: f64 = 20.0;
/// Those of a ball in the critical layer at one pad.
const LAYER_ELEMENTS: usize = 40;

/// Its even mesh has nodes along the anvils, and its solder yields as the deck's does.
fn scenario() -> crate::scenario::Scenario {
    let bend = format!(
        r#"bend={{"support_span_mm": 34, "load_span_mm": 18, "travel_mm": {TRAVEL_MM}, "yield_mpa": {YIELD_MPA}}}"#
    );
    let solder = format!("materials.sac105.yield_mpa={YIELD_MPA}");
    let changes = [
        &bend,
        &solder,
        r#"packages.csp-16.balls={"columns": 3, "rows": 3, "pitch_mm": 1.2}"#,
        r#"components=[{"name": "U1", "package": "csp-16", "x_mm": 11, "y_mm": 15}, {"name": "U2", "package": "csp-16", "x_mm": 20, "y_mm": 15}]"#,
        "mesh.board_mm=1",
        "mesh.largest_board_mm=1",
    ];
    let changes = changes.map(|one| one.parse().unwrap());
    let source = Source::find("fixtures/small-board.json".as_ref()).unwrap();
    source.read(&changes).unwrap()
}

/// CalculiX's anvils hold the nodes on their lines, and pull them straight down.
fn steps(mesh: &Mesh, board_nodes: usize) -> String {
    let on_line = |xs: [f64; 2], is_top: bool| {
        let is_on = |node: &usize| {
            let [x, _, z] = mesh.nodes[*node];
            xs.iter().any(|line| (x - line).abs() < 1e-6) && (z > 0.0) == is_top
        };
        (0..board_nodes)
            .filter(is_on)
            .map(|node| node + 1)
            .collect::<Vec<_>>()
    };
    let (supports, ram) = (on_line(ANVILS_MM[0], false), on_line(ANVILS_MM[1], true));
    assert!(supports.len() > 50 && ram.len() > 50);
    let mut text = String::new();
    for (name, nodes) in [("SUPPORTS", &supports), ("RAM", &ram)] {
        text += &format!("*NSET, NSET={name}\n");
        calculix::rows(&mut text, 10, nodes.iter().map(usize::to_string));
    }
    let across = |node: &&usize| (mesh.nodes[**node - 1][0] - ANVILS_MM[1][1]).abs() < 1e-6;
    let [near, far] = [
        ram.iter().find(|node| !across(node)),
        ram.iter().find(across),
    ]
    .map(Option::unwrap);
    text += &format!("*BOUNDARY\nSUPPORTS, 3, 3\n{near}, 1, 2\n{far}, 2, 2\n");
    for travel_mm in [TRAVEL_MM, 0.0, TRAVEL_MM] {
        text += &format!(
            "*STEP, NLGEOM, INC=1000\n*STATIC\n0.25, 1., 1.e-4, 0.25\n*CONTROLS, \
             PARAMETERS=FIELD\n0.05, 0.1\n*BOUNDARY\nRAM, 3, 3, {:.6}\n*NODE PRINT, NSET=RAM, \
             FREQUENCY=1000\nRF\n*NODE PRINT, NSET={}\nU\n*EL PRINT, ELSET=SOLDER\nPEEQ, \
             EVOL\n*END STEP\n",
            -travel_mm, mesh.probes[0].0
        );
    }
    text
}

#[test]
#[ignore = "runs CalculiX"]
fn a_populated_board_bends_and_yields_as_in_calculix() {
    let scenario = scenario();
    let public = Scenario::from_json(&serde_json::to_string(&scenario).unwrap()).unwrap();
    let run = public.run(Load::Bend, &Control::default()).unwrap();
    let ours: Value = serde_json::from_str(&run.to_json().unwrap()).unwrap();

    let section = scenario.bend.as_ref().unwrap();
    let (assembly, _) = tool::set_up(
        &scenario,
        section,
        Some((section.ball_refinement(), section.layer_mm())),
        Drive::Travel,
    );
    let mesh = Deck::new(&scenario, &assembly, Step::Modes(1)).mesh;
    // CalculiX's hourglass control makes the thin layers far too stiff, and its solution diverges.
    let model = calculix::model(&mesh, 0.0).replace("C3D8R", "C3D8I");
    let deck = model + &steps(&mesh, 2 * assembly.model.nodes.len());
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("model.inp"), deck).unwrap();
    let theirs = Solution::of(folder.path());

    let number = |pointer: &str| ours.pointer(pointer).unwrap().as_f64().unwrap();
    let force: f64 = theirs.tables("forces")[0]
        .rows
        .iter()
        .map(|row| -row[3])
        .sum();
    let deflection = -theirs.tables("displacements")[0].rows[0][3];
    let mut verdicts = vec![
        agrees("force, N", number("/force_n"), force, 0.1),
        agrees(
            "deflection at the centre, mm",
            number("/probes/0/deflection_mm"),
            deflection,
            0.1,
        ),
    ];
    let mut balls = mesh.balls.iter();
    for (index, placed) in assembly.balls.iter().enumerate() {
        let in_cycle = |(_, bricks): &(String, std::ops::Range<usize>)| {
            let layers = [bricks.start, bricks.end - LAYER_ELEMENTS];
            layers.map(|first| {
                let after =
                    |step| theirs.plastic_strain_after(step, first + 1..=first + LAYER_ELEMENTS);
                after(2) - after(0)
            })
        };
        let worst = balls
            .by_ref()
            .take(placed.len())
            .flat_map(in_cycle)
            .fold(0.0, f64::max);
        let own = number(&format!("/components/{index}/plastic_strain"));
        let quantity = format!("U{}, plastic strain in a cycle, %", index + 1);
        verdicts.push(agrees(&quantity, 100.0 * own, 100.0 * worst, 0.1));
    }
    assert_eq!(verdicts, [true; 4]);
}
