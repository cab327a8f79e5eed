//! From text to a checked scenario: JSON, then overrides, presets, the schema, built-in names and
//! the checks.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::conform::conform;
use super::layout::Components;
use super::presets::{self, Kind};
use super::service::Phase;
use super::{FORMAT, Override, PulseInput, Scenario, Vibration, check, json, schema};
use crate::wording::{described, quoted, suggestion, within};
use crate::{Error, Result};

impl Scenario {
    /// Reads a scenario, or the one that a run's result records. Errors name the key, but not the
    /// file.
    ///
    /// A file that the text names is looked for from `folder`; one that an override names, from the
    /// working folder.
    pub fn parse(text: &str, overrides: &[Override], folder: &Path) -> Result<Self> {
        let mut document = scenario_in(json::parse(text)?)?;
        for change in overrides {
            change.apply(&mut document)?;
        }
        let mut scenario = resolve(document).map_err(|error| blame_overrides(error, overrides))?;
        for (key, file) in scenario.files() {
            let found = if overrides.iter().any(|change| change.gives(&key)) {
                file.clone()
            } else {
                folder.join(&file)
            };
            // Absolute, so that the scenario can be saved anywhere.
            *file = std::path::absolute(&found).unwrap_or(found);
        }
        for (place, phase) in scenario.phases() {
            let places = [place, within("service.phases", &phase.name)].map(|at| at + ".set");
            let is_changed = |change: &Override| places.iter().any(|place| change.touches(place));
            let is_callers = overrides.iter().any(is_changed);
            phase.anchor_files(if is_callers { Path::new("") } else { folder });
        }
        Ok(scenario)
    }

    /// A recorded one with these changes, checked as a file is.
    pub fn changed(mut recorded: Value, changes: &[Override]) -> Result<Self> {
        changes
            .iter()
            .try_for_each(|change| change.apply(&mut recorded))?;
        resolve(recorded)
    }

    /// Those of its service, each with its dotted key.
    fn phases(&mut self) -> impl Iterator<Item = (String, &mut Phase)> {
        let phases = self
            .service
            .iter_mut()
            .flat_map(|service| &mut service.phases);
        (0..)
            .map(|index| within("service.phases", index))
            .zip(phases)
    }

    /// The changes that make a document name its files wherever it is saved. Its files are
    /// absolute already, or else relative to `folder`.
    fn anchors(mut self, folder: &Path) -> Vec<Override> {
        let anchor = |(key, file): (String, &mut PathBuf)| {
            let found = folder.join(file);
            let found = std::path::absolute(&found).unwrap_or(found);
            Override::new(&key, found.to_string_lossy().into())
        };
        let mut anchors: Vec<_> = self.files().into_iter().map(anchor).collect();
        for (place, phase) in self.phases().filter(|(_, phase)| !phase.set.is_empty()) {
            phase.anchor_files(folder);
            anchors.push(Override::new(
                &within(&place, "set"),
                phase.set.clone().into(),
            ));
        }
        anchors
    }

    /// As this program recorded it, with everything spelled out. It is not checked again.
    pub fn from_recorded(document: Value) -> Result<Self> {
        typed(document)
    }

    /// The one that a run's result records, checked as a file is.
    pub fn of_result(recorded: &Value) -> Result<Self> {
        resolve(recorded.clone()).map_err(|error| error.in_file("the run's scenario"))
    }

    /// The text's document with these changes, and with its presets still named. It can be saved
    /// anywhere.
    pub fn edited(text: &str, overrides: &[Override], folder: &Path) -> Result<Value> {
        let files = Self::parse(text, overrides, folder)?.anchors(folder);
        let mut document = scenario_in(json::parse(text)?)?;
        overrides
            .iter()
            .cloned()
            .chain(files)
            .try_for_each(|change| change.apply(&mut document))?;
        Ok(document)
    }

    /// The text's document, with each key checked only by itself. It can be saved anywhere.
    pub fn unchecked(text: &str, folder: &Path) -> Result<Value> {
        let mut document = scenario_in(json::parse(text)?)?;
        for anchor in spelled_out(document.clone())?.anchors(folder) {
            anchor.apply(&mut document)?;
        }
        Ok(document)
    }

    /// Each file that it names, with its dotted key.
    pub fn files(&mut self) -> Vec<(String, &mut PathBuf)> {
        let mut files = self
            .vibration
            .as_mut()
            .map(Vibration::files)
            .unwrap_or_default();
        files.extend(
            self.thermal
                .as_mut()
                .and_then(|thermal| Some(("thermal.file".into(), thermal.file.as_mut()?))),
        );
        if let PulseInput::File { file, .. } = &mut self.drop.pulse {
            files.push(("drop.pulse.file".into(), file));
        }
        files
    }
}

/// Another kind of file that people write, with the same care for their mistakes.
pub fn conformed<T: DeserializeOwned + JsonSchema>(text: &str, newest: u64) -> Result<T> {
    let mut document = json::parse(text)?;
    refuse_newer(&document, newest)?;
    conform(&mut document, &schema::of::<T>(), "")?;
    typed(document)
}

fn refuse_newer(document: &Value, newest: u64) -> Result<()> {
    if document["format"]
        .as_f64()
        .is_some_and(|format| format > newest as f64)
    {
        let problem = format!(
            "the file has format {}, and this version reads format {newest}",
            document["format"]
        );
        return Err(Error::input(
            "format",
            problem,
            "install a newer version of solderlife",
        ));
    }
    Ok(())
}

/// The document itself, or its `scenario` if it is a run's result.
fn scenario_in(mut document: Value) -> Result<Value> {
    refuse_newer(&document, FORMAT)?;
    let Some(keys) = document.as_object_mut() else {
        let problem = format!("expected a scenario, found {}", described(&document));
        return Err(Error::input(
            "",
            problem,
            "`init` writes a scenario to start from",
        ));
    };
    keys.shift_remove("$schema");
    match keys.get_mut("scenario") {
        Some(recorded) if recorded.is_object() => scenario_in(recorded.take()),
        _ => Ok(document),
    }
}

fn resolve(document: Value) -> Result<Scenario> {
    let scenario = spelled_out(document)?;
    check::check(&scenario)?;
    Ok(scenario)
}

/// With each key checked by itself, and every preset and built-in name filled in.
pub(super) fn spelled_out(mut document: Value) -> Result<Scenario> {
    presets::expand(&mut document)?;
    static SCHEMA: LazyLock<Value> = LazyLock::new(schema::after_presets);
    conform(&mut document, &SCHEMA, "")?;
    let components = document
        .as_object_mut()
        .and_then(|keys| keys.shift_remove("components"));
    let mut scenario: Scenario = typed(document)?;
    match components.map(typed).transpose()? {
        Some(Components::Layout(layout)) => {
            adopt(
                &mut scenario.packages,
                Kind::Package,
                &layout.package,
                "components.package",
            )?;
            scenario.components =
                layout.place(&scenario.board, &scenario.packages[&layout.package]);
        }
        Some(Components::List(list)) => scenario.components = list,
        None => {}
    }
    for (index, component) in scenario.components.iter().enumerate() {
        adopt(
            &mut scenario.packages,
            Kind::Package,
            &component.package,
            &format!("components.{index}.package"),
        )?;
    }
    for package in scenario.packages.values_mut() {
        package.body_material = Some(package.body_material().into());
    }
    adopt_materials(&mut scenario)?;
    Ok(scenario)
}

/// For a value that has passed the schema.
fn typed<T: DeserializeOwned>(value: Value) -> Result<T> {
    serde_path_to_error::deserialize(value).map_err(|error| {
        Error::input(
            error.path(),
            error.inner(),
            "compare it with what `schema` gives",
        )
    })
}

fn adopt_materials(scenario: &mut Scenario) -> Result<()> {
    let Scenario {
        materials,
        board,
        fixture,
        packages,
        ..
    } = scenario;
    for (index, ply) in board.plies.iter().enumerate() {
        adopt(
            materials,
            Kind::Material,
            &ply.material,
            &format!("board.plies.{index}.material"),
        )?;
        if let Some(filler) = &ply.filler {
            adopt(
                materials,
                Kind::Material,
                filler,
                &format!("board.plies.{index}.filler"),
            )?;
        }
    }
    let mut solids = vec![("fixture.leg.material".to_owned(), &fixture.leg.material)];
    if let Some(backing) = &board.backing {
        adopt(
            materials,
            Kind::Material,
            &backing.material,
            "board.backing.material",
        )?;
        solids.push(("board.backing.adhesive".into(), &backing.adhesive));
    }
    for (name, package) in packages.iter() {
        let place = |key: &str| within(&within("packages", name), key);
        solids.extend((package.body_material.iter()).map(|mould| (place("body_material"), mould)));
        if let Some(attach) = &package.die_attach {
            adopt(materials, Kind::Material, attach, &place("die_attach"))?;
        }
        for (index, layer) in package.described_layers().iter().enumerate() {
            adopt(
                materials,
                Kind::Material,
                &layer.material,
                &place(&format!("layers.{index}.material")),
            )?;
            if let Some(filler) = &layer.filler {
                adopt(
                    materials,
                    Kind::Material,
                    filler,
                    &place(&format!("layers.{index}.filler")),
                )?;
            }
        }
        solids.push((place("solder"), &package.solder));
        solids.extend(
            package
                .underfill
                .iter()
                .map(|underfill| (place("underfill"), underfill)),
        );
        if let Some(leads) = &package.leads {
            solids.push((place("leads.material"), &leads.material));
        }
        if let Some(bonding) = &package.bonding {
            solids.push((place("bonding.material"), &bonding.material));
        }
        if let Some(sink) = &package.heat_sink {
            solids.push((place("heat_sink.material"), &sink.material));
            solids.push((place("heat_sink.adhesive"), &sink.adhesive));
        }
    }
    for (place, name) in solids {
        adopt(materials, Kind::Material, name, &place)?;
        if materials[name].solid().is_none() {
            let problem = format!(
                "{} is orthotropic, which only a ply or a layer can be",
                quoted(name)
            );
            return Err(Error::input(
                place,
                problem,
                "name a material that has `e_mpa` and `nu`",
            ));
        }
    }
    Ok(())
}

/// Copies a built-in definition into the scenario, unless the scenario has its own of that name.
pub(super) fn adopt<T: DeserializeOwned>(
    defined: &mut BTreeMap<String, T>,
    kind: Kind,
    name: &str,
    place: &str,
) -> Result<()> {
    if defined.contains_key(name) {
        return Ok(());
    }
    // Taking the built-in `sac305` for a slip in the case of the user's own `SAC305` would go
    // unnoticed.
    let slip = defined.keys().any(|own| own.eq_ignore_ascii_case(name));
    let Some(built_in) = kind.built_in(name).filter(|_| !slip) else {
        let others = kind
            .names()
            .into_iter()
            .filter(|known| !defined.contains_key(*known));
        let known = defined
            .keys()
            .map(String::as_str)
            .chain(others.map(|known| known as &str));
        let problem = format!(
            "{} is neither built in nor defined under `{}`",
            quoted(name),
            kind.key()
        );
        return Err(Error::input(place, problem, suggestion(name, known)));
    };
    defined.insert(name.to_owned(), typed(built_in)?);
    Ok(())
}

/// Says so if the key at fault was changed by the caller, since the user would not find it in the
/// file.
pub(super) fn blame_overrides(error: Error, overrides: &[Override]) -> Error {
    match error {
        Error::Input {
            place,
            problem,
            remedy,
        } if overrides.iter().any(|change| change.touches(&place)) => Error::input(
            format!("{place} (changed by option `set`)"),
            problem,
            remedy,
        ),
        other => other,
    }
}
