//! A life law with the evidence behind it and the limits within which it holds.

use serde::{Deserialize, Serialize};

use super::{Criterion, Model, PowerLaw, Revision};
use crate::scenario::Joints;
use solderlife_core::stats::{Bounds, Spread, log_bounds, student_factor};

const SHIPPED: &str = "shipped";

/// The content of a calibration file. Only `format`, `c1` and `c2` are required.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Calibration {
    pub format: u64,
    /// Of the program that fitted it.
    pub version: Option<String>,
    /// Of the solver that gave its loads. It means nothing without a `model`.
    #[serde(default)]
    pub solver_revision: Revision,
    /// "shipped", or the file that it was read from.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub source: String,
    #[serde(default)]
    pub description: String,
    #[serde(default)]
    pub criterion: Criterion,
    pub c1: f64,
    pub c2: f64,
    /// The Weibull shape that all components share, which B10 and B1 need.
    pub beta: Option<f64>,
    /// The least and greatest load at which failures were seen.
    pub range: Option<Bounds>,
    /// Unknown for a fit to a bare table.
    pub model: Option<Model>,
    #[serde(default)]
    pub points: Vec<TestedLife>,
}

/// A component's measured life beside its computed load.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TestedLife {
    pub configuration: String,
    pub component: String,
    pub load: f64,
    pub n63: f64,
}

impl Calibration {
    pub const FORMAT: u64 = 1;

    /// The one for solid joints. A run with fast joints takes its counterpart.
    pub fn shipped() -> Self {
        Self::shipped_for(Joints::Solid)
    }

    pub fn shipped_for(joints: Joints) -> Self {
        let shipped = serde_json::from_str(match joints {
            Joints::Solid => include_str!("shipped-calibration.json"),
            Joints::Fast => include_str!("shipped-calibration-fast.json"),
        });
        Self { source: SHIPPED.into(), ..shipped.expect("a test reads the shipped calibrations") }
    }

    /// Itself, unless it is a shipped one for other joints.
    pub fn suited_to(self, joints: Joints) -> Self {
        let is_shipped = self.source == SHIPPED && [Joints::Solid, Joints::Fast].map(Self::shipped_for).contains(&self);
        if is_shipped { Self::shipped_for(joints) } else { self }
    }

    pub fn law(&self) -> PowerLaw {
        PowerLaw { c1: self.c1, c2: self.c2 }
    }

    pub fn covers(&self, load: f64) -> bool {
        // A repeated run may differ in its last digits from the run that set the range.
        const SLACK: f64 = 1.02;
        self.range.is_none_or(|[least, greatest]| (least / SLACK..=greatest * SLACK).contains(&load))
    }

    /// Bounds on the N63 that a test like the calibration's own would measure at this load. They come from the scatter
    /// of the tested components about the law, so they hold the law's error too. Needs three tested components.
    pub fn prediction_interval(&self, load: f64, confidence: f64) -> Option<Bounds> {
        let points: Vec<_> = self.points.iter().map(|point| (point.load.ln(), point.n63.ln())).collect();
        let freedom = points.len().checked_sub(2)?;
        let factor = student_factor(confidence, freedom)?;
        let variance = self.law().line().residual_sum_of_squares(&points) / freedom as f64;
        let leverage = Spread::of(points.iter().map(|point| point.0))?.leverage(load.ln());
        Some(log_bounds(self.law().n63(load)?, factor * (variance * (1.0 + leverage)).sqrt()))
    }
}
