//! Fatigue in repeated bending: Syed's (2001) law, or a lab's own.

use serde::{Deserialize, Serialize};

use super::solve::LayerCycle;
use crate::life::{LifeUnit, Load, Measure, PowerLaw};
use crate::loads::lab::{LabCalibration, LabLaw};
use crate::loads::lab_model::{BallMesh, LabModel};
use crate::scenario::Scenario;

pub const STRAIN_RANGE: Measure = Measure {
    key: "strain_range",
    name: "Strain range",
    unit: "",
    life_unit: LifeUnit::Cycles,
};

/// The mean life against the plastic strain that a cycle accumulates. Syed fitted it to tin-lead
/// balls under a tape package in three-point bending.
pub const SYED: PowerLaw = PowerLaw {
    c1: 42.66,
    c2: 1.09,
};

/// A lab's own law: N63 = c1 / strain range^c2. The total strain is taken, so that the law also
/// covers tests in which the model's solder stays elastic.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct RangeLaw {
    pub c1: f64,
    pub c2: f64,
}

pub type BendCalibration = LabCalibration<RangeLaw>;

impl LabLaw for RangeLaw {
    const LOAD: Load = Load::Bend;

    fn constants(&self) -> Vec<f64> {
        vec![self.c1, self.c2]
    }

    fn model(scenario: &Scenario) -> LabModel {
        let section = scenario.bend.clone().unwrap_or_default();
        let mesh = BallMesh {
            ball_refinement: Some(section.ball_refinement()),
            layer_mm: Some(section.layer_mm()),
            boundary: None,
        };
        LabModel::new(scenario, mesh)
    }
}

/// A layer's life by a lab's law, or else by the published one.
pub fn cycles(layer: LayerCycle, own: Option<RangeLaw>) -> Option<f64> {
    match own {
        Some(RangeLaw { c1, c2 }) => PowerLaw { c1, c2 }.n63(layer.strain_range),
        None => SYED.n63(layer.plastic_strain),
    }
}
