//! Excel workbooks, turned into tab-separated text so that one reader serves both.

use std::fmt::{Display, Write};
use std::io::{self, Cursor, Read};

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx};

use crate::{Error, Result};

/// Holds both for the workbook unpacked and for its text.
const MAX_UNPACKED_BYTES: u64 = 500_000_000;
const MAX_SHEETS: usize = 1000;
/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;
/// A count of days below this is an elapsed time, however it is formatted.
const FIRST_DATE: f64 = 1000.0;

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// Of Excel 97's format, and of any workbook with a password.
const COMPOUND_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

pub struct Sheet {
    pub name: String,
    /// One line for each row, so that line numbers are row numbers.
    pub text: String,
}

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_SIGNATURE)
}

/// The sheets that have any cells. A formula gives the value that was saved with it.
pub fn read_sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    if bytes.starts_with(COMPOUND_SIGNATURE) {
        return Err(unreadable("it is an .xls file, or has a password"));
    }
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let grids = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let names: Vec<String> = grids.map(|sheet| sheet.name.clone()).collect();
    if names.len() > MAX_SHEETS {
        return Err(too_large());
    }
    let (mut sheets, mut room) = (Vec::new(), MAX_UNPACKED_BYTES as usize);
    for name in names {
        let text = sheet_text(&mut workbook, &name, room)?;
        room -= text.len();
        sheets.extend((!text.is_empty()).then_some(Sheet { name, text }));
    }
    Ok(sheets)
}

/// Cell by cell, because a grid that reaches one far-off cell would not fit in memory.
fn sheet_text(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, room: usize) -> Result<String> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let (mut text, mut at) = (String::new(), (0, 0));
    while let Some(cell) = cells.next_cell().map_err(unreadable)? {
        let (row, column) = cell.get_position();
        if (row, column) < at || row >= MAX_ROWS || column >= MAX_COLUMNS {
            return Err(unreadable(format!(
                "the cells of sheet {name} are out of order"
            )));
        }
        if *cell.get_value() != DataRef::Empty {
            text.extend((at.0..row).map(|_| '\n'));
            text.extend((if row == at.0 { at.1 } else { 0 }..column).map(|_| '\t'));
            at = (row, column);
            push_value(&mut text, cell.get_value());
        }
        if text.len() > room {
            return Err(too_large());
        }
    }
    Ok(text)
}

fn push_value(text: &mut String, value: &DataRef) {
    let on_one_line = |words: &str| words.replace(['\t', '\n', '\r', '"'], " ");
    let written = match value {
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::Bool(truth) => write!(text, "{truth}"),
        DataRef::Error(error) => write!(text, "{error}"),
        DataRef::SharedString(words) => text.write_str(&on_one_line(words)),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            text.write_str(&on_one_line(words))
        }
        DataRef::DateTime(moment) => text.write_str(&clock_reading(moment)),
        DataRef::Empty => Ok(()),
    };
    written.expect("writing to a string cannot fail");
}

/// Hours, minutes and seconds, after the date if it has one. As a number it would count days, and
/// pass for a column of values.
fn clock_reading(moment: &ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, millisecond) = moment.to_ymd_hms_milli();
    if moment.is_datetime() && moment.as_f64() >= FIRST_DATE {
        return format!(
            "{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{millisecond:03}"
        );
    }
    let elapsed_ms = (moment.as_f64() * 86_400_000.0).round() as u64;
    let (minutes, seconds) = (elapsed_ms / 60_000, (elapsed_ms % 60_000) as f64 / 1e3);
    format!("{}:{:02}:{seconds:06.3}", minutes / 60, minutes % 60)
}

/// The sizes that the archive declares must be within the limit, and true.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut room = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(unreadable)?;
        let declared = entry.size();
        room = room.checked_sub(declared).ok_or_else(too_large)?;
        if io::copy(&mut entry.take(declared + 1), &mut io::sink()).map_err(unreadable)? > declared
        {
            return Err(unreadable("a part is larger than it declares"));
        }
    }
    Ok(())
}

fn unreadable(reason: impl Display) -> Error {
    Error::input(
        "",
        format!("cannot read the workbook: {reason}"),
        "save it as .xlsx without a password, or as CSV",
    )
}

fn too_large() -> Error {
    let megabytes = MAX_UNPACKED_BYTES / 1_000_000;
    let problem =
        format!("the workbook is past the limit of {megabytes} MB unpacked or {MAX_SHEETS} sheets");
    Error::input("", problem, "save the sheet that matters as CSV")
}
