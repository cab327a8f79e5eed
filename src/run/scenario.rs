//! The public face of a scenario. It wraps the inner type, so that that can change.

use std::fmt::Display;
use std::path::Path;

use super::{Calibration, DropRun, Run};
use crate::formats::output::json_text;
use crate::formats::scenario::Source;
use crate::life::Load;
use crate::loads::analysis::{Extras, Request};
use crate::loads::analysis_of;
use crate::report::title_or;
use crate::scenario::{self, Override};
use crate::{Control, Result};

/// A board with its components, its fixture and its loads, checked and ready to run.
#[derive(Clone, Debug)]
pub struct Scenario(scenario::Scenario);

impl Scenario {
    /// From the text of a scenario file. A trace that it names is looked for from the working
    /// folder.
    pub fn from_json(text: &str) -> Result<Self> {
        scenario::Scenario::parse(text, &[], Path::new("")).map(Self)
    }

    /// From a file, a run's folder, or the name of a shipped scenario such as `vfbga90-6screw`.
    pub fn load(name: impl AsRef<Path>) -> Result<Self> {
        Source::find(name.as_ref())?.read(&[]).map(Self)
    }

    /// A copy with one dotted key changed. The value is JSON, or else plain text.
    ///
    /// Presets and layouts are already spelled out, so a component is changed by its name:
    /// `components.U2.x_mm`.
    pub fn with(&self, key: &str, value: impl Display) -> Result<Self> {
        let change = Override::written(key, value)?;
        scenario::Scenario::parse(&self.to_json()?, &[change], Path::new("")).map(Self)
    }

    /// The text of a scenario file with every preset and default spelled out.
    pub fn to_json(&self) -> Result<String> {
        json_text(&self.0)
    }

    /// Solves one of its loads, and gives lives by [`Calibration::usual`]. It writes nothing.
    pub fn run(&self, load: Load, control: &Control) -> Result<Run> {
        self.run_with(load, &Calibration::usual(load), control)
    }

    /// As [`Scenario::run`], with a calibration of the caller's.
    pub fn run_with(
        &self,
        load: Load,
        calibration: &Calibration,
        control: &Control,
    ) -> Result<Run> {
        let law = calibration.law_for(load)?;
        let analysis = analysis_of(load);
        let mut scenario = self.0.clone();
        analysis.check(&scenario)?;
        let reading = analysis.read_inputs(&mut scenario, None)?;
        let request = Request {
            scenario: &scenario,
            reading,
            law,
            extras: Extras::default(),
            shelf: None,
        };
        let solution = control.on_threads(|| analysis.solve(request, control))?;
        Run::of(solution, title_or(&scenario.name, load.name()))
    }

    /// [`Scenario::run_with`] for a drop, on the threads of the current `rayon` pool.
    pub fn drop_test(&self, calibration: &Calibration) -> Result<DropRun> {
        self.run_with(Load::Drop, calibration, &Control::default())
            .map(DropRun)
    }
}
