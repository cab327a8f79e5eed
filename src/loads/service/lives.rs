//! From the wear in each phase to the result of a service.

use std::sync::Arc;

use super::result::{BoardFigures, PhaseFigures, PhaseRun, ServedComponent, ServiceResult};
use super::risk::{BoardRisk, PartRisk};
use super::solve::{Outcome, PhaseWear};
use super::{log, plan};
use crate::Result;
use crate::formats::stored::fingerprint;
use crate::life::miner::{probability, shares};
use crate::life::{Layout, Load, Placement, VERSION, ranks_apart, recorded};
use crate::loads::stored_outcome::Solved;
use crate::scenario::service::Phase;
use crate::scenario::{Scenario, Service, Site};

const ASSUMPTIONS: [&str; 3] = [
    "Damage from different loads is assumed to add linearly in each joint, by Miner's rule. Real \
     loads interact: thermal ageing, for one, can weaken a joint in a later drop.",
    "A part fails with its worst joint, and the parts fail independently of each other.",
    "Only the wear-out of solder joints is counted. The probability is the parts' scatter about \
     each law, and leaves out the law's own error.",
];

pub struct ServiceSolution {
    pub result: ServiceResult,
    pub solved: Arc<Solved<Outcome>>,
    /// These three are for each component.
    pub risks: Vec<PartRisk>,
    pub sites: Vec<Vec<Site>>,
    is_counted: Vec<bool>,
}

impl ServiceSolution {
    pub fn new(solved: Arc<Solved<Outcome>>) -> Result<Self> {
        let Solved {
            scenario, outcome, ..
        } = &*solved;
        let service = plan::section(scenario)?;
        let indices = 0..scenario.components.len();
        let risks: Vec<_> = (indices.clone())
            .map(|index| PartRisk::new(&outcome.phases, index, service.years))
            .collect();
        let sites: Vec<_> = (scenario.components.iter())
            .map(|component| scenario.package_of(component).sites())
            .collect();
        let mut components: Vec<_> = indices
            .map(|index| {
                served(
                    scenario,
                    service,
                    &outcome.phases,
                    index,
                    (&risks[index], &sites[index]),
                )
            })
            .collect();
        let is_counted: Vec<_> = (components.iter())
            .map(|component| !(service.calibrated_only && component.uncalibrated))
            .collect();
        let board = some_of(&risks, |index| is_counted[index]);
        rank_and_share(&mut components, &risks, &is_counted, service.years);
        let phases = (service.phases.iter().zip(&outcome.phases).enumerate()).map(
            |(index, (phase, wear))| {
                phase_figures((index, phase, wear), &components, &board, service.years)
            },
        );
        let laws: String = outcome
            .phases
            .iter()
            .map(|phase| phase.law.as_str())
            .collect();
        let result = ServiceResult {
            format: ServiceResult::FORMAT,
            analysis: Load::Service,
            version: VERSION.into(),
            solver_revision: solved.solver_revision,
            name: scenario.name.clone(),
            years: service.years,
            board: board_figures(&components, &risks, &board, service.years),
            phases: phases.collect(),
            components,
            assumptions: ASSUMPTIONS.map(String::from).into(),
            warnings: [
                solved.first_warnings(Load::Service),
                warnings(service),
                outcome.warnings.clone(),
            ]
            .concat(),
            read: solved.accounts.clone(),
            runs: outcome.runs,
            runs_reused: outcome.runs_reused,
            laws_fingerprint: fingerprint(laws.as_bytes()),
            layout: Layout::of(scenario),
            scenario: recorded(scenario)?,
        };
        Ok(Self {
            result,
            risks,
            sites,
            is_counted,
            solved,
        })
    }

    /// The parts that count toward the board's probability.
    pub fn board(&self) -> BoardRisk<'_> {
        some_of(&self.risks, |index| self.is_counted[index])
    }
}

fn some_of(risks: &[PartRisk], is_chosen: impl Fn(usize) -> bool) -> BoardRisk<'_> {
    let chosen = (0..risks.len()).filter(|&index| is_chosen(index));
    BoardRisk(chosen.map(|index| &risks[index]).collect())
}

/// Without its rank and its share of the failures.
fn served(
    scenario: &Scenario,
    service: &Service,
    phases: &[PhaseWear],
    index: usize,
    (risk, sites): (&PartRisk, &[Site]),
) -> ServedComponent {
    let (component, years) = (&scenario.components[index], service.years);
    let phase_shares = shares(&risk.wears, years);
    let main = main_phase(service.phases.iter().zip(phase_shares.iter().copied()));
    let counts = |phase: &&PhaseWear| {
        risk.per_year() == 0.0 || phase.per_year[index].iter().any(|wear| *wear > 0.0)
    };
    ServedComponent {
        name: component.name.clone(),
        rank: 0,
        uncalibrated: phases
            .iter()
            .filter(counts)
            .any(|phase| phase.uncalibrated[index]),
        critical_ball: sites[risk.critical].name.clone(),
        n63_years: Some(risk.per_year().recip()).filter(|years| years.is_finite()),
        weibull_shape: risk.shape(years),
        failure_probability: probability(risk.hazard(years)),
        damage: risk.per_year() * years,
        share_of_failures: 0.0,
        main_phase: main.map(|phase| phase.name.clone()),
        main_load: main.map(|phase| phase.load),
        phase_shares,
        placement: Placement::of(scenario, component),
    }
}

/// Of the load whose phases have the greatest share together, the phase that has most.
fn main_phase<'a>(shares: impl Iterator<Item = (&'a Phase, f64)> + Clone) -> Option<&'a Phase> {
    let of_load = |load: Load| -> f64 {
        let own = shares.clone().filter(|(phase, _)| phase.load == load);
        own.map(|(_, share)| share).sum()
    };
    let order = |a: &(&Phase, f64), b: &(&Phase, f64)| {
        (of_load(a.0.load).total_cmp(&of_load(b.0.load))).then(a.1.total_cmp(&b.1))
    };
    let (phase, share) = shares.clone().max_by(order)?;
    (share > 0.0).then_some(phase)
}

fn rank_and_share(
    components: &mut [ServedComponent],
    risks: &[PartRisk],
    is_counted: &[bool],
    years: f64,
) {
    let standings: Vec<_> = components
        .iter()
        .map(|one| (one.group(), one.damage))
        .collect();
    let total = some_of(risks, |index| is_counted[index]).hazard(years);
    for (index, rank) in ranks_apart(&standings).into_iter().enumerate() {
        components[index].rank = rank;
        if is_counted[index] && total > 0.0 {
            components[index].share_of_failures = risks[index].hazard(years) / total;
        }
    }
}

fn board_figures(
    components: &[ServedComponent],
    risks: &[PartRisk],
    board: &BoardRisk,
    years: f64,
) -> BoardFigures {
    let is_mixed = components.iter().any(|component| component.uncalibrated);
    let of = |parts: BoardRisk| is_mixed.then(|| probability(parts.hazard(years)));
    BoardFigures {
        counted_parts: board.0.len(),
        failure_probability: probability(board.hazard(years)),
        calibrated_failure_probability: of(some_of(risks, |index| !components[index].uncalibrated)),
        whole_failure_probability: of(some_of(risks, |_| true)),
        b1_years: board.life(0.01),
        b10_years: board.life(0.1),
        n63_years: board.life(probability(1.0)),
    }
}

fn phase_figures(
    (index, phase, wear): (usize, &Phase, &PhaseWear),
    components: &[ServedComponent],
    board: &BoardRisk,
    years: f64,
) -> PhaseFigures {
    let shares = components
        .iter()
        .map(|one| one.share_of_failures * one.phase_shares[index]);
    let without = board.0.iter().map(|part| part.hazard_without(index, years));
    let run = |(id, per_year): &(String, f64)| PhaseRun {
        id: id.clone(),
        per_year: *per_year,
    };
    PhaseFigures {
        name: phase.name.clone(),
        load: phase.load,
        per_year: match &phase.log {
            Some(counted) => counted.count * log::passes(counted, phase.per_year),
            None => phase.per_year.unwrap_or_default(),
        },
        share_of_failures: shares.sum(),
        failure_probability_without: probability(without.sum()),
        calibrated_by_user: wear.is_calibrated_by_user,
        weibull_shape: wear.weibull_shape,
        shape_is_assumed: wear.shape_is_assumed,
        runs: wear.runs.iter().map(run).collect(),
    }
}

fn warnings(service: &Service) -> Vec<String> {
    let warning = |phase: &Phase| {
        let counted = phase
            .log
            .as_ref()
            .filter(|log| log::counts_cycles(log, phase.per_year))?;
        Some(format!(
            "{}: a year cannot hold {} passes through a log of {:.1} days, so `per_year` is taken \
             as a number of its cycles; leave it out to fill the year with the log",
            phase.name, phase.per_year?, counted.days
        ))
    };
    service.phases.iter().filter_map(warning).collect()
}
