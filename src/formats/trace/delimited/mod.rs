//! Columns of numbers in text, as oscilloscopes, data loggers, scripts and spreadsheets save them.

mod dialect;
mod header;
mod layout;

mod rows;

pub use dialect::Dialect;
use layout::Layout;
pub use rows::Rows;

use super::recording::Recording;
use crate::formats::text::decode;
use crate::{Error, Result};

/// The table must begin well within these lines and bytes.
const LINES_LOOKED_AT: usize = 2000;
pub const BYTES_LOOKED_AT: usize = 1_000_000;

/// The lines that are not blank, each with its number.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    let lines = ends.map(move |end| &text[std::mem::replace(&mut start, end + 1)..end]);
    (1..)
        .zip(lines)
        .filter(|(_, line)| !line.bytes().all(|byte| b" \t,;|\"".contains(&byte)))
}

/// Reads a `text` and the `blocks` of whole lines that follow it, which are not yet decoded.
pub fn read(text: &str, blocks: impl Iterator<Item = Result<Vec<u8>>>) -> Result<Recording> {
    let mut bytes = 0;
    let top = numbered_lines(text)
        .map(|(_, line)| line)
        .take(LINES_LOOKED_AT)
        .take_while(|line| {
            bytes += line.len();
            bytes <= BYTES_LOOKED_AT
        });
    let top: Vec<&str> = top.collect();
    let layout = Layout::detect(&top).ok_or_else(|| {
        let remedy = "give a trace with one sample in each row, as text, .lvm, TDMS, UFF 58 or an \
                      Excel workbook";
        Error::input(
            "",
            "no columns of numbers found near the top of the file",
            remedy,
        )
    })?;
    let mut body = Body {
        rows: Rows::new(layout.dialect, header::columns(&top, &layout))?,
        headings: top[..layout.header_rows].last().copied(),
        lines: 0,
        text_line: None,
        left_out: numbered_lines(text)
            .take(layout.first_row)
            .nth(layout.header_rows)
            .map(|(number, _)| number),
    };
    body.take_text(text, layout.first_row)?;
    for block in blocks {
        body.take_block(&block?)?;
    }
    let warning = body
        .left_out
        .map(|line| format!("rows that lack numbers are left out, the first on line {line}"));
    Ok(Recording::from_columns(
        body.rows.channels,
        warning.into_iter().collect(),
    ))
}

/// The table under the header. Text after its last row is a footer, and earns no warning.
struct Body<'a> {
    rows: Rows,
    /// Where this line comes again, a further record begins.
    headings: Option<&'a str>,
    /// How many have been read.
    lines: usize,
    /// The first line without numbers.
    text_line: Option<usize>,
    /// The same, once a row has followed it.
    left_out: Option<usize>,
}

impl Body<'_> {
    fn take_block(&mut self, mut block: &[u8]) -> Result<()> {
        let plain = self.rows.take_plain(&mut block)?;
        if plain > 0 {
            self.lines += plain;
            self.left_out = self.left_out.or(self.text_line);
        }
        self.take_text(&decode(block.to_vec())?, 0)
    }

    fn take_text(&mut self, text: &str, header_lines: usize) -> Result<()> {
        for (number, line) in numbered_lines(text).skip(header_lines) {
            if self.rows.take(self.lines + number, line)? {
                self.left_out = self.left_out.or(self.text_line);
            } else if self.headings == Some(line) {
                self.rows.begin_record();
                self.text_line = None;
            } else {
                self.text_line = self.text_line.or(Some(self.lines + number));
            }
        }
        self.lines += memchr::memchr_iter(b'\n', text.as_bytes()).count();
        Ok(())
    }
}
