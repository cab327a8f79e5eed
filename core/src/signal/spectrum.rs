//! The shock response spectrum: the largest absolute acceleration of an oscillator that stands on
//! the table.
//!
//! With time in radians of the oscillator and the damping ratio ζ, the transfer function from the
//! table's acceleration a is (2ζs + 1) / (s² + 2ζs + 1). It has one complex pole and its conjugate,
//! so a single complex state z describes it:
//!
//! ```text
//! dz/dt = p z + a,    response = Re(R z)
//! p = −ζ + j √(1 − ζ²)        pole
//! R = (2ζp + 1) / (j Im p)    residue, doubled to stand for the conjugate too
//! ```
//!
//! While a rises linearly by Δa over a step h, the exact solution is as follows, with x = p h. This
//! is the ramp-invariant method of Smallwood (1981), in complex form.
//!
//! ```text
//! z ← eˣ z + h (eˣ − 1) / x × a + h (eˣ − 1 − x) / x² × Δa
//! ```
//!
//! Each sample interval is divided so that no crest is missed. One cycle of free vibration after
//! the pulse counts too.

use std::f64::consts::TAU;

use nalgebra::Complex;
use serde::Serialize;

use super::Pulse;

/// The customary quality factor: 5 % of critical damping.
const QUALITY: f64 = 10.0;
/// With this many steps in each cycle, a crest is missed by 0.1 % at most.
const SUBSTEPS_PER_CYCLE: f64 = 72.0;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct ShockResponse {
    pub frequency_hz: f64,
    pub peak_g: f64,
}

/// The response at every sixth of an octave from 31 Hz to 16 kHz, but no higher than a fifth of the
/// sample rate.
pub fn shock_spectrum(pulse: &Pulse) -> Vec<ShockResponse> {
    let (interval_ms, values_g) = pulse.evenly_sampled();
    let frequencies = (-30..=24).map(|sixths| 1000.0 * (f64::from(sixths) / 6.0).exp2());
    let response = |frequency_hz: f64| {
        let peak_g = largest_response(frequency_hz * interval_ms * 1e-3, 0.5 / QUALITY, &values_g);
        ShockResponse {
            frequency_hz,
            peak_g,
        }
    };
    frequencies
        .take_while(|hz| hz * interval_ms * 1e-3 <= 0.2)
        .map(response)
        .collect()
}

/// The largest magnitude of one oscillator's response to straight lines between the samples.
fn largest_response(cycles_per_sample: f64, damping: f64, values: &[f64]) -> f64 {
    let pole = Complex::new(-damping, (1.0 - damping * damping).sqrt());
    let residue = (2.0 * damping * pole + 1.0) / Complex::new(0.0, pole.im);
    let decay_over =
        |radians: f64| Complex::new(0.0, pole.im * radians).exp() * (pole.re * radians).exp();
    let substeps = (cycles_per_sample * SUBSTEPS_PER_CYCLE).ceil();
    let step = TAU * cycles_per_sample / substeps;
    let decay = decay_over(step);
    let exponent = pole * step;
    // (eˣ − 1 − x) / x² by its series, which does not cancel at small x.
    let series = (3..12).rev().fold(Complex::from(1.0), |sum, order| {
        1.0 + exponent * sum / f64::from(order)
    }) / 2.0;
    let per_value = (1.0 + exponent * series) * step;
    let per_rise = series * step;
    let mut state = Complex::from(0.0);
    let mut largest = 0.0_f64;
    for pair in values.windows(2) {
        let rise = (pair[1] - pair[0]) / substeps;
        for substep in 0..substeps as usize {
            let value = pair[0] + rise * substep as f64;
            state = decay * state + per_value * value + per_rise * rise;
            largest = largest.max((residue * state).re.abs());
        }
    }
    let free_swing = (0..SUBSTEPS_PER_CYCLE as usize)
        .map(|substep| decay_over(TAU * substep as f64 / SUBSTEPS_PER_CYCLE));
    free_swing
        .map(|decay| (residue * state * decay).re.abs())
        .fold(largest, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::Condition;

    #[test]
    fn an_undamped_oscillator_answers_a_half_sine_as_the_closed_form_says() {
        let (_, values) = Pulse::condition(Condition::B).evenly_sampled();
        // Natural frequency times duration, and the amplification: 4r cos(πr) / (1 - 4r²) while r <
        // 1/2.
        for (cycles, amplification) in [
            (0.25, 0.9428),
            (0.5, TAU / 4.0),
            (1.0, 3_f64.sqrt()),
            (1.5, 1.5),
        ] {
            let response = largest_response(cycles / (values.len() - 1) as f64, 0.0, &values);
            assert!(
                (response / 1500.0 / amplification - 1.0).abs() < 1.5e-3,
                "{cycles}: {response}"
            );
        }
    }

    #[test]
    fn a_resonant_sine_is_amplified_by_the_quality_factor() {
        let sine = (0..10_000)
            .map(|index| (TAU * f64::from(index) / 100.0).sin())
            .collect();
        let spectrum = shock_spectrum(&Pulse::sampled(0.01, sine));
        let resonance = spectrum
            .iter()
            .find(|response| response.frequency_hz == 1000.0)
            .unwrap();
        assert!((resonance.peak_g / QUALITY.hypot(1.0) - 1.0).abs() < 2e-3);
    }
}
