//! The quick way through rows of bare numbers, which is nearly all of a long trace's text.

/// How a row's numbers are written.
#[derive(Clone, Copy, Debug)]
pub struct RowFormat {
    pub separator: u8,
    pub decimal_comma: bool,
}

impl RowFormat {
    /// Takes lines off the front of `bytes` for as long as they are plain, and returns how many.
    ///
    /// `values` has a list for each of the `columns`, which gets NaN for an empty cell.
    pub fn take_rows(self, bytes: &mut &[u8], columns: &[usize], values: &mut [Vec<f64>]) -> usize {
        let mut numbers = vec![0.0; columns.len()];
        let mut lines = 0;
        while let Some(length) = self.plain_row(bytes, columns, &mut numbers)
            && numbers.iter().any(|number| !number.is_nan())
        {
            for (list, number) in values.iter_mut().zip(&numbers) {
                list.push(*number);
            }
            *bytes = &bytes[length..];
            lines += 1;
        }
        lines
    }

    /// Reads the line at the start of `bytes`, and returns its length with its end. `numbers` gets
    /// the cells at `columns`, which count from 1, with NaN for an empty one.
    #[inline(always)]
    pub fn plain_row(self, bytes: &[u8], columns: &[usize], numbers: &mut [f64]) -> Option<usize> {
        let (mut at, mut cell) = (0, 1);
        for (column, number) in columns.iter().zip(numbers) {
            for _ in cell..*column {
                at = after_spaces(bytes, at);
                at += bytes[at..]
                    .iter()
                    .position(|byte| *byte == self.separator || b"\"\t\r\n".contains(byte))?;
                at = self.after_cell(bytes, at)?;
            }
            at = after_spaces(bytes, at);
            let length;
            (*number, length) = self.leading_number(&bytes[at..]).unwrap_or((f64::NAN, 0));
            at = self.after_cell(bytes, at + length)?;
            cell = column + 1;
        }
        match bytes[at..] {
            [] => Some(at),
            [b'\n', ..] => Some(at + 1),
            [b'\r', b'\n', ..] => Some(at + 2),
            _ => match memchr::memchr2(b'\n', b'\r', &bytes[at..]) {
                None => Some(bytes.len()),
                Some(more) => {
                    Some(at + more + 1 + usize::from(bytes[at + more..].starts_with(b"\r\n")))
                }
            },
        }
    }

    /// Where the next cell starts, if one ends at `at`. The end of a line ends every cell that is
    /// left.
    #[inline(always)]
    fn after_cell(self, bytes: &[u8], at: usize) -> Option<usize> {
        match bytes.get(at) {
            Some(byte) if *byte == self.separator => Some(at + 1),
            Some(b'\r' | b'\n') | None => Some(at),
            _ => None,
        }
    }

    /// With its length.
    #[inline(always)]
    fn leading_number(self, bytes: &[u8]) -> Option<(f64, usize)> {
        match self.decimal_comma {
            false => short_decimal(bytes, b'.').or_else(|| any_number(bytes)),
            // Only in quotes can a comma be the separator and the decimal mark at once.
            true if self.separator == b',' => None,
            true => short_decimal(bytes, b',').or_else(|| any_number_with_comma(bytes)),
        }
    }
}

/// Up to 15 digits and no exponent. Such digits and their power of ten are exact, so one division
/// rounds correctly.
#[inline(always)]
fn short_decimal(bytes: &[u8], mark: u8) -> Option<(f64, usize)> {
    const POWERS: [f64; 16] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
    ];
    let window: &[u8; 16] = bytes.first_chunk()?;
    if window[8..]
        .iter()
        .fold(true, |all, byte| all & byte.is_ascii_digit())
    {
        return None;
    }
    let sign = usize::from(window[0] == b'-');
    let (mut digits, mut at) = (0_i64, sign);
    let mut scan = |at: &mut usize| {
        while let Some(digit @ 0..=9) = window.get(*at).map(|byte| byte.wrapping_sub(b'0')) {
            digits = 10 * digits + i64::from(digit);
            *at += 1;
        }
    };
    scan(&mut at);
    let has_whole = at > sign;
    at += usize::from(*window.get(at)? == mark);
    let fraction = at;
    scan(&mut at);
    let ends = !matches!(window.get(at)?, b'e' | b'E');
    (has_whole && ends).then(|| {
        (
            digits as f64 / POWERS[at - fraction] * [1.0, -1.0][sign],
            at,
        )
    })
}

fn any_number(bytes: &[u8]) -> Option<(f64, usize)> {
    fast_float2::parse_partial::<f64, _>(bytes)
        .ok()
        .filter(|(number, _)| number.is_finite())
}

fn any_number_with_comma(bytes: &[u8]) -> Option<(f64, usize)> {
    const WINDOW: usize = 32;
    let padded = || std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(b'\n'));
    let window: [u8; WINDOW] = bytes.first_chunk().copied().unwrap_or_else(padded);
    let swap = |byte| {
        if byte == b',' || byte == b'.' {
            byte ^ b',' ^ b'.'
        } else {
            byte
        }
    };
    any_number(&window.map(swap)).filter(|(_, length)| *length < WINDOW)
}

#[inline(always)]
fn after_spaces(bytes: &[u8], at: usize) -> usize {
    at + bytes[at..].iter().take_while(|byte| **byte == b' ').count()
}
