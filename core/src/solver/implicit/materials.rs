//! Each element's material at its temperature. Like elements share one stiffness matrix.

use std::collections::HashMap;
use std::sync::Arc;

use nalgebra::{Matrix6, Vector6};
use rayon::prelude::*;

use crate::element::solid::{Shape, Stiffness};
use crate::material::thermoelastic::Thermoelastic;
use crate::mesh::solid::SolidMesh;

/// Rises above the ambient temperature are rounded to these steps in kelvin: for expansion, and for
/// stiffness.
const EXPANSION_STEP: f64 = 0.05;
const STIFFNESS_STEP: f64 = 10.0;

/// A shape, a material, and a step of temperature.
type Key = (usize, usize, i32);

#[derive(Default)]
pub struct Materials {
    states: Vec<Thermoelastic>,
    /// For each element: its states for stiffness and for expansion.
    chosen: Vec<[usize; 2]>,
    /// For each element that does not creep.
    pub stiffnesses: Vec<Option<Arc<Stiffness>>>,
    known: HashMap<Key, (Matrix6<f64>, Arc<Stiffness>)>,
}

impl Materials {
    /// `rises` has one for each element.
    pub fn update(
        &mut self,
        mesh: &SolidMesh,
        shapes: (&[Shape], &[usize]),
        [ambient, stress_free]: [f64; 2],
        rises: &[f64],
    ) {
        let (mut states, mut indices) = (Vec::new(), HashMap::new());
        let mut state = |material: usize, rise: f64| {
            *indices
                .entry((material, rise.to_bits()))
                .or_insert_with(|| {
                    states.push(
                        mesh.materials[material]
                            .medium
                            .at(ambient + rise, stress_free),
                    );
                    states.len() - 1
                })
        };
        let both = |(element, rise): (&crate::mesh::solid::SolidElement, &f64)| {
            [STIFFNESS_STEP, EXPANSION_STEP]
                .map(|step| state(element.material, (rise / step).round() * step))
        };
        self.chosen = mesh.elements.iter().zip(rises).map(both).collect();
        self.states = states;

        let key = |at: usize| {
            (
                shapes.1[at],
                mesh.elements[at].material,
                (rises[at] / STIFFNESS_STEP).round() as i32,
            )
        };
        let is_elastic = |at: &usize| mesh.materials[mesh.elements[*at].material].creep.is_none();
        let needed: HashMap<Key, usize> = (0..rises.len())
            .filter(is_elastic)
            .map(|at| (key(at), self.chosen[at][0]))
            .collect();
        let entry = |(key, state): (Key, usize)| {
            let material = self.states[state].stiffness;
            let unchanged = self
                .known
                .get(&key)
                .filter(|known| known.0 == material)
                .cloned();
            (
                key,
                unchanged.unwrap_or_else(|| {
                    (
                        material,
                        shapes.0[key.0].elastic_stiffness(&material).into(),
                    )
                }),
            )
        };
        self.known = needed.into_par_iter().map(entry).collect();
        self.stiffnesses = (0..rises.len())
            .map(|at| is_elastic(&at).then(|| self.known[&key(at)].1.clone()))
            .collect();
    }

    pub fn of(&self, element: usize) -> Thermoelastic {
        let [stiffness, expansion] = self.chosen[element];
        Thermoelastic {
            stiffness: self.states[stiffness].stiffness,
            free_strain: self.states[expansion].free_strain,
        }
    }

    /// The stress that holding an element at its size would take away.
    pub fn thermal_stress(&self, element: usize) -> Vector6<f64> {
        let [stiffness, expansion] = self.chosen[element];
        self.states[stiffness].stiffness * self.states[expansion].free_strain
    }
}
