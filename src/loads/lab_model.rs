//! The settings of a vibration or thermal model to which a lab's calibration is tied.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::life::solders;
use crate::scenario::thermal::Boundary;
use crate::scenario::{Material, Scenario};
use crate::wording::changes;

/// The choices that change a ball's computed load.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LabModel {
    pub mesh: BallMesh,
    pub solders: BTreeMap<String, Material>,
}

/// A setting is `None` where the load has none such, or its law records it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BallMesh {
    pub ball_refinement: Option<usize>,
    pub layer_mm: Option<f64>,
    pub boundary: Option<Boundary>,
}

impl LabModel {
    pub fn new(scenario: &Scenario, mesh: BallMesh) -> Self {
        let with_constants = |name: String| (name.clone(), scenario.materials[&name].clone());
        Self {
            mesh,
            solders: solders(scenario).into_iter().map(with_constants).collect(),
        }
    }

    /// Each way in which `other` departs from this model, as "the mesh (…)". A solder is compared
    /// with the one of its own name.
    pub fn departures_of(&self, other: &Self) -> Vec<String> {
        let mut departures = Vec::new();
        if other.mesh != self.mesh {
            departures.push(format!("the mesh ({})", changes(&other.mesh, &self.mesh)));
        }
        for (name, solder) in &other.solders {
            let changed = self.solders.get(name).map(|known| changes(solder, known));
            if let Some(changed) = changed.filter(|changed| !changed.is_empty()) {
                departures.push(format!("the solder ({name}: {changed})"));
            }
        }
        departures
    }
}
