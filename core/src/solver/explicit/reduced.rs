//! The kernel for reduced joints: one joint to a lane.

use super::energy::InternalEnergy;
use super::meshed::{PadResponse, narrow};
use crate::element::offset::PadMotion;
use crate::lanes::{Lanes, dot, product};
use crate::solver::template::ReducedJoint;

type Square<V> = [[<V as Lanes>::Scalar; 5]; 5];

pub struct ReducedKernel<V: Lanes> {
    stiffness: Square<V>,
    base_stress: [[V::Scalar; 5]; 6],
    surface: Square<V>,
    hardening: Square<V>,
}

/// One joint to a lane.
pub struct ReducedState<V> {
    plastic_motion: PadMotion<V>,
    back_load: PadMotion<V>,
}

impl<V: Lanes> ReducedState<V> {
    pub fn at_rest(lanes: V) -> Self {
        Self {
            plastic_motion: [lanes.zero(); 5],
            back_load: [lanes.zero(); 5],
        }
    }
}

#[inline(always)]
pub fn difference<V: Lanes>(mut from: PadMotion<V>, taken: &PadMotion<V>) -> PadMotion<V> {
    for (from, &taken) in from.iter_mut().zip(taken) {
        *from = *from - taken;
    }
    from
}

impl<V: Lanes> ReducedKernel<V> {
    pub fn new(joint: &ReducedJoint) -> Self {
        let (surface, hardening) = joint
            .yielding
            .as_ref()
            .map(|law| (law.surface, law.hardening))
            .unwrap_or_default();
        Self {
            stiffness: narrow::<V, 5>(&joint.stiffness),
            base_stress: narrow::<V, 6>(&joint.base_stress),
            surface: narrow::<V, 5>(&surface),
            hardening: narrow::<V, 5>(&hardening),
        }
    }

    /// A step is far shorter than the elastic range, so one cutting plane returns the load to the
    /// yield surface.
    #[inline(always)]
    pub fn respond(
        &self,
        state: &mut ReducedState<V>,
        pad: &PadMotion<V>,
        yield_stress: Option<V>,
        measured: Option<&mut InternalEnergy>,
    ) -> PadResponse<V> {
        let mut response = PadResponse::zero(pad[0]);
        response.load = product(&self.stiffness, &difference(*pad, &state.plastic_motion));
        if let Some(yield_stress) = yield_stress {
            let relative = difference(response.load, &state.back_load);
            let normal = product(&self.surface, &relative);
            let squared_stress = dot(&normal, &relative);
            if squared_stress.any_above(yield_stress * yield_stress) {
                let stress = squared_stress.sqrt().max(yield_stress);
                let (relief, back) = (
                    product(&self.stiffness, &normal),
                    product(&self.hardening, &normal),
                );
                let resistance =
                    (dot(&normal, &relief) + dot(&normal, &back)).max(stress.constant(1e-20));
                let amount = (stress - yield_stress) * stress / resistance;
                for at in 0..5 {
                    state.plastic_motion[at] = normal[at].mul_add(amount, state.plastic_motion[at]);
                    state.back_load[at] = back[at].mul_add(amount, state.back_load[at]);
                    response.load[at] = relief[at].mul_add(-amount, response.load[at]);
                }
                response.flow = amount * stress;
            }
        }
        response.base_stress = product(&self.base_stress, &response.load);
        if let Some(energy) = measured {
            energy.elastic +=
                dot(&response.load, &difference(*pad, &state.plastic_motion)).sum() / 2.0;
            response.hardening_energy =
                dot(&state.back_load, &state.plastic_motion) * pad[0].constant(0.5);
        }
        response
    }
}

#[cfg(test)]
mod tests {
    use super::super::meshed::{EnergySums, MeshedKernel};
    use super::super::nodes::CentralDifference;
    use super::*;
    use crate::material::plasticity::Plasticity;
    use crate::material::{Isotropic, Solid};
    use crate::mesh::swept::{CrossSection, SweptMesh};
    use crate::solver::template::Template;

    #[test]
    fn a_reduced_ball_carries_and_flows_like_the_meshed_one_in_tension_shear_and_both() {
        let plasticity = Some(Plasticity {
            yield_stress: 56.0,
            tangent: 1830.0,
            rate: None,
        });
        let solder = Solid {
            elastic: Isotropic {
                young: 45e3,
                poisson: 0.35,
            },
            density: 7.3e-3,
            plasticity,
        };
        let ball = SweptMesh::new(
            &CrossSection::disc(2, 1),
            &[0.096, 0.159, 0.096],
            0.3,
            solder,
            0.1,
        );
        let (template, reduced) = (
            Template::relative(&ball),
            ReducedKernel::new(&ReducedJoint::ball(&ball, 0.0)),
        );
        let meshed = MeshedKernel::new(
            0.0,
            &template,
            &template.masses,
            CentralDifference {
                rate: 2e4,
                step: 1e-5,
            },
        );
        for stroke in [
            [0.0, 0.0, 4e-3, 0.0, 0.0],
            [8e-3, 0.0, 0.0, 0.0, 0.0],
            [4e-3, 3e-3, 3e-3, 5e-3, 0.0],
        ] {
            let (mut solid, mut forces, mut lumped) = (
                meshed.at_rest(0.0),
                meshed.scratch(0.0),
                ReducedState::at_rest(0.0),
            );
            let (mut flows, mut loads) = ([0.0; 2], [0.0; 2]);
            for step in 1..=4000 {
                let pad = stroke.map(|motion| motion * f64::from(step) / 4000.0);
                let responses = [
                    meshed.respond(&mut solid, &pad, Some(56.0), &mut forces, None),
                    reduced.respond(&mut lumped, &pad, Some(56.0), None),
                ];
                meshed.advance(&mut solid, &forces, 0.0, false, &mut EnergySums::zero(0.0));
                flows = [0, 1].map(|model| flows[model] + responses[model].flow);
                loads = responses.map(|response| dot(&response.load, &stroke));
            }
            assert!(
                (flows[1] / flows[0] - 1.0).abs() < 0.1,
                "{stroke:?}: flows {flows:?}"
            );
            assert!(
                (loads[1] / loads[0] - 1.0).abs() < 0.1,
                "{stroke:?}: loads {loads:?}"
            );
        }
    }
}
