//! Runs side by side, for people.

use super::Comparison;
use crate::Result;
use crate::life::Life;
use crate::report::plan::BallMaps;
use crate::report::plot::{Map, Worst, figures, maps};
use crate::report::{Page, TextTable, estimate, optional};
use crate::run::Run;

pub fn text(comparison: &Comparison) -> String {
    format!(
        "{}\n{}\n{}\n{}",
        runs(comparison),
        lives(comparison),
        key(comparison),
        answer(comparison)
    )
}

/// Each run's board, with all on one scale of life.
pub fn picture(comparison: &Comparison, compared: &[Run]) -> Result<Vec<u8>> {
    maps(
        &boards(comparison, compared),
        comparison.load.life_label(),
        Worst::Least,
    )
}

pub fn page(comparison: &Comparison, compared: &[Run]) -> Page {
    let mut page = opening(comparison);
    let boards = figures(
        &boards(comparison, compared),
        comparison.load.life_label(),
        Worst::Least,
    );
    page.heading("Boards, on one scale of life").figures(boards);
    page.heading("Components")
        .paragraph(&key(comparison))
        .sortable_table(&lives(comparison), &[]);
    page
}

pub fn opening(comparison: &Comparison) -> Page {
    let mut page = Page::new(&format!("Comparison of {} runs", comparison.load));
    page.answer(&answer(comparison))
        .warnings(&comparison.warnings)
        .sortable_table(&runs(comparison), &[]);
    page
}

fn key(comparison: &Comparison) -> String {
    format!(
        "Each figure is the {} in {}, and ratios are to the first run. A dash: no such component, \
         or no ratio.",
        comparison.statistic.name(),
        comparison.unit.name()
    )
}

fn boards(comparison: &Comparison, compared: &[Run]) -> Vec<Map> {
    let mut boards = Vec::new();
    for (index, run) in compared.iter().enumerate() {
        let mut lives = run.record().board_lives(BallMaps::default());
        // The run's own lives may be of another statistic.
        for part in &mut lives.parts {
            let found = comparison
                .components
                .iter()
                .find(|component| component.name == part.name);
            part.life = found.and_then(|component| component.life[index]);
        }
        boards.extend(lives.boards(&comparison.runs[index].label));
    }
    boards
}

fn answer(comparison: &Comparison) -> String {
    let mut failing: Vec<_> = comparison
        .runs
        .iter()
        .filter_map(|run| Some((run, run.life?, run.first_failure.as_ref()?)))
        .collect();
    failing.sort_by(|a, b| a.1.total_cmp(&b.1));
    let Some(((worst, shortest, part), others)) = failing.split_first() else {
        return "No failure is predicted in any of these runs.".into();
    };
    let longest = others.last().map(|(best, longest, _)| {
        format!(
            " “{}” lasts {} times as long, {} {}.",
            best.label,
            estimate(longest / shortest),
            estimate(*longest),
            comparison.unit.name()
        )
    });
    let lasting: Vec<_> = (comparison.runs.iter())
        .filter(|run| run.never_fails)
        .map(|run| format!("“{}”", run.label))
        .collect();
    let longest = if lasting.is_empty() {
        longest
    } else {
        Some(format!(
            " The longest lived, with no failure predicted: {}.",
            lasting.join(", ")
        ))
    };
    format!(
        "“{}” fails first, at {part}, with {}.{}",
        worst.label,
        Life::new(Some(*shortest), comparison.unit, comparison.statistic, None),
        longest.unwrap_or_default()
    )
}

fn runs(comparison: &Comparison) -> TextTable {
    let mut runs = TextTable::new([
        "Run",
        "Scenario",
        "Fails first",
        comparison.load.life_label(),
        "Ratio",
    ]);
    for run in &comparison.runs {
        let first = run.first_failure.clone().unwrap_or("-".into());
        runs.row([
            run.label.clone(),
            run.name.clone(),
            first,
            life_cell(run.life, run.never_fails),
            optional(run.ratio),
        ]);
    }
    runs.without_empty_columns()
}

fn lives(comparison: &Comparison) -> TextTable {
    let headings = comparison
        .runs
        .iter()
        .flat_map(|run| [run.label.as_str(), "Ratio"]);
    let mut lives = TextTable::new(
        ["Component"]
            .into_iter()
            .chain(without_first_ratio(headings)),
    );
    for component in &comparison.components {
        let cells = (0..comparison.runs.len()).flat_map(|run| {
            [
                life_cell(component.life[run], component.never_fails[run]),
                optional(component.ratio[run]),
            ]
        });
        lives.row(
            [component.name.clone()]
                .into_iter()
                .chain(without_first_ratio(cells)),
        );
    }
    lives
}

fn life_cell(life: Option<f64>, never_fails: bool) -> String {
    if never_fails {
        "never fails".into()
    } else {
        optional(life)
    }
}

/// The first run's ratio to itself says nothing.
fn without_first_ratio<T>(cells: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    cells
        .enumerate()
        .filter(|(index, _)| *index != 1)
        .map(|(_, cell)| cell)
}
