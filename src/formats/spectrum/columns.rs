//! Which of a file's columns are the frequency and the spectrum.

use crate::Result;
use crate::formats::table::{Heading, Table};
use crate::formats::vocabulary::Topic;
use crate::measurement::Account;
use crate::measurement::physical_unit::Kind;

pub const DENSITIES: [Kind; 2] = [Kind::PowerDensity, Kind::AmplitudeDensity];

pub fn is_frequency(heading: &Heading) -> bool {
    heading.has_unit(&[Kind::Frequency])
        || (heading.mentions(Topic::Frequency) && !heading.has_unit(&DENSITIES))
}

pub fn has_frequencies(table: &Table) -> bool {
    table.has_heading(is_frequency)
}

pub fn first_frequency(table: &Table) -> Result<usize> {
    let headed = table.headed(is_frequency).into_iter();
    let named = headed.min_by_key(|column| !table.heading(*column).mentions(Topic::Frequency));
    named
        .or((table.columns.len() <= 2).then_some(0))
        .ok_or_else(|| {
            table.lacks(
                "that is plainly the frequency",
                "name it with option `frequency_column`",
            )
        })
}

/// The `first` column of frequencies, or a later one that stands before the `density`. If the rows
/// are bands, the next column has their ends.
pub fn frequencies_of(
    table: &Table,
    density: usize,
    first: usize,
    is_named: bool,
) -> (usize, Option<usize>) {
    let headed = table.headed(is_frequency);
    let ends_bands = |column: usize| {
        let unit = |column: usize| table.heading(column).unit.as_ref().map(|unit| unit.unit);
        let mut rows = table.cells(column - 1).zip(table.cells(column));
        unit(column) == unit(column - 1)
            && rows.any(|(start, end)| {
                start
                    .number()
                    .is_ok_and(|start| end.number().is_ok_and(|end| end > start))
            })
    };
    let is_own = |column: &usize| {
        !is_named && (first + 1..density).contains(column) && !headed.contains(&(column - 1))
    };
    let start = headed.iter().copied().rfind(is_own).unwrap_or(first);
    (
        start,
        Some(start + 1).filter(|next| headed.contains(next) && ends_bands(*next)),
    )
}

/// The size of a column's unit. The user's comes first.
pub fn hertz_in(
    table: &Table,
    column: usize,
    given: Option<&str>,
    account: &mut Account,
) -> Result<f64> {
    let remedy = "correct the heading, or give option `frequency_unit`, such as Hz or kHz";
    let unit = table.unit(column, given, &[Kind::Frequency], remedy)?;
    let spelling = unit.as_ref().map_or("Hz (assumed)", |unit| &unit.spelling);
    table.note(account, "frequency", column, Some(spelling));
    Ok(unit
        .and_then(|unit| unit.size_as(Kind::Frequency))
        .unwrap_or(1.0))
}

/// The spectrum among some numbered headings; `None` if that is not plain.
pub fn density(mut candidates: Vec<(usize, &Heading)>, account: &mut Account) -> Option<usize> {
    // As in "Control +" and "Ref -50%".
    let is_offset = |heading: &Heading| {
        heading.name.ends_with(['+', '-', '%']) || heading.name.contains(['+', '±'])
    };
    let is_limit = |heading: &Heading| {
        heading.mentions(Topic::Limit)
            || (heading.name.ends_with("dB") && heading.name.contains(char::is_numeric))
    };
    candidates.retain(|(_, heading)| {
        !is_frequency(heading)
            && !is_offset(heading)
            && !is_limit(heading)
            && !heading.is(Topic::Remark)
            && !heading.has_unit(&[Kind::Slope])
    });
    let mut densities = candidates.clone();
    densities.retain(|(_, heading)| {
        heading.has_unit(&DENSITIES)
            || heading.mentions(Topic::Density)
            || heading.mentions(Topic::Control)
    });
    if let ([(only, _)], _) | (_, [(only, _)]) = (&candidates[..], &densities[..]) {
        return Some(*only);
    }
    // A word that is not understood could make a column something else than it seems.
    let merit = |(column, heading): &(usize, &Heading)| {
        let further = heading.phrase.without(&[Topic::Control, Topic::Density]);
        let is_plain =
            heading.is(Topic::Control) || !further.words().concat().contains(char::is_alphabetic);
        Some((
            !is_plain,
            heading.phrase.rank(Topic::Control)?,
            *column,
            heading.text.clone(),
        ))
    };
    let (_, _, column, text) = densities.iter().filter_map(merit).min()?;
    account.warnings.push(format!(
        "of several spectra, \"{text}\" was taken; option `column` names another"
    ));
    Some(column)
}
