//! What every reader produces: channels as the file has them, not yet converted or checked.

use std::ops::Range;
use std::rc::Rc;

use solderlife_core::signal::sampling::fill_gaps;

use super::clock::{Clock, Stamps};
use crate::Error;
use crate::formats::table::Heading;
use crate::formats::vocabulary::{Phrase, Topic};
use crate::measurement::physical_unit::{Kind, StatedUnit};
use crate::measurement::spelling::is_among;
use crate::measurement::{Account, trace_options::ChannelChoice};

#[derive(Debug, Default)]
pub struct Recording {
    pub channels: Vec<Channel>,
    pub account: Account,
}

#[derive(Clone, Debug, Default)]
pub struct Channel {
    /// Counted from 1, time columns included.
    pub column: usize,
    /// Empty if the file gives none.
    pub name: String,
    /// The name with its unit, as the file has them.
    pub heading: String,
    pub unit: Option<StatedUnit>,
    /// What speaks against that unit, unless the user gives one.
    pub objection: Option<&'static str>,
    /// A factor among the file's settings, which may or may not have been applied.
    pub stated_scale: Option<f64>,
    pub clock: Clock,
    /// A lost sample is NaN, infinite or huge.
    pub values: Vec<f64>,
    /// How many even times follow those in `values`, if this is a column of times.
    pub dropped_times: usize,
    /// The samples at which the file says that a further record begins.
    pub breaks: Vec<usize>,
    /// Why the channel cannot be used. The file's other channels still can.
    pub fault: Option<Fault>,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub place: String,
    pub problem: String,
    pub remedy: &'static str,
}

impl Fault {
    pub fn not_time(place: &str, reason: &str) -> Self {
        let remedy = "export the acceleration against time";
        Self {
            place: place.to_owned(),
            problem: format!("not a time history: {reason}"),
            remedy,
        }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::input(fault.place, fault.problem, fault.remedy)
    }
}

impl Recording {
    /// Takes the columns that hold times or sample numbers as the clocks of the others.
    pub fn from_columns(mut columns: Vec<Channel>, account: Account) -> Self {
        columns.retain(|column| !column.values.is_empty() || column.fault.is_some());
        let roles = roles(&columns);
        let clock_role = if roles.contains(&Role::Time) {
            Role::Time
        } else {
            Role::Count
        };
        let mut clocks: Vec<(usize, Rc<Stamps>, Option<Fault>)> = Vec::new();
        let mut channels = Vec::new();
        for (mut column, role) in columns.into_iter().zip(roles) {
            if role == Role::Values {
                channels.push(column);
            } else if role == clock_role {
                let is_spectrum = column.kind() == Some(Kind::Frequency);
                let not_time = is_spectrum.then(|| Fault::not_time(&column.label(), "it is in Hz"));
                column.values.truncate(
                    column
                        .values
                        .iter()
                        .rposition(|time| time.is_finite())
                        .map_or(0, |last| last + 1),
                );
                fill_gaps(&mut column.values);
                let stamps = Stamps {
                    column: column.column,
                    unit_ms: column
                        .unit
                        .as_ref()
                        .and_then(|unit| unit.size_as(Kind::Time))
                        .map(|seconds| 1e3 * seconds),
                    heading: column.heading,
                    counts: role == Role::Count,
                    times: column.values,
                    dropped: column.dropped_times,
                };
                clocks.push((column.column, Rc::new(stamps), column.fault.or(not_time)));
            }
        }
        for channel in &mut channels {
            let nearest = clocks
                .iter()
                .rfind(|(column, ..)| *column < channel.column)
                .or(clocks.first());
            if let Some((_, stamps, fault)) = nearest {
                channel.fault = channel.fault.take().or(fault.clone());
                channel.values.truncate(stamps.times.len() + stamps.dropped);
                channel.clock.stamps = Some(Rc::clone(stamps));
            }
        }
        Self { channels, account }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Time,
    Count,
    Values,
}

fn roles(columns: &[Channel]) -> Vec<Role> {
    let time_is_labelled = columns.iter().any(Channel::is_labelled_time);
    let mut roles: Vec<Role> = Vec::new();
    for (index, column) in columns.iter().enumerate() {
        // An unlabelled clock stands before the values, and has no unit of theirs.
        let leads = roles.iter().all(|role| *role == Role::Count) && index + 1 < columns.len();
        let may_be_clock = leads && !column.has_sensor_unit();
        roles.push(if column.is_labelled_time() {
            Role::Time
        } else if may_be_clock && column.share_of_steps(|step| step == 1.0) > 0.9 {
            Role::Count
        } else if may_be_clock && !time_is_labelled && column.mostly_rises() {
            Role::Time
        } else {
            Role::Values
        });
    }
    roles
}

impl Channel {
    /// For a table's column. Among channels, a lone C or D is a name.
    pub fn headed(column: usize, heading: &Heading) -> Self {
        let is_unit = |unit: &StatedUnit| {
            heading.is_unit_explicit || unit.spelling.len() > 1 || "gGsSvV".contains(&unit.spelling)
        };
        let unit = heading.unit.clone().filter(is_unit);
        let name = if unit.is_some() {
            &heading.name
        } else {
            &heading.text
        };
        Self {
            column,
            name: name.clone(),
            heading: heading.text.clone(),
            unit,
            ..Self::default()
        }
    }

    /// For formats that keep units apart from names, where brackets in a name may hold anything.
    pub fn named(column: usize, name: &str) -> Self {
        let channel = Self::headed(column, &Heading::new(name));
        let unit = channel.unit.clone().filter(|unit| unit.kind().is_some());
        Self {
            name: name.into(),
            unit,
            ..channel
        }
    }

    /// In any letter case, with or without its unit, and with or without its group.
    pub fn answers_to(&self, wanted: &str) -> bool {
        let with_unit = format!(
            "{} {}",
            self.name,
            self.unit.as_ref().map_or("", |unit| &unit.spelling)
        );
        let names = [
            &self.name,
            &self.heading,
            &with_unit,
            self.name.rsplit('/').next().unwrap_or_default(),
        ];
        is_among(wanted, &names)
    }

    /// Whether the user's choice could be this one.
    pub fn may_be(&self, choice: &ChannelChoice) -> bool {
        match choice {
            ChannelChoice::Column(column) => self.column == *column,
            ChannelChoice::Name(name) => {
                self.name == name.trim()
                    || self.answers_to(name)
                    || name.trim().parse() == Ok(self.column)
            }
        }
    }

    /// How messages and results name the channel.
    pub fn label(&self) -> String {
        if self.name.is_empty() {
            format!("column {}", self.column)
        } else {
            self.name.clone()
        }
    }

    pub fn kind(&self) -> Option<Kind> {
        self.unit.as_ref()?.kind()
    }

    fn has_sensor_unit(&self) -> bool {
        matches!(
            self.kind(),
            Some(Kind::Acceleration | Kind::Voltage | Kind::Ratio)
        )
    }

    /// The stretches of `values` that were recorded one after another.
    pub fn records(&self) -> Vec<Range<usize>> {
        let mut starts = self.clock.restarts();
        starts.extend(self.breaks.iter().chain(&[0]));
        starts.retain(|start| *start < self.values.len());
        starts.push(self.values.len());
        starts.sort_unstable();
        starts.dedup();
        starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    pub fn is_labelled_time(&self) -> bool {
        let name = Phrase::new(if self.heading.is_empty() {
            &self.name
        } else {
            &self.heading
        });
        let leads = name.words().first().is_some_and(|first| {
            Phrase::new(first).is(Topic::Time) && (first != "t" || self.name.len() == 1)
        });
        let is_named = leads || (name.mentions(Topic::Time) && self.mostly_rises());
        self.kind() == Some(Kind::Time) || (is_named && !self.has_sensor_unit())
    }

    fn mostly_rises(&self) -> bool {
        self.share_of_steps(|step| step >= 0.0) > 0.9
            && self.share_of_steps(|step| step > 0.0) > 0.02
    }

    /// Among the first thousand.
    fn share_of_steps(&self, test: impl Fn(f64) -> bool) -> f64 {
        let pairs = self.values.windows(2).take(1000);
        pairs.clone().filter(|pair| test(pair[1] - pair[0])).count() as f64 / pairs.len() as f64
    }
}
