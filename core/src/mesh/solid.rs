//! A mesh of hexahedra alone, for the implicit solvers.

use std::collections::HashMap;

use crate::element::solid::Shape;
use crate::material::creep::CreepLaw;
use crate::material::thermoelastic::Medium;

#[derive(Clone, Debug, Default)]
pub struct SolidMesh {
    pub nodes: Vec<[f64; 3]>,
    pub elements: Vec<SolidElement>,
    pub materials: Vec<SolidMaterial>,
}

#[derive(Clone, Copy, Debug)]
pub struct SolidElement {
    pub nodes: [usize; 8],
    pub material: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SolidMaterial {
    /// It must be isotropic if the material creeps.
    pub medium: Medium,
    pub creep: Option<CreepLaw>,
}

/// How one component of a node's displacement is constrained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constraint {
    Free,
    /// Prescribed by the caller.
    Given,
    /// Equal to that of all others so marked.
    Coupled,
}

impl SolidMesh {
    pub fn corners(&self, element: &SolidElement) -> [[f64; 3]; 8] {
        element.nodes.map(|node| self.nodes[node])
    }

    pub fn centre(&self, element: &SolidElement) -> [f64; 3] {
        [0, 1, 2].map(|axis| {
            element
                .nodes
                .iter()
                .map(|&node| self.nodes[node][axis])
                .sum::<f64>()
                / 8.0
        })
    }

    /// The distinct shapes, and each element's index among them.
    pub fn shapes(&self) -> (Vec<Shape>, Vec<usize>) {
        let mut shapes = Vec::new();
        let mut known = HashMap::new();
        let index = |element| {
            let corners = self.corners(element);
            let key = corners.map(|corner| {
                [0, 1, 2].map(|axis| ((corner[axis] - corners[0][axis]) * 1e9).round() as i64)
            });
            *known.entry(key).or_insert_with(|| {
                shapes.push(Shape::new(&corners));
                shapes.len() - 1
            })
        };
        let indices = self.elements.iter().map(index).collect();
        (shapes, indices)
    }
}
