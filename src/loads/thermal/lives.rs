//! From the damage in a thermal cycle to lives.

use std::sync::Arc;

use super::caveats::Caveats;
use super::in_force::LawInForce;
use super::law::ThermalCalibration;
use super::result::{ComponentCycles, CycleFigures, MethodUsed, ThermalResult};
use super::solve::outcome::{Damage, SiteOutcome};
use super::solve::{self, Cycle, Outcome};
use crate::Result;
use crate::life::{Layout, Load, VERSION, ranks_apart, recorded, solders};
use crate::loads::stored_outcome::Solved;
use crate::scenario::thermal::Method;
use crate::scenario::{Component, Scenario, Site};

pub struct ThermalSolution {
    pub result: ThermalResult,
    pub solved: Arc<Solved<Outcome>>,
    /// For each component.
    pub balls: Vec<Vec<BallShare>>,
    /// Whether its files include the models for ParaView.
    pub has_vtk: bool,
}

pub struct BallShare {
    pub name: String,
    pub position_mm: [f64; 2],
    /// Its load over the greatest, in the model that compares the balls; `None` if that model
    /// lacks it.
    pub relative_load: Option<f64>,
    /// The share of its life that one cycle uses.
    pub wear: f64,
}

/// A closed form compares joints by their strain, and any other method by their work.
fn shares(
    scenario: &Scenario,
    component: &Component,
    site: &SiteOutcome,
    law: &LawInForce,
) -> Vec<BallShare> {
    let load = |pads: &[Damage; 2]| match site.closed_form {
        Some(_) => pads[0].flow,
        None => pads[0].work.max(pads[1].work),
    };
    let loads: Vec<f64> = site.balls.iter().map(load).collect();
    let greatest = loads.iter().copied().fold(0.0, f64::max);
    let joints = scenario.package_of(component).sites();
    let (critical, pads) = site.critical;
    let reach = |joint: usize| joints[joint].local_mm[0].hypot(joints[joint].local_mm[1]);
    let modelled: Vec<_> = (0..loads.len())
        .filter(|&joint| loads[joint] > 0.0)
        .collect();
    // A joint that the model lacks is taken to be like the one that is most nearly as far out.
    let stand_in = |joint: usize| {
        let gap = |other: &&usize| (reach(**other) - reach(joint)).abs();
        let nearest = || modelled.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
        if loads[joint] > 0.0 {
            loads[joint]
        } else {
            nearest().map_or(1.0, |&other| loads[other])
        }
    };
    let share = |(index, joint): (usize, &Site)| BallShare {
        position_mm: component.place(joint.local_mm),
        name: joint.name.clone(),
        relative_load: (loads[index] > 0.0).then(|| loads[index] / greatest),
        wear: law.wear(pads, (stand_in(index) / stand_in(critical)).min(1.0)),
    };
    joints
        .iter()
        .enumerate()
        .take(loads.len())
        .map(share)
        .collect()
}

fn rank(components: &mut [ComponentCycles]) {
    let standing = |component: &ComponentCycles| {
        let severity = component.life_cycles.map_or(0.0, f64::recip);
        (component.group(), severity)
    };
    let standings: Vec<_> = components.iter().map(standing).collect();
    for (component, rank) in components.iter_mut().zip(ranks_apart(&standings)) {
        component.rank = rank;
    }
}

impl ThermalSolution {
    pub fn new(
        solved: Arc<Solved<Outcome>>,
        calibration: Option<ThermalCalibration>,
    ) -> Result<Self> {
        let Solved {
            scenario, outcome, ..
        } = &*solved;
        let section = solve::section(scenario)?;
        let cycle = Cycle::new(section);
        let method = section.method.unwrap_or_default();
        let mut warnings = solved.first_warnings(Load::Thermal);
        let mut components = Vec::new();
        let mut balls = Vec::new();
        let mut caveats = Caveats::new(scenario, section);
        for (component, &site) in scenario.components.iter().zip(&outcome.site_of) {
            let site = &outcome.sites[site];
            let in_force = LawInForce::new(
                scenario,
                section,
                component,
                MethodUsed::of(section, site),
                site.middle_rise_k.unwrap_or(site.heating_k / 2.0),
                calibration.as_ref(),
            );
            components.push(in_force.figures(scenario, component, site));
            balls.push(shares(scenario, component, site, &in_force));
            caveats.add(component, &in_force, site);
        }
        rank(&mut components);
        warnings.extend(caveats.finish(&components, calibration.is_some()));
        let first_work = components
            .iter()
            .find(|component| component.rank == 1)
            .and_then(|first| first.work_mpa);
        warnings.extend(
            calibration
                .iter()
                .flat_map(|file| file.warnings(solved.solver_revision, scenario, first_work)),
        );
        let [low_c, high_c] = cycle.extremes_c();
        let result = ThermalResult {
            format: ThermalResult::FORMAT,
            analysis: Load::Thermal,
            version: VERSION.into(),
            solver_revision: solved.solver_revision,
            name: scenario.name.clone(),
            method,
            boundary: (method == Method::Submodel).then(|| section.boundary.unwrap_or_default()),
            components,
            warnings,
            read: solved.accounts.clone(),
            cycle: CycleFigures {
                low_c,
                high_c,
                period_min: cycle.period() / 60.0,
                stress_free_c: cycle.stress_free_c,
                power_w: section.power.and_then(|power| power.watts),
                die_high_c: section.power.and_then(|power| power.die_high_c),
            },
            layer_mm: section.layer_mm(),
            models_solved: outcome.sites.len(),
            solve_seconds: outcome.solve_seconds,
            calibration,
            solders: solders(scenario),
            layout: Layout::of(scenario),
            scenario: recorded(scenario)?,
        };
        Ok(Self {
            result,
            solved,
            balls,
            has_vtk: false,
        })
    }

    /// The component with balls that fails first, and what was solved for it.
    pub fn first_of_balls(&self) -> Option<(&ComponentCycles, &SiteOutcome)> {
        let (index, component) = self
            .result
            .components
            .iter()
            .enumerate()
            .filter(|(_, component)| component.closed_form.is_none())
            .min_by_key(|(_, component)| component.rank)?;
        let outcome = &self.solved.outcome;
        Some((component, &outcome.sites[outcome.site_of[index]]))
    }
}
