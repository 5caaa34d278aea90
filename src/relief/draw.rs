//! The pass that draws each surface's shell, the coarse triangles around the relief. Each of their pixels traces a ray.

use std::mem::offset_of;
use std::ops::Range;

use ash::vk;
use glam::{DAffine3, DMat4, DVec3, Vec3};

use super::ReliefDiagnostics;
use super::gpu_surface::{GpuSurface, world_bounds};
use super::shell::Vertex;
use super::uniforms::{Options, ReliefBlock};
use crate::error::Result;
use crate::gpu::{
    Bindings, DepthUse, Gpu, GraphicsProgram, GraphicsState, Pass, Target, Variant, VertexStream, shader,
    vertex_attribute,
};
use crate::view::{Bounds, Depth, Light, View};

/// An unclipped ray is followed for at most this many times the surface's size.
const REACH: f64 = 16.0;

const VECTOR: vk::Format = vk::Format::R32G32B32_SFLOAT;
const STATE: GraphicsState = GraphicsState {
    vertex: shader!("relief/shell.vert"),
    fragment: shader!("relief/reversed.frag"),
    cutout: Some(shader!("relief/depth.frag")),
    vertex_bindings: &[vk::VertexInputBindingDescription {
        binding: 0,
        stride: size_of::<Vertex>() as u32,
        input_rate: vk::VertexInputRate::VERTEX,
    }],
    vertex_attributes: &[
        vertex_attribute(0, 0, VECTOR, offset_of!(Vertex, position)),
        vertex_attribute(1, 0, VECTOR, offset_of!(Vertex, uvw)),
        vertex_attribute(2, 0, VECTOR, offset_of!(Vertex, frame)),
        vertex_attribute(3, 0, VECTOR, offset_of!(Vertex, frame) + size_of::<Vec3>()),
        vertex_attribute(4, 0, VECTOR, offset_of!(Vertex, frame) + 2 * size_of::<Vec3>()),
        vertex_attribute(5, 0, vk::Format::R32G32B32A32_SFLOAT, offset_of!(Vertex, uv_stretch)),
        vertex_attribute(6, 0, VECTOR, offset_of!(Vertex, curvature)),
        vertex_attribute(7, 0, vk::Format::R32G32B32A32_SFLOAT, offset_of!(Vertex, limits)),
    ],
    depth: DepthUse::Opaque,
    blend: false,
};

pub(super) struct DrawPass {
    /// One for each depth convention, since the fragment shader declares which way it moves depth.
    reversed: GraphicsProgram,
    forward: GraphicsProgram,
    max_lookups: u32,
    pub diagnostics: ReliefDiagnostics,
}

impl DrawPass {
    /// `bindings` are any surface's; all have the same layout.
    pub fn new(gpu: &Gpu, bindings: &Bindings, max_lookups: u32) -> Result<Self> {
        let program = |fragment| GraphicsProgram::with_streams(gpu, GraphicsState { fragment, ..STATE }, &[bindings]);
        Ok(Self {
            reversed: program(STATE.fragment)?,
            forward: program(shader!("relief/forward.frag"))?,
            max_lookups,
            diagnostics: ReliefDiagnostics::default(),
        })
    }

    /// The program and variant that draw `surface` into `target`.
    pub fn choose(&mut self, target: &Target, surface: &GpuSurface) -> (&mut GraphicsProgram, Variant) {
        let (mut options, diagnostics) = (surface.options, self.diagnostics);
        options.set(Options::LINEAR_SEARCH, diagnostics.linear_search);
        options.set(Options::COLOR_BY_LOOKUPS, diagnostics.color_by_lookups);
        if !target.has_color() {
            options -= Options::SHADING;
        }
        let program = if target.depth == Depth::Forward { &mut self.forward } else { &mut self.reversed };
        // A host's own shader leaves another depth than the depth-only pass did, so it must not be tested for equality.
        let (options, wireframe) = (options.bits(), diagnostics.wireframe);
        (program, Variant { options, discards: !target.has_color(), wireframe, ..Variant::default() })
    }

    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, surface: &GpuSurface, view: &View, light: &Light) -> Result<()> {
        let diagnostics = self.diagnostics;
        let is_seen = |bounds: &Bounds| diagnostics.no_culling || view.frustum.may_see(bounds);
        let whole = world_bounds(&surface.transform, surface.bounds);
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
        let (program, variant) = self.choose(&pass.target, surface);
        pass.bind(program, variant, view, light, &block, Some(&surface.bindings))?;

        let (buffer, stride) = (&surface.geometry.buffer, size_of::<Vertex>() as u64);
        let near_plane = near_plane_bounds(view.eye(), &relative_from_clip, near_depth);
        let is_cut = |bounds: &Bounds| (bounds.min.cmple(near_plane.max) & bounds.max.cmpge(near_plane.min)).all();
        // Where the near plane cuts a shell open, rays start on the plane itself.
        let traces = !diagnostics.wireframe && (pass.target.is_shaded_here() || !pass.target.has_color());
        for piece in if traces && is_cut(&whole) { &surface.pieces[..] } else { &[] } {
            if let Some(vertex) =
                piece.uniform_frame.filter(|_| is_cut(&world_bounds(&surface.transform, piece.bounds)))
            {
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
        let seen = surface.pieces.iter().filter(|piece| is_seen(&world_bounds(&surface.transform, piece.bounds)));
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
