//! Takes one record of one channel, in known units. Whatever is ambiguous is refused or named in a
//! warning.

use std::ops::Range;

use solderlife_core::signal::{ImpactScan, LowPass, clipping_level};

use super::channel_choice::{choose_channel, no_pulse};
use super::clock::Interval;
use super::gaps::Gaps;
use super::quantity::Quantity;
use super::recording::{Channel, Recording};
use crate::measurement::Account;
use crate::measurement::trace_options::TraceOptions;
use crate::measurement::units::TimeUnit;
use crate::{Error, Result};

/// Shock pulses last this long. The range spans less than a factor of 1000, so at most one unit of
/// time fits it.
pub(super) const PLAUSIBLE_MS: Range<f64> = 0.05..40.0;

/// An evenly sampled record that holds an impact, filtered if that was asked for.
#[derive(Clone, Debug)]
pub struct Trace {
    pub channel: String,
    pub interval_ms: f64,
    pub values: Vec<f64>,
    pub survey: ImpactScan,
    /// The chosen one of the survey's impacts.
    pub impact: usize,
    pub account: Account,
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
            mut account,
        } = recording;
        account.columns_left_out = channels.iter().map(Channel::label).collect();
        let mut channel = choose_channel(channels, options, quantity, &mut account.warnings)?;
        account
            .columns_left_out
            .retain(|label| *label != channel.label());
        if let Some(fault) = channel.fault.take() {
            return Err(fault.into());
        }
        let place = if channel.name.is_empty() {
            channel.label()
        } else {
            format!("channel {}", channel.name)
        };
        Self::from_channel(channel, options, (quantity, content), account)
            .map_err(|error| error.in_file(place))
    }

    fn from_channel(
        mut channel: Channel,
        options: &TraceOptions,
        (quantity, content): (Quantity, Content),
        mut account: Account,
    ) -> Result<Self> {
        let warnings = &mut account.warnings;
        let unit = quantity.choose_unit(&channel, options, warnings)?;
        question_scale(&channel, options, warnings)?;
        let record = choose_record(&channel, options.record)?;
        let mut values = std::mem::take(&mut channel.values);
        values.truncate(record.end);
        values.drain(..record.start);
        let gaps = Gaps::fill(&mut values)?;
        let interval = channel
            .clock
            .even_out(record.clone(), &mut values, options, warnings)?;
        let mut survey = content.survey(&values)?;
        let scale = quantity.scale(unit.as_ref(), options, warnings)?;
        let interval_ms = interval_in_ms(interval, survey.width, warnings)?;
        let mut impact = choose_impact(&survey, options.impact)?;
        let is_pulse_cut = gaps.warn(values.len(), &survey, impact, warnings);
        if !is_pulse_cut && let Some(level) = clipping_level(&values, &survey, impact) {
            let (level, unit) = (level * scale, quantity.unit());
            warnings.push(format!(
                "clipping at {level:.0} {unit}: the sensor or recorder saturated, so the true \
                 peak is higher"
            ));
        }
        values.iter_mut().for_each(|value| *value *= scale);
        survey.scale_by(scale);
        if let Some(filter) = options.filter() {
            apply(filter, interval_ms, &mut values, survey.width, warnings)?;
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
        account.rows = record.len();
        if options.sample_rate_hz.is_none() {
            channel.clock.note(&mut account);
        }
        let spelling = unit.as_ref().map(|unit| unit.spelling.as_str());
        account.uses("values", channel.column, &channel.name, spelling);
        account.remarks(&format!("{:.0} samples a second", 1e3 / interval_ms));
        Ok(Self {
            channel: channel.label(),
            interval_ms,
            values,
            survey,
            impact,
            account,
        })
    }
}

/// Whole numbers are a converter's counts, to which the file's scale has not been applied.
fn question_scale(
    channel: &Channel,
    options: &TraceOptions,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let Some(scale) = channel
        .stated_scale
        .filter(|scale| *scale != 1.0 && options.scale.is_none())
    else {
        return Ok(());
    };
    let problem = format!("the file states a scale of {scale}, which is not applied");
    let remedy =
        format!("give option `scale` {scale} to apply it, or 1 if the values have it already");
    if channel.values.iter().all(|value| value.fract() == 0.0) {
        return Err(Error::input("", problem, remedy));
    }
    warnings.push(format!("{problem}; {remedy}"));
    Ok(())
}

fn choose_record(channel: &Channel, wanted: Option<usize>) -> Result<Range<usize>> {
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
