//! The lines of a universal file, and the fields in them.

pub const DELIMITER: &[u8] = b"-1";

pub fn next_line<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let end = memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
    let line = (!bytes.is_empty()).then(|| &bytes[..end])?;
    *bytes = bytes[end..]
        .strip_prefix(b"\r\n")
        .or(bytes.get(end + 1..))
        .unwrap_or_default();
    Some(line)
}

/// Returns all that stood before the delimiter's line.
pub fn skip_past_delimiter<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let all = *bytes;
    loop {
        let before = all.len() - bytes.len();
        if next_line(bytes)?.trim_ascii() == DELIMITER {
            return Some(&all[..before]);
        }
    }
}

/// A text field by its first character and width; `None` if it is unused.
pub fn field(record: &str, first: usize, width: usize) -> Option<String> {
    let text: String = record.chars().skip(first).take(width).collect();
    Some(text.trim().to_owned())
        .filter(|text| !text.is_empty() && !text.eq_ignore_ascii_case("none"))
}

/// A line's numbers. The format has fixed `widths`, which repeat, so a full field touches the next;
/// but some writers only put blanks or a sign between the numbers. Fortran may use D for E.
pub fn numbers_in(line: &str, widths: &[usize]) -> Option<Vec<f64>> {
    let number = |text: &str| {
        text.parse()
            .or_else(|_| text.trim().replace(['D', 'd'], "E").parse())
            .ok()
    };
    let by_widths = || {
        let mut rest = line.trim_end();
        let field = |width: &usize| {
            let field;
            (field, rest) = rest
                .split_at_checked(rest.len().min(*width))
                .filter(|_| !rest.is_empty())?;
            Some(number(field))
        };
        widths
            .iter()
            .cycle()
            .map_while(field)
            .collect::<Option<_>>()
            .filter(|_| rest.is_empty())
    };
    let by_signs = || {
        let parted = line.as_bytes().chunk_by(|before, sign| {
            *sign != b' ' && !(before.is_ascii_digit() && b"+-".contains(sign))
        });
        parted
            .filter(|field| *field != b" ")
            .map(|field| number(str::from_utf8(field).ok()?))
            .collect()
    };
    line.split_ascii_whitespace()
        .map(number)
        .collect::<Option<_>>()
        .or_else(by_widths)
        .or_else(by_signs)
}
