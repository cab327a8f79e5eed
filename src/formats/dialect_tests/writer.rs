//! Writes a table as some lab might.

use encoding_rs::{EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};
use proptest::prelude::*;
use proptest::sample::select;

/// One word in English, German, French, Spanish, Chinese, Japanese and Korean.
pub type Word = [&'static str; 7];

const LEGACY_ENCODINGS: [&Encoding; 7] = [
    WINDOWS_1252,
    WINDOWS_1252,
    WINDOWS_1252,
    WINDOWS_1252,
    GBK,
    SHIFT_JIS,
    EUC_KR,
];
const ROW_NUMBER: Word = ["No.", "Nr.", "N°", "Nº", "序号", "番号", "번호"];
const NOTES: Word = [
    "Notes",
    "Bemerkung",
    "Remarque",
    "Notas",
    "备注",
    "備考",
    "비고",
];
const MEAN: Word = [
    "Mean",
    "Mittelwert",
    "Moyenne",
    "Promedio",
    "平均",
    "平均",
    "평균",
];
const TITLES: [&[&str]; 4] = [
    &["Board test 7, lot B"],
    &["Operator:", "A"],
    &["Channels", "2"],
    &[""],
];

#[derive(Clone)]
pub enum Value {
    Number(f64),
    Text(Word),
}

#[derive(Clone)]
pub struct Column {
    pub name: Word,
    pub unit: Option<&'static str>,
    pub values: Vec<Value>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum UnitPlace {
    RoundBrackets,
    SquareBrackets,
    AfterStroke,
    OwnRow,
    EveryCell,
}

#[derive(Clone, Copy, Debug)]
enum Bytes {
    Utf8,
    MarkedUtf8,
    LittleUtf16,
    BigUtf16,
    Legacy,
}

#[derive(Clone, Copy, Debug)]
enum Footer {
    None,
    Note,
    Summary,
}

#[derive(Clone, Debug)]
pub struct Dialect {
    language: usize,
    bytes: Bytes,
    separator: &'static str,
    line_end: &'static str,
    unit_place: UnitPlace,
    titles: Vec<&'static [&'static str]>,
    footer: Footer,
    has_decimal_comma: bool,
    groups_thousands: bool,
    quotes_everything: bool,
    numbers_rows: bool,
    has_notes: bool,
    is_reversed: bool,
    /// As a spreadsheet makes every line as wide as the table.
    fills_lines: bool,
}

prop_compose! {
    pub fn dialect()(
        language in 0..7_usize,
        bytes in select(&[Bytes::Utf8, Bytes::MarkedUtf8, Bytes::LittleUtf16, Bytes::BigUtf16, Bytes::Legacy][..]),
        separator in select(&[",", ", ", ";", "\t", " | "][..]),
        line_end in select(&["\n", "\r\n", "\r"][..]),
        unit_place in select(&[
            UnitPlace::RoundBrackets, UnitPlace::SquareBrackets, UnitPlace::AfterStroke,
            UnitPlace::OwnRow, UnitPlace::EveryCell,
        ][..]),
        titles in prop::sample::subsequence(&TITLES[..], 0..=4),
        footer in select(&[Footer::None, Footer::Note, Footer::Summary][..]),
        [has_decimal_comma, groups_thousands, quotes_everything, numbers_rows] in any::<[bool; 4]>(),
        [has_notes, is_reversed, fills_lines] in any::<[bool; 3]>(),
    ) -> Dialect {
        Dialect {
            language, bytes, separator, line_end, unit_place, titles, footer, has_decimal_comma,
            groups_thousands, quotes_everything, numbers_rows, has_notes, is_reversed, fills_lines,
        }
    }
}

impl Dialect {
    pub fn write(&self, columns: Vec<Column>) -> Vec<u8> {
        let columns = self.arranged(columns);
        let owned = |cells: &[&str]| cells.iter().map(|cell| cell.to_string()).collect();
        let mut rows: Vec<Vec<String>> = self.titles.iter().map(|title| owned(title)).collect();
        rows.push(columns.iter().map(|column| self.heading(column)).collect());
        if self.unit_place == UnitPlace::OwnRow {
            rows.push(
                columns
                    .iter()
                    .map(|column| column.unit.unwrap_or("").into())
                    .collect(),
            );
        }
        for row in 0..columns[0].values.len() {
            rows.push(
                columns
                    .iter()
                    .map(|column| self.cell(column, row))
                    .collect(),
            );
        }
        match self.footer {
            Footer::None => {}
            Footer::Note => rows.push(owned(&["Note: stopped after 3 days"])),
            Footer::Summary => rows.extend([owned(&[""]), owned(&[MEAN[self.language], "77"])]),
        }
        let lines = rows.into_iter().map(|row| self.line(row, columns.len()));
        self.encoded(&lines.collect::<String>())
    }

    fn arranged(&self, mut columns: Vec<Column>) -> Vec<Column> {
        let rows = 1..=columns[0].values.len();
        let plain = |name, values| Column {
            name,
            unit: None,
            values,
        };
        if self.is_reversed {
            columns.reverse();
        }
        if self.numbers_rows {
            let numbers = rows.clone().map(|row| Value::Number(row as f64));
            columns.insert(0, plain(ROW_NUMBER, numbers.collect()));
        }
        if self.has_notes {
            let notes =
                rows.map(|row| Value::Text([if row == 2 { "see photo, left" } else { "" }; 7]));
            columns.push(plain(NOTES, notes.collect()));
        }
        columns
    }

    fn heading(&self, column: &Column) -> String {
        let name = column.name[self.language];
        match (column.unit, self.unit_place) {
            (Some(unit), UnitPlace::RoundBrackets) => format!("{name} ({unit})"),
            (Some(unit), UnitPlace::SquareBrackets) => format!("{name}[{unit}]"),
            (Some(unit), UnitPlace::AfterStroke) => format!("{name} / {unit}"),
            _ => name.into(),
        }
    }

    fn cell(&self, column: &Column, row: usize) -> String {
        let unit = column
            .unit
            .filter(|_| self.unit_place == UnitPlace::EveryCell);
        match (&column.values[row], unit) {
            (Value::Text(word), _) => word[self.language].into(),
            (Value::Number(number), None) => self.number(*number),
            (Value::Number(number), Some(unit)) => format!("{} {unit}", self.number(*number)),
        }
    }

    /// To nine digits.
    fn number(&self, number: f64) -> String {
        let rounded: f64 = format!("{number:.8e}").parse().unwrap();
        let (decimal, thousands) = if self.has_decimal_comma {
            (",", '.')
        } else {
            (".", ',')
        };
        let mut text = rounded.to_string().replace('.', decimal);
        let mut end = text.find(decimal).unwrap_or(text.len());
        while self.groups_thousands && end > 3 + usize::from(number < 0.0) {
            end -= 3;
            text.insert(end, thousands);
        }
        text
    }

    fn line(&self, mut cells: Vec<String>, width: usize) -> String {
        if self.fills_lines {
            cells.resize(width.max(cells.len()), String::new());
        }
        for cell in &mut cells {
            if self.quotes_everything || cell.contains(self.separator.trim_matches(' ')) {
                *cell = format!("\"{cell}\"");
            }
        }
        cells.join(self.separator) + self.line_end
    }

    /// A text that its legacy encoding cannot hold is saved as UTF-8.
    fn encoded(&self, text: &str) -> Vec<u8> {
        let marked = format!("\u{feff}{text}");
        match (self.bytes, LEGACY_ENCODINGS[self.language].encode(text)) {
            (Bytes::Legacy, (bytes, _, false)) => bytes.into_owned(),
            (Bytes::Legacy | Bytes::Utf8, _) => text.into(),
            (Bytes::MarkedUtf8, _) => marked.into(),
            (Bytes::LittleUtf16, _) => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            (Bytes::BigUtf16, _) => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}
