//! Takes the ram through a list of levels, and tells the caller how far it has come.

use solderlife_core::solver::statics::{NoRest, Rest, Statics};

use crate::{Control, Error, Result};

/// The levels of three strokes, each in so many steps: from flat to `peak`, back, and there again.
/// After a turn the joints are elastic for a while, so the steps start long and get shorter.
pub fn strokes(peak: f64, steps: usize) -> [Vec<f64>; 3] {
    let shares = (1..=steps).map(|step| step as f64 / steps as f64);
    let after_a_turn = shares.clone().map(|share| peak * share.sqrt());
    [
        shares.map(|share| peak * share).collect(),
        after_a_turn.clone().map(|way| peak - way).collect(),
        after_a_turn.collect(),
    ]
}

pub struct Ram<'a> {
    pub statics: Statics<'a>,
    pub control: &'a Control,
    /// How many levels it has reached, and how many it is expected to.
    pub done: usize,
    pub expected: usize,
}

impl Ram<'_> {
    pub fn through(&mut self, levels: &[f64], stage: &str) -> Result<Vec<Rest>> {
        let mut rests = Vec::new();
        for &level in levels {
            let fraction = self.done as f64 / self.expected.max(self.done + 1) as f64;
            self.control.report(fraction, || stage.into())?;
            rests.push(self.statics.go_to(level, &|| self.control.is_cancelled())?);
            self.done += 1;
        }
        Ok(rests)
    }
}

impl From<NoRest> for Error {
    fn from(cause: NoRest) -> Self {
        match cause {
            NoRest::Stopped => Self::Interrupted,
            NoRest::OutOfMemory => Self::OutOfMemory,
            NoRest::Loose => Self::input(
                "components",
                "a part or the board can move freely, as a package on a single ball can spin",
                "give each package at least two joints, and hold the board at more places",
            ),
            NoRest::Beyond { travel } => Self::Failed(format!(
                "the board finds no state of rest beyond a travel of {travel:.2} mm, as when it \
                 slips between its anvils; no lives are reported\n  help: lower bend.travel_mm or \
                 bend.force_n, or raise bend.steps"
            )),
        }
    }
}
