//! Sparse matrices by rows, and the Cholesky factor of a symmetric one.

use faer::linalg::solvers::Solve;
use faer::sparse::linalg::solvers::Llt;
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{MatMut, Side};
use nalgebra::DMatrix;

/// A matrix in compressed sparse row form.
#[derive(Clone, Debug)]
pub struct Sparse {
    starts: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl Default for Sparse {
    fn default() -> Self {
        Self {
            starts: vec![0],
            columns: Vec::new(),
            values: Vec::new(),
        }
    }
}

impl Sparse {
    /// Builds a matrix from (row, column, value). Entries in the same place add up.
    pub fn from_entries(
        rows: usize,
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Self {
        let mut by_row = vec![Vec::new(); rows];
        for (row, column, value) in entries {
            by_row[row].push((column, value));
        }
        let mut matrix = Self::default();
        by_row.into_iter().for_each(|row| matrix.push_row(row));
        matrix
    }

    /// Appends a row. Entries in the same column add up, and zeros are left out.
    pub fn push_row(&mut self, mut entries: Vec<(usize, f64)>) {
        entries.sort_by_key(|&(column, _)| column);
        for same_column in entries.chunk_by(|a, b| a.0 == b.0) {
            let value: f64 = same_column.iter().map(|&(_, value)| value).sum();
            if value != 0.0 {
                self.columns.push(same_column[0].0 as u32);
                self.values.push(value);
            }
        }
        self.starts.push(self.columns.len() as u32);
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let range = self.starts[row] as usize..self.starts[row + 1] as usize;
        self.columns[range.clone()]
            .iter()
            .zip(&self.values[range])
            .map(|(&column, &value)| (column as usize, value))
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.rows()).flat_map(|row| {
            self.row(row)
                .map(move |(column, value)| (row, column, value))
        })
    }

    pub fn row_times(&self, row: usize, vector: &[f64]) -> f64 {
        self.row(row)
            .map(|(column, value)| value * vector[column])
            .sum()
    }

    /// The square block of these rows and columns.
    pub fn block(&self, range: std::ops::Range<usize>) -> Self {
        let inside = self
            .entries()
            .filter(|(row, column, _)| range.contains(row) && range.contains(column));
        Self::from_entries(
            range.len(),
            inside.map(|(row, column, value)| (row - range.start, column - range.start, value)),
        )
    }

    /// Reads only the upper triangle. `None` unless the matrix is positive definite.
    pub fn cholesky(&self) -> Option<Cholesky> {
        let pattern = SymbolicSparseColMatRef::new_checked(
            self.rows(),
            self.rows(),
            &self.starts,
            None,
            &self.columns,
        );
        SparseColMatRef::new(pattern, &self.values)
            .sp_cholesky(Side::Lower)
            .ok()
            .map(Cholesky)
    }
}

pub struct Cholesky(Llt<u32, f64>);

impl Cholesky {
    /// Replaces each column of loads by the displacements that they cause.
    pub fn solve(&self, loads: &mut DMatrix<f64>) {
        let (rows, columns) = loads.shape();
        self.0.solve_in_place(MatMut::from_column_major_slice_mut(
            loads.as_mut_slice(),
            rows,
            columns,
        ));
    }
}
