//! Several runs of one load side by side.

pub mod report;

use serde::Serialize;

use crate::life::{Group, Life, LifeUnit, Load, Statistic, VERSION};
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
    /// Every component of any run, from the shortest life to the longest. Each uncalibrated kind of
    /// joint comes apart, after the others.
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
    /// The calibrated component with the shortest life. `None` if no failure is predicted.
    pub first_failure: Option<String>,
    /// Whether the run has no calibrated component. These figures are then of its first other kind.
    pub uncalibrated: bool,
    #[serde(skip)]
    group: Group,
    /// That component's life.
    pub life: Option<f64>,
    /// The same life as N63, if that is known.
    pub n63: Option<f64>,
    /// To the first run's, unless either is uncalibrated and they differ in their kind of joint.
    pub ratio: Option<f64>,
    /// Whether it has components and none of them fails, so that it outlasts any run with a life.
    pub never_fails: bool,
    /// Of the board, at the end of a service.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure_probability: Option<f64>,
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
    /// For each run, whether its law was fitted to another kind of joint than this component's.
    pub uncalibrated: Vec<bool>,
    /// The first of those that it has in any run.
    #[serde(skip)]
    group: Group,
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
                let in_runs: Vec<_> = runs.iter().map(|run| run.component(name)).collect();
                components.push(ComparedComponent::new(name, &in_runs, comparable));
            }
        }
        components.sort_by(|a, b| {
            a.group
                .cmp(&b.group)
                .then(a.shortest().total_cmp(&b.shortest()))
        });

        let firsts: Vec<_> = runs.iter().map(first_failure).collect();
        let whole_board = ComparedComponent::new("", &firsts, comparable);
        let compared = runs.iter().enumerate().map(|(index, run)| ComparedRun {
            label: labels[index].clone(),
            name: run.record().name.clone(),
            first_failure: firsts[index]
                .filter(|first| first.life.value.is_some())
                .map(|first| first.name.clone()),
            uncalibrated: whole_board.uncalibrated[index],
            group: firsts[index].map_or(Group::Calibrated, ComponentLife::group),
            life: whole_board.life[index],
            n63: whole_board.n63[index],
            ratio: whole_board.ratio[index],
            never_fails: whole_board.never_fails[index],
            failure_probability: run.failure_probability(),
        });

        let mut warnings = warnings(runs, &labels)?;
        // Only a calibration measures a shape, and its lives are N63 already.
        let turned = lives().find(|life| life.statistic != Statistic::N63 && life.value.is_some());
        if let Some(life) = turned.filter(|_| is_mixed) {
            let shape = life.weibull_shape.unwrap_or(ASSUMED_SHAPE);
            warnings.insert(
                0,
                format!(
                    "the laws give different statistics, so all lives were turned into N63, with \
                     an assumed Weibull shape of {shape}"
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

/// Within the run's first group. It is one without a life only if none there has a life.
fn first_failure(run: &Run) -> Option<&ComponentLife> {
    let first = run.components().first()?;
    let mut alike = run
        .components()
        .iter()
        .filter(|one| one.group() == first.group());
    alike.find(|one| one.life.value.is_some()).or(Some(first))
}

impl ComparedComponent {
    /// `in_runs` has an entry for each run.
    fn new(
        name: &str,
        in_runs: &[Option<&ComponentLife>],
        comparable: impl Fn(&ComponentLife) -> Option<Life>,
    ) -> Self {
        let each = |figure: &dyn Fn(&ComponentLife) -> Option<f64>| {
            in_runs.iter().map(|one| figure((*one)?)).collect()
        };
        let whether = |holds: fn(&ComponentLife) -> bool| {
            in_runs.iter().map(|one| one.is_some_and(holds)).collect()
        };
        let ratio = |one: &ComponentLife| {
            let first = in_runs[0].filter(|first| first.group() == one.group())?;
            comparable(one)?.ratio_to(comparable(first)?)
        };
        let groups = in_runs.iter().flatten().map(|one| one.group());
        Self {
            name: name.into(),
            life: each(&|one| comparable(one)?.value),
            n63: each(&|one| comparable(one)?.n63()),
            ratio: each(&ratio),
            never_fails: whether(|one| one.life.value.is_none()),
            uncalibrated: whether(|one| one.uncalibrated),
            group: groups.min().unwrap_or(Group::Calibrated),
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
            let remedy = match run.record().board {
                Some(_) => "run `life` for both with the same ones",
                None => "give option `calibration` to compare them under one",
            };
            warnings.push(format!(
                "{label} and {first_label} have different calibrations; {remedy}"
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
