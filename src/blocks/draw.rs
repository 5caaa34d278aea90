//! The pass that draws the chosen blocks: one instanced draw of the shared strip for each run.

use ash::vk;

use super::cull::{Run, VisibleBlocks};
use super::resources::MapResources;
use super::strip::{Strip, strips};
use super::uniforms::MapBlock;
use super::{BlockDiagnostics, BlockMap, BlockSettings, LEVELS};
use crate::error::Result;
use crate::gpu::{
    Commands, DepthUse, Gpu, GraphicsProgram, GraphicsState, Pass, Target, Variant, shader, shader_options,
};
use crate::view::{Light, View};

const STATE: GraphicsState = GraphicsState {
    vertex: shader!("blocks/draw.vert"),
    fragment: shader!("blocks/draw.frag"),
    cutout: Some(shader!("blocks/cutout.frag")),
    vertex_bindings: &[],
    vertex_attributes: &[],
    depth: DepthUse::Opaque,
    blend: false,
};

shader_options! { "blocks/options.glsl":
    struct Options { HAS_HOLES, HAS_DRAPE, COLOR_BY_LEVEL, DEPTH_ONLY, UNLIT, HAS_SKIRTS, SHADOWS_ITSELF }
}

pub(super) struct DrawPass {
    pub resources: MapResources,
    program: GraphicsProgram,
    /// Those that the map and the settings call for.
    options: Options,
    strips: [[Strip; 2]; LEVELS],
    pub diagnostics: BlockDiagnostics,
}

impl DrawPass {
    pub fn new(gpu: &Gpu, target: &Target, map: &BlockMap, settings: &BlockSettings) -> Result<Self> {
        let (indices, strips) = strips();
        let resources = MapResources::new(&gpu.device, map, &indices, settings)?;
        let mut options = Options::empty();
        options.set(Options::HAS_HOLES, map.holes.is_some());
        options.set(Options::HAS_SKIRTS, map.levels.is_some());
        options.set(Options::HAS_DRAPE, settings.drape.is_some());
        options.set(Options::UNLIT, settings.unlit);
        options.set(Options::SHADOWS_ITSELF, settings.shadows);
        let mut program =
            GraphicsProgram::new(gpu, STATE, Some(&resources.bindings), target, variant(options, target))?;
        if map.holes.is_some() {
            let depth_only = target.depth_only();
            program.pipeline(&depth_only, variant(options, &depth_only))?;
        }
        Ok(Self { resources, program, options, strips, diagnostics: BlockDiagnostics::default() })
    }

    pub fn draw(
        &mut self,
        pass: &mut Pass<'_, '_>,
        view: &View,
        light: &Light,
        uniforms: &MapBlock,
        visible: &VisibleBlocks,
    ) -> Result<()> {
        let BlockDiagnostics { wireframe, color_by_level, .. } = self.diagnostics;
        let (program, mut options) = (&mut self.program, self.options);
        options.set(Options::COLOR_BY_LEVEL, color_by_level);
        let variant = Variant { wireframe, ..variant(options, &pass.target) };
        pass.bind(program, variant, view, light, uniforms, Some(&self.resources.bindings))?;
        pass.bind_indices(&self.resources.indices.buffer, vk::IndexType::UINT16);
        if visible.back_faces_are_hidden {
            pass.cull_back_faces();
        }
        pass.push(program, &0.0_f32);
        for &Run { first, count, level, has_skirts } in &visible.runs {
            if color_by_level {
                pass.push(program, &f32::from(level));
            }
            let Strip { indices, triangles } = &self.strips[usize::from(level)][usize::from(has_skirts)];
            let Commands { device, raw } = pass.frame.commands();
            // SAFETY: the pipeline and the indices are bound, and the shader keeps any instance's vertices on the map.
            unsafe { device.raw.cmd_draw_indexed(raw, indices.len() as u32, count, indices.start, 0, first) };
            pass.count(u64::from(*triangles) * u64::from(count));
        }
        Ok(())
    }
}

fn variant(mut options: Options, target: &Target) -> Variant {
    let discards = options.contains(Options::HAS_HOLES);
    options.set(Options::DEPTH_ONLY, !target.has_color() && !discards);
    Variant { options: options.bits(), discards, strips: true, ..Variant::default() }
}
