//! The one reader of clock times, time stamps and durations.

use super::heading::Heading;
use crate::formats::vocabulary::{Phrase, Topic};
use crate::measurement::physical_unit::{Kind, PhysicalUnit};
use crate::measurement::spelling::folded;

pub const MINUTE: f64 = 60.0;
pub const HOUR: f64 = 3600.0;
pub const DAY: f64 = 86_400.0;

/// What a cell such as `12.03.2024 10:15:00 PM` or `150:00:00` shows.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// As it is written, since the order of day and month is not known. Empty without one.
    pub date: String,
    pub fields: Vec<f64>,
    /// Whether it has a date, or says which half of the day it is in.
    is_of_day: bool,
    /// The digits and marks of the last field.
    last_width: usize,
}

impl Reading {
    pub fn of(cell: &str) -> Option<Self> {
        let text = with_colons(&folded(cell))?;
        let before = text
            .split_once(':')?
            .0
            .trim_end_matches(|sign: char| sign.is_ascii_digit());
        let clock = text[before.len()..]
            .split(|sign: char| !sign.is_ascii_digit() && !":.,".contains(sign))
            .next()?;
        let field = |field: &str| {
            field
                .replace(',', ".")
                .parse()
                .ok()
                .filter(|number| *number < 1e9)
        };
        let mut fields: Vec<f64> = clock
            .trim_end_matches(':')
            .split(':')
            .map(field)
            .collect::<Option<_>>()?;
        let letters = text.replace(|sign: char| !sign.is_alphabetic(), " ");
        let words = letters
            .contains(|sign| !" tz".contains(sign))
            .then(|| Phrase::new(&letters));
        let says = |topic| words.as_ref().is_some_and(|words| words.mentions(topic));
        let has_half = says(Topic::Morning) || says(Topic::Afternoon);
        if has_half {
            fields[0] = fields[0] % 12.0 + 12.0 * f64::from(says(Topic::Afternoon));
        }
        let date = before
            .trim_end_matches(|sign: char| !sign.is_ascii_digit())
            .trim()
            .to_owned();
        (2..=4).contains(&fields.len()).then(|| Self {
            is_of_day: has_half || !date.is_empty(),
            last_width: clock.rsplit(':').next().map_or(0, str::len),
            date,
            fields,
        })
    }
}

/// The same for `22.10.00`, `22h10`, `22時10分00秒` and `20240312221000`.
fn with_colons(text: &str) -> Option<String> {
    if text.contains(':') {
        return Some(text.into());
    }
    let digits = text.replace(['t', 'z', '_', ' '], "");
    if digits.len() == 14
        && digits.starts_with("20")
        && digits.bytes().all(|byte| byte.is_ascii_digit())
    {
        return Some(format!(
            "{} {}:{}:{}",
            &digits[..8],
            &digits[8..10],
            &digits[10..12],
            &digits[12..]
        ));
    }
    let (date, clock) = text.split_at(text.rfind([' ', 't', '_']).map_or(0, |at| at + 1));
    let widths: Vec<_> = clock.split(['.', '-', ',']).map(str::len).collect();
    if matches!(widths[..], [1 | 2, 2, 2] | [1 | 2, 2, 2, _])
        && (clock.matches('.').count() > 1 || (!date.is_empty() && clock.contains('-')))
    {
        return Some(date.to_owned() + &clock.replacen(['.', '-'], ":", 2));
    }
    let spelled = text
        .replace(['h', '時', '时', '시', 'm', '分', '분'], ":")
        .replace(": ", ":");
    text.contains(['h', '時', '时', '시']).then_some(spelled)
}

/// What the fields of a column's readings count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock {
    /// The seconds in one unit of the first field.
    pub first: f64,
}

impl Clock {
    /// `None` where `20:00` could be hours or minutes. Only the times of a record `may_be_of_day`.
    pub fn of(heading: &Heading, readings: &[Reading], may_be_of_day: bool) -> Option<Self> {
        let sample = readings.first()?;
        let leading = || readings.iter().map(|reading| reading.fields[0]);
        let wraps_at = |period: f64| {
            leading()
                .zip(leading().skip(1))
                .any(|(a, b)| a > 0.9 * period && a < period && b < 0.1 * period)
        };
        let unit = heading
            .unit
            .as_ref()
            .and_then(|unit| unit.size_as(Kind::Time));
        let first = match (
            sample.fields.len(),
            pattern(heading).or(unit.map(|unit| (unit.max(MINUTE), 2))),
        ) {
            _ if sample.is_of_day => HOUR,
            (count, Some((first, fields)))
                if count == fields || (count == 3 && sample.last_width == 3) =>
            {
                first
            }
            // A spreadsheet may have taken minutes for hours, and added seconds.
            (3, Some((MINUTE, _)))
                if readings
                    .iter()
                    .all(|reading| reading.fields.get(2) == Some(&0.0)) =>
            {
                return None;
            }
            (4, _) if sample.last_width != 3 => DAY,
            (3 | 4, _) | (_, Some((HOUR, _))) => HOUR,
            _ if sample.last_width > 2 => MINUTE,
            _ if !may_be_of_day => return None,
            _ if wraps_at(60.0) => MINUTE,
            _ if wraps_at(24.0) => HOUR,
            _ if leading().all(|hour| (1.0..24.0).contains(&hour))
                && !heading.mentions(Topic::Elapsed) =>
            {
                HOUR
            }
            _ => return None,
        };
        Some(Self { first })
    }

    pub fn seconds(self, reading: &Reading) -> f64 {
        let later = [HOUR, MINUTE, 1.0, 1e-3]
            .into_iter()
            .filter(|unit| *unit < self.first);
        [self.first]
            .into_iter()
            .chain(later)
            .zip(&reading.fields)
            .map(|(unit, field)| unit * field)
            .sum()
    }

    /// After which it may start again from zero.
    pub fn period(self) -> f64 {
        if self.first < HOUR { HOUR } else { DAY }
    }

    pub fn name(self) -> &'static str {
        match self.first {
            DAY => "days:hours",
            HOUR => "hours:minutes",
            MINUTE => "minutes:seconds",
            _ => "seconds",
        }
    }
}

/// The first field's seconds and the count of fields, from a heading with `mm:ss` or `h:min` in it.
fn pattern(heading: &Heading) -> Option<(f64, usize)> {
    let text = folded(&format!(
        "{} {}",
        heading.text,
        heading.unit.as_ref().map_or("", |unit| &unit.spelling)
    ));
    let seconds = |field: &str| match field {
        "dd" => Some(DAY),
        "hh" | "hhh" => Some(HOUR),
        "m" | "mm" | "mmm" => Some(MINUTE),
        _ => PhysicalUnit::parse(field)?.size_as(Kind::Time),
    };
    let patterns = text
        .split(|sign: char| !sign.is_alphabetic() && sign != ':')
        .filter(|word| word.trim_matches(':').contains(':'));
    patterns
        .into_iter()
        .find_map(|word| Some((seconds(word.split(':').next()?)?, word.split(':').count())))
}

/// The seconds in one unit of plain numbers that count from an epoch: a spreadsheet's days, or the
/// seconds, or their thousandths, of Unix and LabVIEW. All are for the years from about 1990.
pub fn epoch_unit(first: f64, second: f64) -> Option<f64> {
    let is_days = (30_000.0..70_000.0).contains(&first) && (second - first).abs() < 0.05;
    let fraction = [1.0, 1e-3, 1e-6, 1e-9]
        .into_iter()
        .find(|unit| (6e8..4.5e9).contains(&(first * unit)));
    fraction.or(is_days.then_some(DAY))
}
