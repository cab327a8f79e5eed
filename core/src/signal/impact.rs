//! Cuts one impact out of a record: offset removed, right way up.

use std::ops::Range;

use super::figures::Lobe;
use super::scan::{CALM_WIDTHS, ImpactScan, resolution};
use super::statistics::{mean, median, standard_deviation};
use super::{Pulse, PulseFigures};

/// The foot of a real pulse reaches this many widths ahead of its 10 % crossing.
const FOOT_WIDTHS: f64 = 3.0;
/// The longest lead-in that is averaged, and the longest ringing that is kept, in pulse widths.
const REACH_WIDTHS: f64 = 40.0;
/// Shares of the peak: the cut starts at the first, and ringing is kept while above the second.
const START_LEVEL: f64 = 0.005;
const RINGING_LEVEL: f64 = 0.02;
/// The fewest samples that show where a record rests.
const LEAST_RESTING: usize = 8;

/// One impact, and what was done to obtain it.
#[derive(Clone, Debug)]
pub struct Impact {
    pub pulse: Pulse,
    /// `samples` counts the whole record.
    pub figures: PulseFigures,
    /// The sample of the record at which `pulse` starts.
    pub start: usize,
    pub offset_g: f64,
    pub upside_down: bool,
    /// False if the record begins or ends above a tenth of the peak.
    pub whole: bool,
    /// The largest swing the other way, as a share of the peak.
    pub backswing: f64,
    /// Where the record comes to rest, less where it began, with the record's own sign.
    pub drift_g: f64,
}

impl Impact {
    /// Isolates `scan.impacts[which]`.
    pub fn isolate(interval_ms: f64, record_g: &[f64], scan: &ImpactScan, which: usize) -> Self {
        let room = surroundings(scan, which, record_g.len());
        let values = &record_g[room.clone()];
        let peak = scan.impacts[which].peak - room.start;
        let first_strong = scan.impacts[which].span.start - room.start;
        let offset_g = offset(values, peak, first_strong, scan.level);
        let upside_down = values[peak] < offset_g;
        let sign = if upside_down { -1.0 } else { 1.0 };
        let upright: Vec<f64> = values
            .iter()
            .map(|value| sign * (value - offset_g))
            .collect();
        let lobe = Lobe::of(&upright, peak, 0.0);
        let cut = cut(&upright, peak, first_strong, scan.noise);
        Self {
            figures: PulseFigures {
                samples: record_g.len(),
                ..PulseFigures::measure(interval_ms, &upright, peak)
            },
            start: room.start + cut.start,
            offset_g,
            upside_down,
            whole: 0.0 < lobe.rise
                && lobe.rise < lobe.fall
                && lobe.fall < (upright.len() - 1) as f64,
            backswing: -upright[cut.clone()].iter().copied().fold(0.0, f64::min) / upright[peak],
            drift_g: drift(record_g, scan),
            pulse: Pulse::sampled(interval_ms, upright[cut].to_vec()),
        }
    }
}

/// The samples near an impact that no other impact claims.
fn surroundings(scan: &ImpactScan, which: usize, samples: usize) -> Range<usize> {
    let span = &scan.impacts[which].span;
    let reach = (2.0 * REACH_WIDTHS * scan.width) as usize;
    let room = scan.room_of(which, samples);
    room.start.max(span.start.saturating_sub(reach))..room.end.min(span.end + reach)
}

/// The sensor's offset. It is the level of the quiet lead-in, or failing that of all but the pulse,
/// or failing that of the pulse's feet.
fn offset(values: &[f64], peak: usize, first_strong: usize, level: f64) -> f64 {
    let lobe = Lobe::of(values, peak, level);
    let width = lobe.fall - lobe.rise;
    let height = (values[peak] - level).abs();
    let before_impact = |widths: f64| (first_strong as f64 - widths * width) as usize;
    let lead_in = &values[before_impact(REACH_WIDTHS)..before_impact(FOOT_WIDTHS)];
    if lead_in.len() >= LEAST_RESTING && standard_deviation(lead_in) < 0.05 * height {
        return median(lead_in);
    }
    let after_pulse = ((lobe.fall + 0.1 * width) as usize + 1).min(values.len());
    let around = [&values[..before_impact(0.1)], &values[after_pulse..]].concat();
    if around.len() as f64 >= (0.1 * width).max(LEAST_RESTING as f64) {
        median(&around)
    } else if level.abs() < 0.1 * height {
        // The record was trimmed on the feet of a pulse that already stood on zero.
        0.0
    } else {
        level
    }
}

/// The samples from the foot of the pulse to where the ringing has died away.
fn cut(upright: &[f64], peak: usize, first_strong: usize, noise: f64) -> Range<usize> {
    let lobe = Lobe::of(upright, peak, 0.0);
    let widths = |count: f64| (count * (lobe.fall - lobe.rise)).ceil() as usize;
    let first_sign = upright[first_strong].signum();
    let foot = upright[..=first_strong]
        .iter()
        .rev()
        .take(widths(FOOT_WIDTHS));
    let foot = foot
        .take_while(|value| first_sign * **value > START_LEVEL * upright[peak])
        .count();
    let latest = (peak + widths(REACH_WIDTHS)).min(upright.len() - 1);
    let loud = (RINGING_LEVEL * upright[peak]).max(5.0 * noise);
    let mut last_loud = peak;
    for (index, value) in upright.iter().enumerate().take(latest + 1).skip(peak) {
        if value.abs() > loud && index - last_loud <= widths(CALM_WIDTHS) {
            last_loud = index;
        }
    }
    let last_sign = upright[last_loud].signum();
    let tail = upright[last_loud..latest].iter().take(widths(1.0));
    let tail = tail
        .take_while(|value| last_sign * **value > START_LEVEL * upright[peak])
        .count();
    first_strong.saturating_sub(foot)..last_loud + tail + 1
}

/// The change of level from the record's start to its end. It is zero unless both ends are at rest.
fn drift(record: &[f64], scan: &ImpactScan) -> f64 {
    let first_strong = scan.impacts[0].span.start as f64;
    let lead_in =
        &record[..((first_strong - FOOT_WIDTHS * scan.width) as usize).min(record.len() / 10)];
    let end = &record[record.len() - record.len() / 10..];
    if lead_in.len() < LEAST_RESTING {
        return 0.0;
    }
    let change = mean(end) - mean(lead_in);
    if change.abs() > standard_deviation(end) {
        change
    } else {
        0.0
    }
}

/// The value at which the unfiltered `record` saturates during the impact `which`, if it does.
pub fn clipping_level(record: &[f64], scan: &ImpactScan, which: usize) -> Option<f64> {
    let event = &scan.impacts[which];
    let values = &record[surroundings(scan, which, record.len())];
    let height = (record[event.peak] - scan.level).abs();
    // A smooth crest that rounds to one count for n samples has fallen by at most 9 counts n
    // samples later.
    let steep = 10.0 * resolution(values).min(0.02 * height);
    let extremes =
        [f64::max, f64::min].map(|pick| values.iter().copied().reduce(pick).unwrap_or(scan.level));
    let is_flat_at = |&extreme: &f64| {
        let mut end = 0;
        values.chunk_by(|a, b| a == b).any(|run| {
            end += run.len();
            let later = values[(end + run.len()).min(values.len()) - 1];
            run.len() >= 3 && run[0] == extreme && (later - extreme).abs() > steep
        })
    };
    extremes
        .into_iter()
        .filter(|extreme| (extreme - scan.level).abs() > 0.5 * height)
        .find(is_flat_at)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::synthetic::{add_half_sine, noise};

    const INTERVAL_MS: f64 = 0.005;

    /// Condition B, starting at the sample `start`.
    fn record(mut background: Vec<f64>, start: usize) -> Vec<f64> {
        add_half_sine(&mut background, start, 100, 1500.0);
        background
    }

    fn isolated(record: &[f64]) -> Impact {
        let scan = ImpactScan::of(record).unwrap();
        Impact::isolate(INTERVAL_MS, record, &scan, scan.strongest)
    }

    #[track_caller]
    fn assert_condition_b(impact: &Impact) {
        let PulseFigures {
            peak_g,
            duration_ms,
            velocity_change_m_s,
            ..
        } = impact.figures;
        for ratio in [
            peak_g / 1500.0,
            duration_ms / 0.4681,
            velocity_change_m_s / 4.659,
        ] {
            assert!((ratio - 1.0).abs() < 0.005, "{:?}", impact.figures);
        }
    }

    #[test]
    fn offset_and_an_upside_down_sensor_are_undone() {
        let record: Vec<f64> = record(noise(4000, 3.0), 1000)
            .iter()
            .map(|value| 2000.0 - value)
            .collect();
        let impact = isolated(&record);
        assert_condition_b(&impact);
        assert!(impact.upside_down && impact.whole && (impact.offset_g - 2000.0).abs() < 0.5);
        assert_eq!((impact.start, impact.drift_g.abs() < 1.0), (1000, true));
        assert!((impact.pulse.end_ms() - 0.5).abs() < 0.011);
    }

    #[test]
    fn a_pulse_is_measured_alike_however_little_record_surrounds_it() {
        for (before, after) in [
            (0, 0),
            (0, 30),
            (20, 0),
            (10, 10),
            (45, 45),
            (60, 60),
            (100, 100),
            (0, 1000),
        ] {
            assert_condition_b(&isolated(&record(vec![0.0; before + 101 + after], before)));
        }
        assert_condition_b(&isolated(&record(vec![0.0; 101], 0)[2..99]));
    }

    #[test]
    fn a_zero_shift_is_reported_and_does_not_spoil_the_offset() {
        let mut record = record(noise(4000, 3.0), 1000);
        record[1100..].iter_mut().for_each(|value| *value -= 90.0);
        let impact = isolated(&record);
        assert_condition_b(&impact);
        assert!((impact.drift_g + 90.0).abs() < 1.0);
    }

    #[test]
    fn a_record_that_stops_on_the_pulse_is_not_whole() {
        assert!(!isolated(&record(noise(4000, 3.0), 1000)[..1070]).whole);
    }

    #[test]
    fn saturation_is_clipping_and_a_coarsely_rounded_crest_is_not() {
        let clipping = |change: fn(f64) -> f64| {
            let record: Vec<f64> = record(noise(4000, 3.0), 1000)
                .into_iter()
                .map(change)
                .collect();
            clipping_level(&record, &ImpactScan::of(&record).unwrap(), 0)
        };
        assert_eq!(clipping(|value| value.min(1400.0)), Some(1400.0));
        assert_eq!(clipping(|value| (value / 20.0).round() * 20.0), None);
    }
}
