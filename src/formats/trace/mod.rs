//! Measured traces, read from the files that instruments save.
//!
//! A reader turns a file into a [`Recording`]; `select` takes one channel of it in known units;
//! `measure` cuts out the impact.

mod channel_choice;
mod clock;
mod delimited;
mod even_times;
mod gaps;
mod listing;
mod lvm;
mod matlab;
mod measure;
mod quantity;
mod recording;
mod rows;
mod select;
mod tdms;
#[cfg(test)]
mod tests;
mod universal;
mod wav;

pub use listing::Listing;
pub use measure::{MeasuredPulse, MeasuredResponse};
pub use quantity::Quantity;
use recording::{Channel, Recording};
use select::{Content, Trace};

use super::binary::check_size;
use super::table::OPENING_BYTES;
use super::text::{Source, decode_as};
use super::{encoding, uff, workbook};
use crate::measurement::FileOptions;
pub use crate::measurement::trace_options::{ChannelChoice, TraceOptions};
pub use crate::measurement::units::Unit;
use crate::{Error, Input, Result};

const MAX_FILE_BYTES: u64 = 1_000_000_000;

/// Reads one impact from a table accelerometer's record.
pub fn load_pulse(input: &Input, options: &TraceOptions) -> Result<MeasuredPulse> {
    load(input, options, |recording| {
        Trace::select(recording, options, Quantity::Acceleration, Content::Pulse)?.measure()
    })
}

/// Reads how a sensor on the board answered one impact.
pub fn load_response(
    input: &Input,
    options: &TraceOptions,
    quantity: Quantity,
) -> Result<MeasuredResponse> {
    load(input, options, |recording| {
        Ok(Trace::select(recording, options, quantity, Content::Response)?.response())
    })
}

/// Reads what channels a file holds.
pub fn list_channels(input: &Input, options: &TraceOptions) -> Result<Listing> {
    load(
        input,
        &TraceOptions {
            channel: None,
            ..options.clone()
        },
        |recording| Ok(Listing::of(recording, options)),
    )
}

fn load<T>(
    input: &Input,
    options: &TraceOptions,
    take: impl FnOnce(Recording) -> Result<T>,
) -> Result<T> {
    let taken = Source::open(input, MAX_FILE_BYTES).and_then(|source| {
        let mut recording = read(source, options)?;
        recording.account.file = input.to_string();
        take(recording)
    });
    taken.map_err(|error| error.in_file(input))
}

/// Delimited text is several times larger than its numbers, so it is not held whole unless it is
/// UTF-16, or only some of its lines are wanted.
fn read(mut source: Source, options: &TraceOptions) -> Result<Recording> {
    let (head, file) = (source.look_ahead(OPENING_BYTES)?, &options.file_options);
    let is_cut = file.first_line.or(file.last_line).is_some();
    if is_cut
        || head.contains(&0)
        || workbook::recognises(head)
        || uff::recognises(head)
        || lvm::recognises(&String::from_utf8_lossy(head))
    {
        return parse(source.into_bytes()?, options);
    }
    let mut blocks = source.into_blocks();
    let top = blocks.next().transpose()?.unwrap_or_default();
    let encoding = encoding::choose(&top, file)?;
    let mut reader = delimited::Reader::new(&decode_as(top, encoding)?, file)?;
    for block in blocks {
        reader.take_block(&block?, encoding)?;
    }
    let mut recording = reader.finish();
    recording.account.encoding = Some(encoding.name().into());
    Ok(recording)
}

/// The contents tell the format, since a file's extension often does not.
fn parse(bytes: Vec<u8>, options: &TraceOptions) -> Result<Recording> {
    let file = &options.file_options;
    if tdms::recognises(&bytes) {
        tdms::read(&bytes, options.channel.as_ref())
    } else if uff::recognises(&bytes) {
        universal::read(&bytes)
    } else if wav::recognises(&bytes) {
        wav::read(&bytes, options.scale.is_some())
    } else if matlab::recognises(&bytes) {
        matlab::read(&bytes)
    } else if matlab::level4::recognises(&bytes) {
        matlab::level4::read(&bytes)
    } else if workbook::recognises(&bytes) {
        parse_workbook(&bytes, &file.for_sheets())
    } else {
        let encoding = encoding::choose(&bytes, file)?;
        let mut recording = parse_text(&decode_as(bytes, encoding)?, file)?;
        recording.account.encoding = Some(encoding.name().into());
        Ok(recording)
    }
}

fn parse_text(text: &str, options: &FileOptions) -> Result<Recording> {
    if lvm::recognises(text) {
        lvm::read(text, options)
    } else if uff::recognises(text.as_bytes()) {
        universal::read(text.as_bytes())
    } else {
        Ok(delimited::Reader::new(text, options)?.finish())
    }
}

/// Where several sheets hold a table, a channel's name starts with its sheet's.
fn parse_workbook(bytes: &[u8], options: &FileOptions) -> Result<Recording> {
    /// Fewer numbers than this are notes.
    const LEAST_SAMPLES: usize = 10;
    let (mut tables, mut first_error) = (Vec::new(), None);
    for sheet in workbook::read_sheets(bytes, options.sheet.as_deref())? {
        match parse_text(&sheet.text, options) {
            Ok(mut table) => {
                table.account.sheet = Some(sheet.name.clone());
                tables.push((sheet.name, table));
            }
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
        all.account.warnings.extend(
            table
                .account
                .warnings
                .into_iter()
                .map(|warning| format!("sheet {sheet}: {warning}")),
        );
    }
    Ok(all)
}
