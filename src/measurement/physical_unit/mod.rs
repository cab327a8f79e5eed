//! The one parser of units. A unit is a product of symbols, numbers and their powers, and is
//! known by its dimension, however it is spelled.

mod grammar;
mod symbols;
mod value;

use std::sync::LazyLock;

pub use value::PhysicalUnit;
use value::Symbols;

static SYMBOLS: LazyLock<Symbols> = LazyLock::new(symbols::load);

/// What a unit measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Time,
    Frequency,
    Length,
    Velocity,
    Acceleration,
    Force,
    Stress,
    Voltage,
    Temperature,
    /// A strain, a gain, or a bare factor such as `x1000`.
    Ratio,
    Cycles,
    Drops,
    PowerDensity,
    AmplitudeDensity,
    Decibels,
    Slope,
}

/// Each kind with the unit in which the program holds it.
static KINDS: LazyLock<[(Kind, PhysicalUnit); 16]> = LazyLock::new(|| {
    [
        (Kind::Time, "s"),
        (Kind::Frequency, "Hz"),
        (Kind::Length, "m"),
        (Kind::Velocity, "m/s"),
        (Kind::Acceleration, "g"),
        (Kind::Force, "N"),
        (Kind::Stress, "MPa"),
        (Kind::Voltage, "mV"),
        (Kind::Temperature, "°C"),
        (Kind::Ratio, "m/m"),
        (Kind::Cycles, "cycles"),
        (Kind::Drops, "drops"),
        (Kind::PowerDensity, "g2/Hz"),
        (Kind::AmplitudeDensity, "g/√Hz"),
        (Kind::Decibels, "dB"),
        (Kind::Slope, "dB/oct"),
    ]
    .map(|(kind, symbol)| (kind, PhysicalUnit::of(symbol)))
});

impl PhysicalUnit {
    /// `None` unless all of the text is a unit.
    pub fn parse(text: &str) -> Option<Self> {
        grammar::parse(text, &SYMBOLS)
    }

    /// For a symbol that the program itself spells.
    pub fn of(symbol: &'static str) -> Self {
        Self::parse(symbol).expect("the program spells its own units rightly")
    }

    pub fn kind(self) -> Option<Kind> {
        KINDS
            .iter()
            .find(|(_, usual)| self.is_like(*usual))
            .map(|(kind, _)| *kind)
    }

    pub fn is(self, kinds: &[Kind]) -> bool {
        self.kind().is_some_and(|kind| kinds.contains(&kind))
    }

    /// The size of this unit in s, Hz, g, MPa, mV, g²/Hz and so on, if it is of this kind.
    pub fn size_as(self, kind: Kind) -> Option<f64> {
        let (_, usual) = KINDS.iter().find(|(known, _)| *known == kind)?;
        self.size_in(*usual)
    }
}

/// A unit as a file or a user gives it.
#[derive(Clone, Debug, PartialEq)]
pub struct StatedUnit {
    pub spelling: String,
    /// `None` if it is not understood.
    pub unit: Option<PhysicalUnit>,
}

impl StatedUnit {
    pub fn new(spelling: &str) -> Self {
        Self {
            spelling: spelling.trim().to_owned(),
            unit: PhysicalUnit::parse(spelling),
        }
    }

    pub fn kind(&self) -> Option<Kind> {
        self.unit?.kind()
    }

    pub fn is(&self, kinds: &[Kind]) -> bool {
        self.unit.is_some_and(|unit| unit.is(kinds))
    }

    pub fn size_as(&self, kind: Kind) -> Option<f64> {
        self.unit?.size_as(kind)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const G: f64 = 9.80665;

    /// The sizes follow from the SI's definitions, the inch of 25.4 mm, and standard gravity.
    #[test]
    fn a_unit_has_its_size_in_any_spelling() {
        let acceleration = [
            "m/s²",
            "m/s/s",
            "m s^-2",
            "ms-2",
            "m_s2",
            "m·s⁻²",
            "M/SEC**2",
            "㎨",
            "mps2",
        ];
        let density = ["(m/s²)²/Hz", "m2/s3", "m^2/s^4/Hz", "［(m/s2)2/Hz］"];
        let others = [
            ("in/s^2", Kind::Acceleration, 0.0254 / G),
            ("kg", Kind::Acceleration, 1e3),
            ("g's", Kind::Acceleration, 1.0),
            ("mg pk", Kind::Acceleration, 1e-3),
            ("10^-3 g²/Hz", Kind::PowerDensity, 1e-3),
            ("G^2/Hz x 1E-3", Kind::PowerDensity, 1e-3),
            ("mg²/Hz", Kind::PowerDensity, 1e-6),
            ("g2_per_hz", Kind::PowerDensity, 1.0),
            ("g/sqrt(Hz)", Kind::AmplitudeDensity, 1.0),
            ("g/Hz^0.5", Kind::AmplitudeDensity, 1.0),
            ("kcycles", Kind::Cycles, 1e3),
            ("k cycles", Kind::Cycles, 1e3),
            ("thousands of cycles", Kind::Cycles, 1e3),
            ("×10³ Zyklen", Kind::Cycles, 1e3),
            ("万次", Kind::Cycles, 1e4),
            ("x1,000", Kind::Ratio, 1e3),
            ("'000", Kind::Ratio, 1e3),
            ("µm/m", Kind::Ratio, 1e-6),
            ("MS", Kind::Time, 1e-3),
            ("Minuten", Kind::Time, 60.0),
            ("MS/s", Kind::Frequency, 1e6),
            ("mHz", Kind::Frequency, 1e-3),
            ("kSa/s", Kind::Frequency, 1e3),
            ("mJ/mm³", Kind::Stress, 1.0),
            ("MJ/m³", Kind::Stress, 1.0),
            ("rad/s", Kind::Frequency, 0.5 / std::f64::consts::PI),
            ("dB/decade", Kind::Slope, std::f64::consts::LOG10_2),
        ];
        let all = (acceleration
            .map(|text| (text, Kind::Acceleration, 1.0 / G))
            .into_iter())
        .chain(density.map(|text| (text, Kind::PowerDensity, 1.0 / (G * G))))
        .chain(others);
        for (text, kind, size) in all {
            let found = StatedUnit::new(text).size_as(kind);
            assert!(
                found.is_some_and(|found| (found / size - 1.0).abs() < 1e-12),
                "{text}: {found:?}"
            );
        }
    }

    #[test]
    fn temperatures_keep_their_zero() {
        for (text, boiling) in [
            ("℉", 212.0),
            ("Deg. F", 212.0),
            ("K", 373.15),
            ("0.1 °C", 1e3),
            ("C", 100.0),
        ] {
            let celsius = PhysicalUnit::parse(text)
                .unwrap()
                .convert(boiling, PhysicalUnit::of("°C"));
            assert!((celsius - 100.0).abs() < 1e-9, "{text}: {celsius}");
        }
    }

    #[test]
    fn a_name_or_a_part_of_a_word_is_no_unit() {
        for text in [
            "Nominal", "S1", "CH", "10", "1500 g", "peak", "g/", "(g", "x", "", "s^999",
        ] {
            assert_eq!(PhysicalUnit::parse(text), None, "{text}");
        }
    }
}
