//! Whether a sample could come from a normal distribution, by the test of Shapiro and Wilk (1965).
//!
//! For the sorted values x₁ to xₙ with the mean x̄,
//!
//! ```text
//! W = (Σ aᵢ (xₙ₊₁₋ᵢ − xᵢ))² / Σ (x − x̄)²,    for i up to n / 2
//! ```
//!
//! The weights aᵢ follow the normal scores, and W is near 1 for a normal sample. The weights and
//! the chance of so small a W come from the approximations of Royston (1992).

use std::f64::consts::PI;

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, Normal};

#[derive(Clone, Copy, Debug, Serialize)]
pub struct ShapiroWilk {
    pub w: f64,
    pub p_value: f64,
}

fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients
        .iter()
        .rev()
        .fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// Where the sorted values of a standard normal sample are expected, by Blom's approximation.
pub fn normal_scores(count: usize) -> Vec<f64> {
    (1..=count)
        .map(|rank| Normal::standard().inverse_cdf((rank as f64 - 0.375) / (count as f64 + 0.25)))
        .collect()
}

/// The weights a, from the outermost pair of values inward.
fn weights(count: usize) -> Vec<f64> {
    let scores = normal_scores(count);
    let squares = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>();
    // The outermost one or two weights are corrected by polynomials in 1 / √n.
    let corrections = [
        [0.0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056],
        [0.0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633],
    ];
    let corrected = |rank: usize| {
        scores[count - 1 - rank] / squares(&scores).sqrt()
            + polynomial(&corrections[rank], (count as f64).sqrt().recip())
    };
    let outer: Vec<f64> = match count {
        3 => vec![0.5_f64.sqrt()],
        4 | 5 => vec![corrected(0)],
        _ => vec![corrected(0), corrected(1)],
    };
    // The others are scaled so that the squares of all n weights add up to one.
    let inner_scores = &scores[outer.len()..count - outer.len()];
    let inner_scale = ((1.0 - 2.0 * squares(&outer)) / squares(inner_scores)).sqrt();
    let weight = |rank: usize| {
        outer
            .get(rank)
            .copied()
            .unwrap_or(-scores[rank] * inner_scale)
    };
    (0..count / 2).map(weight).collect()
}

/// The chance that a normal sample of this size has a smaller W.
fn p_value(w: f64, count: usize) -> f64 {
    let n = count as f64;
    let beyond = |value: f64, mean: f64, ln_deviation: f64| {
        Normal::standard().sf((value - mean) / ln_deviation.exp())
    };
    match count {
        3 => (6.0 / PI * (w.sqrt().asin() - PI / 3.0)).max(0.0),
        4..=11 => {
            let value = -(0.459 * n - 2.273 - (1.0 - w).ln()).max(0.0).ln();
            beyond(
                value,
                polynomial(&[0.544, -0.39978, 0.025054, -0.0006714], n),
                polynomial(&[1.3822, -0.77857, 0.062767, -0.0020322], n),
            )
        }
        _ => beyond(
            (1.0 - w).ln(),
            polynomial(&[-1.5861, -0.31082, -0.083751, 0.0038915], n.ln()),
            polynomial(&[-0.4803, -0.082676, 0.0030302], n.ln()),
        ),
    }
}

/// `None` unless there are 3 to 5000 values that are not all equal.
pub fn shapiro_wilk(sample: &[f64]) -> Option<ShapiroWilk> {
    let count = sample.len();
    if !(3..=5000).contains(&count) {
        return None;
    }
    let mut sorted = sample.to_vec();
    sorted.sort_by(f64::total_cmp);
    let mean = sorted.iter().sum::<f64>() / count as f64;
    let sum_of_squares: f64 = sorted.iter().map(|value| (value - mean).powi(2)).sum();
    let weighted_ranges: f64 = weights(count)
        .iter()
        .enumerate()
        .map(|(rank, weight)| weight * (sorted[count - 1 - rank] - sorted[rank]))
        .sum();
    let ratio = weighted_ranges * weighted_ranges / sum_of_squares;
    if !ratio.is_finite() {
        return None;
    }
    let w = ratio.min(1.0);
    Some(ShapiroWilk {
        w,
        p_value: p_value(w, count),
    })
}
