//! A bend for people: its record, its pictures and its sections of a page.

use super::law::{STRAIN_RANGE, SYED};
use super::lives::{BendResult, BendSolution, BentComponent, JointLife};
use super::solve::CurvePoint;
use crate::Result;
use crate::formats::stored::Document;
use crate::life::{Life, LifeUnit, Load, PowerLaw};
use crate::loads::analysis::{File, drawn};
use crate::loads::board_strain::{self, StrainView};
use crate::loads::record::{ComponentLife, Record, Wording};
use crate::report::plan::{BallFigures, BallMaps};
use crate::report::plot::Chart;
use crate::report::{Page, TextTable, fit, optional, significant, title_or};

pub const CURVE: &str = "force.png";
const RANGE: &str = "Strain range, %";
/// Of a joint's figures.
const HEADINGS: [&str; 5] = [
    "Life, cycles",
    "Pad",
    RANGE,
    "Plastic strain, %",
    "Force, N",
];
const KEY: &str = "Strains are of one cycle, in the layer of solder at the pad. The plastic strain \
                   counts both ways. The force is on the pad, at full travel.";

pub fn record(result: &BendResult) -> Result<Record> {
    let component = |component: &BentComponent| {
        let cycle = component.life.cycle;
        ComponentLife {
            name: component.name.clone(),
            rank: component.rank,
            uncalibrated: component.uncalibrated,
            critical_joint: component.critical_ball.clone(),
            life: life_of(result, component),
            load: cycle.strain_range,
            criteria: vec![
                (STRAIN_RANGE.key, cycle.strain_range),
                ("plastic_strain", cycle.plastic_strain),
                ("force_n", component.life.force_n),
            ],
            placement: component.placement.clone(),
        }
    };
    Ok(Record {
        load: Load::Bend,
        name: result.name.clone(),
        solver_revision: result.solver_revision,
        components: result.components.iter().map(component).collect(),
        board: None,
        layout: result.layout.clone(),
        scenario: result.scenario.clone(),
        warnings: result.warnings.clone(),
        solver_warnings: result.solver_warnings.clone(),
        law: format!("{:?}", result.calibration.as_ref().map(|file| file.law)),
        wording: Wording {
            answer: answer(result),
            explanation: explanation(result),
            components: components(result),
            key: Some(KEY),
            others: vec![probes(result)],
            conditions: conditions(result),
            without_life: "stay elastic",
        },
        result: Document::of(result)?,
    })
}

fn life_of(result: &BendResult, component: &BentComponent) -> Life {
    let shape = result.calibration.as_ref().and_then(|file| file.beta);
    Life::new(
        component.life.life_cycles,
        LifeUnit::Cycles,
        result.statistic,
        shape,
    )
}

pub fn pictures(run: &BendSolution) -> Result<Vec<File>> {
    let title = title_or(&run.result.name, Load::Bend.title());
    drawn([
        (CURVE, Some(curve(run).png())),
        (board_strain::PICTURE, Some(strain_view(run).picture(title))),
    ])
}

pub fn add_sections(run: &BendSolution, page: &mut Page) {
    strain_view(run).add_section(page);
    page.heading("Force and travel")
        .figures([curve(run).figure()]);
    if !run.result.probes.is_empty() {
        page.table(&probes(&run.result));
    }
}

fn strain_view(run: &BendSolution) -> StrainView<'_> {
    let result = &run.result;
    StrainView {
        strain: &result.board_strain,
        map: &run.solved.outcome.strain,
        layout: &result.layout,
        parts: result
            .components
            .iter()
            .map(|one| one.placement.outline_mm)
            .collect(),
    }
}

fn curve(run: &BendSolution) -> Chart {
    let outcome = &run.solved.outcome;
    let points = |points: &[CurvePoint]| -> Vec<_> {
        points
            .iter()
            .map(|point| (point.travel_mm, point.force_n))
            .collect()
    };
    Chart::new("Force against travel", "Travel, mm", "Force, N")
        .line("the first stroke", points(&run.result.curve))
        .thin_line("a later cycle", points(&outcome.curve[outcome.peak..]))
}

fn answer(result: &BendResult) -> String {
    let matched = result.like_drop.as_ref().map(|found| {
        /// With more, the joint is so near its elastic limit that the number means little.
        const MOST_BENDS: f64 = 1000.0;
        let count = match found.bends_per_drop.filter(|bends| *bends < MOST_BENDS) {
            Some(bends) => format!(
                "{} such bends add up to the drop's SEND.",
                significant(bends, 2)
            ),
            None => "The joint hardly yields when that bend is repeated.".into(),
        };
        format!(
            "A fast bend of {} mm puts {} N on {} of {}, as the drop does. {count}\nRepeated at {} Hz: ",
            significant(found.travel_mm, 3),
            significant(found.force_n, 3),
            found.ball,
            found.component,
            result.frequency_hz
        )
    });
    let life = match result.by_rank().first() {
        None => "The board has no components, so there is no life to predict.".into(),
        Some(first) if first.life.life_cycles.is_none() => {
            "No joint yields in a repeated bend, so this law predicts no failure.".into()
        }
        Some(first) => format!(
            "{} fails first, at the {} pad of {} {}, with {}.",
            first.name,
            first.life.critical_pad.name(),
            first.placement.joint_kind.singular(),
            first.critical_ball,
            life_of(result, first)
        ),
    };
    matched.unwrap_or_default() + &life
}

fn explanation(result: &BendResult) -> String {
    match &result.calibration {
        Some(file) => format!(
            "N63 is the number of cycles by which 63.2 % of parts have failed. It follows from the \
             range of the solder's strain at a pad. {}",
            file.description
        ),
        None => "The life follows from the solder's plastic strain at a pad, by the law that Syed \
                 (2001) fitted to tin-lead balls with a model of his own."
            .into(),
    }
}

fn components(result: &BendResult) -> TextTable {
    let mut table = TextTable::new(["Rank", "Component", "Ball"].into_iter().chain(HEADINGS));
    for one in result.by_rank() {
        let names = [
            one.rank.to_string(),
            one.name.clone(),
            one.critical_ball.clone(),
        ];
        table.row(names.into_iter().chain(figures(&one.life)));
    }
    table
}

fn figures(life: &JointLife) -> [String; 5] {
    [
        optional(life.life_cycles),
        life.critical_pad.name().into(),
        significant(100.0 * life.cycle.strain_range, 3),
        significant(100.0 * life.cycle.plastic_strain, 3),
        significant(life.force_n, 3),
    ]
}

fn probes(result: &BendResult) -> TextTable {
    let mut table = TextTable::new([
        "Probe",
        "Strain x, µm/m",
        "Strain y, µm/m",
        "Deflection, mm",
    ]);
    for probe in &result.probes {
        table.row([
            probe.name.clone(),
            format!("{:.0}", probe.strain_x_microstrain),
            format!("{:.0}", probe.strain_y_microstrain),
            significant(probe.deflection_mm, 3),
        ]);
    }
    table
}

fn conditions(result: &BendResult) -> Vec<(&'static str, String)> {
    let [travel, force] = [result.travel_mm, result.force_n].map(|value| significant(value, 3));
    let bend = format!("{}: {force} N at {travel} mm", result.tool);
    let mut conditions = vec![result.board_strain.line(), ("Bend", bend)];
    if result.components.is_empty() {
        return conditions;
    }
    let solders: Vec<_> = (result.yield_mpa.iter())
        .map(|(name, stress)| format!("{name} yields at {} MPa", significant(*stress, 3)))
        .collect();
    if !solders.is_empty() {
        conditions.push((
            "Solder",
            format!("at {} Hz, {}", result.frequency_hz, solders.join(", ")),
        ));
    }
    let law = match &result.calibration {
        Some(file) => {
            let (c1, c2) = (file.law.c1, file.law.c2);
            format!(
                "{}, {}",
                file.source,
                fit::formula(PowerLaw { c1, c2 }, STRAIN_RANGE)
            )
        }
        None => format!("Syed (2001), N = {} / plastic strain^{}", SYED.c1, SYED.c2),
    };
    conditions.push(("Calibration", law));
    conditions
}

pub fn ball_maps(run: &BendSolution) -> BallMaps<'_> {
    let by_component = run.solved.outcome.joints.iter().zip(&run.joints);
    let by_component = by_component.map(|(joints, lives)| {
        let balls = joints.iter().zip(lives).map(|(joint, life)| BallFigures {
            name: &joint.name,
            position_mm: joint.position_mm,
            load: 100.0 * life.cycle.strain_range,
            peel_direction_deg: None,
            figures: figures(life).into(),
        });
        balls.collect()
    });
    BallMaps {
        load_label: RANGE.into(),
        quantities: HEADINGS.map(String::from).into(),
        by_component: by_component.collect(),
    }
}
