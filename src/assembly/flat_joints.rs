//! The meshes of a package's lands, leads or terminations.
//!
//! A thin layer of solder is far stiffer than the laminate and the mould that it presses on. So the
//! dent that it makes in them, which their elements are too coarse to show, acts in series with it.

use solderlife_core::element::offset::PadMotion;
use solderlife_core::laminate::Laminate;
use solderlife_core::material::Isotropic;
use solderlife_core::mesh::board_pad::{BoardPad, dent_compliance};
use solderlife_core::mesh::extruded::{GullWing, Land, Termination};
use solderlife_core::mesh::swept::SweptMesh;
use solderlife_core::mesh::{JointKind, Model, SolderMesh};

use super::body_grid::{BodyMesh, SHEAR_CORRECTION};
use super::body_lines::usual_size;
use super::fineness::Fineness;
use super::seat::{Kind, Link, tie_widths};
use crate::scenario::terminals::Leads;
use crate::scenario::{Jointing, Package, Scenario, Site};

/// The radius of the circle whose motion a tie shows, in widths of the tie. It is the harmonic mean
/// of the distance between two points that its weights pick.
const RADIUS_PER_TIE: f64 = 0.56;
/// The share of a plate's thickness that a wide pad squeezes.
const SQUEEZED_SHARE: f64 = 1.0 / 3.0;
const POISSON: f64 = 0.3;
/// In mm. Sites whose sizes differ by less share a mesh.
const ALIKE: f64 = 0.01;

/// The board or a body, as a joint that presses on it finds it.
#[derive(Clone, Copy)]
pub struct Ground {
    pub elastic: Isotropic,
    /// How deep a wide pad squeezes it.
    pub depth: f64,
}

impl Ground {
    pub fn new(shear_modulus: f64, thickness: f64) -> Self {
        Self {
            elastic: Isotropic {
                young: 2.0 * (1.0 + POISSON) * shear_modulus,
                poisson: POISSON,
            },
            depth: SQUEEZED_SHARE * thickness,
        }
    }

    pub fn of_board(laminate: &Laminate) -> Self {
        let stiffness = laminate.shear.determinant().sqrt();
        Self::new(
            stiffness / laminate.thickness / SHEAR_CORRECTION,
            laminate.thickness,
        )
    }

    pub fn of_body(body: &BodyMesh, point: [f64; 2]) -> Self {
        Self::new(body.shear_modulus(point), body.thickness())
    }

    fn dent(self, pad: [f64; 2], tie_width: f64) -> PadMotion<f64> {
        // Under a narrow pad the stress spreads out within a fraction of its width.
        let depth = self.depth.min(pad[0].min(pad[1]) / 4.0);
        let [along, across] = tie_widths(pad, tie_width);
        dent_compliance(
            pad,
            self.elastic,
            RADIUS_PER_TIE * along.midpoint(across),
            depth,
        )
    }
}

/// One for each site.
pub fn links(
    model: &mut Model,
    scenario: &Scenario,
    (package, sites): (&Package, &[Site]),
    body: &BodyMesh,
    fineness: Fineness,
) -> Vec<Link> {
    let board = Ground::of_board(&model.laminate);
    let patch = usual_size(package, fineness.body_coarsening);
    let mut add_kind = |site: &Site| {
        let swept_mesh = mesh_at(scenario, package, site, fineness);
        let pad = BoardPad::under(&swept_mesh);
        let mut compliance = board.dent(pad.size(), fineness.tie_width());
        // A lead is set deep in the mould, and is itself far more compliant.
        if swept_mesh.lead.is_none() {
            let in_body = Ground::of_body(body, site.local_mm).dent(site.size_mm, patch);
            compliance = std::array::from_fn(|motion| compliance[motion] + in_body[motion]);
        }
        let mass = swept_mesh.mass();
        let mesh = SolderMesh {
            swept_mesh,
            pad,
            compliance,
        };
        Kind::add(model, JointKind::Solder(mesh), mass)
    };
    let mut known: Vec<([f64; 3], Kind)> = Vec::new();
    let link = |site: &Site| {
        let reach =
            (package.leads.as_ref()).map_or(0.0, |_| Leads::reach_of(site, package.body_mm));
        let shape = [site.size_mm[0], site.size_mm[1], reach];
        let is_alike =
            |(other, _): &&([f64; 3], Kind)| (0..3).all(|at| (shape[at] - other[at]).abs() < ALIKE);
        let kind = known.iter().find(is_alike).map(|(_, kind)| *kind);
        let kind = kind.unwrap_or_else(|| {
            known.push((shape, add_kind(site)));
            known[known.len() - 1].1
        });
        Link {
            kind,
            local: site.local_mm,
            outward: site.outward(),
            size: site.size_mm,
        }
    };
    sites.iter().map(link).collect()
}

fn mesh_at(scenario: &Scenario, package: &Package, site: &Site, fineness: Fineness) -> SweptMesh {
    let refinement = fineness.flat_refinement;
    let (solder, hourglass) = (scenario.solid(&package.solder), fineness.solder_hourglass);
    let ([length, width], standoff) = (site.size_mm, package.standoff());
    match package.jointing() {
        Jointing::Leads(leads) => GullWing {
            width,
            lead_thickness: leads.thickness_mm(),
            foot_length: length,
            reach: Leads::reach_of(site, package.body_mm),
            root_height: standoff + package.body_thickness_mm() / 2.0,
            solder_thickness: leads.solder_mm(),
            standoff,
            lead: scenario.solid(&leads.material),
        }
        .mesh(solder, refinement, hourglass),
        Jointing::Terminations(terminations) => {
            let [fillet_length, fillet_height] =
                terminations.fillet_mm(package.body_thickness_mm());
            Termination {
                length,
                width,
                thickness: standoff,
                fillet_length,
                fillet_height,
            }
            .mesh(solder, refinement, hourglass)
        }
        Jointing::Lands(_) | Jointing::Balls(_) => Land {
            length,
            width,
            thickness: standoff,
        }
        .mesh(solder, refinement, hourglass),
    }
}
