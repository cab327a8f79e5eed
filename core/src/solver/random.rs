//! The response of modes to a stationary random acceleration of their base, by modal superposition
//! (Crandall and Mark 1963).
//!
//! A mode with the frequency fᵢ, the damping ratio ζᵢ and the participation factor Γᵢ answers a
//! base acceleration of 1 g at the frequency f with the coordinate Hᵢ. A point that moves by φᵢ in
//! each mode has the transmissibility T:
//!
//! ```text
//! Hᵢ(f) = −Γᵢ g / (4π² (fᵢ² − f² + 2 j ζᵢ fᵢ f))        j² = −1        response()
//! T(f)  = |1 − (2π f)² Σ φᵢ Hᵢ(f) / g|                                 transmissibility()
//! ```
//!
//! Under the spectral density S(f), the point's mean square acceleration is ∫ T² S df. The spectral
//! moments of order n of the coordinates i and k are
//!
//! ```text
//! Cₙ(i, k) = ∫ fⁿ Re(Hᵢ conj(Hₖ)) S df                                 Covariances
//! ```
//!
//! Any quantity that is linear in the coordinates, with the coefficients φ, then has the moments
//! φ·Cₙ φ. No term between modes is left out, so close modes combine correctly.

use std::f64::consts::TAU;

use nalgebra::{Complex, DMatrix, DVector};

use crate::signal::random::{Moments, Psd};
use crate::signal::sine::Tone;

/// Standard gravity in mm/s².
const G: f64 = 9806.65;
const STEPS: Steps = Steps {
    near_pole: 0.08,
    relative: 0.005,
};
/// Frequencies that are integrated at once.
const BATCH: usize = 512;

/// A mode of unit modal mass.
#[derive(Clone, Copy, Debug)]
pub struct Oscillator {
    pub frequency_hz: f64,
    pub damping_ratio: f64,
    /// Its square is the mode's effective mass.
    pub participation: f64,
}

impl Oscillator {
    /// Its coordinate in mm, for a base acceleration of 1 g.
    pub(super) fn response(&self, hz: f64) -> Complex<f64> {
        let stiffness = Complex::new(
            self.frequency_hz.powi(2) - hz * hz,
            2.0 * self.damping_ratio * self.frequency_hz * hz,
        );
        -self.participation * G / (stiffness * TAU * TAU)
    }
}

/// The absolute acceleration over the base's, of a point that moves by `shape` along the base's
/// axis in each mode.
pub fn transmissibility(modes: &[Oscillator], shape: &[f64], hz: f64) -> f64 {
    let relative: Complex<f64> = modes
        .iter()
        .zip(shape)
        .map(|(mode, share)| mode.response(hz) * share)
        .sum();
    (1.0 - relative * (TAU * hz).powi(2) / G).norm_sqr().sqrt()
}

/// A grid of frequencies from the first to the last of `stops`. It passes through each of them, and
/// is fine enough for every resonance.
pub fn frequencies(modes: &[Oscillator], stops: impl IntoIterator<Item = f64>) -> Vec<f64> {
    STEPS.grid(modes, stops)
}

/// The longest step in a grid of frequencies.
pub(super) struct Steps {
    /// As a share of the distance to the nearest pole.
    pub near_pole: f64,
    /// As a share of the frequency itself.
    pub relative: f64,
}

impl Steps {
    pub fn grid(&self, modes: &[Oscillator], stops: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut grid: Vec<f64> = Vec::new();
        for stop in stops {
            while let Some(&hz) = grid.last() {
                let distance = |mode: &Oscillator| {
                    (hz - mode.frequency_hz).hypot(mode.damping_ratio * mode.frequency_hz)
                };
                let step = modes
                    .iter()
                    .map(|mode| self.near_pole * distance(mode))
                    .fold(self.relative * hz, f64::min);
                let next = hz + step;
                if next >= stop {
                    break;
                }
                grid.push(next);
            }
            grid.push(stop);
        }
        grid
    }
}

/// A spectrum as discrete lines.
pub struct Excitation {
    /// Each line's frequency in Hz, and its share of the mean square in g².
    lines: Vec<(f64, f64)>,
}

impl Excitation {
    /// Places two Gauss points in each interval of a grid that resolves these modes.
    pub fn new(modes: &[Oscillator], psd: &Psd) -> Self {
        let grid = frequencies(modes, psd.0.iter().map(|point| point[0]));
        let lines = grid.windows(2).flat_map(|span| {
            let middle = (span[0] + span[1]) / 2.0;
            let half = (span[1] - span[0]) / 2.0;
            [-1.0, 1.0]
                .map(|side| middle + side * half / 3_f64.sqrt())
                .map(|hz| (hz, half * psd.at(hz)))
        });
        Self {
            lines: lines.collect(),
        }
    }

    /// The spectrum of a sine, averaged over its whole duration.
    pub fn of_tones(tones: &[Tone]) -> Self {
        let lines = tones.iter().map(|tone| (tone.hz, tone.mean_square_g2()));
        Self {
            lines: lines.collect(),
        }
    }

    pub fn rms_acceleration_g(&self, modes: &[Oscillator], shape: &[f64]) -> f64 {
        self.lines
            .iter()
            .map(|&(hz, power)| power * transmissibility(modes, shape, hz).powi(2))
            .sum::<f64>()
            .sqrt()
    }

    pub fn covariances(&self, modes: &[Oscillator]) -> Covariances {
        let mut sums = Moments::ORDERS.map(|_| DMatrix::zeros(modes.len(), modes.len()));
        for lines in self.lines.chunks(BATCH) {
            // Two rows for each line: the real and the imaginary part.
            let responses = DMatrix::from_fn(2 * lines.len(), modes.len(), |row, mode| {
                let (hz, power) = lines[row / 2];
                let response = modes[mode].response(hz) * power.sqrt();
                [response.re, response.im][row % 2]
            });
            for (sum, order) in sums.iter_mut().zip(Moments::ORDERS) {
                let weights =
                    DVector::from_fn(responses.nrows(), |row, _| lines[row / 2].0.powi(order));
                let weighted = responses.map_with_location(|row, _, value| value * weights[row]);
                *sum += responses.transpose() * weighted;
            }
        }
        Covariances(sums)
    }
}

/// The spectral moments of every pair of coordinates, in the order of [`Moments::ORDERS`].
pub struct Covariances(pub [DMatrix<f64>; 4]);

impl Covariances {
    /// The covariances of other coordinates. Each row of `shapes` gives one of them in terms of
    /// these.
    pub fn transformed(&self, shapes: &DMatrix<f64>) -> Self {
        Self(
            self.0
                .each_ref()
                .map(|covariance| shapes * covariance * shapes.transpose()),
        )
    }

    /// The spectral moments of one linear combination of the coordinates.
    pub fn moments(&self, shape: &[f64]) -> Moments {
        let Self(single) = self.transformed(&DMatrix::from_row_slice(1, shape.len(), shape));
        Moments(single.map(|matrix| matrix[0]))
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;

    #[test]
    fn one_mode_under_a_flat_spectrum_follows_miless_formula() {
        for damping_ratio in [0.05, 0.02, 0.005] {
            let modes = [Oscillator {
                frequency_hz: 213.0,
                damping_ratio,
                participation: 1.0,
            }];
            let excitation = Excitation::new(&modes, &Psd(vec![[1.0, 0.04], [5000.0, 0.04]]));
            let miles = (FRAC_PI_2 * 213.0 * 0.04 / (2.0 * damping_ratio)).sqrt();
            let motion = excitation.covariances(&modes).moments(&[1.0]);
            let ratios = [
                excitation.rms_acceleration_g(&modes, &[1.0]) / miles,
                motion.rms() * (TAU * 213.0).powi(2) / G / miles,
            ];
            println!(
                "damping {damping_ratio}: acceleration and deflection over Miles's {ratios:.4?}"
            );
            assert!(
                ratios
                    .iter()
                    .chain(&[motion.crossing_hz() / 213.0])
                    .all(|ratio| (ratio - 1.0).abs() < 0.02)
            );
        }
    }
}
