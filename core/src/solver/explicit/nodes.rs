//! Moves a part's nodes by one central-difference step.
//!
//! Rows hold *increments* of displacement, which the elements add up, so single precision resolves
//! a nanometre of strain on millimetres of deflection. A plate node has two rows of motion: `[Δu,
//! Δv, Δw, Δtilt x]` and `[tilt x, tilt y, tilt z, Δtilt y]`. Its rows of force are conjugate to
//! the displacement and to the tilt.

use super::energy::Energies;
use super::nodal::NodalArrays;
use super::partition::{Owners, PartLayout};
use super::{Settings, StepInput};
use crate::lanes::{Lanes, Row, RowIndices, Vec3, dot};
use crate::mesh::{Model, PlateNode, Support};

/// In mm/ms. No node of a stable model comes near it.
const RUNAWAY_SPEED: f64 = 1000.0;
/// The squared sine of a tilt, about 70°, beyond which two components cannot describe the director
/// well.
const OVERTURNED: f64 = 0.9;

/// Mass-proportional damping, centred in the step.
#[derive(Clone, Copy)]
pub struct CentralDifference {
    /// In 1/ms.
    pub rate: f64,
    pub step: f64,
}

impl CentralDifference {
    /// The share of an increment that one step takes away.
    pub fn decay(self) -> f64 {
        self.rate * self.step / (1.0 + self.rate * self.step / 2.0)
    }

    /// The change of increment for a unit acceleration.
    pub fn gain(self) -> f64 {
        self.step.powi(2) / (1.0 + self.rate * self.step / 2.0)
    }

    /// The energy lost in a step, for unit mass and a unit sum of the old and new increments.
    pub fn loss(self) -> f64 {
        self.rate / (4.0 * self.step)
    }
}

struct PlateBatch<V> {
    /// The change of increment for a unit force; zero where the motion is held.
    compliance: [V; 5],
    /// These two are for the displacement, then for the tilt.
    decay: [V; 2],
    loss: [V; 2],
    mass: V,
    rotary_inertia: V,
    /// One where this part counts the node's energy.
    owned: V,
    displacement: Vec3<V>,
}

struct ColumnBatch<V> {
    masses: Vec<V>,
    inverse_masses: Vec<V>,
    inverse_total: V,
    scaling: V,
    owned: V,
    displacements: Vec<Vec3<V>>,
}

struct Follower<V: Lanes> {
    row: usize,
    leader_row: usize,
    /// Minus its position from the leader: the rise for a unit tilt.
    rise: [V::Scalar; 2],
}

/// Holds one motion of a moving plate node to the table.
struct Spring {
    /// Counted in this part.
    node: usize,
    motion: usize,
    stiffness: f64,
    /// Whether this part counts its energy.
    owned: bool,
}

pub struct Nodes<V: Lanes> {
    plate: Vec<PlateBatch<V>>,
    columns: Vec<ColumnBatch<V>>,
    followers: Vec<Follower<V>>,
    springs: Vec<Spring>,
    first_column_row: usize,
    damping: CentralDifference,
    /// The first plate node, counted in this part, to move impossibly fast or far.
    pub runaway: Option<usize>,
}

fn strided(stride: usize) -> RowIndices {
    std::array::from_fn(|lane| (lane * stride) as u32)
}

impl<V: Lanes> Nodes<V> {
    pub fn new(
        lanes: V,
        model: &Model,
        settings: &Settings,
        layout: &PartLayout,
        part: usize,
        owners: &Owners,
    ) -> Self {
        let damping = CentralDifference {
            rate: settings.damping.rate,
            step: settings.step,
        };
        let rotary_inertia =
            |node: &PlateNode| settings.scaling.rotary_inertia(node, &model.laminate);
        // For the displacement, then for the tilt.
        let local = |node: &PlateNode| {
            let rate = damping.rate + node.damping / node.mass;
            [
                rate,
                rate + settings.damping.on_tilt * node.area / rotary_inertia(node),
            ]
            .map(|rate| CentralDifference { rate, ..damping })
        };
        let plate_batch = |nodes: &[usize]| {
            let pack = |value: &dyn Fn(&PlateNode) -> f64| {
                lanes.pack(nodes, |&node| value(&model.nodes[node]))
            };
            let compliance = |motion: usize| {
                pack(&|node| match node.support {
                    Support::Held(held) if held[motion] => 0.0,
                    _ => {
                        local(node)[motion / 3].gain()
                            / if motion < 3 {
                                node.mass
                            } else {
                                rotary_inertia(node)
                            }
                    }
                })
            };
            PlateBatch {
                compliance: std::array::from_fn(compliance),
                decay: [0, 1].map(|kind| pack(&|node| local(node)[kind].decay())),
                loss: [0, 1].map(|kind| pack(&|node| local(node)[kind].loss())),
                mass: pack(&|node| node.mass),
                rotary_inertia: pack(&rotary_inertia),
                owned: lanes.pack(nodes, |&node| f64::from(owners.plate[node] == Some(part))),
                displacement: Vec3::zero(lanes),
            }
        };
        let column_batch = |columns: &[usize]| {
            let by_plane = |of: fn(f64) -> f64| {
                (0..model.planes)
                    .map(|at| lanes.pack(columns, |&column| of(model.columns[column].masses[at])))
                    .collect()
            };
            ColumnBatch {
                masses: by_plane(|mass| mass),
                inverse_masses: by_plane(f64::recip),
                inverse_total: lanes.pack(columns, |&column| {
                    1.0 / model.columns[column].masses.iter().sum::<f64>()
                }),
                scaling: lanes.per_lane(|at| {
                    columns.get(at).map_or(1.0, |&at| {
                        settings.scaling.within_column(&model.columns[at])
                    })
                }),
                owned: lanes.pack(columns, |&column| {
                    f64::from(owners.columns[column] == Some(part))
                }),
                displacements: vec![Vec3::zero(lanes); model.planes],
            }
        };
        let follower = |&node: &usize| {
            let Support::Follows(leader) = model.nodes[node].support else {
                return None;
            };
            let rise = model.arm(node, leader).map(|arm| V::narrow(-arm));
            Some(Follower {
                row: layout.plate_row(node),
                leader_row: layout.plate_row(leader),
                rise,
            })
        };
        let springs = |(local, &node): (usize, &usize)| {
            let owned = owners.plate[node] == Some(part);
            let springs = model.nodes[node]
                .springs
                .into_iter()
                .enumerate()
                .filter(|&(_, stiffness)| stiffness > 0.0);
            springs.map(move |(motion, stiffness)| Spring {
                node: local,
                motion,
                stiffness,
                owned,
            })
        };
        Self {
            springs: layout.moving.iter().enumerate().flat_map(springs).collect(),
            plate: layout.moving.chunks(V::WIDTH).map(plate_batch).collect(),
            columns: layout.columns.chunks(V::WIDTH).map(column_batch).collect(),
            followers: layout.passive.iter().filter_map(follower).collect(),
            first_column_row: layout.first_column_row(),
            damping,
            runaway: None,
        }
    }

    /// The displacement of a moving plate node, counted in this part.
    pub fn displacement(&self, node: usize) -> [f64; 3] {
        self.plate[node / V::WIDTH]
            .displacement
            .lane(node % V::WIDTH)
            .into()
    }

    /// The displacements of a column's nodes. The column is counted in this part.
    pub fn column_displacements(&self, column: usize) -> impl Iterator<Item = [f64; 3]> {
        self.columns[column / V::WIDTH]
            .displacements
            .iter()
            .map(move |node| node.lane(column % V::WIDTH).into())
    }

    /// Uses up the forces.
    #[inline(always)]
    pub fn advance(
        &mut self,
        lanes: V,
        nodal: &mut NodalArrays<V>,
        input: StepInput,
        energies: &mut Energies,
    ) {
        self.add_spring_forces(nodal);
        self.advance_plate(lanes, nodal, input, energies);
        for spring in self
            .springs
            .iter()
            .filter(|spring| input.measure && spring.owned)
        {
            energies.structure.elastic +=
                spring.stiffness * self.stretch(spring, nodal).powi(2) / 2.0;
        }
        self.advance_columns(lanes, nodal, input, energies);
        for follower in &self.followers {
            let (mut shift, tilt) = (
                nodal.motion[follower.leader_row],
                nodal.motion[follower.leader_row + 1],
            );
            shift[2] += shift[3] * follower.rise[0] + tilt[3] * follower.rise[1];
            (nodal.motion[follower.row], nodal.motion[follower.row + 1]) = (shift, tilt);
        }
        nodal.force.fill(Row::<V>::default());
    }

    fn stretch(&self, &Spring { node, motion, .. }: &Spring, nodal: &NodalArrays<V>) -> f64 {
        if motion < 3 {
            self.displacement(node)[motion]
        } else {
            V::widen(nodal.motion[2 * node + 1][motion - 3])
        }
    }

    /// Every part adds them to its own copy of a node, after the parts have exchanged their forces.
    fn add_spring_forces(&self, nodal: &mut NodalArrays<V>) {
        for spring in &self.springs {
            let force = V::narrow(spring.stiffness * self.stretch(spring, nodal));
            nodal.force[2 * spring.node + spring.motion / 3][spring.motion % 3] += force;
        }
    }

    #[inline(always)]
    fn advance_plate(
        &mut self,
        lanes: V,
        nodal: &mut NodalArrays<V>,
        input: StepInput,
        energies: &mut Energies,
    ) {
        let (motions, forces) = nodal.slices();
        let (pairs, one, table) = (
            strided(2),
            lanes.constant(1.0),
            lanes.constant(input.acceleration),
        );
        let too_fast = lanes.constant((RUNAWAY_SPEED * self.damping.step).powi(2));
        let [mut rise, mut loss, mut kinetic] = [lanes.zero(); 3];
        for (index, batch) in self.plate.iter_mut().enumerate() {
            let first = 2 * V::WIDTH * index;
            let (shift, tilt) = (
                lanes.gather(motions, &pairs, first),
                lanes.gather(motions, &pairs, first + 1),
            );
            let (force, moment) = (
                lanes.gather(forces, &pairs, first),
                lanes.gather(forces, &pairs, first + 1),
            );
            // The director keeps unit length, so the load on its z acts through the other two.
            let through_z = -moment[2] / (one + tilt[2]);
            let weighed = batch.mass.mul_add(table, force[2]);
            let loads = [
                force[0],
                force[1],
                weighed,
                through_z.mul_add(tilt[0], moment[0]),
                through_z.mul_add(tilt[1], moment[1]),
            ];
            let old = [shift[0], shift[1], shift[2], shift[3], tilt[3]];
            let (mut new, mut sum) = (old, old);
            for at in 0..5 {
                new[at] = old[at]
                    - batch.compliance[at].mul_add(loads[at], batch.decay[at / 3] * old[at]);
                sum[at] = old[at] + new[at];
            }
            let (x, y) = (tilt[0] + new[3], tilt[1] + new[4]);
            let sine_squared = x.mul_add(x, y * y);
            let z = -sine_squared / (one + (one - sine_squared).sqrt());
            V::scatter([new[0], new[1], new[2], new[3]], motions, &pairs, first);
            V::scatter([x, y, z, new[4]], motions, &pairs, first + 1);

            let moved = Vec3::new(new[0], new[1], new[2]);
            batch.displacement += moved;
            rise = (batch.owned * batch.mass).mul_add(sum[2], rise);
            loss += dot(&batch.loss, &batch.inertia_times_squared(&sum));
            if input.measure {
                let [moving, tilting] = batch.inertia_times_squared(&new);
                kinetic += moving + tilting;
            }
            let excess =
                (moved.dot(moved) - too_fast).max(sine_squared - lanes.constant(OVERTURNED));
            if excess.any_above(lanes.zero()) && self.runaway.is_none() {
                self.runaway = (0..V::WIDTH)
                    .find(|&lane| excess.lane(lane) > 0.0)
                    .map(|lane| index * V::WIDTH + lane);
            }
        }
        book(
            energies,
            input,
            self.damping.step,
            [rise.sum(), loss.sum(), kinetic.sum()],
        );
    }

    #[inline(always)]
    fn advance_columns(
        &mut self,
        lanes: V,
        nodal: &mut NodalArrays<V>,
        input: StepInput,
        energies: &mut Energies,
    ) {
        let (motions, forces) = nodal.slices();
        let (decay, gain) = (
            -lanes.constant(self.damping.decay()),
            -lanes.constant(self.damping.gain()),
        );
        let [mut rise, mut loss, mut kinetic] = [lanes.zero(); 3];
        let planes = self.columns.first().map_or(0, |batch| batch.masses.len());
        let columns = strided(planes);
        for (index, batch) in self.columns.iter_mut().enumerate() {
            let first = self.first_column_row + planes * V::WIDTH * index;
            let mut total_force = Vec3::zero(lanes);
            for plane in 0..planes {
                total_force += Vec3::from_row(lanes.gather(forces, &columns, first + plane));
            }
            let mean = total_force * batch.inverse_total;
            let together = Vec3::new(mean.x, mean.y, mean.z + lanes.constant(input.acceleration));
            let slowing = lanes.constant(1.0) / batch.scaling;
            let (mut sums, mut news) = (MassSums::zero(lanes), MassSums::zero(lanes));
            for plane in 0..planes {
                let force = Vec3::from_row(lanes.gather(forces, &columns, first + plane));
                let old = Vec3::from_row(lanes.gather(motions, &columns, first + plane));
                let braking =
                    (force * batch.inverse_masses[plane] - mean).mul_add(slowing, together);
                let new = old + braking.mul_add(gain, old * decay);
                V::scatter(new.to_row(), motions, &columns, first + plane);
                batch.displacements[plane] += new;
                sums.add(batch.masses[plane], old + new);
                if input.measure {
                    news.add(batch.masses[plane], new);
                }
            }
            rise = batch.owned.mul_add(sums.total.z, rise);
            loss += batch.inertia_times_squared(&sums);
            kinetic += batch.inertia_times_squared(&news);
        }
        book(
            energies,
            input,
            self.damping.step,
            [rise.sum(), loss.sum() * self.damping.loss(), kinetic.sum()],
        );
    }

    /// Moves the forces on followers to their leaders.
    pub fn gather_followers(&self, force: &mut [Row<V>]) {
        for follower in &self.followers {
            let (on_shift, on_tilt) = (force[follower.row], force[follower.row + 1]);
            let (on_leader, rise) = (force[follower.leader_row], follower.rise);
            let on_leader_tilt = force[follower.leader_row + 1];
            let moment = [
                on_shift[2] * rise[0],
                on_shift[2] * rise[1],
                V::narrow(0.0),
                V::narrow(0.0),
            ];
            force[follower.leader_row] = std::array::from_fn(|at| on_leader[at] + on_shift[at]);
            force[follower.leader_row + 1] =
                std::array::from_fn(|at| on_leader_tilt[at] + on_tilt[at] + moment[at]);
        }
    }
}

/// Books Σ mass × (old + new increment along z), the damping's loss, and Σ mass × new increment².
pub fn book(energies: &mut Energies, input: StepInput, step: f64, [rise, loss, kinetic]: [f64; 3]) {
    energies.external_work -= input.acceleration * rise / 2.0;
    energies.damping_loss += loss;
    energies.kinetic += kinetic / (2.0 * step * step);
}

impl<V: Lanes> PlateBatch<V> {
    /// Of the displacement, then of the tilt.
    #[inline(always)]
    fn inertia_times_squared(&self, [u, v, w, x, y]: &[V; 5]) -> [V; 2] {
        let (shift, tilt) = ([*u, *v, *w], [*x, *y]);
        [
            self.owned * self.mass * dot(&shift, &shift),
            self.owned * self.rotary_inertia * dot(&tilt, &tilt),
        ]
    }
}

/// Σ mass × motion and Σ mass × motion² over some nodes.
pub struct MassSums<V> {
    pub total: Vec3<V>,
    pub squared: V,
}

impl<V: Lanes> MassSums<V> {
    #[inline(always)]
    pub fn zero(lanes: V) -> Self {
        Self {
            total: Vec3::zero(lanes),
            squared: lanes.zero(),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, mass: V, motion: Vec3<V>) {
        self.total = motion.mul_add(mass, self.total);
        self.squared = mass.mul_add(motion.dot(motion), self.squared);
    }
}

impl<V: Lanes> ColumnBatch<V> {
    #[inline(always)]
    fn inertia_times_squared(&self, momentum: &MassSums<V>) -> V {
        let together = momentum.total.dot(momentum.total) * self.inverse_total;
        self.owned * (momentum.squared - together).mul_add(self.scaling, together)
    }
}
