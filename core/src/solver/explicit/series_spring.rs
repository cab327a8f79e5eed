//! An axial spring in series with a meshed ball.
//!
//! The ball's axial load is K p + g, where p is its own stretch and g comes from its plastic
//! strain. With the spring's compliance c, the two ends part by d:
//!
//! ```text
//! d = p + c (K p + g),    so    p = (d − c g) / (1 + c K)
//! ```
//!
//! g is taken from the last step, so the spring needs no node and no iteration.

use crate::element::offset::PadMotion;
use crate::lanes::Lanes;

#[derive(Clone, Copy)]
pub struct SeriesSpring {
    pub compliance: f64,
    /// The ball's own stiffness K along its axis.
    pub stiffness: f64,
}

impl SeriesSpring {
    /// The ball's own stretch when its ends part by `separation`, given its motion and load in the
    /// last step.
    #[inline(always)]
    pub fn stretch<V: Lanes>(self, separation: V, pad: &PadMotion<V>, load: &PadMotion<V>) -> V {
        let from_plastic_strain = load[2] - pad[2] * separation.constant(self.stiffness);
        let elastic_separation =
            separation - from_plastic_strain * separation.constant(self.compliance);
        elastic_separation * separation.constant(1.0 / (1.0 + self.compliance * self.stiffness))
    }

    pub fn energy<V: Lanes>(self, load: &PadMotion<V>) -> f64 {
        self.compliance * (load[2] * load[2]).sum() / 2.0
    }
}
