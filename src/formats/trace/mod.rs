//! Measured traces, read from the files that instruments save.
//!
//! A reader turns a file into a [`Recording`]; `select` takes one channel of it in known units;
//! `measure` cuts out the impact.

mod binary;
mod clock;
mod delimited;
mod listing;
mod lvm;
mod measure;
mod recording;
mod select;
mod tdms;
#[cfg(test)]
mod tests;
mod uff;

pub use listing::Listing;
pub use measure::{MeasuredPulse, MeasuredResponse};
use recording::{Channel, Recording, check_size};
pub use select::Quantity;
use select::{Content, Trace};

use super::text::{self, Source};
use super::workbook;
pub use crate::measurement::trace_options::{ChannelChoice, TraceOptions};
pub use crate::measurement::units::{TimeUnit, Unit};
use crate::{Error, Input, Result};

const MAX_FILE_BYTES: u64 = 1_000_000_000;

/// Reads one impact from a table accelerometer's record.
pub fn load_pulse(input: &Input, options: &TraceOptions) -> Result<MeasuredPulse> {
    load(input, |recording| {
        Trace::select(recording, options, Quantity::Acceleration, Content::Pulse)?.measure()
    })
}

/// Reads how a sensor on the board answered one impact.
pub fn load_response(
    input: &Input,
    options: &TraceOptions,
    quantity: Quantity,
) -> Result<MeasuredResponse> {
    load(input, |recording| {
        Ok(Trace::select(recording, options, quantity, Content::Response)?.response())
    })
}

/// Reads what channels a file holds.
pub fn list_channels(input: &Input, options: &TraceOptions) -> Result<Listing> {
    load(input, |recording| Ok(Listing::of(recording, options)))
}

fn load<T>(input: &Input, take: impl FnOnce(Recording) -> Result<T>) -> Result<T> {
    Source::open(input, MAX_FILE_BYTES)
        .and_then(read)
        .and_then(take)
        .map_err(|error| error.in_file(input))
}

/// Delimited text is several times larger than its numbers, so it is not held whole unless it is
/// UTF-16.
fn read(mut source: Source) -> Result<Recording> {
    let head = source.look_ahead(delimited::BYTES_LOOKED_AT)?;
    if head.contains(&0)
        || workbook::recognises(head)
        || uff::recognises(head)
        || lvm::recognises(&String::from_utf8_lossy(head))
    {
        return parse(source.into_bytes()?);
    }
    let mut blocks = source.into_blocks();
    let top = text::decode(blocks.next().transpose()?.unwrap_or_default())?;
    delimited::read(&top, blocks)
}

/// The contents tell the format, since a file's extension often does not.
fn parse(bytes: Vec<u8>) -> Result<Recording> {
    if tdms::recognises(&bytes) {
        tdms::read(&bytes)
    } else if uff::recognises(&bytes) {
        uff::read(&bytes)
    } else if workbook::recognises(&bytes) {
        parse_workbook(&bytes)
    } else {
        parse_text(&text::decode(bytes)?)
    }
}

fn parse_text(text: &str) -> Result<Recording> {
    if lvm::recognises(text) {
        lvm::read(text)
    } else if uff::recognises(text.as_bytes()) {
        uff::read(text.as_bytes())
    } else {
        delimited::read(text, std::iter::empty())
    }
}

/// Where several sheets hold a table, a channel's name starts with its sheet's.
fn parse_workbook(bytes: &[u8]) -> Result<Recording> {
    /// Fewer numbers than this are notes.
    const LEAST_SAMPLES: usize = 10;
    let (mut tables, mut first_error) = (Vec::new(), None);
    for sheet in workbook::read_sheets(bytes)? {
        match parse_text(&sheet.text) {
            Ok(table) => tables.push((sheet.name, table)),
            Err(error) => {
                first_error = first_error.or(Some(error.in_file(format!("sheet {}", sheet.name))))
            }
        }
        let channels = || tables.iter().flat_map(|(_, table)| &table.channels);
        check_size(
            channels().count(),
            channels().map(|channel| channel.values.len()).sum(),
        )?;
    }
    let holds_samples =
        |channel: &Channel| channel.values.len() >= LEAST_SAMPLES || channel.fault.is_some();
    tables.retain(|(_, table)| table.channels.iter().any(holds_samples));
    if tables.len() <= 1 {
        let empty = || {
            Error::input(
                "",
                "no sheet holds a column of samples",
                "check that it is the right file",
            )
        };
        return tables
            .pop()
            .map(|(_, table)| table)
            .ok_or_else(|| first_error.unwrap_or_else(empty));
    }
    let mut all = Recording::default();
    for (sheet, table) in tables {
        let renamed = |channel: Channel| Channel {
            name: format!("{sheet}/{}", channel.label()),
            ..channel
        };
        all.channels.extend(table.channels.into_iter().map(renamed));
        all.warnings.extend(
            table
                .warnings
                .into_iter()
                .map(|warning| format!("sheet {sheet}: {warning}")),
        );
    }
    Ok(all)
}
