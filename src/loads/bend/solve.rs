//! Bends the assembly to its full travel, and then through one whole cycle.
//!
//! The solder hardens kinematically and linearly, so its loop closes after the first reversal. That
//! one cycle stands for all the later ones.

use std::collections::BTreeMap;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use solderlife_core::element::shell::FaceExtremes;
use solderlife_core::solver::statics::{Drive, Press, Rest, Statics};
use solderlife_core::solver::template::Templates;

use super::like_drop::{self, Match};
use super::stroke::{Ram, strokes};
use super::{solder, tool};
use crate::assembly::{Assembly, PlacedBall, ProbeReader, StrainMap};
use crate::life::solders;
use crate::loads::board_limits::{FaceStrain, strike};
use crate::loads::forecast::Forecast;
use crate::scenario::{Bend, Probe, Scenario};
use crate::{Control, Result};

/// The time of one level of a usual bend, in times of setting the solver up. It is fitted to runs,
/// and the benchmark's section `forecast` checks it.
const LEVEL_PER_SETUP: f64 = 1.0;

#[derive(Serialize, Deserialize)]
pub struct Outcome {
    /// From flat to full travel, back, and there again.
    pub curve: Vec<CurvePoint>,
    /// The index of its first point at full travel.
    pub peak: usize,
    pub probes: Vec<ProbeFigures>,
    /// For each component.
    pub joints: Vec<Vec<JointCycle>>,
    pub strain: StrainMap,
    pub like_drop: Option<Match>,
    /// Of each solder that can yield.
    pub yield_mpa: BTreeMap<String, f64>,
    pub warnings: Vec<String>,
    pub solver: SolverFigures,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CurvePoint {
    pub travel_mm: f64,
    pub force_n: f64,
}

/// At full travel. Strains are on the probe's face, and stretching is positive.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProbeFigures {
    pub name: String,
    pub strain_x_microstrain: f64,
    pub strain_y_microstrain: f64,
    pub shear_microstrain: f64,
    /// Toward the floor.
    pub deflection_mm: f64,
}

#[derive(Serialize, Deserialize)]
pub struct JointCycle {
    pub name: String,
    pub position_mm: [f64; 2],
    /// On its pad, at full travel.
    pub force_n: f64,
    /// At the board's pad, then at the package's.
    pub layers: [LayerCycle; 2],
}

/// In one stable cycle, averaged over a critical layer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LayerCycle {
    /// The equivalent total strain between flat and full travel.
    pub strain_range: f64,
    /// The equivalent plastic strain that is accumulated, there and back.
    pub plastic_strain: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SolverFigures {
    pub unknowns: usize,
    pub iterations: usize,
    pub solve_seconds: f64,
}

/// The scenario with its solder at the bend's pace, its model, and what presses on it.
fn set_up(scenario: &Scenario, section: &Bend) -> (Scenario, Assembly, Press) {
    let rate = solder::strain_rate(section.frequency_hz());
    let paced = solder::at_rate(scenario, rate, section.yield_mpa);
    let drive = match section.force_n {
        Some(_) => Drive::Force,
        None => Drive::Travel,
    };
    let pad_layer = (section.ball_refinement(), section.layer_mm());
    let (assembly, press) = tool::set_up(&paced, section, Some(pad_layer), drive);
    (paced, assembly, press)
}

pub fn forecast(scenario: &Scenario) -> Result<Forecast> {
    let (section, clock) = (tool::section(scenario)?, Instant::now());
    let (_, assembly, press) = set_up(scenario, section);
    let templates = Templates::new(&assembly.model);
    let bytes = Statics::new(&assembly.model, &templates, &press)?.bytes();
    let searching = (section.like_drop.as_ref()).map_or(0, |_| like_drop::USUAL_STROKES);
    let levels = ((3 + searching) * section.steps()) as f64;
    let seconds = clock.elapsed().as_secs_f64() * (1.0 + LEVEL_PER_SETUP * levels);
    Ok(Forecast::of_solver(Some(seconds), bytes))
}

pub fn solve(scenario: &Scenario, control: &Control) -> Result<Outcome> {
    let (section, clock) = (tool::section(scenario)?, Instant::now());
    let like_drop = (section.like_drop.as_ref())
        .map(|wanted| like_drop::find(scenario, section, wanted, control))
        .transpose()?;
    let matched_mm = like_drop.as_ref().map(|found| found.travel_mm);
    let peak = (section.travel_mm.or(section.force_n).or(matched_mm)).unwrap_or_default();
    let [there, back, again] = strokes(peak, section.steps());

    let (paced, assembly, press) = set_up(scenario, section);
    let (model, templates) = (&assembly.model, Templates::new(&assembly.model));
    let mut ram = Ram {
        statics: Statics::new(model, &templates, &press)?,
        control,
        done: 0,
        expected: there.len() + back.len() + again.len(),
    };
    let mut rests = ram.through(&there, "bending")?;
    let bent = Bent::of(&assembly, &ram.statics);
    let moved = model.nodes.iter().zip(&bent.displacements);
    let xs_mm: Vec<_> = moved.map(|(node, by)| node.position[0] + by[0]).collect();
    tool::check_reach(scenario, section, &xs_mm)?;
    rests.extend(ram.through(&back, "letting go")?);
    rests.extend(ram.through(&again, "bending again")?);

    let turns = [there.len(), there.len() + back.len(), rests.len()].map(|count| &rests[count - 1]);
    let joints = |balls: &Vec<PlacedBall>| {
        let cycle = |ball| JointCycle::new(&assembly, ball, turns);
        balls.iter().map(cycle).collect()
    };
    let point = |rest: &Rest| CurvePoint {
        travel_mm: rest.travel,
        force_n: rest.force,
    };
    let yield_mpa = |name: String| Some((paced.solid(&name).plasticity?.yield_stress, name));
    Ok(Outcome {
        curve: [CurvePoint::default()]
            .into_iter()
            .chain(rests.iter().map(point))
            .collect(),
        peak: there.len(),
        probes: (scenario.probes.iter().zip(&assembly.probes))
            .map(|(probe, reader)| bent.probe(probe, reader))
            .collect(),
        joints: assembly.balls.iter().map(joints).collect(),
        strain: StrainMap::new(scenario, &assembly, &bent.extremes),
        like_drop,
        yield_mpa: (solders(scenario).into_iter().filter_map(yield_mpa))
            .map(|(stress, name)| (name, stress))
            .collect(),
        warnings: bent.warnings(scenario, section, &assembly),
        solver: SolverFigures {
            unknowns: ram.statics.unknown_count(),
            iterations: ram.statics.iterations,
            solve_seconds: clock.elapsed().as_secs_f64(),
        },
    })
}

impl JointCycle {
    /// `turns` are the states at full travel, after the way back, and at full travel again.
    fn new(assembly: &Assembly, ball: &PlacedBall, turns: [&Rest; 3]) -> Self {
        let [first, flat, again] = turns.map(|rest| &rest.joints[ball.joint]);
        Self {
            name: ball.name.clone(),
            position_mm: assembly.model.joints[ball.joint].position,
            force_n: first.force(),
            layers: [0, 1].map(|pad| LayerCycle {
                strain_range: again.layers[pad].strain_range_to(&flat.layers[pad]),
                plastic_strain: again.layers[pad].plastic_strain - first.layers[pad].plastic_strain,
            }),
        }
    }
}

/// The board when it first reaches its full travel.
struct Bent {
    /// For each plate node.
    displacements: Vec<[f64; 3]>,
    /// These two are for each shell.
    strains: Vec<[f64; 6]>,
    extremes: Vec<FaceExtremes<f64>>,
}

impl Bent {
    fn of(assembly: &Assembly, statics: &Statics) -> Self {
        let (model, strains) = (&assembly.model, statics.shell_strains());
        let extremes = |strains| {
            let mut extremes = FaceExtremes::unstrained(0.0);
            extremes.include(strains, model.laminate.thickness / 2.0);
            extremes
        };
        Self {
            displacements: (0..model.nodes.len())
                .map(|node| statics.displacement(node))
                .collect(),
            extremes: strains.iter().map(extremes).collect(),
            strains,
        }
    }

    fn probe(&self, probe: &Probe, reader: &ProbeReader) -> ProbeFigures {
        let [x, y, shear] = reader.surface_strain(|shell| self.strains[shell]);
        ProbeFigures {
            name: probe.name.clone(),
            strain_x_microstrain: 1e6 * x,
            strain_y_microstrain: 1e6 * y,
            shear_microstrain: 1e6 * shear,
            deflection_mm: reader.deflection(|node| self.displacements[node]),
        }
    }

    fn warnings(&self, scenario: &Scenario, section: &Bend, assembly: &Assembly) -> Vec<String> {
        let breakage = FaceStrain::greatest(&assembly.model, &self.extremes).breakage();
        // Only a board in its fixture has a table under it.
        let strike = section.push_mm.and_then(|_| {
            let deflections = assembly
                .surface
                .deflections(|node| self.displacements[node]);
            strike(scenario, &assembly.surface.grid, &deflections)
        });
        breakage.into_iter().chain(strike).collect()
    }
}
