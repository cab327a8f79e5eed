//! Life against load.

use serde::{Deserialize, Serialize};
use solderlife_core::stats::Line;

use crate::load::LifeUnit;

/// Inverse power law between a ball's load in one drop and its characteristic life: N63 = C1 /
/// load^C2. Equation 3 of Krämer, Rzepka and Lienig (2009), "Lifetime modeling for JEDEC drop
/// tests".
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PowerLaw {
    pub c1: f64,
    pub c2: f64,
}

impl PowerLaw {
    /// Drops until 63.2 % of joints fail; `None` without a load, as when the solder never yields.
    pub fn n63(&self, load: f64) -> Option<f64> {
        Some(self.c1 / load.powf(self.c2)).filter(|n63| load > 0.0 && n63.is_normal())
    }

    /// From ln N63 against ln load.
    pub(super) fn from_line(line: Line) -> Self {
        Self {
            c1: line.intercept.exp(),
            c2: -line.slope,
        }
    }

    pub fn line(&self) -> Line {
        Line {
            intercept: self.c1.ln(),
            slope: -self.c2,
        }
    }
}

/// What a life law is a function of, in any kind of test.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(into = "&str")]
pub struct Measure {
    pub key: &'static str,
    pub name: &'static str,
    pub unit: &'static str,
    /// What lives are counted in.
    pub life_unit: LifeUnit,
}

impl Measure {
    /// Its name and unit, for an axis or a heading.
    pub fn label(self) -> String {
        if self.unit.is_empty() {
            self.name.to_owned()
        } else {
            format!("{}, {}", self.name, self.unit)
        }
    }
}

impl From<Measure> for &str {
    fn from(measure: Measure) -> Self {
        measure.key
    }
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
