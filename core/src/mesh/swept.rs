//! Meshes of balls and legs. A cross-section is swept along z and scaled on the way, which gives
//! layers of hexahedra between two flat, rigid pads.
//!
//! The pad at z = 0 is the *base*. For a ball that is the pad on the board, and for a leg it is the
//! foot.

use std::f64::consts::{FRAC_PI_4, PI};

use crate::element::hexahedron::Hexahedron;
use crate::material::Solid;

/// A mesh that stands on the plane z = 0, around the z axis.
#[derive(Clone, Debug)]
pub struct SweptMesh {
    /// The nodes, plane by plane from the base.
    pub nodes: Vec<[f64; 3]>,
    pub nodes_per_plane: usize,
    pub elements: Vec<[usize; 8]>,
    pub solid: Solid,
    /// The share of their exact elastic stiffness that hourglass modes get.
    pub hourglass: f64,
}

/// A cross-section of unit area.
pub struct CrossSection {
    points: Vec<[f64; 2]>,
    cells: Vec<[usize; 4]>,
}

impl CrossSection {
    pub fn square(cells_across: usize) -> Self {
        let n = cells_across;
        let along = |index: usize| index as f64 / n as f64 - 0.5;
        let first_corners = (0..n * n).map(|cell| cell / n * (n + 1) + cell % n);
        Self {
            points: (0..(n + 1) * (n + 1))
                .map(|point| [along(point % (n + 1)), along(point / (n + 1))])
                .collect(),
            cells: first_corners
                .map(|first| [first, first + 1, first + n + 2, first + n + 1])
                .collect(),
        }
    }

    /// A square core inside `rings` rings. The rim is a regular polygon.
    pub fn disc(cells_across_core: usize, rings: usize) -> Self {
        let n = cells_across_core;
        let around = 4 * n;
        let sector = 2.0 * PI / around as f64;
        // This radius gives the polygon unit area.
        let radius = (2.0 / (around as f64 * sector.sin())).sqrt();
        let core_side = 1.6 * radius * n as f64 / (n + 2 * rings) as f64;
        let mut disc = Self::square(n);
        for coordinate in disc.points.iter_mut().flatten() {
            *coordinate *= core_side;
        }

        // The points on the core's edge, anticlockwise from the lower-left corner.
        let on_core_edge = |at: usize| {
            let along_side = at % n;
            match at / n {
                0 => along_side,
                1 => n + along_side * (n + 1),
                2 => (n + 1) * (n + 1) - 1 - along_side,
                _ => (n - along_side) * (n + 1),
            }
        };
        let core_edge: Vec<usize> = (0..around).map(on_core_edge).collect();
        let mut inner = core_edge.clone();
        for ring in 1..=rings {
            let first = disc.points.len();
            let outward = ring as f64 / rings as f64;
            for (at, &on_core) in core_edge.iter().enumerate() {
                let (sin, cos) = (at as f64 * sector - 3.0 * FRAC_PI_4).sin_cos();
                let [x, y] = disc.points[on_core];
                disc.points.push([
                    x + outward * (radius * cos - x),
                    y + outward * (radius * sin - y),
                ]);
                let next = (at + 1) % around;
                disc.cells
                    .push([inner[at], first + at, first + next, inner[next]]);
            }
            inner = (first..first + around).collect();
        }
        disc
    }
}

impl SweptMesh {
    /// `areas` are those of the planes of nodes, which are equally spaced from the base to
    /// `height`.
    pub fn new(
        section: &CrossSection,
        areas: &[f64],
        height: f64,
        solid: Solid,
        hourglass: f64,
    ) -> Self {
        let plane = |(plane, &area): (usize, &f64)| {
            (height * plane as f64 / (areas.len() - 1) as f64, area)
        };
        let planes: Vec<_> = areas.iter().enumerate().map(plane).collect();
        Self::through(section, &planes, solid, hourglass)
    }

    /// Sweeps the section through planes, each of which is given as its z and its area.
    pub fn through(
        section: &CrossSection,
        planes: &[(f64, f64)],
        solid: Solid,
        hourglass: f64,
    ) -> Self {
        let layers = planes.len() - 1;
        let nodes_per_plane = section.points.len();
        let plane_nodes = |&(z, area): &(f64, f64)| {
            let scale = area.sqrt();
            section
                .points
                .iter()
                .map(move |[x, y]| [x * scale, y * scale, z])
        };
        let layer_elements = |layer: usize| {
            let cells = section.cells.iter();
            cells.map(move |cell| {
                std::array::from_fn(|at| cell[at % 4] + (layer + at / 4) * nodes_per_plane)
            })
        };
        Self {
            nodes: planes.iter().flat_map(plane_nodes).collect(),
            nodes_per_plane,
            elements: (0..layers).flat_map(layer_elements).collect(),
            solid,
            hourglass,
        }
    }

    /// A round, elastic bar. Its elements are half its diameter long, times the root of
    /// `coarsening`.
    pub fn leg(diameter: f64, height: f64, solid: Solid, coarsening: f64) -> Self {
        let section = CrossSection::disc(2, 1);
        let area = FRAC_PI_4 * diameter * diameter;
        let layers = (2.0 * height / diameter / coarsening.sqrt())
            .round()
            .clamp(2.0, 20.0) as usize;
        // The share that gives a long element its exact stiffness in bending, so that a coarse mesh
        // bends well.
        let squared_slenderness =
            (height / layers as f64).powi(2) * section.cells.len() as f64 / area;
        let hourglass = 3.0 / (1.0 + 2.0 * squared_slenderness);
        Self::new(
            &section,
            &vec![area; layers + 1],
            height,
            Solid {
                plasticity: None,
                ..solid
            },
            hourglass,
        )
    }

    pub fn hexahedron(&self, element: &[usize; 8]) -> Hexahedron {
        Hexahedron::new(&element.map(|node| self.nodes[node]))
    }

    pub fn height(&self) -> f64 {
        self.nodes[self.nodes.len() - 1][2]
    }

    pub fn volume(&self) -> f64 {
        self.elements
            .iter()
            .map(|element| self.hexahedron(element).volume)
            .sum()
    }

    pub fn node_masses(&self) -> Vec<f64> {
        let mut masses = vec![0.0; self.nodes.len()];
        for element in &self.elements {
            let share = self.solid.density * self.hexahedron(element).volume / 8.0;
            element.iter().for_each(|&node| masses[node] += share);
        }
        masses
    }

    /// The nodes that belong to neither pad.
    pub fn inner_nodes(&self) -> std::ops::Range<usize> {
        self.nodes_per_plane..self.nodes.len() - self.nodes_per_plane
    }

    /// The mass that is lumped on the top pad, and its inertia about a diameter.
    pub fn top_inertia(&self) -> (f64, f64) {
        let masses = self.node_masses();
        let mut total = 0.0;
        let mut inertia = 0.0;
        for (mass, [x, ..]) in masses.iter().zip(&self.nodes).skip(self.inner_nodes().end) {
            total += mass;
            inertia += mass * x * x;
        }
        (total, inertia)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::material::Isotropic;

    const STEEL: Solid = Solid {
        elastic: Isotropic {
            young: 2e5,
            poisson: 0.3,
        },
        density: 7.8e-3,
        plasticity: None,
    };

    #[test]
    fn a_barrel_has_the_volume_of_its_two_frustums_and_no_inverted_element() {
        for (section, count) in [
            (CrossSection::disc(2, 1), 24),
            (CrossSection::disc(6, 3), 216),
        ] {
            let barrel = SweptMesh::new(&section, &[1.0, 4.0, 1.0], 2.0, STEEL, 0.1);
            assert_eq!(barrel.elements.len(), count);
            assert!((barrel.volume() - 2.0 * (1.0 + 2.0 + 4.0) / 3.0).abs() < 1e-12);
            assert!(
                barrel
                    .elements
                    .iter()
                    .all(|element| barrel.hexahedron(element).volume > 0.0)
            );
        }
    }
}
