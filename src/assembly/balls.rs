//! The meshes of a package's balls.

use std::f64::consts::{FRAC_PI_4, TAU};

use solderlife_core::mesh::board_pad::BoardPad;
use solderlife_core::mesh::swept::{CrossSection, SweptMesh};
use solderlife_core::mesh::{JointKind, Model, SolderMesh};

use super::body_grid::BodyMesh;
use super::body_lines::divided;
use super::fineness::{Fineness, TIE_WIDTH};
use super::seat::{Kind, Link};
use crate::scenario::{Joints, Package, Scenario, Site};

/// One for each site. The outer balls are barrels, and the others prisms of the same volume.
pub fn links(
    model: &mut Model,
    scenario: &Scenario,
    (package, sites): (&Package, &[Site]),
    body: &BodyMesh,
    fineness: Fineness,
) -> Vec<Link> {
    let fine = Fineness {
        body_coarsening: 1.0,
        widens_stiff_bricks: false,
        ..fineness
    };
    let bodies = [&BodyMesh::new(scenario, package, fine), body];
    let axial_compliance = lost_compliance(model, sites, bodies, fineness);
    let solder = scenario.solid(&package.solder);
    let height = package.ball().standoff;
    let volume = barrel_volume(package);
    let refinement = fineness.ball_refinement;
    let mut add_kind = |swept_mesh| {
        let ball = SolderMesh {
            swept_mesh,
            pad: BoardPad::Round {
                area: barrel_area(package, 0.0),
            },
            compliance: [0.0, 0.0, axial_compliance, 0.0, 0.0],
        };
        let kind = match fineness.joints {
            Joints::Solid => JointKind::Solder(ball),
            Joints::Fast => JointKind::ReducedBall(ball),
        };
        Kind::add(model, kind, volume * solder.density)
    };

    let heights = match fineness.pad_layer {
        Some(layer) => layered_heights(refinement, layer / height),
        None => barrel_heights(refinement),
    };
    let plane = |share: f64| (share * height, barrel_area(package, share));
    let planes: Vec<_> = heights.into_iter().map(plane).collect();
    let hourglass = fineness.solder_hourglass;
    let around = (refinement - usize::from(fineness.is_coarser_around)).max(1);
    let disc = CrossSection::disc(2 * around, refinement);
    let barrel = add_kind(SweptMesh::through(&disc, &planes, solder, hourglass));
    let prism = if fineness.pad_layer.is_some() {
        barrel
    } else {
        let areas = vec![volume / height; 2 * refinement + 1];
        let square = CrossSection::square(2 * refinement);
        add_kind(SweptMesh::new(&square, &areas, height, solder, hourglass))
    };
    let link = |site: &Site| Link::at(if site.is_outer { barrel } else { prism }, site.local_mm);
    sites.iter().map(link).collect()
}

/// The dimple under one ball that wide bricks and ties smooth away. Between the radii a and b, a
/// unit force shears a plate of shear stiffness S by ln(b / a) / (2π S).
fn lost_compliance(
    model: &Model,
    sites: &[Site],
    [fine, coarse]: [&BodyMesh; 2],
    fineness: Fineness,
) -> f64 {
    let reach = |axis: usize| {
        sites
            .iter()
            .map(|site| site.local_mm[axis].abs())
            .fold(0.0, f64::max)
    };
    let corner = [reach(0), reach(1)];
    // The critical balls stand at the body's edge, where only half a circle of it carries their
    // force.
    let in_body = 2.0
        * (coarse.brick_size(corner) / fine.brick_size(corner))
            .ln()
            .max(0.0)
        / coarse.shear_stiffness(corner);
    let widening = if fineness.joints == Joints::Fast {
        fineness.tie_width() / TIE_WIDTH
    } else {
        1.0
    };
    let in_board = widening.ln() / model.laminate.shear.determinant().sqrt();
    (in_board + in_body) / TAU
}

/// At a share of the ball's height. The outline is straight from each pad to the equator, however
/// fine the mesh.
fn barrel_area(package: &Package, height: f64) -> f64 {
    let pad = package.pad_diameters_mm()[usize::from(height > 0.5)];
    let toward_pad = (2.0 * height - 1.0).abs();
    FRAC_PI_4 * (package.ball().diameter + toward_pad * (pad - package.ball().diameter)).powi(2)
}

/// Of its two frustums.
fn barrel_volume(package: &Package) -> f64 {
    let [board, equator, top] = [0.0, 0.5, 1.0].map(|height| barrel_area(package, height));
    let frustum =
        |pad: f64| (pad + (pad * equator).sqrt() + equator) / 3.0 * package.ball().standoff / 2.0;
    frustum(board) + frustum(top)
}

/// Of each plane of nodes, as shares of the ball's height. A one-point element feels only the
/// strain at its centre, so the unrefined ball has three layers: with two, those centres lie too
/// far from the necks, where the solder flows.
fn barrel_heights(refinement: usize) -> Vec<f64> {
    if refinement == 1 {
        return vec![0.0, 0.3, 0.7, 1.0];
    }
    (0..=2 * refinement)
        .map(|plane| plane as f64 / (2 * refinement) as f64)
        .collect()
}

/// Likewise, with `refinement` elements through a layer on each pad and through each half of the
/// rest. So each layer has a quarter of the elements, as [`SweptMesh::through`] expects.
fn layered_heights(refinement: usize, layer: f64) -> Vec<f64> {
    let layer = layer.min(0.25);
    divided(&[0.0, layer, 0.5, 1.0 - layer, 1.0], |_| refinement)
}
