//! What the solver finds, before any law of life. A run stores it.

use serde::{Deserialize, Serialize};
use solderlife_core::signal::random::{Moments, Psd};
use solderlife_core::signal::sine::Sine;
use solderlife_core::signal::sine_cycles::Cycles;
use solderlife_core::solver::layer_strain::LayerStrain;

use crate::assembly::Grid;
use crate::loads::board_limits::FaceStrain;
use crate::modes::ModeShape;

#[derive(Serialize, Deserialize)]
pub struct Outcome {
    pub modes: Vec<ModeFigures>,
    pub grid: Grid,
    pub shapes: Vec<ModeShape>,
    pub levels: Vec<LevelResponse>,
    /// The frequencies of the sine survey, and each probe's transmissibility at them.
    pub survey_hz: Vec<f64>,
    pub transmissibilities: Vec<Vec<f64>>,
    /// For each component.
    pub balls: Vec<Vec<BallStrain>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModeFigures {
    pub frequency_hz: f64,
    /// With the cables' share.
    pub damping_ratio: f64,
    /// Along the table's axis.
    pub effective_mass_grams: f64,
    /// Of all the mass that can move.
    pub effective_mass_fraction: f64,
}

#[derive(Serialize, Deserialize)]
pub struct LevelResponse {
    #[serde(flatten)]
    pub kind: Kind,
    pub duration_min: f64,
    /// For each probe: the RMS of its absolute acceleration in g, and of its displacement from the
    /// table in mm.
    pub probes: Vec<[f64; 2]>,
    /// Of the deflection in mm, where on the board it is greatest.
    pub largest_deflection: Moments,
    /// At each point of the grid. Older runs lack it, and the strain too.
    #[serde(default)]
    pub rms_deflections_mm: Vec<f64>,
    /// The RMS value from bending along x or y, where on the board it is greatest.
    #[serde(default)]
    pub face_strain: FaceStrain,
}

#[derive(Serialize, Deserialize)]
pub struct BallStrain {
    pub name: String,
    pub position_mm: [f64; 2],
    /// For each level: at the board's pad, then at the package's.
    pub layers: Vec<[LayerStrain; 2]>,
}

/// What only one kind of level has.
#[derive(Serialize, Deserialize)]
pub enum Kind {
    #[serde(rename = "psd")]
    Random(Psd),
    #[serde(rename = "sine")]
    Sine(SineResponse),
}

/// Each peak is the greatest amplitude in the whole level.
#[derive(Serialize, Deserialize)]
pub struct SineResponse {
    pub input: Sine,
    pub input_grms: f64,
    pub input_peak_g: f64,
    /// As those of the level, but peaks.
    pub probes: Vec<[f64; 2]>,
    pub peak_deflections_mm: Vec<f64>,
    pub peak_face_strain: FaceStrain,
    /// Of the board's deflection at each component's centre.
    pub under_components_mm: Vec<Cycles>,
}

impl SineResponse {
    pub fn largest_deflection_mm(&self) -> f64 {
        self.peak_deflections_mm.iter().copied().fold(0.0, f64::max)
    }
}

impl LevelResponse {
    pub fn input_grms(&self) -> f64 {
        match &self.kind {
            Kind::Random(psd) => psd.rms(),
            Kind::Sine(sine) => sine.input_grms,
        }
    }

    pub fn psd(&self) -> Option<&Psd> {
        match &self.kind {
            Kind::Random(psd) => Some(psd),
            Kind::Sine(_) => None,
        }
    }

    pub fn sine(&self) -> Option<&SineResponse> {
        match &self.kind {
            Kind::Random(_) => None,
            Kind::Sine(sine) => Some(sine),
        }
    }
}

impl Outcome {
    /// The index of the level with the greatest Grms, of those that are `wanted`.
    pub fn strongest(&self, wanted: impl Fn(&LevelResponse) -> bool) -> Option<usize> {
        let grms = |level: &usize| self.levels[*level].input_grms();
        (0..self.levels.len())
            .filter(|level| wanted(&self.levels[*level]))
            .max_by(|a, b| grms(a).total_cmp(&grms(b)))
    }

    pub fn strongest_psd(&self) -> Option<&Psd> {
        self.levels[self.strongest(|level| level.psd().is_some())?].psd()
    }

    pub fn strongest_sine(&self) -> Option<&SineResponse> {
        self.levels[self.strongest(|level| level.sine().is_some())?].sine()
    }
}
