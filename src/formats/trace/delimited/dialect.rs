//! How a line of text is parted into cells, and how numbers are spelled in them.

use solderlife_core::number_rows::RowFormat;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dialect {
    /// A space stands for any run of blanks.
    pub separator: u8,
    pub decimal_comma: bool,
}

impl Dialect {
    /// For the quick way through plain rows. Any other row is left to [`Self::cells`].
    pub fn row_format(self) -> RowFormat {
        RowFormat {
            separator: self.separator,
            decimal_comma: self.decimal_comma,
        }
    }

    /// The cells, trimmed and without their quotes.
    pub fn cells(self, line: &str) -> impl Iterator<Item = &str> {
        let by_blanks = self.separator == b' ';
        let mut rest = Some(if by_blanks { line.trim_ascii() } else { line });
        std::iter::from_fn(move || {
            let text = if by_blanks {
                rest?.trim_ascii_start()
            } else {
                rest?.trim_start_matches(' ')
            };
            let quoted = text
                .strip_prefix('"')
                .and_then(|inner| inner.find('"'))
                .map_or(0, |length| length + 2);
            let ends = |byte: &u8| *byte == self.separator || (by_blanks && *byte == b'\t');
            let end = text.as_bytes()[quoted..]
                .iter()
                .position(ends)
                .map(|length| quoted + length);
            rest = end.map(|end| &text[end + 1..]);
            let cell = text[..end.unwrap_or(text.len())].trim_ascii_end();
            Some(if quoted == cell.len() && quoted > 0 {
                cell[1..quoted - 1].trim()
            } else {
                cell
            })
        })
    }

    /// `None` for anything but a finite number.
    pub fn number(self, cell: &str) -> Option<f64> {
        let plain = if self.decimal_comma {
            with_decimal_point(cell)
        } else {
            cell.parse().ok()
        };
        plain
            .or_else(|| self.typeset_number(cell))
            .filter(|number| number.is_finite())
    }

    /// With grouped thousands, a typographic minus or blanks that are not ASCII.
    #[cold]
    fn typeset_number(self, cell: &str) -> Option<f64> {
        let (decimal, grouping) = if self.decimal_comma {
            (',', '.')
        } else {
            ('.', ',')
        };
        let cell = cell.trim().trim_start_matches('\'');
        let unsigned = cell.trim_start_matches(['-', '−', '+']);
        let sign = cell[..cell.len() - unsigned.len()].replace('−', "-");
        let (whole, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, ""));
        let groups: Vec<&str> = whole
            .split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’'])
            .collect();
        let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
        let grouped =
            groups.len() == 1 || (leads && groups[1..].iter().all(|group| group.len() == 3));
        grouped.then(|| format!("{sign}{}.{fraction}", groups.concat()).parse().ok())?
    }
}

/// Allocates nothing, since it runs for every cell of a file with decimal commas.
fn with_decimal_point(cell: &str) -> Option<f64> {
    let mut buffer = [0; 64];
    let spelling = buffer.get_mut(..cell.len())?;
    for (new, old) in spelling.iter_mut().zip(cell.bytes()) {
        *new = match old {
            b',' => b'.',
            b'.' => return None,
            other => other,
        };
    }
    str::from_utf8(spelling).ok()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_keep_a_separator_inside_its_cell() {
        let cells = |separator, line| {
            Dialect {
                separator,
                decimal_comma: false,
            }
            .cells(line)
            .collect::<Vec<_>>()
        };
        assert_eq!(
            cells(b',', r#""a, b" , 1,,"2","#),
            ["a, b", "1", "", "2", ""]
        );
        assert_eq!(cells(b' ', "  1 \t \"a b\"\t2 "), ["1", "a b", "2"]);
    }

    #[test]
    fn a_mark_groups_thousands_only_where_it_can() {
        let number = |decimal_comma, cell| {
            Dialect {
                separator: b';',
                decimal_comma,
            }
            .number(cell)
        };
        assert_eq!(
            ["−1,234.5", "1,234", "1e-3"].map(|cell| number(false, cell)),
            [-1234.5, 1234.0, 0.001].map(Some)
        );
        assert_eq!(
            ["1.234,5", "1,234", "1 234,5"].map(|cell| number(true, cell)),
            [1234.5, 1.234, 1234.5].map(Some)
        );
        assert_eq!(
            ["0,123", "1,23", "NaN", "inf", "", "-"].map(|cell| number(false, cell)),
            [None; 6]
        );
    }
}
