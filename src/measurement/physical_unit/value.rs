//! The arithmetic of units.

use std::collections::HashMap;

/// Each unit by its spelling, in lower case.
pub type Symbols = HashMap<String, PhysicalUnit>;

/// A value in this unit is `size` × value + `zero` in the base units of `symbols.txt`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PhysicalUnit {
    /// Of each base unit. Halves are exact.
    pub(super) powers: [f32; 9],
    pub(super) size: f64,
    pub(super) zero: f64,
}

impl PhysicalUnit {
    pub const ONE: Self = Self {
        powers: [0.0; 9],
        size: 1.0,
        zero: 0.0,
    };

    pub(super) fn base(index: usize) -> Self {
        let mut unit = Self::ONE;
        unit.powers[index] = 1.0;
        unit
    }

    pub fn times(self, other: Self) -> Self {
        Self {
            powers: std::array::from_fn(|base| self.powers[base] + other.powers[base]),
            size: self.size * other.size,
            zero: self.zero + other.zero,
        }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self {
            size: factor * self.size,
            ..self
        }
    }

    pub fn to_the(self, power: f32) -> Self {
        Self {
            powers: self.powers.map(|own| own * power),
            size: self.size.powf(power.into()),
            zero: 0.0,
        }
    }

    pub fn is_like(self, other: Self) -> bool {
        self.powers == other.powers
    }

    /// `None` if the two measure different things.
    pub fn size_in(self, other: Self) -> Option<f64> {
        self.is_like(other).then_some(self.size / other.size)
    }

    /// The value in a like unit. Within one unit, no digit changes.
    pub fn convert(self, value: f64, to: Self) -> f64 {
        value * (self.size / to.size) + (self.zero - to.zero) / to.size
    }
}
