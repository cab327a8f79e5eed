//! A run's result in the terms that all loads share.

use std::collections::HashMap;

use serde_json::Value;

use crate::formats::output::DataTable;
use crate::formats::stored::Document;
use crate::life::{Group, Layout, Life, Load, Placement, Revision};
use crate::measurement::Account;
use crate::report::footprint::Footprint;
use crate::report::plan::{BallMaps, BoardLives, PartLife};
use crate::report::{TextTable, title_or};
use crate::scenario::{JointKind, Scenario};

/// All that follows from a run's `result.json` alone.
#[derive(Clone, Debug)]
pub struct Record {
    pub load: Load,
    pub name: String,
    pub solver_revision: Revision,
    /// In the scenario's order.
    pub components: Vec<ComponentLife>,
    /// Only a whole service has one.
    pub board: Option<BoardVerdict>,
    pub layout: Layout,
    pub scenario: Value,
    pub warnings: Vec<String>,
    /// Those of the warnings that bear on the loads, whatever the law.
    pub solver_warnings: Vec<String>,
    /// The law of life with all its digits. Two runs have one law if these are equal.
    pub law: String,
    pub wording: Wording,
    /// The load's own result.
    pub result: Document,
}

/// How many boards fail in a service.
#[derive(Clone, Debug)]
pub struct BoardVerdict {
    pub counted_parts: usize,
    pub years: f64,
    pub failure_probability: f64,
    /// The same for people, with its causes. A report opens with it.
    pub statement: Vec<String>,
}

/// A result for people.
#[derive(Clone, Debug)]
pub struct Wording {
    /// What fails first, where and when. It is shown only if that component is calibrated, and the
    /// worst of each uncalibrated kind is added to it.
    pub answer: String,
    /// What that life means, and how far to trust it.
    pub explanation: String,
    /// One row for each component, sorted by rank. The first columns are the rank, the name and
    /// the critical joint, which is headed "Ball" or "Joint". It is shown split into groups, each
    /// with the word for its own joints in that place.
    pub components: TextTable,
    /// What a reader needs to know about that table.
    pub key: Option<&'static str>,
    /// Further tables for the text.
    pub others: Vec<TextTable>,
    /// Subjects such as the input and the law, each with a line.
    pub conditions: Vec<(&'static str, String)>,
    /// What parts without a life do, such as "never yield".
    pub without_life: &'static str,
}

impl Wording {
    /// The `conditions`, after a line on how each file was read.
    pub fn after_files(
        accounts: &[Account],
        conditions: impl IntoIterator<Item = (&'static str, String)>,
    ) -> Vec<(&'static str, String)> {
        accounts
            .iter()
            .map(|account| ("Read", account.to_string()))
            .chain(conditions)
            .collect()
    }
}

/// One component's result under any load.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ComponentLife {
    /// As in the scenario.
    pub name: String,
    /// 1 fails first. Components with equal lives share a rank. The calibrated components take the
    /// first ranks, and each uncalibrated kind of joint takes the next ones.
    pub rank: usize,
    /// Whether its law of life was fitted to another kind of joint. Such a life only orders the
    /// components that have the same kind.
    pub uncalibrated: bool,
    /// The name of the joint that fails first, such as the ball `A1`.
    pub critical_joint: String,
    /// That joint's life.
    pub life: Life,
    /// What the law of life took for that joint: SEND in mJ/mm³ or another criterion in a drop,
    /// the RMS strain in vibration, the work per cycle in MPa in thermal cycling, the strain range
    /// in bending, and Miner's sum over a service.
    pub load: f64,
    /// Every measure of load by its name in the result. Each grows with the harm that is done.
    pub criteria: Vec<(&'static str, f64)>,
    pub(crate) placement: Placement,
}

impl ComponentLife {
    /// What ties it to the board.
    pub fn joint_kind(&self) -> JointKind {
        self.placement.joint_kind
    }

    pub(crate) fn group(&self) -> Group {
        Group::of(self.joint_kind(), self.uncalibrated)
    }

    /// One of the `criteria`, by its name.
    pub fn criterion(&self, name: &str) -> Option<f64> {
        self.criteria
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, value)| *value)
    }
}

/// The last columns of a table of lives.
pub const MARKS: [&str; 2] = ["joint_kind", "uncalibrated"];

/// Fills the columns of [`MARKS`] in a table's open row.
pub fn add_marks(table: &mut DataTable, marks: Option<(JointKind, bool)>) {
    let kind = marks.map(|(kind, _)| kind.to_string());
    table.text(&kind.unwrap_or_default());
    table.number(marks.map(|(_, uncalibrated)| f64::from(uncalibrated)));
}

impl Record {
    pub fn title(&self) -> &str {
        title_or(&self.name, self.load.title())
    }

    /// `None` if the stored one has been edited so that it is no longer valid.
    pub fn checked_scenario(&self) -> Option<Scenario> {
        let scenario = Scenario::of_result(&self.scenario).ok();
        scenario.filter(|scenario| scenario.components.len() == self.components.len())
    }

    pub fn names(&self) -> Vec<&str> {
        self.components
            .iter()
            .map(|component| component.name.as_str())
            .collect()
    }

    /// Adds each joint's kind and its mark to a table that has a row for each joint.
    pub fn mark_joints(&self, table: &mut DataTable) {
        let by_name: HashMap<_, _> = self.names().into_iter().zip(&self.components).collect();
        table.extend_rows("component", MARKS, |name, row| {
            let component = by_name.get(name);
            add_marks(
                row,
                component.map(|one| (one.joint_kind(), one.uncalibrated)),
            );
        });
    }

    /// For drawing. Empty `balls` give the board alone.
    pub fn board_lives<'a>(&'a self, balls: BallMaps<'a>) -> BoardLives<'a> {
        let is_flat = |component: &ComponentLife| !component.joint_kind().is_ball();
        let has_shapes = !balls.by_component.is_empty() && self.components.iter().any(is_flat);
        let scenario = has_shapes.then(|| self.checked_scenario()).flatten();
        let mut footprints = scenario.iter().flat_map(Footprint::of_each);
        let mut each_parts_balls = balls.by_component.into_iter();
        let part = |component: &'a ComponentLife| PartLife {
            name: &component.name,
            placement: &component.placement,
            life: component.life.value,
            rank: component.rank,
            group: component.group(),
            footprint: footprints.next().unwrap_or_default(),
            critical_ball: &component.critical_joint,
            balls: each_parts_balls.next().unwrap_or_default(),
        };
        BoardLives {
            layout: &self.layout,
            life_label: self.load.life_label(),
            load_label: balls.load_label,
            without_life: self.wording.without_life,
            quantities: balls.quantities,
            parts: self.components.iter().map(part).collect(),
        }
    }
}
