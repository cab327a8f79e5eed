//! Finds the travel at which a fast bend loads a joint as hard as a drop did.
//!
//! Force and SEND depend on the joints' mesh and on the solder's yield stress, so both are a drop's
//! here. SEND is not what is matched: a drop gathers it over many swings.

use serde::{Deserialize, Serialize};
use solderlife_core::lanes::dot;
use solderlife_core::solver::statics::{Drive, JointReading, Rest, Statics};
use solderlife_core::solver::template::Templates;

use super::stroke::{Ram, strokes};
use super::{solder, tool};
use crate::scenario::bend::LikeDrop;
use crate::scenario::{Bend, Scenario};
use crate::wording::{quoted, suggestion, within};
use crate::{Control, Error, Result};

/// On the force, as a share.
const TOLERANCE: f64 = 0.01;
/// Four trials of one stroke each, and then the two of a cycle.
pub const USUAL_STROKES: usize = 6;
const MOST_TRIALS: usize = 12;
/// The first trial's travel, in thicknesses of the board.
const FIRST_TRAVEL: f64 = 2.0;
/// The force is taken to go with this power of the travel, until two trials tell better.
const FIRST_POWER: f64 = 0.8;
const LEAST_POWER: f64 = 0.1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Match {
    pub travel_mm: f64,
    /// On the joint's pad, at that travel.
    pub force_n: f64,
    pub component: String,
    pub ball: String,
    /// The joint's, in each cycle after the first stroke.
    pub send_mj_mm3: f64,
    /// The cycles that add up to the drop's SEND. `None` unless the joint yields in both.
    pub bends_per_drop: Option<f64>,
}

/// The component's place in the scenario, and its joint's place among its sites.
pub fn joint(scenario: &Scenario, wanted: &LikeDrop) -> Result<(usize, usize)> {
    let place = |key: &str, name: &str, known: Vec<&str>| {
        known.iter().position(|one| *one == name).ok_or_else(|| {
            let problem = format!("the scenario has no {key} {}", quoted(name));
            let remedy = suggestion(name, known.iter().copied());
            Error::input(within("bend.like_drop", key), problem, remedy)
        })
    };
    let components = scenario.components.iter().map(|one| one.name.as_str());
    let component = place("component", &wanted.component, components.collect())?;
    let sites = scenario.package_of(&scenario.components[component]).sites();
    let balls = sites.iter().map(|site| site.name.as_str());
    Ok((component, place("ball", &wanted.ball, balls.collect())?))
}

pub fn find(
    scenario: &Scenario,
    section: &Bend,
    wanted: &LikeDrop,
    control: &Control,
) -> Result<Match> {
    let fast = solder::at_rate(scenario, solder::DROP_RATE, None);
    let (assembly, press) = tool::set_up(&fast, section, None, Drive::Travel);
    let (model, templates) = (&assembly.model, Templates::new(&assembly.model));
    let mut ram = Ram {
        statics: Statics::new(model, &templates, &press)?,
        control,
        done: 0,
        expected: USUAL_STROKES * section.steps(),
    };
    let (component, site) = joint(scenario, wanted)?;
    let ball = &assembly.balls[component][site];
    let bent = bend_until(&mut ram, scenario, section, wanted, ball.joint)?;

    let [_, back, again] = strokes(bent.travel, section.steps());
    let cycle = ram.through(&[back, again].concat(), "repeating that bend")?;
    let start = &bent.joints[ball.joint];
    let solder = model.joint_kinds[model.joints[ball.joint].kind].solder();
    let area = solder.map_or(f64::INFINITY, |solder| solder.pad.area());
    let send = force_over_flow(start, cycle.iter().map(|rest| &rest.joints[ball.joint])) / area;
    Ok(Match {
        travel_mm: bent.travel,
        force_n: start.force(),
        component: wanted.component.clone(),
        ball: ball.name.clone(),
        send_mj_mm3: send,
        bends_per_drop: Some(wanted.send_mj_mm3 / send).filter(|bends| bends.is_normal()),
    })
}

/// Leaves the ram where that joint of the model has the wanted force.
fn bend_until(
    ram: &mut Ram,
    scenario: &Scenario,
    section: &Bend,
    wanted: &LikeDrop,
    joint: usize,
) -> Result<Rest> {
    let mut travel = FIRST_TRAVEL * scenario.board.thickness_mm();
    let mut last: Option<(f64, f64)> = None;
    for _ in 0..MOST_TRIALS {
        ram.statics.renew();
        let [there, ..] = strokes(travel, section.steps());
        let stage = format!("trying a travel of {travel:.2} mm");
        let bent = match ram.through(&there, &stage) {
            Ok(mut rests) => rests.swap_remove(there.len() - 1),
            Err(Error::Failed(_)) => break,
            Err(other) => return Err(other),
        };
        let share = bent.joints[joint].force() / wanted.force_n;
        if (share - 1.0).abs() < TOLERANCE {
            return Ok(bent);
        }
        let power = last.map_or(FIRST_POWER, |(last_travel, last_share)| {
            (share / last_share).log(travel / last_travel)
        });
        last = Some((travel, share));
        travel *= share.powf(-1.0 / power.max(LEAST_POWER)).clamp(0.1, 2.0);
    }
    Err(Error::Failed(format!(
        "no travel was found that puts {:.2} N on {} of {}\n  help: choose spans or a push that \
         bend the board under that part",
        wanted.force_n, wanted.ball, wanted.component
    )))
}

/// The integral of the pad's force over the plastic strain. A step in which the flow starts or
/// turns back counts with the force at its end, since the force before says nothing of the flow.
fn force_over_flow<'a>(
    start: &'a JointReading,
    readings: impl Iterator<Item = &'a JointReading>,
) -> f64 {
    let (mut before, mut integral, mut was_flowing) = (start, 0.0, false);
    for now in readings {
        let flow = now.plastic_strain - before.plastic_strain;
        let force = match was_flowing && dot(&before.load, &now.load) > 0.0 {
            true => before.force().midpoint(now.force()),
            false => now.force(),
        };
        integral += force * flow;
        (before, was_flowing) = (now, flow > 0.0);
    }
    integral
}
