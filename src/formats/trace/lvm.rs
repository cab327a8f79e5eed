//! LabVIEW measurement files (`.lvm`), after NI's "Specification for the LabVIEW Measurement File".
//!
//! A file header is followed by segments, each with an optional header of its own, a row of names
//! and rows of data. The declared sample counts are often wrong, and are not used.

use super::delimited::{Dialect, Rows, numbered_lines};
use super::recording::{Channel, Fault, MAX_CHANNELS, Recording};
use crate::measurement::units::unit_in_name;
use crate::{Error, Result};

const SIGNATURE: &str = "LabVIEW Measurement";
const TIME_HEADING: &str = "X_Value";

pub fn recognises(text: &str) -> bool {
    numbered_lines(text)
        .take(5)
        .any(|(_, line)| line.contains(SIGNATURE))
}

/// The rows of a segment's header that matter, each with a cell for every column.
#[derive(Default)]
struct SegmentHeader<'a> {
    units: Vec<&'a str>,
    dimensions: Vec<&'a str>,
    starts: Vec<&'a str>,
    steps: Vec<&'a str>,
}

pub fn read(text: &str) -> Result<Recording> {
    let dialect = dialect(text);
    let mut header = SegmentHeader::default();
    let mut table: Option<(&str, Rows)> = None;
    let (mut in_header, mut in_special) = (true, false);
    for (number, line) in numbered_lines(text) {
        let cells = || dialect.cells(line).take(MAX_CHANNELS + 2).collect();
        match dialect.cells(line).next().unwrap_or("") {
            "***Start_Special***" => in_special = true,
            "***End_Special***" => in_special = false,
            _ if in_special => {}
            "Channels" | "Notes" => in_header = true,
            "Y_Unit_Label" => header.units = cells(),
            "X_Dimension" => header.dimensions = cells(),
            "X0" => header.starts = cells(),
            "Delta_X" => header.steps = cells(),
            TIME_HEADING => {
                in_header = false;
                match &mut table {
                    None => {
                        table = Some((line, Rows::new(dialect, header.channels(line, dialect))?))
                    }
                    Some((names, _)) if *names != line => {
                        let problem = "this segment has other channels than the first";
                        return Err(Error::input(
                            format!("line {number}"),
                            problem,
                            "save it in a file of its own",
                        ));
                    }
                    // A segment that starts at time zero is a further record; any other continues
                    // the last.
                    Some((_, rows)) if header.starts_at_zero(dialect) => rows.begin_record(),
                    Some(_) => {}
                }
            }
            _ if in_header => {}
            _ => drop(
                table
                    .as_mut()
                    .map(|(_, rows)| rows.take(number, line))
                    .transpose()?,
            ),
        }
    }
    match table {
        Some((_, rows)) => Ok(Recording::from_columns(rows.channels, Vec::new())),
        None => Err(Error::input(
            "",
            "the LabVIEW header is followed by no X_Value row",
            "save the file again",
        )),
    }
}

/// Taken from the rows themselves, since a spreadsheet may have changed it under the header's
/// declaration.
fn dialect(text: &str) -> Dialect {
    let mut lines = numbered_lines(text).map(|(_, line)| line.trim_start_matches('"'));
    let after_name = lines
        .find_map(|line| line.strip_prefix(TIME_HEADING))
        .unwrap_or("");
    let separator = after_name
        .bytes()
        .find(|byte| b"\t,;".contains(byte))
        .unwrap_or(b'\t');
    let decimal_comma = separator != b','
        && lines
            .take(20)
            .all(|line| !first_cells(line, separator).contains('.'));
    Dialect {
        separator,
        decimal_comma,
    }
}

/// The time and the first channel, which a comment's full stops cannot be in.
fn first_cells(line: &str, separator: u8) -> &str {
    &line[..line
        .match_indices(char::from(separator))
        .nth(1)
        .map_or(line.len(), |(at, _)| at)]
}

impl SegmentHeader<'_> {
    fn starts_at_zero(&self, dialect: Dialect) -> bool {
        self.starts.get(1).and_then(|start| dialect.number(start)) == Some(0.0)
    }

    fn channels(&self, names: &str, dialect: Dialect) -> Vec<Channel> {
        let channel = |(index, heading): (usize, &str)| {
            let cell = |row: &[&str]| {
                row.get(index)
                    .filter(|cell| !cell.is_empty())
                    .map(|cell| (*cell).to_owned())
            };
            let mut channel = Channel {
                column: index + 1,
                name: heading.to_owned(),
                ..Channel::default()
            };
            if heading == TIME_HEADING {
                channel.unit = Some("s".into());
                return channel;
            }
            channel.unit = cell(&self.units).or(unit_in_name(heading).map(str::to_owned));
            channel.clock.interval_ms = cell(&self.steps)
                .and_then(|step| dialect.number(&step))
                .map(|step| step * 1e3);
            if let Some(dimension) =
                cell(&self.dimensions).filter(|dimension| !dimension.eq_ignore_ascii_case("time"))
            {
                channel.fault = Some(Fault::not_time(
                    &channel.label(),
                    &format!("it runs over {dimension}"),
                ));
            }
            channel
        };
        let headings = dialect.cells(names).take(MAX_CHANNELS + 2).enumerate();
        headings
            .filter(|(_, heading)| !["", "Comment"].contains(heading))
            .map(channel)
            .collect()
    }
}
