//! Numbers with either decimal mark, and with thousands set apart.

use crate::measurement::spelling::normalised;
use crate::measurement::{DecimalMark, Separator};

/// How a column's numbers are marked. It decides only a number such as 1,234.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Marks {
    Decimal(DecimalMark),
    /// Nothing suggests that thousands are set apart.
    Either,
    Ambiguous,
}

#[derive(Debug, PartialEq)]
pub enum Fault {
    NotANumber,
    Ambiguous,
    /// Than that of its column.
    OtherUnit,
}

impl Marks {
    pub fn parse(self, text: &str) -> Result<f64, Fault> {
        let is_plain = matches!(self, Self::Either | Self::Decimal(DecimalMark::Point));
        let finite = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
        if is_plain && let Some(value) = finite(text) {
            return Ok(value);
        }
        if self == Self::Decimal(DecimalMark::Comma)
            && !text.contains('.')
            && let Some(value) = finite(&text.replace(',', "."))
        {
            return Ok(value);
        }
        match (both_ways(text), self) {
            ([Some(point), Some(comma)], marks) if point != comma => match marks {
                Self::Decimal(DecimalMark::Point) => Ok(point),
                Self::Decimal(DecimalMark::Comma) => Ok(comma),
                Self::Either => Ok(if point.abs() < comma.abs() {
                    point
                } else {
                    comma
                }),
                Self::Ambiguous => Err(Fault::Ambiguous),
            },
            ([point, comma], _) => point.or(comma).ok_or(Fault::NotANumber),
        }
    }

    /// For numbers of which none shows its mark. Any two of these signs make it one for thousands:
    /// - the column holds whole counts;
    /// - its unmarked numbers are in the hundreds;
    /// - it writes 1.200 beside 12, with decimals that say nothing;
    /// - only then do its numbers rise from row to row;
    /// - such is the custom of files with this separator.
    pub fn inferred(numbers: &[&str], are_whole: bool, separator: Separator) -> Self {
        let (marked, unmarked): (Vec<&str>, Vec<&str>) =
            numbers.iter().partition(|text| text.contains(['.', ',']));
        let Some(has_point) = marked.first().map(|text| text.contains('.')) else {
            return Self::Either;
        };
        let (grouped, customary_separator) = if has_point {
            (Self::Decimal(DecimalMark::Comma), Separator::Semicolon)
        } else {
            (Self::Decimal(DecimalMark::Point), Separator::Comma)
        };
        let largest = unmarked
            .iter()
            .filter_map(|text| text.parse().ok())
            .fold(0.0, f64::max);
        // Some programs print a count as 57.000.
        let are_padded =
            has_point && largest == 0.0 && marked.iter().all(|text| text.ends_with("000"));
        let rise = |marks: Self| {
            numbers
                .iter()
                .map(|text| marks.parse(text).ok())
                .is_sorted()
        };
        let has_idle_zeros = largest > 0.0 && marked.iter().any(|text| text.ends_with('0'));
        let signs = [
            are_whole && !are_padded,
            (100.0..1e3).contains(&largest),
            has_idle_zeros,
            numbers.len() > 3 && rise(grouped) && !rise(Self::Either),
            separator == customary_separator,
        ];
        match (signs.iter().filter(|sign| **sign).count(), has_point) {
            (2.., _) => grouped,
            (0, true) => Self::Either,
            (_, true) if separator == Separator::Comma && !has_idle_zeros => Self::Either,
            (0, false) if separator == Separator::Semicolon => Self::Either,
            _ => Self::Ambiguous,
        }
    }
}

/// The decimal mark of a number that can be read in one way only.
pub fn shown_mark(text: &str) -> Option<DecimalMark> {
    match text.contains(['.', ',']).then(|| both_ways(text))? {
        [Some(_), None] => Some(DecimalMark::Point),
        [None, Some(_)] => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// With a decimal point, and with a decimal comma.
fn both_ways(text: &str) -> [Option<f64>; 2] {
    let text = normalised(text);
    // A spreadsheet marks text with an apostrophe, and a logger may pad its sign.
    let text = text.trim().trim_start_matches('\'');
    // Accounts write -12 as (12) or as 12-.
    let bracketed = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    let (sign, digits) = match bracketed.or(text.strip_suffix('-')) {
        Some(digits) => ("-", digits),
        None => text.split_at(usize::from(text.starts_with(['+', '-']))),
    };
    ['.', ','].map(|mark| {
        with_decimal_mark(digits.trim_start(), mark)
            .map(|size| if sign == "-" { -size } else { size })
    })
}

fn with_decimal_mark(digits: &str, mark: char) -> Option<f64> {
    let (whole, fraction) = digits.split_at(digits.find([mark, 'e', 'E']).unwrap_or(digits.len()));
    let groups: Vec<_> = whole.split(['.', ',', ' ', '\'']).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
        && !fraction.contains(['e', 'E']);
    let plain = groups.concat() + &fraction.replacen(mark, ".", 1);
    let is_right = |value: &f64| {
        value.is_finite() && !digits.starts_with(['+', '-']) && (groups.len() == 1 || is_grouped)
    };
    plain.parse().ok().filter(is_right)
}

/// Parts a cell such as `25 °C` into its number and what follows it.
pub fn split_off_unit(cell: &str) -> Option<(&str, &str)> {
    let is_numeric =
        |sign: char| sign.is_numeric() || sign.is_whitespace() || "+-−.,'eE".contains(sign);
    let number = cell
        .split(|sign| !is_numeric(sign))
        .next()?
        .trim_end_matches(|sign: char| !sign.is_numeric());
    let unit = cell[number.len()..].trim_start();
    let starts_unit = |sign: char| sign.is_alphabetic() || "°℃℉%(".contains(sign);
    (!number.is_empty() && unit.starts_with(starts_unit)).then_some((number, unit))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_that_shows_its_own_mark_needs_no_other_evidence() {
        let parse = |text| Marks::Ambiguous.parse(text);
        let texts = [
            "0,191",
            "1.234,5",
            "1,234,567",
            "1'234.5",
            "12 000",
            "−1,5E-2",
            "1234,567",
            "+  42.5",
            "５７",
            "1.058e3",
            "(12.5)",
            "12.5-",
        ];
        let values = [
            0.191, 1234.5, 1234567.0, 1234.5, 12000.0, -0.015, 1234.567, 42.5, 57.0, 1058.0, -12.5,
            -12.5,
        ];
        assert_eq!(texts.map(parse), values.map(Ok));
        for text in [
            "1,2,3", "12 34", "1.2.2020", "", "NaN", "1e999", ".", "--1", "10³",
        ] {
            assert_eq!(parse(text), Err(Fault::NotANumber), "{text}");
        }
    }
}
