//! The flags that say how to find the cells in any file.

use crate::commands::{DecimalMark, FileOptions, Separator};

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Reading a file")]
pub(super) struct FileArgs {
    /// A workbook's sheet, by name or number [default: the one that holds such a table]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// A text's encoding, such as windows-1252, gbk, big5, shift_jis or euc-kr
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What stands between a text's cells
    #[arg(long, value_name = "SIGN")]
    separator: Option<Separator>,
    /// The decimal mark, where a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The first line or row to read
    #[arg(long, value_name = "N")]
    first_line: Option<usize>,
    /// The last one
    #[arg(long, value_name = "N")]
    last_line: Option<usize>,
}

impl FileArgs {
    pub(super) fn options(&self) -> FileOptions {
        FileOptions {
            sheet: self.sheet.clone(),
            encoding: self.encoding.clone(),
            separator: self.separator,
            decimal: self.decimal,
            first_line: self.first_line,
            last_line: self.last_line,
        }
    }
}
