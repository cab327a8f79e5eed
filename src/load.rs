//! The kinds of load, and what their lives are counted in.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What a life is counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LifeUnit {
    /// Impacts of the table.
    Drops,
    /// Of vibration.
    Hours,
    /// Of temperature, power or bending.
    Cycles,
    /// Of service.
    Years,
}

impl LifeUnit {
    /// In the plural.
    pub fn name(self) -> &'static str {
        match self {
            Self::Drops => "drops",
            Self::Hours => "hours",
            Self::Cycles => "cycles",
            Self::Years => "years",
        }
    }
}

/// What is done to a board until its joints fail.
// A stored file that names none is a drop's.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    schemars::JsonSchema,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Load {
    /// A shock pulse, as in the JEDEC drop test.
    #[default]
    Drop,
    /// Random or sine vibration on a shaker.
    Vibration,
    /// Thermal or power cycling.
    Thermal,
    /// Repeated bending between anvils, or a push at one point.
    Bend,
    /// All the loads of a product's service together.
    #[serde(rename = "life")]
    Service,
}

struct Description {
    name: &'static str,
    title: &'static str,
    unit: LifeUnit,
    life_field: &'static str,
    life_label: &'static str,
    /// Raise it with any change that moves the loads on the joints.
    revision: u32,
}

impl Load {
    pub(crate) const ALL: [Self; 5] = [
        Self::Drop,
        Self::Vibration,
        Self::Thermal,
        Self::Bend,
        Self::Service,
    ];

    fn description(self) -> Description {
        match self {
            Self::Drop => Description {
                name: "drop",
                title: "Drop test",
                unit: LifeUnit::Drops,
                life_field: "n63",
                life_label: "N63, drops",
                revision: 4,
            },
            Self::Vibration => Description {
                name: "vibration",
                title: "Vibration",
                unit: LifeUnit::Hours,
                life_field: "life_hours",
                life_label: "Life, hours",
                revision: 3,
            },
            Self::Thermal => Description {
                name: "thermal",
                title: "Thermal cycling",
                unit: LifeUnit::Cycles,
                life_field: "life_cycles",
                life_label: "Life, cycles",
                revision: 2,
            },
            Self::Bend => Description {
                name: "bend",
                title: "Bending",
                unit: LifeUnit::Cycles,
                life_field: "life_cycles",
                life_label: "Life, cycles",
                revision: 1,
            },
            Self::Service => Description {
                name: "life",
                title: "Service life",
                unit: LifeUnit::Years,
                life_field: "n63_years",
                life_label: "N63, years",
                revision: 1,
            },
        }
    }

    /// The name of its command.
    pub fn name(self) -> &'static str {
        self.description().name
    }

    /// The key of its section in a scenario.
    pub(crate) fn section(self) -> &'static str {
        match self {
            Self::Service => "service",
            _ => self.name(),
        }
    }

    /// What its lives are counted in.
    pub fn life_unit(self) -> LifeUnit {
        self.description().unit
    }

    /// Of a report whose scenario has no name.
    pub(crate) fn title(self) -> &'static str {
        self.description().title
    }

    /// The field of a component's life in a result.
    pub(crate) fn life_field(self) -> &'static str {
        self.description().life_field
    }

    /// For an axis or a heading.
    pub(crate) fn life_label(self) -> &'static str {
        self.description().life_label
    }

    pub(crate) fn revision(self) -> u32 {
        // A service's results move with those of any load.
        let parts = Self::ALL
            .into_iter()
            .filter(|load| [*load, Self::Service].contains(&self));
        parts.map(|load| load.description().revision).sum()
    }
}

impl fmt::Display for Load {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
