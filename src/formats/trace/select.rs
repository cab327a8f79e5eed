//! Takes one record of one channel, in known units. Whatever is ambiguous is refused or named in a
//! warning.

use solderlife_core::signal::{ImpactScan, LowPass, STANDARD_GRAVITY, clipping_level};

use super::clock::Interval;
use super::recording::{Channel, Recording};
use super::{ChannelChoice, TimeUnit, TraceOptions, Unit};
use crate::measurement::Sensor;
use crate::{Error, Result};

/// Shock pulses last this long. The range spans less than a factor of 1000, so at most one unit of
/// time fits it.
pub(super) const PLAUSIBLE_MS: std::ops::Range<f64> = 0.05..40.0;
/// No sensor reads this much, in any unit; instruments write such values to mark an overload.
const OVERLOAD: f64 = 1e30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// In g.
    Acceleration,
    /// In microstrain.
    Strain,
}

/// An evenly sampled record that holds an impact, filtered if that was asked for.
#[derive(Clone, Debug)]
pub struct Trace {
    pub channel: String,
    pub interval_ms: f64,
    pub values: Vec<f64>,
    pub survey: ImpactScan,
    /// The chosen one of the survey's impacts.
    pub impact: usize,
    pub warnings: Vec<String>,
}

/// What a record is expected to hold.
#[derive(Clone, Copy)]
pub(super) enum Content {
    Pulse,
    Response,
}

impl Content {
    fn survey(self, values: &[f64]) -> Result<ImpactScan> {
        match self {
            Self::Pulse => ImpactScan::of(values).ok_or_else(no_pulse),
            Self::Response => ImpactScan::of(values)
                .or_else(|| ImpactScan::of_ringing(values))
                .ok_or_else(|| {
                    let remedy = "check the trigger, and that this is the right file and channel";
                    Error::input(
                        "",
                        "no response found: nothing stands out of the noise",
                        remedy,
                    )
                }),
        }
    }
}

impl Trace {
    pub(super) fn select(
        recording: Recording,
        options: &TraceOptions,
        quantity: Quantity,
        content: Content,
    ) -> Result<Self> {
        options.check()?;
        let Recording {
            channels,
            mut warnings,
        } = recording;
        let mut channel = choose_channel(channels, options, quantity, &mut warnings)?;
        if let Some(fault) = channel.fault.take() {
            return Err(fault.into());
        }
        let place = if channel.name.is_empty() {
            channel.label()
        } else {
            format!("channel {}", channel.name)
        };
        Self::from_channel(channel, options, (quantity, content), warnings)
            .map_err(|error| error.in_file(place))
    }

    fn from_channel(
        mut channel: Channel,
        options: &TraceOptions,
        (quantity, content): (Quantity, Content),
        mut warnings: Vec<String>,
    ) -> Result<Self> {
        let unit = choose_unit(&channel, options, quantity, &mut warnings)?;
        let record = choose_record(&channel, options.record)?;
        let mut values = std::mem::take(&mut channel.values);
        values.truncate(record.end);
        values.drain(..record.start);
        if let Some(at) = values
            .iter()
            .position(|value| value.is_nan() || value.abs() >= OVERLOAD)
        {
            let problem = format!("{:e} marks an overload or a missing value", values[at]);
            return Err(Error::input(
                format!("sample {}", at + 1),
                problem,
                "record again with a wider range",
            ));
        }
        let interval = channel
            .clock
            .even_out(record, &mut values, options, &mut warnings)?;
        let mut survey = content.survey(&values)?;
        let scale = scale(unit, options, quantity, &mut warnings)?;
        let interval_ms = interval_in_ms(interval, survey.width, &mut warnings)?;
        let mut impact = choose_impact(&survey, options.impact)?;
        if let Some(level) = clipping_level(&values, &survey, impact) {
            let (level, unit) = (level * scale, quantity.unit());
            warnings.push(format!(
                "clipping at {level:.0} {unit}: the sensor or recorder saturated, so the true \
                 peak is higher"
            ));
        }
        values.iter_mut().for_each(|value| *value *= scale);
        survey.scale_by(scale);
        if let Some(filter) = options.filter() {
            apply(
                filter,
                interval_ms,
                &mut values,
                survey.width,
                &mut warnings,
            )?;
            survey = content.survey(&values)?;
            impact = choose_impact(&survey, options.impact)?;
        }
        if survey.impacts.len() > 1 && options.impact.is_none() {
            let (count, taken) = (survey.impacts.len(), impact + 1);
            warnings.push(format!(
                "the record holds {count} impacts and number {taken}, the strongest, is taken; \
                 option `impact` chooses another"
            ));
        }
        Ok(Self {
            channel: channel.label(),
            interval_ms,
            values,
            survey,
            impact,
            warnings,
        })
    }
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

    fn admits(self, unit: Unit) -> bool {
        unit.is_strain() == (self == Self::Strain)
    }

    fn name_and_units(self) -> (&'static str, &'static str) {
        match self {
            Self::Acceleration => ("an acceleration", "g, kg, m/s2, V or mV"),
            Self::Strain => ("a strain", "microstrain or strain"),
        }
    }
}

fn no_pulse() -> Error {
    let remedy = "check the trigger, and that this is the right file, and the right channel in \
                  option `channel`";
    Error::input(
        "",
        "no pulse found: nothing stands out of the noise",
        remedy,
    )
}

fn choose_channel(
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
        let unit_suits = channel.unit.is_none()
            || channel
                .known_unit()
                .is_some_and(|unit| quantity.admits(unit));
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
            channel.fault.is_none() && ImpactScan::of(&channel.values).is_none()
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
        named = those(&is_loosely_named);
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

/// In any letter case, with or without its unit, and with or without its group.
fn is_loosely_named(channel: &Channel, wanted: &str) -> bool {
    let name = channel.name.to_lowercase();
    let wanted = wanted.to_lowercase();
    let (bare, unit) = crate::measurement::units::split_heading(&wanted);
    let same_unit = unit
        .zip(channel.unit.as_ref())
        .is_some_and(|(unit, own)| own.to_lowercase() == unit);
    name == wanted || (name == bare && same_unit) || name.rsplit('/').next() == Some(&wanted)
}

fn offer(channels: &[Channel]) -> String {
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

fn choose_record(channel: &Channel, wanted: Option<usize>) -> Result<std::ops::Range<usize>> {
    let records = channel.records();
    let remedy = format!("choose with option `record`, from 1 to {}", records.len());
    match wanted {
        _ if records.is_empty() => Err(no_pulse()),
        None if records.len() > 1 => Err(Error::input(
            "",
            format!("time starts again: there are {} records", records.len()),
            remedy,
        )),
        Some(number) if number > records.len() => Err(Error::input(
            "",
            format!("there is no record {number}"),
            remedy,
        )),
        _ => Ok(records[wanted.unwrap_or(1) - 1].clone()),
    }
}

fn choose_impact(survey: &ImpactScan, wanted: Option<usize>) -> Result<usize> {
    let count = survey.impacts.len();
    match wanted {
        None => Ok(survey.strongest),
        Some(number) if number <= count => Ok(number - 1),
        Some(number) => Err(Error::input(
            "",
            format!("there is no impact {number}"),
            format!("give option `impact` from 1 to {count}"),
        )),
    }
}

/// `None` if neither the file nor the user names a unit.
fn choose_unit(
    channel: &Channel,
    options: &TraceOptions,
    quantity: Quantity,
    warnings: &mut Vec<String>,
) -> Result<Option<Unit>> {
    if let (Some(given), Some(stated)) = (options.unit, &channel.unit)
        && channel.known_unit() != Some(given)
    {
        warnings.push(format!(
            "the file gives the unit as {stated}, but the values are read as {given}"
        ));
    }
    let unit = options.unit.or(channel.known_unit());
    match options
        .unit
        .map(|unit| unit.to_string())
        .or(channel.unit.clone())
    {
        Some(spelling) if !unit.is_some_and(|unit| quantity.admits(unit)) => {
            let (kind, units) = quantity.name_and_units();
            let remedy = format!(
                "choose another with option `channel`, or if the label is wrong give option \
                 `unit` {units}"
            );
            Err(Error::input(
                "",
                format!("the unit is {spelling}, which is not {kind}"),
                remedy,
            ))
        }
        _ => Ok(unit),
    }
}

/// The factor from the file's values to g or microstrain.
fn scale(
    unit: Option<Unit>,
    options: &TraceOptions,
    quantity: Quantity,
    warnings: &mut Vec<String>,
) -> Result<f64> {
    let no_unit = || format!("give option `unit` {}", quantity.name_and_units().1);
    let unit = unit.ok_or_else(|| Error::input("", "the file gives no unit", no_unit()))?;
    let per_millivolt = options.sensitivity_mv_per_g.map(f64::recip).ok_or_else(|| {
        Error::input(
            "",
            format!("the values are in {unit}"),
            "give the accelerometer's sensitivity in mV/g, with option `sensitivity`",
        )
    });
    if per_millivolt.is_ok() && !matches!(unit, Unit::Volt | Unit::Millivolt) {
        warnings.push(format!(
            "option `sensitivity` is not used, because the values are in {unit}"
        ));
    }
    Ok(match unit {
        Unit::G | Unit::Microstrain => 1.0,
        Unit::KiloG => 1e3,
        Unit::MetresPerSecondSquared => STANDARD_GRAVITY.recip(),
        Unit::Volt => 1e3 * per_millivolt?,
        Unit::Millivolt => per_millivolt?,
        Unit::Strain => 1e6,
    })
}

/// `width` is that of the pulse, in samples.
fn interval_in_ms(interval: Interval, width: f64, warnings: &mut Vec<String>) -> Result<f64> {
    let interval_ms = match interval {
        Interval::Ms(interval_ms) => interval_ms,
        Interval::Unlabelled(step) => {
            let fitting = TimeUnit::ALL
                .into_iter()
                .find(|unit| PLAUSIBLE_MS.contains(&(width * step * unit.in_ms())));
            let unit = fitting.ok_or_else(|| {
                Error::input(
                    "",
                    "the file gives no unit of time",
                    "give option `time_unit` s, ms, us or ns",
                )
            })?;
            warnings.push(format!(
                "the file gives no unit of time; {unit} is taken, as no other suits a shock \
                 pulse; option `time_unit` sets it"
            ));
            step * unit.in_ms()
        }
    };
    if (1e-12..1e6).contains(&interval_ms) {
        return Ok(interval_ms);
    }
    Err(Error::input(
        "",
        format!("samples cannot lie {interval_ms:e} ms apart"),
        "give option `time_unit` or option `sample_rate`",
    ))
}

fn apply(
    filter: LowPass,
    interval_ms: f64,
    values: &mut [f64],
    width: f64,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let (cutoff_hz, rate_hz) = (filter.cutoff_hz(), 1e3 / interval_ms);
    if !filter.apply(interval_ms, values) {
        let problem =
            format!("{rate_hz:.0} samples a second are too few for a filter at {cutoff_hz:.0} Hz");
        return Err(Error::input(
            "",
            problem,
            "lower option `cutoff` or option `cfc`, or leave the filter out",
        ));
    }
    let advised_hz = 5.0 * rate_hz / (2.0 * width);
    if cutoff_hz < advised_hz {
        warnings.push(format!(
            "a filter at {cutoff_hz:.0} Hz lowers and widens this pulse; one above \
             {advised_hz:.0} Hz keeps its shape"
        ));
    }
    Ok(())
}
