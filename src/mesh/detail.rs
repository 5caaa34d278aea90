//! Chooses a level of detail by the size of its error on screen, as `glsl/mesh/cull_instances.comp` does.

use glam::DVec3;

use super::clusters::Cluster;
use super::instance::{InstanceRecord, cell_centre};
use super::shape::Shape;
use crate::view::{Bounds, View};

pub(super) const MAX_LEVELS: usize = 8;

/// The view that detail follows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Detail {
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

    pub fn level(&self, shape: &Shape, instance: &InstanceRecord) -> usize {
        let coarsest = shape.errors.len() - 1;
        if coarsest == 0 {
            return 0;
        }
        instance.pinned_level().map(|level| level.min(coarsest)).unwrap_or_else(|| {
            let in_cell = instance.in_cell().transform_point3(shape.extent.centre);
            let centre = cell_centre(instance.traits.cell) + in_cell.as_dvec3();
            self.level_at(shape, instance.stretch(), centre.distance(self.eye))
        })
    }

    /// The level of all the instances in `cluster`, if they surely have the same.
    pub fn common_level(&self, shape: &Shape, cluster: &Cluster, bounds: &Bounds) -> Option<usize> {
        if shape.errors.len() == 1 {
            return Some(0);
        }
        let nearest = bounds.distance(self.eye);
        let furthest = (self.eye - bounds.min).abs().max((self.eye - bounds.max).abs()).length();
        let [least, most] = cluster.summary.stretches;
        let finest = self.level_at(shape, most, nearest);
        (!cluster.summary.has_pinned_levels && finest == self.level_at(shape, least, furthest)).then_some(finest)
    }

    fn level_at(&self, shape: &Shape, stretch: f32, to_centre: f64) -> usize {
        let distance = if self.is_perspective { to_centre as f32 - stretch * shape.extent.radius() } else { 1.0 };
        shape.errors[1..].iter().take_while(|error| **error * stretch * self.pixels_per_error < distance).count()
    }
}
