//! Vibration: the modes respond to a spectrum or a sine, and each ball's strain gives a life in
//! hours.

mod caveats;
mod charts;
mod fit;
mod forecast;
mod law;
mod lives;
mod outcome;
mod pace;
mod reach;
mod report;
pub mod solve;
mod strain;
mod tables;
mod validity;

use std::path::Path;

use law::{StrainLaw, VibrationCalibration};
use lives::{BallLife, VibrationResult, VibrationSolution};

use super::analysis::{Analysis, File, Reading, Request, Solution, Tests, sole_measure};
use super::lab::LabLaw;
use super::record::Record;
use super::stored_outcome::{self, Solved};
use crate::formats::output::DataTable;
use crate::formats::spectrum;
use crate::formats::stored::{self, Document};
use crate::life::fit::Fit;
use crate::life::{Criterion, Load, Measure};
use crate::loads::forecast::Forecast;
use crate::report::Page;
use crate::report::plan::BallMaps;
use crate::scenario::Scenario;
use crate::{Control, Input, Result};

const LOAD: Load = Load::Vibration;

pub struct VibrationAnalysis;

impl Analysis for VibrationAnalysis {
    fn table_names(&self) -> &'static [&'static str] {
        &["balls", "response"]
    }

    fn file_names(&self) -> &'static [&'static str] {
        &[stored_outcome::FILE, "response.png", "modes.png"]
    }

    fn read_inputs(&self, scenario: &mut Scenario, given: Option<&Input>) -> Result<Reading> {
        spectrum::read_into(scenario, given).map(Reading::of)
    }

    fn is_described(&self, scenario: &Scenario) -> bool {
        scenario.vibration.is_some()
    }

    fn check(&self, scenario: &Scenario) -> Result<()> {
        solve::section(scenario).map(|_| ())
    }

    fn forecast(&self, scenario: &Scenario, _: &Control) -> Result<Forecast> {
        forecast::forecast(scenario)
    }

    fn usual_law(&self) -> Result<Document> {
        Document::of(&lives::published())
    }

    fn usual_source(&self) -> &'static str {
        "Wong and Yu"
    }

    fn read_law(&self, text: &str, source: &str) -> Result<Document> {
        VibrationCalibration::read(text, source)
    }

    fn solve(&self, request: Request, control: &Control) -> Result<Box<dyn Solution>> {
        let outcome = solve::solve(request.scenario, control)?;
        let solved = Solved::new(LOAD, request.scenario, request.reading, outcome);
        Ok(Box::new(VibrationSolution::new(
            solved,
            request.law.typed()?,
        )?))
    }

    fn read_result(&self, text: &str) -> Result<Record> {
        let remedy = stored::remedy_for_run(LOAD);
        let mut result: VibrationResult = stored::parse(
            text,
            LOAD,
            "a run's result",
            VibrationResult::FORMAT,
            &remedy,
        )?;
        result.calibration.check(&remedy)?;
        result
            .solver_revision
            .warn_if_stale(LOAD, &mut result.warnings);
        report::record(&result)
    }

    fn read_solution(&self, folder: &Path, record: &Record) -> Result<Box<dyn Solution>> {
        let result: VibrationResult = record.result.typed()?;
        Ok(Box::new(VibrationSolution::new(
            Solved::read(folder, record)?,
            result.calibration,
        )?))
    }

    fn measure(&self, criterion: Option<Criterion>) -> Result<Measure> {
        sole_measure(fit::MEASURE, criterion)
    }

    fn departures(&self, first: &Record, second: &Record) -> Result<Vec<String>> {
        Ok(StrainLaw::departures(first, second))
    }

    fn fit(&self, tests: &Tests) -> Result<Fit> {
        let results = results_of(tests)?;
        let exposures = tests
            .origins
            .iter()
            .map(|&(run, component)| fit::Exposure::of(&results[run], component));
        fit::fit_strain_law(
            &tests.specimens,
            &exposures.collect::<Vec<_>>(),
            tests.confidence,
        )
    }

    fn fitted_law(&self, tests: &Tests, fit: &Fit, description: &str) -> Result<Document> {
        let solders = results_of(tests)?
            .into_iter()
            .flat_map(|result| result.solders)
            .collect();
        let law = StrainLaw::from_crossings(fit.law());
        Document::of(&VibrationCalibration::fitted(
            law,
            tests,
            fit,
            description,
            solders,
        ))
    }
}

fn results_of(tests: &Tests) -> Result<Vec<VibrationResult>> {
    tests.runs.iter().map(|run| run.result.typed()).collect()
}

impl Solution for VibrationSolution {
    fn record(&self) -> Result<Record> {
        report::record(&self.result)
    }

    fn under(&self, law: &Document) -> Result<Box<dyn Solution>> {
        Ok(Box::new(Self::new(self.solved.clone(), law.typed()?)?))
    }

    fn wear(&self) -> Vec<Vec<f64>> {
        // In service the levels come round again and again.
        let minutes: f64 = self
            .result
            .levels
            .iter()
            .map(|level| level.duration_min)
            .sum();
        let wear = |ball: &BallLife| ball.cdi / law::FAILURE / (minutes / 60.0);
        self.balls
            .iter()
            .map(|part| part.iter().map(wear).collect())
            .collect()
    }

    fn tables(&self) -> Vec<DataTable> {
        vec![tables::balls(self), tables::response(self)]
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
