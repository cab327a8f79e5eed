//! Sums the forces on nodes that several parts have.
//!
//! Each such part moves its own copy of the node. All add the same forces in the same order, so the
//! copies stay equal and the parts meet only once in a step.

use std::collections::HashMap;
use std::sync::{PoisonError, RwLock};

use super::partition::PartLayout;
use crate::lanes::{Lanes, Row};
use crate::mesh::Model;

pub struct Exchange<V: Lanes> {
    mailboxes: Vec<Mailbox<V>>,
}

/// Where one part leaves its forces for the others. It is aligned so that two parts' locks never
/// share a cache line.
#[repr(align(128))]
struct Mailbox<V: Lanes> {
    /// The part's shared rows.
    rows: Vec<u32>,
    /// Their forces from this part's elements, in even and in odd steps.
    posted: [RwLock<Vec<Row<V>>>; 2],
    /// The parts whose forces this one reads, in their order and with itself among them.
    sources: Vec<Source>,
}

struct Source {
    part: usize,
    /// Pairs of a row of the reader, and a slot in the source's mailbox.
    links: Vec<(u32, u32)>,
}

impl<V: Lanes> Exchange<V> {
    pub fn new(model: &Model, layouts: &[PartLayout]) -> Self {
        let mut copies = HashMap::<usize, usize>::new();
        for (row, _) in layouts.iter().flat_map(|layout| layout.moving_rows(model)) {
            *copies.entry(row).or_default() += 1;
        }
        // For each part, its shared rows: their numbers in the whole model, and in that part.
        let shared: Vec<Vec<(usize, usize)>> = layouts
            .iter()
            .map(|layout| {
                layout
                    .moving_rows(model)
                    .filter(|(row, _)| copies[row] > 1)
                    .collect()
            })
            .collect();
        let mailbox = |own: &Vec<(usize, usize)>| {
            let source = |(part, theirs): (usize, &Vec<(usize, usize)>)| {
                let link = |&(row, local): &(usize, usize)| {
                    let slot = theirs.binary_search_by_key(&row, |&(row, _)| row).ok()?;
                    Some((local as u32, slot as u32))
                };
                Source {
                    part,
                    links: own.iter().filter_map(link).collect(),
                }
            };
            Mailbox {
                rows: own.iter().map(|&(_, local)| local as u32).collect(),
                posted: std::array::from_fn(|_| RwLock::new(vec![Row::<V>::default(); own.len()])),
                sources: shared
                    .iter()
                    .enumerate()
                    .map(source)
                    .filter(|source| !source.links.is_empty())
                    .collect(),
            }
        };
        Self {
            mailboxes: shared.iter().map(mailbox).collect(),
        }
    }

    /// Takes a part's forces on its shared rows, at the end of a step.
    pub fn post(&self, part: usize, step: u64, forces: &mut [Row<V>]) {
        let mailbox = &self.mailboxes[part];
        let mut posted = mailbox.posted[step as usize % 2]
            .write()
            .unwrap_or_else(PoisonError::into_inner);
        for (slot, &row) in posted.iter_mut().zip(&mailbox.rows) {
            *slot = std::mem::take(&mut forces[row as usize]);
        }
    }

    /// Gives a part the sums of what was posted in the step before.
    pub fn collect(&self, part: usize, step: u64, forces: &mut [Row<V>]) {
        for source in &self.mailboxes[part].sources {
            let posted = &self.mailboxes[source.part].posted[(step as usize + 1) % 2];
            let posted = posted.read().unwrap_or_else(PoisonError::into_inner);
            for &(row, slot) in &source.links {
                let sum = forces[row as usize];
                let force = posted[slot as usize];
                forces[row as usize] = std::array::from_fn(|at| sum[at] + force[at]);
            }
        }
    }
}
