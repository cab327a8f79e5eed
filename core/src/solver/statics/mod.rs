//! The states of rest of a [`Model`] that a [`Press`] bends, with large deflection and yielding
//! joints.
//!
//! The ram goes from one *level*, a travel or a force, to the next. At each, the unknowns are those
//! that balance the forces (`structure`, from `elements` and `joint`), with the plastic strain of
//! one radial return from the level before. They are found by a `descent` from a guess, which
//! follows the path of the first loading. The elastic stiffness at that guess (`tangent`) guides it.

mod descent;
mod elements;
mod joint;
mod press;
mod structure;
mod tangent;

use descent::{Balance, Descent, Step, add_scaled, dot};
use joint::JointState;
pub use joint::{JointReading, LayerReading};
pub use press::{Contact, Drive, Place, Press};
use structure::Structure;

use super::cholesky::Cholesky;
use super::memory::OutOfMemory;
use super::template::Templates;
use crate::mesh::Model;

/// The descent ends when it promises less than these shares of a joint's yield energy, and of the
/// work that the ram has done.
const OF_YIELD_ENERGY: f64 = 1e-3;
const OF_WORK: f64 = 1e-7;
/// The stiffness is factorised afresh after so many steps of the descent, at most so many times.
const STEPS_PER_FACTOR: usize = 60;
const MOST_FACTORS: usize = 4;
/// The way to a level is halved at most so many times.
const MOST_HALVINGS: usize = 4;
/// The share of the first level at which the linear response stands in as a point of the path.
const SLIGHT: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoRest {
    /// A part of the model can move without any force.
    Loose,
    /// None was found beyond this travel.
    Beyond {
        travel: f64,
    },
    OutOfMemory,
    Stopped,
}

impl From<OutOfMemory> for NoRest {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

/// A state of rest. Travel and force are positive in the ram's direction.
pub struct Rest {
    pub travel: f64,
    pub force: f64,
    /// For each joint of the model.
    pub joints: Vec<JointReading>,
}

pub struct Statics<'a> {
    structure: Structure<'a>,
    drive: Drive,
    factor: Cholesky,
    /// The outer unknowns of the linear model at a level of one, and twice the work up to it.
    linear: (Vec<f64>, f64),
    /// Levels of the first loading, in rising order, each with its outer unknowns.
    path: Vec<(f64, Vec<f64>)>,
    level: f64,
    unknowns: Vec<f64>,
    states: Vec<JointState>,
    /// How many steps the descents have taken.
    pub iterations: usize,
}

/// The balance of forces at one level.
struct AtLevel<'a> {
    statics: &'a Statics<'a>,
    level: f64,
}

impl Balance for AtLevel<'_> {
    fn forces(&self, unknowns: &[f64]) -> Vec<f64> {
        let Statics {
            structure, states, ..
        } = self.statics;
        let mut forces = structure.forces(unknowns, states);
        match self.statics.drive {
            Drive::Travel => forces[structure.ram] = 0.0,
            Drive::Force => forces[structure.ram] -= self.level,
        }
        forces
    }

    fn solve(&self, forces: &mut [f64]) {
        self.statics.structure.solve(&self.statics.factor, forces);
    }
}

impl<'a> Statics<'a> {
    /// Flat and unloaded.
    pub fn new(model: &'a Model, templates: &'a Templates, press: &Press) -> Result<Self, NoRest> {
        let structure = Structure::new(model, templates, press)?;
        let unknowns = vec![0.0; structure.unknown_count()];
        let mut statics = Self {
            drive: press.drive,
            factor: structure.factor(&unknowns)?.ok_or(NoRest::Loose)?,
            linear: Default::default(),
            path: Vec::new(),
            level: 0.0,
            unknowns,
            states: vec![JointState::default(); model.joints.len()],
            iterations: 0,
            structure,
        };
        statics.linear = statics.linear_response();
        Ok(statics)
    }

    /// Makes the model flat and its joints as new. The path that it has learnt is kept.
    pub fn renew(&mut self) {
        self.level = 0.0;
        self.unknowns.fill(0.0);
        self.states.fill(JointState::default());
    }

    /// Takes the ram to a level, by as few states of rest as can be found.
    pub fn go_to(&mut self, level: f64, is_stopped: &dyn Fn() -> bool) -> Result<Rest, NoRest> {
        self.go_by_halves(level, MOST_HALVINGS, is_stopped)
    }

    /// The displacement of a plate node.
    pub fn displacement(&self, node: usize) -> [f64; 3] {
        let Structure {
            model, supports, ..
        } = &self.structure;
        supports.unknowns.displacement(model, node, &self.unknowns)
    }

    /// Each shell's membrane strains and curvatures.
    pub fn shell_strains(&self) -> Vec<[f64; 6]> {
        let elements = &self.structure.elements;
        let measures = elements.measured(&self.unknowns);
        let (shells, _) = measures[elements.ranges().shells].as_chunks();
        let strains = |(shell, measures)| elements.shell_strains(shell, measures);
        shells.iter().enumerate().map(strains).collect()
    }

    pub fn unknown_count(&self) -> usize {
        self.unknowns.len()
    }

    /// What the solver takes at the most: two factors, the elements' blocks and the descent.
    pub fn bytes(&self) -> usize {
        const NUMBERS_PER_MEASURE: usize = 70;
        const VECTORS: usize = 24;
        let Structure {
            tangent, elements, ..
        } = &self.structure;
        let numbers = 2 * tangent.factor_entries()
            + NUMBERS_PER_MEASURE * elements.measures.rows()
            + VECTORS * self.unknowns.len();
        numbers * size_of::<f64>()
    }

    fn linear_response(&self) -> (Vec<f64>, f64) {
        /// So small a travel leaves only the linear part of the forces.
        const SMALL: f64 = 1e-9;
        let (structure, ram) = (&self.structure, self.structure.ram);
        let mut response = vec![0.0; self.unknowns.len()];
        let work = match self.drive {
            Drive::Force => {
                response[ram] = 1.0;
                structure.solve(&self.factor, &mut response);
                response[ram]
            }
            Drive::Travel => {
                response[ram] = SMALL;
                let mut motion = structure.forces(&response, &self.states);
                structure.solve(&self.factor, &mut motion);
                add_scaled(&mut response, -1.0, &motion);
                let force = structure.forces(&response, &self.states)[ram];
                response.iter_mut().for_each(|value| *value /= SMALL);
                force / SMALL
            }
        };
        response.truncate(ram + 1);
        (response, work)
    }

    fn go_by_halves(
        &mut self,
        level: f64,
        halvings: usize,
        is_stopped: &dyn Fn() -> bool,
    ) -> Result<Rest, NoRest> {
        match self.find_rest(level, is_stopped)? {
            Some(unknowns) => Ok(self.settle(level, unknowns)),
            None if halvings > 0 => {
                self.go_by_halves(self.level.midpoint(level), halvings - 1, is_stopped)?;
                self.go_by_halves(level, halvings - 1, is_stopped)
            }
            None => Err(NoRest::Beyond {
                travel: self.unknowns[self.structure.ram],
            }),
        }
    }

    fn find_rest(
        &mut self,
        level: f64,
        is_stopped: &dyn Fn() -> bool,
    ) -> Result<Option<Vec<f64>>, NoRest> {
        let is_first = self.path.is_empty();
        let mut unknowns = self.guess(level);
        let highest = self.path.last().map_or(level, |last| last.0.max(level));
        let tolerance = f64::min(
            OF_YIELD_ENERGY * self.structure.yield_energy(),
            OF_WORK * self.linear.1 * highest * highest,
        );
        for round in 0..MOST_FACTORS {
            // The first guess is the linear one, whose false stretching would stiffen the plate.
            if !(is_first && round == 0)
                && let Some(factor) = self.structure.factor(&unknowns)?
            {
                self.factor = factor;
            }
            let balance = AtLevel {
                statics: self,
                level,
            };
            let mut descent = Descent::new(&balance, unknowns);
            let (mut last, mut steps) = (Step::Taken, 0);
            while last == Step::Taken && steps < STEPS_PER_FACTOR {
                if is_stopped() {
                    return Err(NoRest::Stopped);
                }
                (last, steps) = (descent.step(&balance, tolerance), steps + 1);
            }
            unknowns = descent.unknowns;
            self.iterations += steps;
            match last {
                Step::Last => return Ok(Some(unknowns)),
                Step::Stuck => break,
                Step::Taken => {}
            }
        }
        // The next attempt must not start from the stiffness of a state that went astray.
        if let Some(factor) = self.structure.factor(&self.unknowns)? {
            self.factor = factor;
        }
        Ok(None)
    }

    /// The present unknowns, with the outer ones moved as along the path.
    fn guess(&self, level: f64) -> Vec<f64> {
        let mut unknowns = self.unknowns.clone();
        if self.path.is_empty() {
            add_scaled(&mut unknowns, level, &self.linear.0);
        } else {
            self.add_path(&mut unknowns, level, level, 1.0);
            self.add_path(&mut unknowns, self.level, self.level, -1.0);
        }
        if self.drive == Drive::Travel {
            unknowns[self.structure.ram] = level;
        }
        unknowns
    }

    /// Adds a multiple of the parabola through the three points of the path that are `near` a level.
    fn add_path(&self, unknowns: &mut [f64], near: f64, level: f64, factor: f64) {
        let after = self.path.partition_point(|(known, _)| *known < near);
        let first = after.saturating_sub(1).min(self.path.len() - 3);
        let points = &self.path[first..first + 3];
        for (own, outer) in points {
            let others = points.iter().filter(|(other, _)| other != own);
            let weight: f64 = others
                .map(|(other, _)| (level - other) / (own - other))
                .product();
            add_scaled(unknowns, factor * weight, outer);
        }
    }

    /// By the work of the forces along the path. The stiff contacts make the force at the ram alone
    /// far too sensitive to what is left out of balance, and along the path they do no work.
    fn force_on_ram(&self, level: f64, unknowns: &[f64]) -> f64 {
        let step = self.path[1].0;
        let mut slope = vec![0.0; self.structure.ram + 1];
        self.add_path(&mut slope, level, level + step, 0.5 / step);
        self.add_path(&mut slope, level, level - step, -0.5 / step);
        dot(&slope, &self.structure.forces(unknowns, &self.states))
    }

    fn settle(&mut self, level: f64, unknowns: Vec<f64>) -> Rest {
        let ram = self.structure.ram;
        if self.path.is_empty() {
            let linear =
                |level: f64| (level, self.linear.0.iter().map(|one| level * one).collect());
            self.path = vec![linear(0.0), linear(SLIGHT * level)];
        }
        if self
            .path
            .last()
            .is_some_and(|(highest, _)| level > *highest)
        {
            self.path.push((level, unknowns[..=ram].to_vec()));
        }
        let force = match self.drive {
            Drive::Force => level,
            Drive::Travel => self.force_on_ram(level, &unknowns),
        };
        let joints = self.structure.settle(&unknowns, &mut self.states);
        (self.level, self.unknowns) = (level, unknowns);
        Rest {
            travel: self.unknowns[ram],
            force,
            joints,
        }
    }
}
