use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use solderlife_core::solver::implicit::ZERO_CELSIUS;

use super::*;
use crate::measurement::FileOptions;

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
    let (table, mut account) = (
        Table::parse(text, &FileOptions::default())?,
        Account::default(),
    );
    let column = Temperatures::of(&table, &Thermal::default(), &mut account)?;
    one_cycle(column, &mut account)
}

#[test]
fn rows_of_several_sensors_are_not_mixed() {
    let text = log("Time (min),Sensor,Temp (°C)\n", |minute, celsius| {
        format!("{minute},Air,{}\n{minute},DUT,{celsius}", celsius + 5.0)
    });
    assert!(
        parse(&text)
            .unwrap_err()
            .to_string()
            .contains("several sensors")
    );
}

fn newest_first(text: &str) -> String {
    text.lines()
        .take(1)
        .chain(text.lines().skip(1).collect::<Vec<_>>().into_iter().rev())
        .collect::<Vec<_>>()
        .join("\n")
}

fn saved() -> [String; 25] {
    let clock = |minute: u32| format!("{:02}:{:02}", (23 + minute / 60) % 24, minute % 60);
    [
        log("time_min,temperature_c\n", |minute, celsius| {
            format!("{minute},{celsius}")
        }),
        log(
            "Sampling interval,60 s\nNo.,Temp (°C)\n",
            |minute, celsius| format!("{},{celsius}", minute + 1),
        ),
        log("Time (min),Value,Unit\n", |minute, celsius| {
            format!("{minute},{},°F", 1.8 * celsius + 32.0)
        }),
        log("Time,Temp (°C)\n", |minute, celsius| {
            format!(
                "Tue Mar 12 0{}:{:02}:00 2024,{celsius}",
                minute / 60,
                minute % 60
            )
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
        log("Time,TempF\n", |minute, celsius| {
            format!("{:02}:00.0,{}", minute % 60, 1.8 * celsius + 32.0)
        }),
        log("Datum;Uhrzeit;Prüfling [°C]\n", |minute, celsius| {
            format!(
                "0{}.03.24;{}.00;{celsius}",
                1 + u32::from(minute >= 60),
                clock(minute).replace(':', ".")
            )
        }),
        log("ts,temperature_c\n", |minute, celsius| {
            format!(
                "{},{celsius}",
                1_710_281_400_000 + 60_000 * u64::from(minute)
            )
        }),
        log(
            "日時,設定温度,槽内温度(℃)\n",
            |minute, celsius| {
                format!(
                    "2024年3月1日 {}{}時{}分00秒,0,{celsius}",
                    if minute < 60 { "午前" } else { "午後" },
                    (11 + minute / 60) % 12,
                    minute % 60
                )
            },
        ),
        log("Stamp,Temp (C)\n", |minute, celsius| {
            format!("20240301{}00,{celsius}", clock(minute).replace(':', ""))
        }),
        log("Time (min),Temp (0.1 °C)\n", |minute, celsius| {
            format!(
                "{minute},{}",
                if minute == 80 {
                    "OPEN".into()
                } else {
                    (10.0 * celsius).to_string()
                }
            )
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
        let start: String = text.chars().take(120).collect();
        let profile = parse(&text)
            .unwrap_or_else(|error| panic!("{start}: {error}"))
            .profile;
        let errors = profile
            .as_flattened()
            .iter()
            .zip(expected.as_flattened())
            .map(|(found, expected)| (found - expected).abs());
        assert!(
            profile.len() == 6 && errors.sum::<f64>() < 1e-6,
            "{profile:?} from {start}"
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
            log("Elapsed,Temp (C)\n", |minute, celsius| {
                format!("{minute}:00,{celsius}")
            }),
            "option `time_unit`",
        ),
        (
            log("Time (min),Temp\n", |minute, celsius| {
                format!("{minute},{}", 1.8 * celsius + 32.0)
            }),
            "too hot",
        ),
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
