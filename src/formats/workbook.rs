//! Workbooks (.xlsx, .xls, .xlsb and .ods), turned into tab-separated text so that one reader
//! serves all.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{Data, ExcelDateTime, Reader, SheetType, SheetVisible, Sheets};

use crate::wording::{listed, quoted};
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

/// The `wanted` sheet, or else the visible ones that have any cells. A formula gives the value that
/// was saved with it.
pub fn read_sheets(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Sheet>> {
    if bytes.starts_with(ZIP_SIGNATURE) {
        check_unpacked_size(bytes)?;
    }
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
        .map_err(|_| unreadable("it is damaged, has a password, or is another kind of file"))?;
    let mut all = workbook.sheets_metadata().to_vec();
    all.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if all.len() > MAX_SHEETS {
        return Err(too_large());
    }
    let chosen: Vec<_> = match wanted {
        None => all
            .iter()
            .filter(|sheet| sheet.visible == SheetVisible::Visible)
            .collect(),
        Some(wanted) => {
            let named = all
                .iter()
                .find(|sheet| sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase());
            let numbered = || all.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            vec![named.or_else(numbered).ok_or_else(|| {
                let names = listed(all.iter().map(|sheet| sheet.name.as_str()));
                Error::input(
                    "",
                    format!("there is no sheet {}", quoted(wanted)),
                    format!("give option `sheet` one of {names}"),
                )
            })?]
        }
    };
    let (mut sheets, mut room) = (Vec::new(), MAX_UNPACKED_BYTES as usize);
    for calamine::Sheet { name, .. } in chosen {
        let text = sheet_text(&mut workbook, name, room)?;
        room -= text.len();
        sheets.extend((!text.is_empty()).then(|| Sheet {
            name: name.clone(),
            text,
        }));
    }
    Ok(sheets)
}

/// Cell by cell where the format allows, because a grid that reaches one far-off cell would not fit
/// in memory.
fn sheet_text(workbook: &mut Sheets<Cursor<&[u8]>>, name: &str, room: usize) -> Result<String> {
    let (mut text, mut at) = (String::new(), (0, 0));
    let mut push = |(row, column): (u32, u32), value: &Data| {
        if (row, column) < at || row >= MAX_ROWS || column >= MAX_COLUMNS {
            return Err(unreadable(format!(
                "the cells of sheet {name} are out of order"
            )));
        }
        if *value != Data::Empty {
            text.extend((at.0..row).map(|_| '\n'));
            text.extend((if row == at.0 { at.1 } else { 0 }..column).map(|_| '\t'));
            at = (row, column);
            text += &written(value);
        }
        if text.len() > room {
            Err(too_large())
        } else {
            Ok(())
        }
    };
    match workbook {
        Sheets::Xlsx(workbook) => {
            let mut cells = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
            while let Some(cell) = cells.next_cell().map_err(unreadable)? {
                push(cell.get_position(), &cell.get_value().clone().into())?;
            }
        }
        Sheets::Xlsb(workbook) => {
            let mut cells = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
            while let Some(cell) = cells.next_cell().map_err(unreadable)? {
                push(cell.get_position(), &cell.get_value().clone().into())?;
            }
        }
        _ => {
            let grid = workbook.worksheet_range(name).map_err(unreadable)?;
            let (top, left) = grid.start().unwrap_or_default();
            for (row, column, value) in grid.used_cells() {
                push((top + row as u32, left + column as u32), value)?;
            }
        }
    }
    Ok(text)
}

fn written(value: &Data) -> String {
    let text = value.to_string();
    match value {
        Data::DateTime(moment) => clock_reading(moment),
        // "PT22H10M00S"
        Data::DurationIso(_) => text.trim_matches(['P', 'T', 'S']).replace(['H', 'M'], ":"),
        // With a fourth decimal, 1.234 cannot pass for thousands.
        Data::Float(_)
            if text
                .rsplit_once('.')
                .is_some_and(|(_, decimals)| decimals.len() == 3) =>
        {
            text + "0"
        }
        _ => text.replace(['\t', '\n', '\r', '"'], " "),
    }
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
    let elapsed_us = (moment.as_f64() * 86_400e6).round() as u64;
    let (minutes, seconds) = (
        elapsed_us / 60_000_000,
        (elapsed_us % 60_000_000) as f64 / 1e6,
    );
    format!("{}:{:02}:{seconds:09.6}", minutes / 60, minutes % 60)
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
        "save it again without a password, or as CSV",
    )
}

fn too_large() -> Error {
    let megabytes = MAX_UNPACKED_BYTES / 1_000_000;
    let problem =
        format!("the workbook is past the limit of {megabytes} MB unpacked or {MAX_SHEETS} sheets");
    Error::input("", problem, "save the sheet that matters as CSV")
}
