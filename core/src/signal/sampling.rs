//! Tests on the times at which a record's samples were taken, and the filling of lost samples.

use std::ops::Range;

/// No sensor reads this much, in any unit; instruments write such values to mark an overload.
const OVERLOAD: f64 = 1e30;

/// How far, in intervals, the rounding of printed times may move them.
const ROUNDING: f64 = 0.6;

/// Whether the times are those of a declared `step`, printed with few digits.
pub fn follows(times: &[f64], step: f64) -> bool {
    let coarsest = times
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .fold(0.0, f64::max);
    let repeats = times.windows(2).filter(|pair| pair[0] == pair[1]).count();
    // Times too coarse to tell neighbours apart repeat all along; a row written twice repeats once.
    let slack = if repeats > times.len() / 20 {
        coarsest.max(step)
    } else {
        ROUNDING * step
    };
    coarsest > 0.0
        && times
            .iter()
            .enumerate()
            .all(|(index, time)| (time - times[0] - index as f64 * step).abs() <= slack)
}

/// Whether the times rise by `step`, but for rounding.
pub fn is_even(times: &[f64], step: f64) -> bool {
    times.windows(2).zip(1_u32..).all(|(pair, index)| {
        let rise = pair[1] - pair[0];
        let error = pair[1] - times[0] - f64::from(index) * step;
        rise > 0.0 && rise < 1.75 * step && error.abs() <= ROUNDING * step
    })
}

/// The indices of the times that lie before their predecessors.
pub fn steps_back(times: &[f64]) -> Vec<usize> {
    (1..times.len())
        .filter(|&index| times[index] < times[index - 1])
        .collect()
}

/// Draws a straight line across each stretch of missing or overloaded samples, and returns those
/// stretches.
pub fn fill_gaps(values: &mut [f64]) -> Vec<Range<usize>> {
    erase_markers(values);
    let is_good = |value: &f64| value.abs() < OVERLOAD;
    let (mut gaps, mut end) = (Vec::new(), 0);
    while let Some(good) = values[end..].iter().position(|value| !is_good(value)) {
        let start = end + good;
        end = values[start..]
            .iter()
            .position(is_good)
            .map_or(values.len(), |length| start + length);
        let before = start.checked_sub(1).map(|at| values[at]);
        let after = values.get(end).copied().or(before).unwrap_or(0.0);
        let before = before.unwrap_or(after);
        let step = (after - before) / (end - start + 1) as f64;
        for (value, count) in values[start..end].iter_mut().zip(1_u32..) {
            *value = before + f64::from(count) * step;
        }
        gaps.push(start..end);
    }
    gaps
}

/// Recorders also mark a lost sample by a number such as -9999 or 32767. A real one would have
/// neighbours of at least half its size.
fn erase_markers(values: &mut [f64]) {
    const MARKERS: [f64; 10] = [
        999.0,
        9999.0,
        99_999.0,
        999_999.0,
        9_999_999.0,
        32_767.0,
        32_768.0,
        65_535.0,
        2_147_483_647.0,
        2_147_483_648.0,
    ];
    let is_marker =
        |value: &f64| value.abs() >= MARKERS[0] && MARKERS.contains(&value.abs().trunc());
    let mut end = 0;
    while let Some(passed) = values[end..].iter().position(is_marker) {
        let (start, marker) = (end + passed, values[end + passed]);
        end = start
            + values[start..]
                .iter()
                .take_while(|value| **value == marker)
                .count();
        let neighbours = [values[..start].last(), values.get(end)];
        if neighbours
            .into_iter()
            .flatten()
            .all(|value| value / marker < 0.5)
        {
            values[start..end].fill(f64::NAN);
        }
    }
}
