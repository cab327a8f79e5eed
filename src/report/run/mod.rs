//! A drop run for people: its text, its pictures and its page.

mod charts;

use rayon::prelude::*;

use super::html::Page;
use super::plan::{BallFigures, BoardLives, PartLife};
use super::plot::{self, Chart, Relief, stacked};
use super::{TextTable, estimate, inputs, optional, percent, range, significant, title_or};
use crate::Result;
use crate::analysis::drop::outcome::{BallLoad, ComponentLoads};
use crate::life::Criterion;
use crate::life::fit::ConstantLife;
use crate::life::prediction::{CONFIDENCE, ComponentLife, DropResult, Run};

pub(super) const LIFE: &str = "N63, drops";
/// Lives within this ratio of the shortest are too close to it to call.
const CLOSE: f64 = 1.05;

/// Each file's name and content. A picture with nothing to show is left out.
pub fn pictures(run: &Run) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let lives = board_lives(&run.result, &run.loads);
    let plotted = |charts: Vec<Chart>| (!charts.is_empty()).then(|| stacked(&charts));
    let drawings: [(&str, &(dyn Fn() -> _ + Sync)); 7] = [
        ("board.png", &|| lives.board_picture(title(&run.result))),
        ("balls.png", &|| lives.worst_part_picture()),
        ("life.png", &|| plotted(charts::life(run))),
        ("pulse.png", &|| plotted(charts::pulse(run))),
        ("probes.png", &|| plotted(charts::probes(run))),
        ("ball-history.png", &|| plotted(charts::critical_balls(run))),
        ("energy.png", &|| plotted(charts::energy(run))),
    ];
    drawings.into_par_iter().filter_map(|(file, draw)| Some(draw()?.map(|png| (file, png)))).collect()
}

/// The board's motion as a GIF file.
pub fn animation(run: &Run) -> Result<Vec<u8>> {
    plot::animation(title(&run.result), &relief(run), &run.motion.frames)
}

fn relief(Run { result, motion, .. }: &Run) -> Relief {
    let peak = motion.frames.iter().flat_map(|frame| &frame.deflection_mm).fold(0.0, |most, one| one.abs().max(most));
    Relief::new(&motion.grid, &result.layout, result.components.iter().map(|one| one.placement.outline_mm), peak)
}

/// `loads` may be empty, if no ball is to be drawn.
pub(super) fn board_lives<'a>(result: &'a DropResult, loads: &'a [ComponentLoads]) -> BoardLives<'a> {
    let (criterion, law) = (result.calibration.criterion, result.calibration.law());
    let ball = |ball: &'a BallLoad| {
        let criteria = Criterion::ALL.iter().map(|criterion| significant(criterion.of(ball.criteria), 3));
        let load = criterion.of(ball.criteria);
        let figures = [optional(law.n63(load))].into_iter().chain(criteria).collect();
        BallFigures {
            name: &ball.name,
            position_mm: ball.position_mm,
            load,
            peel_direction_deg: ball.peel_direction_deg,
            figures,
        }
    };
    let part = |(index, component): (usize, &'a ComponentLife)| PartLife {
        name: &component.name,
        placement: &component.placement,
        life: component.life.n63,
        rank: component.life.rank,
        critical_ball: &component.life.critical_ball,
        balls: loads.get(index).map_or(Vec::new(), |loads| loads.balls.iter().map(ball).collect()),
    };
    BoardLives {
        layout: &result.layout,
        life_label: LIFE,
        load_label: criterion.label(),
        without_life: "never yield",
        quantities: [LIFE.to_owned()].into_iter().chain(Criterion::ALL.iter().map(|one| one.label())).collect(),
        parts: result.components.iter().enumerate().map(part).collect(),
    }
}

pub fn text(result: &DropResult) -> String {
    let table = if result.components.is_empty() { String::new() } else { format!("{}\n", table(result)) };
    let conditions = conditions(result).map(|(subject, line)| format!("{subject}: {line}")).join("\n");
    let text = format!("{}\n\n{table}{}\n\n{conditions}", title(result), answer(result));
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

pub fn page(run: &Run) -> String {
    let (result, lives) = (&run.result, board_lives(&run.result, &run.loads));
    let figures = |charts: Vec<Chart>| charts.into_iter().map(|chart| chart.figure());
    let mut page = Page::new(title(result));
    page.answer(&answer(result));
    if !result.components.is_empty() {
        page.paragraph(&certainty(result));
    }
    page.warnings(&result.warnings);
    if !result.components.is_empty() {
        page.heading("Where it fails").explorer(&lives);
        page.heading("Components").sortable_table(&table(result), &lives.in_order_of_failure());
    }
    page.heading("The board's motion").player(&relief(run).player(&run.motion.frames));
    page.heading("The pulse and the probes").figures(figures(charts::pulse(run)).chain(figures(charts::probes(run))));
    if !result.components.is_empty() {
        page.heading("The critical balls").figures(figures(charts::critical_balls(run)));
    }
    page.heading("Energy balance").figures(figures(charts::energy(run)));
    page.heading("Calibration").paragraph(&result.calibration.description).figures(figures(charts::life(run)));
    inputs::section(&mut page, &result.scenario, &conditions(result));
    page.finish()
}

fn certainty(DropResult { calibration, .. }: &DropResult) -> String {
    let errors = calibration
        .points
        .iter()
        .filter_map(|point| Some((calibration.law().n63(point.load)? / point.n63 - 1.0).abs()));
    let evidence =
        errors.reduce(f64::max).map_or("The calibration lists no tests, so its error is unknown.".into(), |worst| {
            format!(
                "The calibration rests on {} tested lives, and misses the worst by {:.0} %; one constant life would miss by {:.0} %.",
                calibration.points.len(),
                100.0 * worst,
                100.0 * ConstantLife::of(&calibration.points.iter().collect::<Vec<_>>()).max_error
            )
        });
    let is_send = calibration.criterion == Criterion::Send;
    let meaning = if is_send { ": the solder's plastic strain, weighted by the stress on its pad" } else { "" };
    format!(
        "N63 is the number of drops by which 63.2 % of parts have failed. It follows from a ball's load in one drop, {}{meaning}. {evidence}",
        calibration.criterion.name()
    )
}

fn title(result: &DropResult) -> &str {
    title_or(&result.name, "Drop test")
}

fn answer(result: &DropResult) -> String {
    let Some(&ComponentLife { name, life, .. }) = result.by_rank().first().as_ref() else {
        return "The board has no components, so there is no life to predict.".into();
    };
    let Some(n63) = life.n63 else {
        return "The solder never yields, so this life law predicts no failure.".into();
    };
    let interval =
        life.n63_interval.map(|bounds| format!(" ({:.0} % interval: {})", 100.0 * CONFIDENCE, range(bounds)));
    let (ball, interval) = (&life.critical_ball, interval.unwrap_or_default());
    let mut answer = format!("{name} fails first, at ball {ball}, with an N63 of {} drops{interval}.", estimate(n63));
    let others = result.by_rank().into_iter().skip(1);
    let close: Vec<_> = others.filter(|other| other.life.n63.is_some_and(|other| other <= CLOSE * n63)).collect();
    answer += &match close[..] {
        [] => String::new(),
        [other] => format!(" {} is within {:.0} % of that.", other.name, 100.0 * (CLOSE - 1.0)),
        _ => format!(" {} others are within {:.0} % of that.", close.len(), 100.0 * (CLOSE - 1.0)),
    };
    answer + if life.extrapolated { "\nThat life lies outside the calibrated range." } else { "" }
}

/// Columns that the calibration cannot fill are left out.
fn table(result: &DropResult) -> TextTable {
    let (criterion, interval) = (result.calibration.criterion.label(), format!("{:.0} % interval", 100.0 * CONFIDENCE));
    let mut table = TextTable::new(["Rank", "Component", "Ball", &criterion, LIFE, &interval, "B10", "B1", ""]);
    for component in result.by_rank() {
        let life = &component.life;
        table.row([
            life.rank.to_string(),
            component.name.clone(),
            life.critical_ball.clone(),
            significant(result.load_of(component), 3),
            optional(life.n63),
            life.n63_interval.map(range).unwrap_or_default(),
            life.b10.map(estimate).unwrap_or_default(),
            life.b1.map(estimate).unwrap_or_default(),
            match (life.n63, life.extrapolated) {
                (None, _) => "never yields".into(),
                (_, true) => "extrapolated".into(),
                _ => String::new(),
            },
        ]);
    }
    table.without_empty_columns()
}

fn conditions(result: &DropResult) -> [(&'static str, String); 3] {
    let DropResult { pulse, calibration, solver, .. } = result;
    let [peak, duration, velocity, simulated, step] =
        [pulse.peak_g, pulse.duration_ms, pulse.velocity_change_m_s, result.duration_ms, solver.time_step_ns]
            .map(|value| significant(value, 3));
    let (law, error) =
        (super::fit::formula(calibration.law(), calibration.criterion.measure()), percent(result.energy_error));
    [
        ("Pulse", format!("{peak} g, {duration} ms at a tenth of the peak, {velocity} m/s")),
        ("Calibration", format!("{}, {law}", calibration.source)),
        (
            "Solved",
            format!(
                "{simulated} ms in {} steps of {step} ns, {} balls, energy error {error}, {:.1} s",
                solver.steps, solver.balls, solver.solve_seconds
            ),
        ),
    ]
}
