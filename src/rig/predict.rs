//! What the scenario says of each measurement, by a model as cheap as is asked for.

use rayon::prelude::*;

use super::measured::{Configuration, MeasuredTrace};
use crate::loads::drop::solve::PreparedDrop;
use crate::loads::drop::solve::linear::{ModalModel, Reach};
use crate::scenario::{Joints, Scenario};
use crate::{Error, Result};

/// A survey is summed from the modes up to this multiple of its highest frequency.
const MODES_BEYOND: f64 = 2.5;
/// The coarse model follows a ball's load for so many periods of the first mode, which hold most of
/// it.
const COARSE_PERIODS: f64 = 4.5;
/// In mJ/mm³. It stands for the load of a ball that never yields, which has no logarithm.
const LEAST_LOAD: f64 = 1e-4;

/// From the cheapest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Fidelity {
    /// The modes of a rough mesh. It gives no lives.
    Linear,
    /// Those modes, and drops with fast joints on their coarse mesh.
    Coarse,
    /// The scenario as it stands.
    Full,
}

/// Which model is solved, and how much of each trace it covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level {
    pub fidelity: Fidelity,
    /// In sixteenths of each trace's duration.
    pub window: u8,
}

impl Level {
    pub const WHOLE: u8 = 16;

    pub fn whole(fidelity: Fidelity) -> Self {
        Self {
            fidelity,
            window: Self::WHOLE,
        }
    }

    fn duration_ms(self, trace: &MeasuredTrace) -> f64 {
        trace.duration_ms * f64::from(self.window) / f64::from(Self::WHOLE)
    }
}

/// For one configuration, in the order of its measurements. All but the traces are logarithms.
#[derive(Clone, Debug, Default)]
pub struct Prediction {
    pub frequencies: Vec<f64>,
    pub traces: Vec<Vec<f64>>,
    pub surveys: Vec<Vec<f64>>,
    /// SEND of each component with a measured life; empty for the linear model.
    pub loads: Vec<f64>,
    /// Of the drop that gave the loads.
    pub warnings: Vec<String>,
}

impl Prediction {
    fn series(&self) -> impl Iterator<Item = &Vec<f64>> {
        [&self.frequencies, &self.loads]
            .into_iter()
            .chain(&self.traces)
            .chain(&self.surveys)
    }

    /// This coarse prediction, plus what a full one had over a coarse one at a point nearby.
    pub fn corrected(&self, full: &Self, coarse: &Self) -> Self {
        let mut sum = self.clone();
        let own = [&mut sum.frequencies, &mut sum.loads]
            .into_iter()
            .chain(&mut sum.traces)
            .chain(&mut sum.surveys);
        for (own, (full, coarse)) in own.zip(full.series().zip(coarse.series())) {
            own.iter_mut()
                .zip(full.iter().zip(coarse))
                .for_each(|(own, (full, coarse))| *own += full - coarse);
        }
        sum
    }
}

/// `poll` is called often, and stops the work by an error.
pub fn predict(
    scenario: &Scenario,
    measured: &Configuration,
    level: Level,
    poll: &(dyn Fn() -> Result<()> + Sync),
) -> Result<Prediction> {
    poll()?;
    let mut prediction = by_modes(scenario, measured, level)?;
    if level.fidelity == Fidelity::Linear
        || (measured.traces.is_empty() && measured.lives.is_empty())
    {
        return Ok(prediction);
    }
    let mut scenario = scenario.clone();
    if level.fidelity == Fidelity::Coarse {
        scenario.drop.joints = Joints::Fast;
        scenario.mesh = Default::default();
    }
    let prepared = PreparedDrop::new(&scenario)?;
    let replay = |trace: &MeasuredTrace| {
        let outcome = prepared.run(&trace.pulse, Some(level.duration_ms(trace)), |_| poll())?;
        Ok(trace.filtered(
            outcome.history.probes[trace.probe]
                .seen_by(trace.sensor)
                .to_vec(),
        ))
    };
    prediction.traces = measured
        .traces
        .par_iter()
        .map(replay)
        .collect::<Result<_>>()?;
    if let Some(pulse) = measured
        .pulse
        .as_ref()
        .filter(|_| level.window == Level::WHOLE)
    {
        let enough_ms = pulse.end_ms() + COARSE_PERIODS * 1e3 / prepared.first_frequency_hz;
        let duration_ms = scenario
            .drop
            .duration_ms
            .or((level.fidelity == Fidelity::Coarse).then_some(enough_ms));
        let outcome = prepared.run(pulse, duration_ms, |_| poll())?;
        let largest = |component: usize| {
            outcome.components[component]
                .balls
                .iter()
                .map(|ball| ball.criteria.send)
                .fold(LEAST_LOAD, f64::max)
        };
        prediction.loads = measured
            .lives
            .iter()
            .map(|life| largest(life.component).ln())
            .collect();
        prediction.warnings = outcome.warnings;
    }
    Ok(prediction)
}

/// The frequencies and the surveys, and the traces too if the model is linear.
fn by_modes(scenario: &Scenario, measured: &Configuration, level: Level) -> Result<Prediction> {
    let traces = if level.fidelity == Fidelity::Linear {
        &measured.traces[..]
    } else {
        &[]
    };
    let surveyed_hz = measured
        .surveys
        .iter()
        .flat_map(|survey| &survey.frequencies_hz)
        .fold(0.0, |most, hz| hz.max(most));
    let count = measured.frequencies_hz.len();
    let reach = Reach {
        up_to_hz: MODES_BEYOND * surveyed_hz,
        fewest: count.max(measured.surveys.len().min(1)),
    };
    let reach = if traces.is_empty() {
        reach
    } else {
        reach.max(Reach::DROP)
    };
    if reach.fewest == 0 {
        return Ok(Prediction::default());
    }
    let model = if level.fidelity == Fidelity::Full {
        ModalModel::new(scenario, reach)
    } else {
        ModalModel::rough(scenario, reach)
    }?;
    let logarithms = |values: Vec<f64>| {
        values
            .into_iter()
            .map(|value| value.max(1e-9).ln())
            .collect::<Vec<_>>()
    };
    let mut frequencies = logarithms(model.frequencies_hz());
    if frequencies.len() < count {
        return Err(Error::Failed(format!(
            "the mesh shows fewer than {count} modes; give fewer frequencies"
        )));
    }
    frequencies.truncate(count);
    let history =
        |trace: &MeasuredTrace| model.history(trace.probe, &trace.pulse, level.duration_ms(trace));
    let surveys = measured
        .surveys
        .iter()
        .map(|survey| model.transmissibilities(survey.probe, &survey.frequencies_hz));
    Ok(Prediction {
        frequencies,
        traces: traces
            .iter()
            .map(|trace| trace.filtered(history(trace).seen_by(trace.sensor).to_vec()))
            .collect(),
        surveys: surveys.map(logarithms).collect(),
        ..Prediction::default()
    })
}
