//! The pass that draws the shells, whose pixels trace the relief.

use std::mem::offset_of;
use std::ops::Range;

use ash::vk;
use bytemuck::{Pod, Zeroable};
use glam::{BVec2, DAffine3, DMat4, DVec3, Mat4, Vec2, Vec3};

use super::map::Shape;
use super::resident::{Resident, placed};
use super::shell::Vertex;
use super::{ReliefDiagnostics, ReliefSurface};
use crate::error::Result;
use crate::gpu::{
    Bindings, DepthUse, Gpu, GraphicsProgram, GraphicsState, Pass, Target, Variant, VertexStream, shader,
    vertex_attribute,
};
use crate::view::{Bounds, Depth, Light, View};

/// An unclipped ray is followed for at most this many times the surface's size.
const REACH: f64 = 16.0;

bitflags::bitflags! {
    /// The shaders' options, as in `glsl/relief/relief.glsl`.
    #[derive(Clone, Copy)]
    pub(super) struct Options: u32 {
        const VOXELS = 1;
        const CLIPPED = 2;
        const CURVED = 4;
        const SELF_SHADOWS = 8;
        const NORMAL_MAP = 16;
        const COLOR_LAYERS = 32;
        const LINEAR_SEARCH = 64;
        const COLOR_BY_LOOKUPS = 128;
        const SHADING = 8 | 16 | 32 | 128;
    }
}

impl Options {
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
    relative_from_mesh: Mat4,
    relative_from_clip: Mat4,
    color: Vec3,
    roughness: f32,
    cell_scale: Vec3,
    metallic: f32,
    cell_offset: Vec3,
    max_lookups: u32,
    cells: Vec3,
    reach: f32,
    samples: Vec3,
    near_depth: f32,
    tile: Vec2,
    depth_range: Vec2,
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

const VECTOR: vk::Format = vk::Format::R32G32B32_SFLOAT;
const STATE: GraphicsState = GraphicsState {
    vertex: shader!("relief/shell.vert"),
    fragment: shader!("relief/depth.frag"),
    cutout: None,
    vertex_bindings: &[vk::VertexInputBindingDescription {
        binding: 0,
        stride: size_of::<Vertex>() as u32,
        input_rate: vk::VertexInputRate::VERTEX,
    }],
    vertex_attributes: &[
        vertex_attribute(0, 0, VECTOR, offset_of!(Vertex, position)),
        vertex_attribute(1, 0, VECTOR, offset_of!(Vertex, place)),
        vertex_attribute(2, 0, VECTOR, offset_of!(Vertex, frame)),
        vertex_attribute(3, 0, VECTOR, offset_of!(Vertex, frame) + size_of::<Vec3>()),
        vertex_attribute(4, 0, VECTOR, offset_of!(Vertex, frame) + 2 * size_of::<Vec3>()),
        vertex_attribute(5, 0, vk::Format::R32G32B32A32_SFLOAT, offset_of!(Vertex, crowding)),
        vertex_attribute(6, 0, VECTOR, offset_of!(Vertex, fall)),
        vertex_attribute(7, 0, vk::Format::R32G32B32A32_SFLOAT, offset_of!(Vertex, limits)),
    ],
    depth: DepthUse::Opaque,
    blend: false,
};

pub(super) struct Drawer {
    /// For depth alone, for colour with reversed depth, and for colour with forward depth.
    programs: [GraphicsProgram; 3],
    max_lookups: u32,
}

impl Drawer {
    /// `bindings` are any surface's; all have the same layout.
    pub fn new(gpu: &Gpu, bindings: &Bindings, max_lookups: u32) -> Result<Self> {
        let program = |fragment| GraphicsProgram::with_streams(gpu, GraphicsState { fragment, ..STATE }, &[bindings]);
        let [reversed, forward] = [shader!("relief/reversed.frag"), shader!("relief/forward.frag")];
        Ok(Self { programs: [program(STATE.fragment)?, program(reversed)?, program(forward)?], max_lookups })
    }

    /// The program and variant that draw `surface` into `target`.
    pub fn choose(
        &mut self,
        target: &Target,
        surface: &Resident,
        diagnostics: &ReliefDiagnostics,
    ) -> (&mut GraphicsProgram, Variant) {
        let mut options = surface.options;
        options.set(Options::LINEAR_SEARCH, diagnostics.linear_search);
        options.set(Options::COLOR_BY_LOOKUPS, diagnostics.color_by_lookups);
        let (index, options) = match target.has_color() {
            true => (1 + usize::from(target.depth == Depth::Forward), options),
            false => (0, options - Options::SHADING),
        };
        // A host's own shader leaves another depth than the depth-only pass did, so it must not be tested for equality.
        let (options, wireframe) = (options.bits(), diagnostics.wireframe);
        (&mut self.programs[index], Variant { options, discards: !target.has_color(), wireframe, ..Variant::default() })
    }

    pub fn draw(
        &mut self,
        pass: &mut Pass<'_, '_>,
        surface: &Resident,
        (view, light): (&View, &Light),
        diagnostics: &ReliefDiagnostics,
    ) -> Result<()> {
        let is_seen = |bounds: &Bounds| diagnostics.no_culling || view.frustum.may_see(bounds);
        let whole = placed(&surface.transform, surface.bounds);
        if !is_seen(&whole) {
            return Ok(());
        }
        let (relative_from_clip, near_depth) = (view.relative_from_clip(), 1.0 - view.depth().far());
        let relative = DAffine3 { translation: surface.transform.translation - view.eye(), ..surface.transform };
        let block = ReliefBlock {
            relative_from_mesh: DMat4::from(relative).as_mat4(),
            relative_from_clip: relative_from_clip.as_mat4(),
            max_lookups: self.max_lookups,
            reach: (REACH * whole.min.distance(whole.max)) as f32,
            near_depth,
            ..surface.block
        };
        let (program, variant) = self.choose(&pass.target, surface, diagnostics);
        pass.bind(program, variant, (view, light), &block, Some(&surface.bindings))?;

        let (buffer, stride) = (&surface.geometry.buffer, size_of::<Vertex>() as u64);
        let near_plane = near_plane_bounds(view.eye(), &relative_from_clip, near_depth);
        let is_cut = |bounds: &Bounds| (bounds.min.cmple(near_plane.max) & bounds.max.cmpge(near_plane.min)).all();
        // Where the near plane cuts a shell open, rays start on the plane itself.
        let traces = !diagnostics.wireframe && (pass.target.is_shaded_here() || !pass.target.has_color());
        for piece in if traces && is_cut(&whole) { &surface.pieces[..] } else { &[] } {
            if let Some(vertex) = piece.only_frame.filter(|_| is_cut(&placed(&surface.transform, piece.bounds))) {
                let offset = surface.vertex_offset + u64::from(vertex) * stride;
                pass.bind_streams([VertexStream { buffer, offset, stride: 0 }]);
                pass.push(program, &1_u32);
                pass.draw_screen();
            }
        }

        let is_mirrored = view.is_mirrored() != (surface.transform.matrix3.determinant() < 0.0);
        let front = if is_mirrored { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE };
        pass.set_faces(vk::CullModeFlags::BACK, front);
        pass.bind_streams([VertexStream { buffer, offset: surface.vertex_offset, stride }]);
        pass.bind_indices(buffer, vk::IndexType::UINT32);
        pass.push(program, &0_u32);
        let seen = surface.pieces.iter().filter(|piece| is_seen(&placed(&surface.transform, piece.bounds)));
        joined(seen.map(|piece| piece.indices.clone())).for_each(|indices| pass.draw_indexed(indices, 0, 0..1));
        Ok(())
    }
}

fn near_plane_bounds(eye: DVec3, relative_from_clip: &DMat4, near_depth: f32) -> Bounds {
    let corner = |[x, y]: [f64; 2]| eye + relative_from_clip.project_point3(DVec3::new(x, y, near_depth.into()));
    let corners = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(corner);
    corners.map(|point| Bounds { min: point, max: point }).into_iter().fold(Bounds::EMPTY, Bounds::union)
}

/// Ranges that follow on from each other, as one.
fn joined(ranges: impl Iterator<Item = Range<u32>>) -> impl Iterator<Item = Range<u32>> {
    let mut ranges = ranges.peekable();
    std::iter::from_fn(move || {
        let mut run = ranges.next()?;
        while let Some(next) = ranges.next_if(|next| next.start == run.end) {
            run.end = next.end;
        }
        Some(run)
    })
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
