//! A part's shells, in batches. Each shell adds up its own displacement from the nodes' increments,
//! and reads their tilts afresh in every step.

use super::energy::InternalEnergy;
use super::nodal::{NodalArrays, rows_of};
use super::partition::PartLayout;
use super::quartet::Quartet;
use crate::element::shell::{FaceExtremes, Rectangle, Response, Section, Shell, Variation};
use crate::lanes::{Lanes, Row, RowIndices, Vec3};
use crate::mesh::Model;

/// For each shell of a quartet, its corners among the nine nodes.
const CORNERS_IN_QUARTET: [[usize; 4]; 4] =
    [[0, 1, 4, 3], [1, 2, 5, 4], [3, 4, 7, 6], [4, 5, 8, 7]];

struct LoneBatch<V> {
    corners: [RowIndices; 4],
    shape: Shell<V>,
    displacement: Variation<V>,
}

struct QuartetBatch<V> {
    nodes: [RowIndices; 9],
    shape: Rectangle<V>,
    displacements: [Variation<V>; 4],
}

/// What a measured step finds.
struct Measured<V> {
    /// Four entries for each batch of quartets, and then one for each batch of lone shells.
    strains: Vec<[V; 6]>,
    strain_energy: V,
    hourglass_energy: V,
}

impl<V: Lanes> Measured<V> {
    #[inline(always)]
    fn add(&mut self, response: &Response<V>) {
        self.strains.push(response.strains);
        self.strain_energy += response.strain_energy;
        self.hourglass_energy += response.hourglass_energy;
    }
}

pub struct Shells<V: Lanes> {
    section: Section<V>,
    quartets: Vec<QuartetBatch<V>>,
    lone: Vec<LoneBatch<V>>,
    /// The shell in each lane of each entry of the measured strains.
    numbers: Vec<Vec<usize>>,
    measured: Measured<V>,
    /// For each entry of the measured strains.
    extremes: Vec<FaceExtremes<V>>,
}

#[inline(always)]
fn gather_node<V: Lanes>(lanes: V, motion: &[Row<V>], rows: &RowIndices) -> (Vec3<V>, Vec3<V>) {
    let increment = Vec3::from_row(lanes.gather(motion, rows, 0));
    (increment, Vec3::from_row(lanes.gather(motion, rows, 1)))
}

impl<V: Lanes> Shells<V> {
    pub fn new(lanes: V, model: &Model, layout: &PartLayout) -> Self {
        let mut numbers = Vec::new();
        let quartet_batch = |quartets: &[Quartet]| {
            let in_each = |at: usize| quartets.iter().map(|quartet| quartet.shells[at]).collect();
            numbers.extend([0, 1, 2, 3].map(in_each));
            let sides: Vec<_> = quartets.iter().map(|quartet| quartet.sides).collect();
            let rows = |at: usize| rows_of(quartets, |quartet| layout.plate_row(quartet.nodes[at]));
            QuartetBatch {
                nodes: std::array::from_fn(rows),
                shape: Rectangle::new(lanes, &sides),
                displacements: [Variation::zero(lanes); 4],
            }
        };
        let quartets = layout
            .quartets
            .chunks(V::WIDTH)
            .map(quartet_batch)
            .collect();
        let lone_batch = |shells: &[usize]| {
            numbers.push(shells.to_vec());
            let rows =
                |at: usize| rows_of(shells, |shell| layout.plate_row(model.shells[shell][at]));
            let positions: Vec<_> = shells
                .iter()
                .map(|&shell| model.shell_corners(shell))
                .collect();
            LoneBatch {
                corners: std::array::from_fn(rows),
                shape: Shell::new(lanes, &positions),
                displacement: Variation::zero(lanes),
            }
        };
        let lone = layout
            .lone_shells
            .chunks(V::WIDTH)
            .map(lone_batch)
            .collect();
        Self {
            section: Section::new(&model.laminate, model.shell_hourglass),
            quartets,
            lone,
            measured: Measured {
                strains: vec![[lanes.zero(); 6]; numbers.len()],
                strain_energy: lanes.zero(),
                hourglass_energy: lanes.zero(),
            },
            extremes: vec![FaceExtremes::unstrained(lanes); numbers.len()],
            numbers,
        }
    }

    /// Each shell's number in the model, and its *slot*, by which this part knows it.
    pub fn slots(&self) -> impl Iterator<Item = (usize, usize)> {
        let of_entry = |(entry, shells): (usize, &Vec<usize>)| {
            shells.clone().into_iter().zip(entry * V::WIDTH..)
        };
        self.numbers.iter().enumerate().flat_map(of_entry)
    }

    /// As last measured.
    pub fn strains(&self, slot: usize) -> [f64; 6] {
        self.measured.strains[slot / V::WIDTH].map(|strain| strain.lane(slot % V::WIDTH))
    }

    /// Takes the strains as last measured into the extremes.
    #[inline(always)]
    pub fn note_extremes(&mut self, half_thickness: f64) {
        for (extremes, strains) in self.extremes.iter_mut().zip(&self.measured.strains) {
            extremes.include(strains, half_thickness);
        }
    }

    pub fn extremes(&self, slot: usize) -> FaceExtremes<f64> {
        self.extremes[slot / V::WIDTH].lane(slot % V::WIDTH)
    }

    #[inline(always)]
    pub fn add_forces<const MEASURE: bool>(
        &mut self,
        lanes: V,
        nodal: &mut NodalArrays<V>,
        energy: &mut InternalEnergy,
    ) {
        let Self {
            section, measured, ..
        } = self;
        if MEASURE {
            measured.strains.clear();
            [measured.strain_energy, measured.hourglass_energy] = [lanes.zero(); 2];
        }
        let (motion, force) = nodal.slices();
        for batch in &mut self.quartets {
            batch.add_forces(lanes, section, (motion, force), MEASURE.then_some(measured));
        }
        for batch in &mut self.lone {
            batch.add_forces(lanes, section, (motion, force), MEASURE.then_some(measured));
        }
        if MEASURE {
            energy.elastic += measured.strain_energy.sum();
            energy.hourglass += measured.hourglass_energy.sum();
        }
    }
}

impl<V: Lanes> QuartetBatch<V> {
    #[inline(always)]
    fn add_forces(
        &mut self,
        lanes: V,
        section: &Section<V>,
        (motion, force): (&[Row<V>], &mut [Row<V>]),
        mut measured: Option<&mut Measured<V>>,
    ) {
        let [mut increments, mut tilts] = [[Vec3::zero(lanes); 9]; 2];
        for (at, rows) in self.nodes.iter().enumerate() {
            (increments[at], tilts[at]) = gather_node(lanes, motion, rows);
        }
        let [mut on_displacements, mut on_tilts] = [[Vec3::zero(lanes); 9]; 2];
        for (displacement, [a, b, c, d]) in self.displacements.iter_mut().zip(CORNERS_IN_QUARTET) {
            let (_, increment) =
                Variation::of(&[increments[a], increments[b], increments[c], increments[d]]);
            displacement.accumulate(&increment);
            let own_tilts = [tilts[a], tilts[b], tilts[c], tilts[d]];
            let response = self.shape.respond(section, displacement, &own_tilts);
            for (corner, node) in [a, b, c, d].into_iter().enumerate() {
                on_displacements[node] += response.on_displacements[corner];
                on_tilts[node] += response.on_tilts[corner];
            }
            if let Some(measured) = &mut measured {
                measured.add(&response);
            }
        }
        for (at, rows) in self.nodes.iter().enumerate() {
            V::scatter_add_pairs(
                [on_displacements[at].to_row(), on_tilts[at].to_row()],
                force,
                rows,
            );
        }
    }
}

impl<V: Lanes> LoneBatch<V> {
    #[inline(always)]
    fn add_forces(
        &mut self,
        lanes: V,
        section: &Section<V>,
        (motion, force): (&[Row<V>], &mut [Row<V>]),
        measured: Option<&mut Measured<V>>,
    ) {
        let [mut increments, mut tilts] = [[Vec3::zero(lanes); 4]; 2];
        for (at, rows) in self.corners.iter().enumerate() {
            (increments[at], tilts[at]) = gather_node(lanes, motion, rows);
        }
        let (_, increment) = Variation::of(&increments);
        self.displacement.accumulate(&increment);
        let response = self.shape.respond(section, &self.displacement, &tilts);
        for (at, rows) in self.corners.iter().enumerate() {
            let loads = [
                response.on_displacements[at].to_row(),
                response.on_tilts[at].to_row(),
            ];
            V::scatter_add_pairs(loads, force, rows);
        }
        if let Some(measured) = measured {
            measured.add(&response);
        }
    }
}
