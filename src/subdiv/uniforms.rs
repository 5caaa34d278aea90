//! The structs that the shaders read and write: uniform blocks, push constants and the elements of storage buffers.
//! Those that `glsl/subdiv` declares have the same names there.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3, Vec4};

use super::constants::{ATTRIBUTE_WORDS, BINS, COLORS, MAX_LEVEL, NEIGHBOURS, PATCH_TEXELS, ROOT_TEXELS, US, VS};

/// The quad at one corner of the cage. Values at its four corners are in reading order: U varies first, and then V.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct CageRoot {
    pub us: Vec4,
    pub vs: Vec4,
    pub colors: [[u8; 4]; 4],
    /// The roots past V = 0, V = 1, U = 0 and U = 1. Those in the same face are `previous` and `next`.
    pub below: u32,
    pub previous: u32,
    pub left: u32,
    pub next: u32,
    /// How far displacement parts it from its neighbours at U = 0, at V = 0, and at its origin.
    pub gaps: Vec3,
    /// The vertex at the middle of its face.
    pub centre: u32,
    /// The sharpness at those three places, or zero if it lasts for ever.
    pub creases: Vec3,
    pub flags: u32,
    /// The first word of its displacement table.
    pub table: u32,
    pub table_levels: u32,
    pub _padding: [u32; 2],
}

/// Five texels, which `patch_at` in `limit.glsl` reads.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct CagePatch {
    pub rows: [u32; 16],
    pub sharpness: Vec4,
}

/// The push constants. The view is in the cage's own space.
#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct RefineBlock {
    /// The frustum's sides.
    pub planes: [Vec4; 4],
    /// Its dot product with a point is the depth that perspective divides by.
    pub depth: Vec4,
    pub eye: Vec3,
    /// The most that a unit of length covers on the screen at a depth of one, in multiples of the tolerance.
    pub per_unit: f32,
    pub near: f32,
    /// The largest ratio of distance to depth for any point on the screen.
    pub secant: f32,
    /// Bounds on the metres in a unit of length; zero without perspective.
    pub most_stretch: f32,
    pub least_stretch: f32,
    pub level: u32,
    /// `ADAPTIVE` or `UNIFORM`.
    pub mode: u32,
    /// The range of control points in the tier that is being evaluated.
    pub first: u32,
    pub count: u32,
}

/// The nodes of one level.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct RefineLevel {
    pub groups: [u32; 3],
    pub first: u32,
    pub nodes: u32,
    pub vertices_before: u32,
    /// A histogram of the vertices that its splits need, by the nodes' error.
    pub demand: [u32; BINS],
}

/// One surface's counters and constants. Each refinement starts by writing it whole.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct RefineState {
    pub draw: [u32; 5],
    pub triangles: u32,
    pub vertices: u32,
    pub over_budget: u32,
    pub seams: u32,
    pub nodes: u32,
    pub vertex_groups: [u32; 3],
    pub weld_groups: [u32; 3],
    pub node_groups: [u32; 3],
    pub roots: u32,
    pub vertex_capacity: u32,
    /// The first word of the displacement map.
    pub heights: u32,
    pub map_size: [u32; 2],
    pub map_repeats: u32,
    pub height_scale: f32,
    pub height_offset: f32,
    /// One over the cage's size, which keeps tangents within a half float's range.
    pub per_size: f32,
    pub levels: [RefineLevel; MAX_LEVEL as usize + 1],
}

/// What a vertex has besides its position, as `vertices.glsl` writes it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct VertexAttributes {
    pub uv: Vec2,
    /// Folded onto an octahedron.
    pub normal: [i16; 2],
    /// For each axis, half floats of the tangents along the map's U and V.
    pub tangents: [[u16; 2]; 3],
    pub color: [u8; 4],
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SubdivisionBlock {
    pub relative_from_cage: Mat4,
    pub for_normals: Mat4,
    /// Of the colour map and the normal map.
    pub map_axes: [Vec4; 2],
    pub map_offsets: [Vec2; 2],
    pub base_color: Vec3,
    pub metallic: f32,
    pub emissive: Vec3,
    pub roughness: f32,
    /// From the slope map's values to the cage's sizes for each unit of U and V.
    pub slope_scale: Vec2,
    pub normal_scale: f32,
    pub _padding: u32,
}

// The shaders read these structs as texels of 16 bytes, or write them as words.
const _: () = {
    assert!(size_of::<CageRoot>() == 16 * ROOT_TEXELS);
    assert!(offset_of!(CageRoot, us) == 16 * US && offset_of!(CageRoot, vs) == 16 * VS);
    assert!(offset_of!(CageRoot, colors) == 16 * COLORS && offset_of!(CageRoot, below) == 16 * NEIGHBOURS);
    assert!(size_of::<CagePatch>() == 16 * PATCH_TEXELS);
    assert!(size_of::<VertexAttributes>() == 4 * ATTRIBUTE_WORDS);
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(CageRoot: us, vs, colors, below, previous, left, next, gaps, centre, creases, flags, table,
            table_levels);
        assert_layout!(RefineBlock: planes, depth, eye, per_unit, near, secant, most_stretch, least_stretch, level, mode,
            first, count);
        assert_layout!(RefineLevel: groups, first, nodes, vertices_before, demand);
        assert_layout!(RefineState: draw, triangles, vertices, over_budget, seams, nodes, vertex_groups, weld_groups,
            node_groups, roots, vertex_capacity, heights, map_size, map_repeats, height_scale, height_offset, per_size,
            levels);
        assert_layout!(SubdivisionBlock: relative_from_cage, for_normals, map_axes, map_offsets, base_color, metallic,
            emissive, roughness, slope_scale, normal_scale);
    }
}
