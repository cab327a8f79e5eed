//! The stated limits, which keep a mistyped number from exhausting time or memory.

/// Leaves room for a run's result with the longest recorded pulse.
pub const FILE_BYTES: u64 = 32_000_000;
pub const NESTING: usize = 16;
/// Numbers, texts, lists and objects in one file.
pub const VALUES: usize = 1_000_000;

pub const LEAST_BOARD_MM: f64 = 5.0;
pub const BOARD_MM: f64 = 600.0;
/// Of the outline and the cut-outs together.
pub const CORNERS: usize = 10_000;
/// The same, once each arc is a chain of chords.
pub const CHORDS: usize = 50_000;
pub const CUTOUTS: usize = 500;
pub const STRETCHES: usize = 64;
pub const BODY_MM: f64 = 150.0;
pub const PLIES: usize = 200;
/// Of one package's body.
pub const LAYERS: usize = 16;
pub const SCREWS: usize = 64;
/// Rows, and columns, of one package.
pub const GRID_LINES: usize = 100;
/// Of one package that lists them.
pub const SITES: usize = 10_000;
pub const EXPOSED_PADS: usize = 32;
/// Entries of `materials`, and of `packages`.
pub const DEFINITIONS: usize = 200;
pub const COMPONENTS: usize = 1000;
/// Joints of any kind, on the whole board. A refined one counts as the cube of `mesh.ball_refinement`.
pub const BALLS: usize = 100_000;
/// The board's area over the square of `mesh.board_mm`.
pub const BOARD_CELLS: f64 = 500_000.0;
pub const PROBES: usize = 100;
pub const CABLES: usize = 64;
pub const MASSES: usize = 10_000;
pub const NAME_CHARACTERS: usize = 64;

/// Of a vibration test, and breakpoints of one spectrum.
pub const LEVELS: usize = 50;
pub const BREAKPOINTS: usize = 100_000;
pub const FREQUENCY_HZ: f64 = 20_000.0;

/// Of a service, and the cycles that stand for one log.
pub const PHASES: usize = 50;
pub const LOG_CYCLES: usize = 50;

pub const DURATION_MS: f64 = 100.0;
pub const LEAST_PULSE_G: f64 = 0.001;
pub const PULSE_G: f64 = 100_000.0;
pub const PULSE_SAMPLES: usize = 500_000;
/// Lets dimensions that are equal on paper pass despite rounding.
pub(super) const SLACK_MM: f64 = 1e-9;
