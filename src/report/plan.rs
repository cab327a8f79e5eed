//! Where on the board the damage is, under any load.

use std::collections::BTreeMap;

use super::estimate;
use super::footprint::Footprint;
use super::plot::{Map, Patch, Point, Shape, Worst, clamps, maps};
use crate::Result;
use crate::life::{Group, Layout, Outline, Placement, members};
use crate::scenario::Side;

/// Of each side's parts, this many are named even if the name does not fit within them.
const CALLED_OUT: usize = 5;
pub(super) const AXES: [&str; 2] = ["x along the board, mm", "y across the board, mm"];
pub const SIDES: [(Side, &str); 2] = [(Side::Bottom, "bottom"), (Side::Top, "top")];

pub struct BoardLives<'a> {
    pub layout: &'a Layout,
    /// Each with its unit.
    pub life_label: &'static str,
    pub load_label: String,
    /// What the parts or balls without a life do, such as "never yield".
    pub without_life: &'static str,
    /// The names of each ball's figures.
    pub quantities: Vec<String>,
    pub parts: Vec<PartLife<'a>>,
}

/// What a load shows of each ball.
#[derive(Default)]
pub struct BallMaps<'a> {
    /// Of the figure that sets a ball's colour, with its unit.
    pub load_label: String,
    /// The names of each ball's figures.
    pub quantities: Vec<String>,
    pub by_component: Vec<Vec<BallFigures<'a>>>,
}

pub struct PartLife<'a> {
    pub name: &'a str,
    pub placement: &'a Placement,
    pub life: Option<f64>,
    pub rank: usize,
    pub group: Group,
    pub footprint: Footprint,
    pub critical_ball: &'a str,
    pub balls: Vec<BallFigures<'a>>,
}

pub struct BallFigures<'a> {
    pub name: &'a str,
    pub position_mm: [f64; 2],
    /// It sets the ball's colour.
    pub load: f64,
    /// From x to the edge of its pad that is peeled hardest.
    pub peel_direction_deg: Option<f64>,
    pub figures: Vec<String>,
}

pub fn empty_board(layout: &Layout, title: &str, subtitle: String) -> Map {
    let cutouts = layout.cutouts_mm.iter().cloned();
    Map {
        title: title.into(),
        subtitle,
        outline: layout.outline().into_iter().map(Point::from).collect(),
        cutouts: cutouts.map(Shape::polygon).collect(),
        axes: AXES,
        ..Map::default()
    }
}

pub fn corners(outline: Outline) -> Vec<Point> {
    outline.map(Into::into).into()
}

impl BoardLives<'_> {
    /// The indices of each group's parts, from the first to fail to the last.
    pub fn groups(&self) -> BTreeMap<Group, Vec<usize>> {
        let mut groups = members(self.parts.iter().map(|part| part.group));
        for indices in groups.values_mut() {
            indices.sort_by_key(|&index| self.parts[index].rank);
        }
        groups
    }

    /// One map for each side that has parts of a group. The other groups are drawn faintly, since
    /// their lives do not belong on its scale.
    pub fn boards(&self, title: &str, group: Group) -> Vec<Map> {
        let ranked = self.groups().remove(&group).unwrap_or_default();
        let best_rank = ranked.first().map(|&index| self.parts[index].rank);
        let patch = |index: usize| {
            let part = &self.parts[index];
            Patch {
                shape: part.body(),
                value: part.life,
                lines: [part.name.to_owned()]
                    .into_iter()
                    .chain(part.life.map(estimate))
                    .collect(),
                is_worst: Some(part.rank) == best_rank && part.life.is_some(),
                pointer_deg: None,
                data: vec![("part", index.to_string())],
            }
        };
        let board = |(side, name): (Side, &str)| {
            let is_on_side = |part: &PartLife| part.placement.side == side;
            let own = ranked
                .iter()
                .filter(|&&index| is_on_side(&self.parts[index]));
            let patches: Vec<_> = own.map(|&index| patch(index)).collect();
            let others = self
                .parts
                .iter()
                .filter(|part| part.group != group && is_on_side(part));
            let context: Vec<_> = others.map(PartLife::body).collect();
            let subject = match group {
                Group::Calibrated if context.is_empty() => "Parts".into(),
                Group::Calibrated => "Calibrated parts".into(),
                Group::Uncalibrated(kind) => format!("Uncalibrated {kind} parts"),
            };
            let holds = if self.layout.tools.is_empty() {
                "clamps"
            } else {
                "holds and tools"
            };
            let subtitle = format!(
                "{subject} on the {name} side, seen from the top; {holds} are white{}",
                self.grey("parts", &patches)
            );
            (!patches.is_empty()).then(|| Map {
                clamps: clamps(self.layout),
                context,
                patches,
                called_out: CALLED_OUT,
                ..empty_board(self.layout, title, subtitle)
            })
        };
        SIDES.into_iter().filter_map(board).collect()
    }

    pub fn board_picture(&self, title: &str, group: Group) -> Result<Vec<u8>> {
        let label = group.marked(self.life_label);
        maps(&self.boards(title, group), &label, Worst::Least)
    }

    /// The end of a subtitle, if any of the patches has no value.
    pub(super) fn grey(&self, things: &str, patches: &[Patch]) -> String {
        let any = patches.iter().any(|patch| patch.value.is_none());
        if any {
            format!("; grey {things} {}", self.without_life)
        } else {
            String::new()
        }
    }
}

impl PartLife<'_> {
    fn body(&self) -> Shape {
        Shape::polygon(self.placement.outline_mm)
    }
}
