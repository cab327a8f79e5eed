//! What every reader produces: channels as the file has them, not yet converted or checked.

use std::ops::Range;
use std::rc::Rc;

use super::clock::{Clock, Stamps};
use super::{TimeUnit, Unit};
use crate::{Error, Result};

pub const MAX_CHANNELS: usize = 1000;
/// In all channels together, times included.
pub const MAX_VALUES: usize = 60_000_000;

#[derive(Debug, Default)]
pub struct Recording {
    pub channels: Vec<Channel>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Channel {
    /// Counted from 1, time columns included.
    pub column: usize,
    /// Empty if the file gives none.
    pub name: String,
    /// As the file spells it.
    pub unit: Option<String>,
    pub clock: Clock,
    pub values: Vec<f64>,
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

/// Refuses a file past the limits on channels and values.
pub fn check_size(channels: usize, values: usize) -> Result<()> {
    if channels <= MAX_CHANNELS && values <= MAX_VALUES {
        return Ok(());
    }
    let problem = format!(
        "the file is past the limit of {MAX_CHANNELS} channels or {MAX_VALUES} values in all"
    );
    Err(Error::input(
        "",
        problem,
        "export only the channels and the stretch of time that matter",
    ))
}

impl Recording {
    /// Takes the columns that hold times or sample numbers as the clocks of the others.
    pub fn from_columns(mut columns: Vec<Channel>, warnings: Vec<String>) -> Self {
        columns.retain(|column| !column.values.is_empty() || column.fault.is_some());
        let roles = roles(&columns);
        let clock_role = if roles.contains(&Role::Time) {
            Role::Time
        } else {
            Role::Count
        };
        let mut clocks: Vec<(usize, Rc<Stamps>, Option<Fault>)> = Vec::new();
        let mut channels = Vec::new();
        for (column, role) in columns.into_iter().zip(roles) {
            if role == Role::Values {
                channels.push(column);
            } else if role == clock_role {
                let is_spectrum = column
                    .unit
                    .as_ref()
                    .is_some_and(|unit| unit.eq_ignore_ascii_case("hz"));
                let not_time = is_spectrum.then(|| Fault::not_time(&column.label(), "it is in Hz"));
                let stamps = Stamps {
                    unit: column.time_unit(),
                    counts: role == Role::Count,
                    times: column.values,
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
                channel.values.truncate(stamps.times.len());
                channel.clock.stamps = Some(Rc::clone(stamps));
            }
        }
        Self { channels, warnings }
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
        let may_be_clock = leads && column.known_unit().is_none();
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
    /// How messages and results name the channel.
    pub fn label(&self) -> String {
        if self.name.is_empty() {
            format!("column {}", self.column)
        } else {
            self.name.clone()
        }
    }

    pub fn known_unit(&self) -> Option<Unit> {
        self.unit.as_ref()?.parse().ok()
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

    fn time_unit(&self) -> Option<TimeUnit> {
        self.unit.as_ref()?.parse().ok()
    }

    fn is_labelled_time(&self) -> bool {
        let name = self.name.to_lowercase();
        let named = ["time", "zeit", "temps"]
            .iter()
            .any(|word| name.starts_with(word))
            || name == "t";
        self.time_unit().is_some() || (named && self.known_unit().is_none())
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
