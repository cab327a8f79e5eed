//! How finely the assembly is divided.

use std::f64::consts::{PI, TAU};

use solderlife_core::geometry::{self, Point};
use solderlife_core::mesh::plate::PlateLayout;

use crate::scenario::{Component, Joints, Scenario};

/// A thin board bends sharply at a package's edge, so the shells under joints follow its thickness,
/// within these sizes in mm.
const BOARD_SPACINGS: [f64; 2] = [0.6, 1.0];
const CELL_PER_THICKNESS: f64 = 1.25;
const FEWEST_CELLS_ACROSS: f64 = 30.0;
/// Elsewhere they grow, but so many must fit in a bending wave of this frequency.
const CELLS_PER_WAVE: f64 = 10.0;
const WAVE_HZ: f64 = 5000.0;
const CELLS_ACROSS_CLAMP: f64 = 3.5;
/// Even in a coarse model. With fewer, a part beside a screw gets a tenth too much load.
const FEWEST_CELLS_ACROSS_CLAMP: f64 = 3.0;
/// In mm. It is fixed so that refining the board does not soften the ties.
pub const TIE_WIDTH: f64 = 1.0;

/// A rough model has so many cells across the board, and along the shortest wave that it must show.
const ROUGH_CELLS_ACROSS: f64 = 16.0;
const ROUGH_CELLS_PER_WAVE: f64 = 12.0;

/// Reduced joints go with the board's, bodies' and legs' elements so many times larger, within
/// these bounds.
const FAST_COARSENINGS: [f64; 2] = [2.0, 2.5];
/// The smallest body's width over the coarsening, in mm.
const WIDTH_PER_COARSENING: f64 = 3.2;

#[derive(Clone, Copy)]
pub struct Fineness {
    /// The size of the shells under joints, and the most that they may grow to elsewhere.
    pub board_spacing: f64,
    pub largest_board_spacing: f64,
    /// Multiplies the size of the bodies' and the legs' bricks.
    pub body_coarsening: f64,
    pub body_refinement: usize,
    /// Whether each of a body's layers has bricks of its own.
    pub resolves_layers: bool,
    /// Whether the bricks of a stiff body are wider, for the sake of the time step.
    pub widens_stiff_bricks: bool,
    pub ball_refinement: usize,
    /// The same for lands, leads and terminations.
    pub flat_refinement: usize,
    /// The thickness of a layer of elements on each pad. With one, every ball is a barrel.
    pub pad_layer: Option<f64>,
    /// Whether such a ball is one refinement coarser around its axis. That hardly changes a layer's
    /// plastic strain.
    pub is_coarser_around: bool,
    /// The coefficient of hourglass control in the solder.
    pub solder_hourglass: f64,
    pub joints: Joints,
    /// A point around which the shells are as fine as under joints.
    pub fine_spot: Option<Point>,
}

impl Fineness {
    pub fn of(scenario: &Scenario, joints: Joints) -> Self {
        let mesh = &scenario.mesh;
        let coarsening = if joints == Joints::Fast {
            fast_coarsening(scenario)
        } else {
            1.0
        };
        let usual = default_spacing(scenario);
        let spacing = mesh.board_mm.unwrap_or(coarsening * usual);
        // Finer shells under the joints make the others finer too, so that both converge.
        let largest = mesh
            .largest_board_mm
            .unwrap_or_else(|| default_largest(scenario) * (spacing / usual).min(1.0));
        let board_spacing = mesh
            .largest_board_mm
            .map_or(spacing, |most| spacing.min(most));
        Self {
            board_spacing,
            largest_board_spacing: largest.max(board_spacing),
            body_coarsening: coarsening,
            body_refinement: mesh.body_refinement,
            resolves_layers: mesh.body_refinement > 1,
            widens_stiff_bricks: mesh.body_refinement == 1,
            ball_refinement: mesh.ball_refinement,
            flat_refinement: mesh.ball_refinement,
            pad_layer: None,
            is_coarser_around: false,
            solder_hourglass: mesh.hourglass,
            joints,
            fine_spot: None,
        }
    }

    /// For a solver that no time step limits.
    pub fn without_time_step(scenario: &Scenario) -> Self {
        Self {
            widens_stiff_bricks: false,
            ..Self::of(scenario, Joints::Solid)
        }
    }

    /// Enough to show the bending modes up to a frequency, or else about so many of them.
    pub fn rough(scenario: &Scenario, up_to_hz: f64, most_modes: usize) -> Self {
        // A plate of the area A has about A k² / (4π) modes below the wavenumber k.
        let of_last_mode = (4.0 * PI * most_modes as f64 / scenario.board.region().area()).sqrt();
        let wavenumber = wavenumber(scenario, up_to_hz).min(of_last_mode);
        let board_spacing = (shorter_side(scenario) / ROUGH_CELLS_ACROSS)
            .min(TAU / wavenumber / ROUGH_CELLS_PER_WAVE);
        Self {
            board_spacing,
            largest_board_spacing: board_spacing,
            body_coarsening: 3.0,
            body_refinement: 1,
            resolves_layers: false,
            widens_stiff_bricks: true,
            ball_refinement: 1,
            flat_refinement: 1,
            pad_layer: None,
            is_coarser_around: false,
            solder_hourglass: scenario.mesh.hourglass,
            joints: Joints::Solid,
            fine_spot: None,
        }
    }

    pub fn tie_width(&self) -> f64 {
        TIE_WIDTH.max(self.board_spacing)
    }

    pub fn plate_layout(&self, scenario: &Scenario) -> PlateLayout {
        let (spacing, diameter) = (self.board_spacing, scenario.fixture.clamp_diameter_mm);
        let at_clamp = diameter / CELLS_ACROSS_CLAMP * spacing / default_spacing(scenario);
        let region = scenario.board.region();
        let bands = scenario.fixture.bands(&region);
        let zone = |component| footprint(scenario, component);
        PlateLayout {
            region,
            spacing,
            largest: self.largest_board_spacing,
            fine_zones: (scenario.components.iter().map(zone))
                .chain(self.fine_spot.map(|spot| [spot; 2]))
                .collect(),
            clamp_centres: scenario.fixture.screws_mm.clone(),
            clamp_radius: diameter / 2.0,
            clamp_spacing: at_clamp
                .min(spacing)
                .min(diameter / FEWEST_CELLS_ACROSS_CLAMP),
            bands: bands.into_iter().map(|(band, _)| band).collect(),
        }
    }
}

/// The box around a component's body and joints.
fn footprint(scenario: &Scenario, component: &Component) -> [Point; 2] {
    let package = scenario.package_of(component);
    let joints = package
        .sites()
        .into_iter()
        .map(|site| component.place(site.local_mm));
    geometry::bounds(joints.chain(component.outline(package.body_mm)))
}

/// However the board is turned.
fn shorter_side(scenario: &Scenario) -> f64 {
    scenario.board.region().width()
}

/// Of a bending wave in the bare board, in 1/mm. A plate has ω = k² √(D / m).
fn wavenumber(scenario: &Scenario, frequency_hz: f64) -> f64 {
    let laminate = scenario.laminate();
    let slowness = (laminate.mass_per_area / laminate.mean_rigidity()).sqrt();
    (TAU * frequency_hz / 1e3 * slowness).sqrt()
}

fn fast_coarsening(scenario: &Scenario) -> f64 {
    let widths = scenario
        .components
        .iter()
        .flat_map(|component| scenario.package_of(component).body_mm);
    (widths.fold(f64::MAX, f64::min) / WIDTH_PER_COARSENING)
        .clamp(FAST_COARSENINGS[0], FAST_COARSENINGS[1])
}

fn default_spacing(scenario: &Scenario) -> f64 {
    let under_joints = if scenario.components.is_empty() {
        f64::INFINITY
    } else {
        CELL_PER_THICKNESS * scenario.board.thickness_mm()
    };
    under_joints
        .clamp(BOARD_SPACINGS[0], BOARD_SPACINGS[1])
        .min(shorter_side(scenario) / FEWEST_CELLS_ACROSS)
}

fn default_largest(scenario: &Scenario) -> f64 {
    let for_waves = TAU / wavenumber(scenario, WAVE_HZ) / CELLS_PER_WAVE;
    for_waves.min(shorter_side(scenario) / FEWEST_CELLS_ACROSS)
}
