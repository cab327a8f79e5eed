//! Checks that involve more than one key. Those on a single key are in the schema.

use std::collections::{BTreeMap, HashSet};

use super::package_check::check_package;
use super::{
    Hold, Mass, Material, Package, PulseInput, Scenario, Support, clearance, limits, outline,
};
use crate::wording::{quoted, within};
use crate::{Error, Result};

const BOARD_THICKNESS_MM: std::ops::RangeInclusive<f64> = 0.05..=10.0;

pub(super) fn check(scenario: &Scenario) -> Result<()> {
    if !scenario.fixture.holds_anything() {
        return Err(Error::input(
            "fixture.screws_mm",
            "nothing holds the board",
            "give at least 1 screw as [[x, y]], or clamp `edges` such as [\"left\", \"right\"], or \
             hold `stretches` of the edge, or name a `preset`",
        ));
    }
    check_held_or_not(scenario)
}

pub(super) fn check_held_or_not(scenario: &Scenario) -> Result<()> {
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
    let phases = scenario.service.iter().flat_map(|service| &service.phases);
    check_names("service.phases", phases.map(|phase| &phase.name))?;
    scenario.masses.iter().try_for_each(check_mass)?;
    outline::check(&scenario.board)?;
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

fn check_mass(mass: &Mass) -> Result<()> {
    let is_block = mass.size_mm.is_some_and(|size| size[0].min(size[1]) >= 1.0)
        && mass.height_mm.is_some()
        && mass.mass_grams > 0.0;
    if mass.e_mpa.is_none() || is_block {
        return Ok(());
    }
    Err(Error::input(
        within(&within("masses", &mass.name), "e_mpa"),
        "a stiff part needs a size, a height and a mass",
        "give `height_mm`, `mass_grams` and a `size_mm` of at least 1 mm each way, or remove it",
    ))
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
    let [length_mm, width_mm] = board.size_mm();
    if fixture
        .edge_width_mm
        .is_some_and(|width| fixture.edges.is_empty() || 4.0 * width > length_mm.min(width_mm))
    {
        let remedy =
            "name the `edges`, and hold no more than a quarter of the board's shorter side at each";
        return Err(Error::input(
            "fixture.edge_width_mm",
            "the band is too wide, or has no edge",
            remedy,
        ));
    }
    let mut holds = fixture.stretches.iter().map(|stretch| stretch.hold);
    if fixture.edges.is_empty()
        && !holds.any(|hold| hold == Hold::Clamped)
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
    let count = |package: &Package| package.sites().len();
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
    let finest_mm = (board.region().area() / limits::BOARD_CELLS).sqrt();
    let sizes = [
        ("mesh.board_mm", mesh.board_mm),
        ("mesh.largest_board_mm", mesh.largest_board_mm),
    ];
    let is_too_fine = |(_, size): &(_, Option<f64>)| size.is_some_and(|size| size < finest_mm);
    if let Some((key, _)) = sizes.into_iter().find(is_too_fine) {
        let problem = format!(
            "the board's mesh would be past the limit of {} shells",
            limits::BOARD_CELLS
        );
        let remedy = format!("give at least {} mm", (finest_mm * 100.0).ceil() / 100.0);
        return Err(Error::input(key, problem, remedy));
    }
    Ok(())
}

fn check_loads(scenario: &Scenario) -> Result<()> {
    scenario.drop.axis.unwrap_or_default().check("drop.axis")?;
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
    scenario.bend.iter().try_for_each(super::Bend::check)?;
    scenario.thermal.iter().try_for_each(super::Thermal::check)
}
