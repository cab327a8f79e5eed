//! What a deck holds, in no solver's dialect. Numbers count from zero.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Add, Mul, Range, Sub};

use nalgebra::Matrix6;
use solderlife_core::element::hexahedron::Hexahedron;
use solderlife_core::material::Solid;

/// Smaller coefficients are rounding errors.
const NEGLIGIBLE: f64 = 1e-12;

/// A node, and the axis of its displacement.
pub type Freedom = (usize, usize);

/// A linear combination of displacements.
#[derive(Clone, Default)]
pub struct Sum(pub Vec<(Freedom, f64)>);

impl Sum {
    pub fn of(node: usize, axis: usize) -> Self {
        Self(vec![((node, axis), 1.0)])
    }

    pub fn weighted(weights: &[(usize, f64)], term: impl Fn(usize) -> Self) -> Self {
        weights
            .iter()
            .fold(Self::default(), |sum, &(index, weight)| {
                sum + term(index) * weight
            })
    }
}

impl Add for Sum {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }
}

impl Sub for Sum {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Sum {
    type Output = Self;

    fn mul(mut self, factor: f64) -> Self {
        self.0
            .iter_mut()
            .for_each(|(_, coefficient)| *coefficient *= factor);
        self
    }
}

/// Two nodes above one another, which stand for a straight fibre through a plate or a body.
#[derive(Clone, Copy)]
pub struct Fibre {
    pub nodes: [usize; 2],
    pub heights: [f64; 2],
}

impl Fibre {
    /// The change of its unit direction.
    pub fn tilt(&self, axis: usize) -> Sum {
        (Sum::of(self.nodes[1], axis) - Sum::of(self.nodes[0], axis))
            * (self.heights[1] - self.heights[0]).recip()
    }

    /// The displacement of its point at `height`, which may lie beyond its nodes.
    pub fn at(&self, height: f64, axis: usize) -> Sum {
        Sum::of(self.nodes[0], axis) + self.tilt(axis) * (height - self.heights[0])
    }
}

#[derive(Clone)]
pub enum Material {
    Solid(Solid),
    /// The stiffness is ordered xx, yy, zz, xy, xz, yz, for engineering shear.
    Anisotropic {
        stiffness: Box<Matrix6<f64>>,
        density: f64,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Formulation {
    /// Accurate in bending, even in a single layer.
    Bending,
    /// One integration point and hourglass control, as in this program's balls.
    OnePoint,
}

pub struct Part {
    pub name: String,
    pub formulation: Formulation,
    pub material: Material,
    pub bricks: Range<usize>,
}

/// An element that is not a brick.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Discrete {
    Mass,
    /// From a node to the ground, along this axis.
    GroundSpring(usize),
    /// Along the line between two nodes.
    Spring,
    Dashpot,
}

#[derive(Default)]
pub struct Mesh {
    pub nodes: Vec<[f64; 3]>,
    pub bricks: Vec<[usize; 8]>,
    pub parts: Vec<Part>,
    /// Nodes that are held to the table.
    pub fixed: BTreeSet<usize>,
    /// Each dependent displacement, in terms of free ones alone.
    pub equations: BTreeMap<Freedom, Sum>,
    /// Each element's nodes, by its kind and the bits of its coefficient.
    discrete: BTreeMap<(Discrete, u64), Vec<Vec<usize>>>,
    /// The bricks of each ball.
    pub balls: Vec<(String, Range<usize>)>,
    /// For each ball, the node whose springs carry the force on its board pad.
    pub pads: Vec<usize>,
    pub probes: Vec<(String, usize)>,
}

impl Mesh {
    pub fn node(&mut self, [x, y]: [f64; 2], z: f64) -> usize {
        self.nodes.push([x, y, z]);
        self.nodes.len() - 1
    }

    pub fn fibre(&mut self, position: [f64; 2], heights: [f64; 2]) -> Fibre {
        Fibre {
            nodes: heights.map(|z| self.node(position, z)),
            heights,
        }
    }

    /// The corners run around one face and then around the opposite one, in either sense.
    pub fn brick(&mut self, mut corners: [usize; 8]) {
        if Hexahedron::new(&corners.map(|node| self.nodes[node])).volume < 0.0 {
            corners.rotate_left(4);
        }
        self.bricks.push(corners);
    }

    /// Makes a part of the bricks that were added since the last.
    pub fn end_part(&mut self, name: String, formulation: Formulation, material: Material) {
        let bricks = self.parts.last().map_or(0, |part| part.bricks.end)..self.bricks.len();
        if !bricks.is_empty() {
            self.parts.push(Part {
                name,
                formulation,
                material,
                bricks,
            });
        }
    }

    /// Makes a displacement follow others, all of which are already held, tied or free for good.
    pub fn tie(&mut self, dependent: Freedom, sum: Sum) {
        let mut free = BTreeMap::new();
        for (freedom, factor) in sum
            .0
            .into_iter()
            .filter(|((node, _), _)| !self.fixed.contains(node))
        {
            let itself = [(freedom, 1.0)];
            for &(other, coefficient) in self
                .equations
                .get(&freedom)
                .map_or(&itself[..], |sum| &sum.0)
            {
                *free.entry(other).or_insert(0.0) += factor * coefficient;
            }
        }
        free.retain(|_, coefficient: &mut f64| coefficient.abs() > NEGLIGIBLE);
        self.equations
            .insert(dependent, Sum(free.into_iter().collect()));
    }

    pub fn tied_node(
        &mut self,
        position: [f64; 2],
        z: f64,
        displacement: impl Fn(usize) -> Sum,
    ) -> usize {
        let node = self.node(position, z);
        (0..3).for_each(|axis| self.tie((node, axis), displacement(axis)));
        node
    }

    /// A node whose displacement is a gap, with springs that resist it.
    pub fn gap(
        &mut self,
        position: [f64; 2],
        z: f64,
        stiffness: [f64; 3],
        gap: impl Fn(usize) -> Sum,
    ) -> usize {
        let node = self.tied_node(position, z, gap);
        (0..3).for_each(|axis| self.add(Discrete::GroundSpring(axis), stiffness[axis], &[node]));
        node
    }

    pub fn add(&mut self, kind: Discrete, coefficient: f64, nodes: &[usize]) {
        // Rounded, so that elements which differ by rounding errors share a group.
        let rounded = f64::from(coefficient as f32);
        if rounded > 0.0 {
            self.discrete
                .entry((kind, rounded.to_bits()))
                .or_default()
                .push(nodes.to_vec());
        }
    }

    /// Like elements: their kind, their coefficient, and the nodes of each.
    pub fn groups(&self) -> impl Iterator<Item = (Discrete, f64, &[Vec<usize>])> {
        self.discrete
            .iter()
            .map(|(&(kind, bits), elements)| (kind, f64::from_bits(bits), &elements[..]))
    }

    /// Displacements that follow held ones alone.
    pub fn still(&self) -> impl Iterator<Item = Freedom> {
        self.equations
            .iter()
            .filter(|(_, sum)| sum.0.is_empty())
            .map(|(&freedom, _)| freedom)
    }

    /// The terms of each sum that must be zero, the dependent one first.
    pub fn constraints(&self) -> impl Iterator<Item = Vec<(Freedom, f64)>> {
        let moving = self.equations.iter().filter(|(_, sum)| !sum.0.is_empty());
        moving.map(|(&(node, axis), sum)| (Sum::of(node, axis) - sum.clone()).0)
    }
}
