//! The assembly's modes, their response to each level, and the strain in every ball.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use solderlife_core::mesh::plate;
use solderlife_core::signal::sine::{Sine, Tone};
use solderlife_core::solver::layer_strain::CriticalLayers;
use solderlife_core::solver::linear::LinearModel;
use solderlife_core::solver::modal::Mode;
use solderlife_core::solver::random::{self, Covariances, Excitation, Oscillator};
use solderlife_core::solver::sine::Harmonics;
use solderlife_core::solver::template::{JointTemplate, Templates};

use super::outcome::{BallStrain, Kind, LevelResponse, ModeFigures, Outcome, SineResponse};
use super::reach;
use crate::assembly::{Assembly, PlacedBall};
use crate::loads::board_limits::FaceStrain;
use crate::modes::{ModeShape, oscillators};
use crate::scenario::vibration::{Drive, LEAST_DAMPING, Level};
use crate::scenario::{Component, Scenario, Vibration};
use crate::{Control, Error, Result};

/// The model whose balls resolve their critical layers.
pub fn assembly(scenario: &Scenario, resolves_body_layers: bool) -> Assembly {
    let settings = scenario.vibration.clone().unwrap_or_default();
    Assembly::with_pad_layers(
        scenario,
        settings.ball_refinement(),
        settings.layer_mm(),
        resolves_body_layers,
    )
}

/// The scenario's section, if it can be solved.
pub fn section(scenario: &Scenario) -> Result<&Vibration> {
    let remedy = r#"add one such as "vibration": {"profile": "navmat-p9492", "duration_min": 60}, or give a file as option `psd`"#;
    let section = scenario
        .vibration
        .as_ref()
        .ok_or_else(|| Error::input("vibration", "the scenario has no such section", remedy))?;
    if section.modal_damping.is_empty() && scenario.damping.ratio < LEAST_DAMPING {
        let remedy = "give a ratio such as 0.02 here, or `vibration.modal_damping`";
        return Err(Error::input(
            "damping.ratio",
            "with zero damping the response to vibration has no bound",
            remedy,
        ));
    }
    Ok(section)
}

/// Any file of a spectrum must have been read into the scenario.
pub fn solve(scenario: &Scenario, control: &Control) -> Result<Outcome> {
    let section = section(scenario)?;
    let assembly = assembly(scenario, false);
    let direction = section.direction();
    let model = &assembly.model;
    let templates = Templates::new(model);
    let linear = LinearModel::new(model, &templates);
    let drives = reach::drives(section, &linear, control)?;
    let [lowest_hz, highest_hz] = reach::survey_hz(drives.iter().map(Drive::range_hz));
    let modes = reach::modes(scenario, section, &linear, highest_hz, control)?;
    let shift = DVector::from(linear.translation(direction));
    let inertia = shift.component_mul(&DVector::from_column_slice(&linear.mass));
    let ratio = |mode: usize| section.damping_of(mode, &scenario.damping);
    let oscillators = oscillators(model, &linear, &modes, direction, ratio);
    let basis = Basis {
        assembly: &assembly,
        linear: &linear,
        modes: &modes,
    };
    let probes = assembly.probes.iter();
    let board = Board {
        basis: &basis,
        oscillators: &oscillators,
        components: &scenario.components,
        probes: probes
            .map(|probe| basis.each(|at| probe.along(direction, at)))
            .collect(),
        surface: basis.each(|at| assembly.surface.deflections(at)),
    };
    let (levels, motions): (Vec<_>, Vec<_>) = section
        .sequence()
        .par_iter()
        .zip(drives)
        .map(|(level, drive)| board.respond(level, drive))
        .unzip();

    let in_range = modes
        .iter()
        .take(modes.len() - 1)
        .filter(|mode| mode.frequency_hz <= highest_hz)
        .count()
        .max(1);
    let figures = |mode: &Oscillator| ModeFigures {
        frequency_hz: mode.frequency_hz,
        damping_ratio: mode.damping_ratio,
        effective_mass_grams: mode.participation.powi(2),
        effective_mass_fraction: mode.participation.powi(2) / inertia.dot(&shift),
    };
    let sines = levels.iter().filter_map(LevelResponse::sine);
    let corners = sines.flat_map(|sine| sine.input.curve_peak_g.iter().map(|point| point[0]));
    let mut stops: Vec<_> = corners.chain([lowest_hz, highest_hz]).collect();
    stops.sort_by(f64::total_cmp);
    stops.dedup();
    let survey_hz = random::frequencies(&oscillators, stops);
    let survey = |shape: &Vec<f64>| {
        survey_hz
            .iter()
            .map(|&hz| random::transmissibility(&oscillators, shape, hz))
            .collect()
    };
    Ok(Outcome {
        modes: oscillators[..in_range].iter().map(figures).collect(),
        grid: assembly.surface.grid.clone(),
        shapes: modes[..in_range]
            .iter()
            .map(|mode| ModeShape::new(&assembly, &linear, mode))
            .collect(),
        levels,
        transmissibilities: board.probes.iter().map(survey).collect(),
        survey_hz,
        balls: basis.ball_strains(&templates, &motions),
    })
}

/// Of the modes' coordinates, in one level.
struct Motion {
    covariances: Covariances,
    /// Under a sine.
    harmonics: Option<Harmonics>,
}

/// The places on the board at which each level's response is read.
struct Board<'a> {
    basis: &'a Basis<'a>,
    oscillators: &'a [Oscillator],
    components: &'a [Component],
    /// For each probe, its motion along the table's axis in each mode.
    probes: Vec<Vec<f64>>,
    /// For each mode, the deflection at each point of the grid.
    surface: Vec<Vec<f64>>,
}

impl Board<'_> {
    fn respond(&self, level: &Level, drive: Drive) -> (LevelResponse, Motion) {
        let modes = self.oscillators;
        let (excitation, harmonics, kind) = match drive {
            Drive::Random(psd) => (Excitation::new(modes, &psd), None, Kind::Random(psd)),
            Drive::Sine(sine) => {
                let harmonics = Harmonics::new(modes, &sine);
                let kind = Kind::Sine(self.peaks(sine, &harmonics));
                let excitation = Excitation::of_tones(harmonics.tones());
                (excitation, Some(harmonics), kind)
            }
        };
        let covariances = excitation.covariances(modes);
        let rms = |shape: &[f64]| covariances.moments(shape).rms();
        let probe = |shape: &Vec<f64>| [excitation.rms_acceleration_g(modes, shape), rms(shape)];
        let deflections = self.over_grid(|shape| covariances.moments(shape));
        let response = LevelResponse {
            kind,
            duration_min: level.duration_min(),
            probes: self.probes.iter().map(probe).collect(),
            largest_deflection: (deflections.iter().copied())
                .max_by(|a, b| a.0[0].total_cmp(&b.0[0]))
                .unwrap_or_default(),
            rms_deflections_mm: deflections.iter().map(|point| point.rms()).collect(),
            face_strain: self.basis.face_strain(rms),
        };
        let motion = Motion {
            covariances,
            harmonics,
        };
        (response, motion)
    }

    fn peaks(&self, input: Sine, harmonics: &Harmonics) -> SineResponse {
        let tones = || harmonics.tones().iter();
        let peak = |shape: &[f64]| harmonics.peak(shape);
        let probe = |shape: &Vec<f64>| {
            let acceleration_g = harmonics.peak_acceleration_g(self.oscillators, shape);
            [acceleration_g, peak(shape)]
        };
        let grid = &self.basis.assembly.surface.grid;
        let under = |component: &Component| {
            let in_mode = |mode: &Vec<f64>| grid.value_at(mode, [component.x_mm, component.y_mm]);
            harmonics.cycles(&self.surface.iter().map(in_mode).collect::<Vec<_>>())
        };
        SineResponse {
            input,
            input_grms: tones().map(Tone::mean_square_g2).sum::<f64>().sqrt(),
            input_peak_g: tones().map(|tone| tone.peak_g).fold(0.0, f64::max),
            probes: self.probes.iter().map(probe).collect(),
            peak_deflections_mm: self.over_grid(peak),
            peak_face_strain: self.basis.face_strain(peak),
            under_components_mm: self.components.iter().map(under).collect(),
        }
    }

    /// What `measure` makes of each point's deflections in the modes.
    fn over_grid<T: Send>(&self, measure: impl Fn(&[f64]) -> T + Sync) -> Vec<T> {
        let at = |point: usize| {
            let by_mode: Vec<_> = self.surface.iter().map(|mode| mode[point]).collect();
            measure(&by_mode)
        };
        (0..self.surface[0].len()).into_par_iter().map(at).collect()
    }
}

struct Basis<'a> {
    assembly: &'a Assembly,
    linear: &'a LinearModel,
    modes: &'a [Mode],
}

impl Basis<'_> {
    /// What `read` makes of the plate nodes' displacements in each mode.
    fn each<T>(&self, read: impl Fn(&dyn Fn(usize) -> [f64; 3]) -> T) -> Vec<T> {
        let displacement = |mode: &Mode, node| {
            self.linear
                .unknowns
                .displacement(&self.assembly.model, node, mode.shape.as_slice())
        };
        self.modes
            .iter()
            .map(|mode| read(&|node| displacement(mode, node)))
            .collect()
    }

    /// The greatest strain from bending along x or y. `measure` gives a size from a quantity's
    /// values in the modes.
    fn face_strain(&self, measure: impl Fn(&[f64]) -> f64 + Sync) -> FaceStrain {
        let model = &self.assembly.model;
        let in_shell = |shell: usize| {
            let in_mode = |mode: &Mode| {
                self.linear
                    .unknowns
                    .shell_strains(model, shell, mode.shape.as_slice())
            };
            let strains: Vec<_> = self.modes.iter().map(in_mode).collect();
            let [along_x, along_y] = [3, 4].map(|curvature| {
                let by_mode: Vec<_> = strains.iter().map(|strain| strain[curvature]).collect();
                measure(&by_mode)
            });
            FaceStrain {
                strain: along_x.max(along_y) * model.laminate.thickness / 2.0,
                position_mm: plate::centre(&model.shell_corners(shell)),
            }
        };
        let shells = (0..model.shells.len()).into_par_iter().map(in_shell);
        shells.reduce(FaceStrain::default, FaceStrain::greater)
    }

    fn ball_strains(&self, templates: &Templates, levels: &[Motion]) -> Vec<Vec<BallStrain>> {
        let layers = |template: &JointTemplate| match template {
            JointTemplate::Meshed { template, .. } => Some(CriticalLayers::new(template)),
            JointTemplate::Reduced(_) => None,
        };
        let kinds: Vec<_> = templates.joints.iter().map(layers).collect();
        let strain = |ball: &PlacedBall| {
            let joint = &self.assembly.model.joints[ball.joint];
            let motions = self
                .modes
                .iter()
                .flat_map(|mode| self.linear.pad_motion(ball.joint, mode.shape.as_slice()));
            let pad = DMatrix::from_iterator(5, self.modes.len(), motions);
            let kind = kinds[joint.kind].as_ref()?;
            let in_level = |level: &Motion| {
                let covariances = level.covariances.transformed(&pad);
                match &level.harmonics {
                    Some(harmonics) => {
                        kind.sine_strains(&covariances, &harmonics.transformed(&pad))
                    }
                    None => kind.strains(&covariances),
                }
            };
            let layers = levels.iter().map(in_level).collect();
            Some(BallStrain {
                name: ball.name.clone(),
                position_mm: joint.position,
                layers,
            })
        };
        self.assembly
            .balls
            .iter()
            .map(|balls| balls.par_iter().filter_map(strain).collect())
            .collect()
    }
}
