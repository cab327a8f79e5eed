//! Numbers with either decimal mark, and with thousands set apart.

use super::Row;
use super::grid::is_figure;

/// What a column's numbers show of their decimal mark. It decides only a number such as 1,234.
#[derive(Clone, Copy, Debug)]
pub(super) struct Marks {
    decimal: Option<char>,
    /// Without other evidence a point is decimal, except in a file with semicolons.
    point_is_usual: bool,
}

#[derive(Debug, PartialEq)]
pub(super) enum Fault {
    NotANumber,
    Ambiguous,
}

impl Marks {
    pub fn of_columns(rows: &[Row], columns: usize, separator: Option<char>) -> Vec<Self> {
        let shown = |column: usize| {
            let figures = rows
                .iter()
                .map(|row| &row.cells[column])
                .filter(|cell| is_figure(cell));
            figures
                .filter_map(|cell| certain_decimal_mark(cell.trim_matches(['>', '<', '+', ' '])))
                .next()
        };
        let shown: Vec<_> = (0..columns).map(shown).collect();
        // Names such as 4.10 and dates look like decimal points, so only a comma speaks for other
        // columns.
        let elsewhere = shown.contains(&Some(',')).then_some(',');
        let point_is_usual = separator != Some(';');
        shown
            .into_iter()
            .map(|shown| Self {
                decimal: shown.or(elsewhere),
                point_is_usual,
            })
            .collect()
    }

    pub fn parse(self, text: &str) -> Result<f64, Fault> {
        let text = text.trim().replace('−', "-");
        let decimal = match certain_decimal_mark(&text).or(self.decimal) {
            Some(mark) => mark,
            None if !could_be_thousands(&text) || (self.point_is_usual && text.contains('.')) => {
                '.'
            }
            None => return Err(Fault::Ambiguous),
        };
        with_decimal_mark(&text, decimal)
            .or_else(|| with_decimal_mark(&text, if decimal == '.' { ',' } else { '.' }))
            .ok_or(Fault::NotANumber)
    }
}

fn with_decimal_mark(text: &str, decimal: char) -> Option<f64> {
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let groups: Vec<_> = whole
        .split(['.', ',', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'])
        .collect();
    let leading = groups[0].trim_start_matches(['-', '+']);
    let is_thousand =
        |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    let is_grouped = (1..=3).contains(&leading.len())
        && !leading.starts_with('0')
        && groups[1..].iter().all(is_thousand);
    let plain = groups.concat() + if text.contains(decimal) { "." } else { "" } + fraction;
    plain
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && (groups.len() == 1 || is_grouped))
}

/// Whether the two decimal marks give two different numbers.
fn could_be_thousands(text: &str) -> bool {
    matches!((with_decimal_mark(text, '.'), with_decimal_mark(text, ',')), (Some(a), Some(b)) if a != b)
}

/// The decimal mark of a number that can be read in one way only.
fn certain_decimal_mark(text: &str) -> Option<char> {
    match (with_decimal_mark(text, '.'), with_decimal_mark(text, ',')) {
        (Some(_), None) => Some('.'),
        (None, Some(_)) => Some(','),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_that_shows_its_own_mark_needs_no_other_evidence() {
        let parse = |text| {
            Marks {
                decimal: None,
                point_is_usual: false,
            }
            .parse(text)
        };
        let texts = [
            "0,191",
            "1.234,5",
            "1,234,567",
            "1'234.5",
            "12 000",
            "−1,5E-2",
            "1234,567",
        ];
        assert_eq!(
            texts.map(parse),
            [0.191, 1234.5, 1234567.0, 1234.5, 12000.0, -0.015, 1234.567].map(Ok)
        );
        for text in ["1,2,3", "12 34", "1.2.2020", "", "NaN", "1e999", "."] {
            assert_eq!(parse(text), Err(Fault::NotANumber), "{text}");
        }
    }
}
