//! Tables that are known by their header, since their rows may hold few numbers or none.

use std::io::Read;

use flate2::read::MultiGzDecoder;

use super::cells::{Row, is_open};
use super::column::Column;
use super::grid::Table;
use super::heading::Heading;
use super::opening::{OPENING_LINES, content};
use super::{MAX_BYTES, Room, Titles};
use crate::formats::text::{decode_as, read_bytes};
use crate::formats::vocabulary::{Phrase, Topic};
use crate::formats::{encoding, workbook};
use crate::measurement::physical_unit::StatedUnit;
use crate::measurement::{Account, FileOptions, Separator};
use crate::wording::listed;
use crate::{Error, Input, Result};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
/// A longer line is no header.
const LONGEST_HEADER: usize = 4000;
/// In the order in which they are tried.
const SEPARATORS: [Separator; 5] = [
    Separator::Tab,
    Separator::Semicolon,
    Separator::Comma,
    Separator::Bar,
    Separator::Space,
];

/// The table under the first line that `is_header`, in a text or in any sheet of a workbook. The
/// file may be gzipped. `None` if it has no such line.
pub fn open_headed(
    input: &Input,
    options: &FileOptions,
    is_header: impl Fn(&[Heading]) -> bool,
) -> Result<Option<Table>> {
    let bytes = unpacked(input)?;
    let table = if workbook::recognises(&bytes) {
        in_workbook(&bytes, options, &is_header)
    } else {
        in_text(bytes, options, &is_header)
    };
    let mut table = table.map_err(|error| error.in_file(input))?;
    if let Some(table) = &mut table {
        table.account.file = input.to_string();
    }
    Ok(table)
}

/// The text of a file that [`open_headed`] finds no header in.
pub fn text_of(input: &Input, options: &FileOptions) -> Result<String> {
    let bytes = unpacked(input)?;
    let text = encoding::choose(&bytes, options).and_then(|encoding| decode_as(bytes, encoding));
    text.map_err(|error| error.in_file(input))
}

fn unpacked(input: &Input) -> Result<Vec<u8>> {
    let bytes = read_bytes(input, MAX_BYTES)?;
    if !bytes.starts_with(&GZIP_MAGIC) {
        return Ok(bytes);
    }
    let mut content = Vec::new();
    let mut unpacking = MultiGzDecoder::new(&bytes[..]).take(MAX_BYTES + 1);
    let problem = match unpacking.read_to_end(&mut content) {
        Ok(length) if length as u64 <= MAX_BYTES => return Ok(content),
        Ok(_) => format!("unpacked, it is past the limit of {MAX_BYTES} bytes for a table"),
        Err(error) => format!("it cannot be unpacked: {error}"),
    };
    let remedy = "check that it is the right file, and that it is complete";
    Err(Error::input(input, problem, remedy))
}

type HeaderTest<'a> = &'a dyn Fn(&[Heading]) -> bool;

fn in_text(bytes: Vec<u8>, options: &FileOptions, is_header: HeaderTest) -> Result<Option<Table>> {
    let encoding = encoding::choose(&bytes, options)?;
    let mut table = parse(&decode_as(bytes, encoding)?, options, is_header)?;
    if let Some(table) = &mut table {
        table.account.encoding = Some(encoding.name().into());
    }
    Ok(table)
}

fn in_workbook(bytes: &[u8], options: &FileOptions, test: HeaderTest) -> Result<Option<Table>> {
    let options = &options.for_sheets();
    let mut tables = Vec::new();
    for sheet in workbook::read_sheets(bytes, options.sheet.as_deref())? {
        let table = parse(&sheet.text, options, test)
            .map_err(|error| error.in_file(format!("sheet {}", sheet.name)))?;
        tables.extend(table.map(|mut table| {
            table.account.sheet = Some(sheet.name.clone());
            table
        }));
    }
    if tables.len() > 1 {
        let names = listed(tables.iter().filter_map(|one| one.account.sheet.as_deref()));
        let problem = format!("the sheets {names} could each be the one");
        return Err(Error::input("", problem, "choose with option `sheet`"));
    }
    Ok(tables.pop())
}

/// The header's place among the lines, its separator and its cells.
fn find_header(
    lines: &[(usize, &str)],
    options: &FileOptions,
    is_header: HeaderTest,
) -> Option<(usize, Separator, Row)> {
    let separators = options.separator.map_or(SEPARATORS.into(), |own| vec![own]);
    let opening = lines.iter().take(OPENING_LINES).enumerate();
    // A header has few digits, which spares most rows of data a look at their words.
    let may_be = |text: &str| {
        text.len() <= LONGEST_HEADER && 10 * text.matches(char::is_numeric).count() <= text.len()
    };
    opening
        .filter(|(_, (_, text))| may_be(text))
        .find_map(|(index, &(line, text))| {
            separators.iter().find_map(|&separator| {
                let row = Row::split(line, text, separator);
                is_header(&headings_of(&row)).then_some((index, separator, row))
            })
        })
}

fn headings_of(header: &Row) -> Vec<Heading> {
    let heading = |cell: &String| Heading::new(cell.trim_start_matches('#').trim());
    header.cells.iter().map(heading).collect()
}

fn parse(text: &str, options: &FileOptions, is_header: HeaderTest) -> Result<Option<Table>> {
    let lines: Vec<_> = content(text, options).collect();
    let Some((start, separator, header)) = find_header(&lines, options, is_header) else {
        return Ok(None);
    };
    let mut headings = headings_of(&header);
    Room::USUAL.check(lines.len(), headings.len())?;
    let mut account = Account::default();
    let mut rows = Vec::new();
    for &(line, text) in &lines[start + 1..] {
        let refuse = |problem, remedy| Err(Error::input(format!("line {line}"), problem, remedy));
        let mut row = Row::split(line, text, separator);
        if is_open(text) {
            return refuse("a quotation mark is never closed", "close or remove it");
        } else if row.is_remark || row.cells == header.cells || is_total(&row) {
            account.leaves_out(line);
        } else if row.cells.len() > headings.len() {
            let remedy = "give every column a heading, and put quotation marks round a cell that \
                          holds the separator";
            return refuse("the row has more cells than the header", remedy);
        } else {
            row.cells.resize(headings.len(), String::new());
            rows.push(row);
        }
    }
    if rows.first().is_some_and(holds_only_units) {
        let units = rows.remove(0).cells;
        for (heading, unit) in headings.iter_mut().zip(units) {
            if !matches!(bare(&unit), "" | "-") {
                heading.state_unit(StatedUnit::new(bare(&unit)));
            }
        }
    }
    Ok(Some(Table {
        columns: Column::all(headings, &rows, separator, options.decimal),
        titles: Titles::new(lines[..start].iter().map(|(_, text)| *text), separator),
        separator,
        rows,
        account,
    }))
}

fn is_total(row: &Row) -> bool {
    !row.label().contains(char::is_numeric) && Phrase::new(row.label()).is(Topic::Summary)
}

fn bare(unit: &str) -> &str {
    unit.trim_matches(['(', ')', '[', ']'])
}

/// Such a row has no number in it, and no name in its first cell.
fn holds_only_units(row: &Row) -> bool {
    let is_unit = |cell: &String| StatedUnit::new(bare(cell)).kind().is_some();
    let has_digit = |cell: &String| cell.contains(char::is_numeric);
    matches!(row.cells[0].as_str(), "" | "-")
        && row.cells.iter().any(is_unit)
        && !row.cells.iter().any(has_digit)
}
