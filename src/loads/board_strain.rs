//! The board's strain beside each part in a bend or a drop, against the user's limit.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::assembly::{Gauge, StrainMap};
use crate::life::{Layout, Outline};
use crate::report::plan::empty_board;
use crate::report::plot::{Map, Patch, Shape, Tints, Worst, clamps, figures, maps};
use crate::report::{Page, TextTable};
use crate::scenario::Scenario;
use crate::wording::some_of;

pub const PICTURE: &str = "strain.png";
const LABEL: &str = "Principal strain, µm/m";
/// So many parts have their worst gauge named on the map.
const CALLED_OUT: usize = 5;
/// Of a gauge on the map, as a share of the board's length.
const GAUGE_RADIUS: f64 = 0.006;
/// The scale of colour ends at this multiple of the worst gauge, lest a clamp's edge flatten it.
const HEADROOM: f64 = 1.5;

/// As a result holds it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BoardStrain {
    pub limit_microstrain: Option<f64>,
    /// `None` without a limit.
    pub within_limit: Option<bool>,
    /// Anywhere on the board, on either face.
    pub greatest_microstrain: f64,
    pub greatest_at_mm: [f64; 2],
    /// From the most strained to the least.
    pub components: Vec<PartStrain>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PartStrain {
    pub name: String,
    /// Of the corner that is strained most.
    pub microstrain: f64,
    pub over_limit: bool,
    pub corners: [Gauge; 4],
}

impl PartStrain {
    fn worst(corners: &[Gauge; 4]) -> Gauge {
        let by_size = |a: &Gauge, b: &Gauge| a.microstrain.abs().total_cmp(&b.microstrain.abs());
        corners
            .iter()
            .copied()
            .max_by(by_size)
            .unwrap_or(corners[0])
    }
}

impl BoardStrain {
    pub fn new(scenario: &Scenario, map: &StrainMap) -> Self {
        let limit = scenario.gauges.and_then(|gauges| gauges.limit_microstrain);
        let parts = scenario.components.iter().zip(&map.gauges);
        let mut components: Vec<_> = parts
            .map(|(component, corners)| {
                let microstrain = PartStrain::worst(corners).microstrain;
                PartStrain {
                    name: component.name.clone(),
                    microstrain,
                    over_limit: limit.is_some_and(|limit| microstrain.abs() > limit),
                    corners: *corners,
                }
            })
            .collect();
        components.sort_by(|a, b| b.microstrain.abs().total_cmp(&a.microstrain.abs()));
        let points = map.microstrain.iter().zip(map.grid.points());
        let (&greatest, greatest_at_mm) = points
            .max_by_key(|(strain, _)| **strain)
            .unwrap_or((&0, [0.0; 2]));
        let mut strain = Self {
            limit_microstrain: limit,
            within_limit: None,
            greatest_microstrain: greatest.into(),
            greatest_at_mm,
            components,
        };
        strain.within_limit = limit.map(|limit| strain.judged() <= limit);
        strain
    }

    /// The size of the worst gauge's strain. A bare board has no gauge, and is judged as a whole.
    fn judged(&self) -> f64 {
        let worst = self.components.first();
        worst.map_or(self.greatest_microstrain, |part| part.microstrain.abs())
    }

    /// For a run's conditions.
    pub fn line(&self) -> (&'static str, String) {
        let [x, y] = self.greatest_at_mm;
        let beside = (self.components.first())
            .map(|part| format!("{:.0} µm/m beside {}, and ", part.microstrain, part.name));
        let verdict = self.limit_microstrain.zip(self.within_limit);
        let verdict = verdict.map(|(limit, is_within)| {
            let word = if is_within { "within" } else { "over" };
            format!("; {word} the limit of {limit} µm/m")
        });
        let line = format!(
            "{}at most {:.0} µm/m anywhere, at x = {x:.1} mm, y = {y:.1} mm{}",
            beside.unwrap_or_default(),
            self.greatest_microstrain,
            verdict.unwrap_or_default()
        );
        ("Board strain", line)
    }

    pub fn warning(&self) -> Option<String> {
        let limit = self.limit_microstrain?;
        let over = self.components.iter().filter(|part| part.over_limit);
        let beside = match self.components.is_empty() {
            true => String::new(),
            false => format!(" beside {}", some_of(over.map(|part| part.name.as_str()))),
        };
        (self.within_limit == Some(false)).then(|| {
            format!(
                "the board's strain is over its limit of {limit} µm/m{beside}, and reaches {:.0}",
                self.judged()
            )
        })
    }

    fn table(&self) -> TextTable {
        let corners = ["Corner 1", "Corner 2", "Corner 3", "Corner 4"];
        let first = ["Component", "Worst, µm/m", "At x, mm", "At y, mm"];
        let mut table = TextTable::new(first.into_iter().chain(corners).chain(["Limit"]));
        for part in &self.components {
            let worst = PartStrain::worst(&part.corners);
            let verdict = if part.over_limit { "over" } else { "" };
            let cells = [part.name.clone(), format!("{:.0}", worst.microstrain)]
                .into_iter()
                .chain(worst.position_mm.map(|mm| format!("{mm:.1}")))
                .chain(
                    part.corners
                        .map(|gauge| format!("{:.0}", gauge.microstrain)),
                );
            table.row(cells.chain([verdict.to_owned()]));
        }
        table.without_empty_columns()
    }
}

/// All that it takes to show the strain.
pub struct StrainView<'a> {
    pub strain: &'a BoardStrain,
    pub map: &'a StrainMap,
    pub layout: &'a Layout,
    pub parts: Vec<Outline>,
}

impl StrainView<'_> {
    pub fn picture(&self, title: &str) -> Result<Vec<u8>> {
        maps(&[self.plan(title)], LABEL, Worst::Greatest)
    }

    pub fn add_section(&self, page: &mut Page) {
        page.heading("The board's strain")
            .paragraph(&format!(
                "The principal strain is {}.",
                self.strain.line().1
            ))
            .figures(figures(&[self.plan("")], LABEL, Worst::Greatest));
        if !self.strain.components.is_empty() {
            page.sortable_table(&self.strain.table(), &[]);
        }
    }

    fn plan(&self, title: &str) -> Map {
        let Self { strain, layout, .. } = *self;
        let radius = GAUGE_RADIUS * layout.length_mm.max(layout.width_mm);
        let patch = |part: &PartStrain, gauge: Gauge, is_named: bool| Patch {
            shape: Shape::Disc {
                centre: gauge.position_mm.into(),
                radius,
            },
            value: Some(gauge.microstrain.abs()),
            lines: match is_named {
                true => vec![part.name.clone(), format!("{:.0}", gauge.microstrain)],
                false => Vec::new(),
            },
            is_worst: (strain.limit_microstrain)
                .is_some_and(|limit| gauge.microstrain.abs() > limit),
            pointer_deg: None,
            data: Vec::new(),
        };
        let named = strain.components.iter().take(CALLED_OUT);
        let named = named.map(|part| patch(part, PartStrain::worst(&part.corners), true));
        let all = (strain.components.iter())
            .flat_map(|part| part.corners.map(|gauge| patch(part, gauge, false)));
        let bold = strain
            .limit_microstrain
            .map(|limit| format!(", bold if over {limit}"));
        let subtitle = format!(
            "The greatest size on either face; rings are gauges on each part's face{}",
            bold.unwrap_or_default()
        );
        // A gauge has nearly the colour of the board around it.
        let rings = self
            .map
            .gauges
            .as_flattened()
            .iter()
            .map(|gauge| Shape::Disc {
                centre: gauge.position_mm.into(),
                radius: 1.7 * radius,
            });
        let values: Vec<_> = self
            .map
            .microstrain
            .iter()
            .copied()
            .map(f64::from)
            .collect();
        let top = strain.greatest_microstrain.min(HEADROOM * strain.judged());
        Map {
            tints: Some(Tints::new(&self.map.grid, &values, layout, top)),
            clamps: clamps(layout).into_iter().chain(rings).collect(),
            context: self.parts.iter().copied().map(Shape::polygon).collect(),
            patches: named.chain(all).collect(),
            called_out: CALLED_OUT.min(strain.components.len()),
            ..empty_board(layout, title, subtitle)
        }
    }
}
