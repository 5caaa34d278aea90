//! Cascaded sun shadows, cast by anything that can draw into a depth-only pass.
//!
//! Each cascade is fitted to a bounding sphere of part of the view's frustum, and its position is snapped to whole
//! texels. So shadows' edges do not shimmer when the camera turns or moves (Valient, "Stable Rendering of Cascaded
//! Shadow Maps", 2008). `docs/light.md` is the manual.

mod cache;
mod cached;
mod cascades;
mod settings;
mod technique;

pub use settings::ShadowSettings;
pub use technique::Shadows;

pub(crate) use cache::StillCasters;
pub(crate) use cached::Casters;
