//! Gathers the numbers of a table's rows into channels, without holding their text.

use solderlife_core::number_rows::RowFormat;

use super::even_times::EvenTimes;
use super::recording::Channel;
use crate::Result;
use crate::formats::binary::check_size;
use crate::formats::table::clock::{Clock, Reading};
use crate::formats::table::{Column, Marks, is_figure};
use crate::formats::vocabulary::{Phrase, Topic, is_blank};
use crate::measurement::{DecimalMark, Separator};

/// A column that is read, with its clock if it holds a clock's readings.
pub type Source = (Column, Option<Clock>);

/// An empty cell becomes NaN, and any other without a number infinity.
pub struct Rows {
    separator: Separator,
    format: RowFormat,
    sources: Vec<Source>,
    numbers: Vec<usize>,
    values: Vec<Vec<f64>>,
    /// The rows at which a further record begins.
    breaks: Vec<usize>,
    /// Of the first column.
    even_times: Option<EvenTimes>,
}

impl Rows {
    pub fn new(separator: Separator, sources: Vec<Source>) -> Result<Self> {
        check_size(sources.len(), 0)?;
        let decimal_comma = sources
            .iter()
            .any(|(column, _)| column.marks == Marks::Decimal(DecimalMark::Comma));
        Ok(Self {
            format: RowFormat {
                separator: separator.byte(),
                decimal_comma,
            },
            numbers: sources.iter().map(|(column, _)| column.number).collect(),
            values: vec![Vec::new(); sources.len()],
            breaks: Vec::new(),
            even_times: None,
            separator,
            sources,
        })
    }

    pub fn count(&self) -> usize {
        self.values.last().map_or(0, Vec::len)
    }

    /// Says that the first of several columns holds times.
    pub fn expect_even_times(&mut self) {
        self.even_times = EvenTimes::after(&self.values[0]);
    }

    pub fn drop_even_times(&mut self) {
        let has_records = !self.breaks.is_empty();
        self.even_times = self
            .even_times
            .take()
            .and_then(|even| even.thin(&mut self.values[0], has_records));
    }

    /// Takes lines off the front for as long as they hold bare numbers. Returns how many.
    pub fn take_plain(&mut self, bytes: &mut &[u8]) -> Result<usize> {
        let has_clock = self.sources.iter().any(|(_, clock)| clock.is_some());
        let lines = if has_clock {
            0
        } else {
            self.format
                .take_rows(bytes, &self.numbers, &mut self.values)
        };
        check_size(0, self.count() * self.values.len()).map(|()| lines)
    }

    /// Returns false, and takes nothing, if the line holds words and no samples.
    pub fn take(&mut self, line: &str) -> Result<bool> {
        if self.take_plain(&mut line.as_bytes())? > 0 {
            return Ok(true);
        }
        let (mut cells, mut passed, mut row) = (
            self.separator.cells(line),
            0,
            Vec::with_capacity(self.values.len()),
        );
        for (column, clock) in &self.sources {
            let cell = cells.nth(column.number - 1 - passed).unwrap_or_default();
            passed = column.number;
            let value = match clock {
                Some(clock) => Reading::of(&cell).map(|reading| clock.seconds(&reading)),
                None => column.value(&cell).ok(),
            };
            // The first decimal comma may come late, after rows of whole numbers.
            self.format.decimal_comma |=
                value.is_some() && column.marks == Marks::Either && cell.contains(',');
            row.push(match value {
                Some(value) => value,
                None if is_blank(&cell) => f64::NAN,
                None if row.is_empty()
                    && !is_figure(&cell)
                    && !Phrase::new(&cell).is(Topic::Overload) =>
                {
                    return Ok(false);
                }
                None => f64::INFINITY,
            });
        }
        if row.len() > 1 && !row.iter().any(|value| value.is_finite()) {
            return Ok(false);
        }
        self.values
            .iter_mut()
            .zip(row)
            .for_each(|(values, value)| values.push(value));
        Ok(true)
    }

    /// Marks that the next row begins a further record.
    pub fn begin_record(&mut self) {
        self.breaks.push(self.count());
        self.breaks.dedup();
    }

    /// Fills one channel for each source. A channel may end before the table does.
    pub fn fill(self, channels: &mut [Channel]) {
        if let Some(even) = self.even_times {
            channels[0].dropped_times = even.dropped;
        }
        for ((channel, mut values), (_, clock)) in
            channels.iter_mut().zip(self.values).zip(self.sources)
        {
            values.truncate(
                values
                    .iter()
                    .rposition(|value| !value.is_nan())
                    .map_or(0, |last| last + 1),
            );
            if let Some(period) = clock.map(Clock::period) {
                let start = values.first().copied().unwrap_or(0.0);
                values
                    .iter_mut()
                    .filter(|time| **time < start - period / 2.0)
                    .for_each(|time| *time += period);
            }
            (channel.values, channel.breaks) = (values, self.breaks.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn the_quick_way_gives_the_same_numbers(line in "((-?[0-9]{1,4}([.,][0-9]{0,20})?(e-?[0-9])?|[a\" ]|)[\t;,| ]){0,4}") {
            use Separator::*;
            let text = format!("{line}\r\n{:32}", "");
            for (separator, mark) in [Tab, Semicolon, Comma, Bar, Space].into_iter().flat_map(|one| [(one, DecimalMark::Point), (one, DecimalMark::Comma)]) {
                let (format, mut numbers) = (RowFormat { separator: separator.byte(), decimal_comma: mark == DecimalMark::Comma }, [0.0; 2]);
                if let Some(length) = format.plain_row(text.as_bytes(), &[1, 3], &mut numbers) {
                    let cell = |index| separator.cells(&line).nth(index).and_then(|cell| Marks::Decimal(mark).parse(&cell).ok());
                    assert_eq!(numbers.map(|number| Some(number).filter(|number| !number.is_nan())), [cell(0), cell(2)]);
                    assert_eq!(length, line.len() + 2);
                }
            }
        }
    }
}
