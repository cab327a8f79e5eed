//! Fits a scenario's keys to what a lab measured on its rig: frequencies, traces, sine surveys and
//! lives.

mod align;
mod certainty;
mod evaluator;
pub mod files;
mod free;
pub mod measured;
mod misfit;
pub mod outcome;
mod predict;
pub mod report;
mod search;

use std::time::Instant;

use align::Target;
pub use certainty::CONFIDENCE;
use evaluator::{Evaluator, Point};
pub use free::FreeKey;
use measured::Configuration;
pub use outcome::RigFit;
pub use predict::Fidelity;
use predict::Level;
use search::{Found, Search};

use crate::scenario::{Override, Scenario};
use crate::wording::quoted;
use crate::{Error, Result};

const MOST_KEYS: usize = 20;
/// A trace that shares fewer samples than this with its simulation shows nothing.
const FEWEST_SAMPLES: usize = 32;

/// Gives the scenario with some keys changed.
pub type ScenarioWith<'a> = &'a (dyn Fn(&[Override]) -> Result<Scenario> + Sync);
/// Is told the progress often, and stops the fit by [`Error::Interrupted`].
pub type Watch<'a> = &'a (dyn Fn(Progress) -> Result<()> + Sync);

pub struct Problem<'a> {
    pub scenario_with: ScenarioWith<'a>,
    pub free: Vec<FreeKey>,
    pub configurations: Vec<Configuration>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub stage: &'static str,
    /// A rough share of the whole.
    pub done: f64,
    pub solutions: usize,
    /// The best sum of squares at this stage.
    pub misfit: Option<f64>,
}

impl Problem<'_> {
    /// `shares` tell where each free key lies between its bounds.
    fn scenario_at(&self, shares: &[f64], configuration: &Configuration) -> Result<Scenario> {
        let values = self
            .free
            .iter()
            .zip(shares)
            .map(|(key, &share)| key.set_to(key.value_at(share)));
        (self.scenario_with)(
            &configuration
                .changes
                .iter()
                .cloned()
                .chain(values)
                .collect::<Vec<_>>(),
        )
    }

    /// Refuses what cannot be fitted, without solving anything. Returns the point to start from.
    fn check(&self) -> Result<Point> {
        if !(1..=MOST_KEYS).contains(&self.free.len()) {
            let problem = format!("{} keys are free", self.free.len());
            return Err(Error::input(
                "the free keys",
                problem,
                format!("free from 1 to {MOST_KEYS}, each with its bounds"),
            ));
        }
        for (index, FreeKey { key, .. }) in self.free.iter().enumerate() {
            let is_set = |one: &Configuration| one.changes.iter().any(|change| change.key() == key);
            if self.free[..index].iter().any(|other| other.key == *key)
                || self.configurations.iter().any(is_set)
            {
                let problem = "it is freed twice, or also set by a configuration";
                return Err(Error::input(
                    format!("the free key {}", quoted(key)),
                    problem,
                    "remove one of the two",
                ));
            }
        }
        let starts = |configuration: &Configuration| {
            let with = |changes: &[Override]| {
                (self.scenario_with)(&[&configuration.changes, changes].concat())
            };
            self.free
                .iter()
                .map(|key| key.start_in(&with))
                .collect::<Result<Vec<_>>>()
        };
        let starts = self
            .configurations
            .iter()
            .map(starts)
            .collect::<Result<Vec<_>>>()?;
        self.check_count()?;
        Ok(starts[0].clone().into())
    }

    fn check_count(&self) -> Result<()> {
        let total = |count: fn(&Configuration) -> usize| {
            self.configurations.iter().map(count).sum::<usize>()
        };
        let lives = total(|one| one.lives.len());
        if (1..3).contains(&lives) {
            let problem =
                format!("{lives} components have failed, and any life law passes through two");
            return Err(Error::input(
                "the lives",
                problem,
                "give three or more that ended in failure, or leave them out",
            ));
        }
        let measurements = total(|one| one.frequencies_hz.iter().flatten().count())
            + total(|one| {
                one.surveys
                    .iter()
                    .map(|survey| survey.frequencies_hz.len())
                    .sum()
            })
            + total(|one| one.traces.len() * FEWEST_SAMPLES)
            + lives.saturating_sub(2);
        if self.free.len() > measurements {
            let besides = if lives > 0 {
                ", besides the two lives that fix C1 and C2"
            } else {
                ""
            };
            let problem = format!(
                "there are more free keys ({}) than measurements ({measurements}{besides})",
                self.free.len()
            );
            return Err(Error::input(
                "the free keys",
                problem,
                "free fewer, or add a frequency, a trace, a survey or lives",
            ));
        }
        Ok(())
    }

    /// Works on the threads of the current pool. If it is interrupted, it gives the best values so
    /// far.
    pub fn solve(&self, watch: Watch) -> Result<RigFit> {
        let start = self.check()?;
        let clock = Instant::now();
        let mut evaluator = Evaluator::new(self, watch);
        evaluator.targets = self.targets(&evaluator, &start)?;
        let (found, finished) = match Search::new(&evaluator).run(&start) {
            Ok(found) => (found, true),
            Err(Error::Interrupted) => (
                Found {
                    solved: evaluator.best().ok_or(Error::Interrupted)?,
                    jacobian: None,
                },
                false,
            ),
            Err(error) => return Err(error),
        };
        Ok(RigFit::new(
            &evaluator,
            found,
            finished,
            clock.elapsed().as_secs_f64(),
        ))
    }

    /// Each configuration's traces, placed in time by a first simulation.
    fn targets(&self, evaluator: &Evaluator, start: &Point) -> Result<Vec<Vec<Target>>> {
        let guesses = evaluator.solve(start, Level::whole(Fidelity::Linear))?;
        let target = |(trace, guess): (&measured::MeasuredTrace, &Vec<f64>)| {
            Some(Target::new(trace, guess))
                .filter(|target| target.samples() >= FEWEST_SAMPLES)
                .ok_or_else(|| {
                    let remedy = "record for longer after the impact, or lengthen drop.duration_ms";
                    Error::input(
                        &trace.source,
                        "under 0.3 ms of the response follow the start of the pulse",
                        remedy,
                    )
                })
        };
        let pairs = self.configurations.iter().zip(&guesses);
        pairs
            .map(|(measured, guess)| {
                measured
                    .traces
                    .iter()
                    .zip(&guess.traces)
                    .map(target)
                    .collect()
            })
            .collect()
    }
}
