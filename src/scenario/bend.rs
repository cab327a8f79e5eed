//! The section for bending.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Side, limits};
use crate::wording::within;
use crate::{Error, Result};

/// What presses on the board, each named by its first key.
pub(super) const TOOLS: [&[&str]; 3] = [
    &["support_span_mm", "load_span_mm", "preset"],
    &["preset", "support_span_mm", "load_span_mm"],
    &["push_mm", "push_diameter_mm"],
];
/// The ways to say how far it goes.
pub(super) const STROKES: [&[&str]; 3] = [&["travel_mm"], &["force_n"], &["like_drop"]];

/// A bend that goes from flat to its full travel and back, once or repeatedly. Give
/// `support_span_mm` or `push_mm`, and one of `travel_mm`, `force_n` and `like_drop`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Bend {
    /// Between the two anvils that the board rests on, in place of its fixture. The spans are
    /// centred, along x.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 10_000))]
    pub support_span_mm: Option<f64>,
    /// Between the two anvils that press on it; 0, for three points, if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0, max = 10_000))]
    pub load_span_mm: Option<f64>,
    /// In place of the anvils, the [x, y] at which the board is pushed in its fixture.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub push_mm: Option<[f64; 2]>,
    /// Of the spot that takes that push; 2 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.1, max = 100))]
    pub push_diameter_mm: Option<f64>,
    /// The face that is pressed on; the top if left out, which stretches the bottom.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub side: Option<Side>,
    /// How far the load anvils or the push go.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.001, max = limits::BOARD_MM))]
    pub travel_mm: Option<f64>,
    /// In place of that, the force that they reach together.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.001, max = 1e5))]
    pub force_n: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub like_drop: Option<LikeDrop>,
    /// Cycles in a second, which set the solder's yield stress; 1 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-4, max = 1000))]
    pub frequency_hz: Option<f64>,
    /// The yield stress of every solder, in place of the one that the frequency gives.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.1, max = 1e5))]
    pub yield_mpa: Option<f64>,
    /// The states that are solved in each stroke; 4 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 2, max = 100))]
    pub steps: Option<usize>,
    /// The thickness of the critical layer at each pad; 0.025 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.005, max = 0.2))]
    pub layer_mm: Option<f64>,
    /// The number of elements through that layer, which sets the fineness of the whole ball; 2 if
    /// left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 4))]
    pub ball_refinement: Option<usize>,
}

/// In place of a travel, the load of a drop that a fast bend is to match.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LikeDrop {
    /// The name of the component that is to get it.
    pub component: String,
    /// The name of its critical joint in the drop.
    pub ball: String,
    /// The peak force on that joint's pad in the drop.
    #[schemars(range(min = 1e-6, max = 1e4))]
    pub force_n: f64,
    /// That joint's SEND in the drop, for the number of bends that add up to it.
    #[serde(default)]
    #[schemars(range(min = 0, max = 1e6))]
    pub send_mj_mm3: f64,
    /// Where the figures come from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Anvils {
        support_span_mm: f64,
        load_span_mm: f64,
    },
    Push {
        at_mm: [f64; 2],
        diameter_mm: f64,
    },
}

impl Bend {
    pub fn tool(&self) -> Tool {
        match self.push_mm {
            Some(at_mm) => Tool::Push {
                at_mm,
                diameter_mm: self.push_diameter_mm.unwrap_or(2.0),
            },
            None => Tool::Anvils {
                support_span_mm: self.support_span_mm.unwrap_or_default(),
                load_span_mm: self.load_span_mm.unwrap_or(0.0),
            },
        }
    }

    pub fn side(&self) -> Side {
        self.side.unwrap_or(Side::Top)
    }

    pub fn frequency_hz(&self) -> f64 {
        self.frequency_hz.unwrap_or(1.0)
    }

    pub fn steps(&self) -> usize {
        self.steps.unwrap_or(4)
    }

    pub fn layer_mm(&self) -> f64 {
        self.layer_mm.unwrap_or(0.025)
    }

    pub fn ball_refinement(&self) -> usize {
        self.ball_refinement.unwrap_or(2)
    }

    /// Whether the tool suits the board is judged only when it is to be bent, since a scenario
    /// with another board may still serve the other loads.
    pub(super) fn check(&self) -> Result<()> {
        let strokes = [
            self.travel_mm.is_some(),
            self.force_n.is_some(),
            self.like_drop.is_some(),
        ];
        let has_anvils = self.support_span_mm.or(self.load_span_mm).is_some();
        let has_push = self.push_mm.is_some() || self.push_diameter_mm.is_some();
        let (place, problem, remedy): (String, String, _) = match self.tool() {
            _ if has_anvils == has_push
                || self.support_span_mm.is_none() == self.push_mm.is_none() =>
            {
                (
                    "bend".into(),
                    "the section needs one tool".into(),
                    r#"give `support_span_mm` with its `load_span_mm`, or "preset": "jesd22-b113", or `push_mm`"#,
                )
            }
            Tool::Anvils {
                support_span_mm,
                load_span_mm,
            } if load_span_mm >= support_span_mm => (
                within("bend", "load_span_mm"),
                format!("{load_span_mm} mm is not within the support span of {support_span_mm} mm"),
                "give a shorter span, or 0 for three points",
            ),
            _ if strokes.into_iter().filter(|given| *given).count() != 1 => (
                "bend".into(),
                "the section needs one measure of how far it goes".into(),
                "give exactly one of `travel_mm`, `force_n` and `like_drop`",
            ),
            _ => return Ok(()),
        };
        Err(Error::input(place, problem, remedy))
    }
}
