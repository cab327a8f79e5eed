//! Steady conduction of heat through a solid mesh.

use nalgebra::{DMatrix, Vector3};

use super::sparse::Sparse;
use crate::mesh::solid::SolidMesh;

/// A face that loses heat to the ambient air.
pub struct Film {
    pub nodes: [usize; 4],
    /// In W/(mm² K).
    pub coefficient: f64,
}

/// Each node's rise above the ambient temperature, given the watts made in each element. `None` if
/// heat has no way out.
pub fn rises(mesh: &SolidMesh, watts: &[f64], films: &[Film]) -> Option<Vec<f64>> {
    let (shapes, shape_of) = mesh.shapes();
    let conductivities: Vec<_> = mesh
        .materials
        .iter()
        .map(|material| material.medium.conductivity())
        .collect();
    let (mut entries, mut heat) = (Vec::new(), DMatrix::zeros(mesh.nodes.len(), 1));
    for ((element, &shape), watts) in mesh.elements.iter().zip(&shape_of).zip(watts) {
        let conductance = shapes[shape].conductance(conductivities[element.material]);
        entries.extend((0..64).map(|at| {
            (
                element.nodes[at / 8],
                element.nodes[at % 8],
                conductance[at],
            )
        }));
        element
            .nodes
            .iter()
            .for_each(|&node| heat[node] += watts / 8.0);
    }
    for Film { nodes, coefficient } in films {
        let [a, b, c, d] = nodes.map(|node| Vector3::from(mesh.nodes[node]));
        entries.extend(nodes.map(|node| {
            (
                node,
                node,
                coefficient * (c - a).cross(&(d - b)).norm() / 8.0,
            )
        }));
    }
    entries.retain(|(row, column, _)| column >= row);
    Sparse::from_entries(mesh.nodes.len(), entries)
        .cholesky()?
        .solve(&mut heat);
    Some(heat.as_slice().into())
}
