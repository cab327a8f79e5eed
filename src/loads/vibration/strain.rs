//! A joint's strain in one level, random or sine, and the damage that a law makes of it.

use serde::{Deserialize, Serialize};
use solderlife_core::signal::sine_cycles::Cycles;
use solderlife_core::solver::layer_strain::LayerStrain;

use super::law::StrainLaw;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Strain {
    pub rms_strain: f64,
    pub crossing_hz: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sine_strain: Option<Cycles>,
}

impl Strain {
    pub fn of(layer: &LayerStrain) -> Self {
        Self {
            rms_strain: layer.rms,
            crossing_hz: layer.crossing_hz,
            sine_strain: layer.sine.clone(),
        }
    }

    /// The damage in an hour.
    pub fn rate(&self, law: StrainLaw, area_mm2: f64) -> f64 {
        match &self.sine_strain {
            Some(cycles) => law.sine_rate(cycles, area_mm2),
            None => law.three_band_rate(self.rms_strain, self.crossing_hz, area_mm2),
        }
    }

    /// The random strain that does the same damage, so that one calibration spans both kinds.
    pub fn as_random(&self, law: StrainLaw) -> Self {
        let Some(cycles) = self.sine_strain.as_ref().filter(|cycles| cycles.peak > 0.0) else {
            return self.clone();
        };
        let rms_strain = law.equivalent_rms(cycles);
        Self {
            rms_strain,
            crossing_hz: self.rate(law, 1.0) / law.three_band_rate(rms_strain, 1.0, 1.0),
            sine_strain: None,
        }
    }
}
