//! What the shaders of vegetation read. Each block has one of the same name under `glsl/flora/`.

use bytemuck::{Pod, Zeroable};
use glam::{IVec2, IVec3, Vec2, Vec3, Vec4};

use crate::clipmap::SurfaceBlock;
use crate::flora::art::{ROWS, Vertex};

/// A change of level lasts this share of the distance at which it starts.
pub(super) const TRANSITION: f32 = 1.0 / 6.0;
/// The most that thinning widens a plant, and that its own girth does.
pub(super) const MOST_GROWTH: f32 = 2.2;
pub(super) const MOST_GIRTH: f32 = 1.12;
/// The most metres from a card's centre to its edge.
const MOST_OFFSET: f32 = 16.0;

/// A layer as one view sees it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FloraBlock {
    /// Where `centre` is, from the view's eye.
    pub corner: Vec3,
    pub cell_size: f32,
    /// The eye of `prepare`, from the view's.
    pub viewer: Vec3,
    pub range: f32,
    /// The grid's middle cell in x and z, and whole metres over its origin in y.
    pub centre: IVec3,
    pub page_shift: u32,
    /// The wind's four waves: radians a metre east and south, and the phase at the view's eye.
    pub waves_x: Vec4,
    pub waves_z: Vec4,
    pub phases: Vec4,
    /// Its direction, times its strength.
    pub wind: Vec2,
    pub thinning: f32,
    pub frame: u32,
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SpeciesBlock {
    /// Its radius, its height, the height of its centre, and its sway.
    pub size: Vec4,
    /// Its tilt in radians, how far it follows the slope and its first sheet; then, for grass, its number of variants,
    /// and otherwise its first impostor.
    pub stance: Vec4,
    pub cards: [Vec4; ROWS],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct RootsPush {
    pub surface: SurfaceBlock,
    /// The grid's middle cell, its corner from the rings' centre, and its size; the last two in the terrain's cells.
    pub centre: IVec2,
    pub centre_place: Vec2,
    pub cell_size: Vec2,
    pub page_shift: u32,
    pub pages: u32,
}

/// An instance of a mesh draw.
pub(super) fn piece(plant: u32, first_quad: u32, level: usize, opacity: u8) -> [u32; 2] {
    [plant, first_quad << 10 | (level as u32) << 8 | u32::from(opacity)]
}

pub(super) fn vertex(vertex: &Vertex, first_sheet: usize) -> [u32; 8] {
    let [x, y, z] = vertex.position.to_array().map(f32::to_bits);
    let [right, up] =
        (vertex.offset / MOST_OFFSET * 32767.0).round().as_i16vec2().as_u16vec2().to_array().map(u32::from);
    let normal = (vertex.normal.extend(vertex.sway) * 127.0).round().as_i8vec4().as_u8vec4();
    let color = (0.25 * vertex.color).map(f32::sqrt) * 255.0 + 0.5;
    let paint = color.as_u8vec3().extend(first_sheet as u8 + vertex.sheet);
    let [normal, paint] = [normal, paint].map(|bytes| u32::from_le_bytes(bytes.into()));
    [x, y, z, right | up << 16, vertex.uv.x.to_bits(), vertex.uv.y.to_bits(), normal, paint]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(FloraBlock: corner, cell_size, viewer, range, centre, page_shift, waves_x, waves_z, phases, wind,
            thinning, frame);
        assert_layout!(SpeciesBlock: size, stance, cards);
        assert_layout!(RootsPush: surface, centre, centre_place, cell_size, page_shift, pages);
    }
}
