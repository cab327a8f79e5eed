//! Spectra in the Universal File Format.

use super::breakpoints::Breakpoint;
use super::columns;
use crate::formats::table::Heading;
use crate::formats::uff::{self, Abscissae, Domain, Function};
use crate::measurement::Account;
use crate::measurement::physical_unit::{Kind, PhysicalUnit, StatedUnit};
use crate::{Error, Result};

/// The lines of the `wanted` function or of the plainest, in Hz, with the unit that the file gives.
pub fn read(
    bytes: &[u8],
    wanted: Option<&str>,
    account: &mut Account,
) -> Result<(Vec<Breakpoint>, Option<StatedUnit>)> {
    let functions = uff::read(bytes)?;
    let heading = |function: &Function| {
        Heading::new(
            &[Some(&function.name), function.place.as_ref()]
                .into_iter()
                .flatten()
                .cloned()
                .collect::<Vec<_>>()
                .join(" "),
        )
    };
    let headings: Vec<_> = functions.iter().map(heading).collect();
    let mut spectra: Vec<_> = headings.iter().enumerate().collect();
    spectra.retain(|(index, _)| {
        matches!(functions[*index].domain, Domain::Density | Domain::Spectrum)
            && functions[*index].objection.is_none()
    });
    if spectra.is_empty() {
        return Err(Error::input(
            "",
            "no function in the file is a spectrum of acceleration",
            "export the power spectral density",
        ));
    }
    let is_meant = |index: usize, name: &str| {
        [
            &headings[index].text,
            &functions[index].name,
            &(index + 1).to_string(),
        ]
        .into_iter()
        .chain(&functions[index].place)
        .any(|own| own.eq_ignore_ascii_case(name))
    };
    let chosen = match wanted {
        Some(name) => spectra
            .iter()
            .map(|(index, _)| *index)
            .find(|index| is_meant(*index, name)),
        None => columns::density(spectra.clone(), account),
    };
    let index = chosen.ok_or_else(|| {
        let offer: Vec<_> = spectra
            .iter()
            .take(20)
            .map(|(index, heading)| format!("{} ({})", index + 1, heading.text))
            .collect();
        Error::input(
            "",
            "it is not plain which spectrum is meant",
            format!("choose with option `column`: {}", offer.join(", ")),
        )
    })?;
    let function = &functions[index];
    let to_hz = function
        .abscissa_unit
        .as_ref()
        .map_or(Some(1.0), |unit| unit.size_as(Kind::Frequency));
    let to_hz = to_hz.ok_or_else(|| {
        Error::input(
            &headings[index].text,
            "its abscissa is no frequency",
            "export it over Hz",
        )
    })?;
    let line = |(number, level): (usize, &f64)| {
        let frequency = match &function.abscissae {
            Abscissae::Even { start, step } => start + number as f64 * step,
            Abscissae::Listed(frequencies) => frequencies[number],
        };
        Breakpoint {
            line: number + 1,
            frequency: to_hz * frequency,
            level: *level,
        }
    };
    account.rows = function.values.len();
    let unit = density_unit(function);
    account.uses(
        "spectrum",
        index + 1,
        &headings[index].text,
        unit.as_ref().map(|unit| unit.spelling.as_str()),
    );
    Ok((function.values.iter().enumerate().map(line).collect(), unit))
}

/// A density's label may give only the sensor's unit, or its square.
fn density_unit(function: &Function) -> Option<StatedUnit> {
    let stated = function.unit.clone()?;
    let per_hz = |power: &f32| {
        stated
            .unit
            .map(|unit| unit.to_the(*power).times(PhysicalUnit::of("s")))
    };
    let completed = [1.0, 2.0]
        .iter()
        .filter_map(per_hz)
        .find(|unit| unit.is(&[Kind::PowerDensity]) && function.domain == Domain::Density);
    Some(completed.map_or(stated.clone(), |unit| StatedUnit {
        spelling: format!("{}, as a density", stated.spelling),
        unit: Some(unit),
    }))
}
