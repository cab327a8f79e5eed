//! Lays a simulated trace over a measured one, whose start, sign and zero are not known exactly.

use solderlife_core::signal::{Overlay, Response, interpolate, rms};

use super::measured::MeasuredTrace;
use crate::loads::drop::solve::{INTERVAL, samples_in};

/// How far the simulation may be shifted, in widths of the pulse: if one record holds both, and if
/// not.
const LATITUDE: [f64; 2] = [0.15, 1.0];
const REFINEMENTS: usize = 3;

/// A measured trace at the simulation's instants.
pub struct Target {
    values: Vec<f64>,
    /// In samples.
    latitude: i32,
}

/// Both with the simulation's sign and zero.
pub struct Aligned {
    pub measured: Vec<f64>,
    pub simulated: Vec<f64>,
    pub sign_reversed: bool,
}

impl Aligned {
    pub fn differences(&self) -> Vec<f64> {
        self.simulated
            .iter()
            .zip(&self.measured)
            .map(|(simulated, measured)| simulated - measured)
            .collect()
    }

    /// The measurement's RMS about its mean. Its zero is fitted, so a fit could inflate the RMS
    /// about that.
    pub fn size(&self) -> f64 {
        let mean = self.measured.iter().sum::<f64>() / self.measured.len() as f64;
        rms(&self
            .measured
            .iter()
            .map(|value| value - mean)
            .collect::<Vec<_>>())
        .max(f64::MIN_POSITIVE)
    }

    pub fn relative_rms_difference(&self) -> f64 {
        rms(&self.differences()) / self.size()
    }
}

/// The values `shift` samples later, by Catmull and Rom's cubic, which is smooth in the shift.
fn shifted(values: &[f64], shift: f64) -> Vec<f64> {
    let whole = shift.floor();
    let t = shift - shift.floor();
    let weights = [
        -t * (1.0 - t).powi(2),
        2.0 - t * t * (5.0 - 3.0 * t),
        t * (1.0 + t * (4.0 - 3.0 * t)),
        -t * t * (1.0 - t),
    ];
    let around = |at: usize, tap: usize| interpolate(values, (at + tap) as f64 + whole - 1.0);
    (0..values.len())
        .map(|at| (0..4).map(|tap| weights[tap] / 2.0 * around(at, tap)).sum())
        .collect()
}

impl Target {
    /// `first_guess` is any simulation of the trace, and serves to find where it starts.
    pub fn new(trace: &MeasuredTrace, first_guess: &[f64]) -> Self {
        let pulse_ms = trace.pulse.figures().duration_ms;
        let guess = Response {
            interval_ms: INTERVAL,
            values: first_guess.to_vec(),
        };
        let start_ms = trace.start_ms.unwrap_or_else(|| {
            Overlay::of(trace.response.clone(), &guess, pulse_ms, None).start_ms
        });
        let mut response = trace.response.clone();
        response.limit_band(INTERVAL);
        let times_ms =
            (0..=samples_in(trace.duration_ms)).map(|sample| start_ms + sample as f64 * INTERVAL);
        let within = times_ms.take_while(|time_ms| *time_ms <= response.end_ms());
        Self {
            values: within
                .map(|time_ms| interpolate(&response.values, time_ms / response.interval_ms))
                .collect(),
            latitude: (LATITUDE[usize::from(trace.start_ms.is_none())] * pulse_ms / INTERVAL).ceil()
                as i32,
        }
    }

    pub fn samples(&self) -> usize {
        self.values.len()
    }

    /// With the shift and the sign that bring them closest. The zero is fitted too if the
    /// simulation covers the trace.
    pub fn align(&self, simulated: &[f64]) -> Aligned {
        let count = simulated.len().min(self.values.len());
        let attempt = |shift: f64| {
            let mut simulated = shifted(simulated, shift);
            simulated.truncate(count);
            let agreement: f64 = simulated.iter().zip(&self.values).map(|(a, b)| a * b).sum();
            let mut measured: Vec<f64> = self.values[..count]
                .iter()
                .map(|value| value * agreement.signum())
                .collect();
            if count == self.values.len() {
                let zero =
                    (measured.iter().sum::<f64>() - simulated.iter().sum::<f64>()) / count as f64;
                measured.iter_mut().for_each(|value| *value -= zero);
            }
            Aligned {
                measured,
                simulated,
                sign_reversed: agreement < 0.0,
            }
        };
        let cost = |shift: f64| rms(&attempt(shift).differences()).powi(2);
        let stride = (self.latitude / 25).max(1);
        let trials = (-self.latitude..=self.latitude)
            .step_by(stride as usize)
            .map(|shift| (f64::from(shift), cost(shift.into())));
        let mut shift = trials
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(0.0, |best| best.0);
        // The vertex of a parabola through three costs, ever closer together.
        let mut gap = f64::from(stride);
        for _ in 0..REFINEMENTS {
            let [before, here, after] = [-gap, 0.0, gap].map(|by| cost(shift + by));
            let curvature = before - 2.0 * here + after;
            if curvature > 0.0 {
                shift += (gap * (before - after) / (2.0 * curvature)).clamp(-gap, gap);
            }
            gap /= 4.0;
        }
        attempt(shift.clamp(-f64::from(self.latitude), f64::from(self.latitude)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shift_between_samples_a_reversed_sign_and_an_offset_leave_no_difference() {
        let ringing = |at: f64| {
            (0.06 * at).sin() * (-at / 400.0).exp() * (1.0 - (-(at.max(0.0) / 20.0).powi(2)).exp())
        };
        let target = Target {
            values: (0..900)
                .map(|at| 0.05 - ringing(f64::from(at) - 7.4))
                .collect(),
            latitude: 20,
        };
        let aligned = target.align(&(0..900).map(|at| ringing(at.into())).collect::<Vec<_>>());
        assert!(aligned.sign_reversed && aligned.relative_rms_difference() < 1e-3);
    }
}
