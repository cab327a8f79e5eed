//! What the counts at a group's readouts mean.
//!
//! Failures are new at each readout, or running totals. Survivors are taken off the test there, or
//! are all that remain on it. Only one reading usually makes the numbers add up.

use crate::measurement::Account;

/// One entry for each readout, as the table has them.
pub struct Tally {
    pub ends: Vec<f64>,
    pub failed: Vec<i64>,
    pub survived: Option<Vec<i64>>,
    /// Of the sample. It may be given once, or not at all.
    pub sizes: Vec<i64>,
    pub is_headed_cumulative: bool,
}

/// A count is negative where the table contradicts itself.
pub struct Outcome {
    /// New at each readout.
    pub failed: Vec<i64>,
    /// The survivors that left the test at each readout.
    pub removed: Vec<i64>,
    /// Whether the failures lie between one readout and the next.
    pub are_inspections: bool,
}

impl Tally {
    pub fn outcome(mut self, are_headed_inspections: bool, account: &mut Account) -> Outcome {
        let is_cumulative = self.is_cumulative();
        if is_cumulative {
            account.remarks("failures are running totals");
            for row in (1..self.failed.len()).rev() {
                self.failed[row] -= self.failed[row - 1];
            }
        } else if self.could_be_cumulative() {
            account.warnings.push(
                "the failures are taken as new at each time; if they are running totals, head \
                 them \"cumulative failures\""
                    .into(),
            );
        }
        if self.survived.is_none() && self.sizes.is_empty() {
            account.warnings.push(
                "no column gives survivors or a sample size, so all parts are taken to have failed"
                    .into(),
            );
        }
        let remaining = self.remaining();
        let follows_one_sample = is_cumulative || remaining.is_some() || !self.sizes.is_empty();
        let are_inspections = self.is_in_order() && (are_headed_inspections || follows_one_sample);
        if are_inspections {
            account.remarks("failures lie between the readouts");
        }
        Outcome {
            removed: self.removed(remaining),
            failed: self.failed,
            are_inspections,
        }
    }

    fn is_in_order(&self) -> bool {
        self.ends.is_sorted_by(|earlier, later| earlier < later)
    }

    fn never_falls(&self) -> bool {
        self.is_in_order() && self.failed.is_sorted()
    }

    /// Failures and survivors have one sum in every row, or the failures would outnumber the sample.
    fn is_cumulative(&self) -> bool {
        let adds_up = |survived: &Vec<i64>| {
            let mut sums = self
                .failed
                .iter()
                .zip(survived)
                .map(|(failed, survived)| failed + survived);
            survived.len() > 2 && sums.all(|sum| sum == self.failed[0] + survived[0])
        };
        let overflows = self
            .sizes
            .first()
            .is_some_and(|size| self.failed.iter().sum::<i64>() > *size);
        self.is_headed_cumulative
            || (self.never_falls() && (overflows || self.survived.as_ref().is_some_and(adds_up)))
    }

    fn could_be_cumulative(&self) -> bool {
        self.never_falls()
            && self.failed.len() > 2
            && self.failed.first() < self.failed.last()
            && self.survived.is_none()
    }

    /// What is left on test after each readout, if the survivors or the sizes follow that.
    fn remaining(&self) -> Option<Vec<i64>> {
        let rows = self.failed.len();
        let left: Vec<i64> = match &self.survived {
            Some(survived) if survived.get(1) > Some(&0) => survived.clone(),
            None if self.sizes.len() == rows && self.sizes.first() != self.sizes.get(1) => {
                self.unfailed()
            }
            _ => return None,
        };
        let shrinks = (1..rows).all(|row| left[row] + self.failed[row] <= left[row - 1]);
        (rows > 1 && self.is_in_order() && shrinks).then_some(left)
    }

    /// Each row's size, less its failures.
    fn unfailed(&self) -> Vec<i64> {
        let rows = self.failed.iter().enumerate();
        rows.map(|(row, failed)| self.sizes.get(row).map_or(-1, |size| size - failed))
            .collect()
    }

    fn removed(&self, remaining: Option<Vec<i64>>) -> Vec<i64> {
        let rows = 0..self.failed.len();
        if let Some(left) = remaining {
            let carried_on = |row: usize| {
                left.get(row + 1)
                    .map_or(0, |next| next + self.failed[row + 1])
            };
            return rows.map(|row| left[row] - carried_on(row)).collect();
        }
        if self.sizes.iter().any(|size| *size != self.sizes[0]) {
            // Each row has a sample of its own.
            return self.unfailed();
        }
        let mut removed = self.survived.clone().unwrap_or(vec![0; rows.len()]);
        let last = rows.max_by(|a, b| self.ends[*a].total_cmp(&self.ends[*b]));
        if let Some((size, last)) = self.sizes.first().zip(last) {
            removed[last] += size - self.failed.iter().chain(&removed).sum::<i64>();
        }
        removed
    }
}
