//! How large a table may be.

use super::cells::MAX_COLUMNS;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub struct Room {
    pub bytes: u64,
    rows: usize,
    cells: usize,
}

impl Room {
    pub const USUAL: Self = Self {
        bytes: 10_000_000,
        rows: 200_000,
        cells: 2_000_000,
    };
    /// Enough for two years of a reading every minute.
    pub const LONG_LOG: Self = Self {
        bytes: 100_000_000,
        rows: 1_100_000,
        cells: 8_000_000,
    };

    pub(super) fn check(self, rows: usize, columns: usize) -> Result<()> {
        if rows <= self.rows && columns <= MAX_COLUMNS && rows * columns <= self.cells {
            return Ok(());
        }
        let problem = format!(
            "the table is past the limit of {} rows, {MAX_COLUMNS} columns or {} cells",
            self.rows, self.cells
        );
        let remedy = "check that it is the right file; a count column can stand for many like rows";
        Err(Error::input("", problem, remedy))
    }
}
