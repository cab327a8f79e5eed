//! Turns a scenario into a finite-element model. It knows nothing of any one load.

mod balls;
mod beds;
mod body;
mod body_grid;
mod body_lines;
mod component;
mod face_strain;
mod fineness;
mod fixture;
mod flat_joints;
mod layers;
mod masses;
mod press;
mod probe;
mod seat;
mod surface;
pub mod thermal;

pub use beds::free_share;
pub use component::PlacedBall;
pub use face_strain::{Gauge, StrainMap};
use fineness::Fineness;
pub use probe::ProbeReader;
use solderlife_core::mesh::Model;
use solderlife_core::mesh::plate::PlateMesh;
use solderlife_core::mesh::tie::Weights;
pub use surface::{Frame, Grid, SurfaceReader};

use crate::scenario::{Joints, Scenario};

pub struct Assembly {
    pub model: Model,
    /// Of the board and its components, in grams.
    pub mass: f64,
    /// For each component, its solder joints of whatever kind.
    pub balls: Vec<Vec<PlacedBall>>,
    /// For each of the model's bodies: the components, and then the masses that are stiff.
    pub body_names: Vec<String>,
    pub probes: Vec<ProbeReader>,
    pub surface: SurfaceReader,
    /// The grams that the scenario's other `masses` add to plate nodes.
    pub added_masses: Weights,
    plate: PlateMesh,
}

impl Assembly {
    pub fn new(scenario: &Scenario) -> Self {
        Self::divided(scenario, Fineness::of(scenario, scenario.drop.joints))
    }

    /// With solid joints, and with bricks of their own for each of a body's layers, as other
    /// programs need.
    pub fn with_body_layers(scenario: &Scenario) -> Self {
        Self::divided(
            scenario,
            Fineness {
                resolves_layers: true,
                ..Fineness::without_time_step(scenario)
            },
        )
    }

    /// With balls that resolve a layer of this thickness on each pad, `refinement` elements deep.
    pub fn with_pad_layers(
        scenario: &Scenario,
        refinement: usize,
        thickness: f64,
        resolves_layers: bool,
    ) -> Self {
        let usual = Fineness::without_time_step(scenario);
        let resolves_layers = resolves_layers || usual.resolves_layers;
        Self::divided(
            scenario,
            Fineness {
                ball_refinement: refinement,
                pad_layer: Some(thickness),
                resolves_layers,
                ..usual
            },
        )
    }

    /// For a static bend, with fine shells at the `push`. With a `pad_layer`, as
    /// [`Self::with_pad_layers`]; else with the solid joints of a drop.
    pub fn for_bending(
        scenario: &Scenario,
        push: Option<[f64; 2]>,
        pad_layer: Option<(usize, f64)>,
    ) -> Self {
        /// Solder that flows has about this share of its elastic stiffness. Hourglass control at
        /// the full one would hold back a fifth of a layer's plastic strain.
        const WHILE_FLOWING: f64 = 0.04;
        let usual = Fineness {
            fine_spot: push,
            ..Fineness::of(scenario, Joints::Solid)
        };
        let layered = pad_layer.map(|(ball_refinement, thickness)| Fineness {
            ball_refinement,
            pad_layer: Some(thickness),
            is_coarser_around: true,
            solder_hourglass: WHILE_FLOWING * usual.solder_hourglass,
            ..usual
        });
        Self::divided(scenario, layered.unwrap_or(usual))
    }

    /// A coarse model that does not depend on the scenario's mesh settings. It shows the bending
    /// modes up to a frequency, or else about so many of them.
    pub fn rough(scenario: &Scenario, up_to_hz: f64, most_modes: usize) -> Self {
        Self::divided(scenario, Fineness::rough(scenario, up_to_hz, most_modes))
    }

    fn divided(scenario: &Scenario, fineness: Fineness) -> Self {
        let layout = fineness.plate_layout(scenario);
        let plate = PlateMesh::new(&layout);
        let mut model = Model::bare(&plate, scenario.laminate(), scenario.mesh.hourglass);
        let balls = component::add_components(&mut model, &plate, scenario, fineness);
        let (blocks, added_masses) =
            masses::add_masses(&mut model, &plate, &scenario.masses, fineness);
        let unmeshed_area = layout.region.area() - plate.areas.iter().sum::<f64>();
        let in_bodies: f64 = model.columns.iter().flat_map(|column| &column.masses).sum();
        let on_plate: f64 = model.nodes.iter().map(|node| node.mass).sum();
        let mass = in_bodies + on_plate + unmeshed_area * model.laminate.mass_per_area;
        fixture::add_cables(&mut model, &plate, &scenario.damping.cables);
        fixture::hold_edges(&mut model, &plate, scenario);
        fixture::add_clamps(&mut model, &plate, scenario, fineness.body_coarsening);
        let probe = |probe| ProbeReader::new(&model, &plate, probe);
        let components = scenario.components.iter().map(|part| part.name.clone());
        Self {
            probes: scenario.probes.iter().map(probe).collect(),
            model,
            mass,
            balls,
            body_names: components.chain(blocks).collect(),
            surface: SurfaceReader::new(&plate, layout.region.bounds()),
            added_masses,
            plate,
        }
    }

    /// The weights that read a smooth field at a point from the plate's nodes.
    pub fn weights_at(&self, point: [f64; 2]) -> Weights {
        self.plate.smooth_weights(point)
    }
}
