//! The one error type, sorted by what the caller can do about it.

use std::fmt::Display;

use solderlife_core::solver::modal::NoModes;

/// Why there is no result.
///
/// Where a message speaks of "option `time_unit`", it means the field of that name in a command's
/// options. The command line shows it as the flag of that name.
#[derive(Debug, thiserror::Error)]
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

    /// The process's exit status: 1 failed, 2 bad input, 130 interrupted.
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Failed(_) => 1,
            Self::Input { .. } => 2,
            Self::Interrupted | Self::Unfinished(_) => 130,
        }
    }
}

impl From<NoModes> for Error {
    fn from(cause: NoModes) -> Self {
        match cause {
            NoModes::Stopped => Self::Interrupted,
            NoModes::Failed(why) => {
                Self::Failed(format!("the natural modes were not found: {why}"))
            }
        }
    }
}
