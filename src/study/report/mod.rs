//! A study for people: its text, its pictures and its page.

mod charts;

use charts::{effects, spread, surface};

use crate::Result;
use crate::formats::output::json_text;
use crate::life::{Group, UNCALIBRATED};
use crate::number::chance;
use crate::regression::report::place;
use crate::report::Page;
use crate::report::plot::{Chart, stacked};
use crate::report::{TextTable, estimate, optional, percent, significant, title_or};
use crate::study::case::{Case, Status, groups, listed};
use crate::study::design::Design;
use crate::study::summary::{Spread, StudyResult, written};

/// Of the table, on a terminal and on a page. The CSV file has all.
const ROWS_PRINTED: usize = 40;
const ROWS_ON_A_PAGE: usize = 1000;
/// A life within this ratio of another is as good.
const BETTER: f64 = 1.001;

pub fn text(result: &StudyResult) -> String {
    let effects = if result.sensitivities.is_empty() {
        String::new()
    } else {
        format!("{}\n", sensitivities(result))
    };
    let findings = [answer(result)]
        .into_iter()
        .chain(findings(result, ROWS_PRINTED))
        .collect::<Vec<_>>()
        .join("\n");
    format!(
        "{}\n\n{}\n{effects}{findings}",
        title_or(&result.name, "Study"),
        cases(result, ROWS_PRINTED)
    )
}

/// Each file's name and content. A picture with nothing to show is left out.
pub fn pictures(result: &StudyResult) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let charts = [
        ("effects.png", effects(result)),
        ("spread.png", spread(result)),
        ("surface.png", surface(result)),
    ];
    charts
        .into_iter()
        .filter(|(_, charts)| !charts.is_empty())
        .map(|(file, charts)| Ok((file, stacked(&charts)?)))
        .collect()
}

pub fn page(result: &StudyResult) -> Page {
    let mut page = Page::new(title_or(&result.name, "Study"));
    page.answer(&answer(result));
    for finding in findings(result, ROWS_ON_A_PAGE) {
        page.paragraph(&finding);
    }
    page.warnings(&result.warnings)
        .heading("What moves the life")
        .figures(effects(result).iter().map(Chart::figure));
    if !result.sensitivities.is_empty() {
        page.paragraph(
            "These come from a straight-line fit of ln(life). The ratio is its life at a \
             variable's greatest value over that at its least, or at the best choice over the \
             worst.",
        );
        page.sortable_table(&sensitivities(result), &[]);
    }
    page.heading("Spread of life")
        .figures(spread(result).iter().map(Chart::figure));
    if result.surface.is_some() {
        page.heading("The quadratic surface")
            .figures(surface(result).iter().map(Chart::figure));
    }
    page.heading("Cases")
        .sortable_table(&cases(result, ROWS_ON_A_PAGE), &[])
        .heading("Inputs");
    page.paragraph(result.study.notes.as_deref().unwrap_or_default())
        .listing(
            "The study",
            json_text(&result.study).unwrap_or_default().trim_end(),
        );
    page
}

fn unit(result: &StudyResult) -> &'static str {
    result.study.analysis.life_unit().name()
}

/// It is uncalibrated if any case's life is.
fn last_group(result: &StudyResult) -> Group {
    groups(&result.cases)
        .pop_last()
        .unwrap_or(Group::Calibrated)
}

fn life_label(result: &StudyResult) -> String {
    last_group(result).marked(result.study.analysis.life_label())
}

fn shown(value: &serde_json::Value) -> String {
    value
        .as_f64()
        .filter(|number| number.to_string().len() > 6)
        .map_or_else(
            || written(value).trim_end_matches(".0").into(),
            |number| significant(number, 4),
        )
}

/// A case's values, as "t = 2, n = 4".
fn design_of(result: &StudyResult, case: &Case) -> String {
    let values = result.variables.iter().zip(&case.values);
    let values: Vec<_> = values
        .map(|(name, value)| format!("{name} = {}", shown(value)))
        .collect();
    values.join(", ")
}

fn longest_with_a_life(result: &StudyResult) -> Option<(&Case, f64)> {
    let lives = result
        .cases
        .iter()
        .filter_map(|case| Some((case, case.life()?)));
    lives.max_by(|a, b| a.1.total_cmp(&b.1))
}

fn answer(result: &StudyResult) -> String {
    let caveat = match (last_group(result), groups(&result.cases).len()) {
        (Group::Calibrated, _) => "",
        (_, 1) => " These lives are uncalibrated: the law was fitted to another kind of joint.",
        _ => " Some of these lives are uncalibrated, and cannot be compared with the others.",
    };
    range_of_lives(result) + &fewest_failures(result).unwrap_or_default() + caveat
}

/// Of a service. The longest first life need not give the fewest failed boards.
fn fewest_failures(result: &StudyResult) -> Option<String> {
    let risks = || (result.cases.iter()).filter_map(|case| Some((case.failure_probability?, case)));
    let (least, best) = risks().min_by(|a, b| a.0.total_cmp(&b.0))?;
    let most = risks().map(|(risk, _)| risk).fold(least, f64::max);
    Some(format!(
        " The share of boards that fail in service runs from {}, with {}, to {}.",
        chance(least),
        design_of(result, best),
        chance(most)
    ))
}

fn range_of_lives(result: &StudyResult) -> String {
    let lasting: Vec<_> = result
        .cases
        .iter()
        .filter(|case| case.never_fails())
        .collect();
    let Some((spread, (best, _))) = result.spread.zip(longest_with_a_life(result)) else {
        return match lasting.len() {
            0 => "No case has a life yet.".into(),
            count => format!("No failure is predicted in any of the {count} solved cases."),
        };
    };
    if result.study.design == Design::MonteCarlo {
        return scatter(spread, lasting.len(), unit(result));
    }
    let [least, longest] = [spread.least, spread.longest_life].map(estimate);
    let range = format!("from {least} to {longest} {}", unit(result));
    if lasting.is_empty() {
        return format!(
            "Life runs {range}. It is longest with {}.",
            design_of(result, best)
        );
    }
    format!(
        "Life is longest with {}, where no failure is predicted. In the other cases it runs \
         {range}.",
        listed(&lasting, "; ", |case| design_of(result, case))
    )
}

/// The answer of a study by Monte Carlo.
fn scatter(spread: Spread, never_failing: usize, unit: &str) -> String {
    let [low, median, high] = [spread.p5, spread.median, spread.p95].map(|life| life.map(estimate));
    let mut answer = match (low, median, high) {
        (Some(low), Some(median), Some(high)) => format!(
            "The median life is {median} {unit}, and nine cases in ten lie between {low} and \
             {high}."
        ),
        (Some(low), Some(median), None) => {
            format!("The median life is {median} {unit}, and one case in twenty lies below {low}.")
        }
        _ => format!("The shortest life is {} {unit}.", estimate(spread.least)),
    };
    if never_failing > 0 {
        answer += &format!(
            " No failure is predicted in {never_failing} of the {} solved cases.",
            never_failing + spread.count
        );
    }
    answer
}

fn findings(result: &StudyResult, rows: usize) -> Vec<String> {
    let subject = result
        .study
        .component
        .as_ref()
        .map_or("whichever component fails first".into(), String::clone);
    let mut findings = vec![format!("Each life is that of {subject}.")];
    let lacking = result
        .cases
        .iter()
        .filter(|case| case.part.is_none())
        .count();
    findings.extend((lacking > 0).then(|| {
        format!(
            "{lacking} of the {} cases have no result, and count in no figure.",
            result.cases.len()
        )
    }));
    findings.extend(result.surface.as_ref().map(|surface| {
        format!(
            "A quadratic surface predicts a case that is left out within {} (RMS); R² {:.4}.",
            percent(surface.cross_validated_error),
            surface.r_squared
        )
    }));
    findings.extend(result.optimum.as_ref().map(|best| {
        let better = longest_with_a_life(result)
            .zip(best.life)
            .filter(|((_, other), own)| *other > BETTER * own);
        let run = match (best.life, better) {
            (Some(life), Some(((case, _), _))) => format!(
                "a run there gives {}, which is less than case {} does",
                estimate(life),
                case.number
            ),
            (Some(life), None) => format!("a run there gives {}", estimate(life)),
            (None, _) if best.status == Status::Done => "a run there never fails".into(),
            (None, _) => format!("the run there gave no life ({})", best.status.name()),
        };
        format!(
            "Its optimum is {} {} at {}; {run}.",
            estimate(best.optimum.predicted),
            unit(result),
            place(&best.optimum)
        )
    }));
    findings.extend((result.cases.len() > rows).then(|| {
        format!(
            "The table shows {rows} of {} cases; cases.csv has all.",
            result.cases.len()
        )
    }));
    findings
}

fn cases(result: &StudyResult, rows: usize) -> TextTable {
    let life_label = life_label(result);
    let mut parts = result.cases.iter().filter_map(|case| case.part.as_ref());
    let headings = result.variables.iter().map(String::as_str).chain([
        life_label.as_str(),
        "Component",
        if parts.all(|part| part.joint_kind.is_ball()) {
            "Ball"
        } else {
            "Joint"
        },
        "",
        "Boards failed in service",
    ]);
    let mut table = TextTable::new(["Case"].into_iter().chain(headings));
    for case in result.cases.iter().take(rows) {
        let outcome = match &case.part {
            Some(part) => [
                optional(part.life),
                part.name.clone(),
                part.critical_ball.clone(),
                match (case.never_fails(), part.uncalibrated) {
                    (true, _) => "never fails",
                    (_, true) => UNCALIBRATED,
                    _ => "",
                }
                .into(),
            ],
            None => [
                optional(None),
                String::new(),
                String::new(),
                case.status.name().into(),
            ],
        };
        table.row(
            [case.number.to_string()]
                .into_iter()
                .chain(case.values.iter().map(shown))
                .chain(outcome)
                .chain([case.failure_probability.map(chance).unwrap_or_default()]),
        );
    }
    table.without_empty_columns()
}

fn sensitivities(result: &StudyResult) -> TextTable {
    let mut table = TextTable::new([
        "Variable",
        "Ratio of lives",
        "% of life per %",
        "Share of the variance",
    ]);
    for effect in &result.sensitivities {
        table.row([
            effect.name.clone(),
            estimate(effect.ratio),
            effect
                .elasticity
                .map(|slope| format!("{slope:.2}"))
                .unwrap_or_default(),
            format!("{:.1} %", 100.0 * effect.share),
        ]);
    }
    table.without_empty_columns()
}
