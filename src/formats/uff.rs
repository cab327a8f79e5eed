//! Universal File Format, datasets 58 and 58b, as documented by the Structural Dynamics Research
//! Laboratory.
//!
//! Each dataset stands between two lines of `-1`. A dataset 58 holds one function: 11 header
//! records, then its values. A dataset 164 gives the system of units for those after it.

use super::binary::{Endian, Number, check_size, damaged, take};
use super::text::decode;
use crate::measurement::physical_unit::{Kind, PhysicalUnit, StatedUnit};
use crate::{Error, Result};

const DELIMITER: &[u8] = b"-1";
const HEADER_RECORDS: usize = 11;
/// The specific data type of an ordinate.
const ACCELERATION: u32 = 12;

/// What a function's values are of.
#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    Time,
    /// A power spectral density.
    Density,
    /// An auto spectrum, whose unit alone tells whether it is a density.
    Spectrum,
    Other,
}

pub struct Function {
    pub name: String,
    /// Of the point that responds.
    pub place: Option<String>,
    pub domain: Domain,
    pub abscissa_unit: Option<StatedUnit>,
    pub abscissae: Abscissae,
    /// From the label, or else from the system of units.
    pub unit: Option<StatedUnit>,
    /// Why the unit cannot be taken for that of an acceleration or a strain.
    pub objection: Option<&'static str>,
    /// The real parts.
    pub values: Vec<f64>,
}

pub enum Abscissae {
    Even { start: f64, step: f64 },
    Listed(Vec<f64>),
}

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

pub fn read(mut bytes: &[u8]) -> Result<Vec<Function>> {
    let (mut functions, mut values, mut per_metre) = (Vec::new(), 0, None);
    bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    while skip_past_delimiter(&mut bytes).is_some() {
        let Some(identifier) = next_line(&mut bytes).map(String::from_utf8_lossy) else {
            break;
        };
        let fields: Vec<&str> = identifier.split_whitespace().take(8).collect();
        if let ["58" | "58b" | "58B", ..] = fields[..] {
            let function = read_function(&mut bytes, &fields, values, per_metre);
            let function = function
                .map_err(|error| error.in_file(format!("function {}", functions.len() + 1)))?;
            values += function.values.len();
            functions.push(function);
            check_size(functions.len(), values)?;
        } else if let (Some(dataset), ["164", ..]) = (skip_past_delimiter(&mut bytes), &fields[..])
        {
            // Its second record starts with the units of length in a metre.
            let factors = String::from_utf8_lossy(dataset)
                .lines()
                .nth(1)
                .and_then(|record| numbers_in(record, &[25]));
            let length = factors
                .and_then(|factors| factors.first().copied())
                .filter(|length| length.is_normal() && *length > 0.0);
            per_metre = Some(length.ok_or_else(|| damaged("dataset 164 gives no unit of length"))?);
        }
    }
    if functions.is_empty() {
        return Err(Error::input(
            "",
            "the universal file has no dataset 58",
            "export the functions as dataset 58",
        ));
    }
    Ok(functions)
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
    start: f64,
    /// `None` if every value has its own abscissa.
    step: Option<f64>,
}

fn read_function(
    bytes: &mut &[u8],
    identifier: &[&str],
    values_before: usize,
    per_metre: Option<f64>,
) -> Result<Function> {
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
    let code = |record: &str| {
        record
            .split_whitespace()
            .next()
            .and_then(|code| code.parse::<u32>().ok())
            .unwrap_or(u32::MAX)
    };
    // By the function's type and the abscissa's. 0 is unknown, an abscissa of 1 general, and 17 time.
    let domain = match (code(&header[5]), code(&header[7])) {
        (0 | 1, 0 | 1 | 17) if !form.complex => Domain::Time,
        (9, _) => Domain::Density,
        (2, _) | (0, 18) => Domain::Spectrum,
        _ => Domain::Other,
    };
    let column = |offset: usize| {
        numbers
            .iter()
            .skip(offset)
            .step_by(form.numbers_per_sample())
            .copied()
            .collect()
    };
    let abscissae = form.step.map_or_else(
        || Abscissae::Listed(column(0)),
        |step| Abscissae::Even {
            start: form.start,
            step,
        },
    );
    let (unit, objection) = ordinate_unit(field(&header[8], 47, 20), code(&header[8]), per_metre);
    Ok(Function {
        name: field(&header[0], 0, 80).unwrap_or_default(),
        place: field(&header[5], 31, 10),
        abscissa_unit: field(&header[7], 47, 20).map(|label| StatedUnit::new(&label)),
        values: if form.numbers_per_sample() == 1 {
            numbers
        } else {
            column(form.step.is_none().into())
        },
        domain,
        abscissae,
        unit,
        objection,
    })
}

/// The ordinate's type says what it is, and its label, or else dataset 164, in which unit.
fn ordinate_unit(
    label: Option<String>,
    kind: u32,
    per_metre: Option<f64>,
) -> (Option<StatedUnit>, Option<&'static str>) {
    let system = per_metre
        .filter(|_| kind == ACCELERATION)
        .map(|per_metre| StatedUnit {
            spelling: if per_metre == 1.0 {
                "m/s²".into()
            } else {
                format!("{:e} m/s²", per_metre.recip())
            },
            unit: Some(PhysicalUnit::of("m/s2").scaled(per_metre.recip())),
        });
    let label = label.map(|label| StatedUnit::new(&label));
    let size = |unit: &Option<StatedUnit>| {
        unit.as_ref()
            .filter(|unit| unit.spelling.contains('/'))?
            .size_as(Kind::Acceleration)
    };
    let objection = match kind {
        2 | 15 => Some("a stress or a pressure, by its type"),
        5 => Some("a temperature, by its type"),
        8 | 11 => Some("a displacement or a velocity, by its type"),
        9 | 13 | 16 => Some("a force or a mass, by its type"),
        _ => size(&label)
            .zip(size(&system))
            .filter(|(own, system)| (own / system - 1.0).abs() > 1e-3)
            .map(|_| "at odds with dataset 164"),
    };
    let is_understood = label.as_ref().is_some_and(|label| label.unit.is_some());
    (
        if is_understood {
            label
        } else {
            system.or(label)
        },
        objection,
    )
}

/// A text field by its first character and width; `None` if it is unused.
fn field(record: &str, first: usize, width: usize) -> Option<String> {
    let text: String = record.chars().skip(first).take(width).collect();
    Some(text.trim().to_owned())
        .filter(|text| !text.is_empty() && !text.eq_ignore_ascii_case("none"))
}

/// A line's numbers. The format has fixed `widths`, which repeat, so a full field touches the next;
/// but some writers only put blanks or a sign between the numbers. Fortran may use D for E.
fn numbers_in(line: &str, widths: &[usize]) -> Option<Vec<f64>> {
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

impl Form {
    fn parse(record: &str) -> Option<Self> {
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
