//! The scenario file, parsed and checked once.

mod attachments;
mod axis;
pub mod ball;
pub mod balls;
pub mod bend;
mod board;
mod check;
mod clearance;
mod component;
mod conform;
mod construction;
mod fit_record;
mod fixture;
mod gauges;
mod import_record;
mod joint_check;
mod jointing;
mod json;
mod layout;
pub mod limits;
mod loads;
mod mass;
mod material;
mod numerics;
mod outline;
mod overrides;
mod package;
mod package_check;
mod presets;
mod resolve;
mod schema;
pub mod service;
pub mod shipped;
mod sine;
mod site;
pub mod terminals;
#[cfg(test)]
mod tests;
pub mod thermal;
mod thermal_properties;
mod unfinished;

pub mod vibration;

use std::collections::BTreeMap;

pub use attachments::HeatSink;
pub use attachments::{Bonding, BondingPattern};
pub use balls::{BallGrid, Balls};
pub use bend::Bend;
pub use board::{Board, Cable, Damping, DampingKind, Ply, Probe, Side};
pub use clearance::Plan;
pub use component::Component;
pub use construction::Construction;
pub use fit_record::{FitRecord, FittedKey};
pub use fixture::{Fixture, Hold, Support};
pub use gauges::Gauges;
pub use import_record::ImportRecord;
pub use jointing::Jointing;
pub use loads::{DropTest, Joints, PulseInput};
pub use mass::Mass;
pub use material::{Alloy, Material};
pub use numerics::{MeshSettings, Precision, SolverSettings};
pub use outline::Corner;
pub use overrides::Override;
pub use package::{Layer, Package};
pub use resolve::conformed;
pub use schema::json_schema;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
pub use service::Service;
pub use site::{ExposedPad, JointKind, Site, closest_pair};
use solderlife_core::laminate::{self, Backing, Laminate};
use solderlife_core::material::Solid;
pub use thermal::Thermal;
pub use vibration::Vibration;

/// The version of the file format that this program reads and writes.
pub const FORMAT: u64 = 1;

/// A circuit board with its components, its fixture and the loads on it.
// Once loaded it names no preset or layout, and holds every material and package that it refers to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "solderlife scenario")]
pub struct Scenario {
    /// The version of the file format, which is 1.
    #[schemars(range(min = 1, max = FORMAT))]
    pub format: u64,
    /// A title for results and plots.
    #[serde(default)]
    #[schemars(length(max = 200))]
    pub name: String,
    /// Free text, kept with the results.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notes: Option<String>,
    /// Materials by name, besides the built-in ones.
    #[serde(default)]
    #[schemars(extend("maxProperties" = limits::DEFINITIONS))]
    pub materials: BTreeMap<String, Material>,
    pub board: Board,
    pub fixture: Fixture,
    /// Packages by name, besides the built-in ones.
    #[serde(default)]
    #[schemars(extend("maxProperties" = limits::DEFINITIONS))]
    pub packages: BTreeMap<String, Package>,
    /// A list of components, or a `layout` with its `package`.
    #[serde(default)]
    #[schemars(with = "layout::Components")]
    pub components: Vec<Component>,
    /// Sensors, connectors and other parts that ride on the board and get no life.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = limits::MASSES))]
    pub masses: Vec<Mass>,
    #[serde(default)]
    pub damping: Damping,
    /// Points where deflection, acceleration and surface strain are recorded.
    #[serde(default)]
    #[schemars(length(max = limits::PROBES))]
    pub probes: Vec<Probe>,
    #[serde(default)]
    pub drop: DropTest,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vibration: Option<Vibration>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thermal: Option<Thermal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bend: Option<Bend>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service: Option<Service>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gauges: Option<Gauges>,
    #[serde(default)]
    pub mesh: MeshSettings,
    #[serde(default)]
    pub solver: SolverSettings,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fit: Option<FitRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub import: Option<ImportRecord>,
}

impl Scenario {
    /// The board's plies from the bottom up, in the solvers' units.
    pub fn plies(&self) -> Vec<laminate::Ply> {
        self.board
            .plies
            .iter()
            .map(|ply| ply.blended(&self.materials, self.board.stiffness_scale.unwrap_or(1.0)))
            .collect()
    }

    /// The board with any plate that it is bonded to.
    pub fn laminate(&self) -> Laminate {
        let board = Laminate::new(&self.plies());
        let Some(backing) = &self.board.backing else {
            return board;
        };
        let (elastic, density) = self.materials[&backing.material].as_ply();
        board.backed(&Backing {
            plate: laminate::Ply {
                elastic,
                density,
                thickness: backing.thickness_mm,
                angle: 0.0,
            },
            adhesive: self.solid(&backing.adhesive),
            adhesive_thickness: backing.adhesive_thickness_mm,
            side: if backing.side == Side::Top { 1.0 } else { -1.0 },
            spans: self.board.size_mm(),
        })
    }

    /// The material that a leg or a package's `solder`, `body_material` or `underfill` names, in
    /// the solvers' units.
    pub fn solid(&self, name: &str) -> Solid {
        self.materials[name]
            .solid()
            .expect("loading checks that solids are isotropic")
    }

    /// The scenario's own, or else the built-in one. The name must be one of the two.
    pub fn material(&self, name: &str) -> Material {
        let built_in = || serde_json::from_value(presets::Kind::Material.built_in(name)?).ok();
        self.materials
            .get(name)
            .cloned()
            .or_else(built_in)
            .expect("the material is defined or built in")
    }

    pub fn package_of(&self, component: &Component) -> &Package {
        &self.packages[&component.package]
    }

    /// One note on all the area arrays in use whose bodies have no die, if there are any.
    pub fn notes_on_dies(&self) -> Vec<String> {
        let is_used = |name: &String| {
            self.components
                .iter()
                .any(|component| component.package == *name)
        };
        let without = self.packages.iter().filter(|(name, package)| {
            is_used(name) && package.balls.is_some() && !package.has_die()
        });
        let names: Vec<_> = without.map(|(name, _)| name.as_str()).collect();
        let subject = match names[..] {
            [] => return Vec::new(),
            [name] => format!("the package {name} has"),
            _ => format!(
                "each of the packages {} has",
                crate::wording::some_of(names)
            ),
        };
        vec![format!(
            "{subject} no die; in the built-in moulded packages, the die raises SEND in a drop by \
             about a tenth, which takes a quarter off the life. If there is one, give \
             `construction` and `die_mm`"
        )]
    }
}
