//! What plants stand on: a terrain, or triangles.

mod cover;
mod heights;
mod triangles;

pub(super) use cover::Cover;
pub(super) use heights::{Heights, Setback, height_range};
pub use triangles::{GroundTriangle, TriangleSoup, TriangleSource};

/// A point of the ground.
#[derive(Clone, Copy)]
pub(super) struct Footing {
    /// In the world.
    pub height: f64,
    /// Smooth, as the ground is shaded.
    pub normal: glam::Vec3,
    /// The cosine of the slope of the triangle itself.
    pub flatness: f32,
}
