//! Parts a heading into its name and its unit.

use crate::formats::vocabulary::{Phrase, Topic};
use crate::measurement::physical_unit::{Kind, StatedUnit};
use crate::measurement::spelling::{is_among, key};

const OPENING: [char; 6] = ['(', '[', '{', '（', '［', '【'];
const CLOSING: [char; 6] = [')', ']', '}', '）', '］', '】'];
/// A longer text is no heading, and only this much of it is looked at.
const MOST_SIGNS: usize = 200;
/// The topics whose words mark a row as the header.
const OF_HEADINGS: [Topic; 13] = [
    Topic::Life,
    Topic::CharacteristicLife,
    Topic::LastPassed,
    Topic::FirstFailed,
    Topic::Count,
    Topic::FailedCount,
    Topic::Status,
    Topic::Component,
    Topic::Time,
    Topic::Date,
    Topic::Temperature,
    Topic::Frequency,
    Topic::Density,
];

#[derive(Clone, Debug, Default)]
pub struct Heading {
    /// As the file has it. Empty if it has none.
    pub text: String,
    /// Without the unit.
    pub name: String,
    pub unit: Option<StatedUnit>,
    /// Whether the unit stands apart, as in brackets. The end of a name may only look like one.
    pub is_unit_explicit: bool,
    /// All but an explicit unit.
    pub phrase: Phrase,
    name_phrase: Phrase,
}

impl Heading {
    /// Of a text such as `Table (g)`, `time_ms`, `t / µs`, `TempF` or `Seconds`.
    pub fn new(text: &str) -> Self {
        let start: String = text.chars().take(MOST_SIGNS).collect();
        let bracketed = in_brackets(&start);
        let is_unit_explicit = bracketed.is_some();
        let (name, unit) = bracketed
            .or_else(|| at_end(&start))
            .map_or((start.clone(), None), |(name, unit)| (name, Some(unit)));
        let name = if name.is_empty() { start.clone() } else { name };
        Self {
            phrase: Phrase::new(if is_unit_explicit { &name } else { &start }),
            name_phrase: Phrase::new(&name),
            text: text.into(),
            name,
            unit,
            is_unit_explicit,
        }
    }

    /// With the unit from a row of units, or from the cells.
    pub fn state_unit(&mut self, unit: StatedUnit) {
        (self.unit, self.is_unit_explicit) = (Some(unit), true);
    }

    pub fn is(&self, topic: Topic) -> bool {
        self.phrase.is(topic) || self.name_phrase.is(topic)
    }

    pub fn mentions(&self, topic: Topic) -> bool {
        self.phrase.mentions(topic)
    }

    /// Whether a user who gives this name means it, with or without the unit.
    pub fn answers_to(&self, name: &str) -> bool {
        is_among(name, &[&self.text, &self.name])
    }

    pub fn has_unit(&self, kinds: &[Kind]) -> bool {
        self.unit.as_ref().is_some_and(|unit| unit.is(kinds))
    }

    /// Its unit, unless that only ends the name and is of none of these kinds.
    pub fn unit_if(&self, kinds: &[Kind]) -> Option<&StatedUnit> {
        self.unit
            .as_ref()
            .filter(|unit| self.is_unit_explicit || unit.is(kinds))
    }

    /// The unit of life that a word of its name gives, as in "Hours to failure".
    pub fn unit_in_words(&self) -> Option<StatedUnit> {
        let words = self
            .name
            .split(|sign: char| !sign.is_alphanumeric())
            .filter(|word| word.len() > 3 && !Phrase::new(word).is(Topic::Time));
        words
            .map(StatedUnit::new)
            .find(|unit| unit.is(&[Kind::Time, Kind::Cycles, Kind::Drops]))
    }

    /// Its unit, or else the one in its words.
    pub fn any_unit(&self) -> Option<StatedUnit> {
        self.unit.clone().or_else(|| self.unit_in_words())
    }

    /// Whether it is plainly a heading, and no title or setting.
    pub fn is_known(&self) -> bool {
        let has_unit = self.unit.as_ref().is_some_and(|unit| {
            unit.kind().is_some() && (self.is_unit_explicit || self.text.len() > 1)
        });
        (has_unit || OF_HEADINGS.iter().any(|topic| self.is(*topic)))
            && !self.text.contains('=')
            && !self.text.contains(": ")
    }
}

/// The name, and the last brackets that hold a unit; or else the last ones, whatever they hold.
fn in_brackets(text: &str) -> Option<(String, StatedUnit)> {
    let (mut groups, mut depth, mut start) = (Vec::new(), 0, 0);
    for (at, sign) in text.char_indices() {
        if OPENING.contains(&sign) {
            (start, depth) = (if depth == 0 { at } else { start }, depth + 1);
        } else if CLOSING.contains(&sign) && depth > 0 {
            depth -= 1;
            groups.extend((depth == 0).then_some(start..at + sign.len_utf8()));
        }
    }
    let parted = |group: &std::ops::Range<usize>| {
        let mut inner = text[group.clone()].chars();
        let _brackets = (inner.next(), inner.next_back());
        let inner = inner.as_str().trim();
        let name = format!("{}{}", text[..group.start].trim_end(), &text[group.end..]);
        (
            name.trim().to_owned(),
            StatedUnit::new(inner.strip_prefix("in ").unwrap_or(inner)),
        )
    };
    // The brackets of "PSD (m/s²)²/Hz" and "PSD g/sqrt(Hz)" are only a part of the unit.
    let whole = at_end(text).filter(|(_, unit)| {
        unit.spelling.contains(OPENING)
            && !(unit.spelling.starts_with(OPENING) && unit.spelling.ends_with(CLOSING))
    });
    let understood = || {
        groups
            .iter()
            .rev()
            .map(parted)
            .find(|(_, unit)| unit.unit.is_some())
    };
    let last = groups.last().filter(|group| group.end == text.len());
    // The brackets of "Temp, °F (probe 2)" hold a remark.
    let before_last = || {
        let (name, unit) = parted(last?);
        Some(
            at_end(&name)
                .filter(|(_, before)| before.spelling.len() > 1)
                .unwrap_or((name, unit)),
        )
    };
    whole.or_else(understood).or_else(before_last)
}

/// The name, and the longest end that is a unit.
fn at_end(text: &str) -> Option<(String, StatedUnit)> {
    let parted = |(at, first): (usize, char)| {
        let (name, end) = text.split_at(at);
        let before = name.chars().next_back().unwrap_or(' ');
        let name = name.trim_end_matches([' ', '_', '/', ',', '-', ':']);
        let is_apart =
            name.len() < at || at == 0 || "°℃℉".contains(first) || OPENING.contains(&first);
        // "TempF", "TEMPF" and "CH1V"
        let is_joined = || {
            (before.is_lowercase() && first.is_uppercase())
                || (before.is_ascii_digit()
                    && first.is_uppercase()
                    && (end.len() > 2 || end.ends_with('V')))
                || (before.is_ascii_digit() && end == "mV")
                || (["temp", "temperature", "time"].contains(&key(name).as_str())
                    && key(end) != "s"
                    && !end.contains('/'))
        };
        let starts_unit =
            !" _/,-:".contains(first) && (!first.is_ascii_digit() || end.contains('^'));
        let unit = (starts_unit && (is_apart || is_joined()))
            .then(|| StatedUnit::new(end))
            .filter(|unit| {
                unit.kind()
                    .is_some_and(|kind| kind != Kind::Length || (at == 0 && end.len() > 1))
            })?;
        let last_word = Phrase::new(name.rsplit([' ', '_']).next().unwrap_or(name));
        // "時間" is both the time and an hour.
        let first_word = Phrase::new(end.split('/').next().unwrap_or(end));
        let is_name =
            (end.len() == 1 && last_word.is(Topic::Lettered)) || first_word.is(Topic::Time);
        let name = if last_word.is(Topic::In) {
            name.trim_end_matches(char::is_alphabetic).trim_end()
        } else {
            name
        };
        (!is_name).then(|| (name.to_owned(), unit))
    };
    let with_degrees = || {
        let word = text
            .split(' ')
            .find(|word| word.contains(['°', '℃', '℉']))?;
        Some((text.to_owned(), StatedUnit::new(word)))
    };
    text.char_indices().find_map(parted).or_else(with_degrees)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_is_parted_into_name_and_unit() {
        for (text, name, unit) in [
            ("Table (g)", "Table", Some("g")),
            ("Force [N] (left)", "Force (left)", Some("N")),
            ("Accel (counts)", "Accel", Some("counts")),
            ("time_ms", "time", Some("ms")),
            ("t / µs", "t", Some("µs")),
            ("Time in s", "Time", Some("s")),
            ("sled_accel_m_s2", "sled_accel", Some("m_s2")),
            ("Sled m/s/s", "Sled", Some("m/s/s")),
            ("Speed m/s", "Speed", Some("m/s")),
            ("PSD (m/s²)²/Hz", "PSD", Some("(m/s²)²/Hz")),
            ("温度（℃）", "温度", Some("℃")),
            ("TEMPF", "TEMP", Some("F")),
            ("CH1V", "CH1", Some("V")),
            ("Temps / h", "Temps", Some("h")),
            ("時間 / min", "時間", Some("min")),
            ("Temp, °F (probe 2)", "Temp", Some("°F")),
            ("N63Min", "N63", Some("Min")),
            ("Times", "Times", None),
            ("Thermocouple Type K", "Thermocouple Type K", None),
            ("Acceleration_0", "Acceleration_0", None),
        ] {
            let heading = Heading::new(text);
            let spelling = heading.unit.as_ref().map(|unit| unit.spelling.as_str());
            assert_eq!((heading.name.as_str(), spelling), (name, unit));
        }
    }
}
