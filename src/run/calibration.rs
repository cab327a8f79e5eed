//! A law of life for any load, and its file.

use std::path::Path;

use crate::formats::output::{json_bytes, json_text, refuse_other_kind, write_file};
use crate::formats::stored::{self, Document};
use crate::formats::text::read_text;
use crate::life::Load;
use crate::loads::analysis_of;
use crate::loads::service::Laws;
use crate::{Error, Input, Result};

const MAX_BYTES: u64 = 2_000_000;

/// The constants that turn a joint's load into a life, for one kind of load.
#[derive(Clone, Debug)]
pub struct Calibration {
    load: Load,
    law: Document,
}

impl Calibration {
    /// The one for drops that is built in. It has constants for solid joints and for fast ones, and
    /// a run takes those for its own.
    pub fn shipped() -> Self {
        Self::usual(Load::Drop)
    }

    /// What a run takes unless it is given another: the shipped calibration for a drop, and
    /// published constants for the other loads.
    pub fn usual(load: Load) -> Self {
        let law = analysis_of(load)
            .usual_law()
            .expect("a built-in law can be written as JSON");
        Self { load, law }
    }

    /// From a file that `calibrate` wrote, for any load.
    pub fn load(file: impl AsRef<Path>) -> Result<Self> {
        Self::read(&file.as_ref().into(), None)
    }

    /// For [`Load::Service`], from at most one for each load. The other loads keep their usual laws.
    pub fn for_service<'a>(each: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        let mut laws = Laws::default();
        each.into_iter()
            .try_for_each(|one| laws.add(one.load, one.law.clone()))?;
        Ok(Self::new(Load::Service, Document::of(&laws)?))
    }

    /// The load that it is for.
    pub fn kind(&self) -> Load {
        self.load
    }

    /// The text of its file.
    pub fn to_json(&self) -> Result<String> {
        json_text(&self.law)
    }

    /// Writes its file. That replaces an earlier calibration for the same load, but no other file.
    pub fn save(&self, file: impl AsRef<Path>) -> Result<()> {
        let path = file.as_ref();
        if self.law == Document::of(&())? {
            let problem =
                "the published laws are chosen for each solder, and are no one calibration";
            return Err(Error::input(
                path.display(),
                problem,
                "save one that `calibrate` fitted",
            ));
        }
        let kind = format!("a calibration for `{}`", self.load);
        refuse_other_kind(path, &kind, || {
            Self::read(&path.into(), Some(self.load)).is_ok()
        })?;
        write_file(path, &json_bytes(&self.law)?)
    }

    pub(crate) fn new(load: Load, law: Document) -> Self {
        Self { load, law }
    }

    /// Refuses a file for another load than the `expected` one.
    pub(crate) fn read(input: &Input, expected: Option<Load>) -> Result<Self> {
        let text = read_text(input, MAX_BYTES)?;
        let load = expected.or(stored::load_in(&text)).unwrap_or_default();
        let law = analysis_of(load).read_law(&text, &input.to_string());
        Ok(Self {
            load,
            law: law.map_err(|error| error.in_file(input))?,
        })
    }

    pub(crate) fn read_or_usual(input: Option<&Input>, load: Load) -> Result<Self> {
        input.map_or_else(
            || Ok(Self::usual(load)),
            |input| Self::read(input, Some(load)),
        )
    }

    /// As [`Self::read_or_usual`]. Only a service takes more than one file.
    pub(crate) fn read_all(inputs: &[Input], load: Load) -> Result<Self> {
        if inputs.len() < 2 {
            return Self::read_or_usual(inputs.first(), load);
        }
        if load != Load::Service {
            let problem = format!("`{load}` takes one calibration");
            return Err(Error::input(&inputs[1], problem, "remove the others"));
        }
        let each: Result<Vec<_>> = inputs.iter().map(|input| Self::read(input, None)).collect();
        Self::for_service(&each?)
    }

    pub(crate) fn law_for(&self, load: Load) -> Result<&Document> {
        if load == self.load {
            return Ok(&self.law);
        }
        let remedy = format!("use one that was fitted to runs of `{load}`");
        Err(stored::of_another_load(self.load, load, &remedy).in_file("the calibration"))
    }
}
