//! The files of a fit: the measurements that go in, and the folder and the scenario that come out.

mod measurements;
mod survey;
pub mod tests_file;

use std::path::{Path, PathBuf};

pub use measurements::Reader;
use serde_json::Value;

use super::report;
use crate::Result;
use crate::formats::output::{OutputFolder, check_file, json_bytes, refuse_other_kind};
use crate::formats::scenario::Source;
use crate::rig::RigFit;

pub const FILES: &[&str] = &["fit.json", "fitted.json", "report.html", "fit.png"];

/// `scenario` is the fitted one.
pub fn write(folder: OutputFolder, fit: &RigFit, scenario: &Value) -> Result<PathBuf> {
    let contents = [
        json_bytes(fit)?,
        json_bytes(scenario)?,
        report::page(fit).finish().into_bytes(),
        report::picture(fit)?,
    ];
    folder.publish(&FILES.iter().copied().zip(contents).collect::<Vec<_>>())
}

/// Checks that a fitted scenario can be saved here. It replaces an earlier one, but no other kind
/// of file.
pub fn check_saving(path: &Path) -> Result<()> {
    check_file(path)?;
    let is_fitted = || {
        Source::File(path.into())
            .edited(&[])
            .is_ok_and(|scenario| scenario["fit"].is_object())
    };
    refuse_other_kind(path, "a fitted scenario", is_fitted)
}
