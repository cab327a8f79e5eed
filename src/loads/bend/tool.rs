//! The anvils or the push on a given board: whether they fit it, and where they touch it.

use solderlife_core::geometry::{self, Point};
use solderlife_core::solver::statics::{Drive, Press};

use crate::assembly::Assembly;
use crate::life::Layout;
use crate::scenario::bend::Tool;
use crate::scenario::{Bend, Component, Mass, Scenario, Side};
use crate::{Error, Result};

/// An anvil is drawn as wide as this share of the board's length.
const DRAWN_WIDTH: f64 = 0.008;

/// A line across the board.
struct Anvil {
    x_mm: f64,
    is_on_ram: bool,
}

/// Something on a face of the board that a tool may meet.
struct Obstacle<'a> {
    name: &'a str,
    side: Side,
    /// The box around it and its joints.
    bounds: [Point; 2],
    body: [Point; 4],
}

/// The scenario's section, if it can be solved.
pub fn section(scenario: &Scenario) -> Result<&Bend> {
    let remedy = r#"add one such as "bend": {"preset": "jesd22-b113"}, or "bend": {"push_mm": [20, 15], "travel_mm": 1}"#;
    let section = (scenario.bend.as_ref())
        .ok_or_else(|| Error::input("bend", "the scenario has no such section", remedy))?;
    match section.tool() {
        Tool::Anvils {
            support_span_mm, ..
        } => check_anvils(scenario, section, support_span_mm)?,
        Tool::Push { at_mm, diameter_mm } => check_push(scenario, at_mm, diameter_mm)?,
    }
    Ok(section)
}

fn check_anvils(scenario: &Scenario, section: &Bend, support_span_mm: f64) -> Result<()> {
    let [length_mm, _] = scenario.board.size_mm();
    if support_span_mm >= length_mm {
        return Err(Error::input(
            "bend.support_span_mm",
            format!(
                "the span of {support_span_mm} mm does not fit the board, which is {length_mm:.1} mm long"
            ),
            "give a shorter span, so that the board overhangs both anvils",
        ));
    }
    let obstacles = obstacles(scenario);
    for Anvil { x_mm, is_on_ram } in anvils(scenario, section) {
        let is_met = |part: &&Obstacle| {
            (part.side == section.side()) == is_on_ram
                && (part.bounds[0][0]..=part.bounds[1][0]).contains(&x_mm)
        };
        if let Some(Obstacle { name, bounds, .. }) = obstacles.iter().find(is_met) {
            let (key, anvil) = match is_on_ram {
                true => ("bend.load_span_mm", "load"),
                false => ("bend.support_span_mm", "support"),
            };
            return Err(Error::input(
                key,
                format!(
                    "the {anvil} anvil at x = {x_mm:.1} mm would rest on {name}, which reaches \
                     from {:.1} to {:.1} mm",
                    bounds[0][0], bounds[1][0]
                ),
                "change the span so that the anvil meets bare board, or press on the other face \
                 with `bend.side`",
            ));
        }
    }
    Ok(())
}

fn check_push(scenario: &Scenario, at_mm: Point, diameter_mm: f64) -> Result<()> {
    let (fixture, region) = (&scenario.fixture, scenario.board.region());
    if diameter_mm > region.width() {
        return Err(Error::input(
            "bend.push_diameter_mm",
            format!("a spot of {diameter_mm} mm is wider than the board"),
            "give the diameter of what touches the board",
        ));
    }
    let is_at_screw = (fixture.screws_mm.iter())
        .any(|&screw| geometry::distance(screw, at_mm) <= fixture.clamp_diameter_mm / 2.0);
    let is_in_band = fixture.bands(&region).iter().any(|(band, _)| {
        let mut sides = band.path.windows(2);
        sides.any(|ends| geometry::distance_to([ends[0], ends[1]], at_mm) <= band.width)
    });
    let problem = match () {
        () if !region.contains(at_mm) => "is off the board",
        () if is_at_screw || is_in_band => "is where the fixture holds the board",
        () => return Ok(()),
    };
    Err(Error::input(
        "bend.push_mm",
        format!("{at_mm:?} {problem}"),
        "give the [x, y] of a point at which the board is free to bend",
    ))
}

/// Fails if the bent board, whose nodes have these x, no longer reaches an anvil. The contacts
/// would go on holding it.
pub fn check_reach(scenario: &Scenario, section: &Bend, xs_mm: &[f64]) -> Result<()> {
    let is_reached = |anvil: &Anvil| {
        xs_mm.iter().any(|x| *x <= anvil.x_mm) && xs_mm.iter().any(|x| *x >= anvil.x_mm)
    };
    if anvils(scenario, section).iter().all(is_reached) {
        return Ok(());
    }
    Err(Error::Failed(
        "the bent board is drawn off its supports; no lives are reported\n  help: lower \
         bend.support_span_mm, or bend it less far"
            .into(),
    ))
}

/// The supports, and then those on the ram. A push has none.
fn anvils(scenario: &Scenario, section: &Bend) -> Vec<Anvil> {
    let Tool::Anvils {
        support_span_mm,
        load_span_mm,
    } = section.tool()
    else {
        return Vec::new();
    };
    let middle = centre(scenario)[0];
    let pair = |span: f64, is_on_ram| {
        let ends = [-0.5, 0.5].into_iter().take(if span > 0.0 { 2 } else { 1 });
        ends.map(move |share| Anvil {
            x_mm: middle + share * span,
            is_on_ram,
        })
    };
    pair(support_span_mm, false)
        .chain(pair(load_span_mm, true))
        .collect()
}

fn centre(scenario: &Scenario) -> Point {
    geometry::along(scenario.board.region().bounds(), 0.5)
}

/// The components, and the masses that have a size.
fn obstacles(scenario: &Scenario) -> Vec<Obstacle<'_>> {
    let of_component = |component| {
        let (package, part): (_, &Component) = (scenario.package_of(component), component);
        let body = part.outline(package.body_mm);
        let contacts = package.sites().into_iter().flat_map(|site| site.corners());
        Obstacle {
            name: &component.name,
            side: part.side,
            bounds: geometry::bounds(contacts.map(|corner| part.place(corner)).chain(body)),
            body,
        }
    };
    let sized = scenario.masses.iter().filter(|mass| mass.size_mm.is_some());
    let masses = sized.map(|mass: &Mass| Obstacle {
        name: &mass.name,
        side: mass.side.unwrap_or_default(),
        bounds: geometry::bounds(mass.outline()),
        body: mass.outline(),
    });
    scenario
        .components
        .iter()
        .map(of_component)
        .chain(masses)
        .collect()
}

/// The board as the tool finds it: on anvils, it is out of its fixture.
fn as_held(scenario: &Scenario, section: &Bend) -> Scenario {
    let mut held = scenario.clone();
    if matches!(section.tool(), Tool::Anvils { .. }) {
        held.fixture.screws_mm.clear();
        held.fixture.edges.clear();
        held.fixture.stretches.clear();
    }
    held
}

/// The model, and what presses on it. `pad_layer` is as in [`Assembly::for_bending`].
pub fn set_up(
    scenario: &Scenario,
    section: &Bend,
    pad_layer: Option<(usize, f64)>,
    drive: Drive,
) -> (Assembly, Press) {
    let mut assembly =
        Assembly::for_bending(&as_held(scenario, section), section.push_mm, pad_layer);
    let contacts = match section.tool() {
        Tool::Anvils { .. } => {
            assembly.steady(centre(scenario));
            let region = scenario.board.region();
            let along = |anvil: Anvil| assembly.anvil(&region, anvil.x_mm, anvil.is_on_ram);
            anvils(scenario, section)
                .into_iter()
                .flat_map(along)
                .collect()
        }
        Tool::Push { at_mm, diameter_mm } => {
            let pushed = pushed_part(scenario, section);
            let body = (assembly.body_names.iter()).position(|name| Some(name) == pushed.as_ref());
            vec![assembly.push(at_mm, diameter_mm, body)]
        }
    };
    let press = Press {
        contacts,
        direction: if section.side() == Side::Top {
            -1.0
        } else {
            1.0
        },
        drive,
    };
    (assembly, press)
}

/// The name of the part that a push meets before the board.
pub fn pushed_part(scenario: &Scenario, section: &Bend) -> Option<String> {
    let at_mm = section.push_mm?;
    let is_met =
        |part: &Obstacle| part.side == section.side() && geometry::encloses(&part.body, at_mm);
    let part = obstacles(scenario).into_iter().find(is_met)?;
    Some(part.name.into())
}

/// The plan of the board, on which the tool is drawn as the fixture is.
pub fn layout(scenario: &Scenario, section: &Bend) -> Layout {
    let mut layout = Layout::of(&as_held(scenario, section));
    let [low, high] = layout.bounds();
    let half = DRAWN_WIDTH * layout.length_mm / 2.0;
    layout.tools = match section.tool() {
        Tool::Anvils { .. } => (anvils(scenario, section).iter())
            .map(|anvil| [[anvil.x_mm - half, low[1]], [anvil.x_mm + half, high[1]]])
            .collect(),
        Tool::Push { at_mm, diameter_mm } => {
            vec![[-0.5, 0.5].map(|share| at_mm.map(|mm| mm + share * diameter_mm))]
        }
    };
    layout
}

/// Such as "four points, with spans of 110 and 75 mm".
pub fn describe(section: &Bend) -> String {
    let face = if section.side() == Side::Top {
        "top"
    } else {
        "bottom"
    };
    match section.tool() {
        Tool::Anvils {
            support_span_mm,
            load_span_mm: 0.0,
        } => format!("three points, with a span of {support_span_mm} mm, pressed on the {face}"),
        Tool::Anvils {
            support_span_mm,
            load_span_mm,
        } => format!(
            "four points, with spans of {support_span_mm} and {load_span_mm} mm, pressed on the {face}"
        ),
        Tool::Push { at_mm: [x, y], .. } => {
            format!("a push on the {face} at x = {x} mm, y = {y} mm, in the fixture")
        }
    }
}
