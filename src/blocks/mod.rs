//! Terrain as a grid of blocks that stay on the GPU, with precomputed visibility.
//!
//! The whole map is uploaded once, in blocks of 17 x 17 vertices that share one triangle strip. A frame only chooses
//! which blocks to draw, in three ways, none of which changes the picture:
//!
//! - A quadtree of bounding boxes leaves out the blocks outside the frustum.
//! - A cone around each block's normals leaves out the blocks that face away from the eye.
//! - [`VisibleSets`], which are baked beforehand, leave out the blocks that other ground hides.
//!
//! Cut a terrain into a [`BlockMap`], bake sets for it if you want them, and draw it with [`Blocks`].
//! `docs/blocks.md` is the manual.

// The algorithm, which runs without a device.
mod cone;
mod constants;
mod cull;
mod grid;
mod horizon;
mod levels;
mod line_of_sight;
mod map;
mod ovs;
mod read;
mod sets;
mod settings;
mod shading;
mod strip;
// The passes.
mod draw;
mod resources;
mod shadows;
mod technique;
mod uniforms;

#[cfg(test)]
mod tests;

pub use map::{BlockMap, BlockMapError, BlockMapSettings};
pub use sets::{VisibleSetSettings, VisibleSets};
pub use settings::{BlockDiagnostics, BlockSettings, BlockStats};
pub use technique::Blocks;

/// The levels of detail, which have 17, 9, 5 and 3 vertices a side.
const LEVELS: usize = 4;
