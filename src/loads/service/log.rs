//! A phase whose load is a long log of temperatures, which a few cycles stand for.

use solderlife_core::signal::swings::{Mended, Swing, representatives};

use crate::formats::chamber;
use crate::life::{Load, recorded};
use crate::loads::analysis::Reading;
use crate::scenario::service::{CountedLog, Counting, LoggedCycle, Phase};
use crate::scenario::{Scenario, Thermal};
use crate::{Error, Input, Result};

pub const DAYS_PER_YEAR: f64 = 365.25;
const MINUTES_PER_DAY: f64 = 1440.0;
/// A shorter log is taken for a chamber's, unless the phase says otherwise.
const LEAST_DAYS: f64 = 7.0;
const USUAL_CYCLES: usize = 4;
/// Passes through a log may overfill the year by this ratio, as 53 weeks do.
const SLACK: f64 = 1.1;
/// The shortest and the longest ramp that a cycle may have, in minutes.
const RAMPS_MIN: [f64; 2] = [0.01, 1e6];

/// Whether the phase names the file of a log. `own` is its scenario.
pub fn has_file(phase: &Phase, own: &Scenario) -> bool {
    phase.load == Load::Thermal && own.thermal.iter().any(|thermal| thermal.file.is_some())
}

/// Whether it has a log that may be counted.
pub fn is_in(phase: &Phase, own: &Scenario) -> bool {
    phase.log.is_some() || (has_file(phase, own) && phase.counting != Some(Counting::Typical))
}

/// Counts the log that the phase's scenario names, and puts its first cycle in the file's place.
/// `None` if there is no log to count.
pub fn count(phase: &Phase, own: &mut Scenario) -> Result<Option<(CountedLog, Reading)>> {
    let thermal = own.thermal.clone().filter(|_| is_in(phase, own));
    let Some((file, thermal)) = thermal.and_then(|thermal| Some((thermal.file.clone()?, thermal)))
    else {
        return Ok(None);
    };
    let file = Input::from(file);
    let (record, account) = chamber::read_record(&file, &thermal)?;
    let record = Mended::new(&record);
    let days = record.duration() / MINUTES_PER_DAY;
    if days < LEAST_DAYS && phase.per_year.is_some() && phase.counting.is_none() {
        return Ok(None);
    }
    let all = record.swings();
    let most = phase.representative_cycles.unwrap_or(USUAL_CYCLES);
    let cycles: Vec<_> = representatives(&all, most)
        .into_iter()
        .map(logged)
        .collect();
    let Some(first) = cycles.first() else {
        let remedy = "check `thermal.column` and `thermal.unit`, or remove the phase";
        return Err(Error::input(
            &file,
            "the temperature never changes by more than 2 K",
            remedy,
        ));
    };
    own.thermal = Some(with_cycle(&thermal, first));
    let counted = CountedLog {
        source: file.to_string(),
        days,
        count: all.iter().map(|swing| swing.count).sum(),
        cycles,
    };
    let mut reading = Reading::of(vec![account]);
    reading.warnings.extend(left_out(&file, &record));
    Ok(Some((counted, reading)))
}

fn left_out(file: &Input, record: &Mended) -> impl Iterator<Item = String> {
    let spikes = (record.spikes > 0).then(|| {
        format!(
            "{file}: lone readings far from their neighbours were left out as a sensor's faults \
             ({} of them)",
            record.spikes
        )
    });
    let gaps = (record.gaps_min > 0.0).then(|| {
        format!(
            "{file}: gaps without a reading were left out of the log's time ({:.1} days of them)",
            record.gaps_min / MINUTES_PER_DAY
        )
    });
    spikes.into_iter().chain(gaps)
}

/// Rounded, so that a result can be read.
fn logged(swing: Swing) -> LoggedCycle {
    let rounded = |value: f64| (value * 100.0).round() / 100.0;
    let [up, hot, down, cold] = swing
        .times
        .map(|minutes| rounded(minutes).min(RAMPS_MIN[1]));
    LoggedCycle {
        low_c: rounded(swing.low),
        high_c: rounded(swing.high),
        ramp_up_min: up.max(RAMPS_MIN[0]),
        dwell_high_min: hot,
        ramp_down_min: down.max(RAMPS_MIN[0]),
        dwell_low_min: cold,
        count: swing.count,
    }
}

fn with_cycle(thermal: &Thermal, cycle: &LoggedCycle) -> Thermal {
    Thermal {
        low_c: Some(cycle.low_c),
        high_c: Some(cycle.high_c),
        ramp_up_min: Some(cycle.ramp_up_min),
        dwell_high_min: Some(cycle.dwell_high_min),
        ramp_down_min: Some(cycle.ramp_down_min),
        dwell_low_min: Some(cycle.dwell_low_min),
        condition: None,
        profile: Vec::new(),
        ..thermal.without_file()
    }
}

/// Whether `per_year` is too many for passes through the log, and so counts its cycles.
pub fn counts_cycles(log: &CountedLog, per_year: Option<f64>) -> bool {
    per_year.is_some_and(|count| count > 1.0 && count * log.days > SLACK * DAYS_PER_YEAR)
}

/// How often a year goes through the log.
pub fn passes(log: &CountedLog, per_year: Option<f64>) -> f64 {
    match per_year {
        Some(cycles) if counts_cycles(log, per_year) => cycles / log.count,
        Some(passes) => passes,
        None => DAYS_PER_YEAR / log.days,
    }
}

/// The scenario of each of its cycles, with how many of them a year has.
pub fn runs(
    own: &Scenario,
    log: &CountedLog,
    per_year: Option<f64>,
) -> Result<Vec<(Scenario, f64)>> {
    let run = |cycle: &LoggedCycle| {
        let cycled = Scenario {
            thermal: own
                .thermal
                .as_ref()
                .map(|thermal| with_cycle(thermal, cycle)),
            ..own.clone()
        };
        let checked = Scenario::changed(recorded(&cycled)?, &[])?;
        Ok((checked, cycle.count * passes(log, per_year)))
    };
    log.cycles.iter().map(run).collect()
}
