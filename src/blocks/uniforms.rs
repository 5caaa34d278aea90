//! The uniform block of block terrain's draws: `MapBlock` in `glsl/blocks/draw.glsl`.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, IVec2, Vec2, Vec3, Vec3Swizzles, Vec4};

use super::levels::LodTolerance;
use super::{BlockMap, shading};
use crate::terrain::{Palette, PaletteBlock};
use crate::view::View;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct MapBlock {
    palette: PaletteBlock,
    /// A scale and an offset each, from cells to texture coordinates.
    shading_uv: Vec4,
    sunlight_uv: Vec4,
    drape_uv: Vec4,
    /// Where the anchor stands at a height of zero, from the eye.
    anchor_position: Vec3,
    /// A pixel's height in cells, at a clip-space w of 1.
    cells_per_pixel: f32,
    /// The eye that levels were chosen for, from this view's.
    detail_eye: Vec3,
    texels_per_cell: f32,
    /// A sample near the eye. Positions are whole cells from it, so they are most precise where it matters.
    anchor: IVec2,
    last: IVec2,
    cell_size: Vec2,
    /// How far skirts hang: metres, and more for each metre from `detail_eye`.
    skirt: Vec2,
}

impl MapBlock {
    pub fn new(map: &BlockMap, view: &View, tolerance: &LodTolerance, palette: &Palette) -> Self {
        let (terrain, texels_per_cell) = (map.terrain(), shading::texels_per_cell(map));
        let anchor = map.heights.region().nearest(map.to_cells(view.eye().xz()).as_ivec2());
        // For a picture that spans `cells`, of which `before` lie ahead of the first sample.
        let spanning = |cells: DVec2, before: DVec2| Vec4::from((cells.recip().as_vec2(), (before / cells).as_vec2()));
        let with_texels_of = |cells: f64| spanning(map.last().as_dvec2() + cells, DVec2::splat(0.5 * cells));
        let data_cell = f64::from(1 << terrain.detail_levels());
        let drape_uv = match terrain.is_endless() {
            true => with_texels_of(1.0),
            false => {
                spanning((terrain.extent(0).size() - 1).as_dvec2() + data_cell, map.start.as_dvec2() + 0.5 * data_cell)
            }
        };
        Self {
            palette: PaletteBlock::new(palette),
            shading_uv: with_texels_of(f64::from(texels_per_cell).recip()),
            sunlight_uv: with_texels_of(1.0),
            drape_uv,
            anchor_position: (terrain.to_world(map.start + anchor, 0.0) - view.eye()).as_vec3(),
            cells_per_pixel: (view.pixels_per_metre() * terrain.cell_size(0).element_product().sqrt() as f32).recip(),
            detail_eye: (tolerance.eye - view.eye()).as_vec3(),
            texels_per_cell: texels_per_cell as f32,
            anchor,
            last: map.last(),
            cell_size: terrain.cell_size(0).as_vec2(),
            skirt: (DVec2::new(tolerance.everywhere, tolerance.per_metre) * LodTolerance::SKIRT).as_vec2(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::MapBlock;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(MapBlock: palette, shading_uv, sunlight_uv, drape_uv, anchor_position, cells_per_pixel, detail_eye,
            texels_per_cell, anchor, last, cell_size, skirt);
    }
}
