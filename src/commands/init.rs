//! `init` and `schema`: help in writing a scenario.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::source::ScenarioSource;
use crate::formats::output::json_text;
use crate::formats::scenario::Source;
use crate::scenario::json_schema;
use crate::{Error, Findings, Result};

/// For [`init`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct InitOptions {
    /// The new file, which must not exist. Without it, nothing is written.
    pub file: Option<PathBuf>,
    /// Whether every preset and default is spelled out. That is always done for a changed
    /// scenario, and for a copy of a file or a run.
    pub full: bool,
}

/// A scenario to start from.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Started {
    /// Where it was written.
    pub file: Option<String>,
    /// The text of its file.
    #[serde(skip)]
    pub scenario: String,
}

/// Copies a scenario, to start a new one from.
pub fn init(from: &ScenarioSource, options: &InitOptions) -> Result<Started> {
    let scenario = match Source::of(&from.scenario)? {
        Source::Shipped(found) if !options.full && from.set.is_empty() => found.text.to_owned(),
        source => json_text(&source.read(&from.set)?)?,
    };
    if let Some(path) = &options.file {
        let file = path.display();
        write_new(path, &scenario).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => Error::input(
                file,
                "this file exists",
                "choose another name, or remove it",
            ),
            io::ErrorKind::StorageFull => {
                Error::Failed(format!("cannot write {file}: the disk is full"))
            }
            kind => Error::input(
                file,
                format!("cannot write the file: {kind}"),
                "choose a folder that can be written",
            ),
        })?;
    }
    Ok(Started {
        file: options.file.as_ref().map(|path| path.display().to_string()),
        scenario,
    })
}

/// The JSON Schema of a scenario, by which an editor completes and checks its keys.
pub fn schema() -> Result<String> {
    json_text(&json_schema())
}

/// Wholly or not at all, and never over another file.
fn write_new(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new(""));
    // Opened as any new file is, since a temporary file would be readable by its owner alone.
    let mut draft =
        tempfile::Builder::new().make_in(folder, |draft| std::fs::File::create_new(draft))?;
    draft.write_all(text.as_bytes())?;
    draft.persist_noclobber(path)?;
    Ok(())
}

impl Findings for Started {
    fn to_json(&self) -> Result<String> {
        json_text(self)
    }

    fn text(&self) -> String {
        match &self.file {
            Some(file) => format!("Wrote {file}. Edit it, then give it to `check` and `drop`."),
            None => self.scenario.clone(),
        }
    }

    fn warnings(&self) -> &[String] {
        &[]
    }
}
