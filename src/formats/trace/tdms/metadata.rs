//! What a segment says about one object: where its values lie, and its properties.

use std::collections::HashMap;

use crate::Result;
use crate::formats::binary::{Endian, Number, check_size, damaged, take};
use crate::formats::encoding;

const STRING: u32 = 0x20;

pub struct Fields<'a> {
    pub bytes: &'a [u8],
    pub endian: Endian,
}

/// How an object's values lie in each chunk of a segment.
#[derive(Clone, Debug)]
pub struct Index {
    /// `None` for text and the like, which are passed over.
    pub number: Option<Number>,
    pub count: u64,
    pub placing: Placing,
}

#[derive(Clone, Debug)]
pub enum Placing {
    /// A block of this many bytes, unless the segment is interleaved.
    Own { bytes: u64 },
    /// At an offset in each row of one of DAQmx's buffers, which are listed by the widths of their
    /// rows.
    Daqmx {
        buffer: usize,
        offset: u64,
        widths: Vec<u64>,
    },
}

pub enum IndexEntry {
    NoData,
    AsBefore,
    New(Index),
}

#[derive(Debug, Default)]
pub struct Properties {
    pub numbers: HashMap<String, f64>,
    pub texts: HashMap<String, String>,
}

impl Fields<'_> {
    pub fn u32(&mut self) -> Result<u32> {
        Ok(self.endian.bits(take(&mut self.bytes, 4)?) as u32)
    }

    pub fn u64(&mut self) -> Result<u64> {
        Ok(self.endian.bits(take(&mut self.bytes, 8)?))
    }

    pub fn string(&mut self) -> Result<String> {
        let length = self.u32()?;
        let bytes = take(&mut self.bytes, length.into())?;
        // UTF-8 by the specification, but older programs write their own code page.
        Ok(encoding::guess(bytes)
            .decode_without_bom_handling(bytes)
            .0
            .into_owned())
    }

    pub fn index(&mut self) -> Result<IndexEntry> {
        let marker = match self.u32()? {
            u32::MAX => return Ok(IndexEntry::NoData),
            0 => return Ok(IndexEntry::AsBefore),
            marker => marker,
        };
        let (code, _dimensions, count) = (self.u32()?, self.u32()?, self.u64()?);
        let (number, placing) = match marker {
            0x1269 => self.daqmx_placing(false)?,
            0x126a | 0x1369 => self.daqmx_placing(true)?,
            _ if code == STRING => (None, Placing::Own { bytes: self.u64()? }),
            _ => {
                let (number, size) = data_type(code)?;
                (
                    number,
                    Placing::Own {
                        bytes: count.saturating_mul(size),
                    },
                )
            }
        };
        Ok(IndexEntry::New(Index {
            number,
            count,
            placing,
        }))
    }

    /// Digital lines, and channels put together from several scalers, are passed over.
    fn daqmx_placing(&mut self, digital: bool) -> Result<(Option<Number>, Placing)> {
        let scalers = self.u32()?;
        let (mut code, mut buffer, mut offset) = (u32::MAX, 0, 0);
        for _ in 0..scalers {
            (code, buffer, offset) = (self.u32()?, self.u32()? as usize, self.u32()?.into());
            let _format_and_scale_id = take(&mut self.bytes, if digital { 5 } else { 8 })?;
        }
        let buffers = self.u32()?;
        check_size(buffers as usize, 0)?;
        let widths = (0..buffers)
            .map(|_| self.u32().map(u64::from))
            .collect::<Result<Vec<_>>>()?;
        let number = match code {
            _ if digital || scalers != 1 => None,
            0 | 2 | 4 | 6 => Some(Number::Unsigned(1 << (code / 2))),
            1 | 3 | 5 | 7 => Some(Number::Signed(1 << (code / 2))),
            8 | 9 => Some(Number::Float(4 << (code - 8))),
            _ => None,
        };
        Ok((
            number,
            Placing::Daqmx {
                buffer,
                offset,
                widths,
            },
        ))
    }

    pub fn properties(&mut self, properties: &mut Properties) -> Result<()> {
        for _ in 0..self.u32()? {
            let name = self.string()?;
            let code = self.u32()?;
            if code == STRING {
                properties.texts.insert(name, self.string()?);
                continue;
            }
            let (number, size) = data_type(code)?;
            let bytes = take(&mut self.bytes, size)?;
            properties
                .numbers
                .extend(number.map(|number| (name, number.decode(self.endian, bytes))));
        }
        Ok(())
    }
}

/// The kind of number that a `tdsDataType` is, if any, and its size.
fn data_type(code: u32) -> Result<(Option<Number>, u64)> {
    let number = match code {
        1..=4 => Number::Signed(1 << (code - 1)),
        5..=8 => Number::Unsigned(1 << (code - 5)),
        9 | 0x19 => Number::Float(4),
        10 | 0x1a => Number::Float(8),
        0x44 => Number::Timestamp,
        // Void; Boolean; single complex; extended precision and double complex.
        0 => return Ok((None, 0)),
        0x21 => return Ok((None, 1)),
        0x08_000c => return Ok((None, 8)),
        11 | 0x1b | 0x10_000d => return Ok((None, 16)),
        _ => return Err(damaged(format!("{code:#x} is no TDMS data type"))),
    };
    Ok((Some(number), number.size() as u64))
}
