//! Quasi-static equilibrium of a solid mesh as its temperature changes and its solder creeps.
//!
//! A step is solved by Newton's method. A factor of the consistent tangent is kept for as long as
//! BFGS updates make it converge quickly, since factorising costs as much as many iterations.

mod materials;
mod system;
#[cfg(test)]
mod tests;

use materials::Materials;
use nalgebra::{DVector, SVector, Vector6};
use rayon::prelude::*;
use system::System;

use crate::element::solid::{Creeping, Nodal, Shape, Stiffness};
use crate::mesh::solid::{Constraint, SolidMesh};

pub const ZERO_CELSIUS: f64 = 273.15;
/// The forces out of balance, as a share of the largest that the solder's shear has carried.
const TOLERANCE: f64 = 5e-3;
const ITERATIONS_WITH_ONE_FACTOR: usize = 7;
const MOST_ITERATIONS: usize = 42;

/// What acts on the mesh at the end of a step.
pub struct Load<'a> {
    pub seconds: f64,
    /// In °C.
    pub ambient: f64,
    /// For each element, in kelvin.
    pub rises: &'a [f64],
}

#[derive(Clone)]
pub struct State {
    /// Three for each node.
    pub displacements: Vec<f64>,
    /// In the order of [`Structure::creeping`].
    pub solder: Vec<Creeping>,
}

pub struct Structure<'a> {
    pub mesh: &'a SolidMesh,
    shapes: Vec<Shape>,
    shape_of: Vec<usize>,
    /// The elements that creep.
    pub creeping: Vec<usize>,
    stress_free: f64,
    system: System,
    materials: Materials,
    /// Of the elastic elements, on each node.
    thermal_forces: Vec<f64>,
    force_scale: f64,
    /// The last that was accepted, and the last that was tried.
    pub state: State,
    pub trial: State,
}

fn nodal(values: &[f64], nodes: [usize; 8]) -> Nodal {
    Nodal::from_fn(|axis, corner| values[3 * nodes[corner] + axis])
}

fn add_nodal(values: &mut [f64], nodes: [usize; 8], added: &[f64]) {
    added
        .iter()
        .enumerate()
        .for_each(|(at, value)| values[3 * nodes[at / 3] + at % 3] += value);
}

impl<'a> Structure<'a> {
    /// At rest at `stress_free` °C.
    pub fn new(mesh: &'a SolidMesh, constraints: &[[Constraint; 3]], stress_free: f64) -> Self {
        let (system, (shapes, shape_of)) =
            rayon::join(|| System::new(mesh, constraints), || mesh.shapes());
        let fresh = |at: usize| {
            Some((
                at,
                Creeping::fresh(mesh.materials[mesh.elements[at].material].creep.as_ref()?),
            ))
        };
        let (creeping, solder) = (0..mesh.elements.len()).filter_map(fresh).unzip();
        let state = State {
            displacements: vec![0.0; 3 * mesh.nodes.len()],
            solder,
        };
        let (materials, thermal_forces, trial) = (Materials::default(), Vec::new(), state.clone());
        Self {
            mesh,
            shapes,
            shape_of,
            creeping,
            stress_free,
            system,
            materials,
            thermal_forces,
            force_scale: 0.0,
            state,
            trial,
        }
    }

    pub fn unknowns(&self) -> usize {
        self.system.size()
    }

    pub fn shape(&self, element: usize) -> &Shape {
        &self.shapes[self.shape_of[element]]
    }

    /// Seeks equilibrium from the accepted state, and tells whether [`Self::trial`] has it. The
    /// trial's displacements must hold the given ones, and a guess at the others.
    pub fn attempt(&mut self, load: &Load) -> bool {
        self.heat(load);
        let (mut residual, mut scale) = self.residual(load);
        let (mut updates, rounding) = (
            Vec::new(),
            1e-9 * self.system.gather(&self.thermal_forces).norm(),
        );
        for iteration in 0..MOST_ITERATIONS {
            if residual.norm() <= TOLERANCE * scale.max(self.force_scale) + rounding {
                self.force_scale = scale.max(self.force_scale);
                return true;
            }
            if !self.system.has_factor()
                || (iteration + 1) % ITERATIONS_WITH_ONE_FACTOR == 0
                || self.creeping.is_empty()
            {
                self.factorise();
                updates.clear();
            }
            if !self.system.has_factor() || !residual.norm().is_finite() {
                break;
            }
            let (direction, before) = (self.direction(&residual, &updates), residual);
            let (mut length, slope) = (1.0, direction.dot(&before));
            self.system
                .displace(&mut self.trial.displacements, &direction, length);
            (residual, scale) = self.residual(load);
            // The energy is convex. If its least value along the line has been passed by far, step
            // back toward it.
            for _ in 0..4 {
                let overshoot = direction.dot(&residual) / -slope;
                if overshoot < 0.6 {
                    break;
                }
                let shorter = length * (1.0 / (1.0 + overshoot)).max(0.2);
                self.system
                    .displace(&mut self.trial.displacements, &direction, shorter - length);
                (length, (residual, scale)) = (shorter, self.residual(load));
            }
            let change = &residual - before;
            if direction.dot(&change) > 0.0 {
                updates.push((direction * length, change));
            }
        }
        self.trial.solder.clone_from(&self.state.solder);
        self.factorise();
        false
    }

    pub fn accept(&mut self) {
        self.state
            .displacements
            .clone_from(&self.trial.displacements);
        self.state.solder.clone_from(&self.trial.solder);
    }

    /// Means over an element, at the temperatures of the last attempt.
    pub fn strain_and_stress(&self, state: &State, element: usize) -> [Vector6<f64>; 2] {
        let (shape, material) = (self.shape(element), self.materials.of(element));
        let strain = shape.mean_strain(&nodal(
            &state.displacements,
            self.mesh.elements[element].nodes,
        )) - material.free_strain;
        [
            strain,
            self.creeping.binary_search(&element).map_or_else(
                |_| material.stiffness * strain,
                |at| state.solder[at].mean_stress(shape),
            ),
        ]
    }

    fn heat(&mut self, load: &Load) {
        self.materials.update(
            self.mesh,
            (&self.shapes, &self.shape_of),
            [load.ambient, self.stress_free],
            load.rises,
        );
        let mut forces = vec![0.0; self.state.displacements.len()];
        for (at, element) in self
            .mesh
            .elements
            .iter()
            .enumerate()
            .filter(|(at, _)| self.materials.stiffnesses[*at].is_some())
        {
            add_nodal(
                &mut forces,
                element.nodes,
                self.shape(at)
                    .forces(&-self.materials.thermal_stress(at))
                    .as_slice(),
            );
        }
        self.thermal_forces = forces;
    }

    /// The forces out of balance on the unknowns, and the size of those that the solder's shear
    /// puts on its corners.
    fn residual(&mut self, load: &Load) -> (DVector<f64>, f64) {
        let Self {
            mesh,
            shapes,
            shape_of,
            materials,
            state,
            trial: State {
                displacements,
                solder,
            },
            ..
        } = self;
        let creep = |((trial, before), &at): ((&mut Creeping, &Creeping), &usize)| {
            let (element, shape) = (&mesh.elements[at], &shapes[shape_of[at]]);
            let law = mesh.materials[element.material]
                .creep
                .as_ref()
                .expect("only such elements are listed");
            let moment = [ZERO_CELSIUS + load.ambient + load.rises[at], load.seconds];
            let forces = trial.step(
                before,
                shape,
                &nodal(displacements, element.nodes),
                (law, &materials.of(at)),
                moment,
            );
            (
                forces,
                shape.forces(&trial.mean_deviator(shape)).norm_squared(),
            )
        };
        let elastic = || {
            let mut forces = self.thermal_forces.clone();
            for (element, stiffness) in mesh.elements.iter().zip(&materials.stiffnesses) {
                let Some(stiffness) = stiffness else { continue };
                let moved = SVector::<f64, 24>::from_column_slice(
                    nodal(displacements, element.nodes).as_slice(),
                );
                add_nodal(&mut forces, element.nodes, (**stiffness * moved).as_slice());
            }
            forces
        };
        let in_solder = || {
            solder
                .par_iter_mut()
                .zip(&state.solder)
                .zip(&self.creeping)
                .map(creep)
                .collect::<Vec<_>>()
        };
        let (mut forces, in_solder) = rayon::join(elastic, in_solder);
        for ((own, _), &at) in in_solder.iter().zip(&self.creeping) {
            add_nodal(&mut forces, mesh.elements[at].nodes, own.as_slice());
        }
        (
            self.system.gather(&forces),
            in_solder
                .iter()
                .map(|(_, squared)| squared)
                .sum::<f64>()
                .sqrt(),
        )
    }

    fn factorise(&mut self) {
        let tangent = |(solder, &at): (&Creeping, &usize)| {
            solder.tangent(self.shape(at), &self.materials.of(at))
        };
        let tangents: Vec<Stiffness> = self
            .trial
            .solder
            .par_iter()
            .zip(&self.creeping)
            .map(tangent)
            .collect();
        let elastic = self
            .mesh
            .elements
            .iter()
            .zip(&self.materials.stiffnesses)
            .filter_map(|(element, own)| Some((element.nodes, own.as_deref()?)));
        self.system.factorise(
            elastic.chain(
                self.creeping
                    .iter()
                    .map(|&at| self.mesh.elements[at].nodes)
                    .zip(&tangents),
            ),
        );
    }

    /// By the two loops of limited-memory BFGS. Each update is a move and the change of residual
    /// that it caused.
    fn direction(
        &self,
        residual: &DVector<f64>,
        updates: &[(DVector<f64>, DVector<f64>)],
    ) -> DVector<f64> {
        let (mut direction, mut shares) = (-residual, Vec::new());
        for (moved, change) in updates.iter().rev() {
            shares.push(moved.dot(&direction) / moved.dot(change));
            direction.axpy(-shares[shares.len() - 1], change, 1.0);
        }
        self.system.solve(&mut direction);
        for ((moved, change), share) in updates.iter().zip(shares.into_iter().rev()) {
            direction.axpy(
                share - change.dot(&direction) / moved.dot(change),
                moved,
                1.0,
            );
        }
        direction
    }
}
