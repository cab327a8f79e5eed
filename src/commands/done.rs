//! Where a command's files go, and what it hands back.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::formats::output::{OutputFolder, write_picture, write_report};
use crate::report::Page;
use crate::{Error, Result};

/// The folder for a command's results.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(from = "Option<PathBuf>")]
#[non_exhaustive]
pub enum Destination {
    /// No folder is written.
    #[default]
    Nowhere,
    /// A new one in `solderlife-results`, named after the scenario.
    NewFolder,
    /// This one. Earlier results in it are replaced, but no other file is.
    Folder(PathBuf),
}

impl From<Option<PathBuf>> for Destination {
    fn from(folder: Option<PathBuf>) -> Self {
        folder.map_or(Self::Nowhere, Self::Folder)
    }
}

impl Destination {
    pub(super) fn chosen(&self) -> Option<&Path> {
        if let Self::Folder(folder) = self {
            Some(folder)
        } else {
            None
        }
    }

    /// Call it before the work, so that a folder that cannot be written costs no time.
    pub(super) fn check(
        &self,
        default_name: &str,
        files: &[impl AsRef<str>],
    ) -> Result<Option<OutputFolder>> {
        let is_wanted = *self != Self::Nowhere;
        is_wanted
            .then(|| OutputFolder::check(self.chosen(), default_name, files))
            .transpose()
    }
}

/// A command's result, with the files that it wrote.
///
/// Long work is not thrown away for a fault that comes after it, such as a full disk. So there can
/// be both a result and a failure.
#[derive(Debug)]
#[must_use = "it may hold a failure"]
#[non_exhaustive]
pub struct Done<T> {
    /// What the command found.
    pub result: T,
    /// The folders and files that a user will want to open or to use again.
    pub written: Vec<Written>,
    /// Why the files are missing, or the result is incomplete.
    pub failure: Option<Error>,
}

/// A folder or a file that a command wrote.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Written {
    /// What it holds, such as "Results" or "Calibration".
    pub content: &'static str,
    /// Where it is.
    pub path: PathBuf,
}

impl<T> Done<T> {
    /// The result, unless anything failed.
    pub fn into_result(self) -> Result<T> {
        self.failure.map_or(Ok(self.result), Err)
    }

    pub(super) fn new(result: T) -> Self {
        Self {
            result,
            written: Vec::new(),
            failure: None,
        }
    }

    /// Writes the result's folder, if it has one.
    pub(super) fn in_folder(
        result: T,
        folder: Option<OutputFolder>,
        write: impl FnOnce(OutputFolder, &T) -> Result<PathBuf>,
    ) -> Self {
        let written = folder.map(|folder| write(folder, &result));
        Self::new(result).having_written("Results", written)
    }

    /// Notes where something was written, or why it was not.
    pub(super) fn having_written(
        mut self,
        content: &'static str,
        outcome: Option<Result<PathBuf>>,
    ) -> Self {
        match outcome {
            Some(Ok(path)) => self.written.push(Written { content, path }),
            Some(Err(error)) => self.failure = self.failure.or(Some(error)),
            None => {}
        }
        self
    }

    /// An earlier failure comes first.
    pub(super) fn failing(self, failure: Option<Error>) -> Self {
        Self {
            failure: self.failure.or(failure),
            ..self
        }
    }
}

/// Draws and writes a picture, if it has a file.
pub fn write_plot(file: Option<&Path>, draw: impl FnOnce() -> Result<Vec<u8>>) -> Result<()> {
    file.map_or(Ok(()), |file| write_picture(file, &draw()?))
}

/// Composes and writes a report, if it has a file.
pub fn write_page(file: Option<&Path>, compose: impl FnOnce() -> Page) -> Result<()> {
    file.map_or(Ok(()), |file| write_report(file, &compose().finish()))
}
