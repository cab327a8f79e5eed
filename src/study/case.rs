//! What became of each case of a study, and the warnings that follow from that.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use serde_json::Value;

use super::job::PartResult;
use crate::life::Group;

/// A message lists this many cases, and counts the rest.
const MOST_LISTED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Done,
    Failed,
    /// These four run again when the study is resumed.
    Cancelled,
    TimedOut,
    OutOfMemory,
    Lost,
    /// Its job is queued, but will not start until someone acts.
    Held,
    Waiting,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::Failed => "failed",
            Self::Cancelled => "cancelled",
            Self::TimedOut => "timed-out",
            Self::OutOfMemory => "out-of-memory",
            Self::Lost => "lost",
            Self::Held => "held",
            Self::Waiting => "waiting",
        }
    }

    /// Whether something kept the case from a result.
    pub fn is_thwarted(self) -> bool {
        !matches!(self, Self::Done | Self::Failed | Self::Waiting)
    }
}

/// Why a case that an executor was given has no result. It is never stored.
#[derive(Clone, Debug)]
pub struct Setback {
    pub status: Status,
    pub reason: Option<String>,
}

/// By the case's id.
pub type Setbacks = BTreeMap<String, Setback>;

#[derive(Clone, Debug, Serialize)]
pub struct Case {
    /// From 1.
    pub number: usize,
    /// For each variable.
    pub values: Vec<Value>,
    pub status: Status,
    pub reason: Option<String>,
    /// The component that is studied, or the first to fail.
    #[serde(flatten)]
    pub part: Option<PartResult>,
    /// Of the board, at the end of a service.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure_probability: Option<f64>,
    pub warnings: Vec<String>,
    /// The name of its file in `cases`, which holds every component.
    pub id: Option<String>,
}

impl Case {
    pub fn life(&self) -> Option<f64> {
        self.part.as_ref()?.life
    }

    /// Whether it was solved and no failure is predicted, so that it outlasts any case with a life.
    pub fn never_fails(&self) -> bool {
        self.status == Status::Done && self.life().is_none()
    }
}

/// Those of the cases' lives. Only lives of one group can be compared.
pub fn groups(cases: &[Case]) -> BTreeSet<Group> {
    let parts = cases.iter().filter_map(|case| case.part.as_ref());
    parts
        .map(|part| Group::of(part.joint_kind, part.uncalibrated))
        .collect()
}

/// Describes the first few, and counts the rest.
pub fn listed(cases: &[&Case], separator: &str, describe: impl Fn(&Case) -> String) -> String {
    let first: Vec<_> = cases
        .iter()
        .take(MOST_LISTED)
        .map(|case| describe(case))
        .collect();
    match cases.len() - first.len() {
        0 => first.join(separator),
        more => format!("{} and {more} more", first.join(separator)),
    }
}

fn numbers(cases: &[&Case]) -> String {
    listed(cases, ", ", |case| case.number.to_string())
}

/// Of the cases without a life, and then the cases' own, with those of one kind told once.
pub fn warnings(cases: &[Case]) -> Vec<String> {
    let mut by_status: BTreeMap<Status, Vec<&Case>> = BTreeMap::new();
    for case in cases.iter().filter(|case| case.life().is_none()) {
        by_status.entry(case.status).or_default().push(case);
    }
    let lacking = by_status.into_iter().map(|(status, chosen)| {
        let reason = chosen[0].reason.as_deref();
        let what = match status {
            Status::Done => "no failure is predicted, so they are the longest lived".into(),
            Status::Failed => format!("failed, the first because {}", reason.unwrap_or_default()),
            _ => format!(
                "{}; give the same command again to finish the study",
                reason.unwrap_or(status.name())
            ),
        };
        format!("cases {}: {what}", numbers(&chosen))
    });

    let mut kinds: BTreeMap<String, (&String, Vec<&Case>)> = BTreeMap::new();
    for case in cases {
        for warning in &case.warnings {
            let (_, chosen) = kinds
                .entry(kind_of(warning))
                .or_insert((warning, Vec::new()));
            if chosen.last().is_none_or(|last| last.number != case.number) {
                chosen.push(case);
            }
        }
    }
    let own = kinds.into_values().map(|(first, chosen)| {
        let is_all = chosen.len() == cases.len();
        let which = if is_all {
            "1 onward".into()
        } else {
            numbers(&chosen)
        };
        format!("cases {which}: {first}")
    });
    let mixed = (groups(cases).len() > 1).then(|| {
        "the cases differ in their kind of joint, and some lives are uncalibrated, so no figure \
         that spans them holds; study one kind at a time"
            .to_owned()
    });
    mixed.into_iter().chain(lacking).chain(own).collect()
}

/// The same for warnings that differ only in their place, their numbers and their brackets.
pub fn kind_of(warning: &str) -> String {
    let pieces = warning.split(['(', ')']);
    let outside: String = pieces.step_by(2).collect();
    let after_place = outside.rsplit(": ").next().unwrap_or_default();
    let words = after_place.split_whitespace();
    words
        .filter(|word| !word.contains(|c: char| c.is_ascii_digit()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn warnings_that_only_begin_alike_are_not_merged() {
        let kind = |what: &str| {
            kind_of(&format!(
                "this run differs from the calibration's in {what}"
            ))
        };
        assert_eq!(
            kind("the solder (sac: nu 0.3 against 0.4)"),
            kind("the solder (sac: e 1)")
        );
        assert_ne!(
            kind("the solder (1 against 2)"),
            kind("the mesh (1 against 2)")
        );
        assert_eq!(
            kind_of("a.csv: U1 clips at 5 g"),
            kind_of("b.csv: U2 clips at 7.5 g")
        );
    }
}
