//! Tables that count failures at each time, beside the survivors or the size of the sample.

use solderlife_core::stats::{Lifetime, Observation};

use crate::Result;
use crate::formats::table::{Cell, Row, Table};
use crate::formats::vocabulary::{Topic, is_blank};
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

/// The columns of counts.
pub struct Readouts {
    pub failed: usize,
    survived: Option<usize>,
    size: Option<usize>,
}

impl Readouts {
    /// Takes its columns from the `free` ones. A lone column of 0 and 1 is a status.
    pub fn find(table: &Table, free: &mut Vec<usize>) -> Option<Self> {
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
        let size = headed(Topic::SampleSize).or(headed(Topic::Count).filter(|size| {
            table
                .rows
                .iter()
                .any(|row| row.cells[failed] != "0" && row.cells[failed] != "1")
                && *size != failed
        }));
        let counts = table.rows.iter().any(|row| {
            table
                .cell(row, failed)
                .number()
                .is_ok_and(|count| count > 1.0)
        });
        let readouts = (counts || survived.or(size).is_some()).then_some(Self {
            failed,
            survived,
            size,
        })?;
        free.retain(|column| readouts.roles().all(|(_, used)| used != *column));
        Some(readouts)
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
        let counts = |column: usize| {
            let count = |(row, _): &(&Row, _)| {
                if is_blank(&row.cells[column]) {
                    Ok(0)
                } else {
                    count_in(table.cell(row, column)).map(u64::cast_signed)
                }
            };
            rows.iter().map(count).collect::<Result<Vec<i64>>>()
        };
        let (mut failed, survived, size) = (
            counts(self.failed)?,
            self.survived.map(counts).transpose()?,
            self.size.map(counts).transpose()?,
        );
        let ends: Vec<f64> = rows
            .iter()
            .map(|(_, life)| {
                if let Lifetime::Between(_, end) = life {
                    *end
                } else {
                    life.time()
                }
            })
            .collect();
        let (rises, total) = (ends.is_sorted_by(|a, b| a < b), failed.iter().sum::<i64>());
        // An empty size is the one above it.
        let titled = table
            .titles
            .setting(Topic::SampleSize, Kind::Ratio)
            .map(|size| vec![size as i64]);
        let sizes: Vec<i64> = size
            .or(titled)
            .unwrap_or_default()
            .into_iter()
            .filter(|size| *size > 0)
            .collect();
        let adds_up = survived.as_ref().is_some_and(|survived| {
            rows.len() > 2
                && (0..rows.len()).all(|row| failed[row] + survived[row] == failed[0] + survived[0])
        });
        let overflows = sizes.first().is_some_and(|size| total > *size);
        let is_cumulative = table.heading(self.failed).mentions(Topic::Cumulative)
            || (rises && failed.is_sorted() && (adds_up || overflows));
        if is_cumulative {
            (1..rows.len())
                .rev()
                .for_each(|row| failed[row] -= failed[row - 1]);
        } else if rises
            && rows.len() > 2
            && failed.is_sorted()
            && failed[0] < failed[rows.len() - 1]
            && survived.is_none()
        {
            account.warnings.push("the failures are taken as new at each time; if they are running totals, head them \"cumulative failures\"".into());
        }
        let shrinks = |counts: &[i64], from: usize| {
            rises
                && counts.len() == rows.len()
                && rows.len() > 1
                && (1..rows.len())
                    .all(|row| counts[row] + failed[row - 1 + from] <= counts[row - 1])
        };
        // What is left on test after each row, if the table follows that.
        let remaining: Option<Vec<i64>> = match &survived {
            Some(survived) => (shrinks(survived, 1) && survived[1] > 0).then(|| survived.clone()),
            None => (shrinks(&sizes, 0) && sizes[0] != sizes[1]).then(|| {
                sizes
                    .iter()
                    .zip(&failed)
                    .map(|(size, failed)| size - failed)
                    .collect()
            }),
        };
        let mut removed = match &remaining {
            Some(left) => (0..rows.len())
                .map(|row| left[row] - left.get(row + 1).map_or(0, |next| next + failed[row + 1]))
                .collect(),
            None => survived.clone().unwrap_or(vec![0; rows.len()]),
        };
        let last = (0..rows.len())
            .max_by(|a, b| ends[*a].total_cmp(&ends[*b]))
            .unwrap_or(0);
        if remaining.is_none() && sizes.iter().any(|size| *size != sizes[0]) {
            // Each row has a sample of its own.
            (0..rows.len()).for_each(|row| {
                removed[row] = sizes.get(row).map_or(-1, |size| size - failed[row])
            });
        } else if let (None, Some(size)) = (&remaining, sizes.first()) {
            removed[last] += size - failed.iter().chain(&removed).sum::<i64>();
        } else if survived.is_none() && remaining.is_none() {
            account.warnings.push(
                "no column gives survivors or a sample size, so all parts are taken to have failed"
                    .into(),
            );
        }
        let are_inspections =
            rises && (are_inspections || is_cumulative || remaining.is_some() || !sizes.is_empty());
        let notes = [
            (is_cumulative, "failures are running totals"),
            (are_inspections, "failures lie between the readouts"),
        ];
        account.notes.extend(
            notes
                .iter()
                .filter(|(holds, note)| *holds && !account.notes.iter().any(|known| known == note))
                .map(|(_, note)| note.to_string())
                .collect::<Vec<_>>(),
        );
        let mut observations = Vec::new();
        for (index, (row, life)) in rows.iter().enumerate() {
            let life = match life {
                Lifetime::Failed(end) if are_inspections => Lifetime::Between(
                    index.checked_sub(1).map_or(0.0, |before| ends[before]),
                    *end,
                ),
                other => *other,
            };
            for (life, count) in [
                (life, failed[index]),
                (Lifetime::Survived(ends[index]), removed[index]),
            ] {
                let count = count.try_into().map_err(|_| {
                    table.cell(row, self.failed).error(
                        "the counts of failures and of parts on test do not add up",
                        "correct them",
                    )
                })?;
                observations.push(Observation { life, count });
            }
        }
        Ok(observations)
    }
}
