//! Units and settings, from the lines above a table and the cells beside it.

use super::cells::{MAX_COLUMNS, remark};
use super::figure::is_figure;
use super::heading::Heading;
use super::number::{Marks, split_off_unit};
use crate::formats::vocabulary::{Phrase, Topic};
use crate::measurement::physical_unit::{Kind, StatedUnit};
use crate::measurement::{DecimalMark, Separator};

/// Each line as its labels and values.
#[derive(Clone, Debug, Default)]
pub struct Titles(Vec<Vec<String>>);

impl Titles {
    pub fn new<'a>(lines: impl Iterator<Item = &'a str>, separator: Separator) -> Self {
        let mut titles = Self::default();
        lines.for_each(|line| titles.push(line, separator));
        titles
    }

    pub fn push(&mut self, line: &str, separator: Separator) {
        // Above a single column, or one of blanks, settings have a separator of their own.
        let is_label = |(label, _): (&str, &str)| !label.ends_with(char::is_numeric);
        let separator = match separator {
            Separator::Space | Separator::None if line.contains(';') => Separator::Semicolon,
            Separator::Space | Separator::None if line.split_once(',').is_some_and(is_label) => {
                Separator::Comma
            }
            Separator::Space | Separator::None => Separator::Tab,
            other => other,
        };
        let mut parts = Vec::new();
        for cell in separator
            .cells(remark(line).unwrap_or(line))
            .take(MAX_COLUMNS)
        {
            let pieces = cell
                .split([':', '：', '='])
                .flat_map(|piece| piece.split(", "));
            parts.extend(pieces.map(|piece| piece.trim().to_owned()));
        }
        self.0.push(parts);
    }

    pub fn contains(&self, text: &str) -> bool {
        self.0.iter().flatten().any(|part| part.contains(text))
    }

    /// What follows each label such as `Y units:`, in order. Names of channels are passed over.
    pub fn labelled_units(&self) -> Vec<StatedUnit> {
        let lists = self
            .0
            .iter()
            .flat_map(|parts| parts.split(|part| is_unit_label(part)).skip(1));
        let units = |list: &[String]| {
            let values = list
                .iter()
                .filter(|part| !part.is_empty())
                .take_while(|part| !is_figure(part));
            let (known, unknown): (Vec<_>, Vec<_>) = values
                .map(|part| StatedUnit::new(part))
                .partition(|unit| unit.unit.is_some());
            if known.is_empty() {
                unknown.into_iter().take(1).collect()
            } else {
                known
            }
        };
        lists.flat_map(units).collect()
    }

    /// The different units of these kinds that follow a label, or end a title such as "All times in
    /// minutes". That of a setting, as in "Dwell: 10 min", is not among them.
    pub fn units(&self, kinds: &[Kind]) -> Vec<StatedUnit> {
        let is_setting = |parts: &&Vec<String>| parts.iter().any(|part| is_figure(part));
        let phrased = self
            .0
            .iter()
            .filter(|parts| !is_setting(parts))
            .flatten()
            .filter_map(|part| unit_ending(part));
        let mut units: Vec<StatedUnit> = Vec::new();
        for unit in self.labelled_units().into_iter().chain(phrased) {
            // "Unit: D" names the chamber.
            let is_name = ["D", "H"].contains(&unit.spelling.as_str());
            if unit.is(kinds) && !is_name && units.iter().all(|known| known.unit != unit.unit) {
                units.push(unit);
            }
        }
        units
    }

    /// Between samples, from an interval or a rate.
    pub fn interval_ms(&self) -> Option<f64> {
        let seconds = self
            .setting(Topic::Interval, Kind::Time)
            .or_else(|| self.setting(Topic::Rate, Kind::Frequency).map(f64::recip));
        seconds.map(|seconds| 1e3 * seconds)
    }

    /// The first setting on this topic, in the program's unit of its kind.
    pub fn setting(&self, topic: Topic, kind: Kind) -> Option<f64> {
        let in_line = |line: usize| {
            (0..self.0[line].len()).find_map(|place| self.setting_at(line, place, topic, kind))
        };
        (0..self.0.len()).find_map(in_line)
    }

    /// If its label stands here. The value is after or under it, and may have its unit in a cell
    /// of its own.
    fn setting_at(&self, line: usize, place: usize, topic: Topic, kind: Kind) -> Option<f64> {
        let (label, after) = self.0[line][place..].split_first()?;
        let is_words = label.contains(char::is_alphabetic) && !is_figure(label);
        let label = is_words
            .then(|| Heading::new(label))
            .filter(|label| label.is(topic))?;
        // Siglent writes "CH1:" before a value.
        let filled = after.iter().filter(|part| !part.is_empty()).take(3);
        let mut after = filled.skip_while(|part| part.starts_with("CH"));
        let (beside, own_cell) = (after.next(), after.next().map(|part| StatedUnit::new(part)));
        let unit = label.unit.or(own_cell.filter(|unit| unit.is(&[kind])));
        let under = self.0.get(line + 1).and_then(|below| below.get(place));
        beside
            .into_iter()
            .chain(under)
            .find_map(|text| value_of(text, unit.clone(), kind))
    }
}

/// Times and counts end many a sentence, as in "Stopped after three days", so they need an "in".
fn unit_ending(title: &str) -> Option<StatedUnit> {
    let heading = Heading::new(title.trim_end_matches('.'));
    let unit = heading.unit.clone()?;
    let is_introduced = !unit.is(&[Kind::Time, Kind::Cycles, Kind::Drops])
        || heading.mentions(Topic::In)
        || heading.name == heading.text
        || heading.is(Topic::Life);
    let is_plain =
        is_introduced && unit.spelling.len() > 1 && !heading.name.ends_with(char::is_numeric);
    (heading.is_unit_explicit || is_plain).then_some(unit)
}

/// Without a unit, instruments mean seconds and hertz.
fn value_of(text: &str, stated: Option<StatedUnit>, kind: Kind) -> Option<f64> {
    let (number, unit) = match split_off_unit(text) {
        Some((number, unit)) => (number, Some(StatedUnit::new(unit))),
        None => (text, stated),
    };
    let size = match unit {
        Some(unit) if kind != Kind::Ratio => unit.size_as(kind)?,
        _ => 1.0,
    };
    // A rate of 51,200 is in thousands, unless it is in kHz.
    let marks = if kind == Kind::Frequency && size == 1.0 {
        Marks::Decimal(DecimalMark::Point)
    } else {
        Marks::Either
    };
    Some(size * marks.parse(number).ok()?)
}

pub fn is_unit_label(text: &str) -> bool {
    // Yokogawa's "VUnit" and "HUnit" are one word each.
    text.ends_with("Unit")
        || text.ends_with("Units")
        || Phrase::new(text)
            .words()
            .last()
            .is_some_and(|last| Phrase::new(last).mentions(Topic::Unit))
}
