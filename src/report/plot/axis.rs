//! An axis: its scale, its range and its round-numbered ticks.

use crate::report::significant;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Scale {
    #[default]
    Linear,
    Log,
    /// Per cent failed, spaced so that a Weibull distribution is a straight line against log time.
    Weibull,
}

impl Scale {
    /// Not finite for a value that the scale cannot show.
    pub(super) fn position(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => value.log10(),
            Self::Weibull => (-(-value / 100.0).ln_1p()).log10(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    scale: Scale,
    /// The positions of the two ends.
    low: f64,
    high: f64,
}

impl Axis {
    /// Covers the values, and a `margin` of their span at each end.
    pub fn covering(scale: Scale, values: impl IntoIterator<Item = f64>, margin: f64) -> Self {
        let positions = values
            .into_iter()
            .map(|value| scale.position(value))
            .filter(|at| at.abs() < 1e300);
        let (low, high) = positions.fold((f64::MAX, f64::MIN), |(low, high), at| {
            (low.min(at), high.max(at))
        });
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        let pad = match scale {
            _ if high - low > 1e-6 * high.abs().max(low.abs()).max(1e-100) => margin * (high - low),
            Scale::Linear if low.abs() > 1e-100 => 0.1 * low.abs(),
            Scale::Linear => 1.0,
            Scale::Log | Scale::Weibull => 0.15,
        };
        Self {
            scale,
            low: low - pad,
            high: high + pad,
        }
    }

    /// 0 at the low end and 1 at the high end.
    pub fn share(&self, value: f64) -> f64 {
        (self.scale.position(value) - self.low) / (self.high - self.low)
    }

    /// At most about `most` values, with their labels.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let mut ticks = match self.scale {
            Scale::Linear => even_ticks(self.low, self.high, most),
            Scale::Log if self.high - self.low < 0.85 => {
                even_ticks(10f64.powf(self.low), 10f64.powf(self.high), most)
            }
            Scale::Log => decade_ticks(self.low, self.high, most),
            Scale::Weibull => {
                let percents = [
                    0.001, 0.01, 0.1, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 40.0, 63.2, 90.0, 99.0,
                ];
                percents
                    .map(|percent: f64| (percent, percent.to_string()))
                    .into()
            }
        };
        ticks.retain(|(value, _)| (-1e-9..=1.0 + 1e-9).contains(&self.share(*value)));
        ticks
    }
}

/// Values at which to draw a curve on a logarithmic axis, reaching a little past the given ones.
pub fn log_spaced(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let Axis { low, high, .. } = Axis::covering(Scale::Log, values, 0.06);
    (0..=40)
        .map(|step| 10f64.powf(low + (high - low) * f64::from(step) / 40.0))
        .collect()
}

/// Multiples of 1, 2 or 5 times a power of ten.
fn even_ticks(low: f64, high: f64, most: usize) -> Vec<(f64, String)> {
    let finest = (high - low) / most as f64;
    if !finest.is_normal() {
        return Vec::new();
    }
    let decade = 10f64.powf(finest.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|m| m * decade)
        .find(|step| *step >= finest)
        .unwrap_or(10.0 * decade);
    let last_digit = (step.log10() + 1e-9).floor();
    let label = |value: f64| {
        significant(
            value,
            ((value.abs().log10() + 1e-9).floor() - last_digit + 1.0) as usize,
        )
    };
    let multiples = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
    multiples
        .map(|multiple| multiple as f64 * step)
        .map(|value| (value, label(value)))
        .collect()
}

/// `low` and `high` are powers of ten.
fn decade_ticks(low: f64, high: f64, most: usize) -> Vec<(f64, String)> {
    let per_decade = most as f64 / (high - low);
    let mantissas: &[f64] = match per_decade {
        6.0.. => &[1.0, 2.0, 3.0, 5.0, 7.0],
        2.5.. => &[1.0, 2.0, 5.0],
        _ => &[1.0],
    };
    let decades = (low.floor() as i32..=high.ceil() as i32)
        .step_by(per_decade.recip().ceil().max(1.0) as usize);
    let values = decades.flat_map(|decade| {
        mantissas
            .iter()
            .map(move |mantissa| mantissa * 10f64.powi(decade))
    });
    values.map(|value| (value, significant(value, 1))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: Scale, values: [f64; 2]) -> Vec<String> {
        Axis::covering(scale, values, 0.0)
            .ticks(6)
            .into_iter()
            .map(|(_, label)| label)
            .collect()
    }

    #[test]
    fn ticks_are_round_numbers_within_the_range() {
        assert_eq!(
            labels(Scale::Linear, [-0.7, 1.6]),
            ["-0.5", "0", "0.5", "1.0", "1.5"]
        );
        assert_eq!(
            labels(Scale::Log, [8.0, 600.0]),
            ["10", "20", "50", "100", "200", "500"]
        );
        assert_eq!(
            labels(Scale::Log, [43.0, 94.0]),
            ["50", "60", "70", "80", "90"]
        );
    }

    #[test]
    fn a_single_value_lies_in_the_middle() {
        for (scale, value) in [
            (Scale::Linear, 0.0),
            (Scale::Linear, -4.0),
            (Scale::Log, 1.0),
            (Scale::Weibull, 50.0),
        ] {
            assert!((Axis::covering(scale, [value], 0.05).share(value) - 0.5).abs() < 1e-12);
        }
    }
}
