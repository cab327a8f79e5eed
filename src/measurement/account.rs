//! How a file was read, so that a user can check every guess.

use std::fmt;

use serde::{Deserialize, Serialize};

/// No more lines or columns than this are named.
const MOST_NAMED: usize = 12;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Account {
    pub file: String,
    pub sheet: Option<String>,
    /// Of a text.
    pub encoding: Option<String>,
    /// Of data, or a trace's samples.
    pub rows: usize,
    pub columns: Vec<UsedColumn>,
    pub columns_left_out: Vec<String>,
    pub rows_left_out: usize,
    /// The first few of those rows.
    pub lines_left_out: Vec<usize>,
    /// Any other choice that was made.
    pub notes: Vec<String>,
    /// They join the result's own.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct UsedColumn {
    /// What it was taken for.
    pub role: String,
    /// Counted from 1.
    pub column: usize,
    pub heading: String,
    pub unit: Option<String>,
}

impl Account {
    pub fn uses(&mut self, role: &str, column: usize, heading: &str, unit: Option<&str>) {
        let (role, heading, unit) = (role.into(), heading.into(), unit.map(String::from));
        self.columns.push(UsedColumn {
            role,
            column,
            heading,
            unit,
        });
    }

    /// Adds a note, unless it is there already.
    pub fn remarks(&mut self, note: &str) {
        if self.notes.iter().all(|known| known != note) {
            self.notes.push(note.into());
        }
    }

    pub fn leaves_out(&mut self, line: usize) {
        self.rows_left_out += 1;
        self.lines_left_out.push(line);
        self.lines_left_out.sort_unstable();
        self.lines_left_out.truncate(MOST_NAMED);
    }

    /// Each after the file's name.
    pub fn named_warnings(&self) -> Vec<String> {
        self.warnings
            .iter()
            .map(|warning| format!("{}: {warning}", self.file))
            .collect()
    }
}

/// The opening of a command's text: a line for each file, and an empty one.
pub fn described(accounts: &[Account]) -> String {
    let lines: String = accounts
        .iter()
        .map(|account| format!("Read {account}\n"))
        .collect();
    if lines.is_empty() {
        lines
    } else {
        lines + "\n"
    }
}

/// The first few, and how many more there are of the `count`.
fn some_of(items: impl Iterator<Item = String>, count: usize) -> String {
    let more = (count > MOST_NAMED).then(|| format!("and {} more", count - MOST_NAMED));
    items
        .take(MOST_NAMED)
        .chain(more)
        .collect::<Vec<_>>()
        .join(", ")
}

impl fmt::Display for Account {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut source = vec![self.file.clone()];
        source.extend(self.sheet.iter().map(|sheet| format!("sheet {sheet}")));
        source.extend(self.encoding.clone().filter(|encoding| encoding != "UTF-8"));
        source.push(match self.rows {
            1 => "1 row".to_owned(),
            rows => format!("{rows} rows"),
        });
        let mut parts = vec![some_of(
            self.columns.iter().map(ToString::to_string),
            self.columns.len(),
        )];
        parts.extend(self.notes.iter().cloned());
        if self.rows_left_out > 0 {
            let lines = some_of(
                self.lines_left_out.iter().map(ToString::to_string),
                self.rows_left_out,
            );
            parts.push(format!("lines left out: {lines}"));
        }
        if !self.columns_left_out.is_empty() {
            let columns = some_of(
                self.columns_left_out.iter().cloned(),
                self.columns_left_out.len(),
            );
            parts.push(format!("columns left out: {columns}"));
        }
        let line = format!("{}: {}", source.join(", "), parts.join("; "));
        // Names come from files, and a control character in one would upset the terminal.
        formatter.write_str(&line.replace(char::is_control, " "))
    }
}

impl fmt::Display for UsedColumn {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.heading.as_str() {
            "" => write!(formatter, "{} from column {}", self.role, self.column)?,
            heading => write!(formatter, "{} from \"{heading}\"", self.role)?,
        }
        self.unit
            .iter()
            .try_for_each(|unit| write!(formatter, " in {unit}"))
    }
}
