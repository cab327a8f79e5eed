//! A thermal chamber's log, as its controller or a spreadsheet saves it.

mod clock;

use clock::{Clock, is_time};
use solderlife_core::signal::cycle::{TypicalCycle, typical_cycle};
use solderlife_core::solver::implicit::ZERO_CELSIUS;

use super::table::{self, Row, Table, bare_key, key};
use crate::scenario::thermal::{PROFILE_POINTS, TEMPERATURES_C};
use crate::scenario::{Scenario, Thermal};
use crate::{Error, Input, Result};

/// The profile strays from the log by no more than this, in kelvin, unless it would be too long.
const TOLERANCE_K: f64 = 1.5;
/// Of several temperatures, the first with one of these words is taken: the board's own, and then
/// the air's.
const PREFERRED: [&str; 10] = [
    "product", "board", "dut", "specimen", "sample", "actual", "measured", "pv", "air", "chamber",
];
const OTHERS: [&str; 8] = [
    "set", "target", "humid", "alarm", "limit", "soll", "output", "cycle",
];
/// After these words, a letter is a name and no unit.
const LETTERED: [&str; 8] = [
    "ch", "channel", "type", "tc", "probe", "sensor", "zone", "board",
];

/// Replaces a log in the scenario's `thermal` by one of its cycles, so that a result can be
/// repeated on its own. If `given`, that is read in its place. Returns warnings.
pub fn read_into(scenario: &mut Scenario, given: Option<&Input>) -> Result<Vec<String>> {
    let Some((file, thermal)) = scenario
        .thermal
        .as_mut()
        .and_then(|thermal| Some((thermal.file.take()?, thermal)))
    else {
        return Ok(Vec::new());
    };
    let file = given.cloned().unwrap_or(file.into());
    let Log {
        profile,
        source,
        notes,
    } = table::read(&file, is_known, |table| interpret(table, thermal))?;
    let source = Some(format!("{file}, {source}"));
    *thermal = Thermal {
        profile,
        source,
        column: None,
        unit: None,
        time_column: None,
        time_unit: None,
        ..thermal.clone()
    };
    Ok(notes
        .into_iter()
        .map(|note| format!("{file}: {note}"))
        .collect())
}

#[derive(Debug)]
struct Log {
    profile: Vec<[f64; 2]>,
    source: String,
    notes: Vec<String>,
}

fn is_known(key: &str) -> bool {
    is_time(key) || key.contains("temp")
}

/// The words of a heading, in lower case.
fn words(heading: &str) -> Vec<String> {
    heading
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// From a unit, or from a heading that holds one.
fn to_celsius(text: &str) -> Option<fn(f64) -> f64> {
    let words = words(
        &text
            .replace(['°', 'º'], " deg ")
            .replace(['(', '['], " in "),
    );
    let is_unit = |at: usize| {
        let before = at.checked_sub(1).map_or("", |before| &words[before]);
        words[at].len() > 1
            || ["deg", "in"].contains(&before)
            || (at + 1 == words.len() && !LETTERED.contains(&before))
    };
    (0..words.len())
        .filter(|&at| is_unit(at))
        .find_map(|at| -> Option<fn(f64) -> f64> {
            match words[at].trim_start_matches("deg") {
                "c" | "celsius" => Some(|celsius| celsius),
                "f" | "fahrenheit" => Some(|fahrenheit| (fahrenheit - 32.0) / 1.8),
                "k" | "kelvin" => Some(|kelvin| kelvin - ZERO_CELSIUS),
                _ => None,
            }
        })
}

fn temperature_column(table: &Table, time: usize, notes: &mut Vec<String>) -> Result<usize> {
    let heading = |column: usize| table.heading_with_unit(column);
    let holds = |column: usize, parts: &[&str]| {
        parts
            .iter()
            .any(|part| key(&heading(column)).contains(part))
    };
    let is_other = |column: usize| {
        column == time
            || is_time(&bare_key(&heading(column)))
            || holds(column, &OTHERS)
            || words(&heading(column))
                .iter()
                .any(|word| ["sp", "sv"].contains(&word.trim_start_matches("temp")))
    };
    let candidates: Vec<_> = (0..table.header.len())
        .filter(|&column| !is_other(column) && table.holds_numbers(column))
        .collect();
    let named: Vec<_> = candidates
        .iter()
        .copied()
        .filter(|&column| holds(column, &["temp"]) || to_celsius(&heading(column)).is_some())
        .collect();
    if let ([only], _) | (_, [only]) = (&candidates[..], &named[..]) {
        return Ok(*only);
    }
    let preferred = PREFERRED
        .iter()
        .find_map(|word| named.iter().copied().find(|&column| holds(column, &[word])));
    let column = preferred.ok_or_else(|| {
        table.lacks(
            "that is plainly the temperature",
            "name it with option `column`",
        )
    })?;
    notes.push(format!(
        "of several temperatures, \"{}\" was taken; option `column` names another",
        table.header[column]
    ));
    Ok(column)
}

/// From the flag, or else the heading, or else a title.
fn conversion(
    table: &Table,
    column: usize,
    options: &Thermal,
    notes: &mut Vec<String>,
) -> Option<fn(f64) -> f64> {
    let heading = table.heading_with_unit(column);
    if options.unit.is_some() || to_celsius(&heading).is_some() || heading.contains(['(', '[']) {
        return to_celsius(options.unit.as_ref().unwrap_or(&heading));
    }
    // Anything longer is a name, as after "Unit under test".
    let mut short = table
        .title_units
        .iter()
        .filter(|unit| words(unit).len() <= 2);
    short.find_map(|unit| to_celsius(unit)).or_else(|| {
        notes.push(format!(
            "\"{heading}\" states no unit, so °C is assumed; give option `unit` to say so or to \
             change it"
        ));
        to_celsius("C")
    })
}

fn interpret(table: &Table, options: &Thermal) -> Result<Log> {
    let table = &table.with_bare_numbers();
    let mut notes = Vec::new();
    let clock = Clock::of(table, options)?;
    let column = options.column.as_ref().map_or_else(
        || temperature_column(table, clock.column, &mut notes),
        |name| table.named(name),
    )?;
    let heading = table.heading_with_unit(column);
    let place = format!("column {}", column + 1);
    let celsius = conversion(table, column, options, &mut notes).ok_or_else(|| {
        Error::input(
            &place,
            format!("the unit of \"{heading}\" is unknown"),
            "give option `unit` C, F or K",
        )
    })?;
    // Any other row records an event, or sums up.
    let is_reading = |row: &&Row| {
        !row.cells[column].starts_with(char::is_alphabetic)
            && [column, clock.column]
                .iter()
                .all(|&at| row.cells[at].contains(|c: char| c.is_ascii_digit()))
    };
    let mut record = Vec::<[f64; 2]>::new();
    for (row, minutes) in clock.in_order(table.rows.iter().filter(is_reading))? {
        let cell = table.cell(row, column);
        let is_later = record.last().is_none_or(|last| minutes > last[0]);
        let reading = celsius(cell.number()?);
        if !TEMPERATURES_C.contains(&reading) {
            return Err(cell.error(
                format!("{} is no chamber's temperature", cell.excerpt()),
                "check option `unit`, or delete the row",
            ));
        }
        // A clock without seconds repeats itself.
        record.extend(is_later.then_some([minutes, reading]));
    }
    let remedy = "give a log of at least one, or name another temperature with option `column`";
    let TypicalCycle {
        points: profile,
        count,
        irregular,
    } = typical_cycle(&record, TOLERANCE_K, PROFILE_POINTS / 5).ok_or_else(|| {
        Error::input(
            &place,
            format!("\"{heading}\" holds no whole cycle"),
            remedy,
        )
    })?;
    notes.extend((irregular > 0).then(|| {
        format!(
            "{irregular} of its {count} cycles differ from the one taken by over 5 % in period or \
             range"
        )
    }));
    Ok(Log {
        profile,
        source: format!("{place}, a typical one of {count} whole cycles"),
        notes,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    /// Synthetic: from 23:00, three hours of −40 to 120 °C with ramps of 10 min and dwells of 20.
    fn log(header: &str, row: impl Fn(u32, f64) -> String) -> String {
        let celsius = |minute: u32| {
            f64::from(minute % 60)
                .min(40.0 - f64::from(minute % 60))
                .clamp(0.0, 10.0)
                * 16.0
                - 40.0
        };
        header.to_owned()
            + &(0..180)
                .map(|minute| row(minute, celsius(minute)) + "\n")
                .collect::<String>()
    }

    fn parse(text: &str) -> Result<Log> {
        interpret(&Table::parse(text, is_known)?, &Thermal::default())
    }

    fn newest_first(text: &str) -> String {
        text.lines()
            .take(1)
            .chain(text.lines().skip(1).collect::<Vec<_>>().into_iter().rev())
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn saved() -> [String; 16] {
        let clock = |minute: u32| format!("{:02}:{:02}", (23 + minute / 60) % 24, minute % 60);
        [
            log("time_min,temperature_c\n", |minute, celsius| {
                format!("{minute},{celsius}")
            }),
            log(
                "Chamber 2\nProgram: TC3\n\nDatum;Zeit;Soll [°C];Ist [°C]\n",
                |minute, celsius| format!("01.03.2024;{}:00;0,0;{celsius},0", clock(minute)),
            ),
            log(
                "Elapsed\tTemp SP\tTemp PV\tHumidity\ns\t°F\t°F\t%\n",
                |minute, celsius| format!("{}\t0\t{}\t40", 60 * minute, 1.8 * celsius + 32.0),
            ),
            log("Timestamp,Air (K),Product (K)\n", |minute, celsius| {
                format!(
                    "2024-03-01T{}:00Z,300,{}",
                    clock(minute),
                    celsius + ZERO_CELSIUS
                )
            }),
            log("Date Time,Temperature (deg C)\n", |minute, celsius| {
                format!(
                    "3/1/2024 {}:{:02}:00 {},{celsius}",
                    (10 + minute / 60) % 12 + 1,
                    minute % 60,
                    if minute < 60 { "PM" } else { "AM" }
                )
            }),
            log("Elapsed (mm:ss),Temp Ch F\n", |minute, celsius| {
                format!("{minute}:00,{celsius}")
            }),
            log(
                "Elapsed (d:hh:mm:ss),TempSP,Thermocouple Type K\n",
                |minute, celsius| format!("0:{}:{}:00,0,{celsius}", minute / 60, minute % 60),
            ),
            log(
                "Elapsed (ms),Step time left,Temp °F Product\n",
                |minute, celsius| {
                    format!(
                        "{},0:{}:00,{}",
                        60_000 * minute,
                        9 - minute % 10,
                        1.8 * celsius + 32.0
                    )
                },
            ) + "Max,,248\n",
            log(
                "Date,Time,Product SV (C),Product PV (C)\n",
                |minute, celsius| {
                    format!(
                        "2024-03-0{} 00:00:00,{}:00:125,0,{celsius}",
                        1 + u32::from(minute >= 60),
                        clock(minute)
                    )
                },
            ),
            log("Time,Temp (C)\n", |minute, celsius| {
                format!(
                    "2024-10-27 0{}:{:02},{celsius}",
                    2 + minute / 120,
                    minute % 60
                )
            }),
            log("Time;Product\n", |minute, celsius| {
                format!("{minute} min;{}°F", 1.8 * celsius + 32.0)
            }),
            log(
                "Temperature units,°F\nTime unit,s\nTime,Temp\n",
                |minute, celsius| format!("{},{}", 60 * minute, 1.8 * celsius + 32.0),
            ),
            log(
                "Unit under test: rev F\nTime (min),Temp\n",
                |minute, celsius| format!("{minute},{celsius}"),
            ),
            log("Date/Time,Temp (C)\n", |minute, celsius| {
                format!("{},{celsius}", 45352.0 + f64::from(minute) / 1440.0)
            }),
            log("Date,Elapsed (min),Temp (C)\n", |minute, celsius| {
                format!("2024-03-01,{minute},{celsius}")
            }),
            newest_first(&log("Time (min),Temp (C)\n", |minute, celsius| {
                format!("{minute},{celsius}")
            })),
        ]
    }

    #[test]
    fn a_log_gives_the_same_cycle_however_it_is_saved() {
        let expected = [
            [0.0, 40.0],
            [5.0, -40.0],
            [25.0, -40.0],
            [35.0, 120.0],
            [55.0, 120.0],
            [60.0, 40.0],
        ];
        for text in saved() {
            let profile = parse(&text).unwrap().profile;
            let errors = profile
                .as_flattened()
                .iter()
                .zip(expected.as_flattened())
                .map(|(found, expected)| (found - expected).abs());
            assert!(
                profile.len() == 6 && errors.sum::<f64>() < 1e-6,
                "{profile:?} from {}",
                &text[..80]
            );
        }
    }

    #[test]
    fn what_cannot_be_known_is_asked_for() {
        let plain = |header| log(header, |minute, celsius| format!("{minute},{celsius}"));
        for (text, message) in [
            (plain("Time,Temperature (°C)\n"), "option `time_unit`"),
            (
                log("Time (mm:ss),Temp (C)\n", |minute, celsius| {
                    format!("{minute}:00:00,{celsius}")
                }),
                "option `time_unit`",
            ),
            (plain("Time (s),Temperature (mV)\n"), "option `unit`"),
            (
                plain("Time (s),Temperature (K)\n"),
                "no chamber's temperature",
            ),
            (
                "Time (s),Temperature (C)\n0,25\n60,125\n120,125\n".into(),
                "no whole cycle",
            ),
            (
                plain("Time (s),Temperature (C)\n") + "5,25\n",
                "line 182, column Time (s): the time runs backward",
            ),
        ] {
            let error = parse(&text).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn an_altered_log_gives_a_cycle_or_a_refusal(file in 0..saved().len(), at in 0..1500_usize, insert in "[-0-9,;.:e\n°]{0,3}", cut in 0..600_usize) {
            let text = saved()[file].clone();
            let text: String = text.chars().take(at).chain(insert.chars()).chain(text.chars().skip(at + cut)).collect();
            prop_assert!(parse(&text).map_or_else(|error| error.exit_status() == 2, |log| log.profile.is_sorted_by(|a, b| a[0] < b[0])));
        }
    }
}
