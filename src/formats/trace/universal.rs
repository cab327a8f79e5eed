//! Time histories in the Universal File Format.

use super::clock::Stamps;
use super::recording::{Channel, Fault, Recording};
use crate::Result;
use crate::formats::uff::{self, Abscissae, Domain, Function};
use crate::measurement::physical_unit::Kind;

pub fn read(bytes: &[u8]) -> Result<Recording> {
    let channels = (1..).zip(uff::read(bytes)?).map(channel).collect();
    Ok(Recording {
        channels,
        ..Recording::default()
    })
}

fn channel((column, function): (usize, Function)) -> Channel {
    let mut channel = Channel {
        unit: function.unit,
        objection: function.objection,
        ..Channel::named(column, &function.name)
    };
    if function.domain != Domain::Time {
        channel.fault = Some(Fault::not_time(
            &channel.label(),
            "it is a spectrum or another derived function",
        ));
        return channel;
    }
    let unit_ms = 1e3
        * function
            .abscissa_unit
            .and_then(|unit| unit.size_as(Kind::Time))
            .unwrap_or(1.0);
    match function.abscissae {
        Abscissae::Even { step, .. } => channel.clock.interval_ms = Some(step * unit_ms),
        Abscissae::Listed(times) => {
            channel.clock.stamps = Some(
                Stamps {
                    times,
                    unit_ms: Some(unit_ms),
                    ..Stamps::default()
                }
                .into(),
            )
        }
    }
    Channel {
        values: function.values,
        ..channel
    }
}
