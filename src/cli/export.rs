//! `export`: writes the assembled model for other finite-element programs.

use serde::Serialize;

use super::print;
use super::scenario_args::ScenarioArgs;
use crate::Result;
use crate::analysis::drop::PreparedDrop;
use crate::analysis::thermal::LinearSolution;
use crate::analysis::vibration;
use crate::assembly::Assembly;
use crate::formats::deck::{Deck, Step, calculix, ls_dyna, thermal};
use crate::formats::drive::Drive;
use crate::scenario::{Joints, Scenario};

const EXAMPLES: &str = "Examples:
  solderlife export vfbga90-6screw --set drop.duration_ms=5 --out deck
  solderlife export my-board.json --modes 5";
const FILES: &[&str] = &["model.inp", "model.k"];
const THERMAL_FILES: [&str; 2] = ["thermal.inp", "displacements.csv"];

/// Write the model of a drop as decks for CalculiX or Abaqus, and for LS-DYNA
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// Ask for this many natural frequencies, in place of the drop
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=100))]
    modes: Option<u16>,
    /// With --modes, mesh the balls as finely as `vibration` does
    #[arg(long, requires = "modes")]
    vibration: bool,
    /// Write the first component's linear thermal model for CalculiX, with this program's displacements beside it
    #[arg(long, conflicts_with = "modes")]
    thermal: bool,
}

#[derive(Serialize)]
struct Exported<'a> {
    calculix: String,
    ls_dyna: String,
    nodes: usize,
    solids: usize,
    balls: usize,
    /// `None` for natural frequencies.
    duration_ms: Option<f64>,
    warnings: &'a [String],
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let mut scenario = self.scenario.load()?;
        if self.thermal {
            return self.thermal_deck(&scenario);
        }
        scenario.drop.joints = Joints::Solid;
        let folder = self.scenario.folder("decks", FILES)?;
        let (deck, duration_ms) = match self.modes {
            Some(count) => {
                let assembly = if self.vibration {
                    vibration::assembly(&scenario, true)
                } else {
                    Assembly::with_body_layers(&scenario)
                };
                (Deck::new(&scenario, &assembly, Step::Modes(count.into())), None)
            }
            None => self.drop_deck(scenario).map(|(deck, duration_ms)| (deck, Some(duration_ms)))?,
        };
        let texts = [(FILES[0], calculix::write(&deck).into_bytes()), (FILES[1], ls_dyna::write(&deck).into_bytes())];
        let folder = folder.publish(&texts)?;
        let [calculix, ls_dyna] = [0, 1].map(|file| folder.join(FILES[file]).display().to_string());
        let (nodes, solids, balls) = (deck.mesh.nodes.len(), deck.mesh.bricks.len(), deck.mesh.balls.len());
        let exported = Exported { calculix, ls_dyna, nodes, solids, balls, duration_ms, warnings: &deck.warnings };
        print::warn(exported.warnings);
        print::emit(self.scenario.json, &exported, || {
            let step = duration_ms.map_or("Natural frequencies".into(), |length| format!("A drop of {length} ms"));
            format!(
                "{step}: {nodes} nodes, {solids} solids, {balls} balls\nCalculiX or Abaqus  {}\nLS-DYNA             {}",
                exported.calculix, exported.ls_dyna
            )
        })
    }

    fn thermal_deck(&self, scenario: &Scenario) -> Result<()> {
        #[derive(Serialize)]
        struct Exported {
            calculix: String,
            displacements: String,
            nodes: usize,
            solids: usize,
            solve_seconds: f64,
            warnings: [String; 0],
        }
        let folder = self.scenario.folder("decks", &THERMAL_FILES)?;
        let linear =
            self.scenario.on_threads(|| LinearSolution::of(scenario)).map_err(|error| self.scenario.blame(error))?;
        let texts = [thermal::deck(&linear).into_bytes(), thermal::displacements(&linear)];
        let folder = folder.publish(&THERMAL_FILES.into_iter().zip(texts).collect::<Vec<_>>())?;
        let ([calculix, displacements], mesh) =
            (THERMAL_FILES.map(|file| folder.join(file).display().to_string()), &linear.model.mesh);
        let exported = Exported {
            calculix,
            displacements,
            nodes: mesh.nodes.len(),
            solids: mesh.elements.len(),
            solve_seconds: linear.seconds,
            warnings: [],
        };
        print::emit(self.scenario.json, &exported, || {
            let Exported { calculix, displacements, nodes, solids, .. } = &exported;
            format!(
                "A rise of 1 K: {nodes} nodes, {solids} solids\nCalculiX or Abaqus  {calculix}\nOur displacements   {displacements}"
            )
        })
    }

    /// And its duration in ms.
    fn drop_deck(&self, mut scenario: Scenario) -> Result<(Deck, f64)> {
        let Drive { pulse, warnings, .. } = Drive::resolve(&mut scenario)?;
        self.scenario.on_threads(|| {
            let prepared = PreparedDrop::new(&scenario).map_err(|error| self.scenario.blame(error))?;
            let duration_ms = scenario.drop.duration_ms.unwrap_or_else(|| prepared.likely_duration_ms(&pulse).ceil());
            let damping_rate = prepared.damping_rate;
            let mut deck = Deck::new(
                &scenario,
                &Assembly::with_body_layers(&scenario),
                Step::Drop { pulse, duration_ms, damping_rate },
            );
            deck.warnings.splice(0..0, warnings);
            Ok((deck, duration_ms))
        })
    }
}
