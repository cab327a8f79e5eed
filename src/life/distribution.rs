//! A life, as a point on a Weibull distribution.
//!
//! With the scale η and the shape β, the share of parts that have failed by the time t is
//!
//! ```text
//! F(t) = 1 − exp(−(t / η)^β)
//! ```
//!
//! So N63 is η, the median is η (ln 2)^(1/β), and the mean is η Γ(1 + 1/β).

use std::f64::consts::LN_2;
use std::fmt;

use serde::{Deserialize, Serialize};
use statrs::function::gamma::gamma;

use crate::load::LifeUnit;
use crate::number::estimate;

/// Which figure of the parts' scatter a life is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Statistic {
    /// The characteristic life, by which 63.2 % of parts have failed.
    N63,
    /// The average life.
    Mean,
    /// The life by which half the parts have failed.
    Median,
}

/// How long a component lasts under one load.
///
/// Laws of life give different statistics. The Weibull shape turns one into another, so that lives
/// can be compared, and the damage from several loads added.
///
/// ```
/// use solderlife::{Life, LifeUnit, Statistic};
///
/// let thermal = Life::new(Some(2000.0), LifeUnit::Cycles, Statistic::Median, Some(4.0));
/// let drop = Life::new(Some(40.0), LifeUnit::Drops, Statistic::N63, None);
/// assert_eq!(thermal.to_string(), "a median life of 2000 cycles");
///
/// // By Miner's rule, 1000 cycles and 10 drops use about seven tenths of the life.
/// let used = thermal.damage_after(1000.0).unwrap() + drop.damage_after(10.0).unwrap();
/// assert!((used - 0.706).abs() < 1e-3);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Life {
    /// `None` if the law predicts no failure, as when the solder never yields.
    pub value: Option<f64>,
    /// What the value counts.
    pub unit: LifeUnit,
    /// Which figure of the distribution the value is.
    pub statistic: Statistic,
    /// The distribution's shape, β. `None` if the law does not give it.
    pub weibull_shape: Option<f64>,
}

impl Statistic {
    /// As tables show it.
    pub fn name(self) -> &'static str {
        match self {
            Self::N63 => "N63",
            Self::Mean => "mean life",
            Self::Median => "median life",
        }
    }

    /// This statistic over N63, if the shape is known or does not matter.
    fn share_of_n63(self, shape: Option<f64>) -> Option<f64> {
        Some(match self {
            Self::N63 => 1.0,
            Self::Mean => gamma(1.0 + shape?.recip()),
            Self::Median => LN_2.powf(shape?.recip()),
        })
    }
}

impl Life {
    /// From its fields.
    pub fn new(
        value: Option<f64>,
        unit: LifeUnit,
        statistic: Statistic,
        weibull_shape: Option<f64>,
    ) -> Self {
        Self {
            value,
            unit,
            statistic,
            weibull_shape,
        }
    }

    /// The same life, with this Weibull shape if it has none of its own.
    pub fn assuming_shape(self, shape: f64) -> Self {
        Self {
            weibull_shape: self.weibull_shape.or(Some(shape)),
            ..self
        }
    }

    /// The same life as another statistic. `None` if that needs a shape, and it has none.
    pub fn as_statistic(self, statistic: Statistic) -> Option<Self> {
        if statistic == self.statistic || self.value.is_none() {
            return Some(Self { statistic, ..self });
        }
        let ratio = statistic.share_of_n63(self.weibull_shape)?
            / self.statistic.share_of_n63(self.weibull_shape)?;
        Some(Self {
            value: self.value.map(|value| ratio * value),
            statistic,
            ..self
        })
    }

    /// The characteristic life. `None` if no failure is predicted, or the shape is needed and
    /// unknown.
    pub fn n63(self) -> Option<f64> {
        self.as_statistic(Statistic::N63)?.value
    }

    /// The life by which this fraction of parts has failed: 0.1 gives B10. It needs the shape.
    pub fn quantile(self, fraction: f64) -> Option<f64> {
        let hazard = -(-fraction).ln_1p();
        Some(self.n63()? * hazard.powf(self.weibull_shape?.recip())).filter(|life| life.is_finite())
    }

    /// The share of N63 that this many drops, hours or cycles use up. Shares from different loads
    /// can be added. `None` if the shape is needed and unknown.
    pub fn damage_after(self, exposure: f64) -> Option<f64> {
        if self.value.is_none() {
            Some(0.0)
        } else {
            Some(exposure / self.n63()?)
        }
    }

    /// The fraction of parts that have failed after this many drops, hours or cycles. It needs the
    /// shape, unless no failure is predicted.
    pub fn failure_probability(self, exposure: f64) -> Option<f64> {
        if self.value.is_none() {
            return Some(0.0);
        }
        let hazard = self.damage_after(exposure)?.powf(self.weibull_shape?);
        Some(-(-hazard).exp_m1())
    }

    /// This life over another, in the other's statistic. `None` if their units differ, if either
    /// predicts no failure, or if the shape is needed and unknown.
    pub fn ratio_to(self, other: Self) -> Option<f64> {
        let own = self
            .as_statistic(other.statistic)
            .filter(|own| own.unit == other.unit)?;
        Some(own.value? / other.value?)
    }
}

impl fmt::Display for Life {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Some(value) = self.value else {
            return formatter.write_str("an unlimited life");
        };
        let article = if self.statistic == Statistic::N63 {
            "an"
        } else {
            "a"
        };
        write!(
            formatter,
            "{article} {} of {} {}",
            self.statistic.name(),
            estimate(value),
            self.unit.name()
        )
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    fn cycles(value: f64, statistic: Statistic, shape: Option<f64>) -> Life {
        Life::new(Some(value), LifeUnit::Cycles, statistic, shape)
    }

    #[test]
    fn a_shape_of_two_gives_the_statistics_of_rayleighs_distribution() {
        let life = cycles(1000.0, Statistic::N63, Some(2.0));
        let value = |statistic| life.as_statistic(statistic).unwrap().value.unwrap();
        assert!((value(Statistic::Mean) - 500.0 * PI.sqrt()).abs() < 1e-9);
        assert!((value(Statistic::Median) - 1000.0 * LN_2.sqrt()).abs() < 1e-9);
    }

    #[test]
    fn half_have_failed_at_the_median() {
        let life = cycles(700.0, Statistic::Median, Some(3.3));
        assert!((life.failure_probability(700.0).unwrap() - 0.5).abs() < 1e-12);
        assert!((life.quantile(0.5).unwrap() - 700.0).abs() < 1e-9);
    }

    #[test]
    fn lives_of_other_units_or_of_unknown_shape_have_no_ratio() {
        let mean = cycles(900.0, Statistic::Mean, None);
        let n63 = cycles(450.0, Statistic::N63, None);
        assert_eq!(mean.ratio_to(n63), None);
        // The exponential distribution's mean is its scale.
        assert!((mean.assuming_shape(1.0).ratio_to(n63).unwrap() - 2.0).abs() < 1e-12);
        assert_eq!(
            n63.ratio_to(Life {
                unit: LifeUnit::Drops,
                ..n63
            }),
            None
        );
    }

    #[test]
    fn an_unlimited_life_takes_no_damage() {
        let life = Life::new(None, LifeUnit::Drops, Statistic::Mean, None);
        assert_eq!(
            (life.damage_after(1e9), life.failure_probability(1e9)),
            (Some(0.0), Some(0.0))
        );
    }
}
