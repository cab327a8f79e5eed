//! What the model of the board leaves out: it touches nothing, and it never breaks.

use solderlife_core::element::shell::FaceExtremes;
use solderlife_core::mesh::{Model, plate};

use crate::assembly::Grid;
use crate::number::{percent, significant};
use crate::scenario::{Scenario, Side};

/// FR-4's least flexural strength across its warp, 345 MPa, over its modulus that way, 21 GPa. It
/// is assumed for every board.
const BREAKING_STRAIN: f64 = 0.016;

/// A warning if the board or a part under it would reach the table. `deflections_mm` are the
/// greatest toward the table, at each point of the grid.
pub fn strike(scenario: &Scenario, grid: &Grid, deflections_mm: &[f64]) -> Option<String> {
    let gap_mm = scenario.fixture.leg.height_mm;
    let backing_mm = (scenario.board.backing.iter())
        .filter(|backing| backing.side == Side::Bottom)
        .map(|backing| backing.thickness_mm + backing.adhesive_thickness_mm)
        .sum::<f64>();
    let board = Swing {
        what: "the board",
        deflection_mm: deflections_mm.iter().copied().fold(0.0, f64::max),
        room_mm: gap_mm - backing_mm,
    };
    let beneath = scenario
        .components
        .iter()
        .filter(|component| component.side == Side::Bottom);
    let parts = beneath.map(|component| {
        let package = scenario.package_of(component);
        let points = component
            .outline(package.body_mm)
            .into_iter()
            .chain([[component.x_mm, component.y_mm]]);
        Swing {
            what: &component.name,
            deflection_mm: points
                .map(|point| grid.value_at(deflections_mm, point))
                .fold(0.0, f64::max),
            room_mm: gap_mm - package.overall_height_mm(),
        }
    });
    let worst = parts
        .chain([board])
        .max_by(|a, b| a.overshoot_mm().total_cmp(&b.overshoot_mm()))?;
    (worst.overshoot_mm() > 0.0).then(|| {
        format!(
            "{} would strike the table, since it swings {} mm toward it and has {} mm of room; \
             the model has no contact, so the lives do not hold. Raise fixture.leg.height_mm, or \
             hold the board at more places",
            worst.what,
            significant(worst.deflection_mm, 3),
            significant(worst.room_mm.max(0.0), 3),
        )
    })
}

struct Swing<'a> {
    what: &'a str,
    deflection_mm: f64,
    room_mm: f64,
}

impl Swing<'_> {
    fn overshoot_mm(&self) -> f64 {
        self.deflection_mm - self.room_mm
    }
}

/// The greatest strain on a face of the board.
#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct FaceStrain {
    pub strain: f64,
    pub position_mm: [f64; 2],
}

impl FaceStrain {
    /// The greatest stretching, from the extremes of each of the model's shells.
    pub fn greatest(model: &Model, shells: &[FaceExtremes<f64>]) -> Self {
        let in_shell = |(shell, extremes): (usize, &FaceExtremes<f64>)| Self {
            strain: extremes.greatest[0].max(extremes.greatest[1]),
            position_mm: plate::centre(&model.shell_corners(shell)),
        };
        let strains = shells.iter().enumerate().map(in_shell);
        strains.fold(Self::default(), Self::greater)
    }

    pub fn greater(self, other: Self) -> Self {
        if other.strain > self.strain {
            other
        } else {
            self
        }
    }

    /// A warning if a laminate would not bear it.
    pub fn breakage(self) -> Option<String> {
        let [x, y] = self.position_mm;
        (self.strain > BREAKING_STRAIN).then(|| {
            format!(
                "the board would break, since its laminate is strained by {} near x = {x:.1} mm, \
                 y = {y:.1} mm and FR-4 bears about {}; the model stays elastic, so the lives do \
                 not hold",
                percent(self.strain),
                percent(BREAKING_STRAIN),
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::scenario::Source;

    #[test]
    fn a_part_under_the_board_strikes_before_the_board_does() {
        // Its packages are 1 mm high, and U3 reaches to x = 31 mm.
        let source = Source::find("fixtures/small-board.json".as_ref()).unwrap();
        let scenario = source
            .read(&["fixture.leg.height_mm=3".parse().unwrap()])
            .unwrap();
        let grid = Grid {
            x_mm: vec![0.0, 40.0],
            y_mm: vec![0.0, 30.0],
        };
        let tilted = |tip_mm: f64| strike(&scenario, &grid, &[0.0, tip_mm, 0.0, tip_mm]);
        assert_eq!(tilted(2.5), None);
        let warning = tilted(2.8).unwrap();
        assert!(
            warning.starts_with("U3 would") && warning.contains("2.17 mm"),
            "{warning}"
        );
        assert!(
            tilted(8.0)
                .unwrap()
                .starts_with("the board would strike the table")
        );
    }
}
