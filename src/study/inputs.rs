//! The traces, spectra and logs that a study's cases name. Cases that name the same share one
//! reading of it.

use std::collections::HashMap;
use std::mem::take;
use std::sync::{Arc, Mutex, PoisonError};

use crate::Result;
use crate::formats::stored::fingerprint;
use crate::life::Load;
use crate::loads::analysis_of;
use crate::scenario::{DropTest, Scenario, Service, Thermal, Vibration};

/// The parts of a scenario that may name a file, or hold its samples.
#[derive(Debug)]
pub struct Inputs {
    drop: DropTest,
    vibration: Option<Vibration>,
    thermal: Option<Thermal>,
    service: Option<Service>,
    /// From reading the files.
    pub warnings: Vec<String>,
}

impl Inputs {
    fn taken_from(scenario: &mut Scenario) -> Self {
        Self {
            drop: take(&mut scenario.drop),
            vibration: scenario.vibration.take(),
            thermal: scenario.thermal.take(),
            service: scenario.service.take(),
            warnings: Vec::new(),
        }
    }

    pub fn put_into(&self, scenario: &mut Scenario) {
        scenario.drop.clone_from(&self.drop);
        scenario.vibration.clone_from(&self.vibration);
        scenario.thermal.clone_from(&self.thermal);
        scenario.service.clone_from(&self.service);
    }
}

/// What has been read, by the fingerprint of how it was named.
#[derive(Default)]
pub struct InputCache(Mutex<HashMap<String, Arc<Inputs>>>);

impl InputCache {
    /// Takes the inputs out of a scenario, and gives them with their files read.
    pub fn take_from(&self, scenario: &mut Scenario, load: Load) -> Result<Arc<Inputs>> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let named = Inputs::taken_from(scenario);
        let key = fingerprint(format!("{named:?}").as_bytes());
        if let Some(inputs) = known().get(&key) {
            return Ok(inputs.clone());
        }
        // Read without the lock, since a reader's threads may turn to another case meanwhile.
        named.put_into(scenario);
        let warnings = analysis_of(load).read_inputs(scenario, None)?.warnings;
        let read = Inputs {
            warnings,
            ..Inputs::taken_from(scenario)
        };
        Ok(known().entry(key).or_insert(Arc::new(read)).clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::scenario::Source;
    use crate::scenario::{Override, PulseInput};

    #[test]
    fn cases_with_one_trace_read_it_once_and_share_its_samples() {
        let folder = tempfile::tempdir().unwrap();
        let trace = folder.path().join("sled.csv");
        std::fs::copy("fixtures/traces/sled.csv", &trace).unwrap();
        let cache = InputCache::default();
        let inputs_at = |damping: f64| {
            let changes = [
                Override::new("drop.pulse.file", trace.to_str().into()),
                Override::new("damping.ratio", damping.into()),
            ];
            let source = Source::find("fixtures/small-board.json".as_ref()).unwrap();
            cache
                .take_from(&mut source.read(&changes).unwrap(), Load::Drop)
                .unwrap()
        };
        let first = inputs_at(0.01);
        std::fs::remove_file(&trace).unwrap();
        assert!(Arc::ptr_eq(&first, &inputs_at(0.02)));
        assert!(matches!(first.drop.pulse, PulseInput::Sampled { .. }));
    }
}
