//! What a lab measured.

use solderlife_core::stats::regression::FreeScales;
use solderlife_core::stats::{Lifetime, Observation};

/// The lives of one component, or of any other group of like parts.
#[derive(Clone, Debug, PartialEq)]
pub struct MeasuredLives {
    pub name: String,
    pub evidence: Evidence,
    /// In the score of a failure order.
    pub weight: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Evidence {
    /// A characteristic life that the lab has fitted, or a bound on it.
    N63(Lifetime),
    Parts(Vec<Observation>),
}

impl Evidence {
    pub fn parts(&self) -> Option<&[Observation]> {
        match self {
            Self::N63(_) => None,
            Self::Parts(parts) => Some(parts),
        }
    }

    /// With every time passed through a rising function.
    pub fn mapped(&self, change: impl Fn(f64) -> f64) -> Self {
        let life = |life| match life {
            Lifetime::Failed(time) => Lifetime::Failed(change(time)),
            Lifetime::Survived(time) => Lifetime::Survived(change(time)),
            Lifetime::Between(passed, failed) => Lifetime::Between(change(passed), change(failed)),
        };
        match self {
            Self::N63(n63) => Self::N63(life(*n63)),
            Self::Parts(parts) => Self::Parts(
                parts
                    .iter()
                    .map(|part| Observation {
                        life: life(part.life),
                        ..*part
                    })
                    .collect(),
            ),
        }
    }

    /// The N63 of each, or a bound on it. Those given part by part are fitted with one shape among
    /// them.
    pub fn characteristic_lives(all: &[&Self]) -> Vec<Lifetime> {
        let groups: Vec<_> = all.iter().filter_map(|evidence| evidence.parts()).collect();
        let mut scales = FreeScales::fit(&groups).scales.into_iter();
        let life = |evidence: &&Self| match evidence {
            Self::N63(life) => *life,
            Self::Parts(parts) => scales
                .next()
                .flatten()
                .map_or_else(|| bound(parts), Lifetime::Failed),
        };
        all.iter().map(life).collect()
    }
}

/// For parts that all survived, or all failed before their first inspection.
fn bound(parts: &[Observation]) -> Lifetime {
    let longest = parts
        .iter()
        .map(|part| part.life.time())
        .fold(0.0, f64::max);
    if parts.iter().any(|part| part.failed() > 0) {
        Lifetime::Between(0.0, 2.0 * longest)
    } else {
        Lifetime::Survived(longest)
    }
}
