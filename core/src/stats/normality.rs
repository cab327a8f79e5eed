//! Whether a sample could come from a normal distribution.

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

/// By Royston's (1992) approximations, which hold for 3 to 5000 values that are not all equal.
pub fn shapiro_wilk(sample: &[f64]) -> Option<ShapiroWilk> {
    let (count, n) = (sample.len(), sample.len() as f64);
    if !(3..=5000).contains(&count) {
        return None;
    }
    let (scores, mut sorted) = (normal_scores(count), sample.to_vec());
    sorted.sort_by(f64::total_cmp);
    let squares = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>();
    let corrections = [
        [0.0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056],
        [0.0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633],
    ];
    let outer = |rank: usize| {
        scores[count - 1 - rank] / squares(&scores).sqrt()
            + polynomial(&corrections[rank], n.sqrt().recip())
    };
    let outer: Vec<f64> = if count == 3 {
        vec![0.5_f64.sqrt()]
    } else {
        (0..1 + usize::from(count > 5)).map(outer).collect()
    };
    let inner_scale =
        ((1.0 - 2.0 * squares(&outer)) / squares(&scores[outer.len()..count - outer.len()])).sqrt();
    let weight = |rank: usize| {
        outer
            .get(rank)
            .copied()
            .unwrap_or(-scores[rank] * inner_scale)
    };
    let mean = sorted.iter().sum::<f64>() / n;
    let along: f64 = (0..count / 2)
        .map(|rank| weight(rank) * (sorted[count - 1 - rank] - sorted[rank]))
        .sum();
    let w = Some(
        along * along
            / sorted
                .iter()
                .map(|value| (value - mean).powi(2))
                .sum::<f64>(),
    )
    .filter(|w| w.is_finite())?
    .min(1.0);
    let beyond = |value: f64, mean: f64, ln_deviation: f64| {
        Normal::standard().sf((value - mean) / ln_deviation.exp())
    };
    let p_value = match count {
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
    };
    Some(ShapiroWilk { w, p_value })
}
