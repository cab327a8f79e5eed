//! Damping of the bending modes themselves, on top of damping in proportion to mass.
//!
//! The latter has the ratio ζ at the first frequency ω₁ and ζ ω₁ / ω above it. So the mode at ω lacks the rate
//! 2 ζ (ω − ω₁), which is applied to its own velocity. That adds no stiffness, moves no frequency and costs no step. The
//! shapes come from a coarse model, and only their motion along z is damped.

use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};

use super::linear::LinearModel;
use super::modal::Mode;
use super::sparse::Sparse;
use crate::mesh::Model;
use crate::mesh::tie::Weights;

/// A mode with less of its kinetic energy along z is partly a sway of the legs, and is not damped in full.
const LEAST_BENDING_SHARE: f64 = 0.7;

#[derive(Clone, Debug, Default)]
pub struct ModalDamping {
    /// For each node of the coarse plate, its z in each mode.
    shapes: DMatrix<f64>,
    /// For each mode, the rate at which its velocity decays, in 1/ms.
    rates: DVector<f64>,
    /// A row for each plate node of the model and then for each column: its weights on the coarse plate's nodes.
    pub weights: Sparse,
}

/// A coarse model's lowest modes.
pub struct CoarseModes<'a> {
    pub model: &'a Model,
    pub linear: &'a LinearModel,
    pub modes: &'a [Mode],
}

impl CoarseModes<'_> {
    fn plate_shape(&self, mode: &Mode) -> Vec<f64> {
        let rise = |node| self.linear.unknowns.displacement(self.model, node, mode.shape.as_slice())[2];
        (0..self.model.nodes.len()).map(rise).collect()
    }

    /// The share of a mode's kinetic energy that lies along z.
    fn bending_share(&self, mode: &Mode) -> f64 {
        let along_z = self.linear.translation([0.0, 0.0, 1.0]);
        mode.shape.iter().zip(&self.linear.mass).zip(along_z).map(|((part, mass), z)| z * mass * part * part).sum()
    }
}

impl ModalDamping {
    /// `weights_at` reads the coarse plate's nodes at a point.
    pub fn new(model: &Model, coarse: &CoarseModes, ratio: f64, weights_at: impl Fn([f64; 2]) -> Weights) -> Self {
        let on_plate = model.nodes.iter().map(|node| (node.position, node.mass));
        let in_bodies = model.columns.iter().map(|column| (column.position, column.masses.iter().sum()));
        let (positions, masses): (Vec<_>, Vec<f64>) = on_plate.chain(in_bodies).unzip();
        let mut weights = Sparse::default();
        positions.into_iter().for_each(|position| weights.push_row(weights_at(position)));

        let higher = &coarse.modes[1..];
        let mut shapes = DMatrix::zeros(coarse.model.nodes.len(), higher.len());
        let mut rates = DVector::zeros(higher.len());
        for (index, mode) in higher.iter().enumerate() {
            let (shape, share) = (coarse.plate_shape(mode), coarse.bending_share(mode));
            // Reading a shape at the model's nodes smooths it, so it is scaled back to its own modal mass.
            let read: f64 =
                masses.iter().enumerate().map(|(row, mass)| mass * weights.row_times(row, &shape).powi(2)).sum();
            let scale = (share / read.max(share / 2.0)).sqrt() / share.max(LEAST_BENDING_SHARE);
            if scale.is_finite() {
                shapes.set_column(index, &(DVector::from(shape) * scale));
            }
            rates[index] = 2.0 * ratio * TAU * (mode.frequency_hz - coarse.modes[0].frequency_hz) / 1e3;
        }
        Self { shapes, rates, weights }
    }

    /// The number of the coarse plate's nodes; zero if no mode is damped.
    pub fn points(&self) -> usize {
        if self.rates.is_empty() { 0 } else { self.shapes.nrows() }
    }

    /// The change of velocity at the coarse plate's nodes that damping causes in a short time, given the momentum there.
    pub fn change_in(&self, duration: f64, momenta: &DVector<f64>) -> DVector<f64> {
        let velocities = self.shapes.tr_mul(momenta);
        &self.shapes * velocities.zip_map(&self.rates, |velocity, rate| velocity * (-rate * duration).exp_m1())
    }
}
