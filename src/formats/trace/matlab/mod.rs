//! MATLAB files of level 5, which `save` writes up to `-v7`, after MathWorks' "MAT-File Format".
//!
//! The `matfile` crate is not used: it passes over structures and text, in which instruments keep
//! their samples, units and rates, and it unpacks without a limit.

pub mod level4;
mod variables;

use std::io::Read;

use flate2::read::ZlibDecoder;
use variables::{MAX_SETTINGS, Variables};

use super::recording::Recording;
use crate::formats::binary::{Endian, Number, check_size, damaged, take};
use crate::{Error, Result};

const HEADER_BYTES: usize = 128;
const MAX_UNPACKED_BYTES: u64 = 500_000_000;
const MAX_DEPTH: usize = 8;
/// Types of data element.
const MATRIX: u64 = 14;
const COMPRESSED: u64 = 15;
/// Classes of array, and a flag beside them.
const CELLS: u64 = 1;
const STRUCTURE: u64 = 2;
const TEXT: u64 = 4;
const NUMBERS: std::ops::RangeInclusive<u64> = 6..=15;
const COMPLEX: u64 = 1 << 11;

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"MATLAB ") && matches!(bytes.get(126..HEADER_BYTES), Some(b"IM" | b"MI"))
}

struct Contents {
    endian: Endian,
    variables: Variables,
    /// How many have been decoded.
    values: usize,
}

pub fn read(bytes: &[u8]) -> Result<Recording> {
    let endian = if bytes[126] == b'I' {
        Endian::Little
    } else {
        Endian::Big
    };
    if endian.bits(&bytes[124..126]) != 0x100 {
        return Err(Error::input(
            "",
            "this MATLAB file is of version 7.3",
            "save it again with `save -v7`",
        ));
    }
    let mut contents = Contents {
        endian,
        variables: Variables::default(),
        values: 0,
    };
    let (mut rest, mut room) = (&bytes[HEADER_BYTES..], MAX_UNPACKED_BYTES);
    while !rest.is_empty() {
        let (mut kind, mut data) = contents.element(&mut rest)?;
        let mut unpacked = Vec::new();
        if kind == COMPRESSED {
            ZlibDecoder::new(data)
                .take(room + 1)
                .read_to_end(&mut unpacked)
                .map_err(damaged)?;
            room = room.checked_sub(unpacked.len() as u64).ok_or_else(|| {
                Error::input(
                    "",
                    "the file is past the limit of 500 MB unpacked",
                    "save only the variables that matter",
                )
            })?;
            (kind, data) = contents.element(&mut &unpacked[..])?;
        }
        if kind == MATRIX {
            contents.array(data, "", None, 0)?;
        }
    }
    Ok(contents.variables.into_recording())
}

impl Contents {
    /// Takes one data element off the front, and returns its type and its data.
    fn element<'a>(&self, bytes: &mut &'a [u8]) -> Result<(u64, &'a [u8])> {
        let tag = take(bytes, 8)?;
        let (kind, length) = (self.endian.bits(&tag[..4]), self.endian.bits(&tag[4..]));
        // Up to four bytes of data fit into the tag.
        if kind >> 16 != 0 {
            return Ok((kind & 0xffff, take(&mut &tag[4..], kind >> 16)?));
        }
        let data = take(bytes, length)?;
        let padding = if kind == COMPRESSED {
            0
        } else {
            data.len().next_multiple_of(8) - data.len()
        };
        *bytes = bytes.get(padding..).unwrap_or_default();
        Ok((kind, data))
    }

    /// An array's numbers may be stored in a smaller type than its own.
    fn numbers(&mut self, bytes: &mut &[u8]) -> Result<Vec<f64>> {
        let (kind, data) = self.element(bytes)?;
        let number = match kind {
            1 | 3 | 5 => Number::Signed(1 << (kind / 2)),
            2 | 4 | 6 => Number::Unsigned(1 << (kind / 2 - 1)),
            7 => Number::Float(4),
            9 => Number::Float(8),
            12 => Number::Signed(8),
            13 => Number::Unsigned(8),
            16..=18 => Number::Unsigned(1 << (kind - 16)),
            _ => return Err(damaged(format!("{kind} is no MATLAB type of number"))),
        };
        self.values += data.len() / number.size();
        check_size(0, self.values)?;
        Ok(data
            .chunks_exact(number.size())
            .map(|bytes| number.decode(self.endian, bytes))
            .collect())
    }

    /// A structure's `field` has no name of its own. Objects, sparse and complex arrays hold no trace.
    fn array(
        &mut self,
        mut data: &[u8],
        parent: &str,
        field: Option<&str>,
        depth: usize,
    ) -> Result<()> {
        if data.is_empty() || depth > MAX_DEPTH {
            return Ok(());
        }
        let flags = self
            .numbers(&mut data)?
            .first()
            .map_or(0, |flags| *flags as u64);
        let class = flags & 0xff;
        if flags & COMPLEX != 0
            || !([CELLS, STRUCTURE, TEXT].contains(&class) || NUMBERS.contains(&class))
        {
            return Ok(());
        }
        let shape = self.numbers(&mut data)?;
        let own = text(self.element(&mut data)?.1);
        let name = field.unwrap_or(&own);
        match class {
            CELLS | STRUCTURE => self.members(
                data,
                class,
                &format!("{parent}{name}"),
                shape.iter().product::<f64>() > 1.0,
                depth,
            ),
            TEXT => {
                let mut stored = data;
                let words = match self.element(&mut stored)? {
                    (16, utf8) => text(utf8),
                    _ => self
                        .numbers(&mut data)?
                        .iter()
                        .take(100)
                        .filter_map(|code| char::from_u32(*code as u32))
                        .collect(),
                };
                self.variables.set(parent, name, &words);
                Ok(())
            }
            _ => {
                let values = self.numbers(&mut data)?;
                self.variables.add_numbers(
                    parent,
                    name,
                    shape.first().map_or(0, |rows| *rows as usize),
                    values,
                )
            }
        }
    }

    fn members(
        &mut self,
        mut data: &[u8],
        class: u64,
        name: &str,
        are_several: bool,
        depth: usize,
    ) -> Result<()> {
        let mut fields = vec![String::new()];
        if class == STRUCTURE {
            let width = self
                .numbers(&mut data)?
                .first()
                .map_or(1, |width| (*width as usize).max(1));
            fields = self
                .element(&mut data)?
                .1
                .chunks(width)
                .take(MAX_SETTINGS)
                .map(text)
                .collect();
        }
        for (index, field) in fields.iter().cycle().enumerate() {
            if data.is_empty() {
                break;
            }
            let name = if are_several {
                format!("{name}({})", index / fields.len() + 1)
            } else {
                name.into()
            };
            let member = self.element(&mut data)?.1;
            let (parent, field) = if class == STRUCTURE {
                (name + ".", field)
            } else {
                (String::new(), &name)
            };
            self.array(member, &parent, Some(field), depth + 1)?;
        }
        Ok(())
    }
}

fn text(bytes: &[u8]) -> String {
    let end = bytes
        .iter()
        .position(|byte| *byte == 0)
        .unwrap_or(bytes.len());
    String::from_utf8_lossy(&bytes[..end.min(100)]).into_owned()
}
