//! Tables for regression, and the files of fitted models.

use std::path::Path;

use crate::formats::output::{json_bytes, refuse_other_kind, unguarded, write_file};
use crate::formats::stored;
use crate::formats::table::{self, Cell, Table, key};
use crate::formats::text::read_text;
use crate::life::Load;
use crate::regression::SavedModel;
use crate::regression::terms::{Column, Dataset};
use crate::{Error, Input, Result};

const MAX_MODEL_BYTES: u64 = 20_000_000;
const SERIALS: [&str; 9] = [
    "test", "id", "no", "nr", "serial", "sample", "run", "row", "case",
];

/// A table whose columns are read only when they are asked for, so that a fault in an unused one
/// does no harm.
pub struct DataFile(Table);

impl DataFile {
    pub fn read(input: &Input) -> Result<Self> {
        table::read(input, |_| false, |table| Ok(Self(table.clone())))
    }

    pub fn headings(&self) -> impl Iterator<Item = &String> {
        self.0.header.iter().filter(|heading| !heading.is_empty())
    }

    /// The heading that a user means, in any letter case or by its number.
    pub fn heading(&self, name: &str) -> Result<String> {
        Ok(self.0.header[self.0.named(name)?].clone())
    }

    /// Keeps the rows that have this column filled.
    pub fn keep_filled(&mut self, name: &str) -> Result<()> {
        let column = self.0.named(name)?;
        self.0.rows.retain(|row| !row.cells[column].is_empty());
        Ok(())
    }

    pub fn holds_text(&self, name: &str) -> bool {
        self.0
            .named(name)
            .is_ok_and(|column| !self.0.holds_numbers(column))
    }

    /// Whether it holds text that differs in every row, or serial numbers.
    pub fn is_identity(&self, name: &str) -> bool {
        let distinct = |column| {
            self.0
                .filled(column)
                .collect::<std::collections::HashSet<_>>()
                .len()
        };
        let is_serial = SERIALS.contains(&key(name).as_str());
        self.0.named(name).is_ok_and(|column| {
            (is_serial || !self.0.holds_numbers(column)) && distinct(column) == self.0.rows.len()
        })
    }

    /// Columns of text are labels, as are those in `labelled`.
    pub fn dataset<'a>(
        &self,
        names: impl IntoIterator<Item = &'a String>,
        labelled: &[String],
    ) -> Result<Dataset> {
        let column = |name: &String| {
            let index = self.0.named(name)?;
            let cells = self.0.rows.iter().map(|row| self.0.cell(row, index));
            let label = |cell: Cell| match cell.text {
                "" => Err(cell.error("the cell is empty", "fill it or delete the row")),
                text => Ok(unguarded(text).to_owned()),
            };
            let column = if self.0.holds_numbers(index) && !labelled.contains(name) {
                Column::Numbers(cells.map(number).collect::<Result<_>>()?)
            } else {
                if !labelled.contains(name) {
                    refuse_doubtful_labels(cells.clone())?;
                }
                Column::Labels(cells.map(label).collect::<Result<_>>()?)
            };
            Ok((name.clone(), column))
        };
        names
            .into_iter()
            .map(column)
            .collect::<Result<_>>()
            .map(Dataset)
    }
}

fn number(cell: Cell) -> Result<f64> {
    if cell.text.starts_with('>') || cell.text.ends_with('+') {
        return Err(cell.error(
            "a regression cannot use a survivor",
            "fit each test with `weibull`, and give its N63",
        ));
    }
    cell.number()
}

/// Each would silently become a level of its own.
fn refuse_doubtful_labels<'a>(cells: impl Iterator<Item = Cell<'a>>) -> Result<()> {
    let mut spellings = std::collections::HashMap::new();
    for cell in cells {
        let first = *spellings
            .entry(cell.text.to_lowercase().trim_end_matches('.').to_owned())
            .or_insert(cell.text);
        let has_unit = cell
            .text
            .split_once(' ')
            .is_some_and(|(start, _)| cell.number_in(start).is_ok());
        let (problem, remedy) = match (first == cell.text, has_unit) {
            (false, _) => (format!("is also spelt \"{first}\""), "spell them alike"),
            (_, true) => (
                "is a number with a unit".into(),
                "move the unit to the heading",
            ),
            _ => continue,
        };
        return Err(cell.error(
            format!("\"{}\" {problem}", cell.excerpt()),
            format!("{remedy}, or name the column in option `categorical`"),
        ));
    }
    Ok(())
}

pub fn read_model(input: &Input) -> Result<SavedModel> {
    let remedy = "give a file that `regress` saved, unchanged";
    let model: SavedModel = stored::parse(
        &read_text(input, MAX_MODEL_BYTES)?,
        Load::default(),
        "a model",
        SavedModel::FORMAT,
        remedy,
    )
    .map_err(|error| error.in_file(input))?;
    if model.is_whole() {
        Ok(model)
    } else {
        Err(Error::input(
            input,
            "its terms and coefficients do not match",
            remedy,
        ))
    }
}

/// Replaces an earlier model, but no other kind of file.
pub fn write_model(path: &Path, model: &SavedModel) -> Result<()> {
    refuse_other_kind(path, "a model", || read_model(&path.into()).is_ok())?;
    write_file(path, &json_bytes(model)?)
}
