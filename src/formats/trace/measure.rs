//! Cuts the pulse out of a trace, and says what is doubtful about it.

use serde::Serialize;
use solderlife_core::signal::{Impact, Pulse, PulseFigures, Response};

use super::select::{PLAUSIBLE_MS, Trace};
use crate::measurement::Account;
use crate::{Error, Result};

/// With this many samples across a half-sine, its crest is missed by 1 % at most.
const LEAST_SAMPLES_IN_PULSE: f64 = 10.0;
/// Shares of the peak above which a drift and a backswing earn a warning.
const DRIFT_LIMIT: f64 = 0.02;
const BACKSWING_LIMIT: f64 = 0.6;

/// An impact cut out of a measured record.
#[derive(Clone, Debug, Serialize)]
pub struct MeasuredPulse {
    #[serde(skip)]
    pub pulse: Pulse,
    /// The name of the channel that was read.
    pub channel: String,
    /// `samples` counts the whole record, not only the cut.
    #[serde(flatten)]
    pub figures: PulseFigures,
    pub sample_rate_hz: f64,
    /// Where `pulse` starts, from the record's first sample.
    pub start_ms: f64,
    pub offset_g: f64,
    pub upside_down: bool,
    /// Which of the `impacts` this is, counted from 1.
    pub impact: usize,
    /// When each impact of the record peaks, from its first sample.
    pub impacts_ms: Vec<f64>,
    /// How the file was read.
    pub read: [Account; 1],
    pub warnings: Vec<String>,
}

/// A board sensor's record around one impact, less its offset.
#[derive(Clone, Debug)]
pub struct MeasuredResponse {
    pub response: Response,
    /// Where `response` starts, from the record's first sample.
    pub from_ms: f64,
    pub channel: String,
    pub account: Account,
    pub warnings: Vec<String>,
}

impl Trace {
    pub(super) fn response(self) -> MeasuredResponse {
        let Self {
            channel,
            interval_ms,
            values,
            survey,
            impact,
            mut account,
        } = self;
        let offset = Impact::isolate(interval_ms, &values, &survey, impact).offset_g;
        let room = survey.room_of(impact, values.len());
        let from_ms = room.start as f64 * interval_ms;
        let values = values[room].iter().map(|value| value - offset).collect();
        MeasuredResponse {
            response: Response {
                interval_ms,
                values,
            },
            from_ms,
            channel,
            warnings: std::mem::take(&mut account.warnings),
            account,
        }
    }

    pub(super) fn measure(self) -> Result<MeasuredPulse> {
        let Self {
            channel,
            interval_ms,
            values,
            survey,
            impact: which,
            mut account,
        } = self;
        let mut warnings = std::mem::take(&mut account.warnings);
        let impact = Impact::isolate(interval_ms, &values, &survey, which);
        if !impact.whole {
            let problem =
                "no pulse found whole: the record begins or ends above a tenth of its peak";
            return Err(Error::input(
                channel,
                problem,
                "record for longer, with some time before the trigger",
            ));
        }
        warnings.extend(caveats(&impact, interval_ms));
        Ok(MeasuredPulse {
            pulse: impact.pulse,
            channel,
            figures: impact.figures,
            sample_rate_hz: 1e3 / interval_ms,
            start_ms: impact.start as f64 * interval_ms,
            offset_g: impact.offset_g,
            upside_down: impact.upside_down,
            impact: which + 1,
            impacts_ms: survey
                .impacts
                .iter()
                .map(|event| event.peak as f64 * interval_ms)
                .collect(),
            read: [account],
            warnings,
        })
    }
}

fn caveats(impact: &Impact, interval_ms: f64) -> Vec<String> {
    let PulseFigures {
        peak_g,
        duration_ms,
        ..
    } = impact.figures;
    let mut caveats = Vec::new();
    if impact.upside_down {
        caveats.push(
            "the pulse is negative, so the sensor is taken to be upside down and the sign is \
             reversed"
                .into(),
        );
    }
    if impact.drift_g.abs() > DRIFT_LIMIT * peak_g {
        let drift_g = impact.drift_g;
        caveats.push(format!(
            "the zero drifts by {drift_g:.1} g over the record; its level before the impact is \
             used"
        ));
    }
    let samples = duration_ms / interval_ms;
    if samples < LEAST_SAMPLES_IN_PULSE {
        caveats.push(format!(
            "the sample rate is low: {samples:.1} samples span the pulse, so its peak may be \
             missed"
        ));
    }
    if impact.backswing > BACKSWING_LIMIT {
        let percent = 100.0 * impact.backswing;
        caveats.push(format!(
            "the record swings back to {percent:.0} % of its peak, as a board does; check that \
             option `channel` is the table's"
        ));
    }
    if !PLAUSIBLE_MS.contains(&duration_ms) {
        caveats.push(format!(
            "{duration_ms:.2e} ms is no usual length for a pulse; check option `time_unit` or \
             option `sample_rate`"
        ));
    }
    caveats
}
