//! Writing results, so that a fault never leaves half of one.

mod aside;
mod folder;
mod table;

use std::path::Path;
use std::{fs, io};

pub use aside::remove_abandoned;
use aside::{Aside, write_durably};
pub use folder::{OutputFolder, default_folder};
use serde::Serialize;
pub use table::{DataColumn, DataTable, unguarded};

use crate::{Error, Result};

/// Indented, with a final line end.
pub fn json_bytes(value: &impl Serialize) -> Result<Vec<u8>> {
    Ok(json_text(value)?.into_bytes())
}

/// As [`json_bytes`].
pub fn json_text(value: &impl Serialize) -> Result<String> {
    let value = serde_json::to_value(value)
        .map_err(|error| Error::Failed(format!("cannot express the result as JSON: {error}")))?;
    Ok(format!("{value:#}\n"))
}

/// Refuses to replace a file that has content, unless it is of the same kind.
pub fn refuse_other_kind(path: &Path, kind: &str, is_of_kind: impl FnOnce() -> bool) -> Result<()> {
    let has_content = path
        .metadata()
        .is_ok_and(|found| found.is_file() && found.len() > 0);
    if has_content && !is_of_kind() {
        return Err(Error::input(
            path.display(),
            format!("the file exists and is not {kind}"),
            "choose another name",
        ));
    }
    Ok(())
}

fn refuse_non_file(path: &Path) -> Result<()> {
    if path.file_name().is_none() || (path.exists() && !path.is_file()) {
        return Err(Error::input(
            path.display(),
            "this is not a file",
            "give the name of a file to write",
        ));
    }
    Ok(())
}

/// Checks, leaving nothing behind, that a file can be written. Call it before long work.
pub fn check_file(path: &Path) -> Result<()> {
    refuse_non_file(path)?;
    let existing = parent_of(path)
        .ancestors()
        .find(|place| place.exists())
        .unwrap_or(Path::new("."));
    remove_abandoned(existing);
    Aside::within(existing)
        .map(drop)
        .map_err(|error| unwritable(path, error))
}

/// Creates or replaces one file, wholly or not at all.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    refuse_non_file(path)?;
    // Writing through a link keeps the link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let parent = parent_of(&target);
    let aside = fs::create_dir_all(parent)
        .and_then(|()| Aside::within(parent))
        .map_err(|error| unwritable(path, error))?;
    let draft = aside.draft();
    write_durably(&draft, bytes)
        .and_then(|()| fs::rename(&draft, &target))
        .map_err(|error| not_written(path, error))
}

/// As [`write_file`]. Insisting on the extension keeps a slip of the hand from replacing a lab's
/// data with a picture.
pub fn write_picture(path: &Path, png: &[u8]) -> Result<()> {
    write_as(path, "png", png)
}

/// As [`write_picture`].
pub fn write_report(path: &Path, html: &str) -> Result<()> {
    write_as(path, "html", html.as_bytes())
}

fn write_as(path: &Path, kind: &str, bytes: &[u8]) -> Result<()> {
    if !path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case(kind))
    {
        let problem = format!("this file is written as {}", kind.to_uppercase());
        return Err(Error::input(
            path.display(),
            problem,
            format!("give a name that ends in .{kind}"),
        ));
    }
    write_file(path, bytes)
}

fn parent_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn unwritable(path: &Path, error: io::Error) -> Error {
    Error::input(
        path.display(),
        format!("cannot write here: {}", error.kind()),
        "choose another place",
    )
}

fn not_written(path: &Path, error: io::Error) -> Error {
    Error::Failed(format!(
        "{}: cannot write the result: {error}; earlier results are unchanged",
        path.display()
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_replaced_and_nothing_is_left_beside_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("lab/fit.json");
        write_file(&path, b"first").unwrap();
        write_file(&path, b"second").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"second");
        assert_eq!(fs::read_dir(folder.path().join("lab")).unwrap().count(), 1);
        assert_eq!(write_file(folder.path(), b"").unwrap_err().exit_status(), 2);
    }
}
