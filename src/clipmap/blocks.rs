//! What the clipmap's shaders read. Each struct has one of the same name under `glsl/clipmap/`.

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, Vec2, Vec3};

use crate::terrain::PaletteBlock;
use crate::terrain::synthesis::Synthesis;

/// One piece to draw, as vertex attributes.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Instance {
    /// The vertices that its mesh runs from and to, counted from the ring's first.
    pub first: [u16; 2],
    pub last: [u16; 2],
    pub level: u32,
}

impl Instance {
    pub fn new(level: u32, ends: [IVec2; 2]) -> Self {
        let [first, last] = ends.map(|vertex| vertex.as_u16vec2().to_array());
        Self { first, last, level }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ClipmapBlock {
    /// Where the rings are centred: a cell of level 0, and the place within it.
    pub viewer_cell: IVec2,
    pub viewer_within: Vec2,
    /// The map's first and last sample of level 0.
    pub map_first: IVec2,
    pub map_last: IVec2,
    /// A sample of level 0 near the eye. Positions are whole cells from it, so neighbouring rings round alike.
    pub anchor: IVec2,
    pub cell_size: Vec2,
    /// Where the anchor stands at a height of zero, from the eye.
    pub anchor_position: Vec3,
    pub texture_side: i32,
    /// From cells of level 0 to the drape's texture coordinates.
    pub drape_scale: Vec2,
    pub drape_offset: Vec2,
    pub palette: PaletteBlock,
    pub reach: f32,
    pub blend_per_cell: f32,
    pub detail_levels: i32,
    /// A pixel's height in cells of level 0, at a clip-space w of 1.
    pub cells_per_pixel: f32,
    /// The finest level that is drawn, plus how far it has blended into the next.
    pub finest: f32,
    pub coarsest: i32,
    /// 1 to shade a triangle as the top of the ground whichever way it faces, and otherwise 0.
    pub all_top: u32,
    pub _padding: u32,
}

/// The part of each update pass's push constants that says where it works.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct StripBlock {
    pub start: IVec2,
    pub size: IVec2,
    pub map_first: IVec2,
    pub map_last: IVec2,
    pub level: i32,
    pub coarsest: i32,
    pub texture_side: i32,
    pub _padding: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct HeightsPush {
    pub strip: StripBlock,
    pub synthesis: Synthesis,
    /// Otherwise the residuals were copied into the texture.
    pub is_synthesised: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ShadowsPush {
    pub strip: StripBlock,
    /// Towards the sun, in cells: a whole one along the larger axis.
    pub step: Vec2,
    /// How much a sunbeam climbs over that step.
    pub climb: f32,
    pub steps: i32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ShadingPush {
    pub strip: StripBlock,
    /// Of the strip's texels, in metres.
    pub spacing: Vec2,
    pub has_shadows: u32,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(ClipmapBlock: viewer_cell, viewer_within, map_first, map_last, anchor, cell_size, anchor_position, texture_side,
            drape_scale, drape_offset, palette, reach, blend_per_cell, detail_levels, cells_per_pixel, finest, coarsest, all_top);
        assert_layout!(StripBlock: start, size, map_first, map_last, level, coarsest, texture_side);
        assert_layout!(Synthesis: slope_per_rise, stretch, gully_depth, deviation, seed, data_mask);
        assert_layout!(HeightsPush: strip, synthesis, is_synthesised);
        assert_layout!(ShadowsPush: strip, step, climb, steps);
        assert_layout!(ShadingPush: strip, spacing, has_shadows);
    }
}
