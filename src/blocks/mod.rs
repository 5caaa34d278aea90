//! Terrain as resident blocks with precomputed visibility.
//!
//! The whole map stays on the device in blocks of 17 x 17 vertices, which share one triangle strip. A frame only
//! chooses blocks: by a quadtree against the frustum, by cones of normals, and by [`VisibleSets`]. None of the three
//! changes the picture.

// The algorithm, which runs without a device.
mod cone;
mod cull;
mod field;
mod horizon;
mod levels;
mod map;
mod read;
mod sets;
mod settings;
mod shading;
mod sight;
mod stored;
mod strip;
// The passes.
mod constants;
mod draw;
mod resident;
mod shadows;
mod technique;

#[cfg(test)]
mod tests;

pub use map::{BlockMap, BlockMapError, BlockMapSettings};
pub use sets::{VisibleSetSettings, VisibleSets};
pub use settings::{BlockDiagnostics, BlockSettings, BlockStats};
pub use technique::Blocks;

/// A block is 2 to this power cells wide.
const BLOCK_SHIFT: u32 = 4;
const BLOCK_CELLS: i32 = 1 << BLOCK_SHIFT;
/// Of 17, 9, 5 and 3 vertices a side.
const LEVELS: usize = 4;
