//! Spectra of acceleration, as shaker controllers and spreadsheets save them.

mod breakpoints;
pub mod columns;
mod universal;

use breakpoints::Breakpoint;
use columns::DENSITIES;

use super::table::{self, Table};
use super::text::read_bytes;
use super::uff;
use crate::measurement::Account;
use crate::measurement::physical_unit::{Kind, StatedUnit};
use crate::scenario::Scenario;
use crate::scenario::limits::BREAKPOINTS;
use crate::scenario::vibration::{Level, SPECTRUM_REMEDY, fault_in};
use crate::{Error, Input, Result};

const UNITS: &str =
    "correct the heading, or give option `unit`, such as g2/Hz, (m/s2)2/Hz or g/sqrt(Hz)";

/// Replaces each file in the scenario's `vibration` by its breakpoints, so that a result can be
/// repeated on its own. If `given`, that is read in place of each.
pub fn read_into(scenario: &mut Scenario, given: Option<&Input>) -> Result<Vec<Account>> {
    let mut accounts = Vec::new();
    for (_, level) in scenario
        .vibration
        .iter_mut()
        .flat_map(|section| section.sequence_mut())
    {
        if let Some(file) = level.file.take() {
            let file = given.cloned().unwrap_or(file.into());
            let (psd_g2_hz, account) = read(&file, level)?;
            accounts.push(account);
            *level = Level {
                psd_g2_hz,
                source: Some(file.to_string()),
                duration_min: level.duration_min,
                gain_db: level.gain_db,
                ..Level::default()
            };
        }
    }
    Ok(accounts)
}

pub(super) fn read(input: &Input, level: &Level) -> Result<(Vec<[f64; 2]>, Account)> {
    let (name, bytes) = (input.to_string(), read_bytes(input, table::MAX_BYTES)?);
    if !uff::recognises(&bytes) {
        return table::read(
            &Input::contents(&name, bytes),
            &level.file_options,
            columns::has_frequencies,
            |table, account| interpret(table, level, account),
        );
    }
    let mut account = Account {
        file: name,
        ..Account::default()
    };
    let points = universal::read(&bytes, level.column.as_deref(), &mut account).and_then(
        |(lines, stated)| {
            let unit = level.unit.as_deref().map(StatedUnit::new).or(stated);
            in_g2_per_hz(lines, 1.0, &or_assumed(unit, &mut account))
        },
    );
    Ok((points.map_err(|error| error.in_file(input))?, account))
}

fn interpret(table: &Table, level: &Level, account: &mut Account) -> Result<Vec<[f64; 2]>> {
    let named = table.named_if(&level.frequency_column)?;
    let first = named.map_or_else(|| columns::first_frequency(table), Ok)?;
    let others = table
        .indices()
        .filter(|column| *column != first && table.filled(*column).any(table::is_figure));
    let density = table.named_if(&level.column)?.or_else(|| {
        columns::density(
            others
                .map(|column| (column, table.heading(column)))
                .collect(),
            account,
        )
    });
    let density = density.ok_or_else(|| {
        table.lacks(
            "that is plainly the spectrum",
            "name it with option `column`",
        )
    })?;
    let (frequency, band_end) = columns::frequencies_of(table, density, first, named.is_some());
    let to_hz = columns::hertz_in(table, frequency, level.frequency_unit.as_deref(), account)?;
    band_end
        .iter()
        .for_each(|column| table.note(account, "end of band", *column, None));
    // A unit of another quantity, at the end of the heading or in a title, is no reason to assume one.
    let titled = table
        .titles
        .labelled_units()
        .into_iter()
        .find(|unit| unit.spelling.contains('/'));
    let other = table
        .heading(density)
        .unit
        .clone()
        .filter(|unit| unit.spelling.len() > 1)
        .or(titled);
    let unit = or_assumed(
        table
            .unit(density, level.unit.as_deref(), &DENSITIES, UNITS)?
            .or(other),
        account,
    );
    table.note(account, "spectrum", density, Some(&unit.spelling));
    let db_per_decade = if unit.is(&[Kind::AmplitudeDensity]) {
        20.0
    } else {
        10.0
    };
    in_g2_per_hz(
        breakpoints::read(
            table,
            [frequency, density],
            band_end,
            db_per_decade,
            account,
        )?,
        to_hz,
        &unit,
    )
}

fn or_assumed(unit: Option<StatedUnit>, account: &mut Account) -> StatedUnit {
    unit.unwrap_or_else(|| {
        let warning = "the file states no unit, so g²/Hz is assumed; give option `unit` to say so \
                       or to change it";
        account.warnings.push(warning.into());
        StatedUnit::new("g²/Hz")
    })
}

fn in_g2_per_hz(
    mut lines: Vec<Breakpoint>,
    to_hz: f64,
    unit: &StatedUnit,
) -> Result<Vec<[f64; 2]>> {
    let [power, amplitude] = DENSITIES.map(|kind| unit.size_as(kind));
    let size = power.or(amplitude).ok_or_else(|| {
        Error::input(
            "",
            format!(
                "the unit \"{}\" is unknown, or is no density of acceleration",
                unit.spelling
            ),
            UNITS,
        )
    })?;
    // An analyser's first line is the mean, and it pads its range with zeros.
    lines.drain(
        ..lines
            .iter()
            .take_while(|line| line.frequency == 0.0)
            .count(),
    );
    lines.truncate(
        lines
            .iter()
            .rposition(|line| line.level != 0.0)
            .map_or(lines.len(), |last| last + 1),
    );
    if lines.len() > BREAKPOINTS {
        return Err(Error::input(
            "",
            format!("the spectrum has more lines than the limit of {BREAKPOINTS}"),
            "save it with fewer",
        ));
    }
    let mut points: Vec<[f64; 2]> = Vec::new();
    for line in &lines {
        let (hz, level) = (to_hz * line.frequency, size * line.level);
        let is_step = points.last().is_some_and(|last| last[0] == hz);
        points.push([
            if is_step { hz * (1.0 + 1e-6) } else { hz },
            if power.is_some() {
                level
            } else {
                level * level.abs()
            },
        ]);
    }
    match fault_in(&points) {
        Some((index, problem)) => Err(Error::input(
            format!("line {}", lines.get(index).map_or(1, |line| line.line)),
            problem,
            SPECTRUM_REMEDY,
        )),
        None => Ok(points),
    }
}

#[cfg(test)]
mod tests;
