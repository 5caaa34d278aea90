//! Uniform blocks, push constants and packed vertices. Each struct has one of the same name under `glsl/flora/`.

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, IVec3, Vec2, Vec3, Vec4};

use crate::clipmap::SurfaceBlock;
use crate::flora::art::Vertex;
use crate::flora::constants::{FIRST_QUAD_SHIFT, IMPOSTOR_ROWS, LEVEL_SHIFT, MAX_COLOR, MAX_OFFSET};

/// A layer as one view sees it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FloraBlock {
    /// The corner of the cell `centre`, relative to the view's eye.
    pub corner: Vec3,
    pub cell_size: f32,
    /// The eye of `prepare`, relative to the view's.
    pub viewer: Vec3,
    pub range: f32,
    /// The grid's middle cell in x and z, and whole metres over its origin in y.
    pub centre: IVec3,
    pub page_shift: u32,
    /// The wind's four waves: radians a metre east and south, and the phase at the view's eye.
    pub waves_x: Vec4,
    pub waves_z: Vec4,
    pub phases: Vec4,
    /// The wind's direction, times its strength.
    pub wind: Vec2,
    pub thinning: f32,
    pub frame: u32,
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SpeciesBlock {
    pub params: SpeciesParams,
    /// The outline of its impostor's card for each row of baked views.
    pub cards: [Vec4; IMPOSTOR_ROWS],
}

/// Lengths are in metres, for a plant of scale 1.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SpeciesParams {
    pub radius: f32,
    pub height: f32,
    /// The height of the centre of its bounding sphere.
    pub centre: f32,
    pub sway: f32,
    /// In radians.
    pub tilt: f32,
    pub follows_slope: f32,
    /// The array layer of its first variant if it is grass, and otherwise that of its impostor's first view.
    pub first_card: f32,
    /// How many variants it has, if it is grass.
    pub variants: f32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct RootsPush {
    pub surface: SurfaceBlock,
    /// The grid's middle cell.
    pub centre: IVec2,
    /// That cell's corner relative to the centre of the rings, in the terrain's cells.
    pub centre_place: Vec2,
    /// In the terrain's cells.
    pub cell_size: Vec2,
    pub page_shift: u32,
    pub pages: u32,
}

/// An instance of a mesh draw.
pub(super) fn piece(plant: u32, first_quad: u32, level: usize, opacity: u8) -> [u32; 2] {
    [plant, first_quad << FIRST_QUAD_SHIFT | (level as u32) << LEVEL_SHIFT | u32::from(opacity)]
}

pub(super) fn vertex(vertex: &Vertex, first_texture: usize) -> [u32; 8] {
    let [x, y, z] = vertex.position.to_array().map(f32::to_bits);
    let [right, up] =
        (vertex.offset / MAX_OFFSET * 32767.0).round().as_i16vec2().as_u16vec2().to_array().map(u32::from);
    let normal = (vertex.normal.extend(vertex.sway) * 127.0).round().as_i8vec4().as_u8vec4();
    let color = (vertex.color / MAX_COLOR).map(f32::sqrt) * 255.0 + 0.5;
    let color_and_texture = color.as_u8vec3().extend(first_texture as u8 + vertex.texture);
    let [normal, color_and_texture] = [normal, color_and_texture].map(|bytes| u32::from_le_bytes(bytes.into()));
    [x, y, z, right | up << 16, vertex.uv.x.to_bits(), vertex.uv.y.to_bits(), normal, color_and_texture]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(FloraBlock: corner, cell_size, viewer, range, centre, page_shift, waves_x, waves_z, phases, wind,
            thinning, frame);
        assert_layout!(SpeciesBlock: params, cards);
        assert_layout!(SpeciesParams: radius, height, centre, sway, tilt, follows_slope, first_card, variants);
        assert_layout!(RootsPush: surface, centre, centre_place, cell_size, page_shift, pages);
    }
}
