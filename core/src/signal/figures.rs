//! The three numbers by which a lab knows a pulse.

use serde::{Deserialize, Serialize};

use super::STANDARD_GRAVITY;

/// The share of the peak at which a pulse is taken to begin and end.
const EDGE_LEVEL: f64 = 0.1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PulseFigures {
    pub samples: usize,
    pub peak_g: f64,
    /// Between the crossings of 10 % of the peak; an ideal half-sine shows 0.936 of its base
    /// width.
    pub duration_ms: f64,
    /// The integral between the same crossings.
    pub velocity_change_m_s: f64,
}

impl PulseFigures {
    /// Measures the lobe around the sample `peak`. A downward one has a negative peak and change of
    /// velocity.
    pub fn measure(interval_ms: f64, values_g: &[f64], peak: usize) -> Self {
        let lobe = Lobe::of(values_g, peak, 0.0);
        Self {
            samples: values_g.len(),
            peak_g: values_g[peak],
            duration_ms: (lobe.fall - lobe.rise) * interval_ms,
            velocity_change_m_s: lobe.area * values_g[peak] * interval_ms * 1e-3 * STANDARD_GRAVITY,
        }
    }
}

/// The part of a record around a peak that stays above a tenth of it. Positions count samples.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lobe {
    pub rise: f64,
    pub fall: f64,
    /// With the peak's height as 1.
    area: f64,
}

impl Lobe {
    /// The lobe may point up or down from the `baseline`.
    pub fn of(values: &[f64], peak: usize, baseline: f64) -> Self {
        let height = values[peak] - baseline;
        if height == 0.0 {
            return Self {
                rise: peak as f64,
                fall: peak as f64,
                area: 0.0,
            };
        }
        let share = |value: &f64| (value - baseline) / height;
        let above = |value: &&f64| share(value) > EDGE_LEVEL;
        let first = peak - values[..peak].iter().rev().take_while(above).count();
        let last = peak + values[peak + 1..].iter().take_while(above).count();
        // How far past the sample `inner` the straight line to its neighbour meets the level.
        let overhang = |inner: f64, outer: Option<&f64>| {
            outer.map_or(0.0, |v| (inner - EDGE_LEVEL) / (inner - share(v)))
        };
        let first_share = share(&values[first]);
        let last_share = share(&values[last]);
        let before = overhang(first_share, values[..first].last());
        let after = overhang(last_share, values.get(last + 1));
        // The trapezoidal rule, with a partial interval at each end.
        let inside: f64 = values[first..=last]
            .windows(2)
            .map(|pair| share(&pair[0]) + share(&pair[1]))
            .sum();
        let area = 0.5
            * (inside + before * (first_share + EDGE_LEVEL) + after * (last_share + EDGE_LEVEL));
        Self {
            rise: first as f64 - before,
            fall: last as f64 + after,
            area,
        }
    }
}
