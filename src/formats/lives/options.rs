//! What a user can say about a table of lives.

use serde::Deserialize;

use crate::measurement::FileOptions;

/// How to read a table of lives, where its headings do not say.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LivesOptions {
    /// The column of lives, by heading or number.
    pub life: Option<String>,
    /// The column that tells failures from survivors.
    pub status: Option<String>,
    /// The status that means failure; any other means survival.
    pub failed: Option<String>,
    /// Which rows belong together.
    pub grouping: Grouping,
    /// The unit of the lives, such as `min` or `kcycles`; or that of the first field of `20:30`.
    pub life_unit: Option<String>,
    /// The column of each part's last inspection before it failed.
    pub last_passed: Option<String>,
    /// The column that says for how many parts a row stands.
    pub count: Option<String>,
    /// Columns that have no bearing on the lives.
    pub ignore: Vec<String>,
    /// How to read the file itself.
    pub file_options: FileOptions,
}

/// How the parts in a table of lives are sorted into groups.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Grouping {
    /// By every column that names a group, a component, a package or a fixture.
    #[default]
    Automatic,
    /// By these columns.
    Columns(Vec<String>),
    /// All parts are one group.
    Pooled,
}

impl LivesOptions {
    /// For one of `count` files, where the sheet may list one for each.
    pub(crate) fn for_one_of(&self, index: usize, count: usize) -> Self {
        let mut options = self.clone();
        let sheets: Vec<_> = self
            .file_options
            .sheet
            .iter()
            .flat_map(|sheets| sheets.split(','))
            .collect();
        if sheets.len() == count {
            options.file_options.sheet = Some(sheets[index].into());
        }
        options
    }
}
