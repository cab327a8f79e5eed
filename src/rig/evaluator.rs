//! Solves the scenario at a point between the bounds, remembers the answer, and keeps the best
//! point so far.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nalgebra::DVector;
use rayon::prelude::*;

use super::align::Target;
use super::misfit::{self, Block};
use super::predict::{Level, Prediction, predict};
use super::{Problem, Progress, Watch};
use crate::{Error, Result};

/// For each free key, the share of the way between its bounds.
pub type Point = DVector<f64>;
/// One for each configuration.
pub type Predictions = Arc<Vec<Prediction>>;

#[derive(Clone)]
pub struct Solved {
    pub point: Point,
    pub level: Level,
    pub predictions: Predictions,
    pub cost: f64,
}

#[derive(Default)]
struct Memory {
    known: HashMap<(Level, Vec<u64>), Option<Predictions>>,
    /// The least cost at the highest level that has been reached.
    best: Option<Solved>,
    progress: Progress,
    /// Why the last point that could not be solved could not.
    failure: Option<Error>,
}

pub struct Evaluator<'a> {
    pub problem: &'a Problem<'a>,
    /// For each configuration, its traces.
    pub targets: Vec<Vec<Target>>,
    watch: Watch<'a>,
    memory: Mutex<Memory>,
}

impl<'a> Evaluator<'a> {
    pub fn new(problem: &'a Problem<'a>, watch: Watch<'a>) -> Self {
        Self {
            problem,
            targets: Vec::new(),
            watch,
            memory: Mutex::default(),
        }
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn best(&self) -> Option<Solved> {
        self.memory().best.clone()
    }

    pub fn solutions(&self) -> usize {
        self.memory().progress.solutions
    }

    /// For a search that found no point that can be solved.
    pub fn failure(&self) -> Error {
        self.memory()
            .failure
            .take()
            .unwrap_or_else(|| Error::Failed("no values within the bounds can be solved".into()))
    }

    /// Names what is being done, and the share of the whole that lies behind it.
    pub fn begin(&self, stage: &'static str, done: f64) {
        let progress = &mut self.memory().progress;
        (progress.stage, progress.done) = (stage, done);
    }

    /// Without a record of it.
    pub fn solve(&self, point: &Point, level: Level) -> Result<Vec<Prediction>> {
        let poll = || {
            let progress = self.memory().progress;
            (self.watch)(progress)
        };
        let solve = |measured| {
            predict(
                &self.problem.scenario_at(point.as_slice(), measured)?,
                measured,
                level,
                &poll,
            )
        };
        let results: Vec<_> = self.problem.configurations.par_iter().map(solve).collect();
        let mut errors = results.iter().filter_map(|result| result.as_ref().err());
        if let Some(error) = errors.find(|error| error.is_circumstantial()) {
            return Err(error.clone());
        }
        results.into_iter().collect()
    }

    /// `None` where the values give a scenario that is invalid or cannot be solved.
    pub fn predictions(&self, point: &Point, level: Level) -> Result<Option<Predictions>> {
        let key = (level, point.iter().map(|share| share.to_bits()).collect());
        if let Some(known) = self.memory().known.get(&key) {
            return Ok(known.clone());
        }
        let predictions = match self.solve(point, level) {
            Ok(predictions) => Some(Arc::new(predictions)),
            Err(error) if error.is_circumstantial() => return Err(error),
            Err(error) => {
                self.memory().failure = Some(error);
                None
            }
        };
        let cost = predictions.as_ref().map_or(f64::NAN, |predictions| {
            self.residuals(predictions).norm_squared()
        });
        let predictions = predictions.filter(|_| cost.is_finite());
        let mut memory = self.memory();
        let is_better =
            |best: &Solved| level > best.level || (level == best.level && cost < best.cost);
        if let Some(predictions) = predictions
            .clone()
            .filter(|_| memory.best.as_ref().is_none_or(is_better))
        {
            memory.best = Some(Solved {
                point: point.clone(),
                level,
                predictions,
                cost,
            });
            memory.progress.misfit = Some(cost);
        }
        memory.progress.solutions += 1;
        memory.known.insert(key, predictions.clone());
        Ok(predictions)
    }

    pub fn blocks(&self, predictions: &[Prediction]) -> Vec<Block> {
        misfit::blocks(&self.problem.configurations, &self.targets, predictions)
    }

    pub fn residuals(&self, predictions: &[Prediction]) -> DVector<f64> {
        misfit::joined(&self.blocks(predictions))
    }

    pub fn residuals_at(&self, point: &Point, level: Level) -> Result<Option<DVector<f64>>> {
        Ok(self
            .predictions(point, level)?
            .map(|predictions| self.residuals(&predictions)))
    }

    /// Infinite where it cannot be solved.
    pub fn cost(&self, point: &Point, level: Level) -> Result<f64> {
        Ok(self
            .residuals_at(point, level)?
            .map_or(f64::INFINITY, |residuals| residuals.norm_squared()))
    }
}
