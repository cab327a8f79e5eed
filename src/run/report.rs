//! The frame of a run's text and of its page, which is the same for every load.

use crate::loads::analysis::Solution;
use crate::loads::record::Record;
use crate::report::plan::BoardLives;
use crate::report::{Page, inputs};

pub fn text(record: &Record) -> String {
    let wording = &record.wording;
    let tables = [&wording.components]
        .into_iter()
        .chain(&wording.others)
        .filter(|table| !table.is_empty());
    let tables: String = tables.map(|table| format!("{table}\n")).collect();
    let conditions: Vec<_> = wording
        .conditions
        .iter()
        .map(|(subject, line)| format!("{subject}: {line}"))
        .collect();
    let text = format!(
        "{}\n\n{tables}{}\n\n{}",
        record.title(),
        wording.answer,
        conditions.join("\n")
    );
    // Names come from files, and a control character in one would upset the terminal.
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

pub fn page(record: &Record, solution: &dyn Solution, lives: &BoardLives) -> String {
    let mut page = opening(record);
    if !record.components.is_empty() {
        page.heading("Where it fails")
            .explorer(lives)
            .heading("Components");
        if let Some(key) = record.wording.key {
            page.paragraph(key);
        }
        page.sortable_table(&record.wording.components, &lives.in_order_of_failure());
    }
    solution.add_sections(&mut page);
    inputs::section(&mut page, &record.scenario, &record.wording.conditions);
    page.finish()
}

pub fn summary(record: &Record) -> String {
    let mut page = opening(record);
    if !record.components.is_empty() {
        page.table(&record.wording.components);
    }
    page.into_summary()
}

fn opening(record: &Record) -> Page {
    let mut page = Page::new(record.title());
    page.answer(&record.wording.answer);
    if !record.components.is_empty() {
        page.paragraph(&record.wording.explanation);
    }
    page.warnings(&record.warnings);
    page
}
