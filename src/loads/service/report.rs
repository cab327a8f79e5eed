//! A service for people: its record, its pictures and its sections of a page.

use super::lives::ServiceSolution;
use super::result::{ServedComponent, ServiceResult};
use super::risk::{per_year, wears_of};
use super::wording;
use crate::Result;
use crate::formats::output::DataTable;
use crate::formats::stored::Document;
use crate::life::miner::probability;
use crate::life::{Life, LifeUnit, Load, Statistic};
use crate::loads::record::{BoardVerdict, ComponentLife, Record, Wording};
use crate::report::plan::{BallFigures, BallMaps};
use crate::report::plot::Chart;
use crate::report::{Page, significant};

pub const CURVE: &str = "failures.png";
const DAMAGE: &str = "Miner's sum over the service";
/// The curve goes this many times as far as the service, in so many steps.
const REACH: f64 = 1.5;
const STEPS: u8 = 60;
/// It also shows this many of the parts that cause most failures.
const PARTS_DRAWN: usize = 3;

pub fn record(result: &ServiceResult) -> Result<Record> {
    let component = |one: &ServedComponent| ComponentLife {
        name: one.name.clone(),
        rank: one.rank,
        uncalibrated: one.uncalibrated,
        critical_joint: one.critical_ball.clone(),
        life: Life::new(
            wording::foreseeable(one.n63_years),
            LifeUnit::Years,
            Statistic::N63,
            one.weibull_shape,
        ),
        load: one.damage,
        criteria: vec![
            ("damage", one.damage),
            ("failure_probability", one.failure_probability),
        ],
        placement: one.placement.clone(),
    };
    let linear = result.assumptions.first().map_or("", String::as_str);
    Ok(Record {
        load: Load::Service,
        name: result.name.clone(),
        solver_revision: result.solver_revision,
        components: result.components.iter().map(component).collect(),
        board: Some(BoardVerdict {
            years: result.years,
            counted_parts: result.board.counted_parts,
            failure_probability: result.board.failure_probability,
            statement: wording::statement(result),
        }),
        layout: result.layout.clone(),
        scenario: result.scenario.clone(),
        warnings: result.warnings.clone(),
        solver_warnings: Vec::new(),
        law: result.laws_fingerprint.clone(),
        wording: Wording {
            answer: wording::answer(result),
            explanation: format!("{} {linear}", wording::laws(result)),
            components: wording::components(result),
            key: Some(
                "N63 is the time by which 63.2 % of such parts have failed. The ball is the one \
                 that is likeliest to have failed at the end of service.",
            ),
            others: vec![wording::phases(result), wording::logged_cycles(result)],
            conditions: Wording::after_files(&result.read, wording::conditions(result)),
            without_life: "show no wear-out",
        },
        result: Document::of(result)?,
    })
}

pub fn add_lead(run: &ServiceSolution, page: &mut Page) {
    page.figures([curve(run).figure()])
        .table(&wording::phases(&run.result));
}

pub fn add_sections(run: &ServiceSolution, page: &mut Page) {
    let cycles = wording::logged_cycles(&run.result);
    if !cycles.is_empty() {
        page.heading("The cycles that stand for each log")
            .table(&cycles);
    }
}

fn times(run: &ServiceSolution) -> impl Iterator<Item = f64> {
    (0..=STEPS).map(|step| REACH * run.result.years * f64::from(step) / f64::from(STEPS))
}

pub fn curve(run: &ServiceSolution) -> Chart {
    let (result, board) = (&run.result, run.board());
    let percents = |hazard: &dyn Fn(f64) -> f64| -> Vec<_> {
        times(run)
            .map(|years| (years, 100.0 * probability(hazard(years))))
            .collect()
    };
    let at_end = (result.years, 100.0 * result.board.failure_probability);
    let mut chart = Chart::new("Boards that have failed", "Years", "Failed, %")
        .line("by any part", percents(&|years| board.hazard(years)))
        .points("the end of service", [at_end]);
    for cause in result.causes().into_iter().take(PARTS_DRAWN) {
        let mut parts = result.components.iter().zip(&run.risks);
        if let Some((_, risk)) = parts.find(|(one, _)| one.name == cause.name) {
            let name = format!(
                "by {} ({})",
                cause.name,
                cause.main_phase.as_deref().unwrap_or_default()
            );
            chart = chart.thin_line(&name, percents(&|years| risk.hazard(years)));
        }
    }
    chart
}

/// Miner's sum over the service in each phase.
fn damages(run: &ServiceSolution, component: usize, joint: usize) -> (f64, Vec<f64>) {
    let wears = wears_of(&run.solved.outcome.phases, component, joint);
    let years = run.result.years;
    (
        per_year(&wears) * years,
        wears.iter().map(|wear| wear.per_year * years).collect(),
    )
}

pub fn ball_maps(run: &ServiceSolution) -> BallMaps<'_> {
    let parts = run
        .solved
        .scenario
        .components
        .iter()
        .zip(&run.sites)
        .enumerate();
    let by_component = parts.map(|(index, (component, sites))| {
        let balls = sites.iter().enumerate().map(|(joint, site)| {
            let (total, by_phase) = damages(run, index, joint);
            let life = wording::life(Some(run.result.years / total));
            let sums = [total]
                .into_iter()
                .chain(by_phase)
                .map(|sum| significant(sum, 3));
            BallFigures {
                name: &site.name,
                position_mm: component.place(site.local_mm),
                load: total,
                peel_direction_deg: None,
                figures: [life].into_iter().chain(sums).collect(),
            }
        });
        balls.collect()
    });
    let phases = run
        .result
        .phases
        .iter()
        .map(|phase| format!("From {}", phase.name));
    let first = [Load::Service.life_label(), DAMAGE].map(String::from);
    BallMaps {
        load_label: DAMAGE.into(),
        quantities: first.into_iter().chain(phases).collect(),
        by_component: by_component.collect(),
    }
}

pub fn balls_table(run: &ServiceSolution) -> DataTable {
    let phases = run
        .result
        .phases
        .iter()
        .map(|phase| format!("{}_damage", phase.name));
    let first = ["component", "ball", "x_mm", "y_mm", "n63_years", "damage"].map(String::from);
    let mut table = DataTable::new(first.into_iter().chain(phases));
    let parts = run.solved.scenario.components.iter().zip(&run.sites);
    for (index, (component, sites)) in parts.enumerate() {
        for (joint, site) in sites.iter().enumerate() {
            let ([x, y], (total, by_phase)) =
                (component.place(site.local_mm), damages(run, index, joint));
            table
                .text(&component.name)
                .text(&site.name)
                .number(x)
                .number(y);
            table
                .number((total > 0.0).then(|| run.result.years / total))
                .number(total);
            for damage in by_phase {
                table.number(damage);
            }
            table.end_row();
        }
    }
    table
}

pub fn curve_table(run: &ServiceSolution) -> DataTable {
    let (mut table, board) = (
        DataTable::new(["years", "failure_probability"]),
        run.board(),
    );
    for years in times(run) {
        table
            .number(years)
            .number(probability(board.hazard(years)))
            .end_row();
    }
    table
}
