//! A vibration run for people: its record, its pictures and its sections of a page.

use super::charts::{FREQUENCY, charts};
use super::law::{FAILURE, StrainLaw};
use super::lives::{BallLife, ComponentFatigue, LevelFigures, VibrationResult, VibrationSolution};
use super::pace::rate_in_words;
use crate::Result;
use crate::formats::stored::Document;
use crate::life::{Life, LifeUnit, Load, Statistic};
use crate::loads::analysis::{File, drawn};
use crate::loads::record::{ComponentLife, Record, Wording};
use crate::report::plan::{BallFigures, BallMaps};
use crate::report::plot::{Chart, stacked};
use crate::report::{Page, TextTable, estimate, inputs, modes, optional, percent, significant};

const LIFE: &str = "Life, hours";
const STRAIN: &str = "RMS strain, µm/m";
const PEAK_STRAIN: &str = "Sine's peak, µm/m";
const OTHER_METHODS: &str = "Dirlik's method counts the same strain's cycles in another way. \
                             Steinberg's rule is a rough check from the board's deflection alone.";
const UNDER_SINES: &str = "The RMS strain and the crossings are averages over a whole level. \
                           Steinberg's rule is a rough check from the board's deflection alone.";
const MOST_SHAPES: usize = 12;

pub fn record(result: &VibrationResult) -> Result<Record> {
    let calibration = &result.calibration;
    // A lab's constants are fitted to N63. Wong and Yu name no statistic, so theirs are taken to
    // give the median.
    let statistic = if calibration.law == StrainLaw::PUBLISHED {
        Statistic::Median
    } else {
        Statistic::N63
    };
    let component = |ComponentFatigue {
                         name,
                         rank,
                         uncalibrated,
                         critical_ball,
                         life,
                         placement,
                         ..
                     }: &ComponentFatigue| ComponentLife {
        name: name.clone(),
        rank: *rank,
        uncalibrated: *uncalibrated,
        critical_joint: critical_ball.clone(),
        life: Life::new(
            life.life_hours,
            LifeUnit::Hours,
            statistic,
            calibration.beta,
        ),
        load: life.strain.rms_strain,
        criteria: vec![
            ("rms_strain", life.strain.rms_strain),
            ("cdi", life.cdi),
            ("dirlik_cdi", life.dirlik_cdi),
        ],
        placement: placement.clone(),
    };
    let explanation = format!(
        "A joint fails when its cumulative damage index (CDI) reaches {FAILURE}. The life is \
         counted from the start of the test, with the last level going on until then. {}",
        calibration.description
    );
    Ok(Record {
        load: Load::Vibration,
        name: result.name.clone(),
        solver_revision: result.solver_revision,
        components: result.components.iter().map(component).collect(),
        board: None,
        layout: result.layout.clone(),
        scenario: result.scenario.clone(),
        warnings: result.warnings.clone(),
        solver_warnings: result
            .solver_revision
            .stale_run(Load::Vibration)
            .into_iter()
            .chain(result.solver_warnings.clone())
            .collect(),
        law: format!("{:?}", calibration.law),
        wording: Wording {
            answer: answer(result),
            explanation,
            components: components(result),
            key: Some(if result.has_random() {
                OTHER_METHODS
            } else {
                UNDER_SINES
            }),
            others: vec![probes(result)],
            conditions: Wording::after_files(&result.read, conditions(result)),
            without_life: "are not strained",
        },
        result: Document::of(result)?,
    })
}

pub fn pictures(run: &VibrationSolution) -> Result<Vec<File>> {
    let outcome = &run.solved.outcome;
    let shapes = &outcome.shapes[..outcome.shapes.len().min(MOST_SHAPES)];
    drawn([
        ("response.png", Some(stacked(&charts(run)))),
        (
            "modes.png",
            Some(modes::picture(&run.solved.scenario, &outcome.grid, shapes)),
        ),
    ])
}

pub fn add_sections(run: &VibrationSolution, page: &mut Page) {
    let result = &run.result;
    page.heading("The table and the board")
        .figures(charts(run).iter().map(Chart::figure));
    if !result.probes.is_empty() {
        page.table(&probes(result));
    }
    page.heading("Modes")
        .sortable_table(&mode_table(result), &[]);
}

fn answer(result: &VibrationResult) -> String {
    let Some(&ComponentFatigue {
        name,
        critical_ball,
        life,
        placement,
        ..
    }) = result.by_rank().first().as_ref()
    else {
        return "The board has no components, so there is no life to predict.".into();
    };
    let joint = placement.joint_kind.singular();
    let Some(hours) = life.life_hours else {
        return format!("No {joint} is strained, so none fails.");
    };
    let verdict = if life.cdi < FAILURE {
        "survives"
    } else {
        "does not survive"
    };
    let test = significant(
        result
            .levels
            .iter()
            .map(|level| level.duration_min)
            .sum::<f64>()
            / 60.0,
        3,
    );
    format!(
        "{name} fails first, at the {} pad of {joint} {critical_ball}, after {} hours. It {verdict} \
         the test of {test} hours.",
        life.critical_pad.name(),
        estimate(hours)
    )
}

fn components(result: &VibrationResult) -> TextTable {
    let own = ["CDI", "Pad", STRAIN, "Crossings, Hz"];
    let mut table = TextTable::new(
        (["Rank", "Component", "Ball", LIFE].into_iter().chain(own))
            .chain(by_kind(result, PEAK_STRAIN, "Dirlik, hours"))
            .chain(["Steinberg, hours"]),
    );
    for ComponentFatigue {
        name,
        rank,
        critical_ball,
        life,
        steinberg_life_hours,
        ..
    } in result.by_rank()
    {
        let names = [rank.to_string(), name.clone(), critical_ball.clone()];
        table.row(
            names
                .into_iter()
                .chain(figures(result, life))
                .chain([optional(*steinberg_life_hours)]),
        );
    }
    table
}

/// The columns that only a test with a sine has, and only one with a random level.
fn by_kind<T>(result: &VibrationResult, sine: T, random: T) -> impl Iterator<Item = T> + use<T> {
    let sine = result.has_sine().then_some(sine);
    sine.into_iter()
        .chain(result.has_random().then_some(random))
}

fn figures(result: &VibrationResult, life: &BallLife) -> Vec<String> {
    let [cdi, strain, crossings] = [
        life.cdi,
        1e6 * life.strain.rms_strain,
        life.strain.crossing_hz,
    ]
    .map(|value| significant(value, 3));
    let peak = optional(life.sine_peak_strain().map(|peak| 1e6 * peak));
    [
        optional(life.life_hours),
        cdi,
        life.critical_pad.name().into(),
        strain,
        crossings,
    ]
    .into_iter()
    .chain(by_kind(result, peak, optional(life.dirlik_life_hours)))
    .collect()
}

fn probes(result: &VibrationResult) -> TextTable {
    let is_sine = (result.probes.iter()).any(|probe| probe.peak_acceleration_g.is_some());
    let measure = if is_sine { "Peak" } else { "RMS" };
    let mut table = TextTable::new([
        "Probe",
        &format!("{measure} acceleration, g"),
        &format!("{measure} deflection, mm"),
        "Peak transmissibility",
        "At, Hz",
    ]);
    for probe in &result.probes {
        let values = [
            probe
                .peak_acceleration_g
                .unwrap_or(probe.rms_acceleration_g),
            probe.peak_deflection_mm.unwrap_or(probe.rms_deflection_mm),
            probe.peak_transmissibility,
            probe.peak_frequency_hz,
        ];
        table.row(
            [probe.name.clone()]
                .into_iter()
                .chain(values.map(|value| significant(value, 3))),
        );
    }
    table
}

fn mode_table(result: &VibrationResult) -> TextTable {
    let mut table = TextTable::new(["Mode", FREQUENCY, "Damping ratio", "Effective mass"]);
    for (number, mode) in (1..).zip(&result.modes) {
        let mass = format!("{:.1} %", 100.0 * mode.effective_mass_fraction);
        table.row([
            format!("{number}"),
            significant(mode.frequency_hz, 4),
            percent(mode.damping_ratio),
            mass,
        ]);
    }
    table
}

fn level_in_words(level: &LevelFigures) -> String {
    let Some(sine) = &level.sine else {
        let grms = significant(level.input_grms, 3);
        return format!("{grms} Grms for {} min", level.duration_min);
    };
    let [peak_g, minutes] =
        [sine.input_peak_g, level.duration_min].map(|value| significant(value, 3));
    let Some(sweep) = sine.input.sweep else {
        let hz = significant(sine.input.range_hz()[0], 4);
        return format!("a dwell at {hz} Hz and {peak_g} g peak for {minutes} min");
    };
    let count = (100.0 * sweep.sweeps).round() / 100.0;
    let plural = if count == 1.0 { "" } else { "s" };
    let curve = &sine.input.curve_peak_g;
    let is_level = curve.iter().all(|point| point[1] == curve[0][1]);
    let up_to = if is_level { "" } else { "up to " };
    format!(
        "{count} sweep{plural} between {} and {} Hz at {} and {up_to}{peak_g} g peak in {minutes} min",
        sweep.from_hz,
        sweep.to_hz,
        rate_in_words(sweep.rate)
    )
}

fn conditions(result: &VibrationResult) -> [(&'static str, String); 3] {
    let levels = result.levels.iter().map(level_in_words);
    let axis = inputs::axis_name(result.axis);
    let calibration = &result.calibration;
    let mass = result
        .modes
        .iter()
        .map(|mode| mode.effective_mass_fraction)
        .sum::<f64>();
    let first_hz = result.modes.first().map_or(0.0, |mode| mode.frequency_hz);
    let [first, c, area] =
        [first_hz, calibration.law.c, calibration.law.a_d_mm2].map(|value| significant(value, 4));
    [
        (
            "Input",
            format!(
                "{}, along {axis}",
                levels.collect::<Vec<_>>().join(", then ")
            ),
        ),
        (
            "Modes",
            format!(
                "{} from {first} Hz, with {:.0} % of the moving mass; the rest acts statically",
                result.modes.len(),
                100.0 * mass
            ),
        ),
        (
            "Calibration",
            format!("{}, c = {c}, A_D = {area} mm²", calibration.source),
        ),
    ]
}

pub fn ball_maps(run: &VibrationSolution) -> BallMaps<'_> {
    let by_component = run
        .solved
        .outcome
        .balls
        .iter()
        .zip(&run.balls)
        .map(|(balls, lives)| {
            let balls = balls.iter().zip(lives).map(|(ball, life)| BallFigures {
                name: &ball.name,
                position_mm: ball.position_mm,
                load: 1e6 * life.strain.rms_strain,
                peel_direction_deg: None,
                figures: figures(&run.result, life),
            });
            balls.collect()
        });
    let quantities = [LIFE, "CDI", "Critical pad", STRAIN, "Zero crossings, Hz"]
        .into_iter()
        .chain(by_kind(&run.result, PEAK_STRAIN, "Life by Dirlik, hours"));
    BallMaps {
        load_label: STRAIN.into(),
        quantities: quantities.map(String::from).collect(),
        by_component: by_component.collect(),
    }
}
