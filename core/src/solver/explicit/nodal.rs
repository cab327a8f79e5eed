//! A part's rows of motion and of force.

use std::ops::{Deref, DerefMut};

use crate::lanes::{Lanes, Row};

const CACHE_LINE: usize = 64;

/// A part's motions and the internal forces on them.
pub struct NodalArrays<V: Lanes> {
    pub motion: AlignedRows<V>,
    pub force: AlignedRows<V>,
}

impl<V: Lanes> NodalArrays<V> {
    pub fn at_rest(count: usize) -> Self {
        Self {
            motion: AlignedRows::zeros(count),
            force: AlignedRows::zeros(count),
        }
    }

    /// Motion and force. A kernel takes them once, outside its loop, where their bounds stay in
    /// registers.
    #[inline(always)]
    pub fn slices(&mut self) -> (&mut [Row<V>], &mut [Row<V>]) {
        (&mut self.motion, &mut self.force)
    }
}

/// Rows that start on a cache line, so that no node's pair lies across two.
pub struct AlignedRows<V: Lanes> {
    storage: Vec<Row<V>>,
    first: usize,
}

impl<V: Lanes> AlignedRows<V> {
    fn zeros(count: usize) -> Self {
        let storage = vec![Row::<V>::default(); count + CACHE_LINE / size_of::<Row<V>>()];
        Self {
            first: storage.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<Row<V>>(),
            storage,
        }
    }
}

impl<V: Lanes> Deref for AlignedRows<V> {
    type Target = [Row<V>];

    #[inline(always)]
    fn deref(&self) -> &[Row<V>] {
        &self.storage[self.first..]
    }
}

impl<V: Lanes> DerefMut for AlignedRows<V> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Row<V>] {
        &mut self.storage[self.first..]
    }
}
