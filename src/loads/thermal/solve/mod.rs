//! Thermal cycling: the work that each package's solder takes in a stable cycle.

mod analytic;
mod cut;
mod cycle;
mod heating;
mod meshed;
pub mod outcome;
mod submodel;

use std::time::Instant;

pub use cycle::Cycle;
use heating::Heating;
use outcome::{Damage, SiteOutcome};
use serde::{Deserialize, Serialize};
use solderlife_core::solver::implicit::Structure;
use submodel::{Job, linear_model, settle};

use crate::assembly::thermal::{Detail, PackageModel, Site};
use crate::scenario::thermal::{Boundary, Method};
use crate::scenario::{Component, Scenario, Thermal};
use crate::wording::{quoted, within};
use crate::{Error, Result};

/// Of the part of a package that is meshed, each counted as the cube of its refinement.
const MOST_CELLS: usize = 1000;
pub const USUAL_BALL_REFINEMENT: usize = 2;

#[derive(Serialize, Deserialize)]
pub struct Outcome {
    /// One for each set of like components.
    pub sites: Vec<SiteOutcome>,
    /// For each component, its index among those.
    pub site_of: Vec<usize>,
    pub solve_seconds: f64,
}

/// The first component's coarse model with elastic solder, one kelvin above the stress-free
/// temperature.
pub struct LinearSolution {
    pub model: PackageModel,
    pub stress_free_c: f64,
    pub displacements: Vec<f64>,
    /// To mesh and solve it.
    pub seconds: f64,
}

impl LinearSolution {
    pub fn of(scenario: &Scenario) -> Result<Self> {
        let component = scenario
            .components
            .first()
            .ok_or_else(|| Error::input("components", "there is none to export", "add one"))?;
        let clock = Instant::now();
        let thermal = scenario.thermal.clone().unwrap_or_default();
        let site = Site::new(scenario, component)?;
        refuse_size(&site, component, Method::Submodel, 1)?;
        let model = linear_model(&site, thermal.layer_mm());
        let stress_free_c = thermal.stress_free_c();
        let displacements = settle(
            &mut Structure::new(&model.mesh, &model.constraints, stress_free_c),
            stress_free_c + 1.0,
            &vec![0.0; model.roles.len()],
        )?;
        Ok(Self {
            model,
            stress_free_c,
            displacements,
            seconds: clock.elapsed().as_secs_f64(),
        })
    }
}

/// The scenario's section, if it has one.
pub fn section(scenario: &Scenario) -> Result<&Thermal> {
    let remedy = r#"add one such as "thermal": {"condition": "G"}, or give a file as option `log`"#;
    scenario
        .thermal
        .as_ref()
        .ok_or_else(|| Error::input("thermal", "the scenario has no such section", remedy))
}

fn refuse_melting(scenario: &Scenario, component: &Component, hottest_c: f64) -> Result<()> {
    let solder = &scenario.package_of(component).solder;
    match scenario.materials[solder].melting_c() {
        None => Err(Error::input(
            within("materials", solder),
            "the solder has no melting point",
            "give its `alloy` or its `melting_c`",
        )),
        Some(melting) if hottest_c >= melting => {
            let problem = format!(
                "{} would reach {hottest_c:.0} °C, above the melting point of {}, {melting} °C",
                component.name,
                quoted(solder)
            );
            Err(Error::input(
                "thermal",
                problem,
                "lower the temperature or the power; temperatures are in °C",
            ))
        }
        Some(_) => Ok(()),
    }
}

fn refuse_size(
    site: &Site,
    component: &Component,
    method: Method,
    refinement: usize,
) -> Result<()> {
    let cells: usize = site
        .grid
        .into_iter()
        .zip(site.symmetry())
        .map(|(lines, is_halved)| if is_halved { lines.div_ceil(2) } else { lines })
        .product();
    let count = match method {
        Method::Analytic | Method::Slice => 0,
        Method::Submodel => cells,
        Method::Full => cells * refinement.pow(3),
    };
    if count > MOST_CELLS {
        let problem =
            format!("its model would count as {count} cells, past the limit of {MOST_CELLS}");
        return Err(Error::input(
            within("packages", &component.package),
            problem,
            "use the method `slice`",
        ));
    }
    Ok(())
}

/// Any chamber's log must have been read into the scenario. `severity` grows with the harm that a
/// component's pads take. `watch` gets what is being solved and the cycles done in it, and stops
/// the run by an error.
pub fn solve(
    scenario: &Scenario,
    severity: &dyn Fn(&Component, [Damage; 2]) -> f64,
    watch: &dyn Fn(&str, f64) -> Result<()>,
) -> Result<Outcome> {
    let clock = Instant::now();
    let thermal = section(scenario)?;
    let cycle = Cycle::new(thermal);
    let method = thermal.method.unwrap_or_default();
    let detail = Detail {
        refinement: thermal.ball_refinement.unwrap_or(USUAL_BALL_REFINEMENT),
        layer: thermal.layer_mm(),
    };
    let mut distinct = Vec::<(Site, &Component, Heating)>::new();
    let mut site_of = Vec::new();
    for component in &scenario.components {
        let site = Site::new(scenario, component)?;
        site_of.push(
            distinct
                .iter()
                .position(|known| known.0 == site)
                .unwrap_or(distinct.len()),
        );
        if site_of.last() == Some(&distinct.len()) {
            refuse_melting(scenario, component, cycle.extremes_c()[1])?;
            refuse_size(&site, component, method, detail.refinement)?;
            let heating = thermal.power.map_or_else(
                || Ok(Heating::default()),
                |power| Heating::new(&site, power, detail.layer),
            )?;
            let at_balls = site
                .balls
                .iter()
                .map(|ball| heating.at([ball.local_mm[0], ball.local_mm[1], site.shape.standoff]));
            refuse_melting(
                scenario,
                component,
                cycle.extremes_c()[1] + at_balls.fold(0.0, f64::max),
            )?;
            distinct.push((site, component, heating));
        }
    }
    let mut sites = Vec::new();
    for (site, component, heating) in &distinct {
        let cycle = &cycle.heated(heating.greatest());
        let watch = &|stage: &str, done| watch(&format!("{}, {stage}", component.name), done);
        let job = Job {
            site,
            cycle,
            heating,
            detail,
            severity: &|pads| severity(component, pads),
            watch,
        };
        let outcome = match (method, thermal.boundary.unwrap_or_default()) {
            (Method::Analytic, _) => analytic::solve(site, cycle, heating),
            (Method::Slice, _) => job.in_one_model(&PackageModel::slice(site, detail)),
            (Method::Full, _) => job.in_one_model(&PackageModel::whole(site, detail)),
            (Method::Submodel, Boundary::Creeping) => job.with_creeping_boundary(),
            (Method::Submodel, Boundary::Linear) => job.with_linear_boundary(),
        };
        sites.push(SiteOutcome {
            heating_k: heating.greatest(),
            ..outcome?
        });
    }
    Ok(Outcome {
        sites,
        site_of,
        solve_seconds: clock.elapsed().as_secs_f64(),
    })
}
