//! `life`: one probability of failure from every load of a product's service.

use serde::Deserialize;

use super::done::{Destination, Done};
use super::limits::within;
use super::source::ScenarioSource;
use super::task::Task;
use crate::formats::output::default_folder;
use crate::loads::record::BoardVerdict;
use crate::number::chance;
use crate::run::KeptRuns;
use crate::{Control, Error, Input, Load, Result, Run};

const PHASES: &str = "phases";

/// For [`life`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LifeOptions {
    /// Calibrations' files, at most one for each load. The other loads take their usual laws.
    pub calibration: Vec<Input>,
    /// The greatest probability of failure that the board may have at the end of its service. With
    /// more, the result comes with [`Error::FallsShort`].
    pub require: Option<f64>,
    /// The folder for the results. Each phase is kept as it finishes, and is not solved again for
    /// the same folder.
    pub out: Destination,
}

/// Runs each phase of the scenario's `service`, and adds up their damage in every joint.
pub fn life(
    source: &ScenarioSource,
    options: &LifeOptions,
    control: &Control,
) -> Result<Done<Run>> {
    let allowed = options
        .require
        .map(|share| within("require", share, 0.0..=1.0))
        .transpose()?;
    if allowed.is_some_and(|share| share > 0.5) {
        control.notify(
            "What is required is a probability of failure: for 99 % of boards to last, it is 0.01",
        );
    }
    let kept = match &options.out {
        Destination::Nowhere => None,
        // Each result gets a new folder, so its phases need one that the next command finds.
        Destination::NewFolder => Some(default_folder(&source.folder_name(PHASES))),
        Destination::Folder(folder) => Some(folder.join(PHASES)),
    };
    let earlier = (source.scenario.is_folder()).then(|| source.scenario.path().join(PHASES));
    let kept = kept.map(|folder| KeptRuns::new(folder, earlier));
    let task = Task {
        shelf: kept.as_ref().map(|kept| kept as _),
        ..Task::new(Load::Service, source, &options.out)
    };
    let scenario = source.read()?;
    let kept = kept.as_ref();
    let done = match (
        task.solve(scenario, &options.calibration, control),
        kept.filter(|kept| kept.count() > 0),
    ) {
        (Err(Error::Interrupted), Some(kept)) => {
            return Err(Error::Unfinished(format!(
                "the finished phases are kept in {}; give the same command again to go on",
                kept.folder.display()
            )));
        }
        (done, kept) => done?.having_written("Phases", kept.map(|kept| Ok(kept.folder.clone()))),
    };
    let verdict = allowed.zip(done.result.record().board.as_ref());
    let shortfall = verdict.and_then(|(allowed, board)| shortfall(allowed, board));
    Ok(done.failing(shortfall.map(Error::FallsShort)))
}

fn shortfall(allowed: f64, board: &BoardVerdict) -> Option<String> {
    if board.counted_parts == 0 {
        return Some("no part is counted, so the board is not shown to last".into());
    }
    (board.failure_probability > allowed).then(|| {
        format!(
            "{} of boards fail in service, and at most {} % may",
            chance(board.failure_probability),
            (1e10 * allowed).round() / 1e8
        )
    })
}
