//! The pass that draws the surfaces: one indirect draw for each.

use std::mem::offset_of;

use ash::vk::{self, Format};
use glam::{DMat4, Mat4, Vec3};

use super::SubdivisionDiagnostics;
use super::material::{SurfaceMaterial, layout_bindings};
use super::pools::ROOT_COORD_BYTES;
use super::surface::Surface;
use super::uniforms::{SubdivisionBlock, VertexAttributes};
use crate::error::Result;
use crate::gpu::{DepthUse, Gpu, GraphicsProgram, GraphicsState, Pass, Target, VertexStream, shader, vertex_attribute};
use crate::view::{Light, View};

const fn stream(binding: u32, stride: usize) -> vk::VertexInputBindingDescription {
    vk::VertexInputBindingDescription { binding, stride: stride as u32, input_rate: vk::VertexInputRate::VERTEX }
}

const STATE: GraphicsState = GraphicsState {
    vertex: shader!("subdiv/draw.vert"),
    fragment: shader!("subdiv/draw.frag"),
    cutout: None,
    vertex_bindings: &[
        stream(0, size_of::<Vec3>()),
        stream(1, size_of::<VertexAttributes>()),
        stream(2, ROOT_COORD_BYTES as usize),
    ],
    vertex_attributes: &[
        vertex_attribute(0, 0, Format::R32G32B32_SFLOAT, 0),
        vertex_attribute(1, 1, Format::R32G32_SFLOAT, offset_of!(VertexAttributes, uv)),
        vertex_attribute(2, 1, Format::R16G16_SNORM, offset_of!(VertexAttributes, normal)),
        vertex_attribute(3, 1, Format::R16G16_SFLOAT, offset_of!(VertexAttributes, tangents)),
        vertex_attribute(4, 1, Format::R16G16_SFLOAT, offset_of!(VertexAttributes, tangents) + 4),
        vertex_attribute(5, 1, Format::R16G16_SFLOAT, offset_of!(VertexAttributes, tangents) + 8),
        vertex_attribute(6, 1, Format::R8G8B8A8_UNORM, offset_of!(VertexAttributes, color)),
        vertex_attribute(7, 2, Format::R32_UINT, 0),
    ],
    depth: DepthUse::Opaque,
    blend: false,
};

pub(super) struct DrawPass {
    program: GraphicsProgram,
    pub diagnostics: SubdivisionDiagnostics,
}

impl DrawPass {
    /// It has no pipeline yet.
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let program = GraphicsProgram::with_streams(gpu, STATE, &[&layout_bindings(&gpu.device)?])?;
        Ok(Self { program, diagnostics: SubdivisionDiagnostics::default() })
    }

    /// Builds the pipeline that draws `material` to `target`, so that the first frame does not have to.
    pub fn build_pipeline(&mut self, target: &Target, material: &SurfaceMaterial) -> Result<()> {
        self.program.pipeline(target, material.variant(target, SubdivisionDiagnostics::default())).map(drop)
    }

    pub fn draw(&mut self, pass: &mut Pass<'_, '_>, view: &View, light: &Light, surface: &Surface) -> Result<()> {
        let Surface { material, pools, .. } = surface;
        if !(surface.is_refined()
            && material.is_complete()
            && (self.diagnostics.no_culling || surface.may_show_in(view)))
        {
            return Ok(());
        }
        let mut relative = surface.to_world();
        relative.translation -= view.eye();
        let volume = relative.matrix3.determinant();
        let block = SubdivisionBlock {
            relative_from_cage: DMat4::from(relative).as_mat4(),
            for_normals: Mat4::from_mat3((relative.matrix3.inverse().transpose() * volume.abs().cbrt()).as_mat3()),
            ..material.block
        };
        let variant = material.variant(&pass.target, self.diagnostics);
        pass.bind(&mut self.program, variant, view, light, &block, Some(&material.bindings))?;
        let is_reversed = view.is_mirrored() != (volume < 0.0);
        pass.set_faces(
            if material.is_two_sided { vk::CullModeFlags::NONE } else { vk::CullModeFlags::BACK },
            if is_reversed { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE },
        );
        pass.bind_streams([0, 1, 2].map(|binding| VertexStream {
            buffer: [&pools.positions, &pools.attributes, &pools.root_coords][binding],
            offset: 0,
            stride: STATE.vertex_bindings[binding].stride.into(),
        }));
        pass.bind_indices(&pools.indices, vk::IndexType::UINT32);
        match surface.tally.filter(|tally| tally.belongs_to(pass.frame)) {
            Some(tally) => pass.draw_indirect(&pools.state, 0, tally, 1),
            None => pass.draw_uncounted(&pools.state),
        }
        Ok(())
    }
}
