//! What a user can say about any file that holds a table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How to find the cells in a file. Whatever is left out is worked out from the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct FileOptions {
    /// A workbook's sheet, by its name or its number from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// A text's encoding, such as "windows-1252", "gbk", "big5", "shift_jis" or "euc-kr".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// What stands between a text's cells.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub separator: Option<Separator>,
    /// The decimal mark, where a number such as 1,234 leaves it open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal: Option<DecimalMark>,
    /// The first line or row to read, counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_line: Option<usize>,
    /// The last one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub last_line: Option<usize>,
}

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is the name of its sign")]
pub enum Separator {
    Tab,
    Semicolon,
    Bar,
    Comma,
    /// Any run of blanks.
    Space,
    /// Each line is one cell.
    None,
}

/// What stands between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs, reason = "each variant is the name of its sign")]
pub enum DecimalMark {
    Point,
    Comma,
}

impl FileOptions {
    /// As they stand beside a scenario's `file`.
    pub(crate) const KEYS: [&str; 6] = [
        "sheet",
        "encoding",
        "separator",
        "decimal",
        "first_line",
        "last_line",
    ];

    /// These options, with the `stored` ones for whatever they leave out.
    pub(crate) fn over(&self, stored: &Self) -> Self {
        Self {
            sheet: self.sheet.clone().or(stored.sheet.clone()),
            encoding: self.encoding.clone().or(stored.encoding.clone()),
            separator: self.separator.or(stored.separator),
            decimal: self.decimal.or(stored.decimal),
            first_line: self.first_line.or(stored.first_line),
            last_line: self.last_line.or(stored.last_line),
        }
    }

    /// A sheet's text has tabs between its cells.
    pub(crate) fn for_sheets(&self) -> Self {
        Self {
            separator: self.separator.or(Some(Separator::Tab)),
            ..self.clone()
        }
    }

    pub(crate) fn includes(&self, line: usize) -> bool {
        (self.first_line.unwrap_or(1)..=self.last_line.unwrap_or(usize::MAX)).contains(&line)
    }
}
