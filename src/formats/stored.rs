//! JSON files that this program wrote earlier, perhaps in another version.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::life::Load;
use crate::{Error, Result};

#[derive(Deserialize)]
struct Stamp {
    format: Option<u64>,
    #[serde(default)]
    analysis: Load,
}

/// `None` for a text that is no stored file.
pub fn load_in(text: &str) -> Option<Load> {
    serde_json::from_str::<Stamp>(text)
        .ok()
        .map(|stamp| stamp.analysis)
}

/// Reads a `kind` of file whose `format` is at most `newest`. The format is judged first, because a
/// newer file may hold anything.
pub fn parse<T: DeserializeOwned>(
    text: &str,
    load: Load,
    kind: &str,
    newest: u64,
    remedy: &str,
) -> Result<T> {
    let not_this_kind =
        |problem: String| Error::input("", format!("this is not {kind}: {problem}"), remedy);
    let stamp =
        serde_json::from_str::<Stamp>(text).map_err(|error| not_this_kind(error.to_string()))?;
    match stamp.format {
        None | Some(0) => return Err(not_this_kind("it lacks \"format\": 1".into())),
        Some(format) if format > newest => {
            let problem =
                format!("format {format} is newer than this program, which reads up to {newest}");
            return Err(Error::input("format", problem, "update solderlife"));
        }
        Some(_) if stamp.analysis != load => {
            return Err(of_another_load(stamp.analysis, load, remedy));
        }
        Some(_) => {}
    }
    deserialise(text).map_err(|error| {
        let place = error.path().to_string();
        Error::input(place.trim_matches('.'), error.inner(), remedy)
    })
}

fn deserialise<T: DeserializeOwned>(
    text: &str,
) -> std::result::Result<T, serde_path_to_error::Error<serde_json::Error>> {
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(text))
}

pub fn of_another_load(found: Load, wanted: Load, remedy: &str) -> Error {
    Error::input(
        "",
        format!("this file belongs to `{found}`, not to `{wanted}`"),
        remedy,
    )
}

/// The start of a hash, in hexadecimal.
pub fn fingerprint(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .take(12)
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// The content of a stored file whose type only its own load knows. It has been checked, and code
/// that serves every load only hands it on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Document(Value);

impl Document {
    pub fn of(content: &impl Serialize) -> Result<Self> {
        let value = serde_json::to_value(content);
        value
            .map(Self)
            .map_err(|error| Error::Failed(format!("cannot express the result as JSON: {error}")))
    }

    /// Gives back the type that it was made of.
    pub fn typed<T: DeserializeOwned>(&self) -> Result<T> {
        // Going through text spares each type a second reader, which takes long to compile.
        deserialise(&self.0.to_string())
            .map_err(|error| Error::Failed(format!("cannot read a result back: {error}")))
    }
}

/// The remedy for a run's file that cannot be read.
pub fn remedy_for_run(load: Load) -> String {
    format!("give a folder that `{load}` wrote, with its files unchanged")
}
