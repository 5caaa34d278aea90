//! What the shaders are told about a surface: its uniform block, and the options that they are specialised with.

use bytemuck::{Pod, Zeroable};
use glam::{BVec2, Mat4, Vec2, Vec3};

use super::ReliefSurface;
use super::map::Shape;
use crate::gpu::shader_options;

shader_options! { "relief/options.glsl":
    pub(super) struct Options {
        VOXELS, CLIPPED, CURVED, SELF_SHADOWS, NORMAL_MAP, COLOR_LAYERS, LINEAR_SEARCH, COLOR_BY_LOOKUPS,
    }
}

impl Options {
    /// Those that matter only where colour is written.
    pub const SHADING: Self =
        Self::SELF_SHADOWS.union(Self::NORMAL_MAP).union(Self::COLOR_LAYERS).union(Self::COLOR_BY_LOOKUPS);

    pub fn of(surface: &ReliefSurface, is_curved: bool) -> Self {
        let (mut options, is_clipped) = (Self::empty(), surface.silhouettes || surface.sides);
        options.set(Self::VOXELS, matches!(surface.map.shape, Shape::Voxels(_)));
        options.set(Self::CLIPPED, is_clipped);
        options.set(Self::CURVED, is_clipped && is_curved);
        options.set(Self::SELF_SHADOWS, surface.self_shadows);
        options.set(Self::NORMAL_MAP, surface.normal_map.is_some());
        options.set(Self::COLOR_LAYERS, surface.color_maps.len() > 1);
        options
    }
}

/// `ReliefBlock` in `glsl/relief/relief.glsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ReliefBlock {
    pub relative_from_mesh: Mat4,
    pub relative_from_clip: Mat4,
    pub color: Vec3,
    pub roughness: f32,
    pub cell_scale: Vec3,
    pub metallic: f32,
    pub cell_offset: Vec3,
    pub max_lookups: u32,
    pub cells: Vec3,
    pub reach: f32,
    pub samples: Vec3,
    pub near_depth: f32,
    pub tile: Vec2,
    pub depth_range: Vec2,
}

impl ReliefBlock {
    pub fn of(surface: &ReliefSurface) -> Self {
        let (map, [cell_scale, cell_offset]) = (&surface.map, surface.map.to_cells());
        Self {
            color: surface.color,
            roughness: surface.roughness.clamp(0.0, 1.0),
            metallic: surface.metallic.clamp(0.0, 1.0),
            cell_scale,
            cell_offset,
            cells: map.cells().as_vec3(),
            samples: map.size.as_vec3(),
            tile: BVec2::from(map.tile).into(),
            depth_range: map.depth_range().into(),
            ..Self::zeroed()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::ReliefBlock;
    use crate::gpu::shader_tests::assert_layout;

    #[test]
    fn shaders_agree_on_every_field() {
        assert_layout!(ReliefBlock: relative_from_mesh, relative_from_clip, color, roughness, cell_scale, metallic,
            cell_offset, max_lookups, cells, reach, samples, near_depth, tile, depth_range);
    }
}
