//! The low-pass filter of SAE J211: two Butterworth poles, run forward and then backward.
//!
//! The bilinear transform turns the design frequency f and the sample interval T into the recursion
//! of one pass, from the input x to the output y:
//!
//! ```text
//! w  = tan(π f T)                                    warped
//! D  = 1 + √2 w + w²
//! yₙ = (w² (xₙ + 2 xₙ₋₁ + xₙ₋₂) + 2 (1 − w²) yₙ₋₁ + (√2 w − 1 − w²) yₙ₋₂) / D
//! ```
//!
//! The two passes cancel each other's phase. Together they have the gain 1 / (1 + r⁴) at r times
//! the design frequency. For a channel frequency class, f is 2.0775 times the class. For a cutoff,
//! w is scaled so that this gain is 1 / √2 there.

use std::f64::consts::{PI, SQRT_2};

/// Each pass is 3 dB down at this multiple of the channel frequency class.
const DESIGN_PER_CLASS: f64 = 2.0775;
/// The filter must be designed below this share of the sample rate.
const HIGHEST_SHARE: f64 = 0.45;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LowPass {
    /// Both passes together are 3 dB down at this frequency, in Hz.
    Cutoff(f64),
    /// A channel frequency class.
    Class(f64),
}

impl LowPass {
    /// About where both passes together are 3 dB down.
    pub fn cutoff_hz(self) -> f64 {
        match self {
            Self::Cutoff(hz) => hz,
            Self::Class(class) => DESIGN_PER_CLASS * class * cutoff_per_design(),
        }
    }

    /// Filters in place. Returns false, and changes nothing, if the samples are too far apart for
    /// this filter.
    #[must_use]
    pub fn apply(self, interval_ms: f64, values: &mut [f64]) -> bool {
        let (hz, scale) = match self {
            Self::Cutoff(hz) => (hz, cutoff_per_design()),
            Self::Class(class) => (DESIGN_PER_CLASS * class, 1.0),
        };
        let share = hz * interval_ms * 1e-3;
        if share >= HIGHEST_SHARE {
            return false;
        }
        let warped = (PI * share).tan() / scale;
        pass(warped, values.iter_mut());
        pass(warped, values.iter_mut().rev());
        true
    }
}

/// The ratio r at which the gain 1 / (1 + r⁴) is 1 / √2.
fn cutoff_per_design() -> f64 {
    (SQRT_2 - 1.0).powf(0.25)
}

/// Starts as if the first value had stood for ever, so that an offset causes no transient.
fn pass<'a>(warped: f64, values: impl Iterator<Item = &'a mut f64>) {
    let denominator = 1.0 + SQRT_2 * warped + warped * warped;
    let gain = warped * warped / denominator;
    let feedback = [
        2.0 * (1.0 - warped * warped),
        SQRT_2 * warped - 1.0 - warped * warped,
    ]
    .map(|numerator| numerator / denominator);
    let mut values = values.peekable();
    let Some(first) = values.peek().map(|first| **first) else {
        return;
    };
    let mut inputs = [first; 2];
    let mut outputs = [first; 2];
    for value in values {
        let output = gain * (*value + 2.0 * inputs[0] + inputs[1])
            + feedback[0] * outputs[0]
            + feedback[1] * outputs[1];
        inputs = [*value, inputs[0]];
        outputs = [output, outputs[0]];
        *value = output;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Asserts that a sine on an offset comes out scaled by `gain` and not delayed.
    fn assert_gain(filter: LowPass, hz: f64, gain: f64) {
        let sine = |index: usize| (2.0 * PI * hz * index as f64 * 1e-5).sin();
        let mut values: Vec<f64> = (0..4000).map(|index| 50.0 + sine(index)).collect();
        assert!(filter.apply(0.01, &mut values));
        assert!(
            (1000..3000).all(|index| (values[index] - 50.0 - gain * sine(index)).abs() < 1e-6),
            "{hz} Hz"
        );
    }

    #[test]
    fn a_sine_at_the_cutoff_loses_three_decibels_and_no_phase() {
        assert_gain(LowPass::Cutoff(5000.0), 5000.0, 0.5_f64.sqrt());
    }

    #[test]
    fn a_class_halves_a_sine_at_its_design_frequency() {
        assert_gain(LowPass::Class(1000.0), 2077.5, 0.5);
    }

    #[test]
    fn a_cutoff_near_half_the_sample_rate_is_refused() {
        assert!(!LowPass::Cutoff(49_000.0).apply(0.01, &mut [0.0; 10]));
    }
}
