//! Reads a file within a limit of size, and its text with any line ends.

use std::fs::File;
use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8};

use super::encoding;
use crate::{Error, Input, Result};

/// The file's text, with `\n` for every line end and no byte-order mark.
pub fn read_text(input: &Input, max_bytes: u64) -> Result<String> {
    decode(read_bytes(input, max_bytes)?).map_err(|error| error.in_file(input))
}

/// The file's bytes. A file past the limit is refused before it is read.
pub fn read_bytes(input: &Input, max_bytes: u64) -> Result<Vec<u8>> {
    Source::open(input, max_bytes)
        .and_then(Source::into_bytes)
        .map_err(|error| error.in_file(input))
}

/// A file within a limit of size, to be read whole or in blocks. Its errors do not name the file.
pub struct Source {
    /// A pipe reports no size, so the limit holds while reading too.
    file: io::Take<Box<dyn Read>>,
    max_bytes: u64,
    /// Read, but not yet handed out.
    ahead: Vec<u8>,
}

impl Source {
    pub fn open(input: &Input, max_bytes: u64) -> Result<Self> {
        let (file, length): (Box<dyn Read>, u64) = match input.in_memory() {
            Some(bytes) => (Box::new(io::Cursor::new(bytes.clone())), bytes.len() as u64),
            None => {
                let file = File::open(input.path()).map_err(unreadable)?;
                let length = file.metadata().map_err(unreadable)?.len();
                (Box::new(file), length)
            }
        };
        if length > max_bytes {
            return Err(too_large(max_bytes));
        }
        Ok(Self {
            file: file.take(max_bytes.saturating_add(1)),
            max_bytes,
            ahead: Vec::new(),
        })
    }

    /// Reads up to `count` further bytes, and shows all that has not been handed out.
    pub fn look_ahead(&mut self, count: usize) -> Result<&[u8]> {
        self.ahead.reserve(count);
        self.read_up_to(count as u64)?;
        Ok(&self.ahead)
    }

    pub fn into_bytes(mut self) -> Result<Vec<u8>> {
        self.read_up_to(u64::MAX)?;
        Ok(self.ahead)
    }

    /// The rest in blocks that end with a line feed or with the file, each small enough to stay in
    /// the cache.
    pub fn into_blocks(mut self) -> impl Iterator<Item = Result<Vec<u8>>> {
        std::iter::from_fn(move || {
            self.next_block()
                .map(|block| (!block.is_empty()).then_some(block))
                .transpose()
        })
    }

    fn next_block(&mut self) -> Result<Vec<u8>> {
        const BLOCK_BYTES: usize = 60_000;
        loop {
            let known = self.ahead.len();
            let fresh = &self.look_ahead(BLOCK_BYTES)?[known..];
            let end = if fresh.is_empty() {
                Some(0)
            } else {
                memchr::memrchr(b'\n', fresh).map(|at| at + 1)
            };
            if let Some(end) = end {
                let rest = self.ahead.split_off(known + end);
                return Ok(std::mem::replace(&mut self.ahead, rest));
            }
        }
    }

    fn read_up_to(&mut self, count: u64) -> Result<()> {
        self.file
            .by_ref()
            .take(count)
            .read_to_end(&mut self.ahead)
            .map_err(unreadable)?;
        if self.file.limit() == 0 {
            Err(too_large(self.max_bytes))
        } else {
            Ok(())
        }
    }
}

fn unreadable(error: io::Error) -> Error {
    Error::input(
        "",
        format!("cannot read the file: {error}"),
        "check the path and its permissions",
    )
}

fn too_large(max_bytes: u64) -> Error {
    let problem = format!(
        "the file is larger than the limit of {:.0} MB",
        max_bytes as f64 / 1e6
    );
    Error::input(
        "",
        problem,
        "check that it is the right file, or save only the part that matters",
    )
}

/// As [`read_text`], for bytes already in memory.
pub fn decode(bytes: Vec<u8>) -> Result<String> {
    let encoding = encoding::guess(&bytes);
    decode_as(bytes, encoding)
}

/// UTF-8 is not copied. Bytes that mean nothing in the encoding become `�`.
pub fn decode_as(mut bytes: Vec<u8>, encoding: &'static Encoding) -> Result<String> {
    if encoding != UTF_8 {
        bytes = encoding
            .decode_without_bom_handling(&bytes)
            .0
            .into_owned()
            .into();
    }
    if bytes.starts_with("\u{feff}".as_bytes()) {
        bytes.drain(..3);
    }
    if memchr::memchr(0, &bytes).is_some() {
        return Err(Error::input(
            "",
            "this is not a text file",
            "save or export it as text",
        ));
    }
    let lossy =
        |error: std::string::FromUtf8Error| String::from_utf8_lossy(error.as_bytes()).into_owned();
    Ok(String::from_utf8(with_unix_line_ends(bytes)).unwrap_or_else(lossy))
}

/// Works in place, because a trace can fill a good part of the memory.
fn with_unix_line_ends(mut bytes: Vec<u8>) -> Vec<u8> {
    const DOS_END_OF_FILE: u8 = 0x1a;
    bytes.pop_if(|last| *last == DOS_END_OF_FILE);
    let Some(mut kept) = memchr::memchr(b'\r', &bytes) else {
        return bytes;
    };
    let mut at = kept;
    while at < bytes.len() {
        // `at` is on a carriage return; a line feed after it stands for both.
        if bytes.get(at + 1) == Some(&b'\n') {
            at += 1;
        }
        bytes[at] = b'\n';
        let end = memchr::memchr(b'\r', &bytes[at..]).map_or(bytes.len(), |length| at + length);
        bytes.copy_within(at..end, kept);
        kept += end - at;
        at = end;
    }
    bytes.truncate(kept);
    bytes
}

#[cfg(test)]
mod tests {
    use encoding_rs::WINDOWS_1252;

    use super::*;

    const TEXT: &str = "time (µs);m/s²\n1;2\n\n3;4\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        assert_eq!(decode(WINDOWS_1252.encode(TEXT).0.into()).unwrap(), TEXT);
        for text in [TEXT, &marked] {
            assert_eq!(decode(text.into()).unwrap(), TEXT);
            assert_eq!(
                decode(text.encode_utf16().flat_map(u16::to_le_bytes).collect()).unwrap(),
                TEXT
            );
            assert_eq!(
                decode(text.encode_utf16().flat_map(u16::to_be_bytes).collect()).unwrap(),
                TEXT
            );
        }
    }

    #[test]
    fn every_line_end_becomes_a_line_feed() {
        for line_end in ["\r\n", "\r"] {
            assert_eq!(decode(TEXT.replace('\n', line_end).into()).unwrap(), TEXT);
        }
    }

    #[test]
    fn binary_data_is_refused() {
        assert!(decode(b"PK\x03\x04\x14\0\0\0\x08\x08 and so on".to_vec()).is_err());
    }

    #[test]
    fn a_file_past_the_limit_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "12345").unwrap();
        assert_eq!(read_text(&file.path().into(), 5).unwrap(), "12345");
        assert_eq!(
            read_text(&file.path().into(), 4).unwrap_err().exit_status(),
            2
        );
    }
}
