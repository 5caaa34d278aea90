//! Chooses a level of detail by the size of its error on screen, as `glsl/mesh/cull.glsl` does.
//!
//! Both use only sums and products, in one order, so they agree bit for bit and no method of culling changes a level.

use glam::{DVec3, Mat3, Vec3};

use super::clusters::Cluster;
use crate::mesh::layout::constants::CELL_SIZE;
use crate::mesh::layout::record::{InstanceRecord, split};
use crate::mesh::model::levels::Levels;
use crate::view::{Bounds, View};

/// The view that detail follows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Detail {
    pub eye: DVec3,
    /// The pixels that a metre covers, at a metre if in perspective, over the pixels that an error may cover.
    pub pixels_per_error: f32,
    pub is_perspective: bool,
}

impl Detail {
    pub fn new(view: &View, allowed_pixels: f32) -> Self {
        let pixels_per_error = view.pixels_per_metre() / allowed_pixels;
        Self { eye: view.eye(), pixels_per_error, is_perspective: view.is_perspective() }
    }

    pub fn level(&self, levels: Levels<'_>, instance: &InstanceRecord) -> usize {
        let coarsest = levels.errors.len() - 1;
        if coarsest == 0 {
            return 0;
        }
        instance.pinned_level().map(|level| level.min(coarsest)).unwrap_or_else(|| {
            let (transform, (eye_cell, eye_offset)) = (instance.in_cell(), split(self.eye));
            let cells = (instance.traits.cell.as_ivec3() - eye_cell.as_ivec3()).as_vec3();
            let origin = cells * CELL_SIZE as f32 + (Vec3::from(transform.translation) - eye_offset);
            let (Mat3 { x_axis: x, y_axis: y, z_axis: z }, within) = (transform.matrix3.into(), levels.centre);
            let [xy, yz, zx] = [dot(x, y), dot(y, z), dot(z, x)].map(f32::abs);
            let sums = Vec3::new(dot(x, x), dot(y, y), dot(z, z)) + Vec3::new(xy, yz, zx) + Vec3::new(zx, xy, yz);
            let centre = x * within.x + y * within.y + z * within.z + origin;
            self.level_at(levels, sums.max_element(), dot(centre, centre))
        })
    }

    /// The level of all the instances in `cluster`, if they surely have the same.
    pub fn common_level(&self, levels: Levels<'_>, cluster: &Cluster, bounds: &Bounds) -> Option<usize> {
        if levels.errors.len() == 1 {
            return Some(0);
        }
        let nearest = bounds.distance(self.eye);
        let furthest = (self.eye - bounds.min).abs().max((self.eye - bounds.max).abs()).length();
        let [least, most] = cluster.summary.stretches;
        // Wider than the rounding of any one instance's sums.
        let level = |stretch: f32, distance: f64| self.level_at(levels, stretch.powi(2), distance.powi(2) as f32);
        let (finest, coarsest) =
            (level(1.001 * most, (nearest - 1e-3).max(0.0)), level(0.999 * least, furthest + 1e-3));
        (!cluster.summary.has_pinned_levels && finest == coarsest).then_some(finest)
    }

    /// The square of the distance to an unstretched instance's centre beyond which `error` does not show. Without
    /// perspective, every distance counts as one.
    pub fn limit(&self, levels: Levels<'_>, error: f32) -> f32 {
        let distance = error * self.pixels_per_error + if self.is_perspective { levels.radius } else { 0.0 };
        distance * distance
    }

    fn level_at(&self, levels: Levels<'_>, stretch_squared: f32, distance_squared: f32) -> usize {
        let distance_squared = if self.is_perspective { distance_squared } else { 1.0 };
        let is_fine = |error: &&f32| self.limit(levels, **error) * stretch_squared < distance_squared;
        levels.errors[1..].iter().take_while(is_fine).count()
    }
}

fn dot(a: Vec3, b: Vec3) -> f32 {
    a.x * b.x + a.y * b.y + a.z * b.z
}
