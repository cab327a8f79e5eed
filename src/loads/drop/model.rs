//! The settings of a drop's model to which a calibration is tied.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::life::solders;
use crate::scenario::{Joints, Material, MeshSettings, Scenario};
use crate::wording::{changes, json};

/// The choices that change a ball's computed load, and so tie C1 and C2 to them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub joints: Joints,
    pub mesh: MeshSettings,
    pub solders: BTreeMap<String, Material>,
}

impl Model {
    pub fn of(scenario: &Scenario) -> Self {
        let solders = solders(scenario)
            .into_iter()
            .map(|name| (name.clone(), scenario.materials[&name].clone()))
            .collect();
        Self {
            joints: scenario.drop.joints,
            mesh: scenario.mesh.clone(),
            solders,
        }
    }

    /// Each way in which `other` departs from this model, as "the mesh (…)".
    pub fn departures_of(&self, other: &Self) -> Vec<String> {
        let mut departures = Vec::new();
        if other.joints != self.joints {
            departures.push(format!(
                "the joints ({} against {})",
                json(&other.joints),
                json(&self.joints)
            ));
        }
        if other.mesh != self.mesh {
            departures.push(format!("the mesh ({})", changes(&other.mesh, &self.mesh)));
        }
        for (name, solder) in &other.solders {
            if self
                .solders
                .values()
                .all(|known| known.solid() != solder.solid())
            {
                let detail = match self.solders.get(name) {
                    Some(known) => format!("{name}: {}", changes(solder, known)),
                    None => format!(
                        "{name} against {}",
                        self.solders.keys().cloned().collect::<Vec<_>>().join(", ")
                    ),
                };
                departures.push(format!("the solder ({detail})"));
            }
        }
        departures
    }
}
