//! What a file holds, before anything is chosen or converted.

use serde::Serialize;
use solderlife_core::signal::farthest_from;
use solderlife_core::signal::sampling::fill_gaps;

use super::clock::Interval;
use super::recording::{Channel, Recording};
use crate::measurement::Account;
use crate::measurement::trace_options::TraceOptions;

/// The channels in a trace's file.
#[derive(Debug, Serialize)]
pub struct Listing {
    pub(crate) channels: Vec<ChannelSummary>,
    pub(crate) read: [Account; 1],
    pub(crate) warnings: Vec<String>,
}

/// The figures are those of the record that the options name, or else of the first.
#[derive(Debug, Serialize)]
pub struct ChannelSummary {
    pub column: usize,
    pub name: String,
    /// As the file spells it.
    pub unit: Option<String>,
    pub records: usize,
    pub samples: usize,
    /// `None` if the file does not tell.
    pub interval_ms: Option<f64>,
    /// The value farthest from zero, in `unit`.
    pub peak: Option<f64>,
}

impl Listing {
    pub(super) fn of(recording: Recording, options: &TraceOptions) -> Self {
        let Recording {
            channels,
            mut account,
        } = recording;
        let mut warnings = std::mem::take(&mut account.warnings);
        let summary = |channel| summarise(channel, options, &mut warnings);
        let channels: Vec<_> = channels.into_iter().map(summary).collect();
        warnings.dedup();
        for channel in &channels {
            account.rows = account.rows.max(channel.samples);
            account.uses(
                "values",
                channel.column,
                &channel.name,
                channel.unit.as_deref(),
            );
        }
        Self {
            channels,
            read: [account],
            warnings,
        }
    }
}

fn summarise(
    channel: Channel,
    options: &TraceOptions,
    warnings: &mut Vec<String>,
) -> ChannelSummary {
    let records = channel.records();
    let record = records
        .get(options.record.map_or(0, |number| number.wrapping_sub(1)))
        .cloned()
        .unwrap_or_default();
    let mut values = channel.values[record.clone()].to_vec();
    let samples = values.len();
    fill_gaps(&mut values);
    let peak = values.get(farthest_from(0.0, &values)).copied();
    let interval_ms = match channel
        .clock
        .even_out(record, &mut values, options, warnings)
    {
        Ok(Interval::Ms(interval_ms)) => Some(interval_ms),
        _ => None,
    };
    warnings.extend(
        channel
            .fault
            .map(|fault| format!("{}: {}", fault.place, fault.problem)),
    );
    let Channel {
        column, name, unit, ..
    } = channel;
    ChannelSummary {
        column,
        name,
        unit: unit.map(|unit| unit.spelling),
        records: records.len(),
        samples,
        interval_ms,
        peak,
    }
}
