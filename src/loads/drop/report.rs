//! A drop run for people: its record, its pictures and its sections of a page.

use rayon::prelude::*;

use super::charts;
use super::lives::{CONFIDENCE, DropResult, DropSolution, DroppedComponent, upward};
use super::solve::outcome::BallLoad;
use crate::formats::stored::Document;
use crate::life::fit::ConstantLife;
use crate::life::{Criterion, Life, LifeUnit, Load, Statistic};
use crate::loads::analysis::File;
use crate::loads::board_strain::{self, BoardStrain, StrainView};
use crate::loads::record::{ComponentLife, Record, Wording};
use crate::report::plan::{BallFigures, BallMaps};
use crate::report::plot::{self, Chart, Relief, stacked};
use crate::report::{
    Page, TextTable, estimate, fit, inputs, optional, percent, range, significant, title_or,
};
use crate::{JointKind, Result};

/// Lives within this ratio of the shortest are too close to it to call.
const CLOSE: f64 = 1.05;

pub fn record(result: &DropResult) -> Result<Record> {
    let calibration = &result.calibration;
    let component = |component: &DroppedComponent| ComponentLife {
        name: component.name.clone(),
        rank: component.life.rank,
        uncalibrated: component.life.uncalibrated,
        critical_joint: component.life.critical_ball.clone(),
        life: Life::new(
            component.life.n63,
            LifeUnit::Drops,
            Statistic::N63,
            calibration.beta,
        ),
        load: result.load_of(component),
        criteria: Criterion::ALL
            .iter()
            .map(|criterion| (criterion.key(), criterion.of(component.criteria)))
            .collect(),
        placement: component.placement.clone(),
    };
    Ok(Record {
        load: Load::Drop,
        name: result.name.clone(),
        solver_revision: result.solver_revision,
        components: result.components.iter().map(component).collect(),
        board: None,
        layout: result.layout.clone(),
        scenario: result.scenario.clone(),
        warnings: result.warnings.clone(),
        solver_warnings: result.solver_warnings.clone(),
        law: format!("{:?}", (calibration.criterion, calibration.law())),
        wording: Wording {
            answer: answer(result),
            explanation: certainty(result),
            components: table(result),
            key: None,
            others: Vec::new(),
            conditions: Wording::after_files(
                &result.read,
                (result.board_strain.iter().map(BoardStrain::line)).chain(conditions(result)),
            ),
            without_life: "never yield",
        },
        result: Document::of(result)?,
    })
}

pub fn pictures(solution: &DropSolution) -> Result<Vec<File>> {
    let pictures = [
        ("life.png", charts::life(solution)),
        ("pulse.png", charts::pulse(solution)),
        ("probes.png", charts::probes(solution)),
        ("ball-history.png", charts::critical_balls(solution)),
        ("energy.png", charts::energy(solution)),
    ];
    let with_charts = pictures
        .into_par_iter()
        .filter(|(_, charts)| !charts.is_empty());
    let title = title_or(&solution.result.name, Load::Drop.title());
    let map = strain_view(solution).into_par_iter();
    with_charts
        .map(|(name, charts)| Ok((name.into(), stacked(&charts)?)))
        .chain(map.map(|view| Ok((board_strain::PICTURE.into(), view.picture(title)?))))
        .collect()
}

fn strain_view(DropSolution { result, motion, .. }: &DropSolution) -> Option<StrainView<'_>> {
    let parts = result.components.iter().map(|one| one.placement.outline_mm);
    Some(StrainView {
        strain: result.board_strain.as_ref()?,
        map: motion.strain.as_ref()?,
        layout: &result.layout,
        parts: parts.collect(),
    })
}

/// The board's motion as a GIF file.
pub fn animation(run: &DropSolution) -> Result<Vec<u8>> {
    plot::animation(
        title_or(&run.result.name, Load::Drop.title()),
        &relief(run),
        &run.motion.frames,
    )
}

fn relief(DropSolution { result, motion, .. }: &DropSolution) -> Relief {
    let peak = motion
        .frames
        .iter()
        .flat_map(|frame| &frame.deflection_mm)
        .fold(0.0, |most, one| one.abs().max(most));
    Relief::new(
        &motion.grid,
        &result.layout,
        result.components.iter().map(|one| one.placement.outline_mm),
        peak,
    )
}

pub fn ball_maps(solution: &DropSolution) -> BallMaps<'_> {
    let calibration = &solution.result.calibration;
    let figures = |ball: &BallLoad| {
        let n63 = calibration
            .law()
            .n63(calibration.criterion.of(ball.criteria));
        let criteria = Criterion::ALL
            .iter()
            .map(|criterion| significant(criterion.of(ball.criteria), 3));
        let peel_direction = ball
            .peel_direction_deg
            .map_or("-".into(), |angle| angle.to_string());
        [optional(n63)]
            .into_iter()
            .chain(criteria)
            .chain([peel_direction])
            .collect()
    };
    let by_component = solution.loads.iter().map(|component| {
        let balls = component.balls.iter().map(|ball| BallFigures {
            name: &ball.name,
            position_mm: ball.position_mm,
            load: calibration.criterion.of(ball.criteria),
            peel_direction_deg: ball.peel_direction_deg,
            figures: figures(ball),
        });
        balls.collect()
    });
    let criteria = Criterion::ALL.iter().map(|criterion| criterion.label());
    BallMaps {
        load_label: calibration.criterion.label(),
        quantities: [Load::Drop.life_label().to_owned()]
            .into_iter()
            .chain(criteria)
            .chain(["Peel direction, °".into()])
            .collect(),
        by_component: by_component.collect(),
    }
}

pub fn add_sections(run: &DropSolution, page: &mut Page) {
    let result = &run.result;
    let figures = |charts: Vec<Chart>| charts.into_iter().map(|chart| chart.figure());
    page.heading("The board's motion")
        .player(&relief(run).player(&run.motion.frames));
    if let Some(view) = strain_view(run) {
        view.add_section(page);
    }
    page.heading("The pulse and the probes")
        .figures(figures(charts::pulse(run)).chain(figures(charts::probes(run))));
    if let Some(first) = result.by_rank().first() {
        page.heading(&format!(
            "The critical {}",
            first.placement.joint_kind.plural()
        ))
        .figures(figures(charts::critical_balls(run)));
    }
    page.heading("Energy balance")
        .figures(figures(charts::energy(run)));
    page.heading("Calibration")
        .paragraph(&result.calibration.description)
        .figures(figures(charts::life(run)));
}

fn certainty(DropResult { calibration, .. }: &DropResult) -> String {
    let errors = calibration
        .points
        .iter()
        .filter_map(|point| Some((calibration.law().n63(point.load)? / point.n63 - 1.0).abs()));
    let evidence = errors.reduce(f64::max).map_or(
        "The calibration lists no tests, so its error is unknown.".into(),
        |worst| {
            format!(
                "The calibration rests on {} tested lives, and misses the worst by {:.0} %; one \
                 constant life would miss by {:.0} %.",
                calibration.points.len(),
                100.0 * worst,
                100.0 * ConstantLife::of(&calibration.points.iter().collect::<Vec<_>>()).max_error
            )
        },
    );
    let is_send = calibration.criterion == Criterion::Send;
    let meaning = if is_send {
        ": the solder's plastic strain, weighted by the stress on its pad"
    } else {
        ""
    };
    format!(
        "N63 is the number of drops by which 63.2 % of parts have failed. It follows from a \
         {}'s load in one drop, {}{meaning}. {evidence}",
        calibration.joint_kind.singular(),
        calibration.criterion.name()
    )
}

fn answer(result: &DropResult) -> String {
    let Some(&DroppedComponent {
        name,
        life,
        placement,
        ..
    }) = result.by_rank().first().as_ref()
    else {
        return "The board has no components, so there is no life to predict.".into();
    };
    let Some(n63) = life.n63 else {
        return "The solder never yields, so this life law predicts no failure.".into();
    };
    let interval = life
        .n63_interval
        .map(|bounds| format!(" ({:.0} % interval: {})", 100.0 * CONFIDENCE, range(bounds)));
    let (ball, interval) = (&life.critical_ball, interval.unwrap_or_default());
    let mut answer = format!(
        "{name} fails first, at {} {ball}, with an N63 of {} drops{interval}.",
        placement.joint_kind.singular(),
        estimate(n63)
    );
    let others = result.first_group().into_iter().skip(1);
    let close: Vec<_> = others
        .filter(|other| other.life.n63.is_some_and(|other| other <= CLOSE * n63))
        .collect();
    answer += &match close[..] {
        [] => String::new(),
        [other] => format!(
            " {} is within {:.0} % of that.",
            other.name,
            100.0 * (CLOSE - 1.0)
        ),
        _ => format!(
            " {} others are within {:.0} % of that.",
            close.len(),
            100.0 * (CLOSE - 1.0)
        ),
    };
    answer
        + if life.extrapolated {
            "\nThat life lies outside the calibrated range."
        } else {
            ""
        }
}

/// Columns that the calibration cannot fill are left out.
fn table(result: &DropResult) -> TextTable {
    let criterion = result.calibration.criterion.label();
    let interval = format!("{:.0} % interval", 100.0 * CONFIDENCE);
    let mut table = TextTable::new([
        "Rank",
        "Component",
        "Ball",
        &criterion,
        Load::Drop.life_label(),
        &interval,
        "B10",
        "B1",
        "",
    ]);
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
    let DropResult {
        pulse,
        calibration,
        solver,
        ..
    } = result;
    let peak = charts::peak(pulse);
    let [duration, velocity, simulated, step] = [
        pulse.duration_ms,
        pulse.velocity_change_m_s.abs(),
        result.duration_ms,
        solver.time_step_ns,
    ]
    .map(|value| significant(value, 3));
    let law = fit::formula(calibration.law(), calibration.criterion.measure());
    let along = if result.axis == upward() {
        String::new()
    } else {
        format!(", along {}", inputs::axis_name(result.axis))
    };
    let kinds = result.components.iter().map(|one| one.placement.joint_kind);
    let joints = JointKind::common_word(kinds);
    let error = percent(result.energy_error);
    [
        (
            "Pulse",
            format!("{peak}, {duration} ms at a tenth of the peak, {velocity} m/s{along}"),
        ),
        ("Calibration", format!("{}, {law}", calibration.source)),
        (
            "Solved",
            format!(
                "{simulated} ms in {} steps of {step} ns, {} {joints}s, energy error {error}, {:.1} s",
                solver.steps, solver.balls, solver.solve_seconds
            ),
        ),
    ]
}
