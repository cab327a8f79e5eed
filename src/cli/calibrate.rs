//! `calibrate`: fits the life law to measured lives.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::Serialize;

use super::lives_args::{LivesArgs, confidence, run_labels};
use super::print;
use crate::formats::calibration;
use crate::formats::lives::{Tested, read_loads};
use crate::formats::output::{write_picture, write_report};
use crate::formats::run::{analysis_of, read_result, read_result_of};
use crate::life::fit::{Fit, Specimen};
use crate::life::lab::{Analysis, LabCalibration};
use crate::life::thermal::{ThermalResult, WORK, WorkLaw};
use crate::life::vibration::fit::{Exposure, fit_strain_law};
use crate::life::vibration::{StrainLaw, VibrationResult};
use crate::life::{Criterion, Revision};
use crate::{Error, Result, report};

const EXAMPLES: &str = "Examples:
  solderlife calibrate table.csv
  solderlife calibrate --run six --lives six.csv --run four --lives four.csv --out lab.json --report report.html
  solderlife calibrate --run six --lives six.csv --criterion plastic_strain";

/// Fit a life law to measured lives: C1 and C2 of N63 = C1 / SEND^C2, or those for vibration or thermal runs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Columns send_mj_mm3 and n63
    #[arg(required_unless_present = "run", conflicts_with_all = ["run", "lives", "LivesArgs"])]
    table: Option<PathBuf>,
    /// A run's folder; repeat it with --lives for each tested configuration
    #[arg(long, value_name = "DIR")]
    run: Vec<PathBuf>,
    /// The lives measured for that run: an N63 for each component, or each part's own
    #[arg(long, value_name = "FILE")]
    lives: Vec<PathBuf>,
    /// The measure of load, as named in a drop's `criteria` [default: send]
    #[arg(long, value_name = "NAME")]
    criterion: Option<Criterion>,
    /// The Weibull shape to assume for B10 and B1, when the lives are N63 values
    #[arg(long, value_name = "SHAPE", value_parser = shape)]
    beta: Option<f64>,
    /// Of the two-sided bounds
    #[arg(long, value_name = "LEVEL", default_value = "0.9", value_parser = confidence)]
    confidence: f64,
    /// Write the calibration to this file, for a later run's --calibration
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// A note to keep in that file, such as where the lives come from
    #[arg(long, value_name = "TEXT", requires = "out")]
    description: Option<String>,
    /// Draw predicted against measured life in this PNG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write a report in this HTML file
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    columns: LivesArgs,
}

fn shape(text: &str) -> std::result::Result<f64, String> {
    text.parse().ok().filter(|shape| (0.1..=100.0).contains(shape)).ok_or("give a shape from 0.1 to 100".into())
}

#[derive(Default)]
struct Tests {
    specimens: Vec<Specimen>,
    warnings: Vec<String>,
    /// That of the runs' solver.
    revision: Option<Revision>,
}

impl Tests {
    /// Loads from two revisions of a solver do not lie on one law.
    fn note_revision(&mut self, label: &str, revision: Revision) -> Result<()> {
        let first = *self.revision.get_or_insert(revision);
        if first != revision {
            let problem =
                format!("this run is from revision {revision} of the solver, and the first from revision {first}");
            return Err(Error::input(label, problem, "solve the older one again: its folder serves as the scenario"));
        }
        Ok(())
    }

    /// Adds a run's tested components. Returns their indices in the run.
    fn add(&mut self, label: &str, tested: Tested, load: impl Fn(usize) -> f64) -> Vec<usize> {
        self.warnings.extend(tested.warnings);
        let indices = tested.components.iter().map(|(_, index)| *index).collect();
        self.specimens.extend(tested.components.into_iter().map(|(measured, index)| Specimen {
            configuration: label.into(),
            component: measured.name,
            load: load(index),
            evidence: measured.evidence,
        }));
        indices
    }
}

impl Args {
    pub fn run(self) -> Result<()> {
        if self.run.len() != self.lives.len() {
            let problem = format!("there are {} of --run and {} of --lives", self.run.len(), self.lives.len());
            return Err(Error::input("--lives", problem, "follow each --run with its --lives"));
        }
        let analysis = self.run.first().map_or(Ok(Analysis::Drop), |run| analysis_of(run))?;
        if analysis != Analysis::Drop && self.criterion.is_some() {
            return Err(Error::input("--criterion", "only a drop has a choice of criteria", "leave the flag out"));
        }
        match analysis {
            Analysis::Drop => self.fit_drops(),
            Analysis::Vibration => self.fit_vibration(),
            Analysis::Thermal => self.fit_thermal(),
        }
    }

    /// Each run with its label and its file of lives.
    fn pairs(&self) -> impl Iterator<Item = (String, (&PathBuf, &PathBuf))> {
        run_labels(&self.run).into_iter().zip(self.run.iter().zip(&self.lives))
    }

    fn fit_drops(&self) -> Result<()> {
        let (criterion, mut tests, mut model) = (self.criterion.unwrap_or_default(), Tests::default(), None);
        if let Some(table) = &self.table {
            tests.specimens = read_loads(table, criterion, &table.file_stem().unwrap_or_default().to_string_lossy())?;
        }
        for (label, (run, lives)) in self.pairs() {
            let result = read_result(run)?;
            tests.note_revision(&label, result.solver_revision)?;
            tests.add(&label, self.columns.matched_to(&result.names(), lives)?, |at| {
                criterion.of(result.components[at].criteria)
            });
            tests.warnings.extend(result.solver_warnings.iter().map(|warning| format!("{label}: {warning}")));
            let departures = model.get_or_insert_with(|| result.model.clone()).departures_of(&result.model).into_iter();
            tests.warnings.extend(departures.map(|departure| {
                format!("{label} differs from the first run in {departure}; the calibration records the first run's")
            }));
        }
        let fit = Fit::new(&tests.specimens, criterion.measure(), self.confidence);
        self.deliver(Analysis::Drop, fit, tests.warnings, |fit, description| {
            fit.calibration(criterion, description, model, tests.revision.unwrap_or(Revision::current(Analysis::Drop)))
        })
    }

    fn fit_vibration(&self) -> Result<()> {
        let (mut tests, mut exposures, mut solders) = (Tests::default(), Vec::new(), BTreeSet::new());
        for (label, (run, lives)) in self.pairs() {
            let result: VibrationResult = read_result_of(run, Analysis::Vibration, VibrationResult::FORMAT)?;
            tests.note_revision(&label, result.solver_revision)?;
            tests
                .warnings
                .extend(result.solver_revision.stale_run(Analysis::Vibration).map(|stale| format!("{label}: {stale}")));
            let names: Vec<_> = result.components.iter().map(|component| component.name.as_str()).collect();
            let mut tested = self.columns.matched_to(&names, lives)?;
            if tested.heading.as_ref().is_some_and(|heading| heading.to_lowercase().contains("min")) {
                tested
                    .components
                    .iter_mut()
                    .for_each(|(lives, _)| lives.evidence = lives.evidence.mapped(|minutes| minutes / 60.0));
            }
            let indices = tests.add(&label, tested, |at| result.components[at].life.strain.rms_strain);
            exposures.extend(indices.into_iter().map(|at| Exposure::of(&result, at)));
            solders.extend(result.solders);
        }
        let fit = fit_strain_law(&tests.specimens, &exposures, self.confidence);
        self.deliver(Analysis::Vibration, fit, tests.warnings, |fit, description| {
            LabCalibration::fitted(
                StrainLaw::from_crossings(fit.law()),
                fit,
                &description,
                solders.into_iter().collect(),
                tests.revision.unwrap_or_default(),
            )
        })
    }

    fn fit_thermal(&self) -> Result<()> {
        let (mut tests, mut model, mut solders) = (Tests::default(), None, BTreeSet::new());
        for (label, (run, lives)) in self.pairs() {
            let result: ThermalResult = read_result_of(run, Analysis::Thermal, ThermalResult::FORMAT)?;
            tests.note_revision(&label, result.solver_revision)?;
            tests
                .warnings
                .extend(result.solver_revision.stale_run(Analysis::Thermal).map(|stale| format!("{label}: {stale}")));
            let names: Vec<_> = result.components.iter().map(|component| component.name.as_str()).collect();
            tests.add(&label, self.columns.matched_to(&names, lives)?, |at| result.components[at].work_mpa);
            if *model.get_or_insert((result.method, result.layer_mm)) != (result.method, result.layer_mm) {
                tests.warnings.push(format!(
                    "{label} differs from the first run in its method or layer; the calibration records the first run's"
                ));
            }
            solders.extend(result.solders);
        }
        let ((method, layer_mm), fit) = (model.unzip(), Fit::new(&tests.specimens, WORK, self.confidence));
        self.deliver(Analysis::Thermal, fit, tests.warnings, |fit, description| {
            LabCalibration::fitted(
                WorkLaw { c1: fit.c1, c2: fit.c2, method, layer_mm },
                fit,
                &description,
                solders.into_iter().collect(),
                tests.revision.unwrap_or_default(),
            )
        })
    }

    fn deliver<File: Serialize>(
        &self,
        analysis: Analysis,
        fit: Result<Fit>,
        warnings: Vec<String>,
        file: impl FnOnce(&Fit, String) -> File,
    ) -> Result<()> {
        let files: Vec<_> = self.table.iter().chain(&self.lives).map(|file| file.display().to_string()).collect();
        let mut fit = fit.map_err(|error| error.in_file(files.join(", ")))?;
        if fit.beta.is_some() && self.beta.is_some() {
            return Err(Error::input("--beta", "the shape is fitted from the parts' own lives", "leave the flag out"));
        }
        fit.beta = fit.beta.or(self.beta);
        fit.warnings.splice(..0, warnings);
        print::warn(&fit.warnings);
        if let Some(path) = &self.plot {
            write_picture(path, &report::fit::chart(&fit).png()?)?;
        }
        if let Some(path) = &self.report {
            write_report(path, &report::fit::page(&fit))?;
        }
        if let Some(path) = &self.out {
            let mut description =
                self.description.clone().unwrap_or_else(|| format!("Fitted to {}.", files.join(", ")));
            description.extend(self.beta.map(|_| " The Weibull shape is assumed."));
            calibration::write(path, analysis, &file(&fit, description))?;
            print::note(format_args!("Calibration written to {}", path.display()));
        }
        print::emit(self.json, &fit, || report::fit::text(&fit))
    }
}
