//! The pass that draws a layer: one draw for grass, or one each for solids, foliage and impostors.

use std::f64::consts::TAU;
use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;
use glam::{DVec2, DVec3, DVec4, IVec3, Vec3Swizzles};

use super::GpuLayer;
use super::lists::CullPlanes;
use super::texture_array::Samplers;
use super::uniforms::FloraBlock;
use crate::error::Result;
use crate::flora::planting::CellCache;
use crate::flora::{FloraDiagnostics, Wind};
use crate::gpu::{
    Bindings, ConstantBuffer, DepthUse, Device, Frame, Gpu, GraphicsProgram, GraphicsState, Pass, Shader, Target,
    Variant, shader, shader_options, vertex_attribute,
};
use crate::view::{Light, View};

/// The most quads in an instance: a page of cards, or a piece of a mesh.
const MAX_QUADS: u16 = 128;

/// One of the sine waves whose sum is the wind.
struct Wave {
    /// Metres from crest to crest.
    length: f64,
    /// Radians off the wind's direction.
    angle: f64,
    /// Seconds from crest to crest.
    period: f64,
}

/// Three gusts that travel over the ground, and a fast quiver that is nearly the same everywhere.
const WAVES: [Wave; 4] = [
    Wave { length: 47.0, angle: 0.2, period: 7.3 },
    Wave { length: 13.0, angle: -0.5, period: 3.1 },
    Wave { length: 5.3, angle: 0.9, period: 1.9 },
    Wave { length: 400.0, angle: 0.0, period: 1.1 },
];

const fn state(vertex: Shader) -> GraphicsState {
    const fn instances(stride: u32) -> vk::VertexInputBindingDescription {
        vk::VertexInputBindingDescription { binding: 1, stride, input_rate: vk::VertexInputRate::INSTANCE }
    }
    GraphicsState {
        vertex,
        fragment: shader!("flora/plant.frag"),
        cutout: Some(shader!("flora/cutout.frag")),
        vertex_bindings: const { &[instances(4)] },
        vertex_attributes: const { &[vertex_attribute(0, 1, vk::Format::R32_UINT, 0)] },
        depth: DepthUse::Opaque,
        blend: false,
    }
}

const MESH: GraphicsState = GraphicsState {
    vertex_bindings: &[vk::VertexInputBindingDescription {
        binding: 1,
        stride: 8,
        input_rate: vk::VertexInputRate::INSTANCE,
    }],
    vertex_attributes: &[vertex_attribute(0, 1, vk::Format::R32G32_UINT, 0)],
    ..state(shader!("flora/mesh.vert"))
};

shader_options! { "flora/options.glsl":
    struct Options { SOLID, IMPOSTOR, DEPTH_ONLY, TO_COVERAGE, COLOR_BY_LEVEL }
}

/// What a draw holds.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Grass,
    Solids,
    Foliage,
    Impostors,
}

impl Part {
    fn of(layer: &GpuLayer) -> &'static [Self] {
        if layer.assets.impostors.is_some() { &[Self::Solids, Self::Foliage, Self::Impostors] } else { &[Self::Grass] }
    }

    fn state(self) -> GraphicsState {
        match self {
            Self::Grass => state(shader!("flora/grass.vert")),
            Self::Solids | Self::Foliage => MESH,
            Self::Impostors => state(shader!("flora/impostor.vert")),
        }
    }

    fn variant(self, target: &Target, diagnostics: FloraDiagnostics) -> Variant {
        let alpha_to_coverage = target.has_color() && target.samples != vk::SampleCountFlags::TYPE_1;
        let mut options = Options::empty();
        options.set(Options::SOLID, self == Self::Solids);
        options.set(Options::IMPOSTOR, self == Self::Impostors);
        options.set(Options::DEPTH_ONLY, !target.has_color());
        options.set(Options::TO_COVERAGE, alpha_to_coverage);
        options.set(Options::COLOR_BY_LEVEL, diagnostics.color_by_level);
        let options = options.bits();
        Variant { options, discards: true, wireframe: diagnostics.wireframe, alpha_to_coverage, ..Variant::default() }
    }
}

/// What `prepare` was given, which all the views of that frame share.
#[derive(Clone, Copy)]
pub(in crate::flora) struct PreparedFrame {
    pub eye: DVec3,
    pub time: f64,
    pub frame: u32,
    pub light: Light,
    pub wind: Wind,
}

/// What all the draws of one layer in one view bind.
struct Uniforms<'a> {
    view: &'a View,
    light: &'a Light,
    block: FloraBlock,
}

/// One instanced draw of quads.
struct Batch<'a, T> {
    part: Part,
    culls_back_faces: bool,
    bindings: &'a Bindings,
    instances: &'a [T],
    quads_per_instance: u32,
}

pub(in crate::flora) struct DrawPass {
    /// For each [`Part`] that any layer has.
    programs: [Option<GraphicsProgram>; 4],
    indices: ConstantBuffer,
    pub samplers: Samplers,
    pub diagnostics: FloraDiagnostics,
}

impl DrawPass {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let indices = (0..MAX_QUADS).flat_map(|quad| [0, 1, 2, 0, 2, 3].map(|corner| 4 * quad + corner));
        Ok(Self {
            programs: Default::default(),
            indices: ConstantBuffer::new(device, "flora quads", indices.flat_map(u16::to_ne_bytes).collect())?,
            samplers: Samplers::new(device)?,
            diagnostics: FloraDiagnostics::default(),
        })
    }

    /// Builds the pipelines that `layer` needs for `target` and for shadow maps, unless an earlier layer needed them
    /// too. All layers' descriptor sets have one layout, so they can share pipelines.
    pub fn create_programs(&mut self, gpu: &Gpu, target: &Target, layer: &GpuLayer) -> Result<()> {
        let shadow_map = Target::new(vk::Format::UNDEFINED, target.depth_format);
        for &part in Part::of(layer) {
            if let slot @ None = &mut self.programs[part as usize] {
                let variant = |target| part.variant(target, self.diagnostics);
                let mut program = GraphicsProgram::new(gpu, part.state(), Some(&layer.cards), target, variant(target))?;
                program.pipeline(&shadow_map, variant(&shadow_map))?;
                *slot = Some(program);
            }
        }
        Ok(())
    }

    /// Uploads the index buffer, and returns whether all of it is on the device.
    pub fn upload(&mut self, frame: &mut Frame<'_>) -> Result<bool> {
        self.indices.upload(frame).map(|()| self.indices.is_complete())
    }

    pub fn draw(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        prepared: &PreparedFrame,
        layer: &mut GpuLayer,
    ) -> Result<()> {
        let is_shadow = !pass.target.has_color() && !view.is_perspective();
        if (is_shadow && !layer.casts_shadows) || !layer.assets.is_complete() || !self.indices.is_complete() {
            return Ok(());
        }
        let frustum = CullPlanes::new((!self.diagnostics.no_culling).then_some(view), prepared.eye);
        let uniforms = Uniforms { view, light: &prepared.light, block: uniform_block(&layer.cache, view, prepared) };
        let parts = Part::of(layer);
        let GpuLayer { cache, assets, lists, cards, meshes, .. } = layer;
        for &part in parts {
            if let Part::Solids | Part::Foliage = part {
                let pieces = &assets.pieces[usize::from(part == Part::Foliage)];
                let batch = Batch {
                    part,
                    culls_back_faces: part == Part::Solids && !assets.is_two_sided,
                    bindings: meshes,
                    instances: lists.pieces(&frustum, pieces),
                    quads_per_instance: pieces.size,
                };
                self.draw_batch(pass, &uniforms, batch)?;
            } else {
                let batch = Batch {
                    part,
                    culls_back_faces: false,
                    bindings: cards,
                    instances: lists.pages(&frustum, cache),
                    quads_per_instance: cache.grid.page_plants,
                };
                self.draw_batch(pass, &uniforms, batch)?;
            }
        }
        Ok(())
    }

    fn draw_batch<T: Pod>(
        &mut self,
        pass: &mut Pass<'_, '_>,
        uniforms: &Uniforms<'_>,
        batch: Batch<'_, T>,
    ) -> Result<()> {
        let Batch { part, culls_back_faces, bindings, instances, quads_per_instance } = batch;
        let Uniforms { view, light, block } = uniforms;
        let Some(program) = self.programs[part as usize].as_mut().filter(|_| !instances.is_empty()) else {
            return Ok(());
        };
        pass.bind(program, part.variant(&pass.target, self.diagnostics), view, light, block, Some(bindings))?;
        pass.bind_geometry(&self.indices.buffer, 0, instances)?;
        if culls_back_faces {
            pass.cull_back_faces();
        }
        pass.draw_indexed(0..6 * quads_per_instance, 0, 0..instances.len() as u32);
        Ok(())
    }
}

fn uniform_block(cache: &CellCache, view: &View, prepared: &PreparedFrame) -> FloraBlock {
    let (grid, eye) = (&cache.grid, view.eye());
    let floor = (prepared.eye.y - grid.origin.y).clamp(-1e9, 1e9) as i32;
    // Bearings run clockwise from north, which is -Z, and the wind goes the other way.
    let downwind = DVec2::from_angle(f64::from(prepared.wind.bearing + 90.0).to_radians());
    let waves = WAVES.map(|Wave { length, angle, .. }| downwind.rotate(DVec2::from_angle(angle)) * TAU / length);
    let phases =
        [0, 1, 2, 3].map(|at| (waves[at].dot((eye - grid.origin).xz()) - TAU * prepared.time / WAVES[at].period) % TAU);
    FloraBlock {
        corner: (grid.corner(cache.centre).extend(grid.origin.y + f64::from(floor)).xzy() - eye).as_vec3(),
        cell_size: grid.cell_size() as f32,
        viewer: (prepared.eye - eye).as_vec3(),
        range: grid.range as f32,
        centre: IVec3::new(cache.centre.x, floor, cache.centre.y),
        page_shift: grid.page_plants.ilog2(),
        waves_x: DVec4::from(waves.map(|wave| wave.x)).as_vec4(),
        waves_z: DVec4::from(waves.map(|wave| wave.y)).as_vec4(),
        phases: DVec4::from(phases).as_vec4(),
        wind: downwind.as_vec2() * prepared.wind.strength,
        thinning: grid.thinning.min(1e9) as f32,
        frame: prepared.frame,
    }
}
