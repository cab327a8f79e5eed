//! Bending: anvils or a push flex the board, and each joint's strain gives a life in cycles.

mod law;
mod like_drop;
mod lives;
mod report;
mod solder;
mod solve;
mod stroke;
mod tables;
pub mod tool;

use std::path::Path;

use law::{BendCalibration, RangeLaw};
use lives::{BendResult, BendSolution, JointLife};

use super::analysis::{Analysis, File, Request, Solution, Tests, sole_measure};
use super::board_strain;
use super::forecast::Forecast;
use super::lab::LabLaw;
use super::record::Record;
use super::stored_outcome::{self, Solved};
use crate::formats::output::DataTable;
use crate::formats::stored::{self, Document};
use crate::life::fit::Fit;
use crate::life::{Criterion, Load, Measure, solders};
use crate::report::Page;
use crate::report::plan::BallMaps;
use crate::scenario::Scenario;
use crate::{Control, Result};

const LOAD: Load = Load::Bend;

pub struct BendAnalysis;

impl Analysis for BendAnalysis {
    fn table_names(&self) -> &'static [&'static str] {
        &["balls", "curve"]
    }

    fn file_names(&self) -> &'static [&'static str] {
        &[stored_outcome::FILE, report::CURVE, board_strain::PICTURE]
    }

    fn is_described(&self, scenario: &Scenario) -> bool {
        scenario.bend.is_some()
    }

    fn check(&self, scenario: &Scenario) -> Result<()> {
        let mut wanted = tool::section(scenario)?.like_drop.iter();
        wanted.try_for_each(|wanted| like_drop::joint(scenario, wanted).map(drop))
    }

    fn forecast(&self, scenario: &Scenario, _: &Control) -> Result<Forecast> {
        solve::forecast(scenario)
    }

    /// No calibration, which stands for the published law.
    fn usual_law(&self) -> Result<Document> {
        Document::of(&None::<BendCalibration>)
    }

    fn usual_source(&self) -> &'static str {
        "Syed"
    }

    fn read_law(&self, text: &str, source: &str) -> Result<Document> {
        BendCalibration::read(text, source)
    }

    fn solve(&self, request: Request, control: &Control) -> Result<Box<dyn Solution>> {
        let outcome = solve::solve(request.scenario, control)?;
        let solved = Solved::new(LOAD, request.scenario, request.reading, outcome);
        Ok(Box::new(BendSolution::new(solved, request.law.typed()?)?))
    }

    fn read_result(&self, text: &str) -> Result<Record> {
        let remedy = stored::remedy_for_run(LOAD);
        let mut result: BendResult =
            stored::parse(text, LOAD, "a run's result", BendResult::FORMAT, &remedy)?;
        (result.calibration.iter()).try_for_each(|file| file.check(&remedy))?;
        for warnings in [&mut result.warnings, &mut result.solver_warnings] {
            result.solver_revision.warn_if_stale(LOAD, warnings);
        }
        report::record(&result)
    }

    fn read_solution(&self, folder: &Path, record: &Record) -> Result<Box<dyn Solution>> {
        let result: BendResult = record.result.typed()?;
        let solved = Solved::read(folder, record)?;
        Ok(Box::new(BendSolution::new(solved, result.calibration)?))
    }

    fn measure(&self, criterion: Option<Criterion>) -> Result<Measure> {
        sole_measure(law::STRAIN_RANGE, criterion)
    }

    fn departures(&self, first: &Record, second: &Record) -> Result<Vec<String>> {
        Ok(RangeLaw::departures(first, second))
    }

    fn fitted_law(&self, tests: &Tests, fit: &Fit, description: &str) -> Result<Document> {
        let scenarios = tests.runs.iter().filter_map(|run| run.checked_scenario());
        let solders = scenarios.flat_map(|scenario| solders(&scenario)).collect();
        let (c1, c2) = (fit.c1, fit.c2);
        Document::of(&BendCalibration::fitted(
            RangeLaw { c1, c2 },
            tests,
            fit,
            description,
            solders,
        ))
    }
}

impl Solution for BendSolution {
    fn record(&self) -> Result<Record> {
        report::record(&self.result)
    }

    fn under(&self, law: &Document) -> Result<Box<dyn Solution>> {
        Ok(Box::new(Self::new(self.solved.clone(), law.typed()?)?))
    }

    fn wear(&self) -> Vec<Vec<f64>> {
        let wear = |joint: &JointLife| joint.life_cycles.map_or(0.0, f64::recip);
        self.joints
            .iter()
            .map(|part| part.iter().map(wear).collect())
            .collect()
    }

    fn tables(&self) -> Vec<DataTable> {
        vec![tables::balls(self), tables::curve(self)]
    }

    fn ball_maps(&self) -> BallMaps<'_> {
        report::ball_maps(self)
    }

    fn add_sections(&self, page: &mut Page) {
        report::add_sections(self, page);
    }

    fn files(&self) -> Result<Vec<File>> {
        Ok([report::pictures(self)?, vec![self.solved.file(LOAD)?]].concat())
    }
}
