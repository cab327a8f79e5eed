//! The assembled model as input for other finite-element programs. `docs/export.md` describes the
//! decks.
//!
//! One mesh of bricks, springs and linear equations is written in both dialects, so solving one
//! checks the other.

mod board;
pub mod calculix;
#[cfg(test)]
mod calculix_bend_tests;
#[cfg(test)]
mod calculix_tests;
mod component;
pub mod ls_dyna;
pub mod mesh;
mod pad;
pub mod thermal;

use std::collections::HashSet;

use board::Board;
use mesh::{Material, Mesh};
use solderlife_core::signal::Pulse;

use crate::assembly::Assembly;
use crate::scenario::{DampingKind, Scenario};

const UNITS: &str =
    "Units: mm, ms, g, N, MPa; frequencies in kHz. Motion is relative to the table.";
/// The longest time increment of a drop, in ms.
const INCREMENT: f64 = 0.01;
const LONGEST_LABEL: usize = 40;

/// What the other program is to compute.
pub enum Step {
    /// The lowest natural frequencies.
    Modes(usize),
    Drop {
        pulse: Pulse,
        duration_ms: f64,
        /// Mass-proportional, in 1/ms.
        damping_rate: f64,
    },
}

pub struct Deck {
    /// Plain ASCII, on one line.
    title: String,
    pub mesh: Mesh,
    step: Step,
    /// Of the pulse, as a unit vector.
    direction: [f64; 3],
    /// Where this model departs from the scenario by more than every deck does.
    pub warnings: Vec<String>,
}

impl Deck {
    /// The assembly must have solid joints, and bricks of their own for its bodies' layers.
    pub fn new(scenario: &Scenario, assembly: &Assembly, step: Step) -> Self {
        let mut mesh = Mesh::default();
        let mut warnings = Vec::new();
        let board = Board::new(&mut mesh, &assembly.model, &mut warnings);
        component::add_components(&mut mesh, &board, scenario, assembly);
        board.add_masses(&mut mesh, &assembly.added_masses);
        board.add_probes(&mut mesh, &scenario.probes, &assembly.probes);
        if matches!(step, Step::Drop { .. }) {
            board.add_cables(&mut mesh, &assembly.model);
            if scenario.damping.kind == DampingKind::Constant && scenario.damping.ratio > 0.0 {
                warnings.push(
                    "the decks' damping is proportional to mass; for a like run, set damping.kind \
                     to mass-proportional"
                        .into(),
                );
            }
            if mesh
                .parts
                .iter()
                .any(|part| part.material.depends_on_rate())
            {
                warnings.push(
                    "the CalculiX deck leaves out the solder's dependence on strain rate".into(),
                );
            }
        }
        let name = scenario.name.chars().map(|c| {
            if c.is_ascii_graphic() || c == ' ' {
                c
            } else {
                '?'
            }
        });
        let title = format!("solderlife {}: ", env!("CARGO_PKG_VERSION"))
            .chars()
            .chain(name)
            .take(80)
            .collect();
        Self {
            title,
            mesh,
            step,
            direction: scenario.drop.direction(),
            warnings,
        }
    }
}

impl Material {
    fn depends_on_rate(&self) -> bool {
        matches!(self, Self::Solid(solid) if solid.plasticity.is_some_and(|plasticity| plasticity.rate.is_some()))
    }
}

/// Points (ms, g) of the pulse that reach past the end of the drop, so that no solver has to
/// extrapolate.
fn pulse_points(pulse: &Pulse, duration_ms: f64) -> Vec<(f64, f64)> {
    let mut points = pulse.samples();
    let interval = points.get(1).map_or(INCREMENT, |&(time, _)| time);
    points.extend([
        (pulse.end_ms() + interval, 0.0),
        (pulse.end_ms() + interval + duration_ms, 0.0),
    ]);
    points
}

/// Distinct names of capitals, digits and underscores, which every solver takes.
fn labels<'a>(names: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut taken = HashSet::new();
    let label = |name: &String| {
        let plain = name.chars().map(|c| {
            if c.is_ascii_alphanumeric() {
                c.to_ascii_uppercase()
            } else {
                '_'
            }
        });
        let stem: String = plain.take(LONGEST_LABEL).collect();
        let (mut label, mut number) = (stem.clone(), 1);
        while !taken.insert(label.clone()) {
            number += 1;
            label = format!("{stem}_{number}");
        }
        label
    };
    names.map(label).collect()
}

/// Appends a formatted line to a `String`.
macro_rules! put {
    ($text:expr, $($format:tt)*) => {{
        $text.push_str(&format!($($format)*));
        $text.push('\n');
    }};
}
use put;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_differ_only_in_their_symbols_get_distinct_labels() {
        let names = ["u 1", "U*1", "U_1_2", "é"].map(String::from);
        assert_eq!(labels(names.iter()), ["U_1", "U_1_2", "U_1_2_2", "_"]);
    }
}
