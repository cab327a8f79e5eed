//! A sine survey's table of transmissibility against frequency.

use crate::formats::spectrum::{frequency_column, frequency_unit_in_hz, is_frequency};
use crate::formats::table::{self, Table, key};
use crate::scenario::limits::FREQUENCY_HZ;
use crate::{Error, Input, Result};

/// More lines than this are thinned evenly.
const MOST_LINES: usize = 1000;
/// Words that head a column of transmissibility.
const RATIOS: [&str; 6] = ["transmiss", "ratio", "gain", "magnitude", "frf", "transfer"];
/// Units of the board's own acceleration, which is no ratio.
const ACCELERATIONS: [&str; 4] = ["g", "gn", "ms2", "ms"];

/// Returns the frequencies in Hz, and the ratios. A column in dB is converted.
pub fn read(input: &Input, column: Option<&str>, probe: &str) -> Result<(Vec<f64>, Vec<f64>)> {
    table::read(input, is_frequency, |table| {
        interpret(&table.with_bare_numbers(), column, probe)
    })
}

fn ratio_column(table: &Table, frequency: usize, probe: &str) -> Result<usize> {
    let others: Vec<_> = (0..table.header.len())
        .filter(|&column| column != frequency && table.holds_numbers(column))
        .collect();
    let holds = |column: usize, word: &str| {
        key(&table.header[column])
            .replace("acceleration", "")
            .contains(word)
    };
    let ratios: Vec<_> = others
        .iter()
        .copied()
        .filter(|&column| RATIOS.iter().any(|word| holds(column, word)))
        .collect();
    let own: Vec<_> = ratios
        .iter()
        .copied()
        .filter(|&column| holds(column, &key(probe)))
        .collect();
    match (&others[..], &ratios[..], &own[..]) {
        (&[only], ..) | (_, &[only], _) | (.., &[only]) => Ok(only),
        _ => Err(table.lacks(
            "that is plainly the transmissibility",
            "head it `Transmissibility`, or name its column",
        )),
    }
}

fn interpret(table: &Table, column: Option<&str>, probe: &str) -> Result<(Vec<f64>, Vec<f64>)> {
    let frequency = frequency_column(table)?;
    let ratio = column.map_or_else(
        || ratio_column(table, frequency, probe),
        |name| table.named(name),
    )?;
    let to_hz = frequency_unit_in_hz(table, frequency)?;
    let heading = table.heading_with_unit(ratio).to_lowercase();
    let last_word = heading
        .split([' ', '_', '(', '['])
        .map(key)
        .rfind(|word| !word.is_empty())
        .unwrap_or_default();
    if ACCELERATIONS.contains(&last_word.replace('²', "2").as_str()) {
        let problem = format!("\"{heading}\" is an acceleration, and no ratio");
        return Err(Error::input(
            "header",
            problem,
            "divide it by the table's, and head it `Transmissibility`",
        ));
    }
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
        let value = if last_word == "db" {
            10_f64.powf(value / 20.0)
        } else {
            value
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
            &Table::parse(text, is_frequency)?.with_bare_numbers(),
            None,
            "centre",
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
