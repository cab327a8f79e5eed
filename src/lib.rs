//! Predicts when solder joints on a circuit board fail.
//!
//! Load a [`Scenario`], and run one of its loads. Every [`Load`] gives the same kind of [`Run`],
//! in which each component has a [`Life`]:
//!
//! ```
//! use solderlife::{Control, Load, Scenario};
//!
//! let board = Scenario::from_json(
//!     r#"{
//!         "format": 1,
//!         "board": {
//!             "length_mm": 50, "width_mm": 40,
//!             "plies": [{ "material": "fr4", "thickness_mm": 0.6 }]
//!         },
//!         "fixture": { "screws_mm": [[4, 4], [46, 4], [4, 36], [46, 36]], "support": "rigid" },
//!         "components": [{ "name": "U1", "package": "vfbga-60", "x_mm": 25, "y_mm": 20 }],
//!         "drop": { "pulse": { "condition": "B" }, "duration_ms": 2 },
//!         "vibration": { "profile": "navmat-p9492" }
//!     }"#,
//! )?;
//! for load in [Load::Drop, Load::Vibration] {
//!     let run = board.run(load, &Control::default())?;
//!     let first = &run.components()[0];
//!     println!("{} fails at {} with {}", first.name, first.critical_joint, first.life);
//!     assert_eq!(first.life.unit, load.life_unit());
//! }
//! # Ok::<(), solderlife::Error>(())
//! ```
//!
//! Everything that the command line does is a function in [`commands`]. The library prints
//! nothing: it reports its progress, and is stopped, through the caller's [`Control`].

#![warn(missing_docs)]

mod assembly;
mod cli;
pub mod commands;
mod comparison;
mod control;
mod deck;
mod error;
mod findings;
mod formats;
mod import;
mod input;
mod life;
mod load;
mod loads;
mod measurement;
mod modes;
mod number;
mod regression;
mod report;
mod rig;
mod run;
mod scenario;
mod study;
mod wording;

#[doc(hidden)]
pub use cli::{completion_script, main as run_command_line, main_with as run_command_line_with};
pub use control::{Control, Progress};
pub use error::{Error, Result};
pub use findings::Findings;
pub use formats::output::{DataColumn, DataTable};
pub use input::Input;
pub use life::{Life, Statistic};
pub use load::{LifeUnit, Load};
pub use loads::forecast::Forecast;
pub use loads::record::ComponentLife;
pub use run::{Calibration, DropLife, DropRun, Run, Scenario};
pub use scenario::JointKind;
