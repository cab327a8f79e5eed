//! The headings by which columns are recognised, as [`key`]s and in order of preference.

use crate::Result;
use crate::formats::table::{Table, key};
use crate::life::Criterion;

pub const LIFE: &[&str] = &[
    "dropstofailure",
    "cyclestofailure",
    "timetofailure",
    "numberofdrops",
    "drops",
    "dropcount",
    "drop",
    "cycles",
    "life",
    "lifetime",
    "ttf",
    "failuretime",
    "time",
    "hours",
    "hourstofailure",
    "lifehours",
    "minutes",
    "minutestofailure",
    "lifecycles",
    "miles",
];
pub const LAST_PASSED: &[&str] = &[
    "lastpassed",
    "lastgood",
    "lastinspection",
    "from",
    "start",
    "lower",
    "left",
];
pub const FIRST_FAILED: &[&str] = &[
    "firstfailed",
    "firstbad",
    "foundfailed",
    "to",
    "end",
    "upper",
    "right",
];
pub const COUNT: &[&str] = &[
    "count",
    "frequency",
    "freq",
    "quantity",
    "qty",
    "numberinstate",
];
/// Columns in which 1 or yes means failure.
pub const FAILED: &[&str] = &["failed", "event", "failure", "fail", "isfailed"];
/// Columns in which 1 or yes means survival.
pub const SURVIVED: &[&str] = &[
    "censored",
    "survived",
    "suspended",
    "rightcensored",
    "iscensored",
    "survivor",
    "passed",
];
/// Columns in which programs differ on the meaning of 1.
pub const STATUS: &[&str] = &[
    "status",
    "state",
    "censor",
    "censoring",
    "cens",
    "outcome",
    "result",
];
pub const COMPONENT: &[&str] = &["component", "position", "refdes", "location"];
pub const CONFIGURATION: &[&str] = &["configuration", "group", "package", "fixture"];
/// Columns that tell parts apart, and mean nothing to a fit.
pub const IDENTITY: &[&str] = &[
    "board", "boardid", "id", "sample", "specimen", "serial", "unit", "part", "pcb", "no", "nr",
    "index", "date",
];
pub const N63: &[&str] = &["n63", "eta", "characteristiclife"];
pub const WEIGHT: &[&str] = &["weight"];

pub fn is_known(heading: &str) -> bool {
    let lists = [
        LIFE,
        LAST_PASSED,
        FIRST_FAILED,
        COUNT,
        FAILED,
        SURVIVED,
        STATUS,
        COMPONENT,
        CONFIGURATION,
        IDENTITY,
        N63,
        WEIGHT,
    ];
    lists.iter().any(|list| list.contains(&heading))
        || Criterion::ALL
            .iter()
            .any(|one| key(one.column()) == heading)
}

/// The columns that name a configuration, in the file's order.
pub fn grouping(table: &Table) -> Result<Vec<usize>> {
    let found = CONFIGURATION
        .iter()
        .filter_map(|heading| table.find(&[heading]).transpose());
    let mut columns = found.collect::<Result<Vec<_>>>()?;
    columns.sort_unstable();
    Ok(columns)
}
