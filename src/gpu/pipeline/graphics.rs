//! Graphics programs: a pipeline for each target and variant that has been drawn with.

use std::sync::Arc;

use ash::vk;

use super::state::{DepthUse, GraphicsState, Variant, blend_state, depth_state};
use crate::error::Result;
use crate::gpu::shading::{HOST_SET, HostShader};
use crate::gpu::{Bindings, Device, Features, Gpu, Owned, Target};

pub(crate) struct GraphicsProgram {
    device: Arc<Device>,
    state: GraphicsState,
    /// Whether vertex strides are given with the buffers, and not taken from the state.
    dynamic_strides: bool,
    generation: u64,
    pipelines: Vec<(Target, Variant, Owned<vk::Pipeline>)>,
    pub(in crate::gpu) layout: Owned<vk::PipelineLayout>,
    set_layouts: Vec<Arc<Owned<vk::DescriptorSetLayout>>>,
    /// `layout` with a host's set after its own, by the number of the host's shader.
    host_layouts: Vec<(u64, Owned<vk::PipelineLayout>, Owned<vk::DescriptorSetLayout>)>,
}

const PUSH: vk::PushConstantRange =
    vk::PushConstantRange { stage_flags: vk::ShaderStageFlags::VERTEX, offset: 0, size: GraphicsProgram::PUSH_BYTES };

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
        Ok(Self {
            device: gpu.device.clone(),
            state,
            dynamic_strides: true,
            generation: gpu.device.shaders.generation(),
            pipelines: Vec::new(),
            layout: super::layout(&gpu.device, state.fragment.name, &raw_layouts, &[PUSH])?,
            set_layouts,
            host_layouts: Vec::new(),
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
                let (target, variant, _) = self.pipelines[index];
                let rebuilt = self.build(&target, variant);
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

    /// The layout of its pipelines for `host`'s shader. The sets that both have are compatible with its own layout.
    pub(in crate::gpu) fn layout_for(&mut self, host: &HostShader) -> Result<vk::PipelineLayout> {
        let Some(host_set) = host.set_layout else { return Ok(self.layout.raw) };
        if let Some((_, layout, _)) = self.host_layouts.iter().find(|(id, ..)| *id == host.id) {
            return Ok(layout.raw);
        }
        let (device, name) = (&self.device, self.state.fragment.name);
        // SAFETY: a layout with no bindings is always valid.
        let empty =
            Owned::new(device, name, unsafe { device.raw.create_descriptor_set_layout(&Default::default(), None) })?;
        let mut sets: Vec<_> = self.set_layouts.iter().map(|layout| layout.raw).collect();
        sets.resize(HOST_SET as usize, empty.raw);
        sets.push(host_set);
        let layout = super::layout(device, name, &sets, &[PUSH])?;
        let raw = layout.raw;
        self.host_layouts.push((host.id, layout, empty));
        Ok(raw)
    }

    fn build(&mut self, target: &Target, variant: Variant) -> Result<Owned<vk::Pipeline>> {
        let host = self.device.host_shaders.of(target)?;
        let layout = host.as_ref().map_or(Ok(self.layout.raw), |host| self.layout_for(host))?;
        let (device, state) = (&self.device, &self.state.under(host.is_some(), variant));
        let variant = Variant { alpha_to_coverage: variant.alpha_to_coverage && host.is_none(), ..variant };
        if variant.wireframe {
            device.features.require(Features::FILL_MODE_NON_SOLID, "wireframe")?;
        }
        let values = [target.output as u32, variant.options, target.receives_shadows.into(), host.is_some().into()];
        let entries = [0, 1, 2, 3].map(|id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 });
        let constants = vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::bytes_of(&values));
        let (vertex, fragment) = (state.vertex.module(device)?, state.fragment_for(target).module(device)?);
        let stages = [
            (vk::ShaderStageFlags::VERTEX, &vertex),
            (vk::ShaderStageFlags::FRAGMENT, host.as_ref().map_or(&fragment, |host| &host.module)),
        ]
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
        let own_format = &[target.color_format][..usize::from(target.has_color())];
        let formats = host.as_ref().map_or(own_format, |host| &host.color_formats);
        let blends = vec![blend_state(state, variant); formats.len()];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
        use vk::DynamicState as Dynamic;
        let strides = Dynamic::VERTEX_INPUT_BINDING_STRIDE;
        let dynamic = [Dynamic::VIEWPORT, Dynamic::SCISSOR, Dynamic::CULL_MODE, Dynamic::FRONT_FACE, strides];
        let dynamic = &dynamic[..dynamic.len() - usize::from(!self.dynamic_strides)];
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(dynamic);
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(formats)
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
            .layout(layout)
            .push_next(&mut rendering);
        // SAFETY: the modules and layout are live, and the one optional feature was checked.
        let created = unsafe { device.raw.create_graphics_pipelines(device.pipeline_cache, &[info], None) };
        Owned::new(device, state.fragment_for(target).name, super::single(created))
    }
}
