//! Block terrain's settings, diagnostics and statistics.

use std::sync::Arc;

use super::{LEVELS, VisibleSets};
use crate::formats::Picture;
use crate::terrain::Palette;

/// How [`Blocks`](super::Blocks) are drawn.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BlockSettings {
    /// Sets that were baked for the map. Without them, blocks are culled by the frustum and by their normals.
    pub visible_sets: Option<Arc<VisibleSets>>,
    /// The most that a coarser level may move the ground on the screen, in pixels, if the map has
    /// [`levels`](super::BlockMapSettings::levels). The default is 1.
    pub lod_pixels: f32,
    /// Whether the ground shadows itself. It costs one pass over the map whenever the sun moves.
    pub shadows: bool,
    /// The colours of the ground.
    pub palette: Palette,
    /// An image stretched over the whole terrain, out to half a cell beyond the outer samples. The palette shows
    /// through where the image is transparent.
    pub drape: Option<Arc<Picture>>,
    /// Shows the drape as it is, over the palette's grass, with no lighting, haze or tone curve.
    pub unlit: bool,
}

impl Default for BlockSettings {
    fn default() -> Self {
        Self {
            visible_sets: None,
            lod_pixels: 1.0,
            shadows: false,
            palette: Palette::default(),
            drape: None,
            unlit: false,
        }
    }
}

/// Debug views of block terrain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockDiagnostics {
    /// Draws edges only. It needs [`Features::FILL_MODE_NON_SOLID`](crate::gpu::Features::FILL_MODE_NON_SOLID).
    pub wireframe: bool,
    /// Gives each level a colour, and darkens every other block.
    pub color_by_level: bool,
    /// Draws every block.
    pub no_culling: bool,
    /// Culls by the frustum alone, without cones and visible sets.
    pub frustum_only: bool,
}

/// What the last `prepare` and the last `draw` did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockStats {
    /// The blocks of the map.
    pub blocks: u32,
    /// Those drawn with 17, 9, 5 and 3 vertices a side.
    pub drawn_blocks: [u32; LEVELS],
    /// Those in the frustum that the visible set left out.
    pub hidden_blocks: u32,
    /// Those of the rest that face away from the eye.
    pub back_facing_blocks: u32,
    /// Whether a visible set was used. None applies to an eye under the ground, off the map or above the last band.
    pub used_visible_set: bool,
    /// False until the map and its pictures have reached the device.
    pub complete: bool,
}
