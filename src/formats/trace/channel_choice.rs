//! Which of a recording's channels is the sensor's.

use solderlife_core::signal::ImpactScan;

use super::quantity::Quantity;
use super::recording::Channel;
use crate::measurement::trace_options::{ChannelChoice, TraceOptions};
use crate::{Error, Result};

pub fn no_pulse() -> Error {
    let remedy = "check the trigger, and that this is the right file, and the right channel in \
                  option `channel`";
    Error::input(
        "",
        "no pulse found: nothing stands out of the noise",
        remedy,
    )
}

pub fn choose_channel(
    mut channels: Vec<Channel>,
    options: &TraceOptions,
    quantity: Quantity,
    warnings: &mut Vec<String>,
) -> Result<Channel> {
    if let Some(choice) = &options.channel {
        return Ok(channels.swap_remove(find_channel(&channels, choice, warnings)?));
    }
    let all = channels.len();
    let suits = |channel: &Channel| {
        let unit_suits = channel.objection.is_none()
            && channel
                .unit
                .as_ref()
                .is_none_or(|unit| quantity.admits(unit));
        unit_suits && (channel.values.len() > 1 || channel.fault.is_some())
    };
    if channels.iter().any(suits) {
        channels.retain(suits);
    }
    match &channels[..] {
        [] => Err(Error::input(
            "",
            "the file holds no channel of samples",
            "check that it is the right file",
        )),
        [only] => {
            if all > 1 {
                let label = only.label();
                let kind = quantity.name_and_units().0;
                warnings.push(format!(
                    "only {label} can be {kind}, so it is taken; option `channel` chooses another"
                ));
            }
            Ok(channels.remove(0))
        }
        _ if channels.iter().all(|channel| {
            channel.fault.is_none()
                && channel.values.iter().all(|value| value.is_finite())
                && ImpactScan::of(&channel.values).is_none()
        }) =>
        {
            Err(no_pulse())
        }
        _ => Err(Error::input(
            "",
            "the file holds several channels",
            offer(&channels),
        )),
    }
}

fn find_channel(
    channels: &[Channel],
    choice: &ChannelChoice,
    warnings: &mut Vec<String>,
) -> Result<usize> {
    let (name, column) = match choice {
        ChannelChoice::Column(column) => (None, Some(*column)),
        ChannelChoice::Name(name) => (Some(name.trim()), name.trim().parse().ok()),
    };
    let those = |test: &dyn Fn(&Channel, &str) -> bool| -> Vec<usize> {
        (0..channels.len())
            .filter(|&index| name.is_some_and(|name| test(&channels[index], name)))
            .collect()
    };
    let mut named = those(&|channel, name| channel.name == name);
    if named.is_empty() {
        named = those(&Channel::answers_to);
    }
    let numbered: Vec<usize> = (0..channels.len())
        .filter(|&index| Some(channels[index].column) == column)
        .collect();
    match (&named[..], &numbered[..]) {
        (&[index], &[other]) if index != other => {
            let Channel { name, column, .. } = &channels[index];
            warnings.push(format!(
                "option `channel` {name} is taken as a name, which is that of column {column}"
            ));
            Ok(index)
        }
        (&[index], _) | (_, &[index]) => Ok(index),
        ([], []) => Err(Error::input(
            "",
            format!("there is no channel {choice}"),
            offer(channels),
        )),
        _ => Err(Error::input(
            "",
            format!("there is more than one channel {choice}"),
            offer(channels),
        )),
    }
}

pub fn offer(channels: &[Channel]) -> String {
    const SHOWN: usize = 12;
    let describe = |channel: &Channel| match channel.name.as_str() {
        "" => channel.label(),
        name => format!("{name} (column {})", channel.column),
    };
    let shown: Vec<String> = channels.iter().take(SHOWN).map(describe).collect();
    let more = if channels.len() > SHOWN {
        " and more, which `pulse` shows with option `list`"
    } else {
        ""
    };
    format!(
        "choose with option `channel`, by name or column number: {}{more}",
        shown.join(", ")
    )
}
