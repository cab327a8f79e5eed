//! Weibull fits of a lab's groups of parts, by each method.

use crate::measurement::Account;
use serde::Serialize;
use solderlife_core::stats::ranks::{self, RankFit, plotting_positions};
use solderlife_core::stats::{
    Lifetime, Observation, Weibull, WeibullBounds, WeibullFit, threshold,
};

/// Weibull distributions, fitted to groups of parts.
#[derive(Clone, Debug, Serialize)]
pub struct WeibullResult {
    /// In the order of the table.
    pub groups: Vec<GroupFit>,
    /// Two-sided.
    pub(crate) confidence: f64,
    pub(crate) warnings: Vec<String>,
    /// How each file was read.
    pub(crate) read: Vec<Account>,
}

/// One group's two-parameter fit by maximum likelihood. Its figures are `None` if no fit exists.
#[derive(Clone, Debug, Serialize)]
pub struct GroupFit {
    /// Of the group.
    pub name: String,
    /// The number of its parts that failed.
    pub failed: u64,
    /// The number that outlasted the test.
    pub survived: u64,
    /// The scale.
    pub n63: Option<f64>,
    /// The shape.
    pub beta: Option<f64>,
    /// The life by which 10 % have failed.
    pub b10: Option<f64>,
    /// The life by which 1 % have failed.
    pub b1: Option<f64>,
    pub(crate) bounds: Option<WeibullBounds>,
    pub(crate) rank_regression: Option<OtherFit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) three_parameter: Option<ThreeParameterFits>,
    #[serde(skip)]
    pub(crate) fit: Option<WeibullFit>,
    /// Each failure's time and the fraction failed by then.
    #[serde(skip)]
    pub(crate) positions: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct ThreeParameterFits {
    pub likelihood: Option<OtherFit>,
    pub rank_regression: Option<OtherFit>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct OtherFit {
    /// The threshold plus the scale.
    pub n63: f64,
    pub beta: f64,
    pub threshold: f64,
    pub b10: f64,
    pub b1: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r_squared: Option<f64>,
    pub bounds: Option<WeibullBounds>,
}

impl OtherFit {
    pub fn weibull(&self) -> Weibull {
        Weibull {
            scale: self.n63 - self.threshold,
            shape: self.beta,
            threshold: self.threshold,
        }
    }
}

impl From<Weibull> for OtherFit {
    fn from(fit: Weibull) -> Self {
        let Weibull {
            shape: beta,
            threshold,
            ..
        } = fit;
        Self {
            n63: fit.n63(),
            beta,
            threshold,
            b10: fit.life(0.1),
            b1: fit.life(0.01),
            r_squared: None,
            bounds: None,
        }
    }
}

impl From<RankFit> for OtherFit {
    fn from(fit: RankFit) -> Self {
        Self {
            r_squared: Some(fit.r_squared),
            ..fit.weibull.into()
        }
    }
}

impl WeibullResult {
    /// A group with no fit gets a warning, and the others still get theirs.
    pub(crate) fn new(
        groups: &[(&str, &[Observation])],
        confidence: f64,
        three_parameter: bool,
    ) -> Self {
        let fit = |(name, parts): &(&str, &[Observation])| {
            GroupFit::new(name, parts, confidence, three_parameter)
        };
        let fits: Vec<_> = groups.iter().map(fit).collect();
        let mut warnings: Vec<_> = fits
            .iter()
            .filter_map(|fit| Some(format!("{}: {}", fit.name, fit.shortcoming()?)))
            .collect();
        if groups
            .iter()
            .flat_map(|(_, parts)| *parts)
            .any(|part| matches!(part.life, Lifetime::Between(..)))
        {
            warnings.push(
                "rank regression and the plot put a failure between two inspections at their \
                 middle"
                    .into(),
            );
        }
        Self {
            groups: fits,
            confidence,
            warnings,
            read: Vec::new(),
        }
    }
}

impl GroupFit {
    fn new(name: &str, parts: &[Observation], confidence: f64, three_parameter: bool) -> Self {
        let fit = WeibullFit::by_likelihood(parts);
        let positions = plotting_positions(parts);
        let weibull = fit.map(|fit| fit.weibull());
        Self {
            name: name.into(),
            failed: parts.iter().map(Observation::failed).sum(),
            survived: parts.iter().map(Observation::survived).sum(),
            n63: weibull.map(|weibull| weibull.n63()),
            beta: weibull.map(|weibull| weibull.shape),
            b10: weibull.map(|weibull| weibull.life(0.1)),
            b1: weibull.map(|weibull| weibull.life(0.01)),
            bounds: fit.map(|fit| fit.bounds(confidence)),
            rank_regression: RankFit::through(&positions, 0.0).map(|fit| OtherFit {
                bounds: ranks::bounds(fit.weibull, parts, confidence),
                ..fit.into()
            }),
            three_parameter: three_parameter.then(|| ThreeParameterFits {
                likelihood: threshold::by_likelihood(parts).map(|fit| OtherFit {
                    bounds: threshold::bounds(fit, parts, confidence),
                    ..fit.into()
                }),
                rank_regression: threshold::by_ranks(&positions).map(OtherFit::from),
            }),
            fit,
            positions,
        }
    }

    fn shortcoming(&self) -> Option<&'static str> {
        match (self.failed, self.fit, self.three_parameter) {
            (0, ..) => Some("no part failed, so no fit exists"),
            (_, None, _) => Some(
                "no finite fit exists, because every failure lies at the longest time or around a \
                 single inspection",
            ),
            (
                _,
                _,
                Some(ThreeParameterFits {
                    likelihood: None, ..
                }),
            ) => Some("the three-parameter likelihood has no maximum before the first failure"),
            (1..=4, ..) => Some(
                "with fewer than five failures the shape is poorly known and the bounds are too \
                 narrow",
            ),
            _ => None,
        }
    }
}
