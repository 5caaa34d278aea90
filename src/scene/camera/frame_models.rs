//! Finds a camera that shows models well: from the front, a little to the right and above, with all of them in view.

use glam::{DQuat, DVec3};

use crate::scene::MeshGroup;
use crate::view::{Bounds, Camera};

/// From the models to the eye. glTF's front is +Z.
const THREE_QUARTERS: DVec3 = DVec3::new(0.5, 0.4, 1.0);
/// The share of the picture's height that they may fill. The width is taken to be no less than the height.
const FILL: f64 = 0.92;

/// An eye and a target for a vertical field of view of `fov_y` radians.
pub(super) fn frame(groups: &[MeshGroup], bounds: Bounds, fov_y: f64) -> [DVec3; 2] {
    let target = bounds.centre();
    let aside = |front: DVec3| DQuat::from_rotation_arc(DVec3::Z, front) * THREE_QUARTERS.with_z(2.0);
    let away = front(groups).map_or(THREE_QUARTERS, aside).normalize();
    let to_camera = Camera::look_at(away, DVec3::ZERO).orientation.inverse();
    let needs = |corner: u32| {
        let signs = DVec3::from([0, 1, 2].map(|axis| if corner >> axis & 1 == 0 { -1.0 } else { 1.0 }));
        let seen = to_camera * (signs * (bounds.max - target));
        seen.z + seen.x.abs().max(seen.y.abs()) / (FILL * (0.5 * fov_y).tan())
    };
    [target + away * (0..8).map(needs).fold(1e-3, f64::max), target]
}

/// The way that a lone flat model faces, since from any other side it could be edge on or unseen. Solids have none.
fn front(groups: &[MeshGroup]) -> Option<DVec3> {
    let [MeshGroup { model, instances, .. }] = groups else { return None };
    let (mut sum, mut total) = (DVec3::ZERO, 0.0);
    for part in &model.parts {
        let linear = instances.first()?.transform.matrix3 * part.transforms.first()?.matrix3.as_dmat3();
        for triangle in part.mesh.indices.as_chunks::<3>().0 {
            let [a, b, c] = triangle.map(|vertex| linear * part.mesh.positions[vertex as usize].as_dvec3());
            let area = (b - a).cross(c - a) * linear.determinant().signum();
            (sum, total) = (sum + area, total + area.length());
        }
    }
    sum.try_normalize().filter(|_| sum.length() > 0.8 * total)
}
