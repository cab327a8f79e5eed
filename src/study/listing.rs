//! The files of a folder, as the values of a study's variable.

use std::ffi::OsString;
use std::path::Path;

use crate::{Error, Result};

/// The endings of files that lie beside traces.
const STRAYS: [&str; 4] = ["_index", ".md", "Thumbs.db", "desktop.ini"];

/// The names of those that may hold data, in order.
pub fn files_in(folder: &Path) -> Result<Vec<OsString>> {
    let refusal = |problem: String| Error::input(folder.display(), problem, "check the path");
    let entries = std::fs::read_dir(folder.join("."))
        .map_err(|error| refusal(format!("cannot list the folder: {}", error.kind())))?;
    let is_stray = |name: &str| {
        name.starts_with(['.', '~']) || STRAYS.iter().any(|ending| name.ends_with(ending))
    };
    let mut names: Vec<_> = entries
        .flatten()
        .filter(|entry| entry.path().is_file())
        .map(|entry| entry.file_name())
        .filter(|name| !is_stray(&name.to_string_lossy()))
        .collect();
    names.sort();
    if names.is_empty() {
        return Err(refusal("the folder holds no file".into()));
    }
    Ok(names)
}

/// A path as text. A byte that is not UTF-8 is written as in `%FC`, so that names stay distinct.
pub fn as_text(path: &Path) -> String {
    let mut text = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    text
}
