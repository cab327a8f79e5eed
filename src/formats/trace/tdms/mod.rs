//! NI's TDMS files, after "TDMS File Format Internal Structure", raw DAQmx data included.
//!
//! A file is a row of segments. Each has a lead-in, metadata that lists only what changed, and
//! equal chunks of values.

mod metadata;
mod scaling;

use std::collections::HashMap;

use metadata::{Fields, Index, IndexEntry, Placing, Properties};

use super::TimeUnit;
use super::binary::{Endian, Number, damaged, take};
use super::recording::{Channel, Fault, Recording, check_size};
use crate::Result;

const SIGNATURE: &[u8] = b"TDSm";
/// Bits of a lead-in's table of contents.
const HAS_METADATA: u64 = 1 << 1;
const NEW_OBJECT_LIST: u64 = 1 << 2;
const HAS_VALUES: u64 = 1 << 3;
const INTERLEAVED: u64 = 1 << 5;
const BIG_ENDIAN: u64 = 1 << 6;
/// The length of a segment whose writer stopped before it could close the file.
const UNFINISHED: u64 = u64::MAX;

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE)
}

pub fn read(mut bytes: &[u8]) -> Result<Recording> {
    let mut file = File::default();
    let size = bytes.len();
    while !bytes.is_empty() {
        let start = size - bytes.len();
        file.read_segment(&mut bytes)
            .map_err(|error| error.in_file(format!("segment at byte {start}")))?;
    }
    Ok(file.into_recording())
}

#[derive(Default)]
struct File {
    objects: Vec<Object>,
    by_path: HashMap<String, usize>,
    /// The objects of the current segment, in the order of their values.
    listed: Vec<usize>,
    values: usize,
    warnings: Vec<String>,
}

/// The file itself, a group or a channel.
#[derive(Default)]
struct Object {
    path: String,
    properties: Properties,
    index: Option<Index>,
    has_values_now: bool,
    values: Vec<f64>,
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
    fn read_segment(&mut self, bytes: &mut &[u8]) -> Result<()> {
        let lead_in = take(bytes, 28)?;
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
        let mut body = take(
            bytes,
            if length == UNFINISHED {
                bytes.len() as u64
            } else {
                length
            },
        )?;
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
        if length == UNFINISHED {
            self.warnings.push(
                "the program that wrote the file did not close it; its end may be missing".into(),
            );
        }
        if contents & HAS_VALUES != 0 && !body.is_empty() {
            let interleaved = contents & INTERLEAVED != 0;
            let (runs, chunk_bytes) = self
                .runs(interleaved)
                .ok_or_else(|| damaged("its values are laid out impossibly"))?;
            if length != UNFINISHED && chunk_bytes > body.len() as u64 {
                return take(&mut body, chunk_bytes).map(drop);
            }
            self.read_values(body, endian, &runs, chunk_bytes)?;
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
    fn read_values(
        &mut self,
        body: &[u8],
        endian: Endian,
        runs: &[Run],
        chunk_bytes: u64,
    ) -> Result<()> {
        let chunk_bytes = chunk_bytes.min(body.len() as u64);
        let per_chunk: u64 = runs
            .iter()
            .map(|run| run.count.min(chunk_bytes / run.stride + 1))
            .sum();
        self.values = self
            .values
            .saturating_add(per_chunk.saturating_mul(body.len() as u64 / chunk_bytes) as usize);
        check_size(0, self.values)?;
        for run in runs {
            for chunk in body.chunks(chunk_bytes as usize) {
                let rows = chunk
                    .get(run.first as usize..)
                    .unwrap_or_default()
                    .windows(run.number.size());
                let numbers = rows.step_by(run.stride as usize).take(run.count as usize);
                self.objects[run.object]
                    .values
                    .extend(numbers.map(|bytes| run.number.decode(endian, bytes)));
            }
        }
        Ok(())
    }

    /// A channel without an interval may find its times in another channel of its group.
    fn into_recording(self) -> Recording {
        let mut groups: Vec<(String, Vec<Channel>)> = Vec::new();
        for (column, object) in (1..).zip(
            self.objects
                .into_iter()
                .filter(|object| !object.values.is_empty()),
        ) {
            let (group, channel) = object.into_channel(column);
            match groups.iter_mut().find(|(name, _)| *name == group) {
                Some((_, channels)) => channels.push(channel),
                None => groups.push((group, vec![channel])),
            }
        }
        let mut all = Vec::new();
        let several_groups = groups.len() > 1;
        for (group, mut channels) in groups {
            if channels
                .iter()
                .any(|channel| channel.clock.interval_ms.is_none())
            {
                channels = Recording::from_columns(channels, Vec::new()).channels;
            }
            for channel in channels.iter_mut().filter(|_| several_groups) {
                channel.name = format!("{group}/{}", channel.name);
            }
            all.extend(channels);
        }
        Recording {
            channels: all,
            warnings: self.warnings,
        }
    }
}

impl Object {
    /// With the name of its group.
    fn into_channel(self, column: usize) -> (String, Channel) {
        let Self {
            path,
            properties,
            mut values,
            ..
        } = self;
        let names = path
            .strip_prefix("/'")
            .and_then(|path| path.strip_suffix('\''))
            .unwrap_or(&path);
        let [group, name] = <[&str; 2]>::from(names.split_once("'/'").unwrap_or(("", names)))
            .map(|name| name.replace("''", "'"));
        let text = |key: &str| {
            properties
                .texts
                .get(key)
                .map(String::as_str)
                .filter(|text| !text.is_empty())
        };
        let time_unit = text("wf_xunit_string").map_or(Ok(TimeUnit::Second), str::parse);
        let remedy = "export the channel with its scales applied";
        let fault = match scaling::apply(&properties, &mut values) {
            _ if time_unit.is_err() => Some(Fault::not_time(
                &name,
                "its horizontal unit is no unit of time",
            )),
            scaled => scaled.err().map(|problem| Fault {
                place: name.clone(),
                problem,
                remedy,
            }),
        };
        let in_name = || crate::measurement::units::unit_in_name(&name);
        let unit = text("unit_string")
            .or(text("NI_UnitDescription"))
            .or_else(in_name)
            .map(str::to_owned);
        let mut channel = Channel {
            column,
            name,
            unit,
            values,
            fault,
            ..Channel::default()
        };
        // LabVIEW writes an increment of 1 for values that came without one.
        let increment = properties.numbers.get("wf_increment").zip(time_unit.ok());
        channel.clock.interval_ms = increment
            .map(|(step, unit)| step * unit.in_ms())
            .filter(|ms| *ms != 1e3);
        (group, channel)
    }
}
