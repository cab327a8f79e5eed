//! What a lab measured on its rig.

use solderlife_core::signal::{LowPass, Pulse, Response};

use crate::life::MeasuredLives;
use crate::loads::drop::solve::INTERVAL;
use crate::measurement::Sensor;
use crate::scenario::Override;

/// One board in one fixture.
#[derive(Clone, Debug, Default)]
pub struct Configuration {
    pub name: String,
    /// The keys in which it differs from the scenario.
    pub changes: Vec<Override>,
    /// From the first mode upward; `None` for a mode that was not measured.
    pub frequencies_hz: Vec<Option<f64>>,
    pub traces: Vec<MeasuredTrace>,
    pub surveys: Vec<MeasuredSurvey>,
    /// In drops of the scenario's own pulse.
    pub lives: Vec<TestedComponent>,
    /// That pulse, read from its file if it has one.
    pub pulse: Option<Pulse>,
}

/// A sensor's answer to one impact.
#[derive(Clone, Debug)]
pub struct MeasuredTrace {
    /// Its file and channel.
    pub source: String,
    /// Counted in the scenario.
    pub probe: usize,
    pub sensor: Sensor,
    pub pulse: Pulse,
    pub response: Response,
    /// When the pulse starts in the response, if one record holds both.
    pub start_ms: Option<f64>,
    /// That which the response has been through.
    pub filter: Option<LowPass>,
    pub duration_ms: f64,
}

/// A sine sweep on a shaker.
#[derive(Clone, Debug)]
pub struct MeasuredSurvey {
    pub source: String,
    pub probe: usize,
    pub frequencies_hz: Vec<f64>,
    /// The probe's acceleration over the table's.
    pub transmissibilities: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct TestedComponent {
    /// Counted in the scenario.
    pub component: usize,
    pub measured: MeasuredLives,
    pub n63: f64,
}

impl Configuration {
    pub fn is_empty(&self) -> bool {
        self.frequencies_hz.iter().all(Option::is_none)
            && self.traces.is_empty()
            && self.surveys.is_empty()
            && self.lives.is_empty()
    }
}

impl MeasuredTrace {
    /// Passes a simulated record through the measurement's filter.
    pub fn filtered(&self, mut values: Vec<f64>) -> Vec<f64> {
        // A cutoff too high for the history's rate takes nothing out of it.
        let _applied = self
            .filter
            .is_some_and(|filter| filter.apply(INTERVAL, &mut values));
        values
    }
}
