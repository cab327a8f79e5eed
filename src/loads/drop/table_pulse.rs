//! The pulse that a scenario names, read from its file if it has one.

use solderlife_core::signal::{Pulse, PulseFigures};

use crate::formats::trace::load_pulse;
use crate::measurement::Account;
use crate::scenario::{PulseInput, Scenario};
use crate::{Input, Result};

/// The table's acceleration, and what was noticed in reading it.
pub struct TablePulse {
    pub pulse: Pulse,
    /// Of the record that the pulse was cut from, or else of the pulse itself.
    pub figures: PulseFigures,
    pub warnings: Vec<String>,
    pub accounts: Vec<Account>,
}

impl TablePulse {
    /// A trace's samples replace its file in the scenario, so that the result can be repeated on
    /// its own. If `given`, that is read in place of the file.
    pub fn resolve(scenario: &mut Scenario, given: Option<&Input>) -> Result<Self> {
        let mut noticed = None;
        if let PulseInput::File { file, options } = &scenario.drop.pulse {
            let trace = given.cloned().unwrap_or_else(|| file.into());
            let measured = load_pulse(&trace, options)?;
            let recorded =
                PulseInput::recorded(&measured.pulse, format!("{trace}, {}", measured.channel));
            scenario.drop.pulse = recorded.map_err(|error| error.in_file(&trace))?;
            noticed = Some((measured.figures, measured.warnings, measured.read.into()));
        }
        let pulse = scenario
            .drop
            .pulse
            .pulse()
            .expect("a file has just been replaced by its samples");
        let (figures, warnings, accounts) =
            noticed.unwrap_or_else(|| (pulse.figures(), Vec::new(), Vec::new()));
        Ok(Self {
            pulse,
            figures,
            warnings,
            accounts,
        })
    }
}
