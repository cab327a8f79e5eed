//! Weibull fits for people.

use solderlife_core::stats::{Weibull, WeibullBounds, normal_factor};

use super::html::Page;
use super::plot::{Chart, Scale};
use super::{TextTable, estimate, range};
use crate::life::weibull::{GroupFit, OtherFit, WeibullResult};

/// With more groups their bounds would hide the points.
const MOST_GROUPS_WITH_BOUNDS: usize = 3;
/// Beyond this a group's points are thinned for drawing.
const MOST_POINTS: usize = 500;

pub fn page(result: &WeibullResult, life: &str) -> Page {
    let fitted = result
        .groups
        .iter()
        .filter_map(|group| Some((group, group.n63?, group.beta?)));
    let answer = fitted
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(group, n63, beta)| {
            let subject = if result.groups.len() > 1 {
                format!("{} fails first, with", group.name)
            } else {
                "The parts have".into()
            };
            let bounds = group.bounds.map(|bounds| {
                format!(
                    " ({} % bounds: {})",
                    100.0 * result.confidence,
                    range(bounds.n63)
                )
            });
            format!(
                "{subject} an N63 of {}{} and a shape of {}.",
                estimate(n63),
                bounds.unwrap_or_default(),
                estimate(beta)
            )
        });
    let mut page = Page::new("Weibull analysis of measured lives");
    page.answer(
        answer
            .as_deref()
            .unwrap_or("No group has enough failures for a fit."),
    )
    .warnings(&result.warnings);
    page.figures([chart(result, life).figure()])
        .heading("Fits")
        .paragraph(
            "By N63, 63.2 % of parts have failed; by B10 and B1, 10 % and 1 %. The larger the \
             shape, the less the lives scatter.",
        );
    page.table(&table(result));
    page
}

pub fn table(result: &WeibullResult) -> TextTable {
    let mut table = TextTable::new([
        "Group",
        "Failed",
        "Survived",
        "Fit",
        "N63",
        "Shape",
        "B10",
        "B1",
        "Threshold",
        "R²",
    ]);
    for group in &result.groups {
        let mut counts = [
            group.name.clone(),
            group.failed.to_string(),
            group.survived.to_string(),
        ];
        let mut add = |method: &str, fit: Option<OtherFit>, with_threshold: bool| {
            let bounds = fit
                .and_then(|fit| fit.bounds)
                .map(|bounds| ranges(bounds, result.confidence));
            for cells in [figures(method, fit, with_threshold)]
                .into_iter()
                .chain(bounds)
            {
                table.row(std::mem::take(&mut counts).into_iter().chain(cells));
            }
        };
        add(
            "likelihood",
            group.fit.map(|fit| OtherFit {
                bounds: group.bounds,
                ..fit.weibull().into()
            }),
            false,
        );
        if group.rank_regression.is_some() {
            add("rank regression", group.rank_regression, false);
        }
        if let Some(fits) = group.three_parameter {
            add("likelihood, 3 parameters", fits.likelihood, true);
            add("rank regression, 3 parameters", fits.rank_regression, true);
        }
    }
    table.without_empty_columns()
}

fn figures(method: &str, fit: Option<OtherFit>, with_threshold: bool) -> Vec<String> {
    let Some(fit) = fit else {
        return vec![method.into(), "-".into()];
    };
    let mut cells = vec![method.to_owned()];
    cells.extend([fit.n63, fit.beta, fit.b10, fit.b1].map(estimate));
    cells.push(if with_threshold {
        estimate(fit.threshold)
    } else {
        String::new()
    });
    cells.extend(fit.r_squared.map(|r_squared| format!("{r_squared:.3}")));
    cells
}

fn ranges(bounds: WeibullBounds, confidence: f64) -> Vec<String> {
    let all = [bounds.n63, bounds.beta, bounds.b10, bounds.b1]
        .into_iter()
        .chain(bounds.threshold);
    [format!("  {} % bounds", 100.0 * confidence)]
        .into_iter()
        .chain(all.map(range))
        .collect()
}

/// The probability plot, with the fit by likelihood. `life` labels its axis of time.
pub fn chart(result: &WeibullResult, life: &str) -> Chart {
    let groups: Vec<_> = result
        .groups
        .iter()
        .filter(|group| group.failed > 0)
        .collect();
    let all = groups
        .iter()
        .flat_map(|group| &group.positions)
        .map(|position| position.1);
    let lowest = (all.fold(1.0, f64::min) / 1.5).min(0.01);
    let fractions: Vec<_> = (0..=60)
        .map(|step| lowest * (0.99 / lowest).powf((f64::from(step) / 60.0).sqrt()))
        .collect();
    let curve = |life: &dyn Fn(f64) -> f64| -> Vec<_> {
        fractions.iter().map(|f| (life(*f), 100.0 * f)).collect()
    };
    let line = |weibull: Weibull| curve(&|fraction| weibull.life(fraction));
    let has_bounds = groups.len() <= MOST_GROUPS_WITH_BOUNDS;
    let errors = normal_factor(result.confidence);
    let mut title = "Weibull fit by maximum likelihood".to_owned();
    title.extend(
        has_bounds.then(|| format!(", between its {} % bounds", 100.0 * result.confidence)),
    );
    let mut chart = Chart::new(&title, life, "Failed, %").scales(Scale::Log, Scale::Weibull);
    for group in groups {
        let name = legend_entry(group);
        let positions = group
            .positions
            .iter()
            .step_by(group.positions.len().div_ceil(MOST_POINTS));
        chart = chart.points(
            &name,
            positions.map(|(time, fraction)| (*time, 100.0 * fraction)),
        );
        let Some(fit) = group.fit else { continue };
        chart = chart.line(&name, line(fit.weibull()));
        for end in (0..2).filter(|_| has_bounds) {
            chart = chart.thin_line(
                &name,
                curve(&|fraction| fit.life_within(fraction, errors)[end]),
            );
        }
        if let Some(shifted) = group.three_parameter.and_then(|fits| fits.likelihood) {
            chart = chart.guide("Three parameters", line(shifted.weibull()));
        }
    }
    chart
}

fn legend_entry(group: &GroupFit) -> String {
    match group.n63.zip(group.beta) {
        Some((n63, beta)) => format!(
            "{}: N63 {}, shape {}",
            group.name,
            estimate(n63),
            estimate(beta)
        ),
        None => format!("{}: no fit", group.name),
    }
}
