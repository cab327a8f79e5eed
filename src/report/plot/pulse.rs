//! A measured pulse over the tolerance band of a service condition, and its shock response
//! spectrum.

use solderlife_core::signal::{Condition, Pulse, shock_spectrum, tolerance_band};

use super::axis::Scale;
use super::chart::{Chart, stacked};
use crate::Result;

/// Later ringing would squeeze the pulse itself into a corner.
const WIDTHS_SHOWN: f64 = 6.0;

pub fn pulse_in_tolerance(
    channel: &str,
    pulse: &Pulse,
    condition: Option<Condition>,
) -> Result<Vec<u8>> {
    let middle_ms = pulse.middle_ms();
    let end_ms = middle_ms + WIDTHS_SHOWN * pulse.figures().duration_ms;
    let samples = pulse.samples().into_iter();
    let shown = samples.filter(|(time_ms, _)| *time_ms <= end_ms);
    let mut history = Chart::new("Table pulse", "Time, ms", "Acceleration, g").line(channel, shown);

    let spectrum = |pulse| {
        let responses = shock_spectrum(pulse).into_iter();
        responses.map(|response| (response.frequency_hz, response.peak_g))
    };
    let title = "Shock response spectrum, Q = 10";
    let mut response = Chart::new(title, "Natural frequency, Hz", "Peak response, g")
        .scales(Scale::Log, Scale::Log)
        .line(channel, spectrum(pulse));

    if let Some(condition) = condition {
        let name = format!("Condition {condition:?}");
        let nominal = Pulse::condition(condition);
        let [lower, middle, upper] = tolerance_band(condition, middle_ms);
        history =
            history
                .guide(&name, middle)
                .band("Tolerance of peak and duration", &lower, &upper);
        response = response.guide(&name, spectrum(&nominal));
    }
    stacked(&[history, response])
}
