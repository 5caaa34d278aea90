//! The pass that draws the rings: one instanced draw for each footprint, whatever the number of levels.

use std::mem::offset_of;
use std::sync::Arc;

use ash::vk;
use glam::{DVec2, Vec3Swizzles};

use super::blocks::{ClipmapBlock, Instance};
use super::footprints::{Footprints, Mesh};
use super::layout::{Footprint, Layout};
use super::rings::Rings;
use super::textures::Textures;
use super::{ClipmapDiagnostics, ClipmapSettings, Palette};
use crate::error::Result;
use crate::gpu::{
    self, Binding, Bindings, ConstantBuffer, DepthUse, Filter, Frame, Gpu, GraphicsProgram, GraphicsState, Owned, Pass,
    Target, Texture, Variant, shader, vertex_attribute,
};
use crate::terrain::{PaletteBlock, Terrain, grain};
use crate::view::{Light, View};

const STATE: GraphicsState = GraphicsState {
    vertex: shader!("clipmap/draw.vert"),
    fragment: shader!("clipmap/draw.frag"),
    cutout: None,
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

const CUTOUT: GraphicsState = GraphicsState { fragment: shader!("clipmap/cutout.frag"), ..STATE };

// The bits of `options` in `glsl/clipmap/draw.glsl`.
const HAS_HOLES: u32 = 1;
const HAS_DRAPE: u32 = 2;
const COLOR_BY_LEVEL: u32 = 4;
const DEPTH_ONLY: u32 = 8;
const UNLIT: u32 = 16;

pub(super) struct Drawer {
    program: GraphicsProgram,
    /// For depth-only passes, if there are holes.
    cutout: Option<GraphicsProgram>,
    variant: Variant,
    bindings: Bindings,
    /// All footprints' vertices, and then their indices.
    geometry: ConstantBuffer,
    index_offset: u64,
    meshes: Vec<Mesh>,
    grain: Texture,
    drape: Option<Texture>,
    visible: [Vec<Instance>; Footprint::ALL.len()],
    instances: Vec<Instance>,
    pub palette: Palette,
    pub diagnostics: ClipmapDiagnostics,
    _samplers: [Owned<vk::Sampler>; 3],
}

impl Drawer {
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
        let has_holes = textures.holes.is_some();
        let options = u32::from(has_holes) * HAS_HOLES
            + u32::from(drape.is_some()) * HAS_DRAPE
            + u32::from(settings.unlit) * UNLIT;
        let variant = Variant { options, discards: has_holes, ..Variant::default() };
        let most_instances =
            rings.levels() as usize * Layout::MAX_PIECES * rings.layout.tiles_along_block().pow(2) as usize;
        let depth_only = Target { color_format: vk::Format::UNDEFINED, ..*target };
        Ok(Self {
            cutout: has_holes
                .then(|| GraphicsProgram::new(gpu, CUTOUT, Some(&bindings), &depth_only, variant))
                .transpose()?,
            program: GraphicsProgram::new(gpu, STATE, Some(&bindings), target, variant_for(variant, target))?,
            variant,
            bindings,
            geometry: ConstantBuffer::new(device, "clipmap footprints", bytes)?,
            index_offset: size_of_val(vertices.as_slice()) as u64,
            meshes,
            grain,
            drape,
            visible: std::array::from_fn(|_| Vec::with_capacity(most_instances)),
            instances: Vec::with_capacity(most_instances),
            palette: settings.palette,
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

    pub fn draw(
        &mut self,
        pass: &mut Pass<'_, '_>,
        terrain: &Terrain,
        rings: &Rings,
        (view, light): (&View, &Light),
        is_above_ground: bool,
    ) -> Result<()> {
        let ClipmapDiagnostics { wireframe, color_by_level, no_culling } = self.diagnostics;
        rings.cull(terrain, (!no_culling).then_some(&view.frustum), &mut self.visible);
        self.instances.clear();
        self.instances.extend(self.visible.iter().flatten());
        if self.instances.is_empty() || !self.can_draw() {
            return Ok(());
        }
        let mut options = variant_for(self.variant, &pass.target).options + u32::from(color_by_level) * COLOR_BY_LEVEL;
        if self.drape.as_ref().is_some_and(|drape| !drape.is_complete()) {
            options &= !HAS_DRAPE;
        }
        let block = constants(terrain, rings, view, &self.palette);
        let program = self.cutout.as_mut().filter(|_| !pass.target.has_color()).unwrap_or(&mut self.program);
        let variant = Variant { options, wireframe, ..self.variant };
        pass.bind(program, variant, (view, light), &block, Some(&self.bindings))?;
        pass.bind_geometry(&self.geometry.buffer, self.index_offset, &self.instances)?;

        if is_above_ground && !self.variant.discards {
            pass.cull_back_faces();
        }
        let mut first = 0;
        for ((footprint, mesh), visible) in Footprint::ALL.into_iter().zip(&self.meshes).zip(&self.visible) {
            // It comes last. Which way its slivers face is a matter of rounding, and a driver that culls before it snaps
            // vertices would drop some that fill a gap.
            if footprint == Footprint::Perimeter && !visible.is_empty() {
                let block = ClipmapBlock { all_top: 1, ..block };
                pass.bind(program, variant, (view, light), &block, Some(&self.bindings))?;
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

fn variant_for(variant: Variant, target: &Target) -> Variant {
    Variant { options: variant.options + u32::from(!target.has_color() && !variant.discards) * DEPTH_ONLY, ..variant }
}

fn constants(terrain: &Terrain, rings: &Rings, view: &View, palette: &Palette) -> ClipmapBlock {
    let map = terrain.extent(0);
    let anchor = terrain.nearest_on_map(terrain.to_cells(view.eye().xz())).floor().as_ivec2();
    let cells_per_sample = f64::from(1 << terrain.detail_levels());
    let drape_scale: DVec2 = ((map.size() - 1).as_dvec2() + cells_per_sample).recip();
    let metres_per_pixel =
        2.0 / f64::from(view.clip_from_relative().row(1).truncate().length() * view.size().y.max(1) as f32);
    ClipmapBlock {
        viewer_cell: rings.viewer.floor().as_ivec2(),
        viewer_within: (rings.viewer - rings.viewer.floor()).as_vec2(),
        finest: rings.finest,
        coarsest: rings.levels() as i32 - 1,
        map_first: map.start,
        map_last: map.end - 1,
        anchor,
        cell_size: terrain.cell_size(0).as_vec2(),
        anchor_position: (terrain.to_world(anchor, 0.0) - view.eye()).as_vec3(),
        texture_side: rings.layout.texture_side(),
        drape_scale: drape_scale.as_vec2(),
        drape_offset: (drape_scale * 0.5 * cells_per_sample).as_vec2(),
        reach: rings.layout.reach() as f32,
        blend_per_cell: rings.layout.transition_width().recip(),
        detail_levels: terrain.detail_levels() as i32,
        cells_per_pixel: (metres_per_pixel / terrain.cell_size(0).element_product().sqrt()) as f32,
        palette: PaletteBlock::new(palette),
        all_top: 0,
        _padding: 0,
    }
}
