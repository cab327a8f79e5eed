//! What a sensor measures, and the factor from a channel's values to that.

use super::recording::Channel;
use crate::measurement::Sensor;
use crate::measurement::physical_unit::{Kind, StatedUnit};
use crate::measurement::trace_options::TraceOptions;
use crate::measurement::units::Unit;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// In g.
    Acceleration,
    /// In microstrain.
    Strain,
}

impl Quantity {
    pub fn of(sensor: Sensor) -> Self {
        if sensor == Sensor::Acceleration {
            Self::Acceleration
        } else {
            Self::Strain
        }
    }

    pub fn unit(self) -> Unit {
        match self {
            Self::Acceleration => Unit::G,
            Self::Strain => Unit::Microstrain,
        }
    }

    pub(super) fn admits(self, unit: &StatedUnit) -> bool {
        unit.is(if self == Self::Strain {
            &[Kind::Ratio]
        } else {
            &[Kind::Acceleration, Kind::Voltage]
        })
    }

    pub(super) fn name_and_units(self) -> (&'static str, &'static str) {
        match self {
            Self::Acceleration => ("an acceleration", "g, kg, m/s2, V or mV"),
            Self::Strain => ("a strain", "microstrain or strain"),
        }
    }

    /// `None` if neither the file nor the user names a unit.
    pub(super) fn choose_unit(
        self,
        channel: &Channel,
        options: &TraceOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Option<StatedUnit>> {
        let given = options.unit.map(Unit::stated);
        let objection = channel
            .objection
            .map(|objection| format!(" ({objection})"))
            .unwrap_or_default();
        let stated = format!(
            "{}{objection}",
            channel.unit.as_ref().map_or("none", |unit| &unit.spelling)
        );
        if let (Some(given), Some(own)) = (options.unit, &channel.unit)
            && (own.spelling.parse() != Ok(given) || !objection.is_empty())
        {
            warnings.push(format!(
                "the file gives the unit as {stated}, but the values are read as {given}"
            ));
        }
        let wrong = match (&given, &channel.unit) {
            (Some(given), _) => (!self.admits(given)).then(|| given.spelling.clone()),
            (None, own) => (!objection.is_empty()
                || own.as_ref().is_some_and(|own| !self.admits(own)))
            .then_some(stated),
        };
        let (kind, units) = self.name_and_units();
        let remedy = format!(
            "choose another with option `channel`, or if the label is wrong give option `unit` {units}"
        );
        wrong.map_or(Ok(given.or(channel.unit.clone())), |unit| {
            Err(Error::input(
                "",
                format!("the unit is {unit}, which is not {kind}"),
                remedy,
            ))
        })
    }

    /// The factor from the file's values to g or microstrain.
    pub(super) fn scale(
        self,
        unit: Option<&StatedUnit>,
        options: &TraceOptions,
        warnings: &mut Vec<String>,
    ) -> Result<f64> {
        let unit = unit.ok_or_else(|| {
            Error::input(
                "",
                "the file gives no unit",
                format!("give option `unit` {}", self.name_and_units().1),
            )
        })?;
        let scale = match (unit.size_as(Kind::Voltage), options.sensitivity_mv_per_g) {
            (Some(millivolts), Some(sensitivity)) => millivolts / sensitivity,
            (Some(_), None) => {
                let remedy =
                    "give the accelerometer's sensitivity in mV/g, with option `sensitivity`";
                return Err(Error::input(
                    "",
                    format!("the values are in {}", unit.spelling),
                    remedy,
                ));
            }
            (None, sensitivity) => {
                warnings.extend(sensitivity.map(|_| {
                    format!(
                        "option `sensitivity` is not used, because the values are in {}",
                        unit.spelling
                    )
                }));
                unit.size_as(Kind::Acceleration)
                    .or(unit.size_as(Kind::Ratio).map(|strain| 1e6 * strain))
                    .unwrap_or(1.0)
            }
        };
        Ok(scale * options.scale.unwrap_or(1.0))
    }
}
