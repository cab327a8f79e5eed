//! Cuts one cycle out of a slow record, such as a chamber's temperature.

/// The record must leave the middle of its range by this share of the range before it counts as
/// high or low.
const HYSTERESIS: f64 = 0.2;
/// Cycles are alike if their periods and their ranges agree within this share.
const ALIKE: f64 = 0.05;
/// A cycle with more points is averaged down to this many, which takes out its noise.
const MOST_SAMPLES: usize = 180;

pub struct TypicalCycle {
    /// Each point is a time from the cycle's start, and a value. The cycle ends as it starts.
    pub points: Vec<[f64; 2]>,
    /// The number of whole cycles in the record.
    pub count: usize,
    /// How many of them are unlike this one.
    pub irregular: usize,
}

/// The last whole cycle that is like the median one. Its points are thinned until they stray by
/// `tolerance`, or by more if they would exceed `most`.
pub fn typical_cycle(record: &[[f64; 2]], tolerance: f64, most: usize) -> Option<TypicalCycle> {
    let [low, high] = robust_range(record)?;
    let middle = (low + high) / 2.0;
    let margin = HYSTERESIS * (high - low);
    let record = without_spikes(record, margin);
    let crossings = crossings(&record, middle, margin);

    // Each cycle runs between two crossings in the same direction. The last comes first.
    let mut cycles: Vec<_> = crossings
        .windows(3)
        .rev()
        .step_by(2)
        .map(|at| cycle_between(&record, [at[0], at[2]], middle))
        .collect();
    let [first_time, first_value] = record[0];
    let [last_time, last_value] = record[record.len() - 1];
    let ends_as_it_starts = (first_value - last_value).abs() < ALIKE * (high - low);
    if crossings.len() == 2 && ends_as_it_starts {
        cycles.push(cycle_between(&record, [first_time, last_time], first_value));
    }

    // Each cycle's period and range.
    let sizes: Vec<_> = cycles
        .iter()
        .map(|cycle| [0, 1].map(|axis| extent(cycle, axis)))
        .collect();
    let median = |axis: usize| {
        let mut all: Vec<_> = sizes.iter().map(|size| size[axis]).collect();
        all.sort_by(f64::total_cmp);
        all.get(all.len().saturating_sub(1) / 2).copied()
    };
    let usual = [median(0)?, median(1)?];
    let gap = |a: [f64; 2], b: [f64; 2]| (a[0] / b[0] - 1.0).abs().max((a[1] / b[1] - 1.0).abs());
    let oddness = |at: usize| gap(sizes[at], usual).max(ALIKE / 5.0);
    let chosen = (0..sizes.len()).min_by(|&a, &b| oddness(a).total_cmp(&oddness(b)))?;
    let thin = |round| thinned(&cycles[chosen], tolerance * 1.5_f64.powi(round));
    Some(TypicalCycle {
        points: (0..)
            .map(thin)
            .find(|points| points.len() <= most)
            .filter(|points| points.len() > 2)?,
        count: sizes.len(),
        irregular: sizes
            .iter()
            .filter(|size| gap(**size, sizes[chosen]) > ALIKE)
            .count(),
    })
}

/// The least and the greatest value, without the outermost hundredth at each end.
fn robust_range(record: &[[f64; 2]]) -> Option<[f64; 2]> {
    let mut values: Vec<f64> = record.iter().map(|point| point[1]).collect();
    values.sort_by(f64::total_cmp);
    let outliers = values.len() / 100;
    Some([*values.get(outliers)?, values[values.len() - 1 - outliers]])
}

/// The record between two times, counted from the first. It starts and ends at `value`.
fn cycle_between(record: &[[f64; 2]], [start, end]: [f64; 2], value: f64) -> Vec<[f64; 2]> {
    let slack = 1e-4 * (end - start);
    let [first, last] =
        [start + slack, end - slack].map(|time| record.partition_point(|point| point[0] < time));
    let points = [[start, value]]
        .into_iter()
        .chain(averaged(&record[first..last]))
        .chain([[end, value]]);
    points.map(|[time, value]| [time - start, value]).collect()
}

/// The greatest less the least of the times (axis 0) or of the values (axis 1).
fn extent(cycle: &[[f64; 2]], axis: usize) -> f64 {
    let along = cycle.iter().map(|point| point[axis]);
    along.clone().fold(f64::MIN, f64::max) - along.fold(f64::MAX, f64::min)
}

/// Drops each single point that stands `margin` apart from a level stretch, as when a sensor loses
/// contact.
pub(super) fn without_spikes(record: &[[f64; 2]], margin: f64) -> Vec<[f64; 2]> {
    let is_spike = |at: usize| {
        let Some(&[first, before, own, after, last]) = at
            .checked_sub(2)
            .and_then(|start| record.get(start..at + 3))
        else {
            return false;
        };
        let bend = (first[1] + last[1] - before[1] - after[1]) / 2.0;
        let jump = own[1] - (before[1] + after[1]) / 2.0;
        jump.abs() > margin + 2.0 * bend.abs() && (own[1] - before[1]) * (own[1] - after[1]) > 0.0
    };
    (0..record.len())
        .filter(|&at| !is_spike(at))
        .map(|at| record[at])
        .collect()
}

/// The times at which the record passes `middle` on its way to more than `margin` beyond it.
fn crossings(record: &[[f64; 2]], middle: f64, margin: f64) -> Vec<f64> {
    let mut side = 0.0;
    let mut candidate = None;
    let mut times = Vec::new();
    for (index, &[after, to]) in record.iter().enumerate() {
        let [before, from] = record[index.saturating_sub(1)];
        if (from < middle) != (to < middle) {
            candidate = Some(before + (after - before) * (middle - from) / (to - from));
        }
        if (to - middle).abs() > margin && (to - middle).signum() != side {
            side = (to - middle).signum();
            times.extend(candidate.take());
        }
    }
    times
}

fn averaged(points: &[[f64; 2]]) -> impl Iterator<Item = [f64; 2]> {
    let mean = |group: &[[f64; 2]]| {
        [0, 1].map(|axis| group.iter().map(|point| point[axis]).sum::<f64>() / group.len() as f64)
    };
    points
        .chunks((points.len() / MOST_SAMPLES).max(1))
        .map(mean)
}

/// Drops points by the method of Douglas and Peucker (1973). A chord is split at the point whose
/// value lies farthest from it, until none lies farther than `tolerance`.
fn thinned(points: &[[f64; 2]], tolerance: f64) -> Vec<[f64; 2]> {
    let mut kept = vec![0];
    let mut ends = vec![points.len() - 1];
    while let (Some(&from), Some(&to)) = (kept.last(), ends.last()) {
        let [start, first] = points[from];
        let [end, last] = points[to];
        let error = |at: usize| {
            (points[at][1] - first - (last - first) * (points[at][0] - start) / (end - start)).abs()
        };
        match (from + 1..to)
            .max_by(|&a, &b| error(a).total_cmp(&error(b)))
            .filter(|&at| error(at) > tolerance)
        {
            Some(worst) => ends.push(worst),
            None => kept.extend(ends.pop()),
        }
    }
    kept.into_iter().map(|at| points[at]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Synthetic: five cycles of 0 to 100 in 60 time units, with ramps of 10.
    fn record(samples_per_unit: u32) -> Vec<[f64; 2]> {
        let times = (0..330 * samples_per_unit)
            .map(|sample| f64::from(sample) / f64::from(samples_per_unit));
        times
            .map(|time| {
                [
                    time,
                    10.0 * (time % 60.0).min(40.0 - time % 60.0).clamp(0.0, 10.0),
                ]
            })
            .collect()
    }

    #[test]
    fn a_dropout_a_pause_and_noise_leave_the_cycle_as_it_is() {
        let (mut dropout, mut paused, mut noisy) = (record(1), record(1), record(60));
        dropout[260][1] = 0.0;
        paused[280..].iter_mut().for_each(|point| point[0] += 700.0);
        (0..)
            .zip(&mut noisy)
            .for_each(|(at, point)| point[1] += 3.0 * f64::from(at % 7 - 3) / 3.0);
        for (record, irregular) in [(dropout, 0), (paused, 1), (noisy, 0)] {
            let cycle = typical_cycle(&record, 1.5, 40).unwrap();
            let (period, top) = (
                cycle.points.last().unwrap()[0],
                cycle
                    .points
                    .iter()
                    .map(|point| point[1])
                    .fold(0.0, f64::max),
            );
            assert!(
                (period - 60.0).abs() < 0.1 && (top - 100.0).abs() < 0.5,
                "{:?}",
                cycle.points
            );
            assert_eq!((cycle.count, cycle.irregular), (5, irregular));
        }
    }

    #[test]
    fn a_record_of_one_cycle_is_that_cycle() {
        let points = typical_cycle(&record(1)[..=60], 1.5, 40).unwrap().points;
        assert_eq!(
            points,
            [
                [0.0, 0.0],
                [10.0, 100.0],
                [30.0, 100.0],
                [40.0, 0.0],
                [60.0, 0.0]
            ]
        );
    }
}
