//! Life against load.

use solderlife_core::stats::Line;

/// Inverse power law between a ball's load in one drop and its characteristic life: N63 = C1 / load^C2.
/// Equation 3 of Krämer, Rzepka and Lienig (2009), "Lifetime modeling for JEDEC drop tests".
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
        Self { c1: line.intercept.exp(), c2: -line.slope }
    }

    pub(super) fn line(&self) -> Line {
        Line { intercept: self.c1.ln(), slope: -self.c2 }
    }
}
