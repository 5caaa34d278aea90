//! What the mesh shaders read. Each struct has one of the same name under `glsl/mesh/`.

use bytemuck::{Pod, Zeroable};
use glam::{IVec3, UVec3, UVec4, Vec2, Vec3, Vec4};

use super::constants::{BUCKETS, LEVEL_PLANES, MAP_COUNT, MASK_WORDS, MAX_LEVELS, MAX_VIEWS, SURFACE_TEXELS};
use super::record::InstanceRecord;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct MeshBlock {
    pub eye_cell: IVec3,
    pub seconds: u32,
    pub eye_offset: Vec3,
    pub fraction: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct DrawPush {
    pub instance: InstanceRecord,
    pub piece_rows: [Vec4; 3],
    /// The first copy's place in the window, or the bucket of the list.
    pub first: u32,
    pub vertices_per_copy: u32,
    pub _padding: [u32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct MapTransform {
    pub axes: Vec4,
    pub offset: Vec2,
    pub _padding: Vec2,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct MaterialBlock {
    pub transforms: [MapTransform; MAP_COUNT],
    pub base_color: Vec4,
    pub emissive: Vec3,
    pub cutoff: f32,
    pub metallic: f32,
    pub roughness: f32,
    pub normal_scale: f32,
    pub _padding: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ClipRecord {
    pub first_row: u32,
    pub rows_per_pose: u32,
    /// One fewer than its poses.
    pub steps: u32,
    /// The share of 256 loops that passes in a second, in 32 bits.
    pub rate: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct CullBlock {
    /// The arguments of the indirect dispatches.
    pub groups: UVec3,
    pub cluster_count: u32,
    pub planes: [Vec4; 6],
    pub eye_cell: IVec3,
    pub level_count: u32,
    pub eye_offset: Vec3,
    pub surface_count: u32,
    /// The model's box.
    pub centre: Vec3,
    pub phase: u32,
    pub half_size: Vec3,
    pub is_perspective: u32,
    pub level_limits: [f32; MAX_LEVELS],
    /// The instances in each bucket.
    pub totals: [u32; BUCKETS],
    /// Those that the depth pyramid hid, at each level.
    pub hidden: [u32; MAX_LEVELS],
}

/// `VkDrawIndexedIndirectCommand`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct DrawCommand {
    pub index_count: u32,
    pub instance_count: u32,
    pub first_index: u32,
    pub vertex_offset: i32,
    pub first_instance: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ClusterRecord {
    pub cell: IVec3,
    pub first: u32,
    pub centre: Vec3,
    pub count: u32,
    pub half_size: Vec3,
    /// In a batch, 1 if it is mirrored. In the pool, whether it is a `STILL_CLUSTER`.
    pub kind: u32,
}

/// Only its record comes from the CPU; the culling passes work in the rest.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ClusterState {
    record: ClusterRecord,
    masks: [u32; MAX_LEVELS * MASK_WORDS],
    starts: [u32; MAX_LEVELS],
    seen: [u32; MASK_WORDS],
    hidden: [u32; MASK_WORDS],
    is_in_view: u32,
    listed: u32,
    _padding: [u32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PoolBlock {
    /// The arguments of the indirect dispatch.
    pub groups: UVec3,
    pub cluster_count: u32,
    pub eye_cell: IVec3,
    pub multi_draw_count: u32,
    pub eye_offset: Vec3,
    pub pixels_per_error: f32,
    pub is_perspective: u32,
    pub phase: u32,
    pub first_view: u32,
    pub commands_per_view: u32,
    pub planes: [[Vec4; 6]; MAX_VIEWS],
    pub kept_planes: [[Vec4; 4]; MAX_VIEWS],
    pub triangles: [u32; MAX_VIEWS],
    pub hidden_triangles: u32,
    /// For `Pass::end_counted_draws`. No shader reads it.
    pub most_draws: u32,
    pub _padding: [u32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct PooledSurface {
    pub base_color: Vec4,
    pub emissive: Vec3,
    pub cutoff: f32,
    /// Metallic, roughness, and the scale of the normal map.
    pub factors: Vec4,
    /// Slots in the array of textures, two to a word.
    pub maps: UVec4,
    pub centre: Vec3,
    pub vertex_offset: i32,
    pub half_size: Vec3,
    pub level_count: u32,
    pub detail_centre: Vec3,
    pub detail_radius: f32,
    pub errors: [f32; MAX_LEVELS],
    pub first_indices: [u32; MAX_LEVELS],
    pub index_counts: [u32; MAX_LEVELS],
}

const _: () = assert!(size_of::<PooledSurface>() == 16 * SURFACE_TEXELS);

/// Only the device reads and writes these two.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ClusterRuns {
    starts: [u32; MASK_WORDS],
    drawn: [u32; MASK_WORDS],
    levels: [u32; LEVEL_PLANES * MASK_WORDS],
    first_command: u32,
    listed: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ClusterHistory {
    seen: [u32; MASK_WORDS],
    hidden: [u32; MASK_WORDS],
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(InstanceRecord: rows, traits);
        assert_layout!(MeshBlock: eye_cell, seconds, eye_offset, fraction);
        assert_layout!(DrawPush: instance, piece_rows, first, vertices_per_copy);
        assert_layout!(MapTransform: axes, offset);
        assert_layout!(MaterialBlock: transforms, base_color, emissive, cutoff, metallic, roughness, normal_scale);
        assert_layout!(ClipRecord: first_row, rows_per_pose, steps, rate);
        assert_layout!(CullBlock: groups, cluster_count, planes, eye_cell, level_count, eye_offset, surface_count,
            centre, phase, half_size, is_perspective, level_limits, totals, hidden);
        assert_layout!(DrawCommand: index_count, instance_count, first_index, vertex_offset, first_instance);
        assert_layout!(ClusterRecord: cell, first, centre, count, half_size, kind);
        assert_layout!(ClusterState: record, masks, starts, seen, hidden, is_in_view, listed);
        assert_layout!(PoolBlock: groups, cluster_count, eye_cell, multi_draw_count, eye_offset, pixels_per_error,
            is_perspective, phase, first_view, commands_per_view, planes, kept_planes, triangles, hidden_triangles);
        assert_layout!(PooledSurface: base_color, emissive, cutoff, factors, maps, centre, vertex_offset, half_size,
            level_count, detail_centre, detail_radius, errors, first_indices, index_counts);
        assert_layout!(ClusterRuns: starts, drawn, levels, first_command, listed);
        assert_layout!(ClusterHistory: seen, hidden);
    }
}
