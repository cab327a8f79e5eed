//! The frame of a run's text and of its page, which is the same for every load.

use super::ranking::{Ranking, answer, rankings};
use crate::loads::analysis::Solution;
use crate::loads::record::Record;
use crate::report::plan::BoardLives;
use crate::report::{Page, inputs};

const WHOLE_TABLE: &str = "result.json and report.html have all";

pub fn text(record: &Record) -> String {
    let wording = &record.wording;
    let ranked = |ranking: &Ranking| {
        let table = ranking.table.abridged(record.components.len(), WHOLE_TABLE);
        let heading = ranking.heading.iter().map(|heading| format!("{heading}\n"));
        format!("{}{table}\n", heading.collect::<String>())
    };
    let others = wording.others.iter().filter(|table| !table.is_empty());
    let tables: String = (rankings(record).iter().map(ranked))
        .chain(others.map(|table| format!("{table}\n")))
        .collect();
    let conditions: Vec<_> = wording
        .conditions
        .iter()
        .map(|(subject, line)| format!("{subject}: {line}"))
        .collect();
    let text = format!(
        "{}\n\n{}{tables}{}\n\n{}",
        record.title(),
        record
            .board
            .as_ref()
            .map_or(String::new(), |board| board.statement.join("\n") + "\n\n"),
        answer(record).join("\n"),
        conditions.join("\n")
    );
    // Names come from files, and a control character in one would upset the terminal.
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

pub fn page(record: &Record, solution: &dyn Solution, lives: &BoardLives) -> String {
    let mut page = opening(record, |page| solution.add_lead(page));
    if !record.components.is_empty() {
        page.heading("Where it fails")
            .explorer(lives)
            .heading("Components");
        if let Some(key) = record.wording.key {
            page.paragraph(key);
        }
    }
    for ranking in rankings(record) {
        page.subheading(ranking.heading.as_deref())
            .sortable_table(&ranking.table, &ranking.members);
    }
    solution.add_sections(&mut page);
    inputs::section(&mut page, &record.scenario, &record.wording.conditions);
    page.finish()
}

pub fn summary(record: &Record) -> String {
    let mut page = opening(record, |_| {});
    for ranking in rankings(record) {
        page.subheading(ranking.heading.as_deref())
            .table(&ranking.table.abridged(record.components.len(), WHOLE_TABLE));
    }
    page.into_summary()
}

fn opening(record: &Record, add_lead: impl FnOnce(&mut Page)) -> Page {
    let mut page = Page::new(record.title());
    let of_board = record
        .board
        .iter()
        .flat_map(|board| board.statement.clone());
    let mut sentences = of_board.chain(answer(record));
    page.answer(&sentences.next().unwrap_or_default());
    for further in sentences {
        page.paragraph(&further);
    }
    add_lead(&mut page);
    if !record.components.is_empty() {
        page.paragraph(&record.wording.explanation);
    }
    page.warnings(&record.warnings);
    page
}
