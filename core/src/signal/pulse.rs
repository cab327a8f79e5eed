//! The table's acceleration against time.

use std::f64::consts::PI;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::figures::Lobe;
use super::statistics::farthest_from;
use super::{Condition, PulseFigures};

/// Intervals into which an ideal pulse is divided for drawing and measuring. Every corner falls on
/// a sample.
const SHAPE_INTERVALS: usize = 500;
/// The share of a trapezoid's base that each ramp takes.
const TRAPEZOID_RAMP: f64 = 0.1;

/// The outline of an ideal pulse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Shape {
    HalfSine,
    /// Symmetric.
    Triangle,
    /// Rises in the first tenth of its duration and falls in the last.
    Trapezoid,
}

impl Shape {
    /// The share of the peak at a `phase` from 0 to 1.
    fn height(self, phase: f64) -> f64 {
        let from_nearer_end = phase.min(1.0 - phase);
        match self {
            Self::HalfSine => (PI * from_nearer_end).sin(),
            Self::Triangle => 2.0 * from_nearer_end,
            Self::Trapezoid => (from_nearer_end / TRAPEZOID_RAMP).min(1.0),
        }
    }
}

/// Starts at time zero and is zero after its end. Positive is upward: the falling table is being
/// stopped.
#[derive(Clone, Debug, PartialEq)]
pub struct Pulse(Form);

#[derive(Clone, Debug, PartialEq)]
enum Form {
    Shaped {
        shape: Shape,
        peak_g: f64,
        duration_ms: f64,
    },
    Sampled {
        interval_ms: f64,
        values_g: Vec<f64>,
    },
}

impl Pulse {
    /// `duration_ms` is the base width, and must be positive.
    pub fn shaped(shape: Shape, peak_g: f64, duration_ms: f64) -> Self {
        Self(Form::Shaped {
            shape,
            peak_g,
            duration_ms,
        })
    }

    pub fn condition(condition: Condition) -> Self {
        Self::shaped(Shape::HalfSine, condition.peak_g(), condition.duration_ms())
    }

    /// Straight lines between samples at a positive interval.
    pub fn sampled(interval_ms: f64, mut values_g: Vec<f64>) -> Self {
        if values_g.is_empty() {
            values_g.push(0.0);
        }
        Self(Form::Sampled {
            interval_ms,
            values_g,
        })
    }

    pub fn acceleration_g(&self, time_ms: f64) -> f64 {
        if !(0.0..=self.end_ms()).contains(&time_ms) {
            return 0.0;
        }
        match &self.0 {
            Form::Shaped {
                shape,
                peak_g,
                duration_ms,
            } => peak_g * shape.height(time_ms / duration_ms),
            Form::Sampled {
                interval_ms,
                values_g,
            } => interpolate(values_g, time_ms / interval_ms),
        }
    }

    pub fn end_ms(&self) -> f64 {
        match &self.0 {
            Form::Shaped { duration_ms, .. } => *duration_ms,
            Form::Sampled {
                interval_ms,
                values_g,
            } => interval_ms * (values_g.len() - 1) as f64,
        }
    }

    /// Points (ms, g) that draw the pulse.
    pub fn samples(&self) -> Vec<(f64, f64)> {
        let (interval_ms, values_g) = self.evenly_sampled();
        values_g
            .into_iter()
            .enumerate()
            .map(|(index, value)| (index as f64 * interval_ms, value))
            .collect()
    }

    /// Measured as a lab would, for an ideal pulse too. The peak may point either way.
    pub fn figures(&self) -> PulseFigures {
        let (interval_ms, values_g) = self.evenly_sampled();
        PulseFigures::measure(interval_ms, &values_g, farthest_from(0.0, &values_g))
    }

    /// Halfway between the crossings of 10 % of the peak.
    pub fn middle_ms(&self) -> f64 {
        let (interval_ms, values_g) = self.evenly_sampled();
        let lobe = Lobe::of(&values_g, farthest_from(0.0, &values_g), 0.0);
        lobe.rise.midpoint(lobe.fall) * interval_ms
    }

    /// The interval in ms and the values in g.
    pub(super) fn evenly_sampled(&self) -> (f64, Vec<f64>) {
        match &self.0 {
            Form::Shaped {
                shape,
                peak_g,
                duration_ms,
            } => {
                let phases =
                    (0..=SHAPE_INTERVALS).map(|index| index as f64 / SHAPE_INTERVALS as f64);
                (
                    duration_ms / SHAPE_INTERVALS as f64,
                    phases.map(|phase| peak_g * shape.height(phase)).collect(),
                )
            }
            Form::Sampled {
                interval_ms,
                values_g,
            } => (*interval_ms, values_g.clone()),
        }
    }
}

/// The value at a `position` counted in samples, held constant beyond either end.
pub fn interpolate(values: &[f64], position: f64) -> f64 {
    let last = values.len() - 1;
    let position = position.clamp(0.0, last as f64);
    let before = position as usize;
    values[before] + position.fract() * (values[(before + 1).min(last)] - values[before])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::STANDARD_GRAVITY;

    #[test]
    fn half_sines_give_the_velocity_changes_of_the_standard() {
        use Condition::*;
        let listed = [
            (A, 3.12),
            (B, 4.68),
            (C, 1.25),
            (D, 1.87),
            (E, 2.55),
            (F, 3.93),
            (G, 4.99),
            (H, 5.43),
        ];
        for (condition, whole_m_s) in listed {
            let figures = Pulse::condition(condition).figures();
            // The tails below 10 % hold 1 - cos(asin 0.1) of the area.
            assert!(
                (figures.velocity_change_m_s / 0.99_f64.sqrt() - whole_m_s).abs() < 0.005,
                "{condition:?}"
            );
            assert!((figures.duration_ms / condition.duration_ms() - 0.9362).abs() < 1e-4);
        }
    }

    #[test]
    fn triangle_and_trapezoid_have_the_areas_of_their_outlines() {
        for (shape, width, area) in [
            (Shape::Triangle, 0.9, 0.495),
            (Shape::Trapezoid, 0.98, 0.899),
        ] {
            let figures = Pulse::shaped(shape, 1000.0, 1.0).figures();
            assert!((figures.duration_ms - width).abs() < 1e-9);
            assert!((figures.velocity_change_m_s - area * STANDARD_GRAVITY).abs() < 1e-9);
        }
    }

    #[test]
    fn a_downward_pulse_has_the_figures_of_its_mirror_image() {
        let [up, down] = [900.0, -900.0].map(|peak_g| Pulse::shaped(Shape::HalfSine, peak_g, 1.0));
        assert_eq!(down.figures().peak_g, -900.0);
        assert_eq!(down.figures().duration_ms, up.figures().duration_ms);
        assert_eq!(
            down.figures().velocity_change_m_s,
            -up.figures().velocity_change_m_s
        );
        assert!((down.middle_ms() - 0.5).abs() < 1e-9);
    }

    #[test]
    fn a_sampled_pulse_is_linear_between_samples_and_zero_outside() {
        let pulse = Pulse::sampled(0.5, vec![2.0, 10.0, 4.0]);
        let at = [-0.1, 0.0, 0.25, 0.75, 1.0, 1.1].map(|time_ms| pulse.acceleration_g(time_ms));
        assert_eq!(at, [0.0, 2.0, 6.0, 7.0, 4.0, 0.0]);
    }
}
