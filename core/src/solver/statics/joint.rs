//! A meshed joint at rest, with the springs that are in series with it.
//!
//! Its *inner* unknowns are the vectors q of its [`Template`], and a load g. With the motion d of
//! its ends, the pad's elastic stiffness K, the springs' compliances C and S = (I + C K)⁻¹,
//!
//! ```text
//! p = S (d − C g)       the pad's own motion
//! λ = K p + g           the load in the springs, so that d − p = C λ
//! ```
//!
//! If the elements load the pad by f, the energy's derivatives are
//!
//! ```text
//! by d:  λ + Sᵀ (f − λ)        by g:  S C (λ − f)        by q:  the inner nodes' forces
//! ```
//!
//! While nothing yields, q and g stay zero whatever d is. So the elastic stiffness has a block of
//! its own for each of the three, and only the first joins the rest of the model.

use nalgebra::{Matrix5, Vector5, Vector6};

use crate::element::hexahedron;
use crate::element::offset::PadMotion;
use crate::lanes::{Vec3, dot};
use crate::material::plasticity::VonMises;
use crate::material::tensor::{Symmetric, von_mises};
use crate::solver::cholesky::Cholesky;
use crate::solver::template::{JointTemplate, Template, TemplateElement, own_share};

/// What all yielding joints of one kind share.
pub struct YieldingKind<'a> {
    template: &'a Template,
    law: VonMises<f64>,
    yield_stress: f64,
    /// As [`JointTemplate::yield_forms`].
    yield_forms: Vec<Matrix5<f64>>,
    /// The matrices K, S and S C.
    own_stiffness: Matrix5<f64>,
    own_share: Matrix5<f64>,
    spring_block: Matrix5<f64>,
    /// The inverse of S C, for the motions that have a spring.
    spring_inverse: Matrix5<f64>,
    inner_factor: Option<Cholesky>,
}

/// What a joint remembers. Both lists are empty until it first yields.
#[derive(Clone, Default)]
pub struct JointState {
    plastic_strains: Vec<Symmetric<f64>>,
    /// The equivalent plastic strain that each element has accumulated.
    flows: Vec<f64>,
}

/// A solder joint in a state of rest.
#[derive(Clone, Debug, Default)]
pub struct JointReading {
    pub load: PadMotion<f64>,
    /// The accumulated equivalent plastic strain, averaged over the solder.
    pub plastic_strain: f64,
    /// At the board, and at the package.
    pub layers: [LayerReading; 2],
}

/// One of a joint's critical layers.
#[derive(Clone, Debug, Default)]
pub struct LayerReading {
    /// The accumulated equivalent plastic strain, averaged over its volume.
    pub plastic_strain: f64,
    /// Each element's share of that volume, and its total strain.
    strains: Vec<(f64, Symmetric<f64>)>,
}

impl LayerReading {
    /// The equivalent value of the change in total strain, averaged over the layer.
    pub fn strain_range_to(&self, other: &Self) -> f64 {
        let ranges = self.strains.iter().zip(&other.strains).map(|(own, other)| {
            let change = std::array::from_fn(|at| own.1[at] - other.1[at]);
            own.0 * 2.0 / 3.0 * von_mises(&change)
        });
        ranges.sum()
    }
}

impl<'a> YieldingKind<'a> {
    /// `None` for a kind that has no elements.
    pub fn new(kind: &'a JointTemplate) -> Option<Self> {
        let JointTemplate::Meshed {
            template,
            compliance,
        } = kind
        else {
            return None;
        };
        let own_stiffness = template.pad_matrix();
        let own_share = own_share(*compliance, &own_stiffness);
        let spring_block = own_share * Matrix5::from_diagonal(&(*compliance).into());
        let springless = compliance.map(|compliance| f64::from(compliance == 0.0));
        let inner = 3 * template.masses.len();
        Some(Self {
            template,
            law: VonMises::new(0.0, &template.solid),
            yield_stress: (template.solid.plasticity).map_or(f64::MAX, |law| law.yield_stress),
            yield_forms: kind.yield_forms(),
            own_stiffness,
            own_share,
            spring_block,
            spring_inverse: (spring_block + Matrix5::from_diagonal(&springless.into()))
                .try_inverse()
                .unwrap_or_default(),
            inner_factor: (inner > 0)
                .then(|| template.stiffness.block(0..inner).small_cholesky())
                .flatten(),
        })
    }

    /// How many inner unknowns each joint has: the components of q, and then g.
    pub fn inner_count(&self) -> usize {
        3 * self.template.masses.len() + 5
    }

    /// What its solder stores when all of it is about to yield in shear. It is infinite if the
    /// solder is elastic.
    pub fn yield_energy(&self) -> f64 {
        let volume: f64 = self.template.elements.iter().map(|one| one.volume).sum();
        volume * self.yield_stress.powi(2) / (6.0 * self.template.solid.elastic.shear())
    }

    /// Whether the joint has never yielded, and does not for this motion of its ends.
    pub fn is_elastic(&self, state: &JointState, ends: &Vector5<f64>, inner: &[f64]) -> bool {
        state.flows.is_empty()
            && inner.iter().all(|value| *value == 0.0)
            && (self.yield_forms.iter()).all(|form| ends.dot(&(form * ends)) <= 1.0)
    }

    /// Returns the load on its ends, and overwrites the `forces` on its inner unknowns.
    pub fn respond(
        &self,
        state: &JointState,
        ends: &Vector5<f64>,
        inner: &[f64],
        forces: &mut [f64],
    ) -> Vector5<f64> {
        let (nodes, pad, in_springs) = self.motions(ends, inner);
        let count = 3 * nodes.len();
        let motions = [&inner[..count], pad.as_slice()].concat();
        let elastic = |row| self.template.stiffness.long_row_times(row, &motions);
        let mut load = Vector5::from_fn(|motion, _| elastic(count + motion));

        // Plastic strain takes 2 G εp off the elastic stress.
        let mut relief = vec![Vec3::zero(0.0); nodes.len()];
        let twice_shear = 2.0 * self.template.solid.elastic.shear();
        for (at, element) in self.template.elements.iter().enumerate() {
            let mut plastic = state.plastic_strains.get(at).copied().unwrap_or_default();
            let strain = strain(element, &nodes, &pad);
            self.law.respond(&strain, &mut plastic, self.yield_stress);
            if plastic != [0.0; 6] {
                let stress = plastic.map(|part| twice_shear * element.volume * part);
                hexahedron::add_forces(&element.corners, &stress, &mut relief);
                // A shear stress does work on two components of the strain tensor.
                let conjugate: [f64; 6] =
                    std::array::from_fn(|at| stress[at] * if at < 3 { 1.0 } else { 2.0 });
                load -= element.strain_by_pad.tr_mul(&Vector6::from(conjugate));
            }
        }
        for (row, force) in forces[..count].iter_mut().enumerate() {
            *force = elastic(row) - <[f64; 3]>::from(relief[row / 3])[row % 3];
        }
        forces[count..].copy_from_slice((self.spring_block * (in_springs - load)).as_slice());
        in_springs + self.own_share.tr_mul(&(load - in_springs))
    }

    /// Replaces the forces on some joints' inner unknowns by the elastic response to them. Several
    /// joints at once take far less time than each alone.
    pub fn solve<'f>(&self, joints: impl IntoIterator<Item = &'f mut [f64]>) {
        let mut on_nodes = Vec::new();
        for forces in joints {
            if forces.iter().any(|force| *force != 0.0) {
                let (nodes, springs) = forces.split_at_mut(forces.len() - 5);
                let response = self.spring_inverse * Vector5::from_column_slice(springs);
                springs.copy_from_slice(response.as_slice());
                on_nodes.push(nodes);
            }
        }
        if let Some(factor) = self.inner_factor.as_ref().filter(|_| !on_nodes.is_empty()) {
            let mut all: Vec<_> = on_nodes
                .iter()
                .flat_map(|nodes| &**nodes)
                .copied()
                .collect();
            factor.solve(&mut all);
            let responses = all.chunks(all.len() / on_nodes.len());
            for (nodes, response) in on_nodes.into_iter().zip(responses) {
                nodes.copy_from_slice(response);
            }
        }
    }

    /// Takes these motions as a state of rest.
    pub fn settle(
        &self,
        state: &mut JointState,
        ends: &Vector5<f64>,
        inner: &[f64],
    ) -> JointReading {
        let load = self.respond(state, ends, inner, &mut vec![0.0; inner.len()]);
        let (nodes, pad, _) = self.motions(ends, inner);
        let elements = &self.template.elements;
        let strains: Vec<_> = (elements.iter())
            .map(|element| strain(element, &nodes, &pad))
            .collect();
        if !self.is_elastic(state, ends, inner) {
            state.plastic_strains.resize(elements.len(), [0.0; 6]);
            state.flows.resize(elements.len(), 0.0);
        }
        let points = state.plastic_strains.iter_mut().zip(&mut state.flows);
        for ((plastic, flow), strain) in points.zip(&strains) {
            *flow += (self.law.respond(strain, plastic, self.yield_stress)).plastic_increment;
        }
        let read = |members: &[usize]| {
            let volume: f64 = members.iter().map(|&at| elements[at].volume).sum();
            let share = |at: usize| elements[at].volume / volume;
            let flow = |&at: &usize| share(at) * state.flows.get(at).unwrap_or(&0.0);
            LayerReading {
                plastic_strain: members.iter().map(flow).sum(),
                strains: members.iter().map(|&at| (share(at), strains[at])).collect(),
            }
        };
        JointReading {
            load: load.into(),
            plastic_strain: read(&Vec::from_iter(0..elements.len())).plastic_strain,
            layers: (self.template.critical_layers.each_ref()).map(|members| read(members)),
        }
    }

    /// The vectors q, the pad's own motion p, and the load λ in the springs.
    fn motions(
        &self,
        ends: &Vector5<f64>,
        inner: &[f64],
    ) -> (Vec<Vec3<f64>>, Vector5<f64>, Vector5<f64>) {
        let (nodes, spring_load) = inner.split_at(inner.len() - 5);
        let spring_load = Vector5::from_column_slice(spring_load);
        let pad = self.own_share * ends - self.spring_block * spring_load;
        let nodes = nodes.as_chunks::<3>().0.iter().map(|&node| node.into());
        (nodes.collect(), pad, self.own_stiffness * pad + spring_load)
    }
}

impl JointReading {
    /// The size of the force on its pad.
    pub fn force(&self) -> f64 {
        let [x, y, z, ..] = self.load;
        dot(&[x, y, z], &[x, y, z]).sqrt()
    }
}

fn strain(element: &TemplateElement, nodes: &[Vec3<f64>], pad: &Vector5<f64>) -> Symmetric<f64> {
    let by_nodes = hexahedron::strain(0.0, &element.corners, nodes);
    let by_pad = element.strain_by_pad * pad;
    std::array::from_fn(|at| by_nodes[at] + by_pad[at])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::material::plasticity::Plasticity;
    use crate::material::{Isotropic, Solid};
    use crate::mesh::swept::{CrossSection, SweptMesh};

    #[test]
    fn a_bar_and_its_spring_share_a_pull_as_a_bilinear_law_says() {
        let (young, yield_stress, tangent) = (5e4, 50.0, 5e3);
        let (area, length, compliance) = (0.01, 4.0, 0.01);
        let solid = Solid {
            elastic: Isotropic {
                young,
                poisson: 0.0,
            },
            density: 7e-3,
            plasticity: Some(Plasticity {
                yield_stress,
                tangent,
                rate: None,
            }),
        };
        // It is so slender that its held ends hardly hinder its flow.
        let mesh = SweptMesh::new(&CrossSection::square(1), &[area; 41], length, solid, 0.1);
        let template = JointTemplate::Meshed {
            template: Template::relative(&mesh).into(),
            compliance: [0.0, 0.0, compliance, 0.0, 0.0],
        };
        let kind = YieldingKind::new(&template).unwrap();
        let stress = 70.0;
        let strain = yield_stress / young + (stress - yield_stress) / tangent;
        let ends = Vector5::z() * (strain * length + compliance * stress * area);

        let (mut inner, mut state) = (vec![0.0; kind.inner_count()], JointState::default());
        for _ in 0..300 {
            let mut forces = inner.clone();
            kind.respond(&state, &ends, &inner, &mut forces);
            kind.solve([forces.as_mut_slice()]);
            inner
                .iter_mut()
                .zip(forces)
                .for_each(|(value, step)| *value -= step);
        }
        let reading = kind.settle(&mut state, &ends, &inner);
        assert!(
            (reading.force() / (stress * area) - 1.0).abs() < 0.01,
            "{}",
            reading.force()
        );
        let flow = reading.plastic_strain / (strain - stress / young);
        assert!((flow - 1.0).abs() < 0.02, "{flow}");
    }
}
