//! The drop test: a shock pulse drives the table, and each ball's load gives a life in drops.

pub mod calibration;
mod charts;
mod files;
pub mod lives;
#[cfg(test)]
mod mixed_tests;
mod model;
mod report;
pub mod solve;
pub mod table_pulse;
mod tables;
#[cfg(test)]
mod tests;

use std::path::Path;

use solderlife_core::signal::Pulse;

use calibration::DropCalibration;
use lives::{DropResult, DropSolution};
use solderlife_core::solver::snapshot::FieldReader;
use solve::decimator::Decimator;
use solve::outcome::BallLoad;
use solve::{PreparedDrop, samples_in, time_of};
use table_pulse::TablePulse;
pub use tables::pulse as pulse_table;

use super::analysis::{Analysis, File, Reading, Request, Solution, Tests};
use super::record::Record;
use crate::formats::output::DataTable;
use crate::formats::stored::Document;
use crate::formats::vtk;
use crate::life::fit::Fit;
use crate::life::{Criterion, Load, Measure, Revision};
use crate::loads::forecast::Forecast;
use crate::report::Page;
use crate::report::plan::BallMaps;
use crate::scenario::Scenario;
use crate::{Control, Error, Input, Result};

const USUAL_VTK_INTERVAL_MS: f64 = 0.2;

pub struct DropAnalysis;

fn read_pulse(scenario: &Scenario) -> Result<Pulse> {
    let unread = || Error::Failed("the pulse's trace was not read".into());
    scenario.drop.pulse.pulse().ok_or_else(unread)
}

impl Analysis for DropAnalysis {
    fn table_names(&self) -> &'static [&'static str] {
        &files::TABLES
    }

    fn file_names(&self) -> &'static [&'static str] {
        &files::OTHERS
    }

    fn extra_file_names(&self) -> Vec<String> {
        [files::ANIMATION.to_owned()]
            .into_iter()
            .chain(vtk::series_names())
            .collect()
    }

    fn read_inputs(&self, scenario: &mut Scenario, given: Option<&Input>) -> Result<Reading> {
        let TablePulse {
            figures,
            warnings,
            accounts,
            ..
        } = TablePulse::resolve(scenario, given)?;
        Ok(Reading {
            warnings,
            accounts,
            pulse_figures: Some(figures),
        })
    }

    /// Every scenario has a drop, since that section's keys all have defaults.
    fn is_described(&self, _: &Scenario) -> bool {
        true
    }

    fn check(&self, _: &Scenario) -> Result<()> {
        Ok(())
    }

    fn forecast(&self, scenario: &Scenario, control: &Control) -> Result<Forecast> {
        let pulse = read_pulse(scenario)?;
        Ok(PreparedDrop::new(scenario)?
            .trial(&pulse, control)?
            .forecast)
    }

    fn usual_law(&self) -> Result<Document> {
        Document::of(&DropCalibration::shipped())
    }

    fn usual_source(&self) -> &'static str {
        "fitted to the tests of Krämer, Rzepka and Lienig"
    }

    fn read_law(&self, text: &str, source: &str) -> Result<Document> {
        Document::of(&DropCalibration {
            source: source.into(),
            ..DropCalibration::parse(text)?
        })
    }

    fn solve(&self, request: Request, control: &Control) -> Result<Box<dyn Solution>> {
        let Request {
            scenario,
            reading,
            law,
            extras,
            ..
        } = request;
        let pulse = read_pulse(scenario)?;
        let prepared = PreparedDrop::new(scenario)?;

        let field_reader = extras
            .vtk
            .then(|| FieldReader::new(&prepared.assembly.model));
        let vtk_interval = samples_in(extras.vtk_interval_ms.unwrap_or(USUAL_VTK_INTERVAL_MS));
        let mut vtk_frames = Decimator::new(vtk_interval, vtk::MOST_FRAMES);
        let mut outcome = prepared.run(&pulse, scenario.drop.duration_ms, |now| {
            if let Some(reader) = &field_reader {
                vtk_frames.offer(now.sample, || {
                    vtk::unstructured_grid(&reader.field(&now.simulation.snapshot()))
                });
            }
            control.report(now.done_ms / now.total_ms, || {
                format!("{:5.1} ms simulated", now.done_ms)
            })
        })?;
        outcome.warnings.splice(..0, reading.warnings);

        let figures = reading.pulse_figures.unwrap_or_else(|| pulse.figures());
        let mut solution = DropSolution::new(scenario, &pulse, figures, outcome, law.typed()?)?;
        solution.result.read = reading.accounts;
        Ok(Box::new(DropSolution {
            is_animated: extras.animation,
            vtk_frames: vtk_frames
                .into_items()
                .map(|(sample, frame)| (time_of(sample), frame))
                .collect(),
            ..solution
        }))
    }

    fn read_result(&self, text: &str) -> Result<Record> {
        report::record(&files::parse_result(text)?)
    }

    fn read_solution(&self, folder: &Path, record: &Record) -> Result<Box<dyn Solution>> {
        Ok(Box::new(files::read(folder, record.result.typed()?)?))
    }

    fn measure(&self, criterion: Option<Criterion>) -> Result<Measure> {
        Ok(criterion.unwrap_or_default().measure())
    }

    fn departures(&self, first: &Record, second: &Record) -> Result<Vec<String>> {
        let model = |record: &Record| record.result.typed().map(|result: DropResult| result.model);
        Ok(model(first)?.departures_of(&model(second)?))
    }

    fn fitted_law(&self, tests: &Tests, fit: &Fit, description: &str) -> Result<Document> {
        let first: Option<DropResult> = tests
            .runs
            .first()
            .map(|run| run.result.typed())
            .transpose()?;
        let revision = first
            .as_ref()
            .map_or(Revision::current(Load::Drop), |run| run.solver_revision);
        let criterion = tests.criterion.unwrap_or_default();
        let model = first.map(|run| run.model);
        Document::of(&DropCalibration {
            joint_kind: tests.joint_kind,
            ..DropCalibration::fitted(
                fit,
                criterion,
                description.into(),
                model,
                tests.joints(),
                revision,
            )
        })
    }
}

impl Solution for DropSolution {
    fn record(&self) -> Result<Record> {
        report::record(&self.result)
    }

    fn under(&self, law: &Document) -> Result<Box<dyn Solution>> {
        Ok(Box::new(self.clone().calibrated(law.typed()?)))
    }

    fn wear(&self) -> Vec<Vec<f64>> {
        let calibration = &self.result.calibration;
        let wear = |ball: &BallLoad| {
            let n63 = calibration
                .law()
                .n63(calibration.criterion.of(ball.criteria));
            n63.map_or(0.0, f64::recip)
        };
        self.loads
            .iter()
            .map(|part| part.balls.iter().map(wear).collect())
            .collect()
    }

    fn tables(&self) -> Vec<DataTable> {
        vec![
            tables::balls(self),
            tables::history(&self.history),
            tables::ball_histories(&self.ball_histories),
            tables::pulse(&self.pulse),
        ]
    }

    fn ball_maps(&self) -> BallMaps<'_> {
        report::ball_maps(self)
    }

    fn add_sections(&self, page: &mut Page) {
        report::add_sections(self, page);
    }

    fn files(&self) -> Result<Vec<File>> {
        files::others(self)
    }
}
