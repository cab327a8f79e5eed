//! Follows how far the board swings and how much it is strained, to map that strain and to tell when
//! the board leaves what the model can describe.

use solderlife_core::solver::explicit::Simulation;

use crate::assembly::{Assembly, StrainMap};
use crate::loads::board_limits::{FaceStrain, strike};
use crate::scenario::Scenario;

pub struct Extremes<'a> {
    assembly: &'a Assembly,
    /// Toward the table, at each point of the surface's grid.
    deflections_mm: Vec<f64>,
}

impl<'a> Extremes<'a> {
    pub fn new(assembly: &'a Assembly) -> Self {
        Self {
            assembly,
            deflections_mm: assembly.surface.deflections(|_| [0.0; 3]),
        }
    }

    pub fn sample(&mut self, deflections_mm: &[f64], simulation: &mut dyn Simulation) {
        for (greatest, &now) in self.deflections_mm.iter_mut().zip(deflections_mm) {
            *greatest = greatest.max(now);
        }
        simulation.note_face_extremes();
    }

    /// The map, and the warnings.
    pub fn finish(
        &self,
        scenario: &Scenario,
        simulation: &dyn Simulation,
    ) -> (StrainMap, Vec<String>) {
        let shells = simulation.face_extremes();
        let breakage = FaceStrain::greatest(&self.assembly.model, &shells).breakage();
        let strike = strike(scenario, &self.assembly.surface.grid, &self.deflections_mm);
        (
            StrainMap::new(scenario, self.assembly, &shells),
            breakage.into_iter().chain(strike).collect(),
        )
    }
}
