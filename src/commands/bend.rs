//! `bend`: bends or pushes the board, and gives its strain and each component's life.

use serde::Deserialize;

use super::done::{Destination, Done};
use super::source::ScenarioSource;
use super::task::{Task, strain_limit};
use crate::life::Criterion;
use crate::loads::drop::lives::DropSolution;
use crate::scenario::Override;
use crate::scenario::bend::LikeDrop;
use crate::wording::{json, quoted, suggestion};
use crate::{Control, Error, Input, Load, Result, Run};

/// For [`bend`].
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BendOptions {
    /// A calibration's file, in place of the published law.
    pub calibration: Option<Input>,
    /// The principal strain that the board may have beside a part, in µm/m.
    pub strain_limit: Option<f64>,
    /// A drop. In place of the scenario's travel, the one is found at which a fast bend puts as
    /// much force on the drop's critical joint as the drop did.
    #[serde(skip)]
    pub like_drop: Option<Run>,
    /// The component that is matched, in place of the drop's first.
    pub component: Option<String>,
    /// The folder for the results.
    pub out: Destination,
}

/// Bends the board statically, and predicts its strain and each component's life.
pub fn bend(
    source: &ScenarioSource,
    options: &BendOptions,
    control: &Control,
) -> Result<Done<Run>> {
    let like_drop = match (&options.like_drop, &options.component) {
        (Some(drop), component) => Some(load_of(drop, component.as_deref())?),
        (None, None) => None,
        (None, Some(_)) => {
            let problem = "it picks a part of a drop, but no drop was given";
            return Err(Error::input(
                "option `component`",
                problem,
                "give option `like_drop`, or remove it",
            ));
        }
    };
    let like_drop = like_drop.map(|load| Override::new("bend.like_drop", json(&load)));
    let scenario = source.read_with(
        like_drop
            .into_iter()
            .chain(strain_limit(options.strain_limit)),
    )?;
    Task::new(Load::Bend, source, &options.out).solve(
        scenario,
        options.calibration.as_slice(),
        control,
    )
}

/// The load on the critical joint of one component of a drop, or else of its first.
fn load_of(drop: &Run, component: Option<&str>) -> Result<LikeDrop> {
    if drop.load() != Load::Drop {
        let problem = format!("this run belongs to `{}`, not to `drop`", drop.load());
        return Err(Error::input(
            drop.place(),
            problem,
            "give the folder of a drop",
        ));
    }
    let all = drop.components();
    let name = component.or(all.first().map(|first| first.name.as_str()));
    let Some(name) = name else {
        let problem = "this drop has no component, so it has no load to match";
        return Err(Error::input(drop.place(), problem, "give another drop"));
    };
    let Some(chosen) = drop.component(name) else {
        let remedy = suggestion(name, all.iter().map(|one| one.name.as_str()));
        let problem = format!("the drop has no {}", quoted(name));
        return Err(Error::input("option `component`", problem, remedy));
    };
    let solution: Option<&DropSolution> = drop.solution_as()?;
    let loads = solution.into_iter().flat_map(|solution| &solution.loads);
    let mut balls = loads
        .filter(|one| one.name == name)
        .flat_map(|one| &one.balls);
    let critical = balls.find(|ball| ball.name == chosen.critical_joint);
    let figure = |criterion: Criterion| critical.map_or(0.0, |ball| criterion.of(ball.criteria));
    Ok(LikeDrop {
        component: name.into(),
        ball: chosen.critical_joint.clone(),
        force_n: figure(Criterion::PeakForce),
        send_mj_mm3: figure(Criterion::Send),
        source: Some(drop.place()),
    })
}
