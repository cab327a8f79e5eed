//! The library's public face. It wraps the inner types, so that they can change.

use std::path::{Path, PathBuf};

use crate::analysis::drop::PreparedDrop;
use crate::formats::drive::Drive;
use crate::formats::output::json_bytes;
use crate::formats::run::{self, Extras};
use crate::formats::scenario::Source;
use crate::life::prediction::{ComponentLife, Run};
use crate::{Error, Result, formats, life, scenario};

/// A board with its components, its fixture and its loads, checked and ready to run.
#[derive(Clone, Debug)]
pub struct Scenario(scenario::Scenario);

/// The constants that turn a ball's load in a drop into a life.
#[derive(Clone, Debug)]
pub struct Calibration(life::Calibration);

/// A simulated drop, with its lives.
#[derive(Clone, Debug)]
pub struct DropRun(Run);

/// One component's result in a drop.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DropLife {
    /// As in the scenario.
    pub name: String,
    /// 1 fails first.
    pub rank: usize,
    /// The JEDEC name of its most loaded ball.
    pub critical_ball: String,
    /// The greatest SEND among its balls.
    pub send_mj_mm3: f64,
    /// Drops by which 63.2 % of such parts have failed; `None` if the solder never yields.
    pub n63: Option<f64>,
}

fn json_text(value: &impl serde::Serialize) -> Result<String> {
    Ok(String::from_utf8_lossy(&json_bytes(value)?).into_owned())
}

impl Scenario {
    /// From the text of a scenario file. A trace that it names is looked for from the working folder.
    pub fn from_json(text: &str) -> Result<Self> {
        scenario::Scenario::parse(text, &[], Path::new("")).map(Self)
    }

    /// From a file, a run's folder, or the name of a shipped scenario such as `vfbga90-6screw`.
    pub fn load(name: impl AsRef<Path>) -> Result<Self> {
        Source::find(name.as_ref())?.read(&[]).map(Self)
    }

    /// A copy with one dotted key changed, as by `--set`. The value is JSON, or else plain text.
    ///
    /// Presets and layouts are already spelled out, so a component is changed by its name: `components.U2.x_mm`.
    pub fn with(&self, key: &str, value: impl std::fmt::Display) -> Result<Self> {
        let change =
            format!("{key}={value}").parse().map_err(|problem| Error::input(key, problem, "give a dotted key"))?;
        scenario::Scenario::parse(&self.to_json()?, &[change], Path::new("")).map(Self)
    }

    /// The text of a scenario file with every preset and default spelled out.
    pub fn to_json(&self) -> Result<String> {
        json_text(&self.0)
    }

    /// Simulates the scenario's drop. It prints and writes nothing.
    pub fn drop_test(&self, calibration: &Calibration) -> Result<DropRun> {
        let mut scenario = self.0.clone();
        let drive = Drive::resolve(&mut scenario)?;
        let outcome = PreparedDrop::new(&scenario)?.run(&drive.pulse, scenario.drop.duration_ms, |_| Ok(()))?;
        drive.into_run(&scenario, outcome, calibration.0.clone()).map(DropRun)
    }
}

impl Calibration {
    /// The one that is built in. It has constants for solid joints and for fast ones, and a run takes those for its own.
    pub fn shipped() -> Self {
        Self(life::Calibration::shipped())
    }

    /// From a file that `solderlife calibrate --out` wrote.
    pub fn load(file: impl AsRef<Path>) -> Result<Self> {
        formats::calibration::read_or_shipped(Some(file.as_ref())).map(Self)
    }
}

impl DropRun {
    /// From the first component to fail to the last.
    pub fn lives(&self) -> Vec<DropLife> {
        let life = |ComponentLife { name, life, send_mj_mm3, .. }: &ComponentLife| DropLife {
            name: name.clone(),
            rank: life.rank,
            critical_ball: life.critical_ball.clone(),
            send_mj_mm3: *send_mj_mm3,
            n63: life.n63,
        };
        self.0.result.by_rank().into_iter().map(life).collect()
    }

    /// What a reader of the lives should know.
    pub fn warnings(&self) -> &[String] {
        &self.0.result.warnings
    }

    /// The whole result, as in `result.json`.
    pub fn to_json(&self) -> Result<String> {
        json_text(&self.0.result)
    }

    /// Writes the folder that `solderlife drop --out` writes, and returns its path.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<PathBuf> {
        run::write(run::check_folder(Some(folder.as_ref()), "")?, &self.0, Extras::default())
    }
}
