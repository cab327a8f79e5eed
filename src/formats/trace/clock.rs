//! When a channel's samples were taken.

use std::ops::Range;
use std::rc::Rc;

use solderlife_core::signal::sampling::{follows, is_even, steps_back};
use solderlife_core::signal::{interpolate, median};

use crate::measurement::Account;
use crate::measurement::trace_options::TraceOptions;
use crate::measurement::units::TimeUnit;
use crate::{Error, Result};

/// A stretch shorter than this is a fault in the times, not a record of its own.
const SHORTEST_RECORD: usize = 8;

/// Evening out the times may multiply the samples by this much at most.
const MOST_RESAMPLING: f64 = 4.0;

#[derive(Clone, Debug, Default)]
pub struct Clock {
    /// What the header declares.
    pub interval_ms: Option<f64>,
    pub stamps: Option<Rc<Stamps>>,
}

/// A column of times. With those `dropped`, it is at least as long as the channels that share it.
#[derive(Debug, Default)]
pub struct Stamps {
    /// Counted from 1; 0 if the times are no column.
    pub column: usize,
    pub heading: String,
    pub times: Vec<f64>,
    /// How many more follow evenly, in the same record.
    pub dropped: usize,
    pub unit_ms: Option<f64>,
    /// It rises by one in each row, so it may only number the samples.
    pub counts: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Interval {
    Ms(f64),
    /// In whatever unit the time column has.
    Unlabelled(f64),
}

impl Clock {
    /// Notes the column of times, if there is one.
    pub fn note(&self, account: &mut Account) {
        if let Some(stamps) = self.stamps.as_ref().filter(|stamps| stamps.column > 0) {
            account.uses("time", stamps.column, &stamps.heading, None);
        }
    }

    /// The samples at which time goes back to where the record began.
    pub fn restarts(&self) -> Vec<usize> {
        let Some(Stamps { times, .. }) = self.stamps.as_deref() else {
            return Vec::new();
        };
        let (mut restarts, mut start) = (Vec::new(), 0);
        for index in steps_back(times) {
            let (samples, span) = (index - start, times[index - 1] - times[start]);
            if samples >= SHORTEST_RECORD
                && (times[index] - times[start]).abs() <= 1.5 * span / samples as f64
                && times
                    .get(index + 1)
                    .is_some_and(|next| *next < times[index - 1])
            {
                restarts.push(index);
                start = index;
            }
        }
        restarts
    }

    /// The interval of `values`, which are the `record` of a channel. Uneven samples are made even.
    pub fn even_out(
        &self,
        record: Range<usize>,
        values: &mut Vec<f64>,
        options: &TraceOptions,
        warnings: &mut Vec<String>,
    ) -> Result<Interval> {
        if let Some(rate_hz) = options.sample_rate_hz {
            return Ok(Interval::Ms(1e3 / rate_hz));
        }
        let declared_ms = self
            .interval_ms
            .filter(|interval| interval.is_normal() && *interval > 0.0);
        let Some(stamps) = self.stamps.as_deref().filter(|_| record.len() > 1) else {
            let no_times = || {
                Error::input(
                    "",
                    "no column of plain numbers gives the times",
                    "give option `sample_rate` in Hz",
                )
            };
            return declared_ms.map(Interval::Ms).ok_or_else(no_times);
        };
        let times = &stamps.times[record.start..record.end.min(stamps.times.len())];
        let unit_ms = options.time_unit.map(TimeUnit::in_ms).or(stamps.unit_ms);
        if let (Some(given), Some(stated_ms)) = (options.time_unit, stamps.unit_ms)
            && (given.in_ms() / stated_ms - 1.0).abs() > 1e-9
        {
            warnings.push(format!(
                "the file gives its times in units of {stated_ms} ms, but they are read as {given}"
            ));
        }
        let mut possible = TimeUnit::ALL
            .into_iter()
            .map(TimeUnit::in_ms)
            .filter(|_| unit_ms.is_none())
            .chain(unit_ms);
        if let Some(declared_ms) = declared_ms
            .filter(|declared_ms| possible.any(|unit_ms| follows(times, declared_ms / unit_ms)))
        {
            return Ok(Interval::Ms(declared_ms));
        }
        let mut step = (times[times.len() - 1] - times[0]) / (times.len() - 1) as f64;
        if !is_even(times, step) {
            check_order(times, record.start)?;
            step = resample(times, values, warnings)?;
        }
        match (unit_ms, declared_ms) {
            (Some(unit_ms), _) => Ok(Interval::Ms(step * unit_ms)),
            (None, Some(declared_ms)) if stamps.counts => Ok(Interval::Ms(step * declared_ms)),
            (None, None) if stamps.counts => Err(Error::input(
                "",
                "the first column counts in ones, so it may hold sample numbers or times",
                "give option `sample_rate` in Hz for sample numbers, or option `time_unit` for \
                 times",
            )),
            (None, _) => Ok(Interval::Unlabelled(step)),
        }
    }
}

fn check_order(times: &[f64], samples_before: usize) -> Result<()> {
    let Some(at) = times.windows(2).position(|pair| {
        pair[0]
            .partial_cmp(&pair[1])
            .is_none_or(|order| order.is_ge())
    }) else {
        return Ok(());
    };
    let problem = if times[at] == times[at + 1] {
        format!("time repeats: {} stands twice", times[at])
    } else {
        format!(
            "time runs backward, from {} to {}",
            times[at],
            times[at + 1]
        )
    };
    let remedy =
        "export the record again; if only its times are wrong, option `sample_rate` replaces them";
    Err(Error::input(
        format!("sample {}", samples_before + at + 2),
        problem,
        remedy,
    ))
}

/// Interpolates `values` at the usual step of their rising `times`, and returns that step.
fn resample(times: &[f64], values: &mut Vec<f64>, warnings: &mut Vec<String>) -> Result<f64> {
    let last = times.len() - 1;
    let span = times[times.len() - 1] - times[0];
    let steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let usual = median(&steps);
    let longest = steps.into_iter().fold(0.0, f64::max);
    let intervals = (span / usual).round();
    if !(1.0..=MOST_RESAMPLING * last as f64).contains(&intervals) {
        let problem = format!(
            "the times are too uneven: their usual step is {usual:.3e} and their longest \
             {longest:.3e}"
        );
        return Err(Error::input(
            "",
            problem,
            "save each record in a file of its own, or give option `sample_rate`",
        ));
    }
    let (step, mut before) = (span / intervals, 0);
    let value_at = |index: usize| {
        let time = times[0] + index as f64 * step;
        before += times[before + 1..last]
            .iter()
            .take_while(|next| **next <= time)
            .count();
        interpolate(
            values,
            before as f64 + (time - times[before]) / (times[before + 1] - times[before]),
        )
    };
    *values = (0..=intervals as usize).map(value_at).collect();
    let gap = longest / usual;
    warnings.push(format!(
        "the times are uneven, with steps up to {gap:.1} times the usual; the record is \
         interpolated"
    ));
    Ok(step)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clock(times: impl IntoIterator<Item = f64>, interval_ms: Option<f64>) -> Clock {
        let stamps = Stamps {
            times: times.into_iter().collect(),
            unit_ms: Some(1.0),
            ..Stamps::default()
        };
        Clock {
            interval_ms,
            stamps: Some(Rc::new(stamps)),
        }
    }

    /// Of values that equal their times.
    fn evened(clock: &Clock) -> Result<(Interval, Vec<f64>)> {
        let mut values = clock.stamps.as_ref().unwrap().times.clone();
        let interval = clock.even_out(
            0..values.len(),
            &mut values,
            &TraceOptions::default(),
            &mut Vec::new(),
        )?;
        Ok((interval, values))
    }

    #[test]
    fn a_lost_sample_is_interpolated() {
        let filled = evened(&clock(
            [0.0, 1.0, 2.0, 3.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0],
            None,
        ))
        .unwrap();
        assert_eq!(
            filled,
            (Interval::Ms(1.0), (0..=10).map(f64::from).collect())
        );
    }

    #[test]
    fn rounded_times_may_repeat_only_under_a_declared_interval() {
        let times = (0..100).map(|index| (0.4 * f64::from(index)).round());
        assert_eq!(
            evened(&clock(times.clone(), Some(0.4))).unwrap().0,
            Interval::Ms(0.4)
        );
        assert!(
            evened(&clock(times, None))
                .unwrap_err()
                .to_string()
                .contains("time repeats")
        );
    }

    #[test]
    fn only_a_return_to_the_start_begins_a_record() {
        assert_eq!(
            clock((0..20).chain(0..20).map(f64::from), None).restarts(),
            [20]
        );
        let slipping = clock((0..20).chain(15..30).map(f64::from), None);
        assert!(slipping.restarts().is_empty());
        assert!(
            evened(&slipping)
                .unwrap_err()
                .to_string()
                .starts_with("sample 21: time runs backward")
        );
    }
}
