//! Something to be read, from a file or from memory.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;

/// A file, or the contents of one that are already in memory. Both are read in the same way.
///
/// Any path converts into it.
///
/// ```
/// use solderlife::Input;
///
/// let on_disk = Input::from("lives.csv");
/// let in_memory = Input::contents("lives", "component,n63\nU8,43\nU9,61\n");
/// assert_eq!(in_memory.to_string(), "lives");
/// ```
#[derive(Clone, Deserialize)]
#[serde(from = "Written")]
pub struct Input {
    path: PathBuf,
    contents: Option<Arc<[u8]>>,
}

/// An [`Input`] in JSON.
#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "expected a path, or an object with `name` and `text`"
)]
enum Written {
    Path(PathBuf),
    Contents { name: String, text: String },
}

impl Input {
    /// `name` stands in messages and results where a file's name would.
    pub fn contents(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            path: name.into(),
            contents: Some(bytes.into().into()),
        }
    }

    /// For contents in memory, their name.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn in_memory(&self) -> Option<Arc<[u8]>> {
        self.contents.clone()
    }

    /// Whether there is anything to read, and not only a name.
    pub(crate) fn is_readable(&self) -> bool {
        self.contents.is_some() || self.path.is_file()
    }

    pub(crate) fn is_folder(&self) -> bool {
        self.contents.is_none() && self.path.is_dir()
    }

    /// Its name without folders or an extension.
    pub(crate) fn stem(&self) -> String {
        self.path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    /// Whether both are one file, or hold the same bytes in memory.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        match (&self.contents, &other.contents) {
            (None, None) => self.path.canonicalize().ok() == other.path.canonicalize().ok(),
            (own, others) => own == others,
        }
    }
}

impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.path.display().fmt(formatter)
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Input({self})")
    }
}

impl From<PathBuf> for Input {
    fn from(path: PathBuf) -> Self {
        Self {
            path,
            contents: None,
        }
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for Input {
    fn from(path: &P) -> Self {
        path.as_ref().to_owned().into()
    }
}

impl From<Written> for Input {
    fn from(written: Written) -> Self {
        match written {
            Written::Path(path) => path.into(),
            Written::Contents { name, text } => Self::contents(&name, text),
        }
    }
}
