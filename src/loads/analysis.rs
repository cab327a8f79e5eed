//! What each load has to provide.

use std::any::Any;
use std::path::Path;

use solderlife_core::signal::PulseFigures;

use super::forecast::Forecast;
use super::record::Record;
use crate::formats::output::DataTable;
use crate::formats::stored::Document;
use crate::life::fit::{Fit, Specimen};
use crate::life::{Criterion, JointBuild, Measure};
use crate::measurement::Account;
use crate::report::Page;
use crate::report::plan::BallMaps;
use crate::scenario::{JointKind, Scenario};
use crate::{Control, Error, Input, Result};

/// A file's name within a run's folder, and its content.
pub type File = (String, Vec<u8>);

/// How one kind of load is solved, stored and calibrated.
///
/// A law of life is passed as the [`Document`] of its calibration file.
pub trait Analysis: Sync {
    /// The tables of a run. Each is written as `NAME.csv`.
    fn table_names(&self) -> &'static [&'static str];

    /// Every name that [`Solution::files`] can give, apart from those of [`Extras`].
    fn file_names(&self) -> &'static [&'static str];

    /// The names of the files that [`Extras`] can ask for.
    fn extra_file_names(&self) -> Vec<String> {
        Vec::new()
    }

    /// Replaces each file that the load's section names by its contents, so that the run can be
    /// repeated from its result alone. If `given`, that is read in place of the file.
    fn read_inputs(&self, _scenario: &mut Scenario, _given: Option<&Input>) -> Result<Reading> {
        Ok(Reading::default())
    }

    /// Whether the scenario has what this load needs to know, such as its section.
    fn is_described(&self, scenario: &Scenario) -> bool;

    /// Refuses a scenario that this load cannot solve, as far as that is known without solving.
    fn check(&self, scenario: &Scenario) -> Result<()>;

    /// What a run will cost, from a short trial. The scenario's files have been read.
    fn forecast(&self, scenario: &Scenario, control: &Control) -> Result<Forecast>;

    /// The law that holds unless the user gives one.
    fn usual_law(&self) -> Result<Document>;

    /// Where that law comes from, in a few words.
    fn usual_source(&self) -> &'static str;

    /// Checks the text of a calibration file. `source` is its name.
    fn read_law(&self, text: &str, source: &str) -> Result<Document>;

    fn solve(&self, request: Request, control: &Control) -> Result<Box<dyn Solution>>;

    /// Checks the text of a stored `result.json`.
    fn read_result(&self, text: &str) -> Result<Record>;

    /// Reads the rest of a stored run.
    fn read_solution(&self, folder: &Path, record: &Record) -> Result<Box<dyn Solution>>;

    /// What a law is fitted against. Its key is among the criteria of a record's components.
    fn measure(&self, criterion: Option<Criterion>) -> Result<Measure>;

    /// Each way in which the second run's model departs from the first's, so that one law would
    /// not serve both.
    fn departures(&self, _first: &Record, _second: &Record) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    fn fit(&self, tests: &Tests) -> Result<Fit> {
        Fit::new(&tests.specimens, tests.measure, tests.confidence)
    }

    /// The calibration file for a fit to these tests.
    fn fitted_law(&self, tests: &Tests, fit: &Fit, description: &str) -> Result<Document>;
}

/// A solved load, with the load on every joint.
pub trait Solution: Any + Send + Sync {
    fn record(&self) -> Result<Record>;

    /// The same loads under another law.
    fn under(&self, law: &Document) -> Result<Box<dyn Solution>>;

    /// For each component's joints, in the order of its package's sites: the share of its life that
    /// one drop, hour or cycle uses. That life is the statistic that the record gives the component.
    fn wear(&self) -> Vec<Vec<f64>>;

    /// In the order of [`Analysis::table_names`].
    fn tables(&self) -> Vec<DataTable>;

    fn ball_maps(&self) -> BallMaps<'_>;

    /// Adds what a report shows straight after its answer.
    fn add_lead(&self, _page: &mut Page) {}

    /// Adds the load's own sections to a report, after those that every report has.
    fn add_sections(&self, page: &mut Page);

    /// Its own pictures and other files. One with nothing to show is left out.
    fn files(&self) -> Result<Vec<File>>;
}

/// What was noticed in reading a load's files.
#[derive(Default)]
pub struct Reading {
    pub warnings: Vec<String>,
    pub accounts: Vec<Account>,
    /// Of the whole record from which a pulse was cut.
    pub pulse_figures: Option<PulseFigures>,
}

impl Reading {
    pub fn of(accounts: Vec<Account>) -> Self {
        Self {
            warnings: accounts.iter().flat_map(Account::named_warnings).collect(),
            accounts,
            pulse_figures: None,
        }
    }
}

pub struct Request<'a> {
    /// Its files have been read.
    pub scenario: &'a Scenario,
    pub reading: Reading,
    pub law: &'a Document,
    pub extras: Extras,
    /// For an analysis that is made of other runs.
    pub shelf: Option<&'a dyn Shelf>,
}

/// Where finished runs are kept, each under a name that follows from its inputs.
pub trait Shelf: Sync {
    /// `None` too for one that cannot be read, so that it is solved again.
    fn find(&self, id: &str) -> Option<Box<dyn Solution>>;

    fn keep(&self, id: &str, solution: &dyn Solution) -> Result<()>;
}

/// What is written only on request. A load ignores what it does not have.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extras {
    pub animation: bool,
    pub vtk: bool,
    /// Between the frames of a series in time.
    pub vtk_interval_ms: Option<f64>,
}

/// Measured lives beside their computed loads.
pub struct Tests<'a> {
    /// Empty if the loads come from a table.
    pub runs: Vec<&'a Record>,
    pub specimens: Vec<Specimen>,
    /// For each specimen of a run: the index of that run, and of the component within it.
    pub origins: Vec<(usize, usize)>,
    /// Of all the specimens.
    pub joint_kind: JointKind,
    pub criterion: Option<Criterion>,
    pub measure: Measure,
    pub confidence: f64,
}

impl Tests<'_> {
    /// The builds of joint under the components that were tested, as far as they are known.
    pub fn joints(&self) -> Vec<JointBuild> {
        let scenarios: Vec<_> = self.runs.iter().map(|run| run.checked_scenario()).collect();
        let tested =
            |&(run, component): &(usize, usize)| Some((scenarios[run].as_ref()?, component));
        JointBuild::under(self.origins.iter().filter_map(tested))
    }
}

/// [`Analysis::measure`] for a load that has only one.
pub fn sole_measure(measure: Measure, criterion: Option<Criterion>) -> Result<Measure> {
    match criterion {
        None => Ok(measure),
        Some(_) => Err(Error::input(
            "option `criterion`",
            "only a drop has a choice of criteria",
            "leave it out",
        )),
    }
}

/// Keeps the pictures that have something to show.
pub fn drawn<const N: usize>(pictures: [(&str, Option<Result<Vec<u8>>>); N]) -> Result<Vec<File>> {
    let file =
        |(name, png): (&str, Option<Result<Vec<u8>>>)| Some(png?.map(|png| (name.to_owned(), png)));
    pictures.into_iter().filter_map(file).collect()
}
