//! `pulse`: measures the impact in a trace.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use solderlife_core::signal::{Condition, ShockResponse, Verdict, shock_spectrum};

use crate::findings::no_table;
use crate::formats::output::{json_text, write_file};
use crate::formats::trace::{Listing, MeasuredPulse, TraceOptions, list_channels, load_pulse};
use crate::loads::drop::pulse_table;
use crate::measurement::described;
use crate::report::plot::pulse_in_tolerance;
use crate::report::{TextTable, significant};
use crate::{DataTable, Findings, Input, Result};

/// For [`pulse`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PulseOptions {
    /// How to read the trace.
    pub trace: TraceOptions,
    /// Judge the pulse by the tolerances of this service condition.
    pub condition: Option<Condition>,
    /// Whether the text shows the shock response spectrum. The JSON always has it.
    pub spectrum: bool,
    /// Draw the pulse, the condition's tolerance band and the spectrum in this PNG file.
    pub plot: Option<PathBuf>,
}

/// The impact in a trace. Its table `pulse` holds the samples that a drop would replay.
#[derive(Clone, Debug, Serialize)]
pub struct PulseResult {
    #[serde(flatten)]
    measured: MeasuredPulse,
    verdict: Option<Verdict>,
    shock_spectrum: Vec<ShockResponse>,
    #[serde(skip)]
    shows_spectrum: bool,
}

impl PulseResult {
    /// The pulse's height.
    pub fn peak_g(&self) -> f64 {
        self.measured.figures.peak_g
    }

    /// Its width at a tenth of its height.
    pub fn duration_ms(&self) -> f64 {
        self.measured.figures.duration_ms
    }

    /// Its area.
    pub fn velocity_change_m_s(&self) -> f64 {
        self.measured.figures.velocity_change_m_s
    }

    /// Whether it meets the service condition, if one was given.
    pub fn meets_condition(&self) -> Option<bool> {
        self.verdict.map(|verdict| verdict.passes)
    }
}

/// Measures the impact in a table accelerometer's trace.
pub fn pulse(trace: &Input, options: &PulseOptions) -> Result<PulseResult> {
    let measured = load_pulse(trace, &options.trace)?;
    if let Some(path) = &options.plot {
        write_file(
            path,
            &pulse_in_tolerance(&measured.channel, &measured.pulse, options.condition)?,
        )?;
    }
    Ok(PulseResult {
        verdict: options
            .condition
            .map(|condition| Verdict::of(&measured.figures, condition)),
        shock_spectrum: shock_spectrum(&measured.pulse),
        shows_spectrum: options.spectrum,
        measured,
    })
}

/// Lists the channels that a trace's file holds.
pub fn channels(trace: &Input, options: &TraceOptions) -> Result<Listing> {
    list_channels(trace, options)
}

impl Findings for PulseResult {
    fn to_json(&self) -> Result<String> {
        json_text(self)
    }

    fn text(&self) -> String {
        let mut parts = vec![
            described(&self.measured.read) + &describe(&self.measured),
            figure_table(self),
        ];
        parts.extend(
            self.shows_spectrum
                .then(|| spectrum_table(&self.shock_spectrum).to_string()),
        );
        parts.join("\n")
    }

    fn warnings(&self) -> &[String] {
        &self.measured.warnings
    }

    fn table_names(&self) -> &'static [&'static str] {
        &["pulse"]
    }

    fn table(&self, name: &str) -> Result<DataTable> {
        if name == "pulse" {
            Ok(pulse_table(&self.measured.pulse.samples()))
        } else {
            Err(no_table(name, self.table_names()))
        }
    }
}

impl Findings for Listing {
    fn to_json(&self) -> Result<String> {
        json_text(self)
    }

    fn text(&self) -> String {
        format!("{}{}", described(&self.read), channel_table(self))
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

fn channel_table(listing: &Listing) -> TextTable {
    let mut table = TextTable::new([
        "Column",
        "Channel",
        "Unit",
        "Records",
        "Samples",
        "Interval, ms",
        "Peak",
    ]);
    let figure = |value: Option<f64>| value.map_or("-".into(), |value| significant(value, 6));
    for channel in &listing.channels {
        table.row([
            channel.column.to_string(),
            channel.name.clone(),
            channel.unit.clone().unwrap_or("-".into()),
            channel.records.to_string(),
            channel.samples.to_string(),
            figure(channel.interval_ms),
            figure(channel.peak),
        ]);
    }
    table
}

fn describe(measured: &MeasuredPulse) -> String {
    let MeasuredPulse {
        channel,
        figures,
        sample_rate_hz,
        offset_g,
        impacts_ms,
        impact,
        ..
    } = measured;
    let (samples, offset_g) = (figures.samples, significant(*offset_g, 3));
    let mut text = format!(
        "{channel}: {samples} samples at {sample_rate_hz:.0} Hz, offset of {offset_g} g removed\n"
    );
    if impacts_ms.len() > 1 {
        let times: Vec<String> = impacts_ms
            .iter()
            .take(20)
            .map(|time_ms| format!("{time_ms:.1}"))
            .collect();
        text += &format!(
            "Impact {impact} of {}, which peak at {} ms\n",
            impacts_ms.len(),
            times.join(", ")
        );
    }
    text
}

fn figure_table(
    PulseResult {
        measured: MeasuredPulse { figures, .. },
        verdict,
        ..
    }: &PulseResult,
) -> String {
    let rows = [
        (
            "Peak, g",
            figures.peak_g,
            verdict.map(|verdict| verdict.peak_g),
        ),
        (
            "Duration, ms",
            figures.duration_ms,
            verdict.map(|verdict| verdict.duration_ms),
        ),
        (
            "Velocity change, m/s",
            figures.velocity_change_m_s,
            verdict.map(|verdict| verdict.velocity_change_m_s),
        ),
    ];
    let headings = ["", "Measured", "Lowest", "Highest", ""];
    let mut table = TextTable::new(&headings[..if verdict.is_some() { 5 } else { 2 }]);
    for (name, value, check) in rows {
        let mut cells = vec![name.to_owned(), significant(value, 4)];
        if let Some(check) = check {
            cells.extend([check.lowest, check.highest].map(|limit| significant(limit, 4)));
            cells.push(if check.passes { "within" } else { "OUTSIDE" }.into());
        }
        table.row(cells);
    }
    match verdict {
        Some(Verdict {
            condition,
            passes: true,
            ..
        }) => format!("{table}\nThe pulse meets condition {condition:?}.\n"),
        Some(Verdict { condition, .. }) => {
            format!("{table}\nThe pulse does not meet condition {condition:?}.\n")
        }
        None => table.to_string(),
    }
}

fn spectrum_table(spectrum: &[ShockResponse]) -> TextTable {
    let mut table = TextTable::new(["Frequency, Hz", "Response at Q = 10, g"]);
    for response in spectrum {
        table.row([response.frequency_hz, response.peak_g].map(|figure| significant(figure, 4)));
    }
    table
}
