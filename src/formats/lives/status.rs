//! The column that tells failures from survivors.

use solderlife_core::stats::Lifetime;

use super::options::LivesOptions;
use crate::formats::table::{Cell, Heading, Table};
use crate::formats::vocabulary::{Phrase, Topic, is_blank};
use crate::measurement::spelling::folded;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Failed,
    Survived,
    /// Found failed at its first inspection.
    Before,
    Between,
}

impl Verdict {
    /// Of words that need no heading to explain them.
    pub fn of(text: &str) -> Option<Self> {
        let topics = [
            (Topic::BeforeInspection, Self::Before),
            (Topic::BetweenInspections, Self::Between),
            (Topic::Failed, Self::Failed),
            (Topic::Survived, Self::Survived),
        ];
        let words = Phrase::new(text);
        let exact = topics
            .iter()
            .find(|(topic, _)| words.is(*topic))
            .map(|(_, verdict)| *verdict);
        let mentioned = || match (
            words.mentions(Topic::Failed),
            words.mentions(Topic::Survived),
        ) {
            (true, _) if words.mentions(Topic::Negation) => Some(Self::Survived),
            (true, false) => Some(Self::Failed),
            (false, true) => Some(Self::if_failed(words.mentions(Topic::Negation))),
            _ => None,
        };
        exact.or_else(mentioned)
    }

    fn if_failed(failed: bool) -> Self {
        if failed { Self::Failed } else { Self::Survived }
    }

    /// What a life's cell shows, once this is heard.
    pub fn applied(self, life: Lifetime, cell: Cell) -> Result<Lifetime> {
        use Lifetime::{Between, Failed, Survived};
        match (self, life) {
            (Self::Survived, Failed(time) | Survived(time)) => Ok(Survived(time)),
            (Self::Survived, Between(0.0, time)) => Ok(Survived(time)),
            (Self::Before, Failed(time) | Survived(time) | Between(0.0, time)) => {
                Ok(Between(0.0, time))
            }
            (Self::Failed, Failed(_)) | (Self::Failed | Self::Between, Between(..)) => Ok(life),
            _ => Err(cell.error(
                "the status contradicts the life in this row",
                "correct one of them",
            )),
        }
    }
}

fn says_yes(text: &str) -> Option<bool> {
    let words = Phrase::new(text);
    match text.replace(',', ".").parse::<f64>() {
        Ok(number) => [0.0, 1.0].contains(&number).then_some(number == 1.0),
        Err(_) => (words.is(Topic::Yes) || words.is(Topic::No)).then(|| words.is(Topic::Yes)),
    }
}

/// Whether yes means failure under this heading, if it says.
fn sense(heading: &Heading) -> Option<bool> {
    let verdict = Verdict::of(&heading.name)
        .filter(|_| heading.name.len() > 1 && !heading.mentions(Topic::Status));
    verdict
        .filter(|verdict| matches!(verdict, Verdict::Failed | Verdict::Survived))
        .map(|verdict| verdict == Verdict::Failed)
}

fn words(table: &Table, column: usize) -> Vec<&str> {
    table
        .filled(column)
        .filter(|cell| !is_blank(cell))
        .collect()
}

/// "Result" heads any words. "Cracked?" and "Test result" must have some that are understood, and
/// "Number in state" heads a count.
fn is_headed_as_status(table: &Table, column: usize) -> bool {
    let (heading, words) = (table.heading(column), words(table, column));
    let is_understood = |cell: &&str| says_yes(cell).is_some() || Verdict::of(cell).is_some();
    let is_question = sense(heading).is_some() && !heading.mentions(Topic::FailureMode);
    !words.is_empty()
        && (heading.is(Topic::Status)
            || (is_question && words.iter().all(is_understood))
            || (heading.mentions(Topic::Status)
                && !heading.is(Topic::Count)
                && words.iter().any(is_understood)))
}

/// Single letters without an F could as well be the names of groups.
fn is_full_of_verdicts(table: &Table, column: usize) -> bool {
    let words = words(table, column);
    !table.heading(column).mentions(Topic::Remark)
        && words
            .iter()
            .any(|cell| cell.len() > 1 || folded(cell) == "f")
        && words.iter().all(|cell| Verdict::of(cell).is_some())
}

/// Whether it tells how, where or on which day each part failed.
pub fn describes_failures(table: &Table, column: usize) -> bool {
    let heading = table.heading(column);
    let is_of_failure = heading.mentions(Topic::Failed)
        && heading
            .phrase
            .mentions_any(&[Topic::Date, Topic::Component]);
    is_of_failure || (heading.mentions(Topic::FailureMode) && !table.holds_numbers(column))
}

fn has_modes_and_survivors(table: &Table, column: usize) -> bool {
    let may_survive =
        |cell: Cell| is_blank(cell.text) || Verdict::of(cell.text) == Some(Verdict::Survived);
    describes_failures(table, column)
        && !words(table, column).is_empty()
        && table.cells(column).any(may_survive)
}

pub struct Status {
    pub column: usize,
    /// For each row; `None` where its cell is empty.
    verdicts: Vec<Option<Verdict>>,
    /// What an empty cell means, where only one outcome is marked.
    unmarked: Option<Verdict>,
}

impl Status {
    /// The user's column; or else the `free` ones that pass the first of three tests.
    pub fn find(table: &Table, options: &LivesOptions, free: &[usize]) -> Result<Option<Self>> {
        let mut columns = Vec::from_iter(table.named_if(&options.status)?);
        for test in [
            is_headed_as_status,
            is_full_of_verdicts,
            has_modes_and_survivors,
        ] {
            if columns.is_empty() {
                columns.extend(free.iter().filter(|column| test(table, **column)));
            }
        }
        let all = columns
            .iter()
            .map(|column| Self::read(table, *column, options))
            .collect::<Result<Vec<_>>>()?;
        if let Some(other) = all
            .iter()
            .find(|other| other.survivors() != all[0].survivors())
        {
            let [first, second] = [&all[0], other].map(|status| table.label(status.column));
            return Err(Error::input(
                "header",
                format!("the columns {first} and {second} disagree on which parts survived"),
                "choose one with option `status`, and its lives with option `life`",
            ));
        }
        if all.is_empty() && options.failed.is_some() {
            return Err(table.lacks(
                "for option `failed` to apply to",
                "name it with option `status`",
            ));
        }
        Ok(all.into_iter().next())
    }

    fn read(table: &Table, column: usize, options: &LivesOptions) -> Result<Self> {
        let heading = table.heading(column);
        let is_remark = heading.mentions(Topic::Remark);
        let names_modes = is_remark || describes_failures(table, column);
        let f_is_false = table
            .filled(column)
            .any(|text| text.eq_ignore_ascii_case("t"));
        let verdict = |cell: Cell| {
            let yes = says_yes(cell.text)
                .or((f_is_false && cell.text.eq_ignore_ascii_case("f")).then_some(false));
            let verdict = match (&options.failed, yes.zip(sense(heading))) {
                _ if is_blank(cell.text) => return Ok(None),
                (Some(failed), _) => Some(Verdict::if_failed(
                    folded(failed) == folded(cell.text)
                        || (yes.is_some() && yes == says_yes(failed)),
                )),
                (None, Some((yes, yes_is_failed))) => {
                    Some(Verdict::if_failed(yes == yes_is_failed))
                }
                (None, None) => Verdict::of(cell.text)
                    .filter(|_| yes.is_none())
                    .or(names_modes.then_some(Verdict::Failed)),
            };
            verdict.map(Some).ok_or_else(|| unclear(cell))
        };
        let verdicts = table
            .cells(column)
            .map(verdict)
            .collect::<Result<Vec<_>>>()?;
        let marks = |survivors: bool| {
            verdicts
                .iter()
                .flatten()
                .any(|verdict| (*verdict == Verdict::Survived) == survivors)
        };
        let unmarked = match (marks(true), marks(false)) {
            _ if is_remark => Some(Verdict::Failed),
            (true, true) => None,
            (survivors, _) => Some(Verdict::if_failed(survivors)),
        };
        Ok(Self {
            column,
            verdicts,
            unmarked,
        })
    }

    fn survivors(&self) -> Vec<bool> {
        self.verdicts
            .iter()
            .map(|verdict| verdict.or(self.unmarked) == Some(Verdict::Survived))
            .collect()
    }

    /// The life in a row, once its status is heard. `longest` is the table's longest time.
    pub fn applied(
        &self,
        table: &Table,
        row: usize,
        life: Lifetime,
        longest: f64,
    ) -> Result<Lifetime> {
        let cell = table.cell(&table.rows[row], self.column);
        // An empty mode before the test's end may be a failure that nobody examined.
        let is_doubtful = |verdict: &Verdict| {
            *verdict == Verdict::Survived
                && life.time() < longest
                && describes_failures(table, self.column)
        };
        match (self.verdicts[row], life) {
            (Some(Verdict::Survived), Lifetime::Between(_, end)) if end >= longest => {
                Ok(Lifetime::Survived(end))
            }
            (Some(verdict), _) => verdict.applied(life, cell),
            (None, Lifetime::Failed(_)) => self
                .unmarked
                .filter(|verdict| !is_doubtful(verdict))
                .ok_or_else(|| unclear(cell))?
                .applied(life, cell),
            (None, _) => Ok(life),
        }
    }
}

fn unclear(cell: Cell) -> Error {
    cell.error(
        format!(
            "\"{}\" does not say whether the part failed or survived",
            cell.excerpt()
        ),
        "write failed or survived, or give the value that means failure, as in option `failed` 1",
    )
}
