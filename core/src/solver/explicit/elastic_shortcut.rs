//! The short cut for balls that stay elastic, which is the project's own.
//!
//! While nothing yields, a ball's inner nodes keep their place in its elastic shape, and its load
//! is linear in the pad's motion. So once a batch of balls has *settled*, which is when it has not
//! yielded for long enough that its inner nodes are still, its last full response is kept as a
//! *checkpoint*. For a change δ of the pad's motion since then,
//!
//! ```text
//! load = load at the checkpoint + K δ        as long as  δ·W δ ≤ (σ₀ − q)²
//! ```
//!
//! K is the pad's static stiffness, σ₀ the static yield stress, and q the largest von Mises norm of
//! any element at the checkpoint. δ·W δ is at least the square of the von Mises stress that δ adds
//! to any element, so by the triangle inequality none can yield. When the bound is passed in any
//! lane, the elements are computed again.

use nalgebra::Matrix5;

use super::pad::{PadResponse, difference, narrow};
use crate::element::offset::PadMotion;
use crate::lanes::{Lanes, dot, product, weighted_sum};
use crate::solver::template::Template;

/// The inner nodes count as still once their ringing has decayed by this power of e.
const DECAYS: f64 = 5.0;

/// A kind of ball's elastic response to a change in its pad's motion.
pub struct ElasticShortcut<V: Lanes> {
    load: [[V::Scalar; 5]; 5],
    base_stress: [[V::Scalar; 5]; 6],
    /// The matrix W.
    stress_bound: [[V::Scalar; 5]; 5],
    yield_stress: f64,
    settling_steps: u32,
}

/// The last full response of a batch of balls that has settled.
pub struct Checkpoint<V> {
    steps_to_settle: u32,
    pad: PadMotion<V>,
    response: PadResponse<V>,
    /// The square of the stress that any element can still take. It is negative until the batch
    /// has settled.
    squared_margin: V,
}

impl<V: Lanes> Checkpoint<V> {
    pub fn new(lanes: V) -> Self {
        let response = PadResponse::zero(lanes);
        Self {
            steps_to_settle: 0,
            pad: [lanes.zero(); 5],
            response,
            squared_margin: lanes.constant(-1.0),
        }
    }
}

/// The least multiple of the forms' sum that bounds each of them.
fn common_bound(forms: &[Matrix5<f64>]) -> Option<Matrix5<f64>> {
    let sum: Matrix5<f64> = forms.iter().sum();
    let inverse_factor = sum.cholesky()?.l().try_inverse()?;
    let largest_share = |form: &Matrix5<f64>| {
        let relative = inverse_factor * form * inverse_factor.transpose();
        relative.symmetric_eigenvalues().max()
    };
    Some(sum * forms.iter().map(largest_share).fold(0.0, f64::max))
}

impl<V: Lanes> ElasticShortcut<V> {
    /// `decay_per_step` is the share of their amplitude that the inner nodes lose in a step.
    pub fn new(template: &Template, decay_per_step: f64) -> Option<Self> {
        Some(Self {
            load: narrow::<V, 5>(&template.pad_matrix()),
            base_stress: narrow::<V, 6>(&template.base_stress_by_pad()),
            stress_bound: narrow::<V, 5>(&common_bound(&template.von_mises_forms())?),
            yield_stress: template
                .solid
                .plasticity
                .map_or(1e9, |plasticity| plasticity.yield_stress),
            settling_steps: (DECAYS / decay_per_step).ceil() as u32,
        })
    }

    /// Gives the response and returns true, unless an element of some lane might yield.
    #[inline(always)]
    pub fn extrapolate(
        &self,
        checkpoint: &Checkpoint<V>,
        pad: &PadMotion<V>,
        response: &mut PadResponse<V>,
    ) -> bool {
        let change = difference(*pad, &checkpoint.pad);
        let squared_stress = dot(&product(&self.stress_bound, &change), &change);
        if squared_stress.any_above(checkpoint.squared_margin) {
            return false;
        }
        for (at, row) in self.load.iter().enumerate() {
            response.load[at] = checkpoint.response.load[at] + weighted_sum(row, &change);
        }
        for (at, row) in self.base_stress.iter().enumerate() {
            response.base_stress[at] =
                checkpoint.response.base_stress[at] + weighted_sum(row, &change);
        }
        true
    }

    /// Takes note of a full response. Returns whether the batch has settled, so that its inner
    /// nodes stay put.
    #[inline(always)]
    pub fn settle(
        &self,
        checkpoint: &mut Checkpoint<V>,
        pad: &PadMotion<V>,
        response: &PadResponse<V>,
    ) -> bool {
        let lanes = response.plastic_increment;
        let is_yielding = response.plastic_increment.any_above(lanes.zero());
        checkpoint.steps_to_settle = if is_yielding {
            self.settling_steps
        } else {
            checkpoint.steps_to_settle.saturating_sub(1)
        };
        if checkpoint.steps_to_settle > 0 {
            checkpoint.squared_margin = lanes.constant(-1.0);
            return false;
        }
        let yield_stress = lanes.constant(self.yield_stress);
        let margin = (yield_stress - response.largest_stress).max(lanes.zero());
        checkpoint.pad = *pad;
        checkpoint.response = *response;
        checkpoint.squared_margin = margin * margin;
        true
    }
}
