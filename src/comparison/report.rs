//! Runs side by side, for people.

use std::collections::BTreeSet;

use super::{ComparedComponent, ComparedRun, Comparison};
use crate::Result;
use crate::life::{Group, Life, Load};
use crate::loads::service::NO_WEAR_OUT;
use crate::number::chance;
use crate::report::plan::BallMaps;
use crate::report::plot::{Map, Worst, figures, maps};
use crate::report::{Page, STAR_KEY, TextTable, estimate, optional, starred};
use crate::run::Run;

pub fn text(comparison: &Comparison) -> String {
    let mut text = format!("{}\n", runs(comparison));
    for (heading, table) in tables(comparison) {
        let table = table.abridged(
            comparison.components.len(),
            "the JSON and the report have all",
        );
        text.extend(heading.map(|heading| heading + "\n"));
        text += &format!("{table}\n");
    }
    format!("{text}{}\n{}", key(comparison), answer(comparison))
}

/// Each run's board, with all on one scale of life. It colours the first group alone.
pub fn picture(comparison: &Comparison, compared: &[Run]) -> Result<Vec<u8>> {
    let group = first_group(comparison);
    let label = group.marked(comparison.load.life_label());
    maps(&boards(comparison, compared, group), &label, Worst::Least)
}

pub fn page(comparison: &Comparison, compared: &[Run]) -> Page {
    let mut page = opening(comparison);
    page.heading("Boards, on one scale of life");
    let components = compared.iter().flat_map(Run::components);
    let groups: BTreeSet<_> = components.map(|component| component.group()).collect();
    for group in groups {
        let label = group.marked(comparison.load.life_label());
        let boards = boards(comparison, compared, group);
        page.subheading(heading(comparison, group).as_deref())
            .figures(figures(&boards, &label, Worst::Least));
    }
    page.heading("Components").paragraph(&key(comparison));
    for (heading, table) in tables(comparison) {
        page.subheading(heading.as_deref())
            .sortable_table(&table, &[]);
    }
    page
}

/// The group within which the runs compete. A run without components has no say.
fn first_group(comparison: &Comparison) -> Group {
    let first = comparison.components.first();
    first.map_or(Group::Calibrated, |component| component.group)
}

fn has_uncalibrated(comparison: &Comparison) -> bool {
    let mut components = comparison.components.iter();
    components.any(|component| component.uncalibrated.contains(&true))
}

fn heading(comparison: &Comparison, group: Group) -> Option<String> {
    has_uncalibrated(comparison).then(|| group.to_string())
}

/// One for each group, with its heading.
fn tables(comparison: &Comparison) -> impl Iterator<Item = (Option<String>, TextTable)> {
    let groups = comparison.components.chunk_by(|a, b| a.group == b.group);
    groups.map(|members| {
        (
            heading(comparison, members[0].group),
            lives(comparison, members),
        )
    })
}

pub fn opening(comparison: &Comparison) -> Page {
    let mut page = Page::new(&format!("Comparison of {} runs", comparison.load));
    page.answer(&answer(comparison))
        .warnings(&comparison.warnings)
        .sortable_table(&runs(comparison), &[]);
    page
}

fn key(comparison: &Comparison) -> String {
    let mut key = format!(
        "Each figure is the {} in {}, and ratios are to the first run. A dash: no such component, \
         or no ratio.",
        comparison.statistic.name(),
        comparison.unit.name()
    );
    if has_uncalibrated(comparison) {
        key += &format!("\n{STAR_KEY}");
    }
    key
}

fn boards(comparison: &Comparison, compared: &[Run], group: Group) -> Vec<Map> {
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
        boards.extend(lives.boards(&comparison.runs[index].label, group));
    }
    boards
}

fn answer(comparison: &Comparison) -> String {
    let group = first_group(comparison);
    let (rivals, apart): (Vec<_>, Vec<_>) =
        comparison.runs.iter().partition(|run| run.group == group);
    let mut answer = safest(comparison).unwrap_or_default() + &contest(comparison, &rivals, group);
    for run in apart.iter().filter(|run| run.uncalibrated) {
        answer += &format!(
            " “{}” is left out: its lives are uncalibrated, and of other joints.",
            run.label
        );
    }
    answer
}

/// Of services, the one in which the fewest boards fail.
fn safest(comparison: &Comparison) -> Option<String> {
    let risks = || (comparison.runs.iter()).filter_map(|run| Some((run.failure_probability?, run)));
    let (least, best) = risks().min_by(|a, b| a.0.total_cmp(&b.0))?;
    let (most, worst) = risks().max_by(|a, b| a.0.total_cmp(&b.0))?;
    (least < most).then(|| {
        let [least, most] = [least, most].map(chance);
        format!(
            "The fewest boards fail with “{}”: {least}, against {most} with “{}”. ",
            best.label, worst.label
        )
    })
}

/// Among runs whose first failures are in one group.
fn contest(comparison: &Comparison, runs: &[&ComparedRun], group: Group) -> String {
    let mut failing: Vec<_> = runs
        .iter()
        .filter_map(|run| Some((run, run.life?, run.first_failure.as_ref()?)))
        .collect();
    failing.sort_by(|a, b| a.1.total_cmp(&b.1));
    let Some(((worst, shortest, part), others)) = failing.split_first() else {
        let which = match group {
            Group::Uncalibrated(kind) => format!(" of a {kind} part"),
            Group::Calibrated if has_uncalibrated(comparison) => " of a calibrated part".into(),
            Group::Calibrated => String::new(),
        };
        return format!("No failure{which} is predicted in any of these runs.");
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
    let lasting: Vec<_> = (runs.iter())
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
        group.marked(Life::new(
            Some(*shortest),
            comparison.unit,
            comparison.statistic,
            None
        )),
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
        "Boards failed in service",
    ]);
    for run in &comparison.runs {
        let first = run.first_failure.clone().unwrap_or("-".into());
        runs.row([
            run.label.clone(),
            run.name.clone(),
            first,
            starred(
                &life_cell(comparison, run.life, run.never_fails),
                run.uncalibrated,
            ),
            optional(run.ratio),
            run.failure_probability.map(chance).unwrap_or_default(),
        ]);
    }
    runs.without_empty_columns()
}

fn lives(comparison: &Comparison, components: &[ComparedComponent]) -> TextTable {
    let headings = comparison
        .runs
        .iter()
        .flat_map(|run| [run.label.as_str(), "Ratio"]);
    let mut lives = TextTable::new(
        ["Component"]
            .into_iter()
            .chain(without_first_ratio(headings)),
    );
    for component in components {
        let cells = (0..comparison.runs.len()).flat_map(|run| {
            [
                starred(
                    &life_cell(comparison, component.life[run], component.never_fails[run]),
                    component.uncalibrated[run],
                ),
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

fn life_cell(comparison: &Comparison, life: Option<f64>, never_fails: bool) -> String {
    match (never_fails, comparison.load) {
        (true, Load::Service) => NO_WEAR_OUT.into(),
        (true, _) => "never fails".into(),
        (false, _) => optional(life),
    }
}

/// The first run's ratio to itself says nothing.
fn without_first_ratio<T>(cells: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    cells
        .enumerate()
        .filter(|(index, _)| *index != 1)
        .map(|(_, cell)| cell)
}
