//! A choice among the measures of a ball's load. A new measure needs a variant, and a line in each
//! list below.

use std::str::FromStr;

use serde::{Deserialize, Serialize};
use solderlife_core::solver::criteria::Criteria;

use super::law::Measure;
use crate::load::LifeUnit;

/// A measure of a ball's load in a drop. It parses from its name in a result's `criteria`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "&str", try_from = "String")]
#[allow(missing_docs, reason = "the page on the theory defines each")]
#[non_exhaustive]
pub enum Criterion {
    PlasticStrain,
    PeakStrainRate,
    PeakForce,
    ForceIntegral,
    PrincipalStress,
    PlasticWork,
    #[default]
    Send,
    SendProduct,
    SendTension,
    SendPeel,
    PeelStress,
}

struct Description {
    key: &'static str,
    column: &'static str,
    name: &'static str,
    unit: &'static str,
    field: fn(&mut Criteria) -> &mut f64,
}

impl Criterion {
    pub(crate) const ALL: &[Self] = &[
        Self::PlasticStrain,
        Self::PeakStrainRate,
        Self::PeakForce,
        Self::ForceIntegral,
        Self::PrincipalStress,
        Self::PlasticWork,
        Self::Send,
        Self::SendProduct,
        Self::SendTension,
        Self::SendPeel,
        Self::PeelStress,
    ];

    fn description(self) -> Description {
        let plain = |key, name, unit, field| Description {
            key,
            column: key,
            name,
            unit,
            field,
        };
        match self {
            Self::PlasticStrain => plain("plastic_strain", "Plastic strain", "", |all| {
                &mut all.plastic_strain
            }),
            Self::PeakStrainRate => {
                plain("peak_strain_rate_per_s", "Peak strain rate", "1/s", |all| {
                    &mut all.peak_strain_rate_per_s
                })
            }
            Self::PeakForce => plain("peak_force_n", "Peak force", "N", |all| {
                &mut all.peak_force_n
            }),
            Self::ForceIntegral => plain("force_integral_n_ms", "Force integral", "N·ms", |all| {
                &mut all.force_integral_n_ms
            }),
            Self::PrincipalStress => {
                plain("principal_stress_mpa", "Principal stress", "MPa", |all| {
                    &mut all.principal_stress_mpa
                })
            }
            Self::PlasticWork => plain("plastic_work_mj", "Plastic work", "mJ", |all| {
                &mut all.plastic_work_mj
            }),
            Self::Send => Description {
                column: "send_mj_mm3",
                ..plain("send", "SEND", "mJ/mm³", |all| &mut all.send)
            },
            Self::SendTension => Description {
                column: "send_tension_mj_mm3",
                ..plain("send_tension", "SEND in tension", "mJ/mm³", |all| {
                    &mut all.send_tension
                })
            },
            Self::SendPeel => Description {
                column: "send_peel_mj_mm3",
                ..plain("send_peel", "SEND in peel", "mJ/mm³", |all| {
                    &mut all.send_peel
                })
            },
            Self::PeelStress => plain("peel_stress_mpa", "Peel stress", "MPa", |all| {
                &mut all.peel_stress_mpa
            }),
            Self::SendProduct => Description {
                column: "send_product_mj_mm3",
                ..plain("send_product", "SEND product", "mJ/mm³", |all| {
                    &mut all.send_product
                })
            },
        }
    }

    /// Its name in JSON and in options.
    pub(crate) fn key(self) -> &'static str {
        self.description().key
    }

    /// Its name in a CSV header, which always carries the unit.
    pub(crate) fn column(self) -> &'static str {
        self.description().column
    }

    pub(crate) fn name(self) -> &'static str {
        self.description().name
    }

    pub(crate) fn measure(self) -> Measure {
        let Description {
            key, name, unit, ..
        } = self.description();
        Measure {
            key,
            name,
            unit,
            life_unit: LifeUnit::Drops,
        }
    }

    pub(crate) fn label(self) -> String {
        self.measure().label()
    }

    pub(crate) fn of(self, mut criteria: Criteria) -> f64 {
        *self.within(&mut criteria)
    }

    pub(crate) fn within(self, criteria: &mut Criteria) -> &mut f64 {
        (self.description().field)(criteria)
    }
}

impl FromStr for Criterion {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_named = |one: &&Self| {
            [one.key(), one.column()]
                .iter()
                .any(|name| name.eq_ignore_ascii_case(text))
        };
        Self::ALL.iter().find(is_named).copied().ok_or_else(|| {
            let keys: Vec<_> = Self::ALL.iter().map(|criterion| criterion.key()).collect();
            format!("the criteria are {}", keys.join(", "))
        })
    }
}

impl TryFrom<String> for Criterion {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Criterion> for &str {
    fn from(criterion: Criterion) -> Self {
        criterion.key()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_measure_of_the_solver_is_a_criterion_under_its_own_key() {
        let mut criteria = Criteria::default();
        let mut expected = serde_json::Map::new();
        for (value, criterion) in (1..).map(f64::from).zip(Criterion::ALL) {
            *criterion.within(&mut criteria) = value;
            expected.insert(criterion.key().into(), value.into());
        }
        assert_eq!(
            serde_json::to_value(criteria).unwrap(),
            serde_json::Value::Object(expected)
        );
    }
}
