//! A function's values, as text or as a binary block.

use super::records::{DELIMITER, next_line, numbers_in, skip_past_delimiter};
use crate::formats::binary::{Endian, Number, check_size, damaged, take};
use crate::{Error, Result};

/// Record 7 of the header.
pub struct Form {
    /// The size of a value in a binary block.
    value_bytes: usize,
    pub complex: bool,
    count: usize,
    pub start: f64,
    /// `None` if every value has its own abscissa.
    pub step: Option<f64>,
}

impl Form {
    pub fn parse(record: &str) -> Option<Self> {
        let [kind, count, even, start, step, ..] =
            numbers_in(record, &[10, 10, 10, 13, 13, 13])?[..]
        else {
            return None;
        };
        let (value_bytes, complex) = match kind {
            2.0 => (4, false),
            4.0 => (8, false),
            5.0 => (4, true),
            6.0 => (8, true),
            _ => return None,
        };
        Some(Self {
            value_bytes,
            complex,
            count: count as usize,
            start,
            step: (even == 1.0).then_some(step),
        })
    }

    pub fn numbers_per_sample(&self) -> usize {
        1 + usize::from(self.complex) + usize::from(self.step.is_none())
    }
}

pub fn text_numbers(bytes: &mut &[u8], form: &Form, values_before: usize) -> Result<Vec<f64>> {
    let block = skip_past_delimiter(bytes).ok_or_else(|| damaged("the closing -1 is missing"))?;
    let wanted = form.count.saturating_mul(form.numbers_per_sample());
    let too_few = || {
        damaged(format!(
            "the header claims more data than the file has: {} samples",
            form.count
        ))
    };
    if wanted > block.len() {
        return Err(too_few());
    }
    check_size(0, values_before + wanted)?;
    let widths: &[usize] = match (form.value_bytes, form.step) {
        (4, _) => &[13],
        (_, Some(_)) => &[20],
        _ => &[13, 20, 20][..form.numbers_per_sample()],
    };
    let (mut numbers, mut lines) = (Vec::with_capacity(wanted), block);
    while let Some(line) = next_line(&mut lines).filter(|_| numbers.len() < wanted) {
        let found = str::from_utf8(line)
            .ok()
            .and_then(|line| numbers_in(line, widths));
        numbers.extend(found.ok_or_else(|| damaged("a value is not a number"))?);
    }
    // Some writers pad the last line with zeros.
    numbers.truncate(wanted);
    if numbers.len() == wanted {
        Ok(numbers)
    } else {
        Err(too_few())
    }
}

/// The identifier's fields are 58b, byte order, number format, header lines and the bytes that
/// follow them.
pub fn binary_numbers(
    bytes: &mut &[u8],
    identifier: &[&str],
    form: &Form,
    values_before: usize,
) -> Result<Vec<f64>> {
    let (endian, length) = match identifier {
        [_, order @ ("1" | "2"), "2", "11", length, ..] => (
            if *order == "1" {
                Endian::Little
            } else {
                Endian::Big
            },
            length.parse::<u64>(),
        ),
        _ => {
            return Err(Error::input(
                "",
                "the binary numbers are not IEEE 754",
                "export the file as text",
            ));
        }
    };
    let declared = length.map_err(|_| damaged("the length of the binary block is not a number"))?;
    let mut sizes = vec![form.value_bytes; form.numbers_per_sample()];
    let mut found = closed_block(bytes, declared, form.count, &sizes);
    // An abscissa is single even beside double values, though some writers make it double too.
    if form.step.is_none() && found.is_err() {
        let single = [&[4], &sizes[1..]].concat();
        if let Ok(block) = closed_block(bytes, declared, form.count, &single) {
            (found, sizes) = (Ok(block), single);
        }
    }
    let block = found?;
    *bytes = &bytes[block.len()..];
    skip_past_delimiter(bytes);
    check_size(0, values_before + form.count * sizes.len())?;
    let mut at = 0;
    let next = |size: &usize| {
        at += size;
        Number::Float(*size).decode(endian, &block[at - size..])
    };
    Ok(sizes
        .iter()
        .cycle()
        .take(form.count * sizes.len())
        .map(next)
        .collect())
}

/// The block of `count` samples, if the closing delimiter follows it, with or without a line end
/// between. Some writers declare too few bytes, and some pad the block.
fn closed_block<'a>(
    mut bytes: &'a [u8],
    declared: u64,
    count: usize,
    sizes: &[usize],
) -> Result<&'a [u8]> {
    let needed = (count as u64).saturating_mul(sizes.iter().sum::<usize>() as u64);
    let block = take(&mut bytes, declared.max(needed))?;
    let closed = bytes.trim_ascii_start().starts_with(DELIMITER);
    if closed {
        Ok(block)
    } else {
        Err(damaged("the closing -1 does not follow the binary block"))
    }
}
