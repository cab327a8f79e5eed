//! Changes to a scenario, each given as a dotted key and its new value.

use std::str::FromStr;

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::presets::{Kind, REPLACED_BY_LAYERS, REPLACED_BY_OUTLINE};
use super::{bend, json, limits, sine, thermal, vibration};
use crate::measurement::FileOptions;
use crate::wording::{described, listed, quoted};
use crate::{Error, Result};

/// The keys that decide a pulse's form.
const PULSE_FORMS: [&str; 4] = ["condition", "shape", "file", "samples_g"];

/// A dotted key of a scenario and its new value.
///
/// It parses from text such as `damping.ratio=0.03`, where the value is JSON or else plain text.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "(String, Value)")]
pub struct Override {
    key: String,
    value: Value,
}

impl FromStr for Override {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let (key, value) = text
            .split_once('=')
            .ok_or("write KEY=VALUE, such as damping.ratio=0.03")?;
        Self::checked(key, json::parse(value).unwrap_or_else(|_| value.into()))
    }
}

impl TryFrom<(String, Value)> for Override {
    type Error = &'static str;

    fn try_from((key, value): (String, Value)) -> std::result::Result<Self, Self::Error> {
        Self::checked(&key, value)
    }
}

impl Override {
    pub(crate) fn new(key: &str, value: Value) -> Self {
        Self {
            key: key.trim().replace('[', ".").replace(']', ""),
            value,
        }
    }

    /// The error is the remedy.
    pub(crate) fn checked(key: &str, value: Value) -> std::result::Result<Self, &'static str> {
        let change = Self::new(key, value);
        if change.key.split('.').any(str::is_empty)
            || change.key.split('.').count() > limits::NESTING
        {
            return Err("write the key as names joined by dots, such as components.0.x_mm");
        }
        Ok(change)
    }

    /// The value is JSON, or else plain text.
    pub(crate) fn written(key: &str, value: impl std::fmt::Display) -> Result<Self> {
        format!("{key}={value}")
            .parse()
            .map_err(|problem| Error::input(key, problem, "give a dotted key"))
    }

    pub(crate) fn key(&self) -> &str {
        &self.key
    }

    pub(crate) fn into_parts(self) -> (String, Value) {
        (self.key, self.value)
    }

    /// What it would replace in a document.
    pub(crate) fn value_in(&self, document: &Value) -> Option<Value> {
        self.key
            .split('.')
            .try_fold(&mut document.clone(), |parent, key| child(parent, key))
            .ok()
            .cloned()
    }

    /// Whether it gives the value at this dotted place, or a part of it.
    pub(super) fn touches(&self, place: &str) -> bool {
        !place.is_empty()
            && self
                .key
                .split('.')
                .zip(place.split('.'))
                .all(|(own, other)| own == other)
    }

    /// Whether it gives the text at this dotted place, alone or within an object.
    pub(super) fn gives(&self, place: &str) -> bool {
        let within = place
            .strip_prefix(&self.key)
            .and_then(|rest| self.value.pointer(&rest.replace('.', "/")));
        within.is_some_and(Value::is_string)
    }

    pub(crate) fn apply(&self, document: &mut Value) -> Result<()> {
        // The keys within a phase's `set` have dots of their own.
        let is_in_phase =
            self.key.starts_with("service.phases.") && self.key.split('.').nth(3) == Some("set");
        let path: Vec<_> = self
            .key
            .splitn(if is_in_phase { 5 } else { usize::MAX }, '.')
            .collect();
        self.prepare(document, &path);
        let mut target = document;
        for (depth, key) in path.iter().enumerate() {
            target = child(target, key).map_err(|(problem, remedy)| {
                let parent = quoted(&path[..depth].join("."));
                Error::input(
                    format!("option `set` {}", self.key),
                    format!("{parent} {problem}"),
                    remedy,
                )
            })?;
        }
        *target = self.value.clone();
        Ok(())
    }

    /// Makes the change mean the same whether the file spells a thing out or names a preset.
    fn prepare(&self, document: &mut Value, path: &[&str]) {
        if let ["drop", "pulse", form] = path {
            return switch_pulse(document, form);
        }
        // Removing a key chooses no form.
        if self.value.is_null() && matches!(path, ["vibration" | "thermal", ..]) {
            return;
        }
        if let ["vibration", .., form] = path {
            switch_sine(document, path);
            return switch_form(document, path, form, &vibration::FORMS);
        }
        if let ["thermal", "power", form] = path {
            return switch_form(document, path, form, &thermal::POWER_FORMS);
        }
        if let ["thermal", form] = path {
            return switch_form(document, path, form, &thermal::FORMS);
        }
        if let ["bend", form] = path {
            switch_form(document, path, form, &bend::TOOLS);
            switch_form(document, path, form, &bend::STROKES);
        }
        let Some(kind) = Kind::ALL.into_iter().find(|kind| kind.key() == path[0]) else {
            return;
        };
        let Some((entry_path, [key, deeper @ ..])) =
            path.split_at_checked(1 + usize::from(kind.is_named()))
        else {
            return;
        };
        let board = document["board"].clone();
        let Ok(entry) = entry_path
            .iter()
            .try_fold(document, |parent, key| child(parent, key))
        else {
            return;
        };
        if entry.is_null() && kind.is_named() && kind.built_in(path[1]).is_some() {
            *entry = json!({ "preset": path[1] });
        }
        let Some(entry) = entry.as_object_mut() else {
            return;
        };
        if kind == Kind::Package && *key == "layers" && deeper.is_empty() && !self.value.is_null() {
            entry.retain(|key, _| !REPLACED_BY_LAYERS.contains(&key.as_str()));
        }
        if kind == Kind::Board && *key == "outline_mm" && !self.value.is_null() {
            entry.retain(|key, _| !REPLACED_BY_OUTLINE.contains(&key.as_str()));
        }
        let preset = |name: &Value| kind.preset(name.as_str()?, &board);
        match entry.get("preset") {
            // Left in place, the file's own keys would override all of the new preset.
            None if *key == "preset" => {
                if let Some(preset) = preset(&self.value) {
                    entry.retain(|key, _| kind == Kind::Fixture && preset.get(key).is_none());
                }
            }
            // A list is replaced whole, so changing one item needs the preset's others.
            Some(name) if !deeper.is_empty() && !entry.contains_key(*key) => {
                let list = preset(name)
                    .and_then(|preset| preset.get(key).cloned())
                    .filter(Value::is_array);
                entry.extend(list.map(|list| (key.to_string(), list)));
            }
            _ => {}
        }
    }
}

/// Naming another form of pulse discards the one in the file.
fn switch_pulse(document: &mut Value, form: &str) {
    if let Some(Value::Object(pulse)) = document.pointer_mut("/drop/pulse") {
        let leads_to = |key: &str| {
            if matches!(key, "peak_g" | "duration_ms") {
                "shape"
            } else {
                key
            }
            .to_owned()
        };
        let form = leads_to(form);
        let other_form = PULSE_FORMS
            .iter()
            .any(|other| *other != form && pulse.contains_key(*other));
        if PULSE_FORMS.contains(&form.as_str()) && other_form {
            pulse.clear();
        }
    }
}

/// A key within a level's `sine` discards the level's spectrum, and the keys that it stands in for.
fn switch_sine(document: &mut Value, path: &[&str]) {
    let mut discard = |level: &[&str], key: &str| {
        if let Some(value) = document.pointer_mut(&format!("/{}/{key}", level.join("/"))) {
            *value = Value::Null;
        }
    };
    match path {
        [level @ .., "duration_min"] => discard(level, "sine/sweeps"),
        [level @ .., "sine", "sweeps"] => discard(level, "duration_min"),
        _ => {}
    }
    if let [within_level @ .., key] = path
        && within_level.ends_with(&["sine"])
    {
        switch_form(document, within_level, "sine", &vibration::FORMS);
        for forms in sine::FORMS {
            switch_form(document, path, key, forms);
        }
    }
}

/// Naming one of a load's forms, each a group of keys, discards the others from the object that
/// holds it.
fn switch_form(document: &mut Value, path: &[&str], key: &str, forms: &[&[&str]]) {
    let parent = document.pointer_mut(&format!("/{}", path[..path.len() - 1].join("/")));
    if let Some(Value::Object(object)) = parent
        && let Some(own) = forms.iter().find(|form| form[0] == key)
    {
        let has = |form: &[&str], key: &str| {
            form.contains(&key) || (form[0] == "file" && FileOptions::KEYS.contains(&key))
        };
        object.retain(|other, _| has(own, other) || !forms.iter().any(|form| has(form, other)));
    }
}

/// An object's key, added if it is new; or a list's item, by its index from 0 or its `name`.
fn child<'a>(
    parent: &'a mut Value,
    key: &str,
) -> std::result::Result<&'a mut Value, (String, String)> {
    if parent.is_null() {
        *parent = Map::new().into();
    }
    match parent {
        Value::Object(object) => Ok(object.entry(key).or_insert(Value::Null)),
        Value::Array(items) => {
            let by_name = items.iter().position(|item| item["name"] == key);
            if let Some(index) = by_name.or(key.parse().ok().filter(|index| *index < items.len())) {
                return Ok(&mut items[index]);
            }
            let names = listed(items.iter().filter_map(|item| item["name"].as_str()));
            let or_name = if names.is_empty() {
                names
            } else {
                format!(" or by its name ({names})")
            };
            let problem = format!("is a list of {} with no item {}", items.len(), quoted(key));
            Err((
                problem,
                format!("pick an item by its index from 0{or_name}, or set the whole list"),
            ))
        }
        plain => Err((
            format!("is {}, which has no keys", described(plain)),
            "set it as a whole".into(),
        )),
    }
}
