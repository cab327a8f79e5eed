//! NI's TDMS files, after "TDMS File Format Internal Structure", raw DAQmx data included.
//!
//! A file is a row of segments. Each has a lead-in, metadata that lists only what changed, and
//! equal chunks of values.

mod metadata;
mod scaling;

use std::collections::HashMap;

use metadata::{Fields, Index, IndexEntry, Placing, Properties};

use super::channel_choice::offer;
use super::recording::{Channel, Fault, Recording};
use crate::formats::binary::{Endian, MAX_VALUES, Number, check_size, damaged, take};
use crate::measurement::Account;
use crate::measurement::physical_unit::{Kind, StatedUnit};
use crate::measurement::trace_options::ChannelChoice;
use crate::{Error, Result};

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

/// A first pass finds the channels, and a second decodes those that could be `wanted`.
pub fn read(bytes: &[u8], wanted: Option<&ChannelChoice>) -> Result<Recording> {
    let outline = File::read(bytes, Vec::new())?;
    let channels = outline.channels();
    let is_needed = |(place, (_, group, channel)): (usize, &(usize, String, Channel))| {
        let is_wanted = |channel: &Channel| wanted.is_none_or(|wanted| channel.may_be(wanted));
        let needs_times = channels.iter().any(|(_, own, other)| {
            own == group && is_wanted(other) && other.clock.interval_ms.is_none()
        });
        let is_first = place == 0 || channels[place - 1].1 != *group;
        is_wanted(channel) || (needs_times && (is_first || channel.is_labelled_time()))
    };
    let decoded: Vec<usize> = channels
        .iter()
        .enumerate()
        .filter(|channel| is_needed(*channel))
        .map(|(_, (object, ..))| *object)
        .collect();
    let values = decoded.iter().fold(0_usize, |sum, object| {
        sum.saturating_add(outline.objects[*object].count)
    });
    if values > MAX_VALUES && wanted.is_none() && channels.len() > 1 {
        let channels: Vec<_> = channels.into_iter().map(|(.., channel)| channel).collect();
        return Err(Error::input(
            "",
            format!("all channels together are past the limit of {MAX_VALUES} values"),
            offer(&channels),
        ));
    }
    check_size(0, values)?;
    Ok(File::read(bytes, decoded)?.into_recording())
}

#[derive(Default)]
struct File {
    objects: Vec<Object>,
    by_path: HashMap<String, usize>,
    /// The objects of the current segment, in the order of their values.
    listed: Vec<usize>,
    /// The objects whose values are kept.
    decoded: Vec<usize>,
    is_cut_short: bool,
}

/// The file itself, a group or a channel.
#[derive(Default)]
struct Object {
    path: String,
    properties: Properties,
    index: Option<Index>,
    has_values_now: bool,
    /// Of its values, or a few more.
    count: usize,
    values: Vec<f64>,
    /// The whole seconds of its first time stamp.
    origin: Option<i64>,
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
    fn read(mut bytes: &[u8], decoded: Vec<usize>) -> Result<Self> {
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
        self.is_cut_short = bytes.len() < 28;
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
    fn owners(&self, object: usize) -> Vec<&Properties> {
        let path = &self.objects[object].path;
        let group = path.split_once("'/'").map(|(group, _)| format!("{group}'"));
        let paths = [path, &group.unwrap_or_default(), "/"];
        paths
            .iter()
            .filter_map(|path| Some(&self.objects[*self.by_path.get(*path)?].properties))
            .collect()
    }

    /// Each with its object and its group, but without values. Among several groups, its name starts
    /// with the group's.
    fn channels(&self) -> Vec<(usize, String, Channel)> {
        let filled = (0..self.objects.len()).filter(|object| self.objects[*object].count > 0);
        let mut channels: Vec<_> = (1..)
            .zip(filled)
            .map(|(column, object)| self.channel(object, column))
            .collect();
        if channels.iter().any(|(_, group, _)| *group != channels[0].1) {
            channels
                .iter_mut()
                .for_each(|(_, group, channel)| channel.name = format!("{group}/{}", channel.name));
        }
        channels
    }

    fn channel(&self, object: usize, column: usize) -> (usize, String, Channel) {
        let Object { path, index, .. } = &self.objects[object];
        let names = path
            .strip_prefix("/'")
            .and_then(|path| path.strip_suffix('\''))
            .unwrap_or(path);
        let [group, name] = <[&str; 2]>::from(names.split_once("'/'").unwrap_or(("", names)))
            .map(|name| name.replace("''", "'"));
        let owners = self.owners(object);
        let unit = |key: &str| {
            owners[0]
                .texts
                .get(key)
                .filter(|text| !text.is_empty())
                .map(|text| StatedUnit::new(text))
        };
        let holds_stamps = index
            .as_ref()
            .is_some_and(|index| index.number == Some(Number::Timestamp));
        let mut channel = Channel::named(column, &name);
        channel.unit = holds_stamps
            .then(|| StatedUnit::new("s"))
            .or(unit("unit_string"))
            .or(unit("NI_UnitDescription"))
            .or(channel.unit);
        let seconds = unit("wf_xunit_string").map_or(Some(1.0), |unit| unit.size_as(Kind::Time));
        channel.fault = seconds
            .is_none()
            .then(|| Fault::not_time(&name, "its horizontal unit is no unit of time"));
        // LabVIEW writes an increment of 1 for values that came without one.
        let increment = owners
            .iter()
            .find_map(|owner| owner.numbers.get("wf_increment"));
        channel.clock.interval_ms = increment
            .zip(seconds)
            .map(|(step, seconds)| 1e3 * step * seconds)
            .filter(|ms| *ms != 1e3);
        (object, group, channel)
    }

    /// A channel without an interval may find its times in another channel of its group.
    fn into_recording(mut self) -> Recording {
        let mut recording = Recording::default();
        let mut channels = self.channels();
        for (object, _, channel) in &mut channels {
            channel.values = std::mem::take(&mut self.objects[*object].values);
            let holds_stamps = self.objects[*object].origin.is_some();
            let scaled = if holds_stamps {
                Ok(())
            } else {
                scaling::apply(&self.owners(*object), &mut channel.values)
            };
            let unscaled = scaled.err().map(|problem| Fault {
                place: channel.label(),
                problem,
                remedy: "export the channel with its scales applied",
            });
            channel.fault = channel.fault.take().or(unscaled);
        }
        while let Some(name) = channels.first().map(|(_, group, _)| group.clone()) {
            let group = channels
                .extract_if(.., |(_, group, _)| *group == name)
                .map(|(.., channel)| channel);
            let (mut read, unread): (Vec<_>, Vec<_>) =
                group.partition(|channel| !channel.values.is_empty());
            if read
                .iter()
                .any(|channel| channel.clock.interval_ms.is_none())
            {
                read = Recording::from_columns(read, Account::default()).channels;
            }
            recording.channels.extend(read.into_iter().chain(unread));
        }
        let warning =
            "the file is cut short, or its writer did not close it; its end may be missing";
        recording
            .account
            .warnings
            .extend(self.is_cut_short.then(|| warning.into()));
        recording
    }
}
