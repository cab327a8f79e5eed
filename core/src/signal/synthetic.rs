//! Made-up records for tests.

use std::f64::consts::PI;

/// Uniform between `-amplitude` and `amplitude`, and the same every time.
pub fn noise(samples: usize, amplitude: f64) -> Vec<f64> {
    let states = std::iter::successors(Some(12345_u64), |state| Some(state * 48271 % 0x7fff_ffff));
    states
        .take(samples)
        .map(|state| amplitude * (state as f64 / f64::from(0x4000_0000) - 1.0))
        .collect()
}

pub fn add_half_sine(record: &mut [f64], start: usize, width: usize, height: f64) {
    for step in 0..=width {
        record[start + step] += height * (PI * step as f64 / width as f64).sin();
    }
}

/// The free vibration of one mode from time zero, and rest before it.
pub fn decaying_sine(hz: f64, damping_ratio: f64, time_ms: f64) -> f64 {
    let radians = 2.0 * PI * hz * 1e-3 * time_ms.max(0.0);
    (-damping_ratio / (1.0 - damping_ratio.powi(2)).sqrt() * radians).exp() * radians.sin()
}
