//! Each command of the program, as a function.
//!
//! A function takes its subject, such as a scenario or some runs, and then its options. Options
//! start from their defaults, and have the names of the command's flags. It writes only the files
//! that the options ask for. Its result implements [`Findings`](crate::Findings), which gives the
//! command's JSON and text.
//!
//! ```
//! use solderlife::commands::{self, WeibullOptions};
//! use solderlife::{Findings, Input};
//!
//! let lives = Input::contents("lives", "drops\n35\n48\n57\n66\n81\n>90\n");
//! let mut options = WeibullOptions::default();
//! options.confidence = Some(0.95);
//! let fit = commands::weibull(&lives, &options)?.into_result()?;
//! assert_eq!((fit.groups[0].failed, fit.groups[0].survived), (5, 1));
//! println!("{}", fit.text());
//! # Ok::<(), solderlife::Error>(())
//! ```

mod bend;
mod calibrate;
mod check;
mod compare;
mod correlate;
mod done;
mod estimate;
mod evaluate;
mod export;
mod fit;
mod import;
mod init;
mod life;
mod limits;
mod modes;
mod predict;
mod pulse;
mod regress;
mod score;
mod solve;
mod source;
mod study;
mod task;
mod weibull;

pub use bend::{BendOptions, bend};
pub use calibrate::{CalibrateOptions, Calibrated, calibrate};
pub use check::{CheckOptions, Checked, check};
pub use compare::{CompareOptions, compare};
pub use correlate::{CorrelateOptions, Correlation, correlate};
pub use done::{Destination, Done, Written};
pub use estimate::{AccelerationLaw, EstimateOptions, estimate};
pub use evaluate::{EvaluateOptions, evaluate};
pub use export::{ExportOptions, Exported, export};
pub use fit::{FitOptions, Fitted, fit};
pub use import::{ImportOptions, import};
pub use init::{InitOptions, Started, init, schema};
pub use life::{LifeOptions, life};
pub use modes::{Modes, ModesOptions, modes};
pub use predict::{Designs, PredictOptions, Predictions, predict};
pub use pulse::{PulseOptions, PulseResult, channels, pulse};
pub use regress::{RegressOptions, regress};
pub use score::{ScoreOptions, score};
pub use solderlife_core::signal::Condition;
pub use solve::{DropOptions, ThermalOptions, VibrationOptions, drop, thermal, vibration};
pub use source::{Measured, ScenarioSource};
pub use study::{StudyOptions, study};
pub use weibull::{WeibullOptions, weibull};

pub use crate::comparison::{ComparedComponent, ComparedRun, Comparison};
pub use crate::formats::lives::{Grouping, LivesOptions};
pub use crate::formats::trace::Listing as Channels;
pub use crate::import::{
    Assumption, Imported, ImportedBoard, ImportedPart, MountingHole, PlacementOptions, Subject,
    Treatment,
};
pub use crate::life::Criterion;
pub use crate::life::score::Score;
pub use crate::life::weibull::{GroupFit, WeibullResult};
pub use crate::measurement::trace_options::{ChannelChoice, TraceOptions};
pub use crate::measurement::units::{TimeUnit, Unit};
pub use crate::measurement::{DecimalMark, FileOptions, Sensor, Separator};
pub use crate::regression::acceleration::Estimate;
pub use crate::regression::form::Form;
pub use crate::regression::{Prediction, Regression};
pub use crate::rig::FreeKey;
pub use crate::scenario::Override;
pub use crate::scenario::thermal::Method;
pub use crate::study::engine::Executor;
pub use crate::study::slurm::{Slurm, Worker};
pub use crate::study::summary::StudyResult;
