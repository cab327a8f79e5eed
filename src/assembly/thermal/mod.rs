//! Solid meshes of one package on its board: the whole, a strip along its diagonal, or one ball's
//! cell.

mod plan;
mod planes;
mod site;

use std::collections::HashMap;

use plan::{Plan, Quad, Span, Zone, spans};
use planes::Heights;
pub use site::Site;
use solderlife_core::material::thermoelastic::Medium;
use solderlife_core::mesh::field::Part;
use solderlife_core::mesh::solid::{Constraint, SolidElement, SolidMaterial, SolidMesh};

/// A layer's share of an element is rounded to this many steps, so that few blends are needed.
const SHARES: f64 = 8.0;
const NEAR: f64 = 1e-7;

#[derive(Clone, Copy)]
pub struct Detail {
    /// From 1, the coarsest, to 3.
    pub refinement: usize,
    /// The thickness of the critical layer at each pad.
    pub layer: f64,
}

pub struct PackageModel {
    pub mesh: SolidMesh,
    /// For each element.
    pub roles: Vec<Role>,
    pub constraints: Vec<[Constraint; 3]>,
    /// Along x and y: whether only the upper half is meshed.
    pub is_halved: [bool; 2],
    /// Takes a point of the mesh to the package's axes: the images of the mesh's x and y.
    axes: [[f64; 2]; 2],
    centres: HashMap<usize, [f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Role {
    pub part: Part,
    pub ball: Option<usize>,
    /// For solder in a critical layer: 0 at the board, 1 at the package.
    pub layer: Option<usize>,
    /// Of its volume.
    pub die_share: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Filling {
    Solder,
    Copper,
    Underfill,
    /// Above this plane.
    Board(usize),
    /// A layer, and its share in steps.
    Body(usize, u8),
}

const UNTURNED: [[f64; 2]; 2] = [[1.0, 0.0], [0.0, 1.0]];

/// The lines of a centred grid in the upper half of its axis.
fn upper_lines(count: usize, pitch: f64) -> Vec<f64> {
    (count / 2..count)
        .map(|line| (line as f64 - (count - 1) as f64 / 2.0) * pitch)
        .collect()
}

fn grid_spans(site: &Site, is_halved: [bool; 2]) -> [Vec<Span>; 2] {
    [0, 1].map(|axis| {
        spans(
            site,
            &upper_lines(site.grid[axis], site.pitch),
            site.pitch,
            site.half_body[axis],
            is_halved[axis],
        )
    })
}

/// Where the body ends along one axis, as meshed.
fn body_end(spans: &[Span], half_body: f64) -> f64 {
    spans
        .iter()
        .filter_map(|span| span.line.map(|_| span.to))
        .fold(half_body, f64::max)
}

impl PackageModel {
    /// A quarter or a half, where the balls are symmetric.
    pub fn whole(site: &Site, detail: Detail) -> Self {
        let is_halved = site.symmetry();
        let spans = grid_spans(site, is_halved);
        let body = [0, 1].map(|axis| body_end(&spans[axis], site.half_body[axis]));
        let mut model = Builder {
            site,
            detail,
            body,
            is_halved,
            axes: UNTURNED,
        }
        .build([&spans[0], &spans[1]], |at| site.ball_at(at));
        model.hold_in_place();
        model
    }

    /// Half a pitch wide, from the centre through the outermost ball. Its far side stays plane.
    pub fn slice(site: &Site, detail: Detail) -> Self {
        let corner = site.balls[site.outermost()].local_mm;
        let reach = site.reach(site.outermost());
        let along = if reach > 0.0 {
            corner.map(|part| part / reach)
        } else {
            UNTURNED[0]
        };
        let steps = corner.map(|part| (2.0 * part.abs() / site.pitch).round() as usize);
        let count = 1 + if steps[0].min(steps[1]) > 0 {
            steps[0].min(steps[1])
        } else {
            steps[0].max(steps[1])
        };
        let pitch = if count > 1 {
            2.0 * reach / (count - 1) as f64
        } else {
            site.pitch
        };
        let edge = (site.half_body[0] / along[0].abs()).min(site.half_body[1] / along[1].abs());
        let lengthwise = spans(site, &upper_lines(count, pitch), pitch, edge, true);
        let across = Span {
            from: -site.pitch / 2.0,
            to: site.pitch / 2.0,
            line: Some(0.0),
        };
        // The balls are those met on stepping diagonally inward from the outermost.
        let ball_at = |[distance, _]: [f64; 2]| {
            let inward = ((reach - distance) / pitch).round() * site.pitch;
            site.ball_at(corner.map(|part| part - inward.min(part.abs()).copysign(part)))
        };
        let body = [body_end(&lengthwise, edge), site.pitch];
        let mut model = Builder {
            site,
            detail,
            body,
            is_halved: [true; 2],
            axes: [along, [0.0; 2]],
        }
        .build([&lengthwise, &[across]], ball_at);
        model.hold_in_place();
        for (node, constraints) in model.mesh.nodes.iter().zip(&mut model.constraints) {
            if node[1] > across.to - NEAR {
                constraints[1] = Constraint::Coupled;
            }
        }
        model
    }

    /// One ball with the board and body around it. The displacements of its cell's sides must be
    /// given.
    pub fn cell(site: &Site, ball: usize, detail: Detail) -> Self {
        let (centre, spans) = (site.balls[ball].local_mm, grid_spans(site, [false; 2]));
        let own = [0, 1].map(|axis| {
            spans[axis]
                .iter()
                .copied()
                .filter(|span| {
                    span.line
                        .is_some_and(|line| (line - centre[axis]).abs() < NEAR)
                })
                .collect::<Vec<_>>()
        });
        let body = [0, 1].map(|axis| body_end(&spans[axis], site.half_body[axis]));
        let mut model = Builder {
            site,
            detail,
            body,
            is_halved: [false; 2],
            axes: UNTURNED,
        }
        .build([&own[0], &own[1]], |_| Some(ball));
        for (node, constraints) in model.mesh.nodes.iter().zip(&mut model.constraints) {
            if (0..2).any(|axis| {
                node[axis] < own[axis][0].from + NEAR || node[axis] > own[axis][0].to - NEAR
            }) {
                *constraints = [Constraint::Given; 3];
            }
        }
        model
    }

    /// In the package's axes.
    pub fn placed(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        [
            x * self.axes[0][0] + y * self.axes[1][0],
            x * self.axes[0][1] + y * self.axes[1][1],
            z,
        ]
    }

    /// Of a ball that the mesh has, in the mesh's axes.
    pub fn centre_of(&self, ball: usize) -> [f64; 2] {
        self.centres.get(&ball).copied().unwrap_or_default()
    }

    /// Rollers on the planes of symmetry, and no more than stops rigid motion.
    fn hold_in_place(&mut self) {
        let nodes = &self.mesh.nodes;
        for (node, constraints) in nodes.iter().zip(&mut self.constraints) {
            (0..2)
                .filter(|&axis| self.is_halved[axis] && node[axis].abs() < NEAR)
                .for_each(|axis| constraints[axis] = Constraint::Given);
        }
        let lowest = |toward: [f64; 2]| {
            let distance = |node: &usize| {
                (nodes[*node][0] - toward[0]).hypot(nodes[*node][1] - toward[1])
                    + 1e6 * nodes[*node][2]
            };
            (0..nodes.len())
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
                .unwrap_or(0)
        };
        self.constraints[lowest([0.0; 2])] = [Constraint::Given; 3];
        for axis in (0..2).filter(|&axis| !self.is_halved[axis]) {
            self.constraints[lowest(UNTURNED[axis].map(|part| 1e3 * part))][2] = Constraint::Given;
        }
        if self.is_halved == [false; 2] {
            self.constraints[lowest([1e3, 0.0])][1] = Constraint::Given;
        }
    }
}

struct Builder<'a> {
    site: &'a Site,
    detail: Detail,
    /// Where the body ends along the mesh's x and y.
    body: [f64; 2],
    is_halved: [bool; 2],
    axes: [[f64; 2]; 2],
}

impl Builder<'_> {
    fn build(
        &self,
        spans: [&[Span]; 2],
        ball_at: impl Fn([f64; 2]) -> Option<usize>,
    ) -> PackageModel {
        let (site, divisions) = (self.site, 2 * self.detail.refinement);
        let has_rim = site.pads.iter().any(|pad| pad.rim_radius().is_some());
        let scale = Plan::polygon_scale(divisions);
        let plan = Plan::new(spans, divisions, has_rim, ball_at);
        let heights = Heights::new(site, self.detail.layer);
        let planes = planes::planes(site, &heights, self.detail.refinement);
        let radii: Vec<_> = planes
            .iter()
            .map(|&z| {
                planes::radii(site, &heights, z, plan.room / scale, has_rim)
                    .map(|radius| radius * scale)
            })
            .collect();
        let mut model = PackageModel {
            mesh: SolidMesh::default(),
            roles: Vec::new(),
            constraints: Vec::new(),
            is_halved: self.is_halved,
            axes: self.axes,
            centres: plan.centres.clone(),
        };
        let mut nodes = vec![[None; 2]; plan.points.len() * planes.len()];
        let mut materials = HashMap::new();
        for (quad, plane) in plan
            .quads
            .iter()
            .flat_map(|quad| (0..planes.len() - 1).map(move |plane| (quad, plane)))
        {
            let corners = quad.points.map(|point| plan.points[point].at(radii[plane]));
            let Some((filling, role)) = self.filling(
                &model,
                quad,
                &corners,
                &heights,
                plane,
                (planes[plane] + planes[plane + 1]) / 2.0,
            ) else {
                continue;
            };
            let mesh = &mut model.mesh;
            let material = *materials.entry(filling).or_insert_with(|| {
                let material = self.material(filling, &planes);
                mesh.materials
                    .iter()
                    .position(|known| *known == material)
                    .unwrap_or_else(|| {
                        mesh.materials.push(material);
                        mesh.materials.len() - 1
                    })
            });
            let nodes = std::array::from_fn(|corner| {
                let (point, plane) = (quad.points[corner % 4], plane + corner / 4);
                // Solder does not wet the wall of an opening, so its neck has nodes of its own.
                let is_own = filling == Filling::Solder && heights.is_in_neck(site, planes[plane]);
                *nodes[point * planes.len() + plane][usize::from(is_own)].get_or_insert_with(|| {
                    let [x, y] = plan.points[point].at(radii[plane]);
                    mesh.nodes.push([x, y, planes[plane]]);
                    mesh.nodes.len() - 1
                })
            });
            mesh.elements.push(SolidElement { nodes, material });
            model.roles.push(role);
        }
        model.constraints = vec![[Constraint::Free; 3]; model.mesh.nodes.len()];
        model
    }

    /// Of the element above `plane`, whose middle is at `z`. `None` for air.
    fn filling(
        &self,
        model: &PackageModel,
        quad: &Quad,
        corners: &[[f64; 2]; 4],
        heights: &Heights,
        plane: usize,
        z: f64,
    ) -> Option<(Filling, Role)> {
        let (site, centre) = (self.site, solderlife_core::mesh::plate::centre(corners));
        let role = |part| Role {
            part,
            ball: quad.ball,
            layer: None,
            die_share: 0.0,
        };
        let side = usize::from(z > site.shape.standoff / 2.0);
        let is_in_gap = z > 0.0 && z < site.shape.standoff;
        if (0..2).any(|axis| {
            (self.is_halved[axis] && centre[axis] < 0.0)
                || (z > 0.0 && centre[axis].abs() > self.body[axis])
        }) {
            return None;
        }
        let is_between_faces = z > heights.faces[0] && z < heights.faces[1];
        if (quad.zone <= Zone::Skin && is_between_faces) || (quad.zone == Zone::Skin && is_in_gap) {
            let layer = (is_between_faces && [z < heights.layers[0], z > heights.layers[1]][side])
                .then_some(side);
            return Some((
                Filling::Solder,
                Role {
                    layer,
                    ..role(Part::Solder)
                },
            ));
        }
        let widest = if is_in_gap {
            Zone::Core
        } else if site.pads[side].rim_radius().is_some() {
            Zone::Rim
        } else {
            Zone::Skin
        };
        if quad.zone <= widest && !is_between_faces && z > heights.backs[0] && z < heights.backs[1]
        {
            return Some((Filling::Copper, role(Part::Pad)));
        }
        if z < site.shape.standoff {
            return if is_in_gap {
                site.underfill
                    .as_ref()
                    .map(|_| (Filling::Underfill, role(Part::Underfill)))
            } else {
                Some((Filling::Board(plane), role(Part::Board)))
            };
        }
        let mut tops = site.layers.iter().scan(site.shape.standoff, |top, layer| {
            Some(std::mem::replace(top, *top + layer.thickness) + layer.thickness)
        });
        let index = tops
            .position(|top| top > z)
            .unwrap_or(site.layers.len() - 1);
        let layer = &site.layers[index];
        let is_inside = |at: usize| {
            let [u, v] = [at % 4, at / 4].map(|step| (step as f64 + 0.5) / 4.0);
            let weights = [(1.0 - u) * (1.0 - v), u * (1.0 - v), u * v, (1.0 - u) * v];
            let [x, y] = [0, 1].map(|axis| {
                corners
                    .iter()
                    .zip(weights)
                    .map(|(corner, weight)| weight * corner[axis])
                    .sum()
            });
            let point = model.placed([x, y, z]);
            (0..2).all(|axis| {
                layer.half_size[axis] >= site.half_body[axis]
                    || point[axis].abs() < layer.half_size[axis]
            })
        };
        let steps = ((0..16).filter(|&at| is_inside(at)).count() as f64 * SHARES / 16.0).round();
        Some((
            Filling::Body(index, steps as u8),
            Role {
                die_share: f64::from(layer.is_die) * steps / SHARES,
                ..role(Part::Body)
            },
        ))
    }

    fn material(&self, filling: Filling, planes: &[f64]) -> SolidMaterial {
        let site = self.site;
        let medium = match filling {
            Filling::Solder => return site.solder.clone(),
            Filling::Copper => site.copper.clone(),
            Filling::Underfill => site
                .underfill
                .clone()
                .expect("only an underfilled gap is meshed"),
            Filling::Board(plane) => site.board_between(-planes[plane + 1], -planes[plane]),
            Filling::Body(layer, steps) => site.layers[layer].covering(f64::from(steps) / SHARES),
        };
        SolidMaterial {
            medium,
            creep: None,
        }
    }
}

impl site::BodyLayer {
    /// With this share of its own material, and its filler in the rest.
    pub fn covering(&self, share: f64) -> Medium {
        match share {
            0.0 => self.filler.clone(),
            1.0 => self.medium.clone(),
            _ => Medium::SideBySide(vec![
                (share, self.medium.clone()),
                (1.0 - share, self.filler.clone()),
            ]),
        }
    }
}
