//! Graphics programs: a pipeline for each target and variant that has been drawn with.

use std::sync::Arc;

use ash::vk;

use crate::error::Result;
use crate::gpu::{Bindings, Device, Features, Gpu, Owned, Shader, Target};
use crate::view::Depth;

/// What all the pipelines of a program share.
#[derive(Clone, Copy)]
pub(crate) struct GraphicsState {
    pub vertex: Shader,
    pub fragment: Shader,
    pub vertex_bindings: &'static [vk::VertexInputBindingDescription],
    pub vertex_attributes: &'static [vk::VertexInputAttributeDescription],
    pub depth: DepthUse,
    /// Blends premultiplied colour over the target.
    pub blend: bool,
}

pub(crate) const fn vertex_attribute(
    location: u32,
    binding: u32,
    format: vk::Format,
    offset: usize,
) -> vk::VertexInputAttributeDescription {
    vk::VertexInputAttributeDescription { location, binding, format, offset: offset as u32 }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DepthUse {
    /// Tests and writes.
    Opaque,
    /// Shows only where nothing nearer was drawn, and writes nothing.
    Background,
    /// Tests, and writes neither depth nor colour: for occlusion queries.
    Probe,
    Ignore,
}

/// What sets one pipeline of a program apart, besides its target.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variant {
    /// The shaders' specialisation constant 1. Constant 0 is the target's [`ColorOutput`](crate::gpu::ColorOutput).
    pub options: u32,
    /// Whether the fragment shader discards, and so must run in a depth-only pass too.
    pub discards: bool,
    pub wireframe: bool,
    /// Triangle strips, which the largest index restarts.
    pub strips: bool,
    /// Alpha decides the samples that are covered, and is not written. It needs a colour attachment.
    pub alpha_to_coverage: bool,
}

pub(crate) struct GraphicsProgram {
    device: Arc<Device>,
    state: GraphicsState,
    /// Whether vertex strides are given with the buffers, and not taken from the state.
    dynamic_strides: bool,
    generation: u64,
    pipelines: Vec<(Target, Variant, Owned<vk::Pipeline>)>,
    pub(in crate::gpu) layout: Owned<vk::PipelineLayout>,
    _set_layouts: Vec<Arc<Owned<vk::DescriptorSetLayout>>>,
}

impl GraphicsProgram {
    /// The vertex shader's push constants.
    pub const PUSH_BYTES: u32 = 128;

    /// Set 0 is the frame's constants and set 1 is `bindings`. The pipeline for `target` and `variant` is built now,
    /// so that the first frame does not stall; others are built when first drawn with.
    pub fn new(
        gpu: &Gpu,
        state: GraphicsState,
        bindings: Option<&Bindings>,
        target: &Target,
        variant: Variant,
    ) -> Result<Self> {
        let mut program = Self { dynamic_strides: false, ..Self::with_streams(gpu, state, bindings.as_slice())? };
        program.pipeline(target, variant)?;
        Ok(program)
    }

    /// A program whose vertex buffers come from `Pass::bind_streams`, with `sets` from set 1 on and no pipeline yet.
    pub fn with_streams(gpu: &Gpu, state: GraphicsState, sets: &[&Bindings]) -> Result<Self> {
        let sets = std::iter::once(&gpu.constants.bindings).chain(sets.iter().copied());
        let set_layouts: Vec<_> = sets.map(|bindings| bindings.layout.clone()).collect();
        let raw_layouts: Vec<_> = set_layouts.iter().map(|layout| layout.raw).collect();
        let push =
            vk::PushConstantRange { stage_flags: vk::ShaderStageFlags::VERTEX, offset: 0, size: Self::PUSH_BYTES };
        Ok(Self {
            device: gpu.device.clone(),
            state,
            dynamic_strides: true,
            generation: gpu.device.shaders.generation(),
            pipelines: Vec::new(),
            layout: super::layout(&gpu.device, state.fragment.name, &raw_layouts, &[push])?,
            _set_layouts: set_layouts,
        })
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.device
    }

    /// Builds it if this is the first time that it is asked for.
    pub fn pipeline(&mut self, target: &Target, variant: Variant) -> Result<vk::Pipeline> {
        let generation = self.device.shaders.generation();
        if std::mem::replace(&mut self.generation, generation) != generation {
            for index in 0..self.pipelines.len() {
                let rebuilt = self.build(&self.pipelines[index].0, self.pipelines[index].1);
                super::replace_or_keep(&mut self.pipelines[index].2, self.state.fragment.name, rebuilt);
            }
        }
        if let Some((.., pipeline)) = self.pipelines.iter().find(|built| (&built.0, built.1) == (target, variant)) {
            return Ok(pipeline.raw);
        }
        let pipeline = self.build(target, variant)?;
        let raw = pipeline.raw;
        self.pipelines.push((*target, variant, pipeline));
        Ok(raw)
    }

    fn build(&self, target: &Target, variant: Variant) -> Result<Owned<vk::Pipeline>> {
        let Self { device, state, .. } = self;
        if variant.wireframe {
            device.features.require(Features::FILL_MODE_NON_SOLID, "wireframe")?;
        }
        let values = [target.output as u32, variant.options, target.receives_shadows.into()];
        let entries = [0, 1, 2].map(|id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 });
        let constants = vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::bytes_of(&values));
        let (vertex, fragment) = (state.vertex.module(device)?, state.fragment.module(device)?);
        let stages = [(vk::ShaderStageFlags::VERTEX, &vertex), (vk::ShaderStageFlags::FRAGMENT, &fragment)]
            .map(|(stage, module)| super::stage(stage, module).specialization_info(&constants));
        let is_shaded = state.depth != DepthUse::Probe && (target.has_color() || variant.discards);
        let stages = if is_shaded { &stages[..] } else { &stages[..1] };

        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(state.vertex_bindings)
            .vertex_attribute_descriptions(state.vertex_attributes);
        let topology =
            if variant.strips { vk::PrimitiveTopology::TRIANGLE_STRIP } else { vk::PrimitiveTopology::TRIANGLE_LIST };
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(topology)
            .primitive_restart_enable(variant.strips);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let fill = if variant.wireframe { vk::PolygonMode::LINE } else { vk::PolygonMode::FILL };
        let raster = vk::PipelineRasterizationStateCreateInfo::default().polygon_mode(fill).line_width(1.0);
        let samples = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(target.samples)
            .alpha_to_coverage_enable(variant.alpha_to_coverage);
        let depth = depth_state(state.depth, target.depth);
        let color_count = usize::from(target.has_color());
        let (formats, blends) = ([target.color_format], [blend_state(state, variant)]);
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends[..color_count]);
        use vk::DynamicState as Dynamic;
        let strides = Dynamic::VERTEX_INPUT_BINDING_STRIDE;
        let dynamic = [Dynamic::VIEWPORT, Dynamic::SCISSOR, Dynamic::CULL_MODE, Dynamic::FRONT_FACE, strides];
        let dynamic = &dynamic[..dynamic.len() - usize::from(!self.dynamic_strides)];
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(dynamic);
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&formats[..color_count])
            .depth_attachment_format(target.depth_format)
            .stencil_attachment_format(target.stencil_format);

        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(self.layout.raw)
            .push_next(&mut rendering);
        // SAFETY: the modules and layout are live, and the one optional feature was checked.
        let created = unsafe { device.raw.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) };
        Owned::new(device, state.fragment.name, super::single(created))
    }
}

fn depth_state(usage: DepthUse, depth: Depth) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
    // Equal passes too, so that a background at the far plane and a draw after a depth-only pass both show.
    let nearer = match depth {
        Depth::Reversed => vk::CompareOp::GREATER_OR_EQUAL,
        Depth::Forward => vk::CompareOp::LESS_OR_EQUAL,
    };
    vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(usage != DepthUse::Ignore)
        .depth_write_enable(usage == DepthUse::Opaque)
        .depth_compare_op(nearer)
}

fn blend_state(state: &GraphicsState, variant: Variant) -> vk::PipelineColorBlendAttachmentState {
    use vk::ColorComponentFlags as Channels;
    let written = match state.depth {
        DepthUse::Probe => Channels::empty(),
        _ if variant.alpha_to_coverage => Channels::R | Channels::G | Channels::B,
        _ => Channels::RGBA,
    };
    vk::PipelineColorBlendAttachmentState::default()
        .color_write_mask(written)
        .blend_enable(state.blend)
        .src_color_blend_factor(vk::BlendFactor::ONE)
        .dst_color_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
        .src_alpha_blend_factor(vk::BlendFactor::ONE)
        .dst_alpha_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
}
