//! Universal File Format, datasets 58 and 58b, as documented by the Structural Dynamics Research
//! Laboratory.
//!
//! Each dataset stands between two lines of `-1`. A dataset 58 holds one function: 11 header
//! records, then its values.

use super::TimeUnit;
use super::binary::{Endian, Number, damaged, take};
use super::clock::Stamps;
use super::recording::{Channel, Fault, Recording, check_size};
use crate::formats::text::decode;
use crate::{Error, Result};

const DELIMITER: &[u8] = b"-1";
const HEADER_RECORDS: usize = 11;

pub fn recognises(bytes: &[u8]) -> bool {
    let mut rest = bytes
        .strip_prefix("\u{feff}".as_bytes())
        .unwrap_or(bytes)
        .trim_ascii_start();
    let (Some(DELIMITER), Some(second)) = (
        next_line(&mut rest).map(<[u8]>::trim_ascii),
        next_line(&mut rest),
    ) else {
        return false;
    };
    // A column of whole numbers can start with -1 too, but is not right-aligned in six places.
    second.starts_with(b"  ") && second.get(5).is_some_and(u8::is_ascii_digit)
        || second.trim_ascii() == b"58"
}

pub fn read(mut bytes: &[u8]) -> Result<Recording> {
    let (mut channels, mut values) = (Vec::new(), 0);
    bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    while skip_past_delimiter(&mut bytes).is_some() {
        let Some(identifier) = next_line(&mut bytes).map(String::from_utf8_lossy) else {
            break;
        };
        let fields: Vec<&str> = identifier.split_whitespace().take(8).collect();
        let column = channels.len() + 1;
        let channel = match fields[..] {
            ["58", ..] | ["58b" | "58B", ..] => read_function(&mut bytes, &fields, values),
            _ => {
                skip_past_delimiter(&mut bytes);
                continue;
            }
        };
        let channel = channel.map_err(|error| error.in_file(format!("function {column}")))?;
        values += channel.values.len();
        channels.push(Channel { column, ..channel });
        check_size(channels.len(), values)?;
    }
    if channels.is_empty() {
        return Err(Error::input(
            "",
            "the universal file has no dataset 58",
            "export the time histories as dataset 58",
        ));
    }
    Ok(Recording {
        channels,
        warnings: Vec::new(),
    })
}

fn next_line<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let end = memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len());
    let line = (!bytes.is_empty()).then(|| &bytes[..end])?;
    *bytes = bytes[end..]
        .strip_prefix(b"\r\n")
        .or(bytes.get(end + 1..))
        .unwrap_or_default();
    Some(line)
}

/// Returns all that stood before the delimiter's line.
fn skip_past_delimiter<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let all = *bytes;
    loop {
        let before = all.len() - bytes.len();
        if next_line(bytes)?.trim_ascii() == DELIMITER {
            return Some(&all[..before]);
        }
    }
}

/// Record 7 of the header.
struct Form {
    /// The size of a value in a binary block.
    value_bytes: usize,
    complex: bool,
    count: usize,
    /// `None` if every value has its own abscissa.
    step: Option<f64>,
}

fn read_function(bytes: &mut &[u8], identifier: &[&str], values_before: usize) -> Result<Channel> {
    let record = |_| {
        decode(
            next_line(bytes)
                .ok_or_else(|| damaged("the header is incomplete"))?
                .to_vec(),
        )
    };
    let header = (0..HEADER_RECORDS)
        .map(record)
        .collect::<Result<Vec<String>>>()?;
    let form = Form::parse(&header[6])
        .ok_or_else(|| damaged("record 7 of the header is not a data form"))?;
    let numbers = if identifier[0] == "58" {
        text_numbers(bytes, &form, values_before)?
    } else {
        binary_numbers(bytes, identifier, &form, values_before)?
    };
    let mut channel = Channel {
        name: field(&header[0], 0, 80).unwrap_or_default(),
        ..Channel::default()
    };
    channel.unit = field(&header[8], 47, 20);
    let code = |record: &str| {
        record
            .split_whitespace()
            .next()
            .and_then(|code| code.parse::<u32>().ok())
    };
    // Function types 0 and 1 are unknown and time response; abscissa types 0, 1 and 17 unknown,
    // general and time.
    if form.complex
        || !matches!(code(&header[5]), Some(0 | 1))
        || !matches!(code(&header[7]), Some(0 | 1 | 17))
    {
        channel.fault = Some(Fault::not_time(
            &channel.label(),
            "it is a spectrum or another derived function",
        ));
        return Ok(channel);
    }
    let unit = field(&header[7], 47, 20)
        .and_then(|unit| unit.parse().ok())
        .unwrap_or(TimeUnit::Second);
    channel.clock.interval_ms = form.step.map(|step| step * unit.in_ms());
    if form.step.is_some() {
        channel.values = numbers;
    } else {
        let times;
        (times, channel.values) = numbers
            .chunks_exact(2)
            .map(|pair| (pair[0], pair[1]))
            .unzip();
        channel.clock.stamps = Some(
            Stamps {
                times,
                unit: Some(unit),
                counts: false,
            }
            .into(),
        );
    }
    Ok(channel)
}

/// A text field by its first character and width; `None` if it is unused.
fn field(record: &str, first: usize, width: usize) -> Option<String> {
    let text: String = record.chars().skip(first).take(width).collect();
    Some(text.trim().to_owned())
        .filter(|text| !text.is_empty() && !text.eq_ignore_ascii_case("none"))
}

/// Fortran's fields have no blank between them when a minus sign fills the first place, and may use
/// D for E.
fn fortran_numbers(text: &str) -> impl Iterator<Item = Option<f64>> {
    text.split_ascii_whitespace().flat_map(|mut word| {
        std::iter::from_fn(move || {
            let starts_number = |pair: &[u8]| pair[0].is_ascii_digit() && pair[1] == b'-';
            let end = word
                .as_bytes()
                .windows(2)
                .position(starts_number)
                .map_or(word.len(), |at| at + 1);
            let number;
            (number, word) = word.split_at(end);
            (!number.is_empty()).then(|| {
                number
                    .parse()
                    .or_else(|_| number.replace(['D', 'd'], "E").parse())
                    .ok()
            })
        })
    })
}

impl Form {
    fn parse(record: &str) -> Option<Self> {
        let fields: Vec<f64> = fortran_numbers(record).take(5).collect::<Option<_>>()?;
        let [kind, count, even, _, step] = fields[..] else {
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
            step: (even == 1.0).then_some(step),
        })
    }

    fn numbers_per_sample(&self) -> usize {
        1 + usize::from(self.complex) + usize::from(self.step.is_none())
    }
}

fn text_numbers(bytes: &mut &[u8], form: &Form, values_before: usize) -> Result<Vec<f64>> {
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
    // Some writers pad the last line with zeros.
    let numbers = str::from_utf8(block)
        .ok()
        .and_then(|text| fortran_numbers(text).take(wanted).collect());
    let numbers: Vec<f64> = numbers.ok_or_else(|| damaged("a value is not a number"))?;
    if numbers.len() == wanted {
        Ok(numbers)
    } else {
        Err(too_few())
    }
}

/// The identifier's fields are 58b, byte order, number format, header lines and the bytes that
/// follow them.
fn binary_numbers(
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
