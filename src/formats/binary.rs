//! Numbers in binary files, and the limits on how many a file may hold.

use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Endian {
    Little,
    Big,
}

/// With its size in bytes, up to 8.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
    /// LabVIEW's, of 16 bytes: seconds since 1904, and their fraction in 64 bits.
    Timestamp,
}

impl Endian {
    /// The seconds after a whole second `origin`, which keeps the digits that a date would cost.
    pub fn timestamp(self, bytes: &[u8], origin: i64) -> f64 {
        let (first, second) = (self.bits(&bytes[..8]), self.bits(&bytes[8..16]));
        let (seconds, fraction) = if self == Self::Big {
            (first, second)
        } else {
            (second, first)
        };
        seconds.cast_signed().wrapping_sub(origin) as f64 + fraction as f64 / 2_f64.powi(64)
    }

    /// Of up to eight bytes.
    pub fn bits(self, bytes: &[u8]) -> u64 {
        let push = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, push),
            Self::Big => bytes.iter().fold(0, push),
        }
    }
}

impl Number {
    pub fn size(self) -> usize {
        match self {
            Self::Signed(size) | Self::Unsigned(size) | Self::Float(size) => size,
            Self::Timestamp => 16,
        }
    }

    /// From the start of `bytes`, which must be long enough.
    pub fn decode(self, endian: Endian, bytes: &[u8]) -> f64 {
        let bits = endian.bits(&bytes[..self.size()]);
        match self {
            Self::Signed(size) => (bits.cast_signed() << (64 - 8 * size) >> (64 - 8 * size)) as f64,
            Self::Unsigned(_) => bits as f64,
            Self::Float(4) => f32::from_bits(bits as u32).into(),
            Self::Float(_) => f64::from_bits(bits),
            Self::Timestamp => endian.timestamp(bytes, 0),
        }
    }
}

/// Takes `count` bytes off the front. Every length that a header claims passes through here before
/// it is believed.
pub fn take<'a>(bytes: &mut &'a [u8], count: u64) -> Result<&'a [u8]> {
    let left = bytes.len();
    usize::try_from(count)
        .ok()
        .and_then(|count| bytes.split_off(..count))
        .ok_or_else(|| {
            damaged(format!(
                "a header claims more data than the file has: {count} bytes where {left} are left"
            ))
        })
}

pub fn damaged(problem: impl std::fmt::Display) -> Error {
    Error::input(
        "",
        problem,
        "the file is cut short or damaged; copy or export it again",
    )
}

pub const MAX_CHANNELS: usize = 1000;
/// In all channels together, times included.
pub const MAX_VALUES: usize = 60_000_000;

/// Refuses a file past the limits on channels and values.
pub fn check_size(channels: usize, values: usize) -> Result<()> {
    if channels <= MAX_CHANNELS && values <= MAX_VALUES {
        return Ok(());
    }
    let problem = format!(
        "the file is past the limit of {MAX_CHANNELS} channels or {MAX_VALUES} values in all"
    );
    Err(Error::input(
        "",
        problem,
        "export only the channels and the stretch of time that matter",
    ))
}
