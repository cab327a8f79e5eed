//! The effective strain in a joint's critical layers: equations 1 and 2 of Wong and Yu (2005).
//!
//! An element's effective strain squared is a quadratic form A in the pad's motion u. So its
//! spectral moments follow from the covariances C of that motion:
//!
//! ```text
//! ε² = uᵀ A u,   mₖ = A : Cₖ,   RMS = √m₀,   crossings per second = √(m₂ / m₀)
//! ```
//!
//! Under a sine the pad's motions differ in phase: u = a cos θ + b sin θ. Then ε² swings about its
//! mean twice in a cycle, and its peak is the amplitude that the law of life takes:
//!
//! ```text
//! ε² = p + q cos 2θ + r sin 2θ,    greatest ε² = p + √(q² + r²)
//! p = A : (a aᵀ + b bᵀ) / 2,   q = A : (a aᵀ − b bᵀ) / 2,   r = A : (a bᵀ + b aᵀ) / 2
//! ```

use nalgebra::{DMatrix, Matrix5};
use serde::{Deserialize, Serialize};

use crate::signal::random::Moments;
use crate::signal::sine_cycles::Cycles;
use crate::solver::random::Covariances;
use crate::solver::sine::Harmonics;
use crate::solver::template::Template;

/// The entries on and above the diagonal of a symmetric form in the pad's five motions.
const PAIRS: usize = 15;
/// Tones whose strains are found at once, so that they stay in the processor's cache.
const BATCH: usize = 64;

/// The strain in the layer at one pad, under one spectrum or one sine.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct LayerStrain {
    /// The elements' RMS values, averaged by volume.
    pub rms: f64,
    /// The greatest of the elements' rates of upward zero crossings.
    pub crossing_hz: f64,
    /// Averaged by volume.
    pub moments: Moments,
    /// Under a sine: the cycles of the elements' peaks, averaged by volume.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sine: Option<Cycles>,
}

/// A kind of joint's two layers: on the board, then on the package.
pub struct CriticalLayers([Vec<Element>; 2]);

struct Element {
    /// Of the layer's volume.
    share: f64,
    /// The square of its effective strain, as a quadratic form in the pad's motion.
    form: Matrix5<f64>,
}

impl CriticalLayers {
    pub fn new(template: &Template) -> Self {
        // The von Mises stress is 3 G times the effective strain.
        let per_stress = (3.0 * template.solid.elastic.shear()).powi(-2);
        let forms = template.von_mises_forms();
        Self(template.critical_layers.each_ref().map(|layer| {
            let volume: f64 = layer.iter().map(|&at| template.elements[at].volume).sum();
            layer
                .iter()
                .map(|&at| Element {
                    share: template.elements[at].volume / volume,
                    form: forms[at] * per_stress,
                })
                .collect()
        }))
    }

    /// `pad` holds the covariances of the pad's five motions.
    pub fn strains(&self, pad: &Covariances) -> [LayerStrain; 2] {
        let pad = pad
            .0
            .each_ref()
            .map(|covariance| Matrix5::from_column_slice(covariance.as_slice()));
        self.0.each_ref().map(|elements| {
            let mut layer = LayerStrain::default();
            for Element { share, form } in elements {
                let moments = Moments(pad.map(|covariance| covariance.dot(form)));
                layer.rms += share * moments.rms();
                layer.crossing_hz = layer.crossing_hz.max(moments.crossing_hz());
                layer
                    .moments
                    .0
                    .iter_mut()
                    .zip(moments.0)
                    .for_each(|(sum, moment)| *sum += share * moment);
            }
            layer
        })
    }

    /// The same under a sine, of which `harmonics` holds the pad's five motions.
    pub fn sine_strains(&self, pad: &Covariances, harmonics: &Harmonics) -> [LayerStrain; 2] {
        let mut layers = self.strains(pad);
        for (layer, amplitudes) in layers.iter_mut().zip(self.amplitudes(harmonics)) {
            let cycles = Cycles::new(harmonics.tones(), &amplitudes);
            layer.crossing_hz = cycles.per_second();
            layer.sine = Some(cycles);
        }
        layers
    }

    /// In each layer, at each tone.
    fn amplitudes(&self, pad: &Harmonics) -> [Vec<f64>; 2] {
        let products = products(pad);
        self.0.each_ref().map(|elements| {
            let entries = (elements.iter()).flat_map(|element| pairs().map(|at| element.form[at]));
            let forms = DMatrix::from_iterator(PAIRS, elements.len(), entries).transpose();
            let mut amplitudes = Vec::new();
            for batch in products.chunks(BATCH) {
                let entries = batch.as_flattened().as_flattened();
                let terms = &forms * DMatrix::from_column_slice(PAIRS, 3 * batch.len(), entries);
                let by_tone = terms.as_slice().chunks(3 * elements.len());
                amplitudes.extend(by_tone.map(|terms| mean_peak(elements, terms)));
            }
            amplitudes
        })
    }
}

fn pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..5).flat_map(|row| (row..5).map(move |column| (row, column)))
}

/// For each tone, the matrices that give p, q and r. An entry above the diagonal also counts for
/// its mirror image.
fn products(pad: &Harmonics) -> Vec<[[f64; PAIRS]; 3]> {
    let at_tone = |tone: usize| {
        let [a, b] = pad.parts::<5>(tone);
        let mut products = [[0.0; PAIRS]; 3];
        for (pair, (i, k)) in pairs().enumerate() {
            let weight = if i == k { 0.5 } else { 1.0 };
            products[0][pair] = weight * (a[i] * a[k] + b[i] * b[k]);
            products[1][pair] = weight * (a[i] * a[k] - b[i] * b[k]);
            products[2][pair] = weight * (a[i] * b[k] + b[i] * a[k]);
        }
        products
    };
    (0..pad.tones().len()).map(at_tone).collect()
}

/// `terms` holds each element's p, then each one's q, then each one's r.
fn mean_peak(elements: &[Element], terms: &[f64]) -> f64 {
    let (p, rest) = terms.split_at(elements.len());
    let (q, r) = rest.split_at(elements.len());
    let peak = |((p, q), r): ((&f64, &f64), &f64)| (p + (q * q + r * r).sqrt()).max(0.0).sqrt();
    let peaks = p.iter().zip(q).zip(r).map(peak);
    peaks
        .zip(elements)
        .map(|(peak, element)| element.share * peak)
        .sum()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use nalgebra::Vector5;

    use super::*;
    use crate::signal::sine::Sine;
    use crate::solver::modal::pseudo_random;
    use crate::solver::random::Oscillator;

    #[test]
    fn the_amplitude_of_motions_out_of_phase_is_the_peak_over_a_cycle() {
        let element = |seed: usize, share| {
            let root = Matrix5::from_fn(|row, column| pseudo_random(seed + 5 * row + column));
            let form = root * root.transpose();
            Element { share, form }
        };
        let layers = CriticalLayers([
            vec![element(0, 0.3), element(25, 0.7)],
            vec![element(50, 1.0)],
        ]);
        let modes = [90.0, 97.0, 100.0, 104.0, 110.0].map(|frequency_hz| Oscillator {
            frequency_hz,
            damping_ratio: 0.05,
            participation: 1.0,
        });
        let pad = Harmonics::new(&modes, &Sine::dwell(100.0, 2.0));
        let [a, b] = pad.parts::<5>(0).map(Vector5::from);
        let sampled = |element: &Element| {
            let strains = (0..10_000).map(|step| {
                let (sin, cos) = (TAU * f64::from(step) / 1e4).sin_cos();
                let motion = a * cos + b * sin;
                motion.dot(&(element.form * motion)).sqrt()
            });
            element.share * strains.fold(0.0, f64::max)
        };
        for (elements, amplitudes) in layers.0.iter().zip(layers.amplitudes(&pad)) {
            let expected: f64 = elements.iter().map(sampled).sum();
            assert!((amplitudes[0] / expected - 1.0).abs() < 1e-6);
        }
    }
}
