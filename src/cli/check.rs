//! `check`: validates a scenario, draws it, and gives its size and the time that a drop will take.

use serde::Serialize;

use super::print;
use super::scenario_args::ScenarioArgs;
use crate::Result;
use crate::analysis::drop::PreparedDrop;
use crate::formats::drive::Drive;
use crate::formats::output::json_bytes;
use crate::report::{TextTable, layout, significant};
use crate::scenario::Scenario;
use solderlife_core::signal::Pulse;

const EXAMPLES: &str = "Example:
  solderlife check my-board.json --set mesh.board_mm=0.5";
const RESULT: &str = "check.json";
const PICTURE: &str = "layout.png";
/// The simulated time from which the pace is measured, in ms.
const TRIAL_MS: f64 = 0.2;

/// Validate a scenario, draw its board, and give its size and the time that a drop will take
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
}

#[derive(Serialize)]
struct Summary {
    format: u64,
    name: String,
    components: usize,
    balls: usize,
    shells: usize,
    solids: usize,
    /// Of the board and its components.
    mass_grams: f64,
    /// From a coarse mesh.
    first_frequency_hz: f64,
    time_step_ns: f64,
    /// The scenario's, or else a guess from the damping.
    duration_ms: f64,
    expected_seconds: f64,
    warnings: Vec<String>,
}

impl Summary {
    fn new(scenario: &Scenario, pulse: &Pulse, warnings: Vec<String>) -> Result<Self> {
        let prepared = PreparedDrop::new(scenario)?;
        let trial = prepared.run(pulse, Some(TRIAL_MS), |_| Ok(()))?.solver;
        let duration_ms = scenario.drop.duration_ms.unwrap_or_else(|| prepared.likely_duration_ms(pulse));
        Ok(Self {
            format: 1,
            name: scenario.name.clone(),
            components: scenario.components.len(),
            balls: trial.balls,
            shells: trial.shells,
            solids: trial.solids,
            mass_grams: prepared.assembly.mass,
            first_frequency_hz: prepared.first_frequency_hz,
            time_step_ns: trial.time_step_ns,
            duration_ms,
            expected_seconds: trial.setup_seconds + trial.solve_seconds * duration_ms / TRIAL_MS,
            warnings: [warnings, scenario.notes_on_dies()].concat(),
        })
    }

    fn table(&self, duration_given: bool) -> TextTable {
        let mut table = TextTable::new(["The scenario is valid", ""]);
        let counts =
            [("Components", self.components), ("Balls", self.balls), ("Shells", self.shells), ("Solids", self.solids)];
        for (label, count) in counts {
            table.row([label, &count.to_string()]);
        }
        table.row(["Mass, grams", &significant(self.mass_grams, 3)]);
        table.row(["First frequency (rough), Hz", &significant(self.first_frequency_hz, 2)]);
        table.row(["Time step, ns", &significant(self.time_step_ns, 3)]);
        let duration = if duration_given { "Simulated time, ms" } else { "Simulated time (a guess), ms" };
        table.row([duration, &significant(self.duration_ms, 2)]);
        table.row(["Expected run time, s", &significant(self.expected_seconds, 2)]);
        table
    }
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let mut scenario = self.scenario.load()?;
        let Drive { pulse, warnings, .. } = Drive::resolve(&mut scenario)?;
        let folder = self.scenario.folder("check", &[RESULT, PICTURE])?;
        let summary = self.scenario.on_threads(|| Summary::new(&scenario, &pulse, warnings));
        let summary = summary.map_err(|error| self.scenario.blame(error))?;
        let written = folder.publish(&[(RESULT, json_bytes(&summary)?), (PICTURE, layout::picture(&scenario)?)]);
        let table = || summary.table(scenario.drop.duration_ms.is_some());
        print::deliver(written, &summary.warnings, self.scenario.json, &summary, table)
    }
}
