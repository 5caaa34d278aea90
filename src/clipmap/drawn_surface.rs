//! What another technique's compute pass needs in order to place objects on the ground exactly as it is drawn.
//! `glsl/clipmap/surface.glsl` is the shader's side of it.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, IVec2, Vec2};

use super::Clipmap;
use crate::error::Result;
use crate::gpu::{Frame, Image};
use crate::terrain::Terrain;

#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SurfaceBlock {
    /// Where the rings are centred: a cell of level 0, and the place within it.
    pub viewer_cell: IVec2,
    viewer_within: Vec2,
    map_first: IVec2,
    map_last: IVec2,
    texture_side: i32,
    reach: i32,
    blend_per_cell: f32,
    finest: f32,
    coarsest: i32,
    padding: i32,
}

/// The rings of a clipmap's last `prepare`.
pub(crate) struct DrawnSurface<'a> {
    pub terrain: &'a Terrain,
    /// In `Use::DrawSampled`, to which a pass returns it.
    pub heights: &'a Image,
    /// Tells one clipmap from another, since a Vulkan handle can be used again.
    pub identity: &'a Arc<()>,
    pub block: SurfaceBlock,
    /// Whether that `prepare` wrote any height.
    pub was_updated: bool,
}

impl Clipmap {
    /// `None` while no ring is drawn.
    pub(crate) fn drawn_surface(&self, frame: &Frame<'_>) -> Result<Option<DrawnSurface<'_>>> {
        frame.check_device(&self.device)?;
        let (rings, map) = (&self.rings, self.terrain().extent(0));
        let block = SurfaceBlock {
            viewer_cell: rings.viewer.floor().as_ivec2(),
            viewer_within: (rings.viewer - rings.viewer.floor()).as_vec2(),
            map_first: map.start,
            map_last: map.end - 1,
            texture_side: rings.layout.texture_side(),
            reach: rings.layout.reach(),
            blend_per_cell: rings.layout.transition_width().recip(),
            finest: rings.finest,
            coarsest: rings.levels() as i32 - 1,
            padding: 0,
        };
        Ok((!rings.active().is_empty()).then(|| DrawnSurface {
            terrain: self.terrain(),
            heights: &self.textures.heights,
            identity: &self.identity,
            block,
            was_updated: self.stats().updated_texels > 0,
        }))
    }
}

impl DrawnSurface<'_> {
    /// The coarsest level that has a part in the surface anywhere from the world's `low` to `high`.
    #[inline]
    pub fn coarsest_level(&self, [low, high]: [DVec2; 2]) -> u32 {
        let SurfaceBlock { viewer_cell, reach, blend_per_cell, finest, .. } = self.block;
        let [low, high] = [low, high].map(|end| self.terrain.to_cells(end) - viewer_cell.as_dvec2());
        // A point depends on vertices up to a cell further out, and the viewer is up to a cell from its own.
        let unblended = reach as f32 - blend_per_cell.recip() - 2.0;
        let rings = ((-low).max(high).max_element() as f32 / unblended).min(1e9) as u32;
        (u32::BITS - rings.leading_zeros()).max(finest.ceil() as u32).min(self.block.coarsest as u32)
    }
}

#[cfg(test)]
mod tests {
    use super::SurfaceBlock;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(SurfaceBlock: viewer_cell, viewer_within, map_first, map_last, texture_side, reach, blend_per_cell,
            finest, coarsest, padding);
    }
}
