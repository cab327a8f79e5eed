//! What a result keeps of its scenario in a form that needs no scenario reader: a plan of the
//! board.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use solderlife_core::geometry::{self, Band, Point};

use crate::scenario::{Component, JointKind, Scenario, Side};
use crate::{Error, Result};

/// As a result keeps it.
pub fn recorded(scenario: &Scenario) -> Result<Value> {
    serde_json::to_value(scenario)
        .map_err(|error| Error::Failed(format!("cannot record the scenario: {error}")))
}

/// The names of those in use.
pub fn solders(scenario: &Scenario) -> Vec<String> {
    let names = scenario
        .components
        .iter()
        .map(|component| scenario.package_of(component).solder.clone());
    names.collect::<BTreeSet<_>>().into_iter().collect()
}

/// The corners of a component's body on the board, in order around it.
pub type Outline = [[f64; 2]; 4];

/// One end of a ball.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pad {
    Board,
    Package,
}

impl Pad {
    pub fn name(self) -> &'static str {
        ["board", "package"][self as usize]
    }
}

/// What and where a component is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    pub package: String,
    #[serde(default)]
    pub joint_kind: JointKind,
    /// How many joints it has, of whatever kind.
    pub balls: usize,
    pub side: Side,
    pub outline_mm: Outline,
}

impl Placement {
    pub fn of(scenario: &Scenario, component: &Component) -> Self {
        let package = scenario.package_of(component);
        let balls = package.sites().len();
        let outline_mm = component.outline(package.body_mm);
        Self {
            package: component.package.clone(),
            joint_kind: package.kind(),
            balls,
            side: component.side,
            outline_mm,
        }
    }
}

/// A part of the board's edge that is held.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeldStretch {
    /// The board lies to its left.
    pub path_mm: Vec<Point>,
    pub width_mm: f64,
}

/// The board's shape, and where it is held. Arcs are chains of chords.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    /// These two are of the box around the board.
    pub length_mm: f64,
    pub width_mm: f64,
    /// Empty for a rectangle with a corner at the origin.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outline_mm: Vec<Point>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cutouts_mm: Vec<Vec<Point>>,
    pub screws_mm: Vec<[f64; 2]>,
    pub clamp_diameter_mm: f64,
    /// For x and for y, the width that is clamped at the low end and at the high end.
    #[serde(default)]
    pub held_widths_mm: [[Option<f64>; 2]; 2],
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stretches: Vec<HeldStretch>,
    /// The lower-left and upper-right corners of each place where an anvil or a push touches it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tools: Vec<[Point; 2]>,
}

impl Layout {
    pub fn of(scenario: &Scenario) -> Self {
        let Scenario { board, fixture, .. } = scenario;
        let region = board.region();
        let bands = fixture.bands(&region).into_iter().skip(fixture.edges.len());
        let stretches = bands.map(|(Band { path, width }, _)| HeldStretch {
            path_mm: path,
            width_mm: width,
        });
        let mut loops = region.loops.into_iter();
        let outline = loops.next().filter(|_| !board.outline_mm.is_empty());
        let [length_mm, width_mm] = board.size_mm();
        Self {
            length_mm,
            width_mm,
            outline_mm: outline.unwrap_or_default(),
            cutouts_mm: loops.collect(),
            screws_mm: fixture.screws_mm.clone(),
            clamp_diameter_mm: fixture.clamp_diameter_mm,
            held_widths_mm: fixture.held_widths(),
            stretches: stretches.collect(),
            tools: Vec::new(),
        }
    }

    /// The corners of the board's outer edge, anticlockwise.
    pub fn outline(&self) -> Vec<Point> {
        if self.outline_mm.is_empty() {
            geometry::box_corners([[0.0; 2], [self.length_mm, self.width_mm]]).into()
        } else {
            self.outline_mm.clone()
        }
    }

    /// The lower-left and upper-right corners of the box around the board.
    pub fn bounds(&self) -> [Point; 2] {
        geometry::bounds(self.outline())
    }
}
