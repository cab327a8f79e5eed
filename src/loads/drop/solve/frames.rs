//! Samples what is too bulky to keep at every interval: the whole board's motion, and every ball's
//! load.

use solderlife_core::solver::criteria::Criteria;
use solderlife_core::solver::explicit::Simulation;

use super::decimator::Decimator;
use super::outcome::{BallHistory, BallSample, ComponentLoads, Motion};
use super::{DEFLECTION_STRIDE, time_of};
use crate::assembly::{Assembly, Frame, StrainMap};

const MOST_FRAMES: usize = 400;
/// Over all balls, since the critical ones are known only at the end.
const MOST_BALL_SAMPLES: usize = 1_500_000;
const SAMPLES_OF_A_BALL: [usize; 2] = [60, 1000];

pub struct FrameRecorder<'a> {
    assembly: &'a Assembly,
    deflections: Decimator<Vec<f64>>,
    /// For each joint: axial force, shear force, plastic strain and SEND.
    joints: Decimator<Vec<[f32; 4]>>,
}

impl<'a> FrameRecorder<'a> {
    pub fn new(assembly: &'a Assembly) -> Self {
        let [fewest, most] = SAMPLES_OF_A_BALL;
        let samples = (MOST_BALL_SAMPLES / assembly.model.joints.len().max(1)).clamp(fewest, most);
        Self {
            assembly,
            deflections: Decimator::new(DEFLECTION_STRIDE, MOST_FRAMES),
            joints: Decimator::new(1, samples),
        }
    }

    /// `deflections` are those of the surface's grid, in the samples that have them.
    pub fn sample(
        &mut self,
        sample: usize,
        simulation: &dyn Simulation,
        criteria: &[Criteria],
        deflections: Option<Vec<f64>>,
    ) {
        if let Some(deflections) = deflections {
            self.deflections.offer(sample, || deflections);
        }
        self.joints.offer(sample, || {
            let of_joint = |([x, y, z, ..], ball): ([f64; 5], &Criteria)| {
                let shear = (x * x + y * y).sqrt();
                [
                    z as f32,
                    shear as f32,
                    ball.plastic_strain as f32,
                    ball.send as f32,
                ]
            };
            simulation
                .pad_loads()
                .into_iter()
                .zip(criteria)
                .map(of_joint)
                .collect()
        });
    }

    /// Rounded to the fourth digit of the largest deflection.
    pub fn motion(&self, strain: StrainMap) -> Motion {
        let largest = self
            .deflections
            .items()
            .flat_map(|(_, frame)| frame)
            .fold(1e-12, |most, one| one.abs().max(most));
        let scale = 10_f64.powf(3.0 - largest.log10().floor());
        let frames = self.deflections.items().map(|(sample, frame)| Frame {
            time_ms: time_of(sample),
            deflection_mm: frame
                .iter()
                .map(|deflection| (deflection * scale).round() / scale + 0.0)
                .collect(),
        });
        Motion {
            format: Motion::FORMAT,
            grid: self.assembly.surface.grid.clone(),
            frames: frames.collect(),
            strain: Some(strain),
        }
    }

    pub fn ball_histories(&self, components: &[ComponentLoads]) -> Vec<BallHistory> {
        let histories =
            components
                .iter()
                .zip(&self.assembly.balls)
                .filter_map(|(component, balls)| {
                    let ball = &balls[component.most_loaded(|criteria| criteria.send)?];
                    let samples = self.joints.items().map(|(sample, joints)| {
                        // By way of its text, so that a file shows no more digits than were kept.
                        let [axial_force_n, shear_force_n, plastic_strain, send] = joints
                            [ball.joint]
                            .map(|value| value.to_string().parse().unwrap_or(f64::NAN));
                        BallSample {
                            time_ms: time_of(sample),
                            axial_force_n,
                            shear_force_n,
                            plastic_strain,
                            send,
                        }
                    });
                    Some(BallHistory {
                        component: component.name.clone(),
                        ball: ball.name.clone(),
                        samples: samples.collect(),
                    })
                });
        histories.collect()
    }
}
