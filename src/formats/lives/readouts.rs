//! Tables that count failures at each time, beside the survivors or the size of the sample.

use solderlife_core::stats::{Lifetime, Observation};

use super::cell::end_of;
use super::tally::Tally;
use crate::Result;
use crate::formats::table::{Cell, Row, Table};
use crate::formats::vocabulary::{Phrase, Topic, is_blank};
use crate::measurement::Account;
use crate::measurement::physical_unit::Kind;

const LARGEST_COUNT: f64 = 1e9;

pub fn count_in(cell: Cell) -> Result<u64> {
    match cell.not_negative()? {
        count if count.fract() == 0.0 && count <= LARGEST_COUNT => Ok(count as u64),
        count => Err(cell.error(
            format!("{count} is not a whole number up to {LARGEST_COUNT:e}"),
            "give a count of parts",
        )),
    }
}

/// The two counts of a cell such as `3/30`.
pub fn as_fraction(cell: Cell) -> Option<[u32; 2]> {
    let (part, whole) = cell.text.split_once('/')?;
    Some([part.trim().parse().ok()?, whole.trim().parse().ok()?])
}

/// The columns of counts.
pub struct Readouts {
    pub failed: usize,
    survived: Option<usize>,
    size: Option<usize>,
    /// Whether the column of failures has the sample's size too, as in `3/30`.
    has_fractions: bool,
}

impl Readouts {
    /// Takes its columns from the `free` ones. A lone column of 0 and 1 is a status.
    pub fn find(table: &Table, free: &mut Vec<usize>) -> Option<Self> {
        let readouts = Self::of_fractions(table, free).or_else(|| Self::of_counts(table, free))?;
        free.retain(|column| readouts.roles().all(|(_, used)| used != *column));
        Some(readouts)
    }

    /// Under a heading such as "Failed/tested", but not "Failed/passed".
    fn of_fractions(table: &Table, free: &[usize]) -> Option<Self> {
        let failed = free.iter().copied().find(|column| {
            let text = &table.heading(*column).text;
            let [part, whole] =
                <[_; 2]>::from(text.split_once('/').unwrap_or((text, ""))).map(Phrase::new);
            part.mentions(Topic::FailedCount)
                && !part.mentions(Topic::Date)
                && !whole.mentions(Topic::SurvivedCount)
                && table.cells(*column).all(|cell| as_fraction(cell).is_some())
        })?;
        Some(Self {
            failed,
            survived: None,
            size: None,
            has_fractions: true,
        })
    }

    fn of_counts(table: &Table, free: &[usize]) -> Option<Self> {
        let headed = |topic| {
            free.iter().copied().find(|column| {
                let heading = table.heading(*column);
                let bare =
                    heading
                        .phrase
                        .without(&[Topic::NumberOf, Topic::Parts, Topic::Cumulative]);
                (heading.is(topic) || bare.is(topic))
                    && table.holds_numbers(*column)
                    && !heading.has_unit(&[Kind::Ratio])
            })
        };
        let (failed, survived) = (headed(Topic::FailedCount)?, headed(Topic::SurvivedCount));
        let exceeds_one = table
            .cells(failed)
            .any(|cell| cell.number().is_ok_and(|count| count > 1.0));
        let count = headed(Topic::Count).filter(|count| exceeds_one && *count != failed);
        let size = headed(Topic::SampleSize).or(count);
        (exceeds_one || survived.or(size).is_some()).then_some(Self {
            failed,
            survived,
            size,
            has_fractions: false,
        })
    }

    pub fn roles(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let all = [
            ("failures", Some(self.failed)),
            ("survivors", self.survived),
            ("sample size", self.size),
        ];
        all.into_iter()
            .filter_map(|(role, column)| Some((role, column?)))
    }

    /// Of one group's rows, each with its life. `are_inspections` if the lives' heading says so.
    pub fn observations(
        &self,
        table: &Table,
        rows: &[(&Row, Lifetime)],
        are_inspections: bool,
        account: &mut Account,
    ) -> Result<Vec<Observation>> {
        let tally = self.tally(table, rows)?;
        let ends = tally.ends.clone();
        let outcome = tally.outcome(are_inspections, account);
        let mut observations = Vec::new();
        for (index, (row, life)) in rows.iter().enumerate() {
            let before = index.checked_sub(1).map_or(0.0, |before| ends[before]);
            let life = match *life {
                Lifetime::Failed(end) if outcome.are_inspections => Lifetime::Between(before, end),
                other => other,
            };
            let survivors = (Lifetime::Survived(ends[index]), outcome.removed[index]);
            for (life, count) in [(life, outcome.failed[index]), survivors] {
                let count = count.try_into().map_err(|_| {
                    let problem = "the counts of failures and of parts on test do not add up";
                    table.cell(row, self.failed).error(problem, "correct them")
                })?;
                observations.push(Observation { life, count });
            }
        }
        Ok(observations)
    }

    fn tally(&self, table: &Table, rows: &[(&Row, Lifetime)]) -> Result<Tally> {
        let count = |cell: Cell| {
            if is_blank(cell.text) {
                Ok(0)
            } else {
                count_in(cell).map(u64::cast_signed)
            }
        };
        let counts = |column: usize| -> Result<Vec<i64>> {
            rows.iter()
                .map(|(row, _)| count(table.cell(row, column)))
                .collect()
        };
        let titled = table.titles.setting(Topic::SampleSize, Kind::Ratio);
        let fractions = rows
            .iter()
            .filter_map(|(row, _)| as_fraction(table.cell(row, self.failed)));
        let (failed, mut sizes): (_, Vec<i64>) = match self.size {
            _ if self.has_fractions => fractions
                .map(|[part, whole]| (i64::from(part), i64::from(whole)))
                .unzip(),
            Some(column) => (counts(self.failed)?, counts(column)?),
            None => (
                counts(self.failed)?,
                titled
                    .iter()
                    .map(|size| size.min(LARGEST_COUNT) as i64)
                    .collect(),
            ),
        };
        sizes.retain(|size| *size > 0);
        Ok(Tally {
            ends: rows.iter().map(|(_, life)| end_of(*life)).collect(),
            failed,
            survived: self.survived.map(counts).transpose()?,
            is_headed_cumulative: table.heading(self.failed).mentions(Topic::Cumulative),
            sizes,
        })
    }
}
