//! One run of any load: solved or stored, with its lives, its tables and its folder.

mod calibration;
mod drop_run;
mod folder;
mod ranking;
mod report;
mod scenario;
mod shelf;

use std::any::Any;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub use calibration::Calibration;
pub use drop_run::{DropLife, DropRun};
pub use folder::Files;
pub use scenario::Scenario;
pub use shelf::KeptRuns;

use crate::Result;
use crate::findings::{Findings, no_table};
use crate::formats::output::{DataTable, OutputFolder, json_text};
use crate::life::Load;
use crate::loads::analysis::{Analysis, Solution};
use crate::loads::record::{ComponentLife, Record};
use crate::loads::{analysis_of, lacks_outcome};

/// A solved load, with each component's life.
///
/// It comes from [`Scenario::run`], from a command, or from a folder by [`Run::open`]. Its JSON,
/// its text and its tables are those of [`Findings`]. A clone costs nothing.
#[derive(Clone)]
pub struct Run {
    shared: Arc<Shared>,
    label: String,
}

struct Shared {
    record: Record,
    by_rank: Vec<ComponentLife>,
    /// The folder that it was read from.
    folder: Option<PathBuf>,
    /// The same, wherever the working folder goes later.
    absolute_folder: Option<PathBuf>,
    /// A stored run's is read when it is first needed, since its result alone is often enough.
    solution: OnceLock<Box<dyn Solution>>,
}

impl Run {
    /// Reads a run's folder, or its `result.json`, as this or any earlier release wrote it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (record, folder) = folder::read_record(path)?;
        let label = path
            .file_name()
            .unwrap_or(path.as_os_str())
            .to_string_lossy();
        Ok(Self::new(record, Some(folder), OnceLock::new(), &label))
    }

    pub(crate) fn of(solution: Box<dyn Solution>, label: &str) -> Result<Self> {
        Ok(Self::new(solution.record()?, None, solution.into(), label))
    }

    fn new(
        record: Record,
        folder: Option<PathBuf>,
        solution: OnceLock<Box<dyn Solution>>,
        label: &str,
    ) -> Self {
        let absolute =
            |folder: &PathBuf| std::path::absolute(folder.join(".")).unwrap_or(folder.clone());
        let mut by_rank = record.components.clone();
        by_rank.sort_by_key(|component| component.rank);
        Self {
            shared: Arc::new(Shared {
                record,
                by_rank,
                absolute_folder: folder.as_ref().map(absolute),
                folder,
                solution,
            }),
            label: label.into(),
        }
    }

    /// What was done to the board.
    pub fn load(&self) -> Load {
        self.record().load
    }

    /// From the first to fail to the last.
    pub fn components(&self) -> &[ComponentLife] {
        &self.shared.by_rank
    }

    /// `None` if the scenario has no component of this name.
    pub fn component(&self, name: &str) -> Option<&ComponentLife> {
        self.components()
            .iter()
            .find(|component| component.name == name)
    }

    /// The share of boards that have failed at the end of a service. `None` for any single load.
    pub fn failure_probability(&self) -> Option<f64> {
        Some(self.record().board.as_ref()?.failure_probability)
    }

    /// Its name in a comparison or a calibration. It starts as that of its folder or its scenario.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The same run under another label.
    pub fn labelled(self, label: &str) -> Self {
        Self {
            label: label.into(),
            ..self
        }
    }

    /// The lives that the same loads give under another calibration. Nothing is solved again.
    pub fn evaluated(&self, calibration: &Calibration) -> Result<Self> {
        Self::of(
            self.solution()?.under(calibration.law_for(self.load())?)?,
            &self.label,
        )
    }

    /// Writes the folder that its command writes, and returns its path. Earlier results there are
    /// replaced, but no other file is.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<PathBuf> {
        let folder = folder.as_ref();
        self.publish(self.files_for(Some(folder)).check(Some(folder), "")?)
    }

    /// The whole report, as one HTML file.
    pub fn report_html(&self) -> Result<String> {
        let solution = self.solution()?;
        let lives = self.record().board_lives(solution.ball_maps());
        Ok(report::page(self.record(), solution, &lives))
    }

    /// The files that saving it to `out` replaces. Saved over itself, a run keeps its extras.
    pub(crate) fn files_for(&self, out: Option<&Path>) -> Files {
        let canonical = |path: Option<&Path>| path?.join(".").canonicalize().ok();
        let is_own =
            canonical(out).is_some_and(|out| Some(out) == canonical(self.absolute_folder()));
        if is_own {
            Files::without_extras(self.load())
        } else {
            Files::of(self.load())
        }
    }

    pub(crate) fn publish(&self, folder: OutputFolder) -> Result<PathBuf> {
        folder::write(folder, self.record(), self.solution()?)
    }

    pub(crate) fn record(&self) -> &Record {
        &self.shared.record
    }

    /// Where it was read from.
    pub(crate) fn folder(&self) -> Option<&Path> {
        self.shared.folder.as_deref()
    }

    fn absolute_folder(&self) -> Option<&Path> {
        self.shared.absolute_folder.as_deref()
    }

    /// For a message: its folder, or else its label.
    pub(crate) fn place(&self) -> String {
        self.folder()
            .map_or(self.label.clone(), |folder| folder.display().to_string())
    }

    pub(crate) fn analysis(&self) -> &'static dyn Analysis {
        analysis_of(self.load())
    }

    fn solution(&self) -> Result<&dyn Solution> {
        if let Some(solution) = self.shared.solution.get() {
            return Ok(solution.as_ref());
        }
        let folder = self
            .absolute_folder()
            .expect("a run is either solved or read from a folder");
        let solution = self.analysis().read_solution(folder, self.record())?;
        Ok(self.shared.solution.get_or_init(|| solution).as_ref())
    }

    /// Its solution in the type of its own load, or `None` if it is of another.
    pub(crate) fn solution_as<Own: Solution>(&self) -> Result<Option<&Own>> {
        Ok((self.solution()? as &dyn Any).downcast_ref())
    }
}

/// A different label for each run. Those that share one get their whole path, or else a number.
pub fn distinct_labels<'a>(runs: impl IntoIterator<Item = &'a Run>) -> Vec<String> {
    let runs: Vec<_> = runs.into_iter().collect();
    let label = |(index, run): (usize, &&Run)| {
        let is_shared = runs.iter().filter(|other| other.label == run.label).count() > 1;
        match run.folder() {
            _ if !is_shared => run.label.clone(),
            Some(folder) => folder.display().to_string(),
            None => format!("{} ({})", run.label, index + 1),
        }
    };
    runs.iter().enumerate().map(label).collect()
}

impl Findings for Run {
    fn to_json(&self) -> Result<String> {
        json_text(&self.record().result)
    }

    fn text(&self) -> String {
        report::text(self.record())
    }

    fn warnings(&self) -> &[String] {
        &self.record().warnings
    }

    fn summary_html(&self) -> String {
        report::summary(self.record())
    }

    fn table_names(&self) -> &'static [&'static str] {
        self.analysis().table_names()
    }

    fn table(&self, name: &str) -> Result<DataTable> {
        let names = self.table_names();
        let index = names
            .iter()
            .position(|known| *known == name)
            .ok_or_else(|| no_table(name, names))?;
        // An earlier release may have stored the table, but not the whole solution.
        match self
            .absolute_folder()
            .filter(|folder| lacks_outcome(self.load(), folder))
        {
            Some(folder) if self.shared.solution.get().is_none() => {
                folder::read_table(folder, name, self.load())
            }
            _ => Ok(folder::tables(self.record(), self.solution()?).swap_remove(index)),
        }
    }
}

impl fmt::Debug for Run {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Run")
            .field("label", &self.label)
            .field("load", &self.load())
            .field("components", &self.components())
            .finish_non_exhaustive()
    }
}
