//! Fitting the strain law to a lab's times to failure.

use super::law::{Damage, SECONDS_PER_HOUR, StrainLaw};
use super::lives::{BallLife, VibrationResult};
use super::strain::Strain;
use crate::life::fit::{Constant, ConstantLife, Fit, Specimen};
use crate::life::{LifeUnit, Measure};
use crate::{Error, Result};

pub const MEASURE: Measure = Measure {
    key: "rms_strain",
    name: "RMS strain",
    unit: "",
    life_unit: LifeUnit::Hours,
};

/// What a tested component's critical ball went through.
pub struct Exposure {
    ball: BallLife,
    level_hours: Vec<f64>,
}

impl Exposure {
    pub fn of(result: &VibrationResult, component: usize) -> Self {
        let level_hours = result
            .levels
            .iter()
            .map(|level| level.duration_min / 60.0)
            .collect();
        Self {
            ball: result.components[component].life.clone(),
            level_hours,
        }
    }

    /// For each mm² of pad, at the most damaging level.
    fn crossings_per_hour(&self, law: StrainLaw) -> f64 {
        SECONDS_PER_HOUR * self.ball.strain.as_random(law).crossing_hz / self.ball.pad_area_mm2
    }

    /// The hours at the most damaging level that do the same as the test's first `hours`.
    fn equivalent_hours(&self, hours: f64, law: StrainLaw) -> f64 {
        let rate = |strain: &Strain| strain.rate(law, 1.0);
        Damage(
            self.level_hours
                .iter()
                .copied()
                .zip(self.ball.levels.iter().map(rate))
                .collect(),
        )
        .after(hours)
            / rate(&self.ball.strain)
    }
}

/// The specimens' lives are in hours from the start of the test. C1 and C2 give the zero crossings
/// until failure for each mm² of pad. What a sine or an earlier level is worth depends on C2, so
/// the fit is repeated until that settles.
pub fn fit_strain_law(
    specimens: &[Specimen],
    exposures: &[Exposure],
    confidence: f64,
) -> Result<Fit> {
    let mut law = StrainLaw::PUBLISHED;
    for _ in 0..200 {
        let in_crossings = |(specimen, exposure): (&Specimen, &Exposure)| Specimen {
            evidence: specimen.evidence.mapped(|hours| {
                exposure.equivalent_hours(hours, law) * exposure.crossings_per_hour(law)
            }),
            load: exposure.ball.strain.as_random(law).rms_strain,
            ..specimen.clone()
        };
        let mut fit = Fit::new(
            &specimens
                .iter()
                .zip(exposures)
                .map(in_crossings)
                .collect::<Vec<_>>(),
            MEASURE,
            confidence,
        )?;
        let before = std::mem::replace(&mut law, StrainLaw::from_crossings(fit.law()));
        if (law.c / before.c - 1.0).abs() < 1e-7 {
            for point in &mut fit.points {
                let is_own = |specimen: &Specimen| {
                    (&specimen.configuration, &specimen.component)
                        == (&point.tested.configuration, &point.tested.component)
                };
                let per_hour = specimens
                    .iter()
                    .position(is_own)
                    .map_or(1.0, |at| exposures[at].crossings_per_hour(before));
                (point.tested.n63, point.predicted_n63) =
                    (point.tested.n63 / per_hour, point.predicted_n63 / per_hour);
            }
            let in_hours: Vec<_> = fit.points.iter().map(|point| &point.tested).collect();
            fit.constant = ConstantLife::of(&in_hours);
            fit.own_constants = vec![
                Constant {
                    key: "c",
                    symbol: "c",
                    unit: "",
                    value: law.c,
                },
                Constant {
                    key: "a_d_mm2",
                    symbol: "A_D",
                    unit: "mm²",
                    value: law.a_d_mm2,
                },
            ];
            return Ok(fit);
        }
    }
    Err(Error::Failed(
        "the fit does not settle; add tests at a single level".into(),
    ))
}
