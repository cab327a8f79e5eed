//! The half-sine service conditions of JESD22-B110, which the B111 drop test uses.

use std::str::FromStr;

use schemars::JsonSchema;
use serde::de::value::{Error, StrDeserializer};
use serde::{Deserialize, Serialize};

/// A JEDEC service condition: a half-sine of a set peak and base width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Condition {
    /// 500 g, 1.0 ms.
    #[serde(alias = "a")]
    A,
    /// 1500 g, 0.5 ms.
    #[serde(alias = "b")]
    B,
    /// 100 g, 2.0 ms.
    #[serde(alias = "c")]
    C,
    /// 200 g, 1.5 ms.
    #[serde(alias = "d")]
    D,
    /// 340 g, 1.2 ms.
    #[serde(alias = "e")]
    E,
    /// 900 g, 0.7 ms.
    #[serde(alias = "f")]
    F,
    /// 2000 g, 0.4 ms.
    #[serde(alias = "g")]
    G,
    /// 2900 g, 0.3 ms.
    #[serde(alias = "h")]
    H,
}

impl Condition {
    pub fn peak_g(self) -> f64 {
        self.peak_and_width().0
    }

    /// The base width.
    pub fn duration_ms(self) -> f64 {
        self.peak_and_width().1
    }

    fn peak_and_width(self) -> (f64, f64) {
        match self {
            Self::A => (500.0, 1.0),
            Self::B => (1500.0, 0.5),
            Self::C => (100.0, 2.0),
            Self::D => (200.0, 1.5),
            Self::E => (340.0, 1.2),
            Self::F => (900.0, 0.7),
            Self::G => (2000.0, 0.4),
            Self::H => (2900.0, 0.3),
        }
    }
}

impl FromStr for Condition {
    type Err = &'static str;

    fn from_str(letter: &str) -> Result<Self, Self::Err> {
        Self::deserialize(StrDeserializer::<Error>::new(letter))
            .map_err(|_| "use a letter from A to H")
    }
}
