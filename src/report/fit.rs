//! A calibration's fit for people.

use super::html::Page;
use super::plot::{Chart, Scale, log_spaced};
use super::{TextTable, percent, range, significant};
use crate::life::fit::{Constant, Fit, FitPoint, Method};
use crate::life::{Measure, PowerLaw};

/// The band on the plot: the accuracy that Krämer, Rzepka and Lienig (2009) reached.
const BAND: f64 = 0.25;

pub fn formula(law: PowerLaw, criterion: Measure) -> String {
    format!(
        "N63 = {} / {}^{}",
        significant(law.c1, 4),
        criterion.key.replace("send", "SEND"),
        significant(law.c2, 4)
    )
}

pub fn text(fit: &Fit) -> String {
    format!(
        "{}\n\n{}\n{}\n{}\n{}",
        law(fit),
        constants(fit),
        points(fit),
        worst_errors(fit),
        quality(fit)
    )
}

pub fn page(fit: &Fit) -> Page {
    let mut page = Page::new("Calibration of the life law");
    page.answer(&format!("{}.", law(fit)))
        .paragraph(&format!("{}.", quality(fit)))
        .warnings(&fit.warnings);
    page.table(&worst_errors(fit))
        .figures([chart(fit).figure()])
        .heading("Constants")
        .table(&constants(fit));
    page.heading("Tested components").paragraph(
        "N63 is the life by which 63.2 % of parts have failed. An error is predicted over \
         measured life, less one. The further errors are those of a fit made without that \
         component, or without its whole configuration.",
    );
    page.sortable_table(&points(fit), &[]);
    page
}

fn equation(fit: &Fit) -> String {
    if fit.own_constants.is_empty() {
        return formula(fit.law(), fit.criterion);
    }
    let stated = |constant: &Constant| {
        format!(
            "{} = {} {}",
            constant.symbol,
            significant(constant.value, 4),
            constant.unit
        )
        .trim_end()
        .to_owned()
    };
    fit.own_constants
        .iter()
        .map(stated)
        .collect::<Vec<_>>()
        .join(", ")
}

fn law(fit: &Fit) -> String {
    let method = match fit.method {
        Method::LogLog => "least squares in log-log",
        Method::Likelihood => "the Weibull likelihood of every part",
    };
    format!("{}, by {method}", equation(fit))
}

fn constants(fit: &Fit) -> TextTable {
    let mut constants =
        TextTable::new(["", "Value", &format!("{} % bounds", 100.0 * fit.confidence)]);
    let bounds = fit.bounds;
    for (name, value, bounds) in [
        ("C1", Some(fit.c1), bounds.c1),
        ("C2", Some(fit.c2), bounds.c2),
        ("Shape", fit.beta, bounds.beta),
    ] {
        if let Some(value) = value {
            constants.row([
                name.into(),
                significant(value, 4),
                bounds.map(range).unwrap_or_default(),
            ]);
        }
    }
    constants.without_empty_columns()
}

pub fn quality(fit: &Fit) -> String {
    format!(
        "R² {:.3}; worst error {}",
        fit.r_squared,
        percent(fit.max_error)
    )
}

/// The law's worst errors beside those of one life for all.
pub fn worst_errors(fit: &Fit) -> TextTable {
    let constant = &fit.constant;
    let mut table = TextTable::new([
        "Worst error",
        "The law",
        &format!("A constant {}", significant(constant.n63, 3)),
    ]);
    for (test, law, constant) in [
        ("Fitted", Some(fit.max_error), Some(constant.max_error)),
        (
            "Predicted, with the component left out",
            fit.max_leave_one_out_error,
            constant.max_leave_one_out_error,
        ),
        (
            "Predicted, with its configuration left out",
            fit.max_leave_configuration_out_error,
            constant.max_leave_configuration_out_error,
        ),
    ] {
        if let Some((law, constant)) = law.zip(constant) {
            table.row([test.into(), percent(law), percent(constant)]);
        }
    }
    table
}

pub fn points(fit: &Fit) -> TextTable {
    let load = fit.criterion.label();
    let mut table = TextTable::new([
        "Configuration",
        "Component",
        &load,
        "Measured N63",
        "Predicted",
        "Error",
        "Left out",
        "Configuration out",
        "A constant's",
    ]);
    let signed = |error: Option<f64>| {
        error
            .map(|error| format!("{:+.1} %", 100.0 * error))
            .unwrap_or_default()
    };
    for point in &fit.points {
        let names = [&point.tested.configuration, &point.tested.component].map(String::clone);
        let values = [point.tested.load, point.tested.n63, point.predicted_n63]
            .map(|value| significant(value, 3));
        let constant = fit.constant.n63 / point.tested.n63 - 1.0;
        let errors = [
            Some(point.error),
            point.leave_one_out_error,
            point.leave_configuration_out_error,
            Some(constant),
        ]
        .map(signed);
        table.row(names.into_iter().chain(values).chain(errors));
    }
    table.without_empty_columns()
}

/// Predicted against measured life.
pub fn chart(fit: &Fit) -> Chart {
    let place = |point: &FitPoint| (point.tested.n63, point.predicted_n63);
    let lives = log_spaced(
        fit.points
            .iter()
            .flat_map(|point| [point.tested.n63, point.predicted_n63]),
    );
    let diagonal =
        |factor: f64| -> Vec<_> { lives.iter().map(|life| (*life, factor * life)).collect() };
    let formula = equation(fit);
    let title = format!(
        "{formula}: R² {:.3}, worst error {}",
        fit.r_squared,
        percent(fit.max_error)
    );
    let unit = fit.criterion.life_unit.name();
    let mut chart = Chart::new(
        &title,
        &format!("Measured N63, {unit}"),
        &format!("Predicted N63, {unit}"),
    )
    .scales(Scale::Log, Scale::Log);
    for points in fit
        .points
        .chunk_by(|a, b| a.tested.configuration == b.tested.configuration)
    {
        chart = chart.points(&points[0].tested.configuration, points.iter().map(place));
    }
    chart
        .guide("Predicted = measured", diagonal(1.0))
        .band(
            &format!("Within {} %", 100.0 * BAND),
            &diagonal(1.0 - BAND),
            &diagonal(1.0 + BAND),
        )
        .notes(
            fit.points
                .iter()
                .map(|point| (place(point), point.tested.component.clone())),
        )
}
