//! A table's rows as breakpoints. A row is one frequency's level, or a band's level or slope.

use crate::Result;
use crate::formats::table::{Cell, Table, is_figure, split_off_unit};
use crate::measurement::Account;
use crate::measurement::physical_unit::{Kind, StatedUnit};

/// A printed slope and the levels at its ends may differ by this much, in dB.
const ROUNDING_DB: f64 = 1.0;

/// As the file gives it.
pub struct Breakpoint {
    pub line: usize,
    pub frequency: f64,
    pub level: f64,
}

struct Corner<'a> {
    cell: Cell<'a>,
    frequency: f64,
    level: Option<f64>,
    /// In dB per octave, from the corner before.
    slope: Option<f64>,
}

/// `db_per_decade` is 10 for densities of power, and 20 for those of amplitude.
pub fn read(
    table: &Table,
    [frequency, density]: [usize; 2],
    band_end: Option<usize>,
    db_per_decade: f64,
    account: &mut Account,
) -> Result<Vec<Breakpoint>> {
    let mut corners: Vec<Corner> = Vec::new();
    let holds_data = |row: &usize| is_figure(&table.rows[*row].cells[frequency]);
    let data = (0..table.rows.len()).find(holds_data).unwrap_or(0)
        ..=(0..table.rows.len()).rfind(holds_data).unwrap_or(0);
    for (index, row) in table.rows.iter().enumerate() {
        let [at, cell] = [frequency, density].map(|column| table.cell(row, column));
        if !data.contains(&index) || (at.text.is_empty() && cell.text.is_empty()) {
            account.leaves_out(row.line);
            continue;
        }
        let slope = split_off_unit(cell.text)
            .and_then(|(number, unit)| Some((number, StatedUnit::new(unit).size_as(Kind::Slope)?)));
        let band = match band_end.map(|column| table.cell(row, column)) {
            Some(end) if !end.text.is_empty() => Some([at.number()?, end.number()?]),
            _ => at.range().transpose()?,
        };
        let slope = slope
            .filter(|_| band.is_some())
            .map(|(number, size)| cell.number_in(number).map(|slope| size * slope))
            .transpose()?;
        let level = slope.is_none().then(|| cell.number()).transpose()?;
        let ends = band.map_or_else(
            || at.number().map(|one| vec![(one, None)]),
            |[low, high]| Ok(vec![(low, None), (high, slope)]),
        )?;
        for (frequency, slope) in ends {
            match corners
                .last_mut()
                .filter(|last| last.frequency == frequency)
            {
                Some(last) if level.is_none() || last.level.is_none() || last.level == level => {
                    last.level = last.level.or(level)
                }
                _ => corners.push(Corner {
                    cell,
                    frequency,
                    level,
                    slope,
                }),
            }
        }
    }
    follow_slopes(&mut corners, db_per_decade)?;
    let breakpoint = |corner: &Corner| {
        let level = corner.level.ok_or_else(|| {
            corner.cell.error(
                "no level is given at either end of this slope",
                "add a row with one",
            )
        })?;
        Ok(Breakpoint {
            line: corner.cell.line,
            frequency: corner.frequency,
            level,
        })
    };
    corners.iter().map(breakpoint).collect()
}

/// Works out the levels that only a slope gives, upward in frequency and then downward.
fn follow_slopes(corners: &mut [Corner], db_per_decade: f64) -> Result<()> {
    for upper in (1..corners.len()).chain((1..corners.len()).rev()) {
        let [low, high] = &mut corners[upper - 1..=upper] else {
            continue;
        };
        let Some(slope) = high.slope else { continue };
        let ratio = 10_f64.powf(slope * (high.frequency / low.frequency).log2() / db_per_decade);
        high.level = high.level.or(low.level.map(|level| level * ratio));
        low.level = low.level.or(high.level.map(|level| level / ratio));
        if low.level.zip(high.level).is_some_and(|(low, high)| {
            (db_per_decade * (high / low / ratio).log10()).abs() > ROUNDING_DB
        }) {
            return Err(high.cell.error(
                "the slope does not join the levels at its ends",
                "correct the slope or a level",
            ));
        }
    }
    Ok(())
}
