//! What is known about the ground at one position.

use glam::Vec3;

/// The exact point where a root would stand, on the terrain or on a triangle.
#[derive(Clone, Copy)]
pub(in crate::flora) struct GroundPoint {
    /// In the world.
    pub height: f64,
    /// Smooth, as the ground is shaded.
    pub normal: Vec3,
    /// The cosine of the slope of the triangle itself.
    pub flatness: f32,
}

/// The terrain at one of its levels, which decides what material covers it.
pub(in crate::flora) struct TerrainSample {
    /// In the source's metres, before the terrain's origin is added.
    pub height: f32,
    pub normal: Vec3,
    /// From -1 in a gully to 1 on a crest.
    pub exposure: f32,
}
