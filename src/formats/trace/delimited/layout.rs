//! Finds the table in a text: its dialect, its columns of numbers and its first row.

use std::collections::BTreeMap;

use super::dialect::Dialect;
use crate::formats::trace::recording::MAX_CHANNELS;

/// In order of preference where two read a file equally well.
pub const SEPARATORS: [u8; 5] = *b"\t;,| ";

#[derive(Debug)]
pub struct Layout {
    pub dialect: Dialect,
    /// The cells of a row that hold numbers, in order.
    pub columns: Vec<usize>,
    /// Among the lines that were looked at.
    pub first_row: usize,
    /// Less than `first_row` if the table opens with rows that lack a time or a value.
    pub header_rows: usize,
}

/// Which cells of a row hold numbers, and how many others hold text.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Pattern {
    numbers: Vec<usize>,
    texts: usize,
    starts_blank: bool,
}

impl Pattern {
    fn of(line: &str, dialect: Dialect) -> Self {
        let mut pattern = Self::default();
        for (index, cell) in dialect.cells(line).take(MAX_CHANNELS + 1).enumerate() {
            if cell.is_empty() {
                pattern.starts_blank |= index == 0;
            } else if dialect.number(cell).is_some() {
                pattern.numbers.push(index);
            } else {
                pattern.texts += 1;
            }
        }
        pattern
    }

    /// A row of settings can have numbers in the right cells too, but has its label just before
    /// them.
    fn continues(&self, usual: &Self) -> bool {
        let labelled = usual.starts_blank && !self.starts_blank && usual.numbers[0] == 1;
        !labelled
            && usual
                .numbers
                .iter()
                .all(|column| self.numbers.binary_search(column).is_ok())
    }
}

impl Layout {
    /// From the first lines of a text, without blank ones. `None` if they hold no numbers.
    pub fn detect(lines: &[&str]) -> Option<Self> {
        let dialects = SEPARATORS.into_iter().flat_map(|separator| {
            [false, true].map(|decimal_comma| Dialect {
                separator,
                decimal_comma,
            })
        });
        // `max_by` keeps the last of equals.
        let (_, layout) = dialects
            .filter_map(|dialect| Self::under(dialect, lines))
            .rev()
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(layout.as_single_column(lines).unwrap_or(layout))
    }

    /// The layout in one dialect, with a score that rises with the numbers found and falls with
    /// text among them.
    fn under(dialect: Dialect, lines: &[&str]) -> Option<(f64, Self)> {
        let patterns: Vec<Pattern> = lines
            .iter()
            .map(|line| Pattern::of(line, dialect))
            .collect();
        let mut numbers_in = BTreeMap::new();
        for pattern in patterns
            .iter()
            .filter(|pattern| !pattern.numbers.is_empty())
        {
            *numbers_in.entry(pattern).or_insert(0) += pattern.numbers.len();
        }
        let (usual, numbers) = numbers_in.into_iter().max_by_key(|(_, numbers)| *numbers)?;
        let has_numbers = |row: usize| {
            patterns
                .get(row)
                .is_none_or(|pattern| !pattern.numbers.is_empty())
        };
        let first_row =
            (0..lines.len()).find(|&row| patterns[row].continues(usual) && has_numbers(row + 1))?;
        let score = numbers as f64 / (1.0 + usual.texts as f64);
        let is_broken_row = |row: usize| {
            let time = dialect
                .cells(lines[row])
                .next()
                .unwrap_or("")
                .to_lowercase();
            let time_is_missing =
                row > 0 && ["", "-", "nan", "na", "n/a", "#n/a", "inf"].contains(&time.as_str());
            let numbers = &patterns[row].numbers;
            usual.numbers[0] == 0
                && (numbers.first() == Some(&0) || (time_is_missing && !numbers.is_empty()))
        };
        let header_rows = (0..first_row)
            .rfind(|&row| !is_broken_row(row))
            .map_or(0, |row| row + 1);
        Some((
            score,
            Self {
                dialect,
                columns: usual.numbers.clone(),
                first_row,
                header_rows,
            },
        ))
    }

    /// One column with decimal commas looks like two of whole numbers, but the first is no clock.
    fn as_single_column(&self, lines: &[&str]) -> Option<Self> {
        let (header, rows) = lines.split_at(self.first_row);
        let dialect = Dialect {
            separator: b';',
            decimal_comma: true,
        };
        let wholes: Vec<f64> = rows
            .iter()
            .map(|row| dialect.number(row).map(f64::trunc))
            .collect::<Option<_>>()?;
        let one_heading = header.last().is_none_or(|heading| !heading.contains(','));
        let is_clock = wholes.is_sorted_by(|a, b| a < b);
        (self.columns == [0, 1] && one_heading && !is_clock).then(|| Self {
            dialect,
            columns: vec![0],
            ..*self
        })
    }
}
