//! Names, units and settings, from the lines above a table and the cells beside it.

use super::dialect::Dialect;
use super::layout::{Layout, SEPARATORS};
use crate::formats::trace::TimeUnit;
use crate::formats::trace::recording::Channel;
use crate::measurement::units::{is_unit, split_heading};

/// The names of settings, in lower case and letters only.
const INTERVAL_KEYS: &[&str] = &[
    "deltat",
    "deltax",
    "dt",
    "hresolution",
    "increment",
    "interval",
    "sampleinterval",
    "sampleperiod",
    "samplinginterval",
    "samplingperiod",
    "timeincrement",
    "timestep",
    "xincrement",
];
const RATE_KEYS: &[&str] = &[
    "fs",
    "rate",
    "samplefrequency",
    "samplerate",
    "samplingfrequency",
    "samplingrate",
];
const UNIT_KEYS: &[&str] = &[
    "unit",
    "units",
    "verticalunit",
    "verticalunits",
    "vunit",
    "yunit",
    "yunits",
];
const TIME_UNIT_KEYS: &[&str] = &[
    "horizontalunit",
    "horizontalunits",
    "hunit",
    "timeunit",
    "xunit",
    "xunits",
];
/// Settings beside the table stand in its first rows.
const ROWS_BESIDE: usize = 40;

/// One empty channel for each of the layout's columns.
pub fn columns(lines: &[&str], layout: &Layout) -> Vec<Channel> {
    let settings = Settings::read(
        &lines[..lines.len().min(layout.first_row + ROWS_BESIDE)],
        layout.dialect,
    );
    let interval_ms = settings.interval_ms();
    let blank = |index: &usize| {
        let mut channel = Channel {
            column: index + 1,
            ..Channel::default()
        };
        channel.clock.interval_ms = interval_ms;
        channel
    };
    let mut channels: Vec<Channel> = layout.columns.iter().map(blank).collect();
    label(&mut channels, &lines[..layout.header_rows], layout);
    // LeCroy oscilloscopes write seconds and volts without saying so.
    let lecroy = lines[..layout.header_rows]
        .iter()
        .any(|line| line.contains("LECROY"));
    let time_unit = settings.unit(TIME_UNIT_KEYS, 0).or(lecroy.then_some("s"));
    let has_time = channels.len() > 1 && layout.columns[0] != 1;
    for (place, channel) in channels
        .iter_mut()
        .enumerate()
        .filter(|(_, channel)| channel.unit.is_none())
    {
        let unit = match place.checked_sub(has_time.into()) {
            None => time_unit,
            Some(among_values) => settings
                .unit(UNIT_KEYS, among_values)
                .or(lecroy.then_some("V")),
        };
        channel.unit = unit.map(str::to_owned);
    }
    channels
}

/// Names come from the nearest line that has a heading for every column; units from them or from a
/// line under them.
fn label(channels: &mut [Channel], header: &[&str], layout: &Layout) {
    let mut rows = header
        .iter()
        .rev()
        .filter_map(|line| headings(line, layout));
    let Some(mut names) = rows.next() else { return };
    let is_unit_cell = |cell: &String| is_unit(cell) || cell.starts_with(['(', '[']);
    if names.iter().any(is_unit_cell)
        && !names
            .iter()
            .any(|cell| !is_unit_cell(cell) && split_heading(cell).1.is_some())
    {
        let above = rows.next();
        for (channel, cell) in channels.iter_mut().zip(&names) {
            // A lone row such as `time,g` mixes names with units.
            if is_unit_cell(cell)
                || (above.is_some() && channel.column > layout.columns[0] + 1 && !cell.is_empty())
            {
                channel.unit = Some(cell.trim_matches(['(', ')', '[', ']']).to_owned());
            }
        }
        names = above.unwrap_or(names);
    }
    for (channel, heading) in channels.iter_mut().zip(&names) {
        let (name, unit) = split_heading(heading);
        channel.name = name.to_owned();
        channel.unit = channel.unit.take().or(unit.map(str::to_owned));
    }
}

/// The line's cell over each column, if it has them. A header is not always parted as its table is.
fn headings(line: &str, layout: &Layout) -> Option<Vec<String>> {
    let line = without_comment_mark(line);
    let width = layout.columns.last()? + 1;
    let by = |separator| {
        Dialect {
            separator,
            ..layout.dialect
        }
        .cells(line)
        .collect::<Vec<_>>()
    };
    let own = by(layout.dialect.separator);
    if own
        .first()
        .is_some_and(|first| Settings::is_key(first.split([':', '=']).next().unwrap_or(first)))
    {
        return None;
    }
    let over_columns = |cells: &[&str]| {
        layout
            .columns
            .iter()
            .map(|index| cells[*index].to_owned())
            .collect::<Vec<_>>()
    };
    if layout.dialect.separator != b' ' && own.len() >= width {
        let cells = over_columns(&own);
        // A title fills one cell, however many separators a spreadsheet puts after it.
        let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
        return (filled > 1 || !cells[cells.len() - 1].is_empty()).then_some(cells);
    }
    let others = SEPARATORS
        .into_iter()
        .filter(|separator| *separator != b' ')
        .map(by);
    let mut splits = others.chain([
        line.split("  ").map(str::trim).collect(),
        words_with_their_units(line),
    ]);
    splits.find_map(|mut cells| {
        cells
            .iter_mut()
            .for_each(|cell| *cell = cell.trim_end_matches([',', ';']));
        cells.retain(|cell| !cell.is_empty());
        (cells.len() == width).then(|| over_columns(&cells))
    })
}

/// `Time (s) Table (g)` is two headings, and so is `(s) (g)`.
fn words_with_their_units(line: &str) -> Vec<&str> {
    let mut starts: Vec<usize> = Vec::new();
    let mut previous: Option<&str> = None;
    for word in line.split_ascii_whitespace() {
        let is_bracketed = |word: &str| word.starts_with(['(', '[']);
        if !is_bracketed(word) || previous.is_none_or(is_bracketed) {
            starts.push(word.as_ptr().addr() - line.as_ptr().addr());
        }
        previous = Some(word);
    }
    starts.push(line.len());
    starts
        .windows(2)
        .map(|pair| line[pair[0]..pair[1]].trim().trim_matches('"'))
        .collect()
}

fn without_comment_mark(line: &str) -> &str {
    line.trim_start_matches(['#', '%']).trim_start_matches("//")
}

/// Rows of cells, in which a setting's value stands after its name or under it.
struct Settings<'a> {
    rows: Vec<Vec<&'a str>>,
    dialect: Dialect,
}

impl<'a> Settings<'a> {
    fn read(lines: &[&'a str], dialect: Dialect) -> Self {
        let cells = |line: &&'a str| {
            let line = without_comment_mark(line);
            let separator = if dialect.separator == b' ' {
                b'\t'
            } else {
                dialect.separator
            };
            Dialect {
                separator,
                ..dialect
            }
            .cells(line)
            .flat_map(|cell| cell.splitn(2, [':', '=']))
            .map(str::trim)
            .collect()
        };
        Self {
            rows: lines.iter().map(cells).collect(),
            dialect,
        }
    }

    fn key(cell: &str) -> String {
        split_heading(cell)
            .0
            .chars()
            .filter(char::is_ascii_alphabetic)
            .collect::<String>()
            .to_lowercase()
    }

    fn is_key(cell: &str) -> bool {
        [INTERVAL_KEYS, RATE_KEYS, UNIT_KEYS, TIME_UNIT_KEYS]
            .concat()
            .contains(&Self::key(cell).as_str())
    }

    /// The row and the cell of each setting with one of these names.
    fn places(&self, keys: &[&str]) -> Vec<(usize, usize)> {
        let cells = self
            .rows
            .iter()
            .enumerate()
            .flat_map(|(row, cells)| (0..cells.len()).map(move |cell| (row, cell)));
        cells
            .filter(|&(row, cell)| keys.contains(&Self::key(self.rows[row][cell]).as_str()))
            .collect()
    }

    /// The cells after a setting's name that are not empty.
    fn after(&self, (row, cell): (usize, usize)) -> impl Iterator<Item = &'a str> {
        self.rows[row][cell + 1..]
            .iter()
            .copied()
            .filter(|cell| !cell.is_empty())
    }

    /// The unit of the `nth` channel; a single one holds for all.
    fn unit(&self, keys: &[&str], nth: usize) -> Option<&'a str> {
        let listed = |place| {
            self.after(place)
                .take_while(|cell| self.dialect.number(cell).is_none())
        };
        let mut units: Vec<&str> = self.places(keys).into_iter().flat_map(listed).collect();
        units.retain(|unit| keys == TIME_UNIT_KEYS || unit.parse::<TimeUnit>().is_err());
        units.get(if units.len() == 1 { 0 } else { nth }).copied()
    }

    /// A setting's number, and its unit from after the number or from the name; empty if it has
    /// none.
    fn quantity(&self, place @ (row, cell): (usize, usize)) -> Option<(f64, &'a str)> {
        let split = |text: &'a str| {
            let number = text.trim_end_matches(|letter: char| !letter.is_ascii_digit());
            Some((self.dialect.number(number)?, text[number.len()..].trim()))
        };
        let below = || split(self.rows.get(row + 1)?.get(cell)?);
        let (number, unit) = self.after(place).next().and_then(split).or_else(below)?;
        let own_cell = self
            .after(place)
            .nth(1)
            .filter(|cell| is_unit(cell) || cell.to_lowercase().ends_with("hz"));
        let unit = Some(unit)
            .filter(|unit| !unit.is_empty())
            .or(split_heading(self.rows[row][cell]).1)
            .or(own_cell);
        Some((number, unit.unwrap_or("")))
    }

    /// Without a unit, instruments mean seconds and hertz.
    fn interval_ms(&self) -> Option<f64> {
        let quantities = |keys| {
            self.places(keys)
                .into_iter()
                .filter_map(|place| self.quantity(place))
        };
        let from_interval = |(number, unit): (f64, &str)| {
            Some(
                number
                    * if unit.is_empty() {
                        1e3
                    } else {
                        unit.parse::<TimeUnit>().ok()?.in_ms()
                    },
            )
        };
        let from_rate = |(number, unit): (f64, &str)| {
            let unit = unit.to_lowercase();
            let per_second = ["hz", "samples/s", "sa/s", "s/s", "sps", ""];
            let prefix = per_second
                .iter()
                .find_map(|ending| unit.strip_suffix(ending))?;
            let power = ["", "k", "m", "g"]
                .iter()
                .position(|known| *known == prefix)?;
            Some(1e3 / (number * 1e3_f64.powi(power as i32)))
        };
        quantities(INTERVAL_KEYS)
            .find_map(from_interval)
            .or_else(|| quantities(RATE_KEYS).find_map(from_rate))
    }
}
