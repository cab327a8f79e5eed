//! The calibrations of a service: at most one for each load.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::formats::output::json_text;
use crate::formats::stored::{self, Document};
use crate::life::Load;
use crate::loads::analysis_of;
use crate::{Error, Result};

const FORMAT: u64 = 1;

/// The content of a calibration's file. A load that it lacks takes its usual law.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Laws {
    format: u64,
    analysis: Load,
    laws: BTreeMap<Load, Document>,
}

impl Default for Laws {
    fn default() -> Self {
        Self {
            format: FORMAT,
            analysis: Load::Service,
            laws: BTreeMap::new(),
        }
    }
}

impl Laws {
    /// From the text of one load's calibration, or of several together.
    pub fn read(text: &str, source: &str) -> Result<Self> {
        let mut laws = Self::default();
        match stored::load_in(text).unwrap_or_default() {
            Load::Service => {
                let remedy = "use files that `calibrate` wrote";
                let all: Self =
                    stored::parse(text, Load::Service, "a calibration", FORMAT, remedy)?;
                for law in all.laws.values() {
                    laws.merge(Self::read(&json_text(law)?, source)?)?;
                }
            }
            load => laws.add(load, analysis_of(load).read_law(text, source)?)?,
        }
        Ok(laws)
    }

    pub fn add(&mut self, load: Load, law: Document) -> Result<()> {
        if load == Load::Service {
            return self.merge(law.typed()?);
        }
        match self.laws.insert(load, law) {
            None => Ok(()),
            Some(_) => Err(Error::input(
                "option `calibration`",
                format!("there are two for `{load}`"),
                "give at most one for each load",
            )),
        }
    }

    fn merge(&mut self, other: Self) -> Result<()> {
        other
            .laws
            .into_iter()
            .try_for_each(|(load, law)| self.add(load, law))
    }

    /// The law in force, and whether the user gave it.
    pub fn of(&self, load: Load) -> Result<(Document, bool)> {
        let usual = analysis_of(load).usual_law()?;
        let own = self.laws.get(&load).filter(|law| **law != usual).cloned();
        Ok(own.map_or((usual, false), |law| (law, true)))
    }

    pub fn loads(&self) -> impl Iterator<Item = Load> {
        self.laws.keys().copied()
    }
}
