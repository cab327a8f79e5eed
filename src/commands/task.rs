//! What the commands of all loads have in common.

use super::done::{Destination, Done};
use super::source::ScenarioSource;
use crate::loads::analysis::{Extras, Request, Shelf};
use crate::loads::analysis_of;
use crate::run::Files;
use crate::scenario::{Override, Scenario};
use crate::{Calibration, Control, Input, Load, Result, Run};

/// The change that option `strain_limit` stands for.
pub fn strain_limit(microstrain: Option<f64>) -> Option<Override> {
    microstrain.map(|limit| Override::new("gauges.limit_microstrain", limit.into()))
}

pub struct Task<'a> {
    pub load: Load,
    pub source: &'a ScenarioSource,
    /// It is read in place of the file that the load's section names.
    pub measured: Option<&'a Input>,
    pub extras: Extras,
    pub shelf: Option<&'a dyn Shelf>,
    pub out: &'a Destination,
}

impl<'a> Task<'a> {
    pub fn new(load: Load, source: &'a ScenarioSource, out: &'a Destination) -> Self {
        Self {
            load,
            source,
            measured: None,
            extras: Extras::default(),
            shelf: None,
            out,
        }
    }

    /// Everything that can be refused is, before the solve starts.
    pub fn solve(
        self,
        mut scenario: Scenario,
        calibrations: &[Input],
        control: &Control,
    ) -> Result<Done<Run>> {
        let Self {
            load,
            source,
            extras,
            ..
        } = self;
        let analysis = analysis_of(load);
        analysis
            .check(&scenario)
            .map_err(|error| source.blame(error))?;
        let reading = analysis.read_inputs(&mut scenario, self.measured)?;
        let calibration = Calibration::read_all(calibrations, load)?;
        let request = Request {
            scenario: &scenario,
            reading,
            law: calibration.law_for(load)?,
            extras,
            shelf: self.shelf,
        };
        let label = source.scenario.stem();
        let folder_name = if load == Load::Drop {
            label.clone()
        } else {
            source.folder_name(load.name())
        };
        let folder = self.out.check(&folder_name, Files::of(load).names())?;
        control.on_threads(|| {
            let solution = analysis
                .solve(request, control)
                .map_err(|error| source.blame(error))?;
            control.stop_if_cancelled()?;
            Ok(Done::in_folder(
                Run::of(solution, &label)?,
                folder,
                |folder, run| run.publish(folder),
            ))
        })
    }
}
