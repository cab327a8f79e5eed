//! NI's TDMS files, after "TDMS File Format Internal Structure", raw DAQmx data included.

mod metadata;
mod scaling;
mod segments;

pub use segments::recognises;
use segments::{File, Object};

use super::channel_choice::offer;
use super::recording::{Channel, Fault, Recording};
use crate::formats::binary::{MAX_VALUES, Number, check_size};
use crate::measurement::Account;
use crate::measurement::physical_unit::{Kind, StatedUnit};
use crate::measurement::trace_options::ChannelChoice;
use crate::{Error, Result};

/// A channel, and where it stands in the file.
struct Member {
    object: usize,
    group: String,
    channel: Channel,
}

/// A first pass finds the channels, and a second decodes those that could be `wanted`.
pub fn read(bytes: &[u8], wanted: Option<&ChannelChoice>) -> Result<Recording> {
    let outline = File::read(bytes, Vec::new())?;
    let members = members(&outline);
    let needed = needed(&members, wanted);
    let counts = needed.iter().map(|object| outline.objects[*object].count);
    let values = counts.fold(0, usize::saturating_add);
    if values > MAX_VALUES && wanted.is_none() && members.len() > 1 {
        let channels: Vec<_> = members.into_iter().map(|member| member.channel).collect();
        let problem = format!("all channels together are past the limit of {MAX_VALUES} values");
        return Err(Error::input("", problem, offer(&channels)));
    }
    check_size(0, values)?;
    Ok(recording(File::read(bytes, needed)?))
}

/// The objects that could be `wanted`, and those that could hold their times.
fn needed(members: &[Member], wanted: Option<&ChannelChoice>) -> Vec<usize> {
    let is_wanted = |member: &Member| wanted.is_none_or(|wanted| member.channel.may_be(wanted));
    let lacks_times =
        |member: &Member| is_wanted(member) && member.channel.clock.interval_ms.is_none();
    let may_give_times = |member: &Member| {
        let mut group = members.iter().filter(|other| other.group == member.group);
        let is_first = group
            .clone()
            .next()
            .is_some_and(|first| first.object == member.object);
        group.any(lacks_times) && (is_first || member.channel.is_labelled_time())
    };
    let needed = members
        .iter()
        .filter(|member| is_wanted(member) || may_give_times(member));
    needed.map(|member| member.object).collect()
}

/// Without their values. Among several groups, a channel's name starts with its group's.
fn members(file: &File) -> Vec<Member> {
    let filled = (0..file.objects.len()).filter(|object| file.objects[*object].count > 0);
    let mut members: Vec<_> = (1..)
        .zip(filled)
        .map(|(column, object)| member(file, object, column))
        .collect();
    if members
        .iter()
        .any(|member| member.group != members[0].group)
    {
        for Member { group, channel, .. } in &mut members {
            channel.name = format!("{group}/{}", channel.name);
        }
    }
    members
}

fn member(file: &File, object: usize, column: usize) -> Member {
    let Object {
        path,
        index,
        properties,
        ..
    } = &file.objects[object];
    // A path is /'group'/'channel', with quotation marks doubled.
    let names = path
        .strip_prefix("/'")
        .and_then(|path| path.strip_suffix('\''))
        .unwrap_or(path);
    let (group, name) = names.split_once("'/'").unwrap_or(("", names));
    let mut channel = Channel::named(column, &name.replace("''", "'"));
    let unit = |key: &str| {
        let text = properties.texts.get(key).filter(|text| !text.is_empty())?;
        Some(StatedUnit::new(text))
    };
    channel.unit = if index
        .as_ref()
        .is_some_and(|index| index.number == Some(Number::Timestamp))
    {
        Some(StatedUnit::new("s"))
    } else {
        unit("unit_string")
            .or(unit("NI_UnitDescription"))
            .or(channel.unit)
    };
    let owners = file.owners(object);
    let increment = owners
        .iter()
        .find_map(|owner| owner.numbers.get("wf_increment"));
    match unit("wf_xunit_string").map_or(Some(1.0), |unit| unit.size_as(Kind::Time)) {
        // LabVIEW writes an increment of 1 s for values that came without one.
        Some(seconds) => {
            channel.clock.interval_ms = increment
                .map(|step| 1e3 * step * seconds)
                .filter(|ms| *ms != 1e3)
        }
        None => {
            channel.fault = Some(Fault::not_time(
                name,
                "its horizontal unit is no unit of time",
            ))
        }
    }
    Member {
        object,
        group: group.replace("''", "'"),
        channel,
    }
}

/// A channel without an interval may find its times in another channel of its group.
fn recording(mut file: File) -> Recording {
    let (mut members, mut recording) = (members(&file), Recording::default());
    for Member {
        object, channel, ..
    } in &mut members
    {
        channel.values = std::mem::take(&mut file.objects[*object].values);
        let holds_stamps = file.objects[*object].origin.is_some();
        if !holds_stamps
            && let Err(problem) = scaling::apply(&file.owners(*object), &mut channel.values)
        {
            let (place, remedy) = (
                channel.label(),
                "export the channel with its scales applied",
            );
            channel.fault.get_or_insert(Fault {
                place,
                problem,
                remedy,
            });
        }
    }
    while let Some(name) = members.first().map(|member| member.group.clone()) {
        let group = members
            .extract_if(.., |member| member.group == name)
            .map(|member| member.channel);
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
    if file.is_cut_short {
        let warning =
            "the file is cut short, or its writer did not close it; its end may be missing";
        recording.account.warnings.push(warning.into());
    }
    recording
}
