//! What every technique is told about a view: the camera, its frustum and the light. Nothing here knows Vulkan.
//!
//! Coordinates are right-handed, in metres: +X east, +Y up, +Z south.

mod camera;
mod depth;
mod frustum;
mod light;
mod projected;
mod uniforms;

pub use camera::{Camera, Projection};
pub use depth::Depth;
pub(crate) use frustum::{Bounds, Frustum};
pub use light::Light;
pub use projected::View;
pub(crate) use uniforms::ViewBlock;
