//! From a text to its table.

use super::cells::{Row, is_open, lines};
use super::column::Column;
use super::figure::is_figure;
use super::grid::Table;
use super::heading::Heading;
use super::layout::Layout;
use super::page::Page;
use super::room::Room;
use super::titles::Titles;
use super::{margins, separator};
use crate::formats::vocabulary::Topic;
use crate::measurement::physical_unit::StatedUnit;
use crate::measurement::{Account, FileOptions, Separator};
use crate::{Error, Result};

/// The table must begin well within these lines and bytes.
pub(super) const OPENING_LINES: usize = 2000;
pub const OPENING_BYTES: usize = 1_000_000;
/// Settings beside a trace stand in its first rows.
const ROWS_BESIDE: usize = 40;

/// The start of a text, and where the table lies in it.
pub struct Opening<'a> {
    text: &'a str,
    options: &'a FileOptions,
    page: Page<'a>,
    layout: Layout,
}

impl<'a> Opening<'a> {
    pub fn of(text: &'a str, options: &'a FileOptions) -> Result<Self> {
        if ["<html", "<table", "<!doctype", "<?xml"]
            .iter()
            .any(|tag| starts_with_tag(text, tag))
        {
            let remedy = "open it in a spreadsheet, and save it as .xlsx or CSV";
            return Err(Error::input(
                "",
                "this is a web page or XML, whatever its extension",
                remedy,
            ));
        }
        let mut bytes = 0;
        let fits = |(_, line): &(usize, &str)| {
            bytes += line.len();
            bytes <= OPENING_BYTES
        };
        let (numbers, texts): (Vec<_>, Vec<_>) = content(text, options)
            .take(OPENING_LINES)
            .take_while(fits)
            .unzip();
        let separator = options
            .separator
            .unwrap_or_else(|| separator::detect(&texts));
        let split = |(line, text): (usize, &&str)| Row::split(line, text, separator);
        let rows: Vec<_> = numbers.into_iter().zip(&texts).map(split).collect();
        Room::USUAL.check(0, widest(&rows))?;
        let page = Page::new(texts, rows, separator);
        let layout = Layout::find(&page).ok_or_else(|| {
            Error::input(
                "",
                "no columns of numbers, and so no rows of data, are near the top of the file",
                "give a table with a row for each entry, or name what parts its cells with \
                 option `separator`",
            )
        })?;
        Ok(Self {
            text,
            options,
            page,
            layout,
        })
    }

    /// The columns in which most rows have figures.
    pub fn numeric(&self) -> &[usize] {
        &self.layout.numeric
    }

    pub fn last_line_of_header(&self) -> Option<&'a str> {
        self.page.texts[self.layout.header.clone()].last().copied()
    }

    /// The first rows of a trace, which is too long to be held as text.
    pub fn first_rows(&self) -> Table {
        let first = self.layout.first_data;
        let rows = self.page.rows[first..].to_vec();
        let titles = first + rows.len().min(ROWS_BESIDE);
        self.table(
            self.layout.headings.clone(),
            rows,
            titles,
            Account::default(),
        )
    }

    /// All rows of the text, without its titles, notes and summaries.
    pub fn whole(&self, room: Room) -> Result<Table> {
        let (mut headings, mut rows) =
            (self.layout.headings.clone(), self.rows_under_header(room)?);
        let (width, mut account) = (widest(&rows).max(headings.len()), Account::default());
        margins::trim_columns(&mut headings, &mut rows, &mut account);
        let notes = margins::trim_rows(
            &mut rows,
            width,
            self.options.last_line.is_some(),
            &mut account,
        )?;
        if rows.is_empty() {
            let remedy = "give a header, and below it a row for each entry";
            return Err(Error::input("", "the file has no rows of data", remedy));
        }
        // A header that ends in a separator has a further column, without a name.
        let header = self
            .last_line_of_header()
            .map(|line| self.page.separator.cells(line).count());
        let is_too_wide =
            |row: &&Row| header.is_some_and(|cells| row.cells.len() > cells.max(headings.len()));
        if let Some(row) = rows.iter().find(is_too_wide) {
            return Err(Error::input(
                format!("line {}", row.line),
                "the row has more cells than the header",
                "give every column a heading; with decimal commas, separate the cells by \
                 semicolons",
            ));
        }
        let mut table = self.table(headings, rows, self.layout.header.start, account);
        for note in notes.iter().take(OPENING_LINES) {
            table.titles.push(&note.cells.join("\t"), Separator::Tab);
        }
        Ok(table)
    }

    /// Without the header where it is repeated.
    fn rows_under_header(&self, room: Room) -> Result<Vec<Row>> {
        let header = &self.page.rows[self.layout.header.clone()];
        let (mut rows, mut width) = (Vec::new(), self.layout.headings.len());
        for (line, text) in content(self.text, self.options).skip(self.layout.header.end) {
            if is_open(text) {
                let problem = "a quotation mark is never closed";
                return Err(Error::input(
                    format!("line {line}"),
                    problem,
                    "close or remove it",
                ));
            }
            let row = Row::split(line, text, self.page.separator);
            width = width.max(row.cells.len());
            if header.iter().all(|above| above.cells != row.cells) {
                rows.push(row);
            }
            room.check(rows.len(), width)?;
        }
        Ok(rows)
    }

    /// Units and settings are sought in the first `titles` lines.
    fn table(
        &self,
        mut headings: Vec<Heading>,
        mut rows: Vec<Row>,
        titles: usize,
        mut account: Account,
    ) -> Table {
        let (width, separator) = (widest(&rows).max(headings.len()), self.page.separator);
        headings.resize(width, Heading::default());
        rows.iter_mut()
            .for_each(|row| row.cells.resize(width, String::new()));
        join_units(&headings, &mut rows);
        if let Some(row) = self.layout.rival {
            account.warnings.push(format!(
                "a smaller table from line {} on is not read; option `first_line` and option \
                 `last_line` choose one",
                self.page.rows[row].line
            ));
        }
        Table {
            columns: Column::all(headings, &rows, separator, self.options.decimal),
            titles: Titles::new(self.page.texts[..titles].iter().copied(), separator),
            separator,
            rows,
            account,
        }
    }
}

/// The numbered lines that the options include, without those that only rule off others.
pub(super) fn content<'a>(
    text: &'a str,
    options: &FileOptions,
) -> impl Iterator<Item = (usize, &'a str)> {
    let is_rule =
        |line: &str| line.len() > 2 && line.chars().all(|sign| "-=:|+_ \t,;".contains(sign));
    lines(text).filter(move |(number, line)| options.includes(*number) && !is_rule(line))
}

fn starts_with_tag(text: &str, tag: &str) -> bool {
    text.trim_start()
        .get(..tag.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(tag))
}

fn widest(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)
}

/// Gives each number the unit that a column "Unit" has for it. Of several columns of numbers, those
/// of lives or temperatures come first, and then the nearest to the left.
fn join_units(headings: &[Heading], rows: &mut [Row]) {
    let holds_units = |column: &usize| {
        let is_unit = |row: &Row| StatedUnit::new(&row.cells[*column]).kind().is_some();
        headings[*column].is(Topic::Unit) && rows.iter().all(is_unit)
    };
    let Some(units) = (0..headings.len()).find(holds_units) else {
        return;
    };
    let is_measured = |heading: &Heading| {
        let topics = [Topic::CharacteristicLife, Topic::Life, Topic::Temperature];
        heading.phrase.mentions_any(&topics) && !heading.mentions(Topic::Date)
    };
    let nearest_first = (0..units).rev().chain(units..headings.len());
    let numeric = nearest_first.filter(|column| {
        !headings[*column].is_unit_explicit && rows.iter().any(|row| is_figure(&row.cells[*column]))
    });
    if let Some(values) = numeric.min_by_key(|column| !is_measured(&headings[*column])) {
        for row in rows {
            let unit = std::mem::take(&mut row.cells[units]);
            row.cells[values] += &format!(" {unit}");
        }
    }
}
