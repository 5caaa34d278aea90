//! What the choice of a level of detail needs to know of a model, or of one of its nodes.

use glam::Vec3;

use crate::mesh::spatial::extent::Extent;

#[derive(Clone, Copy)]
pub(crate) struct Levels<'a> {
    /// For each level, how far it strays from the finest.
    pub errors: &'a [f32],
    /// The sphere round it.
    pub centre: Vec3,
    pub radius: f32,
}

impl<'a> Levels<'a> {
    pub fn new(errors: &'a [f32], extent: Extent) -> Self {
        Self { errors, centre: extent.centre, radius: extent.radius() }
    }
}
