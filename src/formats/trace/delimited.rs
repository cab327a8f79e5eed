//! Columns of numbers in text, as oscilloscopes, data loggers, scripts and spreadsheets save them.

use encoding_rs::Encoding;

use super::recording::{Channel, Recording};
use super::rows::{Rows, Source};
use crate::formats::table::clock::{Clock, Reading};
use crate::formats::table::{Marks, Opening, Row, Table, cells, is_figure};
use crate::formats::text::decode_as;
use crate::formats::vocabulary::Topic;
use crate::measurement::physical_unit::{Kind, StatedUnit};
use crate::measurement::{Account, FileOptions};
use crate::{Error, Result};

/// The rows read so far.
pub struct Reader {
    rows: Rows,
    channels: Vec<Channel>,
    /// Where this line comes again, a further record begins.
    headings: Option<String>,
    lines: usize,
    /// In a single column that is not double-spaced, an empty line is a lost sample.
    are_blanks_samples: bool,
    account: Account,
    /// The first line without samples, and the count of rows above it.
    first_left_out: Option<(usize, usize)>,
}

impl Reader {
    /// Reads a file's `text`, or the start of it.
    pub fn new(text: &str, options: &FileOptions) -> Result<Self> {
        let opening = Opening::of(text, options)?;
        let table = opening.first_rows();
        let sources = sources(&table, opening.numeric())?;
        let is_whole = |row: &Row| {
            sources
                .iter()
                .all(|(column, _)| is_figure(&row.cells[column.number - 1]))
        };
        let first = table.rows.iter().position(is_whole).unwrap_or(0);
        let are_adjacent = |pair: &[Row]| pair[1].line == pair[0].line + 1;
        let mut reader = Self {
            channels: channels(&table, &sources),
            rows: Rows::new(table.separator, sources)?,
            headings: opening.last_line_of_header().map(String::from),
            lines: 0,
            are_blanks_samples: table.columns.len() == 1 && table.rows.windows(2).any(are_adjacent),
            account: table.account.clone(),
            first_left_out: (first > 0).then(|| (table.rows[0].line, 0)),
        };
        for row in &table.rows[..first] {
            reader.account.leaves_out(row.line);
        }
        reader.take_text(text, |line| {
            line >= table.rows[first].line && options.includes(line)
        })?;
        if let [first, _, ..] = &reader.channels[..]
            && first.is_labelled_time()
        {
            reader.rows.expect_even_times();
        }
        Ok(reader)
    }

    /// Reads further whole lines.
    pub fn take_block(&mut self, mut block: &[u8], encoding: &'static Encoding) -> Result<()> {
        self.lines += self.rows.take_plain(&mut block)?;
        self.take_text(&decode_as(block.to_vec(), encoding)?, |_| true)?;
        self.rows.drop_even_times();
        Ok(())
    }

    fn take_text(&mut self, text: &str, is_wanted: impl Fn(usize) -> bool) -> Result<()> {
        let mut previous = 0;
        for (number, line) in cells::lines(text).filter(|(number, _)| is_wanted(*number)) {
            let follows_blank = number == std::mem::replace(&mut previous, number) + 2;
            if self.headings.as_deref() == Some(line) {
                self.rows.begin_record();
                self.first_left_out
                    .take_if(|(_, rows_above)| *rows_above == self.rows.count());
                continue;
            }
            if follows_blank && self.are_blanks_samples && self.rows.count() > 0 {
                self.rows.take("")?;
            }
            if !self.rows.take(line)? {
                let line = self.lines + number;
                self.account.leaves_out(line);
                self.first_left_out.get_or_insert((line, self.rows.count()));
            }
        }
        self.lines += memchr::memchr_iter(b'\n', text.as_bytes()).count();
        Ok(())
    }

    pub fn finish(mut self) -> Recording {
        // Text after the last row is a footer, and earns no warning.
        if let Some((line, rows_above)) = self.first_left_out
            && rows_above < self.rows.count()
        {
            let warning = format!("rows that lack numbers are left out, the first on line {line}");
            self.account.warnings.push(warning);
        }
        self.rows.fill(&mut self.channels);
        Recording::from_columns(self.channels, self.account)
    }
}

/// The columns of numbers; and a clock's readings, unless numbers give the times too.
fn sources(table: &Table, numeric: &[usize]) -> Result<Vec<Source>> {
    let (mut numbers, mut clocks) = (Vec::new(), Vec::new());
    for &index in numeric {
        let mut column = table.columns[index].clone();
        if column.marks == Marks::Ambiguous {
            // An instrument that gives every number three decimals sets no thousands apart.
            let figures = || table.cells(index).filter(|cell| is_figure(cell.text));
            if figures().any(|cell| cell.number().is_ok()) {
                figures().try_for_each(|cell| cell.number().map(drop))?;
            }
            column.marks = Marks::Either;
        }
        if table.filled(index).any(|cell| column.value(cell).is_ok()) {
            numbers.push((column, None));
        } else {
            let readings: Vec<_> = table.filled(index).filter_map(Reading::of).collect();
            let ticks = readings
                .iter()
                .any(|reading| reading.fields != readings[0].fields);
            clocks.extend(
                Clock::of(&column.heading, &readings, true)
                    .filter(|_| ticks)
                    .map(|clock| (column, Some(clock))),
            );
        }
    }
    if !numbers
        .iter()
        .any(|(column, _)| Channel::headed(column.number, &column.heading).is_labelled_time())
    {
        numbers.extend(clocks.into_iter().take(1));
        numbers.sort_by_key(|(column, _)| column.number);
    }
    if numbers.is_empty() {
        return Err(Error::input(
            "",
            "no columns of numbers are near the top of the file",
            "give a trace with one sample in each row",
        ));
    }
    Ok(numbers)
}

/// One empty channel for each source, with what the settings say of its unit and its interval.
fn channels(table: &Table, sources: &[Source]) -> Vec<Channel> {
    // LeCroy oscilloscopes write seconds and volts without saying so.
    let implied = table
        .titles
        .contains("LECROY")
        .then(|| ["s", "V"].map(StatedUnit::new))
        .into_iter()
        .flatten();
    let units = table.titles.labelled_units().into_iter().chain(implied);
    let (times, values): (Vec<_>, Vec<_>) = units.partition(|unit| unit.is(&[Kind::Time]));
    // Yokogawa leaves the first column empty where others have their times.
    let has_time = sources.len() > 1 && sources[0].0.number != 2;
    let interval_ms = table.titles.interval_ms();
    let stated_scale = table.titles.setting(Topic::Scale, Kind::Ratio);
    let channel = |(place, (column, clock)): (usize, &Source)| {
        let mut channel = Channel::headed(column.number, &column.heading);
        let titled = match place.checked_sub(has_time.into()) {
            None => times.first(),
            Some(among_values) => values.get(if values.len() == 1 { 0 } else { among_values }),
        };
        channel.unit = clock
            .map(|_| StatedUnit::new("s"))
            .or(channel.unit)
            .or(titled.cloned());
        channel.clock.interval_ms = interval_ms;
        channel.stated_scale = stated_scale;
        channel
    };
    sources.iter().enumerate().map(channel).collect()
}
