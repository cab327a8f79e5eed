//! Thermal and power cycling: the solder creeps, and its work in a cycle gives a life in cycles.

mod caveats;
mod in_force;
mod law;
mod lives;
mod pictures;
mod report;
mod result;
mod scatter;
pub mod solve;
mod tables;

use std::path::Path;

use law::{ThermalCalibration, WORK, WorkLaw};
use lives::ThermalSolution;
use result::{MethodUsed, ThermalResult};

use super::analysis::{Analysis, File, Reading, Request, Solution, Tests, sole_measure};
use super::lab::LabLaw;
use super::record::Record;
use super::stored_outcome::{self, Solved};
use crate::formats::output::DataTable;
use crate::formats::stored::{self, Document};
use crate::formats::{chamber, vtk};
use crate::life::fit::Fit;
use crate::life::{Criterion, Load, Measure};
use crate::loads::forecast::Forecast;
use crate::report::Page;
use crate::report::plan::BallMaps;
use crate::scenario::Scenario;
use crate::{Control, Error, Input, Result};

const LOAD: Load = Load::Thermal;

pub struct ThermalAnalysis;

impl Analysis for ThermalAnalysis {
    fn table_names(&self) -> &'static [&'static str] {
        &["balls", "loop"]
    }

    fn file_names(&self) -> &'static [&'static str] {
        &[stored_outcome::FILE, "loop.png", "work.png", "section.png"]
    }

    fn extra_file_names(&self) -> Vec<String> {
        vec!["package.vtu".into(), "ball.vtu".into()]
    }

    fn read_inputs(&self, scenario: &mut Scenario, given: Option<&Input>) -> Result<Reading> {
        Ok(Reading::of(
            chamber::read_into(scenario, given)?.into_iter().collect(),
        ))
    }

    fn is_described(&self, scenario: &Scenario) -> bool {
        scenario.thermal.is_some()
    }

    fn check(&self, scenario: &Scenario) -> Result<()> {
        solve::section(scenario).map(|_| ())
    }

    fn forecast(&self, scenario: &Scenario, control: &Control) -> Result<Forecast> {
        solve::forecast::forecast(scenario, control)
    }

    /// No calibration, so that each solder gets the published law that suits it.
    fn usual_law(&self) -> Result<Document> {
        Document::of(&None::<ThermalCalibration>)
    }

    fn usual_source(&self) -> &'static str {
        "Syed, Darveaux or Engelmaier, by solder and joint"
    }

    fn read_law(&self, text: &str, source: &str) -> Result<Document> {
        ThermalCalibration::read(text, source)
    }

    fn solve(&self, request: Request, control: &Control) -> Result<Box<dyn Solution>> {
        let Request {
            scenario,
            reading,
            law,
            extras,
            ..
        } = request;
        let calibration: Option<ThermalCalibration> = law.typed()?;
        let watch = |stage: &str, cycles: f64| {
            let fraction = cycles / solve::forecast::USUAL_CYCLES.max(cycles.ceil());
            control.report(fraction, || {
                format!("{stage}, cycle {:.0}", cycles.floor() + 1.0)
            })
        };
        let severity = in_force::severity(scenario, calibration.as_ref())?;
        let outcome = solve::solve(scenario, &severity, &watch)?;
        let solved = Solved::new(LOAD, scenario, reading, outcome);
        let solution = ThermalSolution::new(solved, calibration.clone())?;
        let is_meshed = solution
            .first_of_balls()
            .is_some_and(|(first, _)| first.is_meshed());
        if extras.vtk && !is_meshed {
            control.notify("The first failure's method has no mesh, so no VTK file is written");
        }
        Ok(Box::new(ThermalSolution {
            has_vtk: extras.vtk,
            ..solution
        }))
    }

    fn read_result(&self, text: &str) -> Result<Record> {
        let remedy = stored::remedy_for_run(LOAD);
        let mut result: ThermalResult =
            stored::parse(text, LOAD, "a run's result", ThermalResult::FORMAT, &remedy)?;
        result
            .calibration
            .iter()
            .try_for_each(|calibration| calibration.check(&remedy))?;
        result
            .solver_revision
            .warn_if_stale(LOAD, &mut result.warnings);
        for component in &mut result.components {
            component
                .method
                .get_or_insert(MethodUsed::ForBalls(result.method));
        }
        report::record(&result)
    }

    fn read_solution(&self, folder: &Path, record: &Record) -> Result<Box<dyn Solution>> {
        let result: ThermalResult = record.result.typed()?;
        Ok(Box::new(ThermalSolution::new(
            Solved::read(folder, record)?,
            result.calibration,
        )?))
    }

    fn measure(&self, criterion: Option<Criterion>) -> Result<Measure> {
        sole_measure(WORK, criterion)
    }

    fn departures(&self, first: &Record, second: &Record) -> Result<Vec<String>> {
        let model = |record: &Record| {
            record
                .result
                .typed()
                .map(|result: ThermalResult| (result.method, result.layer_mm))
        };
        let differs = model(first)? != model(second)?;
        Ok(differs
            .then(|| "its method or layer".to_owned())
            .into_iter()
            .chain(WorkLaw::departures(first, second))
            .collect())
    }

    /// One law serves only the work that one method finds.
    fn fit(&self, tests: &Tests) -> Result<Fit> {
        let results = results_of(tests)?;
        for &(run, index) in &tests.origins {
            let (result, component) = (&results[run], &results[run].components[index]);
            let asked = MethodUsed::ForBalls(result.method);
            if let Some(used) = component.method.filter(|used| *used != asked) {
                let problem = format!(
                    "the load on {} was found otherwise ({}), and a thermal calibration is for balls by the method `{}`",
                    component.name,
                    used.name(),
                    asked.name()
                );
                return Err(Error::input(
                    "",
                    problem,
                    "leave its lives out of this file",
                ));
            }
        }
        Fit::new(&tests.specimens, tests.measure, tests.confidence)
    }

    fn fitted_law(&self, tests: &Tests, fit: &Fit, description: &str) -> Result<Document> {
        let results = results_of(tests)?;
        let (method, layer_mm) = results
            .first()
            .map(|first| (first.method, first.layer_mm))
            .unzip();
        let law = WorkLaw {
            c1: fit.c1,
            c2: fit.c2,
            method,
            layer_mm,
        };
        let solders = results
            .into_iter()
            .flat_map(|result| result.solders)
            .collect();
        Document::of(&ThermalCalibration::fitted(
            law,
            tests,
            fit,
            description,
            solders,
        ))
    }
}

fn results_of(tests: &Tests) -> Result<Vec<ThermalResult>> {
    tests.runs.iter().map(|run| run.result.typed()).collect()
}

impl Solution for ThermalSolution {
    fn record(&self) -> Result<Record> {
        report::record(&self.result)
    }

    fn under(&self, law: &Document) -> Result<Box<dyn Solution>> {
        Ok(Box::new(Self::new(self.solved.clone(), law.typed()?)?))
    }

    fn wear(&self) -> Vec<Vec<f64>> {
        self.balls
            .iter()
            .map(|part| part.iter().map(|ball| ball.wear).collect())
            .collect()
    }

    fn tables(&self) -> Vec<DataTable> {
        vec![tables::balls(self), tables::loops(self)]
    }

    fn ball_maps(&self) -> BallMaps<'_> {
        report::ball_maps(self)
    }

    fn add_sections(&self, page: &mut Page) {
        report::add_sections(self, page);
    }

    fn files(&self) -> Result<Vec<File>> {
        let mut files = pictures::files(self)?;
        files.push(self.solved.file(LOAD)?);
        if let Some((_, site)) = self.first_of_balls().filter(|_| self.has_vtk) {
            files.extend(
                site.fields
                    .iter()
                    .map(|(model, field)| (format!("{model}.vtu"), vtk::unstructured_grid(field))),
            );
        }
        Ok(files)
    }
}
