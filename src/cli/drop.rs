//! `drop`: simulates one drop and predicts each component's life.

use std::path::PathBuf;

use super::TraceArgs;
use super::evaluate::deliver;
use super::progress::Bar;
use super::scenario_args::ScenarioArgs;
use crate::analysis::Thinning;
use crate::analysis::drop::outcome::Outcome;
use crate::analysis::drop::{INTERVAL, PreparedDrop, Progress, samples_in, time_of};
use crate::formats::drive::Drive;
use crate::formats::run::{self, Extras};
use crate::formats::trace::TraceOptions;
use crate::formats::{calibration, vtk};
use crate::scenario::{PulseInput, Scenario, limits};
use crate::{Error, Result};
use solderlife_core::signal::Pulse;
use solderlife_core::solver::snapshot::FieldReader;

const EXAMPLES: &str = "Examples:
  solderlife drop vfbga90-6screw
  solderlife drop vfbga90-4screw --gif --vtk
  solderlife drop my-board.json --pulse sled.lvm --channel Acceleration_0 --out run-1
  solderlife drop my-board.json --set fixture.preset=4-screw --calibration lab.json";

/// Simulate a drop, and predict each component's life
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// A measured trace of the table's acceleration, in place of the scenario's pulse
    #[arg(long, value_name = "FILE")]
    pulse: Option<PathBuf>,
    /// A file from `calibrate --out` [default: the shipped calibration]
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    /// Also write drop.gif, an animation of the board
    #[arg(long)]
    gif: bool,
    /// Also write drop.pvd, a time series of displacement, stress and plastic strain for ParaView
    #[arg(long)]
    vtk: bool,
    /// The time between its frames, which doubles whenever there would be more than 200
    #[arg(long, value_name = "MS", default_value = "0.2", value_parser = interval, requires = "vtk")]
    vtk_interval: f64,
    #[command(flatten)]
    trace: TraceArgs,
}

fn interval(text: &str) -> std::result::Result<f64, String> {
    text.parse()
        .ok()
        .filter(|ms| (INTERVAL..=limits::DURATION_MS).contains(ms))
        .ok_or("give a time from 0.01 to 100 ms".into())
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let mut scenario = self.scenario.load()?;
        if let Some(file) = self.pulse.clone() {
            scenario.drop.pulse = PulseInput::File { file, options: TraceOptions::default() };
        }
        if let PulseInput::File { options, .. } = &mut scenario.drop.pulse {
            *options = self.trace.over(options.clone());
        } else if self.trace.options() != TraceOptions::default() {
            let problem = "flags for reading a trace were given, but no trace";
            return Err(Error::input("--pulse", problem, "add --pulse FILE, or remove them"));
        }
        let drive = Drive::resolve(&mut scenario)?;
        let calibration = calibration::read_or_shipped(self.calibration.as_deref())?;
        let folder = run::check_folder(self.scenario.out.as_deref(), &self.scenario.stem())?;
        self.scenario.on_threads(|| {
            let (outcome, extras) = self.solve(&scenario, &drive.pulse).map_err(|error| self.scenario.blame(error))?;
            deliver(&drive.into_run(&scenario, outcome, calibration)?, extras, folder, self.scenario.json)
        })
    }

    fn solve(&self, scenario: &Scenario, pulse: &Pulse) -> Result<(Outcome, Extras)> {
        let prepared = PreparedDrop::new(scenario)?;
        let (bar, reader) = (Bar::new(), self.vtk.then(|| FieldReader::new(&prepared.assembly.model)));
        let mut frames = Thinning::new(samples_in(self.vtk_interval), vtk::MOST_FRAMES);
        let outcome =
            prepared.run(pulse, scenario.drop.duration_ms, |Progress { simulation, sample, done_ms, total_ms }| {
                if let Some(reader) = &reader {
                    frames.offer(sample, || vtk::unstructured_grid(&reader.field(&simulation.snapshot())));
                }
                bar.show(done_ms, total_ms, || format!("{done_ms:5.1} ms simulated"))
            })?;
        let vtk_frames = frames.into_items().map(|(sample, frame)| (time_of(sample), frame)).collect();
        Ok((outcome, Extras { animation: self.gif, vtk_frames }))
    }
}
