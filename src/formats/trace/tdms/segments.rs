//! A file is a row of segments. Each has a lead-in, metadata that lists only what changed, and
//! equal chunks of values.

use std::collections::HashMap;

use super::metadata::{Fields, Index, IndexEntry, Placing, Properties};
use crate::Result;
use crate::formats::binary::{Endian, Number, check_size, damaged, take};

const LEAD_IN_BYTES: usize = 28;
const SIGNATURE: &[u8] = b"TDSm";
/// Bits of a lead-in's table of contents.
const HAS_METADATA: u64 = 1 << 1;
const NEW_OBJECT_LIST: u64 = 1 << 2;
const HAS_VALUES: u64 = 1 << 3;
const INTERLEAVED: u64 = 1 << 5;
const BIG_ENDIAN: u64 = 1 << 6;

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE)
}

#[derive(Default)]
pub struct File {
    pub objects: Vec<Object>,
    by_path: HashMap<String, usize>,
    /// The objects of the current segment, in the order of their values.
    listed: Vec<usize>,
    /// The objects whose values are kept.
    decoded: Vec<usize>,
    pub is_cut_short: bool,
}

/// The file itself, a group or a channel.
#[derive(Default)]
pub struct Object {
    pub path: String,
    pub properties: Properties,
    pub index: Option<Index>,
    has_values_now: bool,
    /// Of its values, or a few more.
    pub count: usize,
    pub values: Vec<f64>,
    /// The whole seconds of its first time stamp.
    pub origin: Option<i64>,
}

/// Where one channel's values lie within a chunk, in bytes.
struct Run {
    object: usize,
    number: Number,
    first: u64,
    stride: u64,
    count: u64,
}

impl File {
    /// A file that ends within a segment gives the values that are whole.
    pub fn read(mut bytes: &[u8], decoded: Vec<usize>) -> Result<Self> {
        let mut file = Self {
            decoded,
            ..Self::default()
        };
        let size = bytes.len();
        while !bytes.is_empty() {
            let start = size - bytes.len();
            match file.read_segment(&mut bytes) {
                Err(_)
                    if file.is_cut_short && file.objects.iter().any(|object| object.count > 0) =>
                {
                    break;
                }
                read => read.map_err(|error| error.in_file(format!("segment at byte {start}")))?,
            }
        }
        Ok(file)
    }

    fn read_segment(&mut self, bytes: &mut &[u8]) -> Result<()> {
        self.is_cut_short = bytes.len() < LEAD_IN_BYTES;
        let lead_in = take(bytes, LEAD_IN_BYTES as u64)?;
        if !recognises(lead_in) {
            return Err(damaged("no segment begins here"));
        }
        let contents = Endian::Little.bits(&lead_in[4..8]);
        let endian = if contents & BIG_ENDIAN == 0 {
            Endian::Little
        } else {
            Endian::Big
        };
        let length = endian.bits(&lead_in[12..20]);
        // A writer that could not close the file leaves the largest length there is.
        self.is_cut_short = length > bytes.len() as u64;
        let mut body = take(bytes, length.min(bytes.len() as u64))?;
        let metadata = take(&mut body, endian.bits(&lead_in[20..]))?;
        if contents & HAS_METADATA != 0 {
            if contents & NEW_OBJECT_LIST != 0 {
                self.listed.clear();
            }
            self.read_metadata(Fields {
                bytes: metadata,
                endian,
            })?;
        }
        if contents & HAS_VALUES != 0 && !body.is_empty() {
            let interleaved = contents & INTERLEAVED != 0;
            let (runs, chunk_bytes) = self
                .runs(interleaved)
                .ok_or_else(|| damaged("its values are laid out impossibly"))?;
            if !self.is_cut_short && chunk_bytes > body.len() as u64 {
                return take(&mut body, chunk_bytes).map(drop);
            }
            self.read_values(body, endian, &runs, chunk_bytes);
        }
        Ok(())
    }

    fn read_metadata(&mut self, mut fields: Fields) -> Result<()> {
        for _ in 0..fields.u32()? {
            let place = *self
                .by_path
                .entry(fields.string()?)
                .or_insert_with_key(|path| {
                    self.objects.push(Object {
                        path: path.clone(),
                        ..Object::default()
                    });
                    self.objects.len() - 1
                });
            check_size(self.objects.len(), 0)?;
            if !self.listed.contains(&place) {
                self.listed.push(place);
            }
            let (object, entry) = (&mut self.objects[place], fields.index()?);
            object.has_values_now = !matches!(entry, IndexEntry::NoData);
            if let IndexEntry::New(index) = entry {
                object.index = Some(index);
            }
            fields.properties(&mut object.properties)?;
        }
        Ok(())
    }

    /// The runs of numbers in a chunk, and its size. `None` if they do not fit together.
    fn runs(&self, interleaved: bool) -> Option<(Vec<Run>, u64)> {
        let active = self
            .listed
            .iter()
            .filter(|object| self.objects[**object].has_values_now);
        let mut indices: Vec<(usize, &Index)> = active
            .map(|&object| Some((object, self.objects[object].index.as_ref()?)))
            .collect::<Option<_>>()?;
        indices.retain(|(_, index)| index.count > 0);
        // Each block is a row width and a number of rows; each channel has a block and an offset in
        // its rows.
        let mut blocks: Vec<(u64, u64)> = Vec::new();
        let mut places = Vec::new();
        for (_, index) in &indices {
            let (block, offset, width, rows) = match &index.placing {
                Placing::Daqmx {
                    buffer,
                    offset,
                    widths,
                } => (*buffer, *offset, *widths.get(*buffer)?, index.count),
                Placing::Own { bytes } if interleaved && indices.len() > 1 => {
                    let offset = blocks.first().map_or(0, |block| block.0);
                    (
                        0,
                        offset,
                        offset.checked_add(bytes / index.count)?,
                        index.count,
                    )
                }
                Placing::Own { bytes } if index.number.is_none() => (blocks.len(), 0, *bytes, 1),
                Placing::Own { bytes } => (blocks.len(), 0, bytes / index.count, index.count),
            };
            blocks.resize(blocks.len().max(block + 1), (0, 0));
            blocks[block] = (width, rows.max(blocks[block].1));
            places.push((block, offset));
        }
        let mut starts = vec![0_u64];
        for (width, rows) in &blocks {
            starts.push(starts[starts.len() - 1].saturating_add(width.saturating_mul(*rows)));
        }
        let mut runs = Vec::new();
        for ((object, index), (block, offset)) in indices.into_iter().zip(places) {
            let Some(number) = index.number else { continue };
            let (first, stride) = (starts[block].saturating_add(offset), blocks[block].0);
            runs.push(Run {
                object,
                number,
                first,
                stride: stride.max(1),
                count: index.count,
            });
        }
        Some((runs, starts.pop().filter(|bytes| *bytes > 0)?))
    }

    /// The last chunk may be short; it gives the values that are whole.
    fn read_values(&mut self, body: &[u8], endian: Endian, runs: &[Run], chunk_bytes: u64) {
        let chunk_bytes = chunk_bytes.min(body.len() as u64);
        for run in runs {
            let object = &mut self.objects[run.object];
            let per_chunk = run.count.min(chunk_bytes / run.stride + 1) as usize;
            object.count = object.count.saturating_add(
                per_chunk.saturating_mul(body.len().div_ceil(chunk_bytes as usize)),
            );
            let decoded = if self.decoded.contains(&run.object) {
                body
            } else {
                &[]
            };
            for chunk in decoded.chunks(chunk_bytes as usize) {
                let rows = chunk
                    .get(run.first as usize..)
                    .unwrap_or_default()
                    .windows(run.number.size());
                let decode = |bytes: &[u8]| match run.number {
                    Number::Timestamp => endian.timestamp(
                        bytes,
                        *object
                            .origin
                            .get_or_insert_with(|| endian.timestamp(bytes, 0) as i64),
                    ),
                    number => number.decode(endian, bytes),
                };
                object.values.extend(
                    rows.step_by(run.stride as usize)
                        .take(run.count as usize)
                        .map(decode),
                );
            }
        }
    }

    /// The properties of a channel, of its group and of the file.
    pub fn owners(&self, object: usize) -> Vec<&Properties> {
        let path = &self.objects[object].path;
        let group = path.split_once("'/'").map(|(group, _)| format!("{group}'"));
        let paths = [path, &group.unwrap_or_default(), "/"];
        paths
            .iter()
            .filter_map(|path| Some(&self.objects[*self.by_path.get(*path)?].properties))
            .collect()
    }
}
