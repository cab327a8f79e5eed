//! The files of a fit: the measurements that go in, and the folder and the scenario that come out.

mod measurements;
mod survey;
pub mod tests_file;

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::output::{OutputFolder, check_file, json_bytes};
use super::scenario::Source;
use crate::rig::RigFit;
use crate::{Error, Result, report};
pub use measurements::Reader;

pub const FILES: &[&str] = &["fit.json", "fitted.json", "report.html", "fit.png"];

/// `scenario` is the fitted one.
pub fn write(folder: OutputFolder, fit: &RigFit, scenario: &Value) -> Result<PathBuf> {
    let contents =
        [json_bytes(fit)?, json_bytes(scenario)?, report::rig::page(fit).into_bytes(), report::rig::picture(fit)?];
    folder.publish(&FILES.iter().copied().zip(contents).collect::<Vec<_>>())
}

/// Checks that a fitted scenario can be saved here. It replaces an earlier one, but no other kind of file.
pub fn check_saving(path: &Path) -> Result<()> {
    check_file(path)?;
    let has_content = path.metadata().is_ok_and(|found| found.len() > 0);
    if has_content && !Source::File(path.into()).edited(&[]).is_ok_and(|scenario| scenario["fit"].is_object()) {
        return Err(Error::input(
            path.display(),
            "the file exists and is not a fitted scenario",
            "choose another name",
        ));
    }
    Ok(())
}
