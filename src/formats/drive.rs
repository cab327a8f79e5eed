//! The pulse that a scenario names, read from its file if it has one.

use super::trace::load_pulse;
use crate::Result;
use crate::analysis::drop::outcome::Outcome;
use crate::life::Calibration;
use crate::life::prediction::Run;
use crate::scenario::{PulseInput, Scenario};
use solderlife_core::signal::{Pulse, PulseFigures};

/// The table's acceleration, and what was noticed in reading it.
pub struct Drive {
    pub pulse: Pulse,
    figures: PulseFigures,
    pub warnings: Vec<String>,
}

impl Drive {
    /// A trace's samples replace its file in the scenario, so that the result can be repeated on its own.
    pub fn resolve(scenario: &mut Scenario) -> Result<Self> {
        let mut noticed = None;
        if let PulseInput::File { file, options } = &scenario.drop.pulse {
            let measured = load_pulse(file, options)?;
            let recorded = PulseInput::recorded(&measured.pulse, format!("{}, {}", file.display(), measured.channel));
            scenario.drop.pulse = recorded.map_err(|error| error.in_file(file.display()))?;
            noticed = Some((measured.figures, measured.warnings));
        }
        let pulse = scenario.drop.pulse.pulse().expect("a file has just been replaced by its samples");
        let (figures, warnings) = noticed.unwrap_or_else(|| (pulse.figures(), Vec::new()));
        Ok(Self { pulse, figures, warnings })
    }

    pub fn into_run(self, scenario: &Scenario, mut outcome: Outcome, calibration: Calibration) -> Result<Run> {
        outcome.warnings.splice(0..0, self.warnings);
        Run::new(scenario, &self.pulse, self.figures, outcome, calibration)
    }
}
