//! The first frequency and the decay of a free vibration.
//!
//! Time t runs from 0 to 1 over the record. A decaying sine with n cycles and the decay δ is fitted
//! by least squares, under a Hann window that keeps other modes out of the fit:
//!
//! ```text
//! y(t) ≈ exp(−δ t) (a sin 2πnt + b cos 2πnt) + c
//! damping ratio = δ / √(δ² + (2π n)²)
//! ```
//!
//! For a given n and δ, the coefficients a, b and c follow from the normal equations. A scan of n
//! with no decay finds the lowest strong mode, and a compass search then refines n and δ together.

use std::f64::consts::{PI, TAU};

use nalgebra::{Matrix3, Vector3};
use serde::Serialize;

/// A record shows a frequency only if it holds this many of its cycles.
const LEAST_CYCLES: f64 = 2.0;
const MOST_CYCLES: f64 = 200.0;
const SCAN_CYCLES: f64 = 0.25;
/// The first mode is the lowest crest of the spectrum with this share of the highest one's
/// amplitude.
const LEAST_AMPLITUDE: f64 = 0.15;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Ringing {
    pub frequency_hz: f64,
    /// The share of critical damping that the decay shows.
    pub damping_ratio: f64,
}

impl Ringing {
    /// Fits a decaying sine to the lowest strong mode. `None` if the record is too short to show
    /// one.
    pub fn of(interval_ms: f64, values: &[f64]) -> Option<Self> {
        Self::above(0.0, interval_ms, values)
    }

    /// Passes over what is slower than `lowest_hz`, such as the fading mean of a stretched board's
    /// strain.
    pub fn above(lowest_hz: f64, interval_ms: f64, values: &[f64]) -> Option<Self> {
        let fit = Fit::new(values);
        let seconds = 1e-3 * interval_ms * values.len() as f64;
        let [cycles, decay] = fit.refined(fit.lowest_mode(lowest_hz * seconds)?);
        let frequency_hz = cycles / seconds;
        (cycles >= LEAST_CYCLES).then(|| Self {
            frequency_hz,
            damping_ratio: decay / decay.hypot(TAU * cycles),
        })
    }
}

/// A record, ready for fitting under the window.
struct Fit {
    /// Time, weight, and the value less the weighted mean.
    samples: Vec<[f64; 3]>,
}

impl Fit {
    fn new(values: &[f64]) -> Self {
        let sample = |(index, value): (usize, &f64)| {
            let time = (index as f64 + 0.5) / values.len() as f64;
            [
                time,
                2.0 * (PI * time).sin().powi(2) / values.len() as f64,
                *value,
            ]
        };
        let mut samples: Vec<_> = values.iter().enumerate().map(sample).collect();
        let mean: f64 = samples
            .iter()
            .map(|[_, weight, value]| weight * value)
            .sum();
        samples.iter_mut().for_each(|[.., value]| *value -= mean);
        Self { samples }
    }

    /// The mean square that a sine explains, which has this many cycles and falls by `decay` nepers
    /// over the record.
    fn explained(&self, [cycles, decay]: [f64; 2]) -> f64 {
        let mut normal = Matrix3::zeros();
        let mut projection = Vector3::zeros();
        for [time, weight, value] in &self.samples {
            let (sine, cosine) = (TAU * cycles * time).sin_cos();
            let envelope = (-decay * time).exp();
            let basis = Vector3::new(envelope * sine, envelope * cosine, 1.0);
            normal += *weight * basis * basis.transpose();
            projection += weight * value * basis;
        }
        normal
            .cholesky()
            .map_or(0.0, |factors| projection.dot(&factors.solve(&projection)))
    }

    /// The number of cycles of the lowest strong mode. The scan starts low, so that a mode too slow
    /// for the record is not passed over for a higher one.
    fn lowest_mode(&self, fewest: f64) -> Option<f64> {
        let most = MOST_CYCLES.min(self.samples.len() as f64 / 4.0);
        let scan = (2..=(most / SCAN_CYCLES) as usize).map(|step| step as f64 * SCAN_CYCLES);
        let spectrum: Vec<(f64, f64)> = scan
            .map(|cycles| (cycles, self.explained([cycles, 0.0])))
            .collect();
        let least =
            LEAST_AMPLITUDE.powi(2) * spectrum.iter().map(|line| line.1).fold(0.0, f64::max);
        // A flank that falls away from the lower bound belongs to something slower.
        let is_slower =
            |pair: &&[(f64, f64)]| fewest > 0.0 && (pair[0].0 < fewest || pair[0].1 > pair[1].1);
        let mut pairs = spectrum.windows(2).skip_while(is_slower);
        pairs
            .find(|pair| pair[0].1 > least && pair[0].1 > pair[1].1)
            .map(|pair| pair[0].0)
    }

    /// The cycles and the decay that explain most, by compass search from an undamped sine.
    fn refined(&self, cycles: f64) -> [f64; 2] {
        const MOST_MOVES: usize = 300;
        let mut best = [cycles, 0.0];
        let mut explained = self.explained(best);
        let mut reach = SCAN_CYCLES;
        for _ in 0..MOST_MOVES {
            let moves = [
                [reach, 0.0],
                [-reach, 0.0],
                [0.0, TAU * reach],
                [0.0, -TAU * reach],
            ];
            let trials = moves
                .into_iter()
                .map(|[cycles, decay]| [best[0] + cycles, best[1] + decay]);
            match trials
                .map(|trial| (trial, self.explained(trial)))
                .find(|trial| trial.1 > explained)
            {
                Some(better) => (best, explained) = better,
                None if reach < 1e-6 => break,
                None => reach /= 2.0,
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::synthetic::{decaying_sine, noise};

    /// A first mode at 390 Hz under a stronger second one, on an offset and with noise.
    fn two_modes(samples: usize, ratio: f64) -> Vec<f64> {
        let value = |(index, noise): (usize, f64)| {
            let time_ms = 0.01 * index as f64;
            0.3 + 0.02 * noise
                + decaying_sine(390.0, ratio, time_ms)
                + 1.5 * decaying_sine(1450.0, 0.02, time_ms)
        };
        noise(samples, 1.0)
            .into_iter()
            .enumerate()
            .map(value)
            .collect()
    }

    #[test]
    fn the_lowest_mode_is_found_under_a_stronger_one() {
        for (samples, ratio) in [(1000, 0.02), (1000, 0.08), (5000, 0.01), (5000, 0.04)] {
            let found = Ringing::of(0.01, &two_modes(samples, ratio)).unwrap();
            assert!(
                (found.frequency_hz / 390.0 - 1.0).abs() < 0.003,
                "{found:?}"
            );
            assert!(
                (found.damping_ratio / ratio - 1.0).abs() < 0.05,
                "{found:?}"
            );
        }
    }

    #[test]
    fn a_record_of_under_two_cycles_gives_no_frequency() {
        for values in [
            two_modes(400, 0.02),
            two_modes(250, 0.02),
            vec![0.0; 100],
            vec![],
        ] {
            assert!(Ringing::of(0.01, &values).is_none());
        }
    }
}
