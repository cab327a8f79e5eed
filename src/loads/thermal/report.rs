//! A thermal run for people: its record and its sections of a page.

use super::law::WORK;
use super::lives::ThermalSolution;
use super::pictures;
use super::result::{ComponentCycles, MethodUsed, ThermalResult};
use super::scatter::CONFIDENCE;
use crate::Result;
use crate::formats::stored::Document;
use crate::life::{Life, LifeUnit, Load, Pad, Statistic};
use crate::loads::record::{ComponentLife, Record, Wording};
use crate::report::plan::{BallFigures, BallMaps};
use crate::report::{Page, TextTable, estimate, optional, significant};
use crate::scenario::thermal::{Boundary, Law};

const LIFE: &str = "Life, cycles";
/// Those of the other components are in the result.
const MOST_DISTRIBUTIONS: usize = 15;
const STRAIN: &str = "Shear range, %";
const LOAD: &str = "Load, % of the greatest";

pub fn record(result: &ThermalResult) -> Result<Record> {
    let component = |component: &ComponentCycles| ComponentLife {
        name: component.name.clone(),
        rank: component.rank,
        uncalibrated: component.uncalibrated,
        critical_joint: component.critical_ball.clone(),
        life: life_of(result, component),
        load: component.work_mpa.unwrap_or(component.shear_strain_range),
        criteria: (component.work_mpa.map(|work| (WORK.key, work)).into_iter())
            .chain([("inelastic_strain", component.inelastic_strain)])
            .collect(),
        placement: component.placement.clone(),
    };
    let law = match &result.calibration {
        Some(file) => format!("{:?}", file.law),
        None => format!("{:?}", result.first().and_then(|first| first.law)),
    };
    Ok(Record {
        load: Load::Thermal,
        name: result.name.clone(),
        solver_revision: result.solver_revision,
        components: result.components.iter().map(component).collect(),
        board: None,
        layout: result.layout.clone(),
        scenario: result.scenario.clone(),
        warnings: result.warnings.clone(),
        solver_warnings: result
            .solver_revision
            .stale_run(Load::Thermal)
            .into_iter()
            .collect(),
        law,
        wording: Wording {
            answer: answer(result),
            explanation: result
                .first()
                .map(|first| certainty(result, first))
                .unwrap_or_default(),
            components: table(result),
            key: None,
            others: distributions(result).into_iter().collect(),
            conditions: Wording::after_files(&result.read, conditions(result)),
            without_life: "are unloaded or not modelled",
        },
        result: Document::of(result)?,
    })
}

pub fn add_sections(run: &ThermalSolution, page: &mut Page) {
    if let Some(table) = distributions(&run.result) {
        page.heading("The spread of lives")
            .paragraph("N63, B10 and B1 are the cycles by which 63.2 %, 10 % and 1 % of parts have failed. Without a calibration, the Weibull shape is the mean of published tests.")
            .table(&table);
    }
    if let Some(first) = run.first_of_balls() {
        pictures::add_section(first, page);
        add_other_laws(first.0, page);
    }
    add_closed_forms(&run.result, page);
}

fn add_closed_forms(result: &ThermalResult, page: &mut Page) {
    let mut table = TextTable::new([
        "Package",
        "Joint",
        "Method",
        "Distance, mm",
        "Mismatch, µm/m",
        "Solder, mm",
        "Lead, N/mm",
        "Area, mm²",
        STRAIN,
    ]);
    let mut shown = Vec::new();
    for component in &result.components {
        let Some(terms) = component.closed_form else {
            continue;
        };
        let row = [
            component.placement.package.clone(),
            component.critical_ball.clone(),
            MethodUsed::ClosedForm(terms.form).name().into(),
            figure(Some(terms.distance_mm)),
            figure(Some(1e6 * terms.mismatch_strain)),
            figure(Some(terms.height_mm)),
            figure(terms.lead_stiffness_n_mm),
            figure(terms.area_mm2),
            figure(Some(100.0 * component.shear_strain_range)),
        ];
        if !shown.contains(&row) {
            table.row(row.clone());
            shown.push(row);
        }
    }
    if !shown.is_empty() {
        page.heading("Closed forms")
            .paragraph(
                "Chips, lands and leads have no solid model. In Engelmaier's leadless form, the \
                 strain is the distance from the neutral point, times the mismatch of thermal \
                 strain, over the solder's height. His leaded form lowers that for a compliant lead.",
            )
            .table(&table.without_empty_columns());
    }
}

/// Blank if it is absent.
fn figure(value: Option<f64>) -> String {
    value.map(|value| significant(value, 3)).unwrap_or_default()
}

fn add_other_laws(first: &ComponentCycles, page: &mut Page) {
    let mut laws = TextTable::new(["Law", "Gives", LIFE]);
    for (law, life) in Law::ALL
        .into_iter()
        .filter_map(|law| Some((law, first.lives_by_law.get(law.key())?)))
    {
        laws.row([
            law.title().trim_start_matches("the "),
            law.statistic().name(),
            &estimate(*life),
        ]);
    }
    page.heading("By other laws")
        .paragraph("Each holds only for the kind of model that it was fitted to, so they differ.")
        .table(&laws);
}

fn life_of(result: &ThermalResult, component: &ComponentCycles) -> Life {
    let of_calibration = result.calibration.as_ref().and_then(|file| file.beta);
    let shape = component.weibull_shape.or(of_calibration);
    Life::new(
        component.life_cycles,
        LifeUnit::Cycles,
        component.statistic,
        shape,
    )
}

fn answer(result: &ThermalResult) -> String {
    let Some(first) = result.first() else {
        return "The board has no components, so there is no life to predict.".into();
    };
    if first.life_cycles.is_none() {
        return "The solder does not creep, so no failure is predicted.".into();
    }
    let pad = first.critical_pad.filter(|_| first.is_meshed());
    let place = pad.map_or(String::new(), |pad| format!("the {} pad of ", pad.name()));
    let alike = result
        .components
        .iter()
        .filter(|component| component.rank == first.rank)
        .count()
        - 1;
    let others = if alike > 0 {
        format!(" Others like it ({alike}) last as long.")
    } else {
        String::new()
    };
    format!(
        "{} fails first, at {place}ball {}, with {}.{others}",
        first.name,
        first.critical_ball,
        life_of(result, first)
    )
}

fn certainty(result: &ThermalResult, component: &ComponentCycles) -> String {
    let meaning = match component.statistic {
        Statistic::N63 => "N63 is the number of cycles by which 63.2 % of parts have failed. ",
        Statistic::Mean => "",
        Statistic::Median => "By the median life, half the parts have failed. ",
    };
    let basis = match &result.calibration {
        _ if component.closed_form.is_some() => {
            "This is a first estimate by a closed form, which takes body and board as rigid."
        }
        Some(calibration) => calibration.description.as_str(),
        None if component.is_meshed() => "A ratio between designs is more certain than a life.",
        None => "This is a quick estimate, with no model of the ball.",
    };
    let interval = component.interval_cycles.map(|bounds| {
        let [low, high] = bounds.map(estimate);
        format!("By the scatter of earlier tests, {:.0} % of tests should find {low} to {high} cycles. ", 100.0 * CONFIDENCE)
    });
    format!("{meaning}{}{basis}", interval.unwrap_or_default())
}

fn table(result: &ThermalResult) -> TextTable {
    let mut table = TextTable::new([
        "Rank",
        "Component",
        "Ball",
        LIFE,
        "Kind",
        "Method",
        "Law",
        "Pad",
        &WORK.label(),
        STRAIN,
        "Heating, K",
    ]);
    for component in result.by_rank() {
        table.row([
            component.rank.to_string(),
            component.name.clone(),
            component.critical_ball.clone(),
            optional(component.life_cycles),
            component.statistic.name().into(),
            component.method.map_or("", MethodUsed::name).into(),
            component.law.map_or("calibrated", Law::key).into(),
            (component.critical_pad.filter(|_| component.is_meshed()))
                .map_or("", Pad::name)
                .into(),
            figure(component.work_mpa),
            figure(
                component
                    .closed_form
                    .map(|_| 100.0 * component.shear_strain_range),
            ),
            figure(Some(component.heating_k).filter(|kelvin| *kelvin > 0.0)),
        ]);
    }
    table.without_empty_columns()
}

/// One row for each set of like components.
fn distributions(result: &ThermalResult) -> Option<TextTable> {
    let interval = format!("Life's {:.0} % interval", 100.0 * CONFIDENCE);
    let mut table = TextTable::new([
        "First of its like",
        "N63",
        "B10",
        "B1",
        "Weibull shape",
        &interval,
    ]);
    let mut components = result.by_rank();
    components.dedup_by_key(|component| component.rank);
    components.retain(|component| component.n63_cycles.is_some());
    for component in components.iter().take(MOST_DISTRIBUTIONS) {
        let interval = component
            .interval_cycles
            .map(|bounds| bounds.map(estimate).join(" to "));
        table.row([
            component.group().marked(component.name.clone()),
            optional(component.n63_cycles),
            optional(component.b10_cycles),
            optional(component.b1_cycles),
            figure(component.weibull_shape),
            interval.unwrap_or_default(),
        ]);
    }
    (!components.is_empty()).then(|| table.without_empty_columns())
}

/// The distinct descriptions of the components, from the first to fail.
fn each_once(result: &ThermalResult, describe: impl Fn(&ComponentCycles) -> String) -> String {
    let mut distinct = Vec::new();
    for description in result.by_rank().into_iter().map(describe) {
        if !distinct.contains(&description) {
            distinct.push(description);
        }
    }
    if distinct.is_empty() {
        return "none".into();
    }
    distinct.join("; ")
}

fn conditions(result: &ThermalResult) -> [(&'static str, String); 3] {
    let ThermalResult {
        cycle,
        boundary,
        calibration,
        ..
    } = result;
    let [low, high, period] =
        [cycle.low_c, cycle.high_c, cycle.period_min].map(|value| significant(value, 3));
    let air = if low == high {
        format!("air at {low} °C")
    } else {
        format!("{low} to {high} °C")
    };
    let power = cycle
        .power_w
        .map(|watts| format!(" and {watts} W in each component"))
        .or(cycle
            .die_high_c
            .map(|celsius| format!(" and each die up to {celsius} °C")))
        .unwrap_or_default();
    let law = |component: &ComponentCycles| match (component.law, calibration) {
        (None, Some(file)) => format!(
            "{}, N63 = {} / work^{}",
            file.source,
            significant(file.law.c1, 4),
            significant(file.law.c2, 4)
        ),
        (law, _) => law.map_or("none", Law::title).into(),
    };
    let driven = match boundary {
        Some(Boundary::Creeping) => ", driven by a coarse model that creeps",
        Some(Boundary::Linear) => ", driven by a linear model",
        None => "",
    };
    let method = |component: &ComponentCycles| match component.method {
        Some(used @ MethodUsed::ForBalls(_)) if component.is_meshed() => {
            format!("{}{driven}", used.name())
        }
        Some(used @ MethodUsed::ForBalls(_)) => used.name().into(),
        _ => "Engelmaier's closed forms".into(),
    };
    [
        (
            "Cycle",
            format!(
                "{air}{power}, every {period} min; free of stress at {} °C",
                cycle.stress_free_c
            ),
        ),
        ("Life law", each_once(result, law)),
        (
            "Solved",
            format!(
                "{}; distinct packages: {}; {:.1} s",
                each_once(result, method),
                result.models_solved,
                result.solve_seconds
            ),
        ),
    ]
}

pub fn ball_maps(run: &ThermalSolution) -> BallMaps<'_> {
    let by_component = run.balls.iter().map(|balls| {
        let balls = balls.iter().map(|ball| {
            let percent = ball.relative_load.map(|share| 100.0 * share);
            BallFigures {
                name: &ball.name,
                position_mm: ball.position_mm,
                load: percent.unwrap_or(0.0),
                peel_direction_deg: None,
                figures: vec![optional(percent)],
            }
        });
        balls.collect()
    });
    BallMaps {
        load_label: LOAD.into(),
        quantities: vec![LOAD.into()],
        by_component: by_component.collect(),
    }
}
