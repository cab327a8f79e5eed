//! One part of the model, and its time step.

use std::time::Instant;

use super::Tick;
use super::brake::Brake;
use super::exchange::Exchange;
use super::joints::Joints;
use super::ledger::{Energies, Phase, PhaseTimes};
use super::legs::Legs;
use super::nodes::Nodes;
use super::rows::Rows;
use super::structure::{Bricks, Shells};
use crate::lanes::Lanes;

pub struct Part<V: Lanes> {
    pub index: usize,
    pub rows: Rows<V>,
    pub nodes: Nodes<V>,
    pub brake: Brake,
    pub shells: Shells<V>,
    pub bricks: Bricks<V>,
    pub joints: Vec<Joints<V>>,
    pub legs: Option<Legs<V>>,
    pub energies: Energies,
    pub times: PhaseTimes,
}

impl<V: Lanes> Part<V> {
    /// Moves the nodes under the last step's forces, then finds the new forces.
    pub fn step(&mut self, lanes: V, exchange: &Exchange<V>, step: u64, tick: Tick) {
        let Self {
            index,
            rows,
            nodes,
            shells,
            bricks,
            joints,
            legs,
            energies,
            times,
            ..
        } = self;
        let mut clock = Instant::now();
        // Each kernel becomes a function of its own, compiled for the processor's vector
        // instructions.
        macro_rules! run {
            ($phase:ident, $kernel:expr) => {{
                lanes.vectorize(
                    #[inline(always)]
                    || $kernel,
                );
                times.charge(Phase::$phase, &mut clock);
            }};
        }
        if tick.measure {
            energies.begin_measuring();
        }
        exchange.collect(*index, step, &mut rows.force);
        run!(Update, nodes.advance(lanes, rows, tick, energies));
        if tick.measure {
            run!(
                Shells,
                shells.add_forces::<true>(lanes, rows, &mut energies.structure)
            );
        } else {
            run!(
                Shells,
                shells.add_forces::<false>(lanes, rows, &mut energies.structure)
            );
        }
        run!(
            OtherSolids,
            bricks.add_forces(lanes, rows, tick.measure, &mut energies.structure)
        );
        if let Some(legs) = legs {
            run!(OtherSolids, legs.add_forces(lanes, rows, tick, energies));
        }
        for joints in joints {
            run!(Ties, joints.read_pads(lanes, rows));
            if tick.measure {
                run!(Solder, joints.respond::<true>(lanes, energies));
            } else {
                run!(Solder, joints.respond::<false>(lanes, energies));
            }
            run!(Ties, joints.add_forces(lanes, rows));
            run!(Criteria, joints.record(tick.measure, energies));
        }
        nodes.gather_followers(&mut rows.force);
        exchange.post(*index, step, &mut rows.force);
        times.charge(Phase::Update, &mut clock);
    }
}
