//! Checks that involve more than one key. Those on a single key are in the schema.

use std::collections::{BTreeMap, HashSet};

use super::limits::SLACK_MM;
use super::package::row_name;
use super::{BallGrid, Material, Package, PulseInput, Scenario, Support, clearance, limits};
use crate::wording::{quoted, within};
use crate::{Error, Result};

const BOARD_THICKNESS_MM: std::ops::RangeInclusive<f64> = 0.05..=10.0;
const THINNEST_BODY_MM: f64 = 0.05;

pub(super) fn check(scenario: &Scenario) -> Result<()> {
    if scenario.name.contains(char::is_control) {
        return Err(Error::input(
            "name",
            "the name holds a control character",
            "write it as one line of text",
        ));
    }
    check_definitions("materials", &scenario.materials, check_material)?;
    check_definitions("packages", &scenario.packages, check_package)?;
    check_names(
        "components",
        scenario.components.iter().map(|component| &component.name),
    )?;
    check_names("probes", scenario.probes.iter().map(|probe| &probe.name))?;
    check_names("masses", scenario.masses.iter().map(|mass| &mass.name))?;
    check_structure(scenario)?;
    check_size(scenario)?;
    check_loads(scenario)?;
    clearance::check(scenario)
}

fn check_definitions<T>(
    key: &str,
    all: &BTreeMap<String, T>,
    check: fn(&T, &str) -> Result<()>,
) -> Result<()> {
    if all.len() > limits::DEFINITIONS {
        let problem = format!("with the built-in ones in use there are {}", all.len());
        return Err(Error::input(
            key,
            problem,
            format!("keep to the limit of {}", limits::DEFINITIONS),
        ));
    }
    all.iter()
        .try_for_each(|(name, definition)| check(definition, &within(key, name)))
}

fn check_material(material: &Material, place: &str) -> Result<()> {
    let refuse =
        |key, problem, remedy: &str| Err(Error::input(within(place, key), problem, remedy));
    match material {
        Material::Isotropic(solid)
            if solid.yield_mpa.is_none()
                && (solid.tangent_mpa.is_some() || solid.rate.is_some()) =>
        {
            refuse(
                "yield_mpa",
                "`tangent_mpa` and `rate` need a yield stress",
                "add it, or remove them",
            )
        }
        Material::Isotropic(solid)
            if solid.yield_mpa.is_some_and(|stress| stress >= solid.e_mpa) =>
        {
            refuse(
                "yield_mpa",
                "the yield stress is not below Young's modulus",
                "give both in MPa; 1 GPa is 1000",
            )
        }
        Material::Isotropic(solid)
            if solid
                .tangent_mpa
                .is_some_and(|tangent| tangent >= solid.e_mpa) =>
        {
            refuse(
                "tangent_mpa",
                "the tangent is not below Young's modulus",
                "give both in MPa; 1 GPa is 1000",
            )
        }
        Material::Orthotropic(ply) if ply.nu12.powi(2) * ply.e2_mpa >= ply.e1_mpa => {
            let remedy = format!(
                "keep it below √(e1_mpa / e2_mpa) = {:.3}",
                (ply.e1_mpa / ply.e2_mpa).sqrt()
            );
            refuse("nu12", "no stable material has these constants", &remedy)
        }
        Material::Orthotropic(ply)
            if (ply.e3_mpa.is_some() || ply.nu13.is_some()) && material.stiffness().is_none() =>
        {
            refuse(
                "nu13",
                "no stable material has these constants",
                "lower it or `e3_mpa`",
            )
        }
        _ if !material
            .thermal()
            .by_temperature
            .is_sorted_by(|a, b| a.at_c < b.at_c) =>
        {
            refuse(
                "by_temperature",
                "the temperatures do not rise",
                "list each once, from cold to hot",
            )
        }
        _ => Ok(()),
    }
}

fn check_package(package: &Package, place: &str) -> Result<()> {
    let refuse =
        |key, problem: String, remedy: &str| Err(Error::input(within(place, key), problem, remedy));
    check_ball(package, place)?;
    let Package {
        balls: grid,
        body_mm,
        ..
    } = package;
    let ball = &((1e4 * package.ball().diameter).round() / 1e4);
    let ball_key = if package.ball_volume_mm3.is_some() {
        "ball_volume_mm3"
    } else {
        "ball_diameter_mm"
    };
    if *ball >= grid.pitch_mm {
        let problem = format!(
            "balls of {ball} mm overlap at a pitch of {} mm",
            grid.pitch_mm
        );
        return refuse(
            ball_key,
            problem,
            "make the balls smaller than `balls.pitch_mm`",
        );
    }
    let pads = package.pad_diameters_mm();
    if let Some((key, pad)) = ["pad_diameter_mm", "package_pad_diameter_mm"]
        .iter()
        .zip(pads)
        .find(|(_, p)| *p > ball + 1e-4)
    {
        let problem = format!("a pad of {pad} mm is wider than its ball of {ball} mm");
        return refuse(key, problem, "make it no larger than `ball_diameter_mm`");
    }
    check_construction(package, place)?;
    check_body(package, place)?;
    check_missing(grid, &within(place, "balls"))?;
    let sites = grid.occupied_sites();
    if sites.is_empty() {
        return refuse(
            "balls",
            "every ball is missing".into(),
            "leave at least one",
        );
    }
    let reach = |axis: usize| {
        sites
            .iter()
            .map(|&(r, c)| grid.local_mm(r, c)[axis].abs())
            .fold(0.0, f64::max)
    };
    let [x, y] = [0, 1].map(|axis| 2.0 * reach(axis) + pads[1]);
    if x > body_mm[0] + SLACK_MM || y > body_mm[1] + SLACK_MM {
        let problem = format!(
            "the pads span {x:.2} × {y:.2} mm, and the body only {} × {} mm",
            body_mm[0], body_mm[1]
        );
        return refuse(
            "body_mm",
            problem,
            "enlarge the body; its first size spans the columns, its second the rows",
        );
    }
    Ok(())
}

fn check_ball(package: &Package, place: &str) -> Result<()> {
    let refuse = |key: &str, problem: &str, remedy: &str| {
        Err(Error::input(within(place, key), problem, remedy))
    };
    for (key, value) in [
        ("ball_diameter_mm", package.ball_diameter_mm),
        ("standoff_mm", package.standoff_mm),
    ] {
        match (value, package.ball_volume_mm3) {
            (None, None) => {
                return refuse(
                    key,
                    "this key is missing",
                    "add it, or give `ball_volume_mm3`, or name a `preset`",
                );
            }
            (Some(_), Some(_)) => {
                return refuse(
                    key,
                    "it follows from `ball_volume_mm3`",
                    "remove one of them, or set this one to null",
                );
            }
            _ => {}
        }
    }
    if package.ball_volume_mm3.is_some() && package.ball().standoff < 0.03 {
        return refuse(
            "ball_volume_mm3",
            "so little solder leaves a gap under 0.03 mm",
            "give more, or smaller pads",
        );
    }
    for ((key, pad), opening) in ["board_pad", "package_pad"]
        .into_iter()
        .zip(package.pads())
        .zip(package.pad_diameters_mm())
    {
        if pad.rim_radius().is_some_and(|rim| 2.0 * rim < opening) {
            return refuse(
                key,
                "the copper is narrower than its opening",
                "raise `copper_diameter_mm`, or set `mask_defined` to false",
            );
        }
    }
    Ok(())
}

fn check_construction(package: &Package, place: &str) -> Result<()> {
    let refuse = |key: &str, problem: &str, remedy: &str| {
        Err(Error::input(within(place, key), problem, remedy))
    };
    let (construction, [x, y, thickness]) = match (package.construction, package.die_mm) {
        (Some(_), _) if !package.layers.is_empty() => {
            return refuse(
                "construction",
                "it stands for `layers`, which are given too",
                "remove one of them",
            );
        }
        (None, Some(_)) => {
            return refuse(
                "die_mm",
                "it needs a `construction`",
                "add one, such as \"laminate\", or put the die among `layers`",
            );
        }
        (Some(construction), Some(die)) => (construction, die),
        (_, None) => return Ok(()),
    };
    if x > package.body_mm[0] + SLACK_MM || y > package.body_mm[1] + SLACK_MM {
        return refuse(
            "die_mm",
            "the die is wider than the body",
            "give [along x, along y, thickness], within `body_mm`",
        );
    }
    if x.min(y) < thickness {
        return refuse(
            "die_mm",
            "the die is thicker than it is wide",
            "give [along x, along y, thickness], all in mm",
        );
    }
    let body = package.body_thickness_mm();
    if thickness + construction.least_beside_die_mm() > body + SLACK_MM {
        let problem = format!("a die of {thickness} mm does not fit in a body of {body:.3} mm");
        return refuse(
            "die_mm",
            &problem,
            "thin the die, or raise `height_mm`, which includes the standoff",
        );
    }
    Ok(())
}

fn check_body(package: &Package, place: &str) -> Result<()> {
    let refuse = |key: &str, problem: String, remedy: &str| {
        Err(Error::input(within(place, key), problem, remedy))
    };
    let standoff = package.ball().standoff;
    let thickness = package.body_thickness_mm();
    let from_the_board = "give the height from the board to the top of the body";
    match (package.height_mm, package.layers.is_empty()) {
        (None, true) if package.construction.is_none() => {
            return refuse(
                "height_mm",
                "this key is missing".into(),
                &format!("{from_the_board}, or give a `construction` or `layers`"),
            );
        }
        (Some(height), true) if thickness < THINNEST_BODY_MM - SLACK_MM => {
            return refuse(
                "height_mm",
                format!("{height} mm leaves no room for a body above a standoff of {standoff} mm"),
                from_the_board,
            );
        }
        (Some(height), false) if (standoff + thickness - height).abs() > 0.01 * height => {
            let problem = format!(
                "the standoff and the layers add up to {:.3} mm, not {height}",
                standoff + thickness
            );
            return refuse(
                "height_mm",
                problem,
                "correct one of them, or set the height to null",
            );
        }
        (_, false) if thickness < THINNEST_BODY_MM - SLACK_MM => {
            return refuse(
                "layers",
                format!("they add up to {thickness:.3} mm"),
                "give a body of at least 0.05 mm",
            );
        }
        _ => {}
    }
    let is_too_wide =
        |size: [f64; 2]| (0..2).any(|axis| size[axis] > package.body_mm[axis] + SLACK_MM);
    match package
        .layers
        .iter()
        .position(|layer| layer.size_mm.is_some_and(is_too_wide))
    {
        Some(index) => refuse(
            &format!("layers.{index}.size_mm"),
            "the layer is wider than the body".into(),
            "keep it within `body_mm`",
        ),
        None => Ok(()),
    }
}

fn check_missing(grid: &BallGrid, place: &str) -> Result<()> {
    let is_off_centre = |[columns, rows]: [usize; 2]| {
        (grid.columns + columns) % 2 == 1 || (grid.rows + rows) % 2 == 1
    };
    if grid
        .centre
        .is_some_and(|block| grid.perimeter_rows.is_none() || is_off_centre(block))
    {
        let remedy = "give `perimeter_rows` too, and counts that are even or odd as the grid's are";
        return Err(Error::input(
            within(place, "centre"),
            "this block is not the centre of a perimeter array",
            remedy,
        ));
    }
    let stray_ball = grid
        .missing
        .iter()
        .find(|name| grid.site_named(name).is_none());
    let stray_row = grid
        .missing_rows
        .iter()
        .find(|letters| grid.row_named(letters).is_none());
    let stray_column = grid
        .missing_columns
        .iter()
        .find(|column| !(1..=grid.columns).contains(column));
    let (key, stray) = match (stray_ball, stray_row, stray_column) {
        (Some(name), ..) => ("missing", format!("ball {}", quoted(name))),
        (_, Some(letters), _) => ("missing_rows", format!("row {}", quoted(letters))),
        (.., Some(column)) => ("missing_columns", format!("column {column}")),
        _ => return Ok(()),
    };
    let (last_row, last_column) = (row_name(grid.rows - 1), grid.columns);
    let remedy = format!(
        "its rows are A to {last_row}, without I, O, Q, S, X and Z, and its columns 1 to \
         {last_column}"
    );
    Err(Error::input(
        within(place, key),
        format!("the grid has no {stray}"),
        remedy,
    ))
}

/// Names head columns and match rows of tables, where neither case nor surrounding spaces count.
fn check_names<'a>(key: &str, names: impl Iterator<Item = &'a String>) -> Result<()> {
    let mut seen = HashSet::new();
    for (index, name) in names.enumerate() {
        let place = format!("{key}.{index}.name");
        if name.trim().is_empty() || name.contains(char::is_control) {
            return Err(Error::input(
                place,
                "the name is blank or holds a control character",
                "give a visible name",
            ));
        }
        if !seen.insert(name.trim().to_lowercase()) {
            let remedy = "give each its own name, differing in more than letter case";
            return Err(Error::input(
                place,
                format!("the name {} is used twice", quoted(name)),
                remedy,
            ));
        }
    }
    Ok(())
}

fn check_structure(Scenario { board, fixture, .. }: &Scenario) -> Result<()> {
    if !BOARD_THICKNESS_MM.contains(&board.thickness_mm()) {
        let (least, most) = BOARD_THICKNESS_MM.into_inner();
        let problem = format!("the plies add up to {:.3} mm", board.thickness_mm());
        return Err(Error::input(
            "board.plies",
            problem,
            format!("give a board from {least} to {most} mm thick"),
        ));
    }
    if fixture.screws_mm.is_empty() && fixture.edges.is_empty() {
        return Err(Error::input(
            "fixture.screws_mm",
            "nothing holds the board",
            "give at least 1 screw, or `edges`, or a `preset`",
        ));
    }
    if fixture.edge_width_mm.is_some_and(|width| {
        fixture.edges.is_empty() || 4.0 * width > board.length_mm.min(board.width_mm)
    }) {
        let remedy =
            "name the `edges`, and hold no more than a quarter of the board's shorter side at each";
        return Err(Error::input(
            "fixture.edge_width_mm",
            "the band is too wide, or has no edge",
            remedy,
        ));
    }
    if fixture.edges.is_empty()
        && fixture
            .edge_stiffness_n_mm_per_mm
            .or(fixture.edge_pull_stiffness_n_per_mm2)
            .is_some()
    {
        let remedy = "name the `edges`; for screws, give `leg.joint_stiffness_n_mm`";
        return Err(Error::input(
            "fixture.edges",
            "an edge's stiffness is given, but no edge is clamped",
            remedy,
        ));
    }
    if fixture.support == Support::Legs && fixture.clamp_diameter_mm > fixture.leg.diameter_mm {
        let problem = format!(
            "the clamp is wider than its leg of {} mm",
            fixture.leg.diameter_mm
        );
        return Err(Error::input(
            "fixture.clamp_diameter_mm",
            problem,
            "narrow it, or raise `fixture.leg.diameter_mm`",
        ));
    }
    Ok(())
}

fn check_size(scenario: &Scenario) -> Result<()> {
    let Scenario { board, mesh, .. } = scenario;
    let count = |package: &Package| package.balls.occupied_sites().len();
    let counts: BTreeMap<_, _> = scenario
        .packages
        .iter()
        .map(|(name, package)| (name, count(package)))
        .collect();
    let balls: usize = scenario
        .components
        .iter()
        .map(|component| counts[&component.package])
        .sum();
    if balls > limits::BALLS {
        let problem = format!("{balls} balls are past the limit of {}", limits::BALLS);
        return Err(Error::input(
            "components",
            problem,
            "leave out the components that matter least",
        ));
    }
    let refined = balls * mesh.ball_refinement.pow(3);
    if refined > limits::BALLS {
        let problem = format!(
            "{balls} balls this fine count as {refined}, past the limit of {}",
            limits::BALLS
        );
        return Err(Error::input(
            "mesh.ball_refinement",
            problem,
            "lower it, or leave out some components",
        ));
    }
    let finest_mm = (board.length_mm * board.width_mm / limits::BOARD_CELLS).sqrt();
    if mesh.board_mm.is_some_and(|size| size < finest_mm) {
        let problem = format!(
            "the board's mesh would be past the limit of {} shells",
            limits::BOARD_CELLS
        );
        let remedy = format!("give at least {} mm", (finest_mm * 100.0).ceil() / 100.0);
        return Err(Error::input("mesh.board_mm", problem, remedy));
    }
    Ok(())
}

fn check_loads(scenario: &Scenario) -> Result<()> {
    match &scenario.drop.pulse {
        PulseInput::File { file, .. } if file.as_os_str().is_empty() => {
            return Err(Error::input(
                "drop.pulse.file",
                "the path is empty",
                "name the trace's file",
            ));
        }
        PulseInput::Shaped { peak_g, .. } if peak_g.abs() < limits::LEAST_PULSE_G => {
            return Err(Error::input(
                "drop.pulse.peak_g",
                format!("{peak_g} g is no pulse"),
                format!(
                    "give at least {} g, upward or with a minus sign",
                    limits::LEAST_PULSE_G
                ),
            ));
        }
        PulseInput::Sampled {
            interval_ms,
            samples_g,
            ..
        } => {
            if interval_ms * (samples_g.len() - 1) as f64 > limits::DURATION_MS {
                let problem = format!(
                    "the pulse lasts longer than the limit of {} ms",
                    limits::DURATION_MS
                );
                return Err(Error::input(
                    "drop.pulse",
                    problem,
                    "check the unit of time, and keep only the impact",
                ));
            }
            if samples_g.iter().all(|sample| *sample == 0.0) {
                return Err(Error::input(
                    "drop.pulse.samples_g",
                    "every sample is zero",
                    "give the impact's samples",
                ));
            }
        }
        _ => {}
    }
    scenario
        .vibration
        .iter()
        .try_for_each(super::Vibration::check)?;
    scenario.thermal.iter().try_for_each(super::Thermal::check)
}
