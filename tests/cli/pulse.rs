//! `pulse`, on a synthetic half-sine of condition B written in many ways.

use std::f64::consts::PI;

use serde_json::Value;
use tempfile::NamedTempFile;

use crate::support::{assert_close, json, refusal, solderlife};

const SAMPLES: usize = 400;

/// One line for each sample, from its index, its time in seconds and its value in g.
fn rows(row: impl Fn(usize, f64, f64) -> String) -> String {
    let value = |index: usize| {
        if (200..250).contains(&index) {
            (PI * (index - 200) as f64 / 50.0).sin()
        } else {
            0.0
        }
    };
    (0..SAMPLES)
        .map(|index| row(index, index as f64 / 1e5, 1500.0 * value(index)) + "\n")
        .collect()
}

fn plain() -> String {
    rows(|_, s, g| format!("{s},{g:.3}"))
}

fn with_file<T>(contents: impl AsRef<[u8]>, flags: &[&str], run: impl Fn(&[&str]) -> T) -> T {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, contents).unwrap();
    run(&[&["pulse", file.path().to_str().unwrap()], flags].concat())
}

#[track_caller]
fn assert_condition_b(result: &Value) {
    assert_eq!(result["samples"], SAMPLES);
    assert_close(&result["peak_g"], 1500.0, 1e-3);
    assert_close(
        &result["duration_ms"],
        0.5 * (1.0 - 2.0 * 0.1_f64.asin() / PI),
        1e-3,
    );
    assert_close(
        &result["velocity_change_m_s"],
        2.0 / PI * 1500.0 * 9.80665 * 0.5e-3 * 0.99_f64.sqrt(),
        1e-3,
    );
}

#[track_caller]
fn assert_read(contents: impl AsRef<[u8]>, flags: &[&str]) {
    let result = with_file(contents, flags, json);
    assert_condition_b(&result);
    assert_eq!(result["warnings"], serde_json::json!([]));
}

#[track_caller]
fn assert_warned(contents: impl AsRef<[u8]>, flags: &[&str], words: &str) -> Value {
    with_file(contents, flags, |arguments| {
        let run = solderlife()
            .args(arguments)
            .arg("--json")
            .assert()
            .success();
        let printed = String::from_utf8_lossy(&run.get_output().stderr);
        assert!(printed.contains(words), "{printed}");
        let result: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
        assert_eq!(
            result["warnings"].as_array().unwrap().len(),
            printed.lines().count()
        );
        result
    })
}

#[track_caller]
fn assert_refused(contents: impl AsRef<[u8]>, flags: &[&str], words: &str) {
    let message = with_file(contents, flags, refusal);
    assert!(message.contains(words), "{message}");
}

#[test]
fn a_table_saved_another_way_gives_the_same_pulse() {
    let table = format!("Time (s),Table (g)\n{}", plain());
    let european = table.replace(',', ";").replace('.', ",");
    for text in [
        &table,
        &european,
        &european.replace(';', "\t"),
        &european.replace(';', " "),
        &table.replace(',', " | "),
        &table.to_uppercase(),
        &table.replace('\n', "\r\n,\r\n"),
        &format!("\u{feff}Drop 7, 2 boards\n\n{table}End of data\n"),
        &european
            .lines()
            .map(|line| format!("\"{}\"\n", line.replace(';', "\",\"")))
            .collect(),
    ] {
        assert_read(text, &[]);
    }
    assert_read(
        table
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
        &[],
    );
    let metric = rows(|_, s, g| format!("{:.0};{:.2}", s * 1e6, g * 9.80665));
    assert_read(
        [b"t [\xb5s];a [m/s\xb2]\n", metric.as_bytes()].concat(),
        &[],
    );
}

#[test]
fn units_are_found_in_under_and_above_the_header() {
    assert_read(
        "time_ms,shock_kg\n".to_owned() + &rows(|_, s, g| format!("{},{}", s * 1e3, g / 1e3)),
        &[],
    );
    assert_read(format!("Time,Table\ns,g\n{}", plain()), &[]);
    assert_read(
        format!("X units,s\nY units,g\nTime,Table\n{}", plain()),
        &[],
    );
    let millivolts =
        "Time,CH1\n(s),(mV)\n".to_owned() + &rows(|_, s, g| format!("{s},{}", g * 0.5));
    assert_read(&millivolts, &["--sensitivity", "0.5"]);
    assert_refused(&millivolts, &[], "--sensitivity");
}

#[test]
fn an_interval_is_found_above_or_beside_the_data() {
    assert_read(
        "# Sample rate: 100 kHz\nTable (g)\n".to_owned() + &rows(|_, _, g| format!("{g:.2}")),
        &[],
    );
    assert_read(
        "dt = 10 us\nn;Table (g)\n".to_owned() + &rows(|index, _, g| format!("{index};{g:.2}")),
        &[],
    );
    assert_read(
        "Table (g)\n".to_owned() + &rows(|_, _, g| format!("{g:.2}").replace('.', ",")),
        &["--sample-rate=1e5"],
    );
    assert_read(
        "TraceName,CH1\nVUnit,g\nHResolution,1e-5\n".to_owned() + &rows(|_, _, g| format!(",{g}")),
        &[],
    );
    let beside = [
        "Record Length,400",
        "Sample Interval,1e-5",
        "Vertical Units,V",
        "Horizontal Units,s",
    ];
    let scope =
        rows(|index, s, g| format!("{},,{s},{},", beside.get(index).unwrap_or(&","), g / 1e3));
    assert_read(scope, &["--sensitivity", "1"]);
    assert_read(
        format!("Drop 7\nLECROYWS,1,Waveform\nTime,Ampl\n{}", plain()),
        &["--sensitivity", "1000"],
    );
}

#[test]
fn labview_segments_continue_a_record_or_begin_another() {
    let segment = |start: f64| {
        format!(
            "Channels\t1\nY_Unit_Label\tg\nX0\t{start}\nDelta_X\t1E-5\n***End_of_Header***\n\
             X_Value\tTable\tComment\n"
        )
    };
    let file = |body: String| {
        format!("LabVIEW Measurement\t\nSeparator\tTab\n***End_of_Header***\n\n{body}")
    };
    let halves = rows(|index, s, g| {
        format!(
            "{}\t{g:.3}",
            if index % 220 == 0 {
                segment(s)
            } else {
                String::new()
            }
        )
    });
    assert_read(file(halves.clone()), &[]);
    assert_read(format!("\u{feff}{}", file(halves.clone())), &[]);
    assert_read(file(halves.repeat(2)), &["--record", "2"]);
    assert_refused(file(halves.repeat(2)), &[], "--record");
}

#[test]
fn binary_files_written_by_other_programs_give_the_same_pulse() {
    for name in [
        "half-sine.tdms",
        "half-sine.uff",
        "half-sine-binary.uff",
        "half-sine.xlsx",
        "half-sine.xlsb",
        "half-sine.ods",
    ] {
        assert_condition_b(&json(&[
            "pulse",
            &format!("fixtures/traces/{name}"),
            "--channel",
            "table",
        ]));
    }
    // The unit and the rate are fields of its structure.
    assert_condition_b(&json(&["pulse", "fixtures/traces/half-sine.mat"]));
}

#[test]
fn a_wav_file_of_whole_numbers_needs_its_full_scale() {
    let arguments = [
        "pulse",
        "fixtures/traces/half-sine.wav",
        "--channel",
        "2",
        "--unit",
        "g",
    ];
    assert_condition_b(&json(&[&arguments[..], &["--scale", "2000"]].concat()));
    assert!(
        json(&arguments)["warnings"]
            .to_string()
            .contains("full scale")
    );
}

#[test]
fn what_is_ambiguous_names_its_flag() {
    assert_refused(plain(), &[], "--unit");
    assert_condition_b(&assert_warned(plain(), &["--unit", "g"], "--time-unit"));
    assert_condition_b(&assert_warned(
        rows(|_, s, g| format!("{},{g}", s * 1e3)),
        &["--unit", "g"],
        "ms is taken",
    ));
    assert_refused(
        rows(|index, _, g| format!("{index},{g}")),
        &["--unit", "g"],
        "--sample-rate",
    );
    let two = "Time (s),Board (g),Table (g)\n".to_owned()
        + &rows(|_, s, g| format!("{s},{},{g}", 2.0 * g));
    assert_refused(&two, &[], "--channel");
    assert_read(&two, &["--channel", "3"]);
    assert_read(&two, &["--channel", "Table (g)"]);
}

#[test]
fn a_faulty_record_is_refused_with_its_place() {
    let with_row = |faulty: &str| {
        "t (s),a (g)\n".to_owned()
            + &rows(|index, s, g| {
                if index == 100 {
                    faulty.into()
                } else {
                    format!("{s},{g}")
                }
            })
    };
    assert_refused(with_row("0.00099,0"), &[], "sample 101: time repeats");
    assert_refused(with_row("0.0005,0"), &[], "sample 101: time runs backward");
    assert_refused(
        "t (s),a (g)\n".to_owned()
            + &rows(|index, s, g| format!("{s},{}", if index < 100 { 9.9e37 } else { g })),
        &[],
        "100 samples from sample 1 on are overloaded",
    );
    assert_refused(
        format!("Time (s),Force (N)\n{}", plain()),
        &[],
        "not an acceleration",
    );
    assert_refused(
        format!("f (Hz),a (g)\n{}", plain()),
        &[],
        "not a time history",
    );
    assert_refused(
        "t (s),a (g)\n".to_owned() + &rows(|_, s, _| format!("{s},3.5")),
        &[],
        "no pulse found",
    );
    assert_refused("", &[], "no columns of numbers");
}

#[test]
fn a_lost_sample_is_interpolated_and_counts_as_clipping_within_the_pulse() {
    for lost in ["", "n/a", "NaN", "9.9e37", "-∞", "OVER", "-9999", "32767"] {
        let lost_at = |at: usize| {
            "t (s),a (g)\n".to_owned()
                + &rows(|index, s, g| {
                    if index == at {
                        format!("{s},{lost}")
                    } else {
                        format!("{s},{g}")
                    }
                })
        };
        assert_condition_b(&assert_warned(
            lost_at(100),
            &[],
            "sample 101 is overloaded or missing, away",
        ));
        assert_warned(lost_at(225), &[], "clipping: sample 226");
    }
}

#[test]
fn a_single_column_takes_its_rate_from_a_setting_and_keeps_its_empty_lines() {
    let values = rows(|_, _, g| format!("{g:.3}"));
    for setting in [
        "Sample Rate (kS/s),100",
        "Sampling period;10 µs",
        "Sample rate: 100,000 Hz",
    ] {
        assert_read(format!("{setting}\na (g)\n{values}"), &[]);
    }
    let holed = format!("dt = 1e-5\na (g)\n{}", values.replace("1500.000", ""));
    assert_warned(holed, &[], "clipping: sample 226");
}

#[test]
fn a_scale_among_the_settings_is_never_passed_over() {
    let file = |decimals: usize| {
        "Scale factor,0.01\nt (s),a (g)\n".to_owned()
            + &rows(|_, s, g| format!("{s},{:.decimals$}", 100.0 * g))
    };
    assert_refused(file(0), &[], "--scale 0.01");
    assert_warned(file(2), &[], "--scale 0.01");
    assert_read(file(0), &["--scale", "0.01"]);
}

#[test]
fn matlab_files_of_level_4_and_wav_files_of_doubles_are_read() {
    let values = rows(|_, _, g| g.to_string());
    let data: Vec<u8> = values
        .lines()
        .flat_map(|g| g.parse::<f64>().unwrap().to_le_bytes())
        .collect();
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let matlab = [
        &words(&[0, 400, 1, 0, 2])[..],
        b"A\0",
        &data,
        &words(&[0, 1, 1, 0, 3]),
        b"dt\0",
        &1e-5_f64.to_le_bytes(),
    ];
    assert_read(matlab.concat(), &["--unit", "g"]);
    let format = words(&[16, 3 | 1 << 16, 100_000, 800_000, 8 | 64 << 16]);
    let wav = [
        b"RIFF",
        &words(&[3236])[..],
        b"WAVEfmt ",
        &format,
        b"data",
        &words(&[3200]),
        &data,
    ];
    assert_read(wav.concat(), &["--unit", "g"]);
}

#[test]
fn a_doubtful_record_earns_a_warning() {
    let table = |value: fn(usize, f64) -> f64| {
        "t (s),a (g)\n".to_owned() + &rows(|index, s, g| format!("{s},{}", value(index, g)))
    };
    assert_warned(table(|_, g| g.min(1200.0)), &[], "clipping at 1200 g");
    assert_warned(table(|index, g| g + 0.2 * index as f64), &[], "drifts");
    assert_condition_b(&assert_warned(table(|_, g| 40.0 - g), &[], "upside down"));
    let coarse: Vec<_> = table(|_, g| g)
        .lines()
        .step_by(8)
        .map(str::to_owned)
        .collect();
    for broken in ["-0.00001,", "NaN,0.5"] {
        assert_condition_b(&assert_warned(
            format!("t (s),a (g)\n{broken}\n{}", plain()),
            &[],
            "line 2",
        ));
    }
    assert_warned(coarse.join("\n"), &[], "sample rate is low");
}

#[test]
fn a_filter_takes_ringing_off_the_crest() {
    let ringing = |index: usize, g: f64| g * (1.0 + 0.2 * (0.8 * PI * index as f64).cos());
    let table =
        "t (s),a (g)\n".to_owned() + &rows(|index, s, g| format!("{s},{}", ringing(index, g)));
    assert_close(&with_file(&table, &[], json)["peak_g"], 1800.0, 1e-3);
    assert_close(
        &with_file(&table, &["--cutoff", "10000"], json)["peak_g"],
        1500.0,
        1e-3,
    );
    assert_warned(&table, &["--cfc", "1000"], "lowers and widens");
}

#[test]
fn each_impact_is_judged_by_itself() {
    let passes = |impact, condition| {
        let scope = [
            "pulse",
            "fixtures/traces/scope.csv",
            "--channel",
            "CH1",
            "--sensitivity",
            "1",
        ];
        json(&[&scope[..], &["--impact", impact, "--condition", condition]].concat())["verdict"]
            ["passes"]
            .clone()
    };
    assert_eq!(
        [passes("1", "B"), passes("2", "B"), passes("2", "F")],
        [true, false, true]
    );
}

#[test]
fn a_file_too_long_to_hold_whole_loses_no_row_and_keeps_its_line_numbers() {
    let quiet = |range: std::ops::Range<i32>| {
        range
            .map(|index| format!("{}e-5,0\r\n", index))
            .collect::<String>()
    };
    let long = format!(
        "t (s),a (g)\r\n{}\r\n{}{}",
        quiet(-200_000..-50_000),
        quiet(-50_000..0),
        plain()
    );
    let result = with_file(&long, &[], json);
    assert_eq!(
        (&result["samples"], &result["peak_g"]),
        (&200_400.into(), &1500.0.into())
    );
    assert_refused(
        long.replace("-7e-5,0", "-9e-5,0"),
        &[],
        "sample 199994: time runs backward",
    );
    assert_warned(long.replace("-7e-5,0", "paused"), &[], "line 199996");
}

#[test]
fn files_past_a_limit_are_refused() {
    let huge = NamedTempFile::new().unwrap();
    huge.as_file().set_len(1_000_000_001).unwrap();
    assert!(refusal(&["pulse", huge.path().to_str().unwrap()]).contains("limit"));
    assert_refused(format!("{}1\n", "1,".repeat(1500)).repeat(3), &[], "limit");
}

#[test]
fn the_plot_is_a_png_file() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("pulse.png");
    solderlife()
        .args([
            "pulse",
            "fixtures/traces/sled.csv",
            "--condition",
            "b",
            "--plot",
        ])
        .arg(&plot)
        .assert()
        .success();
    assert!(std::fs::read(plot).unwrap().starts_with(b"\x89PNG"));
}
