//! What bends the model: a *ram* that moves along z, and the places where it and the supports touch.

use crate::lanes::Vec3;
use crate::mesh::tie::Weights;

/// What is prescribed of the ram.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Drive {
    Travel,
    Force,
}

pub struct Press {
    pub contacts: Vec<Contact>,
    /// The z of the ram's direction: −1 or 1.
    pub direction: f64,
    pub drive: Drive,
}

pub struct Contact {
    pub place: Place,
    /// Whether it moves with the ram. Else it is a support.
    pub is_on_ram: bool,
    /// Whether the plate slides over it without friction. Else it follows its point of the model.
    pub slides: bool,
}

pub enum Place {
    /// Weights on the plate's nodes.
    Plate(Weights),
    /// Weights on the outer nodes of a body's columns.
    Body(Weights),
}

/// The place's displacement, its two tilts, and the z by which the contact has moved.
pub(super) const MEASURES: usize = 6;

/// A unit normal less ẑ, from its x and y.
pub(super) fn tilt(x: f64, y: f64) -> Vec3<f64> {
    let squared = x * x + y * y;
    Vec3::new(x, y, -squared / (1.0 + (1.0 - squared).sqrt()))
}

/// The loads on a tilt's x and y that do the same work as `load` does on all of it.
pub(super) fn on_tilt(tilt: Vec3<f64>, load: Vec3<f64>) -> [f64; 2] {
    let per_slope = load.z / (1.0 + tilt.z);
    [load.x - per_slope * tilt.x, load.y - per_slope * tilt.y]
}

/// A contact is a spring of the stiffness k on a gap g, which pulls as well as pushes. With the
/// place's displacement u, its normal d, and the contact's own motion c along z,
///
/// ```text
/// g = d·(u − c ẑ)
/// ```
///
/// is the distance from the contact to the plane that touches the plate at the place. So the force
/// is normal to the plate, and acts where the contact is, however far the plate has slid. A contact
/// that does not slide has no tilts among its measures, so d is ẑ.
pub(super) fn contact_loads(stiffness: f64, measures: &[f64; MEASURES]) -> [f64; MEASURES] {
    let [u, v, w, tilt_x, tilt_y, own] = *measures;
    let tilt = tilt(tilt_x, tilt_y);
    let (normal, apart) = (tilt.plus_unit_z(), Vec3::new(u, v, w - own));
    let force = stiffness * normal.dot(apart);
    let on_place = normal * force;
    let [on_x, on_y] = on_tilt(tilt, apart * force);
    [on_place.x, on_place.y, on_place.z, on_x, on_y, -on_place.z]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::testing::{assert_conservative, irregular};

    #[test]
    fn a_contacts_loads_are_the_gradient_of_its_springs_energy() {
        assert_conservative(irregular::<MEASURES>(0.3), |measures| {
            let [u, v, w, x, y, own] = *measures;
            let gap = x * u + y * v + (1.0 - x * x - y * y).sqrt() * (w - own);
            (7.0 * gap * gap / 2.0, contact_loads(7.0, measures))
        });
    }
}
