//! Finds the impacts in a record. Everything here counts samples and works in any unit.

use std::ops::Range;

use super::figures::Lobe;
use super::statistics::{farthest_from, median, standard_deviation};

/// An impact stands at least this many standard deviations above the quietest part of its record.
const LEAST_SIGNAL_TO_NOISE: f64 = 12.0;
/// Weaker events than this share of the strongest are not counted as impacts.
const LEAST_SHARE: f64 = 0.2;
/// Events belong to one impact until the record has been calm for this many pulse widths.
pub(super) const CALM_WIDTHS: f64 = 5.0;

/// The impacts in a record, and the scales by which they were found.
#[derive(Clone, Debug)]
pub struct ImpactScan {
    /// Roughly where the record rests.
    pub(super) level: f64,
    /// The standard deviation of its quietest part.
    pub(super) noise: f64,
    /// The width of the strongest lobe at a tenth of its height.
    pub width: f64,
    /// The impacts in order of time. There is at least one.
    pub impacts: Vec<Event>,
    /// The strongest one's place in `impacts`.
    pub strongest: usize,
}

/// An impact and its ringing.
#[derive(Clone, Debug)]
pub struct Event {
    /// The sample that lies farthest from rest.
    pub peak: usize,
    /// From the first strong sample to the last.
    pub(super) span: Range<usize>,
}

impl ImpactScan {
    /// Scans a record. `None` if nothing stands out of the noise.
    pub fn of(values: &[f64]) -> Option<Self> {
        if values.len() < 3 {
            return None;
        }
        let bare_level = level_under_bare_pulse(values);
        let level = bare_level.unwrap_or_else(|| median(values));
        let noise = if bare_level.is_some() {
            0.0
        } else {
            quietest_deviation(values).max(quantisation_noise(values))
        };
        let peak = farthest_from(level, values);
        let height = values[peak] - level;
        if !height.is_finite() || height.abs() <= LEAST_SIGNAL_TO_NOISE * noise {
            return None;
        }
        let lobe = Lobe::of(values, peak, level);
        let width = (lobe.fall - lobe.rise).max(1.0);
        let least = (LEAST_SHARE * height.abs()).max(LEAST_SIGNAL_TO_NOISE * noise);
        let impacts = events(values, level, least, (CALM_WIDTHS * width) as usize);
        let strongest = impacts
            .iter()
            .position(|event| event.span.contains(&peak))?;
        Some(Self {
            level,
            noise,
            width,
            impacts,
            strongest,
        })
    }

    /// For a record that rings from its first sample to its last, and so has no quiet part. `None`
    /// unless it is smooth and dies down, as neither noise nor hum does.
    pub fn of_ringing(values: &[f64]) -> Option<Self> {
        let third = Some(values.len() / 3).filter(|third| *third >= 10)?;
        // The second difference of white noise has six times its variance.
        let bends: Vec<f64> = values
            .windows(3)
            .map(|three| three[0] - 2.0 * three[1] + three[2])
            .collect();
        let noise = standard_deviation(&bends) / 6_f64.sqrt();
        let [early, late] = [&values[..third], &values[2 * third..]].map(standard_deviation);
        let level = median(values);
        let peak = farthest_from(level, values);
        let lobe = Lobe::of(values, peak, level);
        let impacts = vec![Event {
            peak,
            span: 0..values.len(),
        }];
        (early > 2.0 * noise && early > 1.1 * late).then(|| Self {
            level,
            noise,
            width: (lobe.fall - lobe.rise).max(1.0),
            impacts,
            strongest: 0,
        })
    }

    /// Follows a record whose values were multiplied by a positive `factor`.
    pub fn scale_by(&mut self, factor: f64) {
        self.level *= factor;
        self.noise *= factor;
    }

    /// The part of a record of `samples` that belongs to the impact `which` and to no other.
    pub fn room_of(&self, which: usize, samples: usize) -> Range<usize> {
        let start = self.impacts[which].span.start;
        let earliest = self.impacts[..which]
            .last()
            .map_or(0, |before| before.span.end.midpoint(start));
        let latest = self
            .impacts
            .get(which + 1)
            .map_or(samples, |after| after.span.start - self.width as usize);
        earliest..latest
    }
}

/// Half the `least` height keeps an event going, so that its ringing does not count as further
/// impacts.
fn events(values: &[f64], level: f64, least: f64, calm: usize) -> Vec<Event> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    for (index, value) in values.iter().enumerate() {
        let is_strong = (value - level).abs() > 0.5 * least;
        if !is_strong {
            continue;
        }
        match spans.last_mut() {
            Some(span) if index - span.end <= calm => span.end = index + 1,
            _ => spans.push(index..index + 1),
        }
    }
    let event = |span: Range<usize>| Event {
        peak: span.start + farthest_from(level, &values[span.clone()]),
        span,
    };
    spans
        .into_iter()
        .map(event)
        .filter(|event| (values[event.peak] - level).abs() >= least)
        .collect()
}

/// A record cut down to the pulse alone has its median on the pulse's flank, and rests at its ends.
fn level_under_bare_pulse(values: &[f64]) -> Option<f64> {
    let first = values[0];
    let last = values[values.len() - 1];
    let peak = farthest_from(first, values);
    let height = values[peak] - first;
    let level = if (last - first) * height < 0.0 {
        last
    } else {
        first
    };
    let lobe = Lobe::of(values, peak, level);
    let fills_record =
        lobe.fall - lobe.rise > 0.4 * values.len() as f64 && lobe.fall - lobe.rise > 3.0;
    let swings_back = values.iter().any(|value| (value - level) / height < -0.5);
    (fills_record && !swings_back && (last - first).abs() < 0.2 * height.abs()).then_some(level)
}

/// The lead-in is tried on its own, because a board can ring for all the rest of a record.
fn quietest_deviation(values: &[f64]) -> f64 {
    let block = (values.len() / 16).max(8).min(values.len());
    let lead_in = &values[..block.min((block / 8).max(32))];
    values
        .chunks_exact(block)
        .chain([lead_in])
        .map(standard_deviation)
        .fold(f64::INFINITY, f64::min)
}

/// A converter that flickers by one count looks silent in places. A few large steps are an ideal
/// pulse instead.
fn quantisation_noise(values: &[f64]) -> f64 {
    if steps(values).nth(100).is_some() {
        resolution(values) / 12_f64.sqrt()
    } else {
        0.0
    }
}

/// The smallest step between neighbours; infinite if there is none.
pub(super) fn resolution(values: &[f64]) -> f64 {
    steps(values).fold(
        f64::INFINITY,
        |least, step| if step < least { step } else { least },
    )
}

fn steps(values: &[f64]) -> impl Iterator<Item = f64> {
    values
        .windows(2)
        .map(|pair| (pair[1] - pair[0]).abs())
        .filter(|step| *step > 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::synthetic::{add_half_sine, noise};

    #[test]
    fn noise_hum_and_flicker_hold_no_impact() {
        let hum: Vec<f64> = (0..5000).map(|index| (0.1 * index as f64).sin()).collect();
        let flicker: Vec<f64> = (0..5000)
            .map(|index| f64::from(index > 1000 && index % 7 == 0))
            .collect();
        for record in [noise(5000, 3.0), hum, flicker, vec![2.0; 100], vec![]] {
            assert!(ImpactScan::of(&record).is_none());
        }
    }

    #[test]
    fn separate_impacts_are_counted_and_ringing_is_not() {
        let mut record = noise(5000, 3.0);
        for (start, height) in [
            (500, 700.0),
            (2000, 1500.0),
            (2060, -600.0),
            (2120, 400.0),
            (4000, 100.0),
        ] {
            add_half_sine(&mut record, start, 50, height);
        }
        let scan = ImpactScan::of(&record).unwrap();
        assert_eq!((scan.impacts.len(), scan.strongest), (2, 1));
        assert!(scan.impacts[0].peak.abs_diff(525) <= 2);
    }
}
