//! From text to lines, and from a line to its cells.
//!
//! People type these files, so spaces may stand before a quotation mark, and a run of spaces may be
//! one separator. A strict CSV reader allows neither.

use std::borrow::Cow;

use crate::measurement::Separator;

/// A quoted cell may hold this many line ends.
const MOST_LINES_IN_CELL: usize = 50;

pub const MAX_COLUMNS: usize = 2000;

#[derive(Clone, Debug)]
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
    pub is_remark: bool,
}

impl Row {
    /// Without the empty cells at its end, but with at least one cell.
    pub fn split(line: usize, text: &str, separator: Separator) -> Self {
        let cells = separator
            .cells(remark(text).unwrap_or(text))
            .take(MAX_COLUMNS + 1);
        let mut cells: Vec<_> = cells
            .map(|cell| cell.replace(char::is_control, " "))
            .collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0) + 1);
        Self {
            line,
            cells,
            is_remark: remark(text).is_some(),
        }
    }

    /// Its first cell that holds anything.
    pub fn label(&self) -> &str {
        self.cells
            .iter()
            .find(|cell| !cell.is_empty())
            .map_or("", String::as_str)
    }
}

/// Each line that holds anything, with its number. A quoted cell may go on over several.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let (mut rest, mut next) = (Some(text), 1);
    let all = std::iter::from_fn(move || {
        let text = rest?;
        let mut ends = memchr::memchr_iter(b'\n', text.as_bytes())
            .chain([text.len()])
            .enumerate();
        let first = ends.next()?;
        let closing = || {
            ends.take(MOST_LINES_IN_CELL)
                .find(|(_, end)| !is_open(&text[..*end]))
        };
        let (inner, end) = is_open(&text[..first.1])
            .then(closing)
            .flatten()
            .unwrap_or(first);
        rest = text.get(end + 1..);
        next += inner + 1;
        Some((next - inner - 1, &text[..end]))
    });
    all.filter(|(_, line)| !line.bytes().all(|byte| b" \t,;|\"".contains(&byte)))
}

/// Whether a quotation mark opens a cell and none closes it. The one in `5" board` opens none.
pub fn is_open(line: &str) -> bool {
    let mut is_open = false;
    for at in memchr::memchr_iter(b'"', line.as_bytes()) {
        let before = line.as_bytes()[..at].last();
        is_open = !is_open && before.is_none_or(|byte| b" \t,;|\"".contains(byte));
    }
    is_open && remark(line).is_none()
}

/// What follows the mark of a remark. `#3` names a board, and `#N/A` is a spreadsheet's error.
pub fn remark(line: &str) -> Option<&str> {
    let text = line.trim_start_matches(['#', '%', '/', '`']);
    let marks = line.len() - text.len();
    (marks > 1 || (marks == 1 && (text.is_empty() || text.starts_with(' ')))).then_some(text)
}

impl Separator {
    /// No text holds a zero byte.
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Bar => b'|',
            Self::Comma => b',',
            Self::Space => b' ',
            Self::None => 0,
        }
    }

    /// The cells, trimmed and without their quotes.
    pub(crate) fn cells(self, line: &str) -> impl Iterator<Item = Cow<'_, str>> {
        let (separator, by_blanks) = (self.byte(), self == Self::Space);
        let mut rest = Some(if by_blanks { line.trim_ascii() } else { line });
        std::iter::from_fn(move || {
            let text =
                rest?.trim_start_matches(|sign| sign == ' ' || (sign == '\t' && self != Self::Tab));
            let quoted = quoted_length(text);
            let ends = |byte: &u8| *byte == separator || (by_blanks && *byte == b'\t');
            let end = text.as_bytes()[quoted..]
                .iter()
                .position(ends)
                .map(|length| quoted + length);
            rest = end.map(|end| &text[end + 1..]);
            let is_padding =
                |sign: char| sign.is_whitespace() || sign == '\u{200b}' || sign == '\u{feff}';
            let cell = text[..end.unwrap_or(text.len())].trim_matches(is_padding);
            Some(match cell.get(1..cell.len().saturating_sub(1)) {
                Some(inner) if quoted == cell.len() && inner.contains('"') => {
                    inner.trim().replace("\"\"", "\"").into()
                }
                Some(inner) if quoted == cell.len() => inner.trim_matches(is_padding).into(),
                _ => cell.into(),
            })
        })
    }
}

/// Of the quotation that a text starts with, in which a doubled mark stands for one.
fn quoted_length(text: &str) -> usize {
    let mut length = 0;
    while let Some(inner) = text[length..]
        .strip_prefix('"')
        .and_then(|rest| rest.find('"'))
    {
        length += inner + 2;
    }
    length
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_keep_a_separator_or_a_line_end_inside_their_cell() {
        let cells = |separator: Separator, line| separator.cells(line).collect::<Vec<_>>();
        assert_eq!(
            cells(Separator::Comma, r#""a, ""b""" , 1,,"2","#),
            ["a, \"b\"", "1", "", "2", ""]
        );
        assert_eq!(
            cells(Separator::Space, "  1 \t \"a b\"\t2 "),
            ["1", "a b", "2"]
        );
        let found: Vec<_> = lines("5\" board\n\"a\nb\",c\n\n1,2").collect();
        assert_eq!(found, [(1, "5\" board"), (2, "\"a\nb\",c"), (5, "1,2")]);
    }
}
