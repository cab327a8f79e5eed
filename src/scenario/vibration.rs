//! The section for vibration, random or sine.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use solderlife_core::signal::random::Psd;
use solderlife_core::signal::sine::Sine;

use super::axis::Axis;
use super::limits;
use super::sine::SineInput;
use crate::measurement::FileOptions;
use crate::wording::within;
use crate::{Error, Result};

/// The ways to give the input, each named by its first key.
pub(super) const FORMS: [&[&str]; 5] = [
    &["psd_g2_hz", "source"],
    &["profile"],
    &[
        "file",
        "column",
        "unit",
        "frequency_column",
        "frequency_unit",
    ],
    &["sine"],
    &["levels"],
];
const USUAL_DURATION_MIN: f64 = 60.0;
pub const LEAST_DAMPING: f64 = 1e-4;

/// Vibration of the table. Give one of `psd_g2_hz`, `profile`, `file`, `sine` and `levels`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
pub struct Vibration {
    #[serde(flatten)]
    pub level: Level,
    /// Several levels in sequence, whose damage adds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = limits::LEVELS))]
    pub levels: Vec<Level>,
    /// The direction of the table's motion; z, normal to the board, if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub axis: Option<Axis>,
    /// The damping ratio of each mode from the first; the last holds for the rest. `damping.ratio`
    /// if left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = 300), inner(range(min = LEAST_DAMPING, max = 0.5)))]
    pub modal_damping: Vec<f64>,
    /// The thickness of the critical layer at each pad; 0.025 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.005, max = 0.2))]
    pub layer_mm: Option<f64>,
    /// The number of elements through that layer, which sets the fineness of the whole ball; 3 if
    /// left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = 6))]
    pub ball_refinement: Option<usize>,
}

/// One spectrum or sine, and its duration.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Level {
    /// The spectrum's breakpoints as [Hz, g²/Hz], by rising frequency.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = limits::BREAKPOINTS))]
    pub psd_g2_hz: Vec<[f64; 2]>,
    /// Where they come from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// A named spectrum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<Profile>,
    /// A table of frequency and density, relative to the scenario.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<PathBuf>,
    /// The heading or number of its column of densities.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
    /// That column's unit, such as "g2/Hz" or "(m/s2)2/Hz", in place of what the file says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The heading or number of its column of frequencies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frequency_column: Option<String>,
    /// That column's unit, such as "kHz", in place of what the file says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frequency_unit: Option<String>,
    /// How to read the file itself.
    #[serde(flatten)]
    pub file_options: FileOptions,
    /// A dwell or a sweep, in place of a spectrum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sine: Option<SineInput>,
    /// Raises the level; 3 dB doubles a spectrum's density, and 6 dB a sine's amplitude.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = -60, max = 40))]
    pub gain_db: Option<f64>,
    /// How long it lasts; 60 if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.001, max = 1e8))]
    pub duration_min: Option<f64>,
}

/// The table's motion in one level.
pub enum Drive {
    Random(Psd),
    Sine(Sine),
}

impl Drive {
    pub fn range_hz(&self) -> [f64; 2] {
        match self {
            Self::Random(psd) => psd.range_hz(),
            Self::Sine(sine) => sine.range_hz(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Profile {
    NavmatP9492,
    GevsQualification,
    #[serde(rename = "mil-std-810")]
    MilStd810,
}

impl Profile {
    fn breakpoints(self) -> &'static [[f64; 2]] {
        match self {
            Self::NavmatP9492 => &[[20.0, 0.01], [80.0, 0.04], [350.0, 0.04], [2000.0, 0.007]],
            Self::GevsQualification => {
                &[[20.0, 0.026], [50.0, 0.16], [800.0, 0.16], [2000.0, 0.026]]
            }
            Self::MilStd810 => &[[20.0, 0.04], [1000.0, 0.04], [2000.0, 0.01]],
        }
    }
}

impl Level {
    /// Any file must have been read into `psd_g2_hz`.
    fn psd(&self) -> Psd {
        let gain = self.gain_in_power();
        let points = self
            .profile
            .map_or(&self.psd_g2_hz[..], |profile| profile.breakpoints());
        Psd(points
            .iter()
            .map(|&[hz, density]| [hz, gain * density])
            .collect())
    }

    fn gain_in_power(&self) -> f64 {
        10_f64.powf(self.gain_db.unwrap_or(0.0) / 10.0)
    }

    pub fn duration_min(&self) -> f64 {
        self.given_duration_min().unwrap_or(USUAL_DURATION_MIN)
    }

    /// In minutes, or as a number of sweeps.
    pub fn given_duration_min(&self) -> Option<f64> {
        (self.duration_min).or_else(|| self.sine.as_ref()?.duration_min())
    }

    /// The number of the mode that it dwells on, from 1.
    pub fn mode(&self) -> Option<usize> {
        self.sine.as_ref()?.mode
    }

    /// Its lowest frequency and its highest, unless it dwells on a mode.
    pub fn range_hz(&self) -> Option<[f64; 2]> {
        match &self.sine {
            Some(sine) => sine.range_hz(),
            None => Some(self.psd().range_hz()),
        }
    }

    fn drive(&self, natural_hz: &[f64], place: &str) -> Result<Drive> {
        let Some(sine) = &self.sine else {
            return Ok(Drive::Random(self.psd()));
        };
        let place = within(place, "sine");
        let of_mode = || Some([*natural_hz.get(sine.mode? - 1)?; 2]);
        let range_hz = sine.range_hz().or_else(of_mode).ok_or_else(|| {
            let problem = format!("the model has only {} modes", natural_hz.len());
            Error::input(within(&place, "mode"), problem, "choose a lower one")
        })?;
        sine.check_reach(range_hz, &place)?;
        let gain = self.gain_in_power().sqrt();
        Ok(Drive::Sine(sine.motion(
            range_hz,
            gain,
            self.duration_min(),
        )))
    }

    fn check(&self, place: &str) -> Result<()> {
        let forms = [
            !self.psd_g2_hz.is_empty(),
            self.profile.is_some(),
            self.file.is_some(),
            self.sine.is_some(),
        ];
        if forms.into_iter().filter(|given| *given).count() != 1 {
            return Err(Error::input(
                place,
                "a level needs one spectrum or one sine",
                "give exactly one of `psd_g2_hz`, `profile`, `file` and `sine`",
            ));
        }
        if self.file.is_none() && (self.column.is_some() || self.unit.is_some()) {
            return Err(Error::input(
                place,
                "`column` and `unit` describe a file",
                "give `file`, or remove them; breakpoints are in g²/Hz",
            ));
        }
        if let Some(sine) = &self.sine {
            sine.check(&within(place, "sine"))?;
            if sine.sweeps.is_some() && self.duration_min.is_some() {
                return Err(Error::input(
                    place,
                    "the level's length is given twice",
                    "keep one of `duration_min` and `sine.sweeps`",
                ));
            }
        }
        match fault_in(&self.psd_g2_hz).filter(|_| forms[0]) {
            Some((index, problem)) => Err(Error::input(
                within(&within(place, "psd_g2_hz"), index),
                problem,
                SPECTRUM_REMEDY,
            )),
            None => Ok(()),
        }
    }
}

pub const SPECTRUM_REMEDY: &str =
    "give two or more points of Hz and density, by rising frequency, with no density negative";

/// The index of the first breakpoint that is wrong, and why.
pub fn fault_in(points: &[[f64; 2]]) -> Option<(usize, String)> {
    let fault = |(index, &[hz, density]): (usize, &[f64; 2])| {
        let before = points[..index].last().map_or(0.0, |point| point[0]);
        let problem = match () {
            () if !(0.01..=limits::FREQUENCY_HZ).contains(&hz) => {
                format!("{hz} Hz is not from 0.01 to {} Hz", limits::FREQUENCY_HZ)
            }
            () if hz <= before => {
                format!("the spectrum is not sorted: {hz} Hz follows {before} Hz")
            }
            () if density < 0.0 => format!("the density {density} is negative"),
            () if density > 1e4 => {
                format!("the density {density} is past the limit of 10000 g²/Hz")
            }
            () => return None,
        };
        Some((index, problem))
    };
    let is_empty = points.len() < 2 || points.iter().all(|point| point[1] < 1e-20);
    points
        .iter()
        .enumerate()
        .find_map(fault)
        .or(is_empty.then(|| (0, "the spectrum holds no energy".into())))
}

impl Vibration {
    /// The ratio of a mode, counted from 0, without what the cables add.
    pub fn damping_of(&self, mode: usize, damping: &super::Damping) -> f64 {
        *self
            .modal_damping
            .get(mode)
            .or(self.modal_damping.last())
            .unwrap_or(&damping.ratio)
    }

    /// In order of time.
    pub fn sequence(&self) -> &[Level] {
        if self.levels.is_empty() {
            std::slice::from_ref(&self.level)
        } else {
            &self.levels
        }
    }

    /// Each with its dotted key.
    pub fn sequence_mut(&mut self) -> Vec<(String, &mut Level)> {
        if self.levels.is_empty() {
            return vec![("vibration".into(), &mut self.level)];
        }
        self.levels
            .iter_mut()
            .enumerate()
            .map(|(index, level)| (within("vibration.levels", index), level))
            .collect()
    }

    /// In order of time. `natural_hz` must reach the highest mode that a level dwells on.
    pub fn drives(&self, natural_hz: &[f64]) -> Result<Vec<Drive>> {
        self.clone()
            .sequence_mut()
            .into_iter()
            .map(|(place, level)| level.drive(natural_hz, &place))
            .collect()
    }

    pub(super) fn files(&mut self) -> Vec<(String, &mut PathBuf)> {
        self.sequence_mut()
            .into_iter()
            .filter_map(|(place, level)| Some((within(&place, "file"), level.file.as_mut()?)))
            .collect()
    }

    /// Of unit length.
    pub fn direction(&self) -> [f64; 3] {
        self.axis.unwrap_or_default().direction()
    }

    pub fn layer_mm(&self) -> f64 {
        self.layer_mm.unwrap_or(0.025)
    }

    pub fn ball_refinement(&self) -> usize {
        self.ball_refinement.unwrap_or(3)
    }

    pub(super) fn check(&self) -> Result<()> {
        self.axis.unwrap_or_default().check("vibration.axis")?;
        if !self.levels.is_empty() && self.level != Level::default() {
            let remedy = "give the spectrum or sine, gain and duration within each level";
            return Err(Error::input(
                "vibration.levels",
                "the section has a level's keys of its own too",
                remedy,
            ));
        }
        self.clone()
            .sequence_mut()
            .into_iter()
            .try_for_each(|(place, level)| level.check(&place))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_profiles_have_their_published_grms() {
        for (profile, grms) in [
            (Profile::NavmatP9492, 6.06),
            (Profile::GevsQualification, 14.1),
            (Profile::MilStd810, 7.7),
        ] {
            assert!(
                (Level {
                    profile: Some(profile),
                    ..Level::default()
                }
                .psd()
                .rms()
                    / grms
                    - 1.0)
                    .abs()
                    < 0.005
            );
        }
    }
}
