//! The measures of a ball's load in one drop. `explicit/criteria.rs` computes them and gives their
//! equations, and `docs/theory.md` describes them.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Criteria {
    /// Accumulated equivalent plastic strain, as a fraction.
    pub plastic_strain: f64,
    pub peak_strain_rate_per_s: f64,
    pub peak_force_n: f64,
    /// The pad force integrated over the time in which the ball yields.
    pub force_integral_n_ms: f64,
    pub principal_stress_mpa: f64,
    pub plastic_work_mj: f64,
    /// The integral of plastic strain rate × pad force / pad area, in mJ/mm³.
    pub send: f64,
    /// Peak strain rate × force integral / pad area, in mJ/mm³.
    pub send_product: f64,
    /// SEND with only the tensile part of the pad force, in mJ/mm³.
    pub send_tension: f64,
    /// SEND with the peel stress in place of the mean stress on the pad, in mJ/mm³.
    pub send_peel: f64,
    /// The peak of the stress that lifts the pad's edge: tension and bending together.
    pub peel_stress_mpa: f64,
}
