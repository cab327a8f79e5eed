//! A whole service: each phase is a run of another load, and their damage adds in every joint.
//!
//! It knows those loads only as [`Analysis`] and [`Solution`], so a new one can be a phase at once.

mod laws;
mod lives;
mod log;
mod plan;
mod report;
mod result;
mod risk;
mod solve;
mod wording;

use std::path::Path;

pub use laws::Laws;
use lives::ServiceSolution;
use result::ServiceResult;
pub use wording::NO_WEAR_OUT;

use super::analysis::{Analysis, File, Reading, Request, Solution, Tests, drawn};
use super::analysis_of;
use super::forecast::Forecast;
use super::record::Record;
use super::stored_outcome::{self, Solved};
use crate::formats::output::DataTable;
use crate::formats::stored::{self, Document};
use crate::life::fit::Fit;
use crate::life::{Criterion, Load, Measure};
use crate::report::Page;
use crate::report::plan::BallMaps;
use crate::scenario::Scenario;
use crate::{Control, Error, Input, Result};

const LOAD: Load = Load::Service;

pub struct ServiceAnalysis;

fn has_no_law() -> Error {
    Error::input(
        "the runs",
        "a service has no law of its own",
        "give runs of one load; each of the folders in `phases` is one",
    )
}

impl Analysis for ServiceAnalysis {
    fn table_names(&self) -> &'static [&'static str] {
        &["balls", "curve"]
    }

    fn file_names(&self) -> &'static [&'static str] {
        &[stored_outcome::FILE, report::CURVE]
    }

    fn read_inputs(&self, scenario: &mut Scenario, _: Option<&Input>) -> Result<Reading> {
        let (mut service, mut all) = (plan::section(scenario)?.clone(), Reading::default());
        for phase in &mut service.phases {
            let reading;
            (*phase, reading) = plan::read_phase(scenario, phase).map_err(plan::with_keys)?;
            all.warnings.extend(reading.warnings);
            all.accounts.extend(reading.accounts);
        }
        scenario.service = Some(service);
        Ok(all)
    }

    fn is_described(&self, scenario: &Scenario) -> bool {
        scenario.service.is_some()
    }

    fn check(&self, scenario: &Scenario) -> Result<()> {
        let mut phases = plan::section(scenario)?.phases.iter();
        phases.try_for_each(|phase| plan::check(scenario, phase))
    }

    fn forecast(&self, scenario: &Scenario, control: &Control) -> Result<Forecast> {
        let (phases, exposures) = (
            &plan::section(scenario)?.phases,
            solve::exposures(scenario)?,
        );
        let mut whole = Forecast::of_solver(Some(0.0), 0);
        for (_, run) in solve::distinct(phases, &exposures) {
            whole = whole.then(analysis_of(run.load).forecast(&run.scenario, control)?);
        }
        Ok(whole)
    }

    fn usual_law(&self) -> Result<Document> {
        Document::of(&Laws::default())
    }

    fn usual_source(&self) -> &'static str {
        "each load's usual law"
    }

    fn read_law(&self, text: &str, source: &str) -> Result<Document> {
        Document::of(&Laws::read(text, source)?)
    }

    fn solve(&self, request: Request, control: &Control) -> Result<Box<dyn Solution>> {
        let (scenario, laws) = (request.scenario, request.law.typed::<Laws>()?);
        let mut outcome = solve::solve(scenario, &laws, request.shelf, control)?;
        let phases = &plan::section(scenario)?.phases;
        let unused = laws
            .loads()
            .filter(|load| phases.iter().all(|phase| phase.load != *load));
        (outcome.warnings)
            .extend(unused.map(|load| format!("no phase uses the calibration for `{load}`")));
        let solved = Solved::new(LOAD, scenario, request.reading, outcome);
        Ok(Box::new(ServiceSolution::new(solved)?))
    }

    fn read_result(&self, text: &str) -> Result<Record> {
        let remedy = stored::remedy_for_run(LOAD);
        let mut result: ServiceResult =
            stored::parse(text, LOAD, "a run's result", ServiceResult::FORMAT, &remedy)?;
        (result.solver_revision).warn_if_stale(LOAD, &mut result.warnings);
        report::record(&result)
    }

    fn read_solution(&self, folder: &Path, record: &Record) -> Result<Box<dyn Solution>> {
        Ok(Box::new(ServiceSolution::new(Solved::read(
            folder, record,
        )?)?))
    }

    fn measure(&self, _: Option<Criterion>) -> Result<Measure> {
        Err(has_no_law())
    }

    fn departures(&self, first: &Record, second: &Record) -> Result<Vec<String>> {
        let [first, second] =
            [first, second].map(|run| run.board.as_ref().map_or(0.0, |board| board.years));
        let departure =
            (first != second).then(|| format!("its years of service ({second} against {first})"));
        Ok(departure.into_iter().collect())
    }

    fn fitted_law(&self, _: &Tests, _: &Fit, _: &str) -> Result<Document> {
        Err(has_no_law())
    }
}

impl Solution for ServiceSolution {
    fn record(&self) -> Result<Record> {
        report::record(&self.result)
    }

    fn under(&self, _: &Document) -> Result<Box<dyn Solution>> {
        Err(Error::input(
            "option `calibration`",
            "a service holds its joints' damage, and not their loads",
            "give it to `life` with the same option `out`, which then solves no phase again",
        ))
    }

    fn wear(&self) -> Vec<Vec<f64>> {
        let phases = &self.solved.outcome.phases;
        let of_part = |(index, sites): (usize, &Vec<_>)| {
            let of_joint = |joint| risk::per_year(&risk::wears_of(phases, index, joint));
            (0..sites.len()).map(of_joint).collect()
        };
        self.sites.iter().enumerate().map(of_part).collect()
    }

    fn tables(&self) -> Vec<DataTable> {
        vec![report::balls_table(self), report::curve_table(self)]
    }

    fn ball_maps(&self) -> BallMaps<'_> {
        report::ball_maps(self)
    }

    fn add_lead(&self, page: &mut Page) {
        report::add_lead(self, page);
    }

    fn add_sections(&self, page: &mut Page) {
        report::add_sections(self, page);
    }

    fn files(&self) -> Result<Vec<File>> {
        let pictures = drawn([(report::CURVE, Some(report::curve(self).png()))])?;
        Ok([pictures, vec![self.solved.file(LOAD)?]].concat())
    }
}
