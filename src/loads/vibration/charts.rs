//! The table's motion and the board's response, against frequency.

use solderlife_core::signal::random::Psd;

use super::lives::VibrationSolution;
use super::outcome::SineResponse;
use crate::report::plot::{Chart, Scale};
use crate::report::significant;

pub const FREQUENCY: &str = "Frequency, Hz";
const TABLE: &str = "the table";
/// Curves are cut off this far below their greatest value.
const DYNAMIC_RANGE: f64 = 1e-7;

/// The strongest random level, the strongest sine, and the survey, as far as the run has them.
pub fn charts(run: &VibrationSolution) -> Vec<Chart> {
    let outcome = &run.solved.outcome;
    let (psd, sine) = (outcome.strongest_psd(), outcome.strongest_sine());
    let from_hz = psd.filter(|_| sine.is_none()).map(|psd| psd.range_hz()[0]);
    let charts = [
        psd.map(|psd| spectra(run, psd)),
        sine.map(|sine| accelerations(run, sine)),
        (!run.result.probes.is_empty()).then(|| survey(run, from_hz.unwrap_or(0.0))),
    ];
    charts.into_iter().flatten().collect()
}

fn logarithmic(title: &str, label: &str) -> Chart {
    Chart::new(title, FREQUENCY, label).scales(Scale::Log, Scale::Log)
}

/// Adds a line for each probe, of what `value` makes of a frequency and the transmissibility there.
fn with_probes(
    mut chart: Chart,
    run: &VibrationSolution,
    value: impl Fn(f64, f64) -> Option<f64>,
) -> Chart {
    let outcome = &run.solved.outcome;
    for (probe, ratios) in run.result.probes.iter().zip(&outcome.transmissibilities) {
        let points = outcome.survey_hz.iter().zip(ratios);
        let points = points.filter_map(|(&hz, &ratio)| Some((hz, value(hz, ratio)?)));
        chart = chart.line(&probe.name, points);
    }
    chart
}

fn spectra(run: &VibrationSolution, psd: &Psd) -> Chart {
    let floor = DYNAMIC_RANGE * psd.0.iter().map(|point| point[1]).fold(0.0, f64::max);
    let title = format!(
        "Spectra of acceleration at {} Grms",
        significant(psd.rms(), 3)
    );
    let table = psd.0.iter().filter(|point| point[1] > floor);
    let chart = logarithmic(&title, "Density, g²/Hz").guide(TABLE, table.map(|&at| at.into()));
    with_probes(chart, run, |hz, ratio| {
        Some(ratio * ratio * psd.at(hz)).filter(|density| *density > floor)
    })
}

fn accelerations(run: &VibrationSolution, sine: &SineResponse) -> Chart {
    const LABEL: &str = "Peak acceleration, g";
    if sine.input.sweep.is_some() {
        let table = sine.input.curve_peak_g.iter().map(|&point| point.into());
        let chart = logarithmic("Acceleration in the sweep", LABEL).guide(TABLE, table);
        return with_probes(chart, run, |hz, ratio| {
            Some(ratio * sine.input.peak_g(hz)).filter(|peak_g| *peak_g > 0.0)
        });
    }
    // A dwell has one frequency, so its chart runs along the places instead.
    let probes = run.result.probes.iter().map(|probe| probe.name.clone());
    let peaks_g = sine.probes.iter().map(|[peak_g, _]| *peak_g);
    let peaks_g = [sine.input_peak_g].into_iter().chain(peaks_g);
    let points: Vec<_> = (0..).map(f64::from).zip(peaks_g).collect();
    let note = |&point: &(f64, f64)| (point, format!("{} g", significant(point.1, 3)));
    let [hz, _] = sine.input.range_hz();
    let title = format!("Acceleration in the dwell at {} Hz", significant(hz, 4));
    let stem = |chart: Chart, &(place, peak_g)| chart.guide("", [(place, 0.0), (place, peak_g)]);
    (points.iter().fold(Chart::new(&title, "Place", LABEL), stem))
        .categories([TABLE.into()].into_iter().chain(probes).collect())
        .notes(points.iter().map(note))
        .points("", points)
}

/// A grey line marks each dwell.
fn survey(run: &VibrationSolution, from_hz: f64) -> Chart {
    let outcome = &run.solved.outcome;
    let ratios = || outcome.transmissibilities.iter().flatten().copied();
    let span = [ratios().fold(1.0, f64::min), ratios().fold(1.0, f64::max)];
    let sines = outcome.levels.iter().filter_map(|level| level.sine());
    let mut chart = logarithmic("Response to a sine of 1 g", "Transmissibility");
    for dwell in sines.filter(|sine| sine.input.sweep.is_none()) {
        let [hz, _] = dwell.input.range_hz();
        chart = chart.guide("dwell", span.map(|ratio| (hz, ratio)));
    }
    with_probes(chart, run, |hz, ratio| (hz >= from_hz).then_some(ratio))
}
