//! The pass that draws the chosen blocks: one instanced draw of the shared strip for each run.

use ash::vk;

use super::cull::{Run, VisibleBlocks};
use super::resources::MapResources;
use super::strip::{Strip, strips};
use super::uniforms::MapBlock;
use super::{BlockDiagnostics, BlockMap, BlockSettings, LEVELS};
use crate::error::Result;
use crate::gpu::{Commands, DepthUse, Gpu, GraphicsProgram, GraphicsState, Pass, Target, Variant, shader};
use crate::view::{Light, View};

const STATE: GraphicsState = GraphicsState {
    vertex: shader!("blocks/draw.vert"),
    fragment: shader!("blocks/draw.frag"),
    cutout: None,
    vertex_bindings: &[],
    vertex_attributes: &[],
    depth: DepthUse::Opaque,
    blend: false,
};

const CUTOUT: GraphicsState = GraphicsState { fragment: shader!("blocks/cutout.frag"), ..STATE };

// The bits of `options` in `glsl/blocks/draw.glsl`.
const HAS_HOLES: u32 = 1;
const HAS_DRAPE: u32 = 2;
const COLOR_BY_LEVEL: u32 = 4;
const DEPTH_ONLY: u32 = 8;
const UNLIT: u32 = 16;
const HAS_SKIRTS: u32 = 32;
const SHADOWS_ITSELF: u32 = 64;

pub(super) struct DrawPass {
    pub resources: MapResources,
    program: GraphicsProgram,
    /// For depth-only passes, if there are holes.
    cutout: Option<GraphicsProgram>,
    options: u32,
    strips: [[Strip; 2]; LEVELS],
    pub diagnostics: BlockDiagnostics,
}

impl DrawPass {
    pub fn new(gpu: &Gpu, target: &Target, map: &BlockMap, settings: &BlockSettings) -> Result<Self> {
        let (indices, strips) = strips();
        let resources = MapResources::new(&gpu.device, map, &indices, settings)?;
        let options = u32::from(map.holes.is_some()) * HAS_HOLES
            + u32::from(map.levels.is_some()) * HAS_SKIRTS
            + u32::from(settings.drape.is_some()) * HAS_DRAPE
            + u32::from(settings.unlit) * UNLIT
            + u32::from(settings.shadows) * SHADOWS_ITSELF;
        let program = |state, target: &Target| {
            GraphicsProgram::new(gpu, state, Some(&resources.bindings), target, variant(options, target))
        };
        let depth_only = Target { color_format: vk::Format::UNDEFINED, ..*target };
        let cutout = map.holes.is_some().then(|| program(CUTOUT, &depth_only)).transpose()?;
        let program = program(STATE, target)?;
        Ok(Self { resources, program, cutout, options, strips, diagnostics: BlockDiagnostics::default() })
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
        let variant = variant(self.options + u32::from(color_by_level) * COLOR_BY_LEVEL, &pass.target);
        let program = self.cutout.as_mut().filter(|_| !pass.target.has_color()).unwrap_or(&mut self.program);
        pass.bind(program, Variant { wireframe, ..variant }, (view, light), uniforms, Some(&self.resources.bindings))?;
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

fn variant(options: u32, target: &Target) -> Variant {
    let discards = options & HAS_HOLES != 0;
    let options = options + u32::from(!target.has_color() && !discards) * DEPTH_ONLY;
    Variant { options, discards, strips: true, ..Variant::default() }
}
