//! Fatigue under vibration: Wong and Yu's (2005) law, and Steinberg's rule.

use serde::{Deserialize, Serialize};
use solderlife_core::signal::random::Moments;
use solderlife_core::signal::sine_cycles::Cycles;

use crate::life::{Load, PowerLaw};
use crate::loads::lab::{LabCalibration, LabLaw};
use crate::loads::lab_model::{BallMesh, LabModel};
use crate::scenario::{JointKind, Scenario};

/// The cumulative damage index at which a joint fails.
pub const FAILURE: f64 = 0.5;
/// The shares of cycles whose amplitude is once, twice and three times the RMS value: equation 4.
const BANDS: [(f64, f64); 3] = [(1.0, 0.6831), (2.0, 0.271), (3.0, 0.0433)];
pub const SECONDS_PER_HOUR: f64 = 3600.0;

/// Equation 3: a joint of area A lasts N cycles of the strain amplitude (A / (A_D N))^c.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StrainLaw {
    pub c: f64,
    pub a_d_mm2: f64,
}

pub type VibrationCalibration = LabCalibration<StrainLaw>;

impl LabLaw for StrainLaw {
    const LOAD: Load = Load::Vibration;

    fn constants(&self) -> Vec<f64> {
        vec![self.c, self.a_d_mm2]
    }

    fn is_published(&self) -> bool {
        *self == Self::PUBLISHED
    }

    fn model(scenario: &Scenario) -> LabModel {
        let section = scenario.vibration.clone().unwrap_or_default();
        let mesh = BallMesh {
            ball_refinement: Some(section.ball_refinement()),
            layer_mm: Some(section.layer_mm()),
            boundary: None,
        };
        LabModel::new(scenario, mesh)
    }
}

/// The mean of (amplitude / RMS)^`exponent`.
fn band_factor(exponent: f64) -> f64 {
    BANDS
        .iter()
        .map(|(multiple, share)| share * multiple.powf(exponent))
        .sum()
}

impl StrainLaw {
    pub const PUBLISHED: Self = Self {
        c: 0.5128,
        a_d_mm2: 0.2555,
    };

    /// From the zero crossings until failure for each mm² of pad, against the RMS strain.
    pub fn from_crossings(law: PowerLaw) -> Self {
        Self {
            c: 1.0 / law.c2,
            a_d_mm2: FAILURE / (law.c1 * band_factor(law.c2)),
        }
    }

    /// The damage in an hour, by three bands and Miner's sum: equations 4 and 5.
    pub fn three_band_rate(&self, rms_strain: f64, crossing_hz: f64, area_mm2: f64) -> f64 {
        SECONDS_PER_HOUR
            * crossing_hz
            * band_factor(1.0 / self.c)
            * self.per_cycle(rms_strain, area_mm2)
    }

    /// The same, with Dirlik's distribution of amplitudes for a spectrum of this shape.
    pub fn dirlik_rate(&self, rms_strain: f64, shape: Moments, area_mm2: f64) -> f64 {
        SECONDS_PER_HOUR * shape.dirlik_rate(1.0 / self.c) * self.per_cycle(rms_strain, area_mm2)
    }

    /// The same under a sine, each of whose periods is one cycle.
    pub fn sine_rate(&self, strain: &Cycles, area_mm2: f64) -> f64 {
        SECONDS_PER_HOUR * strain.sum(|amplitude| self.per_cycle(amplitude, area_mm2))
    }

    /// The RMS value of the random strain whose damage comes at the same typical amplitude as this
    /// sine's. The two damages then change alike with the exponent, which lets a fit settle.
    pub fn equivalent_rms(&self, strain: &Cycles) -> f64 {
        let bands = BANDS.map(<[f64; 2]>::from);
        self.typical_amplitude(&strain.blocks) / self.typical_amplitude(&bands)
    }

    /// The geometric mean by damage, of amplitudes that are each given with their cycles.
    fn typical_amplitude(&self, blocks: &[[f64; 2]]) -> f64 {
        let (mut damage, mut logarithms) = (0.0, 0.0);
        for &[amplitude, cycles] in blocks.iter().filter(|block| block[0] > 0.0) {
            let own = cycles * amplitude.powf(1.0 / self.c);
            damage += own;
            logarithms += own * amplitude.ln();
        }
        (logarithms / damage).exp()
    }

    fn per_cycle(&self, amplitude: f64, area_mm2: f64) -> f64 {
        amplitude.powf(1.0 / self.c) * self.a_d_mm2 / area_mm2
    }
}

/// The damage done by levels in sequence, each given as its hours and its damage in an hour.
#[derive(Clone, Debug)]
pub struct Damage(pub Vec<(f64, f64)>);

impl Damage {
    pub fn total(&self) -> f64 {
        self.0.iter().map(|(hours, rate)| hours * rate).sum()
    }

    /// Each level's start, the damage by then, and its rate.
    fn starts(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        self.0
            .iter()
            .scan((0.0, 0.0), |(time, done), &(hours, rate)| {
                let start = (*time, *done, rate);
                (*time, *done) = (*time + hours, *done + hours * rate);
                Some(start)
            })
    }

    /// The last level goes on for as long as it takes.
    pub fn hours_to(&self, limit: f64) -> Option<f64> {
        let (time, done, rate) = self
            .starts()
            .take_while(|(_, done, _)| *done < limit)
            .last()?;
        Some(time + (limit - done) / rate).filter(|hours| hours.is_finite())
    }

    /// The inverse of [`Self::hours_to`].
    pub fn after(&self, hours: f64) -> f64 {
        self.starts()
            .take_while(|(time, ..)| *time <= hours)
            .last()
            .map_or(0.0, |(time, done, rate)| done + (hours - time) * rate)
    }
}

/// Steinberg's rule: a part lasts 20 million cycles if three times the board's RMS deflection stays
/// at a limit, or 10 million cycles of a sine whose peak does.
pub struct Steinberg {
    pub limit_mm: f64,
}

impl Steinberg {
    const CYCLES: f64 = 2e7;
    const SINE_CYCLES: f64 = 1e7;
    const EXPONENT: f64 = 6.4;
    const INCH: f64 = 25.4;

    /// His C, which is greater the less a package's joints give. A chip counts as a leadless
    /// carrier.
    fn constant(kind: JointKind) -> f64 {
        match kind {
            JointKind::GullWing => 1.0,
            JointKind::Ball => 1.75,
            JointKind::Leadless | JointKind::Chip => 2.25,
        }
    }

    /// `edge` is that of the board along the part's `length`. `position` is 1 at the board's
    /// centre. Lengths are in mm.
    pub fn new(kind: JointKind, edge: f64, thickness: f64, length: f64, position: f64) -> Self {
        Self {
            limit_mm: Self::INCH * 0.00022 * edge
                / (Self::constant(kind) * thickness * position * (length / Self::INCH).sqrt()),
        }
    }

    /// The share of the life that is used in an hour.
    pub fn rate(&self, deflection_mm: Moments) -> f64 {
        SECONDS_PER_HOUR * deflection_mm.crossing_hz() / Self::CYCLES
            * (3.0 * deflection_mm.rms() / self.limit_mm).powf(Self::EXPONENT)
    }

    /// The same under a sine.
    pub fn sine_rate(&self, deflection_mm: &Cycles) -> f64 {
        SECONDS_PER_HOUR / Self::SINE_CYCLES
            * deflection_mm.sum(|peak_mm| (peak_mm / self.limit_mm).powf(Self::EXPONENT))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wong_and_yus_strains_give_their_table_5() {
        // The crack areas are not printed; these two reproduce the table.
        for (strain, hz, area, index, life) in [
            (2.56e-4, 577.0, 0.421, 0.524, 1.91),
            (3.66e-4, 586.0, 0.559, 0.803, 1.25),
            (3.07e-4, 582.0, 0.559, 0.567, 1.74),
        ] {
            let damage = Damage(vec![(
                2.0,
                StrainLaw::PUBLISHED.three_band_rate(strain, hz, area),
            )]);
            let ratios = [
                damage.total() / index,
                damage.hours_to(FAILURE).unwrap() / life,
            ];
            println!("{strain:e}: index and life over the paper's {ratios:.4?}");
            assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.02));
        }
    }

    #[test]
    fn damage_adds_over_levels_and_the_last_goes_on() {
        let damage = Damage(vec![(1.0, 0.125), (2.0, 0.25)]);
        assert_eq!(
            [0.0625, 0.5, 1.125].map(|limit| damage.hours_to(limit).unwrap()),
            [0.5, 2.5, 5.0]
        );
        assert_eq!(
            [0.5, 2.5, 5.0].map(|hours| damage.after(hours)),
            [0.0625, 0.5, 1.125]
        );
    }

    #[test]
    fn steinbergs_limit_in_inches() {
        for (kind, constant) in [
            (JointKind::Ball, 1.75),
            (JointKind::GullWing, 1.0),
            (JointKind::Leadless, 2.25),
        ] {
            let limit_mm = Steinberg::new(kind, 6.0 * 25.4, 0.06 * 25.4, 4.0 * 25.4, 0.5).limit_mm;
            let inches = 0.00022 * 6.0 / (constant * 0.06 * 0.5 * 2.0);
            assert!((limit_mm / 25.4 - inches).abs() < 1e-15);
        }
    }
}
