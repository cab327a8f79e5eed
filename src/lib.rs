//! Predicts when solder joints on a circuit board fail.
//!
//! Build a [`Scenario`] from the same JSON that the command line takes, and run it:
//!
//! ```
//! use solderlife::{Calibration, Scenario};
//!
//! let board = Scenario::from_json(
//!     r#"{
//!         "format": 1,
//!         "board": { "length_mm": 50, "width_mm": 40, "plies": [{ "material": "fr4", "thickness_mm": 0.6 }] },
//!         "fixture": { "screws_mm": [[4, 4], [46, 4], [4, 36], [46, 36]], "support": "rigid" },
//!         "components": [{ "name": "U1", "package": "vfbga-60", "x_mm": 25, "y_mm": 20 }],
//!         "drop": { "pulse": { "condition": "B" }, "duration_ms": 2 }
//!     }"#,
//! )?;
//! let gentler = board.with("drop.pulse.condition", "F")?;
//!
//! let calibration = Calibration::shipped();
//! let (hard, soft) = (board.drop_test(&calibration)?, gentler.drop_test(&calibration)?);
//! for life in hard.lives() {
//!     println!("{} fails at ball {} after {:?} drops", life.name, life.critical_ball, life.n63);
//! }
//! assert!(hard.lives()[0].send_mj_mm3 > soft.lives()[0].send_mj_mm3);
//! # Ok::<(), solderlife::Error>(())
//! ```
//!
//! Work runs on the threads of the current `rayon` pool.

#![warn(missing_docs)]

mod analysis;
mod api;
mod assembly;
mod cli;

mod error;
mod formats;

mod life;

mod report;
mod rig;
mod scenario;

mod study;

pub use api::{Calibration, DropLife, DropRun, Scenario};
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use error::{Error, Result};
