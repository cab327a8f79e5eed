//! The steady response of modes to a sine at their base.
//!
//! At a tone of the peak acceleration a, each mode's coordinate has the complex amplitude a Hᵢ(f),
//! with the H of [`super::random`]. A quantity with the coefficients φ has the amplitude
//! |a Σ φᵢ Hᵢ|. A sweep is taken to be so slow that the response is steady at every frequency.

use nalgebra::{DMatrix, DVector};

use super::random::{Oscillator, Steps, transmissibility};
use crate::signal::sine::{Sine, Tone};
use crate::signal::sine_cycles::Cycles;

/// Coarser than for a spectrum, since every element of every ball is visited at each tone.
const STEPS: Steps = Steps {
    near_pole: 0.25,
    relative: 0.05,
};
/// The greatest [`haste`] at which a resonance still comes within a tenth of its steady peak.
pub const STEADY_HASTE: f64 = 1.0;

/// How far a sweep moves while a resonance builds up, in widths of that resonance:
/// Q² (df/dt) / f², with Q = 1 / 2ζ.
pub fn haste(hz_per_s: f64, frequency_hz: f64, damping_ratio: f64) -> f64 {
    hz_per_s / (2.0 * damping_ratio * frequency_hz).powi(2)
}

/// The complex amplitudes of some coordinates, at each tone of a sine.
pub struct Harmonics {
    tones: Vec<Tone>,
    /// A column for each coordinate, and two rows for each tone: the real and the imaginary part.
    amplitudes: DMatrix<f64>,
}

impl Harmonics {
    /// Of the modes' coordinates. A sweep has a tone on each resonance, and more the nearer to one.
    pub fn new(modes: &[Oscillator], sine: &Sine) -> Self {
        let [lowest, highest] = sine.range_hz();
        let resonances = modes.iter().map(|mode| mode.frequency_hz);
        let mut stops: Vec<_> = (sine.corners_hz().chain(resonances))
            .filter(|hz| (lowest..=highest).contains(hz))
            .collect();
        stops.sort_by(f64::total_cmp);
        let tones = sine.tones(&STEPS.grid(modes, stops));
        let amplitudes = DMatrix::from_fn(2 * tones.len(), modes.len(), |row, mode| {
            let tone = tones[row / 2];
            let response = modes[mode].response(tone.hz) * tone.peak_g;
            [response.re, response.im][row % 2]
        });
        Self { tones, amplitudes }
    }

    pub fn tones(&self) -> &[Tone] {
        &self.tones
    }

    /// Of other coordinates. Each row of `shapes` gives one of them in terms of these.
    pub fn transformed(&self, shapes: &DMatrix<f64>) -> Self {
        Self {
            tones: self.tones.clone(),
            amplitudes: &self.amplitudes * shapes.transpose(),
        }
    }

    /// The real parts of the coordinates at one tone, and their imaginary parts.
    pub(super) fn parts<const COORDINATES: usize>(&self, tone: usize) -> [[f64; COORDINATES]; 2] {
        [2 * tone, 2 * tone + 1].map(|row| std::array::from_fn(|at| self.amplitudes[(row, at)]))
    }

    /// At each tone, of one linear combination of the coordinates.
    pub(super) fn amplitudes(&self, shape: &[f64]) -> Vec<f64> {
        let parts = &self.amplitudes * DVector::from_column_slice(shape);
        let size = |parts: &[f64]| (parts[0] * parts[0] + parts[1] * parts[1]).sqrt();
        parts.as_slice().chunks_exact(2).map(size).collect()
    }

    /// The greatest amplitude of that combination.
    pub fn peak(&self, shape: &[f64]) -> f64 {
        self.amplitudes(shape).into_iter().fold(0.0, f64::max)
    }

    pub fn cycles(&self, shape: &[f64]) -> Cycles {
        Cycles::new(&self.tones, &self.amplitudes(shape))
    }

    /// The greatest absolute acceleration of a point that moves by `shape` in each mode.
    pub fn peak_acceleration_g(&self, modes: &[Oscillator], shape: &[f64]) -> f64 {
        let at_tone = |tone: &Tone| tone.peak_g * transmissibility(modes, shape, tone.hz);
        self.tones.iter().map(at_tone).fold(0.0, f64::max)
    }
}
