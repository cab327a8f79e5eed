//! A sine that dwells at one frequency, or sweeps to and fro between two.
//!
//! A slow sweep acts as a row of dwells, the tones. Each stands for a band of frequencies df, in
//! which every pass spends the time df / (df/dt).

use std::f64::consts::{LN_2, TAU};

use serde::{Deserialize, Serialize};

use super::STANDARD_GRAVITY;
use super::random::on_log_axes;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sine {
    /// The acceleration as [Hz, g], from the lowest frequency to the highest. A dwell has one point.
    pub curve_peak_g: Vec<[f64; 2]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sweep: Option<Sweep>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sweep {
    pub from_hz: f64,
    pub to_hz: f64,
    #[serde(flatten)]
    pub rate: Rate,
    /// Each goes one way, and the last may stop short.
    pub sweeps: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rate {
    OctavesPerMin(f64),
    HzPerS(f64),
}

/// A steady sine that stands for a part of a test.
#[derive(Clone, Copy, Debug)]
pub struct Tone {
    pub hz: f64,
    pub peak_g: f64,
    /// Of the test's time.
    pub share: f64,
}

/// The acceleration of a sine whose displacement has an amplitude of 1 mm.
pub fn g_per_mm(hz: f64) -> f64 {
    (TAU * hz).powi(2) / (1e3 * STANDARD_GRAVITY)
}

/// The value of a curve that is straight in log-log between its points, and level beyond them.
pub fn on_curve(points: &[[f64; 2]], hz: f64) -> f64 {
    match points.partition_point(|point| point[0] <= hz) {
        0 => points[0][1],
        next if next == points.len() => points[next - 1][1],
        next => on_log_axes(points[next - 1], points[next], hz),
    }
}

impl Tone {
    /// What it adds to the mean square of the whole test.
    pub fn mean_square_g2(&self) -> f64 {
        self.share * self.peak_g.powi(2) / 2.0
    }
}

impl Rate {
    pub fn hz_per_s(self, hz: f64) -> f64 {
        match self {
            Self::OctavesPerMin(rate) => hz * LN_2 * rate / 60.0,
            Self::HzPerS(rate) => rate,
        }
    }

    /// The time that one sweep takes.
    pub fn minutes(self, [from_hz, to_hz]: [f64; 2]) -> f64 {
        match self {
            Self::OctavesPerMin(rate) => (to_hz / from_hz).log2().abs() / rate,
            Self::HzPerS(rate) => (to_hz - from_hz).abs() / rate / 60.0,
        }
    }
}

impl Sweep {
    pub fn minutes_each(&self) -> f64 {
        self.rate.minutes([self.from_hz, self.to_hz])
    }

    /// Where the sweep that follows the whole ones starts, and where it is cut off.
    pub fn remainder_hz(&self) -> [f64; 2] {
        let [start, goal] = if self.sweeps % 2.0 < 1.0 {
            [self.from_hz, self.to_hz]
        } else {
            [self.to_hz, self.from_hz]
        };
        let end = match self.rate {
            Rate::OctavesPerMin(_) => start * (goal / start).powf(self.sweeps.fract()),
            Rate::HzPerS(_) => start + (goal - start) * self.sweeps.fract(),
        };
        [start, end]
    }

    /// How often the test passes through a frequency.
    pub fn passes(&self, hz: f64) -> f64 {
        let is_between = |[first, second]: [f64; 2]| (hz - first) * (hz - second) < 0.0;
        self.sweeps.floor() * f64::from(is_between([self.from_hz, self.to_hz]))
            + f64::from(is_between(self.remainder_hz()))
    }
}

impl Sine {
    pub fn dwell(hz: f64, peak_g: f64) -> Self {
        Self {
            curve_peak_g: vec![[hz, peak_g]],
            sweep: None,
        }
    }

    /// The lowest frequency and the highest.
    pub fn range_hz(&self) -> [f64; 2] {
        [0, self.curve_peak_g.len() - 1].map(|point| self.curve_peak_g[point][0])
    }

    /// Zero outside its range.
    pub fn peak_g(&self, hz: f64) -> f64 {
        let [lowest, highest] = self.range_hz();
        if (lowest..=highest).contains(&hz) {
            on_curve(&self.curve_peak_g, hz)
        } else {
            0.0
        }
    }

    /// Where the acceleration has a corner, or the number of passes changes.
    pub fn corners_hz(&self) -> impl Iterator<Item = f64> {
        let cut_off = self.sweep.map(|sweep| sweep.remainder_hz()[1]);
        let corners = self.curve_peak_g.iter().map(|point| point[0]);
        corners.chain(cut_off)
    }

    /// By Simpson's rule in each interval of a rising grid, which must hold the corners. Frequencies
    /// that the test does not reach are left out.
    pub fn tones(&self, grid_hz: &[f64]) -> Vec<Tone> {
        let tone = |hz, share| Tone {
            hz,
            peak_g: self.peak_g(hz),
            share,
        };
        let Some(sweep) = self.sweep else {
            return vec![tone(self.range_hz()[0], 1.0)];
        };
        let test_s = 60.0 * sweep.minutes_each() * sweep.sweeps;
        let mut tones: Vec<Tone> = Vec::new();
        for span in grid_hz.windows(2) {
            let middle = (span[0] + span[1]) / 2.0;
            let swept_hz = sweep.passes(middle) * (span[1] - span[0]);
            for (hz, sixths) in [(span[0], 1.0), (middle, 4.0), (span[1], 1.0)] {
                let share = sixths / 6.0 * swept_hz / sweep.rate.hz_per_s(hz) / test_s;
                match tones.last_mut() {
                    Some(last) if last.hz == hz => last.share += share,
                    _ => tones.push(tone(hz, share)),
                }
            }
        }
        tones.retain(|tone| tone.share > 0.0);
        tones
    }
}
