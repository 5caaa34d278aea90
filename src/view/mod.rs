//! What every technique is told about a view: the camera, its frustum and the light. Nothing here knows Vulkan.
//!
//! Coordinates are right-handed, in metres: +X east, +Y up, +Z south.

mod block;
mod camera;
mod frustum;
mod light;
mod projected;

pub(crate) use block::ViewBlock;
pub use camera::{Camera, Depth, Projection};
pub(crate) use frustum::{Bounds, Frustum};
pub use light::Light;
pub use projected::View;
