//! A fit of a rig for people.

use crate::Result;
use crate::loads::drop::solve::time_of;
use crate::report::Page;
use crate::report::plot::{Chart, Scale, stacked};
use crate::report::{TextTable, percent, significant};
use crate::rig::outcome::{FittedSurvey, FittedTrace};
use crate::rig::{CONFIDENCE, Fidelity, RigFit};
use crate::scenario::FittedKey;

/// A picture holds no more charts than this; the page holds all.
const MOST_CHARTS: usize = 12;

pub fn text(fit: &RigFit) -> String {
    let lives = fit
        .lives
        .as_ref()
        .map(|law| format!("{}\n\n", crate::report::fit::text(law)));
    let measurements = measurements(fit).map(|table| format!("{table}\n"));
    format!(
        "{}\n{}{}{}",
        values(fit),
        measurements.unwrap_or_default(),
        lives.unwrap_or_default(),
        effort(fit)
    )
}

pub fn page(fit: &RigFit) -> Page {
    let mut page = Page::new("The rig, fitted to its measurements");
    page.table(&values(fit))
        .paragraph(&effort(fit))
        .warnings(&fit.warnings)
        .heading("Measured and fitted");
    page.paragraph(
        "Every figure here is fitted. Only a test that was left out of the fit shows how well the \
         scenario predicts.",
    );
    if let Some(table) = measurements(fit) {
        page.table(&table);
    }
    page.figures(charts(fit).iter().map(Chart::figure));
    if let Some(law) = &fit.lives {
        page.heading("Lives")
            .paragraph(&crate::report::fit::quality(law))
            .table(&crate::report::fit::worst_errors(law))
            .table(&crate::report::fit::points(law));
    }
    page
}

pub fn picture(fit: &RigFit) -> Result<Vec<u8>> {
    let mut charts = charts(fit);
    charts.truncate(MOST_CHARTS);
    if charts.is_empty() {
        charts.push(Chart::new("Nothing has been fitted yet", "", ""));
    }
    stacked(&charts)
}

fn effort(fit: &RigFit) -> String {
    let model = match fit.model {
        Fidelity::Linear => "a linear model",
        Fidelity::Coarse => "a coarse model",
        Fidelity::Full => "the scenario's own model",
    };
    let state = if fit.finished {
        "Fitted"
    } else {
        "Interrupted"
    };
    format!(
        "{state} after {} solutions in {:.0} s; the figures are from {model}.",
        fit.solutions, fit.seconds
    )
}

fn values(fit: &RigFit) -> TextTable {
    let span =
        |[low, high]: [f64; 2]| format!("{} to {}", significant(low, 4), significant(high, 4));
    let mut table = TextTable::new([
        "Key",
        "Fitted",
        &format!("{:.0} % interval", 100.0 * CONFIDENCE),
        "Bounds",
        "",
    ]);
    for FittedKey {
        key,
        value,
        bounds,
        interval,
        at_bound,
        undetermined,
        confounded_with,
    } in &fit.keys
    {
        let remarks = [
            (*at_bound, "at a bound"),
            (*undetermined, "not determined"),
            (!confounded_with.is_empty(), "confounded"),
        ];
        let remarks: Vec<_> = remarks
            .into_iter()
            .filter_map(|(holds, remark)| holds.then_some(remark))
            .collect();
        let bounds = format!("{} to {}", bounds[0], bounds[1]);
        table.row([
            key.clone(),
            significant(*value, 4),
            interval.map(span).unwrap_or_default(),
            bounds,
            remarks.join(", "),
        ]);
    }
    table.without_empty_columns()
}

/// All but the lives; `None` if there are no others.
fn measurements(fit: &RigFit) -> Option<TextTable> {
    let mut table = TextTable::new([
        "Configuration",
        "Measurement",
        "Measured",
        "Fitted",
        "Error",
        "A constant's",
    ]);
    for mode in &fit.frequencies {
        let [measured, fitted] = [mode.measured_hz, mode.fitted_hz].map(|hz| significant(hz, 4));
        let error = format!("{:+.1} %", 100.0 * mode.error());
        table.row([
            &mode.configuration,
            &format!("Mode {}, Hz", mode.mode),
            &measured,
            &fitted,
            &error,
            "",
        ]);
    }
    for trace in &fit.traces {
        let error = format!("{} RMS", percent(trace.relative_rms_difference));
        table.row([&trace.configuration, &trace.source, "", "", &error, "100 %"]);
    }
    for survey in &fit.surveys {
        let [error, constant] = [survey.rms_difference_db, survey.constant_rms_difference_db]
            .map(|db| format!("{db:.2} dB"));
        table.row([
            &survey.configuration,
            &survey.source,
            "",
            "",
            &format!("{error} RMS"),
            &constant,
        ]);
    }
    (fit.frequencies.len() + fit.traces.len() + fit.surveys.len() > 0)
        .then(|| table.without_empty_columns())
}

fn charts(fit: &RigFit) -> Vec<Chart> {
    let trace = |FittedTrace {
                     source,
                     quantity,
                     curves,
                     relative_rms_difference,
                     ..
                 }: &FittedTrace| {
        let timed = |curve: usize| (0..).map(time_of).zip(curves[curve].iter().copied());
        let title = format!(
            "{source}: RMS difference {}",
            percent(*relative_rms_difference)
        );
        Chart::new(&title, "Time, ms", quantity.label())
            .line("Measured", timed(0))
            .line("Fitted", timed(1))
    };
    let survey = |FittedSurvey {
                      source,
                      frequencies_hz,
                      curves,
                      ..
                  }: &FittedSurvey| {
        let swept = |curve: usize| {
            frequencies_hz
                .iter()
                .copied()
                .zip(curves[curve].iter().copied())
        };
        let chart =
            Chart::new(source, "Frequency, Hz", "Transmissibility").scales(Scale::Log, Scale::Log);
        chart.line("Measured", swept(0)).line("Fitted", swept(1))
    };
    let frequencies = (!fit.frequencies.is_empty()).then(|| {
        let points = || {
            fit.frequencies
                .iter()
                .map(|mode| (mode.measured_hz, mode.fitted_hz))
        };
        let names = fit
            .frequencies
            .iter()
            .map(|mode| format!("{}, mode {}", mode.configuration, mode.mode));
        let diagonal =
            points().flat_map(|(measured, _)| [0.9, 1.1].map(|by| (by * measured, by * measured)));
        let chart = Chart::new("Natural frequencies", "Measured, Hz", "Fitted, Hz")
            .points("Modes", points());
        chart
            .guide("Fitted = measured", diagonal)
            .notes(points().zip(names))
    });
    let curves = fit
        .traces
        .iter()
        .map(trace)
        .chain(fit.surveys.iter().map(survey));
    fit.lives
        .iter()
        .map(crate::report::fit::chart)
        .chain(curves)
        .chain(frequencies)
        .collect()
}
