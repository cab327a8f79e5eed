//! How a joint is built, as far as that ties a calibration to the joints that were tested.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::number::significant;
use crate::scenario::{Package, Scenario};

/// A figure within this ratio of those that were tested differs only by rounding.
const SLACK: f64 = 1.01;

/// One kind of joint.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct JointBuild {
    pub ball_diameter_mm: f64,
    pub standoff_mm: f64,
    pub board_pad: PadBuild,
    pub package_pad: PadBuild,
    pub underfill: Option<Underfill>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PadBuild {
    pub diameter_mm: f64,
    pub thickness_mm: f64,
    pub mask_defined: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Underfill {
    pub material: String,
    pub e_mpa: f64,
}

/// Reads one figure of a joint that has it.
type Figure = fn(&JointBuild) -> Option<f64>;

/// Each figure with its name and its unit.
const FIGURES: [(&str, &str, Figure); 7] = [
    ("the balls' diameter", "mm", |joint| {
        Some(joint.ball_diameter_mm)
    }),
    ("the balls' standoff", "mm", |joint| Some(joint.standoff_mm)),
    ("the board pads' diameter", "mm", |joint| {
        Some(joint.board_pad.diameter_mm)
    }),
    ("the package pads' diameter", "mm", |joint| {
        Some(joint.package_pad.diameter_mm)
    }),
    ("the board pads' thickness", "mm", |joint| {
        Some(joint.board_pad.thickness_mm)
    }),
    ("the package pads' thickness", "mm", |joint| {
        Some(joint.package_pad.thickness_mm)
    }),
    ("the underfill's modulus", "MPa", |joint| {
        Some(joint.underfill.as_ref()?.e_mpa)
    }),
];

impl JointBuild {
    fn of(scenario: &Scenario, package: &Package) -> Self {
        let [board_pad, package_pad] = [0, 1].map(|side| PadBuild {
            diameter_mm: package.pad_diameters_mm()[side],
            thickness_mm: package.pads()[side].thickness,
            mask_defined: package.pads()[side].rim_radius().is_some(),
        });
        let underfill = package.underfill.as_ref().map(|name| Underfill {
            material: name.clone(),
            e_mpa: scenario.solid(name).elastic.young,
        });
        Self {
            ball_diameter_mm: package.ball().diameter,
            standoff_mm: package.ball().standoff,
            board_pad,
            package_pad,
            underfill,
        }
    }

    /// The distinct kinds under these components, each given as its scenario and its index there.
    pub fn under<'a>(components: impl IntoIterator<Item = (&'a Scenario, usize)>) -> Vec<Self> {
        let mut kinds = Vec::new();
        for (scenario, index) in components {
            let kind = Self::of(scenario, scenario.package_of(&scenario.components[index]));
            if !kinds.contains(&kind) {
                kinds.push(kind);
            }
        }
        kinds
    }

    /// What is one thing or another, and no figure.
    fn choices(&self) -> [(&'static str, &'static str); 3] {
        let style = |pad: PadBuild| {
            if pad.mask_defined {
                "mask-defined"
            } else {
                "copper-defined"
            }
        };
        [
            ("the board pads", style(self.board_pad)),
            ("the package pads", style(self.package_pad)),
            (
                "the underfill",
                if self.underfill.is_some() {
                    "present"
                } else {
                    "absent"
                },
            ),
        ]
    }

    /// Each way in which it lies outside the `tested` kinds. A figure between two tested ones does
    /// not.
    fn departures_from(&self, tested: &[Self]) -> Vec<String> {
        let mut departures = Vec::new();
        for (name, unit, figure) in FIGURES {
            let known = || tested.iter().filter_map(figure);
            let range = known().reduce(f64::min).zip(known().reduce(f64::max));
            if let Some((own, (least, most))) = figure(self).zip(range)
                && !(least / SLACK..=most * SLACK).contains(&own)
            {
                let mut ends = vec![significant(least, 3), significant(most, 3)];
                ends.dedup();
                let (own, ends) = (significant(own, 3), ends.join(" to "));
                departures.push(format!("{name} ({own} against {ends} {unit})"));
            }
        }
        for (index, (name, own)) in self.choices().into_iter().enumerate() {
            let known: Vec<_> = tested
                .iter()
                .map(|joint| joint.choices()[index].1)
                .collect();
            if let Some(other) = known.first().filter(|_| !known.contains(&own)) {
                departures.push(format!("{name} ({own} against {other})"));
            }
        }
        departures
    }
}

/// A warning for each package in use whose joints are unlike those that a calibration was fitted
/// to. `tested` is empty if the calibration does not record them.
pub fn untested_joints(scenario: &Scenario, tested: &[JointBuild]) -> Vec<String> {
    if tested.is_empty() {
        return vec![
            "the calibration does not record the balls, pads and underfill that it was fitted to, \
             so they cannot be checked; fit it to runs with `calibrate`"
                .into(),
        ];
    }
    let in_use: BTreeMap<_, _> = (scenario.components.iter())
        .map(|component| (&component.package, scenario.package_of(component)))
        .collect();
    let warning = |(name, package)| {
        let departures = JointBuild::of(scenario, package).departures_from(tested);
        (!departures.is_empty()).then(|| {
            format!(
                "the package {name} differs from the calibration's in {}; its lives may be far off",
                departures.join(", ")
            )
        })
    };
    in_use.into_iter().filter_map(warning).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::scenario::Source;

    fn small_board(changes: &[&str]) -> Scenario {
        let change = |change| format!("packages.csp-16.{change}").parse().unwrap();
        let source = Source::find("fixtures/small-board.json".as_ref()).unwrap();
        source
            .read(&changes.iter().map(change).collect::<Vec<_>>())
            .unwrap()
    }

    #[test]
    fn only_a_joint_outside_the_tested_ones_gets_a_warning() {
        let [low, high] = [&["standoff_mm=0.25"][..], &[]].map(small_board);
        let tested = JointBuild::under([(&low, 0), (&high, 0), (&high, 1)]);
        assert_eq!(tested.len(), 2);
        assert!(untested_joints(&small_board(&["standoff_mm=0.28"]), &tested).is_empty());
        for (change, departure) in [
            (
                "standoff_mm=0.2",
                "standoff (0.200 against 0.250 to 0.300 mm)",
            ),
            (
                "ball_diameter_mm=0.5",
                "balls' diameter (0.500 against 0.450 mm)",
            ),
            ("pad_diameter_mm=0.3", "board pads' diameter"),
            ("package_pad_diameter_mm=0.3", "package pads' diameter"),
            (
                "board_pad.mask_defined=true",
                "(mask-defined against copper-defined)",
            ),
            (
                "underfill=underfill-reworkable",
                "underfill (present against absent)",
            ),
        ] {
            let warnings = untested_joints(&small_board(&[change]), &tested);
            assert!(
                warnings.len() == 1 && warnings[0].contains(departure),
                "{warnings:?}"
            );
        }
    }

    #[test]
    fn a_calibration_with_an_underfill_suits_neither_none_nor_a_stiffer_one() {
        let filled = small_board(&["underfill=underfill-reworkable"]);
        let tested = JointBuild::under([(&filled, 0)]);
        let warning = |changes| untested_joints(&small_board(changes), &tested).concat();
        assert!(warning(&[]).contains("absent against present"));
        assert!(warning(&["underfill=mould-compound"]).contains("underfill's modulus"));
    }
}
