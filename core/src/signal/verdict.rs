//! Whether a pulse meets a service condition.

use std::f64::consts::FRAC_2_PI;

use serde::Serialize;

use super::{Condition, Pulse, PulseFigures, STANDARD_GRAVITY, Shape};

const PEAK_TOLERANCE: f64 = 0.10;
const DURATION_TOLERANCE: f64 = 0.15;
const VELOCITY_TOLERANCE: f64 = 0.10;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Verdict {
    pub condition: Condition,
    pub passes: bool,
    pub peak_g: Check,
    pub duration_ms: Check,
    pub velocity_change_m_s: Check,
}

/// One figure against its limits.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Check {
    pub nominal: f64,
    pub lowest: f64,
    pub highest: f64,
    pub passes: bool,
}

impl Check {
    fn of(measured: f64, nominal: f64, tolerance: f64) -> Self {
        let lowest = nominal - nominal * tolerance;
        let highest = nominal + nominal * tolerance;
        Self {
            nominal,
            lowest,
            highest,
            passes: (lowest..=highest).contains(&measured),
        }
    }
}

impl Verdict {
    pub fn of(figures: &PulseFigures, condition: Condition) -> Self {
        let nominal_m_s =
            FRAC_2_PI * condition.peak_g() * STANDARD_GRAVITY * condition.duration_ms() * 1e-3;
        let peak_g = Check::of(figures.peak_g, condition.peak_g(), PEAK_TOLERANCE);
        let duration_ms = Check::of(
            figures.duration_ms,
            condition.duration_ms(),
            DURATION_TOLERANCE,
        );
        let velocity_change_m_s =
            Check::of(figures.velocity_change_m_s, nominal_m_s, VELOCITY_TOLERANCE);
        let passes = peak_g.passes && duration_ms.passes && velocity_change_m_s.passes;
        Self {
            condition,
            passes,
            peak_g,
            duration_ms,
            velocity_change_m_s,
        }
    }
}

/// Points (ms, g) of the least, the nominal and the greatest half-sine of a condition, centred on
/// `middle_ms`.
pub fn tolerance_band(condition: Condition, middle_ms: f64) -> [Vec<(f64, f64)>; 3] {
    [-1.0, 0.0, 1.0].map(|side| {
        let peak_g = condition.peak_g() * (1.0 + side * PEAK_TOLERANCE);
        let duration_ms = condition.duration_ms() * (1.0 + side * DURATION_TOLERANCE);
        let points = Pulse::shaped(Shape::HalfSine, peak_g, duration_ms).samples();
        points
            .into_iter()
            .map(|(time_ms, value_g)| (time_ms + middle_ms - duration_ms / 2.0, value_g))
            .collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_one_figure_out_of_tolerance_fails_the_pulse() {
        let passes = |peak_g, duration_ms, velocity_change_m_s| {
            Verdict::of(
                &PulseFigures {
                    samples: 0,
                    peak_g,
                    duration_ms,
                    velocity_change_m_s,
                },
                Condition::B,
            )
            .passes
        };
        assert!(passes(1640.0, 0.43, 5.1) && passes(1360.0, 0.57, 4.25));
        assert!(
            !passes(1660.0, 0.5, 4.68) && !passes(1500.0, 0.42, 4.68) && !passes(1500.0, 0.5, 4.2)
        );
    }
}
