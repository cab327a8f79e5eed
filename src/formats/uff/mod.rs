//! Universal File Format, datasets 58 and 58b, as documented by the Structural Dynamics Research
//! Laboratory.
//!
//! Each dataset stands between two lines of `-1`. A dataset 58 holds one function: 11 header
//! records, then its values. A dataset 164 gives the system of units for those after it.

mod records;
mod unit;
mod values;

use records::{DELIMITER, field, next_line, numbers_in, skip_past_delimiter};
use unit::ordinate_unit;
use values::{Form, binary_numbers, text_numbers};

use super::binary::{check_size, damaged};
use super::text::decode;
use crate::measurement::physical_unit::StatedUnit;
use crate::{Error, Result};

const HEADER_RECORDS: usize = 11;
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
