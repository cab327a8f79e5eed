//! Solves each distinct run of a service once, and finds what a year of each phase does to every
//! joint.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::laws::Laws;
use super::plan::{self, Exposure};
use crate::life::{Life, Statistic};
use crate::loads::analysis::{Extras, Reading, Request, Shelf, Solution};
use crate::loads::analysis_of;
use crate::loads::record::Record;
use crate::scenario::Scenario;
use crate::scenario::service::Phase;
use crate::{Control, Result};

/// For a law that gives none. Drops and bends of solder joints commonly have from 2 to 5.
pub const ASSUMED_SHAPE: f64 = 3.0;

#[derive(Serialize, Deserialize)]
pub struct Outcome {
    pub phases: Vec<PhaseWear>,
    /// How many distinct runs there are, and how many of them were found finished.
    pub runs: usize,
    pub runs_reused: usize,
    pub warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct PhaseWear {
    /// For each component's joints: the share of N63 that a year uses.
    pub per_year: Vec<Vec<f64>>,
    /// For each component, whether the law was fitted to another kind of joint.
    pub uncalibrated: Vec<bool>,
    pub weibull_shape: f64,
    pub shape_is_assumed: bool,
    /// Whether the user gave the law.
    pub is_calibrated_by_user: bool,
    /// As [`Record::law`].
    pub law: String,
    /// The names of its runs, each with its drops, hours or cycles in a year.
    pub runs: Vec<(String, f64)>,
}

/// All that a service needs of one run.
struct Solved {
    record: Record,
    wear: Vec<Vec<f64>>,
}

impl Solved {
    fn of(solution: &dyn Solution) -> Result<Self> {
        Ok(Self {
            record: solution.record()?,
            wear: solution.wear(),
        })
    }
}

/// Those of `exposures` that have an id of their own, each with the first phase that needs it.
pub fn distinct<'a>(
    phases: &'a [Phase],
    exposures: &'a [Vec<Exposure>],
) -> Vec<(&'a Phase, &'a Exposure)> {
    let mut seen = BTreeSet::new();
    let all = phases.iter().zip(exposures);
    let all = all.flat_map(|(phase, exposures)| exposures.iter().map(move |one| (phase, one)));
    all.filter(|(_, exposure)| seen.insert(&exposure.id))
        .collect()
}

/// For each phase.
pub fn exposures(scenario: &Scenario) -> Result<Vec<Vec<Exposure>>> {
    let phases = plan::section(scenario)?.phases.iter();
    phases
        .map(|phase| plan::exposures(scenario, phase))
        .collect()
}

pub fn solve(
    scenario: &Scenario,
    laws: &Laws,
    shelf: Option<&dyn Shelf>,
    control: &Control,
) -> Result<Outcome> {
    let (phases, exposures) = (&plan::section(scenario)?.phases, exposures(scenario)?);
    let needed = distinct(phases, &exposures);
    let mut outcome = Outcome {
        phases: Vec::new(),
        runs: needed.len(),
        runs_reused: 0,
        warnings: Vec::new(),
    };
    let mut solved = BTreeMap::new();
    for (index, &(phase, exposure)) in needed.iter().enumerate() {
        control.stop_if_cancelled()?;
        let (law, _) = laws.of(exposure.load)?;
        let kept = shelf.and_then(|shelf| shelf.find(&exposure.id));
        let solution = if let Some(kept) = kept {
            outcome.runs_reused += 1;
            kept.under(&law)?
        } else {
            let request = Request {
                scenario: &exposure.scenario,
                reading: Reading::default(),
                law: &law,
                extras: Extras::default(),
                shelf: None,
            };
            let control = control.for_part(&phase.name, index, needed.len());
            let solution = analysis_of(exposure.load).solve(request, &control);
            let solution = solution.map_err(|error| error.within(plan::place_of(phase)))?;
            if let Some(Err(error)) = shelf.map(|shelf| shelf.keep(&exposure.id, &*solution)) {
                outcome.warnings.push(format!(
                    "{} was not kept: {}",
                    phase.name,
                    error.in_one_line()
                ));
            }
            solution
        };
        solved.insert(&exposure.id, Solved::of(&*solution)?);
    }
    for (phase, exposures) in phases.iter().zip(&exposures) {
        let runs: Vec<_> = exposures
            .iter()
            .map(|one| (one, &solved[&one.id]))
            .collect();
        outcome
            .phases
            .push(PhaseWear::new(phase, &runs, laws.of(phase.load)?.1));
    }
    let own = needed
        .iter()
        .map(|(phase, exposure)| (*phase, &solved[&exposure.id].record));
    outcome.warnings.extend(told_once(own));
    Ok(outcome)
}

/// The runs' warnings, each after the name of the first phase that has it.
fn told_once<'a>(runs: impl Iterator<Item = (&'a Phase, &'a Record)>) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let all = runs.flat_map(|(phase, record)| record.warnings.iter().map(move |one| (phase, one)));
    all.filter(|(_, warning)| seen.insert(*warning))
        .map(|(phase, warning)| format!("{}: {warning}", phase.name))
        .collect()
}

impl PhaseWear {
    /// A phase has at least one run, and all its runs have one law.
    fn new(phase: &Phase, runs: &[(&Exposure, &Solved)], is_calibrated_by_user: bool) -> Self {
        let first = runs[0].1;
        let components = &first.record.components;
        let of_law = components.iter().find_map(|one| one.life.weibull_shape);
        let given = phase.weibull_shape.or(of_law);
        let shape = given.unwrap_or(ASSUMED_SHAPE);
        let mut per_year: Vec<_> = first
            .wear
            .iter()
            .map(|joints| vec![0.0; joints.len()])
            .collect();
        for (exposure, Solved { record, wear }) in runs {
            for ((sums, wear), component) in per_year.iter_mut().zip(wear).zip(&record.components) {
                let Life {
                    unit, statistic, ..
                } = component.life;
                let unit_life = Life::new(Some(1.0), unit, statistic, Some(shape));
                let n63 = unit_life
                    .as_statistic(Statistic::N63)
                    .and_then(|life| life.value);
                let factor = exposure.per_year / n63.unwrap_or(1.0);
                (sums.iter_mut().zip(wear)).for_each(|(sum, wear)| *sum += factor * wear);
            }
        }
        Self {
            per_year,
            uncalibrated: components.iter().map(|one| one.uncalibrated).collect(),
            weibull_shape: shape,
            shape_is_assumed: given.is_none(),
            is_calibrated_by_user,
            law: first.record.law.clone(),
            runs: runs
                .iter()
                .map(|(one, _)| (one.id.clone(), one.per_year))
                .collect(),
        }
    }
}
