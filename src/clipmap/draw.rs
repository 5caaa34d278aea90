//! The pass that draws the rings: one instanced draw for each footprint, whatever the number of levels.

use std::mem::offset_of;
use std::sync::Arc;

use ash::vk;

use super::footprints::{Footprints, Mesh};
use super::layout::{Footprint, Layout};
use super::rings::Rings;
use super::textures::Textures;
use super::uniforms::{ClipmapBlock, Instance};
use super::{ClipmapDiagnostics, ClipmapSettings};
use crate::error::Result;
use crate::gpu::{
    self, Binding, Bindings, ConstantBuffer, DepthUse, Filter, Frame, Gpu, GraphicsProgram, GraphicsState, Owned, Pass,
    Target, Texture, Variant, shader, shader_options, vertex_attribute,
};
use crate::terrain::{Terrain, grain};
use crate::view::{Light, View};

const STATE: GraphicsState = GraphicsState {
    vertex: shader!("clipmap/draw.vert"),
    fragment: shader!("clipmap/draw.frag"),
    cutout: Some(shader!("clipmap/cutout.frag")),
    vertex_bindings: &[
        vk::VertexInputBindingDescription { binding: 0, stride: 4, input_rate: vk::VertexInputRate::VERTEX },
        vk::VertexInputBindingDescription {
            binding: 1,
            stride: size_of::<Instance>() as u32,
            input_rate: vk::VertexInputRate::INSTANCE,
        },
    ],
    vertex_attributes: &[
        vertex_attribute(0, 0, vk::Format::R16G16_UINT, 0),
        vertex_attribute(1, 1, vk::Format::R16G16B16A16_UINT, offset_of!(Instance, first)),
        vertex_attribute(2, 1, vk::Format::R32_UINT, offset_of!(Instance, level)),
    ],
    depth: DepthUse::Opaque,
    blend: false,
};

shader_options! { "clipmap/options.glsl":
    struct Options { HAS_HOLES, HAS_DRAPE, COLOR_BY_LEVEL, DEPTH_ONLY, UNLIT }
}

pub(super) struct DrawPass {
    program: GraphicsProgram,
    /// Those that the terrain and the settings call for.
    options: Options,
    bindings: Bindings,
    /// All footprints' vertices, and then their indices.
    geometry: ConstantBuffer,
    index_offset: u64,
    meshes: Vec<Mesh>,
    grain: Texture,
    drape: Option<Texture>,
    visible: [Vec<Instance>; Footprint::ALL.len()],
    instances: Vec<Instance>,
    pub diagnostics: ClipmapDiagnostics,
    _samplers: [Owned<vk::Sampler>; 3],
}

impl DrawPass {
    pub fn new(
        gpu: &Gpu,
        target: &Target,
        textures: &Textures,
        rings: &Rings,
        settings: &ClipmapSettings,
    ) -> Result<Self> {
        let device = &gpu.device;
        let Footprints { vertices, indices, meshes } = Footprints::new(rings.layout);
        let bytes = [bytemuck::cast_slice(&vertices), bytemuck::cast_slice(&indices)].concat();
        let grain = Texture::new(device, "clipmap grain", vk::Format::R8G8B8A8_UNORM, Arc::new(grain()), false)?;
        let drape = settings
            .drape
            .clone()
            .map(|picture| Texture::new(device, "drape", vk::Format::R8G8B8A8_SRGB, picture, true));
        let drape = drape.transpose()?;
        let sampler = |filter| gpu::sampler(device, "clipmap", filter);
        let (nearest, wrapping, picture) =
            (sampler(Filter::Nearest)?, sampler(Filter::Wrapping)?, sampler(Filter::Picture)?);
        // Every descriptor must be written, so the grain stands in for what is absent and never read.
        let bindings = [
            Binding::Sampled(&textures.heights, &nearest),
            Binding::Sampled(textures.holes.as_ref().unwrap_or(&grain.image), &nearest),
            Binding::Sampled(&textures.shading, &wrapping),
            Binding::Sampled(&grain.image, &wrapping),
            Binding::Sampled(&drape.as_ref().unwrap_or(&grain).image, &picture),
        ];
        let bindings = Bindings::new(device, "clipmap draw", &bindings)?;
        let mut options = Options::empty();
        options.set(Options::HAS_HOLES, textures.holes.is_some());
        options.set(Options::HAS_DRAPE, drape.is_some());
        options.set(Options::UNLIT, settings.unlit);
        let mut program = GraphicsProgram::new(gpu, STATE, Some(&bindings), target, variant(options, target))?;
        if options.contains(Options::HAS_HOLES) {
            let depth_only = target.depth_only();
            program.pipeline(&depth_only, variant(options, &depth_only))?;
        }
        let max_instances =
            rings.levels() as usize * Layout::MAX_PIECES * rings.layout.tiles_along_block().pow(2) as usize;
        Ok(Self {
            program,
            options,
            bindings,
            geometry: ConstantBuffer::new(device, "clipmap footprints", bytes)?,
            index_offset: size_of_val(vertices.as_slice()) as u64,
            meshes,
            grain,
            drape,
            visible: std::array::from_fn(|_| Vec::with_capacity(max_instances)),
            instances: Vec::with_capacity(max_instances),
            diagnostics: ClipmapDiagnostics::default(),
            _samplers: [nearest, wrapping, picture],
        })
    }

    /// Sends what is constant, until all of it has arrived. Returns whether it has.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        self.geometry.upload(frame)?;
        self.grain.upload(frame)?;
        self.drape.iter_mut().try_for_each(|drape| drape.upload(frame))?;
        Ok(self.can_draw() && self.drape.as_ref().is_none_or(Texture::is_complete))
    }

    fn can_draw(&self) -> bool {
        self.geometry.is_complete() && self.grain.is_complete() && self.drape.as_ref().is_none_or(Texture::is_started)
    }

    /// Lists the pieces that `view` may see, for the next `draw`. Returns whether that would draw anything.
    pub fn cull(&mut self, terrain: &Terrain, rings: &Rings, view: &View) -> bool {
        rings.cull(terrain, (!self.diagnostics.no_culling).then_some(&view.frustum), &mut self.visible);
        self.instances.clear();
        self.instances.extend(self.visible.iter().flatten());
        !self.instances.is_empty() && self.can_draw()
    }

    pub fn draw(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        light: &Light,
        uniforms: &ClipmapBlock,
        is_above_ground: bool,
    ) -> Result<()> {
        let ClipmapDiagnostics { wireframe, color_by_level, .. } = self.diagnostics;
        let mut options = self.options;
        options.set(Options::COLOR_BY_LEVEL, color_by_level);
        options.set(Options::HAS_DRAPE, self.drape.as_ref().is_some_and(Texture::is_complete));
        let variant = Variant { wireframe, ..variant(options, &pass.target) };
        pass.bind(&mut self.program, variant, view, light, uniforms, Some(&self.bindings))?;
        pass.bind_geometry(&self.geometry.buffer, self.index_offset, &self.instances)?;

        if is_above_ground && !variant.discards {
            pass.cull_back_faces();
        }
        let mut first = 0;
        for ((footprint, mesh), visible) in Footprint::ALL.into_iter().zip(&self.meshes).zip(&self.visible) {
            // The perimeter comes last, and binding again turns back-face culling off for it. Which way its slivers
            // face is a matter of rounding, and a driver that culls before it snaps vertices would drop some that fill
            // a gap.
            if footprint == Footprint::Perimeter && !visible.is_empty() {
                let uniforms = ClipmapBlock { force_front_face: 1, ..*uniforms };
                pass.bind(&mut self.program, variant, view, light, &uniforms, Some(&self.bindings))?;
            }
            let instances = first..first + visible.len() as u32;
            first = instances.end;
            if !instances.is_empty() {
                pass.draw_indexed(mesh.indices.clone(), mesh.first_vertex, instances);
            }
        }
        Ok(())
    }
}

fn variant(mut options: Options, target: &Target) -> Variant {
    let discards = options.contains(Options::HAS_HOLES);
    options.set(Options::DEPTH_ONLY, !target.has_color() && !discards);
    Variant { options: options.bits(), discards, ..Variant::default() }
}
