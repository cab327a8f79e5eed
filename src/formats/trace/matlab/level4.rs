//! MATLAB files of level 4, which PicoScope still saves: bare matrices, one after another.

use super::variables::Variables;
use crate::Result;
use crate::formats::binary::{Endian, Number, check_size, damaged, take};
use crate::formats::trace::recording::Recording;

const HEADER_BYTES: u64 = 20;
const LONGEST_NAME: u64 = 64;

/// Of a little-endian, real matrix of numbers or text.
struct Header {
    number: Number,
    is_text: bool,
    rows: u64,
    columns: u64,
    name_bytes: u64,
}

impl Header {
    fn take(bytes: &mut &[u8]) -> Option<Self> {
        let fields = take(bytes, HEADER_BYTES).ok()?;
        let [kind, rows, columns, is_complex, name_bytes] =
            std::array::from_fn(|field| Endian::Little.bits(&fields[4 * field..][..4]));
        // The tens of its kind are the type of number, and its ones mark a text.
        let number = match kind / 10 {
            0 => Number::Float(8),
            1 => Number::Float(4),
            2 => Number::Signed(4),
            3 => Number::Signed(2),
            4 => Number::Unsigned(2),
            5 => Number::Unsigned(1),
            _ => return None,
        };
        let is_usual = kind % 10 < 2 && is_complex == 0 && (2..=LONGEST_NAME).contains(&name_bytes);
        is_usual.then_some(Self {
            number,
            is_text: kind % 10 == 1,
            rows,
            columns,
            name_bytes,
        })
    }
}

/// The format has no signature.
pub fn recognises(mut bytes: &[u8]) -> bool {
    Header::take(&mut bytes).is_some() && bytes.first().is_some_and(u8::is_ascii_alphabetic)
}

pub fn read(mut bytes: &[u8]) -> Result<Recording> {
    let (mut variables, mut count) = (Variables::default(), 0);
    while !bytes.is_empty() {
        let header =
            Header::take(&mut bytes).ok_or_else(|| damaged("no real matrix begins here"))?;
        let name = String::from_utf8_lossy(take(&mut bytes, header.name_bytes)?);
        let (name, size) = (name.trim_end_matches('\0'), header.number.size());
        let data = take(
            &mut bytes,
            (header.rows * header.columns).saturating_mul(size as u64),
        )?;
        count += data.len() / size;
        check_size(0, count)?;
        let values = data
            .chunks(size)
            .map(|value| header.number.decode(Endian::Little, value));
        if header.is_text {
            let text: String = values
                .take(100)
                .map(|code| char::from(code as u8))
                .collect();
            variables.set("", name, &text);
        } else {
            variables.add_numbers("", name, header.rows as usize, values.collect())?;
        }
    }
    Ok(variables.into_recording())
}
