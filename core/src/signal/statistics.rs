//! Simple statistics of a list of samples.

/// A median of more samples than this gains nothing.
const MEDIAN_SAMPLES: usize = 50_000;

/// The first position of the largest value.
pub(super) fn position_of_largest(values: impl IntoIterator<Item = f64>) -> usize {
    let mut best = (0, f64::NEG_INFINITY);
    for next in values.into_iter().enumerate() {
        if next.1 > best.1 {
            std::hint::cold_path();
            best = next;
        }
    }
    best.0
}

/// The first position of the value farthest from `level`.
pub fn farthest_from(level: f64, values: &[f64]) -> usize {
    position_of_largest(values.iter().map(|value| (value - level).abs()))
}

/// The median of a slice that is not empty. A long slice is thinned first, and of two middle values
/// the upper is taken.
pub fn median(values: &[f64]) -> f64 {
    let mut sample: Vec<f64> = values
        .iter()
        .copied()
        .step_by(values.len().div_ceil(MEDIAN_SAMPLES))
        .collect();
    let middle = sample.len() / 2;
    *sample.select_nth_unstable_by(middle, f64::total_cmp).1
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub(super) fn standard_deviation(values: &[f64]) -> f64 {
    let mean = mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (squares / values.len() as f64).sqrt()
}
