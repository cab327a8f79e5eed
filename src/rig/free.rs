//! A scenario's key that a fit may change.

use std::str::FromStr;

use serde::Deserialize;
use serde_json::Value;

use super::ScenarioWith;
use crate::life::recorded;
use crate::scenario::Override;
use crate::wording::quoted;
use crate::{Error, Result};

/// Bounds in a greater ratio than this are searched on a logarithmic scale.
const WIDE: f64 = 3.0;

/// A numeric key of a scenario that a fit may change, with its bounds.
///
/// It parses from text such as `damping.ratio=0.005..0.1`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "(String, [f64; 2])")]
pub struct FreeKey {
    pub(crate) key: String,
    pub(crate) bounds: [f64; 2],
}

impl TryFrom<(String, [f64; 2])> for FreeKey {
    type Error = String;

    fn try_from((key, bounds): (String, [f64; 2])) -> std::result::Result<Self, String> {
        Self::new(&key, bounds)
    }
}

impl FromStr for FreeKey {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let form = || "write KEY=LOW..HIGH, such as damping.ratio=0.005..0.1".to_owned();
        let (key, bounds) = text.split_once('=').ok_or_else(form)?;
        let (low, high) = bounds
            .split_once("..")
            .filter(|(_, high)| !high.starts_with('.'))
            .ok_or_else(form)?;
        let number = |text: &str| {
            text.trim()
                .parse()
                .ok()
                .filter(|bound: &f64| bound.is_finite())
                .ok_or_else(form)
        };
        Self::new(key, [number(low)?, number(high)?])
    }
}

impl FreeKey {
    /// The error is the remedy.
    pub(crate) fn new(key: &str, [low, high]: [f64; 2]) -> std::result::Result<Self, String> {
        if !(low.is_finite() && high.is_finite()) {
            return Err("give two finite bounds".into());
        }
        if low > high {
            return Err(format!(
                "the bounds are the wrong way round; write the lower first, as {high}..{low}"
            ));
        }
        if low == high {
            return Err("the bounds are equal; widen them, or set the key instead".into());
        }
        Ok(Self {
            key: Override::checked(key, Value::Null)?.key().into(),
            bounds: [low, high],
        })
    }

    fn is_logarithmic(&self) -> bool {
        self.bounds[0] > 0.0 && self.bounds[1] > WIDE * self.bounds[0]
    }

    /// The value at a share of the way from the lower bound to the upper.
    pub(crate) fn value_at(&self, share: f64) -> f64 {
        let [low, high] = self.bounds;
        let value = if self.is_logarithmic() {
            low * (high / low).powf(share)
        } else {
            low + (high - low) * share
        };
        value.clamp(low, high)
    }

    fn share_of(&self, value: f64) -> f64 {
        let [low, high] = self.bounds;
        if self.is_logarithmic() {
            (value / low).ln() / (high / low).ln()
        } else {
            (value - low) / (high - low)
        }
    }

    pub(crate) fn set_to(&self, value: f64) -> Override {
        Override::new(&self.key, value.into())
    }

    /// Checks that the scenario takes any number between the bounds here. Returns the share at
    /// which its own value lies, or else the middle.
    pub(super) fn start_in(&self, scenario_with: ScenarioWith) -> Result<f64> {
        let place = format!("the free key {}", quoted(&self.key));
        let own = self
            .set_to(0.0)
            .value_in(&recorded(&scenario_with(&[])?)?)
            .unwrap_or_default();
        if !own.is_number() && !own.is_null() {
            let remedy = "free a key that holds one number; pick a list's item by its index, as \
                          in `die_mm.2`";
            return Err(Error::input(place, "this key is not a number", remedy));
        }
        let takes = |value: f64| scenario_with(&[self.set_to(value)]);
        for bound in self.bounds {
            takes(bound)
                .map_err(|error| error.in_file(format!("{place}, at its bound {bound}")))?;
        }
        // An irrational share gives no whole number.
        if takes(self.value_at(std::f64::consts::FRAC_1_PI)).is_err() {
            let problem = "this key does not take every number between its bounds";
            return Err(Error::input(
                place,
                problem,
                "for a count, compare its values in a study",
            ));
        }
        Ok(own
            .as_f64()
            .map(|value| self.share_of(value))
            .filter(|share| (0.0..=1.0).contains(share))
            .unwrap_or(0.5))
    }
}
