//! The built-in materials, boards, fixtures, packages and bends, and how a document builds on them.

use std::sync::LazyLock;

use serde_json::{Map, Value, json};

use super::construction::PLAIN_MOULD;
use super::layout;
use super::outline::{self, Corner};
use crate::wording::{described, suggestion, within};
use crate::{Error, Result};

static LIBRARY: LazyLock<Value> = LazyLock::new(|| {
    serde_json::from_str(include_str!("presets.json")).expect("the built-in presets are JSON")
});

/// What can have a preset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Material,
    Board,
    Fixture,
    Package,
    Bend,
}

impl Kind {
    /// The board comes before the fixture, which is centred on it.
    pub const ALL: [Self; 5] = [
        Self::Material,
        Self::Board,
        Self::Fixture,
        Self::Package,
        Self::Bend,
    ];

    /// Its key in a scenario.
    pub fn key(self) -> &'static str {
        match self {
            Self::Material => "materials",
            Self::Board => "board",
            Self::Fixture => "fixture",
            Self::Package => "packages",
            Self::Bend => "bend",
        }
    }

    /// Whether a scenario holds several, by name.
    pub fn is_named(self) -> bool {
        matches!(self, Self::Material | Self::Package)
    }

    pub fn names(self) -> Vec<&'static str> {
        match self {
            Self::Fixture => layout::FIXTURES.map(|(name, _)| name).into(),
            _ => LIBRARY[self.key()]
                .as_object()
                .into_iter()
                .flat_map(Map::keys)
                .map(String::as_str)
                .collect(),
        }
    }

    /// Any but a fixture, with every key filled in.
    pub fn built_in(self, name: &str) -> Option<Value> {
        let mut entry = LIBRARY[self.key()].get(name.to_ascii_lowercase())?.clone();
        let Some(mut parent) =
            take_preset(&mut entry).and_then(|parent| self.built_in(parent.as_str()?))
        else {
            return Some(entry);
        };
        overlay(&mut parent, entry);
        Some(parent)
    }

    /// The keys that a preset stands for in this document.
    pub fn preset(self, name: &str, board: &Value) -> Option<Value> {
        if self != Self::Fixture {
            return self.built_in(name);
        }
        let (_, along_edge) = layout::FIXTURES
            .into_iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        let named_board = board["preset"]
            .as_str()
            .and_then(|name| Self::Board.built_in(name))
            .unwrap_or_default();
        // A board without a size is refused before anything looks at the screws.
        let size = |key: &str| {
            board[key]
                .as_f64()
                .or(named_board[key].as_f64())
                .unwrap_or_default()
        };
        let centre = serde_json::from_value::<Vec<Corner>>(board["outline_mm"].clone())
            .ok()
            .filter(|corners| !corners.is_empty())
            .map_or(
                [size("length_mm") / 2.0, size("width_mm") / 2.0],
                |corners| outline::centre_of(&corners),
            );
        Some(json!({ "screws_mm": layout::screws_mm(along_edge, centre) }))
    }
}

/// Replaces every `preset` key by the keys that it stands for.
pub(super) fn expand(document: &mut Value) -> Result<()> {
    for kind in Kind::ALL {
        let board = if kind == Kind::Fixture {
            document["board"].clone()
        } else {
            Value::Null
        };
        match document.get_mut(kind.key()) {
            Some(Value::Object(entries)) if kind.is_named() => {
                // The count is checked later; expanding a vast number of entries first would only
                // delay that.
                for (name, entry) in entries.iter_mut().take(super::limits::DEFINITIONS) {
                    expand_entry(entry, kind, &board, &within(kind.key(), name))?;
                }
            }
            Some(entry) => expand_entry(entry, kind, &board, kind.key())?,
            None => {}
        }
    }
    Ok(())
}

fn expand_entry(entry: &mut Value, kind: Kind, board: &Value, place: &str) -> Result<()> {
    let Some(name) = take_preset(entry).filter(|name| !name.is_null()) else {
        return Ok(());
    };
    let text = name.as_str().unwrap_or_default();
    let Some(preset) = kind.preset(text, board) else {
        let problem = format!("{} is not a preset", described(&name));
        return Err(Error::input(
            within(place, "preset"),
            problem,
            suggestion(text, kind.names()),
        ));
    };
    let mut own = std::mem::replace(entry, preset);
    // The preset's source must not seem to vouch for the user's figures.
    if let (Some(source), Some(keys)) = (entry["source"].as_str(), own.as_object_mut())
        && !keys.is_empty()
    {
        let changed = keys
            .keys()
            .map(String::as_str)
            .collect::<Vec<_>>()
            .join(", ");
        keys.entry("source")
            .or_insert(format!("{source}. Changed in the scenario: {changed}").into());
    }
    match kind {
        Kind::Package => adapt_package(entry, &own),
        Kind::Board if own["outline_mm"].is_array() => {
            for key in REPLACED_BY_OUTLINE {
                entry[key] = Value::Null;
            }
        }
        Kind::Bend if !(own["force_n"].is_null() && own["like_drop"].is_null()) => {
            entry["travel_mm"] = Value::Null;
        }
        _ => {}
    }
    overlay(entry, own);
    Ok(())
}

/// The keys of a board that `outline_mm` takes the place of.
pub(super) const REPLACED_BY_OUTLINE: [&str; 2] = ["length_mm", "width_mm"];

/// The keys of a package that a scenario's own `layers` take the place of.
pub(super) const REPLACED_BY_LAYERS: [&str; 4] =
    ["construction", "die_mm", "substrate_mm", "die_attach"];
/// Those that belong to one family.
const OF_A_FAMILY: [&str; 3] = ["substrate_mm", "die_attach", "body_material"];

/// Of a body's width and of its thickness, for a die that comes from a preset.
const LARGEST_DIE_SHARE: [f64; 2] = [0.9, 0.5];
/// What a body needs beside its die, in thicknesses of its substrate.
const ROOM_FOR_SUBSTRATE: f64 = 1.5;
const THINNEST_WITH_DIE_MM: f64 = 0.1;

/// One of the built-in compounds that stand only for a mould, and never for a whole body.
fn is_mould_grade(material: &str) -> bool {
    material.starts_with("mould-") && material != PLAIN_MOULD
}

/// Makes what a package inherits from its preset give way to its own keys: another body, or a
/// smaller one or ball.
fn adapt_package(preset: &mut Value, own: &Value) {
    if own["balls"]["sites"].is_array() {
        preset["balls"] = Value::Null;
    }
    let has_layers = own["layers"]
        .as_array()
        .is_some_and(|layers| !layers.is_empty());
    let is_one_block = match own.get("construction") {
        Some(construction) => construction.is_null(),
        None => {
            own["body_material"]
                .as_str()
                .is_some_and(|name| !is_mould_grade(name))
                && own["die_mm"].is_null()
        }
    };
    if own["construction"].is_string() && own["construction"] != preset["construction"] {
        OF_A_FAMILY
            .into_iter()
            .for_each(|key| preset[key] = Value::Null);
    }
    if has_layers || is_one_block {
        REPLACED_BY_LAYERS
            .into_iter()
            .for_each(|key| preset[key] = Value::Null);
    }
    if has_layers {
        preset["height_mm"] = Value::Null;
    }
    let size = |pointer: &str| own.pointer(pointer).or(preset.pointer(pointer))?.as_f64();
    let thickness = size("/height_mm")
        .zip(size("/standoff_mm"))
        .map(|(height, standoff)| height - standoff);
    // An inherited substrate gives way to a body that is too thin for it.
    let is_thin = |body: f64| {
        size("/substrate_mm").is_some_and(|substrate| body < ROOM_FOR_SUBSTRATE * substrate)
    };
    let has_no_room = thickness.is_some_and(|body| {
        is_thin(
            body - size("/die_mm/2")
                .unwrap_or(0.0)
                .min(LARGEST_DIE_SHARE[1] * body),
        )
    });
    let largest = [
        (
            "/die_mm/0",
            size("/body_mm/0").map(|body| LARGEST_DIE_SHARE[0] * body),
        ),
        (
            "/die_mm/1",
            size("/body_mm/1").map(|body| LARGEST_DIE_SHARE[0] * body),
        ),
        (
            "/die_mm/2",
            thickness.map(|body| LARGEST_DIE_SHARE[1] * body),
        ),
        ("/package_pad_diameter_mm", size("/ball_diameter_mm")),
    ];
    if has_no_room {
        preset["substrate_mm"] = Value::Null;
    }
    for (pointer, largest) in largest {
        if let (Some(inherited), Some(largest)) = (preset.pointer_mut(pointer), largest)
            && inherited
                .as_f64()
                .is_some_and(|size| size > largest && largest >= 0.03)
        {
            *inherited = largest.into();
        }
    }
    if own["ball_volume_mm3"].is_number() {
        preset["package_pad_diameter_mm"] = Value::Null;
    }
    if thickness.is_some_and(|body| body < THINNEST_WITH_DIE_MM) {
        preset["die_mm"] = Value::Null;
    }
}

fn take_preset(entry: &mut Value) -> Option<Value> {
    entry.as_object_mut()?.shift_remove("preset")
}

/// Objects merge key by key; anything else replaces what was there.
fn overlay(base: &mut Value, own: Value) {
    match (base, own) {
        (Value::Object(base), Value::Object(own)) => {
            own.into_iter().for_each(|(key, value)| {
                // Another law of creep takes the place of the preset's.
                let is_other = |known: &Value| {
                    value
                        .as_object()
                        .is_some_and(|laws| laws.keys().any(|law| known.get(law).is_none()))
                };
                if key == "creep" && base.get(&key).is_some_and(is_other) {
                    base.shift_remove(&key);
                }
                overlay(base.entry(key).or_insert(Value::Null), value);
            });
        }
        (base, own) => *base = own,
    }
}
