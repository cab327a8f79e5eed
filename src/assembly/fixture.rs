//! What joins the board to the table: clamps, held edges, legs and cables, and the masses that ride
//! on it.

use solderlife_core::mesh::plate::PlateMesh;
use solderlife_core::mesh::swept::SweptMesh;
use solderlife_core::mesh::tie::{self, Weights};
use solderlife_core::mesh::{Hinges, Legs, Model, PlateNode, Support};

use crate::scenario::{self, Cable, Fixture, Mass, Scenario};

/// Call it last, because the head of a leg takes over the mass and damping of the nodes in its
/// clamp.
pub fn add_clamps(model: &mut Model, plate: &PlateMesh, scenario: &Scenario, leg_coarsening: f64) {
    let (fixture, first_head) = (&scenario.fixture, model.nodes.len());
    let on_legs = fixture.support == scenario::Support::Legs && !fixture.screws_mm.is_empty();
    for (node, _) in model
        .nodes
        .iter_mut()
        .zip(&plate.held)
        .filter(|(_, is_held)| **is_held)
    {
        node.support = Support::FIXED;
    }
    loosen_edges(model, &plate.held, fixture);
    for (node, clamp) in model.nodes.iter_mut().zip(&plate.clamps) {
        if let Some(clamp) = clamp {
            node.support = if on_legs {
                Support::Follows(first_head + clamp)
            } else {
                Support::FIXED
            };
        }
    }
    if on_legs {
        let swept_mesh = SweptMesh::leg(
            fixture.leg.diameter_mm,
            fixture.leg.height_mm,
            scenario.solid(&fixture.leg.material),
            leg_coarsening,
        );
        let (mass, rotary_inertia) = swept_mesh.top_inertia();
        let mut add_nodes = |rotary_inertia: f64, support: Support| {
            let node = |&position| PlateNode {
                position,
                area: 0.0,
                mass,
                rotary_inertia,
                damping: 0.0,
                springs: [0.0; 5],
                support,
            };
            model.nodes.extend(fixture.screws_mm.iter().map(node));
            (model.nodes.len() - fixture.screws_mm.len()..model.nodes.len()).collect()
        };
        let stiffness = fixture.leg.joint_stiffness_n_mm;
        let heads = add_nodes(
            if stiffness.is_some() {
                0.0
            } else {
                rotary_inertia
            },
            Support::FREE,
        );
        let tilt_only = Support::Held([true, true, true, false, false]);
        let hinges = stiffness.map(|stiffness| Hinges {
            stiffness,
            nodes: add_nodes(rotary_inertia, tilt_only),
        });
        model.legs = Some(Legs {
            swept_mesh,
            heads,
            head_height: -model.laminate.thickness / 2.0,
            hinges,
        });
        model.lump_followers();
    }
}

/// Puts springs in the place of a clamped edge's rigid hold on the board's tilt and pull, where the
/// fixture has them.
fn loosen_edges(model: &mut Model, held: &[bool], fixture: &Fixture) {
    let on_tilt = fixture.edge_stiffness_n_mm_per_mm;
    let on_pull = fixture.edge_pull_stiffness_n_per_mm2;
    if on_tilt.or(on_pull).is_none() {
        return;
    }
    model
        .shells
        .retain(|shell| !shell.iter().all(|&node| held[node]));
    // For each node, its share of an edge across x, and of one across y.
    let mut lengths = vec![[0.0; 2]; held.len()];
    for ends in model
        .shells
        .iter()
        .flat_map(|shell| (0..4).map(|side| [shell[side], shell[(side + 1) % 4]]))
    {
        if ends.iter().all(|&node| held[node]) {
            let [x, y] = model.arm(ends[0], ends[1]);
            ends.iter().for_each(|&node| {
                lengths[node][usize::from(x.abs() > y.abs())] += x.hypot(y) / 2.0
            });
        }
    }
    for (node, lengths) in model.nodes.iter_mut().zip(lengths) {
        // A corner between two clamped edges stays fixed.
        let Some(axis) = (0..2).find(|&axis| lengths[axis] > 0.0 && lengths[1 - axis] == 0.0)
        else {
            continue;
        };
        let mut is_held = [true; 5];
        for (motion, stiffness) in [(axis, on_pull), (3 + axis, on_tilt)] {
            is_held[motion] = stiffness.is_none();
            node.springs[motion] = stiffness.unwrap_or(0.0) * lengths[axis];
        }
        node.support = Support::Held(is_held);
    }
}

/// Returns what each node gains. A mass is spread at least as widely as a tie, so that it does not
/// dimple the board.
pub fn add_masses(
    model: &mut Model,
    plate: &PlateMesh,
    masses: &[Mass],
    tie_width: f64,
) -> Weights {
    let shares = |mass: &Mass| {
        // A B-spline of this width has the footprint's moment of inertia.
        let widths = mass
            .size_mm
            .unwrap_or_default()
            .map(|size| tie_width.max(size / 3_f64.sqrt()));
        let candidates = plate.candidates([mass.x_mm, mass.y_mm], widths[0].max(widths[1]));
        let grams = mass.mass_grams;
        tie::shares(&candidates, widths)
            .into_iter()
            .map(move |(node, share)| (node, share * grams))
    };
    let added: Weights = masses.iter().flat_map(shares).collect();
    added
        .iter()
        .for_each(|&(node, grams)| model.nodes[node].mass += grams);
    added
}

/// Shares each dashpot between the nodes, by how much of the patch lies within half a cell of each.
pub fn add_cables(model: &mut Model, plate: &PlateMesh, cables: &[Cable], spacing: f64) {
    for cable in cables {
        let overlap = |distance: f64, size: f64| {
            (0.5 + (size / 2.0 - distance.abs()) / spacing).clamp(0.0, 1.0)
        };
        let share = |(&[x, y], area): (&[f64; 2], &f64)| {
            area.max(0.0)
                * overlap(x - cable.x_mm, cable.size_mm[0])
                * overlap(y - cable.y_mm, cable.size_mm[1])
        };
        let shares: Vec<f64> = plate
            .positions
            .iter()
            .zip(&plate.areas)
            .map(share)
            .collect();
        let total = shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        for (node, share) in model.nodes.iter_mut().zip(shares) {
            node.damping += cable.coefficient_n_s_m * (share / total);
        }
    }
}
