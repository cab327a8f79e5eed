//! What every command's result offers.

use crate::formats::output::DataTable;
use crate::report::Page;
use crate::wording::{quoted, suggestion};
use crate::{Error, Result};

/// The result of a command, for programs and for people.
pub trait Findings: Send + Sync {
    /// All of the result. Its fields stay in later releases.
    fn to_json(&self) -> Result<String>;

    /// The result as the command line prints it for people.
    fn text(&self) -> String;

    /// What a reader of the result should know.
    fn warnings(&self) -> &[String];

    /// The opening of its report, as a fragment of HTML for a notebook.
    fn summary_html(&self) -> String {
        let mut page = Page::untitled();
        page.preformatted(&self.text()).warnings(self.warnings());
        page.into_summary()
    }

    /// The tables that its folder holds as CSV files.
    fn table_names(&self) -> &'static [&'static str] {
        &[]
    }

    /// One of [`Findings::table_names`].
    fn table(&self, name: &str) -> Result<DataTable> {
        Err(no_table(name, self.table_names()))
    }
}

pub(crate) fn no_table(name: &str, known: &[&str]) -> Error {
    let remedy = match known {
        [] => "read its fields instead".to_owned(),
        _ => suggestion(name, known.iter().copied()),
    };
    Error::input(quoted(name), "this result has no such table", remedy)
}
