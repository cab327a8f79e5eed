//! The scenarios that are built into the program.

use crate::wording::suggestion;

/// The main configuration of Krämer, Rzepka and Lienig (2009).
pub const REFERENCE: &str = "vfbga90-6screw";

pub const ALL: &[Shipped] = &[
    Shipped {
        name: REFERENCE,
        text: include_str!("../../scenarios/vfbga90-6screw.json"),
    },
    Shipped {
        name: "vfbga90-4screw",
        text: include_str!("../../scenarios/vfbga90-4screw.json"),
    },
    Shipped {
        name: "vfbga60-6screw",
        text: include_str!("../../scenarios/vfbga60-6screw.json"),
    },
    Shipped {
        name: "tfbga60-6screw",
        text: include_str!("../../scenarios/tfbga60-6screw.json"),
    },
    Shipped {
        name: "tv2-vibration",
        text: include_str!("../../scenarios/tv2-vibration.json"),
    },
    Shipped {
        name: "pbga64-thermal",
        text: include_str!("../../scenarios/pbga64-thermal.json"),
    },
    Shipped {
        name: "pbga56-thermal",
        text: include_str!("../../scenarios/pbga56-thermal.json"),
    },
    Shipped {
        name: "pbga96-thermal",
        text: include_str!("../../scenarios/pbga96-thermal.json"),
    },
    Shipped {
        name: "handheld",
        text: include_str!("../../scenarios/handheld.json"),
    },
];

#[derive(Clone, Copy, Debug)]
pub struct Shipped {
    pub name: &'static str,
    pub text: &'static str,
}

/// The name may be written as in the repository, `scenarios/NAME.json`.
pub fn find(name: &str) -> Option<Shipped> {
    ALL.iter()
        .copied()
        .find(|shipped| shipped.name.eq_ignore_ascii_case(bare(name)))
}

/// The remedy for a name that is not among them.
pub fn nearest(name: &str) -> String {
    suggestion(bare(name), ALL.iter().map(|shipped| shipped.name))
}

fn bare(name: &str) -> &str {
    let name = name
        .strip_prefix("scenarios/")
        .or(name.strip_prefix("scenarios\\"))
        .unwrap_or(name);
    name.strip_suffix(".json").unwrap_or(name)
}
