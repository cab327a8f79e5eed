//! Gathers the numbers of a table's rows into channels.

use super::dialect::Dialect;
use crate::Result;
use crate::formats::trace::recording::{Channel, Fault, check_size};

/// Channels may end before the table does, but a hole in one is its fault.
pub struct Rows {
    dialect: Dialect,
    /// In order of their columns.
    pub channels: Vec<Channel>,
    /// For each channel, the first line and cell since its last number.
    holes: Vec<Option<(usize, String)>>,
    columns: Vec<usize>,
    /// Of the row at hand; NaN where it has none.
    numbers: Vec<f64>,
    values: usize,
}

impl Rows {
    pub fn new(dialect: Dialect, channels: Vec<Channel>) -> Result<Self> {
        check_size(channels.len(), 0)?;
        let holes = vec![None; channels.len()];
        let numbers = vec![0.0; channels.len()];
        let columns = channels.iter().map(|channel| channel.column).collect();
        Ok(Self {
            dialect,
            channels,
            holes,
            columns,
            numbers,
            values: 0,
        })
    }

    /// Takes lines off the front for as long as they are plain and open no hole. Returns how many.
    pub fn take_plain(&mut self, bytes: &mut &[u8]) -> Result<usize> {
        let unbroken = self.holes.iter().filter(|hole| hole.is_none()).count();
        if unbroken == 0 {
            return Ok(0);
        }
        let channels = self.channels.iter_mut().zip(&self.holes);
        let mut values: Vec<_> = channels
            .map(|(channel, hole)| hole.is_none().then_some(&mut channel.values))
            .collect();
        let lines = self
            .dialect
            .row_format()
            .take_rows(bytes, &self.columns, &mut values);
        self.values += lines * unbroken;
        check_size(0, self.values).map(|()| lines)
    }

    /// Returns false, and takes nothing, if the line has no number in any of the columns.
    pub fn take(&mut self, line_number: usize, line: &str) -> Result<bool> {
        if self.take_plain(&mut line.as_bytes())? > 0 {
            return Ok(true);
        }
        let (mut cells, mut passed) = (self.dialect.cells(line), 0);
        for (column, number) in self.columns.iter().zip(&mut self.numbers) {
            *number = cells
                .nth(column - 1 - passed)
                .and_then(|cell| self.dialect.number(cell))
                .unwrap_or(f64::NAN);
            passed = *column;
        }
        if self.numbers.iter().all(|number| number.is_nan()) {
            return Ok(false);
        }
        for ((channel, hole), number) in self
            .channels
            .iter_mut()
            .zip(&mut self.holes)
            .zip(&self.numbers)
        {
            match (Some(number).filter(|number| !number.is_nan()), &hole) {
                (Some(number), None) => {
                    channel.values.push(*number);
                    self.values += 1;
                }
                (Some(_), Some((line, cell))) if channel.fault.is_none() => {
                    channel.fault = Some(fault(channel, *line, cell))
                }
                (None, None) => {
                    let cell = self
                        .dialect
                        .cells(line)
                        .nth(channel.column - 1)
                        .unwrap_or("");
                    *hole = Some((line_number, cell.chars().take(40).collect()));
                }
                _ => {}
            }
        }
        check_size(0, self.values).map(|()| true)
    }

    /// Marks that the next row begins a further record.
    pub fn begin_record(&mut self) {
        for channel in &mut self.channels {
            if channel.breaks.last() != Some(&channel.values.len()) {
                channel.breaks.push(channel.values.len());
            }
        }
    }
}

fn fault(channel: &Channel, line: usize, cell: &str) -> Fault {
    Fault {
        place: format!("line {line}, column {}", channel.column),
        problem: if cell.is_empty() {
            "a value is missing".into()
        } else {
            format!("`{cell}` is not a number")
        },
        remedy: "correct the cell, or delete its row to have the sample interpolated",
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::super::layout::SEPARATORS;
    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn the_quick_way_gives_the_same_numbers(line in "((-?[0-9]{1,4}([.,][0-9]{0,20})?(e-?[0-9])?|[a\" ]|)[\t;,| ]){0,4}") {
            let text = format!("{line}\r\n{:32}", "");
            for (separator, decimal_comma) in SEPARATORS.into_iter().flat_map(|one| [(one, false), (one, true)]) {
                let (dialect, mut numbers) = (Dialect { separator, decimal_comma }, [0.0; 2]);
                if let Some(length) = dialect.row_format().plain_row(text.as_bytes(), &[1, 3], &mut numbers) {
                    let cell = |index| dialect.cells(&line).nth(index).and_then(|cell| dialect.number(cell));
                    assert_eq!(numbers.map(|number| Some(number).filter(|number| !number.is_nan())), [cell(0), cell(2)]);
                    assert_eq!(length, line.len() + 2);
                }
            }
        }
    }
}
