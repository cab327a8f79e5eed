//! One synthetic table of each kind, written in random dialects, encodings, units and layouts. It
//! must give the numbers that went in, or a refusal.

mod writer;

use std::cell::Cell;
use std::f64::consts::PI;
use std::fmt::Debug;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use solderlife_core::stats::Lifetime;
use writer::{Column, Value, Word, dialect};

use super::{chamber, lives, spectrum, trace};
use crate::life::LifeUnit;
use crate::scenario::Thermal;
use crate::scenario::vibration::Level;
use crate::{Input, Result};

const CASES: u32 = 400;
/// A reader that refused everything would never be wrong.
const MOST_REFUSED: u32 = CASES / 10;
const G: f64 = 9.80665;

const TIME: Word = ["Time", "Zeit", "Temps", "Tiempo", "时间", "時間", "시간"];

/// A value in this unit is `factor` times that in the table's own, plus `offset`.
#[derive(Clone, Copy, Debug)]
struct Unit {
    spelling: &'static str,
    factor: f64,
    offset: f64,
}

fn units(scales: &[(&'static str, f64)]) -> impl Strategy<Value = Unit> + use<> {
    let unit = |&(spelling, factor)| Unit {
        spelling,
        factor,
        offset: 0.0,
    };
    select(scales.iter().map(unit).collect::<Vec<_>>())
}

fn numbers(name: Word, unit: Unit, values: impl IntoIterator<Item = f64>) -> Column {
    let value = |value| Value::Number(unit.factor * value + unit.offset);
    Column {
        name,
        unit: Some(unit.spelling),
        values: values.into_iter().map(value).collect(),
    }
}

/// `tolerance` is a fraction of each expected number.
fn assert_right_or_refused<U: Debug>(
    units: impl Strategy<Value = U>,
    table: impl Fn(U) -> Vec<Column>,
    read: impl Fn(&Input) -> Result<Vec<f64>>,
    (expected, tolerance): (&[f64], f64),
) {
    let mut runner = TestRunner::new(Config {
        cases: CASES,
        rng_seed: RngSeed::Fixed(63),
        failure_persistence: None,
        ..Config::default()
    });
    let refused = Cell::new(0);
    let outcome = runner.run(&(dialect(), units), |(dialect, units)| {
        let bytes = dialect.write(table(units));
        let start: String = super::text::decode(bytes.clone())
            .unwrap()
            .chars()
            .take(300)
            .collect();
        match read(&Input::contents("table", bytes)) {
            Ok(found) => {
                let is_close =
                    |(found, expected): (&f64, &f64)| (found / expected - 1.0).abs() < tolerance;
                let is_right =
                    found.len() == expected.len() && found.iter().zip(expected).all(is_close);
                prop_assert!(is_right, "{found:?} from\n{start}");
            }
            Err(error) => {
                prop_assert_eq!(error.exit_status(), 2);
                println!("{error}\n{start}\n");
                refused.set(refused.get() + 1);
            }
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(refused.get() <= MOST_REFUSED, "{} refused", refused.get());
}

#[test]
fn lives_are_the_same_in_every_dialect() {
    const LIFE: Word = [
        "Life",
        "Lebensdauer",
        "Durée de vie",
        "Vida",
        "寿命",
        "寿命",
        "수명",
    ];
    const STATUS: Word = ["Status", "Befund", "État", "Estado", "状态", "判定", "상태"];
    const FAILED: Word = [
        "failed", "Ausfall", "cassé", "fallo", "失效", "故障", "고장",
    ];
    const SURVIVED: Word = [
        "survived", "intakt", "intact", "intacto", "正常", "合格", "정상",
    ];
    const COUNT: Word = [
        "Count", "Anzahl", "Nombre", "Cantidad", "数量", "個数", "수량",
    ];
    let (hours, counts) = (
        [12.0, 30.0, 48.0, 1200.0, 1500.0],
        [1.0, 2.0, 1.0, 3.0, 8.0],
    );
    let table = |unit| {
        let plain = |name, values: &[Value]| Column {
            name,
            unit: None,
            values: values.into(),
        };
        vec![
            numbers(LIFE, unit, hours),
            plain(
                STATUS,
                &[FAILED, FAILED, FAILED, FAILED, SURVIVED].map(Value::Text),
            ),
            plain(COUNT, &counts.map(Value::Number)),
        ]
    };
    // A survivor's life is made negative.
    let read = |input: &Input| {
        let tested =
            lives::read_tested(input, &Default::default(), &["U1"], Some(LifeUnit::Hours))?;
        let parts = tested.components[0].0.evidence.parts().unwrap_or_default();
        let signed = |life| {
            if let Lifetime::Failed(hours) = life {
                hours
            } else {
                -life.time()
            }
        };
        Ok(parts
            .iter()
            .flat_map(|part| [signed(part.life), part.count as f64])
            .collect())
    };
    let units = units(&[
        ("h", 1.0),
        ("hours", 1.0),
        ("min", 60.0),
        ("s", 3600.0),
        ("days", 1.0 / 24.0),
    ]);
    let expected = [12.0, 1.0, 30.0, 2.0, 48.0, 1.0, 1200.0, 3.0, -1500.0, 8.0];
    assert_right_or_refused(units, table, read, (&expected, 1e-7));
}

#[test]
fn a_spectrum_is_the_same_in_every_dialect() {
    const FREQUENCY: Word = [
        "Frequency",
        "Frequenz",
        "Fréquence",
        "Frecuencia",
        "频率",
        "周波数",
        "주파수",
    ];
    const DENSITY: Word = [
        "PSD",
        "Leistungsdichte",
        "DSP",
        "Densidad",
        "功率谱密度",
        "PSD",
        "PSD",
    ];
    let points = [[20.0, 0.01], [80.0, 0.04], [350.0, 0.04], [2000.0, 0.007]];
    let table = |(frequency, density)| {
        vec![
            numbers(FREQUENCY, frequency, points.map(|point| point[0])),
            numbers(DENSITY, density, points.map(|point| point[1])),
        ]
    };
    let read = |input: &Input| Ok(spectrum::read(input, &Level::default())?.0.concat());
    let densities = [
        ("g²/Hz", 1.0),
        ("G^2/Hz", 1.0),
        ("(m/s²)²/Hz", G * G),
        ("m2/s3", G * G),
        ("mg2/Hz", 1e6),
    ];
    let units = (units(&[("Hz", 1.0), ("kHz", 1e-3)]), units(&densities));
    assert_right_or_refused(units, table, read, (&points.concat(), 1e-7));
}

#[test]
fn a_chambers_cycle_is_the_same_in_every_dialect() {
    const TEMPERATURE: Word = [
        "Temperature",
        "Temperatur",
        "Température",
        "Temperatura",
        "温度",
        "温度",
        "온도",
    ];
    let minutes = || (0..90).map(|row| 2.0 * f64::from(row));
    let celsius =
        |minute: f64| (minute % 60.0).min(40.0 - minute % 60.0).clamp(0.0, 10.0) * 16.5 - 40.0;
    let table = |(time, temperature)| {
        vec![
            numbers(TIME, time, minutes()),
            numbers(TEMPERATURE, temperature, minutes().map(celsius)),
        ]
    };
    let read = |input: &Input| {
        let profile = chamber::read(input, &Thermal::default())?.0.profile;
        let temperatures = || profile.iter().map(|point| point[1]);
        let period = profile[profile.len() - 1][0] - profile[0][0];
        Ok(vec![
            period,
            temperatures().fold(f64::MAX, f64::min),
            temperatures().fold(f64::MIN, f64::max),
        ])
    };
    let scales = [
        ("°C", 1.0, 0.0),
        ("℃", 1.0, 0.0),
        ("°F", 1.8, 32.0),
        ("degF", 1.8, 32.0),
        ("K", 1.0, 273.15),
    ];
    let scales = scales.map(|(spelling, factor, offset)| Unit {
        spelling,
        factor,
        offset,
    });
    let units = (
        units(&[("min", 1.0), ("s", 60.0), ("h", 1.0 / 60.0)]),
        select(scales.to_vec()),
    );
    assert_right_or_refused(units, table, read, (&[60.0, -40.0, 125.0], 1e-3));
}

#[test]
fn a_pulse_is_the_same_in_every_dialect() {
    const ACCELERATION: Word = [
        "Table",
        "Beschleunigung",
        "Accélération",
        "Aceleración",
        "加速度",
        "加速度",
        "가속도",
    ];
    let times_ms = || (0..200).map(|row| 0.01 * f64::from(row));
    let half_sine = |ms: f64| {
        if (0.7..1.2).contains(&ms) {
            1500.0 * (2.0 * PI * (ms - 0.7)).sin()
        } else {
            0.0
        }
    };
    let table = |(time, acceleration)| {
        let values = times_ms().map(|ms| half_sine(ms).round());
        vec![
            numbers(TIME, time, times_ms()),
            numbers(ACCELERATION, acceleration, values),
        ]
    };
    let read = |input: &Input| {
        let figures = trace::load_pulse(input, &Default::default())?.figures;
        Ok(vec![figures.peak_g, figures.velocity_change_m_s])
    };
    let accelerations = [
        ("g", 1.0),
        ("G", 1.0),
        ("m/s²", G),
        ("mm/s2", 1e3 * G),
        ("in/s^2", G / 0.0254),
    ];
    let units = (
        units(&[("ms", 1.0), ("s", 1e-3), ("µs", 1e3)]),
        units(&accelerations),
    );
    // Between the crossings of a tenth of the peak.
    let velocity_change = 2.0 / PI * 1500.0 * G * 0.5e-3 * (1.0 - 0.1_f64.powi(2)).sqrt();
    assert_right_or_refused(units, table, read, (&[1500.0, velocity_change], 2e-3));
}
