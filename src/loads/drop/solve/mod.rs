//! The drop test: drives the assembly with a pulse and gives each ball's load.

mod damping;
mod extremes;
mod forecast;
mod frames;
pub mod linear;
pub mod outcome;
mod pace;
mod recorder;

pub mod decimator;
mod settling;

use std::time::Instant;

use damping::DampedModes;
use extremes::Extremes;
use frames::FrameRecorder;
use outcome::{BallLoad, ComponentLoads, Outcome, PhaseSeconds, SolverFigures};
use pace::Pace;
use recorder::Recorder;
use settling::Settling;
use solderlife_core::material::GRAVITY;
use solderlife_core::signal::Pulse;
use solderlife_core::solver::criteria::Criteria;
use solderlife_core::solver::damping::DampingLaw;
use solderlife_core::solver::explicit::{self, Instability, PhaseTimes, Settings, Simulation};
use solderlife_core::solver::memory::room_for_bytes;
use solderlife_core::solver::scaling::Scaling;
use solderlife_core::solver::template::Templates;

use crate::assembly::{Assembly, PlacedBall};
use crate::scenario::{Precision, Scenario, limits};
use crate::{Error, Result};

/// Between samples of the history, in ms. It is a whole number of steps.
pub const INTERVAL: f64 = 0.01;
/// The whole board is looked at in every second sample, which misses at most 2 % of a peak at 3 kHz.
const DEFLECTION_STRIDE: usize = 2;
const ENERGY_TOLERANCE: f64 = 0.01;
const HOURGLASS_TOLERANCE: f64 = 0.1;

/// How far a run has come, in simulated time.
pub struct Progress<'a> {
    pub simulation: &'a dyn Simulation,
    /// Counted from zero, at [`INTERVAL`].
    pub sample: usize,
    pub done_ms: f64,
    /// An estimate, when the scenario gives no duration.
    pub total_ms: f64,
}

/// A scenario that is meshed and ready to be dropped.
pub struct PreparedDrop<'a> {
    scenario: &'a Scenario,
    pub assembly: Assembly,
    templates: Templates,
    damping: DampingLaw,
    pace: Pace,
    /// From a coarse mesh. It sizes the damping.
    pub first_frequency_hz: f64,
    /// At which the first mode's velocity decays, in 1/ms.
    pub damping_rate: f64,
    rough: DampedModes,
    /// About the model, whatever its run.
    caveats: Vec<String>,
    setup_seconds: f64,
}

pub fn time_of(sample: usize) -> f64 {
    sample as f64 / INTERVAL.recip().round()
}

pub fn samples_in(duration_ms: f64) -> usize {
    (duration_ms / INTERVAL - 1e-6).ceil().max(1.0) as usize
}

impl<'a> PreparedDrop<'a> {
    pub fn new(scenario: &'a Scenario) -> Result<Self> {
        let clock = Instant::now();
        let direction = scenario.drop.direction();
        let scaling = if scenario.solver.mass_scaling {
            Scaling::for_direction(direction)
        } else {
            Scaling::None
        };
        let mesh = || {
            let assembly = Assembly::new(scenario);
            let templates = Templates::new(&assembly.model);
            let pace = room_for_bytes(forecast::bytes(&assembly.model))
                .map_err(Error::from)
                .and_then(|()| Pace::new(scenario, &assembly.model, &templates, scaling));
            (pace, assembly, templates)
        };
        let ((pace, assembly, templates), damped) = rayon::join(mesh, || DampedModes::of(scenario));
        let (damped, pace) = (damped?, pace?);
        let damping = damped.law_for(&assembly.model);
        let setup_seconds = clock.elapsed().as_secs_f64();
        Ok(Self {
            scenario,
            assembly,
            templates,
            damping,
            pace,
            first_frequency_hz: damped.first_frequency_hz(),
            damping_rate: damped.rate(),
            caveats: damped
                .warning()
                .into_iter()
                .chain(scenario.notes_on_dies())
                .collect(),
            setup_seconds,
            rough: damped,
        })
    }

    /// Runs on the threads of the current pool. `watch` is called at each sample, and stops the run
    /// by an error. If the board tilts too steeply for the longest step, the run starts again from
    /// sample zero with a shorter one.
    pub fn run(
        &self,
        pulse: &Pulse,
        duration_ms: Option<f64>,
        mut watch: impl FnMut(Progress) -> Result<()>,
    ) -> Result<Outcome> {
        let mut outcome = self.run_at(self.pace, pulse, duration_ms, &mut watch)?;
        if outcome.is_err() && self.pace.scaling == Scaling::Transverse {
            let model = &self.assembly.model;
            let pace = Pace::new(self.scenario, model, &self.templates, Scaling::Selective)?;
            outcome = self.run_at(pace, pulse, duration_ms, &mut watch)?;
        }
        outcome.map_err(|instability| self.unstable(instability))
    }

    fn run_at(
        &self,
        pace: Pace,
        pulse: &Pulse,
        duration_ms: Option<f64>,
        watch: &mut dyn FnMut(Progress) -> Result<()>,
    ) -> Result<std::result::Result<Outcome, Instability>> {
        let (clock, step) = (Instant::now(), pace.step);
        let settings = Settings {
            step,
            direction: self.scenario.drop.direction(),
            damping: self.damping.clone(),
            scaling: pace.scaling,
            reference: self.scenario.solver.precision == Precision::Double,
        };
        let mut simulation = explicit::start(&self.assembly.model, &self.templates, &settings);
        let mut recorder = Recorder::new(&self.scenario.probes, &self.assembly.probes);
        let mut settling = Settling::new(
            1e3 / self.first_frequency_hz / INTERVAL,
            self.assembly.balls.len(),
        );
        let steps_per_sample = (INTERVAL / step).round() as usize;
        let last = samples_in(duration_ms.unwrap_or(limits::DURATION_MS));
        let mut samples = 0;
        let mut frames = FrameRecorder::new(&self.assembly);
        let mut extremes = Extremes::new(&self.assembly);
        recorder.sample(&*simulation);
        let flat = self.assembly.surface.deflections(|_| [0.0; 3]);
        frames.sample(0, &*simulation, &simulation.criteria(), Some(flat));
        watch(Progress {
            simulation: &*simulation,
            sample: 0,
            done_ms: 0.0,
            total_ms: time_of(last),
        })?;
        while samples < last
            && (duration_ms.is_some() || !settling.has_settled(samples_in(pulse.end_ms())))
        {
            let steps = samples * steps_per_sample..(samples + 1) * steps_per_sample;
            let accelerations: Vec<f64> = steps
                .map(|count| GRAVITY * pulse.acceleration_g(count as f64 * step))
                .collect();
            if let Err(instability) = simulation.advance(&accelerations) {
                return Ok(Err(instability));
            }
            samples += 1;
            recorder.sample(&*simulation);
            let criteria = simulation.criteria();
            let deflections = samples.is_multiple_of(DEFLECTION_STRIDE).then(|| {
                let displacements = simulation.displacements();
                let deflections = self
                    .assembly
                    .surface
                    .deflections(|node| displacements[node]);
                extremes.sample(&deflections, &mut *simulation);
                deflections
            });
            frames.sample(samples, &*simulation, &criteria, deflections);
            settling.push(self.largest_sends(&criteria));
            let expected = if duration_ms.is_some() {
                last
            } else {
                settling.expected_end().min(last)
            };
            let done_ms = time_of(samples);
            let total_ms = time_of(expected);
            watch(Progress {
                simulation: &*simulation,
                sample: samples,
                done_ms,
                total_ms,
            })?;
        }
        let components = self.component_loads(&*simulation);
        let (strain, warnings) = extremes.finish(self.scenario, &*simulation);
        let mut outcome = Outcome {
            ball_histories: frames.ball_histories(&components),
            motion: frames.motion(strain),
            components,
            duration_ms: time_of(samples),
            energy_error: recorder.energy_error(),
            hourglass: recorder.hourglass(),
            solver: self.figures(
                &*simulation,
                pace,
                samples * steps_per_sample,
                clock.elapsed().as_secs_f64(),
            ),
            history: recorder.into_history(pulse, settings.direction[2]),
            warnings,
        };
        outcome
            .warnings
            .extend(self.warnings(&outcome, &settling, pulse));
        Ok(Ok(outcome))
    }

    fn unstable(
        &self,
        Instability {
            time,
            position: [x, y],
        }: Instability,
    ) -> Error {
        let near = |balls: &Vec<PlacedBall>| {
            let mut positions = balls
                .iter()
                .map(|ball| self.assembly.model.joints[ball.joint].position);
            positions.any(|ball| (ball[0] - x).hypot(ball[1] - y) < 2.0)
        };
        let component = self.assembly.balls.iter().position(near);
        let beside = component.map_or(String::new(), |at| {
            format!(" ({})", self.scenario.components[at].name)
        });
        Error::Failed(format!(
            "the run turned unstable at {time:.4} ms, near x = {x:.1} mm, y = {y:.1} mm{beside}; \
             no lives are reported\n  help: lower solver.step_scale, and check that the board can \
             bear the pulse"
        ))
    }

    fn largest_sends(&self, criteria: &[Criteria]) -> Vec<f64> {
        let largest = |balls: &Vec<PlacedBall>| {
            balls
                .iter()
                .map(|ball| criteria[ball.joint].send)
                .fold(0.0, f64::max)
        };
        self.assembly.balls.iter().map(largest).collect()
    }

    fn component_loads(&self, simulation: &dyn Simulation) -> Vec<ComponentLoads> {
        let criteria = simulation.criteria();
        let peel_directions = simulation.peel_directions();
        let load = |ball: &PlacedBall| BallLoad {
            name: ball.name.clone(),
            position_mm: self.assembly.model.joints[ball.joint].position,
            criteria: criteria[ball.joint],
            peel_direction_deg: Some(
                peel_directions[ball.joint]
                    .to_degrees()
                    .round()
                    .rem_euclid(360.0)
                    + 0.0,
            ),
        };
        let components = self.scenario.components.iter().zip(&self.assembly.balls);
        components
            .map(|(component, balls)| ComponentLoads {
                name: component.name.clone(),
                balls: balls.iter().map(load).collect(),
            })
            .collect()
    }

    fn figures(
        &self,
        simulation: &dyn Simulation,
        pace: Pace,
        steps: usize,
        solve_seconds: f64,
    ) -> SolverFigures {
        let (threads, parts) = (simulation.threads(), simulation.phase_times());
        SolverFigures {
            simd: simulation.instruction_set().into(),
            threads,
            time_step_ns: 1e6 * pace.step,
            step_limited_by: pace.limit,
            steps: steps as u64,
            solids: self.assembly.model.solid_count(),
            shells: self.assembly.model.shells.len(),
            balls: self.assembly.balls.iter().map(Vec::len).sum(),
            setup_seconds: self.setup_seconds,
            solve_seconds,
            phase_seconds: PhaseSeconds::new(&parts, threads as f64 * solve_seconds),
            part_seconds: parts.iter().map(PhaseTimes::total_seconds).collect(),
        }
    }

    fn warnings(&self, outcome: &Outcome, settling: &Settling, pulse: &Pulse) -> Vec<String> {
        let (mut warnings, duration) = (self.caveats.clone(), outcome.duration_ms);
        if let Some(growth) = settling.noticeable_growth() {
            let remedy = if duration < limits::DURATION_MS {
                "lengthen or remove drop.duration_ms"
            } else {
                "check damping.ratio"
            };
            warnings.push(format!(
                "the solder is still yielding at {duration} ms, so lives are overestimated: {} \
                 gained {:.0} % of its SEND in the last period of the first mode; {remedy}",
                outcome.components[growth.component].name,
                100.0 * growth.share,
            ));
        } else if duration < pulse.end_ms() {
            warnings.push(format!(
                "the run ends at {duration} ms, before the pulse does; lengthen or remove \
                 drop.duration_ms"
            ));
        }
        if outcome.energy_error > ENERGY_TOLERANCE {
            let percent = 100.0 * outcome.energy_error;
            warnings.push(format!(
                "the energy balance is off by {percent:.1} %; lower solver.step_scale"
            ));
        }
        let hourglass = outcome.hourglass.model.max(outcome.hourglass.solder);
        if hourglass > HOURGLASS_TOLERANCE {
            warnings.push(format!(
                "hourglass modes hold {:.0} % of the internal energy; refine the mesh",
                100.0 * hourglass
            ));
        }
        warnings
    }
}
