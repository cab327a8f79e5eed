//! Reduces a long record of temperature to a few cycles, each with its ramps and dwells.
//!
//! The record is taken to repeat, so it is counted from its hottest moment round to that moment
//! again, and every cycle closes. Each cycle then becomes the trapezoid that spends as long as the
//! record does in the outer tenths of its range, and as long on the way between them.

use super::cycle::without_spikes;
use super::rainflow::{Counted, rainflow};

/// In kelvin. Smaller cycles are noise.
const HYSTERESIS_K: f64 = 2.0;
/// A lone reading this far from its neighbours is a sensor's fault, if they follow each other
/// within so many minutes. In a sparser record it may be a real peak.
const SPIKE_K: f64 = 15.0;
const SPIKE_MIN: f64 = 10.0;
/// The logger was off if it took no reading for so many minutes and so many of its usual intervals.
/// A record of fewer readings is taken for a profile, whose dwells need none.
const GAP_MIN: f64 = 2.0 * 1440.0;
const GAP_INTERVALS: f64 = 20.0;
const FEWEST_FOR_GAPS: usize = 100;
/// The share of a cycle's range within which it counts as at an extreme.
const OUTER: f64 = 0.1;
/// Norris and Landzberg's exponent of the range, and their activation temperature in kelvin. They
/// only weigh the cycles within one group against each other.
const RANGE_EXPONENT: f64 = 1.9;
const ACTIVATION_K: f64 = 1414.0;
const ZERO_C: f64 = 273.15;
/// The differences in ln range, in the hot extreme and in ln period that count as equally great.
const SCALES: [f64; 3] = [0.3, 25.0, 1.5];
/// A group is left whole once it holds less than this of the variance, in those units.
const NARROW: f64 = 0.01;

/// A trapezoidal cycle, in °C and minutes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Swing {
    pub low: f64,
    pub high: f64,
    /// The ramp up, the hot dwell, the ramp down and the cold dwell.
    pub times: [f64; 4],
    pub count: f64,
}

/// A record that repeats without end.
struct Repeating {
    /// Each is a time and a value.
    points: Vec<[f64; 2]>,
    period: f64,
}

impl Repeating {
    /// It starts again one mean interval after its last point.
    fn new(points: Vec<[f64; 2]>) -> Self {
        let count = points.len() as f64;
        let period = match points[..] {
            [first, .., last] => (last[0] - first[0]) * count / (count - 1.0),
            _ => 0.0,
        };
        Self { points, period }
    }

    fn drop_spikes(&mut self) {
        // The two points beyond each end are the neighbours of the first and the last.
        let around = (-2..self.points.len() as isize + 2).map(|index| self.at(index));
        let kept = without_spikes(&around.collect::<Vec<_>>(), SPIKE_K);
        self.points = kept[2..kept.len() - 2].to_vec();
    }

    fn at(&self, index: isize) -> [f64; 2] {
        let count = self.points.len() as isize;
        let [time, value] = self.points[index.rem_euclid(count) as usize];
        [time + self.period * index.div_euclid(count) as f64, value]
    }

    /// When it first reaches `level`, from a point forward or backward, and the next point that way.
    fn reaches(&self, level: f64, from: isize, direction: isize) -> (f64, isize) {
        let side = self.at(from)[1] - level;
        let mut index = from;
        while (self.at(index)[1] - level) * side > 0.0 {
            index += direction;
        }
        let ([start, before], [end, after]) = (self.at(index - direction), self.at(index));
        (
            start + (end - start) * (level - before) / (after - before),
            index,
        )
    }

    fn swing(&self, [valley, peak]: [isize; 2], count: f64) -> Swing {
        let (low, high) = (self.at(valley)[1], self.at(peak)[1]);
        let (cold, hot) = (low + OUTER * (high - low), high - OUTER * (high - low));
        let stay =
            |level, index| self.reaches(level, index, 1).0 - self.reaches(level, index, -1).0;
        // Smaller cycles may follow the valley, so a ramp starts where it was last cold.
        let [up, down] = [1, -1].map(|direction| {
            let (arrival, index) = self.reaches(hot, valley, direction);
            let (departure, _) = self.reaches(cold, index, -direction);
            (arrival - departure).abs() / (1.0 - 2.0 * OUTER)
        });
        let dwell = |stay: f64| (stay - OUTER * (up + down)).max(0.0);
        Swing {
            low,
            high,
            times: [up, dwell(stay(hot, peak)), down, dwell(stay(cold, valley))],
            count,
        }
    }
}

/// A record of minutes and °C, without the logger's faults.
pub struct Mended {
    record: Repeating,
    /// How many lone readings were left out.
    pub spikes: usize,
    /// The time that was left out, since the logger was off.
    pub gaps_min: f64,
}

impl Mended {
    /// Of a record of rising times.
    pub fn new(record: &[[f64; 2]]) -> Self {
        let mut intervals: Vec<_> = record
            .windows(2)
            .map(|ends| ends[1][0] - ends[0][0])
            .collect();
        intervals.sort_by(f64::total_cmp);
        let usual = intervals
            .get(intervals.len() / 2)
            .copied()
            .unwrap_or_default();
        let is_gap = |interval: f64| {
            record.len() >= FEWEST_FOR_GAPS && interval > GAP_MIN.max(GAP_INTERVALS * usual)
        };
        let (mut points, mut gaps_min) = (Vec::from_iter(record.first().copied()), 0.0);
        for ends in record.windows(2) {
            let interval = ends[1][0] - ends[0][0];
            gaps_min += if is_gap(interval) {
                interval - usual
            } else {
                0.0
            };
            points.push([ends[1][0] - gaps_min, ends[1][1]]);
        }
        let mut mended = Repeating::new(points);
        if record.len() > 2 && usual <= SPIKE_MIN {
            mended.drop_spikes();
        }
        Self {
            spikes: record.len() - mended.points.len(),
            record: mended,
            gaps_min,
        }
    }

    pub fn duration(&self) -> f64 {
        self.record.period
    }

    /// Every cycle in one pass through it.
    pub fn swings(&self) -> Vec<Swing> {
        let count = self.record.points.len() as isize;
        let value = |index: isize| self.record.at(index)[1];
        let Some(hottest) = (0..count).max_by(|&a, &b| value(a).total_cmp(&value(b))) else {
            return Vec::new();
        };
        let values: Vec<_> = (hottest..=hottest + count).map(value).collect();
        let swing = |Counted { ends, count }| {
            let mut ends = ends.map(|end: usize| hottest + end as isize);
            ends.sort_by(|&a, &b| value(a).total_cmp(&value(b)));
            self.record.swing(ends, count)
        };
        let counted = rainflow(&values, HYSTERESIS_K);
        counted.into_iter().map(swing).collect()
    }
}

impl Swing {
    /// About the harm that all of its count does.
    fn weight(&self) -> f64 {
        let heat = (-ACTIVATION_K / (self.high + ZERO_C)).exp();
        self.count * (self.high - self.low).powf(RANGE_EXPONENT) * heat
    }

    fn feature(&self, axis: usize) -> f64 {
        let period: f64 = self.times.iter().sum();
        [(self.high - self.low).ln(), self.high, period.ln()][axis] / SCALES[axis]
    }
}

fn weight_of(group: &[Swing]) -> f64 {
    group.iter().map(Swing::weight).sum()
}

fn mean(group: &[Swing], figure: impl Fn(&Swing) -> f64) -> f64 {
    let terms = group.iter().map(|swing| swing.weight() * figure(swing));
    terms.sum::<f64>() / weight_of(group)
}

/// The group's weight times its variance along an axis.
fn scatter(group: &[Swing], axis: usize) -> f64 {
    let centre = mean(group, |swing| swing.feature(axis));
    weight_of(group) * mean(group, |swing| (swing.feature(axis) - centre).powi(2))
}

/// The group's mean cycle, as many times as it takes to do the group's harm.
fn representative(group: &[Swing]) -> Swing {
    let high = mean(group, |swing| swing.high);
    let mut swing = Swing {
        low: high - mean(group, |swing| (swing.high - swing.low).ln()).exp(),
        high,
        times: [0, 1, 2, 3].map(|leg| mean(group, |swing| swing.times[leg].ln_1p()).exp_m1()),
        count: 1.0,
    };
    swing.count = weight_of(group) / swing.weight();
    swing
}

/// At most so many cycles that stand for all, from the most harmful to the least. The group with
/// the most scatter is cut at its mean, again and again.
pub fn representatives(swings: &[Swing], most: usize) -> Vec<Swing> {
    let mut groups = Vec::from_iter((!swings.is_empty()).then(|| swings.to_vec()));
    while groups.len() < most {
        let cuts = (0..groups.len()).flat_map(|at| [0, 1, 2].map(|axis| (at, axis)));
        let widest = cuts
            .map(|(at, axis)| (scatter(&groups[at], axis), at, axis))
            .filter(|(scatter, ..)| *scatter > NARROW * weight_of(swings))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, at, axis)) = widest else { break };
        let group = groups.swap_remove(at);
        let centre = mean(&group, |swing| swing.feature(axis));
        let (below, above) = group
            .into_iter()
            .partition(|swing| swing.feature(axis) < centre);
        groups.extend([below, above]);
    }
    groups.sort_by(|a, b| weight_of(b).total_cmp(&weight_of(a)));
    groups.iter().map(|group| representative(group)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Synthetic: one reading a minute of trapezoids from 10 °C up to each of these in turn. They
    /// rise by 2 K and fall by 1 K a minute, and stay 100 minutes hot and 80 cold.
    fn record(highs: &[f64]) -> Vec<[f64; 2]> {
        let trapezoid = |high: &f64| {
            let range = high - 10.0;
            let end_of_fall = 100.0 + 1.5 * range;
            (0..end_of_fall as u32 + 80).map(move |minute| {
                let minute = f64::from(minute);
                10.0 + (2.0 * minute).min(end_of_fall - minute).clamp(0.0, range)
            })
        };
        let readings = (0..).zip(highs.iter().flat_map(trapezoid));
        readings.map(|(at, value)| [f64::from(at), value]).collect()
    }

    fn swings(record: &[[f64; 2]]) -> Vec<Swing> {
        Mended::new(record).swings()
    }

    fn assert_is(swing: Swing, high: f64, count: f64) {
        let found = [
            [swing.low, swing.high, swing.count].as_slice(),
            &swing.times,
        ]
        .concat();
        let range = high - 10.0;
        let exact = [10.0, high, count, range / 2.0, 100.0, range, 80.0];
        assert!(
            found.iter().zip(exact).all(|(a, b)| (a - b).abs() < 1e-6),
            "{swing:?}"
        );
    }

    #[test]
    fn two_kinds_of_trapezoid_come_back_with_their_ramps_dwells_and_counts() {
        let mut record = record(&[40.0, 70.0, 40.0, 40.0, 70.0, 40.0, 40.0]);
        record[200][1] = 90.0;
        let [large, small] = representatives(&swings(&record), 4).try_into().unwrap();
        assert_is(large, 70.0, 2.0);
        assert_is(small, 40.0, 5.0);
    }

    #[test]
    fn a_record_that_starts_on_a_ramp_loses_no_half_cycle() {
        let mut record = record(&[60.0]);
        record.rotate_left(10);
        (0..)
            .zip(&mut record)
            .for_each(|(minute, point)| point[0] = f64::from(minute));
        let [only] = representatives(&swings(&record), 4).try_into().unwrap();
        assert_is(only, 60.0, 1.0);
    }

    #[test]
    fn a_gap_and_a_false_first_reading_are_left_out() {
        let mut record = record(&[60.0; 2]);
        let whole = record.len() as f64;
        record[0][1] = -60.0;
        (record[250..].iter_mut()).for_each(|point| point[0] += 1e5);
        let mended = Mended::new(&record);
        assert_eq!((mended.spikes, mended.gaps_min), (1, 1e5));
        assert_eq!(mended.duration(), whole);
        assert!(mended.swings().iter().all(|swing| swing.low == 10.0));
    }

    #[test]
    fn one_hot_reading_a_day_of_an_hourly_record_is_a_real_peak() {
        let reading = |hour: u32| {
            [
                f64::from(60 * hour),
                if hour % 24 == 12 { 70.0 } else { 20.0 },
            ]
        };
        let record: Vec<_> = (0..72).map(reading).collect();
        let [only] = representatives(&swings(&record), 4).try_into().unwrap();
        assert!((only.high - 70.0).abs() + (only.count - 3.0).abs() < 1e-9);
    }

    #[test]
    fn a_steady_record_has_no_cycle() {
        assert_eq!(swings(&record(&[11.0; 3])), []);
    }
}
