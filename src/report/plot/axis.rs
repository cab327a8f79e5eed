//! An axis for plotters: its scale, its range and its round-numbered ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use super::geometry::extremes;
use crate::report::significant;

const WEIBULL_TICKS: [f64; 13] = [
    0.001, 0.01, 0.1, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 40.0, 63.2, 90.0, 99.0,
];

/// A value and its label.
pub type Tick = (f64, String);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Scale {
    #[default]
    Linear,
    Log,
    /// Per cent failed, spaced so that a Weibull distribution is a straight line against log time.
    Weibull,
}

impl Scale {
    pub(super) fn can_show(self, value: f64) -> bool {
        self.position(value).abs() < 1e300
    }

    fn position(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => value.log10(),
            Self::Weibull => (-(-value / 100.0).ln_1p()).log10(),
        }
    }

    fn value(self, position: f64) -> f64 {
        match self {
            Self::Linear => position,
            Self::Log => 10f64.powf(position),
            Self::Weibull => -100.0 * (-10f64.powf(position)).exp_m1(),
        }
    }
}

#[derive(Clone)]
pub struct Axis {
    scale: Scale,
    /// The positions of the two ends.
    low: f64,
    high: f64,
    /// For the places 0, 1, 2 and so on, if it has no numbers.
    pub names: Vec<String>,
    marked: Vec<Tick>,
}

impl Axis {
    /// Covers the values, and a `margin` of their span at each end. It has no ticks yet.
    pub fn covering(scale: Scale, values: impl IntoIterator<Item = f64>, margin: f64) -> Self {
        let shown = values.into_iter().filter(|&value| scale.can_show(value));
        let (low, high) = extremes(shown.map(|value| scale.position(value))).unwrap_or((0.0, 1.0));
        let (span, size) = (high - low, high.abs().max(low.abs()));
        let pad = match scale {
            Scale::Linear if size < 1e-100 => 1.0,
            Scale::Linear if span < 1e-6 * size => 0.1 * size,
            Scale::Log | Scale::Weibull if span < 1e-6 => 0.15,
            _ => margin * span,
        };
        Self {
            scale,
            low: low - pad,
            high: high + pad,
            names: Vec::new(),
            marked: Vec::new(),
        }
    }

    /// 0 at the low end and 1 at the high end.
    pub fn share(&self, value: f64) -> f64 {
        (self.scale.position(value) - self.low) / (self.high - self.low)
    }

    /// Its names, or round numbers that divide it into at most about `most` steps.
    pub fn ticks(&self, most: i32) -> Vec<Tick> {
        let most = most.max(2) as usize;
        match self.scale {
            _ if !self.names.is_empty() => (0..).map(f64::from).zip(self.names.clone()).collect(),
            Scale::Weibull => WEIBULL_TICKS.map(|at| (at, at.to_string())).into(),
            Scale::Log if self.high - self.low >= 0.85 => decade_ticks(self.low, self.high, most),
            Scale::Linear | Scale::Log => even_ticks(self.range(), most),
        }
    }

    /// Takes the ticks that lie on an axis `length` long, but none whose label would touch an
    /// earlier one's. `room` is the length that a label needs.
    pub fn mark(&mut self, ticks: Vec<Tick>, length: i32, room: impl Fn(&str) -> i32) {
        for (value, label) in ticks {
            let share = self.share(value);
            let is_clear = |(other, its_label): &Tick| {
                let gap = (share - self.share(*other)).abs() * f64::from(length);
                2.0 * gap >= f64::from(room(&label) + room(its_label))
            };
            if (-1e-9..=1.0 + 1e-9).contains(&share) && self.marked.iter().all(is_clear) {
                self.marked.push((value, label));
            }
        }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.share(*value).clamp(0.0, 1.0) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.marked.iter().map(|(value, _)| *value).collect()
    }

    fn range(&self) -> Range<f64> {
        self.scale.value(self.low)..self.scale.value(self.high)
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.marked.iter().find(|(at, _)| at == value);
        tick.map(|(_, label)| label.clone()).unwrap_or_default()
    }
}

/// Values at which to draw a curve on a logarithmic axis, reaching a little past the given ones.
pub fn log_spaced(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let Axis { low, high, .. } = Axis::covering(Scale::Log, values, 0.06);
    let positions = (0..=40).map(|step| low + (high - low) * f64::from(step) / 40.0);
    positions.map(|position| 10f64.powf(position)).collect()
}

/// Plotters' round numbers, labelled to the same decimal place.
fn even_ticks(Range { start, end }: Range<f64>, most: usize) -> Vec<Tick> {
    // Plotters' search suits only spans of a modest size, so it is given one of some thousands.
    let unit = 10f64.powf((end - start).log10().floor() - 3.0);
    if !unit.is_normal() {
        return Vec::new();
    }
    let counts = RangedCoordf64::from(start / unit - 1e-6..end / unit + 1e-6).key_points(most + 1);
    let digits = |count: f64| (count.abs() + 0.5).log10().floor();
    let step = counts.get(1).map_or(100.0, |second| second - counts[0]);
    let tick = |count: f64| {
        let value = count.round() * unit;
        let shown = digits(count) - digits(step) + 1.0;
        (value, significant(value, shown as usize))
    };
    counts.into_iter().map(tick).collect()
}

/// `low` and `high` are powers of ten.
fn decade_ticks(low: f64, high: f64, most: usize) -> Vec<Tick> {
    let per_decade = most as f64 / (high - low);
    let mantissas: &[f64] = match per_decade {
        6.0.. => &[1.0, 2.0, 3.0, 5.0, 7.0],
        2.5.. => &[1.0, 2.0, 5.0],
        _ => &[1.0],
    };
    let stride = per_decade.recip().ceil().max(1.0) as usize;
    let decades = (low.floor() as i32..=high.ceil() as i32).step_by(stride);
    let values = decades.flat_map(|decade| mantissas.iter().map(move |m| m * 10f64.powi(decade)));
    values.map(|value| (value, significant(value, 1))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On an axis with room for `labels` labels.
    fn ticks(scale: Scale, ends: [f64; 2], labels: i32) -> String {
        let mut axis = Axis::covering(scale, ends, 0.0);
        axis.mark(axis.ticks(6), labels, |_| 1);
        let labels: Vec<_> = axis.marked.into_iter().map(|(_, label)| label).collect();
        labels.join(" ")
    }

    #[test]
    fn ticks_are_round_numbers_that_lie_within_the_range_and_apart() {
        assert_eq!(ticks(Scale::Linear, [-0.7, 1.6], 99), "-0.5 0 0.5 1.0 1.5");
        assert_eq!(ticks(Scale::Linear, [0.0, 9e-30], 4), "0 4e-30 8e-30");
        assert_eq!(ticks(Scale::Log, [8.0, 600.0], 99), "10 20 50 100 200 500");
        assert_eq!(ticks(Scale::Log, [43.0, 94.0], 99), "50 60 70 80 90");
        assert_eq!(ticks(Scale::Weibull, [8.0, 95.0], 99), "10 20 40 63.2 90");
    }

    #[test]
    fn a_single_value_lies_in_the_middle() {
        for scale in [Scale::Linear, Scale::Log, Scale::Weibull] {
            assert!((Axis::covering(scale, [1.0], 0.05).share(1.0) - 0.5).abs() < 1e-12);
        }
    }
}
