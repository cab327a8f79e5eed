//! A sine survey's table of transmissibility against frequency.

use crate::formats::spectrum::columns::{first_frequency, has_frequencies, hertz_in};
use crate::formats::table::{self, Table};
use crate::formats::vocabulary::Topic;
use crate::measurement::physical_unit::Kind;
use crate::measurement::spelling::key;
use crate::measurement::{Account, FileOptions};
use crate::scenario::limits::FREQUENCY_HZ;
use crate::{Error, Input, Result};

/// More lines than this are thinned evenly.
const MOST_LINES: usize = 1000;

/// The frequencies in Hz, and the ratios.
type Survey = (Vec<f64>, Vec<f64>);

/// A column in dB is converted.
pub fn read(
    input: &Input,
    options: &FileOptions,
    column: Option<&str>,
    probe: &str,
) -> Result<(Survey, Account)> {
    table::read(input, options, has_frequencies, |table, account| {
        interpret(table, column, probe, account)
    })
}

fn ratio_column(table: &Table, frequency: usize, probe: &str) -> Result<usize> {
    let others: Vec<_> = table
        .indices()
        .filter(|&column| column != frequency && table.holds_numbers(column))
        .collect();
    let ratios: Vec<_> = others
        .iter()
        .copied()
        .filter(|&column| table.heading(column).mentions(Topic::Transmissibility))
        .collect();
    let own: Vec<_> = ratios
        .iter()
        .copied()
        .filter(|&column| key(&table.heading(column).text).contains(&key(probe)))
        .collect();
    match (&others[..], &ratios[..], &own[..]) {
        (&[only], ..) | (_, &[only], _) | (.., &[only]) => Ok(only),
        _ => Err(table.lacks(
            "that is plainly the transmissibility",
            "head it `Transmissibility`, or name its column",
        )),
    }
}

fn interpret(
    table: &Table,
    column: Option<&str>,
    probe: &str,
    account: &mut Account,
) -> Result<Survey> {
    let frequency = first_frequency(table)?;
    let to_hz = hertz_in(table, frequency, None, account)?;
    let ratio = column.map_or_else(
        || ratio_column(table, frequency, probe),
        |name| table.named(name),
    )?;
    let unit = table
        .heading(ratio)
        .unit_if(&[Kind::Ratio, Kind::Decibels, Kind::Acceleration])
        .filter(|unit| unit.unit.is_some());
    if let Some(unit) = unit.filter(|unit| !unit.is(&[Kind::Ratio, Kind::Decibels])) {
        let problem = format!(
            "\"{}\" is in {}, and is no ratio",
            table.label(ratio),
            unit.spelling
        );
        return Err(Error::input(
            "header",
            problem,
            "divide it by the table's acceleration, and head it `Transmissibility`",
        ));
    }
    table.note(
        account,
        "transmissibility",
        ratio,
        unit.map(|unit| unit.spelling.as_str()),
    );
    let is_in_db = unit.is_some_and(|unit| unit.is(&[Kind::Decibels]));
    let size = unit
        .and_then(|unit| unit.size_as(Kind::Ratio))
        .unwrap_or(1.0);
    let mut lines = Vec::new();
    for row in table
        .rows
        .iter()
        .filter(|row| !(row.cells[frequency].is_empty() && row.cells[ratio].is_empty()))
    {
        let at = table.cell(row, frequency);
        let cell = table.cell(row, ratio);
        let hz = at.not_negative()? * to_hz;
        let value = cell.number()?;
        let value = if is_in_db {
            10_f64.powf(value / 20.0)
        } else {
            size * value
        };
        if hz > FREQUENCY_HZ {
            return Err(at.error(
                format!("{hz} Hz is past the limit of {FREQUENCY_HZ}"),
                "end the survey lower",
            ));
        }
        // An analyser's first line is the mean.
        if hz > 0.0 && !(value.is_normal() && value > 0.0) {
            return Err(cell.error(
                format!("{value} is no ratio of amplitudes"),
                "for decibels, put (dB) in the heading",
            ));
        }
        lines.extend((hz > 0.0).then_some((hz, value)));
    }
    if lines.is_empty() {
        return Err(Error::input(
            "",
            "the survey has no line",
            "give a row for each frequency",
        ));
    }
    lines.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(lines
        .iter()
        .copied()
        .step_by(lines.len().div_ceil(MOST_LINES))
        .unzip())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn survey(text: &str) -> Result<(Vec<f64>, Vec<f64>)> {
        interpret(
            &Table::parse(text, &FileOptions::default())?,
            None,
            "centre",
            &mut Account::default(),
        )
    }

    #[test]
    fn ratios_are_found_among_other_columns_in_any_unit_and_order() {
        for text in [
            "Frequency (Hz),Transmissibility\n100,1\n2000,10\n",
            "Frequency (kHz);Phase;Gain (dB)\n2;90;20\n0,1;0;0\n",
            "frequency_hz,edge_transmissibility,centre_transmissibility\n0,0,0\n100,5,1\n2000,5,\
             10\n",
        ] {
            assert_eq!(
                survey(text).unwrap(),
                (vec![100.0, 2000.0], vec![1.0, 10.0]),
                "{text}"
            );
        }
    }

    #[test]
    fn what_is_no_ratio_is_refused() {
        for text in [
            "Hz,Board (g)\n100,1\n200,3\n",
            "Hz,Gain\n100,-3\n200,3\n",
            "Hz,One,Two\n100,1,2\n200,3,4\n",
        ] {
            assert_eq!(survey(text).unwrap_err().exit_status(), 2, "{text}");
        }
    }
}
