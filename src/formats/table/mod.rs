//! The one reader of tables, as people, spreadsheets and instruments save them.
//!
//! Bytes become text, or a workbook's sheets do. `separator` and `cells` part the text, and `layout`
//! finds the header. Each [`Heading`] has a name and a unit, and each [`Column`] reads its cells as
//! numbers in that unit. Lives, logs, spectra and regressions hold all rows as a [`Table`]; a trace
//! takes its columns from the [`Opening`], and streams the rest.

pub mod cells;
pub mod clock;
mod column;
mod figure;
mod grid;
mod headed;
mod heading;
mod layout;
mod margins;
mod number;
mod opening;
mod page;
mod room;
mod separator;
mod titles;

pub use cells::Row;
pub use column::{Cell, Column};
pub use figure::is_figure;
pub use grid::Table;
pub use headed::{open_headed, text_of};
pub use heading::Heading;
pub use number::{Marks, split_off_unit};
pub use opening::{OPENING_BYTES, Opening};
pub use room::Room;
pub use titles::Titles;

use super::encoding;
use super::text::{decode_as, read_bytes};
use super::workbook::{self, Sheet};
use crate::measurement::{Account, FileOptions, Separator};
use crate::wording::listed;
use crate::{Error, Input, Result};

pub const MAX_BYTES: u64 = Room::USUAL.bytes;

/// Reads text or a workbook's sheet, and interprets it. Of several sheets, the one that `suits` the
/// caller is taken.
pub fn read<T>(
    input: &Input,
    options: &FileOptions,
    suits: impl Fn(&Table) -> bool,
    interpret: impl FnOnce(&Table, &mut Account) -> Result<T>,
) -> Result<(T, Account)> {
    read_within(Room::USUAL, input, options, suits, interpret)
}

/// The same for a kind of table that may be larger.
pub fn read_within<T>(
    room: Room,
    input: &Input,
    options: &FileOptions,
    suits: impl Fn(&Table) -> bool,
    interpret: impl FnOnce(&Table, &mut Account) -> Result<T>,
) -> Result<(T, Account)> {
    let table = open_within(room, input, options, suits)?;
    let mut account = table.account.clone();
    let found = interpret(&table, &mut account).map_err(|error| table.blame(error))?;
    Ok((found, table.close(account)))
}

/// The first half of [`read`].
pub fn open(input: &Input, options: &FileOptions, suits: impl Fn(&Table) -> bool) -> Result<Table> {
    open_within(Room::USUAL, input, options, suits)
}

fn open_within(
    room: Room,
    input: &Input,
    options: &FileOptions,
    suits: impl Fn(&Table) -> bool,
) -> Result<Table> {
    let bytes = read_bytes(input, room.bytes)?;
    let table = if workbook::recognises(&bytes) {
        choose_sheet(room, &bytes, options, suits)
    } else {
        from_text(room, bytes, options)
    };
    let mut table = table.map_err(|error| error.in_file(input))?;
    table.account.file = input.to_string();
    Ok(table)
}

fn from_text(room: Room, bytes: Vec<u8>, options: &FileOptions) -> Result<Table> {
    let encoding = encoding::choose(&bytes, options)?;
    let mut table = Opening::of(&decode_as(bytes, encoding)?, options)?.whole(room)?;
    table.account.encoding = Some(encoding.name().into());
    Ok(table)
}

/// How well a sheet serves, by its headings and its size; never by whether its cells are right.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Merit {
    NoTable,
    /// A cover or a summary.
    FewRows,
    OtherTable,
    Suits,
}

impl Merit {
    fn of(sheet: &Sheet, options: &FileOptions, suits: impl Fn(&Table) -> bool) -> Self {
        match Opening::of(&sheet.text, options).map(|opening| opening.first_rows()) {
            Err(_) => Self::NoTable,
            Ok(table) if suits(&table) => Self::Suits,
            Ok(table) if table.rows.len() < 3 => Self::FewRows,
            Ok(_) => Self::OtherTable,
        }
    }
}

fn choose_sheet(
    room: Room,
    bytes: &[u8],
    options: &FileOptions,
    suits: impl Fn(&Table) -> bool,
) -> Result<Table> {
    let options = &options.for_sheets();
    let sheets = workbook::read_sheets(bytes, options.sheet.as_deref())?;
    let merits: Vec<_> = sheets
        .iter()
        .map(|sheet| Merit::of(sheet, options, &suits))
        .collect();
    let with = |wanted: Merit| -> Vec<&Sheet> {
        let judged = sheets.iter().zip(&merits);
        judged
            .filter(|(_, merit)| **merit == wanted)
            .map(|(sheet, _)| sheet)
            .collect()
    };
    let names = |sheets: &[&Sheet]| listed(sheets.iter().map(|sheet| sheet.name.as_str()));
    let best = *merits.iter().max().ok_or_else(|| {
        Error::input(
            "",
            "no visible sheet holds anything",
            "name a hidden one with option `sheet`",
        )
    })?;
    let [sheet] = with(best)[..] else {
        let problem = format!("the sheets {} could each be the one", names(&with(best)));
        return Err(Error::input("", problem, "choose with option `sheet`"));
    };
    let mut table = Opening::of(&sheet.text, options)
        .and_then(|opening| opening.whole(room))
        .map_err(|error| error.in_file(format!("sheet {}", sheet.name)))?;
    let others = with(Merit::OtherTable);
    if best == Merit::Suits && !others.is_empty() {
        table
            .account
            .notes
            .push(format!("sheets left out: {}", names(&others)));
    }
    table.account.sheet = Some(sheet.name.clone());
    if sheet.name.ends_with([')', ']']) {
        // As in "Lives (min)".
        table.titles.push(&sheet.name, Separator::Tab);
    }
    Ok(table)
}

impl Table {
    #[cfg(test)]
    pub fn parse(text: &str, options: &FileOptions) -> Result<Self> {
        Opening::of(text, options)?.whole(Room::USUAL)
    }

    /// Names the file and the sheet in an error about the table.
    pub fn blame(&self, error: Error) -> Error {
        match &self.account.sheet {
            Some(sheet) => error.in_file(format!("{}: sheet {sheet}", self.account.file)),
            None => error.in_file(&self.account.file),
        }
    }

    /// Completes the account with what was not used.
    pub fn close(&self, mut account: Account) -> Account {
        let is_unused = |column: &usize| {
            !self.is_noted(&account, *column) && self.filled(*column).next().is_some()
        };
        account.columns_left_out = self
            .indices()
            .filter(is_unused)
            .map(|column| self.label(column))
            .collect();
        account.rows = self.rows.len() + self.account.rows_left_out - account.rows_left_out;
        account
    }
}

#[cfg(test)]
mod tests;
