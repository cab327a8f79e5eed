//! `correlate`: a measured board response against a probe of a finished run.

use std::path::PathBuf;

use serde::Serialize;

use super::{TraceArgs, print};
use crate::analysis::drop::Sensor;
use crate::analysis::drop::outcome::{History, ProbeHistory};
use crate::formats::output::write_file;
use crate::formats::run;
use crate::formats::trace::{MeasuredResponse, Quantity, Unit, load_response};
use crate::life::lab::Analysis;
use crate::life::prediction::Run;
use crate::report::plot::Chart;
use crate::report::{TextTable, percent, significant};
use crate::{Error, Result};
use solderlife_core::signal::{Overlay, Pulse, Response, Ringing, peak, rms};

const EXAMPLES: &str = "Examples:
  solderlife correlate board.lvm --run results --channel Board --plot overlay.png
  solderlife correlate gauge.csv --run results --probe centre --quantity strain-x";

/// First frequencies further apart than this share may not be those of the same mode.
const SAME_MODE: f64 = 0.25;

/// Compare a measured board accelerometer or strain gauge with a probe of a finished drop
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The sensor's trace, in any format that `pulse` reads
    file: PathBuf,
    /// The folder that `drop` wrote
    #[arg(long, value_name = "DIR")]
    run: PathBuf,
    /// The probe at the sensor's place; not needed if the run has only one
    #[arg(long, value_name = "NAME")]
    probe: Option<String>,
    /// What the sensor measures
    #[arg(long, value_enum, default_value_t = Sensor::Acceleration)]
    quantity: Sensor,
    /// When the run starts, counted from the record's first sample [default: the best fit]
    #[arg(long, value_name = "MS", allow_negative_numbers = true)]
    start_ms: Option<f64>,
    /// Draw both responses in this PNG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    trace: TraceArgs,
}

#[derive(Serialize)]
struct Correlation {
    channel: String,
    probe: String,
    quantity: Sensor,
    /// Of the peaks and RMS values.
    unit: Unit,
    start_ms: f64,
    duration_ms: f64,
    sign_reversed: bool,
    rms_difference: f64,
    /// Over the measurement's RMS.
    relative_rms_difference: f64,
    correlation: f64,
    measured: Figures,
    simulated: Figures,
    suggested_damping_ratio: Option<f64>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Figures {
    peak: f64,
    rms: f64,
    first_mode: Option<Ringing>,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let run = run::read(&self.run)?;
        let probe = self.find_probe(&run.history)?;
        let simulated = self.simulated(&run.history, probe)?;
        let MeasuredResponse { response, from_ms, channel, mut warnings } =
            load_response(&self.file, &self.trace.options(), Quantity::of(self.quantity))?;
        warnings.extend(run.result.solver_revision.stale_run(Analysis::Drop));
        let pulse = Pulse::sampled(simulated.interval_ms, run.history.table_acceleration_g.clone());
        let pulse_ms = pulse.figures().duration_ms;
        let overlay = Overlay::of(response, &simulated, pulse_ms, self.start_ms.map(|start_ms| start_ms - from_ms));
        if !rms(&overlay.measured).is_normal() {
            let problem = "the measured impact and the run do not overlap";
            return Err(Error::input(self.file.display(), problem, "correct --start-ms, or leave it out"));
        }
        // The board swings freely from a little after the pulse's end.
        let free = ((pulse.middle_ms() + pulse_ms) / overlay.interval_ms) as usize..overlay.simulated.len();
        // Its deflection is nearly all first mode, and so shows whether the record is long enough to hold that.
        let swing = Ringing::of(overlay.interval_ms, probe.deflection_mm.get(free.clone()).unwrap_or_default());
        let [measured, simulated] = [&overlay.measured, &overlay.simulated].map(|values| Figures {
            peak: peak(values),
            rms: rms(values),
            first_mode: swing
                .and_then(|swing| Ringing::above(swing.frequency_hz / 2.0, overlay.interval_ms, &values[free.clone()])),
        });
        let suggestion = suggest_damping(&run, measured.first_mode, simulated.first_mode);
        let result = Correlation {
            channel,
            probe: probe.name.clone(),
            quantity: self.quantity,
            unit: Quantity::of(self.quantity).unit(),
            start_ms: from_ms + overlay.start_ms,
            duration_ms: overlay.interval_ms * (overlay.measured.len() - 1) as f64,
            sign_reversed: overlay.reversed,
            rms_difference: overlay.rms_difference(),
            relative_rms_difference: overlay.rms_difference() / measured.rms,
            correlation: overlay.correlation(),
            measured,
            simulated,
            suggested_damping_ratio: suggestion
                .map_err(|why| warnings.push(format!("no damping is suggested: {why}")))
                .ok(),
            warnings,
        };
        print::warn(&result.warnings);
        if let Some(path) = &self.plot {
            write_file(path, &plot(&result, &overlay)?)?;
        }
        print::emit(self.json, &result, || describe(&result))
    }

    fn find_probe<'a>(&self, history: &'a History) -> Result<&'a ProbeHistory> {
        let names: Vec<&str> = history.probes.iter().map(|probe| probe.name.as_str()).collect();
        let choose = |problem: &str| Error::input("--probe", problem, format!("choose among {}", names.join(", ")));
        match (&self.probe, &history.probes[..]) {
            (_, []) => {
                Err(Error::input(self.run.display(), "the run has no probe", "add one to `probes` and run again"))
            }
            (None, [only]) => Ok(only),
            (None, _) => Err(choose("the run has several probes")),
            (Some(name), all) => all
                .iter()
                .find(|probe| probe.name == *name)
                .ok_or_else(|| choose(&format!("the run has no probe {name}"))),
        }
    }

    /// The probe's record, through the same filter as the measurement.
    fn simulated(&self, history: &History, probe: &ProbeHistory) -> Result<Response> {
        let interval_ms = history.time_ms.get(1).copied().filter(|interval_ms| *interval_ms > 0.0);
        let interval_ms = interval_ms
            .ok_or_else(|| Error::input(self.run.display(), "the history is empty", "run the drop again"))?;
        let mut values = self.quantity.values(probe).to_vec();
        if self.trace.options().filter().is_some_and(|filter| !filter.apply(interval_ms, &mut values)) {
            let problem = "the history has too few samples a second for this filter";
            return Err(Error::input(self.run.display(), problem, "lower --cutoff or --cfc"));
        }
        Ok(Response { interval_ms, values })
    }
}

/// The run's ratio, changed by the difference in decay, so that what its solder and cables absorb is not counted twice.
fn suggest_damping(
    run: &Run,
    measured: Option<Ringing>,
    simulated: Option<Ringing>,
) -> std::result::Result<f64, &'static str> {
    let (measured, simulated) = measured
        .zip(simulated)
        .ok_or("run and record share under two cycles of free vibration; set a longer drop.duration_ms")?;
    if (simulated.frequency_hz / measured.frequency_hz - 1.0).abs() > SAME_MODE {
        return Err("the first frequencies differ by more than a quarter; check the board and the fixture first");
    }
    let ratio = run.result.scenario["damping"]["ratio"].as_f64().ok_or("the run does not record its damping.ratio")?;
    let suggested = ratio + measured.damping_ratio - simulated.damping_ratio;
    if suggested >= 0.0 { Ok(suggested) } else { Err("the run would decay too fast even with a ratio of zero") }
}

fn describe(result: &Correlation) -> String {
    let Correlation { channel, probe, unit, start_ms, duration_ms, .. } = result;
    let column = |figures: &Figures| {
        let mode = |shown: fn(Ringing) -> String| figures.first_mode.map_or("-".into(), shown);
        let (frequency, decay) =
            (mode(|mode| significant(mode.frequency_hz, 4)), mode(|mode| percent(mode.damping_ratio)));
        [significant(figures.peak, 4), significant(figures.rms, 4), frequency, decay]
    };
    let names =
        [format!("Peak, {unit}"), format!("RMS, {unit}"), "First frequency, Hz".into(), "Decay, of critical".into()];
    let mut table = TextTable::new(["", "Measured", "Simulated"]);
    for ((name, measured), simulated) in names.into_iter().zip(column(&result.measured)).zip(column(&result.simulated))
    {
        table.row([name, measured, simulated]);
    }
    let sign = if result.sign_reversed { ", sign reversed," } else { "" };
    let (difference, share) = (significant(result.rms_difference, 3), percent(result.relative_rms_difference));
    let suggestion = result.suggested_damping_ratio.map(|ratio| format!("Suggested: --set damping.ratio={ratio:.4}"));
    format!(
        "{channel}{sign} against probe {probe}, for {duration_ms:.2} ms from {start_ms:.3} ms\n\n{table}\n\
         RMS difference {difference} {unit}, {share} of the measurement; correlation {:.3}\n{}",
        result.correlation,
        suggestion.unwrap_or_default()
    )
}

fn plot(result: &Correlation, overlay: &Overlay) -> Result<Vec<u8>> {
    let times_ms = || (0..).map(|index| f64::from(index) * overlay.interval_ms);
    Chart::new("Measured and simulated response", "Time, ms", result.quantity.label())
        .line(&format!("Measured: {}", result.channel), times_ms().zip(overlay.measured.iter().copied()))
        .line(&format!("Simulated: {}", result.probe), times_ms().zip(overlay.simulated.iter().copied()))
        .png()
}
