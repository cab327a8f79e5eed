//! Several runs of one load side by side.

pub mod report;

use serde::Serialize;

use crate::life::{Life, LifeUnit, Load, Statistic, VERSION};
use crate::loads::record::ComponentLife;
use crate::run::{Run, distinct_labels};
use crate::{Error, Result};

/// For lives of different statistics whose laws give no shape. With a shape from 2 to 5 instead, a
/// mean would move by under 3 % and a median by under 7 %.
const ASSUMED_SHAPE: f64 = 3.0;

/// The lives of several runs. Every ratio is a run's life over the first run's, so above 1 it lasts
/// longer.
#[derive(Clone, Debug, Serialize)]
pub struct Comparison {
    format: u64,
    version: &'static str,
    /// The load of all the runs.
    #[serde(rename = "analysis")]
    pub load: Load,
    /// Of every life here.
    pub unit: LifeUnit,
    /// Of every life here. It is N63 if the runs' own differ.
    pub statistic: Statistic,
    /// In the order in which they were given.
    pub runs: Vec<ComparedRun>,
    /// Every component of any run, from the shortest life to the longest.
    pub components: Vec<ComparedComponent>,
    pub(crate) warnings: Vec<String>,
}

/// One run's first failure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ComparedRun {
    /// The run's label, made different from the others'.
    pub label: String,
    /// Of its scenario.
    pub name: String,
    /// The component with the shortest life. `None` if no failure is predicted.
    pub first_failure: Option<String>,
    /// That component's life.
    pub life: Option<f64>,
    /// The same life as N63, if that is known.
    pub n63: Option<f64>,
    /// To the first run's.
    pub ratio: Option<f64>,
    /// Whether it has components and none of them fails, so that it outlasts any run with a life.
    pub never_fails: bool,
}

/// One component in every run. An entry is `None` where the run lacks it or predicts no failure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ComparedComponent {
    /// As in the scenarios.
    pub name: String,
    /// For each run.
    pub life: Vec<Option<f64>>,
    /// The same lives as N63, where that is known.
    pub n63: Vec<Option<f64>>,
    /// To its life in the first run.
    pub ratio: Vec<Option<f64>>,
    /// For each run, whether it has this component and predicts no failure of it.
    pub never_fails: Vec<bool>,
}

impl Comparison {
    pub(crate) fn new(runs: &[Run]) -> Result<Self> {
        let labels = distinct_labels(runs);
        let load = common_load(runs)?;
        let lives = || {
            runs.iter()
                .flat_map(Run::components)
                .map(|component| component.life)
        };
        let own = lives().next().map_or(Statistic::N63, |life| life.statistic);
        let is_mixed = lives().any(|life| life.statistic != own);
        let statistic = if is_mixed { Statistic::N63 } else { own };
        let comparable = |component: &ComponentLife| {
            let life = if is_mixed {
                component.life.assuming_shape(ASSUMED_SHAPE)
            } else {
                component.life
            };
            life.as_statistic(statistic)
                .filter(|life| life.value.is_some())
        };

        let mut components: Vec<ComparedComponent> = Vec::new();
        for name in runs.iter().flat_map(|run| run.record().names()) {
            if components.iter().all(|known| known.name != name) {
                let lives: Vec<_> = runs
                    .iter()
                    .map(|run| comparable(run.component(name)?))
                    .collect();
                let never_fails = |run: &Run| {
                    run.component(name)
                        .is_some_and(|one| one.life.value.is_none())
                };
                components.push(ComparedComponent {
                    never_fails: runs.iter().map(never_fails).collect(),
                    ..ComparedComponent::new(name, &lives)
                });
            }
        }
        components.sort_by(|a, b| a.shortest().total_cmp(&b.shortest()));

        let firsts: Vec<_> = runs
            .iter()
            .map(|run| run.components().iter().find(|one| one.life.value.is_some()))
            .collect();
        let first_lives: Vec<_> = firsts.iter().map(|first| comparable((*first)?)).collect();
        let whole_board = ComparedComponent::new("", &first_lives);
        let compared = runs.iter().enumerate().map(|(index, run)| ComparedRun {
            label: labels[index].clone(),
            name: run.record().name.clone(),
            first_failure: firsts[index].map(|first| first.name.clone()),
            life: whole_board.life[index],
            n63: whole_board.n63[index],
            ratio: whole_board.ratio[index],
            never_fails: firsts[index].is_none() && !run.components().is_empty(),
        });

        let mut warnings = warnings(runs, &labels)?;
        if is_mixed && lives().any(|life| life.as_statistic(Statistic::N63).is_none()) {
            warnings.insert(
                0,
                format!(
                    "the laws give different statistics, so all lives were turned into N63, with \
                     an assumed Weibull shape of {ASSUMED_SHAPE}"
                ),
            );
        }
        Ok(Self {
            format: 1,
            version: VERSION,
            load,
            unit: load.life_unit(),
            statistic,
            runs: compared.collect(),
            components,
            warnings,
        })
    }
}

impl ComparedComponent {
    fn new(name: &str, lives: &[Option<Life>]) -> Self {
        let each = |figure: &dyn Fn(Life) -> Option<f64>| {
            lives.iter().map(|life| figure((*life)?)).collect()
        };
        Self {
            name: name.into(),
            life: each(&|life| life.value),
            n63: each(&Life::n63),
            ratio: each(&|life| life.ratio_to(lives[0]?)),
            never_fails: Vec::new(),
        }
    }

    fn shortest(&self) -> f64 {
        self.life
            .iter()
            .flatten()
            .copied()
            .fold(f64::INFINITY, f64::min)
    }
}

/// Refuses runs of different loads, whose lives have different units.
pub fn common_load<'a>(runs: impl IntoIterator<Item = &'a Run>) -> Result<Load> {
    let mut runs = runs.into_iter();
    let load = runs.next().map(Run::load).unwrap_or_default();
    match runs.find(|run| run.load() != load) {
        None => Ok(load),
        Some(other) => {
            let problem = format!(
                "this run belongs to `{}`, not to `{load}`, so its lives are in {} and not in {}",
                other.load(),
                other.load().life_unit().name(),
                load.life_unit().name()
            );
            Err(Error::input(
                other.place(),
                problem,
                "give runs of one load",
            ))
        }
    }
}

fn warnings(runs: &[Run], labels: &[String]) -> Result<Vec<String>> {
    let (first, first_label) = (runs[0].record(), &labels[0]);
    let mut warnings = Vec::new();
    for (run, label) in runs.iter().zip(labels).skip(1) {
        if run.record().law != first.law {
            warnings.push(format!(
                "{label} and {first_label} have different calibrations; give option `calibration` \
                 to compare them under one"
            ));
        }
        for departure in run.analysis().departures(first, run.record())? {
            warnings.push(format!("{label} differs from {first_label} in {departure}"));
        }
    }
    for (run, label) in runs.iter().zip(labels) {
        warnings.extend(
            run.record()
                .warnings
                .iter()
                .map(|warning| format!("{label}: {warning}")),
        );
    }
    Ok(warnings)
}
