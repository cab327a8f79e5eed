//! Checks that everything lies on the board, and that nothing is in another thing's way.

use super::limits::SLACK_MM;
use super::{Board, Component, Scenario, Support};
use crate::wording::{quoted, within};
use crate::{Error, Result};

const BOARD_AXES: [[f64; 2]; 2] = [[1.0, 0.0], [0.0, 1.0]];
/// The board that must remain between two clamps.
const CLAMP_MARGIN_MM: f64 = 0.1;

/// The rectangle that a component covers. Its balls lie inside it.
struct Footprint<'a> {
    component: &'a Component,
    body_mm: [f64; 2],
    axes: [[f64; 2]; 2],
}

impl Footprint<'_> {
    fn centre(&self) -> [f64; 2] {
        [self.component.x_mm, self.component.y_mm]
    }

    fn extent_along(&self, direction: [f64; 2]) -> f64 {
        self.component.extent_along(self.body_mm, direction)
    }

    /// Two rectangles are apart exactly if their shadows on one of their four axes are.
    fn overlaps(&self, other: &Self) -> bool {
        let shadows_meet = |axis| {
            let reach = (self.extent_along(axis) + other.extent_along(axis)) / 2.0;
            self.component.distance_along(other.centre(), axis) < reach - SLACK_MM
        };
        self.component.side == other.component.side
            && self.axes.into_iter().chain(other.axes).all(shadows_meet)
    }

    fn distance_to(&self, point: [f64; 2]) -> f64 {
        let beyond = |i: usize| {
            (self.component.distance_along(point, self.axes[i]) - self.body_mm[i] / 2.0).max(0.0)
        };
        beyond(0).hypot(beyond(1))
    }
}

pub(super) fn check(scenario: &Scenario) -> Result<()> {
    let board = &scenario.board;
    let footprint = |component| Footprint {
        component,
        body_mm: scenario.package_of(component).body_mm,
        axes: component.axes(),
    };
    let footprints: Vec<_> = scenario.components.iter().map(footprint).collect();
    check_clamps(scenario)?;
    for (index, part) in footprints.iter().enumerate() {
        let place = within("components", &part.component.name);
        check_on_board(
            board,
            part.centre(),
            BOARD_AXES.map(|axis| part.extent_along(axis)),
            "body",
            &place,
        )?;
        if let Some(other) = footprints[..index]
            .iter()
            .find(|other| other.overlaps(part))
        {
            let problem = format!(
                "the body overlaps that of {}",
                quoted(&other.component.name)
            );
            return Err(Error::input(
                place,
                problem,
                "move them apart, use a smaller package, or change one's `side`",
            ));
        }
        if is_on_held_edge(
            scenario,
            part.centre(),
            BOARD_AXES.map(|axis| part.extent_along(axis)),
        ) {
            return Err(Error::input(
                place,
                "the body overlaps a clamped edge",
                "move it, or lower `fixture.edge_width_mm`",
            ));
        }
        if board
            .backing
            .as_ref()
            .is_some_and(|backing| backing.side == part.component.side)
        {
            let remedy = "change its `side`, or `board.backing.side`";
            return Err(Error::input(
                place,
                "it is on the face that the backing plate covers",
                remedy,
            ));
        }
        let radius = scenario.fixture.clamp_diameter_mm / 2.0;
        if let Some([x, y]) = scenario
            .fixture
            .screws_mm
            .iter()
            .find(|screw| part.distance_to(**screw) < radius)
        {
            let problem = format!("the body overlaps the clamp at ({x}, {y})");
            return Err(Error::input(
                place,
                problem,
                "move one of them, or lower `fixture.clamp_diameter_mm`",
            ));
        }
    }
    for probe in &scenario.probes {
        check_on_board(
            board,
            [probe.x_mm, probe.y_mm],
            [0.0; 2],
            "probe",
            &within("probes", &probe.name),
        )?;
    }
    for mass in &scenario.masses {
        let size = mass.size_mm.unwrap_or_default();
        check_on_board(
            board,
            [mass.x_mm, mass.y_mm],
            size,
            "mass",
            &within("masses", &mass.name),
        )?;
    }
    for (index, cable) in scenario.damping.cables.iter().enumerate() {
        check_on_board(
            board,
            [cable.x_mm, cable.y_mm],
            cable.size_mm,
            "patch",
            &within("damping.cables", index),
        )?;
    }
    Ok(())
}

fn is_on_held_edge(
    Scenario { board, fixture, .. }: &Scenario,
    centre: [f64; 2],
    size: [f64; 2],
) -> bool {
    let gaps = |axis: usize| {
        [
            centre[axis],
            [board.length_mm, board.width_mm][axis] - centre[axis],
        ]
        .map(|gap| gap - size[axis] / 2.0)
    };
    let mut ends = (0..2).flat_map(|axis| gaps(axis).into_iter().zip(fixture.held_widths()[axis]));
    ends.any(|(gap, width)| width.is_some_and(|width| gap < width - SLACK_MM))
}

fn check_clamps(scenario: &Scenario) -> Result<()> {
    let Scenario { board, fixture, .. } = scenario;
    let clamp_mm = fixture.clamp_diameter_mm;
    let (what, spacing_mm) = match fixture.support {
        Support::Legs => (
            "leg",
            fixture.leg.diameter_mm.max(clamp_mm + CLAMP_MARGIN_MM),
        ),
        Support::Rigid => ("clamp", clamp_mm + CLAMP_MARGIN_MM),
    };
    for (index, &[x, y]) in fixture.screws_mm.iter().enumerate() {
        let place = within("fixture.screws_mm", index);
        if !fits(board, [x, y], [0.0; 2]) {
            let problem = format!("the screw at ({x:?}, {y:?}) is not {}", wholly_on(board));
            let remedy =
                "give `screws_mm` on the board; the fixture presets are for a board of 132 × 77 mm";
            return Err(Error::input(place, problem, remedy));
        }
        if is_on_held_edge(scenario, [x, y], [2.0 * clamp_mm; 2]) {
            let problem = format!("the screw at ({x}, {y}) is too near a clamped edge");
            return Err(Error::input(
                place,
                problem,
                "remove the screw, or leave half a clamp's diameter between them",
            ));
        }
        let too_near =
            |other: &&[f64; 2]| (other[0] - x).hypot(other[1] - y) < spacing_mm - SLACK_MM;
        if let Some([other_x, other_y]) = fixture.screws_mm[..index].iter().find(too_near) {
            let problem =
                format!("the {what} at ({x}, {y}) meets the one at ({other_x}, {other_y})");
            let remedy =
                format!("keep the screws {spacing_mm:.1} mm apart, or make the {what}s narrower");
            return Err(Error::input(place, problem, remedy));
        }
    }
    Ok(())
}

fn check_on_board(
    board: &Board,
    centre: [f64; 2],
    size: [f64; 2],
    what: &str,
    place: &str,
) -> Result<()> {
    if fits(board, centre, size) {
        return Ok(());
    }
    let problem = format!(
        "the {what} at ({:?}, {:?}) is not {}",
        centre[0],
        centre[1],
        wholly_on(board)
    );
    Err(Error::input(
        place,
        problem,
        "move it; `x_mm` and `y_mm` give its centre from the board's lower-left corner",
    ))
}

fn fits(board: &Board, centre: [f64; 2], size: [f64; 2]) -> bool {
    let half = [board.length_mm / 2.0, board.width_mm / 2.0];
    (0..2).all(|i| (centre[i] - half[i]).abs() + size[i] / 2.0 <= half[i] + SLACK_MM)
}

fn wholly_on(board: &Board) -> String {
    format!(
        "wholly on the board of {} × {} mm",
        board.length_mm, board.width_mm
    )
}
