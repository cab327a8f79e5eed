//! A model's whole state at one moment of a drop.

mod field_reader;

pub use field_reader::FieldReader;

use super::criteria::Criteria;
use crate::element::offset::PadMotion;
use crate::lanes::Vec3;
use crate::material::tensor::Symmetric;

pub struct Snapshot {
    /// For each plate node.
    pub displacements: Vec<[f64; 3]>,
    pub tilts: Vec<[f64; 2]>,
    pub shell_strains: Vec<[f64; 6]>,
    /// For each column, its nodes' displacements.
    pub columns: Vec<Vec<[f64; 3]>>,
    pub joints: Vec<JointState>,
    pub criteria: Vec<Criteria>,
}

/// The state of one joint. The lists are empty for a reduced joint.
#[derive(Clone, Default)]
pub struct JointState {
    pub pad: PadMotion<f64>,
    pub load: PadMotion<f64>,
    /// The inner nodes' departure from the elastic shape.
    pub inner: Vec<Vec3<f64>>,
    pub plastic_strains: Vec<Symmetric<f64>>,
}
