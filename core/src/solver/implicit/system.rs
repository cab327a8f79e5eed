//! A sparse stiffness matrix whose pattern is worked out once, and whose values are factorised many
//! times.

use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::{Llt, SymbolicLlt};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{MatMut, Side};
use nalgebra::DVector;

use crate::element::solid::Stiffness;
use crate::mesh::solid::{Constraint, SolidMesh};

pub struct System {
    /// For each component of each node, its unknown if it has one.
    unknowns: Vec<Option<u32>>,
    /// Of the lower triangle.
    pattern: SymbolicSparseColMat<u32>,
    symbolic: Option<SymbolicLlt<u32>>,
    factor: Option<Llt<u32, f64>>,
}

impl System {
    pub fn new(mesh: &SolidMesh, constraints: &[[Constraint; 3]]) -> Self {
        let (mut count, mut coupled) = (0, None);
        let mut fresh = || {
            count += 1;
            count - 1
        };
        let unknown = |constraint: &Constraint| match constraint {
            Constraint::Free => Some(fresh()),
            Constraint::Given => None,
            Constraint::Coupled => Some(*coupled.get_or_insert_with(&mut fresh)),
        };
        let unknowns: Vec<Option<u32>> = constraints.as_flattened().iter().map(unknown).collect();
        let mut neighbours = vec![Vec::new(); mesh.nodes.len()];
        mesh.elements.iter().for_each(|element| {
            element
                .nodes
                .iter()
                .for_each(|&node| neighbours[node].extend(element.nodes))
        });
        let (mut columns, of) = (vec![Vec::new(); count as usize], |node: usize| {
            unknowns[3 * node..][..3].iter().flatten()
        });
        for (node, mut others) in neighbours.into_iter().enumerate() {
            others.sort_unstable();
            others.dedup();
            of(node).for_each(|&column| {
                columns[column as usize].extend(
                    others
                        .iter()
                        .flat_map(|&other| of(other))
                        .filter(|&&row| row >= column),
                )
            });
        }
        let (mut starts, mut rows) = (vec![0], Vec::<u32>::new());
        for mut column in columns {
            column.sort_unstable();
            column.dedup();
            rows.append(&mut column);
            starts.push(rows.len() as u32);
        }
        let pattern =
            SymbolicSparseColMat::new_checked(count as usize, count as usize, starts, None, rows);
        Self {
            symbolic: SymbolicLlt::try_new(pattern.as_ref(), Side::Lower).ok(),
            unknowns,
            pattern,
            factor: None,
        }
    }

    pub fn size(&self) -> usize {
        self.pattern.nrows()
    }

    pub fn has_factor(&self) -> bool {
        self.factor.is_some()
    }

    /// From each element's nodes and stiffness. It leaves no factor unless the sum is positive
    /// definite.
    pub fn factorise<'a>(&mut self, elements: impl Iterator<Item = ([usize; 8], &'a Stiffness)>) {
        let (starts, rows) = (self.pattern.col_ptr(), self.pattern.row_idx());
        let (mut values, mut own) = (vec![0.0; rows.len()], Vec::new());
        for (nodes, stiffness) in elements {
            own.clear();
            own.extend(
                (0..24).filter_map(|at| Some((self.unknowns[3 * nodes[at / 3] + at % 3]?, at))),
            );
            own.sort_unstable();
            for &(column, j) in &own {
                let mut place = starts[column as usize] as usize;
                for &(row, i) in own.iter().filter(|(row, _)| *row >= column) {
                    place += rows[place..]
                        .iter()
                        .take_while(|other| **other < row)
                        .count();
                    values[place] += stiffness[(i, j)];
                }
            }
        }
        self.factor = None;
        let matrix = SparseColMatRef::new(self.pattern.as_ref(), &values);
        self.factor = self
            .symbolic
            .clone()
            .and_then(|symbolic| Llt::try_new_with_symbolic(symbolic, matrix, Side::Lower).ok());
    }

    pub fn solve(&self, loads: &mut DVector<f64>) {
        if let Some(factor) = &self.factor {
            factor.solve_in_place(MatMut::from_column_major_slice_mut(
                loads.as_mut_slice(),
                self.size(),
                1,
            ));
        }
    }

    /// The forces on the unknowns, from those on every node.
    pub fn gather(&self, forces: &[f64]) -> DVector<f64> {
        let mut gathered = DVector::zeros(self.size());
        self.unknowns
            .iter()
            .zip(forces)
            .filter_map(|(at, force)| Some(((*at)?, force)))
            .for_each(|(at, force)| gathered[at as usize] += force);
        gathered
    }

    /// Moves the nodes by `scale` times a change of the unknowns.
    pub fn displace(&self, displacements: &mut [f64], change: &DVector<f64>, scale: f64) {
        for (displacement, unknown) in displacements.iter_mut().zip(&self.unknowns) {
            *displacement += unknown.map_or(0.0, |at| scale * change[at as usize]);
        }
    }
}
