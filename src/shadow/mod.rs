//! Cascaded sun shadows, cast by anything that can draw into a depth-only pass.
//!
//! Each cascade is a sphere round a part of the view, moved in whole texels, so that turning or moving the camera
//! changes no shadow's edge (Valient, "Stable Rendering of Cascaded Shadow Maps", 2008). `docs/light.md` has the rest.

mod cascades;
mod settings;
mod technique;

pub use settings::ShadowSettings;
pub use technique::Shadows;
