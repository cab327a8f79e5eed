//! Finds the travel at which one fast bend gives a joint the SEND that a drop gave it.
//!
//! SEND depends on the joints' mesh and on the solder's yield stress, so both are a drop's here.

use serde::{Deserialize, Serialize};
use solderlife_core::lanes::dot;
use solderlife_core::solver::statics::{Drive, JointReading, Rest, Statics};
use solderlife_core::solver::template::Templates;

use super::stroke::{Ram, strokes};
use super::{solder, tool};
use crate::assembly::Assembly;
use crate::scenario::bend::LikeDrop;
use crate::scenario::{Bend, Scenario};
use crate::wording::{quoted, suggestion};
use crate::{Control, Error, Result};

/// On SEND, as a share.
const TOLERANCE: f64 = 0.01;
pub const USUAL_TRIALS: usize = 4;
const MOST_TRIALS: usize = 20;
/// The first trial's travel, in thicknesses of the board.
const FIRST_TRAVEL: f64 = 2.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Match {
    pub travel_mm: f64,
    /// In one bend from flat and back, with the joint that gets it.
    pub send_mj_mm3: f64,
    pub component: String,
    pub ball: String,
}

pub fn check(scenario: &Scenario, wanted: &LikeDrop) -> Result<()> {
    let names = || scenario.components.iter().map(|one| one.name.as_str());
    let unknown = (wanted.components.iter()).find(|name| names().all(|known| known != *name));
    let (problem, remedy) = match unknown {
        Some(name) => (
            format!("the scenario has no {}", quoted(name)),
            suggestion(name, names()),
        ),
        None if scenario.components.is_empty() => (
            "the board has no joint to load".into(),
            "add a component".into(),
        ),
        None => return Ok(()),
    };
    Err(Error::input("bend.like_drop", problem, remedy))
}

pub fn find(
    scenario: &Scenario,
    section: &Bend,
    wanted: &LikeDrop,
    control: &Control,
) -> Result<Match> {
    let fast = solder::at_rate(scenario, solder::DROP_RATE, None);
    let (assembly, press) = tool::set_up(&fast, section, None, Drive::Travel);
    let templates = Templates::new(&assembly.model);
    let levels = |travel_mm| strokes(travel_mm, section.steps())[..2].concat();
    let mut ram = Ram {
        statics: Statics::new(&assembly.model, &templates, &press)?,
        control,
        done: 0,
        expected: USUAL_TRIALS * levels(1.0).len(),
    };
    // Beyond the first yield, the root of SEND is nearly linear in the travel.
    let miss = |found: &Match| found.send_mj_mm3.sqrt() - wanted.send_mj_mm3.sqrt();
    let mut travel_mm = FIRST_TRAVEL * scenario.board.thickness_mm();
    let mut last: Option<Match> = None;
    for _ in 0..MOST_TRIALS {
        ram.statics.renew();
        let rests = ram.through(
            &levels(travel_mm),
            &format!("trying a travel of {travel_mm:.2} mm"),
        )?;
        let found = most_loaded(scenario, &assembly, wanted, &rests);
        if (found.send_mj_mm3 / wanted.send_mj_mm3 - 1.0).abs() < TOLERANCE {
            return Ok(found);
        }
        let slope = match last.filter(|last| last.send_mj_mm3 > 0.0) {
            Some(last) => (miss(&found) - miss(&last)) / (found.travel_mm - last.travel_mm),
            None => 1.5 * found.send_mj_mm3.sqrt() / travel_mm,
        };
        travel_mm =
            (travel_mm - miss(&found) / slope.max(0.0)).clamp(travel_mm / 2.0, 2.0 * travel_mm);
        last = Some(found);
    }
    Err(Error::Failed(format!(
        "no travel was found that gives a SEND of {}\n  help: choose spans that bend the board \
         under the drop's critical part",
        wanted.send_mj_mm3
    )))
}

fn most_loaded(
    scenario: &Scenario,
    assembly: &Assembly,
    wanted: &LikeDrop,
    rests: &[Rest],
) -> Match {
    let mut worst = Match {
        travel_mm: rests.iter().map(|rest| rest.travel).fold(0.0, f64::max),
        send_mj_mm3: 0.0,
        component: String::new(),
        ball: String::new(),
    };
    let model = &assembly.model;
    for (component, balls) in scenario.components.iter().zip(&assembly.balls) {
        if !(wanted.components.is_empty() || wanted.components.contains(&component.name)) {
            continue;
        }
        for ball in balls {
            let solder = model.joint_kinds[model.joints[ball.joint].kind].solder();
            let area = solder.map_or(f64::INFINITY, |solder| solder.pad.area());
            let send = force_over_flow(rests.iter().map(|rest| &rest.joints[ball.joint])) / area;
            if send > worst.send_mj_mm3 {
                worst.send_mj_mm3 = send;
                worst.component.clone_from(&component.name);
                worst.ball.clone_from(&ball.name);
            }
        }
    }
    worst
}

/// The integral of the pad's force over the plastic strain. A step in which the flow starts or
/// turns back counts with the force at its end, since the force before says nothing of the flow.
fn force_over_flow<'a>(readings: impl Iterator<Item = &'a JointReading>) -> f64 {
    let (unloaded, mut integral, mut was_flowing) = (JointReading::default(), 0.0, false);
    let mut before = &unloaded;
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
