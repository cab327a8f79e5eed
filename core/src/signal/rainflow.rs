//! Rainflow counting, as in section 5.4.4 of ASTM E1049.

/// A range between two reversals of a record.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counted {
    /// The indices of the two reversals, in order of time.
    pub ends: [usize; 2],
    /// 1 for a whole cycle, and ½ for a half.
    pub count: f64,
}

/// The cycles in a record. One that is no greater than `hysteresis` counts as noise.
pub fn rainflow(values: &[f64], hysteresis: f64) -> Vec<Counted> {
    let range = |from: usize, to: usize| (values[to] - values[from]).abs();
    let (mut counted, mut open) = (Vec::new(), Vec::new());
    for reversal in reversals(values, hysteresis) {
        open.push(reversal);
        while let [.., first, second, third] = open[..]
            && range(second, third) >= range(first, second)
        {
            let holds_start = open.len() == 3;
            counted.push(Counted {
                ends: [first, second],
                count: if holds_start { 0.5 } else { 1.0 },
            });
            let at = open.len() - 3;
            open.drain(at..at + if holds_start { 1 } else { 2 });
        }
    }
    let halves = open.windows(2).map(|ends| Counted {
        ends: [ends[0], ends[1]],
        count: 0.5,
    });
    counted.extend(halves);
    counted
}

/// The indices of the first value, of each peak and valley, and of the last extreme.
fn reversals(values: &[f64], hysteresis: f64) -> Vec<usize> {
    let mut found = Vec::from_iter((!values.is_empty()).then_some(0));
    // 1 while the record rises, −1 while it falls, and 0 until it first moves.
    let mut direction = 0.0;
    for (at, value) in values.iter().enumerate() {
        let last = found.len() - 1;
        let change = value - values[found[last]];
        if change * direction > 0.0 {
            found[last] = at;
        } else if change.abs() > hysteresis {
            direction = change.signum();
            found.push(at);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The number of cycles of each range from 1 to 10.
    fn histogram(values: &[f64], hysteresis: f64) -> [f64; 10] {
        let mut counts = [0.0; 10];
        for Counted { ends, count } in rainflow(values, hysteresis) {
            counts[(values[ends[0]] - values[ends[1]]).abs() as usize - 1] += count;
        }
        counts
    }

    #[test]
    fn the_example_of_astm_e1049_has_its_published_counts() {
        let history = [-2.0, 1.0, -3.0, 5.0, -1.0, 3.0, -4.0, 4.0, -2.0];
        let published = [0.0, 0.0, 0.5, 1.5, 0.0, 0.5, 0.0, 1.0, 0.5, 0.0];
        assert_eq!(histogram(&history, 0.0), published);
    }

    #[test]
    fn plateaus_points_on_a_slope_and_noise_are_no_reversals() {
        let history = [0.0, 2.0, 5.0, 5.0, 4.5, 6.0, 3.0, 3.5, 0.0, 0.0];
        assert_eq!(histogram(&history, 1.0), histogram(&[0.0, 6.0, 0.0], 0.0));
        assert_eq!(rainflow(&[1.0; 3], 0.0), []);
    }
}
