//! Stationary Gaussian random signals, known by their spectra.
//!
//! A one-sided spectral density S(f) has the moments mₙ = ∫ fⁿ S df. The signal's RMS value is √m₀.
//! In a second it crosses zero upward √(m₂ / m₀) times, and has √(m₄ / m₂) peaks (Rice 1944).

use statrs::function::gamma::gamma;

/// A one-sided power spectral density, as [Hz, density] by rising frequency. It is straight in
/// log-log between these points, or in linear axes beside a zero, and zero beyond them.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Psd(pub Vec<[f64; 2]>);

impl Psd {
    pub fn range_hz(&self) -> [f64; 2] {
        [self.0[0][0], self.0[self.0.len() - 1][0]]
    }

    pub fn at(&self, hz: f64) -> f64 {
        let [lowest, highest] = self.range_hz();
        if !(lowest..=highest).contains(&hz) {
            return 0.0;
        }
        let next = self.0.partition_point(|point| point[0] < hz).max(1);
        let [from_hz, from] = self.0[next - 1];
        let [to_hz, to] = self.0[next];
        if from > 0.0 && to > 0.0 {
            on_log_axes([from_hz, from], [to_hz, to], hz)
        } else {
            from + (to - from) * (hz - from_hz) / (to_hz - from_hz)
        }
    }

    /// The root of the area under the spectrum. A piece that is straight in log-log axes, from S₁
    /// at f₁ to S₂ at f₂, has the area
    ///
    /// ```text
    /// S₁ f₁ ln(f₂ / f₁) (exp(g) − 1) / g,    g = ln(S₂ f₂ / (S₁ f₁))
    /// ```
    pub fn rms(&self) -> f64 {
        let area = |pair: &[[f64; 2]]| {
            let [from_hz, from] = pair[0];
            let [to_hz, to] = pair[1];
            if from <= 0.0 || to <= 0.0 {
                return (from + to) / 2.0 * (to_hz - from_hz);
            }
            let growth = (to * to_hz / (from * from_hz)).ln();
            let mean_factor = if growth == 0.0 {
                1.0
            } else {
                growth.exp_m1() / growth
            };
            from * from_hz * (to_hz / from_hz).ln() * mean_factor
        };
        self.0.windows(2).map(area).sum::<f64>().sqrt()
    }
}

/// The value at a frequency, on the line through two points that is straight in log-log.
pub(super) fn on_log_axes([from_hz, from]: [f64; 2], [to_hz, to]: [f64; 2], hz: f64) -> f64 {
    from * (to / from).powf((hz / from_hz).ln() / (to_hz / from_hz).ln())
}

/// The integrals of a spectrum times the frequency in Hz to the powers [`Moments::ORDERS`].
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Moments(pub [f64; 4]);

impl Moments {
    pub const ORDERS: [i32; 4] = [0, 1, 2, 4];

    pub fn rms(self) -> f64 {
        self.0[0].max(0.0).sqrt()
    }

    /// Upward crossings of zero in a second.
    pub fn crossing_hz(self) -> f64 {
        if self.0[0] > 0.0 {
            (self.0[2] / self.0[0]).max(0.0).sqrt()
        } else {
            0.0
        }
    }

    /// The sum over a second's rainflow cycles of (amplitude / RMS)^b, where b is the `exponent`.
    ///
    /// Dirlik (1985) fitted the distribution of Z = amplitude / RMS with one exponential term and
    /// two Rayleigh terms:
    ///
    /// ```text
    /// p(Z) = (D₁/Q) exp(−Z/Q) + (D₂ Z/R²) exp(−Z²/2R²) + D₃ Z exp(−Z²/2)
    ///
    /// γ  = m₂ / √(m₀ m₄)                       regularity
    /// x  = (m₁ / m₀) √(m₂ / m₄)                mean_frequency
    /// D₁ = 2 (x − γ²) / (1 + γ²)
    /// R  = (γ − x − D₁²) / (1 − γ − D₁ + D₁²)
    /// D₂ = (1 − γ − D₁ + D₁²) / (1 − R),    D₃ = 1 − D₁ − D₂
    /// Q  = 1.25 (γ − D₃ − D₂ R) / D₁
    /// ```
    ///
    /// There is one cycle for each peak, and the mean of Z^b is
    ///
    /// ```text
    /// D₁ Q^b Γ(1 + b) + 2^(b/2) Γ(1 + b/2) (D₂ |R|^b + D₃)
    /// ```
    pub fn dirlik_rate(self, exponent: f64) -> f64 {
        let [m0, m1, m2, m4] = self.0;
        let regularity = m2 / (m0 * m4).sqrt();
        let mean_frequency = m1 / m0 * (m2 / m4).sqrt();
        let d1 = 2.0 * (mean_frequency - regularity.powi(2)) / (1.0 + regularity.powi(2));
        let r = (regularity - mean_frequency - d1 * d1) / (1.0 - regularity - d1 + d1 * d1);
        let d2 = (1.0 - regularity - d1 + d1 * d1) / (1.0 - r);
        let d3 = 1.0 - d1 - d2;
        let q = 1.25 * (regularity - d3 - d2 * r) / d1;
        let rayleigh = 2_f64.powf(exponent / 2.0) * gamma(1.0 + exponent / 2.0);
        let mean_power = d1 * q.powf(exponent) * gamma(1.0 + exponent)
            + rayleigh * (d2 * r.abs().powf(exponent) + d3);
        let peaks_per_second = (m4 / m2).sqrt();
        let rate = mean_power * peaks_per_second;
        // For a very narrow band the formulas are 0 / 0, and their limit is Rayleigh's
        // distribution.
        if regularity < 0.9999 && rate.is_finite() {
            rate
        } else {
            rayleigh * self.crossing_hz()
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn wong_and_yus_third_level_integrates_to_15_23_grms() {
        assert!(
            (Psd(vec![[50.0, 0.16], [1000.0, 0.16], [2000.0, 0.04]]).rms() - 232_f64.sqrt()).abs()
                < 1e-12
        );
    }

    /// The amplitudes of the closed rainflow cycles, by the four-point rule. Of four successive
    /// turning points, the middle two close a cycle and are removed if
    ///
    /// ```text
    /// |b − c| ≤ min(|a − b|, |c − d|)
    /// ```
    fn rainflow(signal: &[f64]) -> Vec<f64> {
        let (mut stack, mut amplitudes) = (Vec::new(), Vec::new());
        for turn in signal
            .windows(3)
            .filter(|three| (three[1] - three[0]) * (three[2] - three[1]) < 0.0)
        {
            stack.push(turn[1]);
            while let [.., a, b, c, d] = stack[..]
                && f64::abs(b - c) <= f64::abs(a - b).min(f64::abs(c - d))
            {
                amplitudes.push(f64::abs(b - c) / 2.0);
                stack.drain(stack.len() - 3..stack.len() - 1);
            }
        }
        amplitudes
    }

    #[test]
    fn dirlik_agrees_with_rainflow_counting_of_a_synthetic_signal_with_two_resonances() {
        let (seconds, rate, mut random) = (8.0, 16_000.0, ChaCha8Rng::seed_from_u64(7));
        let peak =
            |hz: f64, at: f64| 1.0 / ((1.0 - (hz / at).powi(2)).powi(2) + (0.06 * hz / at).powi(2));
        let (mut signal, mut moments) = (vec![0.0; (seconds * rate) as usize], Moments::default());
        for hz in (160..8000).map(|line| f64::from(line) / seconds) {
            let power = (peak(hz, 150.0) + 0.2 * peak(hz, 700.0)) / seconds;
            moments
                .0
                .iter_mut()
                .zip(Moments::ORDERS)
                .for_each(|(moment, order)| *moment += power * hz.powi(order));
            let (phase, step) = (
                TAU * f64::from(random.next_u32()) / 2_f64.powi(32),
                TAU * hz / rate,
            );
            let ([mut before, mut now], twice_cosine) = (
                [phase - step, phase].map(|angle| (2.0 * power).sqrt() * angle.cos()),
                2.0 * step.cos(),
            );
            for sample in &mut signal {
                *sample += now;
                (before, now) = (now, twice_cosine * now - before);
            }
        }
        for exponent in [1.0 / 0.5128, 4.0] {
            let counted: f64 = rainflow(&signal)
                .iter()
                .map(|amplitude| (amplitude / moments.rms()).powf(exponent))
                .sum();
            let ratio = moments.dirlik_rate(exponent) * seconds / counted;
            println!("exponent {exponent:.2}: Dirlik over rainflow {ratio:.3}");
            assert!((ratio - 1.0).abs() < 0.2);
        }
    }
}
