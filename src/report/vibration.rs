//! A vibration run for people: its text, its pictures and its page.

use super::html::Page;
use super::plan::{BallFigures, BoardLives, PartLife};
use super::plot::{Chart, Scale, stacked};
use super::{TextTable, estimate, inputs, modes, optional, percent, significant, title_or};
use crate::Result;
use crate::analysis::vibration::BallStrain;
use crate::life::vibration::{BallLife, ComponentFatigue, FAILURE, VibrationResult, VibrationRun, strongest};
use crate::scenario::Scenario;

const LIFE: &str = "Life, hours";
const STRAIN: &str = "RMS strain, µm/m";
const FREQUENCY: &str = "Frequency, Hz";
const MOST_SHAPES: usize = 12;
/// Curves are cut off this far below their greatest value.
const DYNAMIC_RANGE: f64 = 1e-7;

fn title(result: &VibrationResult) -> &str {
    title_or(&result.name, "Random vibration")
}

pub fn text(result: &VibrationResult) -> String {
    let tables = [components(result), probes(result)].into_iter().filter(|table| !table.rows.is_empty());
    let conditions = conditions(result).map(|(subject, line)| format!("{subject}: {line}")).join("\n");
    format!(
        "{}\n\n{}{}\n\n{conditions}",
        title(result),
        tables.map(|table| format!("{table}\n")).collect::<String>(),
        answer(result)
    )
}

/// Each file's name and content. A picture with nothing to show is left out.
pub fn pictures(scenario: &Scenario, run: &VibrationRun) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let (lives, shapes) = (board_lives(run), &run.outcome.shapes);
    let pictures = [
        ("board.png", lives.board_picture(title(&run.result))),
        ("balls.png", lives.worst_part_picture()),
        ("response.png", Some(stacked(&charts(run)))),
        ("modes.png", Some(modes::picture(scenario, &run.outcome.grid, &shapes[..shapes.len().min(MOST_SHAPES)]))),
    ];
    pictures.into_iter().filter_map(|(file, png)| Some(png?.map(|png| (file, png)))).collect()
}

pub fn page(run: &VibrationRun) -> String {
    let (result, lives) = (&run.result, board_lives(run));
    let mut page = Page::new(title(result));
    page.answer(&answer(result));
    if !result.components.is_empty() {
        page.paragraph(&format!(
            "A joint fails when its cumulative damage index (CDI) reaches {FAILURE}. The life is counted from the start of the \
             test, with the last level going on until then. {}",
            result.calibration.description
        ));
    }
    page.warnings(&result.warnings);
    if !result.components.is_empty() {
        page.heading("Where it fails").explorer(&lives).heading("Components");
        page.paragraph("Dirlik's method counts the same strain's cycles in another way. Steinberg's rule is a rough check from the board's deflection alone.");
        page.sortable_table(&components(result), &lives.in_order_of_failure());
    }
    page.heading("The table and the board").figures(charts(run).iter().map(Chart::figure));
    if !result.probes.is_empty() {
        page.table(&probes(result));
    }
    page.heading("Modes").sortable_table(&mode_table(result), &[]);
    inputs::section(&mut page, &result.scenario, &conditions(result));
    page.finish()
}

fn answer(result: &VibrationResult) -> String {
    let Some(&ComponentFatigue { name, critical_ball, life, .. }) = result.by_rank().first().as_ref() else {
        return "The board has no components, so there is no life to predict.".into();
    };
    let Some(hours) = life.life_hours else { return "No ball is strained, so none fails.".into() };
    let verdict = if life.cdi < FAILURE { "survives" } else { "does not survive" };
    let test = significant(result.levels.iter().map(|level| level.duration_min).sum::<f64>() / 60.0, 3);
    format!(
        "{name} fails first, at the {} pad of ball {critical_ball}, after {} hours. It {verdict} the test of {test} hours.",
        life.critical_pad.name(),
        estimate(hours)
    )
}

fn components(result: &VibrationResult) -> TextTable {
    let mut table = TextTable::new([
        "Rank",
        "Component",
        "Ball",
        LIFE,
        "CDI",
        "Pad",
        STRAIN,
        "Crossings, Hz",
        "Dirlik, hours",
        "Steinberg, hours",
    ]);
    for ComponentFatigue { name, rank, critical_ball, life, steinberg_life_hours, .. } in result.by_rank() {
        let names = [rank.to_string(), name.clone(), critical_ball.clone()];
        table.row(names.into_iter().chain(figures(life)).chain([optional(*steinberg_life_hours)]));
    }
    table
}

fn figures(life: &BallLife) -> [String; 6] {
    let [cdi, strain, crossings] =
        [life.cdi, 1e6 * life.strain.rms_strain, life.strain.crossing_hz].map(|value| significant(value, 3));
    [
        optional(life.life_hours),
        cdi,
        life.critical_pad.name().into(),
        strain,
        crossings,
        optional(life.dirlik_life_hours),
    ]
}

fn probes(result: &VibrationResult) -> TextTable {
    let mut table =
        TextTable::new(["Probe", "RMS acceleration, g", "RMS deflection, mm", "Peak transmissibility", "At, Hz"]);
    for probe in &result.probes {
        let values =
            [probe.rms_acceleration_g, probe.rms_deflection_mm, probe.peak_transmissibility, probe.peak_frequency_hz];
        table.row([probe.name.clone()].into_iter().chain(values.map(|value| significant(value, 3))));
    }
    table
}

fn mode_table(result: &VibrationResult) -> TextTable {
    let mut table = TextTable::new(["Mode", FREQUENCY, "Damping ratio", "Effective mass"]);
    for (number, mode) in (1..).zip(&result.modes) {
        let mass = format!("{:.1} %", 100.0 * mode.effective_mass_fraction);
        table.row([format!("{number}"), significant(mode.frequency_hz, 4), percent(mode.damping_ratio), mass]);
    }
    table
}

fn conditions(result: &VibrationResult) -> [(&'static str, String); 3] {
    let levels = result
        .levels
        .iter()
        .map(|level| format!("{} Grms for {} min", significant(level.input_grms, 3), level.duration_min));
    let axis = result
        .axis
        .iter()
        .position(|part| *part == 1.0)
        .map_or(format!("{:.2?}", result.axis), |axis| ["x", "y", "z"][axis].into());
    let (calibration, mass) =
        (&result.calibration, result.modes.iter().map(|mode| mode.effective_mass_fraction).sum::<f64>());
    let [first, c, area] =
        [result.modes[0].frequency_hz, calibration.law.c, calibration.law.a_d_mm2].map(|value| significant(value, 4));
    [
        ("Input", format!("{}, along {axis}", levels.collect::<Vec<_>>().join(", then "))),
        (
            "Modes",
            format!(
                "{} from {first} Hz, with {:.0} % of the moving mass; the rest acts statically",
                result.modes.len(),
                100.0 * mass
            ),
        ),
        ("Calibration", format!("{}, c = {c}, A_D = {area} mm²", calibration.source)),
    ]
}

fn board_lives<'a>(VibrationRun { result, outcome, balls }: &'a VibrationRun) -> BoardLives<'a> {
    let ball = |(ball, life): (&'a BallStrain, &BallLife)| BallFigures {
        peel_direction_deg: None,
        name: &ball.name,
        position_mm: ball.position_mm,
        load: 1e6 * life.strain.rms_strain,
        figures: figures(life).into(),
    };
    let part = |(index, component): (usize, &'a ComponentFatigue)| PartLife {
        name: &component.name,
        placement: &component.placement,
        life: component.life.life_hours,
        rank: component.rank,
        critical_ball: &component.critical_ball,
        balls: outcome.balls[index].iter().zip(&balls[index]).map(ball).collect(),
    };
    BoardLives {
        layout: &result.layout,
        life_label: LIFE,
        load_label: STRAIN.into(),
        without_life: "are not strained",
        quantities: [LIFE, "CDI", "Critical pad", STRAIN, "Zero crossings, Hz", "Life by Dirlik, hours"]
            .map(String::from)
            .into(),
        parts: result.components.iter().enumerate().map(part).collect(),
    }
}

fn charts(VibrationRun { result, outcome, .. }: &VibrationRun) -> Vec<Chart> {
    let logarithmic = |title: &str, label: &str| Chart::new(title, FREQUENCY, label).scales(Scale::Log, Scale::Log);
    let psd = &outcome.levels[strongest(&outcome.levels)].psd;
    let floor = DYNAMIC_RANGE * psd.0.iter().map(|point| point[1]).fold(0.0, f64::max);
    let shown =
        |points: &mut dyn Iterator<Item = (f64, f64)>| points.filter(|point| point.1 > floor).collect::<Vec<_>>();
    let title = format!("Spectra of acceleration at {} Grms", significant(result.input_grms, 3));
    let mut spectra =
        logarithmic(&title, "Density, g²/Hz").guide("the table", shown(&mut psd.0.iter().map(|&point| point.into())));
    let mut survey = logarithmic("Response to a sine of 1 g", "Transmissibility");
    for (probe, ratios) in result.probes.iter().zip(&outcome.transmissibilities) {
        let points = || outcome.survey_hz.iter().copied().zip(ratios.iter().copied());
        spectra = spectra.line(&probe.name, shown(&mut points().map(|(hz, ratio)| (hz, ratio * ratio * psd.at(hz)))));
        survey = survey.line(&probe.name, points().filter(|point| point.0 >= psd.range_hz()[0]));
    }
    [spectra].into_iter().chain((!result.probes.is_empty()).then_some(survey)).collect()
}
