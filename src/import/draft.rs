//! The scenario's document while it is put together: the board first, and then its parts.

use serde_json::{Map, Value, json};

use super::populate::Population;
use super::remarks::{Remarks, Subject};
use super::saving::{self, Earlier, section};
use crate::scenario::{FORMAT, ImportRecord, Override, Scenario};
use crate::wording::json;
use crate::{Input, Result};

const OF_PARTS: [&str; 3] = ["packages", "components", "masses"];
/// The short sections come first, where a reader finds them.
const FIRST: [&str; 12] = [
    "$schema",
    "format",
    "name",
    "notes",
    "fixture",
    "drop",
    "vibration",
    "thermal",
    "bend",
    "service",
    "gauges",
    "damping",
];

pub struct Draft<'a> {
    /// As the import makes it.
    made: Value,
    /// With the user's edits and changes.
    document: Value,
    changes: &'a [Override],
    /// What an error in the document is said to be in.
    label: String,
}

pub fn file_name(input: &Input) -> String {
    let name = input.path().file_name().unwrap_or(input.path().as_os_str());
    name.to_string_lossy().into()
}

/// Each load's section, the key within it that says most, and that in words.
fn usual_loads() -> [(&'static str, Value, &'static str, &'static str); 4] {
    [
        (
            "drop",
            json!({"pulse": {"condition": "B"}}),
            "drop.pulse",
            "a drop of 1500 g for 0.5 ms with the bottom side down",
        ),
        (
            "vibration",
            json!({"profile": "navmat-p9492"}),
            "vibration.profile",
            "NAVMAT P-9492 vibration of 6 Grms",
        ),
        (
            "thermal",
            json!({"condition": "G"}),
            "thermal.condition",
            "a cycle from −40 to 125 °C in an hour",
        ),
        (
            "damping",
            json!({"ratio": 0.02}),
            "damping.ratio",
            "2 % damping",
        ),
    ]
}

impl<'a> Draft<'a> {
    pub fn new(
        board: &Input,
        sections: Map<String, Value>,
        changes: &'a [Override],
        remarks: &mut Remarks,
    ) -> Self {
        let file = file_name(board);
        let stem = file.split('.').next().unwrap_or_default();
        let name: String = stem
            .chars()
            .filter(|sign| !sign.is_control())
            .take(100)
            .collect();
        let mut made = json!({ "format": FORMAT, "name": name });
        for (key, value, telling_key, words) in usual_loads() {
            if !sections.contains_key(key) {
                made[key] = value;
                remarks.assume(Subject::Loads, telling_key, words);
            }
        }
        sections
            .into_iter()
            .for_each(|(key, value)| made[key] = value);
        Self {
            document: made.clone(),
            made,
            changes,
            label: format!("the scenario from {board}"),
        }
    }

    /// The board with its fixture and its loads. What the user has changed is no longer assumed.
    pub fn make_bare(
        &mut self,
        earlier: Option<&Earlier>,
        remarks: &mut Remarks,
    ) -> Result<Scenario> {
        if let Some(earlier) = earlier {
            earlier.keep_edits(&mut self.document, remarks);
            self.label += ", with the edits of the saved one";
        }
        self.change(false)?;
        remarks
            .assumptions
            .retain(|it| section(&self.made, &it.key) == section(&self.document, &it.key));
        let loads = remarks
            .assumptions
            .extract_if(.., |it| it.about == Subject::Loads);
        let (keys, words): (Vec<_>, Vec<_>) = loads.map(|it| (it.key, it.text)).unzip();
        if let Some(key) = keys.first() {
            remarks.assume(
                Subject::Loads,
                key,
                format!("The loads are usual ones: {}.", words.join("; ")),
            );
        }
        self.checked()
    }

    pub fn add_parts(&mut self, population: &Population) -> Result<Scenario> {
        let outcomes = || population.outcomes.iter();
        let components: Vec<_> = outcomes().filter_map(|it| it.component.as_ref()).collect();
        let masses: Vec<_> = outcomes().filter_map(|it| it.mass.as_ref()).collect();
        let values = [json(&population.packages), json(&components), json(&masses)];
        for (key, value) in OF_PARTS.into_iter().zip(values) {
            self.made[key] = value.clone();
            self.document[key] = value;
        }
        self.change(true)?;
        self.checked()
    }

    pub fn finish(mut self, mut record: ImportRecord) -> Value {
        record.checksums = saving::checksums(&self.made);
        self.document["import"] = json(&record);
        drop_nulls(&mut self.document, &self.made);
        let mut sections: Vec<_> = self.document.as_object().into_iter().flatten().collect();
        sections.sort_by_key(|(key, _)| {
            FIRST
                .iter()
                .position(|first| first == key)
                .unwrap_or(FIRST.len())
        });
        let owned = sections
            .into_iter()
            .map(|(key, value)| (key.clone(), value.clone()));
        Value::Object(owned.collect())
    }

    /// Makes the changes to the parts, or else all the others.
    fn change(&mut self, of_parts: bool) -> Result<()> {
        let is_due = |change: &&Override| {
            OF_PARTS.contains(&change.key().split('.').next().unwrap_or_default()) == of_parts
        };
        let mut due = self.changes.iter().filter(is_due);
        due.try_for_each(|change| change.apply(&mut self.document))
    }

    fn checked(&self) -> Result<Scenario> {
        Scenario::held_or_not(self.document.clone(), self.changes)
            .map_err(|error| error.in_file(&self.label))
    }
}

/// A null that removes one of the import's own keys has done its work. Beside a preset it has not.
fn drop_nulls(value: &mut Value, made: &Value) {
    if let Some(keys) = value
        .as_object_mut()
        .filter(|keys| !keys.contains_key("preset"))
    {
        keys.retain(|key, value| !value.is_null() || made.get(key).is_none());
        keys.iter_mut()
            .for_each(|(key, value)| drop_nulls(value, &made[key]));
    }
}
