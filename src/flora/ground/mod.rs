//! What plants stand on: a terrain, or triangles.

mod cover;
mod heights;
mod point;
mod triangles;

pub(super) use cover::Cover;
pub(super) use heights::{GroundError, HeightCache, height_range};
pub(super) use point::{GroundPoint, TerrainSample};
pub use triangles::{GroundTriangle, TriangleSoup, TriangleSource};
