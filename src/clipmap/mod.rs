//! Terrain as GPU geometry clipmaps (Asirvatham and Hoppe, *GPU Gems 2*, chapter 2).
//!
//! Nested rings of one constant grid follow the viewer, each with twice the spacing of the one inside. Their heights
//! and shading live in toroidal textures, of which a frame recomputes only the strips that motion has uncovered.

// The algorithm, which runs without a device.
mod footprints;
mod layout;
mod plan;
mod rings;
mod settings;
mod surface;
mod survey;
mod window;
// The passes.
mod blocks;
mod draw;
mod footing;
mod technique;
mod textures;
mod update;

#[cfg(test)]
mod tests;

pub use crate::terrain::Palette;
pub(crate) use footing::{DrawnSurface, SurfaceBlock};
pub use settings::{ClipmapDiagnostics, ClipmapSettings, ClipmapStats};
pub use technique::Clipmap;
