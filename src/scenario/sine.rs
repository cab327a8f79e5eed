//! A level of vibration that is a sine: a dwell or a sweep.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use solderlife_core::signal::sine::{Rate, Sine, Sweep, g_per_mm, on_curve};

use super::limits::FREQUENCY_HZ;
use crate::number::significant;
use crate::wording::within;
use crate::{Error, Result};

/// Each entry holds alternatives that replace one another, each named by its first key.
pub(super) const FORMS: [&[&[&str]]; 4] = [
    &[
        &["frequency_hz"],
        &["mode"],
        &["sweep_hz", "octaves_per_min", "hz_per_s", "sweeps"],
    ],
    &[&["octaves_per_min"], &["hz_per_s"]],
    &[&["curve_peak_g"], &["peak_g"]],
    &[
        &["curve_peak_g"],
        &["displacement_peak_mm"],
        &["displacement_peak_to_peak_mm"],
    ],
];
const LEAST_HZ: f64 = 0.01;
const LEAST_G: f64 = 1e-6;
const MOST_G: f64 = 1e4;
/// Of a sweep's highest frequency to its lowest.
const LEAST_RATIO: f64 = 1.0001;

/// A dwell or a sweep. Give one of `frequency_hz`, `mode` and `sweep_hz`, and a size.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct SineInput {
    /// Dwell at this frequency.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = LEAST_HZ, max = FREQUENCY_HZ))]
    pub frequency_hz: Option<f64>,
    /// Dwell at the natural frequency of this mode, counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 100))]
    pub mode: Option<usize>,
    /// Sweep from the first frequency to the second, and back and forth.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(inner(range(min = LEAST_HZ, max = FREQUENCY_HZ)))]
    pub sweep_hz: Option<[f64; 2]>,
    /// The rate of a logarithmic sweep.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-4, max = 1000))]
    pub octaves_per_min: Option<f64>,
    /// The rate of a linear sweep.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-4, max = 1e4))]
    pub hz_per_s: Option<f64>,
    /// The number of sweeps, in place of the level's `duration_min`. Up and back down is 2.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 1_000_000))]
    pub sweeps: Option<u32>,
    /// The table's peak acceleration. With a displacement too, the lesser of the two holds at each
    /// frequency.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = LEAST_G, max = MOST_G))]
    pub peak_g: Option<f64>,
    /// The table's displacement from rest to one extreme.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-6, max = 500))]
    pub displacement_peak_mm: Option<f64>,
    /// The table's displacement from one extreme to the other.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1e-6, max = 1000))]
    pub displacement_peak_to_peak_mm: Option<f64>,
    /// The table's peak acceleration as breakpoints [Hz, g] by rising frequency, in place of the
    /// other sizes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 1000))]
    pub curve_peak_g: Vec<[f64; 2]>,
}

impl SineInput {
    /// The lowest frequency and the highest, unless it dwells on a mode.
    pub fn range_hz(&self) -> Option<[f64; 2]> {
        let [from, to] = self.sweep_hz.or(self.frequency_hz.map(|hz| [hz; 2]))?;
        Some([from.min(to), from.max(to)])
    }

    /// That of its `sweeps`.
    pub fn duration_min(&self) -> Option<f64> {
        Some(f64::from(self.sweeps?) * self.rate()?.minutes(self.sweep_hz?))
    }

    /// The table's motion between the ends of `range_hz`, with its size multiplied by `gain`.
    pub fn motion(&self, range_hz: [f64; 2], gain: f64, duration_min: f64) -> Sine {
        let [lowest, highest] = range_hz;
        let corners = (self.curve_peak_g.iter().map(|point| point[0]))
            .chain(self.crossover_hz())
            .filter(|hz| lowest < *hz && *hz < highest);
        let stops = [lowest].into_iter().chain(corners);
        let stops = stops.chain((highest > lowest).then_some(highest));
        let sweep = |([from_hz, to_hz], rate): ([f64; 2], Rate)| Sweep {
            from_hz,
            to_hz,
            rate,
            sweeps: (self.sweeps).map_or(duration_min / rate.minutes(range_hz), f64::from),
        };
        Sine {
            curve_peak_g: stops.map(|hz| [hz, gain * self.peak_g_at(hz)]).collect(),
            sweep: self.sweep_hz.zip(self.rate()).map(sweep),
        }
    }

    fn rate(&self) -> Option<Rate> {
        let logarithmic = self.octaves_per_min.map(Rate::OctavesPerMin);
        logarithmic.or(self.hz_per_s.map(Rate::HzPerS))
    }

    fn amplitude_mm(&self) -> Option<f64> {
        let half = self.displacement_peak_to_peak_mm.map(|stroke| stroke / 2.0);
        self.displacement_peak_mm.or(half)
    }

    /// Where the displacement and the acceleration give the same motion.
    fn crossover_hz(&self) -> Option<f64> {
        Some((self.peak_g? / (self.amplitude_mm()? * g_per_mm(1.0))).sqrt())
    }

    fn peak_g_at(&self, hz: f64) -> f64 {
        let by_displacement = self.amplitude_mm().map(|mm| mm * g_per_mm(hz));
        let limits = self.peak_g.into_iter().chain(by_displacement);
        limits
            .reduce(f64::min)
            .unwrap_or_else(|| on_curve(&self.curve_peak_g, hz))
    }

    pub(super) fn check(&self, place: &str) -> Result<()> {
        let faults = [self.fault_in_frequency(), self.fault_in_size()];
        if let Some((problem, remedy)) = faults.into_iter().flatten().next() {
            return Err(Error::input(place, problem, remedy));
        }
        self.check_breakpoints(&within(place, "curve_peak_g"))?;
        self.range_hz()
            .map_or(Ok(()), |range_hz| self.check_reach(range_hz, place))
    }

    /// The problem and its remedy.
    fn fault_in_frequency(&self) -> Option<(&'static str, &'static str)> {
        let dwells = self.frequency_hz.iter().count() + self.mode.iter().count();
        let rates = self.octaves_per_min.iter().chain(&self.hz_per_s).count();
        let is_narrow = |[lowest, highest]: [f64; 2]| highest < LEAST_RATIO * lowest;
        match (dwells, self.sweep_hz) {
            (1, None) if rates > 0 || self.sweeps.is_some() => Some((
                "`octaves_per_min`, `hz_per_s` and `sweeps` describe a sweep, but this is a dwell",
                "remove them, or give `sweep_hz` in place of the dwell's frequency",
            )),
            (0, Some(_)) if rates != 1 => Some((
                "a sweep needs one rate",
                "give exactly one of `octaves_per_min` and `hz_per_s`",
            )),
            (0, Some(_)) if self.range_hz().is_some_and(is_narrow) => Some((
                "the sweep ends where it starts",
                "give two different frequencies in `sweep_hz`, or dwell with `frequency_hz`",
            )),
            (1, None) | (0, Some(_)) => None,
            _ => Some((
                "a sine needs one way to give its frequency",
                "give exactly one of `frequency_hz`, `mode` and `sweep_hz`",
            )),
        }
    }

    fn fault_in_size(&self) -> Option<(&'static str, &'static str)> {
        let has_limits = self.peak_g.or(self.amplitude_mm()).is_some();
        if self.displacement_peak_mm.is_some() && self.displacement_peak_to_peak_mm.is_some() {
            return Some((
                "the displacement is given twice",
                "keep one of `displacement_peak_mm` and `displacement_peak_to_peak_mm`",
            ));
        }
        (has_limits != self.curve_peak_g.is_empty()).then_some((
            "a sine needs one way to give its size",
            "give `peak_g`, or `displacement_peak_mm` or `displacement_peak_to_peak_mm`, or an \
             acceleration and a displacement, or `curve_peak_g` alone",
        ))
    }

    fn check_breakpoints(&self, place: &str) -> Result<()> {
        let mut before = 0.0;
        for (index, &[hz, g]) in self.curve_peak_g.iter().enumerate() {
            if hz <= before || hz < LEAST_HZ || !(LEAST_G..=MOST_G).contains(&g) {
                return Err(Error::input(
                    within(place, index),
                    format!("{g} g at {hz} Hz is out of order or out of range"),
                    format!(
                        "give points of Hz and peak g by rising frequency, from {LEAST_HZ} Hz and \
                         with {LEAST_G} to {MOST_G} g"
                    ),
                ));
            }
            before = hz;
        }
        Ok(())
    }

    /// A curve of breakpoints must span the frequencies that are used.
    pub(super) fn check_reach(&self, range_hz: [f64; 2], place: &str) -> Result<()> {
        let Some((&[first, _], &[last, _])) =
            self.curve_peak_g.first().zip(self.curve_peak_g.last())
        else {
            return Ok(());
        };
        match range_hz.iter().find(|hz| !(first..=last).contains(hz)) {
            Some(hz) => Err(Error::input(
                within(place, "curve_peak_g"),
                format!(
                    "it runs from {first} to {last} Hz, but the sine reaches {} Hz",
                    significant(*hz, 4)
                ),
                "extend the curve to that frequency",
            )),
            None => Ok(()),
        }
    }
}
