//! `pulse`: measures the impact in a trace.

use std::path::PathBuf;

use serde::Serialize;

use super::{TraceArgs, print};
use crate::Result;
use crate::formats::output::write_file;
use crate::formats::trace::{Listing, MeasuredPulse, list_channels, load_pulse};
use crate::report::plot::pulse_in_tolerance;
use crate::report::{TextTable, significant};
use solderlife_core::signal::{Condition, ShockResponse, Verdict, shock_spectrum};

const EXAMPLES: &str = "Examples:
  solderlife pulse sled.lvm --list
  solderlife pulse sled.lvm --channel Table --condition B --plot pulse.png
  solderlife pulse scope.csv --channel CH1 --sensitivity 0.98 --cutoff 10000";

/// Measure the impact in a table accelerometer's trace
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Delimited text, LabVIEW .lvm, TDMS, Universal File Format 58 or an Excel workbook
    file: PathBuf,
    /// List the file's channels instead
    #[arg(long, conflicts_with_all = ["condition", "plot", "spectrum"])]
    list: bool,
    /// Judge the pulse by the tolerances of a service condition, A to H
    #[arg(long, value_name = "LETTER")]
    condition: Option<Condition>,
    /// Print the shock response spectrum too (--json always has it)
    #[arg(long)]
    spectrum: bool,
    /// Draw the pulse, the condition's tolerance band and the spectrum in this PNG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    trace: TraceArgs,
}

#[derive(Serialize)]
struct PulseResult {
    #[serde(flatten)]
    measured: MeasuredPulse,
    verdict: Option<Verdict>,
    shock_spectrum: Vec<ShockResponse>,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        if self.list {
            let listing = list_channels(&self.file, &self.trace.options())?;
            print::warn(&listing.warnings);
            return print::emit(self.json, &listing, || channel_table(&listing));
        }
        let measured = load_pulse(&self.file, &self.trace.options())?;
        print::warn(&measured.warnings);
        if let Some(path) = &self.plot {
            write_file(path, &pulse_in_tolerance(&measured.channel, &measured.pulse, self.condition)?)?;
        }
        let verdict = self.condition.map(|condition| Verdict::of(&measured.figures, condition));
        let result = PulseResult { shock_spectrum: shock_spectrum(&measured.pulse), verdict, measured };
        print::emit(self.json, &result, || {
            let mut parts = vec![describe(&result.measured), figure_table(&result)];
            parts.extend(self.spectrum.then(|| spectrum_table(&result.shock_spectrum).to_string()));
            parts.join("\n")
        })
    }
}

fn channel_table(listing: &Listing) -> TextTable {
    let mut table = TextTable::new(["Column", "Channel", "Unit", "Records", "Samples", "Interval, ms", "Peak"]);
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
    let MeasuredPulse { channel, figures, sample_rate_hz, offset_g, impacts_ms, impact, .. } = measured;
    let (samples, offset_g) = (figures.samples, significant(*offset_g, 3));
    let mut text = format!("{channel}: {samples} samples at {sample_rate_hz:.0} Hz, offset of {offset_g} g removed\n");
    if impacts_ms.len() > 1 {
        let times: Vec<String> = impacts_ms.iter().take(20).map(|time_ms| format!("{time_ms:.1}")).collect();
        text += &format!("Impact {impact} of {}, which peak at {} ms\n", impacts_ms.len(), times.join(", "));
    }
    text
}

fn figure_table(PulseResult { measured: MeasuredPulse { figures, .. }, verdict, .. }: &PulseResult) -> String {
    let rows = [
        ("Peak, g", figures.peak_g, verdict.map(|verdict| verdict.peak_g)),
        ("Duration, ms", figures.duration_ms, verdict.map(|verdict| verdict.duration_ms)),
        ("Velocity change, m/s", figures.velocity_change_m_s, verdict.map(|verdict| verdict.velocity_change_m_s)),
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
        Some(Verdict { condition, passes: true, .. }) => format!("{table}\nThe pulse meets condition {condition:?}.\n"),
        Some(Verdict { condition, .. }) => format!("{table}\nThe pulse does not meet condition {condition:?}.\n"),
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
