//! `evaluate`: gives a finished run's lives under another calibration.

use serde::Deserialize;

use super::done::{Destination, Done};
use crate::{Calibration, Input, Result, Run};

/// For [`evaluate`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct EvaluateOptions {
    /// A calibration's file; [`Calibration::usual`] if left out.
    pub calibration: Option<Input>,
    /// The folder for the new results, which may be the run's own.
    pub out: Destination,
}

/// Recomputes a finished run's lives with another calibration, without solving again.
pub fn evaluate(run: &Run, options: &EvaluateOptions) -> Result<Done<Run>> {
    let calibration = Calibration::read_or_usual(options.calibration.as_ref(), run.load())?;
    let evaluated = run.evaluated(&calibration)?;
    let files = run.files_for(options.out.chosen());
    let folder = options
        .out
        .check(&format!("{}-evaluated", run.label()), files.names())?;
    Ok(Done::in_folder(evaluated, folder, |folder, run| {
        run.publish(folder)
    }))
}
