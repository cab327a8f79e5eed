//! Lays a measured response over a simulated one.
//!
//! The measurement m is shifted in time, and if need be reversed in sign, to get the largest
//! correlation with the simulation s just after the onset:
//!
//! ```text
//! correlation = Σ m s / √(Σ m² Σ s²)
//! ```

use super::statistics::farthest_from;
use super::{LowPass, interpolate};

/// A response has begun when it first reaches this share of its peak.
const ONSET_LEVEL: f64 = 0.2;
/// Trial shifts to either side of the one that makes the onsets meet.
const SHIFTS: i32 = 100;
/// Shift and sign are judged for this many pulse widths after the onset. Later, a wrong frequency
/// would mislead them.
const OPENING_WIDTHS: f64 = 1.5;

/// Even samples from time zero, resting at zero. Never empty.
#[derive(Clone, Debug)]
pub struct Response {
    pub interval_ms: f64,
    pub values: Vec<f64>,
}

/// Both responses at the simulation's instants, for as long as both last.
#[derive(Clone, Debug)]
pub struct Overlay {
    pub interval_ms: f64,
    /// The measurement's time at which the simulation starts.
    pub start_ms: f64,
    /// Whether the measurement's sign is reversed.
    pub reversed: bool,
    pub measured: Vec<f64>,
    pub simulated: Vec<f64>,
}

impl Response {
    pub fn end_ms(&self) -> f64 {
        self.interval_ms * (self.values.len() - 1) as f64
    }

    fn onset_ms(&self) -> f64 {
        let level = ONSET_LEVEL * peak(&self.values);
        let first = self.values.iter().position(|value| value.abs() >= level);
        first.unwrap_or(0) as f64 * self.interval_ms
    }

    /// Takes out what would alias in samples `interval_ms` apart.
    pub fn limit_band(&mut self, interval_ms: f64) {
        if interval_ms > 2.0 * self.interval_ms {
            let applied =
                LowPass::Cutoff(0.3e3 / interval_ms).apply(self.interval_ms, &mut self.values);
            debug_assert!(applied, "the cutoff is below 0.15 of the sample rate");
        }
    }
}

impl Overlay {
    /// Unless `start_ms` is given, the onsets are made to meet, and then shifted by up to half the
    /// pulse's width.
    pub fn of(
        mut measured: Response,
        simulated: &Response,
        pulse_ms: f64,
        start_ms: Option<f64>,
    ) -> Self {
        measured.limit_band(simulated.interval_ms);
        let interval_ms = simulated.interval_ms;
        let onset_ms = simulated.onset_ms();
        let opening = ((onset_ms + OPENING_WIDTHS * pulse_ms) / interval_ms) as usize;
        let overlay = |start_ms: f64, samples: usize| {
            let times_ms = (0..samples.min(simulated.values.len()))
                .map(|index| start_ms + index as f64 * interval_ms);
            let at = |time_ms: f64| interpolate(&measured.values, time_ms / measured.interval_ms);
            let values: Vec<f64> = times_ms
                .take_while(|time_ms| *time_ms <= measured.end_ms())
                .map(at)
                .collect();
            let simulated = simulated.values[..values.len()].to_vec();
            Self {
                interval_ms,
                start_ms,
                reversed: false,
                measured: values,
                simulated,
            }
        };
        let start_ms = start_ms.unwrap_or_else(|| {
            let onsets_meet_ms = measured.onset_ms() - onset_ms;
            let trials = (-SHIFTS..=SHIFTS).map(|shift| {
                onsets_meet_ms + 0.5 * pulse_ms * f64::from(shift) / f64::from(SHIFTS)
            });
            let fits =
                trials.map(|start_ms| (start_ms, overlay(start_ms, opening).correlation().abs()));
            fits.max_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(onsets_meet_ms, |best| best.0)
        });
        let mut whole = overlay(start_ms, usize::MAX);
        whole.reversed = overlay(start_ms, opening).correlation() < 0.0;
        if whole.reversed {
            whole.measured.iter_mut().for_each(|value| *value = -*value);
        }
        whole
    }

    pub fn rms_difference(&self) -> f64 {
        let pairs = self.measured.iter().zip(&self.simulated);
        let differences: Vec<f64> = pairs
            .map(|(measured, simulated)| measured - simulated)
            .collect();
        rms(&differences)
    }

    /// 1 for the same shape at any scale; 0 if either is flat.
    pub fn correlation(&self) -> f64 {
        let scale =
            (dot(&self.measured, &self.measured) * dot(&self.simulated, &self.simulated)).sqrt();
        if scale > 0.0 {
            dot(&self.measured, &self.simulated) / scale
        } else {
            0.0
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn rms(values: &[f64]) -> f64 {
    (dot(values, values) / values.len() as f64).sqrt()
}

/// The largest magnitude.
pub fn peak(values: &[f64]) -> f64 {
    values
        .get(farthest_from(0.0, values))
        .map_or(0.0, |value| value.abs())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::synthetic::decaying_sine;

    #[test]
    fn delay_sign_and_scale_of_a_measurement_are_recovered() {
        let response = |interval_ms: f64, delay_ms: f64, scale: f64| {
            let value = |index| {
                scale * decaying_sine(390.0, 0.02, f64::from(index) * interval_ms - delay_ms)
            };
            Response {
                interval_ms,
                values: (0..(20.0 / interval_ms) as u32).map(value).collect(),
            }
        };
        let overlay = Overlay::of(
            response(0.003, 4.321, -1.25),
            &response(0.01, 0.0, 1.0),
            0.5,
            None,
        );
        assert!(overlay.reversed && (overlay.start_ms - 4.321).abs() < 0.003);
        assert!((overlay.rms_difference() / rms(&overlay.measured) - 0.2).abs() < 1e-3);
    }
}
