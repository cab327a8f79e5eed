//! A part's joints of one kind, in batches.

use super::criteria::{BallConstants, CriteriaAccumulator};
use super::elastic_shortcut::{Checkpoint, ElasticShortcut};
use super::energy::{Energies, InternalEnergy};
use super::meshed::{EnergySums, MeshedKernel, MeshedState, PadResponse};
use super::nodal::NodalArrays;
use super::nodes::CentralDifference;
use super::partition::PartLayout;
use super::reduced::{ReducedKernel, ReducedState};
use super::series_spring::SeriesSpring;
use super::ties::Ties;
use super::{Settings, StepInput};
use crate::element::offset::PadMotion;
use crate::lanes::{Lanes, Vec3};
use crate::mesh::{JointKind, Model};
use crate::solver::criteria::Criteria;
use crate::solver::snapshot::JointState;
use crate::solver::template::ReducedJoint;
use crate::solver::template::{JointTemplate, Template};

/// The damping ratio of a ball's slowest inner mode, which plastic flow would otherwise leave
/// ringing.
const INNER_DAMPING: f64 = 0.1;

/// What all parts need to know of a kind of joint.
pub struct Kind<'a> {
    law: Law<'a>,
    /// Only balls have criteria.
    constants: Option<BallConstants>,
    /// A reduced joint has its seat within its own law.
    series_spring: Option<SeriesSpring>,
}

enum Law<'a> {
    Meshed {
        template: &'a Template,
        masses: Vec<f64>,
        damping: CentralDifference,
        may_rest: bool,
    },
    Reduced(&'a ReducedJoint),
}

impl<'a> Kind<'a> {
    pub fn new(kind: &JointKind, template: &'a JointTemplate, settings: &Settings) -> Self {
        let law = match template {
            JointTemplate::Reduced(joint) => Law::Reduced(joint),
            JointTemplate::Meshed { template, .. } => {
                let scaled =
                    |(&mass, bound)| settings.scaling.inner_mass(mass, bound, settings.step);
                let masses: Vec<f64> = template
                    .masses
                    .iter()
                    .zip(template.stiffness_bounds())
                    .map(scaled)
                    .collect();
                let rate = 2.0 * INNER_DAMPING * template.lowest_inner_frequency(&masses);
                let damping = CentralDifference {
                    rate,
                    step: settings.step,
                };
                Law::Meshed {
                    template,
                    masses,
                    damping,
                    may_rest: !settings.reference,
                }
            }
        };
        let series_spring = match template {
            JointTemplate::Meshed {
                template,
                axial_compliance,
            } if *axial_compliance > 0.0 => Some(SeriesSpring {
                compliance: *axial_compliance,
                stiffness: template.pad_matrix()[(2, 2)],
            }),
            _ => None,
        };
        Self {
            law,
            series_spring,
            constants: kind
                .ball()
                .map(|ball| BallConstants::new(ball, settings.step)),
        }
    }
}

/// A kind's kernel, and each batch's state.
enum Behaviour<V: Lanes> {
    Meshed(MeshedBalls<V>),
    Reduced(ReducedKernel<V>, Vec<ReducedState<V>>),
}

struct MeshedBalls<V: Lanes> {
    kernel: MeshedKernel<V>,
    elastic: Option<ElasticShortcut<V>>,
    forces: Vec<Vec3<V>>,
    states: Vec<(MeshedState<V>, Checkpoint<V>)>,
}

struct JointBatch<V: Lanes> {
    ties: Ties<V>,
    pad: PadMotion<V>,
    yield_stress: Option<V>,
    response: PadResponse<V>,
    accumulator: CriteriaAccumulator<V>,
}

pub struct Joints<V: Lanes> {
    /// Their numbers in the model.
    joints: Vec<usize>,
    behaviour: Behaviour<V>,
    constants: Option<BallConstants>,
    series_spring: Option<SeriesSpring>,
    batches: Vec<JointBatch<V>>,
}

impl<V: Lanes> Joints<V> {
    /// `None` if the part has no joint of this kind.
    pub fn new(
        lanes: V,
        model: &Model,
        layout: &PartLayout,
        index: usize,
        kind: &Kind,
    ) -> Option<Self> {
        let joints: Vec<usize> = layout
            .joints
            .iter()
            .copied()
            .filter(|&joint| model.joints[joint].kind == index)
            .collect();
        if joints.is_empty() {
            return None;
        }
        let batch = |joints: &[usize]| JointBatch {
            ties: Ties::new(lanes, model, layout, joints),
            pad: [lanes.zero(); 5],
            yield_stress: None,
            response: PadResponse::zero(lanes),
            accumulator: CriteriaAccumulator::new(lanes, joints.len()),
        };
        let batches: Vec<_> = joints.chunks(V::WIDTH).map(batch).collect();
        let behaviour = match &kind.law {
            Law::Reduced(joint) => Behaviour::Reduced(
                ReducedKernel::new(joint),
                batches
                    .iter()
                    .map(|_| ReducedState::at_rest(lanes))
                    .collect(),
            ),
            Law::Meshed {
                template,
                masses,
                damping,
                may_rest,
            } => {
                let kernel = MeshedKernel::new(lanes, template, masses, *damping);
                Behaviour::Meshed(MeshedBalls {
                    elastic: ElasticShortcut::new(template, damping.decay() / 2.0)
                        .filter(|_| *may_rest),
                    forces: kernel.scratch(lanes),
                    states: batches
                        .iter()
                        .map(|_| (kernel.at_rest(lanes), Checkpoint::new(lanes)))
                        .collect(),
                    kernel,
                })
            }
        };
        Some(Self {
            joints,
            behaviour,
            constants: kind.constants,
            series_spring: kind.series_spring,
            batches,
        })
    }

    /// Each joint's number in the model, and its criteria as last measured.
    pub fn criteria(&self) -> impl Iterator<Item = (usize, &Criteria)> {
        self.joints.iter().copied().zip(
            self.batches
                .iter()
                .flat_map(|batch| &batch.accumulator.criteria),
        )
    }

    /// Each joint's number in the model, and the load on its pad.
    pub fn loads(&self) -> impl Iterator<Item = (usize, PadMotion<f64>)> {
        let load = |at: usize| {
            self.batches[at / V::WIDTH]
                .response
                .load
                .map(|part| part.lane(at % V::WIDTH))
        };
        self.joints
            .iter()
            .enumerate()
            .map(move |(at, &joint)| (joint, load(at)))
    }

    /// Each joint's number in the model, and a vector in its cross axes toward the edge that was
    /// peeled hardest.
    pub fn peeled_edges(&self) -> impl Iterator<Item = (usize, [f64; 2])> {
        let edge = |at: usize| {
            self.batches[at / V::WIDTH]
                .accumulator
                .peeled_edge(at % V::WIDTH)
        };
        self.joints
            .iter()
            .enumerate()
            .map(move |(at, &joint)| (joint, edge(at)))
    }

    /// Each joint's number in the model, and its state.
    pub fn states(&self) -> impl Iterator<Item = (usize, JointState)> {
        self.loads().enumerate().map(|(at, (joint, load))| {
            let (batch, lane) = (at / V::WIDTH, at % V::WIDTH);
            let (inner, plastic_strains) = match &self.behaviour {
                Behaviour::Meshed(balls) => balls.states[batch].0.lane(lane),
                Behaviour::Reduced(..) => Default::default(),
            };
            (
                joint,
                JointState {
                    pad: self.batches[batch].pad.map(|part| part.lane(lane)),
                    load,
                    inner,
                    plastic_strains,
                },
            )
        })
    }

    #[inline(always)]
    pub fn read_pads(&mut self, lanes: V, nodal: &NodalArrays<V>) {
        for batch in &mut self.batches {
            let mut pad = batch.ties.pad_motion(lanes, nodal);
            if let Some(series_spring) = self.series_spring {
                pad[2] = series_spring.stretch(pad[2], &batch.pad, &batch.response.load);
            }
            batch.pad = pad;
            if let Some(constants) = &self.constants {
                batch.yield_stress = batch.accumulator.yield_stress(constants);
            }
        }
    }

    #[inline(always)]
    pub fn respond<const MEASURE: bool>(&mut self, lanes: V, energies: &mut Energies) {
        let mut stored = InternalEnergy::default();
        match &mut self.behaviour {
            Behaviour::Meshed(balls) => {
                stored = balls.respond::<MEASURE>(lanes, &mut self.batches, energies)
            }
            Behaviour::Reduced(kernel, states) => {
                for (batch, state) in self.batches.iter_mut().zip(states) {
                    batch.response = kernel.respond(
                        state,
                        &batch.pad,
                        batch.yield_stress,
                        MEASURE.then_some(&mut stored),
                    );
                }
            }
        }
        if let Some(series_spring) = self.series_spring.filter(|_| MEASURE) {
            energies.structure.elastic += self
                .batches
                .iter()
                .map(|batch| series_spring.energy(&batch.response.load))
                .sum::<f64>();
        }
        *(if self.constants.is_some() {
            &mut energies.solder
        } else {
            &mut energies.structure
        }) += stored;
    }

    #[inline(always)]
    pub fn add_forces(&self, lanes: V, nodal: &mut NodalArrays<V>) {
        for batch in &self.batches {
            batch.ties.add_forces(lanes, &batch.response.load, nodal);
        }
    }

    #[inline(always)]
    pub fn record(&mut self, measure: bool, energies: &mut Energies) {
        let Some(constants) = &self.constants else {
            return;
        };
        for batch in &mut self.batches {
            batch
                .accumulator
                .record(constants, &batch.response, batch.yield_stress);
            if measure {
                batch.accumulator.measure(constants, &batch.response);
                energies.solder.plastic_work += batch
                    .accumulator
                    .criteria
                    .iter()
                    .map(|ball| ball.plastic_work_mj)
                    .sum::<f64>();
            }
        }
    }
}

impl<V: Lanes> MeshedBalls<V> {
    #[inline(always)]
    fn respond<const MEASURE: bool>(
        &mut self,
        lanes: V,
        batches: &mut [JointBatch<V>],
        energies: &mut Energies,
    ) -> InternalEnergy {
        let mut sums = EnergySums::zero(lanes);
        for (
            JointBatch {
                pad,
                yield_stress,
                response,
                ..
            },
            (state, checkpoint),
        ) in batches.iter_mut().zip(&mut self.states)
        {
            if !MEASURE
                && let Some(elastic) = &self.elastic
                && elastic.extrapolate(checkpoint, pad, response)
            {
                continue;
            }
            *response = self.kernel.respond(
                state,
                pad,
                *yield_stress,
                &mut self.forces,
                MEASURE.then_some(&mut sums),
            );
            if let Some(elastic) = &self.elastic
                && elastic.settle(checkpoint, pad, response)
            {
                continue;
            }
            self.kernel
                .advance(state, &self.forces, lanes.zero(), MEASURE, &mut sums);
        }
        self.kernel.book(
            &sums,
            StepInput {
                acceleration: 0.0,
                measure: MEASURE,
            },
            energies,
        )
    }
}
