//! Traces from real labs, against values computed with NumPy.

use serde_json::Value;

use crate::shared;
use crate::support::{assert_close, json, refusal};

fn trace(name: &str) -> String {
    shared(&format!("lab-files/traces/{name}"))
}

fn pulse(name: &str, flags: &[&str]) -> Value {
    json(&[&["pulse", &trace(name)], flags].concat())
}

#[track_caller]
fn assert_figures(result: &Value, samples: usize, figures: [f64; 3]) {
    assert_eq!(result["samples"], samples);
    for (field, expected) in ["peak_g", "duration_ms", "velocity_change_m_s"]
        .into_iter()
        .zip(figures)
    {
        assert_close(&result[field], expected, 0.01);
    }
}

/// Checks that every channel has these samples and this interval, and returns the channels.
#[track_caller]
fn channels(name: &str, count: usize, samples: usize, interval_ms: f64) -> Vec<Value> {
    let channels = pulse(name, &["--list"])["channels"]
        .as_array()
        .unwrap()
        .clone();
    assert_eq!(channels.len(), count);
    for channel in &channels {
        assert_eq!(channel["samples"], samples);
        assert_close(&channel["interval_ms"], interval_ms, 1e-5);
    }
    channels
}

#[track_caller]
fn assert_channel(channel: &Value, name: &str, unit: &str, peak: f64) {
    assert_eq!([&channel["name"], &channel["unit"]], [name, unit]);
    assert_close(&channel["peak"], peak, 1e-5);
}

#[test]
#[ignore = "reads the shared folder"]
fn a_record_without_a_lead_in_keeps_its_peak() {
    let result = pulse("usc_table_500g.txt", &[]);
    assert_figures(&result, 1439, [486.0, 0.406, 1.091]);
    assert_eq!(result["warnings"], serde_json::json!([]));
}

#[test]
#[ignore = "reads the shared folder"]
fn ragged_labview_channels_are_read_at_their_declared_interval() {
    let result = pulse("usc_table_pcb_comma.lvm", &["--channel", "Acceleration_0"]);
    assert_figures(&result, 10000, [4008.0, 0.217, 4.486]);
    assert_close(&result["sample_rate_hz"], 51200.0, 1e-12);
    assert_eq!(result["warnings"], serde_json::json!([]));
    assert!(refusal(&["pulse", &trace("usc_table_pcb_comma.lvm")]).contains("--channel"));
}

#[test]
#[ignore = "reads the shared folder"]
fn a_large_offset_is_removed() {
    let result = pulse(
        "usc_headerless_offset.lvm",
        &["--channel", "2", "--unit", "g", "--time-unit", "s"],
    );
    assert_figures(&result, 20000, [3656.0, 0.225, 4.463]);
    assert_close(&result["offset_g"], 515.0, 0.01);
}

#[test]
#[ignore = "reads the shared folder"]
fn noise_is_no_pulse() {
    let file = trace("usc_headerless_no_event.lvm");
    assert!(refusal(&["pulse", &file]).contains("no pulse found"));
    assert!(refusal(&["pulse", &file, "--channel", "3", "--unit", "g"]).contains("no pulse found"));
}

#[test]
#[ignore = "reads the shared folder"]
fn saturation_earns_a_warning() {
    assert!(
        pulse("usc_pcb_clipped.txt", &[])["warnings"]
            .to_string()
            .contains("clipping at 547 g")
    );
}

#[test]
#[ignore = "reads the shared folder"]
fn labview_files_need_no_time_column_and_may_have_several() {
    let commas = channels("labview_decimal_comma.lvm", 2, 10, 0.0390625);
    assert_channel(&commas[1], "Response (Trigger)", "m/s^2", 1.222088);
    assert_channel(
        &channels("labview_multi_x.lvm", 2, 3, 0.01953125)[1],
        "Acceleration",
        "g",
        0.532608,
    );
}

#[test]
#[ignore = "reads the shared folder"]
fn oscilloscope_exports_are_read() {
    assert_channel(
        &channels("keysight_scope.csv", 2, 2000, 1e-6)[1],
        "2",
        "Volt",
        -0.0114573,
    );
    assert_channel(
        &channels("rigol_ds2072a.csv", 2, 1400, 0.005)[0],
        "CH1",
        "Volt",
        0.328,
    );
    assert_eq!(
        channels("lecroy_2segments.csv", 1, 1252, 8e-6)[0]["records"],
        2
    );
    assert!(refusal(&["pulse", &trace("lecroy_2segments.csv")]).contains("--record"));
}

#[test]
#[ignore = "reads the shared folder"]
fn universal_files_are_read_and_refused_when_they_hold_no_acceleration() {
    assert_channel(
        &channels("uff58_catman_ascii.uff", 1, 13, 0.05)[0],
        "1x : m/s²",
        "m/s²",
        -5.84096,
    );
    assert_channel(
        &channels("uff58b_float32.uff", 1, 79292, 0.0152588)[0],
        "Mic 01.0Scalar",
        "Pa",
        -0.141304,
    );
    assert!(refusal(&["pulse", &trace("uff58b_float32.uff")]).contains("not an acceleration"));
    assert!(refusal(&["pulse", &trace("uff58_frf_not_time.uff")]).contains("not a time history"));
}

#[test]
#[ignore = "reads the shared folder"]
fn tdms_files_are_read_raw_and_big_endian() {
    assert_channel(
        &channels("ni_daqmx_raw.tdms", 7, 2000, 0.02)[0],
        "First  Channel",
        "Volts",
        0.414747,
    );
    assert_close(
        &channels("ni_big_endian.tdms", 2, 3500, 1.0)[0]["peak"],
        5.999957,
        1e-6,
    );
}
