//! The one error type, sorted by what the caller can do about it.

use std::fmt::Display;

use solderlife_core::solver::memory::OutOfMemory;
use solderlife_core::solver::modal::NoModes;

/// Why there is no result.
///
/// Where a message speaks of "option `time_unit`", it means the field of that name in a command's
/// options. The command line shows it as the flag of that name.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, key or option is wrong, and the user can correct it.
    #[error("{place}: {problem}\n  help: {remedy}")]
    Input {
        /// The file, and the line or key within it.
        place: String,
        /// What is wrong there.
        problem: String,
        /// What to do about it.
        remedy: String,
    },
    /// The input was valid, but the analysis or the writing of its results failed.
    #[error("{0}")]
    Failed(String),
    /// The system would not give the memory that the analysis needs. Nothing is wrong with the
    /// input.
    #[error(
        "out of memory: the solver needs more than the system gives this process\n  help: raise \
         the limit on memory, run less at once, or use a coarser mesh or the thermal method `slice`; \
         `check` says how much each load needs"
    )]
    OutOfMemory,
    /// The analysis succeeded, and the board does not meet what was required of it.
    #[error("the board falls short: {0}")]
    FallsShort(String),
    /// The user stopped the run.
    #[error("interrupted; nothing was written")]
    Interrupted,
    /// The user stopped the work, and what it had reached was kept.
    #[error("interrupted; {0}")]
    Unfinished(String),
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn input(place: impl Display, problem: impl Display, remedy: impl Display) -> Self {
        Self::Input {
            place: place.to_string(),
            problem: problem.to_string(),
            remedy: remedy.to_string(),
        }
    }

    /// Puts the name of a file before the place of an input error.
    pub(crate) fn in_file(self, file: impl Display) -> Self {
        match self {
            Self::Input {
                place,
                problem,
                remedy,
            } if place.is_empty() => Self::input(file, problem, remedy),
            Self::Input {
                place,
                problem,
                remedy,
            } => Self::input(format!("{file}: {place}"), problem, remedy),
            other => other,
        }
    }

    /// As [`Self::in_file`], for a part of the work. A failure names it too.
    pub(crate) fn within(self, part: impl Display) -> Self {
        match self {
            Self::Failed(why) => Self::Failed(format!("{part}: {why}")),
            other => other.in_file(part),
        }
    }

    /// Whether it says nothing about the input, so that the same work may succeed another time.
    pub(crate) fn is_circumstantial(&self) -> bool {
        matches!(
            self,
            Self::OutOfMemory | Self::Interrupted | Self::Unfinished(_)
        )
    }

    /// With its help on the same line, as a table shows it.
    pub(crate) fn in_one_line(&self) -> String {
        self.to_string().replace("\n  help: ", "; ")
    }

    /// The process's exit status: 1 failed, 2 bad input, 3 falls short, 130 interrupted.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Failed(_) | Self::OutOfMemory => 1,
            Self::Input { .. } => 2,
            Self::FallsShort(_) => 3,
            Self::Interrupted | Self::Unfinished(_) => 130,
        }
    }
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl From<NoModes> for Error {
    fn from(cause: NoModes) -> Self {
        match cause {
            NoModes::Stopped => Self::Interrupted,
            NoModes::OutOfMemory => Self::OutOfMemory,
            NoModes::Failed(why) => {
                Self::Failed(format!("the natural modes were not found: {why}"))
            }
        }
    }
}
