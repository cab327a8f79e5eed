//! A joint as one elastic-plastic law between its pad's five motions and their loads.
//!
//! Every constant comes from two linear solutions of the meshed ball: one elastic, and one with the
//! secant shear modulus of solder that flows. The second gives the shape of the flow, and so by
//! limit analysis the yield surface.

use nalgebra::{Matrix5, Matrix6x5, Vector5};

use super::meshed::Template;
use crate::material::plasticity::Plasticity;
use crate::material::{Isotropic, Solid};
use crate::mesh::swept::SweptMesh;

/// The strain at which the shape of the flow is taken, in yield strains. A drop gives a critical
/// ball about this much.
const TYPICAL_STRAIN: f64 = 4.0;

pub struct ReducedJoint {
    pub stiffness: Matrix5<f64>,
    /// The stress in the layer on the base, times that layer's volume, for each load.
    pub base_stress: Matrix6x5<f64>,
    pub yielding: Option<ReducedYield>,
}

pub struct ReducedYield {
    /// The square of the ball's equivalent stress, as a quadratic form in the load less the back
    /// load.
    pub surface: Matrix5<f64>,
    /// The back load for each plastic motion.
    pub hardening: Matrix5<f64>,
}

fn inverse(matrix: Matrix5<f64>) -> Matrix5<f64> {
    matrix
        .try_inverse()
        .expect("a ball resists every motion of its pad")
}

impl ReducedJoint {
    pub fn springs(stiffness: [f64; 5]) -> Self {
        Self {
            stiffness: Matrix5::from_diagonal(&stiffness.into()),
            base_stress: Matrix6x5::zeros(),
            yielding: None,
        }
    }

    /// `axial_compliance` acts in series with the ball.
    pub fn ball(swept_mesh: &SweptMesh, axial_compliance: f64) -> Self {
        let elastic = Template::relative(swept_mesh);
        let compliance = inverse(elastic.pad_matrix());
        Self {
            stiffness: inverse(
                compliance + Matrix5::from_diagonal(&Vector5::ith(2, axial_compliance)),
            ),
            base_stress: elastic.base_stress_by_pad() * compliance,
            yielding: swept_mesh
                .solid
                .plasticity
                .map(|plasticity| ReducedYield::new(swept_mesh, &plasticity, &compliance)),
        }
    }
}

impl ReducedYield {
    fn new(
        swept_mesh: &SweptMesh,
        plasticity: &Plasticity,
        elastic_compliance: &Matrix5<f64>,
    ) -> Self {
        let elastic = swept_mesh.solid.elastic;
        let modulus = plasticity.plastic_modulus(elastic.young);
        let tangent_shear = elastic.shear() * modulus / (modulus + 3.0 * elastic.shear());
        let shear = tangent_shear + (elastic.shear() - tangent_shear) / TYPICAL_STRAIN;
        let secant = Isotropic::from_bulk_and_shear(elastic.bulk(), shear);
        let flowing = Template::relative(&SweptMesh {
            solid: Solid {
                elastic: secant,
                ..swept_mesh.solid
            },
            hourglass: swept_mesh.hourglass * elastic.young / secant.young,
            ..swept_mesh.clone()
        });
        // A motion dissipates the yield stress times the volume times the root mean square of its
        // equivalent strain.
        let forms = flowing.von_mises_forms().into_iter().zip(&flowing.elements);
        let squares: Matrix5<f64> = forms
            .map(|(form, element)| form * element.volume / (3.0 * shear).powi(2))
            .sum();
        let tangent_stiffness = flowing.pad_matrix() - squares * 3.0 * (shear - tangent_shear);
        Self {
            surface: inverse(squares * swept_mesh.volume()),
            hardening: inverse(inverse(tangent_stiffness) - elastic_compliance),
        }
    }
}
