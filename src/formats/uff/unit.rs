//! The unit of a function's values.

use crate::measurement::physical_unit::{Kind, PhysicalUnit, StatedUnit};

/// The specific data type of an ordinate.
const ACCELERATION: u32 = 12;

/// The ordinate's type says what it is, and its label, or else dataset 164, in which unit.
pub fn ordinate_unit(
    label: Option<String>,
    kind: u32,
    per_metre: Option<f64>,
) -> (Option<StatedUnit>, Option<&'static str>) {
    let system = per_metre
        .filter(|_| kind == ACCELERATION)
        .map(|per_metre| StatedUnit {
            spelling: if per_metre == 1.0 {
                "m/s²".into()
            } else {
                format!("{:e} m/s²", per_metre.recip())
            },
            unit: Some(PhysicalUnit::of("m/s2").scaled(per_metre.recip())),
        });
    let label = label.map(|label| StatedUnit::new(&label));
    let size = |unit: &Option<StatedUnit>| {
        unit.as_ref()
            .filter(|unit| unit.spelling.contains('/'))?
            .size_as(Kind::Acceleration)
    };
    let objection = match kind {
        2 | 15 => Some("a stress or a pressure, by its type"),
        5 => Some("a temperature, by its type"),
        8 | 11 => Some("a displacement or a velocity, by its type"),
        9 | 13 | 16 => Some("a force or a mass, by its type"),
        _ => size(&label)
            .zip(size(&system))
            .filter(|(own, system)| (own / system - 1.0).abs() > 1e-3)
            .map(|_| "at odds with dataset 164"),
    };
    let is_understood = label.as_ref().is_some_and(|label| label.unit.is_some());
    (
        if is_understood {
            label
        } else {
            system.or(label)
        },
        objection,
    )
}
