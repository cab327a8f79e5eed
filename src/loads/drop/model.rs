//! The settings of a drop's model to which a calibration is tied.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::life::solders;
use crate::scenario::{Joints, Material, MeshSettings, Scenario};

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
            departures.push(format!(
                "the mesh ({})",
                changes(&json(&other.mesh), &json(&self.mesh))
            ));
        }
        for (name, solder) in &other.solders {
            if self
                .solders
                .values()
                .all(|known| known.solid() != solder.solid())
            {
                let detail = match self.solders.get(name) {
                    Some(known) => format!("{name}: {}", changes(&json(solder), &json(known))),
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

fn json(value: &impl Serialize) -> Value {
    serde_json::to_value(value).unwrap_or_default()
}

/// The settings in which two objects differ.
fn changes(new: &Value, old: &Value) -> String {
    let keys = [new, old]
        .into_iter()
        .filter_map(Value::as_object)
        .flat_map(|object| object.keys());
    let changed: BTreeSet<_> = keys
        .filter(|key| *key != "source" && new[key] != old[key])
        .collect();
    let shown = |value: &Value| {
        if value.is_null() {
            "unset".to_owned()
        } else {
            value.to_string()
        }
    };
    let changed = changed
        .into_iter()
        .map(|key| format!("{key} {} against {}", shown(&new[key]), shown(&old[key])));
    changed.collect::<Vec<_>>().join(", ")
}
