//! LabVIEW measurement files (`.lvm`), after NI's "Specification for the LabVIEW Measurement File".
//!
//! A file header is followed by segments, each with an optional header of its own, a row of names
//! and rows of data. The declared sample counts are often wrong, and are not used.

use std::borrow::Cow;

use super::recording::{Channel, Fault, Recording};
use super::rows::Rows;
use crate::formats::binary::MAX_CHANNELS;
use crate::formats::table::cells::lines;
use crate::formats::table::{Column, Marks, is_figure};
use crate::measurement::physical_unit::StatedUnit;
use crate::measurement::{Account, FileOptions, Separator};
use crate::{Error, Result};

const SIGNATURE: &str = "LabVIEW Measurement";
const TIME_HEADING: &str = "X_Value";

pub fn recognises(text: &str) -> bool {
    lines(text)
        .take(5)
        .any(|(_, line)| line.contains(SIGNATURE))
}

/// The rows of a segment's header that matter, each with a cell for every column.
#[derive(Default)]
struct SegmentHeader<'a> {
    units: Vec<Cow<'a, str>>,
    dimensions: Vec<Cow<'a, str>>,
    starts: Vec<Cow<'a, str>>,
    steps: Vec<Cow<'a, str>>,
    has_no_times: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    FileHeader,
    SegmentHeader,
    Names,
    Data,
}

pub fn read(text: &str, options: &FileOptions) -> Result<Recording> {
    let separator = options.separator.unwrap_or_else(|| separator(text));
    let (mut header, mut account) = (SegmentHeader::default(), Account::default());
    let mut table: Option<Columns> = None;
    let (mut part, mut in_special) = (Part::FileHeader, false);
    for (number, line) in lines(text) {
        let cells = || Vec::from_iter(separator.cells(line).take(MAX_CHANNELS + 2));
        let label = separator.cells(line).next().unwrap_or_default();
        let mut is_data = false;
        match &*label {
            "***Start_Special***" => in_special = true,
            "***End_Special***" => in_special = false,
            _ if in_special => {}
            "X_Columns" => header.has_no_times = line.contains("No"),
            "Channels" | "Notes" => part = Part::SegmentHeader,
            "***End_of_Header***" if part == Part::SegmentHeader => part = Part::Names,
            "Y_Unit_Label" => header.units = cells(),
            "X_Dimension" => header.dimensions = cells(),
            "X0" => header.starts = cells(),
            "Delta_X" => header.steps = cells(),
            _ if label == TIME_HEADING || part == Part::Names => {
                // The row of names may lack X_Value, or be left out.
                is_data = label != TIME_HEADING && cells().iter().any(|cell| is_figure(cell));
                let channels = header.channels(&cells(), !is_data);
                let table = match &mut table {
                    Some(table) => table,
                    None => table.insert(Columns::new(channels.clone(), separator)?),
                };
                if !is_data {
                    table.expect_same(&channels, number)?;
                }
                if header.starts_record() {
                    table.rows.begin_record();
                }
                part = Part::Data;
            }
            _ => is_data = part == Part::Data,
        }
        if let Some(table) = table
            .as_mut()
            .filter(|_| is_data && options.includes(number))
            && !table.rows.take(line)?
        {
            account.leaves_out(number);
        }
    }
    let no_data = || {
        Error::input(
            "",
            "the LabVIEW header is followed by no data",
            "save the file again",
        )
    };
    let Columns { mut channels, rows } = table.ok_or_else(no_data)?;
    rows.fill(&mut channels);
    Ok(Recording::from_columns(channels, account))
}

/// The channels of the first segment, and the values of all.
struct Columns {
    channels: Vec<Channel>,
    rows: Rows,
}

impl Columns {
    fn new(channels: Vec<Channel>, separator: Separator) -> Result<Self> {
        let source = |channel: &Channel| (Column::plain(channel.column), None);
        let rows = Rows::new(separator, channels.iter().map(source).collect())?;
        Ok(Self { channels, rows })
    }

    fn expect_same(&self, channels: &[Channel], line: usize) -> Result<()> {
        let [first, these] = [&self.channels, channels].map(|all| all.iter().map(Channel::label));
        if first.eq(these) {
            return Ok(());
        }
        let problem = "this segment has other channels than the first";
        Err(Error::input(
            format!("line {line}"),
            problem,
            "save it in a file of its own",
        ))
    }
}

/// Taken from the rows themselves, since a spreadsheet may have changed it under the header's
/// declaration.
fn separator(text: &str) -> Separator {
    let starts = |separator: &Separator, line: &str| {
        separator
            .cells(line)
            .next()
            .is_some_and(|label| label == TIME_HEADING || label == "Channels")
    };
    let of_line = |(_, line)| {
        [Separator::Tab, Separator::Comma, Separator::Semicolon]
            .into_iter()
            .find(|separator| starts(separator, line))
    };
    lines(text).find_map(of_line).unwrap_or(Separator::Tab)
}

impl SegmentHeader<'_> {
    /// A segment that starts at time zero is a further record; any other continues the last.
    fn starts_record(&self) -> bool {
        self.starts
            .get(1)
            .is_some_and(|start| Marks::Either.parse(start) == Ok(0.0))
    }

    /// One for each cell of the `row`, which holds their names or else their first values.
    fn channels(&self, row: &[Cow<str>], is_named: bool) -> Vec<Channel> {
        let channel = |index: usize| {
            let name = if index == 0 {
                TIME_HEADING
            } else if is_named {
                &row[index]
            } else {
                ""
            };
            let mut channel = Channel::named(index + 1, name);
            if name == TIME_HEADING {
                return Channel {
                    unit: Some(StatedUnit::new("s")),
                    ..channel
                };
            }
            let [unit, step, dimension] = [&self.units, &self.steps, &self.dimensions]
                .map(|row| row.get(index).filter(|cell| !cell.is_empty()));
            channel.unit = unit.map(|unit| StatedUnit::new(unit)).or(channel.unit);
            channel.clock.interval_ms = step
                .and_then(|step| Marks::Either.parse(step).ok())
                .map(|step| step * 1e3);
            let other = dimension.filter(|dimension| !dimension.eq_ignore_ascii_case("time"));
            channel.fault = other.map(|dimension| {
                Fault::not_time(&channel.label(), &format!("it runs over {dimension}"))
            });
            channel
        };
        let is_channel = |index: &usize| {
            if *index == 0 {
                !self.has_no_times
            } else {
                !["", "Comment"].contains(&&*row[*index])
            }
        };
        (0..row.len()).filter(is_channel).map(channel).collect()
    }
}
