//! Each element's material at its temperature. Like elements share one stiffness matrix.

use std::collections::HashMap;
use std::sync::Arc;

use nalgebra::{Matrix6, Vector6};
use rayon::prelude::*;

use crate::element::solid::{Shape, Stiffness};
use crate::material::thermoelastic::Thermoelastic;
use crate::mesh::solid::{SolidElement, SolidMesh};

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
    /// The stiffness of each element that does not creep.
    pub stiffnesses: Vec<Option<Arc<Stiffness>>>,
    /// The element stiffnesses of the last update, each with the material stiffness that it came
    /// from.
    known: HashMap<Key, (Matrix6<f64>, Arc<Stiffness>)>,
}

impl Materials {
    /// Evaluates each element's material at the ambient temperature plus that element's rise.
    pub fn update(
        &mut self,
        mesh: &SolidMesh,
        (shapes, shape_of): (&[Shape], &[usize]),
        [ambient, stress_free]: [f64; 2],
        rises: &[f64],
    ) {
        let mut states = Vec::new();
        let mut indices = HashMap::new();
        let mut state = |material: usize, rise: f64| {
            *indices
                .entry((material, rise.to_bits()))
                .or_insert_with(|| {
                    let medium = &mesh.materials[material].medium;
                    states.push(medium.at(ambient + rise, stress_free));
                    states.len() - 1
                })
        };
        let both = |(element, rise): (&SolidElement, &f64)| {
            [STIFFNESS_STEP, EXPANSION_STEP]
                .map(|step| state(element.material, (rise / step).round() * step))
        };
        self.chosen = mesh.elements.iter().zip(rises).map(both).collect();
        self.states = states;

        let key = |at: usize| {
            let temperature_step = (rises[at] / STIFFNESS_STEP).round() as i32;
            (shape_of[at], mesh.elements[at].material, temperature_step)
        };
        let is_elastic = |at: &usize| mesh.materials[mesh.elements[*at].material].creep.is_none();
        let needed: HashMap<Key, usize> = (0..rises.len())
            .filter(is_elastic)
            .map(|at| (key(at), self.chosen[at][0]))
            .collect();
        let entry = |(key, state): (Key, usize)| {
            let (shape, ..) = key;
            let material = self.states[state].stiffness;
            let stiffness = match self.known.get(&key) {
                Some((before, stiffness)) if *before == material => stiffness.clone(),
                _ => Arc::new(shapes[shape].elastic_stiffness(&material)),
            };
            (key, (material, stiffness))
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
