//! Sparse matrices by rows.

use std::ops::Range;

use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use rayon::prelude::*;

use super::cholesky::{Cholesky, Elimination};
use super::memory::OutOfMemory;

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

    /// A matrix of so many rows, which threads build a stretch at a time.
    pub fn in_stretches(count: usize, rows: impl Fn(Range<usize>) -> Self + Sync) -> Self {
        const STRETCHES: usize = 8;
        let stretch =
            |index: usize| rows(count * index / STRETCHES..count * (index + 1) / STRETCHES);
        let matrices: Vec<_> = (0..STRETCHES).into_par_iter().map(stretch).collect();
        let mut all = Self::default();
        for matrix in matrices {
            let before = all.columns.len() as u32;
            all.starts
                .extend(matrix.starts[1..].iter().map(|start| before + start));
            all.columns.extend(matrix.columns);
            all.values.extend(matrix.values);
        }
        all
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

    /// Appends a row whose columns rise. Its zeros are kept, so that its pattern stays the same.
    pub fn push_sorted_row(&mut self, entries: impl Iterator<Item = (usize, f64)>) {
        for (column, value) in entries {
            self.columns.push(column as u32);
            self.values.push(value);
        }
        self.starts.push(self.columns.len() as u32);
    }

    /// The transpose of a matrix with so many columns.
    pub fn by_columns(&self, count: usize) -> Self {
        let swapped = |(row, column, value)| (column, row, value);
        Self::from_entries(count, self.entries().map(swapped))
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

    /// The same, and faster for long rows, since four sums do not wait for each other.
    pub fn long_row_times(&self, row: usize, vector: &[f64]) -> f64 {
        let range = self.starts[row] as usize..self.starts[row + 1] as usize;
        let (columns, last_columns) = self.columns[range.clone()].as_chunks::<4>();
        let (values, last_values) = self.values[range].as_chunks::<4>();
        let mut sums = [0.0; 4];
        let mut add = |columns: &[u32], values: &[f64]| {
            for ((sum, &column), value) in sums.iter_mut().zip(columns).zip(values) {
                *sum += value * vector[column as usize];
            }
        };
        (columns.iter().zip(values)).for_each(|(columns, values)| add(columns, values));
        add(last_columns, last_values);
        sums.iter().sum()
    }

    /// The square block of these rows and columns.
    pub fn block(&self, range: Range<usize>) -> Self {
        let inside = self
            .entries()
            .filter(|(row, column, _)| range.contains(row) && range.contains(column));
        Self::from_entries(
            range.len(),
            inside.map(|(row, column, value)| (row - range.start, column - range.start, value)),
        )
    }

    /// The rows of an upper triangle are the columns of a lower one.
    pub(super) fn transposed(&self) -> SparseColMatRef<'_, u32, f64> {
        let size = self.rows();
        let pattern =
            SymbolicSparseColMatRef::new_checked(size, size, &self.starts, None, &self.columns);
        SparseColMatRef::new(pattern, &self.values)
    }

    /// What it takes in memory.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..]) + size_of_val(&self.columns[..])
    }

    /// Reads only the upper triangle. `None` unless the matrix is positive definite.
    pub fn cholesky(&self) -> Result<Option<Cholesky>, OutOfMemory> {
        let lower = self.transposed();
        Elimination::new(lower.symbolic())?.factorise(lower)
    }

    /// As [`Self::cholesky`], for one joint's matrix. Without room for so little, the process ends
    /// as it does when any other small allocation fails.
    pub fn small_cholesky(&self) -> Option<Cholesky> {
        self.cholesky().unwrap_or_else(|OutOfMemory| {
            std::alloc::handle_alloc_error(std::alloc::Layout::for_value(&self.values[..]))
        })
    }
}

/// A long vector in which a few entries are summed at a time.
pub struct Sums {
    values: Vec<f64>,
    /// It may name an entry twice.
    touched: Vec<usize>,
}

impl Sums {
    pub fn new(length: usize) -> Self {
        Self {
            values: vec![0.0; length],
            touched: Vec::new(),
        }
    }

    pub fn add(&mut self, index: usize, value: f64) {
        if self.values[index] == 0.0 {
            self.touched.push(index);
        }
        self.values[index] += value;
    }

    /// Takes out the entries that are not zero.
    pub fn drain(&mut self) -> impl Iterator<Item = (usize, f64)> {
        let take = |index: usize| (index, std::mem::take(&mut self.values[index]));
        self.touched
            .drain(..)
            .map(take)
            .filter(|&(_, value)| value != 0.0)
    }
}
