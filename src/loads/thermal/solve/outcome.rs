//! What thermal cycling does to one package, before any life law is applied.

use serde::{Deserialize, Serialize};
use solderlife_core::mesh::field::{Field, Part};

use super::cycle::CycleHistory;

/// In one stable cycle, averaged over a critical layer's volume.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Damage {
    /// In MPa, which is mJ/mm³.
    pub work: f64,
    /// The equivalent inelastic strain that is accumulated.
    pub flow: f64,
}

/// The stress and strain are equivalent values with a sign.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct LoopPoint {
    pub minutes: f64,
    pub solder_c: f64,
    pub strain: f64,
    pub stress: f64,
}

/// One element's face in a vertical cut through the critical ball.
#[derive(Serialize, Deserialize)]
pub struct SectionFace {
    /// From the ball's axis away from the package's centre, and from the board's face toward the
    /// package.
    pub corners: [[f64; 2]; 4],
    pub part: Part,
    /// In one cycle, for solder.
    pub work: f64,
}

/// Pairs are at the board's pad, then at the package's.
#[derive(Default, Serialize, Deserialize)]
pub struct SiteOutcome {
    /// For each ball, from the model of the whole package; zero for a ball that it lacks. They
    /// compare the balls.
    pub balls: Vec<[Damage; 2]>,
    /// The ball that is judged, with its damage in the finest model.
    pub critical: (usize, [Damage; 2]),
    /// Through the last cycle, where the work is greatest.
    pub hysteresis: Vec<LoopPoint>,
    pub cycled: CycleHistory,
    pub section: Vec<SectionFace>,
    /// At the coldest moment: each model's name and field. They are too large to store.
    #[serde(skip)]
    pub fields: Vec<(&'static str, Field)>,
    /// Of the largest model.
    pub unknowns: usize,
    /// The most that the full power warms any point.
    pub heating_k: f64,
}
