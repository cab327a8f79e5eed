//! A service's result in words and tables.

use super::result::{PhaseFigures, ServiceResult};
use super::solve::ASSUMED_SHAPE;
use crate::life::Load;
use crate::loads::analysis_of;
use crate::number::chance;
use crate::report::{TextTable, estimate, optional, significant};
use crate::scenario::Scenario;
use crate::scenario::service::CountedLog;

/// A longer life says only that this wear does not matter.
const HORIZON_YEARS: f64 = 1e4;
/// With a low Weibull shape, more than this may fail early in spite of such a life.
const NEGLIGIBLE: f64 = 1e-5;
pub const NO_WEAR_OUT: &str = "no wear-out expected";
/// The answer names parts until they make up this share of the failures, and at most so many.
const MOST_OF_THEM: f64 = 0.8;
const MOST_NAMED: usize = 3;

/// `None` for a life beyond the horizon.
pub fn foreseeable(years: Option<f64>) -> Option<f64> {
    years.filter(|years| *years < HORIZON_YEARS)
}

pub fn life(years: Option<f64>) -> String {
    foreseeable(years).map_or(NO_WEAR_OUT.into(), estimate)
}

fn share(fraction: f64) -> String {
    format!("{:.0} %", 100.0 * fraction.abs())
}

/// The answer for the board, a sentence or two to a line.
pub fn statement(result: &ServiceResult) -> Vec<String> {
    let (board, years) = (&result.board, result.years);
    let span = if years == 1.0 {
        "1 year".into()
    } else {
        format!("{years} years")
    };
    let failed = chance(board.failure_probability);
    let wears_out =
        foreseeable(board.n63_years).is_some() || board.failure_probability >= NEGLIGIBLE;
    let mut lines = match (board.b1_years, board.b10_years) {
        _ if board.counted_parts == 0 => {
            vec!["No part is counted, so nothing is predicted for the board.".into()]
        }
        (Some(b1), Some(b10)) if wears_out => vec![
            format!("After {span}, {failed} of boards are expected to have failed."),
            format!(
                "One in a hundred has failed after {} years, and one in ten after {}.",
                estimate(b1),
                estimate(b10)
            ),
            causes(result),
        ],
        _ => vec![format!(
            "After {span}, {failed} of boards have failed: {NO_WEAR_OUT}."
        )],
    };
    if let Some((calibrated, whole)) =
        (board.calibrated_failure_probability).zip(board.whole_failure_probability)
    {
        lines.push(format!(
            "Some parts are uncalibrated, and their lives may be far off. With them it is {}, and \
             without them {}; `service.calibrated_only` chooses.",
            chance(whole),
            chance(calibrated)
        ));
    }
    lines
}

fn causes(result: &ServiceResult) -> String {
    let mut so_far = 0.0;
    let mut named = Vec::new();
    for one in result.causes().into_iter().take(MOST_NAMED) {
        if so_far < MOST_OF_THEM {
            let phase = one.main_phase.as_deref().unwrap_or_default();
            named.push(format!(
                "{} ({}, from “{phase}”)",
                one.name,
                share(one.share_of_failures)
            ));
        }
        so_far += one.share_of_failures;
    }
    let worst = (result.phases.iter()).min_by(|a, b| {
        (a.failure_probability_without
            .total_cmp(&b.failure_probability_without))
        .then(b.share_of_failures.total_cmp(&a.share_of_failures))
    });
    let remedy = worst.filter(|_| result.phases.len() > 1).map(|phase| {
        format!(
            " Without “{}”, {} would fail.",
            phase.name,
            chance(phase.failure_probability_without)
        )
    });
    format!(
        "The chief causes are {}.{}",
        named.join(", "),
        remedy.unwrap_or_default()
    )
}

/// Of the part with the shortest life.
pub fn answer(result: &ServiceResult) -> String {
    let Some(first) = result.by_rank().first().copied() else {
        return "The board has no components, so there is no life to predict.".into();
    };
    match foreseeable(first.n63_years) {
        None => format!("For every part, {NO_WEAR_OUT}."),
        Some(years) => format!(
            "{} has the shortest life, with an N63 of {} years.",
            first.name,
            estimate(years)
        ),
    }
}

pub fn components(result: &ServiceResult) -> TextTable {
    let mut table = TextTable::new([
        "Rank",
        "Component",
        "Ball",
        Load::Service.life_label(),
        "Shape",
        "Failed at the end",
        "Share of failures",
        "Mainly from",
    ]);
    for one in result.by_rank() {
        let main = one.main_phase.as_ref().zip(one.main_load);
        table.row([
            one.rank.to_string(),
            one.name.clone(),
            one.critical_ball.clone(),
            life(one.n63_years),
            one.weibull_shape
                .map_or("-".into(), |shape| significant(shape, 2)),
            chance(one.failure_probability),
            share(one.share_of_failures),
            main.map_or("-".into(), |(phase, load)| format!("{phase} ({load})")),
        ]);
    }
    table
}

pub fn phases(result: &ServiceResult) -> TextTable {
    let mut table = TextTable::new([
        "Phase",
        "Load",
        "In a year",
        "Share of failures",
        "Failed without it",
        "Law",
        "Shape",
    ]);
    for phase in &result.phases {
        let assumed = if phase.shape_is_assumed {
            ", assumed"
        } else {
            ""
        };
        table.row([
            phase.name.clone(),
            phase.load.to_string(),
            format!(
                "{} {}",
                count(phase.per_year),
                phase.load.life_unit().name()
            ),
            share(phase.share_of_failures),
            chance(phase.failure_probability_without),
            if phase.calibrated_by_user {
                "your calibration"
            } else {
                "published"
            }
            .into(),
            format!("{}{assumed}", count(phase.weibull_shape)),
        ]);
    }
    table
}

/// A figure that the user may have typed, without added zeros.
fn count(value: f64) -> String {
    estimate(value)
        .parse::<f64>()
        .map_or(estimate(value), |rounded| rounded.to_string())
}

/// Each counted log with the name of its phase.
pub fn logs(result: &ServiceResult) -> Vec<(String, CountedLog)> {
    let service = Scenario::from_recorded(result.scenario.clone())
        .ok()
        .and_then(|scenario| scenario.service);
    let phases = service.into_iter().flat_map(|service| service.phases);
    phases
        .filter_map(|phase| Some((phase.name, phase.log?)))
        .collect()
}

pub fn logged_cycles(result: &ServiceResult) -> TextTable {
    let mut table = TextTable::new([
        "Counted log",
        "Low, °C",
        "High, °C",
        "Up, min",
        "Hot, min",
        "Down, min",
        "Cold, min",
        "In a year",
    ]);
    for (name, log) in logs(result) {
        let phase = result.phases.iter().find(|phase| phase.name == name);
        for (cycle, run) in log
            .cycles
            .iter()
            .zip(phase.into_iter().flat_map(|phase| &phase.runs))
        {
            let extremes = [cycle.low_c, cycle.high_c].map(|celsius| format!("{celsius:.1}"));
            let times = [
                cycle.ramp_up_min,
                cycle.dwell_high_min,
                cycle.ramp_down_min,
                cycle.dwell_low_min,
            ];
            let cells = [name.clone()]
                .into_iter()
                .chain(extremes)
                .chain(times.map(estimate));
            table.row(cells.chain([optional(Some(run.per_year))]));
        }
    }
    table
}

/// Which laws the user calibrated, and which are only published.
pub fn laws(result: &ServiceResult) -> String {
    let loads = |is_own: bool| {
        let is_used = |load: &Load| {
            let is_it =
                |phase: &PhaseFigures| phase.load == *load && phase.calibrated_by_user == is_own;
            result.phases.iter().any(is_it)
        };
        Load::ALL.into_iter().filter(is_used).collect::<Vec<_>>()
    };
    let own: Vec<_> = loads(true).into_iter().map(Load::name).collect();
    let with_source = |load: Load| format!("{load} ({})", analysis_of(load).usual_source());
    let published: Vec<_> = loads(false).into_iter().map(with_source).collect();
    let [own, published] = [own.join(", "), published.join(", ")]
        .map(|list| if list.is_empty() { "none".into() } else { list });
    let assumed = result
        .phases
        .iter()
        .any(|phase| phase.shape_is_assumed)
        .then(|| format!(" Where a law has no Weibull shape, {ASSUMED_SHAPE} is assumed."));
    format!(
        "Calibrated by you: {own}. Only published: {published}.{}",
        assumed.unwrap_or_default()
    )
}

pub fn conditions(result: &ServiceResult) -> Vec<(&'static str, String)> {
    let counted = logs(result).into_iter().map(|(name, log)| {
        let line = format!(
            "“{name}” has {} cycles in {} days, by rainflow; {} stand for them",
            log.count,
            significant(log.days, 3),
            log.cycles.len()
        );
        ("Counted", line)
    });
    let solved = format!(
        "phases: {}; distinct runs: {}; kept from before: {}",
        result.phases.len(),
        result.runs,
        result.runs_reused
    );
    let others = [
        ("Laws", laws(result)),
        ("Assumed", result.assumptions.join(" ")),
        ("Solved", solved),
    ];
    counted.chain(others).collect()
}
