//! A long column of even times takes as much memory as the samples, and says no more than its start.

/// The share of a step by which a time may miss its place.
const TOLERANCE: f64 = 1e-3;

/// Keeps a column's first times, and counts the others for as long as they go on evenly.
pub struct EvenTimes {
    first: f64,
    step: f64,
    kept: usize,
    pub dropped: usize,
}

impl EvenTimes {
    /// `None` unless these first `times` are even.
    pub fn after(times: &[f64]) -> Option<Self> {
        let (first, kept) = (*times.first()?, times.len());
        let step = (times[kept - 1] - first) / (kept - 1) as f64;
        let even = Self {
            first,
            step,
            kept,
            dropped: 0,
        };
        (step > 0.0 && even.predicts(times, 0)).then_some(even)
    }

    fn time(&self, index: usize) -> f64 {
        self.first + index as f64 * self.step
    }

    fn predicts(&self, times: &[f64], from: usize) -> bool {
        let limit = TOLERANCE * self.step;
        times
            .iter()
            .enumerate()
            .all(|(index, time)| (time - self.time(from + index)).abs() < limit)
    }

    /// Drops the times that were added since the last call. If they are uneven, or if all are
    /// `needed`, it puts the earlier ones back and ends.
    pub fn thin(mut self, times: &mut Vec<f64>, needed: bool) -> Option<Self> {
        let next = self.kept + self.dropped;
        if needed || !self.predicts(&times[self.kept..], next) {
            times.splice(
                self.kept..self.kept,
                (self.kept..next).map(|index| self.time(index)),
            );
            return None;
        }
        self.dropped += times.len() - self.kept;
        times.truncate(self.kept);
        Some(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dropped_times_return_at_the_first_uneven_one() {
        let mut times = vec![0.0, 2.0, 4.0];
        let even = EvenTimes::after(&times).unwrap();
        times.extend([6.0, 8.0]);
        let even = even.thin(&mut times, false).unwrap();
        assert_eq!((times.len(), even.dropped), (3, 2));
        times.extend([10.0, 13.0]);
        assert!(even.thin(&mut times, false).is_none());
        assert_eq!(times, [0.0, 2.0, 4.0, 6.0, 8.0, 10.0, 13.0]);
    }
}
