//! Terrain as GPU geometry clipmaps (Asirvatham and Hoppe, *GPU Gems 2*, chapter 2).
//!
//! The ground is drawn as nested square rings that follow the viewer. Every ring is the same grid of vertices, with
//! twice the spacing of the ring inside it. Rings are numbered by *level*, and level 0 is the finest.
//!
//! Each level keeps its heights and its shading in *toroidal* textures, whose coordinates wrap around. When the viewer
//! moves, the texels that stay in range stay where they are, and a frame recomputes only the strips that come into
//! range.
//!
//! Create a [`Clipmap`], then call [`prepare`](Clipmap::prepare) once a frame and [`draw`](Clipmap::draw) for each
//! view. `docs/clipmap.md` is the manual.

// The algorithm, which runs without a device.
mod constants;
mod footprints;
mod height_query;
mod layout;
mod lod;
mod plan;
mod rings;
mod settings;
mod window;
// The passes.
mod draw;
mod drawn_surface;
mod technique;
mod textures;
mod uniforms;
mod update;

#[cfg(test)]
mod tests;

pub use crate::terrain::Palette;
pub(crate) use drawn_surface::{DrawnSurface, SurfaceBlock};
pub use settings::{ClipmapDiagnostics, ClipmapSettings, ClipmapStats};
pub use technique::Clipmap;
