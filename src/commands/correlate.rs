//! `correlate`: a measured board response against a probe of a finished run.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use solderlife_core::signal::{Overlay, Pulse, Response, Ringing, peak, rms};

use crate::formats::output::{json_text, write_file};
use crate::formats::stored::of_another_load;
use crate::formats::trace::{MeasuredResponse, Quantity, TraceOptions, Unit, load_response};
use crate::loads::drop::lives::DropSolution;
use crate::loads::drop::solve::outcome::{History, ProbeHistory};
use crate::measurement::{Account, Sensor, described};
use crate::report::plot::Chart;
use crate::report::{TextTable, percent, significant};
use crate::{Error, Findings, Input, Load, Result, Run};

/// First frequencies further apart than this share may not be those of the same mode.
const SAME_MODE: f64 = 0.25;

/// For [`correlate`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CorrelateOptions {
    /// The probe at the sensor's place. It is not needed if the run has only one.
    pub probe: Option<String>,
    /// What the sensor measures.
    pub quantity: Sensor,
    /// When the run starts, counted from the record's first sample; the best fit if left out.
    pub start_ms: Option<f64>,
    /// How to read the trace.
    pub trace: TraceOptions,
    /// Draw both responses in this PNG file.
    pub plot: Option<PathBuf>,
}

/// How well a simulated response follows a measured one.
#[derive(Clone, Debug, Serialize)]
pub struct Correlation {
    channel: String,
    probe: String,
    quantity: Sensor,
    /// Of the peaks and RMS values.
    unit: Unit,
    start_ms: f64,
    duration_ms: f64,
    sign_reversed: bool,
    rms_difference: f64,
    /// The RMS of the difference, over the measurement's RMS.
    pub relative_rms_difference: f64,
    /// Pearson's, from −1 to 1.
    pub correlation: f64,
    measured: Figures,
    simulated: Figures,
    /// The `damping.ratio` with which the run would decay as the measurement does.
    pub suggested_damping_ratio: Option<f64>,
    warnings: Vec<String>,
    read: [Account; 1],
}

#[derive(Clone, Debug, Serialize)]
struct Figures {
    peak: f64,
    rms: f64,
    first_mode: Option<Ringing>,
}

/// Compares a measured accelerometer or strain gauge on the board with a probe of a finished drop.
pub fn correlate(trace: &Input, run: &Run, options: &CorrelateOptions) -> Result<Correlation> {
    let place = run.place();
    let no_drop =
        || of_another_load(run.load(), Load::Drop, "give a run of `drop`").in_file(&place);
    let run: &DropSolution = if run.load() == Load::Drop {
        run.solution_as()?
    } else {
        None
    }
    .ok_or_else(no_drop)?;
    let probe = find_probe(&run.history, options.probe.as_deref(), &place)?;
    let simulated =
        simulated(&run.history, probe, options).map_err(|error| error.in_file(&place))?;
    let MeasuredResponse {
        response,
        from_ms,
        channel,
        account,
        mut warnings,
    } = load_response(trace, &options.trace, Quantity::of(options.quantity))?;
    warnings.extend(run.result.solver_revision.stale_run(Load::Drop));
    let pulse = Pulse::sampled(
        simulated.interval_ms,
        run.history.table_acceleration_g.clone(),
    );
    let pulse_ms = pulse.figures().duration_ms;
    let overlay = Overlay::of(
        response,
        &simulated,
        pulse_ms,
        options.start_ms.map(|start_ms| start_ms - from_ms),
    );
    if !rms(&overlay.measured).is_normal() {
        let problem = "the measured impact and the run do not overlap";
        return Err(Error::input(
            trace,
            problem,
            "correct option `start_ms`, or leave it out",
        ));
    }
    // The board swings freely from a little after the pulse's end.
    let free =
        ((pulse.middle_ms() + pulse_ms) / overlay.interval_ms) as usize..overlay.simulated.len();
    // Its deflection is nearly all first mode, and so shows whether the record is long enough to
    // hold that.
    let swing = Ringing::of(
        overlay.interval_ms,
        probe.deflection_mm.get(free.clone()).unwrap_or_default(),
    );
    let [measured, simulated] = [&overlay.measured, &overlay.simulated].map(|values| Figures {
        peak: peak(values),
        rms: rms(values),
        first_mode: swing.and_then(|swing| {
            Ringing::above(
                swing.frequency_hz / 2.0,
                overlay.interval_ms,
                &values[free.clone()],
            )
        }),
    });
    let suggestion = suggest_damping(run, measured.first_mode, simulated.first_mode);
    let result = Correlation {
        channel,
        probe: probe.name.clone(),
        quantity: options.quantity,
        unit: Quantity::of(options.quantity).unit(),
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
        read: [account],
    };

    if let Some(path) = &options.plot {
        write_file(path, &plot(&result, &overlay)?)?;
    }
    Ok(result)
}

impl Findings for Correlation {
    fn to_json(&self) -> Result<String> {
        json_text(self)
    }

    fn text(&self) -> String {
        described(&self.read) + &describe(self)
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

fn find_probe<'a>(history: &'a History, name: Option<&str>, run: &str) -> Result<&'a ProbeHistory> {
    let names: Vec<&str> = history
        .probes
        .iter()
        .map(|probe| probe.name.as_str())
        .collect();
    let choose = |problem: &str| {
        Error::input(
            "option `probe`",
            problem,
            format!("choose among {}", names.join(", ")),
        )
    };
    match (name, &history.probes[..]) {
        (_, []) => Err(Error::input(
            run,
            "the run has no probe",
            "add one to `probes` and run again",
        )),
        (None, [only]) => Ok(only),
        (None, _) => Err(choose("the run has several probes")),
        (Some(name), all) => all
            .iter()
            .find(|probe| probe.name == name)
            .ok_or_else(|| choose(&format!("the run has no probe {name}"))),
    }
}

/// The probe's record, through the same filter as the measurement.
fn simulated(
    history: &History,
    probe: &ProbeHistory,
    options: &CorrelateOptions,
) -> Result<Response> {
    let interval_ms = history
        .time_ms
        .get(1)
        .copied()
        .filter(|interval_ms| *interval_ms > 0.0);
    let interval_ms = interval_ms
        .ok_or_else(|| Error::input("", "the history is empty", "run the drop again"))?;
    let mut values = probe.seen_by(options.quantity).to_vec();
    if options
        .trace
        .filter()
        .is_some_and(|filter| !filter.apply(interval_ms, &mut values))
    {
        let problem = "the history has too few samples a second for this filter";
        return Err(Error::input(
            "",
            problem,
            "lower option `cutoff` or option `cfc`",
        ));
    }
    Ok(Response {
        interval_ms,
        values,
    })
}

/// The run's ratio, changed by the difference in decay, so that what its solder and cables absorb
/// is not counted twice.
fn suggest_damping(
    run: &DropSolution,
    measured: Option<Ringing>,
    simulated: Option<Ringing>,
) -> std::result::Result<f64, &'static str> {
    let (measured, simulated) = measured.zip(simulated).ok_or(
        "run and record share under two cycles of free vibration; set a longer drop.duration_ms",
    )?;
    if (simulated.frequency_hz / measured.frequency_hz - 1.0).abs() > SAME_MODE {
        return Err(
            "the first frequencies differ by more than a quarter; check the board and the fixture \
             first",
        );
    }
    let ratio = run.result.scenario["damping"]["ratio"]
        .as_f64()
        .ok_or("the run does not record its damping.ratio")?;
    let suggested = ratio + measured.damping_ratio - simulated.damping_ratio;
    if suggested >= 0.0 {
        Ok(suggested)
    } else {
        Err("the run would decay too fast even with a ratio of zero")
    }
}

fn describe(result: &Correlation) -> String {
    let Correlation {
        channel,
        probe,
        unit,
        start_ms,
        duration_ms,
        ..
    } = result;
    let column = |figures: &Figures| {
        let mode = |shown: fn(Ringing) -> String| figures.first_mode.map_or("-".into(), shown);
        let frequency = mode(|mode| significant(mode.frequency_hz, 4));
        let decay = mode(|mode| percent(mode.damping_ratio));
        [
            significant(figures.peak, 4),
            significant(figures.rms, 4),
            frequency,
            decay,
        ]
    };
    let names = [
        format!("Peak, {unit}"),
        format!("RMS, {unit}"),
        "First frequency, Hz".into(),
        "Decay, of critical".into(),
    ];
    let mut table = TextTable::new(["", "Measured", "Simulated"]);
    for ((name, measured), simulated) in names
        .into_iter()
        .zip(column(&result.measured))
        .zip(column(&result.simulated))
    {
        table.row([name, measured, simulated]);
    }
    let sign = if result.sign_reversed {
        ", sign reversed,"
    } else {
        ""
    };
    let difference = significant(result.rms_difference, 3);
    let share = percent(result.relative_rms_difference);
    let suggestion = result
        .suggested_damping_ratio
        .map(|ratio| format!("Suggested: damping.ratio={ratio:.4}"));
    format!(
        "{channel}{sign} against probe {probe}, for {duration_ms:.2} ms from {start_ms:.3} \
         ms\n\n{table}\nRMS difference {difference} {unit}, {share} of the measurement; \
         correlation {:.3}\n{}",
        result.correlation,
        suggestion.unwrap_or_default()
    )
}

fn plot(result: &Correlation, overlay: &Overlay) -> Result<Vec<u8>> {
    let times_ms = || (0..).map(|index| f64::from(index) * overlay.interval_ms);
    Chart::new(
        "Measured and simulated response",
        "Time, ms",
        result.quantity.label(),
    )
    .line(
        &format!("Measured: {}", result.channel),
        times_ms().zip(overlay.measured.iter().copied()),
    )
    .line(
        &format!("Simulated: {}", result.probe),
        times_ms().zip(overlay.simulated.iter().copied()),
    )
    .png()
}
