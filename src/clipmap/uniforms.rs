//! The uniform block, push constants and instance data of the clipmap's shaders. Each block has a declaration of the
//! same name under `glsl/clipmap/`.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, IVec2, Vec2, Vec3, Vec3Swizzles};

use super::rings::Rings;
use crate::terrain::synthesis::Synthesis;
use crate::terrain::{Palette, PaletteBlock, Terrain};
use crate::view::View;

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
    /// `Layout::reach`, and one over `Layout::transition_width`.
    pub reach: f32,
    pub blend_per_cell: f32,
    pub detail_levels: i32,
    /// A pixel's height in cells of level 0, at a clip-space w of 1.
    pub cells_per_pixel: f32,
    /// The finest level that is drawn, plus how far it has blended into the next.
    pub finest: f32,
    pub coarsest: i32,
    /// 1 to shade a triangle as the top of the ground whichever way it faces, and otherwise 0.
    pub force_front_face: u32,
    pub _padding: u32,
}

impl ClipmapBlock {
    pub fn new(terrain: &Terrain, rings: &Rings, view: &View, palette: &Palette) -> Self {
        let map = terrain.extent(0);
        let anchor = terrain.nearest_on_map(terrain.to_cells(view.eye().xz())).floor().as_ivec2();
        let cells_per_sample = f64::from(1 << terrain.detail_levels());
        let drape_scale: DVec2 = ((map.size() - 1).as_dvec2() + cells_per_sample).recip();
        let metres_per_pixel =
            2.0 / f64::from(view.clip_from_relative().row(1).truncate().length() * view.size().y.max(1) as f32);
        Self {
            viewer_cell: rings.viewer.floor().as_ivec2(),
            viewer_within: (rings.viewer - rings.viewer.floor()).as_vec2(),
            finest: rings.finest,
            coarsest: rings.levels() as i32 - 1,
            map_first: map.start,
            map_last: map.end - 1,
            anchor,
            cell_size: terrain.cell_size(0).as_vec2(),
            anchor_position: (terrain.to_world(anchor, 0.0) - view.eye()).as_vec3(),
            texture_side: rings.layout.texture_side(),
            drape_scale: drape_scale.as_vec2(),
            drape_offset: (drape_scale * 0.5 * cells_per_sample).as_vec2(),
            reach: rings.layout.reach() as f32,
            blend_per_cell: rings.layout.transition_width().recip(),
            detail_levels: terrain.detail_levels() as i32,
            cells_per_pixel: (metres_per_pixel / terrain.cell_size(0).element_product().sqrt()) as f32,
            palette: PaletteBlock::new(palette),
            force_front_face: 0,
            _padding: 0,
        }
    }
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
            drape_scale, drape_offset, palette, reach, blend_per_cell, detail_levels, cells_per_pixel, finest, coarsest, force_front_face);
        assert_layout!(StripBlock: start, size, map_first, map_last, level, coarsest, texture_side);
        assert_layout!(Synthesis: slope_per_rise, stretch, gully_depth, deviation, seed, data_mask);
        assert_layout!(HeightsPush: strip, synthesis, is_synthesised);
        assert_layout!(ShadowsPush: strip, step, climb, steps);
        assert_layout!(ShadingPush: strip, spacing, has_shadows);
    }
}
