//! A study's folder: each case as it finishes, and then the results of all.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::report;
use crate::formats::output::{DataTable, OutputFolder, json_bytes, remove_abandoned, write_file};
use crate::formats::stored;
use crate::formats::text::read_text;
use crate::life::Load;
use crate::life::Revision;
use crate::loads::record::{MARKS, add_marks};
use crate::study::design::OUTCOMES;
use crate::study::job::{self, Finished};
use crate::study::summary::{StudyResult, written};
use crate::{Error, Result};

const RESULT: &str = "study.json";
const TABLE: &str = "cases.csv";
const FILES: [&str; 6] = [
    RESULT,
    TABLE,
    "report.html",
    "effects.png",
    "spread.png",
    "surface.png",
];
const MAX_BYTES: u64 = 500_000_000;
const REMEDY: &str = "give a folder that `study` wrote, with its files unchanged";

pub struct Store {
    /// Absolute.
    pub folder: PathBuf,
}

pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    stored::parse(
        &read_text(&path.into(), MAX_BYTES)?,
        Load::default(),
        "a study's file",
        job::FORMAT,
        REMEDY,
    )
    .map_err(|error| error.in_file(path.display()))
}

pub fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    write_file(path, &json_bytes(value)?)
}

impl Store {
    /// Touches nothing on the disk, and the folder need not exist.
    pub fn for_reading(folder: &Path) -> Self {
        Self {
            folder: std::path::absolute(folder).unwrap_or_else(|_| folder.into()),
        }
    }

    /// Also locks the folder for as long as the file stays open, so that two commands do not run
    /// the same cases.
    pub fn open(folder: &Path) -> Result<(Self, File)> {
        OutputFolder::check(Some(folder), "", &FILES)?;
        let unwritable = |error: std::io::Error| {
            Error::input(
                folder.display(),
                format!("cannot write here: {}", error.kind()),
                "choose another place",
            )
        };
        fs::create_dir_all(folder.join("cases")).map_err(unwritable)?;
        let lock = File::create(folder.join("cases/.lock")).map_err(unwritable)?;
        if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::input(
                folder.display(),
                "another command is running this study",
                "wait for it, or choose another folder with option `out`",
            ));
        }
        remove_abandoned(&folder.join("cases"));
        Ok((Self::for_reading(folder), lock))
    }

    fn case_file(&self, id: &str) -> PathBuf {
        self.folder.join(format!("cases/{id}.json"))
    }

    /// `None` too for a file that cannot be read or trusted, so that its case runs again.
    pub fn finished(&self, id: &str) -> Option<Finished> {
        read_json(&self.case_file(id))
            .ok()
            .filter(Finished::is_final)
    }

    pub fn has(&self, id: &str) -> bool {
        self.case_file(id).exists()
    }

    pub fn keep(&self, id: &str, finished: &Finished) -> Result<()> {
        write_json(&self.case_file(id), finished)
    }

    /// Of every stored case, whichever inputs it was run for.
    pub fn ids(&self) -> Vec<String> {
        let names = fs::read_dir(self.folder.join("cases"))
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.file_name());
        names
            .filter_map(|name| Some(name.to_str()?.strip_suffix(".json")?.to_owned()))
            .collect()
    }

    /// A warning for each reason why these stored cases were not used.
    pub fn why_unused(
        &self,
        ids: impl IntoIterator<Item = String>,
        current: Revision,
    ) -> Vec<String> {
        let is_stale = |id: &String| {
            self.finished(id)
                .is_some_and(|case| case.solver_revision != current)
        };
        let (stale, others): (Vec<_>, Vec<_>) = ids.into_iter().partition(is_stale);
        let reasons = [
            (
                stale.len(),
                "the solver has changed",
                "are from another revision of it",
            ),
            (
                others.len(),
                "the inputs have changed",
                "belong to other inputs",
            ),
        ];
        let warning =
            |(count, cause, how)| format!("{cause}: {count} stored cases {how}, and were not used");
        reasons
            .into_iter()
            .filter(|(count, ..)| *count > 0)
            .map(warning)
            .collect()
    }

    pub fn publish(&self, result: &StudyResult) -> Result<PathBuf> {
        let contents = [
            json_bytes(result)?,
            table(result).to_csv(),
            report::page(result).finish().into_bytes(),
        ];
        let files: Vec<_> = FILES
            .into_iter()
            .zip(contents)
            .chain(report::pictures(result)?)
            .collect();
        OutputFolder::check(Some(&self.folder), "", &FILES)?.publish(&files)
    }
}

/// What a finished study's folder offers to a regression.
pub struct StudyTable {
    pub path: PathBuf,
    /// The headings of what the study varies.
    pub variables: Vec<String>,
    /// That its cases are from another revision of the solver, or that some have no life.
    pub warnings: Vec<String>,
}

pub fn table_in(folder: &Path) -> Result<StudyTable> {
    #[derive(Deserialize)]
    struct Stored {
        #[serde(default)]
        solver_revision: Revision,
        variables: Vec<String>,
        study: StoredPlan,
        #[serde(default)]
        cases: Vec<StoredCase>,
    }
    #[derive(Deserialize)]
    struct StoredCase {
        life: Option<f64>,
        /// Every case that was solved has one.
        load: Option<f64>,
    }
    #[derive(Deserialize)]
    struct StoredPlan {
        #[serde(default)]
        analysis: Load,
    }
    let Stored {
        solver_revision,
        variables,
        study,
        cases,
    } = read_json(&folder.join(RESULT))?;
    let without_life = cases.iter().filter(|case| case.life.is_none()).count();
    let unsolved = cases.iter().filter(|case| case.load.is_none()).count();
    let gaps = (without_life > 0).then(|| {
        format!(
            "a regression of life leaves out {without_life} of the study's {} cases: {} that \
             never fail, which are the longest lived, and {unsolved} without a result",
            cases.len(),
            without_life.saturating_sub(unsolved),
        )
    });
    let warnings = solver_revision
        .stale_run(study.analysis)
        .into_iter()
        .chain(gaps);
    Ok(StudyTable {
        path: folder.join(TABLE),
        variables,
        warnings: warnings.collect(),
    })
}

pub fn table(result: &StudyResult) -> DataTable {
    let is_service = result.study.analysis == Load::Service;
    let outcomes = [result.study.analysis.life_field()]
        .into_iter()
        .chain(OUTCOMES)
        .chain(MARKS)
        .chain(is_service.then_some("failure_probability"));
    let mut table = DataTable::new(
        ["case"]
            .into_iter()
            .chain(result.variables.iter().map(String::as_str))
            .chain(outcomes),
    );
    for case in &result.cases {
        table.number(case.number as f64);
        for value in &case.values {
            match value.as_f64() {
                Some(number) => table.number(number),
                None => table.text(&written(value)),
            };
        }
        let part = case.part.as_ref();
        let lasting = case.never_fails().then_some("no failure is predicted");
        table
            .number(case.life())
            .text(part.map_or("", |part| &part.name))
            .text(part.map_or("", |part| &part.critical_ball));
        table
            .number(part.map(|part| part.load))
            .text(case.status.name())
            .text(case.reason.as_deref().or(lasting).unwrap_or_default())
            .text(case.id.as_deref().unwrap_or_default());
        add_marks(
            &mut table,
            part.map(|part| (part.joint_kind, part.uncalibrated)),
        );
        if is_service {
            table.number(case.failure_probability);
        }
        table.end_row();
    }
    table
}
